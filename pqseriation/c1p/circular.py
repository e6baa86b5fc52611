"""Circular ones, reduced to consecutive ones by cutting the circle open at one column.

The complement of an arc is an arc. So swap ones and zeros in the rows that hold the cut: now no
row holds it, and the rows are arcs just when they are intervals of the other columns (Tucker,
1971). Cutting at the column with the fewest ones at most doubles the number of ones.
"""

from collections.abc import Hashable, Sequence

import numpy as np

from pqseriation.c1p.family import Family
from pqseriation.tree import PCTree
from pqseriation.tree.positional import close_with_leaf


def cut_open(family: Family) -> tuple[Family, int]:
    """Return a matrix that has consecutive ones just if this one has circular ones, and the cut.

    The *cut* is the column with the fewest ones. The rows that hold it are complemented, which
    leaves that column empty.
    """
    cut = int(np.argmin(family.column_sums()))
    holds_cut = np.zeros(family.height, dtype=bool)
    holds_cut[family.entry_rows()[family.indices == cut]] = True
    return family.complemented(holds_cut), cut


def has_circular_ones(family: Family) -> bool:
    """Return whether the columns can stand in a circle on which every row is an arc."""
    return not family.width or cut_open(family)[0].first_failure() is None


def circular_tree(family: Family, leaves: Sequence[Hashable]) -> PCTree | None:
    """Return the tree of the circular orders on which every row is an arc, if there are any."""
    if not family.width:
        return PCTree(0)
    opened, cut = cut_open(family)
    rest = opened.columns(np.delete(np.arange(family.width), cut)).tree()
    return None if rest is None else close_with_leaf(leaves, rest, cut)
