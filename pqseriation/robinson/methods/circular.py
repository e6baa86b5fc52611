"""Find all the circular orders in which every ball is an arc.

Cut the circle open at one point, the *cut*. The complement of an arc is an arc, so a ball that
holds the cut is replaced by its complement. Now all the sets must be consecutive among the other
points, and a PQ-tree decides that. With the cut put back, it is the PC-tree of the circular orders.

Sort the points by their distance from a centre. The balls are prefixes of that list and their
complements are suffixes. So a running minimum and maximum of the points' places show which balls
are already consecutive in every order of the tree. After a few centres nearly all are. The
remaining balls of a centre are nested, so the tree is reduced by all of them in O(n) time, however
large they are. With the sorting, the worst case is O(n² log n) time.

References
----------
These are the circular Robinson orders of Brucker and Osswald, which Carmona, Chepoi, Naves and
Préa call quasi-circular. The cut is that of Hsu and McConnell's PC-trees.
"""

from typing import NamedTuple

import numpy as np

from pqseriation._runtime.progress import progress_bar
from pqseriation._types import Array
from pqseriation.matrix import Proximity
from pqseriation.tree import PCTree, PQTree
from pqseriation.tree.positional import close_with_leaf, common_intervals, reduce_nested
from pqseriation.tree.reduction.linked import expect_members

_CELLS_PER_BATCH = 1 << 16  # centres times points: enough to keep NumPy busy, and within the cache


class Balls(NamedTuple):
    """Some balls around one centre, each given by its number of points."""

    centre: int
    sizes: Array


def by_distance(proximity: Proximity, centres: Array) -> tuple[Array, Array]:
    """Return the points sorted by distance from each centre, and a mask of where the balls end.

    Both arrays have a row for each centre, which itself comes first. The mask is true at k if the
    first k + 1 points are a ball, other than the centre alone and the set of all points.
    """
    rows = np.stack([proximity.row(centre) for centre in centres.tolist()])
    ranking = rows.argsort(axis=1)[:, :: -1 if proximity.similarity else 1]
    others = ranking[ranking != centres[:, None]].reshape(len(rows), -1)  # the diagonal is no datum
    values = np.take_along_axis(rows, others, axis=1)
    ends_ball = np.zeros(rows.shape, bool)
    ends_ball[:, 1:-1] = values[:, :-1] != values[:, 1:]
    return np.column_stack([centres, others]), ends_ball


def _are_forced(tree: PQTree, ranking: Array) -> Array:
    """Return whether each proper prefix of each row is an arc in every order of the tree.

    Each row of `ranking` is a permutation of the n points. The circle is cut open at the point
    n - 1, and the tree holds the other points.
    """
    n = ranking.shape[1]
    place, least, most = (np.append(own, n - 1).astype(np.int32) for own in common_intervals(tree))
    places = place[ranking]
    low, high = np.minimum.accumulate(places, axis=1), np.maximum.accumulate(places, axis=1)
    holds_cut, outside = high[:, :-1] == n - 1, places[:, :0:-1]
    low = np.where(holds_cut, np.minimum.accumulate(outside, axis=1)[:, ::-1], low[:, :-1])
    high = np.where(holds_cut, np.maximum.accumulate(outside, axis=1)[:, ::-1], high[:, :-1])
    inside = np.arange(1, n, dtype=np.int32)
    is_interval = high - low + 1 == np.where(holds_cut, n - inside, inside)
    forced: Array = is_interval & (least[high] <= low) & (high <= most[low])
    return forced


def _impose_balls(tree: PQTree, ranking: Array, sizes: Array) -> bool:
    """Reduce the tree so that the balls `ranking[:size]` are arcs, and return whether it can be.

    `ranking` lists the points by distance from one centre, and `sizes` has an entry for each ball.
    """
    cut = len(ranking) - 1
    holds_cut = sizes > np.argmax(ranking == cut)
    start, stop = np.where(holds_cut, sizes - 1, 0), np.where(holds_cut, cut, sizes)
    return reduce_nested(tree, ranking[ranking != cut], start, stop)


def solve(proximity: Proximity) -> tuple[PCTree | None, list[Balls]]:
    """Return the tree of the circular orders or None, and the balls that were imposed on it."""
    n, imposed = proximity.n, list[Balls]()
    if n <= 3:
        return PCTree(proximity.leaves), imposed
    tree, done, batch = PQTree(n - 1), 0, 1
    with progress_bar("circular", n, unit="centre") as advance:
        while done < n:
            centres = np.arange(done, min(done + batch, n))
            ranking, ends_ball = by_distance(proximity, centres)
            if not done:  # with ties, each centre settles little, and many have to be used
                expect_members(n * (n - int(ends_ball.sum())) // 4)
            is_new = ends_ball[:, :-1] & ~_are_forced(tree, ranking)
            for i in np.flatnonzero(is_new.any(axis=1)).tolist():
                imposed.append(Balls(done + i, np.flatnonzero(is_new[i]).astype(np.int32) + 1))
                if not _impose_balls(tree, ranking[i], imposed[-1].sizes):
                    return None, imposed
            done, batch = done + len(centres), min(2 * batch, _CELLS_PER_BATCH // n + 1)
            advance(len(centres))
    return close_with_leaf(proximity.leaves, tree, n - 1), imposed
