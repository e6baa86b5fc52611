"""Read the graph formats that NetworkX parses: a vertex is a point, and a weight a similarity."""

import re
from collections.abc import Callable
from io import BytesIO
from numbers import Real
from typing import Any

import numpy as np

from pqseriation._runtime.forks import library
from pqseriation._runtime.messages import Option, Remedy, counted
from pqseriation.io.formats.adjacency import neighbour_lists
from pqseriation.io.formats.edges import graph_reading
from pqseriation.io.grid.sparse_entries import Entries
from pqseriation.io.source import Reading, Source, join_names, quoted
from pqseriation.io.text.cells import as_label
from pqseriation.io.text.rows import HEAD_LENGTH, content_lines
from pqseriation.io.text.words import kind_from_heading
from pqseriation.matrix.checks.symmetry import SYMMETRIZE

SAVE_AS_EDGES = "save its edges as CSV, under source,target,weight"


def is_node_link(text: str) -> bool:
    """Return whether the text is a JSON object with lists of nodes and of links."""
    keys = (r'"nodes"\s*:\s*\[', r'"(links|edges)"\s*:\s*\[')
    is_ours = "pqseriation-" in text[:200]
    return bool(re.match(r"\s*\{", text)) and not is_ours and all(re.search(k, text) for k in keys)


def looks_like_graph6(source: Source, text: str) -> bool:
    """Return whether every line looks like a graph in the graph6 or the sparse6 encoding.

    The first character of a graph6 line gives the number of vertices, and so the line's length.
    """

    def is_graph6(line: str) -> bool:
        n = ord(line[0]) - ord("?")
        return n == 63 or (n > 3 and len(line) == 1 + (n * (n - 1) // 2 + 5) // 6)

    lines = [line for _, line in content_lines(text[:HEAD_LENGTH])]
    if not lines or not all(re.fullmatch(r":?[?-~]+", line) for line in lines):
        return False
    return all(line[0] == ":" or is_graph6(line) for line in lines[:-1] or lines)


def _parse_graph6(nx: Any, text: str) -> Any:
    lines = [line for _, line in content_lines(re.sub(r">>\w+6<<", "", text))]
    if len(lines) != 1:
        raise ValueError(f"it holds {len(lines):,} graphs; save one line in a file of its own")
    parse = nx.from_sparse6_bytes if lines[0].startswith(":") else nx.from_graph6_bytes
    return parse(lines[0].encode())


def _parse_adjacency_list(nx: Any, text: str) -> Any:
    if (count := len(re.findall(r"(?m)^\s*[Nn] *= *\d+\s*$", text))) > 1:
        raise ValueError(f"it holds {count:,} graphs; save each in a file of its own")
    return nx.parse_adjlist(map(" ".join, neighbour_lists(text)))


def _parse_node_link(nx: Any, text: str) -> Any:
    import json

    data = json.loads(text)
    data = data.get("elements", data)  # Cytoscape wraps the lists, and each of their entries
    nodes = [
        own.get("data", own) if isinstance(own, dict) else {"id": own} for own in data["nodes"]
    ]
    links = [
        own.get("data", own) if isinstance(own, dict) else dict(zip(_LINK_KEYS, own, strict=False))
        for own in data["links" if "links" in data else "edges"]
    ]
    links = [{"source": own.get("from"), "target": own.get("to"), **own} for own in links]
    ends = {link[end] for link in links for end in _LINK_KEYS[:2]}
    # A link gives its ends by their ids, by their names, or by their positions in the list.
    choices = [[node.get(key) for node in nodes] for key in ("id", "name")]
    choices = [ids for ids in choices if None not in ids] + [list(range(len(nodes)))]
    ids = next((ids for ids in choices if ends <= set(ids)), None)
    if ids is None or (ids is not choices[0] and isinstance(choices[0][0], int)):
        stray = min(ends - set(choices[0]), key=str)
        raise ValueError(f"a link ends at {stray!r}, which is none of the nodes")
    nodes = [{"label": node.get("id"), **node, "id": k} for node, k in zip(nodes, ids, strict=True)]
    graph = {"directed": data.get("directed"), "multigraph": True, "nodes": nodes, "links": links}
    return nx.node_link_graph(graph, edges="links")


def _parse_gml(nx: Any, text: str) -> Any:
    # Many files repeat an edge without declaring a multigraph, which NetworkX would refuse.
    return nx.parse_gml(re.sub(r"\bgraph\s*\[", "graph [ multigraph 1 ", text, count=1), label=None)


def _parse_pajek(nx: Any, text: str) -> Any:
    """Parse a Pajek file, and refuse the forms that NetworkX would misread."""
    if section := re.search(r"(?im)^\*(?:edges|arcs)list", text):
        raise ValueError(f"the section {section[0]} is not read; {SAVE_AS_EDGES}")
    text = "\n".join(line for _, line in content_lines(text))
    n = int(re.findall(r"(?im)^\*vertices\s+(\d+)", text)[0])
    graph = nx.parse_pajek(text) if not re.search(r"(?im)^\*vertices.*\n\*", text) else ()
    if len(graph) != n:
        raise ValueError(f"it needs one line and one name for each vertex; {SAVE_AS_EDGES}")
    return graph


def _xml_stream(text: str) -> BytesIO:
    """Return XML text as a byte stream. Refuse entity definitions, and more than one graph."""
    if "<!ENTITY" in text:
        raise ValueError("it defines XML entities, which are not expanded")
    if (count := len(re.findall(r"<graph[\s>]", text))) > 1:
        raise ValueError(f"it holds {count:,} graphs; save each in a file of its own")
    return BytesIO(re.sub(r"\A\s*<\?xml.*?\?>", "", text).encode())


_LINK_KEYS = ("source", "target", "weight")
_PARSERS: dict[str, Callable[[Any, str], Any]] = {
    "graph6": _parse_graph6,
    "graphml": lambda nx, text: nx.read_graphml(_xml_stream(text)),
    "gexf": lambda nx, text: nx.read_gexf(_xml_stream(text)),
    "gml": _parse_gml,
    "pajek": _parse_pajek,
    "adjlist": _parse_adjacency_list,
    "node-link": _parse_node_link,
}


def read_graph(format: str, title: str, source: Source, text: str) -> Reading:
    """Return the weighted adjacency matrix of the graph in a file."""
    try:
        networkx = library("networkx")
    except ImportError:
        raise source.error(
            f"this is {title}, which needs NetworkX: install it, or pqseriation's 'graphs' extra"
        ) from None
    try:
        graph = _PARSERS[format](networkx, text)
    except ValueError as error:
        raise source.error(f"read as {title}: {error}") from None
    except Exception as error:  # NetworkX passes on whatever its parsers meet
        cause = f"{error} is missing" if isinstance(error, KeyError) else error
        raise source.error(f"read as {title}: {cause}; mend it, or {SAVE_AS_EDGES}") from None
    if not graph:
        raise source.error(f"read as {title}: the graph has no vertices")
    if format == "adjlist" and source.options.format is None:
        source.note(
            "read as an adjacency list, with the neighbours of one vertex on each line"
            + Remedy("; if it is a table, say {}", Option("format", "table"))
        )
    if graph.is_directed():
        source.note("the directions of the edges are ignored")
    labels, key = _vertex_labels(graph), _weight_attribute(source, graph)
    weights = _edge_weights(source, graph, key)
    for (i, j), weight in weights.items():
        if weights.get((j, i), weight) != weight and not source.options.symmetrize:
            raise source.error(
                f"the edge from {quoted(labels[i])} to {quoted(labels[j])} has the {key} {weight}, "
                f"but its reverse has {weights[j, i]}"
                + Remedy("; join the two directions with {}", *SYMMETRIZE)
            )
    rows, columns = np.array(list(weights), np.int64).reshape(-1, 2).T
    values = np.array(list(weights.values()), float)
    entries = Entries(rows, columns, values, np.zeros_like(rows))
    return graph_reading(source, labels, entries, format, key if (values != 1).any() else "")


def _weight_attribute(source: Source, graph: Any) -> str:
    """Return the name of the edge attribute that holds the weights, or "" if there is none."""
    attributes = [own for *_, own in graph.edges(data=True)]
    names = dict.fromkeys(name for own in attributes for name in own)
    numeric = [name for name in names if any(isinstance(own.get(name), Real) for own in attributes)]
    usual = [name for key in ("weight", "value") for name in names if name.lower() == key]
    if chosen := usual or [name for name in numeric if kind_from_heading(name)]:
        return str(chosen[0])
    if ignored := [name for name in numeric if name not in ("id", "key", "from", "to")]:
        source.note(f"no attribute is called weight, so these are ignored: {join_names(ignored)}")
    return ""


def _edge_weights(source: Source, graph: Any, key: str) -> dict[tuple[int, int], Any]:
    """Return the weight of each pair of positions. Weights of parallel edges add up."""
    position = {vertex: k for k, vertex in enumerate(graph)}
    default = graph.graph.get("edge_default", {}).get(key, 1)
    weights: dict[tuple[int, int], Any] = {}
    for a, b, attributes in graph.edges(data=True):
        pair, weight = (position[a], position[b]), attributes.get(key, default)
        if not isinstance(weight, Real):
            raise source.error(f"the {key} of the edge from {a!r} to {b!r} is not a number")
        weights[pair] = weights.get(pair, 0) + weight if key else 1
    if key and (absent := sum(key not in own for *_, own in graph.edges(data=True))):
        source.note(f"{absent:,} of the edges have no {key}, and get {default}")
    if repeated := graph.number_of_edges() - len(weights):
        outcome = "their weights add up" if key else "each pair counts once"
        source.note(f"there is a second edge between {counted(repeated, 'pair')}, and {outcome}")
    return weights


def _vertex_labels(graph: Any) -> list[str]:
    """Return the names or the labels of the vertices if those are distinct, and else their ids."""
    for key in ("name", "label"):
        names = [name for _, name in graph.nodes(data=key)]
        if None not in names and len(set(map(str, names))) == len(names):
            return [as_label(str(name)) for name in names]
    return [as_label(str(vertex)) for vertex in graph]
