"""Columns of words in a table: row numbers before the names, marks of presence, and remarks."""

from pqseriation._runtime.messages import Option, Remedy
from pqseriation.io.columns import column_option
from pqseriation.io.grid.headers import Layout
from pqseriation.io.grid.row_shapes import RECTANGLE
from pqseriation.io.source import Source, join_names, quoted
from pqseriation.io.text.cells import is_number, is_word
from pqseriation.io.text.rows import Row
from pqseriation.io.text.words import (
    TICK_MARKS,
    are_distinct,
    columns_with_words,
    holds_names,
    holds_row_numbers,
    holds_text,
    is_remark_heading,
    presence_marks,
)

_ABSENCE_MARKS = ("", "-", "–", "\u2014", ".")


def without_row_numbers(source: Source, layout: Layout) -> Layout:
    """Where row numbers stand before a column of names, make the names the labels."""
    header, body, labelled, slope = layout
    if header is None or not labelled or slope != RECTANGLE or not body[0].first.isdecimal():
        return layout
    numbers = [row.first for row in body]
    if header.width < 3 or len(body) < 3 or not holds_row_numbers(header.first, numbers):
        return layout
    ranked = sorted(numbers, key=lambda number: (len(number), number))
    if numbers != ranked and ranked[-1] not in (str(len(body)), str(len(body) - 1)):
        return layout  # these numbers are names themselves
    if is_remark_heading(header.cell(1)):
        return layout
    names = [row.cell(1) for row in body]
    if not are_distinct(names) or not (
        any(map(is_word, names)) or holds_names(header.cell(1), names)
    ):
        return layout
    source.note(
        "left out as row numbers, so the labels are in the next column"
        + Remedy(
            "; if the numbers are the labels, say {}", column_option(source, "drop", header, [1])
        ),
        header.line,
        1,
    )
    source.left_out.append("the row numbers")
    source.move_columns(range(1, max(row.span for row in body)))
    header, *body = (row.select(range(1, row.span)) for row in (header, *body))
    return layout._replace(header=header, body=body)


def convert_marks_and_text(
    source: Source, layout: Layout, width: int
) -> tuple[list[Row], set[int]]:
    """Return the rows of data made numeric, and the positions of the columns that held text.

    Marks of presence, such as x or yes and no, become 1 and 0. Columns of text are blanked.
    """
    start = int(layout.labelled)
    worded = columns_with_words(layout.body, start) if layout.slope == RECTANGLE else {}
    remarks = {k for k, cells in worded.items() if holds_text(cells)}
    marked = {k: marks for k, cells in worded.items() if (marks := presence_marks(cells))}
    if 2 * len(marked) <= width - start - len(remarks):  # a table of numbers, in the main
        remarks |= {
            k for k in marked if marked[k] is not TICK_MARKS and _is_mostly_words(worded[k])
        }
        marked = {k: marks for k, marks in marked.items() if not any(map(is_number, worded[k]))}
    if layout.header is None or len(layout.body) < 2:
        remarks = set()
    # Beside one column of names, numbers such as sizes or years may be the types of a long table.
    may_be_long = (
        len(remarks) == 1 and width - start == 3 and not are_distinct(worded[min(remarks)])
    )
    advice = Remedy(
        "; if each line is an item, a type and a count, say {}", Option("format", "long")
    )
    for k, name in source.names_of(layout.header, sorted(remarks)).items():
        remark = f"left out: {quoted(name)} holds text, not numbers"
        line = layout.header and layout.header.line
        source.note(remark + advice if may_be_long else remark, line, k + 1)
    source.leave_out(layout.header, layout.body, remarks)
    cut = [row.text.split(row.separator) for row in layout.body]
    for cells in cut:
        cells += [""] * (width - len(cells))
        for k in remarks:
            cells[k] = ""
    marks = {mark: bit for k in marked if k not in remarks for mark, bit in marked[k].items()}
    if any(_is_mostly_words(worded[k]) for k in marked.keys() - remarks):
        _convert_marks(source, cut, [k for k in range(start, width) if k not in remarks], marks)
    return [row.with_cells(cells) for row, cells in zip(layout.body, cut, strict=True)], remarks


def _is_mostly_words(cells: list[str]) -> bool:
    """Return whether a column has more words than nonzero numbers."""
    return sum(map(is_word, cells)) > sum(is_number(cell) and cell != "0" for cell in cells)


def _convert_marks(
    source: Source, cut: list[list[str]], columns: list[int], marks: dict[str, str]
) -> None:
    """Replace marks by 1 and 0, in place. If no mark means absent, an empty cell is 0."""
    for cells in cut:
        cells[:] = map(str.strip, cells)
    spelt = {cells[k].lower() for cells in cut for k in columns}
    used = {mark: bit for mark, bit in marks.items() if mark in spelt}
    is_one_sided = "0" not in used.values() and source.options.empty is None
    blanks = dict.fromkeys(_ABSENCE_MARKS, "0") if is_one_sided else {}
    for k in columns:
        column = {cells[k].lower() for cells in cut} - {"0"}
        is_measured = column.isdisjoint(used) and any(map(is_number, column))
        meanings = used if is_measured else used | blanks
        for cells in cut:
            cells[k] = meanings.get(cells[k].lower(), cells[k])
    said = [f"{mark} as {bit}" for mark, bit in used.items()]
    if is_one_sided:
        said.append("a blank as 0")
    source.note(f"read {join_names(said)}")
