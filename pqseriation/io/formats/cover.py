"""Read the cover codes of a table of relevés, wide or long, as percentages."""

import re

from pqseriation._runtime.advice import LabelListOption
from pqseriation._runtime.messages import Option, Remedy, Text
from pqseriation.io.columns import below_titles, column_option
from pqseriation.io.source import Source, join_names, quoted
from pqseriation.io.text.cells import is_label_heading, is_missing, is_number, is_word
from pqseriation.io.text.rows import Row
from pqseriation.io.text.words import COVER_CODE, are_distinct, holds_names

# Each class's midpoint, in percent. r, + and 2m count plants, so their values are a convention.
BRAUN_BLANQUET = {"r": 0.1, "+": 0.5, "1": 2.5, "2m": 4, "2a": 10, "2": 15, "2b": 20}
BRAUN_BLANQUET |= {"3": 37.5, "4": 62.5, "5": 87.5}
ROWS_CHECKED = 200  # without the option `cover`, only this many last rows are searched for codes

_ABSENCE_MARKS = ("", ".", "·", "-", "–", "\u2014", "0")
_NON_NUMERIC_CODE = re.compile(r"(?<![\w.+])(?:r|\+|2[mab])(?![\w+])", re.IGNORECASE)
_COVER_OPTION = Option("cover", "braun-blanquet")


def convert_cover_codes(source: Source, rows: list[Row]) -> list[Row]:
    """Convert cover codes to percentages if `cover` is given. Otherwise warn of any codes."""
    options = source.options
    if options.cover is None and (
        options.format in ("edges", "sets", "matrix")
        or not any(_NON_NUMERIC_CODE.search(row.text[:2000]) for row in rows[-ROWS_CHECKED:])
    ):
        return rows
    top, *body = below_titles(rows)
    body = body if options.cover else [row for row in body[-ROWS_CHECKED:] if row.first]
    cut = [row.cells() + [""] * (row.span - row.width) for row in body]
    columns = [
        [cells[k] for cells in cut if k < len(cells)] for k in range(max(map(len, cut), default=0))
    ]
    coded = [k for k, cells in enumerate(columns) if _holds_codes(source, top.cell(k), k, cells)]
    numeric = [
        k
        for k, cells in enumerate(columns)
        if k
        and k not in coded
        and all(map(is_number, cells))
        and not holds_names(top.cell(k), cells)
    ]
    if options.cover is None:
        _report_cover_codes(source, top, {k: columns[k] for k in coded}, has_counts=bool(numeric))
        return rows
    if not coded:
        raise source.error("no column holds the codes of " + _COVER_OPTION)
    if numeric and len(coded) > 1:
        names = join_names([*source.names_of(top, numeric).values()])
        advice = Remedy(
            "; if they are no data, say {}", column_option(source, "drop", top, numeric)
        )
        source.note(f"these columns hold no codes, so their numbers stand: {names}" + advice)
    head = rows[: len(rows) - len(body)]
    if _top_row_is_data(source, top, coded):
        head, body, cut = head[:-1], [top, *body], [top.text.split(top.separator), *cut]
    elif options.labels is None and 0 not in coded and is_number(top.cell(coded[0])):
        options = options._replace(labels="both")  # plots that are numbered
    is_long = len(coded) == 1 and top.width > 2 and options.format is None
    source.options = options._replace(decimal=".", format="long" if is_long else options.format)
    read = [_convert_row(source, row, cells, coded) for row, cells in zip(body, cut, strict=True)]
    return head + read


def _code_to_percent(cell: str) -> str | None:
    """Return a cover code's percentage as text, or None if the cell is not a code.

    A mark of absence gives "0", and any other missing value is returned as it is.
    """
    if found := COVER_CODE.fullmatch(cell := cell.strip()):
        return str(BRAUN_BLANQUET[found[1].lower()])
    return "0" if cell in _ABSENCE_MARKS else cell if is_missing(cell) else None


def _holds_codes(source: Source, name: str, k: int, cells: list[str]) -> bool:
    """Return whether a column holds cover codes, and not plots that are numbered 1 to 5."""
    filled = [cell for cell in cells if cell not in _ABSENCE_MARKS]
    if not filled:
        return any(cells) or bool(k and name)
    is_first = k == 0 and filled == cells and source.options.labels not in ("columns", "none")
    is_labels = is_first or is_label_heading(name) or holds_names(name, ["1"])
    if is_labels and not any(_NON_NUMERIC_CODE.fullmatch(cell) for cell in filled):
        return False
    return 2 * sum(_code_to_percent(cell) is not None for cell in filled) > len(filled) - (k > 0)


def _top_row_is_data(source: Source, top: Row, coded: list[int]) -> bool:
    """Return whether the top row holds cover codes, and so is not a header.

    Distinct integers are taken as a header of plot numbers, although 1 to 5 are also codes.
    """
    cells = [top.cell(k) for k in coded]
    if source.options.labels is not None:
        return not source.options.has_header
    if (
        not top.first
        or is_label_heading(top.first)
        or any(_code_to_percent(cell) is None for cell in cells)
    ):
        return False
    return len(cells) < 2 or not (are_distinct(cells) and all(map(str.isdecimal, cells)))


def _convert_row(source: Source, row: Row, cells: list[str], coded: list[int]) -> Row:
    """Return the row with the cover codes in the columns `coded` replaced by percentages."""
    for k in (k for k in coded if k < len(cells)):
        if (percent := _code_to_percent(cells[k])) is None:
            advice = Remedy(
                "; if its row is no data, say {}", LabelListOption("drop_rows", [row.first])
            )
            cause = f"{quoted(cells[k])} is none of the cover codes {', '.join(BRAUN_BLANQUET)}"
            raise source.error(cause + advice, row.line, k + 1)
        cells[k] = percent
    return row.with_cells(cells)


def _report_cover_codes(
    source: Source, top: Row, coded: dict[int, list[str]], *, has_counts: bool
) -> None:
    """Raise an error that suggests the option `cover`, if the columns seem to hold cover codes.

    Weak evidence, such as a single column with 2a and 2b, only adds a note.
    """
    found = {
        k: {code[1].lower() for cell in cells if (code := COVER_CODE.fullmatch(cell))}
        for k, cells in coded.items()
        if not any(is_word(cell) and _code_to_percent(cell) is None for cell in cells)
    }
    lettered = [k for k, codes in found.items() if not all(map(str.isdecimal, codes))]
    codes = set().union(*found.values())
    if not lettered or len(codes) < 3 or (has_counts and len(lettered) < 2):
        return
    advice: Text = f"these cells look like cover codes ({join_names(sorted(codes))})"
    advice += Remedy("; if they are, say {}", _COVER_OPTION)
    mixed = [found[k] for k in lettered if len(found[k]) > 1]
    if len(mixed) < 2 and set().union(*mixed).isdisjoint(("r", "+", "2m")):
        source.note(advice, column=lettered[0] + 1)
        return
    if 2 * len(lettered) < len(coded):
        drop = column_option(source, "drop", top, lettered)
        advice += Remedy("; if those with letters are no data, say {}", drop)
    raise source.error(advice, column=lettered[0] + 1)
