"""Complete a lower or an upper triangle, with or without its diagonal, to a square."""

import numpy as np

from pqseriation._runtime.messages import Option, Remedy
from pqseriation._types import Array
from pqseriation.io.grid.labelled_numbers import Grid, nan_mask
from pqseriation.io.grid.row_shapes import LOWER, RECTANGLE, UPPER
from pqseriation.io.source import Source

_DIAGONAL_ADVICE = Remedy("; say {}", Option("diagonal", True), Option("diagonal", False))


def filled_half(values: Array) -> int:
    """Return LOWER or UPPER if the other half is empty, and otherwise RECTANGLE."""
    rows, columns = values.shape
    if abs(rows - columns) > 1 or not values.size:
        return RECTANGLE
    if columns > 1 and all(nan_mask(values[i, i + 1 :]).all() for i in range(rows)):
        return LOWER
    if rows > 1 and all(nan_mask(values[i, :i]).all() for i in range(1, rows)):
        return UPPER
    return RECTANGLE


def mirror_triangle(values: Array, half: int) -> None:
    """Copy one half of a square onto the other, in place."""
    lower = values if half == LOWER else values.T
    for i in range(1, len(values)):
        lower[:i, i] = lower[i, :i]


def pad_triangle_to_square(source: Source, block: Grid, half: int) -> Grid:
    """Add the row or the column that a triangle with no diagonal leaves out."""
    rows, columns = block.values.shape
    row_labels, column_labels = block.rows.labels, block.columns.labels
    if row_labels and column_labels:
        return _pad_to_same_labels(block, row_labels, column_labels, half)
    if rows > columns:
        block = block.insert_column(columns if half == LOWER else 0)
        return _without_title(source, block) if half == LOWER and row_labels else block
    if rows < columns:
        return block.insert_row(0 if half == LOWER else rows)
    if column_labels or _has_diagonal(source, block, half):
        return block
    if half == LOWER:
        return block.insert_row(0).insert_column(columns)
    return block.insert_row(rows).insert_column(0)


def _pad_to_same_labels(block: Grid, rows: list[str], columns: list[str], half: int) -> Grid:
    """Add the row and the column whose labels are only on the other side.

    R prints a triangle with the rows b, c, d under the columns a, b, c.
    """
    end = 0 if half == LOWER else -1
    if columns[end] not in rows and (len(rows) < len(columns) or rows[~end] not in columns):
        block = block.insert_row(0 if half == LOWER else len(rows), columns[end])
    if rows[~end] not in columns and len(block.values) > len(columns):
        block = block.insert_column(len(columns) if half == LOWER else 0, rows[~end])
    return block


def _looks_like_diagonal(lower: Array) -> bool | None:
    """Return whether a lower triangle's rows end with the diagonal, or None if it is unclear."""
    edge = np.diagonal(lower)
    if nan_mask(edge).all() or (edge == 0).all():
        return True
    known = lower[np.tri(len(lower), k=-1, dtype=bool) & ~nan_mask(lower)]
    if (edge == 1).all() and (abs(known) <= 1).all() and (known % 1 != 0).any():
        return True  # correlations or proportions
    with np.errstate(invalid="ignore"):
        tops = not ((lower > edge[:, None]) | (lower > edge[None, :])).any()
    return None if tops or (edge == edge[0]).all() else False


def _has_diagonal(source: Source, block: Grid, half: int) -> bool:
    """Return whether a triangle includes its diagonal, by the option `diagonal` or by its values.

    Raise an error if that cannot be told, or if a labelled triangle lacks the line for one point.
    """
    stated, n = source.options.diagonal, len(block.values)
    verdict = _looks_like_diagonal(block.values if half == LOWER else block.values.T)
    if block.rows.labels:
        is_empty = nan_mask(np.diagonal(block.values)).all()
        if not is_empty and (verdict if stated is None else stated) is False:
            raise source.error(
                f"a triangle with no diagonal needs a label for each of its {n + 1} points, so a "
                "line that holds only a label is missing"
                + Remedy("; if there is a diagonal, say {}", Option("diagonal", True)),
                block.rows.places[0 if half == LOWER else -1],
            )
        return True
    if stated is None and verdict is None:
        raise source.error(
            f"this triangle may be {n} points with their diagonal, or {n + 1} points without"
            + _DIAGONAL_ADVICE,
            block.rows.places[0],
        )
    return bool(verdict if stated is None else stated or nan_mask(np.diagonal(block.values)).all())


def _without_title(source: Source, block: Grid) -> Grid:
    """Drop a first line of one word if it is a title, and not the label of the first point."""
    n = len(block.values) - 1
    below = block.take_rows(range(1, n + 1)).take_columns(range(n))
    is_title = source.options.diagonal
    if is_title is None and n > 1:
        edge = np.diagonal(below.values)
        is_title = _looks_like_diagonal(below.values)
        if is_title is None and (edge == edge[0]).all() and (below.values[-1] < edge[0]).any():
            raise source.error(
                "this line may be a title above a triangle with its diagonal, or the first label "
                "of a triangle without" + _DIAGONAL_ADVICE,
                block.rows.places[0],
            )
    if is_title:
        source.note("left out as a title, since the triangle has a diagonal", block.rows.places[0])
    return below if is_title else block
