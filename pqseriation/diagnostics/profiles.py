"""`ColumnSummary`: the statistics that show whether a column holds something other than counts.

Such a column, an age for example, has a value in most rows. So only the columns that are nonzero in
at least half of the rows, the *common* columns, are held as a dense array. That takes at most twice
the room that they have in a sparse table.
"""

from typing import Any

import numpy as np

from pqseriation._types import Array
from pqseriation.matrix.foreign.sources import is_sparse

MAX_CELLS = 250_000  # of a larger table, evenly spaced rows are judged
MIN_SAMPLED_ROWS = 40
MAX_VALUE = 1e100  # a larger cell counts as this, so that squares and sums stay finite


class ColumnSummary:
    """Statistics of the columns of a table. A gap counts as 0.

    Attributes
    ----------
    filled, fractional, largest
        For each column: how many cells are not 0, how many are not whole, and the largest.
    totals
        The sum of each row.
    common, cells
        The positions of the columns that fill half of the rows or more, and their cells.
    """

    def __init__(self, values: Any) -> None:
        n, m = values.shape
        stored = values.nnz if is_sparse(values) else n * m
        step = max(1, min(stored // MAX_CELLS, n // MIN_SAMPLED_ROWS))
        rows, columns, entries = _nonzero_cells(values, step)
        self.height = n = len(range(0, n, step))
        self.filled = np.bincount(columns, minlength=m)
        self.fractional = np.bincount(columns[entries != np.floor(entries)], minlength=m)
        self.largest = np.zeros(m)
        np.maximum.at(self.largest, columns, np.abs(entries))
        self.totals: Array = np.bincount(rows, entries, minlength=n)
        is_common = 2 * self.filled >= n
        self.common = np.flatnonzero(is_common)
        self.cells = np.zeros((n, len(self.common)))
        own = is_common[columns]
        self.cells[rows[own], (np.cumsum(is_common) - 1)[columns[own]]] = entries[own]

    @property
    def width(self) -> int:
        """The number of columns that have a nonzero cell."""
        return int(np.count_nonzero(self.filled))

    def coefficients_of_variation(self) -> Array:
        """Return the standard deviation of each common column, over its mean absolute value."""
        return np.asarray(
            self.cells.std(axis=0) / np.abs(self.cells).mean(axis=0).clip(1 / MAX_VALUE)
        )

    def remove(self, places: Array) -> list[int]:
        """Remove the columns `common[places]`, and return their positions in the whole table."""
        positions = self.common[places]
        self.totals = self.totals - self.cells[:, places].sum(axis=1)
        self.filled[positions] = self.fractional[positions] = self.largest[positions] = 0
        self.common, self.cells = np.delete(self.common, places), np.delete(self.cells, places, 1)
        return sorted(positions.tolist())


def _nonzero_cells(values: Any, step: int) -> tuple[Array, Array, Array]:
    """Return the row, column and value of each nonzero, non-NaN cell in every `step`-th row."""
    if is_sparse(values):
        part = values.tocsr()[::step].tocoo()
        part.sum_duplicates()
        rows, columns, entries = part.row, part.col, part.data
    else:
        part = np.asarray(values[::step])
        rows, columns = np.nonzero(part)
        entries = part[rows, columns]
    known = (entries == entries) & (entries != 0)
    entries = entries[known] if entries.dtype == object else entries[known].astype(float)
    return rows[known], columns[known], entries.clip(-MAX_VALUE, MAX_VALUE).astype(float)
