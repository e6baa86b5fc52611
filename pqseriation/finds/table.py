"""`Finds`: a checked table of presences, counts or percentages."""

from typing import Any

import numpy as np

from pqseriation._runtime.forks import cached_property, loading
from pqseriation._runtime.messages import Option, Remedy
from pqseriation._types import Array
from pqseriation.finds.groups import Group, connected_groups
from pqseriation.finds.sizes import MAX_COUNT, value_of_one_find
from pqseriation.finds.unimodality import exact_trees, shares_by_type
from pqseriation.matrix import unpack_table
from pqseriation.measures.cells import checked_cells
from pqseriation.tree import PQTree

MIN_GROUP_COST = 2000  # in cells: a smaller group takes about as long to fit
_FOR_MEASUREMENTS = Remedy(
    "; measurements are compared by a measure, as with {}",
    Option("measure", "euclidean"),
)


class Finds:
    """A table as a CSR array of floats that stores no zeros, with its labels and its groups."""

    def __init__(self, table: Any) -> None:
        with loading:
            from scipy.sparse import csr_array

        source = unpack_table(table)
        n, m = source.values.shape
        self.leaves = range(n) if source.labels is None else source.labels
        self.names = range(m) if source.columns is None else source.columns
        checked = checked_cells(source, advice=_FOR_MEASUREMENTS)
        self.cells = cells = csr_array(checked.astype(float), copy=True)
        cells.sum_duplicates()
        cells.eliminate_zeros()
        self.is_presence = len(np.unique(cells.data)) <= 1
        self.groups = connected_groups(cells)
        sizes = (len(own.rows) * len(own.columns) for own in self.groups if own.can_be_ordered)
        self.fitted_cells = sum(max(size, MIN_GROUP_COST) for size in sizes)
        if cells.data.max(initial=0) > 1e100 or cells.data.max(initial=1e-100) <= 1e-100:
            # A power of two keeps every ratio as it is, and the sums finite.
            exponent = np.frexp(cells.data.max(initial=1e-320))[1]
            cells.data = np.ldexp(cells.data, -exponent).clip(1e-300)
        self._units = (
            np.full(n, cells.data.max(initial=0)) if self.is_presence else value_of_one_find(cells)
        )

    @property
    def entries(self) -> int:
        """Estimate the number of array entries that an ordering method reads in one step.

        That is the larger of the number of cells and the number of distances from all rows to at
        most 1,000 landmark rows.
        """
        return len(self.leaves) * max(len(self.names), min(len(self.leaves), 1000))

    @cached_property
    def shares(self) -> Any:
        """Each cell's share of its row, as a CSC array."""
        return shares_by_type(self.cells)

    @cached_property
    def exact_trees(self) -> list[PQTree]:
        """The PQ-trees of the orders that fit the table exactly; see `unimodality.exact_trees`."""
        n = len(self.leaves)
        leaves = self.leaves if len(set(self.leaves)) == n else range(n)
        return exact_trees(self.shares, leaves, is_presence=self.is_presence)

    def part(self, group: Group) -> Any:
        """Return a group's cells, as a sparse array."""
        return self.cells[group.rows][:, group.columns]

    def counts(self, group: Group) -> Array:
        """Return a group's cells as a dense array, converted to estimated counts of finds."""
        part = self.part(group)
        units = np.repeat(self._units[group.rows], np.diff(part.indptr))
        part.data = (part.data / units).clip(1e-6, MAX_COUNT)
        return np.asarray(part.toarray())

    def all_counts(self) -> Array:
        """Return `counts` for the whole table."""
        return self.counts(Group(*map(np.arange, self.cells.shape)))
