"""The order of a tree that is nearest to a wanted order, in Kendall's tau distance.

That distance counts *inversions*, the pairs that two orders put the opposite way round. Only the
lowest common ancestor of two leaves decides which comes first, so each node is solved by itself. A
Q-node takes the better of its two directions. For a P-node this is the minimum feedback arc set
problem, which is NP-hard: few children are ordered by dynamic programming, many by local search.
"""

import numpy as np

from pqseriation._types import Array
from pqseriation.tree.orders.subsets import cheapest_order, subset_sums
from pqseriation.tree.shape import Shape, inverse

# Children of a P-node. Beyond both limits they are sorted by the mean place of their leaves.
MAX_EXACT_CHILDREN = 12
MAX_LOCAL_SEARCH_CHILDREN = 1_000


def _count_less(values: Array, start: Array, stop: Array, bounds: Array) -> Array:
    """Return, for each i, how many of `values[start[i]:stop[i]]` are less than `bounds[i]`.

    All the queries are answered together, one bit at a time, as in a wavelet matrix.
    """
    found = np.zeros(len(bounds), dtype=np.int64)
    for bit in reversed(range(len(values).bit_length())):
        low = (values >> bit) & 1 == 0
        lows = np.append(0, low.cumsum())
        high = (bounds >> bit) & 1 == 1
        found += high * (lows[stop] - lows[start])
        start, stop = (np.where(high, lows[-1] + at - lows[at], lows[at]) for at in (start, stop))
        values = np.concatenate([values[low], values[~low]])
    return found


def _should_reverse(shape: Shape, wanted: Array) -> Array:
    """Return, for each node, whether reversing its children would leave fewer inversions.

    Only leaves outside a node's largest child are visited, which makes O(n log n) visits in all.
    """
    owner, start, size, _ = shape.edges
    largest = np.lexsort((size, owner))[shape.first_edge[1:] - 1]
    light = np.delete(np.arange(len(owner)), largest)
    edge = np.repeat(light, size[light])
    place = start[edge] + np.arange(len(edge)) - edge.searchsorted(edge)
    node, own = owner[edge], wanted[place]
    left, big = shape.start[node], largest[node]
    lead = start[edge] - left - 2 * _count_less(wanted, left, start[edge], own)
    less_in_big = _count_less(wanted, start[big], start[big] + size[big], own)
    lead += (big > edge) * (2 * less_in_big - size[big])
    return np.bincount(node, lead, len(largest)) > 0


def _insertion_search(inversions: Array) -> Array:
    """Order children by local search: move one at a time to its best place, until none gains.

    `inversions[i, j]` is the cost of putting child i before child j.
    """
    order, lead = np.arange(len(inversions)), inversions - inversions.T
    moved = True
    while moved:
        moved = False
        for child in range(len(order)):
            costs = np.append(0, lead[order, child].cumsum())
            here, best = int(np.argmax(order == child)), int(costs.argmin())
            if costs[best] < costs[here]:
                order, moved = np.insert(np.delete(order, here), best - (best > here), child), True
    return order


def _order_of_children(wanted: Array, sizes: Array) -> Array:
    """Order the children of a P-node, given the wanted places of its leaves."""
    k = len(sizes)
    by_mean = (np.add.reduceat(wanted, sizes.cumsum() - sizes) / sizes).argsort(kind="stable")
    child = np.repeat(inverse(by_mean), sizes)[wanted.argsort()]
    if k > MAX_LOCAL_SEARCH_CHILDREN or (child[:-1] <= child[1:]).all():
        return by_mean
    inversions = np.array([np.bincount(child, (child == j).cumsum(), k) for j in range(k)]).T
    if k > MAX_EXACT_CHILDREN:
        return np.asarray(by_mean[_insertion_search(inversions)])
    return np.asarray(by_mean[cheapest_order(np.array([subset_sums(row) for row in inversions.T]))])


def nearest_order(shape: Shape, order: Array) -> Array:
    """Return an order of the shape near to a permutation; see `PQTree.nearest` for how near."""
    if shape.n < 3:
        return order
    wanted = inverse(order)[shape.frontier].astype(np.int64)
    owner, start, size, _ = shape.edges
    can_only_flip = shape.is_q | (shape.degree == 2)
    flip_keys = np.where(_should_reverse(shape, wanted)[owner], -start, start)
    keys = np.where(can_only_flip[owner], flip_keys, wanted[start])
    for node in np.flatnonzero(~can_only_flip & (shape.degree < shape.stop - shape.start)):
        edges = shape.edges_of(node)
        leaves = wanted[shape.start[node] : shape.stop[node]]
        keys[edges] = inverse(_order_of_children(leaves, size[edges]))
    return shape.order(shape.arrange(keys)).astype(np.intp)
