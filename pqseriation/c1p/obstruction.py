"""`Obstruction`: the proof that no order keeps every set together."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pqseriation.c1p.circular import has_circular_ones
from pqseriation.c1p.family import Family
from pqseriation.c1p.inputs import LabelledFamily, Leaves, read_family
from pqseriation.c1p.tucker import minimal_circular_submatrix, minimal_submatrix

MAX_LISTED = 12
MAX_ROWS_BRUTE_FORCE = (
    6  # up to this many rows, `verify` tries the matrix without each row and column
)


@dataclass(frozen=True)
class Obstruction:
    """A minimal submatrix that has no order: it has one once any row or column is dropped.

    `str()` explains it in plain words.

    Attributes
    ----------
    rows, columns : list of int
        The positions of the sets and of the leaves.
    row_labels, column_labels : list
        The same by their labels.
    circular : bool
        Whether it rules out every circular order too.

    References
    ----------
    A. Tucker, A structure theorem for the consecutive 1's property, J. Combin. Theory B 12 (1972).
    """

    rows: list[int]
    columns: list[int]
    row_labels: list[Hashable] = field(repr=False)
    column_labels: list[Hashable] = field(repr=False)
    circular: bool
    _submatrix: Family = field(repr=False, compare=False)
    _given_leaves: Leaves | None = field(repr=False, compare=False)

    def verify(self, data: Any) -> bool:
        """Check this obstruction against the data.

        Parameters
        ----------
        data : iterable of sets, mapping, array_like, sparse matrix, DataFrame or Matrix
            It is read as `consecutive_ones` read it, with the same `leaves`.

        Returns
        -------
        bool
            Whether these rows and columns have no order, and have one without any one of them.
        """
        family = read_family(data, self._given_leaves).family
        for chosen, size in ((self.rows, family.height), (self.columns, family.width)):
            if len(set(chosen)) < len(chosen) or not all(0 <= i < size for i in chosen):
                return False
        part = family.rows(self.rows).columns(self.columns)
        if part.height > MAX_ROWS_BRUTE_FORCE:
            return _is_tucker_cycle(part, self.circular)
        passes = has_circular_ones if self.circular else _has_consecutive_ones
        rows, columns = np.arange(part.height), np.arange(part.width)
        return (
            not passes(part)
            and all(passes(part.rows(np.delete(rows, i))) for i in rows)
            and all(passes(part.columns(np.delete(columns, j))) for j in columns)
        )

    def __str__(self) -> str:
        order = "circular order" if self.circular else "order"
        lines = [
            f"No {order} of {join_labels(self.column_labels)} keeps each of these "
            f"{len(self.rows):,} sets together:"
        ]
        shown = self._submatrix.rows(range(min(len(self.rows), MAX_LISTED)))
        for name, members in zip(self.row_labels, shown.lists(), strict=False):
            lines.append(
                f"  set {name}: {join_labels([self.column_labels[j] for j in sorted(members)])}"
            )
        if len(self.rows) > MAX_LISTED:
            lines.append(f"  and {len(self.rows) - MAX_LISTED:,} more")
        lines.append("Drop any one of these sets or items, and the rest of them can be ordered.")
        return "\n".join(lines)


def join_labels(labels: Sequence[Hashable]) -> str:
    """Join labels for a message, and cut a long list short."""
    more = f" and {len(labels) - MAX_LISTED:,} more" if len(labels) > MAX_LISTED else ""
    return ", ".join(map(str, labels[:MAX_LISTED])) + more


def find_obstruction(
    sets: LabelledFamily, given_leaves: Leaves | None, circular: bool
) -> Obstruction:
    """Return a minimal obstruction in a family that has no order."""
    search = minimal_circular_submatrix if circular else minimal_submatrix
    rows, columns = search(sets.family)
    names = sets.names or range(sets.family.height)
    return Obstruction(
        rows,
        columns,
        [names[i] for i in rows],
        [sets.leaves[j] for j in columns],
        circular,
        sets.family.rows(rows).columns(columns),
        given_leaves,
    )


def _has_consecutive_ones(family: Family) -> bool:
    return family.first_failure() is None


def _is_tucker_cycle(part: Family, circular: bool) -> bool:
    """Return whether a matrix is one of Tucker's minimal obstructions of many rows.

    That is so if complementing the rows of more than two ones leaves the edges of one cycle and one
    empty column. Such a matrix has no circular order, and has one without any row or column. A
    linear order is a circular one with an added empty column. That column is either one of the
    pattern's, or an extra one, which is possible only if exactly one row was complemented.
    """
    k = part.height
    is_large = part.row_sums() > 2
    if not circular and part.width == k:
        part = part._replace(width=k + 1)
    elif not circular and is_large.sum() != 1:
        return False
    if part.width != k + 1 or (part.row_sums() != np.where(is_large, k - 1, 2)).any():
        return False
    edges = part.complemented(is_large)
    if (np.sort(edges.column_sums()) != [0] + [2] * k).any():
        return False
    # With no second cycle, all edges but one make a path: two ways round, on two sides of the rest.
    tree = edges.rows(range(1, k)).tree()
    return tree is not None and tree.count() == 4
