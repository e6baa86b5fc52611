"""How kernels read a matrix: as a square, as a condensed vector, or as adjacency lists."""

from typing import Any, NamedTuple

import numpy as np

from pqseriation._runtime.jit import choose, kernel, prefetch
from pqseriation._runtime.memory import require
from pqseriation._runtime.threads import all_slices
from pqseriation._types import Array

BAND_ROWS, STRIP_COLUMNS = 128, 16  # the size of the blocks in which a square is filled


class Adjacency(NamedTuple):
    """Sparse similarities by rows: positive weights, sorted indices, and no diagonal."""

    indptr: Array
    indices: Array
    weights: Array


def kernel_ready(values: Array) -> Array:
    """Return a read-only contiguous array that numba accepts and whose entries compare the same.

    A square may be transposed, so it should be symmetric. Usual arrays are not copied.
    """
    values = np.asarray(values)
    is_ranked = values.dtype == object or values.itemsize > 8
    if is_ranked or not (values.flags.forc and values.dtype.isnative):
        require(values.size * 64 if is_ranked else values.nbytes, "a working copy of the matrix")
    if values.dtype == bool:
        values = values.view(np.uint8)
    elif is_ranked:
        known = values == values
        ranks = np.full(values.shape, np.nan)
        ranks[known] = np.unique(values[known], return_inverse=True)[1]
        values = ranks
    elif values.dtype.kind == "f" and values.itemsize == 2:
        values = values.astype(np.float32)
    elif not values.dtype.isnative:
        values = values.astype(values.dtype.newbyteorder("="))
    values = np.require(
        values.T if values.flags.f_contiguous else values, requirements=["C", "A"]
    ).view()
    values.flags.writeable = False
    return values


def can_compile(values: Array) -> bool:
    """Return whether kernels can be compiled for an array's type."""
    return values.dtype.isnative and (values.dtype.kind in "iu" or values.dtype.char in "fd")


def squared(values: Array, n: int) -> Array:
    """Return a square as it is, and a condensed vector as a square with a zero diagonal."""
    if values.ndim == 2:
        return values
    require(values.itemsize * n * n, f"the whole square of {n:,} points")
    square = np.zeros((n, n), dtype=values.dtype)
    values, spread = np.ascontiguousarray(values), _fill_square
    if can_compile(values):
        spread = choose(_fill_square, 5 * n + n * n / 200, (values.dtype, values.flags.writeable))

    def job(start: int, stop: int) -> bool:
        spread(values, square, start, stop)
        return True

    all_slices(job, n, BAND_ROWS)
    return square


@kernel(allocates=False, inline=True)
def condensed_index(n: int, low: Any, high: Any) -> Any:
    """Return where the pair low < high lies in a condensed vector of n points."""
    return low * (2 * n - low - 3) // 2 + high - 1


def _fill_square_numpy(values: Array, square: Array, start: int, stop: int) -> None:
    n = len(square)
    for i in range(start, min(stop, n - 1)):
        first = condensed_index(n, i, i + 1)
        square[i, i + 1 :] = square[i + 1 :, i] = values[first : first + n - 1 - i]


@kernel(allocates=False, interpreted=_fill_square_numpy)
def _fill_square(values: Array, square: Array, start: int, stop: int) -> None:
    """Fill the rows start:stop of a square from a condensed vector, in cache-sized strips."""
    n = len(square)
    for left in range(0, stop, STRIP_COLUMNS):
        for j in range(left + STRIP_COLUMNS, min(left + 2 * STRIP_COLUMNS, start)):
            for i in range(start, stop, 8):
                prefetch(values, 0, condensed_index(n, j, i))
        for i in range(max(start, left), stop):
            for j in range(left, min(left + STRIP_COLUMNS, i)):
                square[np.uint64(i), np.uint64(j)] = values[np.uint64(condensed_index(n, j, i))]
    for i in range(start, stop):
        first = np.uint64(condensed_index(n, i, i + 1))
        for k in range(np.uint64(n - 1 - i)):
            square[np.uint64(i), np.uint64(i + 1) + k] = values[first + k]


def entries(values: Array, n: int, rows: Any, columns: Any) -> Array:
    """Return `values[rows, columns]` for a square matrix or a condensed vector of `n` points.

    A condensed vector has no diagonal, so diagonal cells get arbitrary values.
    """
    if values.ndim == 2:
        return np.asarray(values[rows, columns])
    rows, columns = np.asarray(rows, np.int64), np.asarray(columns, np.int64)
    if not values.size:
        return np.zeros(np.broadcast(rows, columns).shape, values.dtype)
    low, high = np.minimum(rows, columns), np.maximum(rows, columns)
    return np.asarray(values[condensed_index(n, low, high)])


@kernel(allocates=False, inline=True, interpreted=entries)
def entry(values: Array, n: int, i: int, j: int) -> Any:
    """Return the entry of two distinct points in a square or a condensed vector."""
    if values.ndim == 2:
        return values[i, j]
    return values[np.uint64(condensed_index(n, np.int64(min(i, j)), np.int64(max(i, j))))]


def _row_numpy(values: Array, i: int, buffer: Array) -> Array:
    return (
        values[i] if values.ndim == 2 else entries(values, len(buffer), i, np.arange(len(buffer)))
    )


@kernel(interpreted=_row_numpy)
def row(values: Array, i: int, buffer: Array) -> Array:
    """Return row `i`: a view into a square matrix, or `buffer` filled from a condensed vector."""
    if values.ndim == 2:
        return values[i]  # type: ignore[no-any-return]
    n = len(buffer)
    for k in range(i):
        buffer[k] = entry(values, n, k, i)
    for k in range(i + 1, n):
        buffer[k] = entry(values, n, i, k)
    return buffer


def kernel_variant(values: Array) -> tuple[Any, int]:
    """Return the dtype and `ndim`, by which `choose` tells a kernel's compiled versions apart."""
    return values.dtype, values.ndim
