"""`1-sum`: the minimum linear arrangement. A move shifts a segment, and may also reverse it.

When a segment passes one point, only the edges of the segment and of that point change length, each
by the other's volume. So the pulls (see line.py) give the cost of each further place in O(1).
"""

from typing import Any

import numpy as np

from pqseriation._runtime.jit import kernel
from pqseriation._types import Array
from pqseriation.seriation.methods.sums import population
from pqseriation.seriation.methods.sums.graph import Graph, cost_of, matrix_of
from pqseriation.seriation.methods.sums.line import NOISE_SIZE, Line
from pqseriation.seriation.methods.sums.multilevel import SumSearch
from pqseriation.seriation.search.limits import MoveLimits, allowed_places, can_stop, no_limits
from pqseriation.seriation.search.objective import SearchSettings
from pqseriation.tree.orders.subsets import cheapest_order, subset_cuts

SEGMENT_MOVE_SHARE = 0.3  # among the moves; the others take one point
MAX_SEGMENT_EDGES = 2_000  # edges
RELAXATIONS = 5
MAX_POINTS_FOR_POPULATION = 50  # points
SWEEPS, FEWEST_SWEEPS = 100, 20  # of a population: at effort 1, and for it to have time to cool
SHARE_OF_LEVELS = 0.1  # of the effort, beside a population


@kernel(allocates=False)
def _lightest_cut(order: Array, pull: Array, start: int, stop: int) -> int:
    """Return the place p from `start` to `stop` at which the order is cheapest to cut.

    The cost of a cut is the total weight of the edges between `order[:p]` and `order[p:]`.
    """
    best, cut, least = start, 0.0, 0.0
    for place in range(start, min(stop, len(order))):
        cut += pull[order[place]]
        if cut < least:
            best, least = place + 1, cut
    return best


@kernel(allocates=False)
def _measure_segment(graph: Graph, line: Any, start: int, stop: int) -> tuple[float, float, float]:
    """Compute what is needed to evaluate the moves of the segment start:stop.

    For each point, `scratch[0]` gets the total weight of its edges to the segment. `scratch[1]`
    gets the same sum with each weight multiplied by the offset of that edge's end from the
    segment's centre.

    Return the segment's volume, the pull on it, and half of what reversing it would save.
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
def _reverse_segment(line: Any, start: int, stop: int) -> None:
    order, places = line[0], line[1]
    for k in range((stop - start + 1) // 2):
        x, y = order[start + k], order[stop - 1 - k]
        order[start + k], order[stop - 1 - k] = y, x
        places[y], places[x] = start + k, stop - 1 - k


@kernel(allocates=False)
def _shift_segment(
    graph: Graph, line: Any, start: int, stop: int, shift: int, mirrored: bool
) -> None:
    """Move a segment by `shift` places, update the pulls, and clear the scratch arrays."""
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
        _reverse_segment(line, start, stop)
    if shift:
        _reverse_segment(line, stop if shift > 0 else low, high if shift > 0 else start)
    _reverse_segment(line, low, high)


@kernel(allocates=False, views=True)
def _slide_segments(
    graph: Graph,
    line: Any,
    limits: MoveLimits,
    picks: Array,
    temperature: Array,
    noise: Array,
    least_gain: float,
) -> float:
    """Make the moves that `Line` describes, and return the total change in cost.

    The two ends of each segment are chosen at cuts that edges of little weight cross.
    """
    order, places, pulls, scratch = line
    total = 0.0
    for m in range(len(picks)):
        x, window, length, draw = picks[m][0], picks[m][1], picks[m][2], picks[m][3]
        start, stop = places[x], places[x] + 1
        low, high = allowed_places(limits, places, x)
        if length > 1:
            start = _lightest_cut(order, pulls, max(start - length // 2, 0), start)
            stop = _lightest_cut(order, pulls, stop, stop + length)
        volume, first_pull, first_twist = _measure_segment(graph, line, start, stop)
        shift, mirrored, price = 0, first_twist > least_gain, 0.0
        if mirrored:
            price = -2 * first_twist
        least = price - temperature[m] * noise[draw] - least_gain
        for step in (1, -1):
            edge = stop - 1 if step > 0 else start
            pull, twist, change = first_pull, first_twist, -first_twist
            for far in range(1, 1 + min(window, high - edge if step > 0 else edge - low)):
                y = order[edge + step * far]
                tie, own = scratch[0][y], graph.volume[y]
                change += step * (volume * pulls[y] - own * pull) + (volume + own) * tie
                pull -= 2 * step * tie
                twist += 2 * step * scratch[1][y]
                offer = (
                    change
                    - abs(twist)
                    - temperature[m] * noise[(draw + step * far) & (NOISE_SIZE - 1)]
                )
                if offer < least and can_stop(limits, order, edge + step * far, step):
                    least, price = offer, change - abs(twist)
                    shift, mirrored = step * far, twist > 0
        _shift_segment(graph, line, start, stop, shift, mirrored)
        total += price
    return total


class SlidingLine(Line):
    """Local search for the 1-sum, whose moves shift a point or a segment."""

    POWER = 1

    @staticmethod
    def moves() -> Any:
        return _slide_segments

    def lengths(self, count: int, rng: np.random.Generator) -> Array:
        longest = max(2, min(len(self._order) / 2, MAX_SEGMENT_EDGES / (1 + self._edges)))
        drawn = np.maximum(1 - rng.random(count) / SEGMENT_MOVE_SHARE, 0)
        return np.asarray(np.ceil(longest ** (drawn * drawn)))

    def swap_costs(self) -> Array:
        graph, left, right = self._graph, self._order[:-1], self._order[1:]
        prices = graph.volume[left] * self._pull[right] - graph.volume[right] * self._pull[left]
        return np.asarray(
            prices + (graph.volume[left] + graph.volume[right]) * self._weights_to_next()
        )


class OneSum(SumSearch):
    """The search for the least 1-sum."""

    LINE = SlidingLine
    COARSEST_SIZE = 16
    READS_PER_PAIR = 30_000
    ROUND_READS = 2_000
    MOST_ROUNDS = 40
    TEMPERATURES = (0.3, 3.0)

    def exact(self, barred: Array) -> Array:
        """Return an optimal allowed order, by dynamic programming over the subsets of the points.

        The 1-sum adds up, over the gaps between successive places, the weight of the edges that
        cross the gap. That weight depends only on the set of points before the gap.
        """
        cuts = subset_cuts(matrix_of(self.graph).toarray())
        return cheapest_order(np.where(barred, np.inf, cuts))

    def _order_component(self, graph: Graph, most_reads: float, run: SearchSettings) -> Array:
        """Order a connected graph. If there are few points, also anneal a population of orders.

        The population (population.py) needs no compiler. The V-cycles then get less effort, and the
        better of the two orders is returned. They are still needed, since they are better at moving
        whole branches of a sparse graph.
        """
        n, sweeps = len(graph.volume), round(SWEEPS * run.effort)
        if self.n > MAX_POINTS_FOR_POPULATION or sweeps < FEWEST_SWEEPS:
            return super()._order_component(graph, most_reads, run)
        short = run.part(0.5)._replace(effort=SHARE_OF_LEVELS * run.effort)
        weights = matrix_of(graph).toarray()
        line = self.LINE(graph, population.annealed(weights, sweeps, run.part(0.5)))
        line.descend(np.arange(n), no_limits(n))
        orders = line.order, super()._order_component(graph, most_reads, short)
        return min(orders, key=lambda order: cost_of(graph, order, 1))

    def refined(self, graph: Graph, order: Array, reads: float, run: SearchSettings) -> Array:
        return self.annealed(graph, self.relaxed(graph, order, RELAXATIONS), reads, run)


SEARCH = OneSum
