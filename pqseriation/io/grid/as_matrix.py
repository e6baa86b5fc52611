"""Decide whether a grid of numbers is a matrix, and give it one list of labels."""

import numpy as np

from pqseriation._runtime.advice import LabelListOption
from pqseriation._runtime.messages import Option, Remedy, counted
from pqseriation._types import Array, Kind
from pqseriation.io.grid.headers import Layout
from pqseriation.io.grid.labelled_numbers import Axis, Grid, check_row_labels, nan_mask
from pqseriation.io.grid.row_shapes import RECTANGLE, UPPER
from pqseriation.io.grid.triangles import filled_half, mirror_triangle, pad_triangle_to_square
from pqseriation.io.source import Place, Reading, Source, quoted
from pqseriation.io.text.cells import have_same_labels, normalize_label
from pqseriation.matrix import Matrix, forms

ADVICE_FOR_RECORDS = Remedy(
    "; if each line is a record, say {}",
    Option("format", "long", note=" (item, type, count)"),
    Option("format", "edges", note=" (pairs)"),
)
_ADVICE_FOR_MATRIX = Remedy("; if it is a matrix, say {}", Option("format", "matrix"))


def as_matrix(source: Source, block: Grid, layout: Layout, kind: Kind | None) -> Reading | None:
    """Return the grid as a square matrix with one list of labels, or None if it is a table."""
    rows, columns = block.rows.labels, block.columns.labels
    unrelated = bool(rows and columns) and not _share_most_labels(rows or [], columns or [])
    half = layout.slope or (RECTANGLE if unrelated else filled_half(block.values))
    if half != RECTANGLE:
        block = pad_triangle_to_square(source, block, half)
    elif _is_square_table(source, block):
        return None
    if rows and columns and not unrelated:
        if half != RECTANGLE and block.values.shape[0] == block.values.shape[1]:
            _check_same_order(source, block)
        block = _align_columns_with_rows(source, block, layout)
    values = block.values
    if values.shape[0] != values.shape[1]:
        if (half != RECTANGLE and layout.slope) or source.options.is_matrix:
            shape = f"{counted(len(values), 'row')} and {counted(values.shape[1], 'column')}"
            raise source.error(f"the matrix is not square: it has {shape}", layout.body[-1].line)
        return None
    if half != RECTANGLE:
        mirror_triangle(values, half)
        if kind is None and not any("*" in row.text for row in layout.body[:2]):
            kind = _assumed_kind(source, values)
    elif columns and (unrelated or not rows) and not source.options.is_matrix:
        has_constant_diagonal = not rows and len(set(map(str, np.diagonal(values).tolist()))) == 1
        if not has_constant_diagonal and not _is_symmetric(values):
            return None
    if kind == "dissimilarity" and nan_mask(np.diagonal(values)).all():
        np.fill_diagonal(values, 0)
    check_row_labels(source, block.rows, ADVICE_FOR_RECORDS)
    if not rows and columns and layout.header:
        _check_column_labels(source, block.columns, layout.header.line)

    def locate(i: int, j: int) -> Place:
        i, j = sorted((i, j), reverse=half != UPPER) if half != RECTANGLE else (i, j)
        return block.rows.places[i], block.columns.places[j]

    labels = block.rows.labels or block.columns.labels
    return Reading(Matrix(values, labels, kind), "matrix", locate)


def _is_square_table(source: Source, block: Grid) -> bool:
    """Return whether a square grid should be read as a table and not as a matrix.

    This is only ever true if the caller accepts both.
    """
    values, rows, columns = block.values, block.rows.labels, block.columns.labels
    if source.wanted != "any" or values.shape[0] != values.shape[1]:
        return False
    if not (rows and columns):
        return is_table_of_counts(source, values)
    if have_same_labels(rows, columns) or _is_symmetric(values):
        return False
    if _share_most_labels(rows, columns):  # as in a matrix with a mistyped name
        place = {normalize_label(label): j for j, label in enumerate(columns)}
        shared = [i for i, label in enumerate(rows) if normalize_label(label) in place]
        if not forms.is_far_from_symmetric(
            values[np.ix_(shared, [place[normalize_label(rows[i])] for i in shared])]
        ):
            return False
    is_far = not _share_most_labels(rows, columns) and forms.is_far_from_symmetric(values)
    advice = "; it is far from symmetric too" if is_far else _ADVICE_FOR_MATRIX
    source.note("read as a table, since its rows and columns have different names" + advice)
    return True


def is_table_of_counts(source: Source, values: Array) -> bool:
    """Return whether a square holds counts that are far from symmetric. If so, a note says it."""
    if found := forms.is_table_of_counts(values):
        source.note("read as a table, since it is far from symmetric" + _ADVICE_FOR_MATRIX)
    return found


def _is_symmetric(values: Array) -> bool:
    numbers = values.astype(float, copy=False)
    return np.array_equal(numbers, numbers.T) or np.allclose(numbers, numbers.T, equal_nan=True)


def _assumed_kind(source: Source, values: Array) -> Kind | None:
    """Assume dissimilarities for a triangle with no diagonal, as for a condensed vector."""
    with np.errstate(invalid="ignore"):
        if not nan_mask(np.diagonal(values)).all() or (values < 0).any():
            return None
    return source.assume_kind("dissimilarity", "a triangle with no diagonal")


def _share_most_labels(rows: list[str], columns: list[str]) -> bool:
    """Return whether at least half of the labels occur both on the rows and on the columns."""
    if have_same_labels(rows, columns):
        return True
    shared = set(map(normalize_label, rows)) & set(map(normalize_label, columns))
    if len(rows) != len(columns) and all(label.isdecimal() for label in shared):
        return False  # graves 1 to 9 by types 1 to 7
    return 2 * len(shared) >= max(len(rows), len(columns))


def _check_same_order(source: Source, block: Grid) -> None:
    """Refuse a triangle whose rows and columns have the same labels in different orders."""
    rows, columns = block.rows.labels or [], block.columns.labels or []
    if have_same_labels(rows, columns):
        for row, column, line in zip(rows, columns, block.rows.places, strict=True):
            if normalize_label(row) != normalize_label(column):
                raise source.error(
                    f"a triangle's rows and columns must be in one order, but the row "
                    f"{quoted(row)} has the place of the column {quoted(column)}",
                    line,
                    1,
                )


def _check_column_labels(source: Source, columns: Axis, line: int) -> None:
    seen = set()
    for label, place in zip(columns.labels or (), columns.places, strict=False):
        if label in seen or not label:
            cause = f"duplicate label {quoted(label)}" if label else "this column has no label"
            raise source.error(cause, line, place)
        seen.add(label)


def _align_columns_with_rows(source: Source, block: Grid, layout: Layout) -> Grid:
    """Put the columns in the rows' order."""
    assert layout.header is not None
    rows, columns = block.rows.labels or [], block.columns.labels or []
    check_row_labels(source, block.rows)
    _check_column_labels(source, block.columns, layout.header.line)
    if rows == columns:
        return block
    if set(rows) != set(columns):
        alike = [list(map(normalize_label, labels)) for labels in (rows, columns)]
        if alike[0] == alike[1]:
            return block
        if all(len(set(labels)) == len(labels) for labels in alike):
            rows, columns = alike
    hint = Remedy("; if this is a table of items by features, say {}", Option("format", "table"))
    place = {label: k for k, label in enumerate(columns)}
    for k, label in enumerate(rows):
        if label not in place:
            cause = f"the row {quoted((block.rows.labels or [])[k])} has no column" + hint
            raise source.error(cause, block.rows.places[k], 1)
    if unmatched := set(range(len(columns))) - {place[label] for label in rows}:
        k = min(unmatched)
        name = (block.columns.labels or [])[k]
        cause = f"the column {quoted(name)} has no row" + hint
        cause += Remedy("; to leave it out, say {}", LabelListOption("drop", [name]))
        raise source.error(cause, layout.header.line, block.columns.places[k])
    return block.take_columns([place[label] for label in rows])
