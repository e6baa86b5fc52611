"""`Dropping`: the base class of the results that leave something out."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any

import numpy as np

from pqseriation._runtime.forks import cached_property
from pqseriation._runtime.messages import abridged
from pqseriation.views import View, Viewable

MAX_NAMED = 12


class Dropping(Viewable, ABC):
    """The base of `MostConsecutive` and `MostRobinson`."""

    drop: str
    dropped: list[Any]
    dropped_labels: list[Any]
    optimal: bool
    bound: int | float

    @abstractmethod
    def _find_alternative(self) -> tuple[list[Any] | None, bool]:
        """Return an equally good choice or None, and whether the search for one was conclusive."""

    @abstractmethod
    def _name(self, element: Any) -> str:
        """Return the name of a point, entry, set, item or group, for a message."""

    def _with_dropped_last(self, view: View) -> View:
        """Put the points or the items that were dropped after the others."""
        order = np.append(np.asarray(view.order), self.dropped).astype(np.intp)
        labels = [*(view.labels or ()), *self.dropped_labels]
        return view._replace(order=order, labels=labels, left_out=len(self.dropped))

    @cached_property
    def _alternative(self) -> tuple[list[Any] | None, bool]:
        return self._find_alternative()

    @property
    def alternative(self) -> list[Any] | None:
        """Another value for `dropped` that is as good, or None if none is found.

        It is searched for when it is first asked for, and `notes` says if there is none at all.
        """
        return self._alternative[0]

    @property
    def notes(self) -> list[str]:
        """Sentences on what is proved, and on whether another choice is as good."""
        return list(self._remarks()) if self.dropped else []

    def _remarks(self) -> Iterator[str]:
        if not self.optimal:
            yield f"This is not proved to be best: every choice drops at least {self.bound:,}."
        other, is_decided = self._alternative
        if other is not None:
            ours, theirs = set(self.dropped), set(other)
            kept, instead = (
                abridged(sorted(own), MAX_NAMED, self._name)
                for own in (ours - theirs, theirs - ours)
            )
            yield (
                f"Another choice is as good, so what was dropped need not be wrong: keep {kept}"
                + (f", and drop {instead}." if instead else ".")
            )
        elif is_decided:
            yield "No other choice is as good."
        else:
            yield "Another choice may be as good, though none was found."
