"""Kendall's and Robinson's measures, which both sum the minima of two rows.

Ties decide which orders fit a matrix, and a sum of floats would break them: 0.1 + 0.2 is not
0.3. So each entry here is the exact value of its measure, rounded once.
"""

import math
from decimal import Decimal
from typing import Any

import numpy as np

from pqseriation._runtime.jit import choose, kernel
from pqseriation._runtime.memory import require
from pqseriation._runtime.progress import progress_bar
from pqseriation._types import Array
from pqseriation.errors import InputError

BYTES_PER_CELL = 32  # the dense table, its whole numbers, and two floats
BYTES_PER_VALUE = 200  # a distinct value, as a ratio and as a whole number


def kendall(cells: Array) -> Array:
    """Return Kendall's similarity: for each two rows, the sum over types of the smaller count."""
    counts, unit = _as_integers(cells)
    if max(map(sum, counts), default=0) // unit >= 2**1023:
        raise InputError("a row's total is too large for floating point: scale the table down")
    return _sums_of_minima(counts, [unit] * len(counts))


def robinson(cells: Array) -> Array:
    """Return Robinson's agreement: twice the sum of the minima of two rows' percentages."""
    counts, _ = _as_integers(cells)
    return _sums_of_minima(counts, [sum(row) for row in counts], factor=200)


def _as_integers(cells: Array) -> tuple[Array, int]:
    """Return the cells as Python ints over a common denominator, and that denominator."""
    distinct = np.unique(cells)
    require(BYTES_PER_VALUE * len(distinct), f"adding {len(distinct):,} different values exactly")
    ratios = [_as_fraction(value) for value in distinct]
    unit = math.lcm(*{denominator for _, denominator in ratios})
    whole = [numerator * (unit // denominator) for numerator, denominator in ratios]
    lookup, counts = np.array(whole, dtype=object), np.empty(cells.shape, dtype=object)
    for i, row in enumerate(cells):
        counts[i] = lookup[distinct.searchsorted(row)]
    return counts, unit


def _as_fraction(value: Any) -> tuple[int, int]:
    """Return the numerator and denominator. A float counts as the decimal that it prints as."""
    if isinstance(value, float | np.floating):
        value = Decimal(np.format_float_scientific(value))  # the shortest that reads back as it
    elif isinstance(value, np.generic):
        value = int(value)
    numerator, denominator = value.as_integer_ratio()
    return numerator, denominator


def _sums_of_minima(counts: Array, divisors: list[int], factor: int = 1) -> Array:
    """Return the matrix of the sums of elementwise minima of each two rows, correctly rounded.

    Row i is `factor * counts[i] / divisors[i]`. Quotients and sums are held in double-double
    arithmetic, with about 100 bits. That decides the nearest float unless a sum lies almost midway
    between two. Those few sums are computed again in integers.
    """
    n, m = counts.shape
    high, low = np.zeros((2, m, n))
    underflows = np.zeros(n, dtype=bool)
    for i, divisor in enumerate(divisors):
        for k in np.flatnonzero(counts[i]).tolist():
            count = factor * counts[i, k]
            high[k, i] = nearest = count / divisor
            numerator, denominator = nearest.as_integer_ratio()
            low[k, i] = (count * denominator - numerator * divisor) / (divisor * denominator)
            if not nearest:
                underflows[i] = True

    add_minima = choose(_add_minima, work=int(np.count_nonzero(high)) * (15 + n / 100))
    result = np.empty((n, n))
    with progress_bar("comparing rows", n * (n + 1) / 2, unit="pair") as advance:
        for i in range(n):
            head, tail = np.zeros((2, n - i))
            add_minima(high, low, i, head, tail)
            row = head + tail
            error_bound = (head * 2.0**-100 + (head > 0) * 5e-324) * (m + 2) ** 2
            unsure = head + (tail - error_bound) != head + (tail + error_bound)
            unsure |= (row < 1e-290) & (underflows[i] | underflows[i:])
            for j in i + np.flatnonzero(unsure):
                scaled = np.minimum(counts[i] * divisors[j], counts[j] * divisors[i])
                row[j - i] = factor * sum(scaled) / (divisors[i] * divisors[j])
            result[i, :i], result[i, i:] = result[:i, i], row
            advance(n - i)
    return result


@kernel(allocates=False, inline=True)
def _rounding_error(a: Any, b: Any) -> Any:
    """Return the rounding error of the floating-point sum `a + b` (Knuth's two-sum)."""
    total = a + b
    part = total - a
    return (a - (total - part)) + (b - part)


def _add_minima_numpy(high: Array, low: Array, i: int, head: Array, tail: Array) -> None:
    for k in np.flatnonzero(high[:, i]):
        highs, lows = high[k, i:], low[k, i:]
        smaller = (highs < highs[0]) | ((highs == highs[0]) & (lows < lows[0]))
        least = np.minimum(highs, highs[0])
        tail += _rounding_error(head, least) + np.where(smaller, lows, lows[0])
        head += least


@kernel(allocates=False, interpreted=_add_minima_numpy)
def _add_minima(high: Array, low: Array, i: int, head: Array, tail: Array) -> None:
    """For each j, add the sum of the minima of the rows i and i + j to `head[j] + tail[j]`.

    The numbers are double-doubles: the cell of row i and type k is `high[k, i] + low[k, i]`.
    """
    for k in range(len(high)):
        highs, lows = high[k, i:], low[k, i:]
        own_high, own_low = highs[0], lows[0]
        if own_high > 0:
            for j in range(len(head)):
                other_high, other_low = highs[j], lows[j]
                smaller = (other_high < own_high) | (
                    (other_high == own_high) & (other_low < own_low)
                )
                least = other_high if smaller else own_high
                tail[j] += _rounding_error(head[j], least) + (other_low if smaller else own_low)
                head[j] += least
