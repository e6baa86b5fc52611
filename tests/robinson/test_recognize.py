"""Every method against brute force, and against each other where brute force cannot go."""

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given, settings
from scipy.spatial.distance import squareform

import pqseriation as pq
from pqseriation.robinson import METHODS
from tests import naive
from tests.strategies import tied_matrices

SPARSE_METHODS = ["auto", "sfs", "lexbfs"]


def as_sparse_similarity(d):
    return sp.csr_array(d.max(initial=0) - d)


def check_result(result, expected):
    assert set(result.orders()) == expected
    assert result.count() == len(expected)
    assert bool(result) == result.is_robinsonian == bool(expected)
    if expected:
        assert tuple(result.order) in expected
        assert result.ordered_labels == result.order.tolist()
    else:
        assert (result.order, result.ordered_labels, result.tree) == (None, None, None)


def test_there_are_eight_methods():
    assert set(METHODS) == {
        *("auto", "ball", "irri", "irri-exhaustive", "rrrr", "sfs", "lexbfs", "spectral")
    }


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
@given(d=tied_matrices(max_size=6))
def test_the_orders_are_those_of_brute_force(jit, method, d):
    expected = naive.robinson_orders(d)
    d = d.astype(float)
    check_result(pq.recognize(d, kind="dissimilarity", method=method), expected)
    check_result(pq.recognize(-d, kind="similarity", method=method), expected)


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=25)
@given(d=tied_matrices(min_size=2, max_size=6))
def test_sparse_input_has_the_same_orders(jit, method, d):
    check_result(pq.recognize(as_sparse_similarity(d), method=method), naive.robinson_orders(d))


@given(d=tied_matrices(min_size=2))
def test_condensed_input_has_the_same_orders(jit, d):
    check_result(pq.recognize(squareform(d.astype(float))), naive.robinson_orders(d))


@pytest.mark.parametrize("family", pq.datasets.FAMILIES)
def test_all_methods_give_equal_trees_on_every_family(compiled, family):
    d = pq.datasets.matrix(family, 200)
    trees = {method: pq.recognize(d, method=method).tree for method in METHODS}
    assert trees["ball"] is not None
    assert [method for method in METHODS if trees[method] != trees["ball"]] == []
    assert pq.recognize(as_sparse_similarity(d)).tree == trees["ball"]


@pytest.mark.parametrize("method", METHODS)
def test_published_counts(method):
    load = pq.datasets.load
    assert pq.recognize(load("prea_fortin_19"), method=method).count() == 16
    assert pq.recognize(load("laurent_seminaroti_7"), method=method).count() == 2
    assert not pq.recognize(load("robinson_1951_agreement"), method=method)
    townships = pq.from_table(load("bertin_townships"), "jaccard")
    assert pq.recognize(townships, method=method).count() == 138_240


@pytest.mark.parametrize("method", METHODS)
def test_infinite_distances_part_the_points(method):
    d = np.full((5, 5), np.inf)
    d[:3, :3] = [[0, 1, 2], [1, 0, 1], [2, 1, 0]]
    d[3:, 3:] = [[0, 5], [5, 0]]
    assert str(pq.recognize(d, method=method).tree) == "([0 1 2] (3 4))"


@pytest.mark.parametrize("method", SPARSE_METHODS)
def test_large_sparse_input_is_not_made_dense(compiled, method):
    n = 60_000  # 29 GB as a square
    band = sp.diags_array([2.0, 1.0], offsets=[1, 2], shape=(n - 2, n - 2))
    matrix = sp.block_diag([band + band.T, sp.csr_array((2, 2))], format="csr")
    shuffle = np.random.default_rng(0).permutation(n)
    assert pq.recognize(matrix[shuffle][:, shuffle], method=method).count() == 2 * 6


def test_other_methods_refuse_to_make_huge_input_dense():
    with pytest.raises(pq.InputError, match="'auto', 'sfs' and 'lexbfs'"):
        pq.recognize(sp.csr_array((50_000, 50_000)), method="ball")


@pytest.mark.parametrize("method", SPARSE_METHODS)
def test_a_weighted_graph_keeps_its_vertices_as_labels(method):
    graph = nx.Graph([("a", "b", {"weight": 3}), ("b", "c", {"weight": 2}), ("c", "d")])
    graph.add_node("alone")
    assert pq.recognize(graph, method=method).tree == pq.PQTree.parse("([a b c d] alone)")


def test_an_unknown_method_lists_the_known_ones():
    with pytest.raises(pq.InputError, match=r"'auto', 'ball'.*not 'quick'"):
        pq.recognize([[0]], method="quick")


@given(d=tied_matrices(max_size=6))
def test_is_robinson_is_the_definition(jit, d):
    order = np.random.default_rng(int(d.sum())).permutation(len(d))
    for matrix, kind in ((d.astype(float), "dissimilarity"), (-d.astype(float), "similarity")):
        assert pq.is_robinson(matrix, kind=kind) == naive.is_compatible(d, range(len(d)))
        assert pq.is_robinson(matrix, order, kind=kind) == naive.is_compatible(d, order)


def test_a_result_says_what_it_is():
    assert repr(pq.recognize(pq.datasets.load("prea_fortin_19"))) == (
        "<Robinsonian: similarity of 19 points, 16 orders>"
    )
    assert "pq.seriate" in repr(pq.recognize(pq.datasets.load("robinson_1951_agreement")))
