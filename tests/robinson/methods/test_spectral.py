import numpy as np
import pytest
from hypothesis import given

from pqseriation import datasets
from pqseriation.robinson.methods import ball, spectral
from tests import naive
from tests.robinson.running import orders_of, run
from tests.strategies import tied_matrices


@given(tied_matrices(3, 7))
def test_a_yes_is_its_own_and_a_no_is_confirmed(jit, d):
    outcome = run(spectral.solve, d)
    orders = naive.robinson_orders(d)
    assert orders_of(outcome) == orders
    assert outcome.confirmed_by == (None if orders else "auto")


@pytest.mark.parametrize("family", datasets.FAMILIES)
def test_components_and_equal_entries_need_no_other_method(family):
    d = datasets.matrix(family, 30)
    outcome = run(spectral.solve, d)
    assert outcome.tree == run(ball.solve, d).tree
    assert outcome.confirmed_by is None


@pytest.mark.parametrize("n", range(40, 46))
def test_entries_closer_than_rounding_keep_their_direction(monkeypatch, n):
    flips = np.random.default_rng(n)
    exact = spectral.fiedler_vector
    monkeypatch.setattr(spectral, "fiedler_vector", lambda s: exact(s) * flips.choice([-1, 1]))
    outcome = run(spectral.solve, datasets.matrix("tanigawa", n))
    assert outcome.tree.count() == 2
    assert outcome.confirmed_by is None


def test_rounding_cannot_give_a_wrong_answer(monkeypatch):
    noise = np.random.default_rng(0).normal
    exact = spectral.fiedler_vector
    monkeypatch.setattr(spectral, "fiedler_vector", lambda s: exact(s) + noise(0, 1e-6, len(s)))
    d = datasets.matrix("nested", 27)
    outcome = run(spectral.solve, d)
    assert outcome.tree.count() == 2**13
    assert outcome.confirmed_by == "auto"


def test_extreme_values_do_no_harm():
    values = np.array([0, 5e-324, 1, np.nextafter(1, 2), 1e308, np.inf])
    place = np.array([3, 0, 5, 1, 4, 2])
    outcome = run(spectral.solve, values[abs(place[:, None] - place)])
    assert orders_of(outcome) == {(1, 3, 5, 0, 4, 2), (2, 4, 0, 5, 3, 1)}
    assert outcome.confirmed_by is None


@pytest.mark.parametrize("few", [0, 1000])
@pytest.mark.parametrize("offset", [0, -7, 1e9])
def test_fiedler_vector_of_a_path_is_a_cosine(monkeypatch, few, offset):
    monkeypatch.setattr(spectral, "_ALL_EIGENVECTORS_BELOW", few)
    n = 9
    path = np.eye(n, k=1) + np.eye(n, k=-1) + np.diag(np.arange(n)) + offset
    given_path = path.copy()
    cosine = np.cos(np.pi * (np.arange(n) + 0.5) / n) * np.sqrt(2 / n)
    vector = spectral.fiedler_vector(given_path)
    assert vector * np.sign(vector[0]) == pytest.approx(cosine, abs=1e-12)
    assert np.array_equal(given_path, path)


def test_fiedler_vector_parts_two_components():
    vector = spectral.fiedler_vector(np.kron(np.eye(2), np.ones((2, 2))))
    assert vector * np.sign(vector[0]) == pytest.approx([0.5, 0.5, -0.5, -0.5])
