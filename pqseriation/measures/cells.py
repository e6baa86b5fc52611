"""Check a table's cells, and name the first bad one. A sparse table is never made dense."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from pqseriation._runtime.advice import DropSuggestion
from pqseriation._runtime.messages import AxisWording, Message, Option, Remedy, Text
from pqseriation._types import Array
from pqseriation.errors import InputError, MissingValueError
from pqseriation.matrix import Matrix
from pqseriation.matrix.foreign.sources import is_sparse
from pqseriation.matrix.sparse import row_numbers, tidy_csr

_FILL = Option("fill", 0, python="table.fillna(0) for a frame, np.nan_to_num(table) for an array")


def checked_cells(
    table: Matrix, *, negative: bool = False, advice: Text = "", missing: bool | None = None
) -> Any:
    """Return the cells: the table's own array, or a tidy CSR copy of a sparse one.

    `negative` allows cells below 0. Otherwise `advice` ends the error about such a cell.
    `missing` allows NaN, and is None where the caller has no such option.

    Raises
    ------
    MissingValueError
        If a cell is NaN.
    InputError
        If a cell is infinite or negative, or the labels do not suit the shape.
    """
    for labels, size, side in zip(
        (table.labels, table.columns), table.values.shape, ("rows", "columns"), strict=True
    ):
        if labels is not None and len(labels) != size:
            raise InputError(f"there are {len(labels):,} labels for a table of {size:,} {side}")
    cells: Any = tidy_csr(table.values) if is_sparse(table.values) else np.asarray(table.values)
    entries = cells.data if is_sparse(cells) else cells

    def first_bad_cell(bad: Array) -> tuple[Message, tuple[int, int]]:
        """Return a phrase that names the first marked cell, and its position."""
        at = int(bad.argmax())
        if is_sparse(cells):
            i, k = int(row_numbers(cells.indptr)[at]), int(cells.indices[at])
        else:
            i, k = divmod(at, cells.shape[1])
        row, column = label_text(table.labels, i), label_text(table.columns, k)
        phrase = "the cell in row {}, column {}"
        return AxisWording(phrase.format(row, column), phrase.format(column, row)), (i, k)

    if not missing and (bad := entries != entries).any():
        words, cell = first_bad_cell(bad)
        unknown = Remedy("; to compare rows on what both have, use {}", Option("missing", True))
        fill = Remedy("; if a gap means an absent type, use {}", _FILL)
        remedies: Message = fill
        if missing is not None:
            remedies = unknown if negative else fill + unknown
        if not negative and len(below := _negative_cells(cells)):  # so these are no counts
            remedies = (
                _suggest_dropping(table, below)
                + advice
                + Remedy(" {}", Option("missing", True, python="and missing=True"))
            )
            remedies = ", and others are negative" + remedies
        raise MissingValueError(words + " is empty or NaN" + remedies, cell=cell)
    if (bad := (entries == np.inf) | (entries == -np.inf)).any():
        words, cell = first_bad_cell(bad)
        raise InputError(words + f" is {cells[cell]}, but cells must be finite", cell=cell)
    if not negative and (bad := entries < 0).any():
        words, cell = first_bad_cell(bad)
        cause = f" is {cells[cell]}, but counts must not be negative"
        raise InputError(
            words + cause + _suggest_dropping(table, _negative_cells(cells)) + advice, cell=cell
        )
    return cells


def _negative_cells(cells: Any) -> Array:
    """Return the row and the column of each negative cell."""
    with np.errstate(invalid="ignore"):
        return np.transpose((cells < 0).nonzero())


def _suggest_dropping(table: Matrix, cells: Array) -> Text:
    """Suggest dropping the rows or columns that hold these cells, if those are few."""
    shape = table.values.shape
    shares = [len(np.unique(cells[:, axis])) / shape[axis] for axis in (0, 1)]
    axis = int(shares[1] <= shares[0])
    if shares[axis] > 1 / 3 or len(cells) < 2:
        return ""
    positions = np.unique(cells[:, axis]).tolist()
    clause = "; if what holds the negative cells is no data, use {}"
    return DropSuggestion(clause, (table.labels, table.columns)[axis], axis, positions)


def label_text(labels: Sequence[Hashable] | None, position: int) -> str:
    """Return a row's or a column's label for a message, or its position if it has none."""
    return repr(position if labels is None else labels[position])


def dense(cells: Any) -> Array:
    """Return a few rows, or a small table, as a dense array."""
    return np.asarray(cells.toarray() if is_sparse(cells) else cells)
