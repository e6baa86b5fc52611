"""Improve an order as a principal curve is improved, and choose among several orders.

A principal curve (Hastie and Stuetzle, 1989) runs through the local means of the points, and each
point takes the place of the mean that is nearest. Both steps need only the distances.
"""

from collections.abc import Sequence

import numpy as np

from pqseriation._runtime.threads import checkpoint
from pqseriation._types import Array
from pqseriation.matrix.levels import row_slices
from pqseriation.measures.classical_scaling import principal_axes

BANDWIDTHS = (0.06, 0.05, 0.04, 0.03, 0.02)  # of the local means, as shares of the order
FINE_BANDWIDTHS = (0.01, 0.005, 0.005)  # for the winner, where they span several points
STEP = 0.6  # a point moves so much of the way
MOST_ERROR = 1.1
MOST_NEGATIVE = 0.1  # the share of classical scaling's variance, in distances that are Euclidean
POWER = 0.25


def _apart(one: Array, other: Array, *, is_ring: bool) -> Array:
    gaps = np.abs(one[:, None] - other)
    return np.asarray(np.minimum(gaps, 1 - gaps) if is_ring else gaps)


def _to_means(d: Array, places: Array, grid: Array, bandwidth: float, is_ring: bool) -> Array:
    """Return each point's squared distance from the other points' local mean at each of `grid`."""
    checkpoint()
    n = len(d)
    kernel = np.exp(-0.5 * (_apart(places, grid, is_ring=is_ring) / max(bandwidth, 1 / n)) ** 2)
    kernel[kernel < 1e-12] = 0
    sums = np.vstack([d[rows] ** 2 @ kernel for rows in row_slices(n)])
    mass = kernel.sum(axis=0) - kernel + 1e-9
    return np.asarray(sums / mass - ((kernel * sums).sum(axis=0) / 2 - kernel * sums) / mass**2)


def smoothed(d: Array, order: Array, bandwidths: Sequence[float], *, is_ring: bool) -> Array:
    """Return the order after a round for each bandwidth."""
    for bandwidth in bandwidths:
        size = max(100, round(2 / bandwidth))
        places, grid = (np.argsort(order) + 0.5) / len(d), (np.arange(size) + 0.5) / size
        moves = grid[_to_means(d, places, grid, bandwidth, is_ring).argmin(axis=1)] - places
        moves = (moves + 0.5) % 1 - 0.5 if is_ring else moves
        order = np.argsort((places + STEP * moves) % 1, kind="stable")
    return order


def best_of(d: Array, orders: list[Array], marks: Array, *, is_ring: bool) -> Array:
    """Return the order in which the places apart best follow the ranks of the distances.

    Near ranks count most. A fold can still score well. So where the distances are Euclidean, an
    order is out if its points lie `MOST_ERROR` times as far from their local means as another's.
    """
    n = len(d)
    to_marks = d[marks]
    to_marks[np.arange(len(marks)), marks] = -1
    ranks = to_marks.argsort(axis=1).argsort(axis=1)
    others = ranks > 0

    def fit(order: Array) -> float:
        places = np.argsort(order) / n
        apart = _apart(places[marks], places, is_ring=is_ring)
        return float(np.corrcoef(ranks[others] ** POWER, apart[others] ** POWER)[0, 1])

    def error(order: Array) -> float:
        places = np.argsort(order) / n
        squares = _to_means(d, places, places[marks], BANDWIDTHS[-2], is_ring)
        return float(squares[marks, np.arange(len(marks))].mean())

    variances = principal_axes(d[np.ix_(marks, marks)] ** 2)[0]
    if variances.clip(max=0).sum() >= -MOST_NEGATIVE * variances.clip(0).sum():
        errors = np.array([error(order) for order in orders]).clip(0)
        orders = [orders[k] for k in np.flatnonzero(errors <= MOST_ERROR * errors.min())]
    best = max(orders, key=fit)
    if fine := [own for own in FINE_BANDWIDTHS if own * n >= 2]:
        best = max(best, smoothed(d, best, fine, is_ring=is_ring), key=fit)
    return best


def cut_open(d: Array, ring: Array) -> Array:
    """Return a ring as a line, cut where the few points on one side are farthest from the next."""
    reach = max(1, len(ring) // 30)
    pairs = [(a, b) for a in range(reach) for b in range(reach)][:: 1 + reach // 8]
    gaps = sum(d[np.roll(ring, a + 1), np.roll(ring, -b)] for a, b in pairs)
    return np.roll(ring, -np.argmax(gaps))
