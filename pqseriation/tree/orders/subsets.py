"""The cheapest order of a few items, where an item's cost depends only on the set before it.

Dynamic programming over subsets finds the best of the n! orders as a shortest path through the 2ⁿ
subsets. A subset is a bit mask.
"""

from collections.abc import Iterator

import numpy as np

from pqseriation._types import Array


def subset_sums(weights: Array) -> Array:
    """Return the sum of the weights in each subset."""
    sums = np.zeros(1)
    for weight in weights:
        sums = np.concatenate([sums, sums + weight])
    return sums


def subset_cuts(weights: Array) -> Array:
    """Return each subset's cut: the sum of the symmetric weights between it and the rest."""
    cuts = np.zeros(1)
    for item, row in enumerate(weights):
        cuts = np.concatenate([cuts, cuts + (row.sum() - row[item]) - 2 * subset_sums(row[:item])])
    return cuts


def growing_subsets(n: int) -> Iterator[tuple[Array, int]]:
    """Yield (subsets, item), where `subsets` holds all the subsets of one size that lack `item`.

    The sizes rise from 0 to n - 1, and every item is yielded for each size.
    """
    sizes = subset_sums(np.ones(n))
    for size in range(n):
        layer = np.flatnonzero(sizes == size)
        for item in range(n):
            yield layer[(layer >> item) & 1 == 0], item


def cheapest_order(costs: Array) -> Array:
    """Return the order of least total `costs[item, subset before it]`, in O(n 2ⁿ) time."""
    n = len(costs)
    least = np.full(1 << n, np.inf)
    least[0] = 0
    last = np.zeros(1 << n, dtype=np.int8)
    for before, item in growing_subsets(n):
        total, after = least[before] + costs[item, before], before | 1 << item
        better = total < least[after]
        least[after[better]] = total[better]
        last[after[better]] = item
    order = np.empty(n, dtype=np.intp)
    rest = (1 << n) - 1
    for place in reversed(range(n)):
        order[place] = item = int(last[rest])
        rest ^= 1 << item
    return order
