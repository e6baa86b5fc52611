"""`NearOrders`, the result of `near_orders`."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from contextlib import suppress
from itertools import islice
from sys import maxsize
from typing import TYPE_CHECKING, Any

import numpy as np

from pqseriation._runtime.forks import cached_property
from pqseriation._runtime.messages import Option, Text, counted
from pqseriation._runtime.random import as_generator
from pqseriation._types import Array, Seed
from pqseriation.errors import BudgetError, InputError, check_whole
from pqseriation.near.decision import SlackDecision
from pqseriation.near.exact import TreeOrders
from pqseriation.near.excess import format_slack
from pqseriation.near.search import OrderSearch, format_lower_bound
from pqseriation.ordering import Ordering
from pqseriation.tree import PQTree, all_digits, short_number
from pqseriation.tree.captioned import caption_of, captioned
from pqseriation.views import View

if TYPE_CHECKING:
    from pqseriation.near.certificate import SlackCertificate
    from pqseriation.robinson.proofs.certificate import Certificate

LEAST_SLACK = Option("slack", "least", python="slack=None")


class NearOrders(Ordering):
    """All the orders that fit a matrix within a slack. It is true if there is one.

    `order in near` says whether an order of labels or positions is one of them.

    Attributes
    ----------
    slack : float
        The slack that was given, or else the least at which an order was found.
    kind : {"dissimilarity", "similarity"}
        The kind that was given or inferred.

    See Also
    --------
    near_orders : The function that returns this result.
    """

    def __init__(self, decision: SlackDecision) -> None:
        self._decision, self._proximity = decision, decision.proximity
        self.slack, self.kind = decision.slack, decision.proximity.kind

    def __bool__(self) -> bool:
        return self._decision.orders is not None

    def _require_orders(self, consequence: str) -> OrderSearch | TreeOrders:
        """Return the orders that fit, or raise an `InputError` if there are none.

        `consequence` completes the message "no order fits within the slack s, so ...".
        """
        if self._decision.orders is None:
            raise InputError(
                f"no order fits within the slack {format_slack(self.slack)}, so {consequence}; "
                + LEAST_SLACK
                + " finds the least slack at which one does"
            )
        return self._decision.orders

    @property
    def order(self) -> Array | None:  # type: ignore[override]
        """The first of `orders`, as an array of positions, or None."""
        return None if self._decision.orders is None else self._decision.orders.order.copy()

    @property
    def ordered_labels(self) -> list[Any] | None:  # type: ignore[override]
        """The same order as a list of labels (of positions, if there are no labels), or None."""
        order = self.order
        return None if order is None else self._proximity.labelled(order.tolist())

    @property
    def bound(self) -> Any:
        """A proved lower bound on the least slack, which usually equals it."""
        return self._decision.bound

    @property
    def optimal(self) -> bool:
        """Whether an order fits, and it is proved that none does within a smaller slack."""
        return bool(self) and bool(self.slack <= self.bound)

    @cached_property
    def certificate(self) -> SlackCertificate | Certificate | None:
        """A proof that no order fits, to print and to `verify`; None if there is no short one.

        At the slack 0, a matrix with no gaps has the certificate of `recognize`.
        """
        return self._decision.certificate()

    def count(self, up_to_reversal: bool = False) -> int:
        """Return the exact number of orders.

        Parameters
        ----------
        up_to_reversal : bool, default False
            Count an order and its reverse as one, and not as two.

        Returns
        -------
        int
            The count, which is 0 if no order fits.

        Raises
        ------
        BudgetError
            If counting needs more than `max_states`. Its `at_least` is a proved lower bound.
        """
        orders = self._decision.orders
        return 0 if orders is None else orders.count(up_to_reversal)

    def orders(
        self, start: int = 0, stop: int | None = None, up_to_reversal: bool = False
    ) -> Iterator[tuple[Any, ...]]:
        """List the orders lazily, even where they are too many to count.

        Parameters
        ----------
        start : int, default 0
            The number of the first order, counted from 0.
        stop : int, optional
            The number of the order after the last. By default all the rest are listed.
        up_to_reversal : bool, default False
            List one of each order and its reverse, and number those from 0.

        Returns
        -------
        iterator of tuple
            The labels in each order, or the positions where there are none.

        Raises
        ------
        InputError
            If `start` or `stop` is negative or not an integer. They may lie past the end.
        BudgetError
            If `start` is so large that the orders must be counted, and they cannot be.
        """
        check_whole("start", start, 0)
        if stop is not None:
            check_whole("stop", stop, 0)
        if self._decision.orders is None:
            return iter(())
        found = self._decision.orders.orders(int(start), up_to_reversal)
        if stop is not None:
            found = islice(found, min(max(0, int(stop) - int(start)), maxsize))
        if (labels := self._proximity.labels) is None:
            return found
        return (tuple(map(labels.__getitem__, order)) for order in found)

    def sample(self, rng: Seed = None) -> tuple[Any, ...]:
        """Return a random order, each with exactly the same chance.

        Parameters
        ----------
        rng : int, numpy.random.Generator or None, optional
            A seed or a NumPy generator. For many draws, pass the same generator each time.

        Returns
        -------
        tuple
            The labels, or the positions where there are none.

        Raises
        ------
        InputError
            If no order fits.
        BudgetError
            If the orders cannot be counted, as a uniform draw requires.
        """
        order = self._require_orders("none can be drawn").sample(as_generator(rng))
        return tuple(self._proximity.labelled(order))

    def __contains__(self, order: object) -> bool:
        try:
            positions = self._proximity.positions(order)  # type: ignore[arg-type]
        except InputError:
            return False
        return bool(self) and self._decision.fits(positions)

    @property
    def direction(self) -> tuple[Hashable, Hashable] | None:
        """Labels (a, b): of each order and its reverse, `places` takes the one with a before b.

        It is None if no order fits, or there are fewer than two points.
        """
        pair = None if self._decision.orders is None else self._decision.orders.direction
        leaves = self._proximity.leaves
        return None if pair is None else (leaves[pair[0]], leaves[pair[1]])

    @cached_property
    def _places(self) -> Array:
        return self._require_orders("the points have no places").places()

    def places(self) -> Array:
        """Return each point's earliest and latest place in the orders that run in `direction`.

        The places are exact, even where the orders are too many to count.

        Returns
        -------
        ndarray
            Of shape (n, 2), with the points as they were given, and the places counted from 0.

        Raises
        ------
        InputError
            If no order fits.
        BudgetError
            If the search for them needs more than `max_states` allows.
        """
        return self._places.copy()

    @cached_property
    def tree(self) -> PQTree | None:
        """The smallest PQ-tree that holds all the orders, or None if there are none.

        It may hold far more orders than fit, so its repr and its pictures give both counts.
        Reducing it does not change the count, the orders or the pictures of this result.
        """
        if self._decision.orders is None:
            return None
        return captioned(self._enclosing_tree, caption_of(self._enclosing_tree))

    @cached_property
    def _enclosing_tree(self) -> PQTree:
        """The tree for pictures. The user gets a copy, and may reduce that."""
        tree = self._require_orders("there is no tree").tree(self._proximity.leaves)
        return captioned(tree, self._tree_caption(tree.count()))

    def _tree_caption(self, held: int) -> str:
        slack, in_all = format_slack(self.slack), short_number(held)
        try:
            count = self.count()
        except BudgetError as error:
            fitting = f"at least {format_lower_bound(error.at_least or 1)}"
        else:
            fitting = short_number(count)
        if held == 1:
            return f"The tree holds 1 order, which fits within the slack {slack}."
        return f"The tree holds {in_all} orders, of which {fitting} fit within the slack {slack}."

    @property
    def tight(self) -> list[tuple[int, int, int]]:
        """The comparisons that use the whole slack in `order`, as positions (x, z, y).

        z lies between x and y, and yet x is farther from z than from y, by exactly the slack. At
        most one is listed for each side of each point x.
        """
        return self._decision.tight_events()

    @cached_property
    def blame(self) -> str | None:
        """A sentence that names the single entry or point without which an order fits exactly.

        It is None if there is no such entry or point. Only a quick search is made, at the slack 0
        and in a matrix with no gaps: for a point up to 2,000 points, and for an entry up to 300.
        `most_robinson` makes the full search.
        """
        from pqseriation.near.blame import find_culprits

        proximity, name = self._proximity, self._proximity.name
        if self or self.slack or proximity.has_gaps():
            return None
        points, entries = find_culprits(proximity, self.certificate)
        named = [f"{name(a)} to {name(b)} ({proximity.entry(a, b)!s})" for a, b in entries]
        noun = "entry"
        if not entries:
            noun, named = "point", list(map(name, points))
        if len(named) > 1:
            choices = ", ".join(named)
            return f"One {noun} may be to blame: an order fits without any one of {choices}."
        return f"One {noun} alone is to blame: an order fits without {named[0]}." if named else None

    def apply(self, data: Any) -> Any:
        """Return the data in the order `order`, with their type and their labels.

        Parameters
        ----------
        data : array_like, sparse matrix, DataFrame or Matrix
            A square matrix, whose rows and columns are moved, or a table with a row for each point.

        Returns
        -------
        array_like, sparse matrix, DataFrame or Matrix
            A reordered copy.

        Raises
        ------
        InputError
            If no order fits, or the shape does not suit the order.
        """
        self._require_orders("none can be applied")
        return super().apply(data)

    def _view(self, plain: View, level: float | None) -> View:
        if not self:
            return plain._replace(certificate=self.certificate)
        tight = np.argsort(self._require_orders("").order)[np.array(self.tight, np.intp)].tolist()
        tree = self._enclosing_tree
        plain = plain._replace(tree=tree, caption=caption_of(tree), tight=tight)
        plain = plain._replace(explain=self._explanation, fit_test=self._decision.fit_test)
        return plain._replace(places=self.places()[self.order], coverage=None)

    def _explanation(self) -> list[str]:
        return [
            f"An order fits within the slack {format_slack(self.slack)} if, going outwards from "
            "the diagonal, no entry of a row is nearer than an earlier one by more than that. "
            "This is the smallest PQ-tree that holds all such orders, and it may hold others too.",
            "Beside each row are the first and the last place that it takes in an order that "
            "fits, counted from 1 in one fixed direction.",
            *self.notes,
        ]

    def _remarks(self) -> Iterator[Text]:
        slack = format_slack(self.slack)
        if not self:
            least = f" It is at least {format_slack(self.bound)}." if self.bound else ""
            yield (
                f"No order fits within the slack {slack}. "
                + LEAST_SLACK
                + f" finds the least slack at which one does.{least}"
            )
        elif self.optimal:
            yield f"The least slack is {slack}" + (
                ": no order fits within less." if self.slack else ", so the orders fit exactly."
            )
        elif self._decision.is_least:
            yield (
                f"The slack {slack} is not proved to be the least, which lies between "
                f"{format_slack(self.bound)} and {slack}. A larger "
                + Option("max_states")
                + " may settle it."
            )

    def _columns(self) -> dict[str, list[Any]]:
        earliest, latest = (self.places()[self.order] + 1).T.tolist() if self else ([], [])
        return super()._columns() | {"earliest": earliest, "latest": latest}

    def _facts(self) -> dict[str, Any]:
        facts: dict[str, Any] = {"fits": bool(self), "slack": self.slack, "optimal": self.optimal}
        facts |= {"bound": self.bound, "kind": self.kind, "n": self._proximity.n}
        try:
            facts |= {"count": all_digits(self.count()), "at_least": None}
        except BudgetError as error:
            facts |= {"count": None, "at_least": all_digits(error.at_least or 1)}
        facts |= {"direction": self.direction, "places": None, "certificate": None}
        if self:
            with suppress(BudgetError):
                facts["places"] = (self.places()[self.order] + 1).tolist()
        if (proof := self.certificate) is not None:
            steps = [self._proximity.labelled(step) for step in proof.steps()]
            facts["certificate"] = {"steps": steps, "explanation": str(proof)}
        return facts

    def __repr__(self) -> str:
        what = f"{self.kind} of {counted(self._proximity.n, 'point')}"
        if not self:
            return f"<No order fits within the slack {format_slack(self.slack)}: {what}>"
        proof = ""
        if self._decision.is_least:
            proof = ", the least possible" if self.optimal else ", the least found"
        return f"<Orders that fit within the slack {format_slack(self.slack)}{proof}: {what}>"
