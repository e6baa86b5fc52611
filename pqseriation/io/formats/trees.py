"""Read a tree in its saved form or in Newick."""

import re

from pqseriation._runtime.messages import Option, Remedy
from pqseriation.errors import InputError
from pqseriation.io.source import Source
from pqseriation.io.text.rows import HEAD_LENGTH, content_lines
from pqseriation.tree import PCTree, PQTree, read_saved

_HASH_COMMENTS = r"(?:\s*#.*\n)*+"
_NEWICK_COMMENTS = r"\s*(?:\[[^\]]*+\]\s*)*+"
_NAMED_NEWICK = r"\w[^(]*+\([^,]*+,.*\)[^;()]*+;"
_NAMED_TEXT_TREE = r'([^\s(\[,]++[\s,]++)?"?([(\[][^, ]*+ [^,]*[)\]])"?'


def looks_like_saved_tree(source: Source, text: str) -> bool:
    """Return whether the text begins and ends as the text or the JSON of a tree does."""
    if re.match(r'\s*\{\s*"[^"]*"\s*:', text):
        return "pqseriation-" in text
    is_bracketed = re.match(r'\s*(circular(/\d+)?\s*)?[(\[](?!\s*\{\s*"[^"]*"\s*:)', text)
    return bool(is_bracketed) and text.rstrip()[-1] in ")]"


def is_newick(text: str) -> bool:
    """Return whether the text is a tree in round brackets, with a final semicolon or commas."""
    if not re.match(_HASH_COMMENTS + _NEWICK_COMMENTS + r"\(", text):
        return False
    if re.match(rf"\)(?:'[^']*'|[^;\n])*+;{_NEWICK_COMMENTS}\Z", text[text.rfind(")") :].strip()):
        return True
    if re.search(r"\)\s*;\s*\Z", text[-HEAD_LENGTH:]) or re.search(
        r"\),?\s*\n\s*\(.*\)\s*\Z", text[-200:]
    ):
        return text.rstrip().endswith(";")
    # A saved tree has commas only within quotes or braces.
    return text.rstrip().endswith(")") and "," in re.sub(r'"(?:\\.|[^"\\])*"|\{.*\}', "", text)


def is_list_of_trees(text: str) -> bool:
    """Return whether each line is a whole tree, and there are several or they have names."""
    lines = [line for _, line in content_lines(text[: 20 * HEAD_LENGTH])[:20]]
    if len(lines) > 2 and not re.search(r"[(\[]", lines[0]):
        lines = lines[1:]  # a header
    if not lines or re.match(r"\s*(circular|(?i:#nexus))", text):
        return False
    if all(re.fullmatch(_NAMED_NEWICK, line) for line in lines):
        return True
    found = [tree for line in lines if (tree := re.fullmatch(_NAMED_TEXT_TREE, line))]
    if len(found) < len(lines) or (len(found) == 1 and not found[0][1]):
        return False
    try:
        return all(len(read_saved(tree[2]).leaves) > 1 for tree in found)
    except InputError:
        return False


def read_tree(source: Source, text: str) -> PQTree | PCTree:
    """Read a saved tree."""
    if source.options.format is None and re.match(r"\s*\[\s*\[[-+\d.e ]+\]\s*\n\s*\[", text):
        raise source.error(
            "nested lists without commas, as NumPy prints them, are not read; use numpy.savetxt"
            + Remedy("; if this is a tree, say {}", Option("format", "tree"))
        )
    try:
        return read_saved(text)
    except InputError as error:
        raise source.error(f"read as a saved tree: {error}") from None


def read_newick(source: Source, text: str) -> PQTree:
    """Read a tree in Newick, which may stand under comment lines that start with #."""
    text = re.sub(rf"\A{_HASH_COMMENTS}", lambda comments: "\n" * comments[0].count("\n"), text)
    try:
        return PQTree.from_newick(text)
    except InputError as error:
        advice = "; save each tree in a file of its own" if "second tree" in str(error) else ""
        raise source.error(f"read as Newick: {error}{advice}") from None
