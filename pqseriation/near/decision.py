"""Decide whether an order fits within a slack: by `recognize` at the slack 0, else by search."""

from typing import TYPE_CHECKING, Any

import numpy as np

import pqseriation.robinson  # noqa: F401  (before its modules, or two threads could deadlock)
from pqseriation._runtime.forks import cached_property
from pqseriation._runtime.messages import Option, Wording
from pqseriation._types import Array
from pqseriation.errors import BudgetError, InputError
from pqseriation.matrix import Proximity
from pqseriation.near.exact import TreeOrders
from pqseriation.near.excess import Excess, excess_for, format_slack
from pqseriation.near.least import (
    find_orders,
    implication_classes,
    least_slack,
    search_at_slack_zero,
)
from pqseriation.near.search import Budget, OrderSearch
from pqseriation.near.spanning import BYTES_PER_ENTRY, SpanningEdges, spanning_edges
from pqseriation.robinson import Recognition, recognize
from pqseriation.robinson.check import is_compatible
from pqseriation.views import FitTest

if TYPE_CHECKING:
    from pqseriation.near.certificate import SlackCertificate
    from pqseriation.robinson.proofs.certificate import Certificate

# Comparing all triples of so many points takes about two minutes on two cores.
MAX_POINTS = 5_000
MAX_POINTS_NOT_FLOAT64 = 500


class SlackDecision:
    """Whether any order fits one matrix within one slack. The constructor does the search.

    `orders` holds the orders that fit, or None. If the given slack is None, `slack` becomes the
    least one at which an order is found.
    """

    def __init__(self, proximity: Proximity, slack: Any, budget: Budget) -> None:
        self.proximity, self._budget = proximity, budget
        self.is_least, self.slack = slack is None, slack or 0
        self.orders: OrderSearch | TreeOrders | None = None
        self._recognition: Recognition | None = None
        self._least_bound: Any = None
        if not self.slack or proximity.n < 2:
            self._decide_exactly()
        else:
            self._decide_within_slack()
        if self.is_least and self.orders is None:
            self.slack = None
            self.slack, self.orders, self._least_bound = least_slack(
                self._excess, self._edges, budget
            )
        if isinstance(self.orders, OrderSearch):
            self.orders.improve_by_barycentres(self._excess.ranks)

    def _decide_exactly(self) -> None:
        if self.proximity.n < 2 or not self.proximity.has_gaps():
            self._recognition = recognize(self.proximity)
            if self._recognition.tree is not None:
                self.orders = TreeOrders(self._recognition.tree)
            return
        check_size(self.proximity.n, MAX_POINTS)
        try:
            self.orders = search_at_slack_zero(self.proximity.ranks(), self._budget)
        except BudgetError:
            if not self.is_least:
                raise

    def _decide_within_slack(self) -> None:
        self.orders = find_orders(self._classes(), self._budget)

    def _classes(self) -> Array:
        """Return the implication classes at this slack."""
        return implication_classes(
            self.proximity.n, self._edges, self._excess.threshold(self.slack)
        )

    @cached_property
    def _excess(self) -> Excess:
        check_size(self.proximity.n, MAX_POINTS)
        excess = excess_for(self.proximity, self.slack, spare=BYTES_PER_ENTRY)
        if excess.lower.dtype != np.float64:
            check_size(excess.n, MAX_POINTS_NOT_FLOAT64, " whose entries are not plain floats")
        return excess

    @cached_property
    def _edges(self) -> SpanningEdges:
        return spanning_edges(self._excess, self._budget.progress)

    @cached_property
    def bound(self) -> Any:
        """A proved lower bound on the least slack."""
        if self._least_bound is not None:
            return self._least_bound
        if not self.slack or self.proximity.n < 2:
            return 0
        bound = least_slack(self._excess, self._edges, self._budget).bound
        if self.orders is None:
            return max(bound, self.slack)
        # A bound that differs from 0 or from the slack only by rounding is reported as that.
        excess, threshold = self._excess, self._excess.threshold(bound)
        if not len(self._edges.above(0, up_to=threshold).x):
            return 0
        return self.slack if excess.threshold(self.slack) <= threshold else bound

    def fits(self, order: Array) -> bool:
        """Return whether an order of positions fits."""
        if isinstance(self.orders, TreeOrders):
            return is_compatible(self.proximity, order)
        return self._excess.fits(order, self.slack)

    def fit_test(self) -> FitTest:
        """Return the data with which an HTML page tests whether an order fits."""
        assert self.orders is not None
        excess = excess_for(self.proximity, self.slack).submatrix(self.orders.order)
        return FitTest(*excess.ranks_and_limits(self.slack), format_slack(self.slack))

    def tight_events(self) -> list[tuple[int, int, int]]:
        """Return the anti-Robinson events of the first order whose size equals the slack."""
        if not self.slack or not isinstance(self.orders, OrderSearch):
            return []
        return [(x, z, y) for x, z, y in self._excess.tight_events(self.orders.order, self.slack)]

    def certificate(self) -> "SlackCertificate | Certificate | None":
        """Return a short proof that no order fits, if there is one."""
        from pqseriation.near.certificate import SlackCertificate, find_chain

        if self.orders is not None:
            return None
        if self._recognition is not None:
            return self._recognition.certificate
        excess = self._excess
        chain = find_chain(excess, self._edges, self._classes(), excess.threshold(self.slack))
        return (
            None if chain is None else SlackCertificate(self.proximity, excess, self.slack, chain)
        )


def check_size(n: int, limit: int, which: str = "") -> None:
    """Refuse more than `limit` points, since comparing all their triples would take too long."""
    if n > limit:
        raise InputError(
            Option("slack")
            + f" compares all triples of points, which takes too long for more than {limit:,} "
            f"points{which}, and this matrix has {n:,}; "
            + Wording("pq.seriate", "`pqseriation seriate`")
            + " finds one good order of any number"
        )
