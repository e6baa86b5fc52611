"""Embed the rows as points, whose distances the similarity kernel of process.py uses."""

import numpy as np

from pqseriation._runtime.forks import loading
from pqseriation._types import Array
from pqseriation.finds.table import Finds
from pqseriation.matrix import Proximity
from pqseriation.measures.classical_scaling import principal_axes

LANDMARKS = 400  # rows that give the principal axes
MAX_AXES = 150
AXIS_POWER = 0.5  # the second space stretches each axis by this power of its standard deviation


def embed_rows(data: Finds | Proximity, rng: np.random.Generator) -> list[Array]:
    """Return two embeddings: a plain one, and one that stretches the strong axes to damp noise.

    Finds are placed at their Hellinger distances, and a matrix by landmark classical scaling. In
    both embeddings the median squared distance is 1.
    """
    landmarks = rng.permutation(len(data.leaves))[:LANDMARKS]
    products = (
        _hellinger_products(data, landmarks)
        if isinstance(data, Finds)
        else -_squared_distances(data, landmarks) / 2
    )
    products -= products[landmarks].mean(axis=0)
    variances, axes = principal_axes(-products[landmarks])
    real = np.flatnonzero(variances > 1e-10 * max(variances[-1], 1e-200))[-MAX_AXES:]
    points = products @ (axes[:, real] / np.sqrt(variances[real]))
    return [
        _unit_median_distance(points * variances[real] ** (power / 2), landmarks)
        for power in (0, AXIS_POWER)
    ]


def _hellinger_products(finds: Finds, landmarks: Array) -> Array:
    """Return the inner products of the rows' square-rooted shares with the landmarks'."""
    roots = finds.cells.copy()
    roots.data = np.sqrt(roots.data / np.repeat(roots.sum(axis=1), np.diff(roots.indptr)))
    return np.asarray((roots @ roots[landmarks].T).toarray())


def _squared_distances(proximity: Proximity, landmarks: Array) -> Array:
    """Return each row's squared distances to the landmarks, scaled to at most 1.

    If the entries are similarities, or some are negative or not finite, their ranks serve as the
    squared distances.
    """
    rows = np.array([proximity.row(mark) for mark in landmarks], dtype=float).T
    own = landmarks, np.arange(len(landmarks))
    rows[own] = 0
    if proximity.similarity or not np.isfinite(rows).all() or rows.min() < 0:
        with loading:
            from scipy.stats import rankdata

        ranks = rankdata(-rows if proximity.similarity else rows, nan_policy="omit")
        rows = np.sqrt(np.nan_to_num(ranks, nan=np.nanmean(ranks))).reshape(rows.shape)
        rows[own] = 0
    return np.asarray((rows / (rows.max() or 1)) ** 2)


def _unit_median_distance(points: Array, landmarks: Array) -> Array:
    """Scale the points so that the median distance between landmarks is 1."""
    with loading:
        from scipy.spatial.distance import pdist

    squares = pdist(points[landmarks], "sqeuclidean") if points.size else np.zeros(0)
    squares = squares[squares > 1e-12 * squares.max(initial=0)]
    return np.asarray(points / np.sqrt(np.median(squares))) if len(squares) else points
