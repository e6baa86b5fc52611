"""From a table of objects by types to a (dis)similarity between its rows."""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np

from pqseriation._runtime.memory import require
from pqseriation._runtime.messages import AxisWording, Option, Remedy
from pqseriation._types import Array, Kind, Measure, Scale
from pqseriation.errors import InputError, check_choice
from pqseriation.matrix import Matrix, unpack_table
from pqseriation.matrix.scaling import standardized
from pqseriation.measures import distances, gaps, minima
from pqseriation.measures.cells import checked_cells, dense, label_text
from pqseriation.measures.table import measure_info


def from_table(
    table: Any, measure: Measure, *, scale: Scale | None = None, missing: bool = False
) -> Matrix:
    """Return the matrix of similarities or dissimilarities between the rows of a table.

    Parameters
    ----------
    table : array_like, sparse array, DataFrame or Matrix
        A row for each object, and a column for each type or feature.
    measure : str or callable
        How two rows are compared:

        - ``"jaccard"``: of the types present in either row, the share that only one has. It is 0
          between two empty rows.
        - ``"petrie"``, a similarity: the number of types present in both rows.
        - ``"kendall"``, a similarity: the sum over all types of the smaller of the two counts.
        - ``"robinson"``, a similarity: 200 minus the l1 distance between the rows as percentages.
        - ``"hellinger"``: the Euclidean distance between the square roots of the rows' shares.
        - ``"chi2"``: that between the shares, each type weighted by 1 over its share of the table.
        - ``"spearman"``: 1 minus the correlation between the ranks of the two rows' cells.
        - a metric of `scipy.spatial.distance.pdist`, such as ``"euclidean"``, ``"correlation"`` or
          ``"braycurtis"``. Those for booleans compare presences, and ``"minkowski"`` has p = 2.
        - a function of two rows, as float arrays, that returns their dissimilarity. It is called
          once for each pair.
    scale : {"z"}, optional
        Standardize each column first, to the mean 0 and the standard deviation 1.
    missing : bool, default False
        Allow NaN, and compare each two rows on the columns that both have (pairwise deletion). A
        sum is scaled up to all the columns, and two rows that share too few get NaN. This does
        not go with ``"chi2"`` or ``"mahalanobis"``.

    Returns
    -------
    Matrix
        A dense square with the rows' labels and the measure's kind.

    Raises
    ------
    InputError
        If the measure is unknown or has no value for some rows, the table is not two-dimensional,
        a cell is infinite, a cell is NaN without `missing`, a measure of counts meets a negative
        cell, or the result would not fit in memory.

    Warns
    -----
    UserWarning
        If the measure tells no rows apart, so that every order is as good as any other.

    See Also
    --------
    seriate : Takes the same `measure`, and orders the rows by it.

    Notes
    -----
    Under the first four measures, a float counts as the decimal that it prints as, and values that
    are equal in exact arithmetic come out equal.

    A row of zeros is at Jaccard distance 1 from any other kind of row, and has the similarity 0
    under ``"petrie"`` and ``"kendall"``. It is an error under ``"robinson"``, ``"hellinger"`` and
    ``"chi2"``, and wherever SciPy gives NaN.

    A sparse table stays sparse, except under ``"kendall"``, ``"robinson"``, ``"seuclidean"``,
    ``"mahalanobis"``, `scale` and `missing`.

    References
    ----------
    W. S. Robinson (1951), A method for chronologically ordering archaeological deposits.

    D. G. Kendall (1969), as presented in M. Laurent (2018), Ordering Robinsonian matrices
    with graph algorithms.

    Examples
    --------
    >>> shared = from_table([[0.1, 0.2, 0.0], [0.1, 0.2, 0.3], [0.0, 0.0, 0.3]], "kendall")
    >>> shared.values.tolist(), shared.kind
    ([[0.3, 0.3, 0.0], [0.3, 0.6, 0.3], [0.0, 0.3, 0.3]], 'similarity')
    """
    entry = measure_info(measure)
    source = unpack_table(table)
    need = _bytes_needed(source.values, measure, is_copied=missing or scale is not None)
    require(need, f"comparing {source.values.shape[0]:,} rows")
    cells = prepare_cells(source, measure, scale, missing)
    if missing and np.isnan(cells).any():
        return Matrix(between_rows(cells, measure)[0], source.labels, entry.kind)
    _check_rows_and_columns(source, cells, measure)
    if measure in ("jaccard", "petrie"):
        square = distances.shared_types(cells, jaccard=measure == "jaccard")
    elif measure in ("kendall", "robinson"):
        square = (minima.kendall if measure == "kendall" else minima.robinson)(dense(cells))
    else:
        try:
            square = distances.distances(cells, measure)
        except OverflowError:
            raise InputError("a value is too large for floating point: scale it down") from None
        _check_finite(source, cells, square, measure)
    if _all_pairs_equal(square, entry.rounding_error):
        hint = "; it sees only whether a cell is above 0, unlike 'robinson' or 'euclidean'"
        hides_amounts = entry.reads == "presences" and (cells > 0).sum() != (cells == 1).sum()
        warnings.warn(
            f"{_describe(measure)} tells no rows apart: it is {square[0, 1]:.6g} for every pair, "
            f"so every order is as good as any other{hint if hides_amounts else ''}",
            UserWarning,
            stacklevel=2,
        )
    return Matrix(square, source.labels, entry.kind)


def prepare_cells(table: Matrix, measure: Measure, scale: Scale | None, missing: bool) -> Any:
    """Return the checked and scaled cells that the measure compares."""
    takes_any = measure_info(measure).reads == "numbers"
    others = (Option("measure", other) for other in ("euclidean", "correlation"))
    advice = Remedy("; for measurements use {}", *others)
    cells = checked_cells(table, negative=takes_any, advice=advice, missing=missing)
    if missing:
        cells = dense(cells).astype(float)
    if missing and measure in ("chi2", "mahalanobis") and np.isnan(cells).any():
        raise InputError(
            f"{_describe(measure)} needs whole columns, so it does not go with " + Option("missing")
        )
    if scale is None:
        return cells
    check_choice("scale", scale, ("z",))
    if not takes_any:
        raise InputError(
            Option("scale")
            + f" makes negative cells, which {_describe(measure)} does not take"
            + advice
        )
    return standardized(cells)


def between_rows(cells: Array, measure: Measure) -> tuple[Array, Kind]:
    """Return `from_table`'s values and kind, up to rounding, without its checks and warnings.

    This serves bootstrap resamples of checked cells, so constant and repeated columns are allowed.
    Two rows for which the measure has no value get the largest distance. Gaps in the cells may
    leave gaps in the result.
    """
    kind = measure_info(measure).kind
    if np.isnan(cells).any():
        if measure == "seuclidean":
            cells, measure = standardized(cells), "euclidean"
        return gaps.pairwise(cells, measure, lambda part: between_rows(part, measure)[0]), kind
    if measure in ("jaccard", "petrie"):
        return distances.shared_types(cells, jaccard=measure == "jaccard"), kind
    if measure in ("kendall", "robinson"):
        return distances.float_minima(cells.astype(np.float64), percent=measure == "robinson"), kind
    square = distances.distances(cells, measure)
    if not (known := np.isfinite(square)).all():
        square[~known] = square.max(where=known, initial=0)
    return square, kind


def _describe(measure: Measure) -> str:
    """Return the words that name a measure in a message."""
    return "the measure" if callable(measure) else f"the measure {measure!r}"


def _bytes_needed(values: Any, measure: Measure, *, is_copied: bool) -> int:
    """Estimate the peak memory: the result, one block of it, and copies of the table."""
    n, m = map(int, values.shape)
    if is_copied or measure in ("kendall", "robinson", "seuclidean", "mahalanobis"):
        copies = minima.BYTES_PER_CELL * n * m
    else:
        copies = 8 * values.size if isinstance(values, np.ndarray) else 40 * values.nnz
    return int(8 * n * n + 40 * min(distances.BLOCK_ENTRIES, n * max(n, m)) + copies)


def _check_rows_and_columns(source: Matrix, cells: Any, measure: Measure) -> None:
    """Refuse empty rows and constant columns where the measure would divide by zero."""
    if measure_info(measure).reads == "shares":
        empty_rows = np.flatnonzero((cells > 0).sum(axis=1) == 0)
        if len(empty_rows):
            i = int(empty_rows[0])
            raise InputError(
                AxisWording("row", "column")
                + f" {label_text(source.labels, i)} is all zeros, so it has no percentages: "
                "drop it, or use the measure 'kendall'",
                cell=(i, 0),
            )
    if measure in ("seuclidean", "mahalanobis") and cells.shape[0] > 1 and cells.shape[1]:
        values = dense(cells)
        constant_columns = np.flatnonzero((values == values[0]).all(axis=0))
        if len(constant_columns):
            k = int(constant_columns[0])
            raise InputError(
                AxisWording("column", "row")
                + f" {label_text(source.columns, k)} is constant, and {_describe(measure)} "
                "divides by each column's spread: drop it",
                cell=(0, k),
            )
        if (
            measure == "mahalanobis"
            and (rank := distances.whitened(values).shape[1]) < values.shape[1]
        ):
            raise InputError(
                f"{_describe(measure)} needs independent columns, and more rows than columns, but "
                f"only {rank:,} of these {values.shape[1]:,} are independent"
                + Remedy("; use {}", Option("measure", "seuclidean"))
            )


def _check_finite(source: Matrix, cells: Any, square: Array, measure: Measure) -> None:
    """Refuse NaN, and an infinity that only overflow can have made."""
    for i, row in enumerate(square):
        bad = np.isnan(row) if callable(measure) else ~np.isfinite(row)
        if not bad.any():
            continue
        j = int(bad.argmax())
        problem = (
            f"{_describe(measure)} gives {'NaN' if np.isnan(row[j]) else 'infinity'} between "
            + AxisWording("rows", "columns")
            + f" {label_text(source.labels, i)} and {label_text(source.labels, j)}"
        )
        if callable(measure):
            raise InputError(problem, cell=(i, 0))
        for k in (i, j):
            own = dense(cells[[k]])[0]
            if not own.any() or (measure in ("correlation", "spearman") and (own == own[0]).all()):
                raise InputError(
                    problem
                    + ", since "
                    + AxisWording("row", "column")
                    + f" {label_text(source.labels, k)} is "
                    f"{'constant' if own.any() else 'all zeros'}: drop it"
                    + Remedy(", or use {}", Option("measure", "euclidean")),
                    cell=(k, 0),
                )
        raise InputError(problem + ": rescale the table to suit floating point", cell=(i, 0))


def _all_pairs_equal(square: Array, tolerance: float) -> bool:
    """Return whether all pairs have one value. With only two rows, the diagonal counts too."""
    if len(square) < 2:
        return False
    low, high = square[0, 1] - tolerance, square[0, 1] + tolerance
    parts = square if len(square) == 2 else (row[i + 1 :] for i, row in enumerate(square))
    return all(((low <= part) & (part <= high)).all() for part in parts)
