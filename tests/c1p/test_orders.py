from math import factorial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pqseriation as pq
from tests.c1p import naive


@st.composite
def families(draw):
    """Arcs of a hidden circle, with a few arbitrary sets among them."""
    n = draw(st.integers(1, 6))
    circle = draw(st.permutations(range(n))) * 2
    arcs = st.builds(lambda i, k: set(circle[i : i + k]), st.integers(0, n - 1), st.integers(0, n))
    return n, draw(st.lists(arcs | arcs | st.sets(st.integers(0, n - 1)), max_size=7))


@pytest.mark.slow
@pytest.mark.parametrize("circular", [False, True])
@given(families())
def test_orders_and_obstructions_match_brute_force(jit, circular, family):
    n, sets = family
    expected = set(naive.orders(range(n), sets, circular))
    result = pq.consecutive_ones(sets, leaves=n, circular=circular)
    assert sorted(result.orders()) == sorted(expected)
    assert result.count() == len(expected)
    assert bool(result) == bool(expected)
    if result:
        assert tuple(result.order) in expected
        assert result.certificate is None
    else:
        assert result.order is result.tree is result.ordered_labels is None
        proof = result.certificate
        assert naive.is_minimal_obstruction(sets, proof.rows, proof.columns, circular)
        assert proof.verify(sets)


def test_circular_orders_start_at_the_first_leaf_wherever_the_circle_is_cut():
    sets = [{0, 1}, {1, 2}, {0, 1, 2, 3}, {0, 1, 2, 3, 4}, {4, 5}]
    for shift in range(7):
        moved = [{(x + shift) % 7 for x in members} for members in sets]
        result = pq.consecutive_ones(moved, leaves=7, circular=True)
        assert set(result.orders()) == set(naive.orders(range(7), moved, True))


@pytest.mark.parametrize("n", range(5))
def test_free_leaves(n):
    assert pq.consecutive_ones([], leaves=n).count() == factorial(n)
    circle = pq.consecutive_ones([], leaves=n, circular=True)
    assert circle.count() == factorial(max(n - 1, 0))
    assert circle.order.tolist() == circle.ordered_labels == list(range(n))


def test_bertins_townships():
    table = pq.datasets.load("bertin_townships")
    result = pq.consecutive_ones(np.asarray(table).T, leaves=table.labels)
    assert result.count() == 967_680
    assert repr(result) == "<ConsecutiveOnes: 967,680 orders of 16 leaves>"
    assert result.ordered_labels in result.tree


def test_a_long_cycle_has_two_circular_orders(compiled):
    assert pq.consecutive_ones(naive.tucker("I", 20_000), circular=True).count() == 2
