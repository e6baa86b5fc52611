"""The first axis of correspondence analysis (CA), also called reciprocal averaging.

CA scores each row by the weighted mean of its types' scores, and each type by that of its rows'
scores. The first axis is the leading solution other than the trivial, constant one.

References
----------
M. O. Hill (1974), Correspondence analysis: a neglected multivariate method, Applied Statistics 23.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from pqseriation._runtime.forks import loading
from pqseriation._runtime.memory import require
from pqseriation._types import Array

MAX_SIZE_FOR_DENSE_SOLVER = 1000  # rows of the Gram matrix; a larger one is left to ARPACK
LANCZOS_VECTORS, RESTARTS = 60, 4  # of ARPACK, before it falls back on shift-invert mode
BYTES_PER_CELL = 80  # for the scaled copies of a sparse table
BYTES_PER_GRAM_ENTRY = 56  # for the Gram matrix and its eigenvectors or LU factors


def first_axis_bytes(n: int, m: int, filled: int) -> int:
    """Estimate the peak memory of `first_axis` for a sparse table with `filled` nonzero cells."""
    side = min(n, m)
    if side <= MAX_SIZE_FOR_DENSE_SOLVER:
        return BYTES_PER_CELL * filled + BYTES_PER_GRAM_ENTRY * side**2
    return BYTES_PER_CELL * filled + 3 * 8 * LANCZOS_VECTORS * side


def first_axis(table: Any) -> Array:
    """Return the rows' standard coordinates, for a table with no empty row or column."""
    rows, columns = np.sqrt(table.sum(axis=1)), np.sqrt(table.sum(axis=0))
    if min(table.shape) < 2:
        return np.zeros(len(rows))
    scaled = table * (1 / rows)[:, None] * (1 / columns)
    is_tall = len(rows) > len(columns)
    wide, trivial = (scaled.T, columns) if is_tall else (scaled, rows)
    axis = _leading_singular_vector(wide, trivial / np.linalg.norm(trivial))
    image = wide.T @ axis
    if (length := np.linalg.norm(image)) < 1e-7:  # every row has the same shares
        return np.zeros(len(rows))
    return np.asarray((image / length if is_tall else axis) / rows * np.linalg.norm(rows))


def first_axis_by_blocks(rows_of: Callable[[slice], Array], blocks: Sequence[slice]) -> Array:
    """Return `first_axis` of a tall table that is never held whole.

    `rows_of` returns the rows of one of the `blocks`, and is called twice for each.
    """
    gram: Any = 0
    totals: Any = 0
    for table in map(rows_of, blocks):
        totals += table.sum(axis=0)
        table /= np.sqrt(table.sum(axis=1, keepdims=True))
        gram += table.T @ table
    columns = np.sqrt(totals)
    axis = (
        _leading_eigenvector_dense(
            gram / np.outer(columns, columns), columns / np.linalg.norm(columns)
        )
        / columns
    )
    rows, sums = np.hstack([(table.sum(axis=1), table @ axis) for table in map(rows_of, blocks)])
    if (length := np.linalg.norm(sums / np.sqrt(rows))) < 1e-7:
        return np.zeros(len(rows))
    return np.asarray(sums / rows / length * np.sqrt(rows.sum()))


def _leading_eigenvector_dense(gram: Array, trivial: Array) -> Array:
    """Return the leading eigenvector of a Gram matrix, after deflating the trivial one."""
    return np.asarray(np.linalg.eigh(gram - 2 * np.outer(trivial, trivial))[1][:, -1])


def _leading_singular_vector(wide: Any, trivial: Array) -> Array:
    """Return the top eigenvector of `wide @ wide.T`, apart from the trivial one."""
    n = len(trivial)
    if n <= MAX_SIZE_FOR_DENSE_SOLVER:
        gram = wide @ wide.T
        return _leading_eigenvector_dense(
            gram if isinstance(gram, np.ndarray) else gram.toarray(), trivial
        )
    with loading:
        from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigsh

    def deflated_product(vector: Array) -> Array:
        return np.asarray(wide @ (wide.T @ vector) - 2 * trivial * (trivial @ vector))

    operator = LinearOperator((n, n), deflated_product, dtype=float)
    start = np.random.default_rng(0).normal(size=n)
    try:
        found = eigsh(
            operator, 1, which="LA", v0=start, ncv=min(n, LANCZOS_VECTORS), maxiter=RESTARTS
        )[1]
    except ArpackNoConvergence:
        # A long chain has many eigenvalues just below 1, which only shift-invert mode separates.
        column_sizes = (wide != 0).sum(axis=0).astype(float)
        entries = int(min(n**2, column_sizes @ column_sizes))
        require(BYTES_PER_GRAM_ENTRY * entries, f"correspondence analysis of a chain of {n:,}")
        found = eigsh(wide @ wide.T, 2, sigma=1 + 1e-9, v0=start, tol=1e-10)[1]
        found -= np.outer(trivial, trivial @ found)
    lengths = np.linalg.norm(found, axis=0)
    return np.asarray(found[:, lengths.argmax()] / lengths.max())
