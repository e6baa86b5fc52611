"""The shortest path within a tree, and the stand-in for SciPy's function."""

from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.cluster import hierarchy
from scipy.spatial.distance import pdist, squareform

import pqseriation as pq
from pqseriation.seriation.methods.path import through_tree
from pqseriation.tree import frontier_positions, frontier_spans
from pqseriation.tree.shape import Shape
from tests.seriation import naive
from tests.seriation.inputs import cloud, coin_tosses
from tests.tree.strategies import trees


@given(trees(1, 8), st.sampled_from([cloud, coin_tosses]), st.integers(0, 99), st.booleans())
def test_the_path_is_the_shortest_of_the_tree(jit, monkeypatch, pair, make, seed, in_slices):
    tree, orders = pair
    monkeypatch.setattr(through_tree, "MIN_PAIRS_FOR_THREADS", 0 if in_slices else 100)
    monkeypatch.setattr(through_tree, "ADDITIONS_PER_SLICE", 1 if in_slices else 10**6)
    d = make(len(tree.leaves), seed).astype(float)
    shape = Shape.from_spans(frontier_positions(tree), frontier_spans(tree))
    order = tuple(through_tree.shortest_order(d, shape, lambda share: None).tolist())
    assert order in orders
    d = d.tolist()
    assert naive.path_length(d, order) == pytest.approx(
        min(naive.path_length(d, o) for o in orders)
    )


def shortest_by_recursion(node, d):
    """The shortest path through a dendrogram for each pair of ends, with nothing ruled out."""
    if node.is_leaf():
        return np.array([node.id]), np.zeros((1, 1))
    (a, one), (b, other) = (shortest_by_recursion(child, d) for child in (node.left, node.right))
    across = ((one[:, :, None] + d[np.ix_(a, b)]).min(axis=1)[:, :, None] + other).min(axis=1)
    return np.append(a, b), np.block([[one + np.inf, across], [across.T, other + np.inf]])


@pytest.mark.parametrize("method", ["single", "average", "ward"])
def test_a_linkage_gets_its_shortest_path_and_stays_the_same_clustering(compiled, method):
    points = np.random.default_rng(0).normal(size=(150, 4))
    Z = hierarchy.linkage(points, method, "euclidean")
    given, d = Z.copy(), squareform(pdist(points, "cityblock"))
    ordered = pq.optimal_leaf_ordering(Z, points, "cityblock")
    assert np.array_equal(Z, given)
    assert np.array_equal(ordered, pq.optimal_leaf_ordering(Z, squareform(d)))
    assert np.array_equal(np.sort(ordered[:, :2]), np.sort(Z[:, :2]))
    assert np.array_equal(ordered[:, 2:], Z[:, 2:])
    least = shortest_by_recursion(hierarchy.to_tree(Z), d)[1].min()
    leaves = hierarchy.dendrogram(ordered, no_plot=True)["leaves"]
    assert naive.path_length(d, leaves) == pytest.approx(least)
    result = pq.seriate(d, objective="path_length", within=pq.PQTree.from_linkage(Z))
    assert result.optimal
    assert result.score == pytest.approx(least)


def test_a_deep_chain(compiled):
    n = 1_500
    Z = np.array([[i + 1, n + i - 1 if i else 0, i, i + 2] for i in range(n - 1)], dtype=float)
    x = np.arange(n) * np.random.default_rng(0).choice([-1, 1], n)
    steps = np.diff(x[hierarchy.leaves_list(pq.optimal_leaf_ordering(Z, x[:, None]))])
    assert (steps > 0).all() or (steps < 0).all()


def test_too_wide_a_node_is_searched_and_not_called_optimal(compiled):
    d = cloud(40)
    tree = pq.PQTree(40)
    tree.reduce_all([{i, i + 1} for i in range(0, 40, 2)])
    result = pq.seriate(d, objective="path_length", within=tree, effort=0.2)
    assert not result.optimal
    assert result.ordered_labels in tree
    assert result.score < pq.seriate(d, objective="path_length", within=tree, effort=0).score


def test_one_and_two_leaves():
    assert pq.optimal_leaf_ordering(np.zeros((0, 4)), [[1.0]]).shape == (0, 4)
    assert pq.optimal_leaf_ordering([[1, 0, 3, 2]], [3]).tolist() == [[1, 0, 3, 2]]


def test_a_square_of_distances_is_pointed_out():
    with pytest.warns(hierarchy.ClusterWarning, match="squareform"):
        pq.optimal_leaf_ordering(hierarchy.linkage(squareform(cloud(5))), cloud(5))


@pytest.mark.parametrize(
    ("y", "message"),
    [
        ([1, 2], "3 condensed distances"),
        ([1, np.nan, 2], "one is nan"),
        ([[0], [1], [np.inf]], "finite"),
        ("abc", "numbers"),
    ],
)
def test_bad_distances(y, message):
    with pytest.raises(pq.InputError, match=message):
        pq.optimal_leaf_ordering([[0, 1, 1, 2], [2, 3, 2, 3]], y)


@pytest.mark.slow
@given(st.integers(0, 10**6), st.integers(2, 6))
def test_a_dendrogram_turns_to_just_the_orders_that_keep_its_clusters(seed, n):
    Z = hierarchy.linkage(np.random.default_rng(seed).random((n, 2)))
    clusters, before = [node.pre_order() for node in hierarchy.to_tree(Z, rd=True)[1]], Z.copy()
    for order in permutations(range(n)):
        places = [[order.index(leaf) for leaf in cluster] for cluster in clusters]
        split = [k for k, own in enumerate(places) if max(own) - min(own) >= len(own)]
        if split:
            smallest = min(split, key=lambda k: len(clusters[k]))
            with pytest.raises(pq.InputError, match=f"splits the cluster {smallest},"):
                pq.reorder_linkage(Z, order)
        else:
            turned = pq.reorder_linkage(Z, order)
            assert tuple(hierarchy.leaves_list(turned)) == order
            assert np.array_equal(hierarchy.cophenet(turned), hierarchy.cophenet(Z))
    assert np.array_equal(Z, before)
