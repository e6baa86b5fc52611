"""An order of a graph, with the net *pull* on each point, from which moves are evaluated.

The pull on x adds up, over its edges, the weight times the side on which the other end lies (for
the 1-sum) or times the signed distance to it (for the 2-sum). It is the negative gradient of the
cost.
"""

from abc import abstractmethod
from typing import Any, ClassVar

import numpy as np

from pqseriation._runtime.jit import choose, kernel
from pqseriation._runtime.threads import SLICE_ENTRIES
from pqseriation._types import Array
from pqseriation.seriation.methods.sums.graph import Graph, in_slices
from pqseriation.seriation.search.limits import MoveLimits, no_limits
from pqseriation.seriation.search.objective import LocalSearchState, SearchSettings
from pqseriation.tree.shape import inverse

NOISE_SIZE = 1 << 12  # how many random numbers a slice of moves shares
MOVE_OVERHEAD = 40  # what one move costs beside the edges and places that it reads
READS_PER_STEP = 1_000
MICROSECONDS_PER_READ = 0.25  # interpreted
WIDEST_WINDOW = 1_000
NEAREST_WINDOW = 6
FINAL_TEMPERATURE = 0.05
QUENCH_SHARE = 0.08  # the last share of the moves, which only descend
ROUNDING = 1e-10


@kernel(allocates=False)
def _fill_pulls(graph: Graph, points: Array, places: Array, pull: Array, power: int) -> int:
    """Compute the pull on each of these points."""
    for x in points:
        pull[x] = 0
        for k in range(graph.indptr[x], graph.indptr[x + 1]):
            gap = places[graph.indices[k]] - places[x]
            pull[x] += graph.weights[k] * (np.sign(gap) if power == 1 else gap)
    return 0


@kernel(allocates=False, views=True)
def _update_pulls(
    graph: Graph, points: Array, old: Array, new: Array, pull: Array, power: int
) -> float:
    """Update the pulls for the points that change place, and return the change in cost."""
    change = 0.0
    for x in points:
        for k in range(graph.indptr[x], graph.indptr[x + 1]):
            y, weight = graph.indices[k], graph.weights[k]
            if old[y] == new[y] or x < y:
                was, now = old[y] - old[x], new[y] - new[x]
                more = np.sign(now) - np.sign(was) if power == 1 else now - was
                pull[x] += weight * more
                pull[y] -= weight * more
                change += weight * (abs(now) - abs(was) if power == 1 else now * now - was * was)
    return change


@kernel(allocates=False)
def _fill_weights_to_next(graph: Graph, points: Array, places: Array, ties: Array) -> int:
    """Store the weight of the edge from each of these points to the next in the order."""
    for x in points:
        for k in range(graph.indptr[x], graph.indptr[x + 1]):
            if places[graph.indices[k]] == places[x] + 1:
                ties[places[x]] = graph.weights[k]
    return 0


class Line(LocalSearchState):
    """Descent and simulated annealing for both sums. Each subclass has its own kernel of moves.

    The kernel takes rows of (point, window, length, offset into the noise), and a temperature for
    each. It subtracts the temperature times Gumbel noise from the cost of each place in the window,
    and takes the cheapest. This *Gumbel-max trick* draws a place with its Boltzmann probability.
    """

    POWER: ClassVar[int]
    MOST_DESCENT = 2e6

    def __init__(self, graph: Graph, order: Array) -> None:
        n = len(order)
        self._graph, self._order = graph, np.array(order, dtype=np.intp)
        self._places, self._pull = inverse(self._order), np.zeros(n)
        self._scratch = np.zeros((2, n))
        self._edges = len(graph.indices) / n  # of one point
        self._least_gain = ROUNDING * float(graph.degree.mean() * graph.volume.mean()) * n
        in_slices(_fill_pulls, graph, np.arange(n), self._places, self._pull, self.POWER)

    @staticmethod
    @abstractmethod
    def moves() -> Any:
        """Return the kernel that makes the moves."""

    @classmethod
    def expect(cls, reads: float) -> None:
        """Tell `choose` how many edges and places will be read, so that it can compile early."""
        choose(cls.moves(), 0, upcoming=reads * MICROSECONDS_PER_READ)

    @abstractmethod
    def lengths(self, count: int, rng: np.random.Generator) -> Array:
        """Draw the length of the segment that each of `count` moves shifts."""

    @abstractmethod
    def swap_costs(self) -> Array:
        """Return the change in cost from swapping each point with the next."""

    def _weights_to_next(self) -> Array:
        """Return the weight between each point and the next."""
        ties = np.zeros(len(self._order))
        in_slices(_fill_weights_to_next, self._graph, self._order, self._places, ties)
        return ties[:-1]

    @property
    def order(self) -> Array:
        return self._order.copy()

    def set_order(self, order: Array) -> None:
        changed = np.flatnonzero(order != self._order)
        points, places = self._order[changed], self._places.copy()
        places[order[changed]] = changed
        self.cost += in_slices(
            _update_pulls, self._graph, points, self._places, places, self._pull, self.POWER
        )
        self._order[:], self._places = order, places
        self.steps += 20 + (len(order) + 4 * len(points) * self._edges) / READS_PER_STEP

    def _estimated_reads(self, picks: Array) -> Array:
        """Estimate how many edges and places each move reads."""
        return np.asarray(MOVE_OVERHEAD + 2 * picks[:, 1] + 3 * self._edges * picks[:, 2])

    def _apply_moves(
        self, picks: Array, temperature: Array, noise: Array, limits: MoveLimits
    ) -> None:
        """Make these moves, in slices that let Ctrl-C through."""
        reads = np.append(0, self._estimated_reads(picks).cumsum())
        move = choose(self.moves(), work=reads[-1] * MICROSECONDS_PER_READ)
        line = (self._order, self._places, self._pull, self._scratch)
        cuts = reads.searchsorted(np.arange(0, reads[-1], 16 * SLICE_ENTRIES)).tolist()
        for part in map(slice, cuts, [*cuts[1:], len(picks)]):
            self.cost += move(
                self._graph, line, limits, picks[part], temperature[part], noise, self._least_gain
            )
        self.steps += 20 + reads[-1] / READS_PER_STEP

    def improve_points(self, points: Array, limits: MoveLimits) -> None:
        picks = np.ones((len(points), 4), dtype=np.intp)
        picks[:, 0], picks[:, 1] = points, min(len(self._order), WIDEST_WINDOW)
        self._apply_moves(picks, np.zeros(len(points)), np.zeros(NOISE_SIZE), limits)

    def _random_moves(self, count: int, rng: np.random.Generator) -> Array:
        """Return `count` random moves, as rows of (point, window, length, noise offset)."""
        n = len(self._order)
        picks = np.empty((count, 4), dtype=np.intp)
        picks[:, 0] = self._order[(rng.integers(n) + np.arange(count)) % n]  # cache-friendly
        picks[:, 3] = rng.integers(NOISE_SIZE, size=count)
        picks[:, 2] = self.lengths(count, rng)
        near = np.minimum(NEAREST_WINDOW + self._edges * picks[:, 2], n)
        far = np.maximum(min(n, WIDEST_WINDOW), near)
        picks[:, 1] = near * (far / near) ** (rng.random(count) ** 2)
        return picks

    def anneal(self, reads: float, temperature: float, run: SearchSettings) -> None:
        """Run simulated annealing for about this many reads of an edge or a place.

        `temperature` is the starting one, in units of the mean cost of swapping two neighbours.
        """
        rng, limits = run.rng, no_limits(len(self._order))
        each = float(self._estimated_reads(self._random_moves(200, rng)).mean())
        count, step = int(reads / each), 1 + int(8 * SLICE_ENTRIES / each)
        unit = float(np.abs(self.swap_costs()).mean())
        noise = rng.gumbel(size=NOISE_SIZE)
        for start in range(0, count, step):
            done = np.arange(start, min(start + step, count)) / count
            temperatures = (
                unit
                * temperature
                * (FINAL_TEMPERATURE / temperature) ** done
                * (done < 1 - QUENCH_SHARE)
            )
            self._apply_moves(self._random_moves(len(done), rng), temperatures, noise, limits)
            run.advance(len(done) / count)
