"""Two-sided partition refinement on sparse similarities, in O(n + m log n) time for m entries.

It does for adjacency lists what `refine_dense` does for a dense matrix. Whenever a class is cut in
two, the halves refine each other through the entries between them. These are found from the
smaller half, so a row is read at most log n times, and each entry is sorted once.
"""

from typing import Any, TypeAlias

import numpy as np

from pqseriation._runtime.jit import choose, kernel
from pqseriation._runtime.threads import SLICE_ENTRIES
from pqseriation._types import Array
from pqseriation.matrix import Adjacency
from pqseriation.robinson.sweeps.rowsort import precedes, sort_rows

# The order, the tables `points` and `classes`, the stack of unprocessed cuts, and the state.
Partition: TypeAlias = tuple[Array, Array, Array, Array, Array]

PLACE, CLASS = range(2)  # the columns of `points`
START, STOP, MOVED = range(3)  # the columns of `classes`
CLASSES, CUTS, ANCHORS = range(3)  # the cells of `state`: how many of each there are so far


@kernel(allocates=False)
def _split_off(parts: Partition, rows: Array, first: int, last: int, forward: bool) -> None:
    """Move the points `rows[first:last, 2]` out of their classes, into new classes.

    Each new class goes just before the rest of its old class if `forward`, and otherwise just after
    it. Each split is pushed on the stack of cuts as (start, cut, stop). A class whose points are
    all listed stays whole.
    """
    order, points, classes, cuts, state = parts
    for k in range(first, last):
        point = int(rows[k, 2])
        own_class = points[point, CLASS]
        moved = classes[own_class, MOVED]
        place = (
            classes[own_class, START] + moved if forward else classes[own_class, STOP] - 1 - moved
        )
        other = order[place]
        order[points[point, PLACE]], points[other, PLACE] = other, points[point, PLACE]
        order[place], points[point, PLACE] = point, place
        classes[own_class, MOVED] += 1
    for k in range(first, last):
        own_class = points[int(rows[k, 2]), CLASS]
        start, stop, moved = (
            classes[own_class, START],
            classes[own_class, STOP],
            classes[own_class, MOVED],
        )
        classes[own_class, MOVED] = 0
        if 0 < moved < stop - start:
            new, top = state[CLASSES], state[CUTS]
            state[CLASSES] += 1
            state[CUTS] += 1
            cut = start + moved if forward else stop - moved
            cuts[top, 0], cuts[top, 1], cuts[top, 2] = start, cut, stop
            classes[new, START], classes[new, STOP] = (start, cut) if forward else (cut, stop)
            classes[own_class, START if forward else STOP] = cut
            for place in range(classes[new, START], classes[new, STOP]):
                points[order[place], CLASS] = new


@kernel(allocates=False)
def _split_by_pivots(parts: Partition, rows: Array, count: Any, forward: Any) -> None:
    """Split the classes by their points' similarities to some pivots.

    The first `count` of the `rows` are (pivot, -similarity, point). For each pivot, the most
    similar points go to the front of their class if `forward`, and otherwise to the back.
    """
    sort_rows(rows, count)
    first = 0
    for k in range(1, count + 1):
        if k == count or precedes(rows, k - 1, k):
            _split_off(parts, rows, first, k, forward)
            first = k


@kernel(allocates=False)
def _refine_both_ways(graph: Adjacency, parts: Partition, priority: Array, rows: Array) -> None:
    """Process the stack of cuts, letting the points on each side of a cut split the other side.

    When the stack is empty, the next point in `priority` is split off the front of its class. The
    kernel returns after about `SLICE_ENTRIES` steps, so that Ctrl-C is seen, and is called again.
    """
    order, points, _, cuts, state = parts
    work = 0
    while state[ANCHORS] < len(order) and work < SLICE_ENTRIES:
        work += 1
        if state[CUTS] == 0:
            rows[0, 2] = priority[state[ANCHORS]]
            state[ANCHORS] += 1
            _split_by_pivots(parts, rows, np.int64(1), np.bool_(True))
            continue
        state[CUTS] -= 1
        top = state[CUTS]
        start, cut, stop = cuts[top, 0], cuts[top, 1], cuts[top, 2]
        left_is_small = cut - start <= stop - cut
        low, high = (cut, stop) if left_is_small else (start, cut)
        count = 0
        for place in range(start if left_is_small else cut, cut if left_is_small else stop):
            pivot = order[place]
            for e in range(graph.indptr[pivot], graph.indptr[pivot + 1]):
                point = graph.indices[e]
                if low <= points[point, PLACE] < high:
                    rows[count, 0], rows[count, 1], rows[count, 2] = pivot, -graph.weights[e], point
                    count += 1
                work += 1
        _split_by_pivots(parts, rows, count, left_is_small)
        for k in range(count):
            rows[k, 0], rows[k, 2] = rows[k, 2], rows[k, 0]
        _split_by_pivots(parts, rows, count, not left_is_small)


def refine_two_sided(graph: Adjacency, priority: Array) -> Array:
    """Return the order that partition refinement gives, with pivots on both sides of each class.

    When no pivot splits a class, its point that is earliest in `priority` is put first.
    """
    n = len(priority)
    order = np.arange(n, dtype=np.int32)
    points = np.zeros((n, 2), np.int32)
    points[:, PLACE] = order
    classes = np.zeros((n + 1, 3), np.int32)
    classes[0, STOP] = n
    state = np.array([1, 0, 0], np.int64)
    parts = (order, points, classes, np.empty((n, 3), np.int32), state)
    rows = np.empty((len(graph.indices) // 2 + 1, 3))
    priority = np.ascontiguousarray(priority, np.intp)
    refine = choose(_refine_both_ways, 10 * (n + len(graph.indices)))
    while state[ANCHORS] < n:
        refine(graph, parts, priority, rows)
    return order.astype(np.intp)
