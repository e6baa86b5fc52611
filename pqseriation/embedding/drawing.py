"""`embed_line`: choose the orders to try, and put the answer together."""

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
IMPRECISE = (
    "floating-point precision ran out before a line drawing was found or ruled out: one may "
    "exist, with gaps of very different sizes; "
    + Wording("pq.recognize", "check")
    + " still gives the order of the points"
)


def _orders_to_try(ranks: Array, max_orders: int, max_states: int | None) -> Iterator[Array]:
    """Yield Robinson orders of which one has a drawing if any has."""
    if ranks.min(initial=0) >= 0:  # one order then stands for all (Theorem 5.5)
        order = recognize(ranks, kind="dissimilarity").order
        yield from () if order is None else (order,)
        return
    search = search_at_slack_zero(ranks, Budget(max_states))
    # A mirror image counts against the budget, or a long run of them could go unbounded.
    for tried, points in enumerate(() if search is None else search.lexicographic()):
        if tried == max_orders:
            raise BudgetError(
                f"the budget of {max_orders:,} orders ran out before a line drawing was found or "
                "ruled out; raise "
                + Option("max_orders")
                + ", or fill in some of the unknown entries"
            )
        if points[0] < points[-1]:
            yield np.array(points)


def _first_drawing(ranks: Array, orders: Iterable[Array]) -> Array | None:
    """Return the drawing of the first order that has one, or None if all are proved to have none.

    The points of a proof rule out every order that has them in the same sequence, or its reverse.
    """
    obstructions: deque[Array] = deque(maxlen=REMEMBERED_PROOFS)
    undecided = False
    for order in orders:
        places = np.argsort(order)
        if any(len(set(np.diff(places[points]) > 0)) == 1 for points in obstructions):
            continue
        coordinates, obstruction = draw_in_order(ranks[np.ix_(order, order)])
        if coordinates is not None:
            return np.asarray(coordinates[places])
        if obstruction is None:
            undecided = True
        else:
            obstructions.appendleft(order[obstruction])
    if undecided:
        raise BudgetError(IMPRECISE)
    return None


def _unrelated_groups(ranks: Array) -> list[Array]:
    """Split the points into groups between which nothing is known."""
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

    Return a distinct coordinate for each row, or None if there is no such drawing. Tied and
    unknown (NaN) entries ask for nothing. A Robinson order is needed, and is not enough. The
    coordinates are whole numbers as floats, and only comparisons of their distances have meaning.

    Both answers are checked: the coordinates against the definition, and None by a proof in
    exact arithmetic.

    Parameters
    ----------
    matrix, kind
        As for `recognize_incomplete`.
    max_orders, max_states
        With unknown entries one order that fails proves nothing, so the others are tried. These
        bound their number, and the states of the search as in `recognize_incomplete`.

    Raises
    ------
    BudgetError
        If a budget, or floating-point precision, runs out before the answer is known.
    InputError
        If the matrix or a budget is not valid.

    Examples
    --------
    >>> embed_line([[0, 1, 9], [1, 0, 7], [9, 7, 0]]).tolist()
    [0.0, 1.0, 3.0]

    References
    ----------
    J. Aracena and C. Thraves Caro, The weighted Sitting Closer to Friends than Enemies problem in
    the line, section 5.
    """
    check_whole("max_orders", max_orders, 1)
    if max_states is not None:
        check_whole("max_states", max_states, 1)
    ranks = validate(matrix, kind=kind, missing=True).ranks(spare=48)
    x = np.zeros(len(ranks))
    end = None
    undecided = None
    for points in _unrelated_groups(ranks):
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
    if undecided or not is_drawing(ranks, x):
        raise undecided or BudgetError(IMPRECISE)
    return x
