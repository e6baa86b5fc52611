"""Read several orders of the same items, and return the smallest PQ-tree that holds them all."""

import re
from collections import Counter
from collections.abc import Hashable
from typing import TypeAlias

from pqseriation.io.grid.row_shapes import looks_like_matrix
from pqseriation.io.source import Source, quoted
from pqseriation.io.text.cells import as_label, is_number
from pqseriation.io.text.rows import HEAD_LENGTH, SAMPLE_SIZE, Row, content_lines, split_rows
from pqseriation.tree import PQTree

_Orders: TypeAlias = dict[int, list[str]]  # by line number

_INTEGER = re.compile(r"0|[1-9]\d{0,17}")
_LINEAR_ENDS, _CIRCULAR_ENDS = "$;|", "@)"  # of a chromosome, in GRIMM and in UniMoG


def is_grimm(text: str) -> bool:
    """Return whether a line "> name" is followed by genes, and not by a sequence or by numbers."""
    lines = [line.partition("#")[0].strip() for _, line in content_lines(text[:HEAD_LENGTH])]
    if len(lines) < 2 or not lines[0].startswith(">") or re.fullmatch(r"[A-Za-z\s]{20,}", lines[1]):
        return False
    name, genes = lines[0].split(), lines[1].split()
    has_end = any(re.search(r"[$@]$| [|)]$", line) for line in lines)
    if not has_end and len(name) + 1 >= len(genes):
        return False  # a table or an edge list, with a label such as >5cm
    return bool(re.fullmatch(r"[-+\w.]++(?:\s++[-+\w.]++)++\s*[$@;|)]?", lines[1]))


def are_orders(source: Source, rows: list[Row]) -> bool:
    """Return whether every row holds the same three items or more, and the rows are no matrix."""
    if len(rows) < 2 or rows[0].width < 3 or any(row.width != rows[0].width for row in rows):
        return False
    for sample in (rows[:2], rows[:SAMPLE_SIZE], rows):  # most files are ruled out at once
        orders = list(_without_signs(_orders_in_rows(sample)).values())
        items = set(orders[0])
        if len(items) < max(3, len(orders[0])) or any(set(order) != items for order in orders):
            return False
    if not any(map(is_number, items)):
        return True
    # Under labels or for `seriate`, such numbers are a table of ranks.
    is_labelled = rows[0].width > len(items) + (rows[0].cells()[-1] in _LINEAR_ENDS)
    may_be_grid = (
        is_labelled or source.wanted or source.options.is_matrix or looks_like_matrix(rows, False)
    )
    return not may_be_grid and not any("." in item and is_number(item) for item in items)


def read_orders(source: Source, text: str) -> PQTree:
    """Read one order a line, or genomes in the format of GRIMM, and return their common tree."""
    are_genomes = bool(re.match(r"(\s*#.*\n)*+\s*>", text))
    signed = _genomes(source, text) if are_genomes else _orders_in_rows(split_rows(source, text)[0])
    if not signed:
        raise source.error("there are no orders in it")
    orders = _without_signs(signed, always=are_genomes)
    if orders != signed:
        source.note("the genes' signs are ignored")
    first_line, first = next(iter(orders.items()))
    for line, order in orders.items():
        if len(set(order)) < len(order):
            raise source.error(f"{quoted(Counter(order).most_common(1)[0][0])} comes twice", line)
        if unshared := set(order).symmetric_difference(first):
            item = next(item for item in first + order if item in unshared)
            has, lacks = (first_line, line) if item in first else (line, first_line)
            raise source.error(
                f"the order on line {has} has {quoted(item)}, but that on line {lacks} does not",
                line,
            )
    are_numbers = all(map(_INTEGER.fullmatch, first))
    label: dict[str, Hashable] = {item: int(item) if are_numbers else item for item in first}
    return PQTree.from_orders([label[item] for item in order] for order in orders.values())


def _orders_in_rows(rows: list[Row]) -> _Orders:
    """Return each row's items, without a final $ and without a first cell that names the row."""
    orders = {row.line: [as_label(cell) for cell in row.cells() if cell] for row in rows}
    if all(order[-1] == "$" and len(order) > 1 for order in orders.values()):
        orders = {line: order[:-1] for line, order in orders.items()}
    names = {order[0] for order in orders.values()}
    items = {item.lstrip("+-") for order in orders.values() for item in order[1:]}
    if len(names) == len(orders) > 1 and items and items.isdisjoint(n.lstrip("+-") for n in names):
        return {line: order[1:] for line, order in orders.items()}
    return orders


def _without_signs(orders: _Orders, *, always: bool = False) -> _Orders:
    """Return the orders with any leading + and - stripped from their items.

    Unless `always`, signs stay if every order has the same signed items. They are then part of the
    labels, as in -300.
    """
    if not always and len(set(map(frozenset, orders.values()))) == 1:
        return orders
    return {line: [item.lstrip("+-") or item for item in order] for line, order in orders.items()}


def _genomes(source: Source, text: str) -> _Orders:
    """Return the signed genes of each genome, by the line of its name."""
    genomes: _Orders = {}
    genes, has_ended = list[str](), False
    for number, line in content_lines(text):
        if line.startswith(">"):
            genes, has_ended = genomes.setdefault(number, []), False
            continue
        for word in re.findall(r"[$@;|]|[^\s$@;|]+", line.partition("#")[0]):
            if word in _CIRCULAR_ENDS or has_ended:
                what = "has several chromosomes" if has_ended else "is circular"
                raise source.error(f"this genome {what}, so it is not one order on a line", number)
            has_ended = word in _LINEAR_ENDS
            if not has_ended:
                genes.append(word)
    return genomes
