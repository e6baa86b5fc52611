"""List the directed orders lazily, by depth-first search over their prefixes."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache

from pqseriation.near.constraints import Constraints

MAX_DEAD_ENDS = 100  # in a row, before `is_extendable` is asked where the search went wrong
STATE_CACHE_SIZE = 1 << 14
DEAD_END_CACHE_SIZE = 1 << 18


class OrderEnumerator:
    """Lists the directed orders lexicographically, with the points ranked as in `priority`.

    `is_extendable` decides exactly whether some directed order has a given prefix. It may be slow,
    and is called only after many dead ends.
    """

    def __init__(
        self,
        constraints: Constraints,
        priority: Sequence[int],
        is_extendable: Callable[[Sequence[int]], bool],
    ) -> None:
        self._n, self._is_extendable = constraints.n, is_extendable
        rules = [
            (z, constraints.predecessors[z], constraints.same_side_groups[z]) for z in priority
        ]

        @lru_cache(STATE_CACHE_SIZE)
        def next_points(placed: int) -> list[int]:
            """Return the points that may come next after those in the bit mask `placed`."""
            return [
                z
                for z, predecessors, groups in rules
                if not placed >> z & 1
                and placed & predecessors == predecessors
                and all(placed & group in (0, group) for group in groups)
            ]

        self._next_points = next_points

    def unrank(self, rank: int, count_suffixes: Callable[[int], int]) -> list[int]:
        """Return the directed order that has this index in the listing.

        `count_suffixes` takes a bit mask of points, and returns in how many ways they can end an
        order.
        """
        order, placed, everything = [], 0, (1 << self._n) - 1
        while placed != everything:
            for point in self._next_points(placed):
                counts = count_suffixes(everything ^ placed ^ 1 << point)
                if rank < counts:
                    break
                rank -= counts
            order.append(point)
            placed |= 1 << point
        return order

    def orders(self, first: Sequence[int] = ()) -> Iterator[tuple[int, ...]]:
        """Yield the orders, from the order `first` on if that is given."""
        path: list[int] = []
        placed, choices = 0, [iter(self._next_points(0))]
        for point in first:
            while next(choices[-1]) != point:
                pass
            path.append(point)
            placed |= 1 << point
            choices.append(iter(self._next_points(placed)))
        dead: set[int] = set()
        dead_ends = 0
        alive = 0  # the prefixes of `path` up to this length are known to lead to an order
        while True:
            if len(path) == self._n:
                yield tuple(path)
                alive, dead_ends = self._n, 0
            point_or_none = next(choices[-1], None)
            if point_or_none is not None:
                if placed | 1 << point_or_none not in dead:
                    path.append(point_or_none)
                    placed |= 1 << point_or_none
                    choices.append(iter(self._next_points(placed)))
                continue
            if not path:
                return
            kept = len(path) - 1
            is_dead_end = len(path) > alive
            if is_dead_end:
                dead_ends += 1
                if dead_ends > MAX_DEAD_ENDS:
                    kept = alive = self._longest_extendable_prefix(path, alive)
                    dead_ends = 0
                if len(dead) > DEAD_END_CACHE_SIZE:
                    dead.clear()
            while len(path) > kept:
                if is_dead_end:
                    dead.add(placed)
                choices.pop()
                placed ^= 1 << path.pop()
            alive = min(alive, kept)

    def _longest_extendable_prefix(self, path: list[int], known: int) -> int:
        """Return the length of the longest prefix of `path` that leads to an order."""
        lengths = range(known + 1, len(path))
        return known + bisect_left(lengths, True, key=lambda k: not self._is_extendable(path[:k]))
