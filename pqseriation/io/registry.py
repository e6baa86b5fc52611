"""The table of text formats: how each is recognized, and how it is read or else converted.

A stated format decides first, then a signature, then a file ending, and only then a guess. A file
that none of these claims is read as rows of cells. If two formats claim a file at the same step,
the user is asked to choose, so the order of the table does not matter.
"""

import re
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from pqseriation._runtime.messages import Option, Remedy
from pqseriation.io.formats import (
    adjacency,
    ballots,
    biom,
    cornell,
    dimacs,
    gmt,
    market,
    mega,
    nested_lists,
    networks,
    nexus,
    orders,
    phylip,
    sized_matrix,
    trees,
    verbatim,
)  # fmt: skip
from pqseriation.io.source import Source
from pqseriation.io.text.rows import HEAD_LENGTH


class Format(NamedTuple):
    """One text format. It has a `reader`, or else a `conversion` to a format that is read."""

    title: str  # for messages
    name: str = ""  # the value of the option `format`
    endings: tuple[str, ...] = ()
    signature: Callable[[str], object] | None = None  # a test that files of no other format pass
    guess: Callable[[Source, str], object] | None = None  # a weaker test, which others may pass
    reader: Callable[[Source, str], Any] | None = None
    conversion: str = ""
    is_certain: bool = False  # whether the signature rules out plain rows of cells
    also_under: tuple[str, ...] = ()  # other stated formats under which it is still recognized


def _head_matches(pattern: str) -> Callable[[str], object]:
    """Return a test that searches the start of a text for a pattern."""
    return lambda text: re.search(pattern, text[:HEAD_LENGTH].lstrip(), re.MULTILINE)


def _graph_format(title: str, name: str, *endings: str, **tests: Any) -> Format:
    """Return the `Format` for a graph format that NetworkX parses."""
    return Format(title, name, endings, reader=partial(networks.read_graph, name, title), **tests)


def _unsupported(title: str, conversion: str, pattern: str = "", *endings: str) -> Format:
    """Return a `Format` that is recognized but not read. `conversion` tells the user what to do."""
    signature = _head_matches(pattern) if pattern else None
    return Format(title, "", endings, signature, conversion=conversion)


def _looks_like_other_json(source: Source, text: str) -> bool:
    start = r"""\s*(?:\[\s*)?\{\s*(?:"[^"]*"|'[^']*'|\d+)\s*:"""
    return bool(re.match(start, text)) and "pqseriation-" not in text


_SAVE_MATRIX = "save its matrix as CSV"
_SAVE_TABLE = "save its table as CSV"
_SAVE_EDGES = networks.SAVE_AS_EDGES
_SAVE_DISTANCES = "compute the distances first, and save them as PHYLIP or CSV"
_ALIGNMENT = r"\A\d+[ \t]+\d+ *\n+\S.*[ \t][A-Za-z?-]{10,} *$"
_TSPLIB = r"\A(?:[A-Z_]+ *:.*\n)*?(?:TYPE *: *(?:A?TSP|SOP|HCP|CVRP|TOUR)\b|EDGE_WEIGHT_)"
_GML = r"\A(?:\s|#.*|[A-Za-z]+ +(?:\"[^\"]*\"|[\d.]+))*+graph\s*\[\s*[A-Za-z#]"
_DOT = r"^(?:strict )?(?:di)?graph(?: [^\n{,\t]*)?\s*\{(?!'|\})"

# fmt: off
FORMAT_TABLE = (
    # Matrices and tables
    Format("NEXUS", "nexus", (), _head_matches(r"\A(?i:#nexus)\b"), reader=nexus.read_nexus),
    Format("MEGA", "mega", (), _head_matches(r"\A(?i:#mega)\s*[\n!]"), reader=mega.read_mega),
    Format("Matrix Market", "mtx", (), market.looks_like_market, reader=market.read_market,
           also_under=("table",)),
    Format("PHYLIP", "phylip", guess=phylip.looks_like_phylip, reader=phylip.read_phylip),
    Format("BIOM", signature=biom.looks_like_biom, reader=biom.read_biom, also_under=("table",)),
    Format("Cornell", signature=cornell.looks_like_cornell, reader=cornell.read_cornell,
           also_under=("table",)),
    Format("verbatim CSV", signature=verbatim.is_verbatim, reader=verbatim.read_verbatim,
           also_under=("csv", "tsv", "table", "matrix")),
    Format("nested lists", signature=nested_lists.are_nested_lists,
           reader=nested_lists.read_nested_lists,
           also_under=("table", "matrix", "long", "edges", "sets")),
    Format("a matrix under its size", signature=sized_matrix.is_sized_matrix,
           reader=sized_matrix.read_sized_matrix, also_under=("table", "matrix")),
    # Sets and ballots
    Format("GMT", "gmt", (".gmt",), guess=gmt.looks_like_gmt, reader=gmt.read_gmt,
           also_under=("sets",)),
    Format("PrefLib", "preflib", (".soc", ".soi", ".toc", ".toi"), ballots.is_preflib,
           reader=ballots.read_preflib),
    Format("Pabulib", "pabulib", (".pb",), _head_matches(r'\A"?META"?;*\s+"?key"?;'),
           reader=ballots.read_pabulib),
    # Trees
    Format("a saved tree", "tree", guess=trees.looks_like_saved_tree, reader=trees.read_tree),
    Format("Newick", "newick", (".nwk", ".newick", ".nhx"), trees.is_newick,
           reader=trees.read_newick, also_under=("tree",)),
    Format("GRIMM", "orders", (), orders.is_grimm, reader=orders.read_orders, also_under=("tree",)),
    # Graphs
    Format("DIMACS", "dimacs", (), dimacs.has_edge_counts, reader=dimacs.read_counted_edges),
    _graph_format("graph6", "graph6", ".g6", ".s6", guess=networks.looks_like_graph6,
                  signature=_head_matches(r"\A>>(graph|sparse)6<<")),
    _graph_format("GraphML", "graphml", ".graphml",
                  signature=_head_matches(r"\A<[^\0]*?graphml\b")),
    _graph_format("GEXF", "gexf", ".gexf", signature=_head_matches(r"\A<[^\0]*?gexf\b")),
    _graph_format("GML", "gml", ".gml", signature=_head_matches(_GML)),
    _graph_format("Pajek", "pajek", signature=_head_matches(r"^\*(?i:vertices)\s+\d")),
    _graph_format("an adjacency list", "adjlist", ".adjlist",
                  signature=adjacency.has_adjacency_header,
                  guess=adjacency.looks_like_adjacency_list),
    _graph_format("node-link JSON", "node-link", signature=networks.is_node_link),
    # Known, but not read
    _unsupported("a TSPLIB file", _SAVE_MATRIX, _TSPLIB),
    _unsupported("a FASTA file", _SAVE_DISTANCES, r"\A>(?!>\w+6<<).*\n[A-Za-z*.-]{4,}$"),
    _unsupported("a Clustal alignment", _SAVE_DISTANCES, r"\ACLUSTAL.*alignment"),
    _unsupported("a Stockholm alignment", _SAVE_DISTANCES, r"\A# STOCKHOLM \d"),
    _unsupported("a PHYLIP alignment", _SAVE_DISTANCES, _ALIGNMENT),
    _unsupported("a VCF file", _SAVE_DISTANCES, r"\A##fileformat=VCF"),
    _unsupported("a GMX file", "transpose it, and save it as .gmt", "", ".gmx"),
    _unsupported("an ARFF file", _SAVE_TABLE, r"^@(?i:relation)\s[^\0]*^@(?i:attribute)\s"),
    _unsupported("an HTML page", _SAVE_TABLE, r"\A<(?i:!doctype html|html|table)\b"),
    _unsupported("a UCINET DL file", _SAVE_MATRIX, r"\A(?i:dl[\s,]+n[rc]? *=)"),
    _unsupported("a Graphviz DOT file", _SAVE_EDGES, _DOT),
    _unsupported("a GDF file", _SAVE_EDGES, r"\Anodedef>"),
    _unsupported("a LEDA graph", _SAVE_EDGES, r"^LEDA\.GRAPH"),
    _unsupported("a digraph6 file", _SAVE_EDGES, "", ".d6"),
    _unsupported("a TGF file", _SAVE_EDGES, "", ".tgf"),
    _unsupported("an LGL file", _SAVE_EDGES, "", ".lgl"),
    Format("a SIF file",
           guess=lambda source, _: source.has_suffix(".sif") and not source.options.use,
           conversion=_SAVE_EDGES),
    _unsupported("a DIMACS formula", "save one set a line", r"^p cnf +\d"),
    Format("a list of trees", signature=trees.is_list_of_trees, is_certain=True,
           conversion="save each tree in a file of its own, without its name"),
    Format("a JSON or Python object", guess=_looks_like_other_json,
           conversion="save the matrix, the table or the edges in it as CSV"),
    Format("an XML file", guess=lambda _, text: re.match(r"\s*<\?xml\b", text),
           conversion=_SAVE_MATRIX),
)
# fmt: on


def find_format(source: Source, text: str) -> Format | None:
    """Return a text's format, or None for rows of cells. Refuse a format that is not read."""
    stated = source.options.format
    possible = [own for own in FORMAT_TABLE if stated is None or stated in own.also_under]
    found = (
        [own for own in possible if own.signature and own.signature(text)]
        or [own for own in possible if source.has_suffix(*own.endings)]
        or [own for own in FORMAT_TABLE if own.name == stated]
        or [own for own in possible if own.guess and own.guess(source, text)]
    )
    as_rows = Remedy("; if it is plain rows of cells after all, say {}", Option("format", "csv"))
    if len(found) > 1:
        names = [Option("format", own.name) for own in found if own.name]
        titles = " or ".join(own.title for own in found)
        choice = Remedy("; say {}", *names) if names else ""
        raise source.error(f"this may be {titles}" + choice + as_rows)
    if found and found[0].reader is None:
        cause = f"this is {found[0].title}, which is not read; {found[0].conversion}"
        raise source.error(cause if found[0].is_certain else cause + as_rows)
    return found[0] if found else None
