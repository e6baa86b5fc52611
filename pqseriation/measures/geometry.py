"""Turn a matrix into distances, and embed those by classical scaling, Isomap or an eigenmap."""

from typing import Any

import numpy as np

from pqseriation._runtime.forks import loading
from pqseriation._runtime.threads import checkpoint
from pqseriation._types import Array
from pqseriation.matrix import Proximity
from pqseriation.matrix.levels import row_slices, value_rows
from pqseriation.matrix.sparse import check_densifiable
from pqseriation.measures.classical_scaling import principal_axes

LANDMARKS = 300  # points from which axes and geodesics are found
BALANCING_ROUNDS = 20
HEAVY_TAIL_RATIO = 3  # a larger ratio of 99th percentile to mean indicates contact counts
NEIGHBOURS_FOR_GAPS = 8  # an unknown distance is estimated through this many neighbours


def distances_of(proximity: Proximity) -> Array:
    """Return a new square of distances from 0 to 1, with no gaps.

    Contact counts fall off steeply and differ in coverage, so they are balanced to equal row sums
    (iterative correction) and their logarithms are taken. An unknown distance is that of the
    shortest way through a near neighbour.
    """
    n = proximity.n
    if proximity.is_sparse:
        check_densifiable(n)
    d = np.empty((n, n))
    for rows in row_slices(n):
        d[rows] = value_rows(proximity, rows)
    np.fill_diagonal(d, np.nan)
    finite = np.isfinite(d)
    low, high = d.min(where=finite, initial=np.inf), d.max(where=finite, initial=-np.inf)
    if not low < high:
        return 1 - np.eye(n)
    checkpoint()
    d.clip(low, high, out=d)
    d /= (size := max(abs(low), abs(high)))
    if proximity.similarity:
        if low >= 0 and _look_like_contact_counts(d):
            _balance_and_log(d, low / size)
        np.subtract(np.nanmax(d), d, out=d)
    else:
        d -= min(low / size, 0)
    d /= np.nanmax(d) or 1
    np.fill_diagonal(d, 0)
    _fill_gaps(d)
    return d


def _look_like_contact_counts(similarities: Array) -> bool:
    """Return whether the similarities have a heavy tail, or are mostly 0."""
    some = similarities[:: 1 + len(similarities) // LANDMARKS]
    return bool(
        np.nanpercentile(some, 99) > HEAVY_TAIL_RATIO * np.nanmean(some) or not np.nanmedian(some)
    )


def _balance_and_log(counts: Array, least: float) -> None:
    """Scale counts in place to equal row sums (Sinkhorn balancing), and take logarithms."""
    unknown = np.isnan(counts)
    unit = least or counts.min(where=counts > 0, initial=1)
    counts[unknown] = 0
    scales = np.ones(len(counts))
    for _ in range(BALANCING_ROUNDS):
        sums = scales * (counts @ scales)
        scales /= np.sqrt(np.maximum(sums / sums.mean(), 1e-3))
    counts *= scales[:, None] / max(unit, 1e-3 * counts.mean())
    counts *= scales
    np.log1p(counts, out=counts)
    counts[unknown] = np.nan


def _fill_gaps(d: Array) -> None:
    """Replace each NaN, in place, by the shortest two-step path through a near neighbour."""
    unknown = np.isnan(d)
    d[unknown] = 1
    for i in np.flatnonzero(unknown.any(axis=1)):
        checkpoint()
        near = np.argsort(d[i])[: NEIGHBOURS_FOR_GAPS + 1]
        gaps = np.flatnonzero(unknown[i])
        d[i, gaps] = d[gaps, i] = (d[i, near, None] + d[np.ix_(near, gaps)]).min(axis=0)


def landmarks(n: int, rng: np.random.Generator) -> Array:
    """Return the positions of at most `LANDMARKS` points, drawn at random."""
    return rng.permutation(n)[:LANDMARKS]


def landmark_scaling(to_landmarks: Array, marks: Array) -> Array:
    """Return all points' first two coordinates by landmark MDS, as two rows of unit variance.

    This is de Silva and Tenenbaum's approximation of classical scaling. `marks` holds the
    landmarks' positions, and `to_landmarks` has a row for each landmark, with its distances to all
    points.
    """
    squares = to_landmarks**2
    vectors = principal_axes(squares[:, marks])[1][:, :-3:-1]
    axes = vectors.T @ (squares[:, marks].mean(axis=1, keepdims=True) - squares)
    return np.asarray(axes / (axes.std(axis=1, keepdims=True) + 1e-300))


def neighbour_graph(d: Array, k: int, backbone: Array) -> Any:
    """Return the k-nearest-neighbour graph, with the path `backbone` added to connect it."""
    with loading:
        from scipy.sparse import coo_array

    checkpoint()
    n, k = len(d), min(k, len(d) - 1)
    near = np.vstack([d[rows].argpartition(k)[:, : k + 1].copy() for rows in row_slices(n)])
    ends = np.append(np.arange(n).repeat(k + 1), backbone[:-1]), np.append(near, backbone[1:])
    i, j = np.unique(np.sort(ends, axis=0), axis=1).astype(np.int32)
    return coo_array((d[i, j] + 1e-9, (i, j)), shape=(n, n)).tocsr()


def geodesics(d: Array, k: int, backbone: Array, marks: Array) -> Array:
    """Return the lengths of the shortest paths from each landmark, as Isomap takes them."""
    with loading:
        from scipy.sparse.csgraph import dijkstra

    return np.asarray(dijkstra(neighbour_graph(d, k, backbone), directed=False, indices=marks))


def laplacian_eigenmap(d: Array, marks: Array) -> Array:
    """Return all points' first two coordinates in a Laplacian eigenmap, as two rows.

    The eigenvectors are computed for the landmarks `marks`, and extended to all points by weighted
    means. A landmark's weight falls exponentially with the rank of its distance from the point.
    """
    ranks = d[:, marks].argsort(axis=1).argsort(axis=1)
    weights = np.exp(-ranks / 2) + 1e-6 / len(marks)
    weights[marks] = (weights[marks] + weights[marks].T) / 2
    weights[marks, np.arange(len(marks))] = 0
    scales = weights[marks].sum(axis=1) ** -0.5
    vectors = np.linalg.eigh(weights[marks] * scales * scales[:, None])[1][:, -2:-4:-1]
    return np.asarray((weights @ (vectors * scales[:, None])).T / weights.sum(axis=1))
