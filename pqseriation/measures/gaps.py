"""Compare each two rows on the columns in which neither has NaN (pairwise deletion).

A sum over columns is scaled up to the whole row, as R's `dist` does. Two rows that share too few
columns for the measure get NaN.
"""

from collections.abc import Callable
from itertools import combinations_with_replacement
from math import isqrt

import numpy as np

from pqseriation._runtime.forks import loading
from pqseriation._runtime.progress import progress_bar
from pqseriation._types import Array, Measure

# The power of "all columns over shared columns" that scales a measure up.
_RESCALING_POWERS = {"euclidean": 0.5, "minkowski": 0.5, "chebyshev": 0.0}
_RESCALING_POWERS |= dict.fromkeys(("sqeuclidean", "cityblock", "canberra", "hamming"), 1.0)
_ANGULAR_MEASURES = ("cosine", "correlation", "spearman")
CELLS_PER_BLOCK = 1 << 18


def pairwise(cells: Array, measure: Measure, compare_complete: Callable[[Array], Array]) -> Array:
    """Return the matrix of the measure between all rows of a table of floats that has NaN.

    `compare_complete` computes that matrix for a table that has no NaN.
    """
    n, m = cells.shape
    known = cells == cells
    if not isinstance(measure, str) or (
        measure not in _RESCALING_POWERS and measure not in _ANGULAR_MEASURES
    ):
        return _by_missing_pattern(
            cells, known, compare_complete, is_sum=measure in ("petrie", "kendall")
        )
    square, step = np.zeros((n, n)), 1 + CELLS_PER_BLOCK // m
    compare = _angular_distances if measure in _ANGULAR_MEASURES else _difference_distances
    with np.errstate(all="ignore"), progress_bar("comparing rows", n, unit="row") as advance:
        for i in range(n - 1):
            for others in (slice(j, j + step) for j in range(i + 1, n, step)):
                shared = known[i] & known[others]
                found = compare(cells[i], cells[others], shared, measure)
                found *= (m / shared.sum(axis=1)) ** _RESCALING_POWERS.get(measure, 0)
                square[i, others] = square[others, i] = np.where(shared.any(axis=1), found, np.nan)
            advance(1)
    return square


def _difference_distances(own: Array, others: Array, shared: Array, measure: str) -> Array:
    """Return the distances from one row to others, to which unshared columns add nothing."""
    with loading:
        from scipy.spatial.distance import cdist

    own = np.nan_to_num(own)
    return np.asarray(cdist(own[None], np.where(shared, others, own), measure)[0])


def _angular_distances(own: Array, others: Array, shared: Array, measure: str) -> Array:
    """Return the cosine or correlation distances from one row to others, on shared columns."""
    both = np.where(shared, np.broadcast_arrays(own, others), np.inf)
    if measure == "spearman":
        with loading:
            from scipy.stats import rankdata

        both = rankdata(both, axis=2)  # the gaps rank last, and so move no other rank
    if measure != "cosine":
        both = np.where(shared, both - both.min(axis=2, keepdims=True), 0)
        both -= both.sum(axis=2, keepdims=True) / shared.sum(axis=1, keepdims=True)
    a, b = np.where(shared, both, 0)
    cosines = (a * b).sum(axis=1) / np.sqrt((a * a).sum(axis=1) * (b * b).sum(axis=1))
    return np.asarray((1 - cosines).clip(0, 2))


def _by_missing_pattern(
    cells: Array, known: Array, compare_complete: Callable[[Array], Array], *, is_sum: bool
) -> Array:
    """Return the matrix of the measure, computed for groups of rows with NaN in the same columns.

    Each two groups are passed to `compare_complete` with only the columns that both have. If
    `is_sum`, the result is scaled up to the full number of columns.
    """
    patterns, number = np.unique(known, axis=0, return_inverse=True)
    step = max(1, min(isqrt(CELLS_PER_BLOCK), 4 * CELLS_PER_BLOCK // cells.shape[1]))
    by_pattern = (np.flatnonzero(number.ravel() == k) for k in range(len(patterns)))
    members = [rows[k : k + step] for rows in by_pattern for k in range(0, len(rows), step)]
    square = np.empty((len(cells),) * 2)
    for line in square:  # row by row, so that Ctrl-C is seen
        line[:] = np.nan
    for a, b in combinations_with_replacement(range(len(members)), 2):
        if (shared := known[members[a][0]] & known[members[b][0]]).any():
            rows = members[a] if a == b else np.append(members[a], members[b])
            tile = compare_complete(cells[np.ix_(rows, shared)])[
                : len(members[a]), -len(members[b]) :
            ]
            tile = tile * (len(shared) / shared.sum() if is_sum else 1)
            square[np.ix_(members[a], members[b])] = tile
            square[np.ix_(members[b], members[a])] = tile.T
    return square
