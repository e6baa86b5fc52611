"""`PQTree.from_orders` against the definition: keep whatever is consecutive in every order."""

from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pqseriation as pq


def stretches(order):
    n = len(order)
    return {frozenset(order[i:j]) for i in range(n) for j in range(i + 2, n + 1)}


@st.composite
def related_orders(draw):
    n = draw(st.integers(0, 7))
    orders = [draw(st.permutations("abcdefg"[:n]))]
    for _ in range(draw(st.integers(0, 4))):
        order = list(draw(st.sampled_from(orders)))
        i, j = sorted(draw(st.tuples(st.integers(0, n), st.integers(0, n))))
        order[i:j] = draw(st.just(order[i:j][::-1]) | st.permutations(order[i:j]))
        orders.append(order)
    return orders


@pytest.mark.slow
@settings(max_examples=200)
@given(related_orders())
def test_it_holds_the_orders_that_keep_every_common_interval(orders):
    common = set.intersection(*map(stretches, orders))
    expected = {order for order in permutations(orders[0]) if common <= stretches(order)}
    tree = pq.PQTree.from_orders(orders)
    assert set(tree.orders()) == expected
    assert tree.leaves == tuple(orders[0])


@pytest.mark.parametrize("seed", range(5))
def test_enough_samples_of_a_tree_give_it_back(seed):
    tree, rng = pq.datasets.random_tree(300, rng=seed), np.random.default_rng(seed)
    assert pq.PQTree.from_orders(np.array([tree.sample(rng) for _ in range(60)])) == tree


def test_a_deep_tree():
    n = 20_000
    inside_out = np.concatenate([np.arange(n)[::-2], np.arange(n)[::2]])
    assert pq.PQTree.from_orders([np.arange(n), inside_out]).count() == 2 ** (n - 1)


@pytest.mark.parametrize(
    ("orders", "cause"),
    [
        ([], "one order or more"),
        ("abc", "one order or more"),
        ([0, 1, 2], "begins with 0"),
        (["abc", "abd"], "order 1 .*'d'"),
        (["abc", "abc", "ab"], "order 2 "),
        (["aab"], "'a'"),
    ],
)
def test_bad_orders_are_named(orders, cause):
    with pytest.raises(pq.InputError, match=cause):
        pq.PQTree.from_orders(orders)
