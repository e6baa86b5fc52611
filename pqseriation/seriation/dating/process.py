"""Gaussian process regression of the dated rows' dates on what the data say of every row.

**Model.** A row's date is a smooth function of the row plus an error of its own. The function's
covariance has two parts: a trend and a bend along the seriation, and the rows' likeness, a Gaussian
kernel of their distance. So it follows the seriation where that agrees with the dates, and likeness
where it does not. Dates that are not exact are drawn from their posterior (censoring.py).

**Priors.** The parts' sizes, the kernel's width and the error's variance lie on a small even grid,
and the models are averaged by their marginal likelihood. The overall scale has Jeffreys's prior,
which makes predictions Student's t. Ranges alone would let that scale shrink to nothing, so the
wider they are, the more the prior expects the dates to fill them. A date is left out as a blunder
if that is likelier than not, at a small prior chance.

References
----------
C. E. Rasmussen and C. K. I. Williams (2006), Gaussian Processes for Machine Learning: section 2.2
for predictions, and 5.4 for the marginal likelihood and for leaving one out.
"""

from itertools import product

import numpy as np

from pqseriation._runtime.forks import loading
from pqseriation._types import Array
from pqseriation.seriation.dating.censoring import Observed, draw_dates
from pqseriation.seriation.dating.models import ERRORS, TEMPERING, Fit, Kernel, Model, Rows

SIZES = ((0, 1), (0.3, 1), (1, 1), (1, 0.3))  # of the seriation's part, and of likeness
WIDTHS = (0.5, 2, 8)  # of the kernel, in median squared distances
BLUNDERS = 0.015
FEWEST_FOR_LIKENESS, FEWEST_FOR_BLUNDERS = 4, 6  # dates
MOST_COMPARED = 400  # dates by which the kernels are compared; the best ones then get them all
MOST_KERNELS, LEAST_WEIGHT = 8, 0.002  # that are kept for predictions, of many dates and of any
LANDMARKS = 500  # rows that carry the correlations between the errors of all
PRIOR_FREEDOM = 24.0  # of the scale, if all the dates' variance is that within their ranges
IMPUTED_SWEEPS = 3  # of the sampler, whose dates are all fitted


class Process:
    """The model average, given the standardized `dates` of the rows `told`.

    `blunders` marks the dates that were left out of it. `means` and `scales` are those of each
    row's t distribution, and for a dated row they come from the other dates alone. `draws` holds
    posterior draws of the dates that were kept. `vagueness` is the share of the dates' variance
    that lies within their ranges.
    """

    def __init__(
        self, rows: Rows, told: Array, dates: Observed, vagueness: float, rng: np.random.Generator
    ) -> None:
        self._rows, self._prior_freedom = rows, PRIOR_FREEDOM * vagueness
        kernels = [Kernel(1, 0)]
        if len(told) >= FEWEST_FOR_LIKENESS:
            grid = product(SIZES, range(len(rows.spaces)), WIDTHS)
            kernels += [Kernel(*sizes, space, width) for sizes, space, width in grid]
        self.blunders = np.zeros(len(told), dtype=bool)
        for _ in range(8):
            kept = np.flatnonzero(~self.blunders)
            some = np.sort(rng.permutation(kept)[:MOST_COMPARED])
            models = [Model(rows, own, told[some], self._prior_freedom) for own in kernels]
            if len(told) > MOST_COMPARED / 4:
                y = dates.anchors[some]
                models = sorted(models, key=lambda own: -own.log_evidence(own.misfit(y)).max())
                models = models[:MOST_KERNELS]
                kernels = [model.kernel for model in models]
            if len(some) < len(kept):
                models = [Model(rows, own, told[kept], self._prior_freedom) for own in kernels[:2]]
            self._told, self.freedom = told[kept], models[0].freedom
            found = kept[self._fit(models, dates.of(kept), np.ptp(dates.anchors), rng)]
            if not len(found) or 3 * (self.blunders.sum() + len(found)) > len(told):
                break
            self.blunders[found] = True
        self.blunders = ~np.isin(np.arange(len(told)), kept)

    def _fit(
        self, models: list[Model], dates: Observed, span: float, rng: np.random.Generator
    ) -> Array:
        """Predict all the rows, and return the dates that seem to be blunders."""
        is_exact, k = not dates.is_latent.any(), len(dates.low)
        draws = dates.anchors[None, None] if is_exact else draw_dates(models, dates, rng)
        self.draws = draws.reshape(-1, k)
        imputed = draws[:: -max(1, len(draws) // IMPUTED_SWEEPS)].reshape(-1, k)
        fits = [[model.fit(y) for model in models] for y in imputed]
        self._predict(models, fits)
        if k < FEWEST_FOR_BLUNDERS:
            return np.zeros(0, dtype=np.intp)
        if is_exact:
            log_ratios = -np.log(span) - _log_densities(fits[0], k)
        else:
            log_ratios = self._log_ratios(dates, span)
        log_odds = np.log(BLUNDERS / (1 - BLUNDERS)) + log_ratios
        return np.argsort(-log_odds)[: min(int((log_odds > 0).sum()), max(1, k // 10))]

    def _log_ratios(self, dates: Observed, span: float) -> Array:
        """Say how much likelier each date is if its row lies anywhere than where the rest say."""
        with loading:
            from scipy.special import stdtr

        means, scales = self.means[self._told], np.hypot(self.scales[self._told], dates.errors)
        is_point = np.isinf(dates.low) & np.isinf(dates.high) | ~dates.is_latent
        low = np.where(is_point, dates.anchors - scales / 10, dates.low)
        high = np.where(is_point, dates.anchors + scales / 10, dates.high)
        below, above = (stdtr(self.freedom, (end - means) / scales) for end in (low, high))
        return np.asarray(
            np.log(np.minimum((high - low) / span, 1)) - np.log((above - below).clip(1e-300))
        )

    def _predict(self, models: list[Model], fits: list[list[Fit]]) -> None:
        """Average over the models, and over the draws of the dates (multiple imputation)."""
        every = np.arange(len(self._rows.places))
        weights = np.array([_weights([fit.log_evidence for fit in own]) for own in fits])
        overall = weights.mean(axis=0)
        kernel, error = np.unravel_index(overall.argmax(), overall.shape)
        self._best, self._error = models[kernel], int(error)
        weights *= (overall.sum(axis=1) >= LEAST_WEIGHT)[:, None]
        weights /= weights.sum()
        moments = np.zeros((2, len(every)))
        for number in np.flatnonzero(weights.any(axis=(0, 2))):
            model = models[number]
            across = self._rows.covariance(model.kernel, every, self._told)
            explained = (across @ model.vectors) ** 2 @ model.inverses
            unexplained = (self._rows.variance(model.kernel)[:, None] - explained).clip(0) + ERRORS
            for own, shares in zip(fits, weights[:, number], strict=True):
                means = across @ own[number].solved
                moments += np.array([means, means**2 + unexplained * own[number].scale]) @ shares
        moments[:, self._told] = np.mean([_left_out_moments(own) for own in fits], axis=0)
        self.means, self.scales = moments[0], np.sqrt((moments[1] - moments[0] ** 2).clip(1e-18))

    def loadings(self, rng: np.random.Generator) -> Array:
        """Return factors L of the likeliest model: L Lᵀ holds the errors' correlations.

        They come through landmark rows (Nyström's approximation), and a row's length is below 1.
        """
        fit, every = self._best, np.arange(len(self._rows.places))
        marks, inverses = rng.permutation(every)[:LANDMARKS], fit.inverses[:, self._error]
        across = self._rows.covariance(fit.kernel, every, self._told) @ fit.vectors * inverses**0.5
        shared = self._rows.covariance(fit.kernel, every, marks) - across @ across[marks].T
        own = (self._rows.variance(fit.kernel) - (across**2).sum(axis=1)).clip(0) + ERRORS[
            self._error
        ]
        values, vectors = np.linalg.eigh(shared[marks])
        real = values > 1e-8
        return np.asarray(
            shared @ (vectors[:, real] / np.sqrt(values[real])) / np.sqrt(own)[:, None]
        )


def _weights(logs: list[Array]) -> Array:
    """Return posterior probabilities over the first axis, of kernels, and the last, of errors."""
    shares = np.exp(TEMPERING * (logs - np.max(logs, axis=(0, -1), keepdims=True)))
    return np.asarray(shares / shares.sum(axis=(0, -1), keepdims=True))


def _left_out_moments(fits: list[Fit]) -> Array:
    """Return the first two moments of each date, as the other dates predict it."""
    weights = _weights([fit.left_out_evidence for fit in fits])
    means = np.array([fit.left_out for fit in fits])
    squares = means**2 + [fit.left_out_variance for fit in fits]
    return np.asarray((weights * np.array([means, squares])).sum(axis=(1, 3)))


def _log_densities(fits: list[Fit], k: int) -> Array:
    """Return the log density of each of k exact dates, as the other dates predict it."""
    with loading:
        from scipy.special import gammaln, logsumexp

    without = logsumexp([fit.left_out_evidence for fit in fits], axis=(0, 2))
    constant = gammaln((k - 1) / 2) - gammaln((k - 2) / 2) - np.log(np.pi) / 2
    return np.asarray(logsumexp([fit.log_evidence for fit in fits]) - without + constant)
