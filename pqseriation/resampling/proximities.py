"""Bootstrap a matrix: by resampling the columns of the table behind it, or else its residuals."""

from collections.abc import Callable
from dataclasses import replace
from typing import cast

import numpy as np

from pqseriation._runtime.forks import loading
from pqseriation._types import Array, Kind, Measure
from pqseriation.diagnostics import departure
from pqseriation.diagnostics.departure import Departure
from pqseriation.matrix import Proximity, validate
from pqseriation.measures.comparing import between_rows
from pqseriation.measures.geometry import distances_of
from pqseriation.precedence import Precedences
from pqseriation.resampling.displacement import jitter_by_departure, oriented_by_pairs
from pqseriation.robinson import recognize
from pqseriation.seriation.problem import Problem
from pqseriation.seriation.steps import Best, constrain, solve
from pqseriation.tree import from_spans, frontier_spans

RESAMPLE_EFFORT = (
    0.01  # of the search in one resample: little more than a descent from the best start
)
SMOOTHING_ROUNDS = 10
FEWEST_COLUMNS = 8


def _order_resample(square: Array, kind: Kind, problem: Problem, rng: np.random.Generator) -> Array:
    """Order a resampled matrix. Its rows are shuffled first, so that ties are broken at random."""
    n, within = len(square), problem.within
    rows = rng.permutation(n)
    proximity = validate(square[np.ix_(rows, rows)], kind=kind, missing=True)
    if within is not None:
        assert isinstance(problem.data, Proximity)
        frontier = np.argsort(rows)[problem.data.positions(within.frontier())]
        within = from_spans(range(n), frontier, frontier_spans(within)[::-1])
    elif not (problem.circular or problem.prefers_robinson_order or proximity.has_gaps()):
        tree = recognize(proximity).tree
        if tree is not None:
            return np.asarray(rows[list(tree.sample(rng))])
    posed = replace(problem, data=proximity, within=within)
    return np.asarray(rows[constrain(posed, solve(posed, rng), rng).order])


class ColumnBootstrap:
    """A bootstrap of the table's columns: draw them with replacement, and compare the rows anew."""

    def __init__(self, cells: Array, problem: Problem) -> None:
        self._cells, self._problem = cells, problem

    def __call__(self, rng: np.random.Generator) -> Array:
        m, measure = self._cells.shape[1], cast(Measure, self._problem.measure)
        square, kind = between_rows(self._cells[:, rng.integers(m, size=m)], measure)
        return _order_resample(square, kind, self._problem, rng)


class WildBootstrap:
    """A wild bootstrap of the residuals.

    An entry's residual is how far its rank lies from a smooth Robinson matrix in the best order.
    Each resample adds that to the rank, times a standard normal number.
    """

    def __init__(self, ranks: Array, order: Array, problem: Problem) -> None:
        self._ranks, self._problem = ranks, problem
        place = np.argsort(order)
        in_order = ranks[np.ix_(order, order)].astype(float)
        self._residuals = np.triu(
            (in_order - _smooth_robinson_fit(in_order))[np.ix_(place, place)], 1
        )

    def __call__(self, rng: np.random.Generator) -> Array:
        noise = self._residuals * rng.standard_normal(self._residuals.shape)
        return _order_resample(self._ranks + (noise + noise.T), "dissimilarity", self._problem, rng)


def _smooth_robinson_fit(square: Array) -> Array:
    """Fit a smooth Robinson matrix: alternate isotonic regression of the rows with symmetrizing."""
    with loading:
        from scipy.optimize import isotonic_regression

    fitted = square.copy()
    for _ in range(SMOOTHING_ROUNDS):
        for i, row in enumerate(fitted):
            for side in (row[i + 1 :], row[:i][::-1]):
                if (side[1:] < side[:-1]).any():
                    side[:] = isotonic_regression(side).x
        fitted = (fitted + fitted.T) / 2
    return fitted


class LocalWildBootstrap:
    """A wild bootstrap of local residuals, for methods that use only near neighbours.

    An entry's residual is its difference from the mean of its two neighbours along its diagonal. So
    a curve that bends back is not mistaken for noise.
    """

    def __init__(self, distances: Array, order: Array, problem: Problem) -> None:
        self._distances, self._problem = distances, problem
        place, in_order = np.argsort(order), distances[np.ix_(order, order)]
        padded = np.pad(in_order, 1, "wrap" if problem.circular else "edge")
        noise = (in_order - (padded[:-2, :-2] + padded[2:, 2:]) / 2) / np.sqrt(1.5)
        self._residuals = np.triu(noise[np.ix_(place, place)], 1)

    def __call__(self, rng: np.random.Generator) -> Array:
        noise = self._residuals * rng.standard_normal(self._residuals.shape)
        square = np.abs(np.minimum(self._distances, self._distances.T) + (noise + noise.T))
        return _order_resample(square, "dissimilarity", self._problem, rng)


class ProximityResampler:
    """Chooses the bootstrap that suits the matrix.

    A call with a generator returns the order of one resample, and that order again after the rows
    have been displaced for the data's departure from a single gradient.
    """

    reliability = None

    def __init__(
        self, problem: Problem, proximity: Proximity, cells: Array | None, best: Best
    ) -> None:
        order = best.order[::-1] if best.order[:1].sum() > best.order[-1:].sum() else best.order
        self._problem = problem
        unconstrained = Precedences(range(proximity.n))
        problem = replace(
            problem, known=unconstrained, effort=RESAMPLE_EFFORT, progress=False, is_resample=True
        )
        self._draw_order: Callable[[np.random.Generator], Array]
        # A curve or a ring needs every one of a few columns: it has no shape without them.
        if cells is not None and (
            not problem.follows_neighbours or cells.shape[1] >= FEWEST_COLUMNS
        ):
            self._draw_order = ColumnBootstrap(cells, problem)
        elif problem.follows_neighbours and proximity.n:
            self._draw_order = LocalWildBootstrap(distances_of(proximity), order, problem)
        else:
            self._draw_order = WildBootstrap(proximity.ranks(), order, problem)
        self.departure = Departure() if best.exact else departure.of_matrix(proximity, order)

    def __call__(self, rng: np.random.Generator) -> tuple[Array, Array]:
        order = self._draw_order(rng)
        return order, oriented_by_pairs(
            jitter_by_departure(order, self.departure, rng, is_ring=self._problem.circular),
            self._problem.known,
            rng,
        )
