"""`method="curve"` and `circular=True`, beside classical scaling, the Fiedler vector and Isomap."""

import tracemalloc
import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy.spatial.distance import pdist, squareform

import pqseriation as pq
from benchmarks.measure import duration, table, timed
from benchmarks.stability import measurements, noisy_line
from benchmarks.truth import Case, real_cases, tau
from pqseriation.matrix import validate
from pqseriation.measures.geometry import distances_of

LINES, RINGS = (
    ("spiral", "horseshoe", "waves", "markers", "contacts"),
    ("ellipse", "clock", "bumps"),
)
HEADER = ["default", "warned", "ours", "classical scaling", "Fiedler vector", "Isomap"]


def simulated(name: str, seed: int, n: int = 100) -> Case:
    """Return points of uneven density along a curve or round a ring."""
    rng = np.random.default_rng(seed)
    t = rng.beta(*rng.uniform(0.8, 2, 2), n)
    if name == "markers":  # 100 offspring of a cross; a crossover changes the parent
        crossed = rng.random((100, n)) < np.diff(np.sort(t), prepend=0) * 2
        genotypes = (crossed.cumsum(axis=1) + rng.integers(2, size=(100, 1))) % 2
        square = squareform(pdist(genotypes.T[t.argsort().argsort()], "hamming"))
        return Case(name, "dissimilarity", False, square, t)
    if name == "contacts":  # a chromosome whose two arms lie side by side
        t, coverage = rng.permutation(n), rng.lognormal(0, 0.7, n)
        apart = np.minimum(abs(t[:, None] - t) + 1, abs(t[:, None] + t - 0.7 * n) + n / 6)
        counts = np.triu(rng.poisson(100 * np.outer(coverage, coverage) / apart), 1)
        return Case(name, "similarity", False, counts + counts.T, t)
    if name in RINGS:
        t = rng.random(n)
        t = (t + 0.1 * np.sin(2 * np.pi * t)) % 1
    a, phases = 2 * np.pi * t[:, None], rng.uniform(0, 7, 20)
    points, noise = {
        "spiral": ((2 + 1.3 * a) * np.hstack([np.cos(1.3 * a), np.sin(1.3 * a)]), 0.25),
        "horseshoe": (np.hstack([np.cos(0.85 * a), np.sin(0.85 * a)]), 0.07),
        "waves": (np.sin(t[:, None] * rng.uniform(1, 9, 20) + phases), 0.5),
        "ellipse": (np.hstack([np.cos(a), 0.3 * np.sin(a)]), 0.04),
        "clock": (np.cos(a + phases), 0.5),
        "bumps": (np.exp(3 * np.cos(a - phases) - 3), 0.15),
    }[name]
    return Case(
        name, "measurements", name in RINGS, points + noise * rng.normal(size=points.shape), t
    )


def keywords(case: Case) -> dict[str, Any]:
    return {"finds": {}, "measurements": {"measure": "euclidean"}}.get(
        case.form, {"kind": case.form}
    )


def is_warned(result: pq.Ordering) -> bool:
    return any("circular=True" in note for note in result.notes)


def others(case: Case) -> Iterator[np.ndarray]:
    """Yield the first two axes of each other method. All get our distances, contacts balanced."""
    from sklearn.manifold import Isomap

    measure = {"finds": "hellinger", "measurements": "euclidean"}.get(case.form)
    matrix = (
        pq.from_table(case.values, measure) if measure else pq.Matrix(case.values, kind=case.form)
    )
    d = distances_of(validate(matrix))
    d, centring = (d + d.T) / 2, np.eye(len(d)) - 1 / len(d)
    yield np.linalg.eigh(-centring @ d**2 @ centring)[1][:, :-3:-1].T
    yield np.linalg.eigh(np.diag((1 - d).sum(axis=1)) - (1 - d))[1][:, 1:3].T
    with warnings.catch_warnings(action="ignore"):  # of a graph that is not connected
        axes = Isomap(metric="precomputed").fit_transform(d).T
    yield axes / axes.std(axis=1, keepdims=True)


def scores(case: Case) -> list[float]:
    plain = pq.seriate(case.values, **keywords(case))
    ours = pq.seriate(case.values, method="curve", circular=case.is_ring, **keywords(case))
    theirs = (np.argsort(np.arctan2(*axes) if case.is_ring else axes[0]) for axes in others(case))
    taus = [
        tau(order, case.truth, is_ring=case.is_ring) for order in (plain.order, ours.order, *theirs)
    ]
    return [taus[0], is_warned(plain), *taus[1:]]


def rows(named: list[tuple[str, list[Case]]]) -> Iterator[list[str]]:
    seen = []
    for name, cases in named:
        seen.append(np.mean([scores(case) for case in cases], axis=0))
        yield [name, *(f"{x:.2f}" for x in seen[-1])]
    if seen:
        yield ["mean", *(f"{x:.3f}" for x in np.mean(seen, axis=0))]


def false_alarms(seeds: int) -> Iterator[list[str]]:
    errors = ("errors of 0.05", "errors of 0.2", "errors of 30%")
    clean = {name: (partial(noisy_line, name), {"kind": "dissimilarity"}) for name in errors}
    clean["features"] = measurements, {"measure": "euclidean"}
    clean |= {
        name: (partial(pq.datasets.dated_table, name), {}) for name in pq.datasets.DATED_TABLES
    }
    clean["battleships, hellinger"] = clean["battleships"][0], {"measure": "hellinger"}
    for name, (make, options) in clean.items():
        yield [
            name,
            f"{np.mean([is_warned(pq.seriate(make(k)[0], **options)) for k in range(seeds)]):.0%}",
        ]


def speed(n: int) -> Iterator[list[str]]:
    for name in ("spiral", "contacts", "clock"):
        case = simulated(name, 0, n)
        data = squareform(pdist(case.values)) if case.form == "measurements" else case.values * 1.0
        job = partial(
            pq.seriate, data, method="curve", circular=case.is_ring, kind=keywords(case).get("kind")
        )
        seconds, result = timed(job, 2)
        tracemalloc.start()
        job()
        peak = tracemalloc.get_traced_memory()[1] / data.nbytes
        tracemalloc.stop()
        yield [
            name,
            duration(seconds),
            f"{peak:.1f}",
            f"{tau(result.order, case.truth, is_ring=case.is_ring):.3f}",
        ]


def main(quick: bool) -> None:
    seeds, real = 2 if quick else 10, list(real_cases())
    for title, cases in (
        ("Real matrices", [c for c in real if "similar" in c.form and not c.is_ring]),
        ("Real measurements", [c for c in real if c.form == "measurements" and not c.is_ring]),
        ("Real rings", [c for c in real if c.is_ring]),
    ):
        table(f"{title}: tau", ["data", *HEADER], rows([(case.name, [case]) for case in cases]))
    for names in (LINES, RINGS):
        named = [(name, [simulated(name, seed) for seed in range(seeds)]) for name in names]
        table(f"Simulated, {seeds} seeds: tau", ["data", *HEADER], rows(named))
    table(f"Clean lines, {2 * seeds} seeds", ["data", "warned"], false_alarms(2 * seeds))
    n = 500 if quick else 2000
    table(f"{n:,} points", ["data", "time", "peak, in copies of the matrix", "tau"], speed(n))
