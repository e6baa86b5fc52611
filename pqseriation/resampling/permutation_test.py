"""Permutation tests of the null hypothesis that the data have no order at all.

The statistic is the share of the data's variation that lies along their first principal axis. It is
compared with the same share in data that are shuffled so as to destroy any order and keep their
other properties. A share does not grow with the noise, so counts that merely scatter widely are not
mistaken for ordered ones.

A strong axis does not prove a gradient: the distances in a round cloud of points have strong axes
too. So a matrix must pass a second test, that its second axis is weak or is a smooth function of
the first, as in a horseshoe. The null distribution of that test comes from round Gaussian clouds.
The greater of the two p-values is reported (an intersection-union test).

A table with very few rows or columns has too few axes for a share to be useful. Its statistic is
the variation along the first axis itself, and the second test is added if there are enough rows.
"""

from collections.abc import Callable
from functools import partial
from math import isqrt
from typing import Any, TypeAlias

import numpy as np

from pqseriation._runtime.forks import loading
from pqseriation._types import Array
from pqseriation.diagnostics.departure import first_two_axes, variance_share_on_curve
from pqseriation.matrix.checks.ties import condensed
from pqseriation.matrix.storage import squared
from pqseriation.measures.classical_scaling import double_centred
from pqseriation.robinson import recognize

Generator: TypeAlias = np.random.Generator
# The data's own statistic, and a function that draws one from data with no order.
PermutationTest: TypeAlias = tuple[float, Callable[[Generator], float]]

FEWEST_AXES = 6
OVERDISPERSION = 0.3
MIXING_ROUNDS = 12
MOST_FINDS = 1e8
FEWEST_FOR_A_CLOUD, MOST_FOR_A_CLOUD = 12, 300  # rows; of more, a sample is taken
POWER_STEPS, MOST_FOR_FULL_SOLVER = 30, 300


def _first_axis_share(residuals: Array) -> float:
    """Return the share of the total sum of squares that lies along the first principal axis."""
    wide = residuals.T if len(residuals) > residuals.shape[1] else residuals
    if (total := float((wide**2).sum())) < 1e-18:
        return 0.0
    if len(wide) <= MOST_FOR_FULL_SOLVER:
        return float(np.linalg.eigvalsh(wide @ wide.T)[-1]) / total
    vector = wide[(wide**2).sum(axis=1).argmax()]
    for _ in range(POWER_STEPS):  # power iteration; the shuffles get the same approximation
        vector = wide @ (vector / np.linalg.norm(vector)) @ wide
    return float(np.linalg.norm(vector)) / total


def _scale_to_unit_rms(residuals: Array, axis: int) -> Array:
    """Scale each row or column to a root mean square of 1."""
    return np.asarray(residuals / np.sqrt((residuals**2).mean(axis=axis, keepdims=True) + 1e-12))


def _table_statistic(counts: Array) -> float:
    """Return the share of the Pearson residuals' sum of squares that lies on their first axis.

    The residuals' columns and rows are first scaled to a root mean square of 1. For a table with
    very few rows or columns, return the largest singular value of the unscaled residuals instead.
    """
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / counts.sum()
    if min(counts.shape) < FEWEST_AXES:
        return float(np.linalg.norm((counts - expected) / np.sqrt(expected), 2))
    # One type that happens to abound lowers the shares of all the rest, which would look like an
    # axis. So the expected counts are fitted again, with less weight on the large cells.
    for axis in (1, 0) * 3:
        weights = 1 / (1 + OVERDISPERSION * expected)
        expected *= np.expand_dims(
            (weights * counts).sum(axis) / (weights * expected).sum(axis), axis
        )
    residuals = (counts - expected) / np.sqrt(expected)
    return _first_axis_share(_scale_to_unit_rms(_scale_to_unit_rms(residuals, 0), 1))


def _curveball_shuffle(present: Array, rng: Generator) -> Array:
    """Shuffle a 0/1 table, keeping every row and column total, by the Curveball algorithm.

    Each round pairs the rows at random, and deals out anew the types that only one row of a pair
    has. The algorithm is that of Strona and others.
    """
    present, half = present.copy(), len(present) // 2
    for _ in range(MIXING_ROUNDS):
        ones, others = rng.permutation(len(present))[: 2 * half].reshape(2, half)
        pair, column = np.nonzero(present[ones] != present[others])
        dealt = present[ones[pair], column][np.argsort(pair + 0.5 * rng.random(len(pair)))]
        present[ones[pair], column], present[others[pair], column] = dealt, ~dealt
    return present


def _null_statistic(
    statistic: Callable[[Array], float], shuffle: Callable[..., Array], *args: Any
) -> float:
    """Return the statistic of one shuffled data set: one draw from the null distribution."""
    return statistic(shuffle(*args))


def _random_contingency_table(rows: Array, columns: Array, rng: Generator) -> Array:
    """Return a random contingency table with these row and column totals."""
    with loading:
        from scipy.stats import random_table

    return np.asarray(random_table(rows, columns, seed=rng).rvs())


def table_tests(counts: Array, rng: Generator, *, is_presence: bool) -> list[PermutationTest]:
    """Return the tests for a table of finds. Its shuffles keep every row and column total."""
    counts = np.ceil(counts * min(1, MOST_FINDS / (counts.sum() + 1)) - 0.5).astype(np.int64)
    counts = counts[counts.any(axis=1)][:, counts.any(axis=0)]
    if min(counts.shape) < 2:
        return []
    if is_presence:
        # The table is shuffled once, and every null draw starts from that shuffle. So the test is
        # valid however slowly the Markov chain mixes (Besag and Clifford's method).
        return [
            (
                _table_statistic(counts),
                partial(
                    _null_statistic,
                    _table_statistic,
                    _curveball_shuffle,
                    _curveball_shuffle(counts > 0, rng),
                ),
            )
        ]
    totals = counts.sum(axis=1), counts.sum(axis=0)
    trials: list[PermutationTest] = [
        (
            _table_statistic(counts),
            partial(_null_statistic, _table_statistic, _random_contingency_table, *totals),
        )
    ]
    if 2 < counts.shape[1] < FEWEST_AXES:
        roots = np.sqrt(counts / totals[0][:, None])[
            rng.permutation(len(counts))[:MOST_FOR_A_CLOUD]
        ]
        roots -= roots.mean(axis=0)
        trials += cloud_tests(roots @ roots.T)
    return trials


def _columns_shuffled(scores: Array, rng: Generator) -> Array:
    return rng.permuted(scores, axis=0)


def feature_tests(cells: Array) -> list[PermutationTest]:
    """Return the test for a table of measurements, whose columns are shuffled independently."""
    if not cells.size:
        return []
    scores = np.ma.masked_invalid(cells).anom(axis=0).filled(0)
    scores = _scale_to_unit_rms(scores / (np.abs(scores).max(axis=0) + 1e-300), 0)
    return [
        (
            _first_axis_share(scores),
            partial(_null_statistic, _first_axis_share, _columns_shuffled, scores),
        )
    ]


def _without_main_effects(entries: Array) -> Array:
    """Expand a condensed vector to a square matrix, and subtract each point's main effect.

    A point's main effect is the amount by which all its entries tend to exceed the overall mean.
    That mean is subtracted too, and the diagonal is 0.
    """
    square = squared(entries - entries.mean(), n := (1 + isqrt(1 + 8 * len(entries))) // 2)
    own = square.sum(axis=1) / (n - 2)
    square -= own[:, None] + own
    np.fill_diagonal(square, 0)
    return square


def _entries_shuffled(entries: Array, rng: Generator) -> Array:
    return _without_main_effects(rng.permutation(entries))


def matrix_tests(
    ranks: Array, rng: Generator, gram: Array | None = None, *, is_ring: bool = False
) -> list[PermutationTest]:
    """Return the tests for a matrix: one shuffles its entries, and one compares it with clouds.

    `gram` holds the inner products for the second test. By default they come from the ranks.
    """
    if len(ranks) < 3:
        return []
    observed = _without_main_effects(condensed(ranks))
    shuffled = partial(_null_statistic, _first_axis_share, _entries_shuffled, condensed(observed))
    if gram is None:
        some = rng.permutation(len(ranks))[:MOST_FOR_A_CLOUD]
        gram = double_centred(-ranks[np.ix_(some, some)].astype(float))
    return [(_first_axis_share(observed), shuffled), *cloud_tests(gram, is_ring=is_ring)]


def _gaussian_cloud(n: int, rng: Generator) -> Array:
    """Return n points of a round Gaussian cloud in the plane, on their principal axes."""
    points = rng.standard_normal((n, 2))
    points -= points.mean(axis=0)
    return np.asarray(points @ np.linalg.eigh(points.T @ points)[1])


def cloud_tests(gram: Array, *, is_ring: bool = False) -> list[PermutationTest]:
    """Return the test that compares the first two axes with those of round Gaussian clouds."""
    if len(gram) < FEWEST_FOR_A_CLOUD:
        return []
    statistic = _ring_statistic if is_ring else variance_share_on_curve
    return [
        (
            statistic(first_two_axes(gram)),
            partial(_null_statistic, statistic, _gaussian_cloud, len(gram)),
        )
    ]


def _ring_statistic(axes: Array) -> float:
    """Return how nearly the points lie on a circle, from 0 to 1, given their first two axes.

    This is the squared mean radius over the mean squared radius, after standardizing both axes.
    """
    radii = np.linalg.norm(axes / (axes.std(axis=0) + 1e-300), axis=1)
    return float(radii.mean() ** 2 / 2)


def _shuffle_is_robinsonian(entries: Array, rng: Generator) -> float:
    return bool(recognize(rng.permutation(entries), kind="dissimilarity"))


def robinsonian_tests(ranks: Array) -> list[PermutationTest]:
    """Return the test for a Robinsonian matrix, whose statistic is 1 if a matrix is Robinsonian.

    So the p-value estimates how often shuffling the entries gives another Robinsonian matrix. The
    usual test would fail here: a long thin chain has no strong axis, though it is as well ordered
    as data can be.
    """
    return [(1, partial(_shuffle_is_robinsonian, condensed(ranks)))]
