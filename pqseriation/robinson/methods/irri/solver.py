"""IRRI: Iterative Robinson Recognition with Intervals.

Each pivot pair names a few sets that every compatible order keeps consecutive (see `pivots`), and
a PQ-tree is reduced by them. All pairs together leave exactly the compatible orders, in O(n³)
time. K random pairs cost O(Kn), and on most matrices O(n) of them already leave a tree whose
frontier is compatible.

References
----------
Carmona, Chepoi, Naves and Préa (2023), *Two simple but efficient algorithms to recognize Robinson
dissimilarities*, Algorithms 2 and 3.
"""

from __future__ import annotations

from collections.abc import Callable
from math import comb

import numpy as np

from pqseriation._runtime.progress import progress_bar
from pqseriation._types import Array
from pqseriation.matrix import Proximity
from pqseriation.robinson.check import tree_from_order
from pqseriation.robinson.methods.constraints import Constraints
from pqseriation.robinson.methods.irri import pivots
from pqseriation.robinson.outcome import Outcome
from pqseriation.tree import frontier_positions

_CELLS_PER_BATCH = 1 << 16  # pairs times points: enough to keep NumPy busy, and within the cache


class Pivoting:
    """A PQ-tree that is reduced by the sets of pivot pairs, and the number of pairs `used` so far.

    The pairs are numbered (0, 1), (0, 2), (1, 2), (0, 3) and so on, from zero.
    """

    def __init__(
        self,
        proximity: Proximity,
        advance: Callable[[float], None],
        constraints: Constraints | None = None,
    ) -> None:
        self._ranks = proximity.ranks(spare=20)
        self._constraints = constraints or Constraints(proximity.leaves)
        self._first_pair_with = np.cumsum(np.arange(proximity.n))
        self._advance = advance
        self.tree = self._constraints.tree
        self.used = 0

    def use(self, pairs: Array | range) -> bool:
        """Reduce the tree by the sets of these numbered pairs, and return whether all succeed.

        The first pair that gives a contradiction ends the call, and still counts as `used`.
        """
        step = max(1, _CELLS_PER_BATCH // len(self._ranks))
        for start in range(0, len(pairs), step):
            batch = np.asarray(pairs[start : start + step])
            consistent = self._impose(batch)
            if consistent < len(batch):
                self.used += consistent + 1
                return False
            self.used += consistent
            self._advance(consistent)
        return True

    def _impose(self, pairs: Array) -> int:
        """Reduce the tree by one batch of pairs, and return the index of the first that fails.

        If none fails, return the number of pairs.
        """
        y = np.searchsorted(self._first_pair_with, pairs, side="right")
        x = pairs - self._first_pair_with[y - 1]
        classes, contradictory = pivots.partition(self._ranks, x, y)
        consistent = int(contradictory.argmax()) if contradictory.any() else len(pairs)
        members, source = pivots.intervals(classes[:consistent])
        self._constraints.announce(x, y, source=source, classes=classes)
        failed = self._constraints.impose(members)
        return consistent if failed is None else int(source[failed])


def solve_exhaustive(
    proximity: Proximity, rng: np.random.Generator, constraints: Constraints | None = None
) -> Outcome:
    """Algorithm 2: use every pair. The tree is exact as it stands."""
    pairs = range(comb(proximity.n, 2))
    with progress_bar("irri", len(pairs), unit="pair") as advance:
        pivoting = Pivoting(proximity, advance, constraints)
        tree = pivoting.tree if pivoting.use(pairs) else None
    return Outcome(tree, pivot_pairs=pivoting.used)


def solve(
    proximity: Proximity, rng: np.random.Generator, constraints: Constraints | None = None
) -> Outcome:
    """Algorithm 3: use random pairs, and test the frontier after n - 1, 2n - 1, 4n - 1, ... pairs.

    When the frontier is compatible the tree may still hold orders that are not, so the answer is
    built from that one order.
    """
    limit = proximity.n
    tree = None
    with progress_bar("irri", None, unit="pair") as advance:
        pivoting = Pivoting(proximity, advance, constraints)
        pairs = rng.permutation(comb(proximity.n, 2))
        while pivoting.use(pairs[pivoting.used : limit - 1]):
            tree = tree_from_order(proximity, frontier_positions(pivoting.tree))
            if tree is not None or pivoting.used == len(pairs):
                break
            limit *= 2
    return Outcome(tree, pivot_pairs=pivoting.used)
