"""`path_length`: the shortest path through all the points."""

import numpy as np

from pqseriation._runtime.jit import choose, kernel
from pqseriation._types import Array
from pqseriation.matrix import Proximity
from pqseriation.matrix.levels import float_square
from pqseriation.seriation.methods.path.through_tree import shortest_order, too_wide
from pqseriation.seriation.methods.path.tour import LEAST_GAIN, distance, short_path
from pqseriation.seriation.search.limits import MoveLimits, allowed_places, can_stop
from pqseriation.seriation.search.objective import LocalSearchState, Search, SearchSettings
from pqseriation.tree.orders.subsets import growing_subsets
from pqseriation.tree.shape import Shape, inverse

POINTS_AT_ONCE = 2_000


@kernel(allocates=False, inline=True)
def _insertion_cost(d: Array, order: Array, x: int, left: int, right: int) -> float:
    """Return how much longer the path gets if x is visited between the places `left` and `right`.

    A place beyond either end of the order stands for no neighbour on that side.
    """
    n = len(order)
    a, b = order[left] if left >= 0 else n, order[right] if right < n else n
    return float(distance(d, x, a) + distance(d, x, b) - distance(d, a, b))


@kernel(allocates=False, views=True)
def _reinsert_points(
    d: Array, order: Array, places: Array, limits: MoveLimits, points: Array
) -> float:
    """Move each point to its best place, and return the change in length."""
    total = 0.0
    for x in points:
        here = best = places[x]
        low, high = allowed_places(limits, places, x)
        now = least = _insertion_cost(d, order, x, here - 1, here + 1)
        for there in range(low, high + 1):
            ahead = int(there > here)
            offer = _insertion_cost(d, order, x, there + ahead - 1, there + ahead)
            if (
                there != here
                and offer < least - LEAST_GAIN
                and can_stop(limits, order, there, 2 * ahead - 1)
            ):
                best, least = there, offer
        step = 1 if best > here else -1
        for place in range(here, best, step):
            order[place] = order[place + step]
            places[order[place]] = place
        order[best], places[x] = x, best
        total += least - now
    return total


def _path_length(d: Array, order: Array) -> float:
    return float(d[order[:-1], order[1:]].sum())


class PathState(LocalSearchState):
    def __init__(self, d: Array, order: Array) -> None:
        self._d, self._order = d, np.array(order, dtype=np.intp)
        self.cost = _path_length(d, order)

    @property
    def order(self) -> Array:
        return self._order.copy()

    def set_order(self, order: Array) -> None:
        self._order[:] = order
        self.cost = _path_length(self._d, order)
        self.steps += 20 + len(order) / 100

    def improve_points(self, points: Array, limits: MoveLimits) -> None:
        reads, places = len(points) * (limits.high - limits.low + 1), inverse(self._order)
        reinsert = choose(_reinsert_points, work=2 * reads)
        for start in range(0, len(points), POINTS_AT_ONCE):
            some = points[start : start + POINTS_AT_ONCE].astype(np.intp)
            self.cost += reinsert(self._d, self._order, places, limits, some)
        self.steps += 20 + reads / 200


class PathLength(Search):
    def __init__(self, proximity: Proximity) -> None:
        super().__init__(proximity)
        self._d = float_square(proximity, "the path length", similarity=False)

    def cost(self, order: Array) -> float:
        return _path_length(self._d, order)

    def exact(self, barred: Array) -> Array:
        """Return a shortest allowed path, by the dynamic programme of Held and Karp.

        It finds the shortest path for each subset of the points and each last point.
        """
        shortest = np.full((1 << self.n, self.n), np.inf)
        for before, point in growing_subsets(self.n):
            lengths = (shortest[before] + self._d[point]).min(axis=1) if before[0] else 0
            shortest[before | 1 << point, point] = np.where(barred[point, before], np.inf, lengths)
        order, rest, onward = [], len(shortest) - 1, np.zeros(self.n)
        while rest:
            order.append(point := int((shortest[rest] + onward).argmin()))
            rest, onward = rest ^ 1 << point, self._d[point]
        return np.array(order[::-1])

    def search(self, run: SearchSettings) -> Array:
        return short_path(self._d, run)

    def local_search_state(self, order: Array, effort: float) -> PathState:
        return PathState(self._d, order)

    def best_within(self, shape: Shape, run: SearchSettings) -> Array | None:
        return None if too_wide(shape).any() else shortest_order(self._d, shape, run.advance)

    def polished(self, shape: Shape, order: Array, run: SearchSettings) -> Array:
        """Return the shortest path in the tree, with the widest P-nodes fixed as in `order`.

        A P-node that is `too_wide` for the exact method is treated as a Q-node.
        """
        places = inverse(order)[shape.frontier]
        start = np.array([places[a:b].min() for a, b in zip(shape.start, shape.stop, strict=True)])
        held = Shape(order, start, start + shape.stop - shape.start, shape.is_q | too_wide(shape))
        return shortest_order(self._d, held, run.advance)


SEARCH = PathLength
