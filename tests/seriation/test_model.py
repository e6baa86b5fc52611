"""The ordination's model, fitted to data that are drawn from it."""

import numpy as np
import pytest

from pqseriation.precedence import Precedences
from pqseriation.seriation.methods.ordination import model
from pqseriation.seriation.methods.ordination.fitting import Ordination
from pqseriation.seriation.methods.ordination.starts import STARTS

N, TYPES, TOLERANCE = 400, 12, 0.18
DATES = (np.arange(N) + 0.5) / N - 0.5


def true_shares(dates):
    optima, heights = np.linspace(-0.55, 0.55, TYPES), 1 + np.arange(TYPES) % 3
    bells = heights * np.exp(-0.5 * ((dates[:, None] - optima) / TOLERANCE) ** 2)
    return bells / bells.sum(axis=1, keepdims=True)


def drawn(dispersion, seed):
    rng = np.random.default_rng(seed)
    means = 200 * true_shares(DATES)
    return rng.poisson(rng.gamma(1 / dispersion, dispersion * means)).astype(float)


@pytest.mark.parametrize("dispersion", [0.02, 0.1, 0.35])
def test_at_the_true_dates_the_curves_and_the_hyperparameters_are_recovered(dispersion):
    curves = model.ResponseCurves(drawn(dispersion, 1), DATES, None)
    for _ in range(20):
        curves.update_hyperparameters()
        curves.newton_step()
    assert np.abs(curves.shares(DATES) - true_shares(DATES)).mean() < 0.005
    assert dispersion / 3 <= curves.dispersion <= dispersion  # the fitted sizes absorb some
    mean, deviation = curves.posterior().moments()
    assert 0.87 < np.mean(np.abs(mean - DATES) < 1.645 * deviation) < 0.98


@pytest.mark.parametrize("seed", range(3))
def test_with_no_dates_the_fit_recovers_dates_and_curves(seed):
    counts, rng = drawn(0.05, seed), np.random.default_rng(seed)
    fit = Ordination(Precedences(range(N), first=0), is_presence=False)
    dates, curves = fit.dates(counts, [STARTS[0](counts, rng)])
    assert np.sqrt(np.mean((dates - DATES) ** 2)) < 0.03
    assert np.abs(curves.shares(DATES) - true_shares(DATES)).mean() < 0.01


def test_the_posterior_is_the_tempered_multinomial_likelihood_where_nothing_is_dispersed():
    counts = drawn(1e-6, 0)[::40]
    curves = model.ResponseCurves(counts, DATES[::40], 0)
    grid, logs = curves.posterior()
    shares = curves.shares(grid) + curves.background
    expected = model.TEMPERING * counts @ np.log(shares / shares.sum(axis=1, keepdims=True)).T
    assert logs == pytest.approx(expected)
