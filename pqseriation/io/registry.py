"""The table of text formats: how each is known, how it is read, or else how to convert it.

A stated format decides first, then a signature, then an ending, and only then a guess. A file that
none of these claims is read as rows of cells. No two signatures claim one file, so the sequence of
the table's lines means nothing.
"""

import re
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from pqseriation._runtime.messages import Option, Remedy
from pqseriation.io import tabular
from pqseriation.io.formats import ballots, biom, cornell, counted, networks, sets, trees, verbatim
from pqseriation.io.formats.market import looks_like_market, read_market
from pqseriation.io.formats.phylip import looks_like_phylip, read_phylip
from pqseriation.io.source import Source

Test = Callable[[str], object]


class Format(NamedTuple):
    """A format that has a `reader`, or else a `way_on`, which says how to convert it."""

    title: str
    name: str = ""  # as `format` takes it
    endings: tuple[str, ...] = ()
    signature: Test | None = None
    guess: Test | None = None  # a sign that files of other formats may show too
    reader: Callable[[Source, str], Any] | None = None
    way_on: str = ""
    also_under: str = ""  # another stated format under which it is still looked for
    is_certain: bool = False  # whether the signature rules out plain rows of cells


def _begins(pattern: str) -> Test:
    """Return the test that searches the beginning of a text for a pattern."""
    return lambda text: re.search(pattern, text[:5000].lstrip(), re.MULTILINE)


def _read_nexus(source: Source, text: str) -> Any:
    from pqseriation.io.formats.nexus import read_nexus

    return read_nexus(source, text)


def _read_mega(source: Source, text: str) -> Any:
    from pqseriation.io.formats.mega import read_mega

    return read_mega(source, text)


def _graph(title: str, name: str, signature: Test, *endings: str) -> Format:
    reader = partial(networks.read_graph, name, title)
    return Format(title, name, endings, signature, reader=reader)


def _foreign(title: str, pattern: str, way_on: str) -> Format:
    return Format(title, signature=_begins(pattern), way_on=way_on)


_AS_MATRIX = "save its matrix as CSV"
_AS_TABLE = "save its table as CSV"
_AS_EDGES = "save its edges as CSV, under source,target,weight"
_AS_DISTANCES = "compute the distances first, and save them as PHYLIP or CSV"
_ALIGNMENT = r"\A\d+[ \t]+\d+ *\n+\S.*[ \t][A-Za-z?-]{10,} *$"
_TSPLIB = r"\A(?:[A-Z_]+ *:.*\n)*?(?:TYPE *: *(?:A?TSP|SOP|HCP|CVRP|TOUR)\b|EDGE_WEIGHT_)"

# fmt: off
TABLE = (
    Format("NEXUS", "nexus", signature=_begins(r"\A(?i:#nexus)\b"), reader=_read_nexus),
    Format("MEGA", "mega", signature=_begins(r"\A(?i:#mega)\s*[\n!]"), reader=_read_mega),
    Format("Matrix Market", "mtx", (), looks_like_market, reader=read_market, also_under="table"),
    Format("PHYLIP", "phylip", guess=looks_like_phylip, reader=read_phylip),
    Format("BIOM", signature=biom.looks_like_biom, reader=biom.read_biom, also_under="table"),
    Format("Cornell", "", (), cornell.looks_like_cornell, reader=cornell.read_cornell,
           also_under="table"),
    Format("verbatim CSV", signature=verbatim.is_verbatim, reader=verbatim.read_verbatim),
    Format("nested lists", signature=tabular.are_nested_lists, reader=tabular.read_nested_lists,
           also_under="table"),
    Format("a 0/1 matrix under its size", "", (), counted.has_size_line,
           reader=counted.read_sized_matrix, also_under="table"),
    Format("GMT", "gmt", (".gmt",), guess=sets.looks_like_gmt, reader=sets.read_gmt),
    Format("PrefLib", "preflib", (".soc", ".soi", ".toc", ".toi", ".cat"),
           _begins(r"^# (?:DATA TYPE|NUMBER ALTERNATIVES):"), reader=ballots.read_preflib),
    Format("Pabulib", "pabulib", (), _begins(r"\AMETA;*\s+key;value"), reader=ballots.read_pabulib),
    # Trees
    Format("a saved tree", "tree", guess=trees.looks_like_saved_tree, reader=trees.read_tree),
    Format("Newick", "newick", (".nwk", ".newick", ".nhx"), trees.looks_like_newick,
           reader=trees.read_newick, also_under="tree"),
    Format("orders", "orders", (), trees.looks_like_grimm, reader=trees.read_orders,
           also_under="tree"),
    Format("a list of trees", signature=trees.are_listed_trees, is_certain=True,
           way_on="save each tree in a file of its own, without its name"),
    # Graphs
    Format("DIMACS", "dimacs", (), counted.has_edge_counts, reader=counted.read_counted_edges),
    _graph("graph6", "graph6", _begins(r"\A>>(graph|sparse)6<<"), ".g6", ".s6"),
    _graph("GraphML", "graphml", _begins(r"\A<[^\0]*?graphml\b"), ".graphml"),
    _graph("GEXF", "gexf", _begins(r"\A<[^\0]*?gexf\b"), ".gexf"),
    _graph("GML", "gml", _begins(r"^graph\s*\["), ".gml"),
    _graph("Pajek", "pajek", _begins(r"^\*(?i:vertices)\s+\d")),
    _graph("an adjacency list", "adjlist", networks.is_adjacency_list, ".adjlist"),
    _graph("node-link JSON", "node-link", networks.is_node_link),
    # Known, and not read
    _foreign("a TSPLIB file", _TSPLIB, _AS_MATRIX),
    _foreign("a FASTA file", r"\A>(?!>\w+6<<).*\n[A-Za-z*.-]{4,}$", _AS_DISTANCES),
    _foreign("a Clustal alignment", r"\ACLUSTAL.*alignment", _AS_DISTANCES),
    _foreign("a Stockholm alignment", r"\A# STOCKHOLM \d", _AS_DISTANCES),
    _foreign("a PHYLIP alignment", _ALIGNMENT, _AS_DISTANCES),
    _foreign("a VCF file", r"\A##fileformat=VCF", _AS_DISTANCES),
    _foreign("an ARFF file", r"^@(?i:relation)\s[^\0]*^@(?i:attribute)\s", _AS_TABLE),
    _foreign("an HTML page", r"\A<(?i:!doctype html|html|table)\b", _AS_TABLE),
    _foreign("a Graphviz DOT file", r"^(?:strict )?(?:di)?graph(?: [^\n{]*)?\s*\{(?!'|\})",
             _AS_EDGES),
    _foreign("a UCINET DL file", r"\A(?i:dl[\s,]+n[rc]? *=)", _AS_MATRIX),
    Format("an XML file", guess=_begins(r"\A<\?xml\b"), way_on=_AS_MATRIX),
)
# fmt: on


def find_format(source: Source, text: str) -> Format | None:
    """Return a text's format, or None for rows of cells. Refuse a format that is not read."""
    stated = source.options.format
    possible = [own for own in TABLE if stated in (None, own.also_under)]
    guessable = [own for own in possible if not (own.name == "phylip" and source.needs_table)]
    found = (
        [own for own in possible if own.signature and own.signature(text)]
        or [own for own in possible if source.has_suffix(*own.endings)]
        or [own for own in TABLE if own.name == stated]
        or [own for own in guessable if own.guess and own.guess(text)]
    )
    as_rows = Remedy("; if it is plain rows of cells after all, say {}", Option("format", "csv"))
    if len(found) > 1:
        names = [Option("format", own.name) for own in found if own.name]
        titles = " or ".join(own.title for own in found)
        raise source.error(f"this may be {titles}" + Remedy("; say {}", *names) + as_rows)
    if found and found[0].reader is None:
        cause = f"this is {found[0].title}, which is not read; {found[0].way_on}"
        raise source.error(cause if found[0].is_certain else cause + as_rows)
    return found[0] if found else None
