"""Circular orders against exhaustive search."""

import json
import pickle
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import csr_array
from scipy.spatial.distance import squareform

import pqseriation as pq
from pqseriation.matrix import validate
from pqseriation.robinson.methods.circular import solve
from pqseriation.tree import positional
from tests.strategies import tied_matrices
from tests.tree.naive import circular_orders


def unimodal_orders(d):
    """The circles on which, from each point, the distances rise and then fall."""

    def rises_and_falls(values):
        top = values.index(max(values))
        return values[:top] == sorted(values[:top]) and values[top:] == sorted(values[top:])[::-1]

    n, d = len(d), d.tolist()
    if n < 2:
        return {tuple(range(n))}
    circles = ((0, *rest) for rest in permutations(range(1, n)))
    return {
        order
        for order in circles
        if all(
            rises_and_falls([d[x][y] for y in order[i + 1 :] + order[:i]])
            for i, x in enumerate(order)
        )
    }


def ring(angles, levels=None):
    apart = np.abs(np.subtract.outer(angles, angles))
    apart = np.minimum(apart, 1 - apart)
    return apart if levels is None else np.ceil(2 * levels * apart)


@st.composite
def rings(draw, max_size=8):
    """Points on a circle, at coarse distances, with perhaps one entry changed."""
    n = draw(st.integers(4, max_size))
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    d = ring(rng.integers(0, 32, n) / 32, draw(st.sampled_from([None, 2, 3, 4, 6])))
    if draw(st.booleans()):
        d[0, 1] = d[1, 0] = rng.choice(d.ravel())
    return d


def balls_of(d, proof):
    points = proof.points
    return [{z for z in points if z == c or d[c, z] <= d[c, rim]} for c, rim in proof.balls]


@pytest.mark.slow
@pytest.mark.parametrize("worth", [0, 100], ids=["intersecting", "reducing"])
@settings(max_examples=80)
@given(st.one_of(rings(), tied_matrices(max_size=7)))
def test_the_orders_are_those_of_exhaustive_search(jit, monkeypatch, worth, d):
    monkeypatch.setattr(positional, "INTERSECTION_COST_PER_LEAF", worth)
    orders, result = unimodal_orders(d), pq.recognize(d, kind="dissimilarity", circular=True)
    assert (bool(result), result.count()) == (bool(orders), len(orders))
    assert set(result.orders()) == orders
    if result:
        assert (tuple(result.order), result.certificate) == (min(orders), None)
    else:
        assert not circular_orders(result.certificate.points, balls_of(d, result.certificate))
        assert result.certificate.verify(d)
        assert not result.certificate.verify(1 - np.eye(len(d)))


@given(st.one_of(rings(7), tied_matrices(5, 7)))
def test_a_proof_needs_each_of_its_balls_and_points(d):
    proof = pq.recognize(d, kind="dissimilarity", circular=True).certificate
    if proof is not None:
        balls, points = balls_of(d, proof), set(proof.points)
        assert all(circular_orders(points, balls[:i] + balls[i + 1 :]) for i in range(len(balls)))
        assert all(circular_orders(points - {point}, balls) for point in points)


def test_a_ring_with_a_stranger_has_a_long_proof():
    d = np.full((61, 61), 2.0)
    d[:60, :60] = ring(np.arange(60) / 60, 20).clip(0, 2)
    d[60, 60] = 0
    proof = pq.recognize(d, circular=True).certificate
    assert (len(proof.balls) >= 30, 60 in proof.points, proof.verify(d)) == (True, True, True)
    assert str(proof).endswith(f"and likewise for {len(proof.balls) - 12} more")


@pytest.mark.slow
@given(rings())
def test_every_form_of_a_matrix_gives_the_same_tree(d):
    expected, similarity = pq.recognize(d, kind="dissimilarity", circular=True), d.max() - d
    odd_diagonal = d + np.diag(np.arange(len(d)))
    for data, kind in [
        (squareform(d), None),
        (odd_diagonal, "dissimilarity"),
        (similarity, "similarity"),
        (csr_array(similarity), None),
    ]:
        result = pq.recognize(data, kind=kind, circular=True)
        assert result.tree == expected.tree
        assert result or result.certificate.verify(data)


@pytest.mark.parametrize("levels", [None, 3, 20])
def test_a_larger_ring_has_the_tree_of_all_its_balls_from_few_of_them(compiled, levels):
    angles = np.random.default_rng(0).random(150)
    d = ring(angles, levels)
    balls = np.array([row <= radius for row in d for radius in np.unique(row)])
    tree, imposed = solve(validate(d))
    assert tree == pq.consecutive_ones(balls, circular=True).pc_tree
    assert np.argsort(angles) in tree
    assert sum(len(own.sizes) for own in imposed) < 4 * len(d)


def test_the_result_is_an_ordering():
    compass = pq.Matrix([[0, 1, 3, 2], [1, 0, 2, 3], [3, 2, 0, 1], [2, 3, 1, 0]], "NESW")
    result = pq.recognize(compass, circular=True)
    assert (result.circular, pq.recognize(compass).circular) == (True, False)
    assert repr(result) == "<Robinsonian on a circle: dissimilarity of 4 points, 4 orders>"
    assert list(result.apply(compass).labels) == result.ordered_labels == list("ENSW")
    assert result.to_dict().items() >= {"circular": True, "count": "4"}.items()
    assert pickle.loads(pickle.dumps(result)).tree == result.tree
    axes = pq.draw.plot_matrix(compass, result)
    assert [label.get_text() for label in axes.get_xticklabels()] == list("ENSW")


def test_a_no_is_told_in_labels_and_in_the_users_values():
    star = pq.Matrix([[9, 5, 5, 5 + 1e-9], [5, 9, 0, 0], [5, 0, 9, 0], [5 + 1e-9, 0, 0, 9]], "hxyz")
    result = pq.recognize(star, circular=True, tol=1e-6)
    assert "at least 5.0 similar to x are h, x" in str(result.certificate)
    assert result.certificate.verify(star)
    proof = json.loads(json.dumps(result.to_dict()))["certificate"]
    assert (proof["balls"], proof["points"]) == ([[x, "h"] for x in "xyz"], list("hxyz"))
    assert not result.certificate.verify([[1]])


def test_the_methods_for_a_line_are_refused():
    with pytest.raises(pq.InputError, match='method="sfs" orders points on a line'):
        pq.recognize([[0]], circular=True, method="sfs")
