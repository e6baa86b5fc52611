"""Ordered partition refinement on a dense matrix, in O(n²) time and O(n) memory.

The points lie in one array, cut into classes. A *pivot* outside a class splits it by distance, and
the nearer points go towards the pivot. If no pivot splits a class, its first point is split off as
a new pivot. With pivots from the left only, this is similarity-first search.

Points are *settled*, that is, put in their final places, from left to right. A newly settled point
is the pivot for all the classes to its right at once, so that its row is read from memory a single
time. Pivots on the right are needed only for the first unsettled class. Those not yet tried on it
lie between its end and the place in its column `RIGHT`. A split is three-way, as in quicksort, and
takes time linear in the size of the class. There are fewer than n splits, and a pivot that fails to
split a class is never compared with those points again.

Where there are many ties, most pivots split few classes. All points of a class are equally far from
the previous pivot, so the class can be split only if it has a point at which the rows of the two
pivots differ. Comparing whole rows is many times quicker than reading each class's scattered
entries, and the rows of successive pivots seldom differ much.
"""

from typing import TypeAlias

import numpy as np

from pqseriation._runtime.jit import choose, kernel
from pqseriation._types import Array
from pqseriation.matrix import Proximity
from pqseriation.matrix.storage import entries, entry, kernel_variant
from pqseriation.robinson.sweeps.splitting import (
    CACHE_LINE_ENTRIES,
    count_idle,
    next_marked,
    prefetch_row,
    split,
)

# The arrays of one run:
#   order    the points, class after class
#   classes  a row for each class, at the place where it starts
#   lists    three rows: the starts of the classes that wait for pivots, the starts of those that
#            the present pivot splits, and the start of the class at each place
#   changed  marks on the points at which the rows of the last two pivots differ
#   state    counters and options, in the cells below
_Workspace: TypeAlias = tuple[Array, Array, Array, Array, Array]
# `HEIGHT` is that of the stack. `SETTLED` points are in place. `WAITING` classes are listed, with
# `LAST_READS` points in all. `SKIPPED` says whether any pivot was skipped. The marks are for the
# pivot `MARKED`, and are not tried again before `RETRY` points are settled.
HEIGHT, SETTLED, WAITING, SKIPPED, LAST_READS, MARKED, RETRY, TWO_SIDED, SIMILARITY, PATIENCE = (
    range(10)
)
# The columns of `classes`, in the row of a class's first place. A class that no pivot has split
# by the time `DEADLINE` points are settled is not tested against later pivots.
STOP, RIGHT, DEADLINE, IS_LISTED = range(4)

READS_PER_SLICE = 1 << 24
CHECK_INTERVAL = 32  # pivots between two prunings of the list, and two failed tries of the marks


def _find_split_by_masks(values: Array, run: _Workspace) -> int:
    """Do the work of `_find_split_classes` with NumPy, for the interpreted mode."""
    order, classes, (listed, found, _), _, state = run
    settled, starts = state[SETTLED], listed[: state[WAITING]]
    starts = starts[(starts >= settled) & (classes[starts, STOP] - starts > 1)]
    is_expired = classes[starts, DEADLINE] < settled
    state[SKIPPED] |= is_expired.any()
    classes[listed[: state[WAITING]], IS_LISTED] = False
    starts = starts[~is_expired]
    classes[starts, IS_LISTED], listed[: len(starts)], state[WAITING] = True, starts, len(starts)
    sizes = classes[starts, STOP] - starts
    heads = sizes.cumsum() - sizes
    members = order[(starts - heads).repeat(sizes) + np.arange(sizes.sum())]
    keys = entries(values, len(order), order[settled - 1], members)
    split = starts[np.logical_or.reduceat(keys != keys[heads].repeat(sizes), heads)]
    found[: len(split)], state[LAST_READS] = split, len(keys)
    return len(split)


@kernel(allocates=False)
def _prune_waiting_list(classes: Array, listed: Array, state: Array) -> None:
    """Remove the classes that need no more tests from the list of those that wait for pivots.

    These are the classes that are settled, have a single point, or are past their `DEADLINE`.
    """
    settled = state[SETTLED]
    kept = reads = 0
    for t in range(np.uint64(state[WAITING])):
        start = listed[t]
        size = classes[np.uint32(start), STOP] - start
        is_open = start >= settled and size > 1
        if is_open and classes[np.uint32(start), DEADLINE] >= settled:
            listed[np.uint64(kept)] = start
            kept, reads = kept + 1, reads + size
        else:
            state[SKIPPED] |= is_open
            classes[start, IS_LISTED] = False
    state[WAITING], state[LAST_READS] = kept, reads


@kernel(allocates=False, inline=True)
def _is_split(values: Array, order: Array, pivot: int, first: int, start: int, stop: int) -> bool:
    """Return whether the pivot tells some point of `order[start:stop]` from `order[first]`.

    It does so if its row has different entries for the two.
    """
    key = entry(values, len(order), pivot, order[np.uint64(first)])
    for k in range(np.uint64(start), np.uint64(stop)):
        if entry(values, len(order), pivot, order[k]) != key:
            return True
    return False


@kernel(allocates=False)
def _mark_differences(values: Array, pivot: int, previous: int, changed: Array) -> int:
    """Mark the points at which two rows of a square matrix differ, and return their number."""
    if values.ndim != 2:
        return len(changed)
    count = np.int32(0)
    for k in range(np.uint64(len(changed))):
        changed[k] = differs = values[pivot, k] != values[previous, k]
        count = np.int32(count + differs)
    return int(count)


@kernel(allocates=False, interpreted=_find_split_by_masks)
def _find_split_classes(values: Array, run: _Workspace) -> int:
    """List the classes that the last settled point splits, and return how many."""
    order, classes, lists, changed, state = run
    listed, found, heads = lists[0], lists[1], lists[2]
    n, settled = len(order), state[SETTLED]
    pivot, count = order[settled - 1], 0
    should_prune = state[PATIENCE] < n or settled % CHECK_INTERVAL == 1
    if should_prune:
        _prune_waiting_list(classes, listed, state)
    if settled >= max(2, state[RETRY]) and state[LAST_READS] * CACHE_LINE_ENTRIES > n:
        if 2 * _mark_differences(values, pivot, order[settled - 2], changed) <= max(
            state[LAST_READS], CHECK_INTERVAL
        ):
            state[MARKED], likely_next = settled, int(order[min(settled, n - 1)])
            place = next_marked(values, order, changed, settled, likely_next)
            while place < n:
                start = heads[place]
                stop = classes[start, STOP]
                if classes[start, DEADLINE] >= settled and _is_split(
                    values, order, pivot, place, start, stop
                ):
                    found[count] = start
                    count += 1
                place = next_marked(values, order, changed, stop, likely_next)
            return count
        state[RETRY] = settled + CHECK_INTERVAL
    prefetch_row(values, n, pivot, state[LAST_READS])
    for t in range(np.uint64(state[WAITING])):
        start = listed[t]
        stop = classes[np.uint32(start), STOP]
        if start >= settled and _is_split(values, order, pivot, start, start + 1, stop):
            found[count] = start
            count += 1
    return count


def _fill_at_once(items: Array, start: int, stop: int) -> None:
    """Do the work of `_set_class_start` with NumPy, for the interpreted mode."""
    items[start:stop] = start


@kernel(allocates=False, inline=True, interpreted=_fill_at_once)
def _set_class_start(items: Array, start: int, stop: int) -> None:
    for k in range(np.uint64(start), np.uint64(stop)):
        items[k] = start


@kernel(allocates=False)
def _add_class(run: _Workspace, start: int, stop: int, right: int) -> None:
    """Record the places `start:stop` as a class, and list it as waiting if it has several points.

    The points at the places `stop:right` are the pivots on its right that are still to be tried.
    """
    _, classes, lists, _, state = run
    classes[start, STOP], classes[start, RIGHT] = stop, right
    classes[start, DEADLINE] = state[SETTLED] + state[PATIENCE]
    _set_class_start(lists[2], start, stop)
    if stop - start > 1 and not classes[start, IS_LISTED]:
        classes[start, IS_LISTED], lists[0, state[WAITING]] = True, start
        state[WAITING] += 1


@kernel(allocates=False)
def _push(stack: Array, state: Array, start: int, stop: int, far: int) -> None:
    if stop > start:
        top = state[HEIGHT]
        stack[top, 0], stack[top, 1], stack[top, 2] = start, stop, far
        state[HEIGHT] += 1


@kernel(allocates=False)
def _split_by_right_pivots(values: Array, run: _Workspace, stack: Array, scratch: Array) -> int:
    """Split a part of the first unsettled class by a pivot on its right, if any pivot splits it.

    The part is popped from the stack, and the pivots are tried from right to left. After a split,
    the pieces are pushed back. Otherwise the part becomes a class. Return how many entries were
    read.
    """
    order, classes, _, changed, state = run
    state[HEIGHT] -= 1
    top, stop, patience = state[HEIGHT], classes[state[SETTLED], STOP], state[PATIENCE]
    low, high, far = stack[top, 0], stack[top, 1], stack[top, 2]
    members, pivots = order[low:high], order[stop:far][::-1]
    if high - low == 1:
        _add_class(run, low, high, stop)
        return 1
    idle = count_idle(values, len(order), members, pivots[:patience], changed)
    if idle == min(patience, len(pivots)):
        state[SKIPPED] |= idle < len(pivots)
        _add_class(run, low, high, stop)
    else:
        before, equal = split(
            values, members, pivots[idle], not state[SIMILARITY], scratch, changed[:0]
        )
        # The first part comes off last, since its row of `classes` is still the whole's.
        _push(stack, state, low, low + before, far - idle)
        _push(stack, state, low + before, low + before + equal, far - idle - 1)
        _push(stack, state, low + before + equal, high, far - idle)
    return int((idle + 1) * (high - low))


@kernel(allocates=False)
def _split_by_left_pivot(values: Array, run: _Workspace, stack: Array, scratch: Array) -> int:
    """Split every class by the last settled point. Return how many entries were read."""
    order, classes, lists, changed, state = run
    pivot, reads = order[state[SETTLED] - 1], 0
    for start in lists[1, : _find_split_classes(values, run)]:
        marks = changed[: len(order) * (state[MARKED] == state[SETTLED])]
        right = classes[start, RIGHT]
        _push(stack, state, start, classes[start, STOP], 0)
        while state[HEIGHT]:
            state[HEIGHT] -= 1
            low, high = stack[state[HEIGHT], 0], stack[state[HEIGHT], 1]
            before, equal = 0, 1
            if high - low > 1:
                before, equal = split(
                    values, order[low:high], pivot, bool(state[SIMILARITY]), scratch, marks
                )
            _add_class(run, low + before, low + before + equal, right)
            _push(stack, state, low, low + before, 0)
            _push(stack, state, low + before + equal, high, 0)
            reads += high - low
    return int(reads + state[LAST_READS])


@kernel(allocates=False)
def _settle(values: Array, run: _Workspace, stack: Array, scratch: Array) -> None:
    """Put points in their final places, from left to right.

    The kernel returns after about `READS_PER_SLICE` entries have been read, so that Ctrl-C is seen,
    and is called again until all points are settled.
    """
    order, classes, _, _, state = run
    reads = 0
    while state[SETTLED] < len(order) and reads < READS_PER_SLICE:
        start = state[SETTLED]
        stop, right = classes[start, STOP], classes[start, RIGHT]
        if state[HEIGHT]:
            reads += _split_by_right_pivots(values, run, stack, scratch)
        elif state[TWO_SIDED] and start + 1 < stop < right:
            _push(stack, state, start, stop, right)
        else:
            if stop - start > 1:
                _add_class(run, start + 1, stop, stop)
            state[SETTLED] += 1
            if state[WAITING]:
                reads += _split_by_left_pivot(values, run, stack, scratch)


def refine(
    proximity: Proximity, priority: Array, *, two_sided: bool, patience: int | None = None
) -> tuple[Array, bool]:
    """Refine the partition down to single points. Ties go to the earliest in `priority`.

    With `patience`, once that many pivots on one side have failed to split a class, the remaining
    pivots are skipped for it. Return the order, and whether the run was complete, with no pivot
    skipped.
    """
    n, values = proximity.n, proximity.values
    order = priority.astype(np.uint32)
    state = np.zeros(PATIENCE + 1, np.int64)
    state[TWO_SIDED:] = two_sided, proximity.similarity, patience or n
    run = (
        order,
        np.zeros((n + 1, 4), np.int32),
        np.empty((3, n), np.int32),
        np.empty(n, bool),
        state,
    )
    stack, scratch = np.empty((n, 3), np.int32), np.empty((3, n), np.uint32)
    _add_class(run, 0, n, n)
    settle = choose(_settle, 50 * n + n * n / 60, kernel_variant(values))
    while state[SETTLED] < n:
        settle(values, run, stack, scratch)
    return order.astype(np.intp), not state[SKIPPED]
