"""Drop the lightest elements so that the rest have a property that all their subsets share.

An *obstruction* is a subset that lacks the property, so an answer must hit every obstruction. There
are far too many to list, and the *implicit hitting set* method collects only those that it needs:

1. Choose elements that hit the obstructions known so far, and weigh less than the best answer.
2. If the rest have the property, that is a better answer. Otherwise learn more obstructions.
3. Once no such choice exists, the best answer is optimal.

A local search makes most of the choices. The integer program is solved only where that fails, and
its value is a lower bound. Work is limited by counting, so results never depend on the clock.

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

ALWAYS_EXACT = 20  # elements: their search has no limit
FEW_ELEMENTS = 12  # trying all their subsets is quicker than the integer program
MOST_WORK = 15_000  # in units of about a millisecond
MOST_NODES = 2_000
# A larger program is branched on only if its linear relaxation nearly meets the best answer.
FEW_VARIABLES, SOME_VARIABLES, FEW_ENTRIES, NARROW_GAP = 40, 70, 10_000, 0.12
LOCAL_STEPS = 300
MOST_AT_ONCE = 12_000  # obstructions that an oracle should return
RIVAL_WORK = 1_000  # for the search for an answer that is as good


class Oracle(ABC):
    """What the search knows of the property. `work` adds up what the answers have cost."""

    work: float = 0

    @abstractmethod
    def obstructions(self, dropped: Array, rng: np.random.Generator) -> list[Array]:
        """Return some small obstructions among the elements outside a mask, if there are any."""

    def completed(self, dropped: Array, weights: Weights) -> Array | None:
        """Return an answer that is near this choice, if there is a quick way to one."""
        return None


def minimal(elements: Array, is_obstruction: Callable[[Array], bool]) -> Array:
    """Shrink an obstruction until it needs each element, by deleting ever smaller chunks."""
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


class HittingSet:
    """A search whose best answer so far is the mask `dropped`. None weighs less than `bound`."""

    def __init__(self, oracle: Oracle, weights: Weights, start: Array | None = None) -> None:
        self._oracle, self.weights, self._n = oracle, weights, len(weights.exact)
        self._rng = np.random.default_rng(0)
        self._known: dict[bytes, Array] = {}
        self.dropped = np.ones(self._n, bool) if start is None else start
        self.bound, self._limit = 0, 0.0

    @property
    def loss(self) -> int:
        """The weight of the best answer."""
        return self.weights.total(self.dropped)

    @property
    def is_optimal(self) -> bool:
        """Whether no answer is lighter, as is proved."""
        return self.bound >= self.loss

    def _allow(self, work: float) -> None:
        self._limit = math.inf if self._n <= ALWAYS_EXACT else self._oracle.work + work

    def _has_budget(self) -> bool:
        return self._oracle.work < self._limit

    def _learn(self, dropped: Array) -> list[Array]:
        """Ask the oracle, and remember what it says."""
        checkpoint()
        found = [np.unique(own) for own in self._oracle.obstructions(dropped, self._rng)]
        self._known |= {own.tobytes(): own for own in found}
        return found

    def _offer(self, dropped: Array | None) -> None:
        if dropped is not None and self.weights.total(dropped) < self.loss:
            self.dropped = dropped

    def _try(self, choice: Array) -> bool:
        """Return whether a choice is an answer. If not, learn obstructions that are disjoint."""
        dropped = choice.copy()
        while found := self._learn(dropped):
            for own in found:
                if not dropped[own].any():
                    dropped[own] = True
            if not self._has_budget():
                return False
        self._offer(dropped)
        if (dropped == choice).all():
            return True
        self._offer(self._oracle.completed(choice, self.weights))
        return False

    def take_back(self) -> None:
        """Keep each dropped element that fits the rest after all, the heaviest first."""
        dropped = self.dropped.copy()
        matrix = incidence(list(self._known.values()), self._n)
        columns, hits = matrix.T.tocsr(), matrix @ dropped
        for element in sorted(np.flatnonzero(dropped), key=lambda k: -self.weights.exact[k]):
            own = columns.indices[columns.indptr[element] : columns.indptr[element + 1]]
            if (hits[own] > 1).all() and self._has_budget():
                dropped[element] = False
                dropped[element] = bool(self._learn(dropped))
                hits[own] -= not dropped[element]
        self.dropped = dropped

    def run(self) -> None:
        """Search until the answer is proved optimal, or the budget ends."""
        self._allow(MOST_WORK)
        choice, began = np.zeros(self._n, bool), self._oracle.work
        with progress_bar("leaving out", MOST_WORK, unit="step") as advance:
            while not self.is_optimal:
                if not self._try(choice) and not choice.any():
                    self.take_back()
                advance(self._oracle.work - began)
                began = self._oracle.work
                can_go_on = self._has_budget()
                lighter = self._local_search(choice) if can_go_on else None
                if lighter is None and not self.is_optimal:
                    lighter = self._lightest()
                if lighter is None or not can_go_on:
                    break
                choice = lighter

    def rival(self) -> tuple[Array | None, bool]:
        """Return another answer that is as light, if one is found, and whether that is decided."""
        self._allow(RIVAL_WORK)
        while self.dropped.any():
            choice = self._exchanged()
            if choice is None:
                choice, is_decided = self._lightest_other()
                if choice is None or self.weights.total(choice) > self.loss:
                    return None, is_decided
            if not self._learn(choice):
                return choice, True
            if not self._has_budget():
                return None, False
        return None, True

    def _exchanged(self) -> Array | None:
        """Return a hitting set that has one element of the answer exchanged for one as light."""
        matrix = incidence(list(self._known.values()), self._n)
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

    def _lightest_other(self) -> tuple[Array | None, bool]:
        """Return the lightest hitting set that keeps part of the answer, and if that is proved."""
        if self._is_enumerated():
            return self._enumerated(other_than=self.dropped), True
        choice, _, is_optimal = self._solved(keeps_one=True)
        return choice, is_optimal and self.weights.can_prove

    def _solved(self, *, keeps_one: bool = False) -> Solution:
        """Solve the integer program of the known obstructions, if that seems within reach."""
        if not self._known:
            return Solution(np.zeros(self._n, bool), 0, True)
        used, matrix = self._program()
        costs, constraints = self.weights.costs[used], [(matrix, 1, np.inf)]
        if keeps_one:
            constraints.append((self.dropped[used].astype(float), 0, self.dropped.sum() - 1))
        self._oracle.work += 200 + matrix.nnz / 5
        if len(used) > (SOME_VARIABLES if matrix.nnz <= FEW_ENTRIES else FEW_VARIABLES):
            relaxed = minimize(costs, constraints, 0)
            if relaxed.bound < (1 - NARROW_GAP) * self.weights.costs[self.dropped].sum() - 1:
                return relaxed
        found = minimize(costs, constraints, MOST_NODES)
        if not found.is_optimal:  # another program would be no easier
            self._limit = min(self._limit, self._oracle.work)
        return (
            found if found.chosen is None else found._replace(chosen=self._mask(used[found.chosen]))
        )

    def _program(self) -> tuple[Array, Any]:
        """Return the elements that lie in a known obstruction, and the matrix of those."""
        matrix = incidence(list(self._known.values()), self._n)
        used = np.unique(matrix.indices)
        return used, matrix[:, used]

    def _mask(self, elements: Array) -> Array:
        mask = np.zeros(self._n, bool)
        mask[elements] = True
        return mask

    def _is_enumerated(self) -> bool:
        return self._n <= (ALWAYS_EXACT if self.weights.is_scaled else FEW_ELEMENTS)

    def _enumerated(self, other_than: Array | None = None) -> Array | None:
        """Return the lightest hitting set by trying all. It must lack some of `other_than`."""
        subsets, bits = np.arange(1 << self._n), 1 << np.arange(self._n)
        totals = np.zeros(1, object if self.weights.is_scaled else np.int64)
        for weight in self.weights.exact:
            totals = np.append(totals, totals + weight)
        for own in self._known.values():
            subsets = subsets[subsets & bits[own].sum() != 0]
        if other_than is not None:
            subsets = subsets[~subsets & bits[other_than].sum() != 0]
        return subsets[np.argmin(totals[subsets])] & bits != 0 if len(subsets) else None

    def _lightest(self) -> Array | None:
        """Raise the bound, and return a hitting set lighter than the best answer, if any is met."""
        weights = self.weights
        if self._is_enumerated():
            choice = self._enumerated()
            assert choice is not None
            self.bound = weights.total(choice)
        else:
            choice, cost, _ = self._solved()
            self.bound = max(self.bound, weights.at_least(cost))
            if cost > weights.costs[self.dropped].sum() - weights.step / 2:
                self.bound = self.loss if weights.can_prove else self.bound
                return None
        return choice if choice is not None and weights.total(choice) < self.loss else None

    def _local_search(self, start: Array) -> Array | None:
        """Look for a hitting set lighter than the best answer, by row-weighting local search.

        Each step adds an element of an obstruction that is missed, and removes others until the
        choice is light enough. An obstruction counts for more, the longer it has been missed.
        """
        if self._is_enumerated() or not self._known:
            return None
        used, matrix = self._program()
        columns, costs = matrix.T.tocsr(), self.weights.costs[used]
        limit = self.weights.costs[self.dropped].sum() - self.weights.step / 2
        price = (costs + self.weights.step / 1000) * (1 + self._rng.random(len(used)) / 1000)
        chosen, penalty, latest = start[used].astype(float), np.ones(matrix.shape[0]), -1
        for _ in range(LOCAL_STEPS + 2 * int(self.dropped.sum())):
            self._oracle.work += 0.04 + matrix.nnz / 200_000
            hits = matrix @ chosen
            if costs @ chosen >= limit:
                harm = np.where(chosen, columns @ (penalty * (hits == 1)) / price, np.inf)
                if latest >= 0 and chosen.sum() > 1:
                    harm[latest] = np.inf
                chosen[latest := int(np.argmin(harm))] = 0
                continue
            missed = np.flatnonzero(hits == 0)
            if not len(missed):
                return self._mask(used[chosen > 0])
            penalty[missed] += 1
            row = missed[self._rng.integers(len(missed))]
            members = matrix.indices[matrix.indptr[row] : matrix.indptr[row + 1]]
            gain = (columns @ (penalty * (hits == 0)) / price)[members] * (members != latest)
            chosen[latest := int(members[np.argmax(gain)])] = 1
        return None
