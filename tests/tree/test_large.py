"""Every operation on a tree of 100,000 leaves and on one of depth 100,000."""

import copy
import math
import pickle

import numpy as np
import pytest

from pqseriation import PQTree

N = 100_000
GROUP = 100

pytestmark = pytest.mark.usefixtures("compiled")


@pytest.fixture(scope="module")
def deep():
    return PQTree.parse("(" * N + "0 " + " ".join(f"{leaf})" for leaf in range(1, N + 1)))


@pytest.fixture
def wide():
    """Groups of leaves in line, in any order of the groups."""
    tree = PQTree(N)
    firsts = np.flatnonzero(np.arange(1, N + 1) % GROUP)
    assert tree.reduce_all(np.column_stack([firsts, firsts + 1]))
    return tree


@pytest.fixture(params=["wide", "deep"])
def tree(request):
    return request.getfixturevalue(request.param)


def test_counts_and_questions_on_the_wide_tree(wide):
    assert wide.count() == math.factorial(N // GROUP) * 2 ** (N // GROUP)
    assert wide.places(1) == [place for place in range(N) if place % GROUP in (1, GROUP - 2)]
    assert (wide.can_be_adjacent(0, N - 1), wide.can_be_adjacent(1, N - 1)) == (True, False)
    assert (wide.must_be_adjacent(5, 6), wide.must_be_adjacent(99, 100)) == (True, False)
    assert (wide.must_be_between(5, 1, 9), wide.can_be_between(500, 1, 9)) == (True, False)
    assert str(wide.restrict([1, 5, 9, N - 1])) == f"([1 5 9] {N - 1})"
    assert [child.size for child in wide.root.children] == [GROUP] * (N // GROUP)


@pytest.mark.slow
def test_counts_and_questions_on_the_deep_tree(deep):
    assert deep.count() == deep.root.count() == 2**N
    assert (deep.places(0), deep.places(N)) == (list(range(N + 1)), [0, N])
    assert (deep.can_be_adjacent(0, N), deep.must_be_adjacent(0, N)) == (True, False)
    assert (deep.must_be_between(0, 1, N), deep.can_be_between(N, 0, 1)) == (False, False)
    assert deep.restrict(range(0, N, 2)).count() == 2 ** (N // 2 - 1)
    assert repr(deep.sets()) == "<99,999 sets with 5,000,049,999 members in all>"
    node, depth = deep.root, 0
    while children := node.children:
        node, depth = children[0], depth + 1
    assert (node.label, depth) == (0, N)
    reduced = deep.copy()
    assert reduced.reduce({0, N})
    assert reduced.count() == 2
    assert not reduced.reduce({0, 5})


@pytest.mark.slow
def test_ranks_and_orders(tree):
    order = tree.sample(0)
    rank = tree.rank(order)
    first, second = tree.orders(rank, rank + 2)
    assert first == order != second == tree.unrank(rank + 1)
    assert np.array_equal(next(tree.order_batches(2, start=rank)), [first, second])
    assert next(tree.orders(up_to_reversal=True)) == tree.frontier()
    assert order[::-1] in tree
    assert order[1:] + order[:1] not in tree or order[2:] + order[:2] not in tree


@pytest.mark.slow
def test_comparing_and_rebuilding(tree):
    rebuilt = PQTree(len(tree.leaves))
    assert rebuilt.reduce_all(tree.sets())
    assert rebuilt == tree
    line, order = PQTree(len(tree.leaves)), np.array(tree.sample(1))
    assert line.reduce_all(np.column_stack([order[:-1], order[1:]]))
    assert line & tree == line == tree & line
    assert (line <= tree, tree <= line) == (True, False)


@pytest.mark.slow
def test_storing(tree):
    assert PQTree.parse(str(tree)) == tree
    assert PQTree.from_json(tree.to_json()) == tree
    assert pickle.loads(pickle.dumps(tree)) == tree == copy.deepcopy(tree)


def test_a_free_tree_lists_and_samples_without_counting():
    tree = PQTree(N)
    assert next(tree.orders(1))[-3:] == tree.unrank(1)[-3:] == (N - 3, N - 1, N - 2)
    assert tree.sample(0) in tree
    assert tree.places(7) == list(range(N))
