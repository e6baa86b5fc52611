"""The dates from which a fit starts: variants of correspondence analysis."""

from collections.abc import Iterator

import numpy as np

from pqseriation._runtime.threads import checkpoint
from pqseriation._types import Array
from pqseriation.measures.correspondence import first_axis, first_axis_by_parts

MOST_LANDMARKS = 1000
MOST_AT_ONCE, ROWS_OF_A_PART = 2000, 500  # rows whose likeness to the landmarks is held
SHARPNESS = 4


def _by_close_neighbours(counts: Array, rng: np.random.Generator) -> Array:
    """Return the first axis of the rows' likeness, sharpened so that only close rows count.

    A few finds out of their time can fold the plain axis in two. They make no rows close.
    """
    n = len(counts)
    profiles = np.sqrt(counts / counts.sum(axis=1, keepdims=True))
    profiles /= (profiles**2).sum(axis=0) ** 0.25  # a rare type says more
    profiles /= np.linalg.norm(profiles, axis=1, keepdims=True)
    landmarks = np.arange(n) if n <= MOST_LANDMARKS else rng.permutation(n)[:MOST_LANDMARKS]
    marks, column = profiles[landmarks], np.full(n, -1)
    column[landmarks] = np.arange(len(landmarks))

    def likeness_of(rows: slice | Array) -> tuple[Array, Array]:
        """Return how like each landmark these rows are, and how like the third most alike."""
        checkpoint()
        likeness, own = profiles[rows] @ marks.T, column[rows]
        likeness[own >= 0, own[own >= 0]] = 0
        return likeness, np.sqrt(np.partition(likeness, -3, axis=1)[:, -3] + 0.05)

    reach_of_marks = likeness_of(landmarks)[1]

    def sharpened(rows: slice) -> Array:
        likeness, reach = likeness_of(rows)
        likeness /= reach[:, None] * reach_of_marks
        return np.asarray(likeness**SHARPNESS + 1e-3 * likeness + 1e-9)

    if n <= MOST_AT_ONCE:
        return first_axis(sharpened(slice(n)))
    parts = [slice(i, i + ROWS_OF_A_PART) for i in range(0, n, ROWS_OF_A_PART)]
    return first_axis_by_parts(sharpened, parts)


def _by_square_roots(counts: Array, rng: np.random.Generator) -> Array:
    """Return the first axis of the square roots, which keep large samples from taking it over."""
    return first_axis(np.sqrt(counts))


STARTS = (_by_square_roots, _by_close_neighbours)


def starts(counts: Array, rng: np.random.Generator) -> Iterator[Array]:
    """Yield scores for three rows or more without end, the most trusted first."""
    weighted = counts
    while True:
        yield from (start(weighted, rng) for start in STARTS)
        weighted = counts * (0.01 + rng.exponential(size=counts.shape[1]))
