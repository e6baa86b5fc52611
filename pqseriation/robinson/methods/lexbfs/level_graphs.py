"""The parts of a similarity's level graphs that split the blocks of a weak order.

The *level graph* above a value joins the pairs that are more similar than that value. It splits a
block when two of the block's points have different closed neighbourhoods in it. Of the lowest level
graph that does so, only a small induced subgraph matters for the block: the block itself and its
*separators*, the outside points that are joined to some of the block but not to all.

In a Robinson order, the separators on one side have nested neighbourhoods in the block. So two on
the same side with equally many neighbours there are equivalent, and only one of them is kept. A
block of s points thus needs fewer than 2s separators.
"""

from typing import NamedTuple

import numpy as np

from pqseriation._runtime.jit import choose, kernel
from pqseriation._types import Array
from pqseriation.matrix import Adjacency
from pqseriation.robinson.methods.lexbfs.straight import unweighted

# The rows of the scratch arrays. COUNT and NUMBER are all zero between blocks.
COUNT, TOUCHED, NUMBER = range(3)
LEAST, MOST = range(2)


class LevelGraph(NamedTuple):
    """The disjoint union of one subgraph for each block, and the origin of each of its vertices.

    For each vertex, `point` is its point in the matrix, and `block` is the index of its block among
    those given. `side` is 0 for a point of the block, -1 for a separator that comes before the
    block and 1 for one that comes after.
    """

    graph: Adjacency
    point: Array
    block: Array
    side: Array


class LevelGraphBuilder:
    """Builds, from a sparse similarity, the level graphs that split given blocks."""

    def __init__(self, similarity: Adjacency) -> None:
        n = len(similarity.indptr) - 1
        self._rows = tuple(similarity)
        self._degrees = np.diff(similarity.indptr)
        self._scratch = np.zeros((3, n), dtype=np.int64)
        self._extremes = np.empty((2, n))

    def graphs_that_split(self, order: Array, place: Array, blocks: Array) -> LevelGraph:
        """Return the subgraphs that split these blocks, each a (start, stop) of the order."""
        most_vertices = 3 * int((blocks[:, 1] - blocks[:, 0]).sum())
        found = np.empty((2, most_vertices), dtype=np.int64)
        levels = np.empty(len(blocks))
        work = most_vertices * self._degrees.mean()
        count = choose(_find_levels, work)(
            self._rows, (order, place, blocks), (self._scratch, self._extremes), levels, found
        )
        block, point = found.take(np.lexsort(found[::-1, :count]), axis=1)
        bounds = np.searchsorted(block, np.arange(len(blocks) + 1)).astype(np.int64)
        most_edges = np.minimum(self._degrees[point], np.diff(bounds)[block]).sum()
        indptr, indices = np.zeros(count + 1, dtype=np.int64), np.empty(most_edges, dtype=np.int32)
        choose(_write_induced_subgraphs, work)(
            self._rows, (point, bounds, levels), self._scratch[NUMBER], indptr, indices
        )
        side = (place[point] >= blocks[block, 1]).astype(int) - (place[point] < blocks[block, 0])
        return LevelGraph(unweighted(indptr, indices[: indptr[-1]]), point, block, side)


@kernel(allocates=False)
def _find_levels(
    rows: tuple[Array, ...],
    weak_order: tuple[Array, Array, Array],
    scratch: tuple[Array, Array],
    levels: Array,
    found: Array,
) -> int:
    """Find the lowest level graph that splits each block, and the vertices of its subgraph.

    The threshold of that level graph is stored in `levels[block]`. The vertices are the block's own
    points and its separators, of which one is kept for each side and number of neighbours in the
    block. Each vertex is written to `found` as a column (block, point). Return how many there are.
    """
    order, place, blocks = weak_order
    count, touched, taken = scratch[0][COUNT], scratch[0][TOUCHED], scratch[0][NUMBER]
    least, most = scratch[1][LEAST], scratch[1][MOST]
    listed = 0
    for block in range(len(blocks)):
        start, stop = blocks[block, 0], blocks[block, 1]
        points, size = order[start:stop], stop - start
        within = outside = np.inf  # the lowest levels that split the block from there
        reached = touched[: _count_neighbours(rows, points, 0.0, scratch)]
        for point in points:
            within = min(within, least[point] if count[point] == size - 1 else 0.0)
            found[0, listed], found[1, listed] = block, point
            listed += 1
        for z in reached:
            floor = least[z] if count[z] == size else 0.0
            if floor < most[z] and not start <= place[z] < stop:
                outside = min(outside, floor)
            count[z] = 0
        levels[block] = min(within, outside)
        if within < outside:
            continue
        for z in touched[: _count_neighbours(rows, points, outside, scratch)]:
            side_bit = 1 if place[z] < start else 2 if place[z] >= stop else 0
            if side_bit and count[z] < size and not taken[count[z]] & side_bit:
                taken[count[z]] |= side_bit
                found[0, listed], found[1, listed] = block, z
                listed += 1
            count[z] = 0
        for neighbours in range(size):
            taken[neighbours] = 0
    return listed


@kernel(allocates=False)
def _count_neighbours(
    rows: tuple[Array, ...], points: Array, level: float, scratch: tuple[Array, Array]
) -> int:
    """Count, for each point z, its neighbours among `points` in the level graph above `level`.

    The count goes to the scratch row `COUNT`, and the least and greatest similarity of z to those
    neighbours to `LEAST` and `MOST`. Return how many points z have a neighbour. They are listed in
    the scratch row `TOUCHED`.
    """
    indptr, indices, weights = rows
    count, touched = scratch[0][COUNT], scratch[0][TOUCHED]
    least, most = scratch[1][LEAST], scratch[1][MOST]
    reached = 0
    for point in points:
        for k in range(indptr[point], indptr[point + 1]):
            z, weight = np.uint32(indices[k]), weights[k]
            if weight > level:
                if count[z] == 0:
                    least[z] = most[z] = weight
                    touched[reached] = z
                    reached += 1
                count[z] += 1
                least[z] = min(least[z], weight)
                most[z] = max(most[z], weight)
    return reached


@kernel(allocates=False)
def _write_induced_subgraphs(
    rows: tuple[Array, ...],
    vertices: tuple[Array, Array, Array],
    number: Array,
    new_indptr: Array,
    new_indices: Array,
) -> None:
    """Write the subgraph of each block's level graph that the block's vertices induce.

    The result goes to `new_indptr` and `new_indices`, in compressed sparse row form.
    """
    indptr, indices, weights = rows
    point, bounds, levels = vertices
    written = 0
    for block in range(len(levels)):
        level = levels[block]
        for vertex in range(bounds[block], bounds[block + 1]):
            number[point[vertex]] = vertex + 1
        for vertex in range(bounds[block], bounds[block + 1]):
            for k in range(indptr[point[vertex]], indptr[point[vertex] + 1]):
                if weights[k] > level and number[indices[k]]:
                    new_indices[written] = number[indices[k]] - 1
                    written += 1
            new_indptr[vertex + 1] = written
        for vertex in range(bounds[block], bounds[block + 1]):
            number[point[vertex]] = 0
