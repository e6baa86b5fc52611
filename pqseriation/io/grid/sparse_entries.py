"""Build a sparse matrix from a file's entries, refusing those that contradict each other."""

from typing import Any, NamedTuple

import numpy as np

from pqseriation._runtime.forks import loading
from pqseriation._runtime.messages import Text
from pqseriation._types import Array
from pqseriation.io.grid.labelled_numbers import nan_mask
from pqseriation.io.source import Place, Source
from pqseriation.matrix import Matrix


class Entries(NamedTuple):
    """Cells of a matrix, each with the line that gave it."""

    rows: Array
    columns: Array
    values: Array
    lines: Array

    def take(self, kept: Array) -> "Entries":
        """Return these entries."""
        return Entries(*(part[kept] for part in self))

    def to_lower_triangle(self) -> "Entries":
        """Return the entries of a symmetric matrix, all moved to its lower half."""
        ends = self.rows, self.columns
        return self._replace(rows=np.maximum(*ends), columns=np.minimum(*ends))

    def with_mirror_images(self) -> "Entries":
        """Return the entries with (j, i) added for each (i, j) off the diagonal."""
        off = self.take(self.rows != self.columns)
        mirrored = off._replace(rows=off.columns, columns=off.rows)
        return Entries(*map(np.concatenate, zip(self, mirrored, strict=True)))

    def with_missing_mirror_images(self) -> "Entries":
        """Return the entries with (j, i) added for each (i, j), unless it is there already."""
        n = max(self.rows.max(initial=0), self.columns.max(initial=0)) + 1
        is_lone = ~np.isin(self.columns * n + self.rows, self.rows * n + self.columns)
        parts = self.take(~is_lone), self.take(is_lone).with_mirror_images()
        return Entries(*map(np.concatenate, zip(*parts, strict=True)))

    def locate(self, row: int, column: int) -> Place:
        """Return the line of a cell, if it has one."""
        lines = self.lines[(self.rows == row) & (self.columns == column)]
        return int(lines[0]) if len(lines) else None, None


def without_duplicate_entries(
    source: Source, entries: Entries, *, allow_equal: bool, advice: Text = ""
) -> Entries:
    """Return the entries sorted by cell, and raise an error if a cell is given twice.

    If `allow_equal`, repeats with the same value are merged instead.
    """
    entries = entries.take(np.lexsort((entries.columns, entries.rows)))
    rows, columns, values, lines = entries
    again = (rows[1:] == rows[:-1]) & (columns[1:] == columns[:-1])
    same = (values[1:] == values[:-1]) | (nan_mask(values[1:]) & nan_mask(values[:-1]))
    if (is_conflict := again & ~same if allow_equal else again).any():
        k = is_conflict.argmax()
        raise source.error(
            f"this pair has the value {values[k + 1]}, but line {lines[k]} gave it {values[k]} "
            "already; keep one line for each pair" + advice,
            int(lines[k + 1]),
        )
    return entries.take(np.flatnonzero(np.append(True, ~again)[: len(rows)]))


def as_sparse(source: Source, entries: Entries, shape: tuple[int, int]) -> Any:
    """Return a SciPy CSR array."""
    with loading:
        from scipy.sparse import coo_array

    values = Matrix(entries.values).values  # Python integers become int64 where they fit
    if values.dtype == object:
        raise source.error(
            "a sparse matrix holds 64-bit integers or floats, and neither keeps all of these "
            "values exact",
            int(entries.lines[np.argmax([abs(x) if x == x else 0 for x in values])]),
        )
    return coo_array((values, (entries.rows, entries.columns)), shape=shape).tocsr()
