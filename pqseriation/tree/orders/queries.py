"""Questions about single leaves, answered without listing orders. Leaves are given as places."""

import numpy as np

from pqseriation._types import Array
from pqseriation.tree.shape import Shape


def _path_from_root(shape: Shape, place: int) -> Array:
    """Return the edges from the root down to a leaf."""
    start, size = shape.edges.start, shape.edges.size
    return np.flatnonzero((start <= place) & (place < start + size))


def possible_places(shape: Shape, place: int) -> list[int]:
    """Return the places that the leaf at `place` takes over all orders, in rising order.

    Its place is the number of leaves before it. At each P-node above the leaf, any subset of the
    other children can come before it. At each Q-node, either the children on its left or those on
    its right do. This is a subset sum problem, which is solved with one integer as a bit set.
    """
    owner, start, size, _ = shape.edges
    path = _path_from_root(shape, place)
    q_edges = path[shape.is_q[owner[path]]]
    left = start[q_edges] - shape.start[owner[q_edges]]
    right = shape.stop[owner[q_edges]] - start[q_edges] - size[q_edges]
    is_free = ~shape.is_q[owner] & np.isin(owner, owner[path])
    is_free[path] = False
    repeats = np.bincount(np.concatenate([size[is_free], np.abs(left - right)]))
    sums = 1 << int(np.minimum(left, right).sum())
    for amount in np.flatnonzero(repeats).tolist():
        unused, bundle = int(repeats[amount]), 1
        while unused:  # bundles of 1, 2, 4, ... make up every number of equal amounts
            bundle = min(bundle, unused)
            sums |= sums << amount * bundle
            unused, bundle = unused - bundle, 2 * bundle
    bits = np.frombuffer(sums.to_bytes(shape.n // 8 + 1, "little"), dtype=np.uint8)
    places: list[int] = np.flatnonzero(np.unpackbits(bits, bitorder="little")).tolist()
    return places


def _paths_from_common_ancestor(shape: Shape, a: int, b: int) -> tuple[Array, Array]:
    """Return the edges down to each of two leaves from the lowest node that holds both."""
    to_a, to_b = _path_from_root(shape, a), _path_from_root(shape, b)
    both = min(len(to_a), len(to_b))
    shared = np.count_nonzero(to_a[:both] == to_b[:both])
    return to_a[shared:], to_b[shared:]


def can_be_adjacent(shape: Shape, a: int, b: int) -> bool:
    """Return whether the leaves at two places are neighbours in some order."""
    to_a, to_b = _paths_from_common_ancestor(shape, a, b)
    if shape.is_q[shape.edges.owner[to_a[0]]] and abs(to_a[0] - to_b[0]) > 1:
        return False
    below = np.concatenate([to_a[1:], to_b[1:]])
    owner = shape.edges.owner[below]
    is_end = (below == shape.first_edge[owner]) | (below == shape.first_edge[owner + 1] - 1)
    return bool((is_end | ~shape.is_q[owner]).all())


def must_be_adjacent(shape: Shape, a: int, b: int) -> bool:
    """Return whether the leaves at two places are neighbours in every order."""
    to_a, to_b = _paths_from_common_ancestor(shape, a, b)
    node = shape.edges.owner[to_a[0]]
    is_rigid = shape.is_q[node] or shape.degree[node] == 2
    return bool(is_rigid and len(to_a) == len(to_b) == 1 and abs(a - b) == 1)


def possible_middles(shape: Shape, places: Array) -> set[int]:
    """Return which of three leaves, as 0, 1 and 2, can stand between the other two."""
    three = shape.restricted(shape.frontier[places])
    if three.is_q[0]:
        return {int(three.frontier[1])}
    return set(three.frontier[three.start[-1] : three.stop[-1]].tolist())


def common_interval_bounds(shape: Shape) -> tuple[Array, Array]:
    """Describe the common intervals of all the tree's orders, by two arrays `least` and `most`.

    The common intervals are the nodes and the runs of a Q-node's children. The longest that ends at
    place b starts at `least[b]`, and the longest that starts at a ends at `most[a]`. Two that
    overlap intersect in another, so the places a to b are one exactly when `least[b] <= a` and
    `b <= most[a]`.
    """
    least, most = np.arange(shape.n), np.arange(shape.n)
    owner, start, size, _ = shape.edges
    q_edges = shape.is_q[owner]
    firsts = np.concatenate([start[q_edges], shape.start])
    lasts = np.concatenate([(start + size)[q_edges], shape.stop]) - 1
    nodes = np.concatenate([owner[q_edges], np.arange(len(shape.start))])
    np.minimum.at(least, lasts, shape.start[nodes])
    np.maximum.at(most, firsts, shape.stop[nodes] - 1)
    return least, most


def defining_spans(shape: Shape) -> Array:
    """Return rows of (start, stop): intervals of the frontier that, as sets, rebuild the tree.

    A Q-node gives each pair of neighbouring children. That also keeps the node and each of its
    children together, so a P-node gives its own leaves only if its parent is a P-node.
    """
    owner, start, size, _ = shape.edges
    pairs = np.flatnonzero((owner[:-1] == owner[1:]) & shape.is_q[owner[1:]])
    groups = np.flatnonzero(~shape.is_q[1:] & ~shape.is_q[shape.parent]) + 1
    starts = np.concatenate([start[pairs], shape.start[groups]])
    stops = np.concatenate([(start + size)[pairs + 1], shape.stop[groups]])
    return np.column_stack([starts, stops])[np.lexsort((starts, stops - starts))]
