"""Count anti-Robinson events: pairs in a row where the entry nearer the diagonal is greater."""

import numpy as np

from pqseriation._runtime.jit import choose, kernel
from pqseriation._runtime.threads import SLICE_ENTRIES, all_slices
from pqseriation._types import Array


@kernel(allocates=False)
def _count_inversions(items: Array, spare: Array, size: int) -> int:
    """Count the inversions of `items[:size]` by merge sort, which overwrites both arrays."""
    found = 0
    width = 1
    while width < size:
        for start in range(0, size, 2 * width):
            middle, stop = min(start + width, size), min(start + 2 * width, size)
            left, right, k = start, middle, start
            while left < middle and right < stop:  # no branch to mispredict
                a, b = items[np.uint32(left)], items[np.uint32(right)]
                falls = int(a > b)
                spare[np.uint32(k)] = min(a, b)
                found += falls * (middle - left)
                left, right, k = left + 1 - falls, right + falls, k + 1
            rest = left if left < middle else right
            for more in range(stop - k):
                spare[np.uint32(k + more)] = items[np.uint32(rest + more)]
        items, spare = spare, items
        width *= 2
    return found


def _count_row_events_numpy(
    ranks: Array, order: Array, scratch: Array, start: int, stop: int
) -> int:
    """Compare all the pairs in each half row. That is cubic, but quick among few points."""
    found, is_beyond = 0, np.tri(len(order), k=-1, dtype=bool)
    for i in range(start, stop):
        row = ranks[order[i], order]
        for side in (row[:i][::-1], row[i + 1 :]):
            size = len(known := side[side >= 0])
            found += int(np.count_nonzero((known[:, None] < known) & is_beyond[:size, :size]))
    return found


@kernel(allocates=False, interpreted=_count_row_events_numpy)
def _count_row_events(ranks: Array, order: Array, scratch: Array, start: int, stop: int) -> int:
    """Count the events in the rows at the places start:stop."""
    n = len(order)
    items, spare = scratch[0], scratch[1]
    found = 0
    for i in range(start, stop):
        row = ranks[order[i]]
        for step, size in ((-1, i), (1, n - 1 - i)):
            known = 0
            for k in range(size):
                items[known] = rank = row[order[i + step * (k + 1)]]
                known += int(rank >= 0)
            found += _count_inversions(items, spare, known)
    return found


def count_events(ranks: Array, order: Array) -> int:
    """Return the events among the known `Proximity.ranks` in an order, in O(n² log n)."""
    n = len(order)
    count = choose(_count_row_events, work=20 * n + n**3 / 2000)
    order = np.array(order, dtype=np.intp)
    found = []

    def job(start: int, stop: int) -> bool:
        found.append(count(ranks, order, np.empty((2, n), dtype=np.int32), start, stop))
        return True

    all_slices(job, n, 1 + SLICE_ENTRIES // (4 * n + 1))
    return sum(found)
