"""The Gaussian processes that are averaged: their kernels, and their evidence for some dates."""

from typing import NamedTuple

import numpy as np

from pqseriation._runtime.threads import checkpoint
from pqseriation._types import Array

ERRORS = np.array([0.001, 0.003, 0.01, 0.03, 0.1, 0.3])  # variances, beside a trend's of 1
BEND = 0.25  # its length, as a share of the seriation's
TEMPERING = 0.6  # the likelihood's power in the weights, since none of the models is quite true
LEVEL = 3.0  # the variance of the constant term


class Kernel(NamedTuple):
    along: float
    likeness: float
    space: int = 0
    width: float = 1


class Rows(NamedTuple):
    """Each row's place in the seriation, from -1/2 to 1/2, and its point in each space."""

    places: Array
    spaces: list[Array]

    def covariance(self, kernel: Kernel, one: Array, other: Array) -> Array:
        checkpoint()
        a, b = self.places[one, None], self.places[other]
        found: Array = LEVEL + kernel.along * (12 * a * b + np.exp(-0.5 * ((a - b) / BEND) ** 2))
        if kernel.likeness:
            x, y = self.spaces[kernel.space][one], self.spaces[kernel.space][other]
            squares = ((x**2).sum(axis=1)[:, None] + (y**2).sum(axis=1) - 2 * x @ y.T).clip(0)
            found += kernel.likeness * max(1, kernel.width) * np.exp(-squares / kernel.width)
        return found

    def variance(self, kernel: Kernel) -> Array:
        own = kernel.along * (12 * self.places**2 + 1) + kernel.likeness * max(1, kernel.width)
        return np.asarray(LEVEL + own)


class Model:
    """One kernel over the rows `told`, with each of `ERRORS`, which is the last axis of results.

    The scale has an inverse chi-squared prior with `prior_freedom` degrees of freedom, which
    expects the standardized dates to have the variance 1. With none, it is Jeffreys's prior.
    """

    def __init__(self, rows: Rows, kernel: Kernel, told: Array, prior_freedom: float = 0) -> None:
        self.kernel, self.freedom = kernel, len(told) - 1 + prior_freedom
        covariance = rows.covariance(kernel, told, told)
        values, self.vectors = np.linalg.eigh(covariance)
        self.inverses = 1 / (values.clip(0)[:, None] + ERRORS)
        variance = max(covariance.diagonal().mean() - covariance.mean(), 0) + ERRORS
        self._prior_misfit = prior_freedom / variance
        self._half_log = (np.log(self.inverses).sum(axis=0) - prior_freedom * np.log(variance)) / 2
        self._matrices: dict[int, Array] = {}

    def misfit(self, y: Array) -> Array:
        """Return the squared Mahalanobis length of some dates, or of each row of them."""
        return np.asarray((y @ self.vectors) ** 2 @ self.inverses + self._prior_misfit + 1e-300)

    def log_evidence(self, misfit: Array) -> Array:
        """Return the log marginal likelihood, up to a constant."""
        return np.asarray(self._half_log - self.freedom / 2 * np.log(misfit))

    def precision_matrix(self, error: int) -> Array:
        """Return the inverse of the covariance, for one of `ERRORS`."""
        if error not in self._matrices:
            self._matrices[error] = self.vectors * self.inverses[:, error] @ self.vectors.T
        return self._matrices[error]

    def fit(self, y: Array) -> "Fit":
        """Condition on exact dates."""
        solved = self.vectors @ (self.inverses * (y @ self.vectors)[:, None])
        misfit, precision = self.misfit(y), self.vectors**2 @ self.inverses
        rest = np.maximum(misfit - solved**2 / precision, 1e-9 * misfit)
        return Fit(
            solved,
            misfit / self.freedom,
            self.log_evidence(misfit),
            left_out=y[:, None] - solved / precision,
            left_out_variance=rest / max(self.freedom - 1, 1) / precision,
            left_out_evidence=(
                self._half_log - np.log(precision) / 2 - (self.freedom - 1) / 2 * np.log(rest)
            ),
        )


class Fit(NamedTuple):
    """A model's weights on the dates, its scale and evidence; and each date left out in turn."""

    solved: Array
    scale: Array
    log_evidence: Array
    left_out: Array
    left_out_variance: Array
    left_out_evidence: Array
