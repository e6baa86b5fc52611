"""Read a long table: a line for each item and type, with or without a count. Repeats add up."""

from itertools import combinations

import numpy as np

from pqseriation._runtime.messages import Option, Remedy, Text
from pqseriation.io.columns import column_cells, column_option, note_titles
from pqseriation.io.formats.lists import Records, as_records, note_similar_labels, record_columns
from pqseriation.io.grid.labelled_numbers import Axis, Grid
from pqseriation.io.grid.repeats import ADVICE_FOR_REPEATS
from pqseriation.io.grid.totals import without_totals
from pqseriation.io.mending import sum_into_table
from pqseriation.io.source import Place, Reading, Source, join_names, quoted
from pqseriation.io.text.cells import as_label, is_missing, is_number
from pqseriation.io.text.numbers import parse_numbers
from pqseriation.io.text.rows import Row, row_length_error
from pqseriation.io.text.words import are_distinct, holds_text, is_total_heading, is_type_heading
from pqseriation.matrix import Matrix


def read_long(source: Source, rows: list[Row], delimiter: str) -> Reading:
    """Return the table, with its rows and its columns in order of appearance."""
    listing = as_records(source, rows)
    header, top = listing.header, listing.header or listing.body[0]
    note_titles(source, rows, top)
    used = _choose_columns(source, listing)
    width = max(top.width, listing.body[-1].width)
    record_columns(source, header, listing.body, used, width)
    _note_unused_columns(source, listing, used, width)
    is_sure = is_type_heading(listing.heading(used[1])) or any(map(is_number, rows[-1].cells()))
    if header and not is_sure and source.options.labels is None:
        source.note(
            "read as a header" + Remedy("; if it is data, say {}", Option("labels", "none")),
            header.line,
        )
    items, types, cells, records = _index_records(source, listing.body, used, width)
    counts = np.ones(len(records))
    if len(used) > 2:
        counts = parse_numbers(source, records, range(used[2], used[2] + 1), delimiter)[:, 0]
    table = sum_into_table(source, counts, tuple(np.array(cells).T), (len(items), len(types)))
    axes = (Axis(list(labels), [None] * len(labels)) for labels in (items, types))
    block = without_totals(source, Grid(table, *axes))
    labels, columns = block.rows.labels or [], block.columns.labels or []

    def locate(i: int, j: int) -> Place:
        found = [k for k, cell in enumerate(cells) if cell == (items[labels[i]], types[columns[j]])]
        found.sort(key=lambda k: counts[k] >= 0)  # a gap or a negative count is the one at fault
        return (records[found[0]].line, used[-1] + 1) if found else (None, None)

    matrix = Matrix(block.values, labels, source.options.kind, columns=columns)
    names = list(items)
    lines = ((row.line, names[i]) for row, (i, _) in zip(records, cells, strict=True))
    return Reading(matrix, "long", locate, as_label(listing.heading(used[0])), lines)


def _note_unused_columns(source: Source, listing: Records, used: list[int], width: int) -> None:
    """Add a note on the columns that are not read, and suggest a numeric one as the counts."""
    last = listing.body[-1]
    is_numbered = listing.has_id_column and not (listing.header and listing.header.first)
    if unused := [k for k in range(is_numbered, width) if k not in used]:
        remark: Text = (
            f"left out: {join_names([*source.names_of(listing.header, unused).values()])}"
        )
        if len(used) == 2 and (numeric := [k for k in unused if is_number(last.cell(k))]):
            use = column_option(source, "use", listing.header, [*used, numeric[-1]])
            remark += "; so each line counts as 1" + Remedy(", unless you say {}", use)
        source.note(remark)


def _choose_columns(source: Source, listing: Records) -> list[int]:
    """Return the columns of the items, of the types and, if there is one, of the counts.

    If the choice is ambiguous, raise an error that asks the user to name them.
    """
    top = listing.header or listing.body[0]
    every = sorted(listing.names + listing.values)
    if source.options.use and top.width in (2, 3):
        return list(range(top.width))
    if len(every) < 2:
        raise source.error("a long table needs a column of items and one of types", top.line)
    if len(listing.names) < 2:
        names = sorted(listing.names + listing.values[: 2 - len(listing.names)])
        listing = listing._replace(names=names, values=[k for k in every if k not in names])
    counts = listing.counts or listing.values
    names = sorted(listing.names, key=lambda k: is_type_heading(listing.heading(k)))
    if len(names) <= 2 and len(counts) <= 1:
        return names + counts
    filled = [k for k in names if all(column_cells(listing.body, k))]  # remarks have gaps
    names = filled if len(filled) > 1 else names
    if not is_type_heading(
        listing.heading(names[-1])
    ):  # take the two columns with the most distinct pairs: an item, say, and not its year
        cells = {k: column_cells(listing.body, k) for k in names}
        pairs = [*combinations([k for k in names if not are_distinct(cells[k])], 2)] or [
            (names[0], names[1])
        ]
        names = [*max(pairs, key=lambda k: len({*zip(cells[k[0]], cells[k[1]], strict=True)}))]
    as_long: Text = Remedy("; name those, such as {}", listing.example(source, names[-2:]))
    if not holds_text(column_cells(listing.body, names[-1])):
        as_long += Remedy(" {}", Option("format", "long"))
    as_table: Text = Remedy(
        "; if each row is an item of its own, say {}", Option("format", "table")
    )
    as_table += ADVICE_FOR_REPEATS if len(counts) > 1 and not listing.has_id_column else ""
    cause = (
        f"this long table has more columns ({join_names(top.cells())}) than item, type and count"
    )
    if listing.is_wide:
        has_repeats = not are_distinct(column_cells(listing.body, 0))
        cause = f"this may be a wide table or a long one ({join_names(top.cells())})"
        as_long = Remedy(
            "; if it is long, name its item, type and count, such as {}",
            listing.example(source, names[-2:]),
        )
        raise source.error(
            cause + (ADVICE_FOR_REPEATS if has_repeats else as_table) + as_long, top.line
        )
    raise source.error(cause + as_long + as_table, top.line)


def _index_records(
    source: Source, body: list[Row], used: list[int], width: int
) -> tuple[dict[str, int], dict[str, int], list[tuple[int, int]], list[Row]]:
    """Number the items and the types of a long table in order of appearance.

    Return a dict from item to number, a dict from type to number, each record's pair of those
    numbers, and each record's row.
    """
    items: dict[str, int] = {}
    types: dict[str, int] = {}
    cells, records = [], []
    for row in body:
        if row.span <= max(used) or row.width > width:
            raise row_length_error(source, row, width)
        item, kind, *count = (as_label(row.cell(k)) for k in used)
        if not (item and kind) and is_total_heading(row.first):
            source.note(f"left out as a total: {quoted(' '.join(row.cells()))}", row.line)
            continue
        if not item or not (kind or all(is_missing(cell) or cell == "0" for cell in count)):
            cause = f"this record names no {'type' if item else 'item'}"
            raise source.error(cause, row.line, used[bool(item)] + 1)
        i = items.setdefault(item, len(items))
        if kind:  # a database lists an item that has no finds once, with no type
            cells.append((i, types.setdefault(kind, len(types))))
            records.append(row)
    if not records:
        raise source.error("no record names both an item and a type")
    note_similar_labels(source, list(items), "items")
    note_similar_labels(source, list(types), "types")
    return items, types, cells, records
