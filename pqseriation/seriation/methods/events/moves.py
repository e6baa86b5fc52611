"""Local search for the fewest anti-Robinson events, with a table of the cost of every move.

`costs[y, x]` is the change in events when x passes y from left to right, and minus the change when
it passes the other way. It depends only on which other points lie left of y, and that stays as it
is while x alone moves. So a running sum evaluates all the places of x in O(n), and swapping two
neighbours changes two rows of the table, also in O(n).

An unknown entry, the rank -1, is in no event. The casts to 32 bits keep the compiled loops in
vectors of that width.
"""

from typing import Any

import numpy as np

from pqseriation._runtime.jit import choose, is_compiled, kernel, prefetch
from pqseriation._runtime.threads import all_slices
from pqseriation._types import Array
from pqseriation.seriation.search.limits import MoveLimits, allowed_places, can_stop, no_limits
from pqseriation.seriation.search.objective import LocalSearchState, SearchSettings

BEST_PLACE = -1
MAX_POINTS_UNSCREENED = 500  # with more, a pass skips points that had no good move at its start
PREFETCH_DISTANCE = 24  # places; a column of the table misses the cache at each
STEPS_PER_EVALUATION = 3  # evaluating all places of a point takes as long as so many swaps
SLICE_TRIPLES = 1 << 27  # compiled, a twentieth of a second
# Interpreted, a swap is quicker with a table of the `_swap_delta` of every triple, of 4n³ bytes.
MAX_POINTS_TABULATED = 100  # points
SWAP_MICROSECONDS, TABULATED_SWAP_MICROSECONDS = 35, 9


def _exceeds_numpy(a: Any, b: Any) -> Any:
    return ((a > b) & (b >= 0)).astype(np.int32)


@kernel(allocates=False, inline=True, interpreted=_exceeds_numpy)
def _exceeds(a: Any, b: Any) -> Any:
    """Return 1 if both ranks are known and the first is the greater, and else 0."""
    return np.int32(np.uint32(max(a, np.int32(0))) > np.uint32(b))


@kernel(allocates=False, inline=True)
def _swap_delta(xy: Any, xz: Any, yz: Any) -> Any:
    """Return the number of events of the triple in the order z y x, minus that in z x y."""
    return np.int32(_exceeds(xy, xz) + _exceeds(yz, xz) - _exceeds(xy, yz) - _exceeds(xz, yz))


def _sum_swap_deltas_numpy(xs: Array, ys: Array, xy: int, start: int, stop: int) -> int:
    return int(_swap_delta(xy, xs[start:stop], ys[start:stop]).sum())


@kernel(allocates=False, inline=True, interpreted=_sum_swap_deltas_numpy)
def _sum_swap_deltas(xs: Array, ys: Array, xy: int, start: int, stop: int) -> int:
    """Sum the `_swap_delta` over the points z in start:stop, given the rows of x and y."""
    total = np.int32(0)
    for z in range(np.uint32(start), np.uint32(stop)):
        total = np.int32(total + _swap_delta(xy, xs[z], ys[z]))
    return int(total)


@kernel(allocates=False)
def _fill_insertion_costs(rows: Array, ranks: Array, costs: Array) -> None:
    """Fill in the relative cost of inserting each new point at each gap of an ordered matrix."""
    n = len(ranks)
    for y in range(n):
        for x in range(len(rows)):
            xs, ys, xy = rows[x], ranks[y], rows[x, y]
            change = _sum_swap_deltas(xs, ys, xy, 0, y) - _sum_swap_deltas(xs, ys, xy, y + 1, n)
            costs[x, y + 1] = costs[x, y] + change


def insert_points(ranks: Array, order: Array, others: Array) -> Array:
    """Insert each of the other points into the order, where it causes the fewest events."""
    n, ordered = len(order), ranks[np.ix_(order, order)]
    fill = choose(_fill_insertion_costs, work=len(others) * n * 2 * SWAP_MICROSECONDS)
    gaps = np.empty(len(others))

    def job(start: int, stop: int) -> bool:
        costs = np.zeros((stop - start, n + 1), dtype=np.int64)
        fill(ranks[np.ix_(others[start:stop], order)], ordered, costs)
        gaps[start:stop] = costs.argmin(axis=1) - 0.5
        return True

    all_slices(job, len(others), 1 + SLICE_TRIPLES // (n * n))
    return np.append(order, others)[np.append(np.arange(n), gaps).argsort(kind="stable")]


def _fill_move_costs_numpy(ranks: Array, costs: Array, start: int, stop: int) -> None:
    points = np.arange(len(ranks))
    for x in range(start, stop):
        ys = points[x + 1 :, None]
        deltas = _swap_delta(ranks[x, ys], ranks[x], ranks[x + 1 :])
        outside = deltas[:, :x].sum(axis=1) - deltas.sum(axis=1, where=points > ys)
        between = deltas.sum(axis=1, where=(x < points) & (points < ys))
        costs[x + 1 :, x], costs[x, x + 1 :] = between + outside, between - outside


@kernel(allocates=False, interpreted=_fill_move_costs_numpy)
def _fill_move_costs(ranks: Array, costs: Array, start: int, stop: int) -> None:
    """Fill `costs[x, y]` and `costs[y, x]` for each x in start:stop and each y > x.

    The costs are those for the identity order 0, 1, …, n - 1.
    """
    n = len(ranks)
    for y in range(start + 1, n):
        for x in range(start, min(stop, y)):
            xs, ys, xy = ranks[x], ranks[y], ranks[x, y]
            outside = _sum_swap_deltas(xs, ys, xy, 0, x) - _sum_swap_deltas(xs, ys, xy, y + 1, n)
            between = _sum_swap_deltas(xs, ys, xy, x + 1, y)
            costs[y, x] = between + outside
            costs[x, y] = between - outside


def _update_move_costs_numpy(
    costs: Any, ranks: Any, deltas: Array, y: int, z: int, sign: int
) -> None:
    row = np.asarray(costs[y])
    if len(deltas) == 0:
        row += 2 * sign * _swap_delta(np.asarray(ranks[y]), np.asarray(ranks[z]), ranks[y][z])
    elif sign > 0:
        row += deltas[y, z]
    else:
        row -= deltas[y, z]


@kernel(allocates=False, inline=True, interpreted=_update_move_costs_numpy)
def _update_move_costs(
    costs: Array, ranks: Array, deltas: Array, y: int, z: int, sign: int
) -> None:
    """Update y's costs when z passes it: `sign` is 1 if z is now on its left, and else -1.

    `deltas[y, z, x]` is twice the `_swap_delta`. It may be empty, and compiled code ignores it.
    """
    row, yx, zx, yz = costs[y], ranks[y], ranks[z], ranks[y, z]
    for x in range(np.uint32(len(row))):
        row[x] += 2 * sign * _swap_delta(yx[x], zx[x], yz)


@kernel(allocates=False)
def _best_place(costs: Array, order: Array, places: Array, limits: MoveLimits, x: int) -> int:
    """Return the allowed place where a point has the fewest events. Ties keep it in place."""
    place = best = int(places[x])
    least = 0
    low, high = allowed_places(limits, places, x)
    for step, stop in ((1, high + 1), (-1, low - 1)):
        change = 0
        for other in range(place + step, stop, step):
            if low <= other + PREFETCH_DISTANCE * step <= high:
                prefetch(costs, order[other + PREFETCH_DISTANCE * step], x)
            change += step * costs[order[other]][x]
            if change < least and can_stop(limits, order, other, step):
                best, least = other, change
    return best


@kernel(allocates=False, views=True)
def _apply_moves(
    ranks: Array,
    deltas: Array,
    costs: Array,
    order: Array,
    places: Array,
    limits: MoveLimits,
    moves: Array,
) -> tuple[int, int]:
    """Make each move (point, place) in turn. Return the change in events, and the steps taken."""
    change = steps = 0
    for k in range(len(moves)):
        x, target = moves[k][0], int(moves[k][1])
        place = int(places[x])
        if target == BEST_PLACE:
            target = _best_place(costs, order, places, limits, x)
            steps += STEPS_PER_EVALUATION
        while place != target:
            left = place if place < target else place - 1
            u, v = order[left], order[left + 1]
            forth, back = costs[v][u], costs[u][v]
            _update_move_costs(costs, ranks, deltas, u, v, 1)
            _update_move_costs(costs, ranks, deltas, v, u, -1)
            costs[v][u], costs[u][v] = forth, back  # u and v are no third points
            order[left], order[left + 1] = v, u
            places[v], places[u] = left, left + 1
            change += int(forth)
            steps += 1
            place = int(places[x])
    return change, steps


@kernel(allocates=False)
def _screen_points(costs: Array, order: Array, prices: Array) -> None:
    """Compute each point's cost at its present place and at its best place, for all points at once.

    They go into `prices[1]` and `prices[2]`, and `prices[0]` holds the running sums. The table
    `costs` is read once, row by row.
    """
    sums, here, least = prices[0], prices[1], prices[2]
    for y in order:
        costs[y, y] = 0
        here[y] = sums[y]
        row = costs[y]
        for x in range(np.uint32(len(row))):
            sums[x] += row[x]
            least[x] = min(least[x], sums[x])


class EventsState(LocalSearchState):
    """The state of the local search. Setting it up takes O(n³) time and O(n²) memory.

    A step is a swap of neighbours. `planned` is the number of steps to come, which decides whether
    to compile. The progress of the set-up is reported to `run`.
    """

    def __init__(
        self, ranks: Array, start: Array, planned: float, run: SearchSettings | None = None
    ) -> None:
        n = len(start)
        per_swap = TABULATED_SWAP_MICROSECONDS if n <= MAX_POINTS_TABULATED else SWAP_MICROSECONDS
        self._apply_moves = choose(_apply_moves, work=(planned + n * n / 4) * per_swap)
        self._points = np.array(start, dtype=np.intp)
        self._local_index = np.argsort(start)  # inside, a point is named by its place in `start`
        self._ranks = np.ascontiguousarray(ranks[np.ix_(start, start)])
        self._order = np.arange(n)
        self._places = np.arange(n)
        self._free = self._given = self._renamed = no_limits(n)
        self._costs = np.zeros((n, n), dtype=np.int32)
        fill = choose(_fill_move_costs, work=60 * n + n**3 / 130)

        def job(first: int, stop: int) -> bool:
            fill(self._ranks, self._costs, first, stop)
            if run is not None:
                run.advance((stop - first) * (2 * n - first - stop) / n**2)
            return True

        all_slices(job, n, 1 + 4 * SLICE_TRIPLES // (n * n))  # more rows share each read of another
        self._deltas = np.zeros((0, 0, 0), dtype=np.int32)
        if n <= MAX_POINTS_TABULATED and not is_compiled(self._apply_moves):
            self._deltas = 2 * _swap_delta(
                self._ranks[:, None], self._ranks, self._ranks[:, :, None]
            )

    @property
    def order(self) -> Array:
        return np.asarray(self._points[self._order])

    def _move_points(self, points: Array, targets: Array | int, limits: MoveLimits) -> None:
        moves = np.empty((len(points), 2), dtype=np.intp)
        moves[:, 0], moves[:, 1] = points, targets
        size = 1 + SLICE_TRIPLES // self._costs.size
        state = (self._ranks, self._deltas, self._costs, self._order, self._places)
        for first in range(0, len(moves), size):
            change, steps = self._apply_moves(*state, limits, moves[first : first + size])
            self.cost += change
            self.steps += steps

    def set_order(self, order: Array) -> None:
        wanted = self._local_index[order]
        changed = np.flatnonzero(wanted != self._order)
        if len(changed):
            places = np.arange(changed[0], changed[-1])
            self._move_points(wanted[places], places, self._free)

    def improve_points(self, points: Array, limits: MoveLimits) -> None:
        if limits.block is not self._given.block:
            self._given, self._renamed = limits, limits.renumbered(self._points)
        renamed = self._renamed._replace(low=limits.low, high=limits.high)
        points, n = self._local_index[points], len(self._order)
        if len(points) == n > MAX_POINTS_UNSCREENED:
            prices = np.zeros((3, n), dtype=np.int64)
            choose(_screen_points, work=n * n * 4)(self._costs, self._order, prices)
            points = points[prices[2, points] < prices[1, points]]
        self._move_points(points, BEST_PLACE, renamed)
