"""Turn a sheet of an .xlsx workbook into the rows that its CSV would have."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from io import BytesIO
from typing import TYPE_CHECKING, Any

from pqseriation._runtime.forks import loading
from pqseriation._runtime.messages import Option, Remedy
from pqseriation.io.limits import check_memory
from pqseriation.io.source import Source
from pqseriation.io.text.containers import choose_sheet, parser_errors_reported
from pqseriation.io.text.rows import NUL_SEPARATOR, Row, make_row
from pqseriation.io.text.words import is_total_heading

if TYPE_CHECKING:
    from zipfile import ZipFile

_UNSAVED = "\x01"  # stands for a formula with no result; no cell of a workbook can hold it


def sheet_rows(source: Source, data: bytes, archive: "ZipFile") -> list[Row]:
    """Return the rows of the sheet that the user named, or of the only one that holds anything."""
    try:
        with loading:
            from openpyxl import load_workbook
    except ImportError:
        raise source.error(
            "reading .xlsx needs openpyxl, which the extra 'excel' installs: pip install openpyxl"
        ) from None

    with parser_errors_reported(source, ".xlsx"), _openpyxl_silenced():
        book = typed = load_workbook(BytesIO(data), read_only=True, data_only=True)
        if _has_formulas(archive):
            typed = load_workbook(BytesIO(data), read_only=True)
        names = (source.options.sheet is None and _nonempty_sheets(book)) or _nonempty_sheets(typed)
        name = choose_sheet(source, names, "sheet")
        cells = [[_cell_text(source, cell) for cell in row] for row in _iter_rows(book[name])]
        if typed is not book:
            is_stale = b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
            _mark_unsaved(source, cells, _find_unsaved_formulas(book[name], typed[name], is_stale))
    rows = [
        make_row(line, NUL_SEPARATOR.join(row), NUL_SEPARATOR) for line, row in enumerate(cells, 1)
    ]
    rows = [row for row in rows if row.width and not row.first.startswith("# ")]
    span = max((row.span for row in rows), default=0)
    check_memory(source, 8 * span * len(rows), f"{len(rows):,} rows of {span:,} cells")
    return [
        row._replace(text=row.text + NUL_SEPARATOR * (span - row.span), span=span) for row in rows
    ]


def refuse_unsaved_formulas(source: Source, rows: list[Row]) -> None:
    """Refuse a formula with no saved result, in the columns that are to be read."""
    for row in rows:
        if _UNSAVED in row.text:
            column = row.text.count(row.separator, 0, row.text.index(_UNSAVED)) + 1
            drop = Option("drop", source.column_in_file(column))
            raise source.error(
                "this cell is a formula with no saved result; open the workbook in a spreadsheet "
                "program and save it again" + Remedy(", or leave the column out with {}", drop),
                row.line,
                column,
            )


@contextmanager
def _openpyxl_silenced() -> Iterator[None]:
    """Hide openpyxl's warnings about styles and other things that are not read.

    `warnings.catch_warnings` puts back the whole list of filters, so two threads would put back
    each other's. Here each adds one filter, and takes that one away.
    """
    filters: Any = warnings.filters
    ours = ("ignore", None, UserWarning, re.compile(r"openpyxl\."), 0)
    filters.insert(0, ours)
    try:
        yield
    finally:
        with suppress(ValueError):  # the program has reset its filters meanwhile
            filters.remove(ours)


def _has_formulas(archive: "ZipFile") -> bool:
    sheets = (name for name in archive.namelist() if name.startswith("xl/worksheets/"))
    return any(re.search(rb"[<:]f[\s>/]", archive.read(name)) for name in sheets)


def _iter_rows(sheet: Any) -> Any:
    sheet.reset_dimensions()  # the size that a sheet states is often wrong
    return sheet.iter_rows()


def _nonempty_sheets(book: Any) -> list[str]:
    return [
        sheet.title
        for sheet in book.worksheets
        if any(cell.value is not None for row in _iter_rows(sheet) for cell in row)
    ]


def _find_unsaved_formulas(results: Any, typed: Any, is_stale: bool) -> list[tuple[int, int]]:
    """Return the row and the column of each formula that has no saved result.

    `results` is the sheet with its saved values, and `typed` the same sheet with its formulas. Some
    programs save 0 for every formula and mark the workbook as stale; then all formulas are
    returned.
    """
    formulas = {
        (i, j): result
        for i, rows in enumerate(zip(_iter_rows(results), _iter_rows(typed), strict=True))
        for j, (result, cell) in enumerate(zip(*rows, strict=True))
        if cell.data_type == "f"
    }
    if is_stale and all(result.value == 0 for result in formulas.values()):
        return list(formulas)
    return [at for at, cell in formulas.items() if cell.value is None and cell.data_type != "str"]


def _mark_unsaved(source: Source, cells: list[list[str]], places: list[tuple[int, int]]) -> None:
    """Put the marker `_UNSAVED` in the cells at `places`, whose formulas have no saved result.

    A cell in a row or a column of totals is blanked instead, since totals are skipped anyway.
    """
    named = [
        (i, j)
        for i, row in enumerate(cells)
        for j, cell in enumerate(row)
        if places and is_total_heading(cell)
    ]
    rows = {i for i, j in named if not any(cells[i][:j])}
    columns = {j for i, j in named if i not in rows}
    totals = {(i, j) for i, j in places if i in rows or j in columns}
    for i, j in places:
        cells[i][j] = "" if (i, j) in totals else _UNSAVED
    if totals:
        i, j = min(totals)
        source.note("this total is a formula with no saved result", i + 1, j + 1)


def _cell_text(source: Source, cell: Any) -> str:
    value = cell.value
    if type(value) is int and set(cell.number_format) == {"0"}:
        return str(value).zfill(len(cell.number_format))  # 7, shown as 007
    if isinstance(value, float):
        return repr(value).replace(".", source.options.decimal or ".")
    return "" if value is None else str(value).removesuffix(" 00:00:00")
