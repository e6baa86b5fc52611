"""Find the header before the format is known, and apply `use`, `drop` and `drop_rows`."""

import re
from collections.abc import Callable, Sequence

from pqseriation._runtime.advice import LabelListOption
from pqseriation._runtime.messages import Option, counted
from pqseriation.io.grid.row_shapes import count_numbers_and_words, usual_shape
from pqseriation.io.source import Source, join_names, quoted
from pqseriation.io.text.cells import (
    as_label,
    is_label_heading,
    is_number,
    is_word,
    normalize_label,
)
from pqseriation.io.text.rows import SAMPLE_SIZE, SPACE, Quoting, Row, row_length_error
from pqseriation.io.text.words import (
    COVER_CODE,
    are_distinct,
    holds_names,
    holds_row_numbers,
    holds_text,
    is_type_heading,
)

MAX_ROWS_CHECKED = 5000  # rows


def below_titles(rows: list[Row]) -> list[Row]:
    """Return the rows without the title lines above the header or the first row of data.

    If the header has no cell above the rows' labels, as from R's write.table, an empty one is
    added.
    """
    span, width = usual_shape(rows[-MAX_ROWS_CHECKED:])
    fitting = [
        k for k, row in enumerate(rows[:SAMPLE_SIZE]) if row.width <= span or row.separator != SPACE
    ]
    start = next((k for k in fitting if rows[k].width >= width), 0)
    while start + 2 < len(rows) and _is_real_header(rows[start + 1], rows[start + 2 :]):
        start += 1
    if count_numbers_and_words(rows[start])[0] and start and start - 1 in fitting:
        above = rows[start - 1]
        if 1 < above.width == width - 1 and above.span < span:
            return [above.with_cells(["", *above.cells()]), *rows[start:]]
        start = next((k for k in fitting if rows[k].width > 1 and rows[k].span >= span), start)
    return rows[start:]


def _is_real_header(row: Row, below: list[Row]) -> bool:
    """Return whether a row is the header, so that any rows above it are titles.

    It must consist of distinct words that do not recur in their columns, and the next row must hold
    a number.
    """
    cells = row.cells(SAMPLE_SIZE)
    if not (cells and all(map(is_word, cells)) and are_distinct(cells)):
        return False
    is_last = any(map(is_number, below[0].cells(len(cells))))
    is_last &= not cells[1:] or not all(map(COVER_CODE.fullmatch, cells[1:]))
    return is_last and all(cell not in column_cells(below, k) for k, cell in enumerate(cells))


def note_titles(source: Source, rows: list[Row], top: Row) -> None:
    """Add a note for each skipped row above `top` that could have been data."""
    for row in rows[:SAMPLE_SIZE]:
        if row.line < top.line and row.width > 1:
            source.note(
                f"left out as a title: {quoted(' '.join(row.cells(SAMPLE_SIZE)))}", row.line
            )


def column_cells(rows: Sequence[Row], k: int) -> list[str]:
    """Return a column's cells. Of a long column, return only the first and the last ones."""
    half = MAX_ROWS_CHECKED // 2
    return [row.cell(k) for part in (rows[:half], rows[half:][-half:]) for row in part]


def column_option(
    source: Source, option: str, header: Row | None, columns: Sequence[int]
) -> LabelListOption:
    """Return an option that lists these columns, by name if that is unique and else by number."""
    names = header.cells() if header else []
    is_own = [k < len(names) and is_word(names[k]) and names.count(names[k]) == 1 for k in columns]
    both = zip(columns, is_own, strict=True)
    return LabelListOption(
        option, [names[k] if own else source.column_in_file(k + 1) for k, own in both]
    )


def without_repeated_headers(source: Source, rows: list[Row]) -> list[Row]:
    """Skip the header where it comes again, as in joined files or on each page of a report."""
    top = below_titles(rows)[0]
    heads = [row.cells() for row in rows[:SAMPLE_SIZE] if row.line <= top.line and row.width > 1]
    starts = {tuple(cells[:2]) for cells in heads}
    alike = (row for row in rows if row.line > top.line and tuple(row.cells(2)) in starts)
    again = {row.line for row in alike if row.cells() in heads}
    if not again or not any(map(is_word, cells := top.cells(SAMPLE_SIZE))):
        return rows
    kept = [row for row in rows if row.line not in again]
    is_headed = (
        cells[0].lower() in ("", "from", "source")
        or is_label_heading(cells[0])
        or any(map(is_type_heading, cells))
    )
    is_headed |= any(is_word(c) and is_number(kept[-1].cell(k)) for k, c in enumerate(cells))
    if not is_headed or top.first in column_cells([row for row in kept if row.line > top.line], 0):
        return rows
    source.note(
        f"the header comes again, and is skipped ({counted(len(again), 'line')})", min(again)
    )
    return kept


def apply_drop_rows(source: Source, rows: list[Row]) -> list[Row]:
    """Return the rows without those that the option `drop_rows` names.

    A number means a line of the file, unless the rows' labels are numbers.
    """
    if not source.options.drop_rows:
        return rows
    top = below_titles(rows)[0]
    has_header = source.options.has_header or not top.first or not count_numbers_and_words(top)[0]
    body = [k for k, row in enumerate(rows) if row.line >= top.line + has_header]
    names = [as_label(row.first) for row in rows]
    firsts = [names[k] for k in body]
    is_labelled = source.options.labels in ("both", "rows") or rows[-1].quoting == Quoting.FIRST
    is_labelled |= not top.first or is_label_heading(top.first) or not all(map(is_number, firsts))
    are_numbered = is_labelled and any(map(is_number, firsts))

    def find(item: str | int) -> list[int]:
        name = as_label(str(item))
        on_line = [k for k, row in enumerate(rows) if not are_numbered and str(row.line) == name]
        found = on_line or [k for k, first in enumerate(names) if first == name and name]
        return found or [k for k in body if is_word(name) and name in rows[k].cells(SAMPLE_SIZE)]

    dropped = _resolve_selection(
        source, "drop_rows", find, names, f"the rows are {join_names(firsts)}"
    )
    source.left_out += ",".join(map(str, source.listing("drop_rows"))).split(",")
    if not set(body) - set(dropped):
        raise source.error(Option("drop_rows") + " leaves no row")
    return [rows[k] for k in sorted({*range(len(rows))} - {*dropped})]


def select_columns(source: Source, rows: list[Row]) -> list[Row]:
    """Return the rows with the columns of `use`, in that order, and without those of `drop`."""
    use, drop = source.options.use, source.options.drop
    if not use and not drop:
        return rows
    top, *body = below_titles(rows)
    note_titles(source, rows, top)
    width = max(top.width, usual_shape(body or [top])[1])
    names = [as_label(top.cell(k)) for k in range(width)]

    def picked(option: str) -> list[int]:
        choices = f"the columns are 1 to {width:,}: {join_names(names, SAMPLE_SIZE)}"
        return _resolve_selection(
            source, option, lambda x: _find_columns(source, x, names), names, choices, top.line
        )

    kept = picked("use") or list(range(width))
    if use and source.options.format not in ("edges", "long", "sets"):
        kept = _implied_label_column(source, names, body, kept) + kept
    dropped = set(picked("drop"))
    kept = [k for k in kept if k not in dropped]
    if not kept:
        raise source.error(Option("drop") + " leaves no column")
    _check_widths(source, body, width, max(kept) + 1)
    is_header = source.options.has_header or not count_numbers_and_words(top)[0]
    source.leave_out(top if is_header else None, [top, *body], {*range(width)} - {*kept})
    source.move_columns(kept)
    chosen = (row.select(kept) for row in (top, *body))
    return [row for row in chosen if row.width]


def dropped_columns(source: Source, names: list[str]) -> list[int]:
    """Return the positions of the columns that the option `drop` names, given their headings."""
    choices = f"the columns are 1 to {len(names):,}: {join_names(names, SAMPLE_SIZE)}"
    return _resolve_selection(
        source, "drop", lambda item: _find_columns(source, item, names), names, choices
    )


def _check_widths(source: Source, body: list[Row], width: int, needed: int) -> None:
    """Refuse a row with too many or too few cells, whose values would be in the wrong columns."""
    for row in body:
        if row.width > 1 and (row.span < needed or (row.width > width and row.separator != SPACE)):
            raise row_length_error(source, row, width)
    if uneven := [row for row in body if row.width > 1 and not row.width <= width <= row.span]:
        cause = f"this row has {counted(uneven[0].span, 'cell')}, not {width:,}"
        source.note(cause, uneven[0].line)


def _implied_label_column(
    source: Source, names: list[str], body: list[Row], kept: list[int]
) -> list[int]:
    """Return `[k]` if column k holds row labels that `use` omits, and otherwise `[]`.

    A table thus keeps its labels when `use` lists only columns of numbers.
    """

    def are_labels(k: int) -> bool:
        return holds_names(names[k], column_cells(body, k)) and are_distinct(column_cells(body, k))

    has_text = any(holds_text(column_cells(body, k)) for k in {*kept[:2], kept[-1]})
    if has_text or 0 in kept or are_labels(kept[0]) or source.options.labels in ("columns", "none"):
        return []
    if holds_row_numbers(names[0], column_cells(body, 0)) and are_labels(1):
        return [1]
    is_labelled = (
        source.options.labels or not names[0] or holds_names(names[0], column_cells(body, 0))
    )
    return [0] if is_labelled else []


def _resolve_selection(
    source: Source,
    option: str,
    find: Callable[[str | int], list[int]],
    names: list[str],
    choices: str,
    line: int | None = None,
) -> list[int]:
    """Return the positions of the rows or columns that `use`, `drop` or `drop_rows` names.

    An item is a name, a number, or a range such as bowl-pin. `find` looks up one name or number.
    `choices` tells the user what is available if an item matches nothing.
    """
    picked = []
    for given in source.listing(option):
        is_whole = isinstance(given, int) or as_label(given) in names
        for item in [given] if is_whole else [part.strip() for part in str(given).split(",")]:
            found, item = find(item), str(item)
            for cut in re.finditer(r"-|:|\.\.", "" if found else item):
                first, last = item[: cut.start()].strip(), item[cut.end() :].strip()
                if (
                    first
                    and (starts := find(first))
                    and (ends := find(last) if last else [len(names) - 1])
                ):
                    found = found or list(range(starts[0], ends[-1] + 1))
            if not found:
                raise source.error(Option(option) + f" names {quoted(item)}, but {choices}", line)
            picked += found
    return list(dict.fromkeys(picked))


def _find_columns(source: Source, item: str | int, names: list[str]) -> list[int]:
    """Return the positions of the columns that one item of `use` or `drop` names.

    Text is matched against the headings first, and then read as a number or a range of numbers.
    """
    numbered = _parse_number_range(str(item), len(names))
    if isinstance(item, int):
        return numbered
    found = [k for k, name in enumerate(names) if name == as_label(item)]
    if not numbered and item.endswith(("-", ":", "..")):  # an open range
        return found
    if not numbered:
        return found or [
            k for k, name in enumerate(names) if normalize_label(name) == normalize_label(item)
        ]
    is_header = not names[0] or is_label_heading(names[0]) or source.options.has_header
    if found and found != numbered and is_header:
        source.note(
            f"{quoted(item)} is taken as this column's name, not as a number", None, found[0] + 1
        )
    return (found if is_header else []) or numbered


def _parse_number_range(item: str, width: int) -> list[int]:
    """Return the positions for 3, 3-7 or 3-, which count from 1, or [] for anything else."""
    found = re.fullmatch(r"(\d{1,9})(-(\d{0,9}))?", item)
    if found is None:
        return []
    first, last = int(found[1]), int(found[3] or (width if found[2] else found[1]))
    return list(range(first - 1, last)) if first >= 1 and last <= width else []
