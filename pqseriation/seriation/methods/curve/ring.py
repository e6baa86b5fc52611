"""The best order round a ring: the angle in a plane of the data, smoothed as a closed curve.

The planes are those of classical scaling, of Isomap and of a Laplacian eigenmap. This is a
heuristic, unless a circular order fits exactly.
"""

import numpy as np

from pqseriation._runtime.blas import one_blas_thread
from pqseriation._types import Array
from pqseriation.matrix import Proximity
from pqseriation.measures import geometry
from pqseriation.robinson import recognize
from pqseriation.seriation.methods.curve.line import require_room
from pqseriation.seriation.methods.curve.smoothing import (
    BANDWIDTHS,
    best_fitting_order,
    cut_at_widest_gap,
    principal_curve_order,
)
from pqseriation.seriation.problem import Problem
from pqseriation.seriation.search.objective import SearchSettings
from pqseriation.tree import frontier_shape

ISOMAP_NEIGHBOURS = (4, 10)


@one_blas_thread()
def best_order(problem: Problem, run: SearchSettings) -> tuple[Array, bool]:
    """Return the order, cut open at its widest gap, and whether it fits exactly."""
    given = problem.data
    assert isinstance(given, Proximity)
    if given.n < 4:
        return np.arange(given.n), True
    if not given.has_gaps() and (tree := recognize(given, circular=True).tree) is not None:
        shape = frontier_shape(tree)
        order = shape.order(shape.arrange(run.rng.permutation(len(shape.edges.owner))))
        steps = np.ravel(given.entry(order, np.roll(order, -1)))
        return np.roll(order, -1 - (steps.argmin() if given.similarity else steps.argmax())), True
    require_room(given.n, "ring")
    d, marks = geometry.distances_of(given), geometry.landmarks(given.n, run.rng)
    by_angle = np.argsort(np.arctan2(*geometry.landmark_scaling(d[marks], marks)))
    closed = np.append(by_angle, by_angle[0])
    planes = [
        geometry.landmark_scaling(geometry.geodesics(d, k, closed, marks), marks)
        for k in ISOMAP_NEIGHBOURS
    ]
    orders = []
    for start in (
        by_angle,
        *(np.argsort(np.arctan2(*own)) for own in (*planes, geometry.laplacian_eigenmap(d, marks))),
    ):
        orders.append(principal_curve_order(d, start, BANDWIDTHS, is_ring=True))
        run.advance(25)
    return cut_at_widest_gap(d, best_fitting_order(d, orders, marks, is_ring=True)), False
