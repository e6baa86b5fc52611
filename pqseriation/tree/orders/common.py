"""The smallest tree that holds some given orders.

Its constraints are the *common intervals*: the sets that are consecutive in every order. Name
each leaf by its place in the first order, and call the pair (i, i + 1) *gap* i. A common interval
that holds a gap holds whatever lies between those two leaves in any order, and so all the gaps
among those too. Following this to its end gives the least common interval of each gap.

These n - 1 intervals are the tree. Those that overlap form a chain, which is a Q-node, and each
of the others is a P-node. For k orders it all takes O(k n log n + n log² n) time.
"""

from collections.abc import Iterable

import numpy as np

from pqseriation._types import Array
from pqseriation.tree.shape import Shape, inverse


def _range_extremes(extreme: np.ufunc, values: Array, start: Array, stop: Array) -> Array:
    """Answer range minimum or maximum queries on each `values[start:stop]`, by a sparse table.

    Each range is covered by two windows whose width is a power of two.
    """
    levels = np.frexp(stop - start)[1] - 1
    found = np.empty(len(start), values.dtype)
    for level in range(int(levels.max()) + 1):
        width, asked = 1 << level, np.flatnonzero(levels == level)
        found[asked] = extreme(values[start[asked]], values[stop[asked] - width])
        values = extreme(values[:-width], values[width:])
    return found


def common_shape(n: int, others: Iterable[Array]) -> Shape:
    """Return the smallest tree that holds the order 0, 1, ..., n - 1 and these permutations."""
    gaps = np.arange(max(n - 1, 0), dtype=np.int32)
    low, high = gaps, gaps + 1
    for order in others:
        if n > 2:
            place = inverse(order)
            start, stop = np.minimum(place[:-1], place[1:]), np.maximum(place[:-1], place[1:]) + 1
            low = np.minimum(low, _range_extremes(np.minimum, order, start, stop))
            high = np.maximum(high, _range_extremes(np.maximum, order, start, stop))
    if n <= 2:
        return Shape.free(n)
    while True:  # each round doubles how far the implications are followed
        lower = _range_extremes(np.minimum, low, low, high)
        higher = _range_extremes(np.maximum, high, low, high)
        if np.array_equal(lower, low) and np.array_equal(higher, high):
            break
        low, high = lower, higher
    # In a Q-node, the interval of the next gap begins with the child that ends this one.
    continues_q_node = np.append(low, -1)[high] == gaps + 1
    last = np.where(continues_q_node, high, gaps)
    for _ in range(n.bit_length()):
        last = last[last]
    heads = np.setdiff1d(gaps, high[continues_q_node])
    return Shape(np.arange(n), low[heads], high[last[heads]] + 1, continues_q_node[heads])
