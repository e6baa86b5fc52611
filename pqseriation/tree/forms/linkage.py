"""SciPy's form of a dendrogram: row i of a linkage matrix joins two clusters into cluster n + i."""

from typing import Any

import numpy as np

from pqseriation._types import Array
from pqseriation.errors import InputError
from pqseriation.tree.shape import Shape, inverse


def merges_of(linkage: Any) -> Array:
    """Return the two clusters that each row joins, or raise an `InputError` if a row is invalid."""
    try:
        rows = np.asarray(linkage, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(f"a linkage matrix holds numbers, unlike {linkage!r:.60}") from None
    if rows.ndim != 2 or rows.shape[1] != 4:
        raise InputError(f"a linkage matrix has the shape (n - 1, 4), not {rows.shape}")
    pairs, n = rows[:, :2], len(rows) + 1
    exists = (pairs >= 0) & (pairs < n + np.arange(n - 1)[:, None]) & (pairs == np.floor(pairs))
    if not exists.all():
        i, side = np.argwhere(~exists)[0]
        raise InputError(
            f"row {i} of the linkage matrix joins {pairs[i, side]:g}, but the clusters so far are "
            f"0 to {n + i - 1}"
        )
    merges = pairs.astype(np.intp)
    repeated = np.flatnonzero(np.bincount(merges.ravel()) > 1)
    if len(repeated):
        raise InputError(f"the linkage matrix joins the cluster {repeated[0]} more than once")
    return merges


def spans_of(merges: Array) -> tuple[Array, Array]:
    """Return where each cluster, the leaves included, starts and stops in the dendrogram."""
    n, pairs = len(merges) + 1, merges.tolist()
    size = [1] * n
    for left, right in pairs:
        size.append(size[left] + size[right])
    start = [0] * len(size)
    for i in reversed(range(n - 1)):
        left, right = pairs[i]
        start[left], start[right] = start[n + i], start[n + i] + size[left]
    return np.array(start), np.add(start, size)


def shape_of(merges: Array) -> Shape:
    """Return the tree with a node of two children for each merge."""
    n = len(merges) + 1
    start, stop = spans_of(merges)
    return Shape(inverse(start[:n]), start[n:], stop[n:], np.zeros(n - 1, dtype=bool))
