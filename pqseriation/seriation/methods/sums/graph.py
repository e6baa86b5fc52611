"""A weighted graph whose vertices take up room on a line, and its coarser copies.

The cost of an order is the sum, over the edges, of the weight times a power of the distance between
the centres of the two ends. A vertex of a coarse graph stands for several points, and its *volume*
is their number.
"""

from typing import Any, NamedTuple

import numpy as np

from pqseriation._runtime.forks import loading
from pqseriation._runtime.jit import choose, kernel
from pqseriation._runtime.threads import SLICE_ENTRIES
from pqseriation._types import Array

SMOOTHINGS = 8
TEST_VECTORS = 4
MEDIAN_STEPS = 4


class Graph(NamedTuple):
    """Symmetric adjacency lists with no loops, and each point's sum of weights and volume."""

    indptr: Array
    indices: Array
    weights: Array
    degree: Array
    volume: Array


def graph_of(matrix: Any, volume: Array | None = None) -> Graph:
    """Return the graph of a SciPy CSR array that has nothing on its diagonal."""
    ones = np.ones(matrix.shape[0])
    indptr, indices = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32, copy=False)
    return Graph(indptr, indices, matrix.data, matrix @ ones, ones if volume is None else volume)


def matrix_of(graph: Graph) -> Any:
    """Return a SciPy array that shares the graph's weights."""
    with loading:
        from scipy.sparse import csr_array

    n = len(graph.volume)
    indptr = graph.indptr.astype(np.int32) if len(graph.indices) < 2**31 else graph.indptr
    return csr_array((graph.weights, graph.indices, indptr), shape=(n, n))


def in_slices(function: Any, graph: Graph, points: Array, *arguments: Any) -> Any:
    """Call a kernel on a few of the points at a time, and add up what it returns."""
    n, entries = len(graph.volume), len(graph.indices)
    step = 1 + 4 * SLICE_ENTRIES * n // (n + entries)
    run = choose(function, work=2 * len(points) * (1 + entries / n))
    return sum(run(graph, points[i : i + step], *arguments) for i in range(0, len(points), step))


def centres(graph: Graph, order: Array) -> Array:
    """Return the coordinate of each vertex's centre, when their volumes lie end to end in order."""
    volume, found = graph.volume[order], np.empty(len(order))
    found[order] = volume.cumsum() - volume / 2
    return found


@kernel(allocates=False)
def _edge_costs(graph: Graph, points: Array, at: Array, power: int) -> float:
    """Sum the cost of the edges of these points, given the centre of every point."""
    total = 0.0
    for x in points:
        for k in range(graph.indptr[x], graph.indptr[x + 1]):
            gap = abs(at[graph.indices[k]] - at[x])
            total += graph.weights[k] * (gap if power == 1 else gap * gap)
    return total


def cost_of(graph: Graph, order: Array, power: int) -> float:
    """Return the cost of an order, in which each edge counts once."""
    points = np.arange(len(order))
    return float(in_slices(_edge_costs, graph, points, centres(graph, order), power)) / 2


@kernel(allocates=False)
def _relaxation_sweep(graph: Graph, points: Array, at: Array, power: int) -> int:
    """Move each point's coordinate in `at` to the weighted mean of its neighbours' coordinates.

    For the 1-sum, a few reweighting steps then take it towards their weighted median. The result is
    always 0, for `in_slices` to add up.
    """
    for x in points:
        for step in range(MEDIAN_STEPS if power == 1 else 1):
            total = moment = 0.0
            for k in range(graph.indptr[x], graph.indptr[x + 1]):
                there, weight = at[graph.indices[k]], graph.weights[k]
                if step:
                    weight /= abs(there - at[x]) + graph.volume[x]
                total += weight
                moment += weight * there
            if total > 0:
                at[x] = moment / total
    return 0


def relaxed(graph: Graph, order: Array, power: int) -> Array:
    """Return the order after one Gauss–Seidel sweep, which centres each point on its neighbours."""
    at = centres(graph, order)
    in_slices(_relaxation_sweep, graph, np.arange(len(order)), at, power)
    return np.asarray(order[at[order].argsort(kind="stable")])


@kernel(allocates=False)
def _match_neighbours(
    graph: Graph, points: Array, tests: Array, group: Array, waiting: Array
) -> int:
    """Pair each unmatched point with its closest unmatched neighbour.

    If a matched neighbour is far closer, the point is instead paired with another one that has the
    same closest neighbour. So even a star is halved.
    """
    for x in points:
        if group[x] >= 0:
            continue
        free = closest = x
        free_tie = closest_tie = 0.0
        for k in range(graph.indptr[x], graph.indptr[x + 1]):
            y, apart = graph.indices[k], 1e-12
            for t in range(TEST_VECTORS):
                apart += abs(tests[x, t] - tests[y, t])
            tie = graph.weights[k] / (apart * graph.volume[y])
            if tie > closest_tie:
                closest, closest_tie = y, tie
            if tie > free_tie and group[y] < 0:
                free, free_tie = y, tie
        group[x] = x
        if 3 * free_tie >= closest_tie:
            group[free] = x
        elif waiting[closest] >= 0:
            group[x], waiting[closest] = waiting[closest], -1
        else:
            waiting[closest] = x
    return 0


def coarsened(graph: Graph, rng: np.random.Generator) -> tuple[Graph, Array]:
    """Return a graph of about half the points, and the coarse point of each fine one.

    Closeness is *algebraic distance*: points are close if they agree in random vectors that have
    been smoothed over the graph. A stray edge between distant parts is not close, however heavy.
    """
    with loading:
        from scipy.sparse import csr_array

    n, matrix = len(graph.volume), matrix_of(graph)
    tests = rng.random((n, TEST_VECTORS))
    for _ in range(SMOOTHINGS):
        tests = (tests + matrix @ tests / np.maximum(graph.degree, 1e-300)[:, None]) / 2
    group, waiting = np.full((2, n), -1)
    small_first = np.argsort(graph.volume * (1 + rng.random(n)))
    in_slices(_match_neighbours, graph, small_first, tests, group, waiting)
    group = np.unique(group, return_inverse=True)[1].astype(np.int32)
    merge = csr_array((np.ones(n), group, np.arange(n + 1, dtype=np.int32)))
    coarse = merge.T.tocsr() @ matrix @ merge
    rows = np.repeat(np.arange(coarse.shape[0], dtype=np.int32), np.diff(coarse.indptr))
    coarse.data[rows == coarse.indices] = 0
    coarse.eliminate_zeros()
    return graph_of(coarse, np.bincount(group, graph.volume)), group


def spectral_order(graph: Graph) -> Array:
    """Sort a small connected graph by its Fiedler vector, which solves the continuous 2-sum."""
    scale = graph.volume**-0.5
    laplacian = np.diag(graph.degree) - matrix_of(graph).toarray()
    fiedler = scale * np.linalg.eigh(scale[:, None] * laplacian * scale)[1][:, 1]
    return np.argsort(np.round(np.copysign(1, fiedler[0]) * fiedler, 9), kind="stable")
