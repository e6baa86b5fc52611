"""Binary integer programs, and the conversion of exact weights to the solver's float costs."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from pqseriation._runtime.forks import loading
from pqseriation._runtime.threads import MIN_ENTRIES_FOR_THREAD, interruptible
from pqseriation._types import Array

MAX_COST = 10**6  # HiGHS's tolerances are absolute, and about 1e-6
TOLERANCE = 1e-4
MIN_COST = 100 * TOLERANCE  # the solver might not see a smaller one


class Solution(NamedTuple):
    """The best solution found, as a mask or None, and a proved lower bound on the optimum."""

    chosen: Array | None
    bound: float
    is_optimal: bool


class Weights:
    """Integer weights of any size in `exact`, and as float `costs` that suit the solver.

    Larger weights than `MAX_COST` are scaled down. Totals are then told apart only if they
    differ by 1e-10 of the largest weight, so nothing is proved if a weight is itself that small.
    """

    def __init__(self, exact: Any) -> None:
        self.exact = np.array(list(map(int, exact)), dtype=object)
        self._scale = max(Fraction(self.exact.max(initial=0), MAX_COST), Fraction(1))
        scale = self._scale
        self.costs = np.array(self.exact * scale.denominator / scale.numerator, float)
        self.is_scaled = scale > 1
        self.can_prove = bool((self.costs[self.exact > 0] >= MIN_COST).all())
        self.min_improvement = (
            TOLERANCE if self.is_scaled else 1.0
        )  # the least gain that is looked for

    @classmethod
    def equal(cls, n: int) -> "Weights":
        """Return n weights of 1."""
        weights = cls([])
        weights.exact, weights.costs = np.ones(n, np.int64), np.ones(n)
        return weights

    def total(self, chosen: Array) -> int:
        """Return the exact weight of a mask, or of some positions."""
        return int(self.exact[chosen].sum())

    def weight_bound(self, cost: float) -> int:
        """Convert a lower bound on the solver's cost into one on the exact weight."""
        return math.ceil(Fraction(cost - TOLERANCE) * self._scale)


def incidence(rows: Sequence[Array], width: int) -> Any:
    """Return the sparse matrix that has ones in these columns of each row."""
    with loading:
        from scipy.sparse import csr_array

    indptr = np.cumsum([0, *map(len, rows)], dtype=np.int32)
    indices = np.concatenate([np.zeros(0, np.int32), *rows], dtype=np.int32)
    return csr_array((np.ones(len(indices)), indices, indptr), shape=(len(rows), width))


def minimize(costs: Array, constraints: Sequence[tuple[Any, Any, Any]], nodes: int) -> Solution:
    """Minimize `costs @ x`, where each constraint (A, low, high) says low ≤ A x ≤ high.

    The branch and bound ends after so many nodes. With 0 nodes, only the bound of the linear
    relaxation is found. If no x is feasible, the bound is infinite.
    """
    with loading:
        from scipy.optimize import milp

    def solve() -> Any:
        # HiGHS's presolve has given wrong answers in several of the versions that SciPy ships.
        options = {"node_limit": max(nodes, 1), "mip_rel_gap": 0, "presolve": False}
        whole = int(nodes > 0)
        return milp(
            costs, integrality=whole, bounds=(0, 1), constraints=constraints, options=options
        )

    result = interruptible(MIN_ENTRIES_FOR_THREAD, solve, blas=False)
    if result.status == 2:
        return Solution(None, math.inf, True)
    if result.status == 0 and not nodes:
        return Solution(None, result.fun, False)
    chosen = None if result.x is None else result.x > 0.5
    if result.status == 0:
        return Solution(chosen, float(costs[chosen].sum()), True)
    bound = result.mip_dual_bound
    is_known = bound is not None and math.isfinite(bound)
    return Solution(chosen, bound if is_known else float(np.minimum(costs, 0).sum()), False)
