from itertools import combinations, combinations_with_replacement

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, sparse, spatial

import pqseriation as pq
from pqseriation.embedding import drawing, solver, system
from pqseriation.embedding.refutation import contradictory_rows
from pqseriation.matrix import validate
from tests.naive import robinson_orders
from tests.near import naive
from tests.near.inputs import gappy, unknown, with_gaps
from tests.strategies import robinsonian_matrices, tied_matrices


def undrawable():
    """Lemma 4.2 of Aracena and Thraves Caro, as a dissimilarity."""
    return 5.0 - pq.datasets.load("no_line_drawing_5").values


def check(d):
    x = pq.embed_line(d, kind="dissimilarity")
    assert not naive.has_drawing(d) if x is None else naive.is_drawing(d, x)
    return x


@given(gappy(st.one_of(tied_matrices(max_size=5), robinsonian_matrices(5, 6))))
def test_matches_brute_force(d):
    check(d)


def without(*cells):
    d = undrawable()
    for i, j in cells:
        d[i, j] = d[j, i] = np.nan
    return d


def test_the_counterexample_with_any_two_entries_unknown():
    pairs = combinations_with_replacement(combinations(range(5), 2), 2)
    assert {check(without(*cells)) is None for cells in pairs} == {True, False}


@settings(max_examples=200)
@given(gappy(tied_matrices(3, 4)), st.lists(st.integers(0, 7), min_size=4, max_size=4))
def test_the_check_is_the_definition(d, x):
    x = np.array(x[: len(d)], dtype=float)
    ranks = validate(d, kind="dissimilarity", missing=True).ranks()
    assert system.is_drawing(ranks, x) == naive.is_drawing(d, x)


def test_the_published_counterexample():
    m = pq.datasets.load("no_line_drawing_5")
    assert pq.recognize(m)
    assert pq.embed_line(m) is None


@pytest.mark.slow
def test_three_hundred_points_on_a_line():
    d = pq.datasets.matrix("line", 300)
    x = pq.embed_line(d)
    by_distance = np.take_along_axis(np.abs(x[:, None] - x), np.argsort(d), axis=1)
    assert (np.diff(by_distance) > 0).all()


def test_gaps_that_must_double_each_time():
    d = pq.datasets.matrix("caterpillar", 45)
    assert naive.is_drawing(d, pq.embed_line(d))


def test_gaps_too_unequal_for_the_solver_are_not_called_impossible():
    with pytest.raises(pq.BudgetError, match="precision"):
        pq.embed_line(pq.datasets.matrix("caterpillar", 120))


def test_a_large_proof():
    assert pq.embed_line(pq.datasets.matrix("diagonals", 100)) is None


def with_a_stranger():
    """The counterexample, and a point that is known only to be like one of its points."""
    d = unknown(6)
    d[:5, :5] = undrawable()
    d[0, 5] = d[5, 0] = 3
    return d


def test_a_later_order_is_tried_when_the_first_fails():
    d = without((0, 3), (0, 4))
    first = pq.recognize_incomplete(d).order
    ranks = validate(d, missing=True).ranks()
    assert solver.draw_in_order(ranks[np.ix_(first, first)]).obstruction is not None
    assert naive.is_drawing(d, pq.embed_line(d))
    with pytest.raises(pq.BudgetError, match="max_orders"):
        pq.embed_line(d, max_orders=1)


def test_none_needs_every_order_and_one_proof_can_serve_many(monkeypatch):
    d = with_a_stranger()
    count = pq.recognize_incomplete(d).count()
    with pytest.raises(pq.BudgetError, match="max_orders"):
        pq.embed_line(d, max_orders=count - 1)
    assert pq.embed_line(d, max_states=1) is None  # listing holds no states
    solved = []
    monkeypatch.setattr(
        drawing, "draw_in_order", lambda ranks: solved.append(ranks) or solver.draw_in_order(ranks)
    )
    assert pq.embed_line(d, max_orders=count) is None
    assert len(solved) < count / 2


def test_unrelated_points_cost_nothing():
    d = unknown(30)
    assert len(set(pq.embed_line(d))) == 30
    d[-5:, -5:] = undrawable()
    assert pq.embed_line(d) is None


@pytest.mark.parametrize("fault", ["infeasible", "nonsense"])
@pytest.mark.parametrize("share", [0, 0.2])
def test_a_failure_of_the_solver_is_not_an_answer(monkeypatch, fault, share):
    real = optimize.linprog

    def faulty(*args, **options):
        result = real(*args, **options)
        result.success = fault != "infeasible"
        result.x[:] = 0
        return result

    monkeypatch.setattr(optimize, "linprog", faulty)
    with pytest.raises(pq.BudgetError, match="precision"):
        pq.embed_line(with_gaps(pq.datasets.matrix("line", 6), share))


def test_a_proof_needs_an_exact_sum_and_positive_weights():
    def proof(rows):
        return contradictory_rows(sparse.csr_array(np.array(rows, float)), np.ones(len(rows)) / 3)

    assert proof([[1, -1], [-3, 3]]).tolist() == [0, 1]
    assert proof([[1, -1], [-1, 1 + 2**-50]]) is None
    assert proof([[1, -1], [2, -2]]) is None


def test_similarities_and_bad_budgets():
    d = pq.datasets.matrix("levels", 15)
    assert naive.is_drawing(d, pq.embed_line((255 - d).astype(np.uint8)))
    for name in ("max_orders", "max_states"):
        with pytest.raises(pq.InputError, match=name):
            pq.embed_line(d, **{name: 0.5})


def test_a_compatible_order_need_not_have_a_drawing():
    condensed = [1, 4, 4, 4, 1, 2, 3, 2, 3, 3]
    d = spatial.distance.squareform(condensed).astype(float)
    assert set(pq.recognize(condensed).orders()) == robinson_orders(d) != set()
    assert (pq.embed_line(condensed), naive.has_drawing(d)) == (None, False)
