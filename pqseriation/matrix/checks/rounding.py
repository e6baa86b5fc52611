"""Tell whether two values differ by floating-point rounding alone."""

from typing import Any

import numpy as np

from pqseriation._types import Array

ULPS = 4


def rounding_error(values: Array) -> Array:
    """Return a bound on each value's rounding error. It is 0 unless the value is a finite float."""
    if values.dtype.kind != "f":
        return np.zeros_like(values)
    sizes = np.where(np.isfinite(values), np.abs(values), 0)
    return np.asarray(sizes * (ULPS * np.finfo(values.dtype).eps), values.dtype)


def within(low: Array, high: Array, tol: Any) -> Array:
    """Return where `high - low <= tol`, for `low <= high`, with no overflow."""
    if low.dtype.kind in "biu":
        gap = high.astype(np.uint64) - low.astype(np.uint64)
        return np.asarray(gap <= np.uint64(min(int(tol), 2**64 - 1)))
    with np.errstate(invalid="ignore", over="ignore"):
        return np.asarray((low == high) | (high - low <= tol), dtype=bool)


def differ_by_rounding(low: Array, high: Array) -> Array:
    """Return where `low` and `high` differ by at most a few units in the last place (ULPs).

    `low` must not exceed `high`. A value computed as `1 - correlation` has the rounding error of a
    number near 1, however small it is itself. Such values are recognized because subtracting them
    from 1 is exact, and they are allowed a few ULPs of 1.
    """
    if low.dtype.kind != "f":
        return np.asarray(low == high, dtype=bool)
    from_one = (1 - (1 - low) == low) & (1 - (1 - high) == high)
    allowed = np.maximum(rounding_error(low), rounding_error(high))
    allowed[from_one] = np.maximum(allowed[from_one], ULPS * np.finfo(low.dtype).eps)
    return within(low, high, allowed)
