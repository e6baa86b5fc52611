"""`TableSeriation`: the order of the rows and columns of a table of finds."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from pqseriation._runtime.messages import Text, abridged
from pqseriation._types import Array
from pqseriation.matrix.foreign.reorder import apply_to_table
from pqseriation.ordering import Ordering
from pqseriation.tree import PQTree


@dataclass(frozen=True, eq=False, repr=False)
class TableSeriation(Ordering):
    """The result of `seriate` or `seriate_table` for a table of finds.

    Attributes
    ----------
    order, column_order : ndarray of int
        The positions of the rows and of the columns, first to last. Both run the same way.
    ordered_labels, ordered_columns : list
        Their labels in that order, or the positions where there are none.
    method : str
        The method that was asked for.
    consecutive : bool
        Whether, in this order, no type has a row without it between two rows with it.
    unimodal : bool
        Whether, in this order, every type's share only rises to one peak and then only falls.
    exact : bool
        For a table of presences, `consecutive`; for any other, `unimodal`.
    tree : PQTree or None
        If the order is exact, the tree of all exact orders.
    directed : bool
        Whether `first`, `before` or `dates` was given. If not, the reverse is just as good.
    """

    order: Array
    column_order: Array
    ordered_labels: list[Any]
    ordered_columns: list[Any]
    method: str
    consecutive: bool
    unimodal: bool
    exact: bool
    tree: PQTree | None
    directed: bool
    _notes: tuple[Text, ...]
    _cautions: tuple[Text, ...] = ()  # notes on the input, which hold for any order
    _dating: Any = None
    _advice: tuple[Text, ...] = ()

    def _remarks(self) -> tuple[Text, ...]:
        return (*self._notes[:1], *self._cautions, *self._advice, *self._notes[1:])

    def _facts(self) -> dict[str, Any]:
        names = ("method", "exact", "consecutive", "unimodal", "directed")
        return {"columns": self.ordered_columns} | {name: getattr(self, name) for name in names}

    def apply(self, table: Any) -> Any:
        """Return a copy of the table with its rows and its columns in order.

        Parameters
        ----------
        table : array_like, sparse array, DataFrame or Matrix
            The table that was seriated, or another of the same shape.

        Returns
        -------
        array_like
            The reordered table with its labels, of the type that it was given in.

        Raises
        ------
        InputError
            If the shape does not suit the order.
        """
        rows, columns = self.order, self.column_order
        return apply_to_table(table, rows, self.ordered_labels, columns, self.ordered_columns)

    def __repr__(self) -> str:
        rows, columns = (abridged(own, 60) for own in (self.ordered_labels, self.ordered_columns))
        return "\n".join([f"rows: {rows}", f"columns: {columns}", *self.notes])
