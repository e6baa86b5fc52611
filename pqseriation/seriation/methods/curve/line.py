"""`curve`: an order that follows near neighbours, and so does not fold where the data bend back.

Anti-Robinson events weigh the far pairs most, where real dissimilarities are flat or fall again. So
this smooths several starting orders as principal curves, and keeps the one that fits best. It is a
heuristic, unless an order fits exactly. A large sparse graph is ordered by its 2-sum instead.
"""

from dataclasses import replace

import numpy as np

from pqseriation._runtime.blas import one_blas_thread
from pqseriation._runtime.memory import require
from pqseriation._types import Array
from pqseriation.matrix import Proximity, validate
from pqseriation.matrix.levels import slice_bytes
from pqseriation.measures import geometry
from pqseriation.seriation.methods import MOST_MADE_DENSE, least_score
from pqseriation.seriation.methods.curve.smoothing import (
    BANDWIDTHS,
    best_fitting_order,
    cut_at_widest_gap,
    principal_curve_order,
)
from pqseriation.seriation.methods.events.objective import ArEvents
from pqseriation.seriation.methods.path.tour import short_path
from pqseriation.seriation.problem import Problem
from pqseriation.seriation.search.objective import SearchSettings

BYTES_PER_ENTRY = 14  # the distances and their masks, or afterwards the ranks for the score
MAX_POINTS_FOR_EVENTS_START = 300
ISOMAP_NEIGHBOURS = (3, 6, 12)


def require_room(n: int, shape: str) -> None:
    """Raise an `InputError` unless there is memory for a curve or ring through n points."""
    require(BYTES_PER_ENTRY * n * n + slice_bytes(n), f"following a {shape} through {n:,} points")


@one_blas_thread()
def best_order(problem: Problem, run: SearchSettings) -> tuple[Array, bool]:
    """Return an order, and whether it is known to be a Robinson order.

    If no Robinson order is allowed, several starting orders are smoothed as principal curves, and
    the one that fits best is returned. Very few points, and large sparse graphs, go to
    `least_score`.
    """
    given = problem.data
    assert isinstance(given, Proximity)
    if given.n < 4 or (given.is_sparse and given.n > MOST_MADE_DENSE):
        objective = "ar_events" if given.n < 4 else "2-sum"
        return least_score.best_order(replace(problem, objective=objective), run)[0], False
    if (exact := least_score.robinson_order(given, problem.rules, run.rng)) is not None:
        return exact, True
    require_room(given.n, "curve")
    d, marks = geometry.distances_of(given), geometry.landmarks(given.n, run.rng)
    path = short_path(d, run.part(30)._replace(effort=0.2 * run.effort))
    axes = geometry.landmark_scaling(d[marks], marks)
    by_angle = principal_curve_order(d, np.argsort(np.arctan2(*axes)), BANDWIDTHS[:2], is_ring=True)
    scores = [axes[0], geometry.laplacian_eigenmap(d, marks)[0]]
    scores += [
        geometry.landmark_scaling(geometry.geodesics(d, k, path, marks), marks)[0]
        for k in ISOMAP_NEIGHBOURS
    ]
    starts = [
        path,
        *map(np.argsort, scores),
        cut_at_widest_gap(d, by_angle),
    ]
    if given.n <= MAX_POINTS_FOR_EVENTS_START:
        events = ArEvents(validate(np.minimum(d, d.T), kind="dissimilarity"))
        effort = 0.05 * run.effort if run.effort >= 0.1 else 0.0
        starts.append(events.search(run.part(20)._replace(effort=effort)))
    orders = [path]
    for start in starts:
        orders.append(principal_curve_order(d, start, BANDWIDTHS, is_ring=False))
        run.advance(50 / len(starts))
    return best_fitting_order(d, orders, marks, is_ring=False), False
