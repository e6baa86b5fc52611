from itertools import combinations, islice
from math import factorial

import numpy as np
import pytest
from hypothesis import given

import pqseriation as pq
from pqseriation.near import states
from tests.naive import is_consecutive
from tests.near.inputs import gappy, unknown, with_gaps
from tests.near.naive import valid_orders
from tests.strategies import tied_matrices


@pytest.fixture
def no_twins(monkeypatch):
    """Count as if no two points could be exchanged, so that every subset is a state."""
    monkeypatch.setattr(states, "find_twins", lambda constraints: [])


@pytest.mark.slow
@given(gappy(tied_matrices(max_size=6)))
def test_orders_match_brute_force(jit, walk, d):
    expected = valid_orders(d)
    for values, kind in [(d, "dissimilarity"), (-d, "similarity")]:
        result = pq.recognize_incomplete(values, kind=kind)
        orders = list(result.orders())
        assert sorted(orders) == expected
        assert (bool(result), result.count()) == (bool(expected), len(expected))
        assert tuple(result.order) == orders[0] if expected else result.order is None
    halves = list(result.orders(up_to_reversal=True))
    assert len(halves) == result.count(up_to_reversal=True)
    assert sorted(min(o, o[::-1]) for o in halves) == [o for o in expected if o <= o[::-1]]


def test_the_orders_need_not_form_a_tree():
    d = unknown(4)
    d[1, 3] = d[3, 1] = 1
    d[2, 3] = d[3, 2] = 2
    orders = set(pq.recognize_incomplete(d).orders())
    blocks = [set(s) for k in (2, 3) for s in combinations(range(4), k)]
    assert (len(orders), orders) == (16, set(valid_orders(d)))
    # Only the tree of all 24 orders keeps no set together.
    assert not any(all(is_consecutive(block, order) for order in orders) for block in blocks)


@pytest.mark.slow
def test_the_worst_input_of_21_points_is_within_the_default_budget(no_twins):
    assert pq.recognize_incomplete(unknown(21)).count() == factorial(21)


def test_counts_beyond_64_bits(compiled):
    """Six groups of seven on a line, with one tie hidden."""
    group = np.arange(42) // 7
    d = np.abs(group[:, None] - group) + 1.0
    np.fill_diagonal(d, 0)
    d[0, 1] = d[1, 0] = np.nan
    assert pq.recognize_incomplete(d).count() == 2 * factorial(7) ** 6 > 2**64


@pytest.mark.parametrize("n", [63, 64, 65, 130])
def test_states_of_several_words(compiled, walk, n):
    d = pq.datasets.matrix("line", n)
    result = pq.recognize_incomplete(with_gaps(d, 0.1))
    assert set(result.orders()) == set(pq.recognize(d).orders())
    assert result.count() == 2


def test_an_order_is_found_where_counting_is_over_budget(no_twins):
    result = pq.recognize_incomplete(unknown(40), max_states=1000)
    assert len(set(islice(result.orders(), 2000))) == 2000
    with pytest.raises(pq.BudgetError, match="budget of 1,000 states"):
        result.count()


def test_a_cycle_is_refuted_whatever_the_budget():
    d = unknown(10)
    d[:4, :4] = [[0, 1, 2, 1], [1, 0, 1, 2], [2, 1, 0, 1], [1, 2, 1, 0]]
    result = pq.recognize_incomplete(d, max_states=20)
    assert (bool(result), result.count(), list(result.orders())) == (False, 0, [])
    assert result.ordered_labels is None


def test_the_budget_is_exact(no_twins):
    """Of the 32 subsets, 8 have the first point without the second, and so end no order."""
    assert pq.recognize_incomplete(unknown(5), max_states=24).count() == 120
    with pytest.raises(pq.BudgetError):
        pq.recognize_incomplete(unknown(5), max_states=23).count()


def test_a_complete_matrix_needs_no_budget():
    assert pq.recognize_incomplete(np.ones((50, 50)), max_states=1).count() == factorial(50)


def test_labels_and_exact_values():
    big = 2**70
    m = pq.Matrix([[0, big, None], [big, 0, big + 1], [None, big + 1, 0]], labels="abc")
    result = pq.recognize_incomplete(m)
    assert result.ordered_labels == ["a", "b", "c"]
    assert list(result.orders(up_to_reversal=True)) == [("a", "b", "c"), ("b", "a", "c")]


def test_bad_input():
    with pytest.raises(pq.InputError, match="not symmetric"):
        pq.recognize_incomplete([[0, np.nan], [1, 0]])
    with pytest.raises(pq.InputError, match="max_states"):
        pq.recognize_incomplete(unknown(3), max_states=0)
    with pytest.raises(pq.InputError, match="recognize_incomplete"):
        pq.recognize(unknown(3))
