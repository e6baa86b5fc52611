"""Place the rows as points, so that distance between them means unlikeness."""

import numpy as np

from pqseriation._runtime.forks import loading
from pqseriation._types import Array
from pqseriation.finds.table import Finds
from pqseriation.matrix import Proximity
from pqseriation.measures.classical_scaling import principal_axes

LANDMARKS = 400  # rows that give the principal axes
MOST_AXES = 150
EMPHASIS = 0.5  # the second space stretches each axis by this power of its standard deviation


def spaces_of(data: Finds | Proximity, rng: np.random.Generator) -> list[Array]:
    """Return the points, and the same with the strong axes stressed, which leaves out noise.

    Finds are at their Hellinger distances. A matrix is embedded by classical scaling, through
    landmarks. In both spaces the median squared distance is 1.
    """
    marks = rng.permutation(len(data.leaves))[:LANDMARKS]
    products = (
        _products_of_finds(data, marks) if isinstance(data, Finds) else -_squares(data, marks) / 2
    )
    products -= products[marks].mean(axis=0)
    variances, axes = principal_axes(-products[marks])
    real = np.flatnonzero(variances > 1e-10 * max(variances[-1], 1e-200))[-MOST_AXES:]
    points = products @ (axes[:, real] / np.sqrt(variances[real]))
    return [_scaled(points * variances[real] ** (power / 2), marks) for power in (0, EMPHASIS)]


def _products_of_finds(finds: Finds, marks: Array) -> Array:
    roots = finds.cells.copy()
    roots.data = np.sqrt(roots.data / np.repeat(roots.sum(axis=1), np.diff(roots.indptr)))
    return np.asarray((roots @ roots[marks].T).toarray())


def _squares(proximity: Proximity, marks: Array) -> Array:
    """Return squared distances. Ranks stand in for them where the entries are no distances."""
    rows = np.array([proximity.row(mark) for mark in marks], dtype=float).T
    own = marks, np.arange(len(marks))
    rows[own] = 0
    if proximity.similarity or not np.isfinite(rows).all() or rows.min() < 0:
        with loading:
            from scipy.stats import rankdata

        ranks = rankdata(-rows if proximity.similarity else rows, nan_policy="omit")
        rows = np.sqrt(np.nan_to_num(ranks, nan=np.nanmean(ranks))).reshape(rows.shape)
        rows[own] = 0
    return np.asarray((rows / (rows.max() or 1)) ** 2)


def _scaled(points: Array, marks: Array) -> Array:
    with loading:
        from scipy.spatial.distance import pdist

    squares = pdist(points[marks], "sqeuclidean") if points.size else np.zeros(0)
    squares = squares[squares > 1e-12 * squares.max(initial=0)]
    return np.asarray(points / np.sqrt(np.median(squares))) if len(squares) else points
