"""`1-sum`: the minimum linear arrangement. A stretch of points slides along, either way round.

When a stretch passes one point, only their own edges change length, each by the other's volume. So
the pulls price each further place in O(1).
"""

from typing import Any

import numpy as np

from pqseriation._runtime.jit import kernel
from pqseriation._types import Array
from pqseriation.seriation.methods.sums import population
from pqseriation.seriation.methods.sums.graph import Graph, cost_of, matrix_of
from pqseriation.seriation.methods.sums.line import NOISE, Line
from pqseriation.seriation.methods.sums.multilevel import SumProblem
from pqseriation.seriation.search.limits import Limits, can_stop, no_limits, reach
from pqseriation.seriation.search.objective import Run
from pqseriation.tree.orders.subsets import cheapest_order, subset_cuts

SHARE_OF_STRETCHES = 0.3  # among the moves; the others take one point
LONGEST_STRETCH = 2_000  # edges
RELAXATIONS = 5
MOST_FOR_POPULATION = 50  # points
SWEEPS, FEWEST_SWEEPS = 100, 20  # of a population: at effort 1, and for it to have time to cool
SHARE_OF_LEVELS = 0.1  # of the effort, beside a population


@kernel(allocates=False)
def _thinnest_cut(order: Array, pull: Array, start: int, stop: int) -> int:
    """Return the place from start to stop that the least weight passes in front of."""
    best, cut, least = start, 0.0, 0.0
    for place in range(start, min(stop, len(order))):
        cut += pull[order[place]]
        if cut < least:
            best, least = place + 1, cut
    return best


@kernel(allocates=False)
def _lift(graph: Graph, line: Any, start: int, stop: int) -> tuple[float, float, float]:
    """Note each outside point's weight to a stretch, and its moment about the stretch's centre.

    Return the stretch's volume, the pull on it, and half of what mirroring it would save.
    """
    order, places, _, scratch = line
    volume = pull = twist = 0.0
    for place in range(start, stop):
        volume += graph.volume[order[place]]
    edge = -volume / 2
    for place in range(start, stop):
        x = order[place]
        offset = edge + graph.volume[x] / 2
        edge += graph.volume[x]
        for k in range(graph.indptr[x], graph.indptr[x + 1]):
            y = graph.indices[k]
            side = int(places[y] >= stop) - int(places[y] < start)
            weight = graph.weights[k]
            scratch[0][y] += weight
            scratch[1][y] += weight * offset
            pull += side * weight
            twist -= side * weight * offset
    return volume, pull, twist


@kernel(allocates=False)
def _mirror(line: Any, start: int, stop: int) -> None:
    order, places = line[0], line[1]
    for k in range((stop - start + 1) // 2):
        x, y = order[start + k], order[stop - 1 - k]
        order[start + k], order[stop - 1 - k] = y, x
        places[y], places[x] = start + k, stop - 1 - k


@kernel(allocates=False)
def _drop(graph: Graph, line: Any, start: int, stop: int, shift: int, mirrored: bool) -> None:
    """Clear the notes of a stretch, and move it by so many places."""
    order, places, pull, scratch = line
    low, high = start + min(shift, 0), stop + max(shift, 0)
    for place in range(start, stop):
        x = order[place]
        for k in range(graph.indptr[x], graph.indptr[x + 1]):
            y = graph.indices[k]
            scratch[0][y] = scratch[1][y] = 0
            there = places[y]
            if low <= there < high and (not start <= there < stop or (mirrored and there > place)):
                turn = 2 * graph.weights[k] * (1 if there > place else -1)
                pull[x] -= turn
                pull[y] += turn
    if not mirrored:
        _mirror(line, start, stop)
    if shift:
        _mirror(line, stop if shift > 0 else low, high if shift > 0 else start)
    _mirror(line, low, high)


@kernel(allocates=False, views=True)
def _slide(
    graph: Graph,
    line: Any,
    limits: Limits,
    picks: Array,
    heat: Array,
    noise: Array,
    least_gain: float,
) -> float:
    """Make the moves that `Line` describes. A stretch ends where few edges cross."""
    order, places, pulls, scratch = line
    total = 0.0
    for m in range(len(picks)):
        x, window, length, draw = picks[m][0], picks[m][1], picks[m][2], picks[m][3]
        start, stop = places[x], places[x] + 1
        low, high = reach(limits, places, x)
        if length > 1:
            start = _thinnest_cut(order, pulls, max(start - length // 2, 0), start)
            stop = _thinnest_cut(order, pulls, stop, stop + length)
        volume, first_pull, first_twist = _lift(graph, line, start, stop)
        shift, mirrored, price = 0, first_twist > least_gain, 0.0
        if mirrored:
            price = -2 * first_twist
        least = price - heat[m] * noise[draw] - least_gain
        for step in (1, -1):
            edge = stop - 1 if step > 0 else start
            pull, twist, change = first_pull, first_twist, -first_twist
            for far in range(1, 1 + min(window, high - edge if step > 0 else edge - low)):
                y = order[edge + step * far]
                tie, own = scratch[0][y], graph.volume[y]
                change += step * (volume * pulls[y] - own * pull) + (volume + own) * tie
                pull -= 2 * step * tie
                twist += 2 * step * scratch[1][y]
                offer = change - abs(twist) - heat[m] * noise[(draw + step * far) & (NOISE - 1)]
                if offer < least and can_stop(limits, order, edge + step * far, step):
                    least, price = offer, change - abs(twist)
                    shift, mirrored = step * far, twist > 0
        _drop(graph, line, start, stop, shift, mirrored)
        total += price
    return total


class SlidingLine(Line):
    POWER = 1

    @staticmethod
    def moves() -> Any:
        return _slide

    def lengths(self, count: int, rng: np.random.Generator) -> Array:
        longest = max(2, min(len(self._order) / 2, LONGEST_STRETCH / (1 + self._edges)))
        drawn = np.maximum(1 - rng.random(count) / SHARE_OF_STRETCHES, 0)
        return np.asarray(np.ceil(longest ** (drawn * drawn)))

    def swap_prices(self) -> Array:
        graph, left, right = self._graph, self._order[:-1], self._order[1:]
        prices = graph.volume[left] * self._pull[right] - graph.volume[right] * self._pull[left]
        return np.asarray(prices + (graph.volume[left] + graph.volume[right]) * self._ties())


class OneSum(SumProblem):
    LINE = SlidingLine
    COARSEST = 16
    READS_PER_PAIR = 30_000
    ROUND_READS = 2_000
    MOST_ROUNDS = 40
    HEAT = (0.3, 3.0)

    def exact(self, barred: Array) -> Array:
        """Each gap between two places costs the weight that crosses it."""
        cuts = subset_cuts(matrix_of(self.graph).toarray())
        return cheapest_order(np.where(barred, np.inf, cuts))

    def _connected(self, graph: Graph, most_reads: float, run: Run) -> Array:
        """Few points get a population, which needs no compiler, and only a short search by levels.

        The levels are still the better at moving the whole branches of a sparse graph.
        """
        n, sweeps = len(graph.volume), round(SWEEPS * run.effort)
        if self.n > MOST_FOR_POPULATION or sweeps < FEWEST_SWEEPS:
            return super()._connected(graph, most_reads, run)
        short = run.part(0.5)._replace(effort=SHARE_OF_LEVELS * run.effort)
        weights = matrix_of(graph).toarray()
        line = self.LINE(graph, population.annealed(weights, sweeps, run.part(0.5)))
        line.descend(np.arange(n), no_limits(n))
        orders = line.order, super()._connected(graph, most_reads, short)
        return min(orders, key=lambda order: cost_of(graph, order, 1))

    def refined(self, graph: Graph, order: Array, reads: float, run: Run) -> Array:
        return self.annealed(graph, self.relaxed(graph, order, RELAXATIONS), reads, run)


SEARCH = OneSum
