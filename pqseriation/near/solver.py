"""Decide the remaining implication classes by backtracking search with constraint propagation.

The solver holds a partial order. Assuming one statement settles all that follows from it by
transitivity and by the classes. Once every class is decided, every linear extension fits. On real
data the first choices nearly always succeed, however many orders there are.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

import numpy as np

from pqseriation._runtime.threads import checkpoint
from pqseriation._types import Array
from pqseriation.near.constraints import Constraints, Pair, bitmasks_to_rows, set_bits


class ConflictLimitReached(Exception):
    """The solver has backtracked more often than its budget allows."""


class Solver:
    """A partial order that grows by assumptions, with a trail to undo them.

    `conflicts_left` is the remaining budget. Exceeding it raises `ConflictLimitReached`.
    """

    def __init__(self, constraints: Constraints, max_conflicts: int) -> None:
        self.constraints, self.conflicts_left = constraints, max_conflicts
        self.successors = list(constraints.successors)
        self.predecessors = list(constraints.predecessors)
        self._trail: list[tuple[list[int], int, int]] = []  # each change, with the old mask
        self._choices = _branching_choices(constraints)
        self.advance: Callable[[float], None] = lambda _: checkpoint()  # called at each conflict

    def is_settled(self, a: int, b: int) -> bool:
        """Return whether it is known which of two points comes first."""
        return bool((self.successors[a] | self.predecessors[a]) >> b & 1)

    def unsettled(self, point: int) -> Iterator[int]:
        """Yield the points that may still come on either side of this one."""
        settled = self.successors[point] | self.predecessors[point] | 1 << point
        return set_bits((1 << self.constraints.n) - 1 & ~settled)

    def assume(self, pairs: Iterable[Pair]) -> bool:
        """Add these statements and propagate them. Return False on a conflict.

        After a conflict the state is inconsistent, and the caller must undo the changes.
        """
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
            for x in set_bits(earlier):
                for y in set_bits(later & ~successors[x] & constraints.undecided_partners[x]):
                    if (number := constraints.classes.item(x, y)) not in queued:
                        queued.add(number)
                        pending += constraints.undecided_classes[number]
                trail.append((successors, x, successors[x]))
                successors[x] |= later
            for y in set_bits(later):
                trail.append((predecessors, y, predecessors[y]))
                predecessors[y] |= earlier
        return True

    def _undo(self, length: int) -> None:
        while len(self._trail) > length:
            masks, point, old = self._trail.pop()
            masks[point] = old

    @contextmanager
    def tentatively(self) -> Iterator[None]:
        """Undo, at the end of the `with` block, all that was assumed within it."""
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
                    raise ConflictLimitReached
                length, (a, b) = decisions.pop()
                self._undo(length)
                is_alive = self.assume([(b, a)])
        return True

    def solve(self, assumptions: Iterable[Pair] = ()) -> bool:
        """Decide every class under these assumptions, and return whether that is possible.

        The scan for an undecided class resumes where it stopped. After backtracking, the class that
        failed is thus tried first. This is the last-conflict heuristic (Lecoutre and others,
        Reasoning from last conflict(s) in constraint programming, 2009).
        """
        choices, latest = self._choices, 0

        def choose() -> Pair | bool:
            """Return a statement of the next undecided class, or True if all are decided."""
            nonlocal latest
            for _ in choices:
                if not self.is_settled(*choices[latest]):
                    return choices[latest]
                latest = (latest + 1) % len(choices)
            return True

        return self.assume(assumptions) and self.search(choose)

    def before(self) -> Array:
        """Return the partial order as a Boolean matrix."""
        return bitmasks_to_rows(self.successors, self.constraints.n)

    def order(self) -> Array:
        """Return a linear extension, with each point near the middle of its possible places."""
        pairs = zip(self.predecessors, self.successors, strict=True)
        return np.argsort(
            [early.bit_count() - late.bit_count() for early, late in pairs], kind="stable"
        )


def _branching_choices(constraints: Constraints) -> list[Pair]:
    """Return one statement to branch on for each undecided class, the largest classes first.

    Of a class and its opposite, the one that agrees better with the settled pairs is taken.
    """
    lateness = (constraints.before.sum(axis=0) - constraints.before.sum(axis=1)).tolist()
    choices = []
    for statements in sorted(constraints.undecided_classes.values(), key=len, reverse=True):
        a, b = min(statements, key=sorted)
        agreement = sum(lateness[y] - lateness[x] for x, y in statements)
        if agreement > 0 or (agreement == 0 and a < b):
            choices.append((a, b))
    return choices


def nearest_extension(before: Array, scores: Array) -> Array:
    """Return a linear extension of the partial order `before` that roughly sorts the `scores`.

    The points are sorted by the isotonic regression of the scores in the maximum norm. For each
    point, that is the mean of two values: the greatest score among it and its predecessors, and the
    least score among it and its successors.
    """
    highest = np.maximum(np.where(before, scores[:, None], -np.inf).max(axis=0), scores)
    lowest = np.minimum(np.where(before, scores, np.inf).min(axis=1), scores)
    return np.lexsort((before.sum(axis=0), highest + lowest))
