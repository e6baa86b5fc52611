"""`Family`: a 0/1 matrix stored as the columns of each row's ones."""

from collections.abc import Hashable, Iterable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from pqseriation._types import Array
from pqseriation.matrix.sparse import row_numbers
from pqseriation.tree import PQTree, reduce_packed


class Family(NamedTuple):
    """A family of subsets of the columns 0 to `width - 1`, in compressed sparse row form.

    No set repeats a member.
    """

    indptr: Array
    indices: Array
    width: int

    @staticmethod
    def from_sizes(sizes: Any, members: Any, width: int) -> "Family":
        """Return the family whose sets have these sizes and these concatenated members."""
        indptr = np.zeros(len(sizes) + 1, dtype=np.int64)
        indptr[1:] = np.cumsum(sizes)
        return Family(indptr, np.ascontiguousarray(members, dtype=np.int32), width)

    @property
    def height(self) -> int:
        """The number of rows."""
        return len(self.indptr) - 1

    def row_sums(self) -> Array:
        """Return the number of ones in each row."""
        return np.diff(self.indptr)

    def column_sums(self) -> Array:
        """Return the number of ones in each column."""
        return np.bincount(self.indices, minlength=self.width)

    def entry_rows(self) -> Array:
        """Return the row of each entry of `indices`."""
        return row_numbers(self.indptr)

    def lists(self) -> list[list[int]]:
        """Return each row's columns."""
        members = self.indices.tolist()
        return [members[start:stop] for start, stop in pairwise(self.indptr.tolist())]

    def rows(self, chosen: Any) -> "Family":
        """Return these rows, in this order."""
        chosen = np.asarray(chosen, dtype=np.intp)
        sizes = self.row_sums()[chosen]
        source = np.repeat(self.indptr[chosen + 1] - np.cumsum(sizes), sizes)
        source += np.arange(len(source))
        return Family.from_sizes(sizes, self.indices[source], self.width)

    def columns(self, chosen: Any) -> "Family":
        """Return these distinct columns, numbered in this order."""
        number = np.full(self.width, -1, dtype=np.int32)
        number[np.asarray(chosen, dtype=np.intp)] = np.arange(len(chosen))
        members = number[self.indices]
        kept = members >= 0
        sizes = np.bincount(self.entry_rows()[kept], minlength=self.height)
        return Family.from_sizes(sizes, members[kept], len(chosen))

    def dense(self) -> Array:
        """Return the dense 0/1 matrix, as floats so that products are quick."""
        matrix = np.zeros((self.height, self.width), np.float32)
        matrix[self.entry_rows(), self.indices] = 1
        return matrix

    def equal_row_groups(self) -> list[list[int]]:
        """Group equal rows, and return the positions of each group."""
        found: dict[frozenset[int], list[int]] = {}
        for position, members in enumerate(self.lists()):
            found.setdefault(frozenset(members), []).append(position)
        return list(found.values())

    def transposed(self) -> "Family":
        """Return the transpose, with the members of each set in rising order."""
        by_column = np.argsort(self.indices, kind="stable")
        return Family.from_sizes(self.column_sums(), self.entry_rows()[by_column], self.height)

    def complemented(self, flipped: Array) -> "Family":
        """Return the matrix with ones and zeros swapped in the rows that a mask marks."""
        part = self.rows(np.flatnonzero(flipped))
        absent = np.ones((part.height, self.width), dtype=bool)
        absent[part.entry_rows(), part.indices] = False
        sizes = np.where(flipped, self.width - self.row_sums(), self.row_sums())
        is_new = np.repeat(flipped, sizes)
        members = np.empty(len(is_new), dtype=np.int32)
        members[is_new] = np.nonzero(absent)[1]
        members[~is_new] = self.indices[~flipped[self.entry_rows()]]
        return Family.from_sizes(sizes, members, self.width)

    def tree(self, leaves: Iterable[Hashable] | None = None) -> PQTree | None:
        """Return the tree of the column orders in which every row is consecutive, if any."""
        tree = PQTree(self.width if leaves is None else leaves)
        return tree if reduce_packed(tree, self.indptr, self.indices) < 0 else None

    def first_failure(self) -> int | None:
        """Return the first row that cannot be consecutive along with those above it, if any."""
        row = reduce_packed(PQTree(self.width), self.indptr, self.indices)
        return None if row < 0 else row
