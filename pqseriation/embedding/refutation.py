"""Prove in exact arithmetic that A x > 0 has no solution.

A solver's "infeasible" is no proof, since a drawing can need gaps of very different sizes. By
Gordan's theorem, the proof is a set of rows of A that add up to zero with positive weights. The
solver's dual values are such weights but for rounding, and are corrected here in fractions.
"""

from collections import Counter
from fractions import Fraction
from typing import Any

import numpy as np

from pqseriation._types import Array

Equation = dict[int, Fraction]  # the coefficients of the weights, in a sum that must be 0


def _eliminate(equation: Equation, pivot: int, using: Equation) -> None:
    """Subtract a multiple of `using` from `equation`, in place, to remove the unknown `pivot`."""
    factor = equation[pivot] / using[pivot]
    for unknown, coefficient in using.items():
        equation[unknown] = equation.get(unknown, 0) - factor * coefficient
        if not equation[unknown]:
            del equation[unknown]


def _exact_solution_near(equations: list[Equation], guess: Array) -> list[Fraction]:
    """Solve by sparse Gaussian elimination. The unknowns that are left free keep their guess."""
    solved = []
    while equations := [equation for equation in equations if equation]:
        equations.sort(key=len, reverse=True)
        shortest = equations.pop()
        holders = [equation for equation in equations if not shortest.keys().isdisjoint(equation)]
        uses = Counter(unknown for equation in holders for unknown in equation)
        pivot = min(shortest, key=uses.__getitem__)
        for equation in holders:
            if pivot in equation:
                _eliminate(equation, pivot, shortest)
        solved.append((pivot, shortest))
    weights = [Fraction(weight) for weight in guess.tolist()]
    for pivot, equation in reversed(solved):
        rest = sum(c * weights[unknown] for unknown, c in equation.items() if unknown != pivot)
        weights[pivot] = -rest / equation[pivot]
    return weights


def contradictory_rows(system: Any, guess: Array) -> Array | None:
    """Return the indices of rows of A that prove that A x > 0 has no solution, or None.

    `system` is A, and `guess` holds a solver's dual values. The result is None if these cannot be
    corrected to exact nonnegative weights, not all zero, under which the rows add up to zero.
    """
    support = np.flatnonzero(guess > 0)
    part = system[support].tocoo()
    equations: list[Equation] = [{} for _ in range(system.shape[1])]
    for row, column, value in zip(
        *(a.tolist() for a in (part.row, part.col, part.data)), strict=True
    ):
        if value:
            equations[column][row] = Fraction(value)
    weights = _exact_solution_near(equations, guess[support])
    if not any(weights) or min(weights) < 0:
        return None
    return support[[weight > 0 for weight in weights]]
