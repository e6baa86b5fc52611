from fractions import Fraction
from itertools import combinations, permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import pqseriation as pq
from pqseriation.matrix import levels
from pqseriation.near import nested
from tests.naive import is_compatible, robinson_orders
from tests.near.inputs import uniform
from tests.seriation import naive
from tests.seriation.inputs import DISGUISES, cloud, coin_tosses
from tests.strategies import robinsonian_matrices, tied_matrices

pytestmark = pytest.mark.filterwarnings("ignore:the data tell no rows apart")


def as_dissimilarity(values, kind):
    sign = -1 if kind == "similarity" else 1
    return [[sign * value for value in row] for row in values.tolist()]


def check(values, kind, result):
    """The fit is Robinson, has the stated error, and has exactly the tree's orders."""
    d, fitted = as_dissimilarity(values, kind), as_dissimilarity(result.matrix, kind)
    cells = [(d[i][j], fitted[i][j]) for i, j in combinations(range(len(d)), 2)]
    assert result.error == float(max((abs(a - b) for a, b in cells if a != b), default=0))
    assert np.array_equal(result.matrix, result.matrix.T)
    assert is_compatible(fitted, result.order)
    assert set(result.tree.orders()) == robinson_orders(fitted)


@given(tied_matrices(2, 6), st.sampled_from(["dissimilarity", "similarity"]), st.data())
def test_the_error_for_an_order_is_the_least_possible(jit, d, kind, data):
    order = data.draw(st.permutations(range(len(d))))
    values = 20 - d if kind == "similarity" else 2 * d
    result = pq.fit(values, order, kind=kind)
    check(values, kind, result)
    assert result.order.tolist() == order
    assert result.error == pytest.approx(naive.least_error(as_dissimilarity(values, kind), order))
    assert pq.recognize(result.matrix).tree == result.tree


@settings(max_examples=30)
@given(tied_matrices(0, 6))
def test_the_default_order_is_no_worse_than_that_of_seriate(d):
    result = pq.fit(d, kind="dissimilarity")
    check(d, "dissimilarity", result)
    start = pq.seriate(d, kind="dissimilarity").order
    assert result.error <= pq.fit(d, start, kind="dissimilarity").error


def least_error_of_any_order(d):
    """Half the most by which an entry exceeds one that encloses it, in the best order."""
    d, cells = d.tolist(), list(combinations(range(len(d)), 2))
    nested = [(w, x, y, z) for w, z in cells for x, y in cells if w <= x and y <= z]
    return min(
        max(d[o[x]][o[y]] - d[o[w]][o[z]] for w, x, y, z in nested) / 2
        for o in permutations(range(len(d)))
    )


@pytest.mark.parametrize("bisections", [0, 4])
@settings(max_examples=40)
@given(st.one_of(tied_matrices(3, 6), st.builds(cloud, st.just(6), st.integers(0, 9999))))
def test_the_default_order_has_the_least_error_of_all(monkeypatch, bisections, d):
    monkeypatch.setattr(nested, "BISECTIONS", bisections)
    result = pq.fit(d, kind="dissimilarity")
    assert result.optimal
    assert result.error == pytest.approx(least_error_of_any_order(d))


def test_an_error_above_half_the_least_slack_is_proved_too():
    tried = (uniform(7, seed=seed) for seed in range(100))
    d = next(d for d in tried if pq.fit(d).error > pq.near_orders(d).slack / 2)
    assert pq.fit(d).optimal
    assert pq.fit(d).error == pytest.approx(least_error_of_any_order(d))


@pytest.mark.parametrize("limit", ["MAX_NODES", "MAX_POINTS"])
def test_without_a_proof_the_order_is_still_improved(monkeypatch, limit):
    d = cloud(16)
    monkeypatch.setattr(nested, limit, 0)
    result = pq.fit(d)
    assert result.error < pq.fit(d, pq.seriate(d).order).error
    assert not result.optimal
    assert "another order may do better" in result.notes[0]


def test_a_given_order_is_not_called_optimal():
    assert not pq.fit(cloud(6), range(6)).optimal


@given(robinsonian_matrices())
def test_a_robinsonian_matrix_is_its_own_fit(d):
    result = pq.fit(d, kind="dissimilarity")
    assert result.error == 0
    assert np.array_equal(result.matrix, d)


@pytest.mark.parametrize("disguise", DISGUISES)
@pytest.mark.parametrize("order", [None, range(6)])
def test_awkward_types(disguise, order):
    rewrite, kind = DISGUISES[disguise]
    values = rewrite(coin_tosses(6))
    result = pq.fit(values, order, kind=kind)
    check(values, kind, result)
    assert pq.Matrix(result.matrix).kind == kind
    exact = rewrite(pq.datasets.matrix("diagonals", 6).astype(int))
    assert pq.fit(exact, kind=kind).matrix.tolist() == exact.tolist()


def test_huge_integers_get_an_exact_half():
    result = pq.fit(np.array([2, 1, 1]) + 2**62, [0, 1, 2])
    assert (result.error, result.matrix[0, 1]) == (0.5, 2**62 + Fraction(3, 2))


def test_entries_in_no_conflict_stay():
    d = pq.datasets.matrix("line", 12)
    order = pq.recognize(d).order
    a, b, c = order[:3]
    d[a, b] = d[b, a] = np.nextafter(d[a, c], 2) + 1e-9
    changed = np.argwhere(pq.fit(d, order).matrix != d)
    assert {frozenset(cell) for cell in changed} == {frozenset((a, b)), frozenset((a, c))}


def test_the_diagonal_shows_the_kind():
    cycle = np.roll(np.eye(5), 1, axis=0) + np.roll(np.eye(5), -1, axis=0)
    unknown_diagonal = np.where(np.eye(5), np.nan, cycle)
    for values in (cycle, sparse.csr_array(cycle), unknown_diagonal):
        assert pq.Matrix(pq.fit(values, kind="similarity").matrix).kind == "similarity"
    like_a_graph = pq.fit([2, 0, 0], [0, 1, 2])
    assert like_a_graph.matrix[np.triu_indices(3, 1)].tolist() == [1, 1, 0]
    assert pq.Matrix(like_a_graph.matrix).kind == "dissimilarity"


def test_labels_and_an_unchanged_input():
    deposits = pq.datasets.load("robinson_1951_agreement")
    before = deposits.values.copy()
    result = pq.fit(deposits)
    assert tuple(result.ordered_labels) in result.tree
    assert pq.fit(deposits, result.ordered_labels).error == result.error > 0
    assert np.array_equal(deposits.values, before)


@pytest.mark.parametrize("order", [None, range(9)])
def test_the_fit_is_the_same_a_few_rows_at_a_time(monkeypatch, order):
    d = cloud(9)
    whole = pq.fit(d, order)
    monkeypatch.setattr(levels, "ENTRIES_PER_BATCH", 10)
    parts = pq.fit(d, order)
    assert parts.error == whole.error
    assert np.array_equal(parts.matrix, whole.matrix)
