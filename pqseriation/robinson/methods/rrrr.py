"""RRRR: Recursive Robinson Recognition by Refinement, with a stack in place of the recursion.

A *block* is a set that is consecutive in every compatible order; any ball is one. Take a block U
and let the other points sort it into classes by their distances. The points that can tell members
of U apart thereby show on which side of it they lie, and with U they make a larger block. U is
then ordered by itself, and a single point stands in for it among the rest.

Two points are compared when they are parted, and never again. With the sorting that is
O(n² log n) time, in O(n²) memory. On a matrix that is not Robinsonian the same steps end in the
same time with some order, which the final check rejects.

This departs from the paper's Algorithm 4 in two ways. Its REFINE cuts a block by one outside point
after another, where here one sort by the signed sum of their distances makes the same cuts. And the
ball that it leaves free to choose is here a point with its nearest neighbours.

References
----------
Carmona, Chepoi, Naves and Préa (2023), *Two simple but efficient algorithms to recognize Robinson
dissimilarities*, section 5.
"""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pqseriation._types import Array
from pqseriation.matrix import Proximity
from pqseriation.robinson.check import tree_from_order
from pqseriation.robinson.outcome import Outcome

LEFT, UNDECIDED, RIGHT = 1, 0, -1  # the sign with which distances grow along a block


class _Block(NamedTuple):
    """An ordered partition of some items. Class i is `items[cuts[i] : cuts[i + 1]]`."""

    items: Array
    cuts: Array


def _one_class(items: Array) -> _Block:
    return _Block(items, np.array([0, len(items)]))


def _split_classes(block: _Block, key: Array) -> _Block:
    """Sort each class by the key, and cut it where the key changes."""
    classes = np.repeat(np.arange(len(block.cuts) - 1), np.diff(block.cuts))
    order = np.lexsort((key, classes))
    is_cut = np.zeros(len(order) + 1, dtype=bool)
    is_cut[1:-1] = np.diff(key[order]) != 0
    is_cut[block.cuts] = True
    return _Block(block.items[order], np.flatnonzero(is_cut))


def _concatenate(blocks: list[_Block]) -> _Block:
    cuts = [np.array([0])]
    for block in blocks:
        cuts.append(block.cuts[1:] + cuts[-1][-1])
    return _Block(np.concatenate([block.items for block in blocks]), np.concatenate(cuts))


class _Search:
    """The state of one run of RRRR, which orders *items*.

    The items below n are the points. Item n + i is a *stand-in*, a single item that replaces the
    i-th contracted block.
    """

    def __init__(self, ranks: Array) -> None:
        self.ranks = ranks
        self.n = len(ranks)
        # Every stand-in but the root either merges items or wraps one that did.
        self.point = np.arange(3 * self.n + 1)
        self.equidistant = np.zeros(len(self.point), dtype=bool)
        self.contents: list[list[int]] = []
        self.waiting: list[tuple[int, _Block]] = []

    def run(self) -> Array:
        """Order every block, expand each stand-in into its block, and return the points' order."""
        stack = [self.contract(_one_class(np.arange(self.n)))]
        while self.waiting:
            item, block = self.waiting.pop()
            is_cut = len(block.cuts) > 2
            ordered = self.order_classes(block) if is_cut else self.order_single_class(block.items)
            self.contents[item - self.n] = ordered
        order = []
        while stack:
            item = stack.pop()
            if item < self.n:
                order.append(item)
            else:
                stack += reversed(self.contents[item - self.n])
        return np.array(order)

    def contract(self, block: _Block) -> int:
        """Queue a block to be ordered later, and return the single item that stands in for it."""
        item = self.n + len(self.contents)
        self.point[item] = self.point[block.items[0]]
        self.contents.append([])
        self.waiting.append((item, block))
        return item

    def distances(self, rows: Array, columns: Array) -> Array:
        """Return the ranks of the distances between two lists of items, as a matrix."""
        return self.ranks[self.point[rows, None], self.point[columns]]

    def order_classes(self, block: _Block) -> list[int]:
        """Split each class by the items outside it, and return one item for each class, in order.

        A class of several items is contracted, since it can now be ordered by itself (Claim 1).

        Along a class, distances from the items on its left never fall, and those from the items on
        its right never rise. So sorting by the sum of the former minus the sum of the latter splits
        the class exactly as those items would, one after the other.
        """
        ordered = block.items[block.cuts[:-1]].tolist()
        for i, (start, stop) in enumerate(pairwise(block.cuts.tolist())):
            if stop - start > 1:
                members = block.items[start:stop]
                key = self.distances(members, block.items[:start]).sum(axis=1, dtype=np.int64)
                key -= self.distances(members, block.items[stop:]).sum(axis=1, dtype=np.int64)
                ordered[i] = self.contract(_split_classes(_one_class(members), key))
        return list(ordered)

    def order_single_class(self, items: Array) -> list[int]:
        """Return the order of a block that is not yet split, as a list of items.

        A ball is grown until no other item separates it, and is then contracted (Claim 2). This is
        repeated until the remaining items are all equally far apart, so that any order will do.
        """
        while (in_ball := self.find_ball(items)) is not None:
            block, rest = _one_class(items[in_ball]), items[~in_ball]
            while True:
                block, sides = self.refine(block, rest)
                if not sides.any():
                    break
                block, rest = self.grow(block, rest, sides)
            items = np.append(rest, self.contract(block))
        return list(items.tolist())

    def find_ball(self, items: Array) -> Array | None:
        """Return the mask of a ball of two or more items but not all, or None if there is none.

        An item that is equally far from all others stays so, and is not tried as a centre again.

        There is no such ball if all distances are equal.
        """
        if len(items) < 3:
            return None
        points = self.point[items]
        for centre in np.flatnonzero(~self.equidistant[items]):
            row = self.ranks[points[centre], points]
            in_ball: Array = row <= np.delete(row, centre).min()
            if not in_ball.all():
                return in_ball
            self.equidistant[items[centre]] = True
        return None

    def refine(self, block: _Block, rest: Array) -> tuple[_Block, Array]:
        """Return the block split by the items in `rest`, and the side of the block for each.

        An item *separates* the block if it is not equally far from all of the block's items. Its
        side is then `LEFT` or `RIGHT`, and otherwise `UNDECIDED`.
        """
        distances = self.distances(block.items, rest)
        separates = (distances != distances[0]).any(axis=0)
        sides = np.full(len(rest), UNDECIDED)
        if not separates.any():
            return block, sides
        distances = distances[:, separates]
        if len(block.cuts) > 2:
            first, last = distances[: block.cuts[1]], distances[block.cuts[-2] :]
        else:  # either direction will do, so the first separating item is put on the left
            lead = distances[:, 0]
            first, last = distances[lead == lead.min()], distances[lead == lead.max()]
        signs = np.where(first.min(axis=0) < last.max(axis=0), LEFT, RIGHT)
        sides[separates] = signs
        return _split_classes(block, distances @ signs), sides

    def grow(self, block: _Block, rest: Array, sides: Array) -> tuple[_Block, Array]:
        """Contract a refined block, and form a larger one from it and the items next to it.

        Return the larger block, and the items of `rest` that remain outside it.
        """
        parts = [_one_class(np.array([self.contract(block)]))]
        for side, end in ((LEFT, block.items[:1]), (RIGHT, block.items[-1:])):
            if not (sides == side).any():
                continue
            # Lemma 13: whatever lies between this side's outermost item and the block joins it.
            to_end = self.distances(end, rest)[0]
            outermost = (to_end * (sides == side)).argmax(keepdims=True)
            reach = np.maximum(to_end, self.distances(rest[outermost], rest)[0])
            sides[(sides == UNDECIDED) & (reach <= to_end[outermost])] = side
            members = rest[sides == side]
            key = -side * self.distances(members, block.items).sum(axis=1, dtype=np.int64)
            parts.insert(
                0 if side == LEFT else len(parts), _split_classes(_one_class(members), key)
            )
        return _concatenate(parts), rest[sides == UNDECIDED]


def solve(proximity: Proximity, rng: np.random.Generator) -> Outcome:
    """Find the order that is compatible if any is, and check it."""
    return Outcome(tree_from_order(proximity, _Search(proximity.ranks()).run()))
