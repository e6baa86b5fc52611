"""Know the text formats that are not read, so as to refuse them by name and not misread them."""

import re

from pqseriation._runtime.messages import Option, Remedy
from pqseriation.io.source import Source

_AS_MATRIX = "save its matrix as CSV"
_AS_EDGES = "save its edges as CSV, under source,target,weight"
_AS_DISTANCES = "compute the distances first, and save them as PHYLIP or CSV"
_KEYED = r"\A(?:[A-Z_]+ *:.*\n)*?"

_FORMATS = {  # each pattern is searched for in the file's beginning
    "a TSPLIB file": (
        _KEYED + r"(?:TYPE *: *(?:A?TSP|SOP|HCP|CVRP|TOUR)\b|EDGE_WEIGHT_)",
        _AS_MATRIX,
    ),
    "a FASTA file": (r"\A>.*\n[A-Za-z*.-]{4,}$", _AS_DISTANCES),
    "a Clustal alignment": (r"\ACLUSTAL.*alignment", _AS_DISTANCES),
    "a Stockholm alignment": (r"\A# STOCKHOLM \d", _AS_DISTANCES),
    "a PHYLIP alignment": (r"\A\d+[ \t]+\d+ *\n+\S.*[ \t][A-Za-z?-]{10,} *$", _AS_DISTANCES),
    "a VCF file": (r"\A##fileformat=VCF", _AS_DISTANCES),
    "an ARFF file": (r"^@(?i:relation)\s[^\0]*^@(?i:attribute)\s", "save its table as CSV"),
    "a GraphML file": (r"\A<[^\0]*?graphml\b", _AS_EDGES),
    "a GEXF file": (r"\A<[^\0]*?gexf\b", _AS_EDGES),
    "an HTML page": (r"\A<(?i:!doctype html|html|table)\b", "save its table as CSV"),
    "an XML file": (r"\A<\?xml\b", _AS_MATRIX),
    "a GML file": (r"^graph\s*\[", _AS_EDGES),
    "a Graphviz DOT file": (r"^(?:strict )?(?:di)?graph(?: [^\n{]*)?\s*\{(?!'|\})", _AS_EDGES),
    "a Pajek file": (r"^\*(?i:vertices)\s+\d", _AS_EDGES),
    "a DIMACS file": (r"\A(?:c(?: .*)?\n)*p (?:edge|col|sp|max|tw) +\d+ +\d+", _AS_EDGES),
    "a UCINET DL file": (r"\A(?i:dl[\s,]+n[rc]? *=)", _AS_MATRIX),
}


def refuse_foreign(source: Source, text: str) -> None:
    """Raise an error that names the format, if it is a known one that is not read."""
    start = text[:2000].lstrip()
    for name, (pattern, advice) in _FORMATS.items():
        if re.search(pattern, start, re.MULTILINE):
            raise source.error(
                f"this is {name}, which is not read; {advice}"
                + Remedy(
                    "; if it is plain rows of cells after all, say {}", Option("format", "csv")
                )
            )
