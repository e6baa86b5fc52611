"""Test the claim that the data have no order at all.

The statistic is the share of the data's variation that lies along their strongest axis. It is
compared with the same share in data that are shuffled so as to lose any order and keep the rest.
A share does not grow with the noise, so counts that merely scatter widely do not pass for ordered.
Structure is not yet a gradient: the distances in a round cloud of points have strong axes too. So a
matrix must pass a second test, that its second axis is weak or is a smooth function of the first,
as in a horseshoe. That is compared with round Gaussian clouds, and the greater p-value counts (an
intersection-union test).

A table with very few rows or columns has too few axes for a share. There the statistic is that
variation itself, and the second test is added if there are rows enough.
"""

from collections.abc import Callable
from functools import partial
from math import isqrt
from typing import Any, TypeAlias

import numpy as np

from pqseriation._runtime.forks import loading
from pqseriation._types import Array
from pqseriation.diagnostics.departure import along_a_curve, first_two_axes
from pqseriation.matrix.checks.ties import condensed
from pqseriation.matrix.storage import squared
from pqseriation.measures.classical_scaling import double_centred
from pqseriation.robinson import recognize

Generator: TypeAlias = np.random.Generator
# The data's own statistic, and a function that draws one from data with no order.
Trial: TypeAlias = tuple[float, Callable[[Generator], float]]

FEWEST_AXES = 6
DISPERSION = 0.3
MIXING_ROUNDS = 12
MOST_FINDS = 1e8
FEWEST_FOR_A_CLOUD, MOST_FOR_A_CLOUD = 12, 300  # rows; of more, a sample is taken
POWER_STEPS, MOST_FOR_FULL_SOLVER = 30, 300


def _strongest_share(residuals: Array) -> float:
    wide = residuals.T if len(residuals) > residuals.shape[1] else residuals
    if (total := float((wide**2).sum())) < 1e-18:
        return 0.0
    if len(wide) <= MOST_FOR_FULL_SOLVER:
        return float(np.linalg.eigvalsh(wide @ wide.T)[-1]) / total
    vector = wide[(wide**2).sum(axis=1).argmax()]
    for _ in range(POWER_STEPS):  # an estimate serves, since the shuffles get the same one
        vector = wide @ (vector / np.linalg.norm(vector)) @ wide
    return float(np.linalg.norm(vector)) / total


def _evened(residuals: Array, axis: int) -> Array:
    return np.asarray(residuals / np.sqrt((residuals**2).mean(axis=axis, keepdims=True) + 1e-12))


def _table_share(counts: Array) -> float:
    """Take the departures from independence, and give every row and column an equal say."""
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / counts.sum()
    if min(counts.shape) < FEWEST_AXES:
        return float(np.linalg.norm((counts - expected) / np.sqrt(expected), 2))
    # One type that happens to abound lowers the shares of all the rest, which would look like an
    # axis. So the expected counts are fitted again, with less weight on the large cells.
    for axis in (1, 0) * 3:
        weights = 1 / (1 + DISPERSION * expected)
        expected *= np.expand_dims(
            (weights * counts).sum(axis) / (weights * expected).sum(axis), axis
        )
    residuals = (counts - expected) / np.sqrt(expected)
    return _strongest_share(_evened(_evened(residuals, 0), 1))


def _traded(present: Array, rng: Generator) -> Array:
    """Again and again, pair the rows off and deal out the types that only one of a pair has.

    Every row and column keeps its total. This is the Curveball algorithm of Strona and others.
    """
    present, half = present.copy(), len(present) // 2
    for _ in range(MIXING_ROUNDS):
        ones, others = rng.permutation(len(present))[: 2 * half].reshape(2, half)
        pair, column = np.nonzero(present[ones] != present[others])
        dealt = present[ones[pair], column][np.argsort(pair + 0.5 * rng.random(len(pair)))]
        present[ones[pair], column], present[others[pair], column] = dealt, ~dealt
    return present


def _drawn(statistic: Callable[[Array], float], shuffle: Callable[..., Array], *args: Any) -> float:
    return statistic(shuffle(*args))


def _dealt(rows: Array, columns: Array, rng: Generator) -> Array:
    with loading:
        from scipy.stats import random_table

    return np.asarray(random_table(rows, columns, seed=rng).rvs())


def table_trials(counts: Array, rng: Generator, *, is_presence: bool) -> list[Trial]:
    """Shuffle the finds among the rows, keeping the total of every row and every type."""
    counts = np.ceil(counts * min(1, MOST_FINDS / (counts.sum() + 1)) - 0.5).astype(np.int64)
    counts = counts[counts.any(axis=1)][:, counts.any(axis=0)]
    if min(counts.shape) < 2:
        return []
    if is_presence:
        # The table and its shuffles all lie equally far from one centre. So the test is valid
        # however slowly the trades mix (Besag and Clifford's method).
        return [
            (_table_share(counts), partial(_drawn, _table_share, _traded, _traded(counts > 0, rng)))
        ]
    totals = counts.sum(axis=1), counts.sum(axis=0)
    trials: list[Trial] = [(_table_share(counts), partial(_drawn, _table_share, _dealt, *totals))]
    if 2 < counts.shape[1] < FEWEST_AXES:
        roots = np.sqrt(counts / totals[0][:, None])[
            rng.permutation(len(counts))[:MOST_FOR_A_CLOUD]
        ]
        roots -= roots.mean(axis=0)
        trials += cloud_trials(roots @ roots.T)
    return trials


def _columns_shuffled(scores: Array, rng: Generator) -> Array:
    return rng.permuted(scores, axis=0)


def feature_trials(cells: Array) -> list[Trial]:
    """Shuffle each column of measurements on its own."""
    if not cells.size:
        return []
    scores = np.ma.masked_invalid(cells).anom(axis=0).filled(0)
    scores = _evened(scores / (np.abs(scores).max(axis=0) + 1e-300), 0)
    return [
        (_strongest_share(scores), partial(_drawn, _strongest_share, _columns_shuffled, scores))
    ]


def _centred(entries: Array) -> Array:
    """Return a condensed vector's square, less how near each point is to all on the whole."""
    square = squared(entries - entries.mean(), n := (1 + isqrt(1 + 8 * len(entries))) // 2)
    own = square.sum(axis=1) / (n - 2)
    square -= own[:, None] + own
    np.fill_diagonal(square, 0)
    return square


def _entries_shuffled(entries: Array, rng: Generator) -> Array:
    return _centred(rng.permutation(entries))


def matrix_trials(
    ranks: Array, rng: Generator, gram: Array | None = None, *, is_ring: bool = False
) -> list[Trial]:
    """Shuffle the entries. `gram` has the inner products for the second test, if not the ranks'."""
    if len(ranks) < 3:
        return []
    observed = _centred(condensed(ranks))
    shuffled = partial(_drawn, _strongest_share, _entries_shuffled, condensed(observed))
    if gram is None:
        some = rng.permutation(len(ranks))[:MOST_FOR_A_CLOUD]
        gram = double_centred(-ranks[np.ix_(some, some)].astype(float))
    return [(_strongest_share(observed), shuffled), *cloud_trials(gram, is_ring=is_ring)]


def _cloud(n: int, rng: Generator) -> Array:
    points = rng.standard_normal((n, 2))
    points -= points.mean(axis=0)
    return np.asarray(points @ np.linalg.eigh(points.T @ points)[1])


def cloud_trials(gram: Array, *, is_ring: bool = False) -> list[Trial]:
    """Compare the first two axes of these inner products with those of round clouds."""
    if len(gram) < FEWEST_FOR_A_CLOUD:
        return []
    statistic = _along_a_ring if is_ring else along_a_curve
    return [(statistic(first_two_axes(gram)), partial(_drawn, statistic, _cloud, len(gram)))]


def _along_a_ring(axes: Array) -> float:
    """Return the share of two standardized axes that a constant radius explains."""
    radii = np.linalg.norm(axes / (axes.std(axis=0) + 1e-300), axis=1)
    return float(radii.mean() ** 2 / 2)


def _fits_a_shuffle(entries: Array, rng: Generator) -> float:
    return bool(recognize(rng.permutation(entries), kind="dissimilarity"))


def exact_trials(ranks: Array) -> list[Trial]:
    """For a matrix that an order fits exactly, ask how often one fits its shuffled entries.

    A long thin chain has no strong axis, though it is as well ordered as data can be.
    """
    return [(1, partial(_fits_a_shuffle, condensed(ranks)))]
