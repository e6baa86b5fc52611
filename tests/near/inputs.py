"""Matrices with noise or unknown entries."""

import numpy as np
from hypothesis import strategies as st


def with_gaps(d, share, seed=0):
    """A float copy in which about this share of the pairs is NaN."""
    hidden = np.triu(np.random.default_rng(seed).random(d.shape) < share, 1)
    return np.where(hidden | hidden.T, np.nan, d)


def gappy(matrices):
    """A strategy that hides none, some or most of the entries."""
    return st.builds(with_gaps, matrices, st.sampled_from([0.2, 0, 0.5, 0.8]), st.integers(0, 999))


def noisy_line(n, noise, seed=0):
    """Whole distances of the points 0, 10, 20, ... of a line, each changed by up to `noise`."""
    x = 10 * np.arange(n)
    errors = np.triu(np.random.default_rng(seed).integers(-noise, noise + 1, (n, n)), 1)
    return np.abs(x[:, None] - x) + errors + errors.T + noise * (1 - np.eye(n, dtype=int))


def uniform(n, values=30, seed=0):
    """Whole dissimilarities with no gradient."""
    d = np.triu(np.random.default_rng(seed).integers(1, values + 1, (n, n)), 1)
    return d + d.T


def unknown(n):
    """A matrix of which only the diagonal is known."""
    return with_gaps(np.zeros((n, n)), 1)
