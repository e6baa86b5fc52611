"""The errors that pqseriation raises. "No order exists" is an answer, never one of these."""

from __future__ import annotations

from collections.abc import Collection
from math import inf
from numbers import Integral, Real

from pqseriation._runtime.messages import Message, Option


class InputError(ValueError):
    """The input cannot be used. The message names the cell, label or argument at fault.

    It is a `ValueError`. Finding that no order exists is an answer, and never raises it.

    Parameters
    ----------
    *args : object
        The message.
    cell : tuple of int, optional
        The row and column of the cell at fault, as positions. It is kept as the attribute `cell`.
    """

    def __init__(self, *args: object, cell: tuple[int, int] | None = None) -> None:
        super().__init__(*(str(arg) if isinstance(arg, Message) else arg for arg in args))
        self._message = args[0] if args and isinstance(args[0], Message) else None
        self.cell = None if cell is None else (int(cell[0]), int(cell[1]))


class KindError(InputError):
    """It is unclear whether the values are similarities or dissimilarities."""


class MissingValueError(InputError):
    """An entry is NaN where a complete matrix is needed."""


class BudgetError(InputError):
    """A search reached its limit, such as `max_states`, so the question is still open.

    Parameters
    ----------
    *args : object
        The message.
    cell : tuple of int, optional
        As for `InputError`, of which this is a subclass.
    at_least : int, optional
        A proved lower bound on the number of orders, if they could not all be counted. It is kept
        as the attribute `at_least`.
    """

    def __init__(
        self, *args: object, cell: tuple[int, int] | None = None, at_least: int | None = None
    ) -> None:
        super().__init__(*args, cell=cell)
        self.at_least = at_least


def message_of(error: BaseException) -> Message:
    """Return what an error says, with the options that it suggests."""
    message = error._message if isinstance(error, InputError) else None
    return message or Message(str(error))


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    """Raise an `InputError` that lists the good values, unless `value` is one of them."""
    if not isinstance(value, str) or value not in choices:
        listed = ", ".join(map(repr, choices))
        raise InputError(f"{name} must be one of {listed}, not {value!r}")


def check_whole(name: str, value: object, least: int) -> None:
    """Raise an `InputError` unless `value` is a whole number, `least` or more."""
    if not isinstance(value, Integral) or int(value) < least:
        raise InputError(Option(name) + f" must be a whole number, {least} or more, not {value!r}")


def check_amount(name: str, value: object) -> None:
    """Raise an `InputError` unless `value` is a finite number, 0 or more."""
    if not isinstance(value, Real) or not 0 <= float(value) < inf:
        raise InputError(Option(name) + f" must be a finite number, 0 or more, not {value!r}")


def check_level(level: object) -> None:
    """Raise an `InputError` unless this is a share above 0 and at most 1."""
    if not isinstance(level, Real) or not 0 < float(level) <= 1:
        raise InputError(
            Option("level") + f" must be above 0 and at most 1, such as 0.9, not {level!r}"
        )
