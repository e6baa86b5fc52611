import pickle
from itertools import permutations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pqseriation as pq
from benchmarks.planarity import notebook_is_planar, triangulation
from pqseriation.tree.reduction.linked import LinkedTree
from tests.naive import is_consecutive


def replaced(orders, old, new):
    found = set()
    for order in (own for own in orders if is_consecutive(old, own)):
        start = min(map(order.index, old))
        found |= {(*order[:start], *own, *order[start + len(old) :]) for own in permutations(new)}
    return found


@pytest.mark.slow
@settings(max_examples=150)
@given(st.integers(0, 10**6), st.sampled_from([0, 0.2, 1]))
def test_a_run_of_changes_against_sets_of_orders(jit, seed, chance_of_a_look):
    rng, leaves = np.random.default_rng(seed), list(range(5))
    tree, orders, unused = pq.PQTree(5), set(permutations(range(5))), iter(range(5, 99))
    for _ in range(12):
        order = sorted(orders)[rng.integers(len(orders))] if rng.random() < 0.8 else leaves
        start = rng.integers(len(leaves))
        old = list(order[start : start + rng.integers(1, 4)])
        if rng.random() < 0.4:
            expected = {own for own in orders if is_consecutive(old, own)}
            assert tree.reduce(old) == bool(expected)
        else:
            count = rng.integers(len(old) == len(leaves), min(4, 7 + len(old) - len(leaves)))
            new = [*old[: rng.integers(2)], *(next(unused) for _ in range(count))][:count]
            expected = replaced(orders, old, new)
            assert tree.replace(old + old[:1], new) == bool(expected)
            leaves = [leaf for leaf in leaves if leaf not in old] + new if expected else leaves
        orders = expected or orders
        if rng.random() < chance_of_a_look:
            assert set(tree.orders()) == orders
    assert (list(tree.leaves), set(tree.orders())) == (leaves, orders)
    assert pickle.loads(pickle.dumps(tree)) == tree


def test_a_tree_can_be_emptied_and_grow_again(jit):
    tree = pq.PQTree("ab")
    assert tree.replace("ab", "")
    assert (tree.leaves, tree.replace("", ""), tree.replace("", [0])) == ((), True, True)
    for k in range(300):
        assert tree.replace([k], [f"x{k}", k + 1])
    assert tree.count() == 2**300


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("aq", "z", "'q' is not a leaf"),
        ([["a"]], "z", "is not a leaf"),
        ("a", "zz", "given twice"),
        ("a", "d", "'d' is a leaf of this tree already"),
        ("a", [[1]], "not hashable"),
        ("", "z", "no place"),
        ("a", 5, "new_leaves must be an iterable"),
    ],
)
def test_an_error_changes_nothing_and_copies_stay_apart(old, new, words):
    tree = pq.PQTree.parse("[a b c d]")
    copy, listing = tree.copy(), tree.orders()
    tree.replace("bc", "xy")
    with pytest.raises(pq.InputError, match=words):
        tree.replace(old, new)
    assert (str(tree), str(copy), next(listing)) == ("[a (x y) d]", "[a b c d]", tuple("abcd"))


@pytest.mark.parametrize(
    ("step", "expected"), [("replace", "[a b c d]"), ("commit", "[a (x y) d]")]
)
def test_ctrl_c_leaves_the_old_tree_or_the_new(monkeypatch, step, expected):
    tree, original = pq.PQTree.parse("[a b c d]"), getattr(LinkedTree, step)

    def interrupted(*given):
        original(*given)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):  # noqa: PT012
        patch.setattr(LinkedTree, step, interrupted)
        tree.replace("bc", "xy")
    assert str(tree) == expected


@pytest.mark.slow
def test_the_notebooks_planarity_test_agrees_with_networkx():
    is_planar, rng, verdicts = notebook_is_planar(), np.random.default_rng(0), []
    graphs = nx.graph_atlas_g()
    for seed in range(1200):
        n = int(rng.integers(6, 16))
        graphs.append(nx.gnm_random_graph(n, int(rng.integers(n, 2 * n + 2)), seed))
    for seed in range(40):
        graphs.append(graph := triangulation(40, seed))
        graph.remove_edges_from(rng.permutation(list(graph.edges))[: 10 + seed].tolist())
        graph.add_edge(*rng.choice(40, 2, replace=False).tolist())
    for graph in graphs:
        verdicts.append(nx.is_planar(graph))
        assert is_planar(graph) == verdicts[-1], graph.edges
    assert 500 < sum(verdicts) < len(verdicts) - 500
