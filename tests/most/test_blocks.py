from fractions import Fraction
from itertools import groupby, permutations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pqseriation as pq
from pqseriation.most import blocks


def count_blocks(table, order, weights):
    return sum(
        Fraction(str(weight)) * sum(is_in for is_in, _ in groupby(row[k] for k in order))
        for row, weight in zip(table.tolist(), weights, strict=True)
    )


@pytest.fixture(params=["program", "tour", "poor tour"])
def route(request, monkeypatch):
    """Run the test with the integer program alone, and after a good and a poor first tour."""
    if request.param != "program":
        monkeypatch.setattr(blocks, "MAX_ITEMS_WITHOUT_TOUR", 3)
    if request.param == "poor tour":
        monkeypatch.setattr(blocks, "short_tour", lambda d, run: np.arange(len(d) - 1))


@pytest.mark.slow
@settings(max_examples=30)
@given(st.integers(0, 9999), st.integers(0, 9), st.sampled_from([[1], [0, 1, 5], [0.1, 0.37]]))
def test_against_every_order(route, seed, count, costs):
    rng = np.random.default_rng(seed)
    table, weights = rng.random((count, 6)) < 0.5, rng.choice(costs, count).tolist()
    result = pq.fewest_blocks(table, weights=weights)
    whole = [round(100 * weight) for weight in weights]
    starts = np.diff(table[:, list(permutations(range(6)))].astype(int), prepend=0) == 1
    fewest = Fraction(int((starts.sum(axis=2).T @ whole).min()), 100)
    assert sorted(result.order) == list(range(6))
    assert count_blocks(table, result.order, weights) == fewest
    assert (result.blocks, result.bound, result.optimal) == (float(fewest), float(fewest), True)


@pytest.mark.parametrize("seed", range(3))
def test_the_bound_holds_where_nothing_is_proved(monkeypatch, seed):
    table = np.random.default_rng(seed).random((12, 25)) < 0.4
    best = pq.fewest_blocks(table)
    assert best.optimal
    monkeypatch.setattr(blocks, "short_tour", lambda d, run: np.arange(len(d) - 1))
    assert pq.fewest_blocks(table).blocks == best.blocks
    monkeypatch.setattr(blocks, "MAX_MILP_ITEMS", 0)
    poor = pq.fewest_blocks(table)
    assert 0.9 * best.blocks <= poor.bound <= best.blocks < poor.blocks
    assert not poor.optimal
    assert f"at least {poor.bound}" in poor.notes[0]


def test_labels_frames_and_bad_weights():
    frame = pd.DataFrame([[1, 0, 1, 0], [0, 1, 1, 0], [1, 0, 0, 1]], list("xyz"), list("abcd"))
    result = pq.fewest_blocks(frame)
    assert "".join(result.ordered_labels) in ("bcad", "dacb")
    assert list(result.apply(frame)) == list(result.apply(frame.T).index) == result.ordered_labels
    assert result.to_dict()["blocks"] == 3
    assert pq.fewest_blocks([]).blocks == 0
    assert pq.fewest_blocks([{"a"}]).notes == ["The sets fall into 1 block, the fewest possible."]
    with pytest.raises(pq.InputError, match="weight of set 'y'"):
        pq.fewest_blocks(frame, weights=[1, -1, 1])
