"""Apply the option `drop` to a matrix, where it removes a point's row and column together."""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

import numpy as np

from pqseriation._runtime.messages import Option
from pqseriation.errors import InputError, message_of
from pqseriation.io.columns import dropped_columns
from pqseriation.io.source import Reading, Source
from pqseriation.matrix import Matrix, validate
from pqseriation.matrix.foreign.sources import is_sparse

T = TypeVar("T")


def with_points_dropped(source: Source, read: Callable[[Source], T]) -> T | Reading:
    """Read the file. If it is a matrix, remove the rows and the columns that `drop` names."""
    options = source.options
    if not options.drop or source.needs_table or options.format in ("table", "long", "sets"):
        return read(source)
    whole = source.with_options(options._replace(drop=None))
    try:
        found = read(source)
    except InputError:
        if (reading := _without_points(whole, source, read)) is None:
            raise
        return reading
    if isinstance(found, Reading) and found.matrix.values.ndim == 2:
        height, width = found.matrix.values.shape
        rows, columns = found.matrix.labels, found.matrix.columns
        if width < height and not (rows and set(columns or ()) - set(rows)):
            return _without_points(whole, source, read) or found
    return found


def _without_points(whole: Source, source: Source, read: Callable[[Source], T]) -> Reading | None:
    """Read the whole file and drop the points. Return None if it is not a symmetric matrix."""
    reading, points = None, list[int]()
    with suppress(InputError):
        found = read(whole)
        if isinstance(found, Reading) and not found.is_table and found.matrix.values.ndim == 2:
            reading, points = found, _positions_to_drop(source, found)
    if reading is None or not points or min(points) < 0:
        return None
    matrix, n = reading.matrix, reading.matrix.values.shape[0]
    names = matrix.columns or matrix.labels or range(n)
    lost = {names[k] for k in points}
    columns = np.delete(np.arange(n), points)
    rows = np.flatnonzero([label not in lost for label in matrix.labels or names])
    if len(rows) != len(columns) or not _is_symmetric(matrix):
        return None
    if not len(rows):
        raise source.error(Option("drop") + " leaves no point")
    source.notes, source.used, source.skipped_columns = whole.notes, whole.used, []
    source.left_out = [*whole.left_out, *(str(names[k]) for k in points)]
    source.column_in_file = whole.column_in_file
    values = matrix.values.tocsr() if is_sparse(matrix.values) else matrix.values
    labels = [(matrix.labels or names)[k] for k in rows]
    kept = [names[k] for k in columns] if matrix.columns else None
    rest = Matrix(values[rows][:, columns], labels, matrix.stated_kind, columns=kept)
    rest.stated_form = matrix.stated_form
    return reading._replace(
        matrix=rest, locate=lambda row, column: reading.locate(rows[row], columns[column])
    )


def _is_symmetric(matrix: Matrix) -> bool:
    """Return whether the matrix is symmetric, whatever other faults it has."""
    try:
        validate(matrix, kind="similarity", missing=True)
    except InputError as error:
        return "symmetrize" not in [option.name for option in message_of(error).remedies()]
    return True


def _positions_to_drop(source: Source, reading: Reading) -> list[int]:
    """Return the positions of the points that the option `drop` names.

    In a file of rows and columns, the user's column numbers count the column of labels too.
    """
    matrix = reading.matrix
    is_grid = reading.format == "matrix"
    offset = (reading.locate(matrix.values.shape[0] - 1, 0)[1] or 1) - 1 if is_grid else 0
    names = matrix.columns or matrix.labels or [""] * matrix.values.shape[0]
    return [k - offset for k in dropped_columns(source, [""] * offset + list(map(str, names)))]
