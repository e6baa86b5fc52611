"""`scale`, `missing` and Spearman's measure, against SciPy on each pair's shared columns."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.spatial import distance

import pqseriation as pq

BY_HAND = {
    "euclidean": lambda a, b, more: np.sqrt(((a - b) ** 2).sum() * more),
    "cityblock": lambda a, b, more: abs(a - b).sum() * more,
    "chebyshev": lambda a, b, more: abs(a - b).max(),
    "hamming": lambda a, b, more: (a != b).mean(),
    "cosine": lambda a, b, more: distance.cosine(a, b),
    "correlation": lambda a, b, more: 1 - stats.pearsonr(a, b).statistic,
    "spearman": lambda a, b, more: 1 - stats.spearmanr(a, b).statistic,
    "braycurtis": lambda a, b, more: abs(a - b).sum() / (a + b).sum(),
    "kendall": lambda a, b, more: np.minimum(a, b).sum() * more,
}


@pytest.mark.slow
@pytest.mark.parametrize("measure", BY_HAND)
@given(st.integers(0, 10**6), st.sampled_from([0, 0.3]))
def test_each_pair_is_compared_on_the_columns_that_both_have(measure, seed, share):
    rng = np.random.default_rng(seed)
    table = rng.integers(1, 5, (5, 8)).astype(float)
    table[rng.random(table.shape) < share] = np.nan
    table[:, :2] = [1, 2]
    square = pq.from_table(table, measure, missing=True).values
    for i, j in combinations(range(5), 2):
        both = ~np.isnan(table[i] + table[j])
        expected = BY_HAND[measure](table[i, both], table[j, both], 8 / both.sum())
        assert square[i, j] == square[j, i] == pytest.approx(expected, abs=1e-12)


def test_rows_that_share_nothing_have_a_gap_and_are_still_ordered():
    table = [[1, 2, None, None], [2, 3, 4, 5], [None, None, 6, 7], [9, 9, 9, 9]]
    assert np.isnan(pq.from_table(table, "euclidean", missing=True).values[0, 2])
    for function in (pq.seriate, pq.stability):
        assert function(table, measure="euclidean", missing=True, first=0).order.tolist() == [
            0,
            1,
            2,
            3,
        ]


def test_z_scores_give_every_column_the_same_say():
    table = np.random.default_rng(0).normal(size=(6, 3)) * [1, 1e3, 1e200]
    expected = distance.squareform(distance.pdist(stats.zscore(table / [1, 1, 1e200], ddof=1)))
    with_constant = np.column_stack([table, [0.1] * 6])
    assert pq.from_table(with_constant, "euclidean", scale="z").values == pytest.approx(expected)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"measure": "euclidean"}, "use missing=True"),
        ({"measure": "chi2", "missing": True}, "does not go with missing"),
        ({"measure": "kendall", "missing": True, "scale": "z"}, "scale makes negative cells"),
        ({"measure": "euclidean", "missing": True, "scale": "unit"}, "scale must be"),
        ({"scale": "z"}, "scale needs measure"),
        ({"missing": True}, "missing is for a matrix"),
    ],
)
def test_what_does_not_go_together_is_named(options, words):
    with pytest.raises(pq.InputError, match=words):
        pq.seriate([[1, 2], [3, None], [4, 9]], **options)
