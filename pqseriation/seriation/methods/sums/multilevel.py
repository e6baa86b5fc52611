"""The multilevel search for both sums. Each connected component is ordered separately.

A *V-cycle* coarsens the graph until it is small, orders that by its Fiedler vector, and carries the
order back down, refining it at each level. The best of a few cycles is then annealed repeatedly, at
various temperatures. The scheme follows Safro, Ron and Brandt's multilevel algorithms, with plain
pairs of points where they have weighted aggregates.
"""

from abc import abstractmethod
from typing import ClassVar

import numpy as np

from pqseriation._runtime.forks import loading
from pqseriation._runtime.memory import require
from pqseriation._types import Array
from pqseriation.matrix import Proximity
from pqseriation.matrix.levels import as_floats, float_square, row_slices
from pqseriation.seriation.methods.sums.graph import (
    Graph,
    coarsened,
    cost_of,
    graph_of,
    matrix_of,
    relaxed,
    spectral_order,
)
from pqseriation.seriation.methods.sums.line import READS_PER_STEP, Line
from pqseriation.seriation.search.kicks import planned_steps
from pqseriation.seriation.search.objective import Search, SearchSettings

MOST_READS = 3e9  # of an edge or a place, at effort 1
DENSE_BYTES = 40  # for each entry: the graph, its coarser copies, and the products that make them


def _dense_graph(proximity: Proximity, name: str) -> Graph:
    """Return the graph whose edge weights are the similarities of a dense matrix.

    The weights may be shifted by a constant, which changes the cost of every order equally.
    """
    n = proximity.n
    square = float_square(proximity, f"the {name}", similarity=True, spare=DENSE_BYTES - 8)
    indptr = np.append(0, np.count_nonzero(square, axis=1).cumsum())
    columns = [square[rows].nonzero()[1].astype(np.int32) for rows in row_slices(n)]
    return Graph(indptr, np.concatenate(columns), square[square > 0], square.sum(1), np.ones(n))


def _sparse_graph(proximity: Proximity, name: str) -> Graph:
    with loading:
        from scipy.sparse import csr_array, triu

    upper = triu(proximity.source, 1, format="csr")
    require(300 * upper.nnz, f"the {name} of {upper.nnz:,} pairs")
    weights = as_floats(upper.data, f"the {name}", low=0, high=upper.data.max(initial=0))
    upper = csr_array((weights, upper.indices, upper.indptr), shape=upper.shape)
    return graph_of((upper + upper.T).tocsr())


class SumSearch(Search):
    """The sum of each similarity times a power of the distance between its two places."""

    LINE: ClassVar[type[Line]]
    COARSEST_SIZE: ClassVar[int]  # points
    READS_PER_PAIR: ClassVar[float]
    ROUND_READS: ClassVar[float]  # for each entry: the least that a cycle or a round should have
    MOST_ROUNDS: ClassVar[int]
    TEMPERATURES: ClassVar[
        tuple[float, float]
    ]  # the range from which a round's first temperature is drawn

    def __init__(self, proximity: Proximity) -> None:
        super().__init__(proximity)
        self.graph = (_sparse_graph if proximity.is_sparse else _dense_graph)(
            proximity, f"{self.LINE.POWER}-sum"
        )

    @abstractmethod
    def refined(self, graph: Graph, order: Array, reads: float, run: SearchSettings) -> Array:
        """Improve the order of one level of a V-cycle, and return it."""

    def cost(self, order: Array) -> float:
        return cost_of(self.graph, order, self.LINE.POWER)

    def local_search_state(self, order: Array, effort: float) -> Line:
        steps_in_kernel = planned_steps(self.n, effort) / 2  # the others count Python's overhead
        self.LINE.expect(steps_in_kernel * READS_PER_STEP)
        return self.LINE(self.graph, order)

    def search(self, run: SearchSettings) -> Array:
        with loading:
            from scipy.sparse.csgraph import connected_components, reverse_cuthill_mckee

        if np.diff(self.graph.indptr).max() >= self.n - 1:
            return self._order_component(self.graph, MOST_READS, run)
        matrix = matrix_of(self.graph)
        component = connected_components(matrix, connection="strong")[1]
        order = reverse_cuthill_mckee(matrix, symmetric_mode=True)  # neighbours share the cache
        order, sizes = order[component[order].argsort(kind="stable")], np.bincount(component)
        matrix = matrix[order][:, order]
        for stop, size in zip(sizes.cumsum()[sizes > 2], sizes[sizes > 2], strict=True):
            own, share = slice(stop - size, stop), size / self.n
            found = self._order_component(
                graph_of(matrix[own, own]), MOST_READS * share, run.part(share)
            )
            order[own] = order[own][found]
        return np.asarray(order)

    def _order_component(self, graph: Graph, most_reads: float, run: SearchSettings) -> Array:
        """Order a connected graph by V-cycles and then by rounds of annealing."""
        n, power = len(graph.volume), self.LINE.POWER
        reads = run.effort * min(self.READS_PER_PAIR * n * n, most_reads)
        self.LINE.expect(reads)
        entries = n + len(graph.indices)
        most_rounds = max(1, min(self.MOST_ROUNDS * run.effort, n // 3))
        rounds = int(np.clip(reads / entries / self.ROUND_READS, min(2, most_rounds), most_rounds))
        cycles = 1 if n <= self.COARSEST_SIZE else (rounds + 1) // 2
        orders = (self._v_cycle(graph, reads / rounds, run.part(1 / rounds)) for _ in range(cycles))
        least, best = min(((cost_of(graph, o, power), o) for o in orders), key=lambda pair: pair[0])
        for _ in range(rounds - cycles):
            order = self.annealed(graph, best, reads / rounds, run.part(1 / rounds))
            if (cost := cost_of(graph, order, power)) <= least:
                least, best = cost, order
        return best

    def annealed(self, graph: Graph, order: Array, reads: float, run: SearchSettings) -> Array:
        """Return the outcome of one round of annealing, even if it is worse."""
        line, (coolest, hottest) = self.LINE(graph, order), self.TEMPERATURES
        line.anneal(reads, coolest * (hottest / coolest) ** run.rng.random(), run)
        return line.order

    def relaxed(self, graph: Graph, order: Array, most: int) -> Array:
        """Make up to `most` relaxation sweeps, and return the best order that is met."""
        power = self.LINE.POWER
        best, least = order, cost_of(graph, order, power)
        for _ in range(most):
            order = relaxed(graph, order, power)
            if (cost := cost_of(graph, order, power)) >= least:
                break
            best, least = order, cost
        return best

    def _v_cycle(self, graph: Graph, reads: float, run: SearchSettings) -> Array:
        """Return the order that one V-cycle finds."""
        graphs, groups = [graph], []
        while len(graphs[-1].volume) > self.COARSEST_SIZE:
            coarse, group = coarsened(graphs[-1], run.rng)
            graphs.append(coarse)
            groups.append(group)
        # Coarse levels decide the most, so each gets more than its share by size.
        shares = np.sqrt([len(level.volume) + len(level.indices) for level in graphs])
        order = spectral_order(graphs[-1])
        for share in shares[::-1] / shares.sum():
            order = self.refined(graphs.pop(), order, reads * share, run.part(share))
            if groups:
                order = np.argsort(order)[groups.pop()].argsort(kind="stable")
        return order
