"""Find the header and the column of labels in rows of cells, or say that it cannot be told."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from pqseriation._runtime.messages import Message, Option, Remedy, abridged
from pqseriation.errors import InputError
from pqseriation.io.grid.row_shapes import (
    LOWER,
    RECTANGLE,
    UPPER,
    has_unquoted_numbers,
    lists_row_labels,
    looks_like_matrix,
    starts_symmetric,
    triangle_slope,
    usual_shape,
)
from pqseriation.io.grid.titles import holds_units, skip_titles
from pqseriation.io.source import Source, quoted
from pqseriation.io.text.cells import have_same_labels, is_label_heading, is_number, is_word
from pqseriation.io.text.rows import SAMPLE_SIZE, Quoting, Row, spread_sample
from pqseriation.io.text.words import are_distinct, holds_row_numbers, holds_text


def _read_as_data_note(labels: str) -> Message:
    """Return the note that some numbers were read as data, with the `labels` option to undo it."""
    return "read as data" + Remedy(
        "; if these numbers are labels, say {}", Option("labels", labels)
    )


class Layout(NamedTuple):
    """Where the parts of a matrix or a table stand among a file's rows."""

    header: Row | None
    body: list[Row]
    labelled: bool  # whether each row of the body starts with a label
    slope: int

    @property
    def shape(self) -> tuple[int, int]:
        """The `span` and the `width` (see `Row`) of a typical row, or of a triangle's longest."""
        if not self.slope:
            return usual_shape(self.body)
        return max(self.body[0].span, self.body[-1].span), max(row.width for row in self.body)


def find_layout(source: Source, rows: list[Row], *, as_table: bool) -> Layout:
    """Find the header, the rows of data, and whether those start with labels."""
    stated = source.options.labels
    header, body = skip_titles(source, rows)
    if stated in ("rows", "none") and header is not None:
        source.note("left out as a title, since the columns have no labels", header.line)
        header = None
    if header is None and len(body) > 1:
        has_header = _starts_with_header(source, body, as_table) if stated is None else None
        if has_header or stated in ("both", "columns"):
            header, body = body[0], body[1:]
    while header is not None and len(body) > 1 and holds_units(body[0]):
        body = body[1:]
    layout = Layout(header, body, stated in ("both", "rows"), triangle_slope(body, as_table))
    if stated is None:
        layout = layout._replace(labelled=_starts_with_labels(source, layout, as_table))
    return _with_corner(layout)


def _with_corner(layout: Layout) -> Layout:
    """Return the layout with an empty cell added to the header, if it has none above the labels.

    R's write.table and other programs leave that corner cell out.
    """
    header, body, labelled, _ = layout
    if header is None or not labelled or not header.first:
        return layout
    span, width = layout.shape
    is_short = header.width < width and header.span < span
    if is_short or have_same_labels(header.cells(), [row.first for row in body]):
        return layout._replace(header=header.with_cells(["", *header.cells()]))
    return layout


def _starts_with_header(source: Source, body: list[Row], as_table: bool) -> bool:
    """Return whether a first row that holds numbers is a header."""
    top, rest = body[0], body[1:]
    cells, firsts = top.cells(), [row.first for row in rest]
    if top.quoting == Quoting.ALL and has_unquoted_numbers(rest):
        return True
    if not top.first:
        return _is_header_with_empty_corner(source, top, rest)
    if lists_row_labels(top, rest):
        return True
    slope = triangle_slope(body, as_table)
    is_upper = slope == UPPER or not any(firsts)
    if is_upper and set(firsts) != {top.first}:  # one value all the way down is a diagonal
        if _look_like_labels(cells):
            raise _ambiguous_labels_error(source, "line", top, cells)
        if all(map(str.isdecimal, cells)) and are_distinct(cells):
            source.note(_read_as_data_note("columns"), top.line)
    if slope != RECTANGLE or not are_distinct(cells[1:]):
        return False
    if len(rest) > 2 and triangle_slope(rest, as_table) != RECTANGLE and top.width >= len(rest):
        source.note("read as labels, since the rows below it are a triangle", top.line)
        return True
    if is_word(top.first):
        if len(body) == top.width - 1 and starts_symmetric(body, 1):
            return False
        if is_label_heading(top.first) and not any("." in cell for cell in cells[1:]):
            return True
        cells = cells[1:]
    elif any(map(is_word, firsts)) and top.span == rest[0].span - 1:
        return True
    elif looks_like_matrix(body, as_table):
        counts_up = len(cells) > 3 and cells == list(map(str, range(len(body))))
        if counts_up and rest[0].cells()[1:] != cells[:-1]:  # as |i - j| does, row after row
            source.note(_read_as_data_note("both"), top.line)
        return False
    elif not as_table and len(rest) == top.width > 2 and starts_symmetric(rest, 0):
        source.note("read as labels, since the rows below it are a symmetric matrix", top.line)
        return True
    elif any(map(_is_zero_padded, firsts)):
        cells = cells[1:]
    if _look_like_labels(cells, rest[-1].cells(SAMPLE_SIZE)[1:] + rest[0].cells(SAMPLE_SIZE)[1:]):
        raise _ambiguous_labels_error(source, "line", top, cells)
    if is_word(top.first) and len(cells) > 2 and all(map(str.isdecimal, cells)):
        source.note(_read_as_data_note("both"), top.line)
    return False


def _is_header_with_empty_corner(source: Source, top: Row, rest: list[Row]) -> bool:
    """Return whether a row with an empty first cell is a header, and not a row of the matrix."""
    names, firsts = top.cells()[1:], [row.first for row in rest]
    if not any(firsts) or not are_distinct(names):
        return False
    empty_diagonal = all(not row.cell(k) for k, row in enumerate(rest[:SAMPLE_SIZE], 1))
    if not empty_diagonal or names != firsts or rest[0].width == 1 or any(map(is_word, names)):
        return True
    if not all(name.isdecimal() for name in names):
        return False
    if not any(map(_is_zero_padded, names)):
        raise _ambiguous_labels_error(source, "line", top, names)
    return True


def _starts_with_labels(source: Source, layout: Layout, as_table: bool) -> bool:
    """Return whether the first column holds labels. Raise an error if it cannot be told."""
    header, body, _, slope = layout
    firsts = [row.first for row in body]
    sample = spread_sample(firsts)
    words = sum(map(is_word, sample))
    if words and 2 * words >= words + sum(map(is_number, sample)):
        return True
    if not any(firsts) or (header is None and not are_distinct(firsts)):
        return False
    if all(row.quoting == Quoting.FIRST for row in body) and has_unquoted_numbers(body):
        return True
    others = body[-1].cells(SAMPLE_SIZE)[1:] + body[0].cells(SAMPLE_SIZE)[1:]
    if header is not None:
        names = header.cells()
        if not names[0] or lists_row_labels(header, body):
            return True
        if slope != RECTANGLE or looks_like_matrix(body, as_table):
            return False
        if header.span < body[0].span or is_label_heading(names[0]):
            return True
        if holds_row_numbers(names[0], firsts) and holds_text([row.cell(1) for row in body]):
            return True
        if not are_distinct(firsts) or (_are_named_in_series(names) and not words):
            return False
        doubtful = len(body) > 2 and all(first.isdecimal() for first in firsts)
    elif slope != RECTANGLE:
        short = body[0] if slope == LOWER else body[-1]
        zero = [row.cells()[-1] if slope == LOWER else row.first for row in body[:SAMPLE_SIZE]]
        if short.width > 1 or len(set(zero)) == 1:
            return short.width > 1
        doubtful = False
    elif looks_like_matrix(body, as_table):
        return False
    else:
        doubtful = False
    if slope == RECTANGLE and are_distinct(firsts) and (word := next(filter(is_word, firsts), "")):
        source.note(f"read as labels, since {quoted(word)} is not a number", column=1)
        return True
    widest = max(body[0].width, body[-1].width)
    if any(map(_is_zero_padded, firsts)):
        return True
    if not as_table and len(body) == widest - 1 > 2 and starts_symmetric(body, 1):
        source.note("read as labels, since the rest is a symmetric matrix", body[0].line, 1)
        return True
    if doubtful or _look_like_labels([first for first in firsts if not is_word(first)], others):
        raise _ambiguous_labels_error(
            source, "column", body[0], firsts, has_header=header is not None
        )
    is_table = as_table or (slope == RECTANGLE and widest > 3)
    may_be_labels = (is_table and len(body) > 3) or (slope != RECTANGLE and header is None)
    if may_be_labels and all(map(str.isdecimal, firsts)):
        source.note(_read_as_data_note("rows" if header is None else "both"), column=1)
    return False


def _are_named_in_series(names: Sequence[str]) -> bool:
    """Return whether the first column is named like the next: t1 and t2, or a and b."""
    stems = [name.rstrip("0123456789") for name in names[:2]]
    return len(stems) == 2 and (stems[0] == stems[1] or len(names[0]) == len(names[1]) == 1)


def _is_zero_padded(cell: str) -> bool:
    return len(cell) > 1 and cell[0] == "0" and cell.isdecimal()


def _look_like_labels(cells: Sequence[str], values: Sequence[str] = ()) -> bool:
    """Return whether cells of distinct integers look like identifiers and not like data.

    They do if they are zero-padded or increasing, or if the other cells, `values`, are all 0 or 1.
    """
    if not all(cell.isdecimal() and len(cell) < 20 for cell in cells) or not are_distinct(cells):
        return False
    steps = {int(second) - int(first) for first, second in pairwise(cells)}
    among_bits = bool(values) and set(values) <= {"0", "1", ""}
    is_rising = len(cells) > 4 and min(steps) > 0
    return any(map(_is_zero_padded, cells)) or (
        len(cells) > 2 and (steps == {1} or is_rising or among_bits)
    )


def _ambiguous_labels_error(
    source: Source, part: str, row: Row, cells: Sequence[str], *, has_header: bool = False
) -> InputError:
    """Return the error that asks whether the numbers in the first line or column are labels."""
    if part == "line":
        choices = {
            "both": " (a header, and labels in the first column)",
            "columns": " (a header only)",
            "rows": " (the first column only)",
            "none": "",
        }
    else:
        choices = {"both": " (labels)", "columns": " (data)"}
        choices = choices if has_header else {"rows": " (labels)", "none": " (data)"}
    options = [Option("labels", value, note=note) for value, note in choices.items()]
    return source.error(
        f"the numbers in the first {part} ({abridged(cells, 4)}) may be labels or data"
        + Remedy("; say {}", *options),
        row.line,
        1,
    )
