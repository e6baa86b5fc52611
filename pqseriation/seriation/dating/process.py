"""Gaussian process regression of the known dates on the rows' places and contents.

**Model.** A row's date is a smooth function of the row plus noise. The function's covariance has
two parts: a linear and a Gaussian kernel of the row's place in the seriation, and a Gaussian kernel
of the distance between the rows' contents. So it follows the seriation where that agrees with the
dates, and similar rows where it does not. Inexact dates are imputed (censoring.py).

**Priors.** The parts' weights, the kernel's width and the noise variance lie on a small grid, and
the models are averaged by their marginal likelihood (Bayesian model averaging). The overall scale
has Jeffreys's prior, which makes predictions Student's t. Ranges alone would let that scale shrink
to nothing, so the wider they are, the more the prior expects the dates to fill them. A date is left
out as an outlier if its posterior probability of being one exceeds 1/2.

References
----------
C. E. Rasmussen and C. K. I. Williams (2006), Gaussian Processes for Machine Learning: section 2.2
for predictions, and 5.4 for the marginal likelihood and for leaving one out.
"""

from itertools import product

import numpy as np

from pqseriation._runtime.forks import loading
from pqseriation._types import Array
from pqseriation.seriation.dating.censoring import CensoredDates, draw_dates, fill_outer_periods
from pqseriation.seriation.dating.models import (
    NOISE_VARIANCES,
    TEMPERING,
    Fit,
    Inputs,
    Kernel,
    Model,
)

KERNEL_WEIGHTS = ((0, 1), (0.3, 1), (1, 1), (1, 0.3))  # of the seriation, and of similarity
KERNEL_WIDTHS = (0.5, 2, 8)  # of the kernel, in median squared distances
OUTLIER_PRIOR = 0.015
MIN_DATES_FOR_SIMILARITY, MIN_DATES_FOR_OUTLIERS = 4, 6
MAX_DATES_COMPARED = 400  # a sample ranks the kernels; the best two then get all the dates
MAX_KERNELS = 8  # that are kept when there are many dates
MIN_MODEL_WEIGHT = 0.002  # a kernel with less takes no part in predictions
MAX_OUTLIER_ROUNDS = 8
LANDMARKS = 500  # rows that carry the correlations between the errors of all
PRIOR_FREEDOM = 24.0  # of the scale, if all the dates' variance is that within their ranges
IMPUTED_SWEEPS = 3  # of the sampler; every chain's dates in these are fitted


class ModelAverage:
    """The model average, given the standardized `dates` of the rows `dated`.

    `outliers` marks the dates that were left out of it. `means` and `scales` are those of each
    row's t distribution, and for a dated row they come from the other dates alone. `draws` holds
    posterior draws of the dates that were kept. `vagueness` is the share of the dates' variance
    that lies within their ranges.
    """

    def __init__(
        self,
        rows: Inputs,
        dated: Array,
        dates: CensoredDates,
        vagueness: float,
        rng: np.random.Generator,
    ) -> None:
        self._rows, self._prior_freedom = rows, PRIOR_FREEDOM * vagueness
        kernels = [Kernel(1, 0)]
        if len(dated) >= MIN_DATES_FOR_SIMILARITY:
            grid = product(KERNEL_WEIGHTS, range(len(rows.spaces)), KERNEL_WIDTHS)
            kernels += [Kernel(*sizes, space, width) for sizes, space, width in grid]
        self.outliers = np.zeros(len(dated), dtype=bool)
        for _ in range(MAX_OUTLIER_ROUNDS):
            kept = np.flatnonzero(~self.outliers)
            some = np.sort(rng.permutation(kept)[:MAX_DATES_COMPARED])
            models = [Model(rows, own, dated[some], self._prior_freedom) for own in kernels]
            if len(dated) > MAX_DATES_COMPARED / 4:
                y = dates.midpoints[some]
                models = sorted(models, key=lambda own: -own.log_evidence(own.mahalanobis(y)).max())
                models = models[:MAX_KERNELS]
                kernels = [model.kernel for model in models]
            if len(some) < len(kept):
                models = [Model(rows, own, dated[kept], self._prior_freedom) for own in kernels[:2]]
            self._dated, self.freedom = dated[kept], models[0].freedom
            found = kept[self._fit(models, dates.subset(kept), np.ptp(dates.midpoints), rng)]
            if not len(found) or 3 * (self.outliers.sum() + len(found)) > len(dated):
                break
            self.outliers[found] = True
        self.outliers = ~np.isin(np.arange(len(dated)), kept)

    def _fit(
        self, models: list[Model], dates: CensoredDates, span: float, rng: np.random.Generator
    ) -> Array:
        """Predict every row's date, and return the indices of the likely outliers in `dates`."""
        is_exact, k = not dates.is_latent.any(), len(dates.low)
        draws = dates.midpoints[None, None]
        if not is_exact:
            draws = fill_outer_periods(draw_dates(models, dates, rng), dates)
        self.draws = draws.reshape(-1, k)
        imputed = draws[:: -max(1, len(draws) // IMPUTED_SWEEPS)].reshape(-1, k)
        fits = [[model.fit(y) for model in models] for y in imputed]
        self._predict(models, fits)
        if k < MIN_DATES_FOR_OUTLIERS:
            return np.zeros(0, dtype=np.intp)
        if is_exact:
            log_ratios = -np.log(span) - _left_out_log_densities(fits[0], k)
        else:
            log_ratios = self._outlier_log_bayes_factors(dates, span)
        log_odds = np.log(OUTLIER_PRIOR / (1 - OUTLIER_PRIOR)) + log_ratios
        return np.argsort(-log_odds)[: min(int((log_odds > 0).sum()), max(1, k // 10))]

    def _outlier_log_bayes_factors(self, dates: CensoredDates, span: float) -> Array:
        """Return, for each given date, the log Bayes factor in favour of its being an outlier.

        An outlier is uniform over `span`. Any other date follows the t distribution that the
        remaining dates predict for its row.
        """
        with loading:
            from scipy.special import stdtr

        means, scales = self.means[self._dated], np.hypot(self.scales[self._dated], dates.errors)
        is_point = np.isinf(dates.low) & np.isinf(dates.high) | ~dates.is_latent
        low = np.where(is_point, dates.midpoints - scales / 10, dates.low)
        high = np.where(is_point, dates.midpoints + scales / 10, dates.high)
        below, above = (stdtr(self.freedom, (end - means) / scales) for end in (low, high))
        return np.asarray(
            np.log(np.minimum((high - low) / span, 1)) - np.log((above - below).clip(1e-300))
        )

    def _predict(self, models: list[Model], fits: list[list[Fit]]) -> None:
        """Average over the models, and over the draws of the dates (multiple imputation)."""
        every = np.arange(len(self._rows.places))
        weights = np.array([_model_weights([fit.log_evidence for fit in own]) for own in fits])
        overall = weights.mean(axis=0)
        kernel, error = np.unravel_index(overall.argmax(), overall.shape)
        self._best, self._noise_index = models[kernel], int(error)
        weights *= (overall.sum(axis=1) >= MIN_MODEL_WEIGHT)[:, None]
        weights /= weights.sum()
        moments = np.zeros((2, len(every)))
        for number in np.flatnonzero(weights.any(axis=(0, 2))):
            model = models[number]
            across = self._rows.covariance(model.kernel, every, self._dated)
            explained = (across @ model.vectors) ** 2 @ model.inverses
            unexplained = (self._rows.variance(model.kernel)[:, None] - explained).clip(
                0
            ) + NOISE_VARIANCES
            for own, shares in zip(fits, weights[:, number], strict=True):
                means = across @ own[number].dual_weights
                moments += np.array([means, means**2 + unexplained * own[number].scale]) @ shares
        moments[:, self._dated] = np.mean([_left_out_moments(own) for own in fits], axis=0)
        self.means, self.scales = moments[0], np.sqrt((moments[1] - moments[0] ** 2).clip(1e-18))

    def loadings(self, rng: np.random.Generator) -> Array:
        """Return factor loadings L such that L Lᵀ approximates the rows' error correlations.

        They are those of the most probable model, and are computed from a sample of landmark rows
        (Nyström's approximation). Each row of L has a norm below 1.
        """
        fit, every = self._best, np.arange(len(self._rows.places))
        marks, inverses = rng.permutation(every)[:LANDMARKS], fit.inverses[:, self._noise_index]
        across = self._rows.covariance(fit.kernel, every, self._dated) @ fit.vectors * inverses**0.5
        shared = self._rows.covariance(fit.kernel, every, marks) - across @ across[marks].T
        own = (self._rows.variance(fit.kernel) - (across**2).sum(axis=1)).clip(0)
        own += NOISE_VARIANCES[self._noise_index]
        values, vectors = np.linalg.eigh(shared[marks])
        real = values > 1e-8
        return np.asarray(
            shared @ (vectors[:, real] / np.sqrt(values[real])) / np.sqrt(own)[:, None]
        )


def _model_weights(logs: list[Array]) -> Array:
    """Return tempered posterior weights over kernels (first axis) and noise (last axis)."""
    shares = np.exp(TEMPERING * (logs - np.max(logs, axis=(0, -1), keepdims=True)))
    return np.asarray(shares / shares.sum(axis=(0, -1), keepdims=True))


def _left_out_moments(fits: list[Fit]) -> Array:
    """Return the first two moments of each date, as the other dates predict it."""
    weights = _model_weights([fit.left_out_evidence for fit in fits])
    means = np.array([fit.left_out for fit in fits])
    squares = means**2 + [fit.left_out_variance for fit in fits]
    return np.asarray((weights * np.array([means, squares])).sum(axis=(1, 3)))


def _left_out_log_densities(fits: list[Fit], k: int) -> Array:
    """Return the log density of each of k exact dates, as the other dates predict it."""
    with loading:
        from scipy.special import gammaln, logsumexp

    without = logsumexp([fit.left_out_evidence for fit in fits], axis=(0, 2))
    constant = gammaln((k - 1) / 2) - gammaln((k - 2) / 2) - np.log(np.pi) / 2
    return np.asarray(logsumexp([fit.log_evidence for fit in fits]) - without + constant)
