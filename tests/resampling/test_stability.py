"""`stability`: its tree against brute force, and its promises against a known truth."""

from collections import Counter
from itertools import pairwise, product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist, squareform

import pqseriation as pq
from benchmarks.stability import measurements, noisy_line, pure_noise
from benchmarks.truth import interval_scores, settled
from pqseriation.resampling import permutation_test
from pqseriation.resampling.phases import Phases
from pqseriation.tree import from_spans
from tests.seriation import naive_tables as naive

pytestmark = pytest.mark.slow

LEVELS = (0.3, 0.7, 0.8, 0.9, 0.95, 1)


@pytest.fixture(scope="module")
def graves():
    table, dates = pq.datasets.dated_table("graves", 100)
    return pq.stability(table, resamples=60, first=int(dates.argmin())), table, dates


@given(st.integers(0, 10**6), st.integers(3, 6), st.sampled_from([0.3, 0.8, 2]))
def test_the_settled_triples_are_right_as_often_as_asked_and_ever_fewer(seed, n, noise):
    rng = np.random.default_rng(seed)
    orders = np.argsort(np.arange(n) + noise * rng.normal(size=(25, n)))
    turned = rng.random(25) < seed % 2 / 2
    orders[turned, :3] = orders[turned, 2::-1]
    phases, found = Phases(np.argsort(orders), rng), []
    for level in LEVELS:
        tree = from_spans(range(n), np.arange(n), phases.spans(level))
        assert tuple(range(n)) in tree
        found.append(middles := naive.settled_middles(list(tree.orders())))
        right = [naive.middle(o, t) == m for o in orders.tolist() for t, m in middles.items()]
        assert sum(right) >= level * len(right) - 1e-9
        assert settled(tree, np.arange(n)) == (len(middles) / (n * (n - 1) * (n - 2) / 6),) * 2
    assert all(later.keys() <= earlier.keys() for earlier, later in pairwise(found))


@pytest.mark.parametrize("seed", range(8))
def test_the_orders_of_a_tree_give_that_tree_back(seed):
    tree, rng = pq.datasets.random_tree(40, rng=seed), np.random.default_rng(seed)
    best, *orders = np.array([tree.sample(rng) for _ in range(201)])
    spans = Phases(np.argsort(orders)[:, best], rng).spans(1)
    assert from_spans(range(40), best, spans) == tree


@pytest.mark.parametrize("name", ["battleships", "lopsided", "heirlooms"])
def test_intervals_and_trees_hold_the_truth(name):
    rows = []
    for table, dates in (pq.datasets.dated_table(name, seed) for seed in (100, 101, 102)):
        result = pq.stability(table, resamples=60)
        assert result.order.tolist() == pq.seriate_table(table).order.tolist()
        assert result.order.tolist() in result.tree()
        assert result.p_value == 0.005
        rows.append(
            [
                *interval_scores(result.order, result.places(), dates)[:2],
                *settled(result.tree(), dates),
            ]
        )
    inside, width, share, true = np.mean(rows, axis=0)
    assert inside > 0.88
    assert width < 0.3
    assert share > 0.15
    assert true / share > 0.94


@pytest.mark.parametrize(
    ("case", "options"),
    [(noisy_line("errors of 0.2", 100), {}), (measurements(100), {"measure": "euclidean"})],
    ids=["matrix", "measure"],
)
def test_matrices_and_measures(case, options):
    data, dates = case
    result = pq.stability(data, resamples=40, **options or {"kind": "dissimilarity"})
    (inside, width), (share, true) = (
        interval_scores(result.order, result.places(), dates)[:2],
        settled(result.tree(), dates),
    )
    assert (inside > 0.75, width < 0.25, share > 0.5, true / share > 0.9) == (True,) * 4
    assert (result.column_order, result.p_value) == (None, 0.005)


def test_an_exact_matrix_keeps_its_exact_tree():
    matrix = pq.datasets.load("prea_fortin_19")
    assert pq.stability(matrix).tree(1) == pq.recognize(matrix).tree


def test_a_thin_chain_is_sure_and_three_points_are_not():
    chain = np.abs(np.subtract.outer(range(12), range(12))) == 1
    assert pq.stability(chain, kind="similarity", resamples=20).tree().count() == 2
    assert pq.stability([1, 3, 2], resamples=20).p_value == 1


def test_a_matrix_is_told_from_a_square_table():
    square = squareform(pdist(np.arange(8.0)[:, None] ** 2))
    rows = list("abcdefgh")
    for matrix in (square, squareform(square), pd.DataFrame(square, rows, rows)):
        assert pq.stability(matrix, resamples=2).column_order is None
    for table in (np.triu(square), pd.DataFrame(square, rows, list("stuvwxyz"))):
        assert len(pq.stability(table, resamples=2).column_order) == 8


def test_groups_whose_direction_is_unknown_are_nested_nodes():
    steps = np.round(400 * np.exp(-0.5 * (np.arange(8)[:, None] - np.arange(8)) ** 2))
    table = np.zeros((15, 16))
    table[:8, :8], table[8:14, 8:] = steps, steps[:6]
    assert str(pq.stability(table).tree()) == "([0 1 2 3 4 5 6 7] [8 9 10 11 12 13] 14)"


@pytest.mark.parametrize(
    "name", ["uneven counts", "uneven presences", "scattered counts", "matrix"]
)
def test_the_test_of_no_order_keeps_its_size(name):
    p_values, rng = [], np.random.default_rng(0)
    for data in (pure_noise(name, seed) for seed in range(1000, 1080)):
        is_presence = name.endswith("presences")
        (observed, draw), *_ = (
            permutation_test.matrix_tests(data, rng)
            if name == "matrix"
            else permutation_test.table_tests(data, rng, is_presence=is_presence)
        )
        p_values.append((1 + sum(draw(rng) >= observed for _ in range(9))) / 10)
    assert 0.44 < np.mean(p_values) < 0.66
    assert Counter(p_values)[0.1] <= 16


def test_trades_reach_every_table_with_the_same_totals_equally():
    start, rng = np.array([[1, 1, 0], [0, 1, 0], [0, 0, 1]], dtype=bool), np.random.default_rng(0)
    every = (np.reshape(bits, (3, 3)) for bits in product([False, True], repeat=9))
    alike = {t.tobytes() for t in every if all((t.sum(k) == start.sum(k)).all() for k in (0, 1))}
    seen = Counter(permutation_test._curveball_shuffle(start, rng).tobytes() for _ in range(1000))
    assert seen.keys() == alike
    assert max(seen.values()) < 1.4 * min(seen.values())


def test_noise_settles_nothing_and_says_so():
    result = pq.stability(pure_noise("even counts", 1001))
    assert result.p_value > 0.05
    assert result.tree() == pq.PQTree(40)
    assert np.ptp(result.places(), axis=1).min() > 25
    assert "nothing is taken as settled" in str(result)


def test_places_and_precedence_agree(graves):
    result, table, dates = graves
    early, late = int(dates.argmin()), int(dates.argmax())
    assert (result.before(early, late), result.before(late, early)) == (1, 0)
    a, b = result.order[40:42]
    assert 0.1 < result.before(a, b) == pytest.approx(1 - result.before(b, a))
    narrow, wide, place = result.places(0.5), result.places(0.99), np.argsort(result.order)
    assert (np.diff([wide[:, 0], narrow[:, 0], place, narrow[:, 1], wide[:, 1]], axis=0) >= 0).all()
    assert (result.apply(table) == table[result.order][:, result.column_order]).all()


@pytest.mark.parametrize("measure", [None, "robinson"])
def test_every_resample_obeys_the_precedences(measure):
    deposits = pq.datasets.load("robinson_1951_percentages")
    pairs = [("IIA", "IIB"), ("IIC", "IIB"), ("IIIB", "IIIA")]
    result = pq.stability(deposits, before=pairs, measure=measure, resamples=30)
    assert [result.before(*pair) for pair in pairs] == [1, 1, 1]
    assert "arbitrary" not in str(result)


@pytest.mark.parametrize("data", [np.zeros((0, 2)), [[1, 2]], [[1, 0, 2], [0, 3, 1]], [[0]], [5]])
def test_tiny_data(data):
    result = pq.stability(data, resamples=5)
    assert result.tree() == pq.PQTree(len(result.order))
    assert result.places().shape == (len(result.order), 2)
    assert "p-value" in str(result)


def test_bad_arguments_are_named(graves):
    result, table, _ = graves
    for call, cause in [
        (lambda: result.tree(95), "at most 1"),
        (lambda: result.places(0), "above 0"),
        (lambda: result.before(0, "x"), "'x'"),
        (lambda: pq.stability(table, resamples=1), "resamples"),
        (lambda: pq.stability(table, measure="jaccard", kind="similarity"), "does not go with"),
        (lambda: pq.stability(pq.Matrix([[1, 2, 3], [3, 2, 1]], "aa")), "'a'"),
    ]:
        with pytest.raises(pq.InputError, match=cause):
            call()


def test_resamples_of_a_matrix_do_not_confirm_an_arbitrary_order_of_clusters():
    """Three clusters are equally far apart. A search that began at the best order would stay."""
    rng = np.random.default_rng(0)
    cluster, places = np.arange(45) // 15, rng.random(45)
    exact = np.where(cluster[:, None] == cluster, np.abs(places[:, None] - places) / 2, 1)
    upper = np.triu(exact + 0.05 * rng.standard_normal((45, 45)), 1)
    result = pq.stability(upper + upper.T, kind="dissimilarity", resamples=60)
    low, high = result.places(0.9).T
    assert np.median(high - low) > 15
