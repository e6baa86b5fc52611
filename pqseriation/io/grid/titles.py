"""Pass over what stands above the data: titles, a header of words, a row of units."""

from collections.abc import Callable

from pqseriation._runtime.advice import LabelListOption
from pqseriation._runtime.messages import Option, Remedy, Text, counted
from pqseriation.errors import InputError
from pqseriation.io.grid.row_shapes import count_numbers_and_words, lists_row_labels, usual_shape
from pqseriation.io.source import Source, quoted
from pqseriation.io.text.cells import is_number, is_word, normalize_label
from pqseriation.io.text.rows import SAMPLE_SIZE, SPACE, Row
from pqseriation.io.text.words import (
    are_distinct,
    columns_with_words,
    holds_text,
    last_rows,
    presence_marks,
)

MAX_TITLE_ROWS = 200
STOP_WORDS = frozenset(["the", "of", "between", "for", "from", "in", "by", "and", "among"])


def skip_titles(source: Source, rows: list[Row]) -> tuple[Row | None, list[Row]]:
    """Return the header, if it is made of words, and the rows from the first row of data on."""
    widest = max(row.width for row in rows)
    count = _counter_ignoring_text(rows)
    worded: list[int] = []
    for k, row in enumerate(rows[:MAX_TITLE_ROWS]):
        numbers, words = count(row)
        if words > numbers and not (worded and holds_units(row)):
            worded.append(k)
        elif numbers >= 2 or (numbers and row.width == widest):
            break
    start = worded[-1] + 1 if worded else 0
    if start == len(rows) or not any(count(row)[0] for row in rows[start:]):
        raise _no_numbers_error(source, rows)
    width = max(usual_shape(rows[start:])[1], min(rows[start].width, rows[-1].width))
    header = _choose_header_row([rows[k] for k in worded], width) if worded else None
    if header is not None and not _can_be_header(source, header, rows[start:], width):
        header = None
    while header is None and start + 1 < len(rows) and _is_title(rows[start], rows[start + 1]):
        start += 1
    for row in rows[:start]:
        if row is not header and (
            row.width >= max(2, width - 1) or count_numbers_and_words(row)[0]
        ):
            what = "text" if header and row.line > header.line else "a title"
            remark: Text = f"left out as {what}: {quoted(' '.join(row.cells(SAMPLE_SIZE)))}"
            if header and header.first and row.line < header.line and row.width == header.width:
                drop = LabelListOption("drop_rows", [header.first])
                remark += Remedy("; if this is the header, and the next line no data, say {}", drop)
            source.note(remark, row.line)
    return header, rows[start:]


def _choose_header_row(worded: list[Row], width: int) -> Row:
    """Return the header among the rows of words above the data.

    It is usually the last of them. If rows that describe the columns, such as sex,F,M,F, follow a
    row of distinct names, it is the first row of distinct names.
    """
    named = [row for row in worded if row.width >= width - 1 and are_distinct(row.cells()[1:])]
    below = [row for row in worded if named and row.line > named[0].line and row not in named]
    is_described = any(row.first and row.width == width and all(row.cells()) for row in below)
    return named[0] if is_described else worded[-1]


def _counter_ignoring_text(rows: list[Row]) -> Callable[[Row], tuple[int, int]]:
    """Return a variant of `count_numbers_and_words` that is adapted to this file's columns.

    It skips the columns of text, and counts a mark of presence, such as x, as a number.
    """
    worded = columns_with_words(last_rows(rows), 1)
    text = {k for k, cells in worded.items() if holds_text(cells)}
    marked = {k: found for k, cells in worded.items() if (found := presence_marks(cells))}
    marks = set().union(*marked.values())

    def count(row: Row) -> tuple[int, int]:
        first, *cells = row.cells()
        if are_distinct(cells) and any(
            is_word(row.cell(k)) and row.cell(k).lower() not in marks for k in marked
        ):
            return count_numbers_and_words(row)  # a header, which may well have a column called x
        plain = (
            "1" if c.lower() in marks else "-" if k in text else c for k, c in enumerate(cells, 1)
        )
        return count_numbers_and_words(row.with_cells([first, *plain]))

    return count if text or marks else count_numbers_and_words


def _no_numbers_error(source: Source, rows: list[Row]) -> InputError:
    row = rows[-1]
    k = next((k for k, cell in enumerate(row.cells()) if k and is_word(cell)), 0)
    advice: Text = Remedy("; if the cells are cut wrongly, say {}", Option("delimiter", "CHAR"))
    advice += Remedy("; if each line is a set, say {}", Option("format", "sets"))
    advice += Remedy("; if it is an item and its type, say {}", Option("format", "long"))
    cause = f"{quoted(row.cell(k))} is not a number, and there are no rows of numbers"
    return source.error(cause + advice, row.line, k + 1)


def holds_units(row: Row) -> bool:
    """Return whether a row below the header gives units: it has no label and no number."""
    return (
        normalize_label(row.first) in ("", "-", "unit", "units")
        and row.width > 1
        and not count_numbers_and_words(row)[0]
    )


def _can_be_header(source: Source, row: Row, body: list[Row], width: int) -> bool:
    """Return whether a row of words is wide enough to be the header, and is not a sentence."""
    width = max(width, body[0].width, body[-1].width)
    labels = {normalize_label(other.first) for other in body if is_word(other.first)}
    names_rows = 2 * sum(normalize_label(cell) in labels for cell in row.cells()) > row.width
    sentence = row.first.split() if row.width < width else []
    sentence = row.cells() if row.separator == SPACE else sentence
    is_prose = len(sentence) > 2 and not STOP_WORDS.isdisjoint(map(str.lower, sentence))
    if not names_rows and (is_prose or lists_row_labels(body[0], body[1:])):
        return False
    if width - 1 <= row.width <= max(width + 1 + names_rows, body[0].span):
        return True
    if names_rows or (row.separator == body[0].separator != SPACE and 2 * row.width > width):
        raise source.error(
            f"the header has {counted(row.width, 'cell')}, but the rows below it have {width}",
            row.line,
        )
    return False


def _is_title(row: Row, below: Row) -> bool:
    """Return whether a row is a title: it starts with a word, and is too short to be data.

    The first row of a triangle is only one cell shorter than the row `below`, and is not a title.
    """
    if not is_word(row.first):
        return False
    numbers, words = count_numbers_and_words(row)
    if row.width == 1:
        return below.width != 2 or is_number(below.first) or not 0 <= below.span - row.span <= 1
    return (row.width == 2 or words >= numbers) and below.width > row.span + (not words)
