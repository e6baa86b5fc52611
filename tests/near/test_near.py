import copy
import json
import pickle
from collections import Counter
from fractions import Fraction
from itertools import permutations
from math import factorial, inf, nan

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse, stats

import pqseriation as pq
from pqseriation.near import decision, search, solver, states
from pqseriation.views import view_of
from tests.naive import robinson_orders
from tests.near import naive
from tests.near.inputs import gappy, noisy_line, uniform, unknown, with_gaps
from tests.seriation.inputs import DISGUISES, coin_tosses
from tests.strategies import robinsonian_matrices, tied_matrices

seeds = st.integers(0, 9999)
sizes = st.sampled_from([6, 6, 5, 4, 3])
small = st.one_of(
    tied_matrices(max_size=6),
    st.builds(uniform, sizes, st.sampled_from([3, 8, 30]), seeds),
    st.builds(noisy_line, sizes, st.sampled_from([8, 20]), seeds),
)
matrices = st.one_of(small, gappy(small))


def near(d, slack=None, **options):
    return pq.near_orders(d, slack, kind="dissimilarity", **options)


def within(needed, slack):
    return [order for order, own in needed.items() if own <= slack]


def check(result, needed, slack):
    """Everything that a result says, against each order's own slack."""
    expected, least = within(needed, slack), min(needed.values())
    orders = list(result.orders())
    assert sorted(orders) == expected
    assert (bool(result), result.count()) == (bool(expected), len(expected))
    assert [order for order in needed if order in result] == expected
    assert result.optimal == (slack == least)
    assert result.bound <= least
    if not expected:
        assert (result.order, result.ordered_labels, result.tree, result.direction) == (None,) * 4
        return
    assert tuple(result.order) == orders[0]
    assert result.certificate is None
    assert result.sample(0) in expected
    assert set(result.tree.orders()) == naive.enclosing_orders(expected)
    halves = list(result.orders(up_to_reversal=True))
    assert len(halves) == result.count(up_to_reversal=True)
    assert sorted(min(o, o[::-1]) for o in halves) == [o for o in expected if o <= o[::-1]]
    if len(orders[0]) > 1:
        assert result.places().tolist() == naive.place_ranges(expected, *result.direction)


@pytest.mark.slow
@given(matrices)
def test_the_least_slack_matches_exhaustive_search(jit, d):
    needed = naive.needed_slacks(d)
    least = min(needed.values())
    for result in (near(d), pq.near_orders(7 - d, kind="similarity")):
        assert result.slack == result.bound == least
        check(result, needed, least)


@pytest.mark.slow
@settings(max_examples=100)
@given(matrices, st.data())
def test_a_given_slack_matches_exhaustive_search(walk, d, data):
    needed = naive.needed_slacks(d)
    least = min(needed.values())
    slack = data.draw(
        st.sampled_from(sorted({0, max(0, least - 1), least + 0.5, *needed.values()}))
    )
    check(near(d, slack), needed, slack)


@pytest.mark.slow
@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@given(matrices, st.sampled_from([10, 1000]), st.sampled_from([0, 3, 997]), st.integers(0, 3))
def test_decimals_are_compared_as_they_are_written(dtype, d, unit, offset, more):
    needed = naive.needed_slacks(d)
    least = min(needed.values())
    decimals = ((d + offset) / unit).astype(dtype)
    result = near(decimals)
    assert result.slack == least / unit
    check(result, needed, least)
    check(near(decimals, (least + more) / unit), needed, least + more)


def test_a_difference_that_equals_the_slack_but_for_rounding_fits():
    assert 0.4 - 0.3 > 0.1
    assert (0, 1, 2) in near([0.4, 0.3, 0.1], 0.1)
    assert (0, 1, 2) not in near([0.4, 0.3, 0.1], 0.0999999999)


@pytest.mark.parametrize("offset", [2**52, 2**62, 2**80])
def test_integers_are_compared_exactly(offset):
    d = uniform(5)
    huge = d.astype(object) + offset
    result = near(huge if offset > 2**63 else huge.astype(np.int64))
    needed = naive.needed_slacks(d)
    assert result.slack == min(needed.values()) > 0
    check(result, needed, result.slack)


@pytest.mark.slow
@pytest.mark.parametrize("disguise", DISGUISES)
def test_awkward_types(disguise):
    rewrite, kind = DISGUISES[disguise]
    values = rewrite(coin_tosses(6))
    sign = -1 if kind == "similarity" else 1
    exact = [[sign * (v if abs(v) == inf else Fraction(v)) for v in row] for row in values.tolist()]
    needed = naive.needed_slacks(exact)
    result = pq.near_orders(values, kind=kind)
    least = min(needed.values())
    assert result.slack == pytest.approx(least, rel=1e-6, abs=0)
    assert result.optimal
    assert sorted(result.orders()) == within(needed, least * Fraction(1_000_001, 1_000_000))


@pytest.mark.parametrize("slack", [inf, 10**400], ids=["infinite", "beyond floats"])
def test_a_huge_slack_admits_every_order(slack):
    for d in uniform(30), uniform(30) / 7:
        assert near(d, slack).count() == factorial(30)


def test_the_least_slack_given_as_a_fraction_is_optimal():
    assert pq.near_orders(pq.datasets.load("robinson_1951_agreement"), Fraction(14, 5)).optimal


@given(robinsonian_matrices(max_size=6), st.integers(1, 25), seeds)
def test_data_within_epsilon_keep_their_orders_at_twice_that(d, epsilon, seed):
    noise = np.triu(np.random.default_rng(seed).choice([-epsilon, 0, epsilon], d.shape), 1)
    result = near((10 * d + 30 + noise + noise.T) / 100, 2 * epsilon / 100)
    assert robinson_orders(d) <= set(result.orders())


@given(matrices, st.integers(1, 12))
def test_a_certificate_holds_by_the_definition(d, lower):
    least = min(naive.needed_slacks(d).values())
    slack = max(least - lower, 0.5)
    proof = near(d, slack).certificate
    if proof is None:
        return
    assert least > slack
    assert proof.chain[0] == proof.chain[-1][::-1]
    for one, other, (x, z, y) in zip(proof.chain, proof.chain[1:], proof.events, strict=False):
        assert d[x, z] - d[x, y] > slack
        assert {one, other} in ({(x, z), (y, z)}, {(z, x), (z, y)})
    assert proof.verify(d)
    assert not proof.verify(np.ones_like(d))


def test_a_certificate_reads_with_the_labels_and_the_values():
    deposits = pq.datasets.load("robinson_1951_agreement")
    result = pq.near_orders(deposits, 1)
    assert "IIA is more similar to IIIB (69.2) than to IIIA (66.4), by more than 1" in str(
        result.certificate
    )
    assert result.bound == 2.8
    assert pq.near_orders(deposits, 0).certificate.verify(deposits)
    assert result.notes[0].startswith("No order fits within the slack 1. slack=None finds")
    for wish in (result.sample, result.places, lambda: result.apply(deposits)):
        with pytest.raises(pq.InputError, match="no order fits within the slack 1"):
            wish()


def prefixes(d, slack):
    """All orders within a slack, by extending the beginnings that fit."""
    d, found = d.tolist(), [()]
    for _ in d:
        longer = ((*own, z) for own in found for z in range(len(d)) if z not in own)
        found = [own for own in longer if naive.needed_slack(d, own) <= slack]
    return found


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_larger_matrices_where_the_search_backtracks(walk, seed):
    d = with_gaps(uniform(8, 30, seed), 0.1 * (seed % 3), seed)
    result = near(d)
    expected = prefixes(d, result.slack)
    assert result.optimal
    assert not prefixes(d, result.slack - 1)
    assert (sorted(result.orders()), result.count()) == (expected, len(expected))
    assert result.places().tolist() == naive.place_ranges(expected, *result.direction)


def test_samples_are_uniform():
    d = uniform(6, 4, seed=3)
    result = near(d, near(d).slack + 1)
    rng = np.random.default_rng(0)
    seen = Counter(result.sample(rng) for _ in range(20 * result.count()))
    assert sorted(seen) == sorted(result.orders())
    assert len(seen) > 40
    assert stats.chisquare(list(seen.values())).pvalue > 0.001


@pytest.mark.parametrize("up_to_reversal", [False, True])
def test_listing_can_start_anywhere(monkeypatch, up_to_reversal):
    result = near(noisy_line(9, 20), 38)
    every = list(result.orders(up_to_reversal=up_to_reversal))
    monkeypatch.setattr(search, "MIN_START_TO_UNRANK", 3)
    for start in (0, 1, 7, 8, len(every) - 2, len(every), 10**30):
        assert list(result.orders(start, start + 5, up_to_reversal)) == every[start : start + 5]


@pytest.mark.parametrize("beam", [3, 1000])
def test_past_the_budget_only_the_count_and_samples_are_lost(monkeypatch, beam):
    monkeypatch.setattr(states, "BEAM_WIDTH", beam)
    d = noisy_line(30, 60)
    whole, poor = near(d), near(d, max_states=40)
    with pytest.raises(pq.BudgetError, match=r"at least .* budget of 40 states") as caught:
        poor.count()
    assert 1 < caught.value.at_least <= whole.count()
    assert pickle.loads(pickle.dumps(caught.value)).at_least == caught.value.at_least
    with pytest.raises(pq.BudgetError, match="sampling"):
        poor.sample()
    assert (poor.slack, poor.optimal, poor.tree) == (whole.slack, True, whole.tree)
    assert np.array_equal(poor.places(), whole.places())
    assert list(poor.orders(stop=50)) == list(whole.orders(stop=50))
    assert "of which at least" in repr(poor.tree)


@pytest.mark.parametrize("count", [7, 10**12 - 1, 1_999 * 10**12, 10**40 - 1, 996 * 10**20])
def test_a_lower_bound_is_rounded_down(count):
    assert 0.9 * count <= Fraction(search.format_lower_bound(count).replace(",", "")) <= count


@pytest.fixture
def impatient(monkeypatch):
    """Make the solver give up wherever it would have to choose."""

    def give_up(self, choose):
        if choose() is not True:
            raise solver.ConflictLimitReached
        return True

    monkeypatch.setattr(solver.Solver, "search", give_up)


def test_an_answer_is_never_guessed(impatient):
    d = uniform(12)
    least = near(d).slack
    result = near(d, max_states=5)
    assert result.bound <= least < result.slack
    assert not result.optimal
    assert naive.needed_slack(d.tolist(), result.order) <= result.slack
    assert "not proved to be the least" in result.notes[0]
    with pytest.raises(pq.BudgetError, match="max_states"):
        near(d, least, max_states=5)


@given(matrices)
def test_the_states_decide_where_the_solver_gives_up(impatient, d):
    needed = naive.needed_slacks(d)
    result = near(d)
    assert (result.slack, result.optimal) == (min(needed.values()), True)
    assert sorted(result.orders()) == within(needed, result.slack)


def test_twins_cost_no_states():
    d = np.repeat(np.repeat(uniform(5), 20, axis=0), 20, axis=1)
    assert near(d, max_states=5000).count() % factorial(20) ** 5 == 0
    assert near(unknown(100), max_states=500).count() == factorial(100)


@pytest.mark.parametrize("n", [63, 64, 65, 130])
def test_a_long_line_has_the_count_of_its_recurrence(n):
    """At the slack 1, points 1 apart fit in the orders that swap some disjoint neighbours."""
    x = np.arange(n)
    fibonacci = [1, 1]
    while len(fibonacci) <= n:
        fibonacci.append(fibonacci[-1] + fibonacci[-2])
    result = near(np.abs(x[:, None] - x), 1)
    assert result.count() == 2 * fibonacci[n]
    assert naive.needed_slack(np.abs(x[:, None] - x).tolist(), result.sample(0)) <= 1


def test_the_tree_gives_both_counts_until_it_is_changed():
    result = near(noisy_line(12, 25))
    tree = result.tree
    assert tree.count() > result.count()
    both = f"holds {tree.count():,} orders, of which {result.count():,} fit"
    assert both in repr(tree)
    assert eval(repr(tree), {"PQTree": pq.PQTree}) == tree
    for plain in (tree.copy(), copy.copy(tree), pickle.loads(pickle.dumps(tree))):
        assert (type(plain), plain) == (pq.PQTree, tree)
    held = tree.count()
    assert any(tree.reduce(result.order[k : k + 2]) and tree.count() < held for k in range(11))
    assert both not in repr(tree)
    assert both in repr(view_of(result).tree)


@given(matrices)
def test_the_tight_comparisons_use_the_whole_slack(d):
    result = near(d)
    assert bool(result.tight) == (result.slack > 0)
    place = np.argsort(result.order)
    for x, z, y in result.tight:
        assert min(place[x], place[y]) < place[z] < max(place[x], place[y])
        assert d[x, z] - d[x, y] == result.slack


def test_labels_frames_json_and_pickles():
    d = noisy_line(6, 20)
    before = d.copy()
    result = pq.near_orders(d, labels="abcdef")
    assert np.array_equal(d, before)
    assert result.ordered_labels == ["abcdef"[k] for k in result.order]
    assert result.ordered_labels in result
    assert "abc" not in result
    assert set(result.direction) <= set(result.sample(1)) == set("abcdef")
    assert np.array_equal(result.apply(d), d[np.ix_(result.order, result.order)])
    assert list(result.to_frame()) == ["place", "label", "earliest", "latest"]
    facts = json.loads(json.dumps(result.to_dict()))
    assert (int(facts["count"]), facts["slack"]) == (result.count(), result.slack)
    assert list(pickle.loads(pickle.dumps(result)).orders()) == list(result.orders())


def test_an_exact_order_needs_no_search_at_any_size(monkeypatch):
    monkeypatch.setattr(decision, "MAX_POINTS", 10)
    d = pq.datasets.matrix("line", 40)
    for slack in (None, 0):
        result = pq.near_orders(d, slack)
        assert (result.slack, result.optimal, result.tree) == (0, True, pq.recognize(d).tree)
    assert not near(uniform(40), 0)
    for slack in (None, 1):
        with pytest.raises(pq.InputError, match="more than 10 points, and this matrix has 40"):
            near(uniform(40), slack)


def test_a_huge_sparse_matrix_is_refused_before_the_work():
    ring = sparse.eye_array(50_000, k=1) + sparse.eye_array(50_000, k=49_999)
    with pytest.raises(pq.InputError, match="more than 5,000 points"):
        pq.near_orders(ring + ring.T, 0.5, kind="similarity")


@pytest.mark.parametrize("slack", [-1, nan, -inf, "least", True, 1j, [1]])
def test_a_bad_slack(slack):
    with pytest.raises(pq.InputError, match="slack must be a number, 0 or more"):
        pq.near_orders(uniform(4), slack)


def test_other_bad_input():
    with pytest.raises(pq.InputError, match="max_states"):
        pq.near_orders(uniform(4), max_states=0)
    with pytest.raises(pq.InputError, match="start"):
        near(uniform(4)).orders(-1)
    assert set(near(unknown(3)).orders()) == set(permutations(range(3)))
