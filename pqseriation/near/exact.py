"""The orders of a PQ-tree behind the interface of `OrderSearch`, for matrices that fit exactly."""

from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from pqseriation._types import Array
from pqseriation.near.constraints import Pair
from pqseriation.tree import PQTree, from_spans, frontier_shape


class TreeOrders:
    """The compatible orders of a Robinsonian matrix. Orders hold positions."""

    def __init__(self, tree: PQTree) -> None:
        self._shape = shape = frontier_shape(tree)
        self.n, self.order = shape.n, shape.frontier.astype(np.intp)
        # With the places as its leaves, this tree lists its orders as the labelled one does.
        self._tree = from_spans(range(shape.n), np.arange(shape.n), shape.spans())

    def count(self, up_to_reversal: bool = False) -> int:
        """Return the number of orders."""
        return self._tree.count(up_to_reversal)

    def orders(self, start: int, up_to_reversal: bool) -> Iterator[tuple[int, ...]]:
        """Yield the orders from number `start` on."""
        position = self.order.tolist().__getitem__
        for places in self._tree.orders(start, None, up_to_reversal):
            yield tuple(map(position, places))

    def sample(self, rng: np.random.Generator) -> list[int]:
        """Return an order, each with exactly the same chance."""
        return list(self.order[list(self._tree.sample(rng))].tolist())

    @property
    def direction(self) -> Pair | None:
        """The first and last points of `order`, or None if there are fewer than two points.

        They lie below the root's first and last children.
        """
        return (int(self.order[0]), int(self.order[-1])) if self.n > 1 else None

    def places(self) -> Array:
        """Return each point's earliest and latest place in the orders that run in `direction`.

        A place is the sum of the offsets of the leaf and its ancestors within their parents.
        """
        shape, n = self._shape, self.n
        if n < 2:
            return np.zeros((n, 2), np.intp)
        owner, start, size, _ = shape.edges
        room = (shape.stop - shape.start)[owner] - size
        offset = start - shape.start[owner]
        least = np.where(shape.is_q[owner], np.minimum(offset, room - offset), 0)
        greatest = room - least
        top = shape.edges_of(0)
        if shape.is_q[0]:
            least[top] = greatest[top] = offset[top]
        else:
            greatest[top.start] -= size[top.stop - 1]
            least[top.stop - 1] = size[top.start]
        sums = [shape.sum_over_spans(start, start + size, own) for own in (least, greatest)]
        return np.column_stack(sums)[shape.place_of]

    def tree(self, leaves: Sequence[Hashable]) -> PQTree:
        """Return the tree, with these labels as its leaves."""
        return from_spans(leaves, self.order, self._shape.spans())
