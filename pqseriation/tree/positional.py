"""For the rest of the package: trees built, reduced and read by positions instead of labels."""

from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from pqseriation._types import Array
from pqseriation.errors import InputError
from pqseriation.tree.leaves import Leaves
from pqseriation.tree.orders.queries import forced_bounds
from pqseriation.tree.pctree import PCTree
from pqseriation.tree.pqtree import PQTree
from pqseriation.tree.rings import closed, cut_at, hung_from_middle
from pqseriation.tree.shape import Shape, inverse

WORTH_INTERSECTING = 8  # members for each leaf; an intersection costs as much as so many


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


def closed_by(leaves: Sequence[Hashable], rest: PQTree, position: int) -> PCTree:
    """Return the circular orders that go from the leaf at this position through an order of `rest`.

    The leaves of `rest` stand for the other positions, in turn.
    """
    shape = rest._store.shape()
    return PCTree._of(Leaves(leaves), closed(shape, position) if len(leaves) else shape)


def opened(tree: PCTree) -> tuple[tuple[Hashable, ...], PQTree]:
    """Return the leaf with which every order begins, as a tuple, and the tree of what follows."""
    return tree._head, tree._rest


def without_first(tree: PCTree) -> PQTree:
    """Return the ways to go round from `tree.leaves[0]`, as a tree of the other leaves."""
    return PQTree._of(Leaves(tree._leaves.labels[1:]), cut_at(tree._ring(), 0))


def unrolled(tree: PCTree, *, centred: bool = False) -> PQTree:
    """Return the same nodes as a PQ-tree, for drawing. Its root stands for the closed ring.

    It has the same frontier; or, hung from the node in the middle, a rotation of that.
    """
    if not centred:
        return tree._unrolled()
    ring, leaves = hung_from_middle(tree._ring()), Leaves(tree._leaves.labels)
    leaves.ranks = ring.place_of
    return PQTree._of(leaves, ring)


def reduce_packed(tree: PQTree, indptr: Array, indices: Array) -> int:
    """Reduce by all the sets of positions `indices[indptr[i]:indptr[i + 1]]`, or by none.

    Return -1, or the number of the first set that failed.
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

    `order` holds every position, and any two of the stretches are nested or apart. They can have
    n²/2 members, but they form a tree themselves.
    """
    n, sizes = len(order), stop - start
    if sizes.sum() > WORTH_INTERSECTING * n:
        is_q = np.zeros(len(sizes) + 1, bool)
        return tree._store.intersect(Shape(order, np.append(start, 0), np.append(stop, n), is_q))
    members = [order[a:b] for a, b in zip(start.tolist(), stop.tolist(), strict=True)]
    return reduce_packed(tree, np.append(0, sizes.cumsum()), np.concatenate(members)) < 0


def forced_stretches(tree: PQTree) -> tuple[Array, Array, Array]:
    """Return each leaf's place in one order, and the `forced_bounds` of that order."""
    shape = tree._store.shape()
    return shape.place_of, *forced_bounds(shape)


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


def shown_in(tree: PQTree, order: Iterable[Hashable]) -> PQTree:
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
