"""`Seriation`: one order, its score, and what is proved of it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import pqseriation.tree  # noqa: F401  (before its modules, or two threads could deadlock)
from pqseriation._runtime.messages import Text, abridged, counted
from pqseriation._types import Array, Kind
from pqseriation.matrix.foreign.reorder import apply_to_matrix
from pqseriation.ordering import ARBITRARY, ROUND, Ordering
from pqseriation.seriation.methods import METHODS, OBJECTIVES
from pqseriation.tree.labels import short_repr

MAX_LABELS_SHOWN = 20


@dataclass(frozen=True, eq=False, repr=False)
class Seriation(Ordering):
    """The result of `seriate` for a matrix, or for a table whose rows are compared by a measure.

    Attributes
    ----------
    order : ndarray of int, shape (n,)
        The positions of the rows, first to last.
    ordered_labels : list
        The labels in that order, or the positions where there are none.
    score : int or float
        The order's value under `objective`. On a ring it is that of the order as it is cut open.
        It is NaN where computing it would make a large sparse matrix dense.
    objective : str
        The name under which `criterion` defines the score.
    optimal : bool
        Whether it is proved that no order scores less, of those that `within`, `first` and
        `before` allow.
    kind : {"similarity", "dissimilarity"}
        The kind that was given or inferred.
    method : str
        The method that was asked for.
    directed : bool
        Whether `first`, `before` or `dates` chose the direction. If not, the reverse is as good.
    circular : bool
        Whether the last row is next to the first.
    """

    order: Array
    ordered_labels: list[Any]
    score: int | float
    optimal: bool
    kind: Kind
    objective: str = "ar_events"
    directed: bool = False
    _is_robinson: bool = False
    method: str = "auto"
    _cautions: tuple[Text, ...] = ()  # notes on the input, which hold for any order
    _dating: Any = None
    _advice: tuple[Text, ...] = ()
    circular: bool = False
    _is_of_table: bool = False

    def apply(self, data: Any) -> Any:
        """Return a copy of the data in this order.

        Parameters
        ----------
        data : array_like, sparse array, DataFrame or Matrix
            A matrix, whose rows and columns are both reordered, or a table, whose rows alone are.
            If a table was seriated, a square counts as a matrix only if it is symmetric.

        Returns
        -------
        array_like
            The reordered data with their labels, of the type that they were given in.

        Raises
        ------
        InputError
            If the shape does not suit the order.
        """
        return apply_to_matrix(data, self.order, self.ordered_labels, self._is_of_table)

    @property
    def exact(self) -> bool:
        """Whether the order is a Robinson order, or on a ring one that makes every ball an arc.

        If it is not, no allowed order is one, unless `dates` were given, or the matrix has gaps
        and `optimal` is false.
        """
        counts_events = self.objective == "ar_events" and not self.circular
        return self.score == 0 if counts_events else self._is_robinson

    @property
    def summary(self) -> str:
        """The score in words, such as "5 anti-Robinson events, the fewest possible"."""
        if self.circular:
            return (
                "an exact order round a ring"
                if self.exact
                else "an order round a ring, by near neighbours"
            )
        if not (self.exact or METHODS[self.method].uses_objective):
            return f"an order found by {METHODS[self.method].summary}"
        if self._dating is not None:
            return "the order of their dates, given or estimated"
        if self.exact and self.objective == "ar_events":
            return "an exact order"
        objective = OBJECTIVES[self.objective]
        proof = "possible" if self.optimal else "found"
        return f"{objective.words(self.score)}, the {objective.superlative} {proof}"

    def _remarks(self) -> list[Text]:
        outcome = f"{counted(len(self.order), 'point')} by {self.kind}: {self.summary}."
        return [outcome, *self._cautions, *self._advice, *self._direction_notes()]

    def _direction_notes(self) -> list[Text]:
        if self.circular:
            return [ROUND]
        return [] if self.directed else [ARBITRARY]

    def _facts(self) -> dict[str, Any]:
        names = ("score", "exact", "optimal", "kind", "objective", "directed", "method", "circular")
        return {name: getattr(self, name) for name in names}

    def __repr__(self) -> str:
        outcome, *notes = self.notes
        order = abridged(self.ordered_labels, MAX_LABELS_SHOWN, short_repr)
        return "\n".join([f"Seriation of {outcome}", f"Order: {order}", *notes])
