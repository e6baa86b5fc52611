"""Read a saved PQ-tree or PC-tree, from text or from JSON."""

from pqseriation.tree.forms import json_form
from pqseriation.tree.forms import text as text_form
from pqseriation.tree.pctree import PCTree
from pqseriation.tree.pqtree import PQTree


def read_saved(text: str) -> PQTree | PCTree:
    """Return the tree that `str` or `to_json` wrote.

    >>> read_saved("[a b c]"), read_saved("circular [a b c d]")
    (PQTree.parse('[a b c]'), PCTree.parse('circular [a b c d]'))
    """
    if not text.lstrip().startswith("{"):
        return PCTree.parse(text) if text_form.CIRCULAR_PREFIX.match(text) else PQTree.parse(text)
    document = json_form.parse_object(text)
    if document.get("format") == json_form.PC_FORMAT.format:
        return PCTree._of(*json_form.read_object(document, json_form.PC_FORMAT))
    return PQTree._of(*json_form.read_object(document, json_form.PQ_FORMAT))
