"""`ar_events`: the fewest anti-Robinson events among the known entries.

The search is multilevel, since moving a whole cluster is cheap only among few points. A small
random sample is ordered first. Further points are inserted into that order, which starts the search
on a larger sample, and so on up to all the points.
"""

from contextlib import suppress

import numpy as np

from pqseriation._types import Array
from pqseriation.errors import BudgetError
from pqseriation.matrix import Proximity
from pqseriation.near.incomplete import recognize_incomplete
from pqseriation.seriation.methods.events.counting import count_events
from pqseriation.seriation.methods.events.moves import EventsState, insert_points
from pqseriation.seriation.methods.events.starts import spectral_order, starting_orders
from pqseriation.seriation.search.kicks import iterated_local_search, planned_steps
from pqseriation.seriation.search.limits import no_limits
from pqseriation.seriation.search.objective import Search, SearchSettings
from pqseriation.tree.orders.subsets import cheapest_order, subset_cuts

SMALLEST_SAMPLE = 50
SAMPLE_SHRINKS_BY = 3
MAX_POINTS_FRESH_START = 1_500  # a larger sample starts only from the one before it
SECONDS_PER_TRIPLE = 3e-10  # the benchmark `seriate` takes 20 s for 4,000 points
EXACT_SEARCH_BUDGET = 1_000_000  # states times points, to find an exact order despite gaps


def _events_by_subset(ranks: Array, middle: int) -> Array:
    """Count the events that have this middle point, for each subset of points that may precede it.

    The events of a triple depend only on which of the three is in the middle.
    """
    beyond = ((ranks[middle] > ranks) & (ranks >= 0)).astype(np.int32)
    pairs = beyond + beyond.T
    pairs[middle] = pairs[:, middle] = 0
    return subset_cuts(pairs)


def _with_fewest_events(ranks: Array, orders: list[Array]) -> Array:
    if len(orders) == 1:
        return orders[0]
    return min(orders, key=lambda order: count_events(ranks, order))


class ArEvents(Search):
    def __init__(self, proximity: Proximity) -> None:
        super().__init__(proximity)
        self._has_gaps = proximity.has_gaps()
        # Beside the ranks: their ordered copy and the move costs, and with gaps a filled copy.
        self._ranks = proximity.ranks(spare=13 if self._has_gaps else 8)

    @staticmethod
    def seconds(n: int, effort: float) -> float:
        return SECONDS_PER_TRIPLE * n**3 if effort else 0

    def cost(self, order: Array) -> int:
        return count_events(self._ranks, order)

    def exact(self, barred: Array) -> Array:
        events = [_events_by_subset(self._ranks, point) for point in range(self.n)]
        return cheapest_order(np.where(barred, np.inf, events))

    def local_search_state(self, order: Array, effort: float) -> EventsState:
        return EventsState(self._ranks, order, planned_steps(self.n, effort))

    def search(self, run: SearchSettings) -> Array:
        if not run.effort:
            return _with_fewest_events(self._ranks, starting_orders(self._ranks, run.rng))
        if run.is_resample and not self._has_gaps:
            return self._descent_from_spectral_order(run)
        order = self._multilevel_search(run)
        if self._has_gaps and self.cost(order):
            with suppress(BudgetError):
                states = 1 + EXACT_SEARCH_BUDGET // self.n
                exact = recognize_incomplete(self.proximity, max_states=states).order
                return order if exact is None else exact
        return order

    def _descent_from_spectral_order(self, run: SearchSettings) -> Array:
        """Return the local optimum that moves of single points reach from the spectral order.

        Starting from the best order of the original data would be a little quicker. But such moves
        never turn a cluster round, so every resample would then confirm an arbitrary choice.
        """
        state = EventsState(self._ranks, spectral_order(self._ranks, run.rng), 0)
        state.descend(run.rng.permutation(self.n), no_limits(self.n))
        return state.order

    def _multilevel_search(self, run: SearchSettings) -> Array:
        """Order ever larger random samples of the points, and return the order of all of them.

        The result is a local optimum: no move of a single point improves it.
        """
        sizes = [self.n]
        while sizes[0] // SAMPLE_SHRINKS_BY >= SMALLEST_SAMPLE:
            sizes.insert(0, sizes[0] // SAMPLE_SHRINKS_BY)
        steps = [planned_steps(n, run.effort) for n in sizes]
        # The table of move costs takes roughly n² / 4 steps more.
        whole = sum(n * (own + n * n / 4) for n, own in zip(sizes, steps, strict=True))
        points = run.rng.permutation(self.n)
        order = np.zeros(0, dtype=np.intp)
        for n, own in zip(sizes, steps, strict=True):
            members = np.sort(points[:n])
            sample = self._ranks if n == self.n else self._ranks[np.ix_(members, members)]
            starts = starting_orders(sample, run.rng) if n <= MAX_POINTS_FRESH_START else []
            if len(order):
                others = points[len(order) : n]
                starts.append(insert_points(sample, *map(members.searchsorted, (order, others))))
            start = _with_fewest_events(sample, starts)
            state = EventsState(sample, start, sum(steps), run.part(n**3 / 4 / whole))
            iterated_local_search(state, no_limits(n), run.part(n * own / whole))
            order = members[state.order]
            del state
        return order


SEARCH = ArEvents
