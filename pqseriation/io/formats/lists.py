"""What edge lists and long tables share: two columns of names, and perhaps one of numbers."""

import re
import unicodedata
from typing import NamedTuple

from pqseriation._runtime.messages import Option
from pqseriation.io.columns import below_titles, column_cells, column_option
from pqseriation.io.grid.row_shapes import count_numbers_and_words
from pqseriation.io.source import Source, quoted
from pqseriation.io.text.cells import is_fraction, is_missing, is_number, is_word, normalize_label
from pqseriation.io.text.rows import SAMPLE_SIZE, Row
from pqseriation.io.text.words import (
    are_distinct,
    holds_names,
    holds_row_numbers,
    holds_text,
    is_count_heading,
    is_type_heading,
    kind_from_heading,
)

MAX_NUMBERS_IN_RECORD = (
    4  # numeric columns in a numbered record, such as a count, a context, a weight and a date
)


class Records(NamedTuple):
    """The rows of an edge list or a long table, with the columns classified as names or values."""

    header: Row | None
    body: list[Row]
    names: list[int]  # the columns that name things
    values: list[int]  # the others that hold anything
    has_id_column: bool  # whether the first column is a record ID, which is in neither list

    def heading(self, k: int) -> str:
        """Return a column's heading, or "" if there is no header."""
        return self.header.cell(k) if self.header else ""

    @property
    def counts(self) -> list[int]:
        """The columns whose heading means a count.

        A column of fractions that is headed "N" may be nitrogen. It is excluded if there are other
        columns of values and no column of types.
        """
        called = [k for k in self.values if is_count_heading(self.heading(k))]
        is_vague = [k for k in called if not is_count_heading(re.sub(r"N\b", "", self.heading(k)))]
        if len(self.values) < 2 or any(is_type_heading(self.heading(k)) for k in self.names):
            return called
        fractional = [k for k in is_vague if any(map(is_fraction, column_cells(self.body, k)))]
        return [k for k in called if k not in fractional]

    @property
    def is_wide(self) -> bool:
        """Whether the rows look like a wide table: many numeric columns, and none of types."""
        has_types = any(is_type_heading(self.heading(k)) for k in self.names)
        return len(self.values) > 2 and len(self.names) <= 2 and not (self.counts or has_types)

    @property
    def has_kind(self) -> bool:
        """Return whether a column is called a distance or a similarity."""
        return any(kind_from_heading(self.heading(k)) for k in self.values)

    def example(self, source: Source, names: list[int]) -> Option:
        """Return a `use` option to suggest: two of `names`, and the likeliest column of values."""
        others = [k for k in self.names if k not in names and is_number(self.body[-1].cell(k))]
        values = self.counts or self.values or others
        return column_option(source, "use", self.header, [*names[:2], *values[:1]])


def as_records(source: Source, rows: list[Row]) -> Records:
    """Return the rows as `Records`: find the header, and the columns of names and of values."""
    rows = below_titles(rows)
    header = rows[0] if _starts_with_header(source, rows) else None
    body = rows[1:] if header else rows
    has_no_names = body and not body[0].first.strip("-") and body[0].cell(1) in ("", "-")
    if header and len(body) > 1 and has_no_names and not count_numbers_and_words(body[0])[0]:
        body = body[1:]  # a row of units
    width = min(SAMPLE_SIZE, max(rows[0].width, rows[-1].width))
    cells = {k: column for k in range(width) if any(column := column_cells(body, k))}
    heads = {k: header.cell(k) if header else "" for k in cells}
    named = [k for k in cells if holds_names(heads[k], cells[k]) and not is_count_heading(heads[k])]
    first, *others = list(cells) or [0]
    is_count = (
        others and is_count_heading(heads[first]) and normalize_label(heads[first]) != "number"
    )
    has_id_column = len(others) > 1 and (
        (header is not None and holds_row_numbers(heads[first], cells[first]))
        or (are_distinct(cells[first]) and sum(k in named for k in others) > 1)
    )
    has_id_column &= not is_count or cells[first][:3] == ["1", "2", "3"]
    kept = others if has_id_column else list(cells)
    values = [k for k in kept if k not in named and (k != kept[0] or is_count_heading(heads[k]))]
    names = [k for k in kept if k not in values]
    informative = [k for k in names if 1 < len(set(cells[k])) < len(cells[k])]
    return Records(
        header, body, informative if len(informative) > 1 else names, values, has_id_column
    )


def _starts_with_header(source: Source, rows: list[Row]) -> bool:
    """Return whether the first row is a header: words that stand above numbers, or occur once."""
    if source.options.labels is not None or len(rows) < 2:
        return source.options.has_header and len(rows) > 1
    top = rows[0].cells(SAMPLE_SIZE)
    if any(map(is_number, top)):
        return False
    if any(is_word(name) and is_number(rows[-1].cell(k)) for k, name in enumerate(top)):
        return True
    return all({*filter(None, top)}.isdisjoint(column_cells(rows[1:], k)) for k in range(len(top)))


def detect_record_format(source: Source, rows: list[Row]) -> tuple[str, Records] | None:
    """Return "long" or "edges" together with the `Records`, or None if the rows are neither.

    They are a long table if their two columns of names have no name in common, and an edge list if
    they have. Rows that can be a wide table with a few columns of text give None.
    """
    last = rows[-1]
    if last.width > SAMPLE_SIZE or not any(
        is_word(c) for row in rows[-3:] for c in row.cells(SAMPLE_SIZE)[1:]
    ):
        return None
    listing = as_records(source, rows)
    top = listing.header or listing.body[0]
    if (
        len(listing.names) < 2
        or len(listing.body) < 3
        or top.width > max(r.span for r in rows[-2:])
    ):
        return None
    if listing.has_id_column and _may_be_table(listing):
        return None
    one, other = listing.names[:2]
    ours, theirs = column_cells(listing.body, one), column_cells(listing.body, other)
    if not holds_text(theirs) and not holds_names(listing.heading(one), ours):
        return None
    repeats = [len(set(cells)) < len(cells) for cells in (ours, theirs)]
    if set(ours).isdisjoint(filter(None, theirs)):
        firsts = {row.cell(one) for row in listing.body} - {""} if all(repeats) else None
        if firsts is None or len(firsts) < 2 or len(set(theirs)) < 2:
            return None
        if firsts.isdisjoint(row.cell(other) for row in listing.body):
            return "long", listing
    is_list = repeats[0] or listing.has_id_column or listing.header is None
    return ("edges", listing) if is_list and holds_text(ours) and holds_text(theirs) else None


def _may_be_table(listing: Records) -> bool:
    """Return whether rows with distinct first cells have too many numbers to be records."""
    body = listing.body
    columns = range(1, max(listing.names + listing.values) + 1)
    numeric = [k for k in columns if any(cells := column_cells(body, k)) and not holds_text(cells)]
    is_named = listing.counts or listing.has_kind
    if is_named and body[-1].first.isdecimal():
        return len(numeric) > MAX_NUMBERS_IN_RECORD
    return len(numeric) > 1 + bool(listing.counts and listing.names[0] in numeric)


def record_columns(
    source: Source, header: Row | None, rows: list[Row], used: list[int], width: int
) -> None:
    """Record in `source` which columns were read and which were skipped, for the summary."""
    if header or source.left_out:
        source.used += source.names_of(header, used).values()
    source.leave_out(header, rows, {*range(width)} - {*used})


def note_similar_labels(source: Source, labels: list[str], things: str) -> None:
    """Add a note if two labels differ only in case or punctuation, as a typing error would."""
    first: dict[str, str] = {}
    for label in labels:
        if any(map(str.isdigit, label)):  # 1-23 is not 12-3
            key = unicodedata.normalize("NFKC", label).casefold().removesuffix(".0")
        else:
            key = normalize_label(label) if len(label) > 2 and not is_missing(label) else label
        if (twin := first.setdefault(key, label)) != label:
            source.note(f"{quoted(twin)} and {quoted(label)} are read as two {things}")
            return
