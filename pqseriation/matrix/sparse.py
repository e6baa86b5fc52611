"""Validate sparse similarities and turn them into adjacency lists, never into a square."""

import warnings
from typing import Any

import numpy as np

from pqseriation._runtime.forks import loading
from pqseriation._runtime.memory import require
from pqseriation._runtime.messages import Wording
from pqseriation._types import Array
from pqseriation.errors import InputError, MissingValueError
from pqseriation.matrix.checks.symmetry import IF_UNKNOWN, reconcile, refuse_nan
from pqseriation.matrix.checks.ties import distinct_values, merge_ties
from pqseriation.matrix.foreign.sources import FLOAT_EXACT, Labels, cell_name
from pqseriation.matrix.storage import Adjacency

MAX_DENSE_POINTS = 20_000  # 3.2 GB as float64


def row_numbers(indptr: Array) -> Array:
    """Return the row of each stored entry."""
    return np.repeat(np.arange(len(indptr) - 1, dtype=np.int32), np.diff(indptr))


def _off_diagonal(matrix: Any) -> Any:
    """Return a copy of a CSR matrix without its diagonal entries."""
    result = matrix.copy()
    result.data[row_numbers(result.indptr) == result.indices] = 0
    result.eliminate_zeros()
    return result


def tidy_csr(values: Any) -> Any:
    """Return a CSR copy with sorted indices, duplicates added up, and no stored zero."""
    with loading:
        from scipy.sparse import csr_array

    matrix = csr_array(values.copy())
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return matrix


def clean_sparse(values: Any, labels: Labels, tol: float) -> Any:
    """Return a sparse similarity as an exactly symmetric copy, in the form of `tidy_csr`.

    Raise an error for NaN or a negative entry off the diagonal, and for asymmetry beyond rounding
    or `tol`.
    """
    matrix = tidy_csr(values)
    rows, columns, data = row_numbers(matrix.indptr), matrix.indices, matrix.data
    off = rows != columns
    if (is_nan := (data != data) & off).any():
        k = is_nan.argmax()
        refuse_nan(rows[k], columns[k], labels)
    if (is_negative := (data < 0) & off).any():
        k = is_negative.argmax()
        raise InputError(
            f"entry {cell_name(rows[k], columns[k], labels)} is negative ({data[k]}), but in a "
            "sparse similarity an absent entry is the least similar; "
            + Wording("pass a dense matrix instead", "give the whole square instead"),
            cell=(rows[k], columns[k]),
        )
    mirror = matrix.T.tocsr()
    rows, columns = (matrix != mirror).nonzero()
    rows, columns = rows[rows != columns], columns[rows != columns]
    if not len(rows):
        return matrix
    reconcile(matrix[rows, columns], mirror[rows, columns], (rows, columns), labels, tol)
    return matrix.minimum(mirror)


def to_adjacency(matrix: Any, tol: float) -> Adjacency:
    """Return the adjacency lists of a matrix from `clean_sparse`, with values within `tol` tied."""
    matrix = _off_diagonal(matrix)
    if tol:
        n = matrix.shape[0]
        absent = np.zeros(int(matrix.nnz < n * (n - 1)), matrix.dtype)
        distinct = distinct_values(np.append(matrix.data, absent))
        matrix.data = merge_ties(matrix.data, distinct, tol)
        matrix.eliminate_zeros()
    weights = matrix.data
    if weights.itemsize > 8 or (
        weights.dtype.kind in "iu" and int(weights.max(initial=0)) > FLOAT_EXACT
    ):
        weights = np.unique(weights, return_inverse=True)[1] + 1
    return Adjacency(
        matrix.indptr.astype(np.int64),
        matrix.indices.astype(np.int32, copy=False),
        weights.astype(np.float64, copy=False),
    )


def to_csr(adjacency: Adjacency) -> Any:
    """Return adjacency lists as a SciPy array that shares their weights."""
    with loading:
        from scipy.sparse import csr_array

    n = len(adjacency.indptr) - 1
    return csr_array((adjacency.weights, adjacency.indices, adjacency.indptr), shape=(n, n))


def subgraph(adjacency: Adjacency, kept: Array) -> Any:
    """Return, as a SciPy array, the stored entries for which the mask `kept` is true."""
    indptr, indices, weights = adjacency
    starts = np.append(0, np.cumsum(kept))[indptr]
    return to_csr(Adjacency(starts, indices[kept], weights[kept]))


def check_densifiable(n: int) -> None:
    """Raise an error if `n` points are too many to be made dense, however much memory there is."""
    if n > MAX_DENSE_POINTS:
        raise InputError(
            f"this needs a dense matrix, and sparse input of {n:,} points is not made dense (the "
            f"limit is {MAX_DENSE_POINTS:,}); "
            + Wording("pq.recognize", "check")
            + " takes sparse similarities as they are "
            "with the methods 'auto', 'sfs' and 'lexbfs'"
        )


def densified(matrix: Any) -> Array:
    """Return a sparse matrix as a square, or refuse when that cannot fit in memory."""
    n = matrix.shape[0]
    check_densifiable(n)
    require(matrix.dtype.itemsize * n * n, f"the whole square of {n:,} points")
    return np.asarray(matrix.toarray())


def sparse_distances(matrix: Any, labels: Labels, *, is_graph: bool, missing: bool) -> Array:
    """Return sparse dissimilarities as a square.

    A graph's missing edge is an unknown distance, NaN. A matrix's absent entry is 0, as in SciPy.
    """
    matrix, n = matrix.tocsr(copy=True), matrix.shape[0]
    matrix.sum_duplicates()
    rows, columns = row_numbers(matrix.indptr), matrix.indices
    short = np.flatnonzero(np.bincount(rows[rows != columns], minlength=n) < n - 1)
    if not len(short):
        return densified(matrix)
    i = short[0]
    j = np.setdiff1d(np.arange(n), np.append(columns[rows == i], i))[0]
    if not is_graph:
        square = densified(matrix)
        warnings.warn(
            f"absent entries such as {cell_name(i, j, labels)} are read as a distance of 0, the "
            "nearest of all; if they are unknown, give the whole square with NaN in their places",
            stacklevel=4,
        )
        return square
    if not missing:
        raise MissingValueError(
            f"the graph has no edge for the entry {cell_name(i, j, labels)}, so that distance is "
            "unknown" + IF_UNKNOWN,
            cell=(i, j),
        )
    check_densifiable(n)
    require(8 * n * n, f"the whole square of {n:,} points")
    is_huge = matrix.dtype.kind != "f" and np.abs(matrix.data).max(initial=0) > FLOAT_EXACT
    square = np.full((n, n), np.nan, object if is_huge else np.float64)
    np.fill_diagonal(square, 0)
    square[rows, columns] = matrix.data
    return square
