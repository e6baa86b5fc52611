"""Gaussian ordination: each type has a bell-shaped response to the rows' unknown dates.

**Likelihood.** Row i has a date t_i, from -1/2 to 1/2, and a size N_i. Its count of type k is
negative binomial, with variance m + dispersion * m² about the mean m = N_i (p_k(t_i) + e_k). The
*response curve* p_k(t) is exp(b_k · x(t)), scaled so that the types' shares add up to 1. The basis
x(t) holds 1, t, t² and four higher Legendre polynomials, which let a bell lean or ripple. The
*background* e_k is the small share of finds that are out of their time, as heirlooms are.

**Priors.** The dates are uniform. The coefficients b_k are independent normals with mean 0, but
for that of t², whose mean is minus a `curvature` that all the types share. So a type that is seen
twice gets a bell like the others', not a spike. Curvature and dispersion are estimated from the
table (empirical Bayes), the dispersion by approximate leave-one-out likelihood. With few types it
comes out too low, since the rows' fitted sizes absorb some of it.

**Fit.** Given the dates, each curve is a penalized regression, fitted by Newton's method, with a
normal (Laplace) approximation to its posterior. Given the curves, each date has a posterior on a
grid, from a quasi-likelihood in which a cell has the weight 1 / (1 + dispersion * m). The two steps
alternate, and each row takes its posterior mean.

The constants marked "chosen" were picked on simulated tables, and the order depends little on
them: `python -m benchmarks priors` halves and doubles each, which moves the mean tau by 0.003 at
most. The other numbers only keep the iteration stable.

References
----------
H. G. Gauch, G. B. Chase and R. H. Whittaker (1974), Ordination of vegetation samples by Gaussian
species distributions, Ecology 55. For negative binomial counts, F. K. C. Hui and others (2015),
Model-based approaches to unconstrained ordination, Methods in Ecology and Evolution 6.
"""

from typing import NamedTuple

import numpy as np

from pqseriation._runtime.forks import loading
from pqseriation._runtime.memory import require
from pqseriation._runtime.threads import checkpoint
from pqseriation._types import Array

DATE_SD = 0.28  # fixes the scale of time: uniform dates have 0.29
HIGHER_TERMS_SD = np.array([0.45, 0.3, 0.2, 0.12])  # prior, for degrees 3 to 6; chosen
CURVATURE_CV = 0.7  # the prior's standard deviation of a curvature, over its mean; chosen
BACKGROUND = 0.01  # the share of the finds that are out of their time; chosen
MAX_BACKGROUND_FINDS = 2  # in a median row, so that a large sample's absences count; chosen
TEMPERING = 0.8  # the likelihood's power in a date's posterior, as the curves are unsure; chosen
ROWS_FOR_FULL_WEIGHT = 8  # a rarer type counts less towards the shared curvature; chosen
DISPERSIONS = np.array([0.002, 0.007, 0.02, 0.05, 0.1, 0.2, 0.35, 0.6, 1, 2, 4])  # those tried
GRID_SIZES = (48, 600)  # least and most points; a curve's standard deviation spans about two
BYTES_PER_GRID_POINT = 32  # for each row and each point of the grid

_DEGREES = np.eye(3 + len(HIGHER_TERMS_SD))
_LEGENDRE = np.transpose(
    [
        np.pad(np.polynomial.legendre.leg2poly(row), (0, len(row) - k - 1))
        for k, row in enumerate(_DEGREES)
    ]
)


def grid_bytes(n: int, m: int) -> int:
    """Estimate the bytes that the posteriors of n rows' dates take, for a table with m types.

    The grid is finer for narrower response curves. Each is assumed to span at least 1/m of the
    dates.
    """
    return BYTES_PER_GRID_POINT * n * int(np.clip(8 * m, *GRID_SIZES))


def basis(dates: Array) -> Array:
    """Return 1, the date, its centred square, and the Legendre polynomials of higher degree."""
    terms: Array = np.vander(2 * dates, len(_LEGENDRE), increasing=True) @ _LEGENDRE
    terms[:, 1], terms[:, 2] = dates, dates**2 - 1 / 12
    return terms


def softmax(logs: Array) -> Array:
    """Exponentiate and normalize each row. The logarithms are clipped, so no share is 0."""
    shares: Array = np.exp(np.maximum(logs - logs.max(axis=1, keepdims=True), -40))
    shares /= shares.sum(axis=1, keepdims=True)
    return shares


class Posterior(NamedTuple):
    """The unnormalized log posterior density of each row's date, on an even grid."""

    grid: Array
    logs: Array

    def moments(self) -> tuple[Array, Array]:
        """Return each row's mean date and its standard deviation."""
        grid, logs = self
        step = grid[1] - grid[0]
        density = softmax(logs)
        mean = density @ grid
        deviation = np.sqrt(np.maximum(density @ grid**2 - mean**2, 0))
        # A peak that is narrower than the grid is found from the parabola through its top.
        sharp = np.flatnonzero(deviation < 0.6 * step)
        top = logs[sharp].argmax(axis=1).clip(1, len(grid) - 2)
        left, middle, right = (logs[sharp, top + k] for k in (-1, 0, 1))
        precision = np.maximum(2 * middle - left - right, 1)
        mean[sharp] = grid[top] + step * ((right - left) / (2 * precision)).clip(-2, 2)
        deviation[sharp] = step / np.sqrt(precision)
        return mean, deviation

    def draw(self, rng: np.random.Generator) -> Array:
        """Return a random date for each row."""
        n, step = len(self.logs), self.grid[1] - self.grid[0]
        cell = (softmax(self.logs).cumsum(axis=1) < rng.random((n, 1))).sum(axis=1)
        on_grid = self.grid[0] + step * (cell + rng.random(n) - 0.5)
        mean, deviation = self.moments()
        return np.where(deviation < step, rng.normal(mean, deviation), on_grid)


class ResponseCurves:
    """The model of a table with no empty row or column, at the rows' present `dates`.

    Those start as the ranks of `scores`. A `dispersion` of None is estimated.
    """

    def __init__(self, counts: Array, scores: Array, dispersion: float | None) -> None:
        n, m = counts.shape
        self.counts, self._estimates_dispersion = counts, dispersion is None
        self.totals = counts.sum(axis=1, keepdims=True)
        share = min(BACKGROUND, MAX_BACKGROUND_FINDS / np.median(self.totals))
        self.background = share * counts.sum(axis=0) / counts.sum()
        self.dispersion = 0.2 if dispersion is None else dispersion
        self._type_weights = np.minimum(np.count_nonzero(counts, axis=0) / ROWS_FOR_FULL_WEIGHT, 1)
        _, ranks, tied = np.unique(scores.round(9), return_inverse=True, return_counts=True)
        self.dates = (tied.cumsum() - tied / 2)[ranks] / n - 0.5
        # The first bells have the mean and the variance of each type's dates (weighted averaging).
        shares = counts / self.totals
        mass = shares.sum(axis=0)
        optima = self.dates @ shares / mass
        variances = np.maximum(self.dates**2 @ shares / mass - optima**2, 0)
        weights = self._type_weights - 1 / ROWS_FOR_FULL_WEIGHT + 1e-9
        pooled = weights @ variances / weights.sum() + 1 / n**2
        self.curvature = 0.5 / pooled
        curvatures = 1 / (variances + pooled)
        self.coefficients = np.zeros((m, len(_LEGENDRE)))
        self.coefficients[:, 0] = np.log(mass * curvatures**0.5) - curvatures * (optima**2 + 1 / 12)
        self.coefficients[:, 1], self.coefficients[:, 2] = 2 * curvatures * optima, -curvatures
        self.newton_step()

    def _prior(self) -> tuple[Array, Array]:
        """Return each coefficient's mean and precision. That of the intercept is nearly flat."""
        mean = np.zeros(self.coefficients.shape[1])
        mean[2] = -self.curvature
        deviation = CURVATURE_CV * self.curvature + 5
        return mean, np.array([100 + deviation, deviation, deviation, *HIGHER_TERMS_SD]) ** -2.0

    def shares(self, dates: Array) -> Array:
        """Return each type's expected share at each date, without the background."""
        return softmax(basis(dates) @ self.coefficients.T)

    def newton_step(self) -> None:
        """Take one damped Newton step on the coefficients of all curves, at the present dates."""
        checkpoint()
        terms = basis(self.dates)
        n, d = terms.shape
        logs = terms @ self.coefficients.T
        logs -= logs.max(axis=1, keepdims=True)
        shares = softmax(logs)
        counts = self.counts * (shares / (shares + self.background))  # less the likely background
        weights = 1 / (1 + self.dispersion * self.totals * shares)
        sizes = (weights * counts).sum(axis=1) / (weights * shares).sum(axis=1)
        self.expected = expected = shares * sizes[:, None]
        self.weights = weights = 1 / (1 + self.dispersion * expected)
        self._score = (counts - expected) * weights
        # The mean of the observed and the expected information.
        self._information = expected * (1 + self.dispersion / 2 * (counts + expected)) * weights**2
        self._products = (terms[:, :, None] * terms[:, None, :]).reshape(n, -1)
        mean, precision = self._prior()
        hessians = (self._information.T @ self._products).reshape(-1, d, d) + np.diag(precision)
        self.covariance = np.linalg.inv(hessians)
        gradients = self._score.T @ terms - (self.coefficients - mean) * precision
        steps = (self.covariance @ gradients[:, :, None])[:, :, 0]
        # A trust region: a curve may move only so far, and the further below its peak, the more.
        radius = 1.5 + 0.7 * (logs.max(axis=0) - logs)
        excess = np.maximum(1, (np.abs(terms @ steps.T) / radius).max(axis=0))
        self.coefficients = self.coefficients + steps / excess[:, None]

    def update_hyperparameters(self) -> None:
        """Estimate the shared curvature and the dispersion from the last step."""
        freedom = self._type_weights @ (1 - self.covariance[:, 2, 2] * self._prior()[1][2])
        excess = self._type_weights @ (-self.coefficients[:, 2] - self.curvature)
        self.curvature = max(2, self.curvature / 2, self.curvature + excess / (freedom + 1))
        if self._estimates_dispersion:
            variance = self._products @ self.covariance.reshape(len(self.covariance), -1).T
            leverage = np.minimum(variance * self._information, 0.8)
            influence = (variance * self._score / (1 - leverage)).clip(-3, 3)
            left_out = self.expected * np.exp(-influence)
            k = DISPERSIONS.searchsorted(self.dispersion)
            near = DISPERSIONS[max(k - 1, 0) : k + 2]
            self.dispersion = max(near, key=lambda other: self._log_likelihood(left_out, other))

    def _log_likelihood(self, expected: Array, dispersion: float) -> float:
        """Return the negative binomial log-likelihood, up to a constant."""
        with loading:
            from scipy.special import gammaln

        size, found = 1 / max(dispersion, 1e-3), self.counts > 0
        odds = (expected + self.background * self.totals) / size
        counts = self.counts[found]
        terms = gammaln(counts + size) - gammaln(size) + counts * np.log(odds[found])
        return float(terms.sum() - ((self.counts + size) * np.log1p(odds)).sum())

    def posterior(self, type_weights: Array | float = 1) -> Posterior:
        """Return the posterior of each row's date, with these weights on the types."""
        size = int(np.clip(3 * self.curvature**0.5, *GRID_SIZES))
        n = len(self.dates)
        require(BYTES_PER_GRID_POINT * n * size, f"weighing {size} dates for each of {n:,} rows")
        grid = (np.arange(size) + 0.5) / size - 0.5
        shares = self.shares(grid).T + self.background[:, None]
        weights = self.weights * type_weights
        finds = weights * self.counts
        logs = finds @ np.log(shares) - finds.sum(axis=1)[:, None] * np.log(weights @ shares)
        return Posterior(grid, TEMPERING * logs)

    def set_dates(self, dates: Array) -> None:
        """Standardize and store new dates for the rows, and refit the curves by one Newton step."""
        self.dates = ((dates - dates.mean()) * DATE_SD / (dates.std() + 1e-9)).clip(-0.5, 0.5)
        self.newton_step()

    def reverse(self) -> None:
        """Reverse the direction of time."""
        self.coefficients[:, 1::2] *= -1
        self.set_dates(-self.dates)

    def log_evidence(self, posterior: Posterior) -> float:
        """Return the log marginal likelihood near these dates, by Laplace's approximation."""
        mean, precision = self._prior()
        penalty = ((self.coefficients - mean) ** 2 @ precision).sum()
        curves_term = np.linalg.slogdet(self.covariance * precision)[1].sum() - penalty
        dates_term = np.log(posterior.moments()[1] + 0.5 / GRID_SIZES[0]).sum()
        return float(
            self._log_likelihood(self.expected, self.dispersion) + curves_term / 2 + dates_term
        )
