"""Simulated tables whose rows have true dates, for judging how well an order is recovered."""

from __future__ import annotations

from typing import TypeAlias

import numpy as np

from pqseriation._runtime.random import as_generator
from pqseriation._types import Array, Seed
from pqseriation.errors import check_choice

Rng: TypeAlias = "np.random.Generator"


def _sample_counts(shares: Array, size: float, rng: Rng) -> Array:
    """Draw multinomial counts for each row, with log-normal sample sizes around `size`."""
    sizes = np.maximum(2, size * rng.lognormal(0, 0.6, len(shares))).astype(int)
    return np.asarray(rng.multinomial(sizes, shares / shares.sum(axis=1, keepdims=True)))


def _gaussian_abundances(dates: Array, types: int, width: float, rng: Rng) -> Array:
    """Return each type's abundance at each date, as a Gaussian curve with a random peak."""
    peaks, widths = rng.uniform(-0.1, 1.1, types), width * rng.lognormal(0, 0.4, types)
    return rng.lognormal(0, 0.8, types) * np.exp(-0.5 * ((dates[:, None] - peaks) / widths) ** 2)


def _battleships(rng: Rng) -> tuple[Array, Array]:
    """Simulate 60 assemblages of about 200 sherds, in which 15 types rise and fall slowly."""
    dates = rng.random(60)
    return _sample_counts(_gaussian_abundances(dates, 15, 0.25, rng), 200, rng), dates


def _handfuls(rng: Rng) -> tuple[Array, Array]:
    """Simulate 100 small assemblages, of about 15 sherds each, with 20 types."""
    dates = rng.random(100)
    return _sample_counts(_gaussian_abundances(dates, 20, 0.15, rng), 15, rng), dates


def _lopsided(rng: Rng) -> tuple[Array, Array]:
    """Simulate types that rise fast and decline slowly, at sites that differ in more than date."""
    dates = rng.beta(1.5, 1.2, 70)
    age = np.maximum(dates[:, None] - rng.uniform(-0.4, 0.95, 25), 0) / rng.uniform(0.04, 0.15, 25)
    shares = rng.lognormal(0, 0.8, 25) * age**1.5 * np.exp(-age) + 1e-4
    return _sample_counts(shares * rng.gamma(3, 1, shares.shape), 120, rng), dates


def _drift(rng: Rng) -> tuple[Array, Array]:
    """Simulate neutral drift (a Wright-Fisher model with innovation).

    A type's abundance over time may then have several peaks.
    """
    makers, history = np.arange(300) % 10, []
    for step in range(700):
        makers = rng.choice(makers, 300)
        makers = np.where(rng.random(300) < 0.005, 300 * (step + 1) + np.arange(300), makers)
        history.append(makers)
    dates = rng.integers(300, 680, 50)
    pools = np.array([np.concatenate(history[date : date + 20]) for date in dates])
    styles = np.unique(pools, return_inverse=True)[1].reshape(pools.shape)
    shares = np.array([np.bincount(row, minlength=styles.max() + 1) for row in styles], float)
    return _sample_counts(shares, 60, rng), dates.astype(float)


def _graves(rng: Rng) -> tuple[Array, Array]:
    """Simulate 80 graves of about 6 goods each, as presence or absence of 80 short-lived types."""
    dates = rng.random(80)
    return np.minimum(_sample_counts(_gaussian_abundances(dates, 80, 0.06, rng), 6, rng), 1), dates


def _heirlooms(rng: Rng) -> tuple[Array, Array]:
    """Simulate graves in which each type has a fixed lifespan, but one find in 25 ignores it."""
    dates = rng.random(90)
    alive = np.abs(dates[:, None] - rng.uniform(0, 1, 70)) < rng.uniform(0.04, 0.2, 70)
    shares = 0.96 * alive / np.maximum(alive.sum(axis=1, keepdims=True), 1) + 0.04 / 70
    return np.minimum(_sample_counts(shares, 7, rng), 1), dates


_GENERATORS = {
    maker.__name__[1:]: maker
    for maker in (_battleships, _handfuls, _lopsided, _drift, _graves, _heirlooms)
}
DATED_TABLES = tuple(_GENERATORS)


def dated_table(name: str, seed: Seed = 0) -> tuple[Array, Array]:
    """Return a simulated table of finds, and the true date of each row.

    Parameters
    ----------
    name : str
        One of `DATED_TABLES`. "graves" and "heirlooms" hold presences, and the others counts.
    seed : int, numpy.random.Generator or None, default 0
        The random seed.

    Returns
    -------
    table : ndarray of int, shape (n, m)
        Assemblages by types, both shuffled, with no empty row or column.
    dates : ndarray of float, shape (n,)
        The true dates, on an arbitrary scale.

    Raises
    ------
    InputError
        If the name is unknown.

    Examples
    --------
    >>> counts, dates = dated_table("battleships")
    >>> counts.shape, dates.shape
    ((60, 15), (60,))
    """
    check_choice("name", name, DATED_TABLES)
    rng = as_generator(seed, "seed")
    counts, dates = _GENERATORS[name](rng)
    return counts[:, rng.permutation(np.flatnonzero(counts.any(axis=0)))], dates
