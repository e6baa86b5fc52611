"""The constraints on moving one point, as arrays that kernels can read."""

from typing import NamedTuple

import numpy as np

import pqseriation.tree  # noqa: F401  (before its modules, or two threads could deadlock)
from pqseriation._runtime.jit import kernel
from pqseriation._types import Array
from pqseriation.tree.shape import inverse


class MoveLimits(NamedTuple):
    """Bounds on the moves of single points, from an order that keeps the rules.

    A point x may not pass any of `others[indptr[x]:indptr[x + 1]]`. It stays within the places
    `low` to `high`, and never stops between two points of one `block`. The point `first`, unless
    that is -1, stays in the early half.
    """

    indptr: Array
    others: Array
    block: Array
    low: int
    high: int
    first: int

    def renumbered(self, points: Array) -> "MoveLimits":
        """Return the same limits after renumbering, where `points[i]` becomes point i."""
        names = inverse(points)
        owners = names[np.repeat(np.arange(len(names)), np.diff(self.indptr))]
        return self._replace(
            indptr=np.append(0, np.diff(self.indptr)[points].cumsum()),
            others=names[self.others[owners.argsort(kind="stable")]],
            block=self.block[points],
            first=int(names[self.first]) if self.first >= 0 else -1,
        )


def no_limits(n: int) -> MoveLimits:
    """Return the limits that let each of n points go anywhere."""
    return MoveLimits(np.zeros(n + 1, np.intp), np.zeros(0, np.intp), np.arange(n), 0, n - 1, -1)


@kernel(allocates=False, inline=True)
def allowed_places(limits: MoveLimits, places: Array, x: int) -> tuple[int, int]:
    """Return the least and the greatest place to which a point may move."""
    here, low, high = places[x], limits.low, limits.high
    for k in range(limits.indptr[x], limits.indptr[x + 1]):
        there = places[limits.others[k]]
        if there < here:
            low = max(low, there + 1)
        else:
            high = min(high, there - 1)
    last_early = (len(places) - 1) // 2
    if x == limits.first:
        high = min(high, last_early)
    elif limits.first >= 0 and places[limits.first] == last_early and here > last_early:
        low = max(low, last_early + 1)
    return low, high


@kernel(allocates=False, inline=True)
def can_stop(limits: MoveLimits, order: Array, place: int, step: int) -> bool:
    """Return whether a point moving in the direction `step` may stop just beyond this place."""
    if not limits.low <= place + step <= limits.high:
        return True
    return bool(limits.block[order[place]] != limits.block[order[place + step]])
