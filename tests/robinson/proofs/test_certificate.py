from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given, settings
from scipy.spatial.distance import squareform

import pqseriation as pq
from pqseriation.robinson.proofs import asteroidal
from tests import naive
from tests.strategies import tied_matrices

SQUARE = np.array([[0, 1, 2, 1], [1, 0, 1, 2], [2, 1, 0, 1], [1, 2, 1, 0]])


def check_proof(certificate, distance):
    """Check the definition, and return the points that the proof uses."""
    assert len(set(certificate.triple)) == len(certificate.paths) == 3
    for z, path in zip(certificate.triple, certificate.paths, strict=True):
        assert {path[0], path[-1], z} == set(certificate.triple)
        assert z not in path
        for x, y in pairwise(path):
            assert distance(x, y) < max(distance(x, z), distance(y, z))
    return sorted(set().union(*certificate.paths))


def shuffled(d, seed=0):
    shuffle = np.random.default_rng(seed).permutation(len(d))
    return d[np.ix_(shuffle, shuffle)]


@pytest.mark.slow
@settings(max_examples=100)
@given(d=tied_matrices(min_size=4))
def test_every_no_has_a_minimal_proof(jit, d):
    is_robinsonian = bool(naive.robinson_orders(d))
    d = d.astype(float)
    forms = [(d, "dissimilarity"), (-d, "similarity"), (squareform(d), None)]
    for matrix, kind in [*forms, (sp.csr_array(d.max() - d), None)]:
        certificate = pq.recognize(matrix, kind=kind).certificate
        assert (certificate is None) == is_robinsonian
        if certificate is not None:
            assert certificate.verify(matrix)
            points = check_proof(certificate, d.item)
            for left_out in points:
                rest = [point for point in points if point != left_out]
                assert naive.robinson_orders(d[np.ix_(rest, rest)])


@pytest.mark.parametrize("family", pq.datasets.FAMILIES)
def test_one_changed_entry(compiled, family):
    proved = 0
    for seed in range(4):
        d = pq.datasets.matrix(family, 300, seed)
        d[0, 1] = d[1, 0] = d.max() + 1 if seed % 2 else 0
        result = pq.recognize(d)
        if not result:
            check_proof(result.certificate, d.item)
            proved += 1
    assert proved


def test_noisy_data_has_a_short_proof(compiled):
    noise = np.triu(np.random.default_rng(0).random((800, 800)), 1) / 50
    d = pq.datasets.matrix("line", 800) + noise + noise.T
    assert len(check_proof(pq.recognize(d).certificate, d.item)) <= 6


@pytest.mark.parametrize("dense", [True, False])
def test_a_long_cycle(compiled, dense):
    n = 600 if dense else 30_000
    graph = nx.relabel_nodes(
        nx.cycle_graph(n), dict(enumerate(np.random.default_rng(0).permutation(n)))
    )
    matrix = nx.to_scipy_sparse_array(graph, nodelist=range(n))
    matrix = matrix.toarray().astype(float) if dense else matrix
    certificate = pq.recognize(matrix, kind="similarity").certificate
    assert len(check_proof(certificate, lambda x, y: not graph.has_edge(x, y))) == n
    assert certificate.verify(matrix)
    assert len(str(certificate).splitlines()) < 40


def test_with_no_good_suspect_every_point_is_tried(monkeypatch):
    monkeypatch.setattr(asteroidal, "_likely_triple_members", lambda part: iter(()))
    d = shuffled(1.0 - nx.to_numpy_array(nx.disjoint_union(nx.cycle_graph(60), nx.path_graph(40))))
    certificate = pq.recognize(d, kind="dissimilarity").certificate
    assert len(check_proof(certificate, d.item)) == 60


def test_the_proof_reads_in_labels_and_values():
    assert str(pq.recognize(SQUARE, labels="NESW").certificate).splitlines() == [
        "One of N, E and S would have to lie between the other two, but none can.",
        "N cannot lie between E and S:",
        "  S is nearer to E (1) than to N (2)",
        "E cannot lie between N and S, as it fits into no step of the path N - W - S:",
        "  W is nearer to N (1) than to E (2)",
        "  W is nearer to S (1) than to E (2)",
        "S cannot lie between N and E:",
        "  N is nearer to E (1) than to S (2)",
    ]


@pytest.mark.parametrize(
    ("triple", "paths"),
    [
        ((0, 1, 2), ((1, 2), (0, 2), (0, 1))),
        ((0, 1, 2), ((1, 2), (0, 1, 2), (0, 1))),
        ((0, 1, 2), ((1, 2), (0, 3), (0, 1))),
        ((0, 1, 2), ((1, 2), (0, -1, 2), (0, 1))),
        ((0, 1, 2), ((1, 2), (), (0, 1))),
        ((0, 1, 1), ((1, 1), (0, 1), (0, 1))),
    ],
)
def test_verify_rejects_a_false_proof(triple, paths):
    certificate = pq.recognize(SQUARE).certificate
    certificate.triple, certificate.paths = triple, paths
    assert not certificate.verify(SQUARE)


def test_verify_rejects_another_matrix():
    certificate = pq.recognize(SQUARE).certificate
    assert not certificate.verify(1 - np.eye(4))
    assert not certificate.verify(SQUARE[:3, :3])


def test_a_matrix_changed_before_the_proof_is_asked_for():
    d = SQUARE.copy()
    result = pq.recognize(d)
    d[0, 3] = d[3, 0] = 3
    with pytest.raises(pq.InputError, match="changed after"):
        _ = result.certificate
