"""Orient the open classes by backtracking search with constraint propagation.

The solver holds a partial order. Assuming one statement settles all that follows from it by
transitivity and by the classes. Once no class is open, every linear extension fits. On real data
the first choices nearly always succeed, however many orders there are.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

import numpy as np

from pqseriation._runtime.threads import checkpoint
from pqseriation._types import Array
from pqseriation.near.constraints import Constraints, Pair, as_rows, members


class GaveUp(Exception):
    """A search has met more conflicts than it may."""


class Solver:
    """A partial order that can be extended and taken back.

    `conflicts_left` is what remains of the budget. A search that exceeds it raises `GaveUp`.
    """

    def __init__(self, constraints: Constraints, most_conflicts: int) -> None:
        self.constraints, self.conflicts_left = constraints, most_conflicts
        self.successors = list(constraints.successors)
        self.predecessors = list(constraints.predecessors)
        self._trail: list[tuple[list[int], int, int]] = []  # each change, with the old mask
        self._choices = _likelier_ways(constraints)
        self.advance: Callable[[float], None] = lambda _: checkpoint()  # is told of each conflict

    def is_settled(self, a: int, b: int) -> bool:
        """Return whether it is known which of two points comes first."""
        return bool((self.successors[a] | self.predecessors[a]) >> b & 1)

    def unsettled(self, point: int) -> Iterator[int]:
        """Yield the points that may still come on either side of this one."""
        settled = self.successors[point] | self.predecessors[point] | 1 << point
        return members((1 << self.constraints.n) - 1 & ~settled)

    def assume(self, pairs: Iterable[Pair]) -> bool:
        """Settle these statements and all that follows. After False, the caller must undo it."""
        successors, predecessors, trail = self.successors, self.predecessors, self._trail
        constraints, pending, queued = self.constraints, list(pairs), set[int]()
        while pending:
            a, b = pending.pop()
            if successors[a] >> b & 1:
                continue
            if successors[b] >> a & 1:
                return False
            earlier = (predecessors[a] | 1 << a) & ~predecessors[b]
            later = (successors[b] | 1 << b) & ~successors[a]
            for x in members(earlier):
                for y in members(later & ~successors[x] & constraints.open_partners[x]):
                    if (number := constraints.classes.item(x, y)) not in queued:
                        queued.add(number)
                        pending += constraints.open_classes[number]
                trail.append((successors, x, successors[x]))
                successors[x] |= later
            for y in members(later):
                trail.append((predecessors, y, predecessors[y]))
                predecessors[y] |= earlier
        return True

    def _undo(self, length: int) -> None:
        while len(self._trail) > length:
            masks, point, old = self._trail.pop()
            masks[point] = old

    @contextmanager
    def trial(self) -> Iterator[None]:
        """Take back, at the end of the block, all that is settled within it."""
        length = len(self._trail)
        try:
            yield
        finally:
            self._undo(length)

    def search(self, choose: Callable[[], Pair | bool]) -> bool:
        """Search depth first, and return whether a solution was reached. It then stays settled.

        `choose` returns True at a solution, False at a dead end, and otherwise an unsettled
        statement. That is tried first, and then its opposite.
        """
        decisions: list[tuple[int, Pair]] = []
        while (choice := choose()) is not True:
            is_alive = False
            if choice is not False:
                decisions.append((len(self._trail), choice))
                is_alive = self.assume([choice])
            while not is_alive:
                if not decisions:
                    return False
                self.advance(1)
                self.conflicts_left -= 1
                if self.conflicts_left < 0:
                    raise GaveUp
                length, (a, b) = decisions.pop()
                self._undo(length)
                is_alive = self.assume([(b, a)])
        return True

    def solve(self, assumptions: Iterable[Pair] = ()) -> bool:
        """Orient every open class so that these statements hold, and return whether that can be.

        The next class is looked for from the latest one on. After backtracking, the class that
        failed is thus tried first, which finds the choice to blame quickly (Lecoutre and others,
        Reasoning from last conflict(s) in constraint programming, 2009).
        """
        choices, latest = self._choices, 0

        def choose() -> Pair | bool:
            nonlocal latest
            for _ in choices:
                if not self.is_settled(*choices[latest]):
                    return choices[latest]
                latest = (latest + 1) % len(choices)
            return True

        return self.assume(assumptions) and self.search(choose)

    def before(self) -> Array:
        """Return the partial order as a Boolean matrix."""
        return as_rows(self.successors, self.constraints.n)

    def order(self) -> Array:
        """Return a linear extension, with each point near the middle of its possible places."""
        pairs = zip(self.predecessors, self.successors, strict=True)
        return np.argsort(
            [early.bit_count() - late.bit_count() for early, late in pairs], kind="stable"
        )


def _likelier_ways(constraints: Constraints) -> list[Pair]:
    """Return a statement of each open class or of its opposite, the largest classes first.

    Of the two, it takes the one that agrees better with the pairs that are settled.
    """
    lateness = (constraints.before.sum(axis=0) - constraints.before.sum(axis=1)).tolist()
    choices = []
    for statements in sorted(constraints.open_classes.values(), key=len, reverse=True):
        a, b = min(statements, key=sorted)
        agreement = sum(lateness[y] - lateness[x] for x, y in statements)
        if agreement > 0 or (agreement == 0 and a < b):
            choices.append((a, b))
    return choices


def nearest_extension(before: Array, scores: Array) -> Array:
    """Return a linear extension of a partial order that follows the scores where it may.

    This sorts by the isotonic regression in the maximum norm: the mean of the greatest score up
    to a point and the least from it on.
    """
    highest = np.maximum(np.where(before, scores[:, None], -np.inf).max(axis=0), scores)
    lowest = np.minimum(np.where(before, scores, np.inf).min(axis=1), scores)
    return np.lexsort((before.sum(axis=0), highest + lowest))
