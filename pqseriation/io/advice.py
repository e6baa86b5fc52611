"""Try each option that an error or a note suggests, and keep only those that work."""

from collections.abc import Callable
from functools import cache
from typing import TypeVar

from pqseriation._runtime.messages import Message, Option
from pqseriation.errors import InputError, message_of
from pqseriation.io.source import Options, Source

T = TypeVar("T")

# A trial reads the whole file again. A user who is stuck can wait longer than one who is not.
MAX_BYTES_TO_RETRY_ERROR, MAX_BYTES_TO_RETRY_NOTE = 1 << 20, 128 << 10  # bytes of text
_TESTABLE_OPTIONS = (
    "format",
    "labels",
    "diagonal",
    "decimal",
    "use",
    "drop",
    "drop_rows",
    "cover",
    "repeats",
)


def with_tried_advice(source: Source, read: Callable[[Source], T]) -> T:
    """Return `read(source)`, with the suggestions that would fail removed from its messages.

    A suggestion is kept if the file can be read with it, or with it and the next suggestion.
    """
    given = source.options

    @cache
    def error_with(*taken: Option) -> InputError | None:
        try:
            read(source.with_options(_add_options(given, taken)))
        except InputError as error:
            return error
        return None

    def works(taken: tuple[Option, ...], steps: int) -> bool:
        if not _is_testable(taken[-1]):  # kept untried; as a follow-up, only `symmetrize` is
            return len(taken) == 1 or taken[-1].name == "symmetrize"
        if (error := error_with(*taken)) is None or steps == 1:
            return error is None
        # A step that replaces the last one, as one format does another, does not build on it.
        last = taken[-1]
        later = message_of(error).remedies()
        later = [then for then in later if then.name != last.name or isinstance(then.value, list)]
        return any(works((*taken, then), steps - 1) for then in later)

    def working_advice(message: Message, steps: int = 2) -> Message:
        return message.without(lambda option: not works((option,), steps))

    try:
        return read(source)
    except InputError as error:
        if source.size > MAX_BYTES_TO_RETRY_ERROR or not (offered := message_of(error).remedies()):
            raise
        for steps in (2, 3):  # a file with several faults takes longer
            if (message := working_advice(message_of(error), steps)).remedies():
                raise InputError(message) from None
        if offered[0].value == "csv":  # this suggestion was only a fallback
            raise InputError(message) from None
        fault = message_of(error_with(offered[0]) or error).without(lambda option: True)
        raise InputError(message + ". Read in another way, it fails too: " + fault) from None
    finally:
        if source.size <= MAX_BYTES_TO_RETRY_NOTE:
            source.notes = list(map(working_advice, source.notes))


def _is_testable(option: Option) -> bool:
    """Return whether a suggested option can be tried, by reading the file again with it."""
    return option.name in _TESTABLE_OPTIONS and option.value is not None


def _add_options(given: Options, taken: tuple[Option, ...]) -> Options:
    """Return `given` with the suggested options `taken` applied.

    A suggested list extends the option's earlier value. Any other value replaces it.
    """
    values = given._asdict()
    for option in taken:
        earlier, added = values[option.name] or [], option.value
        values[option.name] = [*earlier, *added] if isinstance(added, list) else added
    return Options(**values)
