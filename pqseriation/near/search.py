"""`OrderSearch`: the orders that obey some constraints, with a budget for each question."""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from heapq import merge
from itertools import islice, pairwise
from sys import maxsize
from typing import NamedTuple

import numpy as np

from pqseriation._runtime.forks import cached_property
from pqseriation._runtime.memory import require
from pqseriation._runtime.messages import Option
from pqseriation._runtime.progress import progress_bar
from pqseriation._runtime.threads import interruptible
from pqseriation._types import Array
from pqseriation.errors import BudgetError
from pqseriation.near.constraints import Constraints, Pair
from pqseriation.near.extremes import earliest_places, enclosing_shape
from pqseriation.near.listing import OrderEnumerator
from pqseriation.near.solver import ConflictLimitReached, Solver, nearest_extension
from pqseriation.near.states import StateGraph, words_per_state
from pqseriation.tree import PQTree, from_spans, short_number

DEFAULT_BUDGET_WORDS = 2**24  # 64-bit words; a state needs about three beyond its bit mask
STATES_PER_CONFLICT = 200  # one conflict takes about as long as this many states
MIN_CONFLICTS = 1_000
MIN_START_TO_UNRANK = 10_000  # to skip this many orders, count them and unrank
BARYCENTRE_ROUNDS = 10


class Budget(NamedTuple):
    """The limits of a search, from the user's `max_states`, and whether it shows progress."""

    max_states: int | None = None
    progress: bool | None = None
    can_be_raised: bool = True  # False if the function that the user called has no `max_states`

    def state_limit(self, n: int) -> int:
        """Return the most states that a count of n points may hold."""
        return self.max_states or DEFAULT_BUDGET_WORDS // (words_per_state(n) + 3)

    def conflict_limit(self, n: int) -> int:
        """Return the most conflicts that the solver may meet in one question."""
        return max(MIN_CONFLICTS, self.state_limit(n) // STATES_PER_CONFLICT)

    def error(self, n: int, work: str, at_least: int | None = None) -> BudgetError:
        """Return the `BudgetError` for `work`, a phrase such as "counting them"."""
        found = (
            "" if at_least is None else f"at least {format_lower_bound(at_least)} orders fit, but "
        )
        advice = "raise " + Option("max_states") + ", or " if self.can_be_raised else ""
        return BudgetError(
            f"{found}{work} needs more than the budget of {self.state_limit(n):,} states; "
            + advice
            + "leave out the points that the data say least about",
            at_least=at_least,
        )


def format_lower_bound(count: int) -> str:
    """Format a count briefly, and round it down so that it remains a lower bound."""
    unit = 10 ** max(0, int(count.bit_length() * 0.30103) - 3)
    while count // unit >= 100:
        unit *= 10
    return short_number(count if count < 10**12 else count // unit * unit)


class OrderSearch:
    """Find, count, list and sample the orders that obey some constraints. Orders hold positions.

    Only `lexicographic` may be called before `find` has returned True.
    """

    def __init__(self, constraints: Constraints, budget: Budget) -> None:
        self.n, self.constraints, self._budget = constraints.n, constraints, budget
        self.order = np.arange(0)
        self._solution = constraints.before  # once found, a partial order whose extensions all fit

    def _solver(self) -> Solver:
        return Solver(self.constraints, self._budget.conflict_limit(self.n))

    @contextmanager
    def _as_budget_error(self, work: str) -> Iterator[None]:
        """Turn `ConflictLimitReached` within the block into a `BudgetError` that names `work`."""
        try:
            yield
        except ConflictLimitReached:
            raise self._budget.error(self.n, work) from None

    def find(self, *, may_count: bool = True, effort: float = 1) -> bool:
        """Look for an order, store it in `order`, and return whether there is one.

        The solver gets the share `effort` of its conflict limit. If it gives up and `may_count` is
        true, counting the orders decides the question.

        Raises
        ------
        BudgetError
            If the solver gives up, and the states are too many or `may_count` is false.
        """
        solver = self._solver()
        solver.conflicts_left = int(effort * solver.conflicts_left)
        try:
            with progress_bar(
                "searching", solver.conflicts_left, unit=" conflicts", show=self._budget.progress
            ) as solver.advance:
                if not solver.solve():
                    return False
        except ConflictLimitReached:
            if not may_count or self._graph is None:
                raise self._budget.error(self.n, f"ordering these {self.n:,} points") from None
            if not self.count():
                return False
            solver = self._solver()
            solver.assume(
                pairwise(self._enumerator(range(self.n)).unrank(0, self._graph.count_suffixes))
            )
        self._solution, self.order = solver.before(), solver.order()
        return True

    def improve_by_barycentres(self, ranks: Array) -> None:
        """Replace `order` by another that fits and keeps similar points closer, for pictures.

        This is the barycentre heuristic: each point moves to the mean of all places, weighted by
        similarity.
        """
        weights = np.where(ranks > 0, 1 - ranks / np.float32(ranks.max() + 1), 0) ** 4
        np.fill_diagonal(weights, weights.max(initial=0) or 1)
        for _ in range(BARYCENTRE_ROUNDS):
            means = weights @ np.argsort(self.order) / weights.sum(axis=1)
            self.order = nearest_extension(self._solution, means.round(6))

    @cached_property
    def _graph(self) -> StateGraph | None:
        """The complete graph of states, or None if it exceeds the budget."""
        graph, most = StateGraph(self.constraints), self._budget.state_limit(self.n)
        if len(self.order) and graph.antichain_exceeds(most, self._solution, self.order):
            return None
        if self._budget.max_states is not None:
            states = min(most, 2**self.n)
            require(8 * states * (words_per_state(self.n) + 3), f"a budget of {most:,} states")
        with progress_bar(
            "counting", self.n, unit=" places", show=self._budget.progress
        ) as advance:
            is_whole = interruptible(2 ** min(self.n, 60), graph.build, most, advance, blas=False)
        return graph if is_whole else None

    @cached_property
    def _lower_bound(self) -> int:
        """A proved lower bound on the number of directed orders, from a beam search."""
        with progress_bar(
            "bounding", self.n, unit=" places", show=self._budget.progress
        ) as advance:
            directed = StateGraph(self.constraints).lower_bound(advance)
            if not directed:  # the beam held only dead ends, and a solution has none
                solved = Constraints(self.constraints.classes, self._solution)
                directed = StateGraph(solved).lower_bound(advance)
        return max(directed, 1)

    def _require_graph(self, work: str, directions: int = 2) -> StateGraph:
        """Return the graph of states, or raise a `BudgetError` that names `work`."""
        if self._graph is None:
            at_least = directions * self._lower_bound if len(self.order) else None
            raise self._budget.error(self.n, work, at_least)
        return self._graph

    def count(self, up_to_reversal: bool = False) -> int:
        """Return the number of orders."""
        directions = 1 if up_to_reversal else 2
        graph = self._require_graph("counting them", directions)
        return directions * graph.count_suffixes((1 << self.n) - 1)

    def _enumerator(self, priority: Sequence[int]) -> OrderEnumerator:
        """Return an enumerator that tries the points in the sequence `priority`."""
        get_solver = cache(self._solver)  # made only if it is needed

        def is_extendable(points: Sequence[int]) -> bool:
            solver, rest = get_solver(), sorted(set(range(self.n)) - set(points))
            solver.conflicts_left = self._budget.conflict_limit(self.n)
            with solver.tentatively(), suppress(ConflictLimitReached):
                return solver.solve([*((points[-1], y) for y in rest), *pairwise(points)])
            graph = self._require_graph("listing more orders")
            return graph.count_suffixes(sum(1 << y for y in rest)) > 0

        return OrderEnumerator(self.constraints, priority, is_extendable)

    def directed_orders(self, start: int = 0) -> Iterator[tuple[int, ...]]:
        """Yield one of each order and its reverse, from number `start` on. Number 0 is `order`."""
        walk = self._enumerator(self.order.tolist())
        if start < MIN_START_TO_UNRANK or (self._graph is None and start < MIN_START_TO_UNRANK**2):
            return islice(walk.orders(), min(start, maxsize), None)
        graph = self._require_graph("skipping so many")
        if 2 * start >= self.count():
            return iter(())
        return walk.orders(walk.unrank(start, graph.count_suffixes))

    def orders(self, start: int, up_to_reversal: bool) -> Iterator[tuple[int, ...]]:
        """Yield the orders from number `start` on. Each directed one is followed by its reverse."""
        if up_to_reversal:
            return self.directed_orders(start)
        both = (way for order in self.directed_orders(start // 2) for way in (order, order[::-1]))
        return islice(both, start % 2, None)

    def lexicographic(self) -> Iterator[tuple[int, ...]]:
        """Yield all the orders, including the reverse of each, in lexicographic order."""
        mirror = OrderSearch(self.constraints.reversed(), self._budget)
        return merge(*(search._enumerator(range(self.n)).orders() for search in (self, mirror)))

    @cached_property
    def _sampling_enumerator(self) -> OrderEnumerator:
        return self._enumerator(self.order.tolist())

    def sample(self, rng: np.random.Generator) -> list[int]:
        """Return an order, each with exactly the same chance."""
        graph = self._require_graph("sampling them uniformly")
        count = rank = self.count()
        while rank >= count:
            bits = count.bit_length()
            rank = int.from_bytes(rng.bytes(bits // 8 + 1), "little") % (1 << bits)
        order = self._sampling_enumerator.unrank(rank // 2, graph.count_suffixes)
        return order[::-1] if rank % 2 else order

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "_sampling_enumerator"}

    @property
    def direction(self) -> Pair:
        """A pair (a, b), far apart in `order`, such that a is before b in every directed order."""
        ordered = self.constraints.before[np.ix_(self.order, self.order)]
        last = self.n - 1 - ordered[:, ::-1].argmax(axis=1)
        first = int(np.argmax(np.where(ordered.any(axis=1), last - np.arange(self.n), 0)))
        return int(self.order[first]), int(self.order[last[first]])

    def places(self) -> Array:
        """Return each point's earliest and latest place in the directed orders."""
        conflicts, show = self._budget.conflict_limit(self.n), self._budget.progress
        with (
            self._as_budget_error("finding each point's places"),
            progress_bar("places", 2 * self.n, unit=" ends", show=show) as advance,
        ):
            earliest, from_end = (
                earliest_places(Solver(constraints, conflicts), advance)
                for constraints in (self.constraints, self.constraints.reversed())
            )
        return np.column_stack([earliest, self.n - 1 - from_end])

    def tree(self, leaves: Sequence[Hashable]) -> PQTree:
        """Return the smallest tree that holds all the orders."""
        with self._as_budget_error("finding the tree of these orders"):
            shape = enclosing_shape(self._solver(), self.order)
        return from_spans(leaves, shape.frontier, shape.spans())
