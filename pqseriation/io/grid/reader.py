"""Read rows of cells as a square matrix, a triangle, or a table of items by features."""

from contextlib import suppress

import numpy as np

from pqseriation._runtime.advice import Naming
from pqseriation._runtime.messages import Option, Remedy, Text
from pqseriation._types import Array
from pqseriation.errors import InputError, message_of
from pqseriation.io.columns import naming
from pqseriation.io.grid.as_matrix import IF_RECORDS, as_matrix
from pqseriation.io.grid.headers import Layout, find_layout
from pqseriation.io.grid.labelled_numbers import Axis, Block
from pqseriation.io.grid.repeats import without_repeated_labels
from pqseriation.io.grid.row_shapes import RECTANGLE, UPPER
from pqseriation.io.grid.totals import without_totals
from pqseriation.io.grid.worded import without_row_numbers, without_words
from pqseriation.io.source import Reading, Source
from pqseriation.io.text.cells import (
    KIND_NAMES,
    as_label,
    heads_labels,
    is_missing,
    is_number,
    is_word,
)
from pqseriation.io.text.numbers import parse_numbers
from pqseriation.io.text.rows import SAMPLE, SPACE, Row, misshapen
from pqseriation.io.text.words import worded_columns
from pqseriation.matrix import Matrix


def read_grid(source: Source, rows: list[Row], delimiter: str, *, as_table: bool) -> Reading:
    """Return the matrix; or the table, if `as_table` or if the rows are no matrix."""
    layout = find_layout(source, _labels_first(source, rows), as_table=as_table)
    layout = without_row_numbers(source, layout)
    block = without_totals(source, _parse(source, layout, delimiter))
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


def _labels_first(source: Source, rows: list[Row]) -> list[Row]:
    """Drop an empty margin, and find labels that stand in the last column instead of the first."""
    wide = [row for row in rows if row.width > 1]  # a title may stand in the margin
    if wide and all(not row.first for row in wide):
        margin = min(next(k for k, cell in enumerate(row.cells()) if cell) for row in wide)
        source.move_columns([margin])
        return [row.holding(row.text.split(row.joint)[margin:]) for row in wide]
    tail = rows[len(rows) // 2 :][-SAMPLE:]
    last = tail[-1].width - 1
    if len(rows) < 3 or source.options.labels is not None or last < 1:
        return rows
    if any(not is_number(row.first) or row.width != last + 1 for row in tail):
        return rows
    labels = [row.cell(last) for row in tail]
    is_named = heads_labels(rows[0].cell(last)) and not heads_labels(rows[0].first)
    are_labels = all(map(is_word, labels)) or (is_named and all(map(str.isdecimal, labels)))
    if not are_labels or len(set(labels)) < len(labels) or not rows[0].first:
        return rows
    source.note("this column is read as the rows' labels", column=last + 1)
    source.move_columns([last, *range(last)])
    return [row.holding([row.cell(last), *row.text.split(row.joint)[:last]]) for row in rows]


def _parse(source: Source, layout: Layout, delimiter: str) -> Block:
    body, start = layout.body, int(layout.labelled)
    width = layout.shape[1]
    names = layout.header and [as_label(name) for name in layout.header.cells()[start:]]
    if names is not None:
        width = max(width, start + len(names))
        names += [""] * (width - start - len(names))
    if layout.slope == RECTANGLE:
        _check_widths(source, layout, width)
    values, remarks = _numbers(source, layout, width, delimiter)
    if not values.size:
        raise source.error("there are labels, but no numbers", body[0].line)
    if layout.slope == UPPER:
        _align_right(values, body[0].width - start)
    labels = [as_label(row.first) for row in body] if start else None
    places: list[int | None] = [None if layout.slope == UPPER else k + 1 for k in range(width)]
    block = Block(values, Axis(labels, [row.line for row in body]), Axis(names, places[start:]))
    # An empty column between the remarks and the first numbers is one more remark.
    for k in range(start, width) if start in remarks and layout.slope == RECTANGLE else ():
        if k not in remarks and any(row.cell(k) for row in body):
            break
        if k not in remarks:
            source.note("left out: this column is empty", column=k + 1)
            source.leave_out(layout.header, body, {k})
            remarks.add(k)
    kept = [k - start for k in range(start, width) if k not in remarks]
    return block.take_columns(kept) if remarks else block


def _numbers(source: Source, layout: Layout, width: int, delimiter: str) -> tuple[Array, set[int]]:
    """Return the values and the columns of remarks. Words are looked for only if there are any."""
    columns = range(int(layout.labelled), width)
    with suppress(InputError):
        return parse_numbers(source, layout.body, columns, delimiter), set()
    body, remarks = without_words(source, layout, width)
    if len(remarks) == len(columns):
        raise source.error("there are labels and text, but no numbers" + IF_RECORDS, body[0].line)
    try:
        return parse_numbers(source, body, columns, delimiter), remarks
    except InputError as error:
        advice = _on_words(source, layout._replace(body=body), len(columns))
        raise InputError(message_of(error) + advice) from None


def _on_words(source: Source, layout: Layout, count: int) -> Text:
    """Offer to read as a header, or else to leave out, all that holds words among the numbers."""
    header, body, labelled, slope = layout
    if slope != RECTANGLE or not (worded := worded_columns(body, int(labelled))):
        return ""
    words = np.array([list(map(is_word, cells)) for cells in worded.values()]).sum(axis=0)
    advice: Text = ""
    if header is None and not words[1:].any():
        labels = Option("labels", "both" if labelled else "columns")
        advice = Remedy("; if this line is a header, say {}", labels)
        if any(is_missing(cell) for row in body[1:SAMPLE] for cell in row.cells(SAMPLE)[1:]):
            advice += Remedy(" (and {}, if a gap stands for none)", Option("fill", 0))
        return advice
    if 2 * len(worded) <= count and (source.needs_table or len(body) != count):
        advice += Remedy(
            "; if its column is no data, say {}", naming(source, "drop", header, [*worded])
        )
    if rows := [body[i] for i in np.flatnonzero(2 * words > count)]:
        names = [row.first if labelled else row.line for row in rows]
        advice += Remedy("; if its row is no data, say {}", Naming("drop_rows", names))
    return advice


def _check_widths(source: Source, layout: Layout, width: int) -> None:
    body = layout.body
    if layout.header is not None and len({row.span for row in body}) == 1:
        width = min(width, body[0].span + 1)
        if body[0].span + 1 == width and len(body) >= width - 1 and body[0].width == 1:
            return  # a lower triangle with no diagonal, whose empty last column is left out
    for row in body:
        if row.span < width or row.width > width:
            raise misshapen(source, row, width, _width_hint(layout, row))


def _width_hint(layout: Layout, row: Row) -> Text:
    spaced = [other for other in layout.body[:SAMPLE] if other.joint == SPACE]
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
