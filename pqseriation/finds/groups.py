"""Split a table into groups: the connected components of the graph of rows and their types.

The finds say nothing of how two groups stand to each other. Unless precedences say otherwise,
larger groups come first, and empty rows last.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from pqseriation._runtime.forks import loading
from pqseriation._types import Array
from pqseriation.errors import InputError
from pqseriation.precedence import Precedences


class Group(NamedTuple):
    """The positions of a group's rows and columns. An empty row is a group with no columns."""

    rows: Array
    columns: Array

    @property
    def can_be_ordered(self) -> bool:
        """Whether the group has three rows or more, and two types to tell them apart by."""
        return len(self.rows) >= 3 and len(self.columns) >= 2


def connected_groups(table: Any) -> list[Group]:
    """Return the groups of a CSR table that stores no zeros: largest first, empty rows last."""
    with loading:
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import connected_components

    n, m = table.shape
    indptr = np.concatenate([table.indptr, np.full(m, table.nnz, table.indptr.dtype)])
    links = csr_array((np.ones(table.nnz), table.indices + n, indptr), shape=(n + m, n + m))
    number = connected_components(links, directed=False)[1]
    members = np.split(np.argsort(number, kind="stable"), np.bincount(number).cumsum()[:-1])
    groups = [Group(own[own < n], own[own >= n] - n) for own in members if (own < n).any()]
    return sorted(groups, key=lambda own: (not len(own.columns), -len(own.rows), own.rows[0]))


def restrict_precedences(known: Precedences, rows: Array) -> Precedences:
    """Restrict the precedences to these rows, whose positions must be sorted."""
    if len(rows) == known.n:
        return known
    pairs = rows.searchsorted(known.pairs[np.isin(known.pairs, rows).all(axis=1)])
    first = next(iter(np.flatnonzero(rows == known.first).tolist()), None)
    try:
        return Precedences(range(len(rows)), first, pairs)
    except InputError:  # `first` is early in the whole table, but late in its group
        return Precedences(range(len(rows)), None, pairs)


def concatenate_groups(orders: Sequence[Array], known: Precedences) -> Array:
    """Return one order of all rows, made by concatenating the groups' orders.

    Groups, and if necessary single rows, are moved so that the `known` precedences hold.
    """
    if not known.directed:
        return np.concatenate([np.zeros(0, np.intp), *orders])
    orders = sorted(orders, key=lambda order: known.first not in order.tolist())
    order = np.concatenate(orders)
    if len(orders) > 1 and known.count_violations(order):
        sizes = np.array([len(own) for own in orders])
        group = np.repeat(np.arange(len(orders)), sizes)[np.argsort(order)]
        pairs = group[known.pairs]
        try:
            of_groups = Precedences(range(len(orders)), None, pairs[pairs[:, 0] != pairs[:, 1]])
            order = np.concatenate([orders[k] for k in of_groups.repair(np.arange(len(orders)))])
        except InputError:  # the groups have to interleave
            order = _move_singletons_forward(order, sizes[group] == 1, known)
    return known.repair(order)


def _move_singletons_forward(order: Array, is_singleton: Array, known: Precedences) -> Array:
    """Return the order with each one-row group moved ahead of all rows that it must precede.

    The rows of larger groups then need not move to satisfy those precedences.
    """
    place = np.argsort(order).astype(float)
    for a in reversed(known.topological_order):
        if is_singleton[a] and known.later[a]:
            place[a] = min(place[a], place[known.later[a]].min() - 0.5 / known.n)
    return np.argsort(place, kind="stable")
