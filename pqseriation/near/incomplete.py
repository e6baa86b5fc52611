"""`recognize_incomplete` and its result."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from pqseriation._types import Array, Kind
from pqseriation.errors import check_whole
from pqseriation.matrix import Proximity, validate
from pqseriation.near.least import search_at_slack_zero
from pqseriation.near.search import Budget, OrderSearch
from pqseriation.robinson import recognize
from pqseriation.robinson.result import Recognition


class IncompleteRecognition:
    """Whether the known entries of a matrix admit a Robinson order, and which.

    The orders need not form a PQ-tree, so there is no tree. One order is often found where all of
    them are too many to count.

    Attributes
    ----------
    is_robinsonian : bool
        Whether an order exists; also `bool(result)`.
    order : ndarray of int or None
        The first of `orders`, as positions.
    ordered_labels : list or None
        The same order as labels.
    kind : {"dissimilarity", "similarity"}
        The kind that was given or inferred.
    """

    def __init__(self, proximity: Proximity, max_states: int | None) -> None:
        self._proximity = proximity
        self.kind = proximity.kind
        self.order: Array | None
        self._source: OrderSearch | Recognition | None
        if not proximity.has_gaps():
            self._source = recognize(proximity)
            self.order = self._source.order
        else:
            self._source = search_at_slack_zero(proximity.ranks(), Budget(max_states))
            first = None if self._source is None else next(self._source.lexicographic())
            self.order = None if first is None else np.array(first, dtype=np.intp)
        self.is_robinsonian = self.order is not None
        self.ordered_labels = None if self.order is None else proximity.labelled(self.order)

    def __bool__(self) -> bool:
        return self.is_robinsonian

    def count(self, up_to_reversal: bool = False) -> int:
        """Return the number of orders.

        Parameters
        ----------
        up_to_reversal : bool, default False
            Count an order and its reverse as one.

        Returns
        -------
        int
            The count, which is 0 if no order fits.

        Raises
        ------
        BudgetError
            If counting needs more than `max_states`.
        """
        return 0 if self._source is None else self._source.count(up_to_reversal)

    def orders(self, *, up_to_reversal: bool = False) -> Iterator[tuple[Any, ...]]:
        """Yield the orders lazily.

        Parameters
        ----------
        up_to_reversal : bool, default False
            List only one of each order and its reverse.

        Yields
        ------
        tuple
            The labels, or the positions where there are none.

        Raises
        ------
        BudgetError
            If finding the next order needs more than `max_states`.
        """
        if isinstance(self._source, Recognition):
            yield from self._source.orders(up_to_reversal=up_to_reversal)
        elif self._source is not None:
            for order in self._source.lexicographic():
                if not up_to_reversal or order[0] < order[-1]:
                    yield tuple(self._proximity.labelled(order))

    def __repr__(self) -> str:
        verdict = "Robinsonian" if self else "Not Robinsonian"
        return f"<{verdict} in its known entries: {self.kind} of {self._proximity.n:,} points>"


def recognize_incomplete(
    matrix: Any, *, kind: Kind | None = None, max_states: int | None = None
) -> IncompleteRecognition:
    """Find the orders that fit the known entries of a matrix with gaps.

    NaN is unknown. Only entries that share a row are compared, so an order does not promise that
    the gaps can be filled to make a Robinson matrix. The problem is NP-complete. These are the
    orders of `near_orders` at the slack 0, listed lexicographically by position. A matrix with no
    gaps goes to `recognize` and needs no budget.

    Parameters
    ----------
    matrix : array_like, DataFrame or Matrix
        As for `recognize`. The entries (i, j) and (j, i) must be known or unknown together.
    kind : {"dissimilarity", "similarity"}, optional
        What the entries measure. By default it is inferred.
    max_states : int, optional
        The budget, as for `near_orders`. Any matrix of 21 points or fewer is within the default.

    Returns
    -------
    IncompleteRecognition
        The verdict, with the orders to count and list.

    Raises
    ------
    BudgetError
        If the budget ends before the answer is known.
    InputError
        If the matrix or the budget is not valid.

    See Also
    --------
    near_orders : Also samples and draws these orders, and allows a slack.

    References
    ----------
    J. Aracena and C. Thraves Caro, The weighted Sitting Closer to Friends than Enemies problem in
    the line, section 6.

    Examples
    --------
    >>> nan = float("nan")
    >>> result = recognize_incomplete([[0, 1, nan], [1, 0, 2], [nan, 2, 0]])
    >>> result.count(), list(result.orders(up_to_reversal=True))
    (4, [(0, 1, 2), (1, 0, 2)])
    """
    if max_states is not None:
        check_whole("max_states", max_states, 1)
    return IncompleteRecognition(validate(matrix, kind=kind, missing=True), max_states)
