"""Read what stands under its own counts: a 0/1 matrix, or edges as in DIMACS's format."""

import re

import numpy as np

from pqseriation._runtime.messages import Option, Remedy, counted
from pqseriation.io.formats.edges import graph_reading
from pqseriation.io.grid.sparse_entries import Entries
from pqseriation.io.limits import check_memory
from pqseriation.io.source import Reading, Source
from pqseriation.io.tabular import read_rows
from pqseriation.io.text.numbers import parse_numbers
from pqseriation.io.text.rows import SPACE, spaced_row

FEWEST_UNMARKED = 5  # edges under a line "n m"; above fewer, that line may as well be an edge

_SIZE = r"\s*(\d{1,9})[ \t,]+(\d{1,9})[ \t]*\n"
_COUNTS = re.compile(
    r"\s*(?:c(?:[ \t].*)?\n\s*)*+"
    r"(?:p +[a-z]+ +|(?:\d+ *\n\s*)?(?=\d+[ \t]+\d+\s+e ))?"
    r"(\d{1,9})\s+(\d{1,9})[ \t]*(?:\n|\Z)"
)
_EDGE = re.compile(r"\s*(?:[ea][ \t]+)?(\d{1,9})[ \t]+(\d{1,9})(?:[ \t]+([-+.\deE]+))?\s*")


def _digits(text: str) -> list[tuple[int, str]]:
    """Return the filled lines below the first, with their numbers and without their separators."""
    lines = enumerate(text.split("\n"), 1)
    return [(k, re.sub(r"[\s,]", "", line)) for k, line in lines if line.strip()][1:]


def has_size_line(text: str) -> bool:
    """Whether a line "n m" stands above n lines of m zeros and ones."""
    size = re.match(_SIZE + r"\s*(?:[01][ \t,]*){3,}+(?:\n|\Z)", text)
    if size is None:
        return False
    rows = [row for _, row in _digits(text)]
    is_even = all(len(row) == int(size[2]) and not row.strip("01") for row in rows)
    return is_even and len(rows) == int(size[1])


def read_sized_matrix(source: Source, text: str) -> Reading:
    """Return the matrix or the table, which has no labels."""
    source.note("the first line is read as the numbers of rows and of columns")
    source.options = source.options._replace(labels="none")
    return read_rows(source, [spaced_row(k, SPACE.join(row)) for k, row in _digits(text)], SPACE)


def _edge_lines(text: str, start: int) -> list[tuple[int, re.Match[str] | None]]:
    lines = enumerate(text[start:].split("\n"), text.count("\n", 0, start) + 1)
    return [(k, _EDGE.fullmatch(line)) for k, line in lines if line.split()[:1] not in ([], ["c"])]


def has_edge_counts(text: str) -> bool:
    """Whether the numbers of vertices and of edges come first, and the edges bear them out."""
    head = _COUNTS.match(text)
    if head is None:
        return False
    if re.search(r"(?m)^p ", head[0]):
        return True
    n, m = int(head[1]), int(head[2])
    if not 0 < m <= text.count("\n") < 2 * m + 20 or has_size_line(text):
        return False
    edges = [edge for _, edge in _edge_lines(text, head.end())]
    if len(edges) != m or None in edges or len({edge[3] is None for edge in edges if edge}) > 1:
        return False
    ends = [(int(edge[1]), int(edge[2])) for edge in edges if edge]
    vertices = {end for pair in ends for end in pair}
    is_marked = "\n" in head[0].strip() or bool(re.match(r"\s*e ", text[head.end() :]))
    fits = max(vertices) <= n - (0 in vertices) and all(a != b for a, b in ends)
    return fits and (is_marked or (m >= FEWEST_UNMARKED and 2 * len(vertices) > n))


def read_counted_edges(source: Source, text: str) -> Reading:
    """Return the graph. Its vertices count from 1, or from 0 if there is a vertex 0."""
    head = _COUNTS.match(text)
    if head is None:
        raise source.error("expected the numbers of vertices and of edges, as in 'p edge 5 4'", 1)
    n, m, edges = int(head[1]), int(head[2]), {}
    for line, edge in _edge_lines(text, head.end()):
        if edge is None:
            raise source.error("expected an edge, as in 'e 1 2'", line)
        edges[line] = edge
    if len(edges) not in (m, 2 * m, m / 2):  # programs differ on counting both directions
        raise source.error(f"it claims {counted(m, 'edge')}, but holds {len(edges):,}")
    check_memory(source, 200 * n, f"a graph of {n:,} vertices")
    ends = np.array([(int(e[1]), int(e[2])) for e in edges.values()], np.int64).reshape(-1, 2)
    first, lines = int(ends.min(initial=1)), np.array(list(edges), np.int64)
    if (is_beyond := ends.max(axis=1) >= n + first).any():
        raise source.error(f"there are only {n:,} vertices", int(lines[is_beyond][0]))
    if not re.search(r"(?m)^p ", head[0]):
        source.note(
            f"read as the counts {n:,} and {m:,} of vertices and of edges, and then the edges"
            + Remedy("; if all lines are edges, say {}", Option("format", "edges"))
        )
    rows = [spaced_row(line, f"0 0 {edge[3] or 1}") for line, edge in edges.items()]
    weights = parse_numbers(source, rows, range(2, 3), SPACE)[:, 0] if rows else np.ones(0)
    entries = Entries(ends[:, 0] - first, ends[:, 1] - first, weights, lines)
    labels = [str(vertex) for vertex in range(first, n + first)]
    return graph_reading(
        source, labels, entries, "dimacs", "weight" if (weights != 1).any() else ""
    )
