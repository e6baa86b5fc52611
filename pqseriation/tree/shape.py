"""The immutable form of a tree: one of its orders, and the interval of it that each node covers.

Everything but reduction works on this form, with whole-array operations whose cost does not
depend on the depth. A *position* is an index into the tree's leaves, and a *place* is an index
into an order. A *span* is the interval of places that a node covers. An *arrangement* picks one
of the tree's orders, by listing each node's edges in the order in which its children stand.
"""

from typing import Any, NamedTuple

import numpy as np

from pqseriation._runtime.forks import cached_property
from pqseriation._types import Array


class Edges(NamedTuple):
    """The children of all inner nodes: node after node, and from left to right within each."""

    owner: Array  # the parent
    start: Array  # the place of the child's first leaf
    size: Array  # how many leaves it has
    child: Array  # its number as an inner node, or -1 for a leaf


def inverse(permutation: Array) -> Array:
    """Return the inverse of a permutation."""
    result = np.empty_like(permutation)
    result[permutation] = np.arange(len(permutation))
    return result


class Shape:
    """An unlabelled PQ-tree that never changes.

    `frontier` holds the position of the leaf at each place. Inner node v covers the places from
    `start[v]` up to `stop[v]`. Inner nodes are numbered in preorder, so the root is 0.
    """

    def __init__(self, frontier: Array, start: Array, stop: Array, is_q: Array) -> None:
        """Take the spans in any order. Repeated spans, and those of one leaf, are dropped."""
        self.n = len(frontier)
        self.frontier = frontier.astype(np.int32)
        self.frontier.flags.writeable = False
        start, stop = start.astype(np.int64), stop.astype(np.int64)
        keep = np.unique(start * (self.n + 1) - stop, return_index=True)[1]
        keep = keep[(stop - start)[keep] > 1]
        self.start, self.stop = start[keep], stop[keep]
        self._given_as_q = is_q[keep].astype(bool)

    @classmethod
    def from_spans(cls, frontier: Array, spans: Array) -> "Shape":
        """Build a shape from rows of (start, stop, is_q)."""
        return cls(frontier, *spans.reshape(-1, 3).T)

    @classmethod
    def free(cls, n: int) -> "Shape":
        """Build the shape that allows every order."""
        return cls.from_spans(np.arange(n), np.array([0, n, False]))

    def spans(self) -> Array:
        """Return a row of (start, stop, is_q) for each inner node, in preorder."""
        return np.column_stack([self.start, self.stop, self.is_q])

    def with_frontier(self, frontier: Array) -> "Shape":
        """Return a shape with the same inner nodes and this frontier."""
        return Shape(frontier, self.start, self.stop, self.is_q)

    def same_as(self, other: "Shape") -> bool:
        """Return whether the arrays are identical. Compare canonical shapes to compare trees."""
        return np.array_equal(self.frontier, other.frontier) and np.array_equal(
            self.spans(), other.spans()
        )

    def sum_over_spans(self, start: Array, stop: Array, amounts: Array | int) -> Array:
        """Add up, for each place, the amounts of the spans that cover it."""
        steps = np.zeros(self.n + 1, dtype=np.int64)
        np.add.at(steps, start, amounts)
        np.subtract.at(steps, stop, amounts)
        return steps[:-1].cumsum()

    @cached_property
    def _depth(self) -> Array:
        """The depth of each inner node. The root has 0."""
        closed = np.bincount(self.stop, minlength=self.n + 1).cumsum()
        depth: Array = np.arange(len(self.start)) - closed[self.start]
        return depth

    def _node_at_depth(self, depth: Array, place: Array) -> Array:
        """Find the inner node of each given depth that covers the given place."""
        keys = self._depth * self.n + self.start
        order = keys.argsort(kind="stable")
        found = keys[order].searchsorted(depth * self.n + place, side="right") - 1
        nodes: Array = order[found]
        return nodes

    @cached_property
    def parent(self) -> Array:
        """The parent of each inner node after the root."""
        return self._node_at_depth(self._depth[1:] - 1, self.start[1:])

    @cached_property
    def degree(self) -> Array:
        """The number of children of each inner node."""
        size: Array = self.stop - self.start
        np.subtract.at(size, self.parent, size[1:] - 1)
        return size

    @cached_property
    def is_q(self) -> Array:
        """Whether each inner node is a Q-node. One with two children is a P-node."""
        is_q: Array = self._given_as_q & (self.degree > 2)
        return is_q

    @cached_property
    def first_edge(self) -> Array:
        """The edges of node v are those from `first_edge[v]` up to `first_edge[v + 1]`."""
        return np.concatenate([[0], self.degree.cumsum()])

    def edges_of(self, node: Any) -> slice:
        """Return the slice of `edges` that leads to a node's children."""
        return slice(self.first_edge[node], self.first_edge[node + 1])

    @cached_property
    def edges(self) -> Edges:
        """The edges from all inner nodes to their children."""
        places = np.arange(self.n if len(self.start) else 0)
        leaf_depth = self.sum_over_spans(self.start, self.stop, 1)[places]
        owner = np.concatenate([self.parent, self._node_at_depth(leaf_depth - 1, places)])
        start = np.concatenate([self.start[1:], places])
        stop = np.concatenate([self.stop[1:], places + 1])
        child = np.concatenate([np.arange(1, len(self.start)), np.full(len(places), -1)])
        order = (owner * self.n + start).argsort(kind="stable")
        return Edges(owner[order], start[order], (stop - start)[order], child[order])

    @cached_property
    def edge_above(self) -> Array:
        """The edge that leads to each inner node after the root."""
        inner = np.flatnonzero(self.edges.child >= 0)
        return inner[inverse(self.edges.child[inner] - 1)]

    @cached_property
    def place_of(self) -> Array:
        """The place of each position in the frontier."""
        return inverse(self.frontier)

    def arrange(self, keys: Array) -> Array:
        """Return the arrangement that sorts each node's children by a key for each edge.

        A Q-node can only be reversed, which it is if its first child's key exceeds its last one's.
        """
        owner = self.edges.owner
        own = np.arange(len(owner))
        is_reversed = keys[self.first_edge[:-1]] > keys[self.first_edge[1:] - 1]
        keys = np.where(self.is_q[owner], np.where(is_reversed[owner], -own, own), keys)
        reach = 2 * int(np.abs(keys).max(initial=0)) + 1
        arrangement: Array = (owner * reach + keys).argsort(kind="stable")
        return arrangement

    def _shifts(self, arrangement: Array) -> Array:
        """Return how many places an arrangement moves each child within its parent."""
        size = self.edges.size
        moved = size[arrangement]
        shifts = np.empty_like(size)
        shifts[arrangement] = moved.cumsum() - moved
        shifts -= size.cumsum() - size
        return shifts

    def places_after(self, arrangement: Array) -> Array:
        """Return the place to which an arrangement takes the leaf now at each place."""
        start, size = self.edges.start, self.edges.size
        moves = self.sum_over_spans(start, start + size, self._shifts(arrangement))
        return np.arange(self.n) + moves

    def order(self, arrangement: Array) -> Array:
        """Return the positions of the leaves in the order that an arrangement gives."""
        order = np.empty_like(self.frontier)
        order[self.places_after(arrangement)] = self.frontier
        return order

    def arrangement_of(self, order: Array) -> Array | None:
        """Return the arrangement that gives a permutation of the positions, if there is one."""
        wanted = inverse(order)[self.frontier].astype(np.int64)
        arrangement = self.arrange(wanted[self.edges.start])
        return arrangement if np.array_equal(self.places_after(arrangement), wanted) else None

    def canonical(self, ranks: Array) -> "Shape":
        """Return the equal shape whose frontier is lexicographically least.

        Leaves are compared by `ranks`.
        """
        if self.n < 2:
            return self
        owner, start, _, child = self.edges
        can_lead = ~self.is_q[owner]
        can_lead[self.first_edge[:-1]] = can_lead[self.first_edge[1:] - 1] = True
        keys = ranks[self.frontier[start]].astype(np.int64)
        # Each inner node gets the least rank that can come first in it.
        from_leaves = np.where(can_lead & (child < 0), keys, self.n)
        least = np.minimum.reduceat(from_leaves, self.first_edge[:-1]).tolist()
        leaders = np.flatnonzero(can_lead[self.edge_above])[::-1]
        for node, parent in zip((leaders + 1).tolist(), self.parent[leaders].tolist(), strict=True):
            if least[node] < least[parent]:
                least[parent] = least[node]
        keys[self.edge_above] = least[1:]
        arrangement = self.arrange(keys)
        # A node moves by its own shift and by those of all its ancestors.
        shifts = self._shifts(arrangement)[self.edge_above]
        steps = np.concatenate([[0], shifts, [0]])
        np.subtract.at(steps, self.subtree_end[1:], shifts)
        moves = steps[:-1].cumsum()
        return Shape(self.order(arrangement), self.start + moves, self.stop + moves, self.is_q)

    @cached_property
    def subtree_end(self) -> Array:
        """The inner nodes from v up to `subtree_end[v]` are v and those below it."""
        return self.start.searchsorted(self.stop)

    def restricted(self, positions: Array) -> "Shape":
        """Keep only the leaves at these distinct positions, renumbered in the order given."""
        places = self.place_of[positions]
        before = np.concatenate([[0], np.bincount(places, minlength=self.n).cumsum()])
        # Of nodes that end up equal, the lowest is the one that still has several children.
        start, stop = before[self.start[::-1]], before[self.stop[::-1]]
        return Shape(places.argsort(), start, stop, self.is_q[::-1])
