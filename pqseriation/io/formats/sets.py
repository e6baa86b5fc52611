"""Read one set a line, as a sparse 0/1 table whose rows are the sets."""

import re

import numpy as np

from pqseriation.io.grid.sparse_entries import Entries, as_sparse
from pqseriation.io.source import Reading, Source, quoted
from pqseriation.io.text.cells import as_label
from pqseriation.io.text.rows import SAMPLE, Row, make_row
from pqseriation.matrix import Matrix

_HEADING = r"\[[A-Za-z][\w ]+\]|[A-Za-z][\w ]+:|[*@][A-Za-z]{3,}|[-=]{3,}.*"


def is_braced(row: Row) -> bool:
    """Whether a row is written as {a, b}."""
    return row.first.startswith("{") and row.cell(row.width - 1).endswith("}")


def members(row: Row) -> list[str]:
    """Return a row's cells, without the braces that may stand round them."""
    cells = row.cells()
    if is_braced(row):
        cells[0] = cells[0][1:].lstrip()
        cells[-1] = cells[-1][:-1].rstrip()
    return [as_label(cell) for cell in cells if cell]


def _check_looks(source: Source, rows: list[Row]) -> None:
    """Almost any text can be cut into sets, so refuse what has the look of something else."""
    lines = [members(row) for row in rows[:SAMPLE]]
    words = [word for line in lines for word in line]
    if len(words) > len(lines) + 2 and {*words[2:]} <= {"0", "1"}:
        source.doubt("sets", "its lines hold only 0 and 1")
    if len(rows) == len(words) == 1:
        source.doubt("sets", "it holds only one word")
    if any(re.search(r'":\s*[\[{"\d]', row.text) for row in rows[:SAMPLE]):
        source.doubt("sets", "it holds JSON, with other text round it")
    if 2 * sum(map(_has_bracket, lines)) > len(lines):
        source.doubt("sets", "its brackets would become parts of the members' names")
    for row in rows:
        if row.width == 1 and re.fullmatch(_HEADING, row.first):
            source.doubt("sets", f"{quoted(row.first)} is a heading, and not a member", row.line)


def _has_bracket(words: list[str]) -> bool:
    """Whether some member is the beginning of a bracket, or a whole tree in brackets."""
    return any(re.fullmatch(r"[(\[](?:[^)\]]*|[^,]* [^,]*[)\]])", word) for word in words)


def looks_like_gmt(text: str) -> bool:
    """Whether each line has a name, a link or "na", and then members, with tabs between them."""
    lines = [line for line in text[:100_000].split("\n")[:SAMPLE] if line]
    starts = (re.match(r"[^\t]+\t(https?://[^\t]+|na)\t[A-Za-z]", line) for line in lines[:-1])
    return len({line.count("\t") for line in lines}) > 1 and all(starts)


def read_gmt(source: Source, text: str) -> Reading:
    """Read gene sets: on each line a name, a description and the members, with tabs between."""
    rows = [make_row(k, line, "\t") for k, line in enumerate(text.split("\n"), 1) if line.strip()]
    for row in rows:
        if row.span < 2:
            raise source.error("a set needs a name and a description, with tabs between", row.line)
    source.options, source.is_format_stated = source.options._replace(labels="rows"), True
    return read_sets(source, [row.taking([0, *range(2, row.width)]) for row in rows])


def read_sets(source: Source, rows: list[Row]) -> Reading:
    """Return the table. Its columns are the members, in order of appearance."""
    named = source.options.labels in ("both", "rows")
    if source.options.has_header:
        rows = rows[1:]
    _check_looks(source, rows)
    position: dict[str, int] = {}
    sets = [dict.fromkeys(members(row)[named:]) for row in rows]
    columns = [position.setdefault(member, len(position)) for found in sets for member in found]
    numbers = np.repeat(np.arange(len(sets)), [len(found) for found in sets])
    lines = np.array([row.line for row in rows], dtype=np.int64)[numbers]
    entries = Entries(numbers, np.array(columns, np.int64), np.ones(len(columns), np.uint8), lines)
    labels = [as_label(row.first) if named else f"line {row.line}" for row in rows]
    values = as_sparse(source, entries, (len(sets), len(position)))
    return Reading(Matrix(values, labels, columns=position), "sets", entries.locate)
