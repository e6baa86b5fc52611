"""Cut the orders of a tree into blocks that can be written out by table lookup.

A *block* is a range of orders whose ranks share all but their last few digits (see ranking.py).
Those digits belong to the last nodes in preorder, and to the last children of one more node, the
*pivot*. The rearrangements of the last nodes are tabulated once for all blocks, since the nodes
above them move their leaves only as whole intervals. The rearrangements of the pivot's children
depend only on the sizes of those children. So each step in Python produces thousands of orders.
"""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from pqseriation._types import Array
from pqseriation.tree.orders.ranking import Numbering, to_digits
from pqseriation.tree.shape import inverse


@cache
def _permutation_table(count: int) -> Array:
    """Return all permutations of `range(count)` as rows, in lexicographic order."""
    table = np.zeros((1, 0), dtype=np.int8)
    for size in range(1, count + 1):
        heads = np.arange(size, dtype=np.int8).repeat(len(table))[:, None]
        tails = np.tile(table, (size, 1))
        table = np.hstack([heads, tails + (tails >= heads)])
    return table


class SiblingGroup(NamedTuple):
    """Adjacent children of one node that can be permuted, or reversed if it is a Q-node."""

    start: int
    sizes: tuple[int, ...]
    is_q: bool

    def permutations(self, n: int) -> Array:
        """Return a permutation of the places 0 to n - 1 for each arrangement of these children."""
        sizes, own = np.array(self.sizes), np.arange(len(self.sizes))
        choices = np.array([own, own[::-1]]) if self.is_q else _permutation_table(len(sizes))
        moved = sizes[choices]
        shifts = (sizes.cumsum() - sizes)[choices] - (moved.cumsum(axis=1) - moved)
        spread = shifts.ravel().repeat(moved.ravel()).reshape(len(choices), -1)
        moves = np.tile(np.arange(n), (len(choices), 1))
        moves[:, self.start : self.start + spread.shape[1]] += spread
        return moves


def compose(table: Array, moves: Array) -> Array:
    """Return the rows `row[move]` for all rows of `table` and of `moves`.

    The row of `table` varies fastest.
    """
    return table.take(moves, axis=1).transpose(1, 0, 2).reshape(-1, moves.shape[1])


class Block(NamedTuple):
    """One block, whose orders are `compose(table[:, base], siblings.permutations(n))[rows]`.

    `table` is `Blocks.table`. `base` permutes the places as the digits shared by the block require,
    `siblings` are the pivot's children that move within the block, and `rows` selects the orders
    that are wanted.
    """

    base: Array
    siblings: SiblingGroup
    rows: slice


class Blocks:
    """The division into blocks of the orders of a tree with two leaves or more.

    Each block has `rows` orders, which is at most `most_rows`. `table` lists the orders that result
    from rearranging only the nodes after the pivot.
    """

    def __init__(self, numbering: Numbering, most_rows: int) -> None:
        self._numbering = numbering
        shape, radices = numbering.shape, numbering.radices
        self.rows, self._shared_digits = 1, len(radices)  # how many digits a block's orders share
        while self._shared_digits > numbering.halved:
            if self.rows * radices[self._shared_digits - 1] > most_rows:
                break
            self._shared_digits -= 1
            self.rows *= radices[self._shared_digits]
        pivot = int(numbering.owner[min(self._shared_digits, len(radices) - 1)])

        self.table = shape.frontier[None]
        for node in range(len(shape.start) - 1, pivot, -1):
            sizes = shape.edges.size[shape.edges_of(node)]
            siblings = SiblingGroup(shape.start[node], tuple(sizes.tolist()), shape.is_q[node])
            self.table = compose(self.table, siblings.permutations(shape.n))

        low, high = shape.first_edge[pivot : pivot + 2].tolist()
        free_digits = int(numbering.first[pivot + 1]) - self._shared_digits
        self._pivot_flips = bool(shape.is_q[pivot]) and free_digits > 0
        if numbering.halved and pivot == 0:
            high -= 1  # the first digit has chosen the root's last child
        self._moving_edges = slice(low if self._pivot_flips else high - free_digits - 1, high)

    def _block(self, arrangement: Array, rows: slice) -> Block:
        shape = self._numbering.shape
        places, edges = shape.places_after(arrangement), arrangement[self._moving_edges]
        start, sizes = int(places[shape.edges.start[edges[0]]]), shape.edges.size[edges].tolist()
        return Block(inverse(places), SiblingGroup(start, tuple(sizes), self._pivot_flips), rows)

    def covering(self, ranks: range) -> Iterator[Block]:
        """Yield the blocks that cover a nonempty range of ranks.

        The first and the last may be partial.
        """
        numbering, radices = self._numbering, self._numbering.radices
        skip, left = ranks.start % self.rows, ranks.stop - ranks.start
        digits = to_digits(ranks.start - skip, radices)
        arrangement = numbering.arrangement(digits)
        while True:
            count = min(left, self.rows - skip)
            yield self._block(arrangement, slice(skip, skip + count))
            skip, left = 0, left - count
            if not left:
                return
            index = self._shared_digits - 1
            while digits[index] + 1 == radices[index]:
                digits[index] = 0
                index -= 1
            digits[index] += 1
            for node in range(numbering.owner[index], numbering.owner[self._shared_digits - 1] + 1):
                numbering.rearrange(arrangement, digits, node)
