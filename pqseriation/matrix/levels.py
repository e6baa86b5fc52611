"""Get the user's values as exact numbers or as floats, for methods that need arithmetic."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from pqseriation._runtime.memory import require
from pqseriation._runtime.messages import Option, Remedy
from pqseriation._runtime.threads import checkpoint
from pqseriation._types import Array
from pqseriation.errors import InputError
from pqseriation.matrix.proximity import Proximity

ENTRIES_PER_BATCH = 1 << 19


def _as_exact_number(value: Any) -> Any:
    if isinstance(value, int):
        return int(value)
    return float(value) if abs(value) == np.inf else Fraction(value)


def row_slices(n: int) -> list[slice]:
    """Split the rows of an n by n matrix into batches whose temporary arrays stay small."""
    step = 1 + ENTRIES_PER_BATCH // (n + 1)
    return [slice(start, min(start + step, n)) for start in range(0, n, step)]


def slice_bytes(n: int) -> int:
    """Return the most memory that the temporary arrays of one of `row_slices` take."""
    return 80 * min(n * n, ENTRIES_PER_BATCH)


def widened(values: Array, *, integers_below: int) -> Array:
    """Return a vector converted to a type that is wide enough for arithmetic.

    Floats get at least 64 bits. Integers become int64 if all are smaller in magnitude than
    `integers_below`. Other values become Python's integers, fractions and infinities.
    """
    if values.dtype.kind == "f":
        return values.astype(np.promote_types(values.dtype, np.float64), copy=False)
    if values.dtype != object:
        size = max(-int(values.min(initial=0)), int(values.max(initial=0)))
        if size < integers_below:
            return values.astype(np.int64, copy=False)
    return np.array([_as_exact_number(value) for value in values.tolist()], dtype=object)


def values_by_rank(proximity: Proximity, ranks: Array, *, integers_below: int) -> Array:
    """Return an array whose entry r is the user's value that has the rank r in `ranks`.

    Its type is chosen by `widened`. Rank 0, which is the diagonal's, gets the value 0.
    """
    # Unknown entries, whose rank is -1, go to a spare place at the end.
    values = np.zeros(int(ranks.max(initial=0)) + 2, dtype=proximity.source.dtype)
    for rows in row_slices(proximity.n):
        values[ranks[rows]] = value_rows(proximity, rows)
    values[0] = 0
    return widened(values[:-1], integers_below=integers_below)


def value_rows(proximity: Proximity, rows: slice) -> Array:
    """Return some rows of the user's values, as a dense array. Diagonal entries are arbitrary."""
    checkpoint()
    source, points = proximity.source, np.arange(proximity.n)
    if proximity.is_sparse:
        return np.asarray(source[rows].toarray())
    return np.asarray(
        source[rows] if source.ndim == 2 else proximity.entry(points[rows, None], points)
    )


def as_floats(values: Array, what: str, *, low: Any, high: Any) -> Array:
    """Return the values, which lie from `low` to `high`, mapped affinely to floats from 0 to 2.

    `low` maps to 0, and `high` to at most 2. `what` names the computation, for the error about an
    infinite entry.
    """
    if abs(low) == np.inf or abs(high) == np.inf:
        raise InputError(
            f"{what} adds up the entries, so they must be finite"
            + Remedy("; {} only compares them", Option("objective", "ar_events"))
        )
    if values.dtype.kind == "f":
        values = values.astype(np.promote_types(values.dtype, np.float64))
        shift = -np.frexp(max(abs(low), abs(high)))[1]
        scaled = np.ldexp(values, shift, out=values)
        scaled -= np.ldexp(values.dtype.type(low), shift)
        return np.asarray(scaled, dtype=np.float64)
    flat = widened(np.append(values, np.array([low, high], values.dtype)), integers_below=2**62)
    return np.asarray((flat[:-2] - flat[-2]) / (flat[-1] - flat[-2] or 1), np.float64).reshape(
        values.shape
    )


def float_square(proximity: Proximity, what: str, *, similarity: bool, spare: int = 0) -> Array:
    """Return a square of nonnegative floats with a zero diagonal, similarities if `similarity`.

    The entries are an affine map of the user's, so every objective keeps its best orders. `what`
    names the computation in errors. `spare` is the number of further bytes per entry that the
    caller will need.
    """
    n = proximity.n
    require((8 + spare) * n * n + slice_bytes(n), f"{what} of {n:,} points")

    def parts() -> Iterator[tuple[slice, Array]]:
        for rows in row_slices(n):
            part, points = value_rows(proximity, rows).copy(), np.arange(n)[rows]
            part[points - rows.start, points] = part[points - rows.start, points - 1]
            yield rows, part

    lows, highs = zip(*((part.min(), part.max()) for _, part in parts()), strict=True)
    square = np.empty((n, n))
    for rows, part in parts():
        square[rows] = as_floats(part, what, low=min(lows), high=max(highs))
    if similarity != proximity.similarity:
        np.subtract(square.max(), square, out=square)
    np.fill_diagonal(square, 0)
    return square


def plain_number(value: Any) -> int | float:
    """Return a Python int for a value of an integer type, and a Python float for any other."""
    return int(value) if isinstance(value, int | np.integer) else float(value)
