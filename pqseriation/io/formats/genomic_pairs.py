"""Turn lists of pairs from genetics, such as bedGraph pairs and .kin0, into plain edge lists."""

import os
import re
from math import isqrt
from typing import Any

from pqseriation._runtime.messages import Option, Remedy
from pqseriation.io.columns import column_option
from pqseriation.io.source import Reading, Source
from pqseriation.io.text.cells import is_number, is_word, normalize_label
from pqseriation.io.text.rows import Row, row_length_error, spread_sample
from pqseriation.matrix import Matrix

_PLINK_MATRIX_ENDINGS = (".mdist", ".mibs", ".dist", ".king", ".rel")
_EDGE_HEADER = ["source", "target", "similarity"]
_BEDGRAPH_HEADER = r"chr(om)?1 start1 end1 chr(om)?2 start2 end2"
_END_COLUMNS = [
    (1, 3),
    (0, 1),
    (1, 2),
    (0, 2),
]  # the likely columns of a pair's two ends, which may each follow a family's ID
_LINKAGE_HEADINGS = ("r2", "unphasedr2", "phasedr2", "r", "unphasedr", "phasedr")
_KIN0_HEADER = ["fid1", "id1", "fid2", "id2", "nsnp", "hethet", "ibs0", "kinship"]


def as_plain_pairs(source: Source, rows: list[Row]) -> list[Row]:
    """Convert the rows of a .kin0, PLINK .ld or bedGraph pairs file to source, target and value.

    The rows of any other file are returned unchanged.
    """
    if source.options.format not in (None, "edges") or source.options.use or source.options.drop:
        return rows
    names = [normalize_label(cell).replace("iid", "id") for cell in rows[0].cells(20)]
    if {"id1", "id2", "kinship"} <= set(names) and len(rows) > 1:
        return _kinship_edges(source, names, rows[1:])
    if source.has_suffix(".kin0") and len(names) in (6, 8) and is_number(rows[0].cell(5)):
        return _kinship_edges(
            source, [n for n in _KIN0_HEADER if len(names) == 8 or n[0] != "f"], rows
        )
    value = next((name for name in _LINKAGE_HEADINGS if name in names), None)
    ends = next((pair for pair in (("snpa", "snpb"), ("ida", "idb")) if {*pair} <= {*names}), None)
    if value and ends and len(rows) > 1:
        places = [names.index(name) for name in (*ends, value)]
        source.note("read as PLINK's .ld, whose linkage is in this column", column=places[2] + 1)
        cut = _checked_cells(source, rows[1:], max(places) + 1)
        pairs = [[*(_variant_name(names, c, k) for k in places[:2]), c[places[2]]] for c in cut]
        return _as_edge_rows(source, rows[1:], pairs, places)
    _note_numbered_pairs(source, rows)
    is_headed = bool(re.fullmatch(_BEDGRAPH_HEADER, " ".join(names[:6]))) and len(rows) > 1
    is_said = is_headed or source.has_suffix(".bg2")
    body = rows[1:] if is_headed else rows
    if not all(
        _is_bedgraph_pair(row) and (is_said or is_word(row.cell(3))) for row in spread_sample(body)
    ):
        return rows
    if not is_said and (
        body[0].width > 8 or {r.cell(3) for r in body}.isdisjoint(r.first for r in body)
    ):
        return rows
    source.note("read as bedGraph pairs: the contacts between bins stand in this column", column=7)
    cut = _checked_cells(source, body, 7)
    pairs = [["{}:{}-{}".format(*cells), "{}:{}-{}".format(*cells[3:]), cells[6]] for cells in cut]
    return _as_edge_rows(source, body, pairs, [0, 3, 6])


def _variant_name(names: list[str], cells: list[str], k: int) -> str:
    """Return the variant's name in column `k`. For ".", use its chromosome and position."""
    has_position = k >= 2 and names[k - 1][:-1] in ("bp", "pos")
    return f"{cells[k - 2]}:{cells[k - 1]}" if cells[k] == "." and has_position else cells[k]


def with_plink_labels(source: Source, loaded: Any, path: str) -> Any:
    """Label a matrix from PLINK, such as a .mdist, by the .id file that stands beside it."""
    path = path.removesuffix(".gz") + ".id"
    if not (source.has_suffix(*_PLINK_MATRIX_ENDINGS) and isinstance(loaded, Reading)):
        return loaded
    if loaded.matrix.labels or loaded.is_table or not os.path.isfile(path):
        return loaded
    with open(path, encoding="utf-8", errors="replace") as stream:
        people = [line.split()[:2] for line in stream if line.strip() and line[0] != "#"]
    matrix, names = loaded.matrix, [words[-1] for words in people]
    if len(names) != (n := matrix.values.shape[0]):
        raise source.error(f"it has {n:,} rows, but {path} names {len(names):,}")
    if len(set(names)) < n:
        names = [":".join(words) for words in people]
    source.note(f"the labels are taken from {path}")
    return loaded._replace(matrix=Matrix(matrix.values, names, matrix.stated_kind))


def _note_numbered_pairs(source: Source, rows: list[Row]) -> None:
    """Suggest reading the rows as edges if two integer columns list every pair of points once.

    Without that option, the points' numbers would be read as values of a table.
    """
    header = rows[0] if is_word(rows[0].cell(1)) else None
    body, width = rows[1:] if header else rows, rows[-1].width
    n = (isqrt(8 * len(body) + 1) + 1) // 2
    if n < 4 or n * (n - 1) != 2 * len(body) or width < 4 or source.options.format:
        return
    if header and not all(map(is_number, body[-1].cells(20))):
        return
    whole = [k for k in range(min(4, width - 1)) if body[-1].cell(k).isdecimal()]
    columns = {k: [row.cell(k) for row in body] for k in whole}
    for one, other in (ends for ends in _END_COLUMNS if set(ends) <= set(whole)):
        pairs = {frozenset(ends) for ends in zip(columns[one], columns[other], strict=True)}
        points = {*columns[one], *columns[other]}
        if len(points) == n and sum(len(pair) == 2 for pair in pairs) == len(body):
            use = column_option(source, "use", header, [one, other, width - 1])
            source.note(
                f"the columns {one + 1} and {other + 1} list each pair of {n:,} points"
                + Remedy("; if the last holds their values, say {}", use)
                + Remedy(" {}", Option("format", "edges"))
            )
            return


def _is_bedgraph_pair(row: Row) -> bool:
    ends = [row.cell(k) for k in (1, 2, 4, 5)]
    if not all(end.isdecimal() and len(end) < 19 for end in ends) or not is_number(row.cell(6)):
        return False
    return int(ends[0]) < int(ends[1]) and int(ends[2]) < int(ends[3])


def _kinship_edges(source: Source, names: list[str], body: list[Row]) -> list[Row]:
    """Return the rows of a .kin0 file as edges.

    If the individuals' IDs are not unique, each is prefixed with its family's ID.
    """
    one, other, value = places = [names.index(name) for name in ("id1", "id2", "kinship")]
    cut = _checked_cells(source, body, max(places) + 1)
    pairs = [[cells[one], cells[other], cells[value]] for cells in cut]
    if "fid1" in names and "fid2" in names:
        sides = [(names.index("fid1"), one), (names.index("fid2"), other)]
        people = {(cells[family], cells[own]) for cells in cut for family, own in sides}
        has_families = len({family for family, _ in people}) < len(people)
        if has_families and all(cells[sides[0][0]] != cells[sides[1][0]] for cells in cut):
            source.note(
                "the pairs within a family are absent, so they are read as unrelated; KING writes "
                "them to its .kin file, whose ID1, ID2 and Kinship can be added here"
            )
        if len({own for _, own in people}) < len(people):
            pairs = [[*(f"{c[family]}:{c[own]}" for family, own in sides), c[value]] for c in cut]
    source.note("read as a .kin0 list of pairs, whose kinship is in this column", column=value + 1)
    return _as_edge_rows(source, body, pairs, places)


def _checked_cells(source: Source, body: list[Row], needed: int) -> list[list[str]]:
    """Return the cells of each row. Refuse rows that are uneven or shorter than `needed`."""
    for row in body:
        if row.span != body[0].span or row.width < needed:
            raise row_length_error(source, row, max(needed, body[0].span))
    return [row.cells() for row in body]


def _as_edge_rows(
    source: Source, body: list[Row], pairs: list[list[str]], places: list[int]
) -> list[Row]:
    """Return the pairs as the rows of an edge list, under a standard header."""
    source.move_columns(places)
    source.options = source.options._replace(format="edges")
    edges = [row.with_cells(pair) for row, pair in zip(body, pairs, strict=True)]
    return [body[0].with_cells(_EDGE_HEADER), *edges]
