import random
from itertools import combinations, permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pqseriation import InputError, PQTree
from tests.naive import consecutive_orders
from tests.tree.invariants import check_invariants
from tests.tree.naive import is_between, orders_of, random_nested, text_of
from tests.tree.strategies import trees


@given(trees())
def test_places_and_neighbours(case):
    tree, orders = case
    for leaf in tree.leaves:
        assert tree.places(leaf) == sorted({order.index(leaf) for order in orders})
    for a, b in permutations(tree.leaves, 2):
        adjacent = [abs(order.index(a) - order.index(b)) == 1 for order in orders]
        assert tree.can_be_adjacent(a, b) is any(adjacent)
        assert tree.must_be_adjacent(a, b) is all(adjacent)


@given(trees(min_size=3, max_size=6), st.data())
def test_betweenness(case, data):
    tree, orders = case
    for triple in permutations(data.draw(st.permutations(tree.leaves))[:3]):
        between = [is_between(order, *triple) for order in orders]
        assert tree.can_be_between(*triple) is any(between)
        assert tree.must_be_between(*triple) is all(between)


@given(trees(), st.data())
def test_restriction(case, data):
    tree, orders = case
    kept = data.draw(st.lists(st.sampled_from(tree.leaves), max_size=12))
    part = tree.restrict(kept)
    expected = {tuple(leaf for leaf in order if leaf in kept) for order in orders}
    assert sorted(part.orders()) == sorted(expected)
    assert part.leaves == tuple(sorted(set(kept)))
    check_invariants(part)


@given(trees(max_size=6))
def test_sets_rebuild_the_tree(case):
    tree, orders = case
    sets = tree.sets()
    assert len(sets) < len(tree.leaves)
    assert consecutive_orders(tree.leaves, list(sets)) == orders
    rebuilt, larger = PQTree(tree.leaves[::-1]), PQTree([*tree.leaves, "extra"])
    assert rebuilt.reduce_all(sets)
    assert rebuilt == tree
    assert larger.reduce_all(sets)
    assert larger.restrict(tree.leaves) == tree


def nested_form(node):
    if node.kind == "leaf":
        assert (node.children, node.size, node.count()) == ((), 1, 1)
        return node.label
    nested = (node.kind, [nested_form(child) for child in node.children])
    assert len(node.children) >= (2 if node.kind == "P" else 3)
    assert node.count() == len(orders_of(nested))
    assert node.leaves == sum((child.leaves for child in node.children), ())
    assert node.size == len(node.leaves)
    return nested


@given(trees())
def test_nodes(case):
    tree, orders = case
    nested = nested_form(tree.root)
    assert orders_of(nested) == orders
    assert text_of(nested) == str(tree)


def test_nodes_are_snapshots_that_cannot_be_changed():
    tree = PQTree("abc")
    root = tree.root
    assert len({root, tree.root, *root.children, *root.children}) == 4
    with pytest.raises(AttributeError):
        root.kind = "Q"
    with pytest.raises(AttributeError, match="only a leaf has a label"):
        _ = root.label
    assert tree.reduce("ab")
    assert (len(root.children), len(tree.root.children)) == (3, 2)


@pytest.mark.slow
def test_intersection_and_comparison_against_enumeration(jit):
    chance, outcomes = random.Random(0), set()
    for _ in range(150):
        order = chance.sample(range(7), chance.randint(3, 7))
        first = random_nested(order, chance)
        other = chance.choice([order, chance.choice(sorted(orders_of(first))), sorted(order)])
        second = random_nested(other, chance)
        t, u = PQTree.parse(text_of(first)), PQTree.parse(text_of(second))
        a, b, both = orders_of(first), orders_of(second), t & u
        assert (set(both.orders()) if both else set()) == a & b
        assert (t == u, t <= u, t < u, t >= u, t > u) == (a == b, a <= b, a < b, a >= b, a > b)
        assert (set(t.orders()), set(u.orders())) == (a, b)
        outcomes.add((both is None, a == b, a <= b))
        if both:
            check_invariants(both)
    assert len(outcomes) == 4


def test_intersection_of_larger_trees_equals_reducing_by_the_sets(jit):
    chance = random.Random(1)
    for _ in range(25):
        t = PQTree.parse(text_of(random_nested(range(80), chance, chance.choice([2, 4, 30]))))
        u = PQTree.parse(text_of(random_nested(t.sample(0), chance, chance.choice([2, 4, 30]))))
        both = t & u
        check_invariants(both)
        assert t.reduce_all(list(u.sets()))
        assert both == t == u & t


def test_trees_on_different_leaves():
    t, others = PQTree("abc"), [PQTree("abd"), PQTree("abcd")]
    for u in others:
        assert (t == u, t <= u, t >= u) == (False, False, False)
        with pytest.raises(InputError, match=r"'[cd]' is a leaf of only one"):
            t & u
    assert t != "(a b c)"
    with pytest.raises(TypeError):
        hash(t)


def test_a_copy_goes_its_own_way():
    tree = PQTree(4)
    copies = [tree.copy() for _ in range(3)]
    for copy, pair in zip(copies, combinations(range(3), 2), strict=True):
        assert copy.reduce(pair)
    assert [str(t) for t in (tree, *copies)] == [
        "(0 1 2 3)",
        "((0 1) 2 3)",
        "((0 2) 1 3)",
        "(0 (1 2) 3)",
    ]


def test_questions_name_a_bad_leaf():
    tree = PQTree("abc")
    with pytest.raises(InputError, match="'z' is not a leaf"):
        tree.places("z")
    with pytest.raises(InputError, match="'z' is not a leaf"):
        tree.restrict("az")
    with pytest.raises(InputError, match="'a' is given twice"):
        tree.can_be_adjacent("a", "a")
    with pytest.raises(InputError, match="'b' is given twice"):
        tree.must_be_between("b", "a", "b")
