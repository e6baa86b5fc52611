"""Tell a matrix or a table from an edge list and from sets, all of which are rows of cells."""

import re
from collections import Counter

from pqseriation._runtime.messages import Option, Remedy
from pqseriation.io.columns import MAX_ROWS_CHECKED, column_cells
from pqseriation.io.formats.edges import edge_header, is_named_edge_list
from pqseriation.io.formats.lists import Records, as_records, detect_record_format
from pqseriation.io.formats.sets import is_braced, members
from pqseriation.io.grid.row_shapes import count_numbers_and_words, starts_symmetric
from pqseriation.io.grid.titles import STOP_WORDS
from pqseriation.io.source import Source
from pqseriation.io.text.cells import is_missing, is_number, is_word
from pqseriation.io.text.rows import SAMPLE_SIZE, SPACE, Row, make_row, spaced_row, spread_sample
from pqseriation.io.text.words import (
    are_distinct,
    holds_names,
    holds_text,
    kind_from_heading,
    presence_marks,
)

_PROSE_PATTERN = r"(?i)\b(my|this|is|per|with|on|data|file|table|matrix|made|\w+ated)\b|[:.]\s*$"


def detect_rows_format(source: Source, rows: list[Row], whole: list[Row]) -> str:
    """Return "edges", "sets", "long", "table", or "csv" for what may be a matrix or a table.

    `whole` has the same rows before `use` and `drop` were applied.
    """
    if source.has_suffix(".sets") or is_braced(rows[-1]):
        return "sets"
    if whole is not rows and _keeps_row_labels(source, whole):
        return "table" if source.wanted == "table" else "csv"
    found = _detect_basic_format(source, rows)
    shown, listing = detect_record_format(source, rows) or (None, None)
    if (
        shown == "long"
        and listing
        and whole is not rows
        and _was_wide_before_selection(source, whole, listing)
    ):
        return "table"
    if shown == "long" and listing and _is_long(source, rows, listing, found):
        if listing.is_wide:  # whose reader asks which it is
            return "long"
        other = Option("format", "table" if found == "csv" else found)
        advice = (
            Remedy("; if it is not, say {}", other)
            if len(listing.values) > 1 or found in ("edges", "sets")
            else ""
        )
        source.note("read as a long table, since its two columns of names share none" + advice)
        return "long"
    is_wide = shown == "edges" and rows[-1].width > 3  # narrower pairs were found already
    if is_wide and found in ("csv", "table") and source.wanted != "table":
        return "edges"
    if found == "sets" and shown == "long":
        source.note(
            "read as one set a line"
            + Remedy("; if each is an item and its type, say {}", Option("format", "long"))
        )
    elif found == "sets" and any(row.width != 2 for row in rows[:MAX_ROWS_CHECKED]):
        source.note(
            "read as one set a line"
            + Remedy("; {} leaves no doubt", Option("format", "sets"), Option("format", "table"))
        )
    return found


def with_commented_header(source: Source, text: str, rows: list[Row], delimiter: str) -> list[Row]:
    """Return the rows with the comment above them as a header, if it names each column."""
    if len(rows) < 2 or (line := rows[0].line - 1) < 1 or source.options.labels in ("rows", "none"):
        return rows
    comment = text.split("\n", line)[line - 1].replace('"', "").replace("\xa0", " ").lstrip(" #%")
    header = spaced_row(line, comment) if delimiter == SPACE else make_row(line, comment, delimiter)
    names, (numbers, words) = header.cells(), count_numbers_and_words(rows[0])
    is_header = (
        1 < header.width == rows[0].span == rows[-1].span
        and numbers > words <= count_numbers_and_words(rows[-1])[1]
        and is_word(rows[0].first) == is_word(rows[-1].first)
        and are_distinct(names)
        and all(is_word(name) and name.lower() not in STOP_WORDS for name in names)
        and not re.search(_PROSE_PATTERN, comment)
        and not (0 <= (start := header.width - len(rows)) <= 1 and starts_symmetric(rows, start))
        and source.options.format not in ("edges", "sets", "matrix")
        and not (_are_named_edges(rows) or _are_numbered_edges(rows) or source.has_suffix(".sets"))
    )
    if is_header:
        advice = Remedy(
            "; if it is not, say {}", Option("labels", "rows" if is_word(rows[0].first) else "none")
        )
        source.note("this comment is read as the header" + advice, line)
    return [header, *rows] if is_header else rows


def _keeps_row_labels(source: Source, whole: list[Row]) -> bool:
    """Return whether the file is a wide table whose first column, of labels, was not deselected.

    `whole` holds the rows as they were before `use` and `drop` were applied.
    """
    is_for_edges = source.options.use and not source.wanted  # `use` also picks an edge's ends
    if is_for_edges or source.column_in_file(1) != 1 or whole[-1].width > SAMPLE_SIZE:
        return False
    if edge_header(whole) or detect_record_format(source, whole):
        return False
    records = as_records(source, whole)
    labels, *others = (column_cells(records.body, k) for k in range(whole[-1].width))
    texts = [cells for cells in others if holds_text(cells)]
    is_labelled = records.header is not None and are_distinct(labels)
    is_in_pairs = any(not set(labels).isdisjoint(cells) for cells in texts)
    return is_labelled and not is_in_pairs and len(others) - len(texts) > 1


def _was_wide_before_selection(source: Source, whole: list[Row], picked: Records) -> bool:
    """Return whether the rows look like a long table only because columns were dropped."""
    are_named = all(
        holds_names(picked.heading(k), column_cells(picked.body, k)) for k in picked.names
    )
    return (
        not (are_named and len(picked.values) <= 1) and detect_record_format(source, whole) is None
    )


def _is_long(source: Source, rows: list[Row], listing: Records, otherwise: str) -> bool:
    """Return whether to read the rows as a long table rather than as the format `otherwise`."""
    if otherwise == "edges":
        return source.wanted is not None and not (
            listing.has_kind or is_named_edge_list(source, rows)
        )
    if otherwise == "sets":
        last = listing.body[-1]
        is_headed = listing.header is not None and last.width - listing.has_id_column == 2
        has_counts = any(
            all(is_number(row.cell(k)) for row in listing.body[:SAMPLE_SIZE])
            for k in listing.values
        )
        is_even = all(row.span == last.span for row in listing.body)
        return (
            is_even
            and (is_headed or has_counts)
            and (last.first.isdecimal() or not listing.has_id_column)
        )
    return True


def _detect_basic_format(source: Source, rows: list[Row]) -> str:
    """Return the format that the rows have if they are not a long table."""
    if source.wanted == "table":
        return "table"
    if source.has_suffix(".edges", ".edgelist") or edge_header(rows):
        return "edges"
    if source.wanted == "sets":
        return "sets" if _are_sets(rows) else "table"
    if _are_sets_of_words(rows):
        return "sets"
    if _are_named_edges(rows):
        return "edges"
    if source.options.labels is None and _are_numbered_edges(rows):
        if len(rows) == rows[0].width:
            n = len(rows)
            raise source.error(
                f"this may be a {n} by {n} matrix or {n} edges"
                + Remedy("; say {}", Option("format", "matrix"), Option("format", "edges")),
                rows[0].line,
            )
        source.note(
            "read as an edge list" + Remedy("; if it is a table, say {}", Option("format", "table"))
        )
        return "edges"
    return "csv"


def _are_sets_of_words(rows: list[Row]) -> bool:
    """Return whether the rows look like sets of words.

    They must hold no numbers, and some row of three words or more must share a word with another.
    """
    if any(is_number(cell) for row in rows[-SAMPLE_SIZE:] for cell in row.cells(SAMPLE_SIZE)):
        return False
    lines = [row.cells(SAMPLE_SIZE) for row in rows[:MAX_ROWS_CHECKED]]
    uses = Counter(cell for cells in lines for cell in cells)
    shared = any(uses[cell] > 1 for cells in lines if len(cells) > 2 for cell in cells)
    return shared and not any(cell.endswith((".", ",")) for cell in uses) and _are_sets(rows)


def _are_sets(rows: list[Row]) -> bool:
    """Return whether the rows can be sets: no repeats, gaps or fractions, and not only 0 and 1."""
    sample = rows[:MAX_ROWS_CHECKED]
    for row in sample:
        cells = row.cells()
        if len(set(cells)) < len(cells) or not all(cells) or any(map(_is_fraction, cells)):
            return False
    if len({row.span for row in sample[1:]}) > 1:
        return True
    values = {cell for row in sample[1:] or sample for cell in members(row)[1:]}
    if values <= {"0", "1"}:
        return False
    return not (all(map(is_number, values)) and is_word(sample[-1].first))


def _is_fraction(cell: str) -> bool:
    return "." in cell and is_number(cell)


def _are_named_edges(rows: list[Row]) -> bool:
    """Return whether the rows look like edges between named vertices.

    The sign is a second column of words, where a matrix or a table would have numbers.
    """
    sample = [row for row in spread_sample(rows[1:] or rows) if row.width > 1]
    if not sample or 10 * sum(row.width > 3 for row in sample) > len(sample):
        return False
    if all(presence_marks([row.cell(k) for row in rows[1:SAMPLE_SIZE]]) for k in (1, 2)):
        return False
    width = Counter(row.width for row in sample).most_common(1)[0][0]
    body = [row for row in sample if row.width == width and row.first and not is_word(row.cell(2))]
    seconds = [row.cell(1) for row in body if not is_missing(row.cell(1))]
    words = [cell for cell in seconds if is_word(cell)]
    if 2 * len(body) < len(sample) or not words:
        return False
    return 2 * len(words) > len(seconds) or any(
        row.first in words for row in rows[:MAX_ROWS_CHECKED]
    )


def _are_numbered_edges(rows: list[Row]) -> bool:
    """Return whether the rows can be edges between numbered vertices.

    They cannot if the same pair is given two different weights.
    """
    width = rows[-1].width
    if width not in (2, 3):
        return False
    has_title = all(map(is_word, rows[0].cells()))
    if has_title and rows[0].width == width and not kind_from_heading(rows[0].cell(2)):
        return False  # with no known names, these head a table
    weights: dict[frozenset[str], str] = {}
    for row in rows[1 if has_title else 0 : MAX_ROWS_CHECKED]:
        ends, weight = frozenset(row.cells(2)), row.cell(2)
        is_loop = len(ends) < 2 and len(rows) <= width + 1  # in few rows, a sign of a matrix
        if row.width != width or is_loop or not all(end.isdecimal() for end in ends):
            return False
        if weights.setdefault(ends, weight) != weight or (weight and is_missing(weight)):
            return False
    return len(weights) > 1 or len(weights) == len(rows)
