"""How honest `stability` is: its intervals, its tree and its p-value, against a known truth."""

import subprocess
import sys
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy.spatial.distance import pdist

import pqseriation as pq
from benchmarks.measure import ROOT, duration, ratio, released_package, table, timed
from benchmarks.tables import long_table, simulated
from benchmarks.truth import interval_scores, real_finds, real_tables, settled

HEADER = ["inside places(0.9)", "width / n", "Winkler's score"]
HEADER += ["settled at 0.95", "of those, true", "settled at 0.8", "of those, true"]
RELEASE = "ddcb3af"  # 1.1
NOISES = (
    "even counts",
    "uneven counts",
    "even presences",
    "uneven presences",
    "scattered counts",
    "percentages",
    "matrix",
    "cloud",
)


def scores(cases: Iterable[tuple[Any, np.ndarray]], **options: Any) -> np.ndarray:
    """Return the means of the intervals' scores, and of the triples settled and settled truly."""
    rows = []
    for data, dates in cases:
        result = pq.stability(data, **options)
        trees = [x for level in (0.95, 0.8) for x in settled(result.tree(level), dates)]
        rows.append(interval_scores(result.order, result.places(0.9), dates) + trees)
    return np.mean(rows, axis=0)


def constant_margin(cases: Iterable[tuple[Any, np.ndarray]]) -> list[str]:
    """Score the baseline that gives every row of every table half the places to either side."""
    rows = []
    for data, dates in cases:
        order = pq.seriate(data).order
        places = np.argsort(order)[:, None] + np.array([-1, 1]) * round(len(order) / 2)
        rows.append(interval_scores(order, places.clip(0, len(order) - 1), dates))
    return [f"{x:.2f}" for x in np.mean(rows, axis=0)]


def with_mean(rows: Iterable[tuple[str, np.ndarray]]) -> Iterator[list[str]]:
    def spelt(name: str, row: np.ndarray) -> list[str]:
        pairs = [(f"{a:.0%}", f"{b / a:.0%}" if a else "") for a, b in row[3:].reshape(2, 2)]
        return [name, f"{row[0]:.0%}", f"{row[1]:.2f}", f"{row[2]:.2f}", *pairs[0], *pairs[1]]

    seen = []
    for name, row in rows:
        seen.append(row)
        yield spelt(name, row)
    if seen:
        yield spelt("mean", np.mean(seen, axis=0))


def noisy_line(noise: str, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the distances between 60 points on a line, each with an error of its own."""
    rng = np.random.default_rng(seed)
    dates = rng.random(60)
    exact, error = np.abs(dates[:, None] - dates), rng.standard_normal((60, 60))
    noisy = {
        "errors of 0.05": exact + 0.05 * error,
        "errors of 0.2": exact + 0.2 * error,
        "errors of 30%": exact * np.exp(0.3 * error),
    }[noise]
    return np.triu(noisy, 1) + np.triu(noisy, 1).T, dates


def measurements(seed: int) -> tuple[np.ndarray, np.ndarray]:
    """Return 40 noisy features of 60 points, each of which changes steadily along the line."""
    rng = np.random.default_rng(seed)
    dates = rng.random(60)
    return np.outer(dates, rng.standard_normal(40)) + 0.2 * rng.standard_normal((60, 40)), dates


def other_inputs(seeds: int) -> Iterator[tuple[str, np.ndarray]]:
    for noise in ("errors of 0.05", "errors of 0.2", "errors of 30%"):
        cases = map(partial(noisy_line, noise), range(seeds))
        yield f"matrix, {noise}", scores(cases, kind="dissimilarity")
    yield "features, euclidean", scores(map(measurements, range(seeds)), measure="euclidean")
    yield "battleships, robinson", scores(simulated("battleships", seeds), measure="robinson")


def pure_noise(name: str, seed: int) -> np.ndarray:
    rng = np.random.default_rng(seed)
    if name == "percentages":
        return 5.0 * rng.multinomial(20, [0.25] * 4, 20)
    if name == "cloud":
        return pdist(rng.standard_normal((30, rng.integers(2, 8))))
    if name == "matrix":
        upper = np.triu(rng.random((30, 30)), 1)
        return upper + upper.T
    spread = 0 if name.startswith("even") else 1.2
    means = np.outer(rng.lognormal(0, spread, 40), rng.lognormal(0, spread, 25))
    if name.endswith("presences"):
        return np.asarray(rng.random(means.shape) < means / (means + 4), dtype=int)
    return rng.poisson(2 * means * (rng.gamma(2, 0.5, means.shape) if "scattered" in name else 1))


def on_noise(seeds: int) -> Iterator[list[str]]:
    for name in NOISES:
        results = [pq.stability(pure_noise(name, seed), rng=seed) for seed in range(seeds)]
        p = np.array([result.p_value for result in results])
        share = np.mean([settled(r.tree(0.95), np.zeros(len(r.order)))[0] for r in results])
        yield [name, *(f"{x:.1%}" for x in (share, (p <= 0.05).mean(), (p <= 0.5).mean()))]


JOB = """
import sys, time, numpy as np, pqseriation as pq
cells = np.load(sys.argv[1])
pq.stability(cells[:20], resamples=2).tree()
start = time.perf_counter()
result = pq.stability(cells)
middle = time.perf_counter()
result.tree()
print(middle - start, time.perf_counter() - middle)
"""


def speed(quick: bool) -> Iterator[list[str]]:
    """Run this package and release 1.1, from the repository's history, each in a process."""
    with released_package(RELEASE) as folder:
        for n, m in [(100, 80)] + [(1000, 100)] * (not quick):
            np.save(path := Path(folder, "cells.npy"), long_table(n, m)[0])
            runs = (
                subprocess.check_output([sys.executable, "-c", JOB, path], cwd=own)
                for own in (ROOT, folder)
            )
            ours, theirs = ([float(x) for x in output.split()] for output in runs)
            ratios = ratio(theirs[0], ours[0]), ratio(sum(theirs), sum(ours))
            yield [f"{n:,} by {m}", *map(duration, ours + theirs), *ratios]


def trees(quick: bool) -> Iterator[list[str]]:
    for n in (500, 2000) if quick else (1000, 4000, 16000):
        result = pq.stability(long_table(n, 20)[0], resamples=100)
        seconds = timed(result.tree, 1)[0]
        yield [f"{n:,}", duration(seconds), duration(seconds / n)]


def main(quick: bool) -> None:
    if real := [own[1:] for own in real_finds()]:
        table("The same margin for all real tables", HEADER[:3], [constant_margin(real)])
    seeds = 2 if quick else 20
    families = ((name, scores(simulated(name, seeds))) for name in pq.datasets.DATED_TABLES)
    table(f"Simulated tables, {seeds} seeds", ["family", *HEADER], with_mean(families))
    for title, tables in (("Real tables", real_finds()), ("Showpieces", real_tables())):
        rows = ((name, scores([(cells, dates)])) for name, cells, dates in tables)
        table(title, ["table", *HEADER], with_mean(rows))
    table(
        f"Matrices and measures, {seeds // 2} seeds",
        ["input", *HEADER],
        with_mean(other_inputs(seeds // 2)),
    )
    header = ["noise", "triples settled", "p ≤ 0.05", "p ≤ 0.5"]
    table(f"Pure noise, {5 * seeds} seeds", header, on_noise(5 * seeds))
    header = [
        "table",
        "resampling",
        "tree",
        "1.1's resampling",
        "1.1's tree",
        "as fast",
        "with the tree",
    ]
    table("Time of 200 resamples", header, speed(quick))
    table("Time of tree()", ["rows", "time", "for each row"], trees(quick))
