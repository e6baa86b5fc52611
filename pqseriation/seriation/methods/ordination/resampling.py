"""Bootstrap the ordination: refit it to resampled types, and draw the rows' dates."""

from copy import copy

import numpy as np

from pqseriation._types import Array
from pqseriation.measures.correspondence import first_axis
from pqseriation.seriation.methods.ordination.model import (
    TEMPERING,
    Posterior,
    ResponseCurves,
    grid_bytes,
)

RESTART_SHARE = 0.4  # of the refits: these start afresh, and not from the best order
WARM_UP_ROUNDS = 4


class Resampler:
    """Refits the ordination to one bootstrap sample of the types.

    A call takes a weight for each type and a random generator, and returns a date for each row. The
    weights are used in fitting the response curves, and so decide which gradient is found. Each
    row's date is then drawn from its posterior given all its finds, unweighted, so that a row with
    a single find is as uncertain as it should be.
    """

    bytes_for = staticmethod(grid_bytes)

    def __init__(self, counts: Array, best: Array, *, is_presence: bool) -> None:
        curves = ResponseCurves(counts, best, 0.0 if is_presence else None)
        for _ in range(WARM_UP_ROUNDS):
            curves.update_hyperparameters()
            curves.set_dates(curves.posterior().moments()[0])
        self._counts, self._curves = counts, curves

    def __call__(self, weights: Array, rng: np.random.Generator) -> Array:
        if rng.random() < RESTART_SHARE:
            start = first_axis(np.sqrt(self._counts) * weights)
            curves = ResponseCurves(self._counts, start, self._curves.dispersion)
            curves.update_hyperparameters()
        else:
            curves = copy(self._curves)
        curves.set_dates(curves.posterior(weights).moments()[0])
        grid, logs = curves.posterior()
        return Posterior(grid, logs / TEMPERING).draw(rng)
