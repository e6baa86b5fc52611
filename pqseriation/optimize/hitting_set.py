"""Drop the least weight of elements so that the rest have a hereditary property.

A property is *hereditary* if all subsets of a set that has it have it too. An *obstruction* is a
subset that lacks it, so the dropped elements must hit every obstruction. There are far too many to
list, and the *implicit hitting set* method collects only those that it needs:

1. Choose a hitting set of the known obstructions that is lighter than the *incumbent*, the best
   solution so far.
2. If the rest have the property, that is the new incumbent. Otherwise ask the oracle for more
   obstructions.
3. Once no such choice exists, the incumbent is optimal.

A local search makes most of the choices. The *master problem*, an integer program, is solved only
where that fails, and its value is a lower bound. Work is limited by counting, so results never
depend on the clock.

References
----------
E. Moreno-Centeno and R. M. Karp, The implicit hitting set approach to solve combinatorial
optimization problems with an application to multigenome alignment, Operations Research 61 (2013).
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np

from pqseriation._runtime.progress import progress_bar
from pqseriation._runtime.threads import checkpoint
from pqseriation._types import Array
from pqseriation.optimize.binary import Solution, Weights, incidence, minimize

MAX_ELEMENTS_UNLIMITED = 20  # the search among so few elements has no limit on its work
MAX_ELEMENTS_ENUMERATED = 12  # trying all their subsets is quicker than the integer program
MAX_WORK = 15_000  # in units of about a millisecond
MAX_NODES = 2_000
# A larger program is branched on only if its linear relaxation nearly meets the incumbent.
MAX_DENSE_VARIABLES, MAX_SPARSE_VARIABLES, MAX_SPARSE_NONZEROS, MAX_RELATIVE_GAP = (
    40,
    70,
    10_000,
    0.12,
)
LOCAL_SEARCH_STEPS = 300
MAX_OBSTRUCTIONS = 12_000  # obstructions that an oracle should return
MAX_ALTERNATIVE_WORK = 1_000  # for the search for an equally good solution


class Oracle(ABC):
    """The separation oracle of a property. `work` adds up the estimated cost of its calls."""

    work: float = 0

    @abstractmethod
    def obstructions(self, dropped: Array, rng: np.random.Generator) -> list[Array]:
        """Return some small obstructions among the elements outside a mask, if there are any."""

    def repair(self, dropped: Array, weights: Weights) -> Array | None:
        """Return a feasible solution near this infeasible one, if there is a quick heuristic."""
        return None


def shrink_obstruction(elements: Array, is_obstruction: Callable[[Array], bool]) -> Array:
    """Return a minimal obstruction within a given one, by deleting ever smaller chunks."""
    size = max(1, len(elements) // 4)
    while size:
        start = 0
        while start < len(elements):
            rest = np.delete(elements, slice(start, start + size))
            if is_obstruction(rest):
                elements = rest
            else:
                start += size
        size //= 2
    return elements


class HittingSetSearch:
    """An implicit hitting set search.

    The mask `dropped` is the incumbent, and `bound` is a proved lower bound on its weight.
    """

    def __init__(self, oracle: Oracle, weights: Weights, start: Array | None = None) -> None:
        self._oracle, self.weights, self._n = oracle, weights, len(weights.exact)
        self._rng = np.random.default_rng(0)
        self._obstructions: dict[bytes, Array] = {}
        self.dropped = np.ones(self._n, bool) if start is None else start
        self.bound, self._limit = 0, 0.0

    @property
    def dropped_weight(self) -> int:
        """The weight of the incumbent."""
        return self.weights.total(self.dropped)

    @property
    def is_optimal(self) -> bool:
        """Whether it is proved that no solution is lighter."""
        return self.bound >= self.dropped_weight

    def _set_budget(self, work: float) -> None:
        """Allow this much more oracle work from now on. Small problems have no limit."""
        self._limit = math.inf if self._n <= MAX_ELEMENTS_UNLIMITED else self._oracle.work + work

    def _has_budget(self) -> bool:
        return self._oracle.work < self._limit

    def _query_oracle(self, dropped: Array) -> list[Array]:
        """Return and remember some obstructions among the elements that are not dropped."""
        checkpoint()
        found = [np.unique(own) for own in self._oracle.obstructions(dropped, self._rng)]
        self._obstructions |= {own.tobytes(): own for own in found}
        return found

    def _update_incumbent(self, dropped: Array | None) -> None:
        if dropped is not None and self.weights.total(dropped) < self.dropped_weight:
            self.dropped = dropped

    def _check_candidate(self, choice: Array) -> bool:
        """Return whether dropping `choice` is feasible, and update the incumbent.

        If it is not, whole obstructions are dropped as well until the rest is feasible. This
        collects many disjoint obstructions, which raise the bound quickly.
        """
        dropped = choice.copy()
        while found := self._query_oracle(dropped):
            for own in found:
                if not dropped[own].any():
                    dropped[own] = True
            if not self._has_budget():
                return False
        self._update_incumbent(dropped)
        if (dropped == choice).all():
            return True
        self._update_incumbent(self._oracle.repair(choice, self.weights))
        return False

    def restore_redundant(self) -> None:
        """Restore each dropped element that fits the rest after all, the heaviest first."""
        dropped = self.dropped.copy()
        matrix = incidence(list(self._obstructions.values()), self._n)
        columns, hits = matrix.T.tocsr(), matrix @ dropped
        for element in sorted(np.flatnonzero(dropped), key=lambda k: -self.weights.exact[k]):
            own = columns.indices[columns.indptr[element] : columns.indptr[element + 1]]
            if (hits[own] > 1).all() and self._has_budget():
                dropped[element] = False
                if self._query_oracle(dropped):
                    dropped[element] = True
                else:
                    hits[own] -= 1
        self.dropped = dropped

    def run(self) -> None:
        """Search until the incumbent is proved optimal, or the budget ends."""
        self._set_budget(MAX_WORK)
        choice, began = np.zeros(self._n, bool), self._oracle.work
        with progress_bar("leaving out", MAX_WORK, unit="step") as advance:
            while not self.is_optimal:
                if not self._check_candidate(choice) and not choice.any():
                    self.restore_redundant()
                advance(self._oracle.work - began)
                began = self._oracle.work
                can_go_on = self._has_budget()
                lighter = self._local_search(choice) if can_go_on else None
                if lighter is None and not self.is_optimal:
                    lighter = self._solve_master_problem()
                if lighter is None or not can_go_on:
                    break
                choice = lighter

    def find_alternative(self) -> tuple[Array | None, bool]:
        """Return an equally light solution or None, and whether the search was conclusive."""
        self._set_budget(MAX_ALTERNATIVE_WORK)
        while self.dropped.any():
            choice = self._swap_one_element()
            if choice is None:
                choice, is_decided = self._lightest_alternative()
                if choice is None or self.weights.total(choice) > self.dropped_weight:
                    return None, is_decided
            if not self._query_oracle(choice):
                return choice, True
            if not self._has_budget():
                return None, False
        return None, True

    def _swap_one_element(self) -> Array | None:
        """Return a hitting set that differs from the incumbent by one exchange, or None.

        One element is replaced by another that is no heavier. All known obstructions must stay hit.
        """
        matrix = incidence(list(self._obstructions.values()), self._n)
        critical = matrix[np.flatnonzero(matrix @ self.dropped == 1)]
        self._oracle.work += 1 + matrix.nnz / 20_000
        dropped, exact = np.flatnonzero(self.dropped), self.weights.exact
        shared = (critical[:, dropped].T @ critical).tocoo()
        old, new = dropped[shared.row], shared.col
        serves = shared.data == critical.sum(axis=0)[old]
        exchanges = np.flatnonzero(serves & (old != new) & (exact[new] <= exact[old]))
        if not len(exchanges):
            return None
        return np.asarray(self.dropped ^ self._mask(np.array([old, new])[:, exchanges[0]]))

    def _lightest_alternative(self) -> tuple[Array | None, bool]:
        """Return the lightest hitting set that omits some element of the incumbent, or None.

        The second result says whether this answer is proved, and not merely the best that was
        found.
        """
        if self._can_enumerate():
            return self._solve_by_enumeration(other_than=self.dropped), True
        choice, _, is_optimal = self._solve_milp(keeps_one=True)
        return choice, is_optimal and self.weights.can_prove

    def _solve_milp(self, *, keeps_one: bool = False) -> Solution:
        """Solve the master problem, or only its linear relaxation if it seems too hard.

        With `keeps_one`, at least one element of the incumbent must be left out of the solution.
        """
        if not self._obstructions:
            return Solution(np.zeros(self._n, bool), 0, True)
        used, matrix = self._constraint_matrix()
        costs, constraints = self.weights.costs[used], [(matrix, 1, np.inf)]
        if keeps_one:
            constraints.append((self.dropped[used].astype(float), 0, self.dropped.sum() - 1))
        self._oracle.work += 200 + matrix.nnz / 5
        if len(used) > (
            MAX_SPARSE_VARIABLES if matrix.nnz <= MAX_SPARSE_NONZEROS else MAX_DENSE_VARIABLES
        ):
            relaxed = minimize(costs, constraints, 0)
            if relaxed.bound < (1 - MAX_RELATIVE_GAP) * self.weights.costs[self.dropped].sum() - 1:
                return relaxed
        found = minimize(costs, constraints, MAX_NODES)
        if not found.is_optimal:  # another program would be no easier
            self._limit = min(self._limit, self._oracle.work)
        return (
            found if found.chosen is None else found._replace(chosen=self._mask(used[found.chosen]))
        )

    def _constraint_matrix(self) -> tuple[Array, Any]:
        """Return the elements that lie in a known obstruction, and the incidence matrix on them."""
        matrix = incidence(list(self._obstructions.values()), self._n)
        used = np.unique(matrix.indices)
        return used, matrix[:, used]

    def _mask(self, elements: Array) -> Array:
        """Return the Boolean mask that marks these elements."""
        mask = np.zeros(self._n, bool)
        mask[elements] = True
        return mask

    def _can_enumerate(self) -> bool:
        return self._n <= (
            MAX_ELEMENTS_UNLIMITED if self.weights.is_scaled else MAX_ELEMENTS_ENUMERATED
        )

    def _solve_by_enumeration(self, other_than: Array | None = None) -> Array | None:
        """Return a minimum-weight hitting set of the known obstructions, by trying every subset.

        Supersets of the mask `other_than` are excluded. Return None if that leaves no hitting set.
        """
        subsets, bits = np.arange(1 << self._n), 1 << np.arange(self._n)
        totals = np.zeros(1, object if self.weights.is_scaled else np.int64)
        for weight in self.weights.exact:
            totals = np.append(totals, totals + weight)
        for own in self._obstructions.values():
            subsets = subsets[subsets & bits[own].sum() != 0]
        if other_than is not None:
            subsets = subsets[~subsets & bits[other_than].sum() != 0]
        return subsets[np.argmin(totals[subsets])] & bits != 0 if len(subsets) else None

    def _solve_master_problem(self) -> Array | None:
        """Update the lower bound, and return a hitting set lighter than the incumbent, or None."""
        weights = self.weights
        if self._can_enumerate():
            choice = self._solve_by_enumeration()
            assert choice is not None
            self.bound = weights.total(choice)
        else:
            choice, cost, _ = self._solve_milp()
            self.bound = max(self.bound, weights.weight_bound(cost))
            if cost > weights.costs[self.dropped].sum() - weights.min_improvement / 2:
                if weights.can_prove:
                    self.bound = self.dropped_weight
                return None
        return (
            choice if choice is not None and weights.total(choice) < self.dropped_weight else None
        )

    def _local_search(self, start: Array) -> Array | None:
        """Look for a hitting set lighter than the incumbent, by row-weighting local search.

        Each step adds an element of an obstruction that is missed, and removes others until the
        choice is light enough. An obstruction counts for more, the longer it has been missed.
        """
        if self._can_enumerate() or not self._obstructions:
            return None
        used, matrix = self._constraint_matrix()
        columns, costs = matrix.T.tocsr(), self.weights.costs[used]
        limit = self.weights.costs[self.dropped].sum() - self.weights.min_improvement / 2
        price = (costs + self.weights.min_improvement / 1000) * (
            1 + self._rng.random(len(used)) / 1000
        )
        chosen, penalty, latest = start[used].astype(float), np.ones(matrix.shape[0]), -1
        for _ in range(LOCAL_SEARCH_STEPS + 2 * int(self.dropped.sum())):
            self._oracle.work += 0.04 + matrix.nnz / 200_000
            hits = matrix @ chosen
            if costs @ chosen >= limit:
                harm = np.where(chosen, columns @ (penalty * (hits == 1)) / price, np.inf)
                if latest >= 0 and chosen.sum() > 1:
                    harm[latest] = np.inf
                latest = int(np.argmin(harm))
                chosen[latest] = 0
                continue
            missed = np.flatnonzero(hits == 0)
            if not len(missed):
                return self._mask(used[chosen > 0])
            penalty[missed] += 1
            row = missed[self._rng.integers(len(missed))]
            members = matrix.indices[matrix.indptr[row] : matrix.indptr[row + 1]]
            gain = (columns @ (penalty * (hits == 0)) / price)[members] * (members != latest)
            latest = int(members[np.argmax(gain)])
            chosen[latest] = 1
        return None
