"""Starting values for the ordination: variants of correspondence analysis."""

from collections.abc import Iterator

import numpy as np

from pqseriation._runtime.threads import checkpoint
from pqseriation._types import Array
from pqseriation.measures.correspondence import first_axis, first_axis_by_blocks

MAX_LANDMARKS = 1000  # rows with which every row is compared
MAX_ROWS_AT_ONCE, ROWS_PER_BLOCK = 2000, 500  # a taller table is compared block by block
SIMILARITY_POWER = 4  # the power to which similarities are raised


def _ca_of_local_similarities(counts: Array, rng: np.random.Generator) -> Array:
    """Return the rows' scores from a correspondence analysis of their cosine similarities.

    The similarities are raised to a power, so that only near rows count. A few finds outside their
    own period can fold the first axis of the table itself in two, but they are too few to make
    distant rows similar.
    """
    n = len(counts)
    profiles = np.sqrt(counts / counts.sum(axis=1, keepdims=True))
    profiles /= (profiles**2).sum(axis=0) ** 0.25  # a rare type says more
    profiles /= np.linalg.norm(profiles, axis=1, keepdims=True)
    landmarks = np.arange(n) if n <= MAX_LANDMARKS else rng.permutation(n)[:MAX_LANDMARKS]
    marks, column = profiles[landmarks], np.full(n, -1)
    column[landmarks] = np.arange(len(landmarks))

    def similarities_and_scales(rows: slice | Array) -> tuple[Array, Array]:
        """Return the rows' similarities to the landmarks, and a local scale for each row.

        The scale is derived from the row's third largest similarity.
        """
        checkpoint()
        similarity, own = profiles[rows] @ marks.T, column[rows]
        similarity[own >= 0, own[own >= 0]] = 0
        return similarity, np.sqrt(np.partition(similarity, -3, axis=1)[:, -3] + 0.05)

    landmark_scales = similarities_and_scales(landmarks)[1]

    def sharpened(rows: slice) -> Array:
        similarity, scales = similarities_and_scales(rows)
        similarity /= scales[:, None] * landmark_scales
        return np.asarray(similarity**SIMILARITY_POWER + 1e-3 * similarity + 1e-9)

    if n <= MAX_ROWS_AT_ONCE:
        return first_axis(sharpened(slice(n)))
    blocks = [slice(i, i + ROWS_PER_BLOCK) for i in range(0, n, ROWS_PER_BLOCK)]
    return first_axis_by_blocks(sharpened, blocks)


def _ca_of_square_roots(counts: Array, rng: np.random.Generator) -> Array:
    """Return the rows' scores from a correspondence analysis of the square roots of the counts.

    Taking square roots keeps large samples from dominating.
    """
    return first_axis(np.sqrt(counts))


STARTS = (_ca_of_square_roots, _ca_of_local_similarities)


def starting_scores(counts: Array, rng: np.random.Generator) -> Iterator[Array]:
    """Yield starting scores for three rows or more, without end.

    The plain `STARTS` come first, and then the same with random weights on the types.
    """
    weighted = counts
    while True:
        yield from (start(weighted, rng) for start in STARTS)
        weighted = counts * (0.01 + rng.exponential(size=counts.shape[1]))
