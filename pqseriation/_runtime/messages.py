"""Messages that hold the options they suggest as data.

Python and the command spell an option differently, and neither should suggest one that the user
has already given. So a message is built with `+` from text and from the parts defined here, and
is spelt only when it is shown. Plain text, where users' labels stand, is never rewritten.

>>> message = "the kind is unclear" + Remedy("; say {}", Option("kind", "similarity"))
>>> str(message), message.for_command()
('the kind is unclear; say kind="similarity"', 'the kind is unclear; say --kind similarity')
>>> str(message.without(lambda option: option.is_in({"kind": "similarity"})))
'the kind is unclear'
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NoReturn, TypeAlias

Text: TypeAlias = "str | Message"


class Message:
    """Pieces of text and other messages, one after the other. `str` spells it for Python."""

    def __init__(self, *parts: Text) -> None:
        self.parts = parts

    def __add__(self, other: Text) -> "Message":
        return Message(self, other)

    def __radd__(self, other: Text) -> "Message":
        return Message(other, self)

    def __str__(self) -> str:
        return "".join(map(str, self.parts))

    def __format__(self, spec: str) -> NoReturn:
        raise TypeError("join a Message with +: an f-string would lose its options")

    def for_command(self) -> str:
        """Spell the message with the command's flags."""
        return "".join(p if isinstance(p, str) else p.for_command() for p in self.parts)

    def without(self, is_useless: "Callable[[Option], bool]") -> "Message":
        """Return the message less the remedies that would not help."""
        return Message(*(p if isinstance(p, str) else p.without(is_useless) for p in self.parts))

    def transposed(self) -> "Message":
        """Return the message for a user who has the table the other way round."""
        if type(self) is not Message:
            return self
        return Message(*(p if isinstance(p, str) else p.transposed() for p in self.parts))

    def remedies(self) -> "list[Option]":
        """Return the options that the message suggests."""
        return [option for p in self.parts if not isinstance(p, str) for option in p.remedies()]


class Wording(Message):
    """Words that differ between Python and the command."""

    def __init__(self, python: str, command: str) -> None:
        super().__init__(python)
        self.command = command

    def for_command(self) -> str:
        return self.command

    def without(self, is_useless: "Callable[[Option], bool]") -> Message:
        return self


class AxisWording(Wording):
    """Words that name a table's rows or columns, and the same for its transpose."""

    def __init__(self, words: str, turned: str) -> None:
        super().__init__(words, words)
        self.turned = turned

    def transposed(self) -> Message:
        return AxisWording(self.turned, self.command)


class Option(Wording):
    """An option that a message suggests: a keyword in Python, and a flag in the command.

    It may have a value. A value in capitals, such as "NAME", is a placeholder for any value.
    `python` replaces the Python spelling, for a flag whose counterpart is not a keyword. `note` is
    appended to both spellings.
    """

    def __init__(
        self, name: str, value: object = None, *, python: str | None = None, note: str = ""
    ) -> None:
        self.name, self.value = name, value
        self.flag = "--" + name.replace("_", "-")
        if value is None:
            keyword, flag = name, self.flag
        elif isinstance(value, bool):
            keyword, flag = f"{name}={value}", self.flag if value else f"--no-{self.flag[2:]}"
        else:
            keyword = f'{name}="{value}"' if isinstance(value, str) else f"{name}={value}"
            flag = f"{self.flag} {value}"
        super().__init__((python or keyword) + note, flag + note)

    def is_in(self, given: Mapping[str, object]) -> bool:
        """Return whether the user's options already hold this one."""
        value = given.get(self.name)
        if self.value is None or (isinstance(self.value, str) and self.value.isupper()):
            return value is not None and value is not False
        return value is not None and value == self.value


class Remedy(Message):
    """A clause of a message that suggests options. Its `{}` is replaced by "a, b or c".

    `without` removes the whole clause if none of its options is left.
    """

    def __init__(self, clause: str, *options: Option) -> None:
        self.clause, self.options = clause, options
        before, _, after = clause.partition("{}")
        joints = [*[", "] * (len(options) - 2), " or ", after][-len(options) :]
        super().__init__(before, *(a + b for a, b in zip(options, joints, strict=True)))

    def without(self, is_useless: Callable[[Option], bool]) -> Message:
        left = [option for option in self.options if not is_useless(option)]
        return Remedy(self.clause, *left) if left else Message()

    def remedies(self) -> list[Option]:
        return list(self.options)


class Note(str):
    """A string that holds a message in Python's spelling, and keeps the `Message` as `message`.

    The command uses that attribute to spell the options as flags.
    """

    message: Message

    def __new__(cls, text: Text) -> "Note":
        note = super().__new__(cls, text)
        note.message = Message(text)
        return note


def counted(number: int, noun: str) -> str:
    """Return "1 row" or "2,000 rows"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def abridged(items: Sequence[Any], most: int, spell: Callable[[Any], str] = str) -> str:
    """Join items with commas. Of more than `most`, both ends are shown."""
    if len(items) <= most:
        return ", ".join(map(spell, items))
    head, tail = items[: most - most // 3], items[-(most // 3) :]
    return ", ".join([*map(spell, head), "...", *map(spell, tail)])
