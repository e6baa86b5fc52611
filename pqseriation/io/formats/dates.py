"""Read a file of dates: a label on each line, and then a date in one column or in two."""

import re
from collections.abc import Collection
from typing import NamedTuple

from pqseriation.errors import InputError
from pqseriation.io.formats import date_columns
from pqseriation.io.formats.date_columns import Columns
from pqseriation.io.source import Options, Source, quoted
from pqseriation.io.text.cells import as_label, is_missing
from pqseriation.io.text.containers import read_bytes
from pqseriation.io.text.decoding import decode
from pqseriation.io.text.rows import Row, split_rows
from pqseriation.seriation.dating.text import ERA, EXAMPLES, Date, parse_date


class Dates(NamedTuple):
    """Each label's date as text that `dates=` takes, a sentence on the reading, and notes."""

    by_label: dict[str, str]
    summary: str
    source: Source


def read_dates(path: str, labels: Collection[str], chosen: str | None = None) -> Dates:
    """Return the dates of a file. `chosen` names their columns, as the command's flag does."""
    source = Source(path, Options())
    header, rows, lines = _table(source, labels)
    columns = _columns(source, header, lines, chosen)
    names = [header[k] for k in columns.positions if header[k]]
    era, dates = date_columns.era_of(names), dict[str, Date]()
    for row, cells in zip(rows, lines, strict=True):
        if not (label := as_label(row.first)):
            raise source.error("there is no label before the date", row.line)
        if label in dates:
            raise source.error(f"{quoted(label)} has a date already; give one range", row.line)
        if (date := _date(source, row, cells, columns, era, has_header=bool(names))) is not None:
            dates[label] = date
    if not dates:
        raise source.error("there are no dates in it")
    label, first = next(iter(dates.items()))
    if not first.era and date_columns.is_plain_age(names):
        source.note("larger ages are taken to be later; if they are older, call the column age_BP")
    origin = f" from {' and '.join(map(quoted, names))}" if names else ""
    way = "" if first.era else ", where larger numbers are later"
    summary = f"The dates of {path} are read{origin}{way}: that of {label} is {first}."
    return Dates({label: str(date) for label, date in dates.items()}, summary, source)


def _table(source: Source, labels: Collection[str]) -> tuple[list[str], list[Row], list[list[str]]]:
    """Return the names of the columns after the labels, the rows, and their cells in those."""
    with open(source.name, "rb") as stream:
        text = decode(source, read_bytes(source, stream))
    # A range has spaces in it as often as not, so a comma or a tab goes before them.
    last = [line for line in text.split("\n") if re.search(r"\d", line) and line[0] != "#"][-1:]
    marks = [mark for mark in "\t;," if mark in "".join(last)]
    source.options = source.options._replace(delimiter=next(iter(marks), None))
    rows, delimiter = split_rows(source, text)
    rows = _labels_first(source, rows, labels)
    header: list[str] = []
    while rows and as_label(rows[0].first) not in labels and _is_heading(rows[0]):
        header, rows = rows[0].cells()[1:], rows[1:]
    rows = _without_thousands_points(source, rows) if delimiter == ";" else rows
    lines = [[_number(cell, delimiter) for cell in row.cells()[1:]] for row in rows]
    if not marks and len(header) < 2:
        lines = [[" ".join(cells)] for cells in lines]
    width = max([1, len(header), *map(len, lines)])
    header, *lines = ([*cells, *[""] * (width - len(cells))] for cells in (header, *lines))
    return header, rows, lines


def _is_date(cell: str) -> bool:
    if re.match(r"(?i)c14\W*bp", cell):  # a column's name, and not "circa 14 BP"
        return False
    try:
        return parse_date(cell) is not None
    except InputError:
        return True


def _columns(
    source: Source, header: list[str], lines: list[list[str]], chosen: str | None
) -> Columns:
    if chosen is not None:
        return date_columns.chosen_columns(source, chosen, header)
    numeric = []
    for k, cells in enumerate(zip(*lines, strict=True)):
        filled = [cell for cell in cells if not is_missing(cell)]
        if filled and (2 * sum(map(_is_date, filled)) >= len(filled) or not (k or any(header))):
            numeric.append(k)
    if len(numeric) < 2 or any(header):
        return date_columns.columns_by_name(source, header, numeric or [0])
    advice = date_columns.ways_to_choose(source, header, numeric)
    pairs = ([cells[k] for k in numeric[:2]] for cells in lines)
    for first, second in (pair for pair in pairs if all(re.fullmatch(r"[\d.]+", c) for c in pair)):
        if _is_date(first) and _is_date(second) and 0 < float(second) < float(first) / 5:
            raise source.error(f"{second} may be the end of a range or an error" + advice)
    source.note("with no header, two columns of numbers are taken as a range; if not" + advice)
    return Columns(tuple(numeric[:2]), "to")


def _labels_first(source: Source, rows: list[Row], labels: Collection[str]) -> list[Row]:
    """Leave out the columns before the labels, or turn two columns that end with the labels."""
    width = max((row.width for row in rows), default=0)
    named = (k for k in range(width) if any(as_label(row.cell(k)) in labels for row in rows))
    if not (start := next(named, 0)):
        return rows
    if width == 2:
        source.move_columns([1, 0])
        return [row.taking([1, 0]) for row in rows]
    if start == width - 1:
        raise source.error("the labels are in the last column; put them before the dates")
    if any(row.cell(k) for row in rows for k in range(start)):
        source.note(f"the labels are in column {start + 1}, so the dates were read from the next")
    source.move_columns(range(start, width))
    return [taken for row in rows if (taken := row.taking(range(start, width))).width]


def _without_thousands_points(source: Source, rows: list[Row]) -> list[Row]:
    """Between semicolons, 1.250 is 1250, unless another number shows that points are decimal."""
    cells = " ".join(cell for row in rows for cell in row.cells(3)[1:])
    dotted = re.findall(r"\d+(?:\.\d+)+", cells)
    if not dotted or not all(re.fullmatch(r"[1-9]\d{0,2}(\.\d{3})+", it) for it in dotted):
        return rows
    source.note(f"{dotted[0]} is read as {dotted[0].replace('.', '')}; a decimal mark is a comma")
    return [
        row.holding([row.first, *(re.sub(r"(?<=\d)\.(?=\d)", "", it) for it in row.cells()[1:])])
        for row in rows
    ]


def _is_heading(row: Row) -> bool:
    cells = row.cells()[1:]
    return not any(
        re.match(
            r"(?i)(c\.? ?|AD ?)?[-−]?\d+($|\W(?!sigma|σ|s\b|sd)|BC|BP|AD)",
            re.sub("C14|14C", "C", cell),
        )
        or _is_date(cell)
        for cell in cells
    ) and (not cells or not all(map(is_missing, cells)))


def _number(cell: str, delimiter: str) -> str:
    """Take out the marks of thousands, and make a decimal comma a point."""
    cell = re.sub(r"(?<=\d)[\u00a0\u202f'](?=\d{3}\b)", "", cell)
    return cell.replace(",", ".") if delimiter == ";" else re.sub(r"(?<=\d),(?=\d{3}\b)", "", cell)


def _date(
    source: Source, row: Row, cells: list[str], columns: Columns, era: str, *, has_header: bool
) -> Date | None:
    """Return a line's date. An era may stand in it, in the cell after it, or in the header."""
    first, second = [*("" if is_missing(cells[k]) else cells[k] for k in columns.positions), ""][:2]
    if not (first or (second and columns.joint == "to")):
        return None
    text = f"{first} {columns.joint} {second}" if first and second else f"{columns.prefix} {first}"
    if columns.joint == "to" and not (first and second) and (has_header or not first):
        text = _with_open_end(source, row, first, second)
    following = "".join(cells[max(columns.positions) + 1 :][:1])
    if re.fullmatch(ERA, following, re.IGNORECASE):
        era = following
    try:
        date = parse_date(f"{text} {era}") if era and not _has_era(text) else None
        date = date or parse_date(text)
    except InputError as error:
        raise source.error(str(error), row.line) from None
    if date is None:
        raise source.error(f"{quoted(text.strip())} is no date, such as {EXAMPLES}", row.line)
    if era and not date.era and era.upper() not in ("AD", "CE"):
        raise source.error(f"{quoted(text.strip())} is negative, and yet {era}", row.line)
    return date._replace(error=date.error / columns.sigmas)


def _has_era(text: str) -> bool:
    return bool(re.search(rf"(?i)(?<![a-z])(?:{ERA})(?![a-z])", text))


def _with_open_end(source: Source, row: Row, first: str, second: str) -> str:
    text = f"after {first}" if first else f"before {second}"
    if not any("empty end" in str(note) for note in source.notes):
        source.note(f"an empty end of a range is taken as open, as in {quoted(text)}", row.line)
    return text
