"""Distance matrices between the rows of a dense or sparse table, in floating point.

They are filled block by block, so that little memory is needed beside the result, and Ctrl-C is
seen between blocks.
"""

import math
from collections.abc import Callable, Iterator
from numbers import Real
from typing import Any, TypeAlias

import numpy as np

from pqseriation._runtime.forks import loading
from pqseriation._runtime.progress import progress_bar
from pqseriation._runtime.threads import interruptible
from pqseriation._types import Array
from pqseriation.errors import InputError
from pqseriation.matrix.foreign.sources import is_sparse
from pqseriation.measures.cells import dense
from pqseriation.measures.table import MEASURES

RowMetric: TypeAlias = Callable[[Array, Array], float]

BLOCK_ENTRIES = 1 << 20  # entries of the square, or cells of the table, that are held at once
COMPARISONS_PER_CALL = 1 << 24  # pairs of cells that SciPy compares in one call
PRODUCTS_PER_CALL = 1 << 31  # multiplications in one product of matrices
MIN_PRODUCTS_FOR_BLAS = 1 << 22  # fewer are not worth waking BLAS's threads for


def shared_types(cells: Any, *, jaccard: bool) -> Array:
    """Return the matrix of the number of types that each two rows share.

    With `jaccard`, return their Jaccard distances instead. Both are computed from exact counts.
    """
    n, m = cells.shape
    present = (cells > 0).astype(np.float32 if m < 2**24 else np.float64)
    by_type = present.T.tocsr() if is_sparse(present) else present.T
    sizes = present.sum(axis=1, dtype=np.float64)
    square = np.empty((n, n), dtype=np.float64 if jaccard else np.int64)
    products = 50 * present.nnz if is_sparse(present) else present.size
    step = max(1, min(BLOCK_ENTRIES // max(n, 1), PRODUCTS_PER_CALL // max(products, 1)))
    with progress_bar("comparing rows", n, unit="row") as advance:
        for rows in _slices(0, n, step):
            if n * n * m < MIN_PRODUCTS_FOR_BLAS:
                both = np.einsum("ik,jk->ij", dense(present[rows]), dense(present))
            else:
                both = dense(present[rows] @ by_type)
            if jaccard:
                either = sizes[rows, None] + sizes - both
                square[rows] = (either - both) / np.maximum(either, 1)
            else:
                square[rows] = both
            advance(len(both))
    return square


def float_minima(cells: Array, *, percent: bool) -> Array:
    """Return the matrix of Kendall's similarity between rows, or with `percent` Robinson's.

    Both are sums of minima. Unlike those of the module `minima`, these sums have rounding errors.
    """
    cells = 200 * _row_shares(cells) if percent else cells
    totals = cells.sum(axis=1, dtype=np.float64)
    square: Array = (totals[:, None] + totals - distances(cells, "cityblock")) / 2
    return square


def distances(cells: Any, measure: str | RowMetric) -> Array:
    """Return the matrix of distances between the rows, with NaN where the measure is undefined."""
    with loading:
        from scipy.spatial.distance import cdist, pdist, squareform

    n, m = cells.shape
    if n < 2 or m == 0:
        return np.zeros((n, n))
    if measure == "mahalanobis":
        return distances(whitened(cells), "euclidean")
    square = np.zeros((n, n))
    side = max(
        1, min(math.isqrt(min(BLOCK_ENTRIES, COMPARISONS_PER_CALL // m)), BLOCK_ENTRIES // m)
    )
    with (
        np.errstate(all="ignore"),
        progress_bar("comparing rows", n * (n - 1) / 2, unit="pair") as advance,
    ):
        prepare, options = _scipy_equivalent(cells, measure)
        for rows in _slices(0, n, side):
            own = prepare(dense(cells[rows]).astype(np.float64))
            square[rows, rows] = squareform(pdist(own, **options))
            advance(len(own) * (len(own) - 1) / 2)
            for later in _slices(rows.stop, n, side):
                tile = cdist(own, prepare(dense(cells[later]).astype(np.float64)), **options)
                square[rows, later], square[later, rows] = tile, tile.T
                advance(tile.size)
    if measure == "jensenshannon":  # SciPy takes the root of a sum that can round to below 0
        filled = cells.sum(axis=1) > 0
        for i in np.flatnonzero(filled):
            square[i, np.isnan(square[i]) & filled] = 0
    return square


def whitened(cells: Any) -> Array:
    """Return the table transformed to uncorrelated columns of variance 1 (whitening).

    The number of columns is the rank of the centred table.
    """
    values = dense(cells).astype(np.float64)
    values /= abs(values).max(axis=0).clip(5e-324)  # so that no square overflows
    values = (values - values.mean(axis=0)) / np.sqrt(_column_variances(values))
    n, m = values.shape
    pieces = [values[rows] for rows in _slices(0, n, max(1, PRODUCTS_PER_CALL // m**2))]
    covariances = sum(piece.T @ piece for piece in pieces) / (n - 1)
    variances, axes = interruptible(4 * m * m, np.linalg.eigh, covariances)
    is_independent = variances > max(variances[-1], 1) * m * 10 * np.finfo(np.float64).eps
    axes = axes[:, is_independent] / np.sqrt(variances[is_independent])
    return np.vstack([piece @ axes for piece in pieces])


def _scipy_equivalent(
    cells: Any, measure: str | RowMetric
) -> tuple[Callable[[Array], Array], dict[str, Any]]:
    """Express a measure as a transformation of the rows, and options for `pdist`."""
    if callable(measure):
        return np.asarray, {"metric": _with_checked_result(measure)}
    if MEASURES[measure].reads == "presences":
        return lambda rows: rows > 0, {"metric": measure}
    if measure == "correlation":  # the mean of a constant row can round, and leave noise
        return lambda rows: rows - rows[:, :1], {"metric": measure}
    if measure == "spearman":
        with loading:
            from scipy.stats import rankdata

        return lambda rows: rankdata(rows, axis=1), {"metric": "correlation"}
    if measure == "hellinger":
        return lambda rows: np.sqrt(_row_shares(rows)), {}
    if measure == "chi2":
        totals = cells.astype(np.float64).sum(axis=0)
        weights = np.where(totals > 0, totals.sum() / totals, 0)
        return lambda rows: _row_shares(rows) * np.sqrt(weights), {}
    if measure == "seuclidean":
        return np.asarray, {
            "metric": measure,
            "V": _column_variances(dense(cells).astype(np.float64)),
        }
    return np.asarray, {"metric": measure}


def _with_checked_result(measure: RowMetric) -> RowMetric:
    """Wrap a user's measure, so that a result which is no number raises a clear error."""

    def between(a: Array, b: Array) -> float:
        value: Any = measure(a, b)
        if not isinstance(value, Real) and not (np.shape(value) == () and hasattr(value, "dtype")):
            raise InputError(f"the measure must return a number for two rows, not {value!r:.60}")
        return float(value)

    return between


def _column_variances(values: Array) -> Array:
    """Return each column's variance, or 1 for a constant column, to avoid division by zero."""
    return np.where(np.ptp(values, axis=0) > 0, values.var(axis=0, ddof=1), 1.0)


def _row_shares(rows: Array) -> Array:
    totals = rows.sum(axis=1, keepdims=True, dtype=np.float64)
    shares: Array = rows / np.where(totals > 0, totals, 1)
    return shares


def _slices(start: int, stop: int, step: int) -> Iterator[slice]:
    return (slice(i, min(i + step, stop)) for i in range(start, stop, step))
