"""The Gaussian processes that are averaged: their kernels, and their marginal likelihoods."""

from typing import NamedTuple

import numpy as np

from pqseriation._runtime.threads import checkpoint
from pqseriation._types import Array

# The trend has the variance 1, so the last is for dates that the data explain poorly.
NOISE_VARIANCES = np.array([0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1])
LENGTH_SCALE = 0.25  # of the Gaussian kernel along the seriation, whose length is 1
TEMPERING = 0.6  # the likelihood's power in the weights, since none of the models is quite true
INTERCEPT_VARIANCE = 3.0  # the variance of the constant term


class Kernel(NamedTuple):
    """The hyperparameters of the covariance, which is a seriation term plus a similarity term.

    Each term has a weight. `space` is the index of the embedding (spaces.py) in which the
    similarity term measures distances, and `width` is the width of its Gaussian kernel.
    """

    seriation_weight: float
    similarity_weight: float
    space: int = 0
    width: float = 1


class Inputs(NamedTuple):
    """The regression's inputs: each row's place, from -1/2 to 1/2, and its point in each space."""

    places: Array
    spaces: list[Array]

    def covariance(self, kernel: Kernel, one: Array, other: Array) -> Array:
        """Return the prior covariances between two sets of rows, without the noise."""
        checkpoint()
        a, b = self.places[one, None], self.places[other]
        found: Array = INTERCEPT_VARIANCE + kernel.seriation_weight * (
            12 * a * b + np.exp(-0.5 * ((a - b) / LENGTH_SCALE) ** 2)
        )
        if kernel.similarity_weight:
            x, y = self.spaces[kernel.space][one], self.spaces[kernel.space][other]
            squares = ((x**2).sum(axis=1)[:, None] + (y**2).sum(axis=1) - 2 * x @ y.T).clip(0)
            found += (
                kernel.similarity_weight * max(1, kernel.width) * np.exp(-squares / kernel.width)
            )
        return found

    def variance(self, kernel: Kernel) -> Array:
        """Return each row's prior variance, without the noise."""
        own = kernel.seriation_weight * (12 * self.places**2 + 1) + kernel.similarity_weight * max(
            1, kernel.width
        )
        return np.asarray(INTERCEPT_VARIANCE + own)


class Model:
    """A Gaussian process with one kernel over the `dated` rows, for all `NOISE_VARIANCES` at once.

    The noise variance is the last axis of each result. The overall scale has an inverse chi-squared
    prior with `prior_freedom` degrees of freedom, which expects the standardized dates to have the
    variance 1. With 0 degrees, it is Jeffreys's prior.
    """

    def __init__(
        self, rows: Inputs, kernel: Kernel, dated: Array, prior_freedom: float = 0
    ) -> None:
        self.kernel, self.freedom = kernel, len(dated) - 1 + prior_freedom
        covariance = rows.covariance(kernel, dated, dated)
        values, self.vectors = np.linalg.eigh(covariance)
        self.inverses = 1 / (values.clip(0)[:, None] + NOISE_VARIANCES)
        variance = max(covariance.diagonal().mean() - covariance.mean(), 0) + NOISE_VARIANCES
        self._prior_misfit = prior_freedom / variance
        self._log_normalizer = (
            np.log(self.inverses).sum(axis=0) - prior_freedom * np.log(variance)
        ) / 2
        self._matrices: dict[int, Array] = {}

    def mahalanobis(self, y: Array) -> Array:
        """Return the squared Mahalanobis length of each vector of dates, plus the prior's term."""
        return np.asarray((y @ self.vectors) ** 2 @ self.inverses + self._prior_misfit + 1e-300)

    def log_evidence(self, misfit: Array) -> Array:
        """Return the log marginal likelihood, up to a constant."""
        return np.asarray(self._log_normalizer - self.freedom / 2 * np.log(misfit))

    def precision_matrix(self, error: int) -> Array:
        """Return the inverse of the covariance, for one of `NOISE_VARIANCES`."""
        if error not in self._matrices:
            self._matrices[error] = self.vectors * self.inverses[:, error] @ self.vectors.T
        return self._matrices[error]

    def fit(self, y: Array) -> "Fit":
        """Return the `Fit` of the Gaussian process to the exactly known dates `y`."""
        dual_weights = self.vectors @ (self.inverses * (y @ self.vectors)[:, None])
        misfit, precision = self.mahalanobis(y), self.vectors**2 @ self.inverses
        rest = np.maximum(misfit - dual_weights**2 / precision, 1e-9 * misfit)
        return Fit(
            dual_weights,
            misfit / self.freedom,
            self.log_evidence(misfit),
            left_out=y[:, None] - dual_weights / precision,
            left_out_variance=rest / max(self.freedom - 1, 1) / precision,
            left_out_evidence=(
                self._log_normalizer - np.log(precision) / 2 - (self.freedom - 1) / 2 * np.log(rest)
            ),
        )


class Fit(NamedTuple):
    """A model's dual weights, scale and log evidence, and its leave-one-out predictions."""

    dual_weights: Array
    scale: Array
    log_evidence: Array
    left_out: Array
    left_out_variance: Array
    left_out_evidence: Array
