"""The compatible orders that respect a weak order: phases, of which one comes after the other.

Add one more leaf, the *beginning*, beside the root of the tree of all compatible orders. An order
that starts with it respects the phases just when the beginning and the first k phases stand
together, for each k. So one PQ-tree holds these orders and their mirror images.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping
from numbers import Real
from typing import Any

import numpy as np

from pqseriation._types import Array, Kind
from pqseriation.errors import InputError
from pqseriation.matrix import Proximity, validate
from pqseriation.robinson.recognition import recognize
from pqseriation.tree import PQTree, from_spans, frontier_positions, frontier_spans
from pqseriation.tree.leaves import as_list
from pqseriation.tree.orders.counting import orders_text
from pqseriation.tree.positional import reduce_nested


class PhasedOrders:
    """The result of `phased_orders`. It is true if there is at least one order."""

    def __init__(self, proximity: Proximity, tree: PQTree | None) -> None:
        self._leaves = (None, *proximity.leaves)
        self._tree = tree  # its leaf 0 is the beginning, and leaf i + 1 is point i

    def __bool__(self) -> bool:
        return self._tree is not None

    def count(self) -> int:
        """Return the exact number of orders.

        Returns
        -------
        int
            The number of compatible orders that have the phases in the given sequence.
        """
        return 0 if self._tree is None else self._tree.count(up_to_reversal=True)

    def orders(self, start: int = 0, stop: int | None = None) -> Iterator[tuple[Any, ...]]:
        """Iterate over the orders, or over a range of them.

        Parameters
        ----------
        start : int, default 0
            The index of the first order, counting from 0. The orders before it are not generated.
        stop : int, optional
            The index at which to stop, which is not included. By default, all orders follow.

        Returns
        -------
        iterator of tuple
            The orders, each starting with the first phase.
        """
        found = () if self._tree is None else self._tree.orders(start, stop, up_to_reversal=True)
        return (tuple(map(self._leaves.__getitem__, order[1:])) for order in found)

    def __repr__(self) -> str:
        return f"<PhasedOrders: {orders_text(self.count())}>"


def phased_orders(
    matrix: Any,
    phases: Iterable[Any],
    *,
    kind: Kind | None = None,
    labels: Iterable[Hashable] | None = None,
) -> PhasedOrders:
    """Return the compatible orders in which each phase comes wholly before the next.

    Beyond recognizing the matrix, this takes O(n log n) time.

    Parameters
    ----------
    matrix : array_like, sparse matrix, graph or Matrix
        A symmetric matrix, in any form that `recognize` takes.
    phases : sequence of iterable, or sequence of float
        Groups of points, the earliest first, or else a phase number for each row. Every point
        must be in exactly one phase.
    kind : {"dissimilarity", "similarity"}, optional
        Whether a large value means far apart or alike. By default it is inferred.
    labels : iterable of hashable, optional
        A distinct label for each row, in place of the matrix's own.

    Returns
    -------
    PhasedOrders
        True if there is such an order. It has the methods `count()` and `orders(start, stop)`.

    Raises
    ------
    InputError
        If the matrix is not valid, or the phases do not hold each point once.

    References
    ----------
    Laurent and Seminaroti (2017), *A Lex-BFS-based recognition algorithm for Robinsonian matrices*,
    which asks for one such order.

    Examples
    --------
    >>> similarity = [[3, 1, 1, 0], [1, 3, 2, 1], [1, 2, 3, 2], [0, 1, 2, 3]]
    >>> list(phased_orders(similarity, [{"c", "d"}, {"a", "b"}], labels="abcd").orders())
    [('d', 'c', 'b', 'a')]
    >>> bool(phased_orders(similarity, [0, 1, 1, 0]))
    False
    """
    proximity = validate(matrix, kind=kind, labels=labels)
    order, sizes = _read_phases(proximity, phases)
    line, n = recognize(proximity).tree, proximity.n
    if line is None:
        return PhasedOrders(proximity, None)
    spans = np.vstack([frontier_spans(line) + np.array([1, 1, 0]), [0, n + 1, False]])
    tree = from_spans(range(n + 1), np.append(0, frontier_positions(line) + 1), spans)
    stops = np.append(0, sizes).cumsum() + 1
    fits = reduce_nested(tree, np.append(0, order + 1), np.zeros_like(stops), stops)
    return PhasedOrders(proximity, tree if fits else None)


def _read_phases(proximity: Proximity, phases: Iterable[Any]) -> tuple[Array, Array]:
    """Return the points phase by phase, and the size of each phase."""
    if isinstance(phases, set | frozenset | Mapping):
        raise InputError("phases must be a sequence: of groups of points, or of numbers by row")
    given = as_list(phases, "phases")
    if given and all(isinstance(item, Real) for item in given):
        if len(given) != proximity.n or any(item != item for item in given):
            raise InputError(f"phases must hold a number for each of the {proximity.n:,} rows")
        return np.argsort(given, kind="stable"), np.unique(given, return_counts=True)[1]
    groups = [as_list(group, "each phase") for group in given]
    try:
        order = proximity.positions([point for group in groups for point in group])
    except InputError as error:
        raise InputError(f"the phases must hold each point once, but {error}") from None
    return order, np.array([len(group) for group in groups], np.intp)
