import math
import multiprocessing
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from decimal import Decimal
from itertools import pairwise, permutations, repeat
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import chdtrc

from pqseriation import InputError, PQTree
from pqseriation.tree import all_digits, short_number
from pqseriation.tree.orders import listing
from tests.tree.strategies import trees


@given(trees())
def test_orders_count_frontier_and_ranks(case):
    tree, expected = case
    listed = list(tree.orders())
    assert sorted(listed) == sorted(expected)
    assert tree.count() == len(expected)
    assert tree.frontier() == listed[0] == min(expected)
    for k in range(0, len(listed), len(listed) // 20 + 1):
        assert (tree.unrank(k), tree.rank(listed[k])) == (listed[k], k)


@given(trees(max_size=5))
def test_membership(case):
    tree, expected = case
    assert {order for order in permutations(tree.leaves) if order in tree} == expected


@given(trees(min_size=2))
def test_up_to_reversal(case):
    tree, expected = case
    half = list(tree.orders(up_to_reversal=True))
    assert sorted(half + [order[::-1] for order in half]) == sorted(expected)
    assert tree.count(up_to_reversal=True) == len(half)
    assert half[0] == tree.frontier()


@given(trees(), st.booleans(), st.sampled_from([1, 15, 50, 200, 5000]), st.data())
def test_slices_and_batches_with_blocks_of_any_size(case, half, entries, data):
    tree, _ = case
    listed = list(tree.orders(up_to_reversal=half))
    start = data.draw(st.integers(0, len(listed) + 1))
    stop, size = start + data.draw(st.integers(-1, 300).filter(lambda k: start + k >= 0)), 7
    with patch.multiple(
        listing, BLOCK_ENTRIES=entries, MIN_ITERTOOLS_LEAVES=3, MAX_ITERTOOLS_LEAVES=3
    ):
        assert list(tree.orders(start, stop, half)) == listed[start:stop]
        batches = list(tree.order_batches(size, start=start, stop=stop, up_to_reversal=half))
    rows = [tuple(tree.leaves[i] for i in row) for batch in batches for row in batch]
    assert rows == listed[start:stop]
    assert all(len(batch) == size for batch in batches[:-1])
    assert all(len(batch) and batch.dtype == np.int32 for batch in batches)


@pytest.mark.parametrize(
    "text", ["(0 1 2 3 4 5 6 7)", "(0 1 [2 3 4] 5 6 (7 8) 9)", "[0 (1 2 3 4 5 6 7) 8]"]
)
@pytest.mark.parametrize("half", [False, True])
def test_long_enumerations_agree(text, half, monkeypatch):
    tree = PQTree.parse(text)
    listed = list(tree.orders(up_to_reversal=half))
    assert len(set(listed)) == tree.count(half)
    assert all(order in tree for order in listed[::500])
    assert list(tree.orders(1, None, half)) == listed[1:]
    monkeypatch.setattr(listing, "BLOCK_ENTRIES", 1500)
    batches = list(tree.order_batches(1001, up_to_reversal=half))
    assert np.array_equal(np.concatenate(batches), listed)


def test_free_leaves_come_in_dictionary_order():
    tree = PQTree("dacb")
    assert [tree.unrank(k) for k in range(24)] == list(permutations("abcd"))
    assert next(tree.order_batches(1)).tolist() == [[1, 3, 2, 0]]


def test_iterators_keep_to_the_tree_as_it_was():
    tree = PQTree.parse("((a b) c d)")
    expected = list(tree.orders())
    started, waiting, batches = tree.orders(), tree.orders(), tree.order_batches(5)
    first = next(started)
    assert tree.reduce("bc")
    assert [first, *started] == list(waiting) == expected
    next(batches)[:] = 0
    assert [tuple("abcd"[i] for i in row) for batch in batches for row in batch] == expected[5:]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda tree: tree.orders(-1), "start must be at least 0, not -1"),
        (lambda tree: tree.orders(0, 1e3), "stop must be an integer, not 1000.0"),
        (lambda tree: tree.order_batches(0), "size must be at least 1, not 0"),
        (lambda tree: tree.unrank(2), "below the number of orders, 2, not 2"),
        (lambda tree: tree.unrank(10**5000), "not 1.0e5000"),
        (lambda tree: tree.unrank(-(10**5000)), "at least 0"),
        (lambda tree: tree.rank("bac"), "does not allow this order"),
        (lambda tree: tree.rank("ab"), "'c' is missing"),
        (lambda tree: tree.rank("abb"), "'b' is given twice"),
        (lambda tree: tree.rank("abz"), "'z' is not a leaf"),
        (lambda tree: tree.sample("seed"), "rng must be"),
    ],
)
def test_bad_arguments_are_refused_at_the_call(call, message):
    with pytest.raises(InputError, match=message):
        call(PQTree.parse("[a b c]"))


@pytest.mark.parametrize("order", ["ab", "abb", "abcc", "abz", 5, None, [[], 1, 2]])
def test_what_is_not_an_order_is_not_in_the_tree(order):
    assert order not in PQTree("abc")


@pytest.mark.parametrize("text", ["(a b c d)", "[(a b c) d [e f g]]", "(a (b (c d)) e)"])
def test_samples_are_uniform(text):
    tree, rng, each = PQTree.parse(text), np.random.default_rng(0), 100
    drawn = Counter(tree.sample(rng) for _ in range(each * tree.count()))
    assert set(drawn) == set(tree.orders())
    chi_square = sum((times - each) ** 2 / each for times in drawn.values())
    assert 0.001 < chdtrc(len(drawn) - 1, chi_square) < 0.999


def share_of(tree, start, stop):
    return list(tree.orders(start, stop))


@pytest.mark.slow
def test_workers_share_one_enumeration():
    tree = PQTree(["a", "b", "c", "d", 1, (2, 3), frozenset("xy")])
    assert tree.reduce_all(["abc", "cd"])
    starts, stops = zip(*pairwise(tree.count() * i // 5 for i in range(6)), strict=True)
    with ProcessPoolExecutor(2, mp_context=multiprocessing.get_context("spawn")) as pool:
        shares = pool.map(share_of, repeat(tree), starts, stops)
        assert [order for share in shares for order in share] == list(tree.orders())


def test_counts_of_any_size_are_written_whole():
    count = PQTree(2000).count()
    assert count == math.factorial(2000)
    for number in (0, 7, count, -count, 2**2000, 2**6000 - 1, 10**9000):
        assert all_digits(number) == str(Decimal(number))


def test_short_numbers():
    numbers = [0, 10**12 - 1, 10**12, 996 * 10**20, 2**4999]
    expected = ["0", "999,999,999,999", "1.0e12", "1.0e23", "7.1e1504"]
    assert list(map(short_number, numbers)) == expected


@pytest.mark.parametrize("text", ["((a b) c d e f)", "[(a b c) d (e [f g h])]", "(0 1 (2 3) 4)"])
@pytest.mark.parametrize("halved", [False, True])
def test_kept_columns_give_the_orders_that_unrank_does(monkeypatch, text, halved):
    tree = PQTree.parse(text)
    expected = list(tree.orders(1, None, halved))
    assert halved or expected == [tree.unrank(k) for k in range(1, tree.count())]
    monkeypatch.setattr(listing, "COLUMN_ROWS", 6)
    monkeypatch.setattr(listing, "COLUMN_ENTRIES", 30)
    monkeypatch.setattr(listing, "BLOCK_ENTRIES", 100)
    assert list(tree.orders(1, None, halved)) == expected
    assert list(tree.orders(7, 22, halved)) == expected[6:21]
