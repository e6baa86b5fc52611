"""Find the points, and the entries, of which each alone keeps a matrix from having an order.

Such a point lies in every certificate, so only those of one need be tried. And an entry is to blame
only if each of its two points is.
"""

from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from pqseriation.errors import BudgetError
from pqseriation.matrix import Proximity
from pqseriation.near.least import search_at_slack_zero
from pqseriation.near.search import Budget
from pqseriation.robinson import recognize

MOST_POINTS = 2_000
MOST_POINTS_FOR_ENTRIES = 300  # each takes O(n³) time
MOST_SUSPECTS = 8


class Culprits(NamedTuple):
    """Without any one of these `points` or `entries`, the rest of a matrix has an order."""

    points: list[int]
    entries: list[tuple[int, int]]


def find_culprits(proximity: Proximity, certificate: Any) -> Culprits:
    """Return the culprits of a matrix with no gaps, as far as they can be found quickly."""
    suspects = sorted({point for path in certificate.paths for point in path})
    if proximity.n > MOST_POINTS or len(suspects) > MOST_SUSPECTS:
        return Culprits([], [])
    everything = np.arange(proximity.n)
    points = [x for x in suspects if recognize(proximity.restrict(np.delete(everything, x)))]
    pairs = combinations(points if proximity.n <= MOST_POINTS_FOR_ENTRIES else [], 2)
    return Culprits(points, [pair for pair in pairs if _fits_without(proximity, *pair)])


def _fits_without(proximity: Proximity, a: int, b: int) -> bool:
    ranks = proximity.ranks().copy()
    ranks[a, b] = ranks[b, a] = -1
    try:
        return search_at_slack_zero(ranks, Budget(max_states=1)) is not None
    except BudgetError:
        return False
