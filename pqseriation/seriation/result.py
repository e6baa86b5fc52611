"""`Seriation`: one order, its score, and what is proved of it."""

from dataclasses import dataclass
from typing import Any

import pqseriation.tree  # noqa: F401  (before its modules, or two threads could deadlock)
from pqseriation._runtime.messages import Text, abridged, counted
from pqseriation._types import Array, Kind
from pqseriation.matrix.foreign.reorder import apply_to_matrix
from pqseriation.ordering import ARBITRARY, ROUND, Ordering
from pqseriation.seriation.methods import METHODS, OBJECTIVES
from pqseriation.tree.labels import show

MOST_SHOWN = 20


@dataclass(frozen=True, eq=False, repr=False)
class Seriation(Ordering):
    """The order of a matrix, or of a table's rows under a measure.

    Attributes
    ----------
    method
        The method that was asked for.
    score, objective
        The order's score, and the name under which `criterion` defines it. On a ring it is that of
        the order as it is cut open. It is NaN where it would make a large sparse matrix dense.
    circular
        Whether the last row is next to the first.
    optimal
        Whether it is proved that no order scores less, of those that `within`, `first` and
        `before` allow.
    kind
        The kind that was given or inferred.
    directed
        Whether `first`, `before` or `dates` chose the direction. If not, the reverse is as good.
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
    _cautions: tuple[Text, ...] = ()  # on the data and on what is known, whatever the order
    _dating: Any = None
    _advice: tuple[Text, ...] = ()
    circular: bool = False
    _is_of_table: bool = False

    def apply(self, data: Any) -> Any:
        """Return the data in this order, as the type that they are given in, with their labels.

        Parameters
        ----------
        data
            A matrix, which has both sides moved, or a table, which has only its rows moved. If a
            table's rows were ordered, a square counts as a matrix only if it is symmetric.

        Returns
        -------
        Any
            The reordered copy.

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
        return [outcome, *self._cautions, *self._advice, *self._on_direction()]

    def _on_direction(self) -> list[Text]:
        return [ROUND] if self.circular else [] if self.directed else [ARBITRARY]

    def _facts(self) -> dict[str, Any]:
        names = ("score", "exact", "optimal", "kind", "objective", "directed", "method", "circular")
        return {name: getattr(self, name) for name in names}

    def __repr__(self) -> str:
        outcome, *notes = self.notes
        order = abridged(self.ordered_labels, MOST_SHOWN, show)
        return "\n".join([f"Seriation of {outcome}", f"Order: {order}", *notes])
