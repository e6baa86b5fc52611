"""The notes on a table's order: how well it fits, and what the data leave open."""

from collections.abc import Iterator

import numpy as np

from pqseriation._runtime.messages import AxisWording, Text, abridged
from pqseriation.finds.table import Finds
from pqseriation.ordering import ARBITRARY
from pqseriation.seriation.methods import Method
from pqseriation.seriation.tables.result import TableSeriation
from pqseriation.tree import short_number


def table_notes(finds: Finds, method: Method, result: TableSeriation) -> Iterator[Text]:
    """Say how well the order fits, and then what it leaves open."""
    if result.dates is None:
        yield from _fit_notes(finds, method, result)
    else:
        yield "The rows stand in the order of their dates, given or estimated."
    yield from _unconnected_notes(finds, directed=result.directed)
    if not result.directed:
        yield ARBITRARY


def _fit_notes(finds: Finds, method: Method, result: TableSeriation) -> Iterator[Text]:
    """Say whether the order is exact, and if not, whether an exact order exists."""
    tree, consecutive, trees = result.tree, result.consecutive, finds.exact_trees
    ideal = (
        "keeps the rows of every type together"
        if finds.is_presence
        else "lets every type's share rise to one peak and then fall"
    )
    if tree is not None:
        yield f"This order {ideal}; it is one of {short_number(tree.count())} that do."
    elif len(trees) < (1 if finds.is_presence else 2):
        yield f"No order {ideal}, so this one is an estimate, from {method.summary}."
    else:
        why = "obeys what is known" if method.uses_objective else f"is that of {method.summary}"
        yield f"Another order {ideal}, but this one {why}."
    filled = np.bincount(finds.cells.indices)
    if tree is None and consecutive and ((filled > 1) & (filled < len(finds.leaves))).any():
        yield "It does keep the rows of every type together."


def _unconnected_notes(finds: Finds, *, directed: bool) -> Iterator[Text]:
    """Name the groups that share no type, and the empty rows and columns."""
    linked = [group for group in finds.groups if len(group.columns)]
    unless = ", unless what is known of them says otherwise" if directed else ""
    if len(linked) > 1:
        sizes = abridged([f"{len(group.rows):,}" for group in linked], 8)
        yield (
            f"The rows fall into {len(linked):,} groups that share no type, of {sizes} rows. The "
            f"data do not settle their order or their directions; the larger stand first{unless}."
        )
    rows = [finds.leaves[group.rows[0]] for group in finds.groups[len(linked) :]]
    used = np.bincount(finds.cells.indices, minlength=len(finds.names))
    columns = [finds.names[k] for k in np.flatnonzero(used == 0)]
    sides = AxisWording("row", "column"), AxisWording("column", "row")
    for what, labels, exception in zip(sides, (rows, columns), (unless, ""), strict=True):
        if labels:
            yield (
                "The data do not settle the place of an empty "
                + what
                + f", so it stands last{exception}: {abridged(labels, 8)}."
            )
