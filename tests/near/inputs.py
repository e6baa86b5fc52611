"""Matrices with unknown entries."""

import numpy as np
from hypothesis import strategies as st


def with_gaps(d, share, seed=0):
    """A float copy in which about this share of the pairs is NaN."""
    hidden = np.triu(np.random.default_rng(seed).random(d.shape) < share, 1)
    return np.where(hidden | hidden.T, np.nan, d)


def gappy(matrices):
    """A strategy that hides none, some or most of the entries."""
    return st.builds(with_gaps, matrices, st.sampled_from([0.2, 0, 0.5, 0.8]), st.integers(0, 999))


def unknown(n):
    """A matrix of which only the diagonal is known."""
    return with_gaps(np.zeros((n, n)), 1)
