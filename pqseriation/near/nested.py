"""Find the order whose largest nested violation is least, which is the best order for `fit`.

A *nested violation* is an entry that exceeds one that encloses it: d(x, y) > d(w, z), where w ≤ x <
y ≤ z in the order. An anti-Robinson event is one in which the two entries share a row. So an order
whose violations are at most t fits within the slack t, and the search needs only those orders. It
takes a linear extension of the settled pairs, and branches on the points of its largest violation.
"""

from typing import Any, NamedTuple

import numpy as np

from pqseriation._runtime.threads import checkpoint
from pqseriation._types import Array
from pqseriation.matrix import Proximity
from pqseriation.near.constraints import Pair, propagate_constraints
from pqseriation.near.excess import Excess, excess_for
from pqseriation.near.least import bisect_lower_bound, implication_classes
from pqseriation.near.solver import ConflictLimitReached, Solver, nearest_extension
from pqseriation.near.spanning import BYTES_PER_ENTRY, spanning_edges

MAX_POINTS = 1_000
# Bounds on the search at one threshold, in which each node reads the whole matrix.
MAX_NODES = 2_000
MAX_ENTRIES_READ = 4e7
MAX_ENTRIES_NOT_FLOAT64 = 4e5
BISECTIONS = 4


class NestedViolation(NamedTuple):
    """The `inner` pair of points, whose entry exceeds that of the `outer` pair by `size`."""

    size: Any
    inner: Pair
    outer: Pair


def largest_violation(excess: Excess, order: Array) -> NestedViolation:
    """Return the largest nested violation of an order."""
    rows = np.ix_(order, order)
    is_below = np.tri(excess.n, dtype=bool)
    lower = np.where(is_below, excess.lower[0, 0], excess.lower[rows])
    enclosed = np.maximum.accumulate(np.maximum.accumulate(lower, axis=1)[::-1], axis=0)[::-1]
    sizes = enclosed - excess.upper[rows]
    w, z = np.unravel_index(np.argmax(sizes), sizes.shape)
    inside = lower[w : z + 1, w : z + 1]
    x, y = np.unravel_index(np.argmax(inside), inside.shape)
    x, y, first, last = order[[w + x, w + y, w, z]].tolist()
    return NestedViolation(sizes[w, z], (x, y), (first, last))


class _MinimaxSearch:
    """A branch and bound, with the best `order` so far and the `size` of its worst violation."""

    def __init__(self, excess: Excess, start: Array) -> None:
        self._excess, self.edges = excess, spanning_edges(excess)
        self.order, self.size = start, largest_violation(excess, start).size
        is_plain = excess.lower.dtype == np.float64
        entries = MAX_ENTRIES_READ if is_plain else MAX_ENTRIES_NOT_FLOAT64
        self._most_nodes = min(MAX_NODES, int(entries / excess.n**2))

    def refutes(self, threshold: Any, *, descending: bool = False) -> bool:
        """Return whether it is proved that every order has a violation above the threshold.

        Any better order that is met is stored. With `descending`, the search does not stop at the
        first order within the threshold, and True means that the stored order is optimal. False is
        also returned if the budget ends.
        """
        excess, guide = self._excess, np.argsort(self.order).astype(float)
        constraints = propagate_constraints(implication_classes(excess.n, self.edges, threshold))
        if constraints is None:
            return True
        if ((guide[:, None] - guide) * constraints.before).sum() > 0:
            constraints = constraints.reversed()
        solver, nodes = Solver(constraints, self._most_nodes), iter(range(self._most_nodes))

        def choose() -> Pair | bool:
            """Return a statement that would end the largest violation of a trial order.

            Return True instead to accept that order, or False if no such statement is unsettled.
            """
            checkpoint()
            if next(nodes, None) is None:
                raise ConflictLimitReached
            order = nearest_extension(solver.before(), guide)
            size, inner, (first, last) = largest_violation(excess, order)
            if size < self.size:
                self.order, self.size = order, size
            if size <= threshold and not descending:
                return True
            # Any of these statements would end the violation.
            ways_out = [(x, first) for x in inner] + [(last, x) for x in inner[::-1]]
            unsettled = ((a, b) for a, b in ways_out if a != b and not solver.is_settled(a, b))
            return next(unsettled, False)

        try:
            return not solver.search(choose)
        except ConflictLimitReached:
            return False


def minimax_order(proximity: Proximity, start: Array) -> tuple[Array, bool]:
    """Return an order at least as good as `start`, and whether it is proved to be the best.

    The proof is up to the rounding of the entries. The matrix must not be Robinsonian.
    """
    if proximity.n > MAX_POINTS:
        return start, False
    excess = excess_for(proximity, None, spare=BYTES_PER_ENTRY)
    if excess.lower.dtype != np.float64 and excess.n**3 > 10 * MAX_ENTRIES_NOT_FLOAT64:
        return start, False
    search = _MinimaxSearch(excess, start)
    candidates = np.unique(np.append(0, search.edges.excess))
    low = candidates[bisect_lower_bound(excess.n, search.edges, candidates)[0]]
    bound = threshold = low + min(excess.rounding, low / 10**6)
    for _ in range(1 + BISECTIONS):
        if search.refutes(threshold) or search.size > threshold:
            low = threshold
        if search.size <= bound:
            return search.order, True
        threshold = (low + search.size) / 2
    below = candidates[np.searchsorted(candidates, search.size) - 1]
    is_exhausted = search.refutes(below, descending=True)
    return search.order, is_exhausted or bool(search.size <= bound)
