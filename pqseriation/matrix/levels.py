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
    """Return a vector in a type that is fit for arithmetic.

    Floats have at least 64 bits. Integers are int64 if they are all smaller in size than
    `integers_below`. Other values are Python's integers, fractions and infinities.
    """
    if values.dtype.kind == "f":
        return values.astype(np.promote_types(values.dtype, np.float64), copy=False)
    if values.dtype != object:
        size = max(-int(values.min(initial=0)), int(values.max(initial=0)))
        if size < integers_below:
            return values.astype(np.int64, copy=False)
    return np.array([_as_exact_number(value) for value in values.tolist()], dtype=object)


def values_by_rank(proximity: Proximity, ranks: Array, *, integers_below: int) -> Array:
    """Return the `widened` value of each rank. That of rank 0, the diagonal's, is 0."""
    # Unknown entries, whose rank is -1, go to a spare place at the end.
    values = np.zeros(int(ranks.max(initial=0)) + 2, dtype=proximity.source.dtype)
    for rows in row_slices(proximity.n):
        values[ranks[rows]] = value_rows(proximity, rows)
    values[0] = 0
    return widened(values[:-1], integers_below=integers_below)


def value_rows(proximity: Proximity, rows: slice) -> Array:
    """Return some rows of the user's values. The diagonal means nothing."""
    checkpoint()
    source, points = proximity.source, np.arange(proximity.n)
    if proximity.is_sparse:
        return np.asarray(source[rows].toarray())
    return np.asarray(
        source[rows] if source.ndim == 2 else proximity.entry(points[rows, None], points)
    )


def as_floats(values: Array, what: str, *, low: Any, high: Any) -> Array:
    """Shift and scale the values, which lie from low to high, to floats from 0 to at most 2."""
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
    """Return the entries as floats from 0 up, of the kind that is asked for, with a zero diagonal.

    The map is affine, so it keeps every objective's best orders. `spare` is the bytes for each
    entry that the caller will need as well.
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
    """Return a result as an int if it is one by its type, and else as a float."""
    return int(value) if isinstance(value, int | np.integer) else float(value)
