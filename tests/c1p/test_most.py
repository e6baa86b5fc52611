import pickle
from fractions import Fraction
from itertools import combinations, permutations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pqseriation as pq
from pqseriation.c1p import most_consecutive
from pqseriation.c1p.most import conflicts, oracles, searches
from pqseriation.optimize import hitting_set, linear_forest
from tests.c1p import naive
from tests.naive import is_consecutive

TRIANGLE = {"x": {"a", "b"}, "y": {"b", "c"}, "z": {"a", "c"}}


def heaviest(n, sets, weights):
    return max(
        sum(w for members, w in zip(sets, weights, strict=True) if is_consecutive(members, order))
        for order in permutations(range(n))
    )


def check_tree(result, n, sets):
    assert sorted(result.kept + result.dropped) == list(range(len(sets)))
    orders = set(naive.orders(list(range(n)), [sets[i] for i in result.kept], False))
    assert set(result.tree.orders()) == orders
    assert tuple(result.order) in orders
    assert not any(is_consecutive(sets[i], order) for i in result.dropped for order in orders)


@pytest.mark.slow
@given(st.data())
def test_against_every_order(data):
    n = data.draw(st.integers(3, 6))
    sets = data.draw(st.lists(st.sets(st.integers(0, n - 1), max_size=4), min_size=3, max_size=14))
    weight = st.sampled_from([0, 1, 1, 2, 5, 0.1, 0.2, 0.3, 10**20, Fraction(1, 3)])
    weights = [data.draw(weight) for _ in sets]
    result = most_consecutive(sets, weights=weights, leaves=n)
    exact = [Fraction(str(w)) for w in weights]
    assert result.optimal
    assert sum(exact[i] for i in result.kept) == heaviest(n, sets, exact)
    check_tree(result, n, sets)


@pytest.fixture(params=["subsets", "program", "program, no triples"])
def solver(request, monkeypatch):
    """Run the test with each way of finding the lightest hitting set."""
    if request.param != "subsets":
        monkeypatch.setattr(hitting_set, "MAX_ELEMENTS_ENUMERATED", 0)
    if request.param.endswith("triples"):
        monkeypatch.setattr(oracles, "MAX_ELEMENTS_FOR_TRIPLES", 0)


def answers(n, sets, drop, groups):
    """Every choice of things to drop that leaves an order and needs each of its members."""
    found = set()
    if drop == "items":
        for size in range(n + 1):
            for order in permutations(range(n), size):
                if all(is_consecutive(members, order) for members in sets):
                    found.add(frozenset(range(n)) - set(order))
    else:
        for order in permutations(range(n)):
            broken = (k for k, members in enumerate(sets) if not is_consecutive(members, order))
            found.add(frozenset(groups[k] for k in broken))
    return {choice for choice in found if not any(other < choice for other in found)}


@pytest.mark.slow
@pytest.mark.parametrize("drop", ["sets", "items", "groups"])
@settings(max_examples=25)
@given(st.integers(0, 9999), st.integers(4, 11), st.sampled_from([[1], [1, 2, 3], [0.1, 0.2, 0.3]]))
def test_each_kind_of_choice_against_every_order(solver, drop, seed, count, costs):
    rng = np.random.default_rng(seed)
    sets = [set(rng.choice(6, rng.integers(2, 5), replace=False).tolist()) for _ in range(count)]
    groups = rng.permutation(np.arange(count) // (2 if drop == "groups" else 1)).tolist()
    options = {"sets": {}, "items": {"drop": "items"}, "groups": {"groups": groups}}[drop]
    weights = rng.choice(costs, 6 if drop == "items" else max(groups) + 1).tolist()
    result = most_consecutive(sets, weights=weights, leaves=6, **options)
    losses = {
        choice: sum(Fraction(str(weights[k])) for k in choice)
        for choice in answers(6, sets, drop, groups if drop == "groups" else range(count))
    }
    best = [sorted(choice) for choice, loss in losses.items() if loss == min(losses.values())]
    assert result.dropped in best
    assert (result.optimal, result.bound) == (True, float(min(losses.values())))
    best.remove(result.dropped)
    assert result.alternative in (best or [None])
    assert ("No other choice" in str(result.notes)) == (bool(result.dropped) and not best)
    kept = [members for k, members in enumerate(sets) if k not in result.dropped_sets]
    items = result.kept if drop == "items" else list(range(6))
    orders = {o for o in permutations(items) if all(is_consecutive(own, o) for own in kept)}
    assert set(result.tree.orders()) == orders
    assert tuple(result.order) in orders


@pytest.mark.slow
@pytest.mark.parametrize(("count", "work"), [(20, 0), (24, 5000), (24, 0)])
@pytest.mark.parametrize("seed", range(3))
def test_optimal_is_said_only_of_the_best(count, work, seed, monkeypatch):
    monkeypatch.setattr(hitting_set, "MAX_WORK", work)
    monkeypatch.setattr(oracles, "MAX_ELEMENTS_FOR_TRIPLES", 0)
    monkeypatch.setattr(conflicts, "PAIRS_PER_BATCH", 50)
    rng = np.random.default_rng(seed)
    pool = [set(members) for size in (2, 3, 4) for members in combinations(range(6), size)]
    sets, weights = rng.permutation(pool)[:count].tolist(), rng.integers(1, 4, count)
    result = most_consecutive(sets, weights=weights, leaves=6)
    assert result.optimal == (count == 20 or work == 5000)
    best = heaviest(6, sets, weights)
    assert best >= weights[result.kept].sum() >= (best if result.optimal else 0.9 * best)
    assert 0 < result.bound <= weights.sum() - best
    assert ("not proved" in repr(result)) != result.optimal
    check_tree(result, 6, sets)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_pairs_are_solved_as_a_linear_forest(seed):
    rng = np.random.default_rng(seed)
    pairs = [set(pair) for pair in combinations(range(7), 2)]
    weights = rng.random(21) if seed % 2 else rng.integers(0, 4, 21)
    result = most_consecutive(pairs, weights=weights)
    assert result.optimal
    assert weights[result.kept].sum() == pytest.approx(heaviest(7, pairs, weights))
    check_tree(result, 7, pairs)


@pytest.mark.slow
@pytest.mark.parametrize("exchanges", [0, 100])
@settings(max_examples=12)
@given(st.integers(0, 9999), st.sampled_from([[1], [1, 2, 3], range(1, 500), [0.1, 0.25, 0.7]]))
def test_an_alternative_among_pairs_against_every_order(monkeypatch, exchanges, seed, costs):
    monkeypatch.setattr(searches, "MAX_ELEMENTS_UNLIMITED", 0)
    monkeypatch.setattr(linear_forest, "MAX_EXCHANGES", exchanges)
    rng = np.random.default_rng(seed)
    pairs = [set(pair) for pair in rng.permutation(list(combinations(range(6), 2)))[:9].tolist()]
    weights = rng.choice(costs, 9).tolist()
    result = most_consecutive(pairs, weights=weights, leaves=6)
    losses = {
        choice: sum(Fraction(str(weights[k])) for k in choice)
        for choice in answers(6, pairs, "sets", range(9))
    }
    best = [sorted(choice) for choice, loss in losses.items() if loss == min(losses.values())]
    best.remove(result.dropped)
    assert result.alternative in (best or [None])
    assert (result.notes == ["No other choice is as good."]) == (not best)


@pytest.mark.slow
@pytest.mark.parametrize("size", [2, 3])
def test_the_notes_on_a_long_ring_of_sets(size):
    ring = [{(k * (size - 1) + i) % (30 * (size - 1)) for i in range(size)} for k in range(30)]
    assert most_consecutive(ring, weights=range(1, 31)).notes == ["No other choice is as good."]
    for weight in (0, 1):
        result = most_consecutive(ring, weights=[weight] * 30)
        assert result.notes[0].startswith("Another choice is as good")
        assert not set(result.dropped) <= set(result.alternative)
        assert pq.consecutive_ones([ring[k] for k in range(30) if k not in result.alternative])


def test_a_path_through_all_the_items_needs_no_integer_program(monkeypatch):
    monkeypatch.delattr(linear_forest, "minimize")
    pairs = [{k, k + step} for step in (1, 2) for k in range(30 - step)]
    result = most_consecutive(pairs)
    assert (len(result.kept), result.optimal) == (29, True)


@pytest.mark.slow
def test_nothing_is_proved_of_weights_that_the_solver_cannot_tell_from_zero():
    pairs = [set(pair) for pair in combinations(range(7), 2)]
    assert not most_consecutive(pairs, weights=[10**30, *range(1, 21)]).optimal


def test_groups_by_name_and_bad_groups():
    voters = {"x": "Zed", "y": "Ann", "z": "Zed"}
    result = most_consecutive(TRIANGLE, groups=voters, weights={"Ann": 2, "Zed": 1})
    assert (result.groups, result.dropped, result.dropped_sets) == (("Zed", "Ann"), [0], [0, 2])
    assert "kept 1 of 2 groups (optimal), dropped Zed" in repr(result)
    assert pickle.loads(pickle.dumps(result)).notes == ["No other choice is as good."]
    for options, message in [
        ({"groups": [1, 2]}, "2 groups for 3 sets"),
        ({"groups": "abc"}, "a label for each set"),
        ({"groups": [1, None, 2]}, "group of set 'y'"),
        ({"groups": [1, 2, np.nan]}, "group of set 'z'"),
        ({"groups": [[1], 2, 2]}, "group of set 'x'"),
        ({"groups": [(1, [2]), 2, 2]}, "group of set 'x'"),
        ({"groups": voters, "weights": [1, 1, 1]}, "3 weights for 2 groups"),
        ({"groups": voters, "drop": "items"}, "do not go with"),
        ({"drop": "items", "weights": {"a": 1}}, "lack the item 'b'"),
        ({"drop": "rows"}, "drop"),
    ]:
        with pytest.raises(pq.InputError, match=message):
            most_consecutive(TRIANGLE, **options)


def test_many_small_conflicts_are_exact_even_inside_one_set(monkeypatch):
    monkeypatch.setattr(hitting_set, "MAX_WORK", 0)
    sets = [{3 * k + a, 3 * k + b} for k in range(30) for a, b in combinations(range(3), 2)]
    result = most_consecutive([*sets, set(range(90))], weights=[2, 1, 2] * 30 + [1], leaves=91)
    assert (result.dropped, result.optimal) == (list(range(1, 90, 3)), True)


def test_planted_sets_are_found_where_plain_greedy_is_misled(monkeypatch):
    monkeypatch.setattr(hitting_set, "MAX_WORK", 0)
    rng = np.random.default_rng(0)
    sets = [set(rng.choice(40, 5, replace=False).tolist()) for _ in range(6)]
    sets += [set(members.tolist()) for members in pq.datasets.intervals(40, 80, 10)]
    tree = pq.PQTree(40)
    assert sum(not tree.reduce(members) for members in sets) > 15
    assert most_consecutive(sets).dropped == list(range(6))


def test_names_and_weights_by_name():
    by_name = {"z": 2, "y": 3, "x": 1}
    frame = pd.DataFrame([[1, 1, 0], [0, 1, 1], [1, 0, 1]], list("xyz"), list("abc"))
    for data in (TRIANGLE, frame):
        for weights in (by_name, pd.Series(by_name), pd.Series([1, 3, 2]), iter([1, 3, 2])):
            result = most_consecutive(data, weights=weights)
            assert (result.kept, result.dropped, result.dropped_labels) == ([1, 2], [0], ["x"])
            assert result.ordered_labels == [result.leaves[i] for i in result.order] == list("acb")
    assert "most_consecutive" in repr(pq.consecutive_ones(TRIANGLE))
    assert (most_consecutive([]).dropped, most_consecutive([]).optimal) == ([], True)


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ([1, 2], "2 weights for 3 sets"),
        ([1, -1, 1], "set 'y'.*not -1"),
        ([1, 1, np.nan], "set 'z'.*not nan"),
        ([np.inf, 1, 1], "not inf"),
        (["1", 1, 1], "not '1'"),
        ({"x": 1, "y": 1}, "lack the set 'z'"),
        (3, "a number for each set"),
    ],
)
def test_bad_weights(weights, message):
    with pytest.raises(pq.InputError, match=message):
        most_consecutive(TRIANGLE, weights=weights)
