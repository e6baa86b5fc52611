"""Draw exact dates for the rows that have a range, an open end or an error (data augmentation).

A range is *interval-censored*: it says only that the date lies inside. A measured date has a normal
error. A date "after a" exceeds a by an exponential lag, whose mean is learnt from the data; were it
only censored, such dates alone would say nothing of how late the rows are. Likewise for "before".

A Gibbs sampler draws in turn the model, its scale, the mean lag and the dates. Dates are drawn one
at a time, and then together along the directions in which they are most strongly correlated.

References
----------
M. A. Tanner and W. H. Wong, The calculation of posterior distributions by data augmentation,
Journal of the American Statistical Association 82 (1987).
"""

from typing import NamedTuple

import numpy as np

from pqseriation._runtime.forks import loading
from pqseriation._runtime.threads import checkpoint
from pqseriation._types import Array
from pqseriation.seriation.dating.models import NOISE_VARIANCES, TEMPERING, Model

CHAINS, SWEEPS, BURN_IN = 16, 40, 16
JOINT_DIRECTIONS = 6  # leading eigenvectors of the covariance, along which all dates move at once
MEMBERS_PER_NARROWER_DATE = 4  # with fewer, the narrower dates say how a period is filled
MEAN_LAGS = np.geomspace(0.1, 10, 25)  # a uniform prior, in standard deviations of the dates


class CensoredDates(NamedTuple):
    """Standardized dates: their bounds, and the standard deviations of the measured ones.

    `midpoints` holds a range's middle, an open range's one end, or the measured value.
    """

    low: Array
    high: Array
    midpoints: Array
    errors: Array

    @property
    def is_latent(self) -> Array:
        """Which of the dates are not known exactly."""
        return np.asarray(self.low < self.high)

    @property
    def open_sides(self) -> Array:
        """1 for a date that is open towards later times, -1 towards earlier ones, and else 0."""
        return np.asarray(np.isinf(self.high) * 1 - np.isinf(self.low))

    def subset(self, rows: Array) -> "CensoredDates":
        """Return the dates at these positions."""
        return CensoredDates(*(column[rows] for column in self))


def truncated_normal(low: Array, high: Array, rng: np.random.Generator) -> Array:
    """Draw standard normal numbers within bounds, by inversion. It is accurate far in the tails."""
    with loading:
        from scipy.special import log_ndtr, ndtri_exp

    sign = np.where(low > -high, -1, 1)
    start, stop = np.minimum(sign * low, sign * high), np.maximum(sign * low, sign * high)
    share = rng.uniform(1e-12, 1, len(low))
    logs = np.logaddexp(log_ndtr(start) + np.log1p(-share), log_ndtr(stop) + np.log(share))
    return np.asarray(sign * np.clip(ndtri_exp(logs), start, stop))


def _draw_categorical(logs: Array, rng: np.random.Generator) -> Array:
    """Draw an index for each row of log weights, by the Gumbel trick."""
    return np.asarray((logs + rng.gumbel(size=logs.shape)).argmax(axis=1))


def _draw_precision_matrices(models: list[Model], y: Array, rng: np.random.Generator) -> Array:
    """Draw each chain's model and scale, and return the precision matrix that they give."""
    misfits = np.array([model.mahalanobis(y) for model in models])
    logs = np.array([model.log_evidence(own) for model, own in zip(models, misfits, strict=True)])
    chosen = _draw_categorical(TEMPERING * logs.transpose(1, 0, 2).reshape(len(y), -1), rng)
    found = []
    for chain, (kernel, error) in enumerate(
        zip(*np.divmod(chosen, len(NOISE_VARIANCES)), strict=True)
    ):
        model = models[kernel]
        scale = misfits[kernel, chain, error] / rng.chisquare(model.freedom)
        found.append(model.precision_matrix(error) / scale)
    return np.array(found)


def draw_dates(models: list[Model], dates: CensoredDates, rng: np.random.Generator) -> Array:
    """Return posterior draws of all the dates, with the axes sweep, chain and date."""
    k, sides, is_latent = len(dates.low), dates.open_sides, dates.is_latent
    measurement_precision = np.divide(1, dates.errors**2, np.zeros(k), where=dates.errors > 0)
    joint = models[-1].vectors[:, -JOINT_DIRECTIONS:].T * is_latent
    directions = [*np.eye(k)[is_latent], *joint[abs(joint).max(axis=1) > 1e-9]]
    moved = [np.flatnonzero(abs(direction) > 1e-12) for direction in directions]
    y = np.tile(dates.midpoints + 0.3 * sides, (CHAINS, 1))
    draws = []
    for _ in range(SWEEPS):
        checkpoint()
        precision = _draw_precision_matrices(models, y, rng)
        precision[:, range(k), range(k)] += measurement_precision
        lags = (y - dates.midpoints) @ sides
        logs = -lags[:, None] / MEAN_LAGS - np.count_nonzero(sides) * np.log(MEAN_LAGS)
        linear = (
            measurement_precision * dates.midpoints
            - sides / MEAN_LAGS[_draw_categorical(logs, rng), None]
        )
        for direction, rows in zip(directions, moved, strict=True):
            steps = direction[rows]
            image = steps @ precision[:, rows] if len(rows) < k else steps @ precision
            curvature = image @ direction
            mean = (linear[:, rows] @ steps - (image * y).sum(axis=1)) / curvature
            ends = (dates.low[rows] - y[:, rows]) / steps, (dates.high[rows] - y[:, rows]) / steps
            low, high = np.minimum(*ends).max(axis=1), np.maximum(*ends).min(axis=1)
            root = np.sqrt(curvature)
            scores = truncated_normal((low - mean) * root, (high - mean) * root, rng)
            y[:, rows] += (mean + scores / root)[:, None] * steps
        y = y.clip(dates.low, dates.high)
        draws.append(y.copy())
    return np.array(draws[BURN_IN:])


def fill_outer_periods(draws: Array, dates: CensoredDates) -> Array:
    """Make the draws within the earliest and the latest period uniform, keeping their ranks.

    A period is a range of dates that several rows share. The true dates stop at the outer ends of
    these two periods, but the Gaussian process has tails. It takes the absence of dates beyond
    those ends as evidence that the dates cluster near the middle, and the more rows are dated, the
    narrower its intervals become. Quantile mapping to the uniform distribution removes that bias. A
    period is left as it is if it spans all the dates, or if narrower dates inside it show where its
    rows lie.
    """
    bounds = np.concatenate([dates.low, dates.high, dates.midpoints])
    first, last = bounds[np.isfinite(bounds)].min(), bounds[np.isfinite(bounds)].max()
    filled = draws.copy()
    is_range = dates.is_latent & np.isfinite(dates.low) & np.isfinite(dates.high)
    is_outer = is_range & ((dates.low == first) != (dates.high == last))
    for low, high in np.unique(np.column_stack([dates.low, dates.high])[is_outer], axis=0):
        members = (dates.low == low) & (dates.high == high)
        narrower = (low <= dates.low) & (dates.high <= high) & ~members
        if members.sum() >= max(2, MEMBERS_PER_NARROWER_DATE * narrower.sum()):
            pooled = draws[..., members]
            ranks = pooled.ravel().argsort().argsort().reshape(pooled.shape)
            filled[..., members] = low + (high - low) * (ranks + 0.5) / pooled.size
    return filled
