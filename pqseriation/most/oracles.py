"""The obstructions to an order of a matrix, as points or as entries."""

from abc import abstractmethod
from itertools import combinations, permutations
from typing import Any

import numpy as np

from pqseriation._runtime.threads import checkpoint
from pqseriation._types import Array
from pqseriation.matrix import Proximity
from pqseriation.near.certificate import find_chain, steps_of
from pqseriation.near.excess import Excess
from pqseriation.near.least import classes_at, search_of
from pqseriation.near.search import Budget
from pqseriation.near.spanning import spanning_edges
from pqseriation.optimize.hitting_set import MOST_AT_ONCE, Oracle, minimal
from pqseriation.robinson import recognize

FEW_POINTS = 40  # among so few, every four are tried, and no smaller part is looked at first
SUSPECT_EVENTS = 24
COMPANIONS = 7  # random points that are tried together with those of an event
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
    return rng.permutation(found)[:MOST_AT_ONCE]


class ExactPointOracle(Oracle):
    """The elements are the points of a matrix with no gaps, and the rest must fit exactly."""

    def __init__(self, proximity: Proximity) -> None:
        self._proximity = proximity

    def obstructions(self, dropped: Array, rng: np.random.Generator) -> list[Array]:
        kept = rng.permutation(np.flatnonzero(~dropped))
        part = self._proximity.restrict(kept)
        self.work += 1 + part.n / 25 + part.n**2 / 100_000
        if result := recognize(part):
            return []
        self.work += 5
        if part.n <= FEW_POINTS:
            found = _failing_quadruples(Excess.of_ranks(part.ranks()), 0, rng)
            if len(found):
                return list(kept[found])
        proof: Any = result.certificate
        return [kept[np.concatenate(proof.paths)]]


class _SlackOracle(Oracle):
    """An oracle for the orders within a slack, which take O(n³) time to decide.

    To spare that, it looks first at a few points around each large event of a `guide` order.
    """

    def __init__(self, excess: Excess, slack: Any, guide: Array) -> None:
        self._excess, self._threshold, self._guide = excess, excess.threshold(slack), guide

    def _refutation(self, part: Excess) -> Array | None:
        """Return None if an order fits, or else the events that refute it, if those are known."""
        self.work += 2 + part.n / 10 + part.n**3 / 500_000
        if part.n < 4:
            return None
        edges = spanning_edges(part, progress=False)
        classes = classes_at(part.n, edges, self._threshold)
        chain = find_chain(part, edges, classes, self._threshold, CHAIN_STARTS)
        if chain is not None:
            return np.array([part.event(x, z, y) for x, y, z in steps_of(chain)])
        if search_of(classes, Budget(can_be_raised=False)) is None:
            return np.zeros((0, 3), np.intp)
        return None

    @abstractmethod
    def _among(self, points: Array, unknown: Array | None, rng: np.random.Generator) -> list[Array]:
        """Return some obstructions among these points, if there are any."""

    def _find(self, ordered: Array, unknown: Array | None, rng: np.random.Generator) -> list[Array]:
        n, found = len(ordered), list[Array]()
        if n > FEW_POINTS:
            self.work += n / 15 + n**2 / 30_000
            events = self._excess.among(ordered, unknown).largest_events(np.arange(n))
            events = sorted((own for own in events if own[0] > self._threshold), reverse=True)
            if not events:
                return []
            for _, event in events[:SUSPECT_EVENTS]:
                beside = np.clip(np.add.outer(event, [-1, 0, 1]).ravel(), 0, n - 1)
                places = np.union1d(beside, rng.integers(n, size=COMPANIONS))
                found += self._among(rng.permutation(ordered[places]), unknown, rng)[:COMPANIONS]
        return found or self._among(rng.permutation(ordered), unknown, rng)


class PointOracle(_SlackOracle):
    """The elements are the points."""

    def obstructions(self, dropped: Array, rng: np.random.Generator) -> list[Array]:
        return self._find(self._guide[~dropped[self._guide]], None, rng)

    def _among(self, points: Array, unknown: Array | None, rng: np.random.Generator) -> list[Array]:
        part = self._excess.among(points)
        if part.n <= FEW_POINTS:
            self.work += 1 + part.n**4 / 50_000
            if len(found := _failing_quadruples(part, self._threshold, rng)):
                return list(points[found])
        if (events := self._refutation(part)) is None:
            return []
        involved = np.unique(events) if len(events) else np.arange(part.n)
        needed = minimal(involved, lambda own: self._refutation(part.among(own)) is not None)
        return [points[needed]]


class EntryOracle(_SlackOracle):
    """The elements are the entries above the diagonal, row by row, as in a condensed vector."""

    def _number(self, a: Array, b: Array) -> Array:
        row, column = np.minimum(a, b), np.maximum(a, b)
        return np.asarray(row * (2 * self._excess.n - row - 3) // 2 + column - 1)

    def _square(self, dropped: Array) -> Array:
        unknown = np.zeros((self._excess.n,) * 2, bool)
        unknown[~np.tri(self._excess.n, dtype=bool)] = dropped
        return unknown | unknown.T

    def obstructions(self, dropped: Array, rng: np.random.Generator) -> list[Array]:
        return self._find(self._guide, self._square(dropped), rng)

    def _among(self, points: Array, unknown: Array | None, rng: np.random.Generator) -> list[Array]:
        part = self._excess.among(points, unknown)
        if (events := self._refutation(part)) is None:
            return []
        if len(events):
            x, z, y = points[events].T
            return [np.append(self._number(x, z), self._number(x, y))]

        def fails(pairs: Array) -> bool:
            hidden = np.ones((part.n, part.n), bool)
            hidden[*divmod(pairs, part.n)] = False
            return self._refutation(part.among(np.arange(part.n), hidden & hidden.T)) is not None

        a, b = divmod(minimal(np.flatnonzero(np.triu(part.ranks > 0)), fails), part.n)
        return [self._number(points[a], points[b])]

    def cover(self) -> Array:
        """Return entries without which the guide fits, by a greedy vertex cover of its events."""
        part, n = self._excess.among(self._guide), self._excess.n
        halves = [(x, own) for x in range(n) for own in (np.arange(x + 1, n), np.arange(x)[::-1])]
        counts, hidden = np.zeros((n, n)), np.zeros((n, n), bool)

        def events_of(x: int, outwards: Array) -> Array:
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
        dropped[self._number(*self._guide[np.argwhere(hidden).T])] = True
        return dropped
