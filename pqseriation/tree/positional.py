"""For the rest of the package: trees built, reduced and read by positions instead of labels."""

from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from pqseriation._types import Array
from pqseriation.errors import InputError
from pqseriation.tree.leaves import Leaves
from pqseriation.tree.orders.queries import common_interval_bounds
from pqseriation.tree.pctree import PCTree
from pqseriation.tree.pqtree import PQTree
from pqseriation.tree.rings import close_ring, cut_at, rooted_at_centroid
from pqseriation.tree.shape import Shape, inverse

# Intersecting two trees costs as much as reducing by this many set members for each leaf.
INTERSECTION_COST_PER_LEAF = 8


def from_spans(leaves: Sequence[Hashable], frontier: Array, spans: Array) -> PQTree:
    """Build a tree from trusted parts.

    `frontier` holds positions in `leaves`. Each row of `spans` is an inner node, (start, stop,
    is_q), that covers `frontier[start:stop]`. Children come before their parents.
    """
    return PQTree._of(Leaves(leaves), Shape.from_spans(np.asarray(frontier), np.asarray(spans)))


def circular_from_spans(leaves: Sequence[Hashable], frontier: Array, spans: Array) -> PCTree:
    """Build a PC-tree from the same parts as `from_spans`, with the root closed into a ring.

    The root's last child stands next to its first. A Q-node at the root thus keeps its children
    in this circular order, and a P-node lets them take any.

    >>> print(circular_from_spans("abcde", [2, 3, 4, 0, 1], [[1, 3, False], [0, 5, True]]))
    circular [a b c (d e)]
    """
    return PCTree._of(Leaves(leaves), Shape.from_spans(np.asarray(frontier), np.asarray(spans)))


def close_with_leaf(leaves: Sequence[Hashable], rest: PQTree, position: int) -> PCTree:
    """Close a PQ-tree into a PC-tree by adding one leaf, the one at `position` in `leaves`.

    The leaves of `rest` stand for the other positions, in increasing order.
    """
    shape = rest._store.shape()
    return PCTree._of(Leaves(leaves), close_ring(shape, position) if len(leaves) else shape)


def cut_at_least_leaf(tree: PCTree) -> tuple[tuple[Hashable, ...], PQTree]:
    """Cut a PC-tree at its least leaf. Return that leaf, as a tuple, and the others' PQ-tree."""
    return tree._head, tree._rest


def cut_at_first_leaf(tree: PCTree) -> PQTree:
    """Cut a PC-tree at `tree.leaves[0]`, and return the PQ-tree of the other leaves."""
    return PQTree._of(Leaves(tree._leaves.labels[1:]), cut_at(tree._ring(), 0))


def unrolled(tree: PCTree, *, centred: bool = False) -> PQTree:
    """Return a PC-tree's nodes as a PQ-tree, for drawing. The root stands for the whole circle.

    The frontier stays the same. With `centred`, the root is the tree's centroid, and the frontier
    is rotated to suit it.
    """
    if not centred:
        return tree._unrolled()
    ring, leaves = rooted_at_centroid(tree._ring()), Leaves(tree._leaves.labels)
    leaves.ranks = ring.place_of
    return PQTree._of(leaves, ring)


def reduce_packed(tree: PQTree, indptr: Array, indices: Array) -> int:
    """Reduce by all the sets of positions `indices[indptr[i]:indptr[i + 1]]`, atomically.

    Return -1 on success. Otherwise change nothing, and return the index of the first set that
    failed.
    """
    bounds = np.array(indptr, dtype=np.int64)
    members = np.asarray(indices)
    if bounds[0] < 0 or bounds[-1] > len(members) or (bounds[1:] < bounds[:-1]).any():
        raise InputError("indptr must rise from 0 to at most the length of indices")
    members = members[bounds[0] : bounds[-1]]
    if len(members) and not 0 <= members.min() <= members.max() < tree._leaves.n:
        raise InputError(f"indices must be positions from 0 to {tree._leaves.n - 1}")
    return tree._store.reduce(bounds - bounds[0], np.require(members, np.int32, ["C", "A", "W"]))


def reduce_nested(tree: PQTree, order: Array, start: Array, stop: Array) -> bool:
    """Reduce by all the sets `order[start[i]:stop[i]]`, or by none, in time linear in the leaves.

    `order` holds every position, and the sets are a laminar family: any two are nested or
    disjoint. They can have n²/2 members, so large ones are made into a tree and intersected.
    """
    n, sizes = len(order), stop - start
    if sizes.sum() > INTERSECTION_COST_PER_LEAF * n:
        is_q = np.zeros(len(sizes) + 1, bool)
        return tree._store.intersect(Shape(order, np.append(start, 0), np.append(stop, n), is_q))
    members = [order[a:b] for a, b in zip(start.tolist(), stop.tolist(), strict=True)]
    return reduce_packed(tree, np.append(0, sizes.cumsum()), np.concatenate(members)) < 0


def common_intervals(tree: PQTree) -> tuple[Array, Array, Array]:
    """Return each leaf's place in one order, and the `common_interval_bounds` of that order.

    Together they tell in constant time whether an interval is consecutive in every order.
    """
    shape = tree._store.shape()
    return shape.place_of, *common_interval_bounds(shape)


def frontier_shape(tree: PQTree | PCTree) -> Shape:
    """Return the flat snapshot whose frontier is `frontier_positions(tree)`."""
    return tree._ring() if isinstance(tree, PCTree) else tree._store.canonical()


def frontier_spans(tree: PQTree | PCTree) -> Array:
    """Return the inner nodes in preorder, as rows of (start, stop, is_q) over the frontier."""
    return frontier_shape(tree).spans()


def frontier_positions(tree: PQTree | PCTree) -> Array:
    """Return `tree.frontier()` as positions in `tree.leaves`."""
    return frontier_shape(tree).frontier.astype(np.intp)


def relabelled(tree: PQTree, labels: Sequence[Hashable]) -> PQTree:
    """Return the same tree with these labels in place of its `leaves`."""
    return PQTree._of(Leaves.checked(labels), tree._store.shape())


def with_frontier_order(tree: PQTree, order: Iterable[Hashable]) -> PQTree:
    """Return an equal tree whose frontier is this order. It serves only for drawing.

    Raises
    ------
    InputError
        If the order is not one of the tree's.
    """
    positions = tree._leaves.permutation(order)
    if tree._store.shape().arrangement_of(positions) is None:
        raise InputError("the order is not one of the tree's; `nearest` finds one that is like it")
    leaves = Leaves(tree._leaves.labels)
    leaves.ranks = inverse(positions)
    return PQTree._of(leaves, tree._store.shape())
