"""For each point z, a maximum spanning tree of the other points, weighted by the excess of z.

Two points must lie on the same side of z if a path of excesses above the slack joins them. The
edges of the maximum spanning tree that exceed the slack have the same connected components as all
those pairs do. So n trees of n - 2 edges stand for the n³ triples, at every slack. Prim's
algorithm takes O(n²) time for each tree.
"""

from typing import Any, NamedTuple

import numpy as np

from pqseriation._runtime.jit import choose, kernel
from pqseriation._runtime.progress import progress_bar
from pqseriation._runtime.threads import all_slices, checkpoint, interruptible
from pqseriation._types import Array
from pqseriation.near.excess import Excess

ENTRIES_PER_BATCH = 1 << 15  # so that the trees that NumPy grows at once stay in cache
STEPS_PER_SLICE = 1 << 26
BYTES_PER_ENTRY = 90  # at the peak: the trees, their sorted edges, and the classes made of those


class SpanningEdges(NamedTuple):
    """The edges of all the trees, sorted by `excess`: x and y are joined in the tree of z."""

    x: Array
    z: Array
    y: Array
    excess: Array

    def above(self, threshold: Any, up_to: Any = None) -> "SpanningEdges":
        """Return the edges whose excess is above `threshold`, and at most `up_to` if given."""
        start, stop = (
            None if bound is None else int(np.searchsorted(self.excess, [bound], "right")[0])
            for bound in (threshold, up_to)
        )
        return SpanningEdges(*(column[start:stop] for column in self))


def _prim_vectorized(lower: Array, upper: Array, first: int, parent: Array, key: Array) -> None:
    """Do the work of `_prim` with NumPy, growing all the trees of a batch at once."""
    trees, n = key.shape
    rows = np.arange(trees)
    from_middle, in_tree = lower[first : first + trees], np.eye(trees, n, first, dtype=bool)
    waiting, newest = key.copy(), (first + rows + 1) % n
    waiting[in_tree] = -1
    for _ in range(n - 2):
        in_tree[rows, newest] = True
        waiting[rows, newest] = -1
        excess = np.maximum(from_middle, from_middle[rows, newest, None])
        excess -= upper[newest]
        is_heavier = (excess > waiting) & ~in_tree
        np.copyto(waiting, excess, where=is_heavier)
        np.copyto(parent, newest[:, None], where=is_heavier, casting="unsafe")
        newest = waiting.argmax(axis=1)
        key[rows, newest] = waiting[rows, newest]


@kernel(interpreted=_prim_vectorized)
def _prim(lower: Array, upper: Array, first: int, parent: Array, key: Array) -> None:
    """Grow the trees of the points from `first` on: each vertex's `parent`, and its edge's `key`.

    The keys start at 0, so a vertex with no edge of positive excess keeps that key.
    """
    n = len(lower)
    outside = np.empty(n, np.uint32)
    for tree in range(len(key)):
        z = first + tree
        newest, left = (z + 1) % n, 0
        for y in range(n):
            if y != z and y != newest:
                outside[left] = y
                left += 1
        while left:
            heaviest, best = -1.0, 0
            for k in range(left):
                y = outside[k]
                excess = max(lower[z, newest], lower[z, y]) - upper[newest, y]
                if excess > key[tree, y]:
                    key[tree, y], parent[tree, y] = excess, newest
                if key[tree, y] > heaviest:
                    heaviest, best = key[tree, y], k
            newest = outside[best]
            left -= 1
            for k in range(best, left):  # so that rows are still read from left to right
                outside[k] = outside[k + 1]


def spanning_edges(excess: Excess, progress: bool | None = None) -> SpanningEdges:
    """Return the edges of all the trees that have a positive excess."""
    n, lower, upper = excess.n, excess.lower, excess.upper
    parent, key = np.zeros((n, n), np.int32), np.zeros((n, n), lower.dtype)
    prim = choose(_prim, n**3 / 250) if lower.dtype == np.float64 else _prim
    step = 1 + (ENTRIES_PER_BATCH // n if prim is _prim else STEPS_PER_SLICE // n**2)
    with progress_bar("comparing triples", n, unit=" points", show=progress) as advance:

        def job(start: int, stop: int) -> bool:
            prim(lower, upper, start, parent[start:stop], key[start:stop])
            advance(stop - start)
            return True

        all_slices(job, n, step, threads=1 if prim is _prim else None)
    return interruptible(n * n, _sorted_edges, parent, key, blas=False)


def _sorted_edges(parent: Array, key: Array) -> SpanningEdges:
    cells = np.flatnonzero(key > 0)
    cells = cells[np.argsort(key.ravel()[cells])]
    checkpoint()
    z, x = (own.astype(np.int32) for own in np.divmod(cells, len(key)))
    return SpanningEdges(x, z, parent.ravel()[cells], key.ravel()[cells])
