"""Try each option that an error or a note suggests, and keep only those that lead to a reading."""

from collections.abc import Callable
from functools import cache
from typing import TypeVar

from pqseriation._runtime.messages import Message, Option
from pqseriation.errors import InputError, message_of
from pqseriation.io.source import Options, Source

T = TypeVar("T")

# A trial reads the whole file again. A user who is stuck can wait longer than one who is not.
MOST_FOR_ERROR, MOST_FOR_NOTE = 1 << 20, 128 << 10  # bytes of text
_TRIED = ("format", "labels", "diagonal", "decimal", "use", "drop", "drop_rows", "cover", "repeats")


def with_tried_advice(source: Source, read: Callable[[Source], T]) -> T:
    """Return `read(source)`. An option is kept if it works, or if the next advice then does."""
    given = source.options

    @cache
    def failure(*taken: Option) -> InputError | None:
        try:
            read(source.with_options(_with(given, taken)))
        except InputError as error:
            return error
        return None

    def works(taken: tuple[Option, ...], steps: int) -> bool:
        if not _is_tried(taken[-1]):  # as a next step, only what is sure to help counts
            return len(taken) == 1 or taken[-1].name == "symmetrize"
        if (error := failure(*taken)) is None or steps == 1:
            return error is None
        # A step that replaces the last one, as one format does another, does not build on it.
        last = taken[-1]
        later = message_of(error).remedies()
        later = [then for then in later if then.name != last.name or isinstance(then.value, list)]
        return any(works((*taken, then), steps - 1) for then in later)

    def tried(message: Message, steps: int = 2) -> Message:
        return message.without(lambda option: not works((option,), steps))

    try:
        return read(source)
    except InputError as error:
        if source.size > MOST_FOR_ERROR or not (offered := message_of(error).remedies()):
            raise
        for steps in (2, 3):  # a file with several faults takes longer
            if (message := tried(message_of(error), steps)).remedies():
                raise InputError(message) from None
        if offered[0].value == "csv":  # only offered just in case
            raise InputError(message) from None
        fault = message_of(failure(offered[0]) or error).without(lambda option: True)
        raise InputError(message + ". Read in another way, it fails too: " + fault) from None
    finally:
        if source.size <= MOST_FOR_NOTE:
            source.notes = list(map(tried, source.notes))


def _is_tried(option: Option) -> bool:
    return option.name in _TRIED and option.value is not None


def _with(given: Options, taken: tuple[Option, ...]) -> Options:
    """Add options as the command does: a list grows, and anything else is replaced."""
    values = given._asdict()
    for option in taken:
        earlier, added = values[option.name] or [], option.value
        values[option.name] = [*earlier, *added] if isinstance(added, list) else added
    return Options(**values)
