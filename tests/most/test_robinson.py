import pickle
from itertools import combinations, permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import pqseriation as pq
from pqseriation.most import oracles, robinson
from pqseriation.near import search
from pqseriation.optimize import hitting_set
from tests.near import naive
from tests.near.inputs import noisy_line, uniform, with_gaps
from tests.seriation.inputs import DISGUISES, coin_tosses

seeds = st.integers(0, 9999)


def has_order(d, points, slack):
    return any(naive.needed_slack(d, order) <= slack for order in permutations(points))


def without_entries(d, pairs):
    d = [list(row) for row in d]
    for a, b in pairs:
        d[a][b] = d[b][a] = np.nan
    return d


def smallest(things, fits):
    """All the smallest choices of things for which `fits` holds."""
    for size in range(len(things) + 1):
        if found := [list(own) for own in combinations(things, size) if fits(own)]:
            return found


def check(result, best):
    assert result.dropped in best
    assert (result.optimal, result.bound) == (True, len(best[0]))
    best.remove(result.dropped)
    assert result.alternative in (best or [None])


@pytest.fixture(params=["few", "many"])
def size(request, monkeypatch):
    """Run the test also as if there were many points and elements."""
    if request.param == "many":
        monkeypatch.setattr(oracles, "MAX_POINTS_FOR_QUADRUPLES", 0)
        monkeypatch.setattr(oracles, "MAX_EVENTS_TRIED", 1)
        monkeypatch.setattr(hitting_set, "MAX_ELEMENTS_ENUMERATED", 0)


@pytest.mark.slow
@settings(max_examples=20)
@given(seeds, st.sampled_from([4, 30]), st.sampled_from([0, 0, 2]), st.sampled_from([0, 0, 0.15]))
def test_points_against_exhaustive_search(size, seed, values, slack, gaps):
    d = with_gaps(uniform(6, values, seed), gaps, seed)
    rows = d.tolist()
    result = pq.most_robinson(40 - d, slack=slack, kind="similarity")
    check(result, smallest(range(6), lambda own: has_order(rows, {*range(6)} - {*own}, slack)))
    kept = sorted({*range(6)} - {*result.dropped})
    expected = [own for own in permutations(kept) if naive.needed_slack(rows, own) <= slack]
    assert sorted(result.rest.orders()) == expected
    assert tuple(result.order) in expected


@pytest.mark.slow
@pytest.mark.parametrize("chains", [True, False])
@settings(max_examples=12)
@given(seeds, st.sampled_from([0, 0, 2]), st.sampled_from([0, 0.15]))
def test_entries_against_exhaustive_search(size, monkeypatch, chains, seed, slack, gaps):
    if not chains:
        monkeypatch.setattr(oracles, "find_chain", lambda *given: None)
    d = with_gaps(uniform(5, 30, seed), gaps, seed)
    rows, pairs = d.tolist(), list(combinations(range(5), 2))
    result = pq.most_robinson(d, drop="entries", slack=slack)
    check(
        result, smallest(pairs, lambda own: has_order(without_entries(rows, own), range(5), slack))
    )
    needed = naive.needed_slacks(without_entries(rows, result.dropped))
    assert sorted(result.rest.orders()) == [own for own in needed if needed[own] <= slack]


@pytest.mark.parametrize("slack", [0, 8])
def test_planted_errors_are_found(slack):
    d = noisy_line(60, slack // 2)
    wrong = [(3, 50), (10, 12), (20, 41)]
    for (a, b), value in zip(wrong, (5, 400, 550), strict=True):
        d[a, b] = d[b, a] = value
    before = d.copy()
    result = pq.most_robinson(d, drop="entries", slack=slack)
    assert (result.dropped, result.optimal) == (wrong, True)
    assert np.array_equal(d, before)
    points = pq.most_robinson(d, slack=slack)
    assert all(len({*pair} & {*points.dropped}) == 1 for pair in wrong)
    assert "Another choice is as good" in points.notes[0]


@pytest.mark.parametrize("drop", ["points", "entries"])
def test_a_short_budget_gives_an_answer_and_a_bound(monkeypatch, drop):
    monkeypatch.setattr(hitting_set, "MAX_WORK", 30)
    result = pq.most_robinson(uniform(45), drop=drop)
    assert 0 < result.bound < len(result.dropped)
    assert (result.optimal, bool(result.rest)) == (False, True)
    assert f"at least {result.bound} must go" in repr(result)


@pytest.mark.slow
@pytest.mark.parametrize("drop", ["points", "entries"])
@pytest.mark.parametrize("disguise", DISGUISES)
def test_awkward_types(disguise, drop):
    rewrite, kind = DISGUISES[disguise]
    plain = pq.most_robinson(coin_tosses(6), drop=drop)
    result = pq.most_robinson(rewrite(coin_tosses(6)), drop=drop, kind=kind)
    assert (len(result.dropped), bool(result.rest)) == (len(plain.dropped), True)


def test_a_count_past_the_budget_names_no_option_that_is_lacking(monkeypatch):
    monkeypatch.setattr(search, "DEFAULT_BUDGET_WORDS", 8)
    with pytest.raises(pq.BudgetError, match="2 states; leave out"):
        pq.most_robinson(noisy_line(9, 20), slack=38).rest.count()


def typing_error():
    matrix = pq.datasets.load("prea_fortin_19")
    values = matrix.values.copy()
    values[0, 1] = values[1, 0] = 9
    return pq.Matrix(values, matrix.labels)


def test_a_typing_error_is_named():
    result = pq.most_robinson(typing_error(), drop="entries")
    assert (result.dropped_labels, result.rest.count()) == ([("p1", "p2")], 16)
    assert pickle.loads(pickle.dumps(result)).notes == ["No other choice is as good."]
    assert "without p1 to p2 (9.0)" in pq.near_orders(typing_error(), 0).blame


@pytest.mark.slow
@settings(max_examples=40)
@given(seeds, st.sampled_from([3, 30]))
def test_blame_names_just_what_is_to_blame(seed, values):
    rows = uniform(5, values, seed).tolist()
    blame = pq.near_orders(rows, 0).blame or ""
    if has_order(rows, range(5), 0):
        assert not blame
        return
    pairs = combinations(range(5), 2)
    entries = [own for own in pairs if has_order(without_entries(rows, [own]), range(5), 0)]
    points = [str(x) for x in range(5) if has_order(rows, {*range(5)} - {x}, 0)]
    named = [f"{a} to {b} ({rows[a][b]})" for a, b in entries] or points
    assert blame.endswith(f" {', '.join(named)}.") if named else not blame


def test_sparse_input_and_bad_input(monkeypatch):
    ring = sparse.csr_array(np.roll(np.eye(9), 1, 0) + np.roll(np.eye(9), -1, 0))
    assert len(pq.most_robinson(ring).dropped) == len(
        pq.most_robinson(ring, drop="entries").dropped
    )
    assert pq.most_robinson(ring).rest.count() == 2
    monkeypatch.setattr(robinson, "MAX_POINTS", 5)
    for options in {"drop": "rows"}, {"slack": -1}, {"slack": None}, {"drop": "entries"}:
        with pytest.raises(pq.InputError, match=r"drop|slack"):
            pq.most_robinson(uniform(6), **options)
