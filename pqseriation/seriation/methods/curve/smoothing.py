"""Improve an order by the principal-curve iteration, and choose among several orders.

A principal curve (Hastie and Stuetzle, 1989) runs through the local means of the points. Each point
is then projected onto it: it takes the place of the nearest mean. Both steps need only distances.
"""

from collections.abc import Sequence

import numpy as np

from pqseriation._runtime.threads import checkpoint
from pqseriation._types import Array
from pqseriation.matrix.levels import row_slices
from pqseriation.measures.classical_scaling import principal_axes

BANDWIDTHS = (0.06, 0.05, 0.04, 0.03, 0.02)  # of the local means, as shares of the order
FINE_BANDWIDTHS = (0.01, 0.005, 0.005)  # for the winner, where they span several points
STEP_SIZE = 0.6  # the share of the way to its projection that a point moves in one round
MAX_RESIDUAL_RATIO = 1.1  # an order is rejected if its residual is this many times the least
MAX_NEGATIVE_EIGENVALUES = 0.1  # negative over positive eigenvalues, in nearly Euclidean distances
RANK_POWER = 0.25  # below 1, so that near ranks count most


def _place_distances(one: Array, other: Array, *, is_ring: bool) -> Array:
    """Return the distances between two sets of places, on a line or ring of length 1."""
    gaps = np.abs(one[:, None] - other)
    return np.asarray(np.minimum(gaps, 1 - gaps) if is_ring else gaps)


def _distances_to_local_means(
    d: Array, places: Array, grid: Array, bandwidth: float, is_ring: bool
) -> Array:
    """Return each point's squared distance to the leave-one-out local mean at each grid place."""
    checkpoint()
    n = len(d)
    kernel = np.exp(
        -0.5 * (_place_distances(places, grid, is_ring=is_ring) / max(bandwidth, 1 / n)) ** 2
    )
    kernel[kernel < 1e-12] = 0
    sums = np.vstack([d[rows] ** 2 @ kernel for rows in row_slices(n)])
    mass = kernel.sum(axis=0) - kernel + 1e-9
    return np.asarray(sums / mass - ((kernel * sums).sum(axis=0) / 2 - kernel * sums) / mass**2)


def principal_curve_order(
    d: Array, order: Array, bandwidths: Sequence[float], *, is_ring: bool
) -> Array:
    """Return the order after one round of smoothing and projection for each bandwidth."""
    for bandwidth in bandwidths:
        size = max(100, round(2 / bandwidth))
        places, grid = (np.argsort(order) + 0.5) / len(d), (np.arange(size) + 0.5) / size
        moves = (
            grid[_distances_to_local_means(d, places, grid, bandwidth, is_ring).argmin(axis=1)]
            - places
        )
        moves = (moves + 0.5) % 1 - 0.5 if is_ring else moves
        order = np.argsort((places + STEP_SIZE * moves) % 1, kind="stable")
    return order


def best_fitting_order(d: Array, orders: list[Array], marks: Array, *, is_ring: bool) -> Array:
    """Return the order whose distances in places correlate best with the ranks of `d`.

    A folded order can still correlate well. So if the distances are nearly Euclidean, orders whose
    points lie far from their local means are rejected first.
    """
    n = len(d)
    to_marks = d[marks]
    to_marks[np.arange(len(marks)), marks] = -1
    ranks = to_marks.argsort(axis=1).argsort(axis=1)
    others = ranks > 0

    def rank_correlation(order: Array) -> float:
        places = np.argsort(order) / n
        apart = _place_distances(places[marks], places, is_ring=is_ring)
        return float(np.corrcoef(ranks[others] ** RANK_POWER, apart[others] ** RANK_POWER)[0, 1])

    def mean_residual(order: Array) -> float:
        places = np.argsort(order) / n
        squares = _distances_to_local_means(d, places, places[marks], BANDWIDTHS[-2], is_ring)
        return float(squares[marks, np.arange(len(marks))].mean())

    variances = principal_axes(d[np.ix_(marks, marks)] ** 2)[0]
    if variances.clip(max=0).sum() >= -MAX_NEGATIVE_EIGENVALUES * variances.clip(0).sum():
        errors = np.array([mean_residual(order) for order in orders]).clip(0)
        orders = [orders[k] for k in np.flatnonzero(errors <= MAX_RESIDUAL_RATIO * errors.min())]
    best = max(orders, key=rank_correlation)
    if fine := [own for own in FINE_BANDWIDTHS if own * n >= 2]:
        best = max(
            best, principal_curve_order(d, best, fine, is_ring=is_ring), key=rank_correlation
        )
    return best


def cut_at_widest_gap(d: Array, ring: Array) -> Array:
    """Open a ring into a line, where the points on the two sides are farthest apart."""
    reach = max(1, len(ring) // 30)
    pairs = [(a, b) for a in range(reach) for b in range(reach)][:: 1 + reach // 8]
    gaps = sum(d[np.roll(ring, a + 1), np.roll(ring, -b)] for a, b in pairs)
    return np.roll(ring, -np.argmax(gaps))
