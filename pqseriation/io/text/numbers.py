"""Parse rows of numbers: by NumPy in blocks, and cell by cell only where a block is unusual."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from pqseriation._runtime.messages import Option, Remedy, Text
from pqseriation._runtime.progress import progress_bar
from pqseriation._types import Array
from pqseriation.io.limits import check_memory
from pqseriation.io.source import Source, quoted
from pqseriation.io.text.cells import is_missing, plain_number
from pqseriation.io.text.rows import NUL_SEPARATOR, Row, check_lengths
from pqseriation.matrix.foreign.sources import FLOAT_EXACT

BATCH_CELLS = 200_000  # cells
MAX_DIGITS = 4000  # Python refuses to parse an integer that is much longer


def parse_numbers(source: Source, rows: Sequence[Row], columns: range, delimiter: str) -> Array:
    """Return these columns of the rows as float64, with NaN for each gap.

    If an integer is too large for a float to hold, the array holds Python numbers instead.
    """
    check_lengths(source, rows)
    size = f"{len(rows):,} rows of {len(columns):,} numbers"
    check_memory(source, 8 * len(rows) * len(columns), size)
    parser = _NumberParser(source, columns, _decimal_mark(source, rows, columns, delimiter))
    values = np.full((len(rows), len(columns)), np.nan)
    large = []
    with progress_bar("reading", len(rows), unit="row") as advance:
        for start, stop in _batches(rows):
            block = parser.block(rows[start:stop])
            values[start:stop, : block.shape[1]] = block
            if block.size and np.fmax.reduce(np.abs(block), axis=None) >= FLOAT_EXACT:
                is_large = (np.abs(block) >= FLOAT_EXACT).any(axis=1)
                large += (start + np.flatnonzero(is_large)).tolist()
            advance(stop - start)
    return parser.restore_large_integers(values, rows, large)


def _batches(rows: Sequence[Row]) -> Iterator[tuple[int, int]]:
    """Yield the start and the stop of each batch of consecutive rows with the same length."""
    start = 0
    for k, row in enumerate(rows):
        if (row.span, row.separator) != (rows[start].span, rows[start].separator) or (
            (k - start) * row.span >= BATCH_CELLS
        ):
            yield start, k
            start = k
    if rows:
        yield start, len(rows)


def _decimal_mark(source: Source, rows: Sequence[Row], columns: range, delimiter: str) -> str:
    """Return the decimal mark, from the first number that is valid with only one of them.

    A number such as 1,500 is valid with both. If no other decides, the user is asked.
    """
    if source.options.decimal:
        return source.options.decimal
    # Semicolons go with decimal commas, and every other delimiter with decimal points.
    usual, other = ",." if delimiter == ";" else ".,"
    unusual = (
        row
        for row in rows
        if row.separator != other
        and row.text.find(other, len(row.first) if columns.start else 0) >= 0
    )
    doubt = None
    for row in unusual:
        for k, cell in enumerate(row.cells(columns.stop)[columns.start :], columns.start + 1):
            if other in cell and plain_number(cell, other):
                if not plain_number(cell, usual):
                    return other
                doubt = doubt or (cell, row.line, k)
    if doubt is None:
        return usual
    for row in rows:
        for cell in row.cells(columns.stop)[columns.start :]:
            if plain_number(cell, usual) and not plain_number(cell, other):
                return usual
    cell, line, column = doubt
    raise source.error(
        f"{quoted(cell)} may be {plain_number(cell, usual)} or {plain_number(cell, other)}"
        + Remedy("; say which with {}", Option("decimal", usual), Option("decimal", other)),
        line,
        column,
    )


class _NumberParser:
    """Converts the cells in some columns of rows to floats, with a given decimal mark."""

    def __init__(self, source: Source, columns: range, decimal: str) -> None:
        self.source = source
        self.columns = columns
        self.decimal = decimal
        self.empty = np.nan if source.options.empty is None else source.options.empty
        self.known: dict[str, float] = {"": self.empty}

    def block(self, rows: Sequence[Row]) -> Array:
        """Parse rows that all have the same number of cells."""
        columns = range(self.columns.start, min(self.columns.stop, rows[0].span))
        if not columns:
            return np.zeros((len(rows), 0))
        separator, texts = rows[0].separator, [row.text for row in rows]
        if separator == NUL_SEPARATOR or (separator == "," == self.decimal):
            separator, texts = "\x1f", [text.replace(separator, "\x1f") for text in texts]
        if self.decimal == ",":  # a point, if any, groups digits; NumPy must not take it
            texts = [text.replace(".", "_").replace(",", ".") for text in texts]
        for fill in (False, True):
            with suppress(ValueError):
                block = np.loadtxt(
                    [self._gaps_filled(text, separator) for text in texts] if fill else texts,
                    delimiter=separator,
                    comments=None,
                    usecols=columns,
                    ndmin=2,
                )
                if len(block) == len(rows):
                    return block
        return np.array([self._cell_by_cell(row, columns) for row in rows])

    def _gaps_filled(self, text: str, separator: str) -> str:
        """Return a row's text with empty cells and common missing marks made readable by NumPy."""
        text = separator + text + separator
        for gap, number in (("", self.empty), ("NA", "nan"), ("*", "nan"), ("-", "nan")):
            for _ in range(2):  # two gaps in a row share a delimiter
                text = text.replace(
                    f"{separator}{gap}{separator}", f"{separator}{number}{separator}"
                )
        return text[1:-1]

    def _cell_by_cell(self, row: Row, columns: range) -> list[float]:
        cells = row.text.split(row.separator)
        if len(self.known) > BATCH_CELLS:
            self.known = {"": self.empty}
        numbers = []
        for k in columns:
            cell = cells[k].strip()
            if cell not in self.known:
                plain = "nan" if is_missing(cell) else plain_number(cell, self.decimal)
                if plain is None:
                    raise self.source.error(self._not_a_number_message(cell), row.line, k + 1)
                self.known[cell] = float(plain)
            numbers.append(self.known[cell])
        return numbers

    def _not_a_number_message(self, cell: str) -> Text:
        cause = f"{quoted(cell)} is not a number"
        if plain_number(cell, "." if self.decimal == "," else ","):
            return f"{cause} with " + Option("decimal", self.decimal) + ", like the others"
        return cause

    def restore_large_integers(self, values: Array, rows: Sequence[Row], large: list[int]) -> Array:
        """Read the rows that hold large numbers again, so that no integer is rounded."""
        if not large:
            return values
        from fractions import Fraction

        integers: dict[tuple[int, int], Any] = {}
        for i in large:
            cells = rows[i].cells(self.columns.stop)[self.columns.start :]
            for j in np.flatnonzero(np.abs(values[i, : len(cells)]) >= FLOAT_EXACT).tolist():
                plain = plain_number(cells[j], self.decimal) or ""
                if len(plain) <= MAX_DIGITS and re.fullmatch(r"[+-]?\d+(\.\d*)?", plain):
                    number = Fraction(plain)
                    integers[i, j] = number.numerator if number.denominator == 1 else number
                elif np.isinf(values[i, j]) and "inf" not in plain.lower():
                    place = rows[i].line, self.columns.start + j + 1
                    raise self.source.error(f"{quoted(cells[j])} is too large a number", *place)
        if not integers:
            return values
        exact = np.frompyfunc(lambda x: int(x) if x.is_integer() else x, 1, 1)(values)
        for cell, integer in integers.items():
            exact[cell] = integer
        return np.asarray(exact)
