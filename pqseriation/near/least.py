"""Find the least slack at which an order fits.

The answer changes only at the excess of an edge of the spanning trees, so those are the candidates.
A binary search that only tests the implication classes takes polynomial time and gives a lower
bound, at which an order nearly always fits. Otherwise an exponential search goes on upwards.
"""

from typing import Any, NamedTuple

import numpy as np

from pqseriation._runtime.memory import require
from pqseriation._runtime.progress import progress_bar
from pqseriation._types import Array
from pqseriation.errors import BudgetError
from pqseriation.near.classes import contradicted_pairs, merge_classes, singleton_classes
from pqseriation.near.constraints import propagate_constraints
from pqseriation.near.excess import Excess
from pqseriation.near.search import Budget, OrderSearch
from pqseriation.near.spanning import BYTES_PER_ENTRY, SpanningEdges, spanning_edges

SAMPLE_POINTS = 100
EFFORT_WITHOUT_PROOF = 0.1  # of the budget for each slack, once one has been left undecided


class LeastSlack(NamedTuple):
    """The least slack that was found, its orders, and a proved lower bound on the least slack."""

    slack: Any
    search: OrderSearch
    bound: Any


def find_orders(
    classes: Array, budget: Budget, *, may_count: bool = True, effort: float = 1
) -> OrderSearch | None:
    """Return the orders that obey these classes, or None if there are none.

    `may_count` and `effort` are as for `OrderSearch.find`.

    Raises
    ------
    BudgetError
        If the budget ends before that is decided.
    """
    if (constraints := propagate_constraints(classes)) is None:
        return None
    search = OrderSearch(constraints, budget)
    return search if search.find(may_count=may_count, effort=effort) else None


def implication_classes(n: int, edges: SpanningEdges, threshold: Any) -> Array:
    """Return the implication classes when no excess may be above a threshold."""
    return merge_classes(singleton_classes(n), edges.above(threshold))


def search_at_slack_zero(ranks: Array, budget: Budget) -> OrderSearch | None:
    """Return the orders that fit the known entries exactly, or None, as `find_orders` does.

    On a large matrix, an evenly spaced sample of the points is tested first. That is far quicker,
    and on noisy data the sample alone already has no order.
    """

    def classes_of(part: Array) -> Array:
        return implication_classes(
            len(part), spanning_edges(Excess.from_ranks(part), budget.progress), 0
        )

    n = len(ranks)
    if (step := n // SAMPLE_POINTS) > 1 and not propagate_constraints(
        classes_of(ranks[::step, ::step])
    ):
        return None
    require((16 + BYTES_PER_ENTRY) * n * n, f"comparing the triples of {n:,} points")
    return find_orders(classes_of(ranks), budget)


def bisect_lower_bound(
    n: int, edges: SpanningEdges, candidates: Array, progress: bool | None = None
) -> tuple[int, Array]:
    """Return the index of the least candidate slack with no contradicted class, and its classes.

    Classes only merge as the slack falls, so each step starts from the last consistent classes.
    """
    low, high, classes = 0, len(candidates) - 1, singleton_classes(n)
    with progress_bar("bisecting", high.bit_length(), unit=" slacks", show=progress) as advance:
        while low < high:
            middle = (low + high) // 2
            trial = merge_classes(classes, edges.above(candidates[middle], up_to=candidates[high]))
            if contradicted_pairs(trial).any():
                low = middle + 1
            else:
                high, classes = middle, trial
            advance(1)
    return high, classes


def least_slack(excess: Excess, edges: SpanningEdges, budget: Budget) -> LeastSlack:
    """Find the least slack at which an order fits. It is proved least if it equals the bound."""
    n = excess.n
    candidates = np.unique(np.append(0, edges.excess))
    may_count = 2**n <= budget.state_limit(n)  # then every question is decided
    unrefuted, classes = bisect_lower_bound(n, edges, candidates, budget.progress)
    low, high, step = unrefuted, len(candidates), 1
    trial, best, effort = low, None, 1.0
    while True:
        try:
            search = find_orders(classes, budget, may_count=may_count, effort=effort)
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
        classes = implication_classes(n, edges, candidates[trial])
    slack = excess.required_slack(best.order, candidates)
    threshold = excess.threshold(slack)
    if len(edges.above(candidates[high], up_to=threshold).x):  # they differ only by rounding
        best = find_orders(implication_classes(n, edges, threshold), budget) or best
    return LeastSlack(
        slack, best, slack if unrefuted == high else excess.as_slack(candidates[unrefuted])
    )
