"""The default method: one sweep to find ends, one refinement to find an order, and the check.

1. A *module* is a set M such that each point outside M is equally far from all points of M. A
   Similarity-First Search (SFS) order, restricted to a module, is an SFS order of that module. So
   the module's last point in it can end a compatible order of the module (Laurent and Seminaroti,
   2017).
2. Put the last point of the sweep first, and refine by pivots on both sides. Each split is forced
   in a compatible order that starts so. A class that no pivot splits is a module, any of whose
   compatible orders can stand in its place: put its last point of the sweep first, and go on.
3. If the matrix is Robinsonian, the result is compatible. The check therefore decides.

Each step is O(n²) on a dense matrix, and O(n + m log n) on m sparse entries. docs/proof.md has the
proof.

Most of a dense run goes to confirming that no pivot splits a class. So an *impatient* run comes
first, which assumes so after a few pivots. An order that passes the check is right however it was
found, and a wrong one nearly always fails within a few rows. If the points around that violation
have no order even by themselves, the matrix has none, and no complete run is needed.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pqseriation._types import Array
from pqseriation.matrix import Proximity
from pqseriation.robinson.check import reaches_or_violation, tree_from_reaches
from pqseriation.robinson.methods.auto.refine_sparse import refine_two_sided
from pqseriation.robinson.outcome import Outcome
from pqseriation.robinson.sweeps.refine_dense import refine
from pqseriation.robinson.sweeps.sweep_sparse import sparse_sweep

if TYPE_CHECKING:
    from numpy.random import Generator

PATIENCE = 16  # an impatient run takes a class as a module once so many pivots fail to split it
VIOLATION_RADIUS = 8  # places on each side of a violation that go into the subset tested
SUBSET_TEST_ABOVE = 400  # points; the subset has about a hundred


def candidates(proximity: Proximity) -> Iterator[Array]:
    """Yield orders to check, the quickest to compute first.

    If the matrix is Robinsonian, the last one is sure to be compatible.
    """
    points = np.arange(proximity.n)
    if proximity.is_sparse:
        graph = proximity.adjacency()
        yield refine_two_sided(graph, sparse_sweep(graph, points)[::-1])
        return
    swept, sweep_is_complete = refine(proximity, points, two_sided=False, patience=PATIENCE)
    yield swept
    order, order_is_complete = refine(proximity, swept[::-1], two_sided=True, patience=PATIENCE)
    yield order
    if not sweep_is_complete:
        swept = refine(proximity, points, two_sided=False)[0]
        yield swept
    if not (sweep_is_complete and order_is_complete):
        yield refine(proximity, swept[::-1], two_sided=True)[0]


class _SearchResult(NamedTuple):
    """A compatible order and the reaches of its gaps (see check.py), or None for both."""

    order: Array | None
    reach: Array | None = None
    obstruction: Array | None = None  # after a no, perhaps a few points that have no order


def _places_around(violation: tuple[int, int, int], n: int) -> Array:
    """Return the places of a small sample of points that may have no compatible order.

    The sample is dense next to the three places of the violation and thins out away from them. A
    few places evenly spaced over the whole order are added.
    """
    steps = np.concatenate([np.arange(VIOLATION_RADIUS), VIOLATION_RADIUS * 3 ** np.arange(6)])
    places = np.add.outer(violation, np.concatenate([steps, -steps])).clip(0, n - 1)
    return np.union1d(places, np.linspace(0, n - 1, 2 * VIOLATION_RADIUS, dtype=int))


def _search(proximity: Proximity) -> _SearchResult:
    """Return the first of the `candidates` that is compatible, or a result with no order.

    When a candidate fails on a large dense matrix, a few points around its violation are tested by
    themselves. If they have no compatible order, the search ends and returns them as `obstruction`.
    """
    proximity = proximity.as_square()
    for order in candidates(proximity):
        found = reaches_or_violation(proximity, order)
        if not isinstance(found, tuple):
            return _SearchResult(order, found)
        if proximity.n > SUBSET_TEST_ABOVE and not proximity.is_sparse:
            points = np.sort(order[_places_around(found, proximity.n)])
            if len(points) < proximity.n and _search(proximity.restrict(points)).order is None:
                return _SearchResult(None, obstruction=points)
    return _SearchResult(None)


def find_order(proximity: Proximity) -> Array | None:
    """Return a compatible order, or None."""
    return _search(proximity).order


def solve(proximity: Proximity, rng: "Generator | None" = None) -> Outcome:
    """Return the tree of all compatible orders, or None. The method is deterministic."""
    order, reach, obstruction = _search(proximity)
    if order is None or reach is None:
        return Outcome(None, obstruction=obstruction)
    return Outcome(tree_from_reaches(proximity, order, reach))
