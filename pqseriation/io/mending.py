"""Apply `fill` and `symmetrize` to what was read, and keep the text of skipped columns."""

from typing import Any

import numpy as np

from pqseriation._runtime.messages import Option, counted
from pqseriation._types import Array
from pqseriation.io.grid.labelled_numbers import nan_mask
from pqseriation.io.limits import check_memory
from pqseriation.io.source import Reading, Source
from pqseriation.matrix import Matrix
from pqseriation.matrix.foreign.sources import FLOAT_EXACT, is_sparse

MAX_SKIPPED_CELLS_KEPT = (
    250_000  # cells that were left out. Beyond that, the columns at both ends are kept.
)
_SYMMETRIZE_WORDS = {"mean": "mean", "min": "lesser", "max": "greater"}


def symmetrize_and_fill(source: Source, reading: Reading) -> Reading:
    """Return the reading with the options `symmetrize` and then `fill` applied.

    In that order, a value that only one triangle has is copied to the other, and not filled in.
    """
    matrix, options = reading.matrix, source.options
    if options.symmetrize is None and options.fill is None:
        return reading
    values, columns = matrix.values, matrix.columns
    if options.symmetrize and values.ndim == 2:
        if reading.is_table:
            raise source.error(Option("symmetrize") + " needs a matrix, but this is a table")
        if columns and matrix.labels and set(columns) == set(matrix.labels):
            place = {label: j for j, label in enumerate(columns)}
            values, columns = values[:, [place[label] for label in matrix.labels]], None
        values = _symmetrized(source, values, matrix.labels or range(values.shape[0]))
    if options.fill is not None:
        is_table = source.holds_table(reading)
        if (
            is_sparse(values)
            and not is_table
            and (options.fill or matrix.stated_kind == "dissimilarity")
        ):
            values = _dense_with_nan(source, values)
        values = _fill_nan(values, options.fill, keeps_diagonal=not is_table)
    mended = Matrix(values, matrix.labels, matrix.stated_kind, columns=columns)
    mended.left_out = matrix.left_out
    return reading._replace(matrix=mended)


def left_out_cells(source: Source, reading: Reading) -> dict[str, dict[str, str]]:
    """Return the cells of each skipped column, by row label.

    A column is omitted if two lines with the same label differ in it, as in a long table.
    """
    labels = dict(reading.lines if source.skipped_columns else ())
    found: dict[str, dict[str, str]] = {}
    for names, rows in source.skipped_columns if labels else ():
        places, half = list(names), max(10, MAX_SKIPPED_CELLS_KEPT // (2 * len(rows)))
        columns: dict[int, dict[str, str]] = {k: {} for k in places[:half] + places[half:][-half:]}
        for row in (row for row in rows if columns and row.line in labels):
            cells, label = row.text.split(row.separator, places[-1] + 1), labels[row.line]
            for k, column in list(columns.items()):
                text = cells[k].strip() if k < len(cells) else ""
                if column.setdefault(label, text) != text:
                    del columns[k]
        found |= {names[k]: column for k, column in columns.items()}
    return found


def sum_into_table(source: Source, terms: Array, places: Any, shape: tuple[int, int]) -> Array:
    """Return a table in which each of `terms` is added to the cell that `places` gives for it.

    Missing terms are first replaced by the option `fill`, if it is given.
    """
    check_memory(source, 8 * shape[0] * shape[1], f"a table of {shape[0]:,} by {shape[1]:,}")
    if source.options.fill is not None:
        terms = np.where(nan_mask(terms), source.options.fill, terms)
    table = np.zeros(shape, terms.dtype)
    with np.errstate(invalid="ignore", over="ignore"):
        np.add.at(table, places, terms)
    table[places] = round_to_decimals_of(table[places], terms)
    return table


def _dense_with_nan(source: Source, sparse: Any) -> Array:
    """Return a sparse matrix as a dense one, with NaN for each pair that is not stored."""
    n, stored = sparse.shape[0], sparse.tocoo()
    check_memory(source, 8 * n * n, f"the whole square of {n:,} points")
    entries = _as_lossless_type(stored.data)
    square = np.full((n, n), np.nan, entries.dtype)
    np.fill_diagonal(square, 0)
    square[stored.row, stored.col] = entries
    return square


def _fill_nan(values: Any, number: float, *, keeps_diagonal: bool) -> Any:
    """Replace NaN by a number. A matrix keeps its diagonal, since that decides its kind."""
    if is_sparse(values):
        values = values.copy()
        values.data = _fill_nan(values.data, number, keeps_diagonal=False)
        return values
    unknown = nan_mask(values)
    if keeps_diagonal and values.ndim == 2:
        np.fill_diagonal(unknown, False)
    return np.where(unknown, number, values) if unknown.any() else values


def _symmetrized(source: Source, values: Any, labels: Any) -> Any:
    """Return a copy in which each pair has the mean, the minimum or the maximum of its values."""
    how = source.options.symmetrize or ""
    rows, columns = (values != values.T).nonzero()
    rows, columns = rows[rows < columns], columns[rows < columns]
    if not len(rows):
        source.note("the two halves agree already")
        return values
    ours, theirs = (
        _as_lossless_type(values[rows, columns]),
        _as_lossless_type(values[columns, rows]),
    )
    ours, theirs = np.where(nan_mask(ours), theirs, ours), np.where(nan_mask(theirs), ours, theirs)
    with np.errstate(invalid="ignore", over="ignore"):
        low, high = np.minimum(ours, theirs), np.maximum(ours, theirs)
        differences = np.where(low < high, high - low, 0)
        merged = {"min": low, "max": high}[how] if how != "mean" else _means(low, high)
    k, differing = int(np.argmax(differences)), int(np.count_nonzero(differences))
    source.note(
        f"the two halves differ in {counted(differing, 'pair')}, by at most "
        f"{float(differences[k]):.12g}, between {labels[rows[k]]!r} and {labels[columns[k]]!r}; "
        f"the {_SYMMETRIZE_WORDS[how]} is taken"
        if differing
        else "the two halves agree wherever both are known"
    )
    merged = Matrix(merged).values
    entries = _as_lossless_type(values.data if is_sparse(values) else values)
    dtype = object if entries.dtype == object and merged.dtype != values.dtype else merged.dtype
    if is_sparse(values) and dtype is object:
        raise source.error("a sparse matrix cannot hold these means of huge integers exactly")
    values = values.astype(dtype)
    values = values.tolil() if is_sparse(values) else values
    values[rows, columns] = values[columns, rows] = merged
    return values.tocsr() if is_sparse(values) else values


def _as_lossless_type(values: Array) -> Array:
    """Return the values as floats, or as Python numbers if a mean of two could be inexact.

    That is the case for integers of 2**52 or more, and for values that are Python objects already.
    """
    is_huge = (
        values.dtype.kind in "iu" and np.abs(values.astype(float)).max(initial=0) >= FLOAT_EXACT / 2
    )
    return values.astype(object if is_huge or values.dtype == object else float, copy=False)


def _means(low: Array, high: Array) -> Array:
    """Return the elementwise means of two arrays, computed so that equal means stay tied."""
    if low.dtype != object:
        return round_to_decimals_of(low + high, np.append(low, high)) / 2
    from fractions import Fraction

    sums = (low + high).tolist()
    return np.array([x / 2 if isinstance(x, float) else Fraction(x, 2) for x in sums], object)


def round_to_decimals_of(sums: Array, terms: Array) -> Array:
    """Round sums to the decimal places of their terms, so that equal sums stay ties.

    >>> round_to_decimals_of(np.array([0.1 + 0.2]), np.array([0.1, 0.2])).tolist()
    [0.3]
    """
    if sums.dtype == object:
        return sums
    terms = terms[np.isfinite(terms)]
    largest = max(np.abs(terms).max(initial=1), np.abs(sums[np.isfinite(sums)]).max(initial=1))
    for places in range(14 - int(np.log10(largest))):
        if np.array_equal(terms.round(places), terms):
            return sums.round(places)
    return sums
