"""`PCTree` against plain enumeration, and its stored forms as literals."""

import copy
import pickle
from base64 import b64decode
from collections import Counter
from itertools import permutations
from math import factorial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pqseriation as pq
from pqseriation import InputError, PCTree, PQTree
from pqseriation.tree import circular_from_spans, frontier_positions, frontier_spans, read_saved
from pqseriation.tree.positional import common_intervals
from tests.naive import is_consecutive
from tests.tree.naive import circular_orders, from_least, is_arc
from tests.tree.strategies import circular_trees, trees


@pytest.mark.slow
@given(st.data())
def test_reductions_keep_the_orders_in_which_the_sets_are_arcs(jit, data):
    leaves = data.draw(st.permutations(range(data.draw(st.integers(1, 7)))))
    tree, orders, kept = PCTree(leaves), circular_orders(leaves, []), []
    for members in data.draw(st.lists(st.lists(st.sampled_from(leaves)), max_size=6)):
        left = {order for order in orders if is_arc(members, order)}
        assert tree.reduce(members) == bool(left)
        orders, kept = left or orders, kept + [set(members)] * bool(left)
        assert (sorted(tree.orders()), tree.count()) == (sorted(orders), len(orders))
    assert (tree.frontier(), tree.leaves) == (min(orders), tuple(leaves))
    found = pq.consecutive_ones(kept or [set()], leaves=leaves, circular=True)
    assert found.pc_tree == tree
    assert (str(found.pc_tree), found.pc_tree.leaves) == (str(tree), tuple(leaves))


@pytest.mark.slow
@given(circular_trees(max_size=6))
def test_membership_takes_any_rotation(case):
    tree, orders = case
    for order in permutations(tree.leaves):
        assert (order in tree) == (from_least(order) in orders)
    assert not any(odd in tree for odd in (None, tree.frontier()[1:], (*tree.frontier(), 0)))


@given(circular_trees(3))
def test_one_of_each_order_and_its_mirror_image(case):
    tree, orders = case
    half = list(tree.orders(up_to_reversal=True))
    assert len(half) == tree.count(up_to_reversal=True) == len(orders) // 2
    assert {*half, *(from_least(order[::-1]) for order in half)} == orders
    assert list(tree.orders(1, 3)) == list(tree.orders())[1:3]


@pytest.mark.slow
@given(circular_trees(5, 5), circular_trees(5, 5))
def test_comparisons_are_those_of_the_sets_of_orders(one, other):
    (a, ours), (b, theirs) = one, other
    assert (a == b, a <= b, a < b, a > b) == (
        ours == theirs,
        ours <= theirs,
        ours < theirs,
        ours > theirs,
    )
    assert (str(a) == str(b)) == (ours == theirs)
    both = a & b
    assert (set() if both is None else set(both.orders())) == ours & theirs
    assert set(a.orders()) == ours


@given(trees())
def test_a_root_closes_into_a_ring(case):
    line, orders = case
    ring = circular_from_spans(line.leaves, frontier_positions(line), frontier_spans(line)[::-1])
    assert set(ring.orders()) == set(map(from_least, orders))


@given(trees())
def test_the_forced_stretches_are_those_of_every_order(case):
    tree, orders = case
    place, least, most = common_intervals(tree)
    line = np.array(tree.leaves)[np.argsort(place)].tolist()
    for b in range(len(line)):
        for a in range(b + 1):
            is_forced = all(is_consecutive(line[a : b + 1], order) for order in orders)
            assert (least[b] <= a and b <= most[a]) == is_forced


@pytest.mark.slow
@given(circular_trees())
def test_every_stored_form_comes_back(case):
    tree, _ = case
    stored = [str(tree), tree.to_json()]
    twins = [*map(read_saved, stored), PCTree.from_json(stored[1]), eval(repr(tree))]
    for twin in [*twins, pickle.loads(pickle.dumps(tree)), copy.copy(tree), copy.deepcopy(tree)]:
        assert (twin, list(twin.orders())) == (tree, list(tree.orders()))


TEXT = 'circular [1 "x y" (b c) [e d f]]'
JSON = (
    '{"format": "pqseriation-pc-tree", "version": 1, "leaves": [1, "b", "c", "d", "e", "f", "x y"],'
    ' "frontier": [0, 4, 3, 5, 1, 2, 6], "nodes": [["C", 0, 7], ["C", 1, 4], ["P", 4, 6]]}'
)
PICKLE = (
    "gASV4gAAAAAAAACMF3Bxc2VyaWF0aW9uLnRyZWUucGN0cmVllIwGUENUcmVllJOUKYGUfZQojAd2ZXJzaW9ulEsBjAZs"
    "YWJlbHOUKEsBjAFilIwBY5SMAWSUjAFllIwBZpSMA3ggeZR0lIwFcmFua3OUQxwAAAAAAQAAAAIAAAADAAAABAAAAAUA"
    "AAAGAAAAlIwIZnJvbnRpZXKUQxwAAAAABAAAAAMAAAAFAAAAAQAAAAIAAAAGAAAAlIwFc3BhbnOUQyQAAAAABwAAAAEA"
    "AAABAAAABAAAAAEAAAAEAAAABgAAAAAAAACUdWIu"
)


def test_version_1_of_each_stored_form():
    tree = PCTree.parse(TEXT)
    assert (str(tree), tree.to_json()) == ('circular [1 [e d f] (b c) "x y"]', JSON)
    assert tree == PCTree.from_json(JSON) == pickle.loads(b64decode(PICKLE))
    assert tree == PCTree.parse(TEXT.replace("circular", "\ufeff circular/1\n"))
    assert tree.count() == 8


@pytest.mark.parametrize(
    ("read", "text", "message"),
    [
        (PCTree.parse, "[a b c]", "column 1: expected 'circular"),
        (PCTree.parse, "\ncircular [a b c)", "line 2, column 16: expected ']'"),
        (PCTree.parse, "circular/2 [a b c]", "only version 1"),
        (PCTree.parse, b"circular ()", "must be a str"),
        (PQTree.parse, TEXT, "PCTree.parse reads it"),
        (PQTree.from_json, JSON, "PCTree.from_json reads"),
        (PCTree.from_json, PQTree(3).to_json(), "PQTree.from_json reads"),
        (PCTree.from_json, JSON.replace('"version": 1', '"version": 2'), "format version 2"),
        (PCTree.from_json, JSON.replace('"C"', '"Q"'), '"P" or "C"'),
        (PCTree(3).__setstate__, {"version": 2}, "format version 2"),
    ],
)
def test_a_wrong_form_is_named(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(("n", "text"), [(0, "()"), (1, "(0)"), (2, "(0 1)"), (3, "(0 1 2)")])
def test_the_smallest_trees(n, text):
    tree = PCTree(n)
    assert tree.reduce_all([range(n), range(n // 2), []])
    assert (str(tree), tree.count()) == (f"circular {text}", factorial(max(n - 1, 0)))
    assert tree == read_saved(str(tree)) == read_saved(tree.to_json()) == tree & tree
    assert tree.sample(0) in tree


def test_a_failure_or_an_error_changes_nothing():
    tree = PCTree("abcde")
    assert not tree.reduce_all(["ab", "ac", "ad"])
    with pytest.raises(InputError, match="'z' is not a leaf"):
        tree.reduce_all(["ab", "az"])
    twin = tree.copy()
    assert twin.reduce("ab")
    assert tree == PCTree("edcba") != twin
    assert tree != PCTree("abcdf")
    assert tree != PQTree("abcde")
    assert not tree <= PCTree("abcd")
    with pytest.raises(InputError, match="'e' is a leaf of only one"):
        tree & PCTree("abcd")


def test_samples_are_even():
    tree, rng = PCTree.parse("circular ((a b) c d)"), np.random.default_rng(0)
    counts = Counter(tree.sample(rng) for _ in range(400))
    assert set(counts) == set(tree.orders())
    assert min(counts.values()) > 70


def test_only_circular_ones_have_a_pc_tree():
    assert pq.consecutive_ones([{1, 2}]).pc_tree is None
    assert pq.consecutive_ones([{0, 1}, {0, 2}, {0, 3}], circular=True).pc_tree is None
