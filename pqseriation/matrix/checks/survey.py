"""Scan a square once for asymmetry, and for entries below or above its diagonal."""

from typing import Any

import numpy as np

from pqseriation._runtime.jit import choose, kernel, prefetch
from pqseriation._runtime.threads import all_slices
from pqseriation._types import Array
from pqseriation.matrix.storage import kernel_variant

UNEQUAL = 1  # an entry is not equal to its mirror image, which NaN never is
BELOW = 2  # an entry is less than the floor
ABOVE = 4  # an entry is greater than the ceiling

BAND = 512  # rows in a slice
TILE = 128  # columns compared at a time
STRIP = 8  # rows read together: their mirror image in one row is one cache line of float64


def _survey_band_numpy(values: Array, floor: Any, ceiling: Any, start: int, stop: int) -> int:
    rows = values[start:stop, start:]
    tests = (rows != values[start:, start:stop].T, rows < floor, rows > ceiling)
    for test in tests:
        np.fill_diagonal(test, False)
    return int(UNEQUAL * tests[0].any() + BELOW * tests[1].any() + ABOVE * tests[2].any())


@kernel(allocates=False, interpreted=_survey_band_numpy)
def _survey_band(values: Array, floor: Any, ceiling: Any, start: int, stop: int) -> int:
    """Return the flags of `survey` for the rows start:stop, right of the diagonal.

    Entries are compared with those of the transpose in tiles, to make good use of the cache.
    """
    n = len(values)
    unequal = below = above = False
    for left in range(start, n, TILE):
        right = min(left + TILE, n)
        for top in range(start, min(stop, right), STRIP):
            bottom = min(top + STRIP, n)
            if bottom <= left:  # a whole strip, clear of the diagonal
                for j in range(left, right):
                    # No processor foresees these strides, so ask for the next strips early.
                    prefetch(values, j, top + 2 * STRIP)
                    prefetch(values, bottom + (j & (STRIP - 1)), j)
                    for k in range(STRIP):
                        a, b = np.uint64(top + k), np.uint64(j)
                        unequal |= values[b, a] != values[a, b]
            for i in range(top, bottom):
                first = max(left, i + 1)
                for c in range(np.uint64(first), np.uint64(right)):  # unsigned, so it vectorizes
                    below |= values[i, c] < floor
                    above |= values[i, c] > ceiling
                if bottom > left:
                    for j in range(first, right):
                        unequal |= values[i, j] != values[j, i]
    return UNEQUAL * unequal + BELOW * below + ABOVE * above


def survey(values: Array, floor: Any, ceiling: Any) -> int:
    """Scan a `kernel_ready` square matrix, and return a bit mask of UNEQUAL, BELOW and ABOVE.

    The bits say that the matrix is asymmetric or has NaN off the diagonal, that an entry above the
    diagonal is less than `floor`, and that one is greater than `ceiling`.
    """
    band = choose(_survey_band, 30 + values.size / 200, kernel_variant(values))
    found = {0}

    def job(start: int, stop: int) -> bool:
        found.add(band(values, floor, ceiling, start, stop))
        return True

    all_slices(job, len(values), BAND)
    return int(np.bitwise_or.reduce(list(found)))
