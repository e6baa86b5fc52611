"""A heuristic for the shortest path, as a travelling salesman's tour through one extra point.

The extra point is at distance 0 from all others. The tour starts from the nearest neighbour
heuristic, and is improved by 2-opt and 3-opt moves among near neighbours. At a local optimum two
short segments change places (a double-bridge kick), the moves resume around them, and the outcome
is kept unless it is longer.
"""

from typing import Any

import numpy as np

from pqseriation._runtime.jit import choose, kernel
from pqseriation._types import Array
from pqseriation.matrix.levels import row_slices
from pqseriation.seriation.search.objective import SearchSettings
from pqseriation.tree.shape import inverse

NEIGHBOURS = 8
KICKS_PER_POINT = 1
FEWEST_KICKS = 3_000
LONGEST_KICK = 50
KICKS_AT_ONCE = 500
KICK_MICROSECONDS = 1_000  # interpreted
LEAST_GAIN = 1e-13  # less may be rounding, since no distance exceeds 2


@kernel(allocates=False, inline=True)
def distance(d: Array, a: int, b: int) -> Any:
    """Return the distance between two points. The extra point, n, is at distance 0 from all."""
    n = len(d)
    return d[a][b] if a < n and b < n else 0.0


@kernel(allocates=False, inline=True)
def _tour_neighbour(tour: Array, a: int, step: int) -> Any:
    """Return the point after `a` in the tour if `step` is 1, or the one before it if -1.

    `tour[0]` lists the points in order, and `tour[1]` holds the place of each point.
    """
    order, places = tour[0], tour[1]
    place = places[a] + step
    return order[0 if place == len(order) else place]


@kernel(allocates=False)
def _two_opt_move(tour: Array, a: int, b: int, c: int, d: int) -> None:
    """Make a 2-opt move: replace the edges ab and cd, which point the same way, by ac and bd."""
    n = len(tour[0])
    if _tour_neighbour(tour, a, 1) != b:
        a, b, c, d = d, c, b, a
    i, j = tour[1][b], tour[1][c]
    inside = (j - i) % n + 1
    if 2 * inside > n:
        i, j, inside = tour[1][d], tour[1][a], n - inside
    for _ in range(inside // 2):
        x, y = tour[0][i], tour[0][j]
        tour[0][i], tour[0][j], tour[1][y], tour[1][x] = y, x, i, j
        i, j = i + 1 if i + 1 < n else 0, j - 1 if j else n - 1


@kernel(allocates=False)
def _swap_segments(tour: Array, t1: int, t2: int, t5: int, t6: int, t3: int, t4: int) -> None:
    """Turn t1, t2 … t5, t6 … t3, t4 into t1, t6 … t3, t2 … t5, t4."""
    _two_opt_move(tour, t1, t2, t3, t4)
    _two_opt_move(tour, t1, t3, t6, t5)
    _two_opt_move(tour, t3, t5, t2, t4)


@kernel(allocates=False)
def _activate(active: Array, count: int, points: tuple[int, int, int, int, int, int]) -> int:
    """Push points on the stack `active[0]` of those to examine. `active[1]` flags its members."""
    for point in points:
        if not active[1][point]:
            active[0][count], active[1][point] = point, 1
            count += 1
    return count


@kernel(allocates=False)
def _improving_move(d: Array, near: Array, tour: Array, t2: int, step: int) -> tuple[float, Any]:
    """Make the first improving 2-opt or 3-opt move at t2. Return its gain and its points."""
    places, t1 = tour[1], _tour_neighbour(tour, t2, -step)
    n, origin, dropped = len(places), places[t2], distance(d, t1, t2)
    for t3 in near[t2]:
        g1 = dropped - distance(d, t2, t3)
        if g1 <= LEAST_GAIN:
            break
        to_t3 = step * (places[t3] - origin) % n
        for side in (-1, 1):
            t4 = _tour_neighbour(tour, t3, side * step)
            if to_t3 == 1 or t4 == t1:
                continue
            g2 = g1 + distance(d, t3, t4)
            gain = g2 - distance(d, t4, t1)
            if side < 0 and gain > LEAST_GAIN:
                _two_opt_move(tour, t1, t2, t4, t3)
                return gain, (t1, t2, t3, t4, t4, t4)
            for t5 in near[t4]:
                g3 = g2 - distance(d, t4, t5)
                if g3 <= LEAST_GAIN:
                    break
                inside = step * (places[t5] - origin) % n < to_t3
                if t5 in (t3, t1) or (side > 0 and not inside):
                    continue
                for way in (1, -1):
                    if (side < 0 and inside != (way > 0)) or (way < 0 and t5 == t2):
                        continue
                    t6 = _tour_neighbour(tour, t5, way * step)
                    gain = g3 + distance(d, t5, t6) - distance(d, t6, t1)
                    if gain <= LEAST_GAIN:
                        continue
                    if side < 0:
                        _two_opt_move(tour, t1, t2, t4, t3)
                        _two_opt_move(tour, t1, t4, t6, t5)
                    elif way < 0:
                        _two_opt_move(tour, t1, t2, t6, t5)
                        _two_opt_move(tour, t2, t5, t3, t4)
                    else:
                        _swap_segments(tour, t1, t2, t5, t6, t3, t4)
                    return gain, (t1, t2, t3, t4, t5, t6)
    return 0.0, (t2, t2, t2, t2, t2, t2)


@kernel(allocates=False, views=True)
def _kick_and_descend(d: Array, near: Array, tours: Any, active: Array, kicks: Array) -> None:
    """Apply each kick to `tours[0]`, descend, and undo both if the tour has grown longer.

    A kick is a place and the lengths of the two segments to swap there. With lengths of 0, there is
    only the descent from that place. `tours[1]` holds the best tour so far.
    """
    tour, n = tours[0], len(tours[0][0])
    for k in range(len(kicks)):
        place, one, other = kicks[k][0], kicks[k][1], kicks[k][2]
        t1, t5, t3 = tour[0][place], tour[0][(place + one) % n], tour[0][(place + one + other) % n]
        t2, t6, t4 = (
            _tour_neighbour(tour, t1, 1),
            _tour_neighbour(tour, t5, 1),
            _tour_neighbour(tour, t3, 1),
        )
        gain = 0.0
        if one:
            gain += distance(d, t1, t2) + distance(d, t5, t6) + distance(d, t3, t4)
            gain -= distance(d, t1, t6) + distance(d, t3, t2) + distance(d, t5, t4)
            _swap_segments(tour, t1, t2, t5, t6, t3, t4)
        count = _activate(active, 0, (t1, t2, t3, t4, t5, t6))
        while count:
            count -= 1
            point = active[0][count]
            active[1][point] = 0
            for step in (1, -1):
                more, ends = _improving_move(d, near, tour, point, step)
                if more:
                    gain += more
                    count = _activate(active, count, ends)
        source, target = (tour, tours[1]) if gain >= 0 else (tours[1], tour)
        for row in range(2):
            for i in range(n):
                target[row][i] = source[row][i]


def _nearest_neighbours(d: Array) -> Array:
    """Return each point's nearest others, the extra point first."""
    n = len(d)
    count = min(NEIGHBOURS, n - 1)
    near = np.full((n + 1, count + 1), n)
    for rows in row_slices(n):
        part = d[rows].copy()
        np.fill_diagonal(part[:, rows], np.inf)
        some = np.sort(part.argpartition(count - 1)[:, :count])
        ranked = np.take_along_axis(part, some, 1).argsort(kind="stable")
        near[rows, 1:] = np.take_along_axis(some, ranked, 1)
    near[n] = np.arange(count + 1) % n
    return near


def _nearest_neighbour_path(d: Array, start: int) -> Array:
    """Return the nearest neighbour path: always go on to the nearest point that is left."""
    order, taken = [start], np.zeros(len(d))
    for _ in range(len(d) - 1):
        taken[order[-1]] = np.inf
        order.append(int((d[order[-1]] + taken).argmin()))
    return np.array(order)


def short_path(d: Array, run: SearchSettings) -> Array:
    """Return a short path through four points or more, given distances from 0 to 2."""
    order = _nearest_neighbour_path(d, int(run.rng.integers(len(d))))
    if not run.effort:
        return order
    return _improve_tour(d, _nearest_neighbours(d), np.append(order, len(d)), run)


def short_tour(d: Array, run: SearchSettings) -> Array:
    """Find a short closed tour of five points or more, and return it as a path.

    The path leaves out the last point, n - 1, which joins its two ends in the tour.
    """
    near = np.ascontiguousarray(_nearest_neighbours(d)[:-1, 1:])
    return _improve_tour(d, near, _nearest_neighbour_path(d, len(d) - 1), run)


def _improve_tour(d: Array, near: Array, order: Array, run: SearchSettings) -> Array:
    """Improve a tour of the points 0 to n, and return the path that is left without n."""
    n, rng = len(order) - 1, run.rng
    tours = tuple(np.array([[order, inverse(order)]] * 2))
    kicks = np.zeros((n + 1, 3), dtype=np.intp)
    kicks[:, 0] = np.arange(n + 1)
    count = int(run.effort * max(KICKS_PER_POINT * n, FEWEST_KICKS))
    search = choose(_kick_and_descend, work=(n + count) * KICK_MICROSECONDS)
    active = np.zeros((2, n + 1), dtype=np.intp)
    for start in range(0, n + 1, KICKS_AT_ONCE):
        search(d, near, tours, active, kicks[start : start + KICKS_AT_ONCE])
    longest = min(LONGEST_KICK, (n - 1) // 2)
    for start in range(0, count, KICKS_AT_ONCE):
        size = min(KICKS_AT_ONCE, count - start)
        kicks = rng.integers([0, 1, 1], [n + 1, longest + 1, longest + 1], (size, 3))
        search(d, near, tours, active, kicks)
        run.advance(size / count)
    return np.asarray(np.roll(tours[0][0], -tours[0][1, n])[1:])
