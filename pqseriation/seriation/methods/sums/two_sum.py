"""`2-sum`: squared distances between places. Two points exchange places.

With L the graph's Laplacian and p the places, the cost is p'Lp and the pulls are −Lp. So an
exchange is priced in O(1), and made by reading the edges of its two points.
"""

from typing import Any

import numpy as np

from pqseriation._runtime.jit import kernel
from pqseriation._types import Array
from pqseriation.seriation.methods.sums.graph import Graph, matrix_of
from pqseriation.seriation.methods.sums.line import NOISE_SIZE, Line
from pqseriation.seriation.methods.sums.multilevel import SumSearch
from pqseriation.seriation.search.limits import MoveLimits, allowed_places, can_stop
from pqseriation.seriation.search.objective import SearchSettings

RELAXATIONS = 30


@kernel(allocates=False)
def _shift_point(graph: Graph, line: Any, x: int, gap: int) -> None:
    order, places, pull, _ = line
    places[x] += gap
    order[places[x]] = x
    pull[x] -= gap * graph.degree[x]
    for k in range(graph.indptr[x], graph.indptr[x + 1]):
        pull[graph.indices[k]] += gap * graph.weights[k]


@kernel(allocates=False, views=True)
def _exchange_points(
    graph: Graph,
    line: Any,
    limits: MoveLimits,
    picks: Array,
    temperature: Array,
    noise: Array,
    least_gain: float,
) -> float:
    """Make the moves that `Line` describes, on a graph whose volumes are all 1."""
    order, places, pull, scratch = line
    total = 0.0
    for m in range(len(picks)):
        x, window, draw = picks[m][0], picks[m][1], picks[m][3]
        here = places[x]
        low, high = allowed_places(limits, places, x)
        for k in range(graph.indptr[x], graph.indptr[x + 1]):
            scratch[0][graph.indices[k]] = graph.weights[k]
        partner, price, least = x, 0.0, -temperature[m] * noise[draw] - least_gain
        for there in range(max(low, here - window), min(high, here + window) + 1):
            y, gap = order[there], there - here
            stiffness = graph.degree[x] + graph.degree[y] + 2 * scratch[0][y]
            change = gap * (2 * (pull[y] - pull[x]) + gap * stiffness)
            offer = change - temperature[m] * noise[(draw + gap) & (NOISE_SIZE - 1)]
            if (
                offer < least
                and can_stop(limits, order, there, 1)
                and can_stop(limits, order, there, -1)
            ):
                back, forth = allowed_places(limits, places, y)
                if back <= here <= forth:
                    partner, price, least = y, change, offer
        for k in range(graph.indptr[x], graph.indptr[x + 1]):
            scratch[0][graph.indices[k]] = 0
        if partner != x:
            gap = places[partner] - here
            _shift_point(graph, line, x, gap)
            _shift_point(graph, line, partner, -gap)
            total += price
    return total


class ExchangingLine(Line):
    """Local search for the 2-sum, whose moves exchange two points."""

    POWER = 2

    @staticmethod
    def moves() -> Any:
        return _exchange_points

    def lengths(self, count: int, rng: np.random.Generator) -> Array:
        return np.ones(count)

    def swap_costs(self) -> Array:
        degree, left, right = self._graph.degree, self._order[:-1], self._order[1:]
        pulls = self._pull[right] - self._pull[left]
        return np.asarray(2 * (pulls + self._weights_to_next()) + degree[left] + degree[right])


class TwoSum(SumSearch):
    """The search for the least 2-sum."""

    MOST_EXACT = 8
    LINE = ExchangingLine
    COARSEST_SIZE = 200
    READS_PER_PAIR = 700
    ROUND_READS = 90
    MOST_ROUNDS = 12
    TEMPERATURES = (10.0, 300.0)

    def exact(self, barred: Array) -> Array:
        """Return an optimal allowed order, by scoring all of them.

        Dynamic programming over subsets, as for the other objectives, does not apply to the 2-sum.
        """
        weights, points = matrix_of(self.graph).toarray(), np.arange(self.n)
        orders, taken, costs = np.zeros((1, 0), np.intp), np.zeros(1, np.intp), np.zeros(1)
        for place in range(self.n):
            point, row = np.nonzero(~barred[:, taken] & ((taken >> points[:, None]) & 1 == 0))
            costs = (
                costs[row] + weights[point[:, None], orders[row]] @ (place - points[:place]) ** 2
            )
            orders, taken = np.column_stack([orders[row], point]), taken[row] | 1 << point
        return np.asarray(orders[costs.argmin()])

    def refined(self, graph: Graph, order: Array, reads: float, run: SearchSettings) -> Array:
        order = self.relaxed(graph, order, RELAXATIONS)
        return self.annealed(graph, order, reads, run) if graph.volume.max() == 1 else order


SEARCH = TwoSum
