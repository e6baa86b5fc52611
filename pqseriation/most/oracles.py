"""The oracles of `most_robinson`, which find sets of points or entries that have no order."""

from abc import abstractmethod
from itertools import combinations, permutations
from typing import Any

import numpy as np

from pqseriation._runtime.threads import checkpoint
from pqseriation._types import Array
from pqseriation.matrix import Proximity
from pqseriation.near.certificate import chain_steps, find_chain
from pqseriation.near.excess import Excess
from pqseriation.near.least import find_orders, implication_classes
from pqseriation.near.search import Budget
from pqseriation.near.spanning import spanning_edges
from pqseriation.optimize.hitting_set import MAX_OBSTRUCTIONS, Oracle, shrink_obstruction
from pqseriation.robinson import recognize

MAX_POINTS_FOR_QUADRUPLES = 40  # up to this size, all sets of four points are tested
MAX_EVENTS_TRIED = 24
EXTRA_RANDOM_POINTS = 7  # random points that are tried together with those of an event
CHAIN_STARTS = 3


def _failing_quadruples(excess: Excess, threshold: Any, rng: np.random.Generator) -> Array:
    """Return sets of four points that have no order. Three points always have one."""
    points = np.arange(excess.n)
    is_barred = np.asarray(excess.between(*np.ix_(points, points, points)) > threshold, bool)
    found = np.array(list(combinations(range(excess.n), 4)), np.intp).reshape(-1, 4)
    for order in permutations(range(4)):
        if order[0] < order[-1]:
            barred = [is_barred[*found[:, triple].T] for triple in combinations(order, 3)]
            found = found[np.any(barred, axis=0)]
    return rng.permutation(found)[:MAX_OBSTRUCTIONS]


class ExactPointOracle(Oracle):
    """The oracle for dropping points from a matrix with no gaps, at the slack 0."""

    def __init__(self, proximity: Proximity) -> None:
        self._proximity = proximity

    def obstructions(self, dropped: Array, rng: np.random.Generator) -> list[Array]:
        kept = rng.permutation(np.flatnonzero(~dropped))
        part = self._proximity.restrict(kept)
        self.work += 1 + part.n / 25 + part.n**2 / 100_000
        if result := recognize(part):
            return []
        self.work += 5
        if part.n <= MAX_POINTS_FOR_QUADRUPLES:
            found = _failing_quadruples(Excess.from_ranks(part.ranks()), 0, rng)
            if len(found):
                return list(kept[found])
        proof: Any = result.certificate
        return [kept[np.concatenate(proof.paths)]]


class _SlackOracle(Oracle):
    """The base of the oracles that test whether an order fits within a slack, in O(n³) time.

    To save time, it first tries small submatrices around the largest anti-Robinson events of
    `guide`, which is a good order of all the points.
    """

    def __init__(self, excess: Excess, slack: Any, guide: Array) -> None:
        self._excess, self._threshold, self._guide_order = excess, excess.threshold(slack), guide

    def _refutation(self, part: Excess) -> Array | None:
        """Return None if an order fits this submatrix, and otherwise the evidence that none does.

        The evidence is an array with a row for each anti-Robinson event of a certificate. It is
        empty if there is no certificate, and only a search showed that no order fits.
        """
        self.work += 2 + part.n / 10 + part.n**3 / 500_000
        if part.n < 4:
            return None
        edges = spanning_edges(part, progress=False)
        classes = implication_classes(part.n, edges, self._threshold)
        chain = find_chain(part, edges, classes, self._threshold, CHAIN_STARTS)
        if chain is not None:
            return np.array([part.event(x, z, y) for x, y, z in chain_steps(chain)])
        if find_orders(classes, Budget(can_be_raised=False)) is None:
            return np.zeros((0, 3), np.intp)
        return None

    @abstractmethod
    def _obstructions_among(
        self, points: Array, unknown: Array | None, rng: np.random.Generator
    ) -> list[Array]:
        """Return some obstructions among these points, if there are any."""

    def _find_obstructions(
        self, ordered: Array, unknown: Array | None, rng: np.random.Generator
    ) -> list[Array]:
        """Return some obstructions among the points `ordered`, which stand in the guide's order.

        If there are many points, small samples around the largest anti-Robinson events are tried
        before the whole. The mask `unknown` marks entries to treat as missing.
        """
        n, found = len(ordered), list[Array]()
        if n > MAX_POINTS_FOR_QUADRUPLES:
            self.work += n / 15 + n**2 / 30_000
            events = self._excess.submatrix(ordered, unknown).largest_events(np.arange(n))
            events = sorted((own for own in events if own[0] > self._threshold), reverse=True)
            if not events:
                return []
            for _, event in events[:MAX_EVENTS_TRIED]:
                beside = np.clip(np.add.outer(event, [-1, 0, 1]).ravel(), 0, n - 1)
                places = np.union1d(beside, rng.integers(n, size=EXTRA_RANDOM_POINTS))
                found += self._obstructions_among(rng.permutation(ordered[places]), unknown, rng)[
                    :EXTRA_RANDOM_POINTS
                ]
        return found or self._obstructions_among(rng.permutation(ordered), unknown, rng)


class PointOracle(_SlackOracle):
    """The oracle for dropping points, with a slack or with gaps."""

    def obstructions(self, dropped: Array, rng: np.random.Generator) -> list[Array]:
        return self._find_obstructions(self._guide_order[~dropped[self._guide_order]], None, rng)

    def _obstructions_among(
        self, points: Array, unknown: Array | None, rng: np.random.Generator
    ) -> list[Array]:
        part = self._excess.submatrix(points)
        if part.n <= MAX_POINTS_FOR_QUADRUPLES:
            self.work += 1 + part.n**4 / 50_000
            if len(found := _failing_quadruples(part, self._threshold, rng)):
                return list(points[found])
        if (events := self._refutation(part)) is None:
            return []
        involved = np.unique(events) if len(events) else np.arange(part.n)
        needed = shrink_obstruction(
            involved, lambda own: self._refutation(part.submatrix(own)) is not None
        )
        return [points[needed]]


class EntryOracle(_SlackOracle):
    """The oracle for dropping entries, which are numbered as in a condensed distance vector."""

    def _condensed_index(self, a: Array, b: Array) -> Array:
        row, column = np.minimum(a, b), np.maximum(a, b)
        return np.asarray(row * (2 * self._excess.n - row - 3) // 2 + column - 1)

    def _square_mask(self, dropped: Array) -> Array:
        unknown = np.zeros((self._excess.n,) * 2, bool)
        unknown[~np.tri(self._excess.n, dtype=bool)] = dropped
        return unknown | unknown.T

    def obstructions(self, dropped: Array, rng: np.random.Generator) -> list[Array]:
        return self._find_obstructions(self._guide_order, self._square_mask(dropped), rng)

    def _obstructions_among(
        self, points: Array, unknown: Array | None, rng: np.random.Generator
    ) -> list[Array]:
        part = self._excess.submatrix(points, unknown)
        if (events := self._refutation(part)) is None:
            return []
        if len(events):
            x, z, y = points[events].T
            return [np.append(self._condensed_index(x, z), self._condensed_index(x, y))]

        def fails(pairs: Array) -> bool:
            hidden = np.ones((part.n, part.n), bool)
            hidden[*divmod(pairs, part.n)] = False
            return (
                self._refutation(part.submatrix(np.arange(part.n), hidden & hidden.T)) is not None
            )

        a, b = divmod(shrink_obstruction(np.flatnonzero(np.triu(part.ranks > 0)), fails), part.n)
        return [self._condensed_index(points[a], points[b])]

    def greedy_cover(self) -> Array:
        """Return a first solution: a mask of entries without which the guide order fits.

        Each anti-Robinson event joins two entries, and this is a greedy vertex cover of that graph.
        """
        part, n = self._excess.submatrix(self._guide_order), self._excess.n
        halves = [(x, own) for x in range(n) for own in (np.arange(x + 1, n), np.arange(x)[::-1])]
        counts, hidden = np.zeros((n, n)), np.zeros((n, n), bool)

        def events_of(x: int, outwards: Array) -> Array:
            """Return a symmetric mask of the pairs in `outwards` that form an event in x's row.

            `outwards` lists the points on one side of x, moving away from it. Only the
            anti-Robinson events that exceed the slack count.
            """
            checkpoint()
            excess = part.lower[x, outwards, None] - part.upper[x, outwards]
            is_event = np.triu(np.asarray(excess > self._threshold, bool), 1)
            return np.asarray(is_event | is_event.T)

        faulty = []
        for x, outwards in halves:
            inner = np.maximum.accumulate(part.lower[x, outwards])
            if (inner - part.upper[x, outwards] > self._threshold).any():
                counts[x, outwards] = events_of(x, outwards).sum(axis=1)
                faulty.append((x, outwards))
        counts += counts.T
        for x, outwards in faulty:
            outwards = outwards[~hidden[x, outwards]]
            graph = events_of(x, outwards)
            degrees, ties = graph.sum(axis=1), counts[x, outwards] / (2 * n)
            while degrees.any():
                k = int(np.argmax(np.where(degrees > 0, degrees + ties, 0)))
                hidden[x, outwards[k]] = hidden[outwards[k], x] = True
                degrees = np.maximum(degrees - graph[k], 0)
                degrees[k] = 0
        dropped = np.zeros(n * (n - 1) // 2, bool)
        dropped[self._condensed_index(*self._guide_order[np.argwhere(hidden).T])] = True
        return dropped
