"""Find the order whose largest nested conflict is least, which is the best order for `fit`.

A *nested conflict* is an entry that exceeds one that encloses it: d(x, y) > d(w, z), with x and y
from w to z. An anti-Robinson event is one in which the two entries share a row. So an order whose
conflicts are at most t fits within the slack t, and the search needs only those orders. It takes
a linear extension of the settled pairs, and branches on the points of its largest conflict.
"""

from typing import Any, NamedTuple

import numpy as np

from pqseriation._runtime.threads import checkpoint
from pqseriation._types import Array
from pqseriation.matrix import Proximity
from pqseriation.near.constraints import Pair, constraints_of
from pqseriation.near.excess import Excess, excess_for
from pqseriation.near.least import classes_at, first_unrefuted
from pqseriation.near.solver import GaveUp, Solver, nearest_extension
from pqseriation.near.spanning import BYTES_AN_ENTRY, spanning_edges

MOST_POINTS = 1_000
# Bounds on the search at one threshold, in which each node reads the whole matrix.
MOST_NODES = 2_000
MOST_ENTRIES = 4e7
MOST_ENTRIES_BEYOND_FLOATS = 4e5
BISECTIONS = 4


class Conflict(NamedTuple):
    """The `inner` pair of points, whose entry exceeds that of the `outer` pair by `size`."""

    size: Any
    inner: Pair
    outer: Pair


def largest_conflict(excess: Excess, order: Array) -> Conflict:
    """Return the largest nested conflict of an order."""
    rows = np.ix_(order, order)
    is_below = np.tri(excess.n, dtype=bool)
    lower = np.where(is_below, excess.lower[0, 0], excess.lower[rows])
    enclosed = np.maximum.accumulate(np.maximum.accumulate(lower, axis=1)[::-1], axis=0)[::-1]
    sizes = enclosed - excess.upper[rows]
    w, z = np.unravel_index(np.argmax(sizes), sizes.shape)
    inside = lower[w : z + 1, w : z + 1]
    x, y = np.unravel_index(np.argmax(inside), inside.shape)
    x, y, first, last = order[[w + x, w + y, w, z]].tolist()
    return Conflict(sizes[w, z], (x, y), (first, last))


class _Search:
    """The best `order` so far, and the `size` of its largest conflict."""

    def __init__(self, excess: Excess, start: Array) -> None:
        self._excess, self.edges = excess, spanning_edges(excess)
        self.order, self.size = start, largest_conflict(excess, start).size
        is_plain = excess.lower.dtype == np.float64
        entries = MOST_ENTRIES if is_plain else MOST_ENTRIES_BEYOND_FLOATS
        self._most_nodes = min(MOST_NODES, int(entries / excess.n**2))

    def refutes(self, threshold: Any, *, descending: bool = False) -> bool:
        """Look for an order with no conflict above a threshold; return whether there is none.

        A `descending` search instead looks for ever better orders, and refutes all better than
        the last. False is returned if the budget ends.
        """
        excess, guide = self._excess, np.argsort(self.order).astype(float)
        constraints = constraints_of(classes_at(excess.n, self.edges, threshold))
        if constraints is None:
            return True
        if ((guide[:, None] - guide) * constraints.before).sum() > 0:
            constraints = constraints.reversed()
        solver, nodes = Solver(constraints, self._most_nodes), iter(range(self._most_nodes))

        def choose() -> Pair | bool:
            checkpoint()
            if next(nodes, None) is None:
                raise GaveUp
            order = nearest_extension(solver.before(), guide)
            size, inner, (first, last) = largest_conflict(excess, order)
            if size < self.size:
                self.order, self.size = order, size
            if size <= threshold and not descending:
                return True
            # Any of these statements would end the conflict.
            ways_out = [(x, first) for x in inner] + [(last, x) for x in inner[::-1]]
            unsettled = ((a, b) for a, b in ways_out if a != b and not solver.is_settled(a, b))
            return next(unsettled, False)

        try:
            return not solver.search(choose)
        except GaveUp:
            return False


def least_conflict_order(proximity: Proximity, start: Array) -> tuple[Array, bool]:
    """Return an order at least as good as `start`, and whether it is proved to be the best.

    The proof is up to the rounding of the entries. The matrix must not be Robinsonian.
    """
    if proximity.n > MOST_POINTS:
        return start, False
    excess = excess_for(proximity, None, spare=BYTES_AN_ENTRY)
    if excess.lower.dtype != np.float64 and excess.n**3 > 10 * MOST_ENTRIES_BEYOND_FLOATS:
        return start, False
    search = _Search(excess, start)
    candidates = np.unique(np.append(0, search.edges.excess))
    low = candidates[first_unrefuted(excess.n, search.edges, candidates)[0]]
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
