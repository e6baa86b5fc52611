"""Read an edge list whose header gives the numbers of vertices and edges, as in DIMACS files.

The counts may be written as "p edge n m", "n m", "n n m", n and m on two lines, or n alone.
"""

import re
from typing import Any, NamedTuple

import numpy as np

from pqseriation._runtime.messages import Option, Remedy, counted
from pqseriation.io.formats.edges import graph_reading
from pqseriation.io.formats.market import looks_like_market
from pqseriation.io.formats.sized_matrix import is_sized_matrix
from pqseriation.io.grid.sparse_entries import Entries
from pqseriation.io.limits import BYTES_PER_POINT, check_memory
from pqseriation.io.source import Source
from pqseriation.io.tabular import read_delimited_text
from pqseriation.io.text.cells import as_label, is_number, is_word
from pqseriation.io.text.numbers import parse_numbers
from pqseriation.io.text.rows import HEAD_LENGTH, SPACE, content_lines, spaced_row

# With fewer edges than this, a first line "n m" too easily matches their counts by chance.
MIN_EDGES_FOR_COUNTS = 5

_N, _M = r"(?P<n>\d{1,9})", r"(?P<m>\d{1,9})"
_PROBLEM_LINE = rf"(?:c(?: .*)?\n)*+p (?!cnf)[a-z]+ {_N} {_M}\n"
_HEADERS = (  # the first that matches is taken
    _PROBLEM_LINE,
    rf"(?:\d+\n)?{_N} {_M}\n(?=e \d+ \d)",
    rf"(?:[^A-Za-z\n]*+[A-Za-z].*+\n)?{_N} (?P=n) {_M}\n",  # perhaps under a title
    rf"{_N}[ \n]{_M}\n",
    rf"{_N}\n",
)


class _Header(NamedTuple):
    text: str
    vertices: int
    edges: int | None
    is_dimacs: bool


def _words(text: str) -> list[tuple[int, list[str]]]:
    """Return the line number and the words of each line that is not blank or a comment."""
    return [(number, line.replace(",", " ").split()) for number, line in content_lines(text)]


def _find_header(text: str) -> _Header | None:
    head = "".join(" ".join(words) + "\n" for _, words in _words(text[:HEAD_LENGTH]))
    for pattern in _HEADERS:
        if found := re.match(pattern, head):
            edges = int(found["m"]) if "m" in found.groupdict() else None
            return _Header(found[0], int(found["n"]), edges, pattern == _PROBLEM_LINE)
    return None


def _edge_lines(text: str, header: _Header) -> dict[int, list[str]]:
    """Return the two ends and any weight of each edge, by line number."""
    lines = dict(_words(text)[header.text.count("\n") :])
    if header.is_dimacs:  # c starts a comment, and n or v describes a vertex
        lines = {k: words for k, words in lines.items() if words[:1] not in (["c"], ["n"], ["v"])}
    if all(words[:1] in (["e"], ["a"]) and len(words) > 2 for words in lines.values()):
        return {k: words[1:] for k, words in lines.items()}
    return lines


def _is_vertex_number(word: str) -> bool:
    return word.isdecimal() and len(word) < 10


def has_edge_counts(text: str) -> bool:
    """Return whether the text starts with counts that agree with the edges below them."""
    header = None if looks_like_market(text) else _find_header(text)
    if header is None or header.is_dimacs:
        return header is not None
    n, m = header.vertices, header.edges
    first = list(_edge_lines(text[:HEAD_LENGTH], header).values())
    if len(first) < 2 or len(first[0]) not in (2, 3) or is_sized_matrix(text):
        return False
    if m is not None and header.text.count("\n") == 1:
        blank_or_comment = re.findall(r"\n[ \t]*+(?=[\n#%]|\Z)", "\n" + text)
        count = text.count("\n") - len(blank_or_comment)  # of the lines below the header
        may_be_edge = len(header.text.split()) == len(first[0])
        if count != m and (may_be_edge or count != 2 * m):  # 2m if both directions are listed
            return False
    edges = list(_edge_lines(text, header).values())
    if any(len(words) != len(first[0]) for words in edges):
        return False
    if any(a == b or not all(map(is_number, weight)) for a, b, *weight in edges):
        return False
    vertices = {end for words in edges for end in words[:2]}
    if not all(map(_is_vertex_number, vertices)):
        return len(vertices) == n and all(map(is_word, vertices))
    return max(map(int, vertices)) <= (n - 1 if "0" in vertices else n) < 2 * len(vertices)


def read_counted_edges(source: Source, text: str) -> Any:
    """Return the graph. Numbered vertices count from 1, or from 0 if there is a vertex 0."""
    header = _find_header(text)
    if header is None:
        raise source.error("expected the numbers of vertices and of edges, as in 'p edge 5 4'", 1)
    n, m, edges = header.vertices, header.edges, _edge_lines(text, header)
    for line, words in edges.items():
        if len(words) not in (2, 3):
            raise source.error("expected an edge, as in 'e 1 2'", line)
    if m is not None and len(edges) not in (m, 2 * m, m / 2):  # some count both directions
        raise source.error(f"it claims {counted(m, 'edge')}, but holds {len(edges):,}")
    if source.options.format is None and not header.is_dimacs:
        first_line = content_lines(text[:HEAD_LENGTH])[0][0]
        are_plain_pairs = all(re.fullmatch(r"\d+[\s,]+\d+", s) for _, s in content_lines(text))
        if are_plain_pairs and len(edges) < MIN_EDGES_FOR_COUNTS:
            advice = "; if it holds the numbers of vertices and of edges, say {}"
            source.note("read as data" + Remedy(advice, Option("format", "dimacs")), first_line)
            return read_delimited_text(source, text)
        source.note(
            f"read as the counts of a graph with {n:,} vertices"
            + Remedy("; if all lines are edges, say {}", Option("format", "edges")),
            first_line,
        )
    check_memory(source, BYTES_PER_POINT * n, f"a graph of {n:,} vertices")
    labels, ends = _number_vertices(source, edges, n)
    rows = [spaced_row(k, " ".join([*words, "1"][:3])) for k, words in edges.items()]
    weights = parse_numbers(source, rows, range(2, 3), SPACE)[:, 0] if rows else np.ones(0)
    entries = Entries(ends[:, 0], ends[:, 1], weights, np.array(list(edges), np.int64))
    weight_name = "weight" if (weights != 1).any() else ""
    return graph_reading(source, labels, entries, "dimacs", weight_name)


def _number_vertices(source: Source, edges: dict[int, list[str]], n: int) -> tuple[list[str], Any]:
    """Return the labels of the vertices, and the positions of each edge's two ends."""
    names = [end for words in edges.values() for end in words[:2]]
    if all(map(_is_vertex_number, names)):
        first = min([1, *map(int, names)])
        labels = [str(vertex) for vertex in range(first, first + n)]
        positions = [int(name) - first for name in names]
    else:
        position = {name: k for k, name in enumerate(dict.fromkeys(names))}
        labels, positions = list(map(as_label, position)), [position[name] for name in names]
    ends = np.array(positions, np.int64).reshape(-1, 2)
    if (is_beyond := ends.max(axis=1) >= n).any():
        raise source.error(f"there are only {n:,} vertices", list(edges)[is_beyond.argmax()])
    return labels, ends
