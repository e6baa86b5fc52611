"""Compare circular orders, whose places are defined only up to rotation and reflection."""

import numpy as np

from pqseriation._types import Array


def aligned(order: Array, best: Array) -> Array:
    """Return the rotation or reflection of an order that is nearest to the rows' `best` places."""
    n = len(order)
    if n < 3:
        return np.argsort(best)
    phasors = np.exp(2j * np.pi * np.arange(n) / n)
    own = max(order, order[::-1], key=lambda way: abs(np.vdot(phasors, phasors[best[way]])))
    return np.roll(own, round(np.angle(np.vdot(phasors, phasors[best[own]])) / (2 * np.pi) * n))


def circular_offsets(places: Array, best: Array) -> Array:
    """Return each row's signed distance from its best place, the shorter way round."""
    n = max(len(best), 1)
    return np.asarray((places - best + n // 2) % n - n // 2)


def least_crossed_cut(places: Array) -> int:
    """Return the cut of the ring that the fewest rows cross in the resamples.

    `places` has a line for each resample, and its columns are in the best order.
    """
    n = places.shape[1]
    moved = np.arange(n) + circular_offsets(places, np.arange(n))
    ends = np.minimum(moved, np.arange(n)), np.maximum(moved, np.arange(n))
    starts, stops = (np.bincount((own + n + 1).ravel(), minlength=3 * n + 3) for own in ends)
    return int((starts - stops).cumsum()[: 3 * n].reshape(3, n).sum(axis=0).argmin()) if n else 0
