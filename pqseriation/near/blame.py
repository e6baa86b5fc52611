"""Find the single points and entries whose removal leaves a matrix that has an order.

Such a point lies in every certificate, so only the points of one certificate need be tried.
Removing an entry can help only if removing either of its two points does.
"""

from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from pqseriation.errors import BudgetError
from pqseriation.matrix import Proximity
from pqseriation.near.least import search_at_slack_zero
from pqseriation.near.search import Budget
from pqseriation.robinson import recognize

MAX_POINTS = 2_000
MAX_POINTS_FOR_ENTRIES = 300  # each takes O(n³) time
MAX_SUSPECTS = 8


class Culprits(NamedTuple):
    """Without any one of these `points` or `entries`, the rest of a matrix has an order."""

    points: list[int]
    entries: list[tuple[int, int]]


def find_culprits(proximity: Proximity, certificate: Any) -> Culprits:
    """Return the points and the entries whose removal alone makes the matrix Robinsonian.

    The matrix must have no missing entries. If it or the certificate is large, the search for
    entries, or the whole search, is skipped and finds nothing.
    """
    suspects = sorted({point for path in certificate.paths for point in path})
    if proximity.n > MAX_POINTS or len(suspects) > MAX_SUSPECTS:
        return Culprits([], [])
    everything = np.arange(proximity.n)
    points = [x for x in suspects if recognize(proximity.restrict(np.delete(everything, x)))]
    pairs = combinations(points if proximity.n <= MAX_POINTS_FOR_ENTRIES else [], 2)
    return Culprits(points, [pair for pair in pairs if _fits_without_entry(proximity, *pair)])


def _fits_without_entry(proximity: Proximity, a: int, b: int) -> bool:
    ranks = proximity.ranks().copy()
    ranks[a, b] = ranks[b, a] = -1
    try:
        return search_at_slack_zero(ranks, Budget(max_states=1)) is not None
    except BudgetError:
        return False
