"""Recognize adjacency lists, and strip their punctuation so that NetworkX can parse them."""

import re
from itertools import pairwise

from pqseriation.io.source import Source
from pqseriation.io.text.rows import HEAD_LENGTH, content_lines
from pqseriation.io.text.words import are_distinct

_VERTEX_COUNT = re.compile(r"(?:[Nn] *= *)?\d+")
_VERTEX_AND_COLON = re.compile(r"[^\s:,{]+ *(?::|->)(?=\s|$)(?!.*:)")


def neighbour_lists(text: str) -> list[list[str]]:
    """Return a list for each line, with its vertex and then the neighbours."""
    if lists := _metis_lists(text):
        return lists
    lines = [line for _, line in content_lines(text)]
    if not any(map(_VERTEX_AND_COLON.match, lines[:2])):
        return [line.split() for line in lines]
    lists = [
        re.sub(r":(?=\s|$)|->|[,;\[\]{}]", " ", line).split()
        for line in lines
        if not _VERTEX_COUNT.fullmatch(line)
    ]
    lists = [words for words in lists if words]
    # Some programs end every list with a number that is no vertex.
    for terminator in {"0", "-1"} - {words[0] for words in lists}:
        if all(words[-1] == terminator for words in lists):
            return [words[:-1] for words in lists]
    return lists


def _metis_lists(text: str) -> list[list[str]]:
    """Read the METIS format: under a line "n m", line k lists the neighbours of vertex k."""
    header = re.match(r"(?:%.*\n)*+ *(\d{1,9})[ \t]+(\d{1,9})(?:[ \t]+0+)?[ \t]*\n", text)
    if header is None:
        return []
    n, m, body = int(header[1]), int(header[2]), text[header.end() :]
    if not body.rstrip().count("\n") < n <= body.count("\n") + 1 or len(body.split()) != 2 * m:
        return []
    lists = [[str(k), *line.split()] for k, line in enumerate(body.split("\n")[:n], 1)]
    return lists if _are_mutual(lists) else []


def _are_mutual(lists: list[list[str]]) -> bool:
    """Return whether these are the adjacency lists of a simple undirected graph.

    Each vertex must have one list, and each of its neighbours must list it in turn.
    """
    neighbours = {vertex: set(others) for vertex, *others in lists}
    arcs = [(vertex, other) for vertex, *others in lists for other in others]
    is_simple = len(neighbours) == len(lists) and len(set(arcs)) == len(arcs) > 2
    return is_simple and all(a != b and a in neighbours.get(b, ()) for a, b in arcs)


def has_adjacency_header(text: str) -> bool:
    """Return whether the text starts as the adjacency lists of NetworkX, METIS and others do."""
    if re.match(r"#.*\n# GMT \w{3} \w{3} ", text):
        return "{" not in text
    head = [line for _, line in content_lines(text[:HEAD_LENGTH])[:2]]
    if len(head) == 2 and _VERTEX_COUNT.fullmatch(head[0]) and re.match(r"\d+ *:", head[1]):
        return not head[0].isdecimal() or _are_mutual(neighbour_lists(text))
    return bool(_metis_lists(text))


def looks_like_adjacency_list(source: Source, text: str) -> bool:
    """Return whether each line seems to hold a vertex and then its neighbours.

    The sign is that the later words of a line are the first words of other lines.
    """
    head = [line for _, line in content_lines(text[:HEAD_LENGTH])]
    if source.options.labels or len(head) < 2:
        return False
    if all(map(_VERTEX_AND_COLON.match, head[:-1])):
        return _are_mostly_vertices(neighbour_lists(text), must_be_mutual=source.needs_table)
    # Without colons, lines of words stay sets, and n numbers on each of n lines stay a matrix.
    if source.needs_table or not all(re.fullmatch(r"[\d\s]+", line) for line in head):
        return False
    lists = [line.split() for line in head]
    has_own_lines = are_distinct([words[0] for words in lists[:-1]])
    if not (has_own_lines and are_distinct(lists[0]) and max(map(len, lists)) > 2):
        return False
    lists = neighbour_lists(text)
    return min(map(len, lists)) < len(lists) and _are_mutual(lists)


def _are_mostly_vertices(lists: list[list[str]], *, must_be_mutual: bool) -> bool:
    """Return whether lines such as "a: b c" list a vertex's neighbours.

    They might instead list the members of a set, or the values in a table's row.
    """
    if _are_mutual(lists):
        return True
    if must_be_mutual or not all(map(are_distinct, lists)):
        return False
    vertices = {words[0] for words in lists}
    neighbours = {word for words in lists for word in words[1:]}
    if all(map(str.isdecimal, vertices)):
        steps = {len(after) - len(before) for before, after in pairwise(lists)}
        is_table_or_triangle = steps in ({0}, {1}, {-1})
        return neighbours <= vertices and not is_table_or_triangle
    return 2 * len(neighbours & vertices) > len(neighbours)
