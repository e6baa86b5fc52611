"""Split text into rows of cells. A row stays one string, so that NumPy can parse it whole."""

import re
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from itertools import islice
from typing import NamedTuple, TypeVar

from pqseriation._runtime.messages import Text, counted
from pqseriation.errors import InputError
from pqseriation.io.limits import MAX_CELL_LENGTH, MAX_COLUMNS, check_cell, check_cell_count
from pqseriation.io.source import Source
from pqseriation.io.text.cells import is_number, is_word

T = TypeVar("T")

SPACE = " "  # as a delimiter: any run of spaces and tabs
NUL_SEPARATOR = "\0"  # stands between cells that had to be unquoted; no file's text holds it
SAMPLE_SIZE = 40  # how many lines, or cells of a line, a guess looks at
HEAD_LENGTH = 20_000  # how many characters a test of the format looks at first
MAX_LINES_IN_CELL = 50

_WHITESPACE = (  # all that str.strip removes
    " \t\n\v\f\r\x1c\x1d\x1e\x1f\x85\xa0\u1680\u2028\u2029\u202f\u205f\u3000"
    + "".join(map(chr, range(0x2000, 0x200B)))
)


class Quoting(Enum):
    """Which cells had quotes that they did not need. R quotes labels but not numbers."""

    NONE = auto()
    FIRST = auto()
    ALL = auto()


class Row(NamedTuple):
    """One line of a file, held as a single string of unquoted cells joined by `separator`."""

    line: int
    text: str
    separator: str
    span: int  # the number of cells, with any empty ones at the end
    width: int  # the number of cells up to the last one that is not empty
    quoting: Quoting = Quoting.NONE

    @property
    def first(self) -> str:
        """The first cell."""
        end = self.text.find(self.separator)
        return (self.text if end < 0 else self.text[:end]).strip()

    def cells(self, most: int | None = None) -> list[str]:
        """Return the cells up to the last that is not empty, or only the first `most`."""
        most = self.width if most is None else min(most, self.width)
        return [cell.strip() for cell in self.text.split(self.separator, most)[:most]]

    def cell(self, k: int) -> str:
        """Return one cell, which is empty beyond the end of the row."""
        return self.text.split(self.separator, k + 1)[k].strip() if k < self.width else ""

    def with_cells(self, cells: Sequence[str]) -> "Row":
        """Return this row with other cells."""
        return make_row(self.line, NUL_SEPARATOR.join(cells), NUL_SEPARATOR, self.quoting)

    def select(self, kept: Sequence[int]) -> "Row":
        """Return this row with only these of its cells."""
        cells = self.text.split(self.separator)
        return self.with_cells([cells[k] if k < len(cells) else "" for k in kept])


def make_row(line: int, text: str, separator: str, quoting: Quoting = Quoting.NONE) -> Row:
    """Return the row for a text whose cells are separated by `separator`."""
    span = text.count(separator) + 1
    if text[-1:].isalnum() and text[-1] != separator:  # the usual case, which must be fast
        return Row(line, text, separator, span, span, quoting)
    filled = text.rstrip(separator + _WHITESPACE)
    width = span - text.count(separator, len(filled)) if filled else 0
    return Row(line, text, separator, span, width, quoting)


def spaced_row(line: int, text: str) -> Row:
    """Return the `Row` for a text whose cells are separated by runs of spaces and tabs."""
    return make_row(line, _single_spaced(text), SPACE)


def row_length_error(source: Source, row: Row, width: int, hint: Text = "") -> InputError:
    """Return the error for a row that does not have `width` cells."""
    found = row.span if row.span < width else row.width
    cause = f"this row has {counted(found, 'cell')}, not {width:,}" + hint
    return source.error(cause, row.line, min(found, width) + 1)


def check_lengths(source: Source, rows: Sequence[Row]) -> None:
    """Raise an error if any single cell is longer than `MAX_CELL_LENGTH`."""
    for row in rows:
        if len(row.text) > MAX_CELL_LENGTH:
            for column, cell in enumerate(row.text.split(row.separator), 1):
                check_cell(source, cell, row.line, column)


def spread_sample(items: Sequence[T]) -> Sequence[T]:
    """Return about `SAMPLE_SIZE` evenly spaced items, from the last one backwards."""
    return items[:: -(len(items) // SAMPLE_SIZE + 1)]


def content_lines(text: str) -> list[tuple[int, str]]:
    """Return the number and the stripped text of each line that is not blank or a comment."""
    lines = enumerate(map(str.strip, text.split("\n")), 1)
    return [(number, line) for number, line in lines if line and line[0] not in "#%"]


def split_rows(source: Source, text: str) -> tuple[list[Row], str]:
    """Return the rows that are neither empty nor comments, and the delimiter."""
    lines = text.split("\n")
    delimiter = source.options.delimiter
    if declared := re.fullmatch(r'"?sep=(.)"?[,;\t ]*', lines[0], re.IGNORECASE):
        delimiter, lines[0] = delimiter or declared[1], ""
    delimiter = delimiter or _find_delimiter(lines)
    rows, hashed = [], []
    numbered = enumerate(lines, 1)
    for number, line in numbered:
        start = line[:SAMPLE_SIZE].lstrip(" ")[:3]
        if start[:1] in "#%`" and _is_comment(start, delimiter):
            continue
        if len(line) > MAX_COLUMNS:
            check_cell_count(source, line.count(delimiter) + 1, number)
        if '"' in line:
            row = _quoted_row(source, number, line, delimiter, numbered)
        else:
            row = make_row(number, _single_spaced(line) if delimiter == SPACE else line, delimiter)
        if row.width:
            if start[:1] == "#":
                hashed.append(row)
            rows.append(row)
    return _without_hash_comments(rows, hashed, delimiter), delimiter


def _is_comment(start: str, delimiter: str) -> bool:
    """Return whether a line with this start is surely a comment. "#1" may be a label."""
    if start[1:2] == delimiter != SPACE:
        return False
    return start == "```" or start[:2] in ("#", "# ", "#\t", "##", "%", "% ", "%%")


def _without_hash_comments(rows: list[Row], hashed: list[Row], delimiter: str) -> list[Row]:
    """Return the rows without the comments among `hashed`, the rows that start with #.

    A row such as "#made in May" is a comment. One such as "#1,0,5" or "#ID,a,b" is kept.
    """
    if not hashed:
        return rows
    span = rows[-1].span
    remarks = {
        row.line
        for row in hashed
        if (delimiter == SPACE or row.span < span)
        and (row.width == 1 or any(map(is_word, row.cells(SAMPLE_SIZE)[1:])))
    }
    return [row for row in rows if row.line not in remarks]


def _single_spaced(line: str) -> str:
    line = line.strip()
    return SPACE.join(line.split()) if "\t" in line or "  " in line else line


def _find_delimiter(lines: list[str]) -> str:
    """Return the delimiter that splits the most lines, and gives the most numeric cells."""
    filled = [line for line in lines if line and not line.isspace()]
    data = [line for line in filled if line[0] not in "#%`"] or filled
    bare = [re.sub(r'"[^"]*"', "0", line[:2000]) for line in spread_sample(data)]
    best, best_share = SPACE, -1.0
    for mark in "\t;" if _commas_are_decimal(bare) else "\t;,":
        cut = [line.split(mark, SAMPLE_SIZE)[:SAMPLE_SIZE] for line in bare if mark in line]
        spaced = sum(any(map(_ends_with_spaced_numbers, cells[1:])) for cells in cut)
        uncut = [line.split() for line in bare[: len(bare) - 1] if mark not in line]
        spaced += 2 * sum(len(words) > 1 and is_number(words[-1]) for words in uncut)
        if cut and 2 * spaced <= len(cut) and 4 * len(cut) >= len(bare):
            cells = [cell.strip() for row in cut for cell in row[1:]]
            lone = sum(mark not in line and is_number(line.strip()) for line in bare)  # such as 1,5
            share = (len(cut) + lone) / len(bare) * (2 - sum(map(is_word, cells)) / len(cells))
            if share > best_share:
                best, best_share = mark, share
    return best


def _commas_are_decimal(lines: list[str]) -> bool:
    """Return whether the commas are decimal marks, as in "a 0 1,5" but not in "a, 0, 1"."""
    tails = [line.split()[1:SAMPLE_SIZE] for line in lines[: len(lines) // 2 + 2]]
    clean = [tail for tail in tails if all(is_number(word) and word[-1] != "," for word in tail)]
    return sum(len(tail) > 1 for tail in clean) > len(tails) // 4


def _ends_with_spaced_numbers(cell: str) -> bool:
    """Return whether a cell ends with several numbers, which suggests spaces as the delimiter."""
    parts = [part for part in cell.split(SPACE) if part][-2:]
    return len(parts) == 2 and all(map(is_number, parts)) and not is_number(cell.strip())


def _quoted_row(
    source: Source, number: int, line: str, delimiter: str, later: Iterator[tuple[int, str]]
) -> Row:
    """Split a line that has quotes. A quoted cell may continue on the `later` lines."""
    if line[0] == '"':  # the two usual cases, which must be fast
        quotes = line.count('"')
        label, _, rest = line[1:].partition('"')
        is_cut_number = delimiter in label and is_number(label)  # "1,5" needs its quotes
        if quotes == 2 and label and rest[:1] == delimiter and not is_cut_number:
            rest = _single_spaced(rest) if delimiter == SPACE else rest[1:]
            separator = NUL_SEPARATOR if delimiter in label else delimiter
            text = label + separator + rest.replace(delimiter, separator)
            is_alone = delimiter == SPACE and not rest
            return make_row(number, label if is_alone else text, separator, Quoting.FIRST)
        seam = f'"{delimiter}"'
        if line[-1] == '"' and quotes == 2 * line.count(seam, 1, -1) + 2:
            text = line[1:-1].replace(seam, NUL_SEPARATOR)
            if delimiter not in text:
                return make_row(number, text, NUL_SEPARATOR, Quoting.ALL)
    more = islice(later, MAX_LINES_IN_CELL)
    while True:
        cells, quoted, is_closed = _split_quoted(line, delimiter)
        if is_closed:
            return make_row(
                number,
                NUL_SEPARATOR.join(cells),
                NUL_SEPARATOR,
                _classify_quoting(cells, quoted, delimiter),
            )
        following = next(more, None)
        if following is None or line.lstrip().startswith("#"):
            raise source.error("a quotation mark is never closed", number, len(cells) + 1)
        line += "\n" + following[1]


def _classify_quoting(cells: list[str], quoted: list[bool], delimiter: str) -> Quoting:
    """Return whether all of a row's cells, only the first, or none had needless quotes."""
    later = [mark for cell, mark in zip(cells[1:], quoted[1:], strict=True) if cell.strip()]
    needless = [
        mark and not (delimiter in cell and is_number(cell))
        for cell, mark in zip(cells, quoted, strict=True)
    ]
    if later and all(later) and any(needless):
        return Quoting.ALL
    return Quoting.FIRST if needless[0] else Quoting.NONE


def _split_quoted(line: str, delimiter: str) -> tuple[list[str], list[bool], bool]:
    """Return the cells, which of them were quoted, and whether the last quotation is closed."""
    if delimiter == SPACE:  # R's write.table escapes a quotation mark with a backslash
        line, inner, end, bare = line.strip(), r'(?:\\"|[^"]|"")*+', r"(\s+|\Z)", r"\S*"
    else:
        mark = re.escape(delimiter)
        inner, end, bare = r'(?:[^"]|"")*+', rf" *({mark}|\Z)", rf"[^{mark}\n]*+"
    field = re.compile(rf' *"({inner})"{end}|(?! *"{inner}\Z)({bare}){end}')
    cells: list[str] = []
    quoted: list[bool] = []
    position = 0
    while found := field.match(line, position):
        is_quoted = found[1] is not None
        cell = found[1].replace('""', '"') if is_quoted else found[3]
        cells.append(cell.replace('\\"', '"') if delimiter == SPACE else cell)
        quoted.append(is_quoted)
        if not (found[2] or found[4]):
            return cells, quoted, True
        position = found.end()
    return cells, quoted, False
