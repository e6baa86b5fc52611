"""Similarity-first search on sparse similarities, in O(n + m log n) time for m entries.

The unvisited points form one linked list, cut into classes that each stay in order of priority.
A pivot moves only its neighbours, whose order in the adjacency lists does not matter; where they
are listed by weight and then by priority, the sweep is linear.
"""

import numpy as np

from pqseriation._runtime.jit import choose, kernel
from pqseriation._runtime.threads import SLICE_ENTRIES
from pqseriation._types import Array
from pqseriation.matrix import Adjacency
from pqseriation.robinson.sweeps.rowsort import sort_rows

NEXT, PREVIOUS, CLASS, RANK = range(4)  # the columns of `points`
FIRST, SIZE, CHILD, STAMP = range(4)  # the columns of `classes`
DONE, FREE, GROUP = range(3)  # the cells of `state`
VISITED = -1


@kernel(allocates=False)
def _leave_class(points: Array, classes: Array, state: Array, point: int) -> int:
    """Remove a point from the linked list and from its class.

    Return the first remaining point of the class. If the class is now empty, it is freed, and the
    point that followed it is returned.
    """
    own_class, after, before = points[point, CLASS], points[point, NEXT], points[point, PREVIOUS]
    points[before, NEXT], points[after, PREVIOUS] = after, before
    if classes[own_class, FIRST] == point:
        classes[own_class, FIRST] = after
    classes[own_class, SIZE] -= 1
    if classes[own_class, SIZE] == 0:
        classes[own_class, CHILD], state[FREE] = state[FREE], own_class
    return int(classes[own_class, FIRST])


@kernel(allocates=False)
def _move_to_new_class(points: Array, classes: Array, state: Array, point: int) -> None:
    """Move a neighbour of the pivot to the end of a new class that stands just before its old one.

    The pivot's neighbours of equal weight form a *group*. Points of the same group and the same old
    class go to the same new class.
    """
    own_class = points[point, CLASS]
    if classes[own_class, STAMP] != state[GROUP]:
        new = state[FREE]
        state[FREE] = classes[new, CHILD]
        classes[new, FIRST], classes[new, SIZE] = point, 0
        classes[own_class, CHILD], classes[own_class, STAMP] = new, state[GROUP]
    new = classes[own_class, CHILD]
    after = _leave_class(points, classes, state, point)
    before = points[after, PREVIOUS]
    points[before, NEXT] = points[after, PREVIOUS] = point
    points[point, NEXT], points[point, PREVIOUS], points[point, CLASS] = after, before, new
    classes[new, SIZE] += 1


@kernel(allocates=False)
def _visit_points(
    graph: Adjacency, points: Array, classes: Array, state: Array, rows: Array, order: Array
) -> None:
    """Continue the search: append the first unvisited point to `order`, and split classes by it.

    The unvisited points form a circular linked list whose sentinel is row n of `points`. The kernel
    returns after about `SLICE_ENTRIES` steps, so that Ctrl-C is seen, and is called again.
    """
    n = len(order)
    work = 0
    while state[DONE] < n and work < SLICE_ENTRIES:
        pivot = points[n, NEXT] + 0  # widened, so that one compiled form serves both callers
        order[state[DONE]] = pivot
        state[DONE] += 1
        _leave_class(points, classes, state, pivot)
        points[pivot, CLASS] = VISITED
        count = 0
        for e in range(graph.indptr[pivot], graph.indptr[pivot + 1]):
            point = graph.indices[e]
            if points[point, CLASS] != VISITED:
                rows[count, 0], rows[count, 1] = -graph.weights[e], points[point, RANK]
                rows[count, 2] = point
                count += 1
        sort_rows(rows, count)
        for k in range(count):
            if k == 0 or rows[k, 0] != rows[k - 1, 0]:
                state[GROUP] += 1
            _move_to_new_class(points, classes, state, int(rows[k, 2]))
        work += count + 1


def sparse_sweep(graph: Adjacency, priority: Array) -> Array:
    """Return one SFS order; ties go to the earliest in `priority`. Equal weights give Lex-BFS."""
    n = len(priority)
    ring = np.append(priority, n).astype(np.intp)
    points = np.zeros((n + 1, 4), np.int32)
    points[ring, NEXT], points[ring, PREVIOUS] = np.roll(ring, -1), np.roll(ring, 1)
    points[ring, RANK] = np.arange(n + 1)
    classes = np.zeros((n + 2, 4), np.int64)
    classes[:, CHILD] = np.arange(1, n + 3)  # the list of free classes
    classes[0, FIRST], classes[0, SIZE] = ring[0], n
    state = np.array([0, 1, 0], np.int64)
    rows = np.empty((n, 3))
    order = np.empty(n, np.intp)
    visit = choose(_visit_points, 5 * (n + len(graph.indices)))
    while state[DONE] < n:
        visit(graph, points, classes, state, rows, order)
    return order
