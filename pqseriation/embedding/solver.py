"""Draw the points in one given order by linear programming, or prove that it cannot be done."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from pqseriation._runtime.forks import loading
from pqseriation._runtime.threads import interruptible
from pqseriation._types import Array
from pqseriation.embedding.refutation import contradictory_rows
from pqseriation.embedding.system import comparisons, inequalities, is_drawing

ROWS_PER_POINT = 3  # the constraints that one round of constraint generation adds


class DrawingAttempt(NamedTuple):
    """The result of trying to draw the points in one order.

    `coordinates` is the drawing, if one was found. `obstruction` holds the places of some points
    that prove that there is none. Both are None if the question was not decided.
    """

    coordinates: Array | None = None
    obstruction: Array | None = None


class _Solution(NamedTuple):
    x: Array
    margin: float
    weights: Array


def _solve_max_margin_lp(system: Any) -> _Solution | None:
    """Maximize the margin, the least entry of A x, on a line of fixed length.

    This linear program always has an optimum, whose dual values can prove that no drawing exists.
    """
    with loading:
        from scipy.optimize import linprog
        from scipy.sparse import hstack

    m, n = system.shape
    result = linprog(
        np.append(np.zeros(n), -1),
        A_ub=hstack([-system, np.ones((m, 1))]),
        b_ub=np.zeros(m),
        bounds=[(0, 0), *[(None, n * n)] * (n - 1), (None, None)],
        method="highs-ipm",
    )
    if not result.success:
        return None
    return _Solution(result.x[:-1], result.x[-1], -result.ineqlin.marginals)


def _solve_min_length_lp(system: Any) -> _Solution | None:
    """Minimize the length subject to A x ≥ 1. This copes with gaps that grow exponentially."""
    with loading:
        from scipy.optimize import linprog

    m, n = system.shape
    length = np.zeros(n)
    length[-1] = 1
    result = linprog(length, A_ub=-system, b_ub=-np.ones(m), method="highs-ds")
    return _Solution(result.x, 1.0, -result.ineqlin.marginals) if result.success else None


def _solve_by_constraint_generation(
    program: Callable[[Any], _Solution | None], system: Any
) -> _Solution | None:
    """Solve a linear program of up to n²/2 constraints by constraint generation.

    It starts with a few of them, and adds some violated ones in each round until none is left.
    """
    m, n = system.shape
    most = ROWS_PER_POINT * n
    active = np.arange(m) < (n - 1 if m > 4 * most else m)
    steps = 16 * n * n  # a round of the program, in entries that NumPy reads in that time
    while (solution := interruptible(steps, program, system[np.flatnonzero(active)])) is not None:
        slack = np.where(active, np.inf, system @ solution.x)
        if solution.margin <= 0 or not slack.min() < solution.margin / 2:
            weights = np.zeros(m)
            weights[active] = solution.weights
            return solution._replace(weights=weights)
        broken = np.flatnonzero(slack < solution.margin)
        active[broken[:: 1 + len(broken) // most]] = True
    return None


def _integer_drawing(ordered: Array, system: Any, solution: _Solution | None) -> Array | None:
    """Return a solution scaled to whole numbers, if that is a drawing."""
    if solution is None or not (margin := (system @ solution.x).min()) > 0:
        return None
    for scale in (1, 2, 3):  # rounding moves a row by 2 at most
        x = np.rint(solution.x * (scale / margin)) + 0.0
        if is_drawing(ordered, x):
            return np.asarray(x)
    return None


def draw_in_order(ordered: Array) -> DrawingAttempt:
    """Look for increasing coordinates, given a matrix of ranks that is in a compatible order."""
    n = len(ordered)
    if n <= 2:
        return DrawingAttempt(np.arange(n, dtype=float))
    rows = comparisons(ordered)
    system = inequalities(rows, n)
    solution = _solve_by_constraint_generation(_solve_max_margin_lp, system)
    x = _integer_drawing(ordered, system, solution)
    if x is not None:
        return DrawingAttempt(x)
    proof = None if solution is None else contradictory_rows(system, solution.weights)
    if proof is not None:
        # The rows that keep neighbours apart only add up to the order of the other rows' places.
        return DrawingAttempt(obstruction=np.unique(rows[proof[proof >= n - 1]]))
    return DrawingAttempt(
        _integer_drawing(
            ordered, system, _solve_by_constraint_generation(_solve_min_length_lp, system)
        )
    )
