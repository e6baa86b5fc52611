"""Read a matrix whose size is stated above it, or whose zeros and ones have no delimiter."""

import re
from typing import NamedTuple

from pqseriation.io.formats.market import looks_like_market
from pqseriation.io.source import Reading, Source
from pqseriation.io.tabular import read_rows
from pqseriation.io.text.cells import is_number
from pqseriation.io.text.rows import HEAD_LENGTH, SPACE, content_lines, spaced_row

_BITS = re.compile(r"[01]{3,}")
_SIZE = re.compile(r"[1-9]\d{0,8}(?:[\s,]+[1-9]\d{0,8})?")


class _SizedMatrix(NamedTuple):
    size: list[int]  # as the file states it: no number, one or two
    rows: list[tuple[int, list[str]]]  # the line number and the cells of each row

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.rows[0][1])


def _cells(line: str) -> list[str]:
    """Split a line into cells. In an unbroken string of zeros and ones, each digit is a cell."""
    return list(line) if _BITS.fullmatch(line) else line.replace(",", " ").split()


def _parse(text: str) -> _SizedMatrix | None:
    """Return any stated size and the rows of cells, or None if the text has another form."""
    head = [line for _, line in content_lines(text[:HEAD_LENGTH])[:3]]
    if len(head) < 2 or not (_SIZE.fullmatch(head[0]) or _BITS.fullmatch(head[0])):
        return None
    if len(cells := _cells(head[-1])) < 3 or not is_number(cells[0]):
        return None
    lines = content_lines(text)
    if all(len(line) == len(head[0]) and _BITS.fullmatch(line) for _, line in lines):
        return _SizedMatrix([], [(number, list(line)) for number, line in lines])
    start = 2 if _SIZE.fullmatch(" ".join(head[:2])) and not _BITS.fullmatch(head[1]) else 1
    rows = [(number, _cells(line)) for number, line in lines[start:]]
    if not _SIZE.fullmatch(head[0]) or len({len(cells) for _, cells in rows}) != 1:
        return None
    return _SizedMatrix(list(map(int, re.findall(r"\d+", " ".join(head[:start])))), rows)


def is_sized_matrix(text: str) -> bool:
    """Return whether the text is a matrix below its stated size, or rows of undelimited bits.

    The stated size must match the rows. For a 0/1 matrix, a match in one dimension is enough.
    """
    matrix = None if looks_like_market(text) else _parse(text)
    if matrix is None:
        return False
    size, (height, width) = matrix.size, matrix.shape
    if all({*cells} <= {"0", "1"} for _, cells in matrix.rows):
        return not size or width in size or size == [height]
    # Three numbers a line under two counts are more likely to be weighted edges.
    return (size == [height, width] and width > 3) or size == [height] == [width]


def read_sized_matrix(source: Source, text: str) -> Reading:
    """Return the matrix or the table, which has no labels."""
    matrix = _parse(text)
    assert matrix is not None
    height, width = matrix.shape
    if len(matrix.size) == 2 and sorted(matrix.size) != sorted(matrix.shape):
        stated = " by ".join(map(str, matrix.size))
        raise source.error(f"the stated size is {stated}, but the matrix is {height} by {width}")
    if matrix.size:
        source.note("the numbers above the first row are read as the size of the matrix")
    else:
        source.note("each digit is read as a cell")
    source.options = source.options._replace(labels="none")
    rows = [spaced_row(number, SPACE.join(cells)) for number, cells in matrix.rows]
    return read_rows(source, rows, SPACE)
