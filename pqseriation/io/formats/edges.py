"""Read an edge list: two vertices a line, and perhaps a weight."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pqseriation._runtime.messages import Option, Remedy, Text
from pqseriation._types import Kind
from pqseriation.io.columns import column_cells, column_option
from pqseriation.io.formats.lists import as_records, note_similar_labels, record_columns
from pqseriation.io.formats.sets import refuse_markup
from pqseriation.io.grid.labelled_numbers import nan_mask
from pqseriation.io.grid.sparse_entries import Entries, as_sparse, without_duplicate_entries
from pqseriation.io.limits import check_memory
from pqseriation.io.source import Reading, Source, quoted
from pqseriation.io.text.cells import (
    KIND_NAMES,
    as_label,
    is_label_heading,
    is_number,
    is_word,
    normalize_label,
)
from pqseriation.io.text.numbers import parse_numbers
from pqseriation.io.text.rows import SAMPLE_SIZE, Quoting, Row, row_length_error
from pqseriation.io.text.words import is_count_heading, kind_from_heading
from pqseriation.matrix import Matrix
from pqseriation.matrix.checks.symmetry import SYMMETRIZE

_END_HEADINGS = [("source", "target"), ("from", "to"), ("fromnodeid", "tonodeid"), ("src", "dst")]
_END_HEADINGS += [("iid1", "iid2")]
_NUMBERED_END_HEADINGS = [
    (f"{stem}1", f"{stem}2") for stem in ("node", "vertex", "item", "var", "name")
]
_WEIGHT_HEADINGS = ("weight", "weights", "value", "score", "count", "freq", *KIND_NAMES)
_ADVICE_FOR_LONG_TABLE = Remedy(
    "; if this is a long table of items and types, say {}", Option("format", "long")
)


class _EdgeColumns(NamedTuple):
    start: int  # the first row of edges
    ends: tuple[int, int]
    weight: int | None
    width: int
    header: Row | None


class _EdgeHeader(NamedTuple):
    row: int
    names: list[str]
    ends: tuple[int, int]


def edge_header(rows: Sequence[Row]) -> _EdgeHeader | None:
    """Find a header such as source, target, weight, in any order and among other columns."""
    for k, row in enumerate(rows[:SAMPLE_SIZE]):
        if is_number(row.cell(1)) and is_number(row.cell(2)):
            break
        names, below = (
            [normalize_label(cell) for cell in row.cells(SAMPLE_SIZE)],
            rows[k + 1 : k + SAMPLE_SIZE],
        )
        if below and below[0].span == row.span + 1 and below[0].quoting != Quoting.NONE:
            names.insert(0, "")  # R's write.table has no name for its column of row numbers
        for pair in _END_HEADINGS + _NUMBERED_END_HEADINGS:
            if set(pair) <= set(names) and _are_end_headings(names, pair, below):
                return _EdgeHeader(k, names, (names.index(pair[0]), names.index(pair[1])))
    return None


def is_named_edge_list(source: Source, rows: Sequence[Row]) -> bool:
    """Return whether the file's suffix, or a header such as source, target, marks an edge list."""
    header = edge_header(rows)
    ends = header and tuple(header.names[k] for k in header.ends)
    return source.has_suffix(".edges", ".edgelist") or ends in _END_HEADINGS


def _are_end_headings(names: list[str], pair: tuple[str, str], below: Sequence[Row]) -> bool:
    """Return whether these headings name the ends of edges, and not two points or two variables."""
    if all(is_word(row.cell(names.index(pair[1]))) for row in below[-1:]):
        return True
    if set(pair) <= {normalize_label(row.first) for row in below}:
        return False
    is_bare = set(names) <= {*pair, *_WEIGHT_HEADINGS, ""} and (names[0] != "" or len(names) > 3)
    return pair in _END_HEADINGS or is_bare


def _find_columns(source: Source, rows: list[Row]) -> _EdgeColumns:
    """Find the columns of the edges' two ends and of their weights, and the first row of edges."""
    if header := edge_header(rows):
        return _columns_by_heading(source, rows, header)
    is_wide = 2 * sum(row.width > 3 for row in rows[-SAMPLE_SIZE:]) > len(rows[-SAMPLE_SIZE:])
    if not is_wide:
        return _columns_by_position(source, rows)
    listing = as_records(source, rows)
    top = listing.header or listing.body[0]
    if listing.header is None or len(listing.names) != 2:
        example = (
            listing.example(source, listing.names)
            if len(listing.names) > 1
            else column_option(source, "use", listing.header, [0, 1, 2])
        )
        raise source.error(
            f"these pairs have {top.width:,} columns"
            + Remedy("; name the two ends and the value, such as {}", example)
            + Remedy(", and for distances add {}", Option("kind", "dissimilarity")),
            top.line,
        )
    k = next(k for k, row in enumerate(rows) if row.line == top.line)
    rows[k] = top
    names = [normalize_label(cell) for cell in top.cells(SAMPLE_SIZE)]
    names[0] = "" if listing.has_id_column else names[0]
    return _columns_by_heading(
        source, rows, _EdgeHeader(k, names, (listing.names[0], listing.names[1]))
    )


def _columns_by_heading(source: Source, rows: list[Row], header: _EdgeHeader) -> _EdgeColumns:
    """Return the columns of the ends and of the weights, given the header.

    The weights are in the column with a heading such as "weight", or else in a numeric column.
    """
    k, names, ends = header
    top = rows[k].with_cells(
        [""] * (len(names) - min(SAMPLE_SIZE, rows[k].width)) + rows[k].cells()
    )
    others = [j for j, name in enumerate(names) if name and j not in ends]
    numeric = [j for j in others if any(is_number(row.cell(j)) for row in rows[-SAMPLE_SIZE:])]
    numeric = [
        j for j in numeric if kind_from_heading(top.cell(j)) or not is_label_heading(names[j])
    ]
    # Paired columns, such as fid1 and fid2 or pos_a and pos_b, describe the ends, not the edge.
    stems = Counter(names[j][:-1] for j in others if names[j][-1] in "12ab")
    own = [j for j in numeric if stems[names[j][:-1]] < 2 or names[j][-1] not in "12ab"]
    weights = (
        [j for j in others if names[j] in _WEIGHT_HEADINGS]
        or [j for j in numeric if kind_from_heading(top.cell(j))]
        or [
            j
            for j in own
            if is_count_heading(top.cell(j)) or len({*column_cells(rows[k + 1 :], j)}) > 1
        ]
        or numeric
    )
    if weights and len(numeric) > 1:
        other = next(j for j in [*own, *numeric] if j != weights[0])
        use = column_option(source, "use", top, [*ends, other])
        source.note(
            f"{quoted(top.cell(weights[0]))} is read as the weights"
            + Remedy("; to take another, name the ends and it, as in {}", use),
            top.line,
            weights[0] + 1,
        )
    return _EdgeColumns(k + 1, ends, weights[0] if weights else None, len(names), top)


def without_attributes(text: str) -> str:
    """Turn the `a b {'weight': 2}` that NetworkX writes into `a b 2`."""
    if not text.rstrip().endswith("}"):
        return text
    text = re.sub(r"(?m)(?<=\S[ \t,;])\{'weight': ([^,}]+)\}$", r"\1", text)
    return re.sub(r"(?m)(?<=\S)[ \t,;]\{\}$", "", text)


def read_edges(source: Source, rows: list[Row], delimiter: str) -> Reading:
    """Return a sparse similarity, or a dense matrix for distances and for complete lists."""
    columns = _find_columns(source, rows)
    rows = rows[columns.start :]
    if rows and not any(map(rows[0].cell, columns.ends)):
        rows = rows[1:]  # a row of units
    if not rows:
        raise source.error("there is a header, but no edge")
    refuse_markup(source, "edges", rows)
    labels, pairs, rows = _index_vertices(source, rows, columns)
    weights = np.ones(len(rows))
    if columns.weight is not None:
        span = range(columns.weight, columns.weight + 1)
        weights = parse_numbers(source, rows, span, delimiter)[:, 0]
    ends = np.array(pairs, dtype=np.int64).reshape(-1, 2).T
    entries = Entries(ends[0], ends[1], weights, np.array([row.line for row in rows]))
    repeats = all(1 < len(np.unique(end)) < len(end) for end in ends)
    may_be_long = repeats and not np.intersect1d(*ends).size
    entries = _in_both_directions(source, entries, _ADVICE_FOR_LONG_TABLE if may_be_long else "")
    if may_be_long and source.options.format is None:
        source.note(
            "read as an edge list, though its two columns share no names" + _ADVICE_FOR_LONG_TABLE
        )
    used = [*columns.ends, *([] if columns.weight is None else [columns.weight])]
    record_columns(source, columns.header, rows, used, columns.width)
    is_weighted = columns.weight is not None
    is_whole_square = is_weighted and len(entries.rows) == len(labels) ** 2
    kind = _kind_of_weights(source, columns, has_diagonal=is_whole_square)
    return _as_matrix(source, labels, entries, kind, is_weighted=is_weighted)


def graph_reading(
    source: Source, labels: list[str], entries: Entries, format: str, weight: str
) -> Reading:
    """Return the matrix of edges from another graph format. `weight` names their values, if any."""
    kind = source.options.kind or kind_from_heading(weight)
    if weight and not kind:
        kind = source.assume_kind("similarity", f"the edges' {weight}")
    entries = _in_both_directions(source, entries, "")
    found = _as_matrix(source, labels, entries, kind or "similarity", is_weighted=bool(weight))
    return found._replace(format=format)


def _as_matrix(
    source: Source, labels: list[str], entries: Entries, kind: Kind | None, *, is_weighted: bool
) -> Reading:
    """Return the edges as a sparse matrix, or as a dense one with NaN for each absent pair.

    It is dense for weighted edges that are distances, that fill the whole square, or that cover
    every pair and include a negative weight.
    """
    n, weights = len(labels), entries.values
    is_whole_square = len(entries.rows) == n * n
    is_signed = len(entries.rows) >= n * (n - 1) and (weights[~nan_mask(weights)] < 0).any()
    if not is_weighted or not (kind == "dissimilarity" or is_whole_square or is_signed):
        matrix = Matrix(as_sparse(source, entries, (n, n)), labels, kind)
        return Reading(matrix, "edges", entries.locate)
    check_memory(source, 8 * n * n, f"the whole square of {n:,} points")
    square = np.full((n, n), np.nan, dtype=weights.dtype)
    square[entries.rows, entries.columns] = entries.values
    if nan_mask(np.diagonal(square)).any() and kind == "dissimilarity":
        np.fill_diagonal(square, 0)
    return Reading(Matrix(square, labels, kind), "edges", entries.locate)


def _kind_of_weights(source: Source, columns: _EdgeColumns, *, has_diagonal: bool) -> Kind | None:
    """Return the kind that the weights' heading implies. Counts are similarities."""
    name = (
        columns.header.cell(columns.weight) if columns.header and columns.weight is not None else ""
    )
    kind = source.options.kind or kind_from_heading(name)
    if kind or has_diagonal:
        return kind
    if columns.weight is None or is_count_heading(name):
        return "similarity"
    return source.assume_kind(
        "similarity", f"the column {quoted(name)}" if name else "the column of values"
    )


def _in_both_directions(source: Source, entries: Entries, advice: Text) -> Entries:
    """Return the entries with both (i, j) and (j, i) for each edge.

    Different values for the two directions are an error, unless the option `symmetrize` is given.
    """
    entries = without_duplicate_entries(source, entries, allow_equal=True, advice=advice)
    if source.options.symmetrize:
        return entries.with_missing_mirror_images()
    advice = Remedy(", or join the two directions with {}", *SYMMETRIZE)
    return without_duplicate_entries(
        source, entries.to_lower_triangle(), allow_equal=True, advice=advice
    ).with_mirror_images()


def _columns_by_position(source: Source, rows: list[Row]) -> _EdgeColumns:
    """Take the columns as two ends and a weight, and guess whether there is a header."""
    width = (
        3
        if 2 * sum(row.width > 2 for row in rows[-SAMPLE_SIZE:]) > len(rows[-SAMPLE_SIZE:]) - 1
        else 2
    )
    start = 0
    while start < min(len(rows) - 1, SAMPLE_SIZE) and _is_heading(rows[start], rows[-1], width):
        start += 1
    if source.options.has_header:
        start = max(start, 1)
    elif source.options.labels is not None:
        start = 0
    seen = {cell for row in rows[start + 1 :] for cell in row.cells(2)} if width == 2 else None
    if source.options.labels is None:
        for row in rows[:start]:
            if row.width != width or any(row.first == other.first for other in rows[start:]):
                source.note(f"left out as a heading: {quoted(' '.join(row.cells()))}", row.line)
        if seen is not None and seen.isdisjoint(rows[start].cells()) and is_word(rows[start].first):
            source.note(
                "read as an edge"
                + Remedy("; if it is a header, say {}", Option("labels", "columns")),
                rows[start].line,
            )
    header = rows[start - 1] if start and rows[start - 1].width >= width else None
    return _EdgeColumns(start, (0, 1), 2 if width == 3 else None, width, header)


def _is_heading(row: Row, last: Row, width: int) -> bool:
    """Return whether a row above the edges is a title or a header. `last` is the last row."""
    if row.width == 1:
        return " " in row.first
    if all(map(is_number, last.cells(2))) and all(map(is_word, row.cells())):
        return True
    third = row.cell(2)
    is_name = kind_from_heading(third) or re.fullmatch(r"\D*|[A-Za-z_]+\^?2", third)
    return is_word(third) and bool(is_name) and width <= row.width


def _index_vertices(
    source: Source, rows: list[Row], columns: _EdgeColumns
) -> tuple[list[str], list[int], list[Row]]:
    """Return the labels in order of appearance, the ends of all edges, and the edges' rows."""
    position: dict[str, int] = {}
    pairs, edges = [], []
    one, other = columns.ends
    needed = max(one, other, columns.weight or 0) + 1
    for row in rows:
        cells = row.text.split(row.separator)
        if row.width == 1 and one == 0:
            if len(source.notes) < SAMPLE_SIZE:
                source.note(f"{quoted(row.first)} is read as a vertex, not an edge", row.line)
            position.setdefault(as_label(row.first), len(position))
            continue
        if row.span < needed or row.width > columns.width:
            raise row_length_error(source, row, columns.width)
        for k in (one, other):
            label = as_label(cells[k].strip())
            if not label:
                raise source.error("this edge lacks a vertex", row.line, k + 1)
            pairs.append(position.setdefault(label, len(position)))
        edges.append(row)
    note_similar_labels(source, list(position), "vertices")
    return list(position), pairs, edges
