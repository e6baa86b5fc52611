"""Find a pivot that splits one class of points, and split the class, on a dense matrix.

A pivot *splits* a class if it is not equally far from all its members. Otherwise it is *idle*.
"""

import numpy as np

from pqseriation._runtime.jit import kernel, prefetch
from pqseriation._types import Array
from pqseriation.matrix.storage import entries, entry

SMALL_CLASS_SIZE = 16  # a class this small is read along its own rows, which then stay in the cache
# A pivot is *idle* if it does not split the class. Whole rows are compared once n / IDLE_DIVISOR
# pivots have been idle, if n / REMAINING_DIVISOR or more remain.
IDLE_DIVISOR, REMAINING_DIVISOR = 256, 16
CACHE_LINE_ENTRIES = 8  # float64 entries in a cache line


@kernel(allocates=False, inline=True)
def prefetch_row(values: Array, n: int, point: int, reads: int) -> None:
    """Prefetch a point's whole row if `reads` scattered reads would touch most of it anyway."""
    if values.ndim == 2 and reads * CACHE_LINE_ENTRIES > n:
        for k in range(0, n, CACHE_LINE_ENTRIES):
            prefetch(values, point, k)


def _count_idle_by_blocks(
    values: Array, n: int, members: Array, pivots: Array, marks: Array
) -> int:
    """Do the work of `count_idle` with NumPy, for the interpreted mode."""
    done, step = 0, 1 + 256 // len(members)
    while done < len(pivots):
        block = entries(values, n, pivots[done : done + step, None], members)
        splits = (block != block[:, :1]).any(axis=1)
        if splits.any():
            return done + int(splits.argmax())
        done, step = done + step, min(2 * step, 64)
    return len(pivots)


@kernel(allocates=False)
def _first_splitting_pivot(values: Array, members: Array, pivots: Array, marks: Array) -> int:
    """Return the index of the first pivot that splits the members, or `len(pivots)` if none does.

    The members' whole rows are compared, and `marks` is set at each point where they differ.
    """
    if values.ndim == 2:
        for k in range(len(marks)):
            marks[k] = False
        for member in members[1:]:
            own, first = values[member], values[members[0]]
            for k in range(np.uint64(len(marks))):
                marks[k] |= own[k] != first[k]
    return next_marked(values, pivots, marks, 0, -1)


@kernel(allocates=False, interpreted=_count_idle_by_blocks)
def count_idle(values: Array, n: int, members: Array, pivots: Array, marks: Array) -> int:
    """Return how many pivots come before the first one that splits the members.

    The pivots are first tested one by one. Reading whole rows in sequence is many times faster per
    entry, but costs O(n) for each member. So the search changes to that only after a fixed fraction
    of n pivots were idle, which keeps the total time O(n²). `marks` is overwritten.
    """
    for t in range(len(pivots)):
        if (
            values.ndim == 2
            and t == n // IDLE_DIVISOR + 1
            and REMAINING_DIVISOR * (len(pivots) - t) >= n
        ):
            return _first_splitting_pivot(values, members, pivots, marks)
        pivot = pivots[t]
        if len(members) <= SMALL_CLASS_SIZE:
            first = entry(values, n, members[0], pivot)
            for k in range(1, len(members)):
                if entry(values, n, members[k], pivot) != first:
                    return t
        else:
            prefetch_row(values, n, pivot, len(members))
            first = entry(values, n, pivot, members[0])
            for k in range(1, len(members)):
                if entry(values, n, pivot, members[k]) != first:
                    return t
    return len(pivots)


@kernel(allocates=False, inline=True)
def next_marked(values: Array, points: Array, changed: Array, start: int, ahead: int) -> int:
    """Return the first index from `start` on at which `changed[points[index]]` is true.

    If there is none, return `len(points)`. The scan leaves the memory bus idle, so it also
    prefetches the matrix row of the point `ahead`, unless that is -1.
    """
    place = int(np.int64(start))
    while place + CACHE_LINE_ENTRIES <= len(points):
        marked = False
        for k in range(CACHE_LINE_ENTRIES):
            marked |= changed[points[np.uint64(place + k)]]
        if values.ndim == 2 and ahead >= 0:
            prefetch(values, ahead, len(points) - place)
        if marked:
            break
        place += CACHE_LINE_ENTRIES
    while place < len(points) and not changed[points[np.uint64(place)]]:
        place += 1
    return place


def _split_by_masks(
    values: Array, members: Array, pivot: int, falling: bool, scratch: Array, changed: Array
) -> tuple[int, int]:
    """Do the work of `split` with NumPy, for the interpreted mode."""
    keys = entries(values, scratch.shape[1], pivot, members)
    middle = keys[len(keys) // 2]
    less, equal, greater = members[keys < middle], members[keys == middle], members[keys > middle]
    before, after = (greater, less) if falling else (less, greater)
    members[:] = np.concatenate((before, equal, after))
    return len(before), len(equal)


@kernel(allocates=False, inline=True)
def _copy(source: Array, start: int, stop: int, target: Array, at: int) -> None:
    for k in range(np.uint64(stop - start)):  # unsigned, so it vectorizes
        target[np.uint64(at) + k] = source[np.uint64(start) + k]


@kernel(allocates=False, interpreted=_split_by_masks)
def split(
    values: Array, members: Array, pivot: int, falling: bool, scratch: Array, changed: Array
) -> tuple[int, int]:
    """Partition `members` in place into three parts by their entries in the pivot's row.

    The entries are compared with that of the middle member, as in a stable three-way quicksort.
    Smaller entries come first, or larger ones if `falling`. Return the sizes of the first part and
    of the equal part. Often nearly all members are in the equal part, so those are moved in whole
    runs.

    If the mask `changed` is not empty, the members that it leaves unmarked are known to have equal
    entries.
    """
    n, size = scratch.shape[1], len(members)
    others, equals, later = scratch[0], scratch[1], scratch[2]
    middle = entry(values, n, pivot, members[size // 2])
    count = 0
    is_marked = len(changed) > 0 and not changed[members[size // 2]]
    if is_marked:
        at = next_marked(values, members, changed, 0, -1)
        while at < size:
            others[count] = at
            count += entry(values, n, pivot, members[at]) != middle
            at = next_marked(values, members, changed, at + 1, -1)
    else:
        for k in range(np.uint64(size)):
            if entry(values, n, pivot, members[k]) != middle:
                others[np.uint64(count)] = k
                count += 1
    before = after = done = 0
    for t in range(count):
        place = int(others[t])
        _copy(members, done, place, equals, done - t)
        point, done = members[place], place + 1
        goes_first = (entry(values, n, pivot, point) < middle) != falling
        members[np.uint64(before)] = later[np.uint64(after)] = point
        before += goes_first
        after += not goes_first
    _copy(members, done, size, equals, done - count)
    _copy(equals, 0, size - count, members, before)
    _copy(later, 0, after, members, size - after)
    return before, size - count
