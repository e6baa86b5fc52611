"""`Proximity`: a validated matrix, in the forms that the algorithms ask for."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from pqseriation._runtime.memory import SMALLEST_CHECKED_BYTES, available, require
from pqseriation._runtime.threads import checkpoint, interruptible
from pqseriation._types import Array, Kind
from pqseriation.errors import InputError
from pqseriation.matrix.checks.rounding import differ_by_rounding
from pqseriation.matrix.checks.ties import condensed, distinct_values
from pqseriation.matrix.foreign.sources import Labels, as_labels
from pqseriation.matrix.sparse import (
    check_densifiable,
    densified,
    row_numbers,
    to_adjacency,
    to_csr,
)
from pqseriation.matrix.storage import Adjacency, entries, kernel_ready, row, squared


class Proximity:
    """Symmetric similarities or dissimilarities between `n` points.

    `source` holds the user's values. `values` has the same comparisons, once `tol` is applied,
    in a form that kernels read: a `kernel_ready` square or condensed vector, or an `Adjacency`.
    A similarity is never converted to a dissimilarity, since arithmetic on entries can make or
    break ties. Kernels take the flag `similarity` and reverse their comparisons instead.
    """

    def __init__(
        self, n: int, source: Any, values: Any, kind: Kind, labels: Labels, tol: float = 0
    ) -> None:
        self.tol = tol
        self.n = n
        self.source = source
        self.values = values
        self.kind = kind
        self.labels = labels
        self.similarity = kind == "similarity"
        self.is_sparse = isinstance(values, Adjacency)

    @property
    def leaves(self) -> Sequence[Hashable]:
        """The labels, or else the positions."""
        return range(self.n) if self.labels is None else self.labels

    def name(self, i: int) -> str:
        """Name a point for a message."""
        return str(self.leaves[i])

    def labelled(self, order: Iterable[int]) -> list[Hashable]:
        """Return the leaves at these positions."""
        leaves = self.leaves
        return [leaves[i] for i in order]

    def adjacency(self) -> Adjacency:
        """Return a sparse similarity's adjacency lists."""
        assert isinstance(self.values, Adjacency)
        return self.values

    def nearer(self, first: Any, second: Any) -> Any:
        """Return whether, or where, the first value means "nearer" than the second."""
        return first > second if self.similarity else first < second

    def row(self, i: int) -> Array:
        """Return row `i` of `values` as a dense vector. Its diagonal entry is arbitrary."""
        if not self.is_sparse:
            return row(self.values, i, np.zeros(self.n, self.values.dtype))
        indptr, indices, weights = self.values
        stored = slice(indptr[i], indptr[i + 1])
        return np.bincount(indices[stored], weights[stored], self.n)

    def entry(self, i: Any, j: Any) -> Any:
        """Return the user's value for two distinct points, or the values for two arrays of them."""
        return self.source[i, j] if self.is_sparse else entries(self.source, self.n, i, j)[()]

    def has_gaps(self) -> bool:
        """Return whether an entry off the diagonal is unknown."""
        if self.is_sparse:
            return False
        if not np.isnan(self.values.max(initial=0)):
            return False
        return self.values.ndim == 1 or any(
            np.isnan(np.delete(line, i)).any() for i, line in enumerate(self.values)
        )

    def numbers(self) -> Array:
        """Return the user's values as a read-only square."""
        square = densified(self.source) if self.is_sparse else squared(self.source, self.n)
        square = np.asarray(square).view()
        square.flags.writeable = False
        return square

    def ranks(self, spare: float = 0) -> Array:
        """Return the dense ranks of the entries, as a square int32 dissimilarity matrix.

        The nearest pairs have the rank 1, the next 2, and so on. The diagonal is 0, and an unknown
        entry is -1. `spare` is the number of further bytes per entry that the caller will need, so
        that a job that cannot fit in memory is refused before it starts.
        """
        n = self.n
        if self.is_sparse:
            check_densifiable(n)
        sorting = 0 if self.is_sparse else self.values.itemsize + 5
        require(int(max(sorting, 6 + spare) * n * n), f"this work on {n:,} points")
        if self.is_sparse:
            indptr, indices, weights = self.values
            absent = np.zeros(int(len(weights) < n * (n - 1)))
            stored = _dense_ranks(np.append(weights, absent), descending=True)
            ranks = np.full((n, n), stored.max(initial=0), np.int32)
            ranks[row_numbers(indptr), indices] = stored[: len(weights)]
            np.fill_diagonal(ranks, 0)
            return ranks
        return squared(interruptible(n * n, self._ranked_pairs, blas=False), n)

    def _ranked_pairs(self) -> Array:
        """Return the dense ranks of the entries as a condensed vector, with 1 for the nearest."""
        pairs = self.values if self.values.ndim == 1 else condensed(self.values)
        return _dense_ranks(pairs, descending=self.similarity)

    def as_square(self) -> "Proximity":
        """Return a `Proximity` with condensed values expanded to a square, which is faster to read.

        Return `self` if the values are not condensed, or if memory is short.
        """
        if self.is_sparse or self.values.ndim == 2:
            return self
        if (
            need := self.values.itemsize * self.n**2
        ) > SMALLEST_CHECKED_BYTES and need > available() // 4:
            return self
        square = kernel_ready(squared(self.values, self.n))
        return Proximity(self.n, self.source, square, self.kind, self.labels, self.tol)

    def restrict(self, points: Array) -> "Proximity":
        """Return the submatrix on these distinct points, without labels or the original values."""
        if self.is_sparse:
            part = to_csr(self.values)[points][:, points]
            part.sort_indices()
            return Proximity(len(points), part, to_adjacency(part, 0), self.kind, None)
        each = self.values.itemsize if self.values.ndim == 2 else 32  # with the indices
        require(each * len(points) ** 2, f"copying the entries of {len(points):,} points")
        part = entries(self.values, self.n, points[:, None], points)
        part.flags.writeable = False
        return Proximity(len(points), part, part, self.kind, None)

    def positions(self, order: Iterable[Hashable]) -> Array:
        """Return a user's order of all the points as positions.

        An order holds labels or positions. Where the labels are integers and both readings
        work, an integer array holds positions, like `result.order`, and anything else holds
        labels, like the items of `result.orders()`.
        """
        if not isinstance(order, Iterable) or isinstance(order, set | frozenset):
            raise InputError(f"an order is a sequence of labels or positions, not {order!r:.60}")
        is_integer_array = isinstance(order, np.ndarray) and order.dtype.kind in "iu"
        if is_integer_array and np.array_equal(np.sort(np.asarray(order)), np.arange(self.n)):
            return np.array(order, np.intp)
        items = as_labels(order)
        place = {leaf: i for i, leaf in enumerate(self.leaves)}
        known = [isinstance(item, Hashable) and item in place for item in items]
        if not all(known):
            if not all(type(item) is int and 0 <= item < self.n for item in items):
                stranger = items[known.index(False)]
                raise InputError(
                    f"the order holds {stranger!r}, which is not a point of the matrix"
                )
            place = {i: i for i in range(self.n)}
        found = np.array([place[item] for item in items], dtype=np.intp)
        counts = np.bincount(found, minlength=self.n)
        if len(repeated := np.flatnonzero(counts > 1)):
            raise InputError(f"the order holds {self.leaves[repeated[0]]!r} more than once")
        if len(absent := np.flatnonzero(counts == 0)):
            raise InputError(f"the order lacks {self.leaves[absent[0]]!r}")
        return found


def _dense_ranks(values: Array, *, descending: bool) -> Array:
    """Return each value's dense rank, from 1 up. NaN gets -1.

    Rank 1 is the smallest value, or the largest if `descending`.
    """
    order = np.argsort(values)
    checkpoint()
    ascending = values[order]
    known = int(np.count_nonzero(ascending == ascending))  # NaN sorts last
    is_new = np.append(True, ascending[1:] != ascending[:-1])[:known]
    del ascending
    levels = is_new.astype(np.int32)
    np.cumsum(levels, out=levels)
    if descending:
        np.subtract(levels.max(initial=0) + 1, levels, out=levels)
    ranks = np.full(len(values), -1, np.int32)
    ranks[order[:known]] = levels
    return ranks


def rounding_noise(proximity: Proximity) -> tuple[float, float] | None:
    """Return two distinct entries that differ only by rounding, if there are any."""
    source = proximity.source
    if source.dtype.kind != "f":
        return None
    if proximity.is_sparse:
        source = np.append(proximity.adjacency().weights, 0).astype(source.dtype)
    distinct = distinct_values(source)
    close = np.flatnonzero(differ_by_rounding(distinct[:-1], distinct[1:]))
    return (float(distinct[close[0]]), float(distinct[close[0] + 1])) if len(close) else None
