"""Warn when a matrix that looks like a graph's edge weights is about to be read as distances."""

import numpy as np

from pqseriation._runtime.messages import Option, Remedy, Text
from pqseriation.matrix import Matrix

MIN_POINTS = 5  # among fewer, most distances may well be 0


def graph_weights_warning(matrix: Matrix) -> Text:
    """Return a warning if a square matrix of no stated kind has a zero diagonal and mostly zeros.

    For any other data, return "".
    """
    values = matrix.values
    if matrix.stated_kind or not isinstance(values, np.ndarray) or values.ndim != 2:
        return ""
    n = len(values)
    if n < MIN_POINTS or values.shape[1] != n or values.diagonal().any():
        return ""
    if not 0 < 2 * np.count_nonzero(values) < n * (n - 1):
        return ""
    return (
        "CHECK THE KIND: most entries are 0, as in the weights of a graph. Since the diagonal is 0 "
        "too, they are read as distances, where 0 means identical"
        + Remedy("; if 0 means no link, say {}", Option("kind", "similarity"))
    )
