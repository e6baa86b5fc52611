"""An order that knows what each move of one point would do to its anti-Robinson events.

`costs[y, x]` is the change in events when x passes y from left to right, and minus the change
when it passes the other way. It depends only on which other points lie left of y, and that stays
as it is while x alone travels. So a running sum prices all the places of x in O(n), and swapping
two neighbours changes two rows of the table, also in O(n).

An unknown entry, the rank -1, is in no event. The casts to 32 bits keep the compiled loops in
vectors of that width.
"""

from typing import Any

import numpy as np

from pqseriation._runtime.jit import choose, is_compiled, kernel, prefetch
from pqseriation._runtime.threads import all_slices
from pqseriation._types import Array
from pqseriation.seriation.search.limits import Limits, can_stop, no_limits, reach
from pqseriation.seriation.search.objective import Priced, Run

BEST_PLACE = -1
MOST_UNSCREENED = 500  # points; among more, a pass skips those that had no gain when it began
AHEAD = 24  # places; a column of the table misses the cache at each
PRICING_STEPS = 3  # pricing the places of one point takes about as long as this many swaps
SLICE_TRIPLES = 1 << 27  # compiled, a twentieth of a second
# Interpreted, a swap is quicker with a table of the `_gain` of every triple, of 4n³ bytes.
MOST_TABULATED = 100  # points
SWAP_MICROSECONDS, TABULATED_SWAP_MICROSECONDS = 35, 9


def _exceeds_at_once(a: Any, b: Any) -> Any:
    return ((a > b) & (b >= 0)).astype(np.int32)


@kernel(allocates=False, inline=True, interpreted=_exceeds_at_once)
def _exceeds(a: Any, b: Any) -> Any:
    """Return 1 if both ranks are known and the first is the greater, and else 0."""
    return np.int32(np.uint32(max(a, np.int32(0))) > np.uint32(b))


@kernel(allocates=False, inline=True)
def _gain(xy: Any, xz: Any, yz: Any) -> Any:
    """Return the events of z y x less those of z x y."""
    return np.int32(_exceeds(xy, xz) + _exceeds(yz, xz) - _exceeds(xy, yz) - _exceeds(xz, yz))


def _passing_cost_at_once(xs: Array, ys: Array, xy: int, start: int, stop: int) -> int:
    return int(_gain(xy, xs[start:stop], ys[start:stop]).sum())


@kernel(allocates=False, inline=True, interpreted=_passing_cost_at_once)
def _passing_cost(xs: Array, ys: Array, xy: int, start: int, stop: int) -> int:
    """Sum the `_gain` over the points z in start:stop, given the rows of x and y."""
    total = np.int32(0)
    for z in range(np.uint32(start), np.uint32(stop)):
        total = np.int32(total + _gain(xy, xs[z], ys[z]))
    return int(total)


@kernel(allocates=False)
def _fill_gap_costs(rows: Array, ranks: Array, costs: Array) -> None:
    """Price each gap of an ordered matrix for each of some further points, given their rows."""
    n = len(ranks)
    for y in range(n):
        for x in range(len(rows)):
            xs, ys, xy = rows[x], ranks[y], rows[x, y]
            change = _passing_cost(xs, ys, xy, 0, y) - _passing_cost(xs, ys, xy, y + 1, n)
            costs[x, y + 1] = costs[x, y] + change


def extended(ranks: Array, order: Array, others: Array) -> Array:
    """Put each of the other points where it makes the fewest events with those of an order."""
    n, ordered = len(order), ranks[np.ix_(order, order)]
    fill = choose(_fill_gap_costs, work=len(others) * n * 2 * SWAP_MICROSECONDS)
    gaps = np.empty(len(others))

    def job(start: int, stop: int) -> bool:
        costs = np.zeros((stop - start, n + 1), dtype=np.int64)
        fill(ranks[np.ix_(others[start:stop], order)], ordered, costs)
        gaps[start:stop] = costs.argmin(axis=1) - 0.5
        return True

    all_slices(job, len(others), 1 + SLICE_TRIPLES // (n * n))
    return np.append(order, others)[np.append(np.arange(n), gaps).argsort(kind="stable")]


def _fill_costs_by_rows(ranks: Array, costs: Array, start: int, stop: int) -> None:
    points = np.arange(len(ranks))
    for x in range(start, stop):
        ys = points[x + 1 :, None]
        gains = _gain(ranks[x, ys], ranks[x], ranks[x + 1 :])
        outside = gains[:, :x].sum(axis=1) - gains.sum(axis=1, where=points > ys)
        between = gains.sum(axis=1, where=(x < points) & (points < ys))
        costs[x + 1 :, x], costs[x, x + 1 :] = between + outside, between - outside


@kernel(allocates=False, interpreted=_fill_costs_by_rows)
def _fill_costs(ranks: Array, costs: Array, start: int, stop: int) -> None:
    """Fill the table of the identity order for the pairs whose first point is in start:stop."""
    n = len(ranks)
    for y in range(start + 1, n):
        for x in range(start, min(stop, y)):
            xs, ys, xy = ranks[x], ranks[y], ranks[x, y]
            outside = _passing_cost(xs, ys, xy, 0, x) - _passing_cost(xs, ys, xy, y + 1, n)
            between = _passing_cost(xs, ys, xy, x + 1, y)
            costs[y, x] = between + outside
            costs[x, y] = between - outside


def _change_sides_at_once(costs: Any, ranks: Any, gains: Array, y: int, z: int, sign: int) -> None:
    row = np.asarray(costs[y])
    if len(gains) == 0:
        row += 2 * sign * _gain(np.asarray(ranks[y]), np.asarray(ranks[z]), ranks[y][z])
    elif sign > 0:
        row += gains[y, z]
    else:
        row -= gains[y, z]


@kernel(allocates=False, inline=True, interpreted=_change_sides_at_once)
def _change_sides(costs: Array, ranks: Array, gains: Array, y: int, z: int, sign: int) -> None:
    """Update y's costs when z passes it: `sign` is 1 if z is now on its left, and else -1.

    `gains[y, z, x]` is twice the `_gain`. Only interpreted code reads it, and it may be empty.
    """
    row, yx, zx, yz = costs[y], ranks[y], ranks[z], ranks[y, z]
    for x in range(np.uint32(len(row))):
        row[x] += 2 * sign * _gain(yx[x], zx[x], yz)


@kernel(allocates=False)
def _best_place(costs: Array, order: Array, places: Array, limits: Limits, x: int) -> int:
    """Return where a point has the fewest events: where it is, unless that is worse."""
    place = best = int(places[x])
    least = 0
    low, high = reach(limits, places, x)
    for step, stop in ((1, high + 1), (-1, low - 1)):
        change = 0
        for other in range(place + step, stop, step):
            if low <= other + AHEAD * step <= high:
                prefetch(costs, order[other + AHEAD * step], x)
            change += step * costs[order[other]][x]
            if change < least and can_stop(limits, order, other, step):
                best, least = other, change
    return best


@kernel(allocates=False, views=True)
def _move(
    ranks: Array,
    gains: Array,
    costs: Array,
    order: Array,
    places: Array,
    limits: Limits,
    moves: Array,
) -> tuple[int, int]:
    """Make each move (point, place) in turn. Return the change in events, and the steps taken."""
    change = steps = 0
    for k in range(len(moves)):
        x, target = moves[k][0], int(moves[k][1])
        place = int(places[x])
        if target == BEST_PLACE:
            target = _best_place(costs, order, places, limits, x)
            steps += PRICING_STEPS
        while place != target:
            left = place if place < target else place - 1
            u, v = order[left], order[left + 1]
            forth, back = costs[v][u], costs[u][v]
            _change_sides(costs, ranks, gains, u, v, 1)
            _change_sides(costs, ranks, gains, v, u, -1)
            costs[v][u], costs[u][v] = forth, back  # u and v are no third points
            order[left], order[left + 1] = v, u
            places[v], places[u] = left, left + 1
            change += int(forth)
            steps += 1
            place = int(places[x])
    return change, steps


@kernel(allocates=False)
def _price_all(costs: Array, order: Array, prices: Array) -> None:
    """Price each point here and at its best place, reading the table as it lies in memory."""
    sums, here, least = prices[0], prices[1], prices[2]
    for y in order:
        costs[y, y] = 0
        here[y] = sums[y]
        row = costs[y]
        for x in range(np.uint32(len(row))):
            sums[x] += row[x]
            least[x] = min(least[x], sums[x])


class PricedOrder(Priced):
    """Setting one up takes O(n³) time and O(n²) memory. A step is a swap of neighbours.

    `planned` steps decide whether to compile. `run` hears of the setting up.
    """

    def __init__(self, ranks: Array, start: Array, planned: float, run: Run | None = None) -> None:
        n = len(start)
        per_swap = TABULATED_SWAP_MICROSECONDS if n <= MOST_TABULATED else SWAP_MICROSECONDS
        self._move = choose(_move, work=(planned + n * n / 4) * per_swap)
        self._points = np.array(start, dtype=np.intp)
        self._names = np.argsort(start)  # inside, a point is named by its place in `start`
        self._ranks = np.ascontiguousarray(ranks[np.ix_(start, start)])
        self._order = np.arange(n)
        self._places = np.arange(n)
        self._free = self._given = self._renamed = no_limits(n)
        self._costs = np.zeros((n, n), dtype=np.int32)
        fill = choose(_fill_costs, work=60 * n + n**3 / 130)

        def job(first: int, stop: int) -> bool:
            fill(self._ranks, self._costs, first, stop)
            if run is not None:
                run.advance((stop - first) * (2 * n - first - stop) / n**2)
            return True

        all_slices(job, n, 1 + 4 * SLICE_TRIPLES // (n * n))  # more rows share each read of another
        self._gains = np.zeros((0, 0, 0), dtype=np.int32)
        if n <= MOST_TABULATED and not is_compiled(self._move):
            self._gains = 2 * _gain(self._ranks[:, None], self._ranks, self._ranks[:, :, None])

    @property
    def order(self) -> Array:
        return np.asarray(self._points[self._order])

    def _apply(self, points: Array, targets: Array | int, limits: Limits) -> None:
        moves = np.empty((len(points), 2), dtype=np.intp)
        moves[:, 0], moves[:, 1] = points, targets
        size = 1 + SLICE_TRIPLES // self._costs.size
        state = (self._ranks, self._gains, self._costs, self._order, self._places)
        for first in range(0, len(moves), size):
            change, steps = self._move(*state, limits, moves[first : first + size])
            self.cost += change
            self.steps += steps

    def become(self, order: Array) -> None:
        wanted = self._names[order]
        changed = np.flatnonzero(wanted != self._order)
        if len(changed):
            places = np.arange(changed[0], changed[-1])
            self._apply(wanted[places], places, self._free)

    def settle(self, points: Array, limits: Limits) -> None:
        if limits.block is not self._given.block:
            self._given, self._renamed = limits, limits.renamed(self._points)
        renamed = self._renamed._replace(low=limits.low, high=limits.high)
        points, n = self._names[points], len(self._order)
        if len(points) == n > MOST_UNSCREENED:
            prices = np.zeros((3, n), dtype=np.int64)
            choose(_price_all, work=n * n * 4)(self._costs, self._order, prices)
            points = points[prices[2, points] < prices[1, points]]
        self._apply(points, BEST_PLACE, renamed)
