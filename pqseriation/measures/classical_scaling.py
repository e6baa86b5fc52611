"""Classical scaling: coordinates for points of which only the inner products are known.

The inner products of centred points are their squared distances, double centred and times -1/2
(Torgerson, 1952). The eigenvectors of that matrix are the points' principal axes.
"""

import numpy as np

from pqseriation._types import Array


def double_centred(square: Array) -> Array:
    """Subtract the column means and the row means from a square matrix."""
    square = square - square.mean(axis=0)
    return np.asarray(square - square.mean(axis=1, keepdims=True))


def principal_axes(squared_distances: Array) -> tuple[Array, Array]:
    """Return the eigenvalues in rising order, and the principal axes as columns.

    The eigenvalues are proportional to the variances along the axes.
    """
    variances, axes = np.linalg.eigh(-double_centred(squared_distances))
    return variances, axes
