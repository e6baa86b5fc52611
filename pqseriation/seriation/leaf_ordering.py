"""Flip a dendrogram's branches, so that neighbouring leaves are close or follow a given order."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from pqseriation._runtime.forks import loading
from pqseriation._runtime.memory import require
from pqseriation._runtime.messages import abridged
from pqseriation._runtime.progress import progress_bar
from pqseriation._runtime.threads import interruptible
from pqseriation._types import Array
from pqseriation.errors import InputError
from pqseriation.matrix import Proximity
from pqseriation.ordering import Ordering
from pqseriation.seriation.methods.path.through_tree import shortest_order
from pqseriation.tree.forms.linkage import merges_of, shape_of, spans_of
from pqseriation.tree.shape import Shape, inverse


def _condensed_distances(y: Any, n: int, metric: Any) -> Array:
    try:
        y = np.asarray(y, dtype=np.float64, order="C")
    except (TypeError, ValueError):
        raise InputError(f"y must hold numbers, unlike {y!r:.60}") from None
    pairs = n * (n - 1) // 2
    if y.shape != (pairs,) and (y.ndim != 2 or len(y) != n):
        raise InputError(
            f"the linkage has {n:,} leaves, so y must hold their {pairs:,} condensed distances or "
            f"a row for each, but it has the shape {y.shape}"
        )
    if y.ndim == 2:
        with loading:
            from scipy.spatial.distance import pdist

        require(20 * n * n, f"ordering {n:,} leaves")
        if y.shape == (n, n) and not y.diagonal().any() and y.min() >= 0 and np.allclose(y, y.T):
            with loading:
                from scipy.cluster.hierarchy import ClusterWarning

            warnings.warn(
                "y looks like a square of distances, but its rows are taken as observations; "
                "scipy.spatial.distance.squareform makes it condensed",
                ClusterWarning,
                stacklevel=3,
            )
        entries = 0 if callable(metric) else n * y.size  # the user's code stays on this thread
        y = interruptible(entries, pdist, y, metric, blas=False)
    size = float(np.maximum(y.max(initial=0), -y.min(initial=0)))
    if not np.isfinite(size):
        raise InputError(f"the distances must be finite, but one is {y[~np.isfinite(y)][0]}")
    return np.asarray(y if size * n < 1e307 else y / (16 * n))


def optimal_leaf_ordering(
    Z: Any, y: Any, metric: str | Callable[[Array, Array], float] = "euclidean"
) -> Array:
    """Flip a dendrogram's branches to minimize the sum of distances between neighbouring leaves.

    It stands in for the function of this name in `scipy.cluster.hierarchy`. The result is optimal,
    up to rounding in sums of float64.

    Parameters
    ----------
    Z : array_like
        A linkage matrix, as from `scipy.cluster.hierarchy.linkage`.
    y : array_like
        The condensed distances, or a row for each observation.
    metric : str or callable, default "euclidean"
        As for `scipy.spatial.distance.pdist`, where `y` holds observations.

    Returns
    -------
    numpy.ndarray
        A copy of `Z`, in some of whose rows the two clusters have changed places.

    Raises
    ------
    InputError
        If `Z` is no linkage matrix, `y` does not suit it, a distance is not finite, or there is
        not enough memory: it takes 16 n² bytes beside the distances.

    See Also
    --------
    reorder_linkage : Flip the branches to follow a given order.

    Examples
    --------
    >>> from scipy.cluster.hierarchy import leaves_list, linkage
    >>> points = [[1.0], [0.0], [4.0], [6.0], [13.0]]
    >>> Z = linkage(points)
    >>> leaves_list(Z).tolist(), leaves_list(optimal_leaf_ordering(Z, points)).tolist()
    ([4, 0, 1, 2, 3], [4, 3, 2, 0, 1])
    """
    merges = merges_of(Z)
    shape = shape_of(merges)
    distances = _condensed_distances(y, shape.n, metric)
    with progress_bar("leaf ordering", 100, unit="%") as advance:
        order = shortest_order(distances, shape, lambda share: advance(100 * share))
    flipped = _rows_to_flip(merges, shape, order)
    if 2 * flipped.sum() > len(flipped):  # the mirror image is as short, and changes less
        flipped = ~flipped
    return _flip_rows(Z, flipped)


def reorder_linkage(Z: Any, order: Any) -> Array:
    """Flip a dendrogram's branches so that its leaves stand in a given order.

    Parameters
    ----------
    Z : array_like
        A linkage matrix, as from `scipy.cluster.hierarchy.linkage`.
    order : sequence of int, or Ordering
        The leaves' positions, or a result such as that of
        ``seriate(..., within=PQTree.from_linkage(Z))``.

    Returns
    -------
    numpy.ndarray
        A copy of `Z`, in some of whose rows the two clusters have changed places.

    Raises
    ------
    InputError
        If `Z` is no linkage matrix, or the order splits a cluster. The smallest such is named.

    See Also
    --------
    optimal_leaf_ordering : Flip the branches so that neighbouring leaves are close.

    Examples
    --------
    >>> reorder_linkage([[0, 1, 1, 2], [2, 3, 5, 3]], [1, 0, 2]).tolist()
    [[1.0, 0.0, 1.0, 2.0], [3.0, 2.0, 5.0, 3.0]]
    """
    merges = merges_of(Z)
    shape, n = shape_of(merges), len(merges) + 1
    given = order.order if isinstance(order, Ordering) else order
    order = Proximity(n, None, None, "similarity", None).positions(given)
    low, high, size = inverse(order).tolist(), inverse(order).tolist(), [1] * n
    split = []
    for row, (a, b) in enumerate(merges.tolist()):
        low.append(min(low[a], low[b]))
        high.append(max(high[a], high[b]))
        size.append(size[a] + size[b])
        if high[-1] - low[-1] >= size[-1]:
            split.append((size[-1], n + row))
    if split:
        _, cluster = min(split)
        start, stop = (ends[cluster] for ends in spans_of(merges))
        members = np.sort(shape.frontier[start:stop]).tolist()
        stranger = np.setdiff1d(order[low[cluster] : high[cluster]], members)[0]
        raise InputError(
            f"the order splits the cluster {cluster}, of the leaves {abridged(members, 12)}: the "
            f"leaf {stranger} stands among them; pq.seriate keeps the clusters together with "
            "within=pq.PQTree.from_linkage(Z)"
        )
    return _flip_rows(Z, _rows_to_flip(merges, shape, order))


def _rows_to_flip(merges: Array, shape: Shape, order: Array) -> Array:
    """Return, for each row of the linkage, whether the order has its second cluster first."""
    places = inverse(order)[shape.frontier[spans_of(merges)[0][merges]]]
    return np.asarray(places[:, 0] > places[:, 1])


def _flip_rows(Z: Any, flipped: Array) -> Array:
    ordered = np.array(Z, dtype=np.float64)
    ordered[flipped, :2] = ordered[flipped, 1::-1]
    return ordered
