"""`first` and `before`: a row in the early half, and pairs of rows whose sequence is known."""

import heapq
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np

from pqseriation._runtime.messages import Option
from pqseriation._types import Array
from pqseriation.errors import InputError
from pqseriation.matrix.foreign.sources import as_labels

Pairs: TypeAlias = Iterable[Sequence[Hashable]]


class RowFinder:
    """Find a row's position, given its label or its position.

    An integer that is both a label and a valid position is taken as the label.
    """

    def __init__(self, leaves: Sequence[Hashable]) -> None:
        self._n = len(leaves)
        self._place: dict[Hashable, int | None] = {}
        for i, leaf in enumerate(leaves):
            self._place[leaf] = None if leaf in self._place else i

    def knows(self, item: Any) -> bool:
        """Return whether this is a row's label or position."""
        (item,) = as_labels([item])
        return item in self._place or (type(item) is int and 0 <= item < self._n)

    def __call__(self, item: Any, argument: str, *, by_position: bool = False) -> int:
        (item,) = as_labels([item])
        if not by_position and isinstance(item, Hashable) and item in self._place:
            if (position := self._place[item]) is None:
                raise InputError(Option(argument) + f" names {item!r}, as several rows are called")
            return position
        if type(item) is int and 0 <= item < self._n:
            return item
        raise InputError(Option(argument) + f" names {item!r:.60}, which is not one of the rows")


class Precedences:
    """The checked arguments `first` and `before`, as positions: a directed acyclic graph.

    `pairs` has a line (a, b) for each "a comes before b". `earlier[b]` and `later[a]` are the
    adjacency lists, and `ranked` is a topological order of all the rows.
    """

    def __init__(self, leaves: Sequence[Hashable], first: Any = None, before: Pairs = ()) -> None:
        self.n = len(leaves)
        find = RowFinder(leaves)
        self.first = None if first is None else find(first, "first")
        self.pairs = _parse_pairs(before, find)
        self.earlier: list[list[int]] = [[] for _ in leaves]
        self.later: list[list[int]] = [[] for _ in leaves]
        for a, b in self.pairs.tolist():
            self.later[a].append(b)
            self.earlier[b].append(a)
        self.topological_order = self._topological_sort(range(self.n))
        if len(self.topological_order) < self.n:
            cycle = " before ".join(repr(leaves[i]) for i in self._find_cycle())
            raise InputError(f"the precedences run in a circle: {cycle}")
        if (
            self.first is not None
            and (count := len(self.with_predecessors(self.first))) > (self.n + 1) // 2
        ):
            raise InputError(
                Option("first") + f" puts {leaves[self.first]!r} in the early half, but the "
                f"precedences put {count - 1:,} of the {self.n:,} rows before it"
            )

    @property
    def directed(self) -> bool:
        """Whether anything tells an order from its reverse."""
        return self.first is not None or len(self.pairs) > 0

    def without_first(self) -> "Precedences":
        """Return a copy without `first`."""
        return Precedences(range(self.n), None, self.pairs)

    def count_violations(self, order: Array) -> int:
        """Count the pairs that stand the wrong way round."""
        place = np.argsort(order)
        return int((place[self.pairs[:, 0]] > place[self.pairs[:, 1]]).sum())

    def allows(self, order: Array) -> bool:
        """Return whether the order obeys `first` and all the pairs."""
        return not self.count_violations(order) and not self._first_is_late(order)

    def is_backwards(self, order: Array) -> bool:
        """Return whether the reverse of the order is to be preferred.

        `first` decides, or else the pairs. In a tie, the end with the lower position goes first.
        """
        if self.n < 2:
            return False
        place = np.argsort(order)
        gaps = place[self.pairs[:, 0]] - place[self.pairs[:, 1]]
        lateness = 0 if self.first is None else 2 * int(place[self.first]) - (self.n - 1)
        votes = (lateness, int(np.sign(gaps).sum()), int(gaps.sum()), int(order[0] - order[-1]))
        return next(vote for vote in votes if vote) > 0

    def oriented(self, order: Array) -> Array:
        """Return the reverse of the order if `is_backwards` prefers it, and otherwise the order."""
        return order[::-1].copy() if self.is_backwards(order) else order

    def repair(self, order: Array) -> Array:
        """Return a nearby order that obeys `first` and the pairs: the same one, if it does.

        Two rows that stand the wrong way round both move to the middle of their places.
        """
        if self.count_violations(order):
            place = np.argsort(order)
            halfway = self.max_over_predecessors(place) + self.min_over_successors(place)
            keys = list(zip(halfway.tolist(), place.tolist(), strict=True))
            order = np.array(self._topological_sort(keys), dtype=np.intp)
        if self.first is not None and self._first_is_late(order):
            order = self.brought_forward(order, self.first, (self.n + 1) // 2)
        return order

    def max_over_predecessors(self, values: Array) -> Array:
        """Return for each row the greatest of its value and those of the rows that precede it."""
        found = values.tolist()
        if len(self.pairs):
            for b in self.topological_order:
                found[b] = max([found[b], *(found[a] for a in self.earlier[b])])
        return np.array(found)

    def min_over_successors(self, values: Array) -> Array:
        """Return for each row the least of its value and those of the rows that follow it."""
        found = values.tolist()
        if len(self.pairs):
            for a in reversed(self.topological_order):
                found[a] = min([found[a], *(found[b] for b in self.later[a])])
        return np.array(found)

    def brought_forward(self, order: Array, row: int, among: int = 0) -> Array:
        """Move a row and all its predecessors into the first `among` places.

        If they need more places than that, they come first, with no other row among them.
        """
        early = np.isin(order, list(self.with_predecessors(row)))
        early[np.flatnonzero(~early)[: max(0, among - early.sum())]] = True
        return np.concatenate([order[early], order[~early]])

    def _first_is_late(self, order: Array) -> bool:
        return self.first is not None and self.first in order[(self.n + 1) // 2 :]

    def _topological_sort(self, keys: Sequence[Any]) -> list[int]:
        """Kahn's topological sort, least key first. It leaves out what lies on or after a cycle."""
        in_degree = [len(rows) for rows in self.earlier]
        free = sorted((keys[i], i) for i in range(self.n) if not in_degree[i])
        order = []
        while free:
            order.append(a := heapq.heappop(free)[1])
            for b in self.later[a]:
                in_degree[b] -= 1
                if not in_degree[b]:
                    heapq.heappush(free, (keys[b], b))
        return order

    def _find_cycle(self) -> list[int]:
        """Return the rows of one cycle, with its first row repeated at the end."""
        stuck = set(range(self.n)).difference(self.topological_order)
        steps: dict[int, int] = {}
        row = min(stuck)
        while row not in steps:
            steps[row] = len(steps)
            row = next(a for a in self.earlier[row] if a in stuck)
        return [row, *reversed(list(steps)[steps[row] :])]

    def with_predecessors(self, row: int) -> set[int]:
        """Return the row and all that must come before it."""
        found = {row}
        for b in reversed(self.topological_order):
            if b in found:
                found.update(self.earlier[b])
        return found


def runs_against(order: Array, places: Array) -> bool:
    """Return whether an order correlates negatively with the rows' `places` in another."""
    return bool((places[order] - (len(order) - 1) / 2) @ np.arange(len(order)) < 0)


def _parse_pairs(before: Any, find: RowFinder) -> Array:
    if hasattr(before, "itertuples"):  # iterating over a frame would give its columns' names
        before = list(before.itertuples(index=False))
    if isinstance(before, str | bytes | dict) or not isinstance(before, Iterable):
        raise InputError(f"before must hold pairs (earlier, later), not {before!r:.60}")
    by_position = isinstance(before, np.ndarray) and before.dtype.kind in "iu"
    found = set()
    for pair in before:
        if not isinstance(pair, tuple | list | np.ndarray) or len(pair) != 2:
            raise InputError(f"before must hold pairs (earlier, later), but holds {pair!r:.60}")
        found.add(tuple(find(item, "before", by_position=by_position) for item in pair))
    return np.array(sorted(found), dtype=np.intp).reshape(-1, 2)
