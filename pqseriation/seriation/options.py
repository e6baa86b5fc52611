"""`Options`: what the user gave to `seriate` or `stability`, beside the data."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from pqseriation._runtime.messages import Option, Text
from pqseriation._types import Kind, Measure, Scale
from pqseriation.errors import InputError, check_amount, check_choice
from pqseriation.precedence import Pairs
from pqseriation.seriation.criteria import usual_name
from pqseriation.seriation.methods import METHODS, OBJECTIVES
from pqseriation.tree import PQTree


class _DefaultString(str):
    """A default value that can be told apart from the same string passed by the user."""


AR_EVENTS: Any = _DefaultString("ar_events")


@dataclass(frozen=True)
class Options:
    """The keywords of `seriate`, which documents them. Checks that need no data are made here."""

    method: str = "auto"
    measure: Measure | None = None
    scale: Scale | None = None
    missing: bool = False
    circular: bool = False
    objective: str = AR_EVENTS
    within: PQTree | None = None
    first: Hashable | None = None
    before: Pairs = ()
    dates: Mapping[Any, Any] | None = None
    kind: Kind | None = None
    tol: float = 0
    labels: Iterable[Hashable] | None = None
    effort: float = 1.0
    progress: bool | None = None

    def __post_init__(self) -> None:
        check_amount("effort", self.effort)
        check_choice("method", self.method, METHODS)
        check_choice("objective", usual_name(self.objective), OBJECTIVES)
        if self.measure is None and self.scale is not None:
            raise InputError(Option("scale") + " needs " + Option("measure"))

    def stated(self, *names: str) -> list[str]:
        """Return those of these keywords that the user gave."""
        is_stated = {
            "objective": self.objective is not AR_EVENTS,
            "tol": bool(self.tol),
            "missing": bool(self.missing),
        }
        return [name for name in names if is_stated.get(name, getattr(self, name) is not None)]

    def refuse(self, names: Iterable[str], why: Text) -> None:
        """Raise an `InputError` if the user gave one of these keywords."""
        if stated := self.stated(*names):
            raise InputError(Option(stated[0]) + why)
