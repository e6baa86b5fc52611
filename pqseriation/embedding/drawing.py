"""`embed_line`: choose the orders to try, and put the answer together."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from pqseriation._runtime.forks import loading
from pqseriation._runtime.messages import Option, Wording
from pqseriation._types import Array, Kind
from pqseriation.embedding.solver import draw_in_order
from pqseriation.embedding.system import is_drawing
from pqseriation.errors import BudgetError, check_whole
from pqseriation.matrix import validate
from pqseriation.near.least import search_at_slack_zero
from pqseriation.near.search import Budget
from pqseriation.robinson import recognize

REMEMBERED_PROOFS = 200
OUT_OF_PRECISION_MESSAGE = (
    "floating-point precision ran out before a line drawing was found or ruled out: one may "
    "exist, with gaps of very different sizes; "
    + Wording("pq.recognize", "check")
    + " still gives the order of the points"
)


def _orders_to_try(ranks: Array, max_orders: int, max_states: int | None) -> Iterator[Array]:
    """Yield enough compatible orders that, if a drawing exists, it has one of them."""
    if ranks.min(initial=0) >= 0:  # no entry is unknown, so one order decides (Theorem 5.5)
        order = recognize(ranks, kind="dissimilarity").order
        if order is not None:
            yield order
        return
    search = search_at_slack_zero(ranks, Budget(max_states))
    if search is None:
        return
    # A mirror image counts against the budget, or a long run of them could go unbounded.
    for tried, points in enumerate(search.lexicographic()):
        if tried == max_orders:
            raise BudgetError(
                f"the budget of {max_orders:,} orders ran out before a line drawing was found or "
                "ruled out; raise "
                + Option("max_orders")
                + ", or fill in some of the unknown entries"
            )
        if points[0] < points[-1]:
            yield np.array(points)


def _is_monotone(places: Array) -> bool:
    steps = np.diff(places)
    return len(steps) > 0 and bool((steps > 0).all() or (steps < 0).all())


def _first_drawing(ranks: Array, orders: Iterable[Array]) -> Array | None:
    """Return the drawing of the first order that has one, or None if all are proved to have none.

    When an order has no drawing, the proof involves only some of its points. A later order is
    skipped if it has those points in the same sequence or its reverse. If no drawing is found and
    some order could not be decided, raise a `BudgetError`.
    """
    obstructions: deque[Array] = deque(maxlen=REMEMBERED_PROOFS)
    undecided = False
    for order in orders:
        places = np.argsort(order)
        if any(_is_monotone(places[points]) for points in obstructions):
            continue
        coordinates, obstruction = draw_in_order(ranks[np.ix_(order, order)])
        if coordinates is not None:
            return np.asarray(coordinates[places])
        if obstruction is None:
            undecided = True
        else:
            obstructions.appendleft(order[obstruction])
    if undecided:
        raise BudgetError(OUT_OF_PRECISION_MESSAGE)
    return None


def _connected_components(ranks: Array) -> list[Array]:
    """Return the connected components of the graph of known entries."""
    with loading:
        from scipy.sparse.csgraph import connected_components

    count, group = connected_components(ranks > 0, directed=False)
    return [np.flatnonzero(group == k) for k in range(count)]


def embed_line(
    matrix: Any,
    *,
    kind: Kind | None = None,
    max_orders: int = 10_000,
    max_states: int | None = None,
) -> Array | None:
    """Place the points on a line, each strictly nearer to whatever is more similar to it.

    This is an ordinal embedding in one dimension. Tied and unknown entries impose nothing. A
    compatible order is necessary for it, but not sufficient. Both answers are checked: the
    coordinates against the definition, and None by a proof in exact arithmetic.

    Parameters
    ----------
    matrix : array_like or Matrix
        A symmetric matrix, as `recognize_incomplete` takes it. NaN marks an unknown entry.
    kind : {"dissimilarity", "similarity"}, optional
        Whether a large value means far apart or alike. By default it is inferred.
    max_orders : int, default 10000
        The most orders to try. This matters only with unknown entries, where one order that fails
        does not rule out the others.
    max_states : int, optional
        The most states in the search for those orders, as in `recognize_incomplete`.

    Returns
    -------
    ndarray or None
        A distinct coordinate for each row, or None if there is no such drawing. The coordinates
        are whole numbers as floats, and only comparisons of their distances have meaning.

    Raises
    ------
    BudgetError
        If a budget, or floating-point precision, runs out before the answer is known.
    InputError
        If the matrix or a budget is not valid.

    References
    ----------
    J. Aracena and C. Thraves Caro, The weighted Sitting Closer to Friends than Enemies problem in
    the line, section 5.

    Examples
    --------
    >>> embed_line([[0, 1, 9], [1, 0, 7], [9, 7, 0]]).tolist()
    [0.0, 1.0, 3.0]
    """
    check_whole("max_orders", max_orders, 1)
    if max_states is not None:
        check_whole("max_states", max_states, 1)
    ranks = validate(matrix, kind=kind, missing=True).ranks(spare=48)
    x = np.zeros(len(ranks))
    end = None
    undecided = None
    for points in _connected_components(ranks):
        part = ranks[np.ix_(points, points)]
        try:
            drawing = _first_drawing(part, _orders_to_try(part, max_orders, max_states))
        except BudgetError as error:  # another group may yet settle it
            undecided = error
            continue
        if drawing is None:
            return None
        x[points] = drawing if end is None else drawing - drawing.min() + end + 1
        end = x[points].max()
    if undecided is not None:
        raise undecided
    if not is_drawing(ranks, x):
        raise BudgetError(OUT_OF_PRECISION_MESSAGE)
    return x
