"""The spectral method of Atkins, Boman and Hendrickson.

Subtract the least similarity from all entries. If the points fall into components, these may come
in any order. Otherwise every compatible order sorts the Fiedler vector, one way or the other.
Components, and groups with equal Fiedler entries, are then ordered in the same way.

The similarity is made from the ranks of the entries, so that infinite, huge or nearly equal
values do no harm. Whether two Fiedler entries are equal is still a matter of rounding. A group
that only seems equal may not be free to be reversed, so each is oriented by its distances to the
points outside it. The order is checked, and if it fails, the exact method `auto` decides.

References
----------
Atkins, Boman and Hendrickson (1998), *A spectral algorithm for seriation and the consecutive ones
problem*; as stated in Laurent (2018), *Ordering Robinsonian matrices with graph algorithms*.
"""

from __future__ import annotations

import numpy as np

from pqseriation._runtime.progress import progress_bar
from pqseriation._runtime.threads import interruptible
from pqseriation._types import Array
from pqseriation.matrix import Proximity
from pqseriation.robinson.check import tree_from_order
from pqseriation.robinson.methods.auto import solver as auto
from pqseriation.robinson.outcome import Outcome

_TIE_TOLERANCE = 1e-11  # for entries of a unit vector
_SHIFT_MARGIN = 1e-14  # relative to the largest eigenvalue: a little more than their rounding
_ALL_EIGENVECTORS_BELOW = (
    200  # below this size, finding all eigenvectors is as quick as finding one
)


def fiedler_vector(similarity: Array) -> Array:
    """Return a unit eigenvector for the second smallest eigenvalue of the Laplacian.

    `similarity` is dense, symmetric and finite, on two or more points. Its diagonal plays no
    part, nor does a constant added to it. The entries of the vector sum to zero, also when the
    points fall into several components.
    """
    n = len(similarity)
    laplacian = np.negative(similarity, dtype=np.float64)
    np.fill_diagonal(laplacian, laplacian[0, 1])
    # A constant added to all weights moves every eigenvalue alike but the constant vector's, 0.
    # With the weights brought between -2 and -1, the Fiedler value is the smallest of all.
    laplacian -= laplacian.min()
    laplacian /= laplacian.max() or 1.0
    laplacian += 1.0
    np.fill_diagonal(laplacian, 0.0)
    np.fill_diagonal(laplacian, -laplacian.sum(axis=1))
    if n < _ALL_EIGENVECTORS_BELOW:
        vector = np.linalg.eigh(laplacian)[1][:, 0]
    else:
        vector = interruptible(n * n, _lowest_eigenvector, laplacian)
    return vector if vector.max() >= -vector.min() else -vector


def _lowest_eigenvector(matrix: Array) -> Array:
    """Return the least eigenvalue's vector, by shifted inverse iteration.

    The matrix is overwritten. SciPy has a routine for this, but no other thread can run during
    it, not even to see Ctrl-C.
    """
    values = np.linalg.eigvalsh(matrix)
    shift = values[0] - _SHIFT_MARGIN * np.abs(values).max()
    np.fill_diagonal(matrix, matrix.diagonal() - shift)
    vector: Array = np.random.default_rng(0).standard_normal(len(matrix))
    for _ in range(2):
        vector = np.linalg.solve(matrix, vector)
        vector /= np.linalg.norm(vector)
    return vector


def _components(linked: Array) -> list[Array]:
    """Return the components of a graph, given as a Boolean matrix."""
    unseen = np.ones(len(linked), dtype=bool)
    components = []
    while unseen.any():
        layers = [unseen.argmax(axis=0, keepdims=True)]
        while len(layers[-1]):
            unseen[layers[-1]] = False
            layers.append(np.flatnonzero(linked[layers[-1]].any(axis=0) & unseen))
        components.append(np.concatenate(layers))
    return components


def _ordered_parts(ranks: Array, imbalance: Array) -> list[Array]:
    """Split two or more points into at least two parts, and return these from left to right.

    The parts are the connected components if there are several, and otherwise the groups of equal
    entries in the Fiedler vector.

    `imbalance` orients the result. It is each point's total distance to the outside points on the
    left, minus that to those on the right, so it must not fall along the order. In exact arithmetic
    it would be constant.
    """
    components = _components(ranks < ranks.max())
    if len(components) > 1:
        return sorted(
            components, key=lambda part: int(imbalance[part].min() + imbalance[part].max())
        )
    vector = fiedler_vector(-ranks)
    if vector[imbalance.argmax()] < vector[imbalance.argmin()]:
        vector = -vector
    order = np.argsort(vector, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(vector[order]) > _TIE_TOLERANCE) + 1)


def _spectral_order(ranks: Array) -> Array:
    order: list[int] = []
    stack = [(np.arange(len(ranks)), ranks, np.zeros(len(ranks), dtype=np.int64))]
    with progress_bar("spectral", len(ranks), unit="point") as advance:
        while stack:
            points, among, imbalance = stack.pop()
            if len(points) == 1:
                order.append(points[0])
                advance(1)
                continue
            parts = _ordered_parts(among, imbalance)
            line = np.concatenate(parts)
            stop = len(line)
            for part in reversed(parts):
                start = stop - len(part)
                rows = among[part]
                left, right = rows[:, line[:start]], rows[:, line[stop:]]
                added = left.sum(axis=1, dtype=np.int64) - right.sum(axis=1, dtype=np.int64)
                stack.append((points[part], rows.take(part, axis=1), imbalance[part] + added))
                stop = start
    return np.array(order)


def solve(proximity: Proximity, rng: np.random.Generator) -> Outcome:
    """Check the spectral order. If it fails, rounding may be to blame, so `auto` decides."""
    tree = tree_from_order(proximity, _spectral_order(proximity.ranks(spare=24)))
    if tree is not None:
        return Outcome(tree)
    return Outcome(auto.solve(proximity, rng).tree, confirmed_by="auto")
