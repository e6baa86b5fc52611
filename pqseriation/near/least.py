"""Find the least slack at which an order fits.

The answer changes only at the excess of an edge of the spanning trees, so those are the candidates.
Bisection by the implication classes alone takes polynomial time, and the first candidate that they
do not refute nearly always fits. Otherwise the search goes on upwards, in doubling steps.
"""

from typing import Any, NamedTuple

import numpy as np

from pqseriation._runtime.memory import require
from pqseriation._runtime.progress import progress_bar
from pqseriation._types import Array
from pqseriation.errors import BudgetError
from pqseriation.near.classes import contradictions, merged, singleton_classes
from pqseriation.near.constraints import constraints_of
from pqseriation.near.excess import Excess
from pqseriation.near.search import Budget, OrderSearch
from pqseriation.near.spanning import BYTES_AN_ENTRY, Edges, spanning_edges

SAMPLE_POINTS = 100
EFFORT_WITHOUT_PROOF = 0.1  # of the budget for each slack, once one has been left undecided


class Least(NamedTuple):
    """The least slack that was found, its orders, and a slack below which none fits."""

    slack: Any
    search: OrderSearch
    bound: Any


def search_of(
    classes: Array, budget: Budget, *, may_count: bool = True, effort: float = 1
) -> OrderSearch | None:
    """Return the orders that obey these classes, or None if there are none.

    Raises
    ------
    BudgetError
        If that cannot be decided.
    """
    if (constraints := constraints_of(classes)) is None:
        return None
    search = OrderSearch(constraints, budget)
    return search if search.find(may_count=may_count, effort=effort) else None


def classes_at(n: int, edges: Edges, threshold: Any) -> Array:
    """Return the implication classes when no excess may be above a threshold."""
    return merged(singleton_classes(n), edges.above(threshold))


def search_at_slack_zero(ranks: Array, budget: Budget) -> OrderSearch | None:
    """Return the orders that the known entries fit exactly, as `search_of` does.

    On noisy data a few points already have no order, and those are far quicker to try.
    """

    def classes_of(part: Array) -> Array:
        return classes_at(len(part), spanning_edges(Excess.of_ranks(part), budget.progress), 0)

    n = len(ranks)
    if (step := n // SAMPLE_POINTS) > 1 and not constraints_of(classes_of(ranks[::step, ::step])):
        return None
    require((16 + BYTES_AN_ENTRY) * n * n, f"comparing the triples of {n:,} points")
    return search_of(classes_of(ranks), budget)


def first_unrefuted(
    n: int, edges: Edges, candidates: Array, progress: bool | None = None
) -> tuple[int, Array]:
    """Return the number of the first candidate that the classes do not refute, and its classes.

    Classes only merge as the slack falls, so each step starts from the last that was not refuted.
    """
    low, high, classes = 0, len(candidates) - 1, singleton_classes(n)
    with progress_bar("bisecting", high.bit_length(), unit=" slacks", show=progress) as advance:
        while low < high:
            middle = (low + high) // 2
            trial = merged(classes, edges.above(candidates[middle], up_to=candidates[high]))
            if contradictions(trial).any():
                low = middle + 1
            else:
                high, classes = middle, trial
            advance(1)
    return high, classes


def least_slack(excess: Excess, edges: Edges, budget: Budget) -> Least:
    """Return the least positive slack at which an order is found. It is proved if it is `bound`."""
    n = excess.n
    candidates = np.unique(np.append(0, edges.excess))
    may_count = 2**n <= budget.states(n)  # then every question is decided
    unrefuted, classes = first_unrefuted(n, edges, candidates, budget.progress)
    low, high, step = unrefuted, len(candidates), 1
    trial, best, effort = low, None, 1.0
    while True:
        try:
            search = search_of(classes, budget, may_count=may_count, effort=effort)
            if search is None:
                unrefuted = trial + 1
        except BudgetError:
            search, effort = None, EFFORT_WITHOUT_PROOF
        if search is None:
            low, step = trial + 1, 2 * step
        else:
            high, best = trial, search
        if best is not None and low == high:
            break
        trial = min(low + step // 2 - 1, high - 1) if best is None else (low + high) // 2
        classes = classes_at(n, edges, candidates[trial])
    slack = excess.slack_of(best.order, candidates)
    threshold = excess.threshold(slack)
    if len(edges.above(candidates[high], up_to=threshold).x):  # they differ only by rounding
        best = search_of(classes_at(n, edges, threshold), budget) or best
    return Least(
        slack, best, slack if unrefuted == high else excess.as_slack(candidates[unrefuted])
    )
