"""Read the graph formats that NetworkX parses: a vertex is a point, and a weight a similarity."""

import re
from collections.abc import Callable
from io import BytesIO
from numbers import Real
from typing import Any

import numpy as np

from pqseriation._runtime.forks import library
from pqseriation.io.formats.edges import graph_reading
from pqseriation.io.grid.sparse_entries import Entries
from pqseriation.io.source import Reading, Source
from pqseriation.io.text.cells import as_label


def is_node_link(text: str) -> bool:
    """Whether the text is a JSON object with lists of nodes and of links."""
    keys = (r'"nodes"\s*:\s*\[', r'"(links|edges)"\s*:\s*\[')
    is_ours = "pqseriation-" in text[:200]
    return bool(re.match(r"\s*\{", text)) and not is_ours and all(re.search(k, text) for k in keys)


def is_adjacency_list(text: str) -> bool:
    """Whether lines such as "1: 3 4" follow "N=5", or name only vertices that name them back."""
    if re.match(r"\s*N *= *\d+\s+\d+ *:", text):
        return True
    if not re.match(r"\s*[^\s:,]+ *:\s", text):
        return False
    lists = {words[0]: set(words[1:]) for words in map(str.split, _plain_lists(text)) if words}
    pairs = [(vertex, other) for vertex, others in lists.items() for other in others]
    return len(pairs) > 2 and all(a != b and a in lists.get(b, ()) for a, b in pairs)


def _plain_lists(text: str) -> list[str]:
    """Take off the count, the colons, and the 0 or the -1 that ends each list in some programs."""
    text = re.sub(r"\A\s*N *= *\d+", "", text)
    if not re.match(r"\s*[^\s:,]+ *:(\s|$)", text):
        return text.split("\n")
    end = "-1" if re.search(r"(?m)^\s*0 *:", text) else "(?:0|-1)"
    text = re.sub(rf"(?m)[ \t]{end}[ \t]*$", "", text)
    return [line.replace(":", " ", 1).replace(",", " ") for line in text.split("\n")]


def _graph6(nx: Any, text: str) -> Any:
    lines = re.sub(r">>\w+6<<", "", text).split()
    if len(lines) != 1:
        raise ValueError(f"it holds {len(lines):,} graphs; save one line in a file of its own")
    parse = nx.from_sparse6_bytes if lines[0].startswith(":") else nx.from_graph6_bytes
    return parse(lines[0].encode())


def _node_link(nx: Any, text: str) -> Any:
    import json

    data = json.loads(text)
    key = "links" if "links" in data else "edges"
    if any(isinstance(link["source"], str) for link in data[key]):  # names, and not positions
        data["nodes"] = [{"id": node.get("name"), **node} for node in data["nodes"]]
    graph = nx.node_link_graph(data | {"multigraph": True}, edges=key)
    if len(graph) > len(data["nodes"]):
        raise ValueError(f"a link ends at {list(graph)[-1]!r}, which is none of the nodes")
    return graph


def _as_xml(text: str) -> BytesIO:
    if "<!ENTITY" in text:
        raise ValueError("it defines XML entities, which are not expanded")
    return BytesIO(re.sub(r"\A\s*<\?xml.*?\?>", "", text).encode())


_PARSERS: dict[str, Callable[[Any, str], Any]] = {
    "graph6": _graph6,
    "graphml": lambda nx, text: nx.read_graphml(_as_xml(text)),
    "gexf": lambda nx, text: nx.read_gexf(_as_xml(text)),
    "gml": lambda nx, text: nx.parse_gml(text, label=None),
    "pajek": lambda nx, text: nx.parse_pajek(text),
    "adjlist": lambda nx, text: nx.parse_adjlist(filter(str.strip, _plain_lists(text))),
    "node-link": _node_link,
}


def read_graph(format: str, title: str, source: Source, text: str) -> Reading:
    """Return a graph's matrix. Its labels are the vertices' names, if each has its own."""
    try:
        networkx = library("networkx")
    except ImportError:
        raise source.error(
            f"this is {title}, which needs NetworkX: install it, or pqseriation's 'graphs' extra"
        ) from None
    try:
        graph = _PARSERS[format](networkx, text)
    except Exception as error:  # NetworkX passes on whatever its parsers meet
        raise source.error(f"read as {title}: {error}") from None
    if not graph:
        raise source.error(f"read as {title}: the graph has no vertices")
    if format == "adjlist" and source.options.format is None:
        source.note("read as an adjacency list: each line has a vertex, and then its neighbours")
    if graph.is_directed():
        source.note("the directions of the edges are ignored")
    position = {vertex: k for k, vertex in enumerate(graph)}
    edges = list(graph.edges(data=True))
    ends = np.array([(position[a], position[b]) for a, b, _ in edges], np.int64).reshape(-1, 2)
    key = next((key for key in ("weight", "value") if any(key in own for *_, own in edges)), "")
    weights = [own.get(key, 1) for *_, own in edges]
    if not all(isinstance(weight, Real) for weight in weights):
        raise source.error(f"read as {title}: the {key} of some edge is not a number")
    if key and (absent := sum(key not in own for *_, own in edges)):
        source.note(f"{absent:,} of the edges have no {key}, and get 1")
    entries = Entries(
        ends[:, 0], ends[:, 1], np.array(weights, float), np.zeros(len(edges), np.int64)
    )
    return graph_reading(source, _labels(graph), entries, format, key if set(weights) - {1} else "")


def _labels(graph: Any) -> list[str]:
    for key in ("name", "label"):
        names = [name for _, name in graph.nodes(data=key)]
        if None not in names and len(set(map(str, names))) == len(names):
            return [as_label(str(name)) for name in names]
    return [as_label(str(vertex)) for vertex in graph]
