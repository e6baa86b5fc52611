"""`method="curve"` and `circular=True`: exact cases by brute force, the rest by a known truth."""

from itertools import combinations, permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.spatial.distance import pdist, squareform

import pqseriation as pq
from benchmarks.curves import LINES, RINGS, is_warned, keywords, simulated
from benchmarks.stability import noisy_line
from benchmarks.truth import tau
from pqseriation.cli import main
from pqseriation.resampling import rings
from pqseriation.seriation.methods.curve import line, smoothing

pytestmark = pytest.mark.filterwarnings("ignore:the data tell no rows apart")
SPIRAL, CLOCK = simulated("spiral", 1000), simulated("clock", 1000, 40)


def rises_from_each_point(d, order):
    return all(d[a][c] >= max(d[a][b], d[b][c]) for a, b, c in combinations(order, 3))


def has_one_peak_from_each_point(d, order):
    rows = ([d[a][b] for b in (*order[k + 1 :], *order[:k])] for k, a in enumerate(order))
    return not any(y < min(x, z) for row in rows for x, y, z in combinations(row, 3))


@given(st.integers(0, 10**6), st.integers(1, 6), st.booleans())
def test_an_order_is_exact_whenever_one_is(seed, n, circular):
    d = squareform(np.random.default_rng(seed).integers(1, 4, n * (n - 1) // 2))
    fits = has_one_peak_from_each_point if circular else rises_from_each_point
    found = pq.seriate(d, method="curve", circular=circular, kind="dissimilarity")
    assert sorted(found.order) == list(range(n))
    assert (
        found.exact
        == fits(d, found.order.tolist())
        == any(fits(d, o) for o in permutations(range(n)))
    )


@given(st.integers(0, 10**6), st.booleans())
def test_local_means_come_from_the_distances_alone(seed, is_ring):
    rng = np.random.default_rng(seed)
    points, places, grid = rng.normal(size=(7, 3)), rng.random(7), rng.random(3)
    found = smoothing._distances_to_local_means(
        squareform(pdist(points)), places, grid, 0.3, is_ring
    )
    for i, k in np.ndindex(found.shape):
        gaps = abs(places - grid[k])
        weights = np.exp(-0.5 * ((np.minimum(gaps, 1 - gaps) if is_ring else gaps) / 0.3) ** 2)
        mean = np.average(np.delete(points, i, axis=0), axis=0, weights=np.delete(weights, i))
        assert found[i, k] == pytest.approx(((points[i] - mean) ** 2).sum(), abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("name", [*LINES, *RINGS])
def test_curves_and_rings_are_followed(name):
    cases = [simulated(name, seed) for seed in range(1000, 1003)]
    found = [pq.seriate(c.values, method="curve", circular=c.is_ring, **keywords(c)) for c in cases]
    taus = [tau(own.order, c.truth, is_ring=c.is_ring) for own, c in zip(found, cases, strict=True)]
    assert np.median(taus) > 0.88
    assert not any(own.optimal and not own.exact for own in found)


@pytest.mark.slow
def test_the_default_stays_and_warns_of_folds_but_not_of_lines():
    for name in ("ellipse", "clock", "contacts"):
        case = simulated(name, 1000)
        assert is_warned(pq.seriate(case.values, **keywords(case)))
    lines = (noisy_line("errors of 0.2", seed)[0] for seed in range(1000, 1010))
    assert sum(is_warned(pq.seriate(d, kind="dissimilarity", effort=0.1)) for d in lines) <= 1


@pytest.mark.parametrize("form", ["gaps", "sparse", "large sparse", "huge values", "negative"])
@pytest.mark.slow
def test_other_forms_of_a_curve(form, monkeypatch):
    d = squareform(pdist(SPIRAL.values))
    holes = np.random.default_rng(0).random(d.shape) < 0.1
    near = sparse.csr_array(np.where(d < 5.5, 5.5 - d, 0))
    monkeypatch.setattr(line, "MOST_MADE_DENSE", 50 if form == "large sparse" else 5000)
    data, kind = {
        "gaps": (np.where(holes | holes.T, np.nan, d), "dissimilarity"),
        "huge values": (d * 1e300, "dissimilarity"),
        "negative": (-d, "similarity"),
    }.get(form, (near, "similarity"))
    before = data.copy()
    assert tau(pq.seriate(data, method="curve", kind=kind).order, SPIRAL.truth) > 0.9
    assert sparse.issparse(data) or np.array_equal(data, before, equal_nan=True)


def test_a_curve_obeys_what_is_known():
    by_date = np.argsort(SPIRAL.truth).tolist()
    options = {"method": "curve", "measure": "euclidean"}
    places = np.argsort(pq.seriate(SPIRAL.values, first=by_date[-1], **options).order)
    assert places[by_date[-1]] < 10
    pairs = [(by_date[5], by_date[90]), (by_date[55], by_date[45])]
    places = np.argsort(pq.seriate(SPIRAL.values, before=pairs, **options).order)
    assert all(places[a] < places[b] for a, b in pairs)
    assert np.corrcoef(places, SPIRAL.truth)[0, 1] > 0.9


def test_a_ring_of_finds_starts_at_first_and_refuses_what_needs_a_line():
    finds = np.random.default_rng(0).poisson(10 * np.exp(CLOCK.values))
    found = pq.seriate(finds, circular=True, first=7)
    assert (found.order[0], found.circular, found.to_dict()["circular"]) == (7, True, True)
    assert tau(found.order, CLOCK.truth, is_ring=True) > 0.85
    for name, value in {"before": [(0, 1)], "dates": {0: 1, 1: 2}, "method": "ca"}.items():
        with pytest.raises(pq.InputError, match=f"{name}.* is for a line"):
            pq.seriate(finds, circular=True, **{name: value})


@given(st.permutations(range(7)), st.integers(0, 6), st.booleans())
def test_a_turned_ring_is_turned_back(best, turn, is_mirrored):
    order = np.roll(best, turn)[:: -1 if is_mirrored else 1]
    assert rings.aligned(order, np.argsort(best)).tolist() == best


@pytest.mark.slow
@pytest.mark.parametrize("form", ["measure", "matrix"])
def test_stability_round_a_ring(form):
    data, options = (
        (CLOCK.values, {"measure": "euclidean"}) if form == "measure" else (pdist(CLOCK.values), {})
    )
    sure = pq.stability(data, circular=True, resamples=60, **options)
    tree, (low, high), n = sure.tree(), sure.places().T, 40
    assert isinstance(tree, pq.PCTree)
    assert sure.order.tolist() in tree
    assert (sure.p_value, (low > high).any()) == (0.005, True)
    true = np.argsort(rings.aligned(np.argsort(CLOCK.truth), np.argsort(sure.order)))
    assert ((true - low) % n <= (high - low) % n).mean() > 0.8
    assert ((high - low) % n).mean() < n / 4
    steps = np.diff(sure.phases()[sure.order]) % (sure.phases().max() + 1)
    assert (set(steps), sure.phases()[sure.order[0]], sure.phases().max() > 2) == ({0, 1}, 0, True)
    assert "next to the first" in str(sure)


@pytest.mark.slow
def test_a_cloud_is_no_ring_and_a_spiral_is_a_curve():
    cloud = np.random.default_rng(0).normal(size=(40, 3))
    for options in ({"circular": True}, {"method": "curve"}):
        sure = pq.stability(cloud, measure="euclidean", resamples=20, **options)
        assert (sure.p_value > 0.05, sure.phases().max()) == (True, 0)
    sure = pq.stability(SPIRAL.values, measure="euclidean", method="curve", resamples=20)
    assert (sure.p_value, sure.phases().max() > 5) == (0.005, True)


@pytest.mark.parametrize("n", range(6))
def test_tiny_rings(n):
    sure = pq.stability(
        np.random.default_rng(n).random((n, 2)), measure="euclidean", circular=True, resamples=5
    )
    assert (sure.places().shape, len(sure.to_frame()), len(sure.tree().leaves)) == ((n, 2), n, n)


def test_the_command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    pq.write(pq.from_table(CLOCK.values, "euclidean"), "clock.csv")
    assert main(["seriate", "clock.csv"]) == 0
    assert "Try --method curve or --circular." in capsys.readouterr().err
    assert main(["seriate", "clock.csv", "--circular", "--first", "3"]) == 0
    assert capsys.readouterr().out.startswith("3,")
    assert main(["stability", "clock.csv", "--circular", "--resamples", "9", "-o", "ring.txt"]) == 0
    assert main(["count", "ring.txt"]) == 0
