"""Read a file of dates: a label on each line, and then a date in one column or in two."""

import re
from collections.abc import Collection
from math import inf
from typing import NamedTuple

from pqseriation.errors import InputError
from pqseriation.io.formats import date_columns
from pqseriation.io.formats.date_columns import DateColumns
from pqseriation.io.source import Options, Source, quoted
from pqseriation.io.text.cells import as_label, is_missing
from pqseriation.io.text.containers import read_bytes
from pqseriation.io.text.decoding import decode
from pqseriation.io.text.rows import Row, split_rows
from pqseriation.seriation.dating.text import ERA, EXAMPLES, Date, parse_date

# With no header, two numbers are no plausible range if one is this many times the other.
LARGEST_RATIO_OF_ENDS = 5
_FULL_WIDTH_TO_ASCII = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_COMPACT_CALENDAR_DATE = r"(19|20)\d\d(0[1-9]|1[0-2])([0-3]\d)?"  # YYYYMM or YYYYMMDD


class DatesFile(NamedTuple):
    """Each label's date as text for `dates=`, a sentence on how they were read, and the notes."""

    by_label: dict[str, str]
    summary: str
    source: Source


def read_dates(path: str, labels: Collection[str], chosen: str | None = None) -> DatesFile:
    """Return the dates of a file. `chosen` names their columns, as `--date-columns` does."""
    source = Source(path, Options())
    header, rows, lines = _read_table(source, labels)
    if chosen is None:
        columns = _detect_columns(source, header, lines)
    else:
        columns = date_columns.chosen_columns(source, chosen, header)
    parser = _LineParser(source, header, columns)
    dates: dict[str, Date] = {}
    for row, cells in zip(rows, lines, strict=True):
        if not (label := as_label(row.first)):
            raise source.error("there is no label before the date", row.line)
        if label in dates:
            raise source.error(f"{quoted(label)} has a date already; give one range", row.line)
        try:
            date = parser.parse(cells, row.line)
        except InputError as error:
            raise source.error(str(error), row.line) from None
        if date is not None:
            dates[label] = date
    if not dates:
        raise source.error("there are no dates in it")
    if all(re.fullmatch(_COMPACT_CALENDAR_DATE, str(date)) for date in dates.values()):
        source.note("the dates look like YYYYMM or YYYYMMDD, but are read as plain numbers")
    names = [header[k] for k in columns.positions if header[k]]
    label, first = next(iter(dates.items()))
    if not first.era and any(map(date_columns.is_called_age, names)):
        source.note("larger ages are taken to be later; if they are older, call the column age_BP")
    origin = f" from {' and '.join(map(quoted, names))}" if names else ""
    direction = "" if first.era else ", where larger numbers are later"
    summary = f"The dates of {path} are read{origin}{direction}: that of {label} is {first}."
    return DatesFile({label: str(date) for label, date in dates.items()}, summary, source)


def _read_table(
    source: Source, labels: Collection[str]
) -> tuple[list[str], list[Row], list[list[str]]]:
    """Return the names of the columns after the labels, the rows, and each row's cells in them."""
    with open(source.name, "rb") as stream:
        text = decode(source, read_bytes(source, stream))
    # A range often has spaces in it, so any other delimiter is preferred to the space.
    last = [line for line in text.split("\n") if re.search(r"\d", line) and line[0] != "#"][-1:]
    delimiters = [mark for mark in "\t;," if mark in "".join(last)]
    source.options = source.options._replace(delimiter=next(iter(delimiters), None))
    rows, delimiter = split_rows(source, text)
    rows = [row for row in rows if row.first or not all(map(is_missing, row.cells()))]
    header, rows = _split_off_header(_move_labels_first(source, rows, labels), labels)
    if delimiter == ";":
        rows = _without_thousands_points(source, rows)
    lines = [[_normalize_number(cell, delimiter) for cell in row.cells()[1:]] for row in rows]
    if not delimiters and len(header) < 2:
        lines = [[" ".join(cells)] for cells in lines]
    width = max([1, len(header), *map(len, lines)])
    header, *lines = (cells + [""] * (width - len(cells)) for cells in (header, *lines))
    return header, rows, lines


def _split_off_header(rows: list[Row], labels: Collection[str]) -> tuple[list[str], list[Row]]:
    """Return the columns' names and the rows below. A line of units is joined to the names."""
    header: list[str] = []
    while rows and as_label(rows[0].first) not in labels and _is_heading(rows[0]):
        names = rows[0].cells()[1:]
        if not rows[0].first and len(names) == len(header):
            names = [f"{name} {unit}".strip() for name, unit in zip(header, names, strict=True)]
        header, rows = names, rows[1:]
    return header, rows


def _is_heading(row: Row) -> bool:
    """Return whether a row holds titles or names: no cell is a date, or starts like one."""
    cells = row.cells()[1:]
    if cells and all(map(is_missing, cells)):
        return False
    start_of_date = r"(?i)(c\.? ?|AD ?)?[-−]?\d+($|\W(?!sigma|σ|s\b|sd|se\b)|BC|BP|AD)"
    cells = [re.sub(r"C14|14C|[\d.]+ ?%", "C", cell) for cell in cells]
    return not any(re.match(start_of_date, cell) or _is_date(cell) for cell in cells)


def _is_date(cell: str) -> bool:
    """Return whether a cell is a date or an error, even one that is refused as ambiguous."""
    if re.match(r"(?i)c14\W*bp|bp ?1950$", cell):  # names of columns
        return False
    try:
        return parse_date(_without_plus_minus(cell)) is not None
    except InputError:
        return True


def _without_plus_minus(cell: str) -> str:
    return re.sub(r"^(±|\+/?-) *", "", cell)


def _detect_columns(source: Source, header: list[str], lines: list[list[str]]) -> DateColumns:
    """Return the columns of the dates, by the header if there is one."""
    numeric, textual = [], []
    for k, cells in enumerate(zip(*lines, strict=True)):
        if filled := [cell for cell in cells if not is_missing(cell)]:
            is_mostly_dates = 2 * sum(map(_is_date, filled)) >= len(filled)
            if is_mostly_dates or (k == 0 and not any(header)):
                numeric.append(k)
            else:
                textual.append(k)
    if not any(header) and len(numeric) > 1:
        return _range_without_header(source, header, lines, numeric)
    roles = [date_columns.role_of(name) for name in header]
    ends = [k for k, role in enumerate(roles) if role in ("start", "end") and k not in textual]
    if len(ends) == 2 and len(numeric) == 1 and numeric[0] in ends:  # every range has an open end
        numeric = ends
    unreadable = [k for k in textual if roles[k] == "date"]
    if numeric and unreadable and not any(roles[k] in ("date", "start", "end") for k in numeric):
        # A depth or a phase must not stand in for dates that cannot be read.
        raise source.error(
            f"most cells of {quoted(header[unreadable[0]])} are no dates, such as {EXAMPLES}"
            + date_columns.advice_on_columns(source, header, numeric)
        )
    return date_columns.columns_by_name(source, header, numeric or unreadable[:1] or [0])


def _range_without_header(
    source: Source, header: list[str], lines: list[list[str]], numeric: list[int]
) -> DateColumns:
    """Take two unnamed columns as a range, unless their numbers suggest something else."""
    advice = date_columns.advice_on_columns(source, header, numeric)
    if len(numeric) > 2:
        raise source.error(f"{len(numeric)} columns hold numbers, and there is no header" + advice)
    for cells in lines:
        first, second = (cells[k] for k in numeric)
        start, end = (re.fullmatch(r"\d+\.?\d*", cell) for cell in (first, second))
        is_falling = start and end and float(second) < float(first)
        if is_falling or second != _without_plus_minus(second):
            raise source.error(f"{second} may be the end of a range or an error" + advice)
        if start and end and float(second) > LARGEST_RATIO_OF_ENDS * float(first) > 0:
            raise source.error(f"{first} may be the start of a range or a depth" + advice)
    source.note("with no header, two columns of numbers are taken as a range; if not" + advice)
    return DateColumns(tuple(numeric), "to")


def _move_labels_first(source: Source, rows: list[Row], labels: Collection[str]) -> list[Row]:
    """Return the rows with the column of labels first.

    If that column is the last, it moves to the front. Otherwise the columns before it are dropped.
    """
    width = max((row.width for row in rows), default=0)
    named = (k for k in range(width) if any(as_label(row.cell(k)) in labels for row in rows))
    if not (start := next(named, 0)):
        return rows
    if start == width - 1:
        moved = [start, *range(start)]
        source.move_columns(moved)
        return [row.select(moved) for row in rows]
    if any(row.cell(k) for row in rows for k in range(start)):
        source.note(f"the labels are in column {start + 1}, so the dates were read from the next")
    source.move_columns(range(start, width))
    return [taken for row in rows if (taken := row.select(range(start, width))).width]


def _without_thousands_points(source: Source, rows: list[Row]) -> list[Row]:
    """Return the rows of a semicolon-separated file with numbers such as 1.250 changed to 1250.

    Nothing is changed if some other number shows that the point is a decimal mark.
    """
    cells = " ".join(cell for row in rows for cell in row.cells(3)[1:])
    dotted = re.findall(r"\d+(?:\.\d+)+", cells)
    if not dotted or not all(re.fullmatch(r"[1-9]\d{0,2}(\.\d{3})+", it) for it in dotted):
        return rows
    source.note(f"{dotted[0]} is read as {dotted[0].replace('.', '')}; a decimal mark is a comma")
    return [
        row.with_cells([row.first, *(re.sub(r"(?<=\d)\.(?=\d)", "", it) for it in row.cells()[1:])])
        for row in rows
    ]


def _normalize_number(cell: str, delimiter: str) -> str:
    """Remove thousands separators, and turn a decimal comma into a point."""
    cell = cell.translate(_FULL_WIDTH_TO_ASCII)
    cell = re.sub(r"(?<=\d)[\u00a0\u202f'](?=\d{3}\b)", "", cell)
    return cell.replace(",", ".") if delimiter == ";" else re.sub(r"(?<=\d),(?=\d{3}\b)", "", cell)


class _LineParser:
    """Turns the cells of each line into a `Date`, and notes what it had to assume."""

    def __init__(self, source: Source, header: list[str], columns: DateColumns) -> None:
        self._source, self._header, self._columns = source, header, columns
        self._eras = {k: date_columns.era_of_column(source, header[k]) for k in columns.positions}
        self._era_columns = [k for k, name in enumerate(header) if date_columns.is_era_column(name)]
        self._noted: set[str] = set()

    def parse(self, cells: list[str], line: int) -> Date | None:
        """Return the line's date, or None if it has none."""
        positions, separator, open_end, sigmas = self._columns
        filled = [k for k in positions if not is_missing(cells[k])]
        if not filled or (separator == "±" and positions[0] not in filled):
            return None
        text = cells[filled[0]]
        if len(filled) == 2:
            text = f"{text} {separator} {_without_plus_minus(cells[filled[1]])}"
        elif separator == "to" and (any(self._header) or filled[0] == positions[1]):
            side = "after" if filled[0] == positions[0] else "before"
            open_end = date_columns.comparison_sign(self._header[filled[0]]) or side
            self._note_once("an empty end of a range is taken as open", line)
        eras = [self._era(cells, k) for k in filled]
        if len(filled) == 2 and separator == "to":
            date = _parse_range(cells[filled[0]], cells[filled[1]], eras)
        else:
            date = _parse_in_era(f"{open_end} {text}".strip(), eras[0])
        start = re.match(r"\d+\.?\d*", text)
        is_falling = start and -inf < date.low < date.high == float(start[0])
        if is_falling and not date.era:
            self._note_once("a range runs downwards; if the years are BC or BP, say so", line)
        return date._replace(error=date.error / sigmas)

    def _era(self, cells: list[str], position: int) -> str:
        """Return the era of a cell: from another cell of its line, or else from the header."""
        after_all = max(self._columns.positions) + 1
        neighbours = [k for k in (position + 1, after_all, *self._era_columns) if k < len(cells)]
        candidates = [date_columns.era_of_cell(cells[k]) for k in neighbours]
        candidates += [self._eras[position], *self._eras.values()]
        return next((era for era in candidates if era), "")

    def _note_once(self, remark: str, line: int) -> None:
        if remark not in self._noted:
            self._noted.add(remark)
            self._source.note(remark, line)


def _has_era(text: str) -> bool:
    return bool(re.search(rf"(?i)(?<![a-z])(?:{ERA})(?![a-z])", text))


def _parse_in_era(text: str, era: str) -> Date:
    """Parse a date, which is in `era` unless it names its own."""
    date = parse_date(f"{text} {era}") if era and not _has_era(text) else None
    date = date or parse_date(text)
    if date is None:
        raise InputError(f"{quoted(text)} is no date, such as {EXAMPLES}")
    if era not in ("", "AD") and not date.era:
        raise InputError(f"{quoted(text)} is negative, and yet {era}")
    return date


def _parse_range(start: str, end: str, eras: list[str]) -> Date:
    """Parse a range from two cells. Unlike in "1250-80", the end is never a shortened year."""
    first, last = _parse_in_era(start, eras[0]), _parse_in_era(end, eras[1])
    is_shorter = (start + end).isdecimal() and len(end) < len(start)
    if is_shorter and first.low > last.low and eras[0] in ("", "AD") and eras[0] == eras[1]:
        raise InputError(
            f"{end} after {start} may be a shortened year or an error; write it in full, or name "
            "the era in the header"
        )
    if bool(first.era) != bool(last.era):  # an era that only one end states holds for both
        date = parse_date(f"{start} to {end}")
    elif first.era == last.era and all(own.low == own.high for own in (first, last)):
        date = Date(min(first.low, last.low), max(first.low, last.low), first.era)
    else:
        date = None
    if date is None:
        raise InputError(f"{quoted(f'{start} to {end}')} is no range of dates")
    return date
