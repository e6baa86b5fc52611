"""What must not buy confidence, and what the result says of its doubts."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist
from scipy.stats import kendalltau

import pqseriation as pq
from benchmarks.stability import pure_noise
from benchmarks.truth import interval_scores, settled
from pqseriation.diagnostics import reliability
from pqseriation.finds.table import Finds
from pqseriation.resampling import displacement, workers
from pqseriation.resampling.phases import Phases
from pqseriation.tree import from_spans

pytestmark = pytest.mark.slow

TABLE, DATES = (part[:40] for part in pq.datasets.dated_table("battleships", 100))


def share_settled(result, level=0.95):
    return settled(result.tree(level), np.zeros(len(result.order)))[0]


def shape(name, rng, n=60):
    angles = 2 * np.pi * (rng.integers(3, size=n) / 3 if name == "star" else rng.random(n))
    round_points = np.column_stack([np.cos(angles), np.sin(angles)])
    return {
        "star": rng.random((n, 1)) * round_points,
        "ring": round_points,
        "seasons": round_points * [1, 0.12],
        "crossed": rng.uniform(-1, 1, (n, 2)),
    }[name] + 0.02 * rng.standard_normal((n, 2))


def finds_at(points, rng):
    optima = points[rng.integers(len(points), size=30)] + 0.1 * rng.standard_normal((30, 2))
    bells = np.exp(-4 * ((points[:, None] - optima) ** 2).sum(axis=2))
    return rng.multinomial(80, bells / bells.sum(axis=1, keepdims=True))


@pytest.mark.parametrize("name", ["star", "ring", "crossed"])
@pytest.mark.parametrize("form", ["matrix", "measure", "finds"])
def test_structure_that_is_no_gradient_settles_little(name, form):
    points = shape(name, rng := np.random.default_rng(7))
    data = {"matrix": pdist(points), "measure": points, "finds": finds_at(points, rng)}[form]
    result = pq.stability(data, resamples=30, measure="euclidean" if form == "measure" else None)
    assert share_settled(result) < 0.2
    assert "nothing is taken as settled" in str(result)


def test_a_narrow_loop_is_called_a_fold():
    rng = np.random.default_rng(0)
    stations = shape("seasons", rng) @ np.linalg.qr(rng.standard_normal((30, 2)))[0].T
    result = pq.stability(stations, measure="euclidean", resamples=30)
    assert share_settled(result) == 0
    assert any("looks folded" in note for note in result.notes)


def test_a_second_gradient_is_named_and_covered_and_a_single_one_is_not():
    rng = np.random.default_rng(0)
    dates, other = rng.random((2, 80, 1))
    logs = -8 * (dates - rng.uniform(-0.2, 1.2, 25)) ** 2 + 3 * other * rng.standard_normal(25)
    result = pq.stability(rng.poisson(200 * np.exp(logs) / np.exp(logs).sum(1, keepdims=True)))
    assert "second gradient" in str(result)
    assert interval_scores(result.order, result.places(), dates[:, 0])[0] > 0.85
    assert [note[:20] for note in pq.stability(TABLE, first=0).notes] == [
        "The types agree well",
        "The split-half relia",
    ]


@pytest.mark.parametrize("name", ["percentages", "cloud"])
def test_noise_in_other_forms_is_seldom_significant(name):
    results = [pq.stability(pure_noise(name, seed), resamples=10) for seed in range(1000, 1020)]
    assert sum(result.p_value <= 0.05 for result in results) <= 3
    assert np.mean([share_settled(result) for result in results]) < 0.05


@pytest.mark.parametrize("factor", [1000, 0.37, 1e-200, 1e200])
def test_the_unit_changes_nothing(factor):
    plain, scaled = (pq.stability(TABLE * own, resamples=20) for own in (1, factor))
    assert (plain.places().tolist(), plain.p_value) == (scaled.places().tolist(), scaled.p_value)


@given(st.integers(0, 10**6), st.sampled_from([1, 2, 12]))
def test_percentages_are_taken_back_to_their_counts(seed, decimals):
    rng = np.random.default_rng(seed)
    counts = 1 + rng.multinomial(rng.integers(20, 60, 12), np.arange(1, 7) / 21)
    percentages = (100 * counts / counts.sum(axis=1, keepdims=True)).round(decimals)
    sizes = Finds(percentages).all_counts().sum(axis=1)
    assert np.median(np.abs(sizes - counts.sum(axis=1))) < 0.01
    assert sizes.max() < 67


def test_doubt_grows_smoothly_with_the_p_value():
    rng, order = np.random.default_rng(0), np.arange(500)
    taus = [
        kendalltau(order, displacement.jitter_by_p_value(order, p, 0.005, rng)).statistic
        for p in (0.005, 0.02, 0.045, 0.06, 0.2, 0.9)
    ]
    assert taus[0] > 0.9999 > taus[1] > taus[2] > taus[3] > taus[4] > taus[5]
    assert (taus[2] - taus[3] < 0.15, abs(taus[5]) < 0.1) == (True, True)


@pytest.mark.parametrize("seed", range(6))
def test_a_pair_of_near_contemporaries_leaves_the_direction_in_doubt(seed):
    table, dates = (part[:40] for part in pq.datasets.dated_table("handfuls", 3))
    by_date = np.argsort(dates).tolist()
    result = pq.stability(table, before=[by_date[10:12]], rng=seed, resamples=100)
    assert 0.1 < result.before(by_date[0], by_date[-1]) < 0.9
    assert result.before(*by_date[10:12]) == 1
    assert "leave the direction in doubt" in str(result)
    assert share_settled(result) > 0.3


def test_a_pair_far_apart_or_a_first_row_fixes_the_direction():
    by_date = np.argsort(DATES).tolist()
    near, far = by_date[10:12], (by_date[3], by_date[30])
    for known in ({"before": [near, far]}, {"before": [near], "first": by_date[0]}):
        result = pq.stability(TABLE, resamples=40, **known)
        assert result.before(by_date[0], by_date[-1]) == 1
        assert "direction" not in str(result)


def test_a_precedence_that_the_finds_contradict_is_named():
    by_date = np.argsort(DATES).tolist()
    true, wrong = [(by_date[k], by_date[k + 20]) for k in range(5)], (by_date[33], by_date[8])
    for function in (pq.seriate, pq.stability):
        assert f"1 precedence, which the order obeys all the same: {wrong[0]} before" in str(
            function(TABLE, before=[*true, wrong])
        )
    assert "contradict" not in str(pq.seriate(TABLE, before=true))


@pytest.mark.parametrize(
    "options", [{}, {"method": "ca"}, {"measure": "hellinger"}, {"kind": "dissimilarity"}], ids=str
)
def test_first_only_mirrors(options):
    data = pq.from_table(TABLE, "chi2") if "kind" in options else TABLE
    plain = pq.stability(data, resamples=20, **options)
    same, other = (
        pq.stability(data, resamples=20, first=int(plain.order[k]), **options) for k in (5, -6)
    )
    assert plain.order.tolist() == same.order.tolist() == other.order[::-1].tolist()
    assert plain.tree() == same.tree() == other.tree()
    assert np.array_equal(plain.places(), 39 - other.places()[:, ::-1])
    assert np.array_equal(plain.phases(), other.phases().max() - other.phases())


@pytest.mark.parametrize("options", [{}, {"method": "ca"}, {"measure": "cityblock"}], ids=str)
@pytest.mark.parametrize(
    "kinds",
    [[[9, 1, 0], [4, 4, 2], [0, 1, 9]], [[9, 1, 0, 2], [4, 5, 2, 0], [0, 1, 9, 1], [1, 0, 2, 9]]],
)
def test_rows_that_tie_fall_by_the_seed_and_not_as_the_file_has_them(options, kinds):
    table, forwards = np.repeat(kinds, 6, axis=0), []
    for seed in range(10):
        places = np.argsort(pq.seriate(table, first=0, rng=seed, **options).order).reshape(-1, 6)
        forwards.append((np.diff(places) > 0).mean())
    assert 0.38 < np.mean(forwards) < 0.62


@pytest.mark.parametrize("level", [0.8, 0.95, 1])
def test_phases_are_the_children_of_the_tree(level):
    result = pq.stability(TABLE, resamples=50)
    phases, root = result.phases(level), result.tree(level).root
    assert set(np.diff(phases[result.order], prepend=0)) <= {0, 1}
    children = [child.leaves for child in root.children] if root.kind == "Q" else [root.leaves]
    found = {frozenset(np.flatnonzero(phases == k).tolist()) for k in range(phases.max() + 1)}
    assert found == set(map(frozenset, children))
    assert result.to_frame(level)["phase"].tolist() == (phases[result.order] + 1).tolist()


def test_long_blocks_are_found_among_many_rows():
    tree, rng = pq.PQTree(600), np.random.default_rng(0)
    assert tree.reduce_all([k, k + 1] for k in range(599) if k not in (99, 349))
    best, *orders = np.array([tree.sample(rng) for _ in range(60)])
    assert from_spans(range(600), best, Phases(np.argsort(orders)[:, best], rng).spans(1)) == tree


def test_threads_processes_and_dask_give_the_same_result(monkeypatch):
    from distributed import Client

    def results(own):
        jobs = (
            (TABLE, {}),
            (np.minimum(TABLE, 1), {"method": "ca"}),
            (TABLE[:14], {"measure": "chi2"}),
            (pdist(TABLE[:14]), {}),
        )
        found = [pq.stability(data, resamples=30, workers=own, **more) for data, more in jobs]
        return [(one.to_dict(), one.notes) for one in found]

    monkeypatch.setattr(workers, "MIN_CELLS_FOR_THREADS", 0)
    expected = results(1)
    assert results(3) == results(-1) == results(map) == expected
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        assert results(pool.map) == expected
    with Client(
        n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None
    ) as client:
        assert results(client.get_executor().map) == expected
    for bad in (0, "all", 1.5):
        with pytest.raises(pq.InputError, match="workers must be"):
            pq.stability(TABLE, workers=bad)


def test_split_half_reliability_is_the_mean_tau_of_two_halves(monkeypatch):
    table, _ = pq.datasets.dated_table("lopsided")
    monkeypatch.setattr(reliability, "SPLITS", 3)
    rng, taus = np.random.default_rng(0), []
    for _ in range(3):
        axes = []
        for half in np.array_split(rng.permutation(table.shape[1]), 2):
            shares = np.sqrt(table[:, half]) + 1e-9
            expected = np.outer(shares.sum(axis=1), shares.sum(axis=0)) / shares.sum()
            left = np.linalg.svd((shares - expected) / np.sqrt(expected))[0][:, 0]
            axes.append(left / np.sqrt(shares.sum(axis=1)))
        taus.append(abs(kendalltau(*axes).statistic))
    assert reliability.split_half_reliability(table) == pytest.approx(np.mean(taus), abs=0.01)
    assert reliability.split_half_reliability(table[:, :5]) is None
    assert "split-half reliability is 0." in pq.stability(table, resamples=2).notes[1]
