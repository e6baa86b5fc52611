"""The orders that a search may return: those of a tree that obey the known precedences."""

from collections import defaultdict
from collections.abc import Hashable, Sequence

import numpy as np

from pqseriation._runtime.messages import Option, abridged
from pqseriation._types import Array
from pqseriation.errors import InputError
from pqseriation.precedence import Precedences
from pqseriation.seriation.search.limits import MoveLimits, no_limits
from pqseriation.tree.orders.queries import defining_spans
from pqseriation.tree.shape import Shape, inverse


class OrderConstraints:
    """The constraints on an order: the `known` precedences, and a tree's `shape` or None."""

    def __init__(self, leaves: Sequence[Hashable], known: Precedences, shape: Shape | None) -> None:
        self.leaves = leaves
        self.known = known
        self.n = known.n
        self.shape = None if shape is None or shape.n < 3 else shape

    def limits(self) -> MoveLimits:
        """Return the limits that the precedences put on moving a single point."""
        both = np.concatenate([self.known.pairs, self.known.pairs[:, ::-1]])
        both = both[both[:, 0].argsort(kind="stable")]
        return no_limits(self.n)._replace(
            indptr=both[:, 0].searchsorted(np.arange(self.n + 1)),
            others=both[:, 1].copy(),
            first=-1 if self.known.first is None else self.known.first,
        )

    def forbidden_steps(self) -> Array:
        """Return the table of forbidden steps for an exhaustive search over subsets.

        Its entry `[point, subset]` is true if the point may not come right after that subset of
        points.
        """
        sets = np.arange(1 << self.n)
        barred = np.zeros((self.n, len(sets)), dtype=bool)
        for a, b in self.known.pairs:
            barred[b] |= (sets >> a) & 1 == 0
        if self.known.first is not None:
            sizes = sum((sets >> point) & 1 for point in range(self.n))
            barred[self.known.first] |= sizes > (self.n - 1) // 2
        if self.shape is not None:
            frontier = self.shape.frontier.astype(np.intp)
            for start, stop in defining_spans(self.shape):
                group = (1 << frontier[start:stop]).sum()
                unfinished = (sets & group != 0) & (sets & group != group)
                barred[np.delete(frontier, np.s_[start:stop])] |= unfinished
        return barred

    def repair(self, order: Array) -> Array:
        """Return an allowed order that is close to this one, which must be an order of the tree.

        Raise an `InputError` if the constraints allow no order.
        """
        if self.known.allows(order):
            return order
        if self.shape is None:
            return self.known.repair(order)
        return _repair_within_tree(self.leaves, self.shape, self.known, order)


def _precedences_by_node(shape: Shape, pairs: Array) -> dict[int, list[tuple[int, int]]]:
    """Turn each precedence into one between two children of its lowest common ancestor."""
    found = defaultdict(list)
    for places in shape.place_of[pairs]:
        node = np.flatnonzero((shape.start <= places.min()) & (places.max() < shape.stop))[-1]
        starts = shape.edges.start[shape.edges_of(node)]
        a, b = (starts.searchsorted(places, side="right") - 1).tolist()
        found[int(node)].append((a, b))
    return found


def _repair_within_tree(
    leaves: Sequence[Hashable], shape: Shape, known: Precedences, order: Array
) -> Array:
    """Sort each node's children by their precedences, then move `first` into the early half."""
    _, start, size, _ = shape.edges
    keys = inverse(order)[shape.frontier[start]].astype(np.int64)
    pairs = _precedences_by_node(shape, known.pairs)

    def sort_children(node: int, early: int | None = None) -> None:
        edges, k = shape.edges_of(node), int(shape.degree[node])
        try:
            among = Precedences(range(k), before=pairs[node])
        except InputError:
            raise _conflict_error(leaves, shape, node) from None
        children = keys[edges].argsort()
        if shape.is_q[node]:
            ways = [way for way in (children, children[::-1]) if among.allows(way)]
            if not ways:
                raise _conflict_error(leaves, shape, node)
            children = min(ways, key=lambda way: size[edges][way][: np.argmax(way == early)].sum())
        else:
            children = among.repair(children)
            if early is not None:
                children = among.brought_forward(children, early)
        keys[edges] = inverse(children)

    for node in list(pairs):
        sort_children(node)
    order = shape.order(shape.arrange(keys))
    if known.first is not None:
        place = shape.place_of[known.first]
        for edge in np.flatnonzero((start <= place) & (place < start + size)):
            if known.allows(order):
                break
            node = int(shape.edges.owner[edge])
            sort_children(node, int(edge - shape.first_edge[node]))
            order = shape.order(shape.arrange(keys))
        if not known.allows(order):
            raise InputError(
                Option("first") + f" puts {leaves[known.first]!r} in the early half, but no "
                "order of the tree that obeys the precedences has it there"
            )
    return order.astype(np.intp)


def _conflict_error(leaves: Sequence[Hashable], shape: Shape, node: int) -> InputError:
    """Return the error for a node whose children cannot obey their precedences."""
    members = shape.frontier[shape.start[node] : shape.stop[node]]
    named = abridged([leaves[i] for i in members], 8, repr)
    return InputError(f"no order of the tree obeys the precedences among {named}")
