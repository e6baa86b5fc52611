"""Read a tree: a saved one, Newick, or the tree of what several orders share."""

import re
from collections import Counter
from collections.abc import Hashable

from pqseriation._runtime.messages import Option, Remedy
from pqseriation.errors import InputError
from pqseriation.io.source import Source, quoted
from pqseriation.io.text.cells import as_label, is_number
from pqseriation.io.text.rows import Row, split_rows
from pqseriation.tree import PCTree, PQTree, read_saved

_INTEGER = re.compile(r"0|[1-9]\d{0,17}")


def looks_like_saved_tree(text: str) -> bool:
    """Return whether the text begins and ends as a tree's text or JSON does."""
    if re.match(r'\s*\{\s*"[^"]*"\s*:', text):
        return True
    return bool(re.match(r"\s*(circular(/\d+)?\s*)?[(\[]", text)) and text.rstrip()[-1] in ")]"


def looks_like_newick(text: str) -> bool:
    """Return whether the text opens a bracket, perhaps after comments, and ends in a semicolon."""
    return bool(re.match(r"\s*(\[[^\]]*+\]\s*)*+\(", text)) and text.rstrip().endswith(";")


def looks_like_grimm(text: str) -> bool:
    """Return whether a line of a genome's name is followed by genes that are no sequence."""
    start = re.sub(r"(?m)^#.*\n", "", text[:100_000])
    return bool(
        re.match(r"\s*>.*\n\s*(?:[-+]?\w+[ \t]+)+(?:[-+]?\d+|[$@])[ \t]*(?:#.*)?\n?", start)
    )


def are_listed_trees(text: str) -> bool:
    """Return whether each line is a whole tree, and there are several or they have names."""
    lines = [line for line in text[:100_000].split("\n")[:20] if line.strip()]
    found = [re.fullmatch(r"\s*([^\s(\[]+\s+)?([(\[][^,]* [^,]*[)\]])\s*", own) for own in lines]
    if not all(found) or not (lines[1:] or found[0][1]) or re.match(r"\s*circular", text):  # type: ignore[index]
        return False
    try:
        return all(len(read_saved(own[2]).leaves) > 1 for own in found if own)
    except InputError:
        return False


def are_orders(rows: list[Row]) -> bool:
    """Return whether all the lines hold the same three words or more. Numbers could be a matrix."""
    first = rows[0].cells()
    if len(rows) < 2 or len(set(first)) < max(3, len(first)) or all(map(is_number, first)):
        return False
    return all(row.width == len(first) and set(row.cells()) == set(first) for row in rows)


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
    """Read a tree in Newick."""
    try:
        return PQTree.from_newick(text)
    except InputError as error:
        raise source.error(f"read as Newick: {error}") from None


def read_orders(source: Source, text: str) -> PQTree:
    """Read one order a line, or genomes in the form of GRIMM, and return their common tree."""
    if re.match(r"(\s*#.*\n)*\s*>", text):
        orders = _genomes(source, text)
    else:
        rows = split_rows(source, text)[0]
        orders = [(row.line, [as_label(cell) for cell in row.cells() if cell]) for row in rows]
    if not orders:
        raise source.error("there are no orders in it")
    first_line, first = orders[0]
    for line, order in orders:
        if len(set(order)) < len(order):
            raise source.error(f"{quoted(Counter(order).most_common(1)[0][0])} comes twice", line)
        if odd := set(order).symmetric_difference(first):
            item = next(item for item in first + order if item in odd)
            has, lacks = (first_line, line) if item in first else (line, first_line)
            raise source.error(
                f"the order on line {has} has {quoted(item)}, but that on line {lacks} does not",
                line,
            )
    are_numbers = all(map(_INTEGER.fullmatch, first))
    label: dict[str, Hashable] = {item: int(item) if are_numbers else item for item in first}
    return PQTree.from_orders([label[item] for item in order] for _, order in orders)


def _genomes(source: Source, text: str) -> list[tuple[int, list[str]]]:
    """Return the line and the unsigned genes of each genome."""
    genomes: list[tuple[int, list[str]]] = []
    has_ended = has_signs = False
    for number, line in enumerate(text.split("\n"), 1):
        if line.lstrip().startswith(">"):
            genomes.append((number, []))
            has_ended = False
            continue
        for word in re.findall(r"[$@;]|[^\s$@;]+", line.partition("#")[0]):
            if word == "@" or has_ended:
                what = "is circular" if word == "@" else "has several chromosomes"
                raise source.error(f"this genome {what}, so it is not one order on a line", number)
            has_ended = word in "$;"
            has_signs |= word[0] in "+-"
            genomes[-1][1].extend([] if has_ended else [word.lstrip("+-")])
    if has_signs:
        source.note("the genes' signs are ignored")
    return genomes
