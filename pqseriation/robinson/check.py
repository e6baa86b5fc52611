"""Check whether an order is compatible, in one pass that compares the rows of adjacent points.

A *place* is an index into the order, and *gap* j lies between the places j and j + 1. For each gap,
the rows of its two points are compared as they lie in memory, without permuting them. The order is
compatible when, at every gap, the left point is at least as near as the right one to all points on
their left, and at least as far from all points on their right.

The *reach* of gap j is the smallest interval of places that holds j, j + 1 and every place at which
the two rows differ. From the reaches, all_orders.py builds the tree of all compatible orders.
"""

import numpy as np

from pqseriation._runtime.jit import choose, kernel
from pqseriation._runtime.threads import SLICE_ENTRIES, all_slices
from pqseriation._types import Array
from pqseriation.matrix import Adjacency, Proximity
from pqseriation.matrix.storage import kernel_variant, row
from pqseriation.robinson.all_orders import strong_intervals
from pqseriation.tree import PQTree, from_spans

UNCHECKED, FAULTY = -1, -2  # in place of a gap's least place
CHUNK = 64


def _extents_by_masks(first: Array, second: Array, place: Array) -> tuple[int, int, int, int]:
    """Do the work of `_difference_extents` with NumPy, for the interpreted mode."""
    n, less, greater = len(place), place[first < second], place[first > second]
    return less.min(initial=n), less.max(initial=0), greater.min(initial=n), greater.max(initial=0)


@kernel(allocates=False, inline=True)
def _chunk_is_equal(first: Array, second: Array, start: int) -> bool:
    differ = False
    for k in range(CHUNK):
        differ |= first[np.uint64(start + k)] != second[np.uint64(start + k)]
    return not differ


@kernel(allocates=False, interpreted=_extents_by_masks)
def _difference_extents(first: Array, second: Array, place: Array) -> tuple[int, int, int, int]:
    """Return the first and last place where `first < second`, and those where `first > second`.

    The two rows are indexed by point, and `place` gives each point's place in the order. If there
    is no such place, the pair is (n, 0).

    The rows of adjacent points are often equal nearly everywhere, so equal chunks are skipped. The
    test for that is given up once too few chunks have been equal for it to save time.
    """
    n = len(place)
    beyond, zero = np.int32(n), np.int32(0)
    least_less = least_greater = beyond
    most_less = most_greater = zero
    start, credit = 0, 8
    while start < n:
        stop = start + CHUNK if credit and start + CHUNK <= n else n
        if stop == start + CHUNK and _chunk_is_equal(first, second, start):
            credit += 1
        else:
            credit -= 1
            for k in range(np.uint64(start), np.uint64(stop)):  # no branch, so this vectorizes
                less, greater, here = first[k] < second[k], first[k] > second[k], place[k]
                least_less = min(least_less, here if less else beyond)
                most_less = max(most_less, here if less else zero)
                least_greater = min(least_greater, here if greater else beyond)
                most_greater = max(most_greater, here if greater else zero)
        start = stop
    return int(least_less), int(most_less), int(least_greater), int(most_greater)


@kernel(allocates=False)
def _record_reach(reach: Array, j: int, extents: tuple[int, int, int, int]) -> bool:
    """Store the reach of gap j, and return whether its two rows obey the Robinson condition.

    `extents` holds the first and last places to which the left point is the nearer of the two, and
    then those from which it is the farther.
    """
    least_nearer, most_nearer, least_farther, most_farther = extents
    is_valid = most_nearer <= j + 1 and least_farther >= j
    reach[j, 0] = min(least_nearer, j) if is_valid else FAULTY
    reach[j, 1] = max(most_farther, j + 1)
    return is_valid


@kernel
def _check_dense_gaps(
    values: Array,
    line: tuple[Array, Array, Array],
    gaps: tuple[int, int],
    similarity: bool,
    buffers: Array,
) -> bool:
    """Record the reaches of a range of gaps. Return False at the first violation."""
    order, place, reach = line
    left = row(values, order[gaps[0]], buffers[gaps[0] % 2])
    for j in range(gaps[0], gaps[1]):
        right = row(values, order[j + 1], buffers[(j + 1) % 2])
        first, second = (right, left) if similarity else (left, right)
        if not _record_reach(reach, j, _difference_extents(first, second, place)):
            return False
        left = right
    return True


@kernel(allocates=False)
def _check_sparse_gaps(
    graph: Adjacency, line: tuple[Array, Array, Array], gaps: tuple[int, int]
) -> bool:
    """Do what `_check_dense_gaps` does, by merging two adjacency lists for each gap."""
    order, place, reach = line
    indptr, indices, weights = graph
    n = len(order)
    for j in range(gaps[0], gaps[1]):
        a, a_stop = indptr[order[j]], indptr[order[j] + 1]
        b, b_stop = indptr[order[j + 1]], indptr[order[j + 1] + 1]
        least_nearer, most_nearer, least_farther, most_farther = n, 0, n, 0
        while a < a_stop or b < b_stop:
            column = min(indices[a] if a < a_stop else n, indices[b] if b < b_stop else n)
            left = right = 0.0
            if a < a_stop and indices[a] == column:
                left, a = weights[a], a + 1
            if b < b_stop and indices[b] == column:
                right, b = weights[b], b + 1
            here = place[column]
            if left > right:
                least_nearer, most_nearer = min(least_nearer, here), max(most_nearer, here)
            elif left < right:
                least_farther, most_farther = min(least_farther, here), max(most_farther, here)
        if not _record_reach(reach, j, (least_nearer, most_nearer, least_farther, most_farther)):
            return False
    return True


def _check_order(proximity: Proximity, order: Array) -> tuple[bool, Array]:
    """Return whether the order is compatible, and the reaches up to the first violation."""
    n, values = proximity.n, proximity.values
    place = np.empty(n, np.int32)
    place[order] = np.arange(n)
    reach = np.full((max(n - 1, 0), 2), UNCHECKED, np.int32)
    line = (np.array(order, np.intp), place, reach)
    if proximity.is_sparse:
        size = n + len(values.indices)
        sparse_gaps = choose(_check_sparse_gaps, 4 * size)
        step = 1 + SLICE_ENTRIES * n // (4 * size + 1)
        return all_slices(lambda *gaps: sparse_gaps(values, line, gaps), len(reach), step), reach
    dense_gaps = choose(_check_dense_gaps, 10 * n + n * n / 150, kernel_variant(values))

    def job(start: int, stop: int) -> bool:
        buffers = np.zeros((2, n if values.ndim == 1 else 0), values.dtype)
        return dense_gaps(values, line, (start, stop), proximity.similarity, buffers)

    return all_slices(job, len(reach), max(32, SLICE_ENTRIES // (n + 1))), reach


def is_compatible(proximity: Proximity, order: Array) -> bool:
    """Return whether the matrix, taken in this order of positions, is a Robinson matrix."""
    return _check_order(proximity, order)[0]


def reaches_or_violation(proximity: Proximity, order: Array) -> Array | tuple[int, int, int]:
    """Return the reaches of a compatible order, or else the places of its first violation."""
    compatible, reach = _check_order(proximity, order)
    if compatible:
        return reach
    j = int(np.argmax(reach[:, 0] == FAULTY))
    left, right = (proximity.row(point)[order] for point in order[j : j + 2])
    before = np.flatnonzero(proximity.nearer(right[:j], left[:j]))
    if len(before):
        return int(before[-1]), j, j + 1
    return j, j + 1, j + 2 + int(np.argmax(proximity.nearer(left[j + 2 :], right[j + 2 :])))


def first_violation(proximity: Proximity, order: Array) -> tuple[int, int, int] | None:
    """Return three places whose points are not in a compatible order, or None."""
    found = reaches_or_violation(proximity, order)
    return found if isinstance(found, tuple) else None


def tree_from_reaches(proximity: Proximity, order: Array, reach: Array) -> PQTree:
    """Return the tree of all compatible orders, given one of them and the reaches of its gaps."""
    return from_spans(proximity.leaves, order, strong_intervals(reach))


def tree_from_order(proximity: Proximity, order: Array) -> PQTree | None:
    """Return the tree of all compatible orders, or None if this order is not one of them."""
    compatible, reach = _check_order(proximity, order)
    return tree_from_reaches(proximity, order, reach) if compatible else None
