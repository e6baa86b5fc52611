"""The compatible orders that respect known phases, against brute force."""

from itertools import pairwise
from math import factorial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pqseriation as pq
from pqseriation.robinson import phased_orders
from tests.naive import robinson_orders
from tests.strategies import tied_matrices


@pytest.mark.slow
@settings(max_examples=150)
@given(tied_matrices(max_size=6), st.data())
def test_the_orders_are_those_of_brute_force(d, data):
    n, compatible = len(d), sorted(robinson_orders(d))
    phase = data.draw(st.lists(st.integers(0, 2), min_size=n, max_size=n))
    if compatible and data.draw(st.booleans()):  # phases that some order does respect
        places = np.argsort(data.draw(st.sampled_from(compatible)))
        phase = [sorted(phase)[place] for place in places]
    expected = [o for o in compatible if all(phase[a] <= phase[b] for a, b in pairwise(o))]
    groups = [{i for i in range(n) if phase[i] == k} for k in range(3)]
    for phases in (np.array(phase), groups):
        found = phased_orders(d, phases, kind="dissimilarity")
        assert (bool(found), found.count()) == (bool(expected), len(expected))
        assert sorted(found.orders()) == expected
        assert list(found.orders(1, 3)) == list(found.orders())[1:3]


def test_many_phases_are_counted_without_listing():
    found = phased_orders(1 - np.eye(200), np.arange(200)[::-1] // 5, kind="dissimilarity")
    assert found.count() == factorial(5) ** 40
    assert set(next(found.orders(10**40))[:5]) == set(range(195, 200))
    assert repr(found) == "<PhasedOrders: 1.5e83 orders>"


@pytest.mark.parametrize(
    ("phases", "message"),
    [
        (["ab"], "lacks 'c'"),
        (["ab", "bc"], "'b' more than once"),
        (["ab", "cz"], "'z'"),
        ([1, 2], "a number for each of the 3 rows"),
        ([1, 2, np.nan], "a number for each"),
        ([1, "ab"], "each phase must be an iterable"),
        ({"a": 1}, "must be a sequence"),
    ],
)
def test_bad_phases_are_named(phases, message):
    with pytest.raises(pq.InputError, match=message):
        phased_orders([1, 2, 1], phases, labels="abc")
