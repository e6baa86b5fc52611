from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pqseriation import InputError, PQTree
from tests.tree.strategies import trees


def turned_pairs(order, wanted):
    place = {leaf: i for i, leaf in enumerate(wanted)}
    return sum(place[a] > place[b] for a, b in combinations(order, 2))


@settings(max_examples=150)
@given(trees(), st.data())
def test_no_order_of_the_tree_is_nearer(pair, data):
    tree, orders = pair
    wanted = data.draw(st.permutations(tree.leaves))
    found = tree.nearest(wanted)
    assert found in orders
    assert turned_pairs(found, wanted) == min(turned_pairs(order, wanted) for order in orders)


def test_no_move_of_one_child_helps_in_a_wide_node():
    tree = PQTree(60)
    tree.reduce_all([range(i, i + 3) for i in range(0, 60, 3)])
    wanted = np.random.default_rng(0).permutation(60).tolist()
    found = tree.nearest(wanted)
    assert found in tree
    assert tree.nearest(found) == found
    least = turned_pairs(found, wanted)
    for i in range(0, 60, 3):
        child, rest = found[i : i + 3], found[:i] + found[i + 3 :]
        assert all(
            turned_pairs(rest[:j] + child + rest[j:], wanted) >= least for j in range(0, 60, 3)
        )


@pytest.mark.slow
def test_a_deep_tree():
    n = 20_000
    tree = PQTree.from_linkage([[i + 1, n + i - 1 if i else 0, i, i + 2] for i in range(n - 1)])
    order = tree.sample(0)
    assert tree.nearest(order) == order


def test_an_order_that_lacks_a_leaf():
    with pytest.raises(InputError, match="'c' is missing"):
        PQTree("abc").nearest("ab")
