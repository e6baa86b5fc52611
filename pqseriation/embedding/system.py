"""What a drawing must satisfy: the definition, and the linear system for one Robinson order."""

from typing import Any

import numpy as np

from pqseriation._runtime.forks import loading
from pqseriation._types import Array


def is_drawing(ranks: Array, x: Array) -> bool:
    """Return whether the coordinates are distinct and keep every known strict comparison.

    Rounding is monotone, so an inequality that holds strictly in floats holds exactly.
    """
    if not np.isfinite(x).all() or len(np.unique(x)) < len(x):
        return False
    for point, row in enumerate(ranks):
        known = row > 0
        row, distances = row[known], np.abs(x[known] - x[point])
        nearest_first = np.lexsort((distances, row))
        if (np.diff(distances[nearest_first]) <= 0)[np.diff(row[nearest_first]) > 0].any():
            return False
    return True


def comparisons(ordered: Array) -> Array:
    """Return rows (centre, near, far) of places, for ranks that are in a Robinson order.

    The centre is more similar to `near` than to `far`, which lies on its other side. The first
    n − 1 rows have near = centre and keep neighbours apart. Rows that follow from another one
    with the same centre are left out.
    """
    n = len(ordered)
    places = np.arange(n)
    found = [np.column_stack([places[:-1], places[:-1], places[1:]])]
    for centre, row in enumerate(ordered):
        known = places[row > 0]
        left, right = known[known < centre][::-1], known[known > centre]
        for near, far in ((left, right), (right, left)):
            first = np.searchsorted(row[far], row[near], side="right")
            kept = np.flatnonzero(first < np.append(first[1:], len(far)))
            found.append(
                np.column_stack([np.full(len(kept), centre), near[kept], far[first[kept]]])
            )
    return np.concatenate(found)


def inequalities(rows: Array, n: int) -> Any:
    """Return the sparse matrix A such that the coordinates x obey the comparisons if A x > 0.

    For each row (centre, near, far) of `comparisons`, the entry of A x is the distance from the
    centre to `far` minus the distance from the centre to `near`.
    """
    with loading:
        from scipy.sparse import csr_array

    side = np.sign(rows[:, 2] - rows[:, 0])
    weights = side[:, None] * np.array([-2.0, 1.0, 1.0])
    cells = np.repeat(np.arange(len(rows)), 3), rows.ravel()
    return csr_array((weights.ravel(), cells), shape=(len(rows), n))
