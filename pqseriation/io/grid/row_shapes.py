"""Questions about the shape of rows of cells, asked before any number is parsed."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from pqseriation.io.text.cells import have_same_labels, is_missing, is_number, is_word
from pqseriation.io.text.rows import NUL_SEPARATOR, SAMPLE_SIZE, Quoting, Row, spread_sample

LOWER, RECTANGLE, UPPER = 1, 0, -1  # how much longer each row is than the one before


def triangle_slope(body: Sequence[Row], as_table: bool) -> int:
    """Return LOWER if each row is one cell longer than the last, and UPPER if one cell shorter.

    Otherwise, or if `as_table`, return RECTANGLE. That includes a triangle padded with empty cells.
    """
    steps = {second.span - first.span for first, second in pairwise(body)}
    return steps.pop() if not as_table and steps in ({LOWER}, {UPPER}) else RECTANGLE


def usual_shape(body: Sequence[Row]) -> tuple[int, int]:
    """Return the commonest `span` of the rows, and the greatest `width` among rows of that span.

    The span counts a row's trailing empty cells, and the width does not.
    """
    span = Counter(row.span for row in body).most_common(1)[0][0]
    return span, max(row.width for row in body if row.span == span)


def count_numbers_and_words(row: Row) -> tuple[int, int]:
    """Return the count of numbers in a row, and that of words after its first cell."""
    cells = (
        row.cells(SAMPLE_SIZE)
        if row.width <= SAMPLE_SIZE
        else list(spread_sample(row.cells()))[::-1]
    )
    return sum(map(is_number, cells)), sum(map(is_word, cells[1:]))


def has_unquoted_numbers(rows: Sequence[Row]) -> bool:
    """Return whether some numbers are unquoted, so that quotes mark labels."""
    wide = [row for row in spread_sample(rows) if row.width > 1]
    return all(row.quoting != Quoting.ALL for row in wide) and any(
        row.separator != NUL_SEPARATOR or "," not in row.text for row in wide
    )


def lists_row_labels(top: Row, rest: Sequence[Row]) -> bool:
    """Return whether `top` lists the first cells of the rows below, as a matrix's header does."""
    cells, firsts = top.cells(), [row.first for row in rest[: top.width + 1]]
    if len(firsts) < 2:
        return False
    if not is_number(top.first) and have_same_labels(cells[1:], firsts):
        return True
    is_offset = rest[0].width == 1 or any(row.span != top.span for row in rest[:2])
    return is_offset and have_same_labels(cells, firsts)


def starts_symmetric(body: Sequence[Row], start: int) -> bool:
    """Return whether the top left corner of the cells, from column `start` on, is symmetric."""
    corner = [row.cells(start + SAMPLE_SIZE)[start:] for row in body[:SAMPLE_SIZE]]
    return all(
        i >= len(corner[j]) or cell == corner[j][i] or not (cell and corner[j][i])
        for i, cells in enumerate(corner)
        for j, cell in enumerate(cells[: len(corner)])
    )


def looks_like_matrix(body: Sequence[Row], as_table: bool) -> bool:
    """Return whether the rows, taken as having no labels, look like a square matrix.

    A constant diagonal is enough unless `as_table`, so that a wrong cell does not hide a matrix.
    Otherwise the top left corner must be symmetric.
    """
    if not len(body) - 1 <= usual_shape(body)[1] <= len(body):
        return False
    diagonal = {row.cell(k) for k, row in enumerate(body[:SAMPLE_SIZE])}
    has_constant_diagonal = not as_table and (len(diagonal) == 1 or all(map(is_missing, diagonal)))
    return has_constant_diagonal or (
        len(body) == body[0].width and "" not in diagonal and starts_symmetric(body, 0)
    )
