"""Read rows of cells as a square matrix, a triangle, or a table of items by features."""

from contextlib import suppress

import numpy as np

from pqseriation._runtime.advice import LabelListOption
from pqseriation._runtime.messages import Option, Remedy, Text
from pqseriation._types import Array
from pqseriation.errors import InputError, message_of
from pqseriation.io.columns import column_option
from pqseriation.io.grid.as_matrix import ADVICE_FOR_RECORDS, as_matrix
from pqseriation.io.grid.headers import Layout, find_layout
from pqseriation.io.grid.labelled_numbers import Axis, Grid
from pqseriation.io.grid.repeats import without_repeated_labels
from pqseriation.io.grid.row_shapes import RECTANGLE, UPPER
from pqseriation.io.grid.totals import without_totals
from pqseriation.io.grid.worded import convert_marks_and_text, without_row_numbers
from pqseriation.io.source import Reading, Source
from pqseriation.io.text.cells import (
    KIND_NAMES,
    as_label,
    is_label_heading,
    is_missing,
    is_number,
    is_word,
)
from pqseriation.io.text.numbers import parse_numbers
from pqseriation.io.text.rows import SAMPLE_SIZE, SPACE, Row, row_length_error
from pqseriation.io.text.words import columns_with_words
from pqseriation.matrix import Matrix


def read_grid(source: Source, rows: list[Row], delimiter: str, *, as_table: bool) -> Reading:
    """Return the rows as a matrix, or as a table if `as_table` or if they do not form a matrix."""
    layout = find_layout(source, _move_labels_to_first_column(source, rows), as_table=as_table)
    layout = without_row_numbers(source, layout)
    block = without_totals(source, _parse_grid(source, layout, delimiter))
    kind = source.options.kind
    corner = as_label(layout.header.first) if layout.header and layout.labelled else ""
    if not as_table:
        reading = as_matrix(source, block, layout, kind or KIND_NAMES.get(corner.lower()))
        if reading is not None:
            return reading._replace(corner=corner)
    lines = block.rows.places
    block, labels = without_repeated_labels(source, block, layout)
    table = Matrix(block.values, block.rows.labels, kind, columns=block.columns.labels)
    return Reading(
        table,
        "table",
        lambda i, j: (block.rows.places[i], block.columns.places[j]),
        corner,
        zip(lines, labels or map(str, range(len(lines))), strict=True),
    )


def _move_labels_to_first_column(source: Source, rows: list[Row]) -> list[Row]:
    """Drop an empty margin, and find labels that stand in the last column instead of the first."""
    wide = [row for row in rows if row.width > 1]  # a title may stand in the margin
    if wide and all(not row.first for row in wide):
        margin = min(next(k for k, cell in enumerate(row.cells()) if cell) for row in wide)
        source.move_columns([margin])
        return [row.with_cells(row.text.split(row.separator)[margin:]) for row in wide]
    tail = rows[len(rows) // 2 :][-SAMPLE_SIZE:]
    last = tail[-1].width - 1
    if len(rows) < 3 or source.options.labels is not None or last < 1:
        return rows
    if any(not is_number(row.first) or row.width != last + 1 for row in tail):
        return rows
    labels = [row.cell(last) for row in tail]
    is_named = is_label_heading(rows[0].cell(last)) and not is_label_heading(rows[0].first)
    are_labels = all(map(is_word, labels)) or (is_named and all(map(str.isdecimal, labels)))
    if not are_labels or len(set(labels)) < len(labels) or not rows[0].first:
        return rows
    source.note("this column is read as the rows' labels", column=last + 1)
    source.move_columns([last, *range(last)])
    return [row.with_cells([row.cell(last), *row.text.split(row.separator)[:last]]) for row in rows]


def _parse_grid(source: Source, layout: Layout, delimiter: str) -> Grid:
    """Return the numbers and the labels as a `Grid`, without the columns that hold text."""
    body, start = layout.body, int(layout.labelled)
    width = layout.shape[1]
    names = layout.header and [as_label(name) for name in layout.header.cells()[start:]]
    if names is not None:
        width = max(width, start + len(names))
        names += [""] * (width - start - len(names))
    if layout.slope == RECTANGLE:
        _check_widths(source, layout, width)
    values, remarks = _parse_values(source, layout, width, delimiter)
    if not values.size:
        raise source.error("there are labels, but no numbers", body[0].line)
    if layout.slope == UPPER:
        _align_right(values, body[0].width - start)
    labels = [as_label(row.first) for row in body] if start else None
    places: list[int | None] = [None if layout.slope == UPPER else k + 1 for k in range(width)]
    block = Grid(values, Axis(labels, [row.line for row in body]), Axis(names, places[start:]))
    if start in remarks and layout.slope == RECTANGLE:
        # An empty column between the text and the first numbers is left out with the text.
        for k in sorted(set(range(start, width)) - remarks):
            if any(row.cell(k) for row in body):
                break
            source.note("left out: this column is empty", column=k + 1)
            source.leave_out(layout.header, body, {k})
            remarks.add(k)
    kept = [k - start for k in range(start, width) if k not in remarks]
    return block.take_columns(kept) if remarks else block


def _parse_values(
    source: Source, layout: Layout, width: int, delimiter: str
) -> tuple[Array, set[int]]:
    """Return the values, and the positions of the columns that hold text."""
    columns = range(int(layout.labelled), width)
    with suppress(InputError):
        return parse_numbers(source, layout.body, columns, delimiter), set()
    body, remarks = convert_marks_and_text(source, layout, width)
    if len(remarks) == len(columns):
        raise source.error(
            "there are labels and text, but no numbers" + ADVICE_FOR_RECORDS, body[0].line
        )
    try:
        return parse_numbers(source, body, columns, delimiter), remarks
    except InputError as error:
        advice = _advice_on_words(source, layout._replace(body=body), len(columns))
        raise InputError(message_of(error) + advice) from None


def _advice_on_words(source: Source, layout: Layout, count: int) -> Text:
    """Suggest a header, or dropping rows or columns, when there are words among the numbers."""
    header, body, labelled, slope = layout
    if slope != RECTANGLE or not (worded := columns_with_words(body, int(labelled))):
        return ""
    words = np.array([list(map(is_word, cells)) for cells in worded.values()]).sum(axis=0)
    advice: Text = ""
    if header is None and not words[1:].any():
        labels = Option("labels", "both" if labelled else "columns")
        advice = Remedy("; if this line is a header, say {}", labels)
        if any(
            is_missing(cell) for row in body[1:SAMPLE_SIZE] for cell in row.cells(SAMPLE_SIZE)[1:]
        ):
            advice += Remedy(" (and {}, if a gap stands for none)", Option("fill", 0))
        return advice
    if 2 * len(worded) <= count and (source.needs_table or len(body) != count):
        advice += Remedy(
            "; if its column is no data, say {}", column_option(source, "drop", header, [*worded])
        )
    if rows := [body[i] for i in np.flatnonzero(2 * words > count)]:
        names = [row.first if labelled else row.line for row in rows]
        advice += Remedy("; if its row is no data, say {}", LabelListOption("drop_rows", names))
    return advice


def _check_widths(source: Source, layout: Layout, width: int) -> None:
    body = layout.body
    if layout.header is not None and len({row.span for row in body}) == 1:
        width = min(width, body[0].span + 1)
        if body[0].span + 1 == width and len(body) >= width - 1 and body[0].width == 1:
            return  # a lower triangle with no diagonal, whose empty last column is left out
    for row in body:
        if row.span < width or row.width > width:
            raise row_length_error(source, row, width, _width_hint(layout, row))


def _width_hint(layout: Layout, row: Row) -> Text:
    """Return advice to add to the error about a row with the wrong number of cells."""
    spaced = [other for other in layout.body[:SAMPLE_SIZE] if other.separator == SPACE]
    if any(is_word(other.cell(1)) for other in spaced):
        return "; a label with a space in it needs quotes"
    if layout.header is not None:
        return ""
    header = Remedy("; if it is a header, say {}", Option("labels", "both"))
    sets = Remedy("; if each line is a set, say {}", Option("format", "sets"))
    return header + sets if row is layout.body[0] else sets


def _align_right(values: Array, longest: int) -> None:
    """Move the rows of an upper triangle, which were written from the left, into place."""
    shift = values.shape[1] - longest
    for i, row in enumerate(values):
        length = max(0, longest - i)
        row[shift + i :] = row[:length].copy()
        row[: shift + i] = np.nan
