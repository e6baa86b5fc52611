"""Number the orders of a tree.

The rank of an order is a number in a mixed radix. Each inner node supplies digits, in preorder:
a Q-node one bit, and a P-node of k children its permutation's Lehmer code, in the radices
k, k - 1, ..., 2. Rank 0 is therefore the frontier, and free leaves come in dictionary order.

Reversing an order reverses the children of the root. To take one order of each such pair, the
root's first child is kept ahead of its last: one digit chooses the two ends, and the children
between them supply digits as usual.
"""

import math
from array import array
from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

from pqseriation._types import Array
from pqseriation.tree.orders.counting import pair_products
from pqseriation.tree.shape import Shape


def to_digits(number: int, radices: list[int]) -> list[int]:
    """Return a number's digits in a mixed radix, the most significant first.

    The number must be below the product of the radices. It is split by divide and conquer.
    """
    needed = bits = 0
    while needed < len(radices) and bits < number.bit_length():
        needed += 1
        bits += radices[-needed].bit_length() - 1
    levels = [radices[len(radices) - needed :]]
    while len(levels[-1]) > 2:
        levels.append(pair_products(levels[-1]))
    digits = [number] if needed else []
    for level in reversed(levels):
        halves = [part for pair in map(divmod, digits, level[1::2]) for part in pair]
        digits = halves + digits[len(level) // 2 :]
    return [0] * (len(radices) - needed) + digits


def from_digits(digits: list[int], radices: list[int]) -> int:
    """Return the number that has these digits in a mixed radix."""
    while len(digits) > 1:
        pairs = range(0, len(digits) - 1, 2)
        joined = [digits[i] * radices[i + 1] + digits[i + 1] for i in pairs]
        digits = joined + digits[2 * len(pairs) :]
        radices = pair_products(radices) if len(digits) > 1 else []
    return sum(digits)


def _decode_lehmer(items: Sequence[int], code: list[int]) -> list[int]:
    """Permute the items by a Lehmer code: each digit picks one of those that are left."""
    left = array("i", reversed(items))
    return [left.pop(-1 - digit) for digit in code] + left.tolist()[::-1]


def _lehmer_code(items: list[int]) -> list[int]:
    """Return, for each item but the last, how many later items are smaller."""
    left = array("i", sorted(-item for item in items))
    code = []
    for item in items[:-1]:
        index = bisect_left(left, -item)
        del left[index]
        code.append(len(left) - index)
    return code


class Numbering:
    """The mixed-radix system in which the orders of a shape are numbered.

    The digits of inner node v are those at `first[v]:first[v + 1]`. For each digit, `owner` gives
    its node and `radices` its radix.
    """

    def __init__(self, shape: Shape, up_to_reversal: bool = False) -> None:
        self.shape = shape
        self.halved = up_to_reversal and shape.n > 1
        widths = np.where(shape.is_q, 2, shape.degree)
        counts = widths - 1
        if self.halved:  # the digit for the ends, then those for the children in between
            counts[0] = max(1, widths[0] - 2)
        self.first = np.concatenate([[0], counts.cumsum()])
        self.owner = np.arange(len(counts)).repeat(counts)
        radices = self.first[1:][self.owner] - np.arange(len(self.owner)) + 1
        if self.halved:
            radices[0] = math.comb(int(widths[0]), 2)
        self.radices: list[int] = radices.tolist()

    def children(self, node: int, code: list[int]) -> Sequence[int]:
        """Return the edges to a node's children, in the order that its digits `code` select."""
        edges = range(*self.shape.first_edge[node : node + 2].tolist())
        if self.shape.is_q[node]:
            return edges[::-1] if code[0] else edges
        if node > 0 or not self.halved:
            return _decode_lehmer(edges, code)
        # The pairs of ends run (0, k-1), (0, k-2), ..., (0, 1), (1, k-1), ..., (k-2, k-1).
        later = math.comb(len(edges), 2) - 1 - code[0]
        reach = (1 + math.isqrt(1 + 8 * later)) // 2
        first = edges[-1 - reach]
        last = first + 1 + later - math.comb(reach, 2)
        between = [edge for edge in edges if edge != first and edge != last]
        return [first, *_decode_lehmer(between, code[1:]), last]

    def rearrange(self, arrangement: Array, digits: list[int], node: int) -> None:
        """Update one node's part of an arrangement, in place, from the digits."""
        low, high = self.shape.first_edge[node : node + 2]
        arrangement[low:high] = self.children(node, digits[self.first[node] : self.first[node + 1]])

    def arrangement(self, digits: list[int]) -> Array:
        """Return the arrangement of the order whose rank has these digits."""
        arrangement = np.arange(len(self.shape.edges.owner))
        for node in set(self.owner[np.flatnonzero(digits)].tolist()):
            self.rearrange(arrangement, digits, node)
        return arrangement


def unrank(shape: Shape, rank: int) -> Array:
    """Return the order that has this rank, as positions."""
    numbering = Numbering(shape)
    return shape.order(numbering.arrangement(to_digits(rank, numbering.radices)))


def rank_of(shape: Shape, arrangement: Array) -> int:
    """Return the rank of the order that an arrangement gives."""
    edges, bounds = arrangement.tolist(), shape.first_edge.tolist()
    digits: list[int] = []
    for node, is_q in enumerate(shape.is_q.tolist()):
        own = edges[bounds[node] : bounds[node + 1]]
        digits += [int(own[0] > own[-1])] if is_q or len(own) == 2 else _lehmer_code(own)
    return from_digits(digits, Numbering(shape).radices)


def sample(shape: Shape, rng: "np.random.Generator") -> Array:
    """Draw an order uniformly: random distinct keys permute all the nodes independently."""
    return shape.order(shape.arrange(rng.permutation(len(shape.edges.owner))))
