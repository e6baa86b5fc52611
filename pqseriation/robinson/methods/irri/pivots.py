"""What one pair of points tells about every compatible order.

Compare d(z, x), d(z, y) and δ = d(x, y). That puts each point z in one of 13 classes, and in any
compatible order with x before y the classes lie like this:

    A_left ∪ L_left,  L_middle,  L_right,  X,  M,  Y,  R_left,  R_middle,  R_right ∪ A_right

A_outside lies at either end. A_equal, the points at δ from both pivots, lies between L_middle and
R_middle, at a place that depends on which of L_right, M and R_left have members.

A class is one bit, and a union of classes is a mask. All functions take many pairs at once, at
O(n) for each.

References
----------
Carmona, Chepoi, Naves and Préa (2023), *Two simple but efficient algorithms to recognize Robinson
dissimilarities*, section 3.
"""  # noqa: RUF002

from functools import cache
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from pqseriation._types import Array

CLASS_NAMES = (
    "A_left", "L_left", "L_middle", "L_right", "X", "M", "A_equal",
    "Y", "R_left", "R_middle", "R_right", "A_right", "A_outside",
)  # fmt: skip
(
    A_LEFT, L_LEFT, L_MIDDLE, L_RIGHT, X, M, A_EQUAL,
    Y, R_LEFT, R_MIDDLE, R_RIGHT, A_RIGHT, A_OUTSIDE,
) = (1 << bit for bit in range(len(CLASS_NAMES)))  # fmt: skip

# Rows: d(z, x) is below, at or above δ. Columns: the same for d(z, y). The points that are
# beyond δ from both pivots are told apart afterwards.
_CLASS_BY_DISTANCES = np.array(
    [
        [M, X, L_RIGHT],
        [Y, A_EQUAL, L_MIDDLE],
        [R_LEFT, R_MIDDLE, A_OUTSIDE],
    ],
    dtype=np.uint16,
)

# The paper's Table 1, for when A_equal has members. The key says which of L_right, M and R_left
# have members too; all three at once is a contradiction. The value holds sequences of consecutive
# blocks, of which the first is the one that lies between L_middle and R_middle.
_BLOCKS_AROUND_A_EQUAL = {
    0: [[X | Y | A_EQUAL], [X], [Y]],
    R_LEFT: [[X | A_EQUAL, Y, R_LEFT], [X]],
    M: [[X | M | Y | A_EQUAL], [X, M, Y]],
    M | R_LEFT: [[A_EQUAL, X, M, Y, R_LEFT]],
    L_RIGHT: [[L_RIGHT, X, Y | A_EQUAL], [Y]],
    L_RIGHT | R_LEFT: [[L_RIGHT, X, A_EQUAL, Y, R_LEFT]],
    L_RIGHT | M: [[L_RIGHT, X, M, Y, A_EQUAL]],
}


class Partitions(NamedTuple):
    """The partitions of several pivot pairs, one row for each pair."""

    classes: Array  # the class of each point
    contradictory: Array  # whether the pair alone shows that no order is compatible


def partition(ranks: Array, x: Array, y: Array) -> Partitions:
    """Classify every point for each pivot pair (x[i], y[i])."""
    to_x, to_y, delta = ranks[x], ranks[y], ranks[x, y][:, None]
    cell = 3 * _compare(to_x, delta) + _compare(to_y, delta)
    classes = _CLASS_BY_DISTANCES.take(cell)
    far = classes == A_OUTSIDE
    left, right, tied = far & (to_x < to_y), far & (to_x > to_y), far & (to_x == to_y)
    among_left, misplaced_left = _place_tied_points(ranks, tied, left, x, y)
    among_right, misplaced_right = _place_tied_points(ranks, tied, right, y, x)
    classes[left] = L_LEFT
    classes[right] = R_RIGHT
    classes[among_left] = A_LEFT
    classes[among_right] = A_RIGHT

    crowded = L_RIGHT | M | R_LEFT | A_EQUAL
    no_room = np.bitwise_or.reduce(classes, axis=1) & crowded == crowded
    no_place = misplaced_left | misplaced_right | (among_left & among_right)
    return Partitions(classes, no_room | no_place.any(axis=1))


def classes_by_name(classes: Array) -> list[tuple[str, Array]]:
    """Return the name and the members of each class, given one pair's row of classes."""
    return [(name, np.flatnonzero(classes == 1 << bit)) for bit, name in enumerate(CLASS_NAMES)]


def _compare(distances: Array, delta: Array) -> Array:
    """Return 0, 1 or 2 where a distance is below, at or above δ."""
    steps: Array = np.add(distances >= delta, distances > delta, dtype=np.uint8)
    return steps


def _place_tied_points(
    ranks: Array, tied: Array, side: Array, near: Array, far: Array
) -> tuple[Array, Array]:
    """Return masks of the tied points that must lie on one side, and of those that fit nowhere.

    Each array has a row for each pivot pair. `tied` marks the points that are equally far from both
    pivots, and farther than δ. `side` marks the class L_left, with `near` = x and `far` = y, or the
    class R_right, with `near` = y and `far` = x. The test compares each tied point with the
    outermost point of that class, which is the one farthest from `far`.
    """
    to_far = ranks[far]
    side_to_far = to_far * side
    outermost = side_to_far.argmax(axis=1)
    reach = side_to_far.max(axis=1, keepdims=True)  # 0 if the side is empty: nothing is inside
    inside = tied & (to_far < reach)
    to_outermost = ranks[outermost]
    before_near = to_outermost <= ranks[outermost, near][:, None]
    return inside & before_near, inside & ~before_near & (to_outermost < reach)


def intervals(classes: Array) -> tuple[Array, Array]:
    """Return the sets that partitions without a contradiction make consecutive.

    The first array has a Boolean row for each set; the second says which partition it is from.
    """
    masks = [_interval_masks(present) for present in np.bitwise_or.reduce(classes, axis=1).tolist()]
    source = np.repeat(np.arange(len(masks)), [len(some) for some in masks])
    flat = np.fromiter(chain.from_iterable(masks), dtype=classes.dtype)
    return classes[source] & flat[:, None] != 0, source


@cache
def _interval_masks(present: int) -> tuple[int, ...]:
    """Return the sets that must be consecutive for one pivot pair, as bit masks of classes.

    `present` is the bit mask of the classes that are not empty.
    """
    if present & A_EQUAL:
        middle, *others = _BLOCKS_AROUND_A_EQUAL[present & (L_RIGHT | M | R_LEFT)]
    else:
        middle, others = [L_RIGHT, X, M, Y, R_LEFT], []
    masks = []
    for sequence in [[A_LEFT | L_LEFT, L_MIDDLE, *middle, R_MIDDLE, R_RIGHT | A_RIGHT], *others]:
        blocks = [block & present for block in sequence if block & present]
        masks += [first | second for first, second in pairwise(blocks)]
        if len(blocks) < 3:  # from three on, the overlaps of the unions hold each block together
            masks += blocks
    return tuple(mask for mask in masks if mask != present)
