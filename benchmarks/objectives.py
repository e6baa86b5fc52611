"""Each objective of `seriate`, and `optimal_leaf_ordering`, beside what users would pick instead.

The matrices for the 2-sum are those of benchmarks/seriate.py. The graphs for the 1-sum are made
here, and also read from the folder that PQSERIATION_ARRANGEMENT_DATA names: edge lists of Petit's
suite. PQSERIATION_RELEASE may name the folder of an earlier release, to run beside this one.
"""

import os
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sp
from scipy.cluster import hierarchy
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.spatial.distance import pdist, squareform
from scipy.stats import kendalltau

import pqseriation as pq
from benchmarks.measure import check, duration, ratio, table, timed
from benchmarks.seriate import data_files, generated, has_seriation, rscript
from benchmarks.startup import python
from pqseriation.precedence import Precedences

SCRIPT = Path(__file__).with_suffix(".R")
BEST_KNOWN = {"gd95c": 506, "gd96b": 1416, "gd96c": 519, "gd96d": 2391, "c1y": 62230}
BEST_KNOWN["bintree10"] = 3696

# One job in a process of its own: its score, time, peak memory, and how much of that it added.
JOB = """
import sys, time, numpy as np, scipy.sparse as sp
file, small, home = sys.argv[1:]
sys.path.insert(0, home)
import pqseriation as pq
def peak():
    return 1024 * int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
load = sp.load_npz if file.endswith("npz") else np.load
x = load(small); {call}
x = load(file)
before, start = peak(), time.perf_counter()
result = {call}
print(result, time.perf_counter() - start, peak(), peak() - before)
"""

CACHE = tempfile.TemporaryDirectory()  # so that nothing is written into an earlier release

seriate = partial(pq.seriate, progress=False)


def _in_r(method: str, y: np.ndarray, n: int, runs: int = 1) -> tuple[float, np.ndarray]:
    with tempfile.TemporaryDirectory() as folder:
        y.astype(float).tofile(file := Path(folder, "distances"))
        seconds, *order = rscript(SCRIPT, method, file, n, runs).split()
    return float(seconds), np.array(order, dtype=int)


def _alone(
    call: str, data: Any, small: Any, home: object = Path(pq.__file__).parents[1]
) -> list[float]:
    save, suffix = (sp.save_npz, "npz") if sp.issparse(data) else (np.save, "npy")
    with tempfile.TemporaryDirectory() as folder:
        files = [f"{folder}/{name}.{suffix}" for name in ("data", "small")]
        save(files[0], data)
        save(files[1], small)
        output = python("-c", JOB.format(call=call), *files, str(home), NUMBA_CACHE_DIR=CACHE.name)
    return list(map(float, output.split()))


def _points(n: int) -> np.ndarray:
    return pdist(np.random.default_rng(0).normal(size=(n, 10)))


def _leaf_orders(has_r: bool, quick: bool) -> Iterator[list[object]]:
    cases = [("average", 300)] if quick else [("average", 2000), ("chain", 2000)]
    for shape, n in cases + [("average", 10_000), ("chain", 10_000)] * (not quick):
        y = _points(n)
        chain = [[i + 1, n + i - 1 if i else 0, i, i + 2] for i in range(n - 1)]
        Z = np.array(chain, float) if shape == "chain" else hierarchy.linkage(y, shape)
        length = partial(pq.criterion, y, name="path_length")
        seconds, ordered = timed(partial(pq.optimal_leaf_ordering, Z, y), 2 if n > 2000 else 4)
        ours = length(hierarchy.leaves_list(ordered))
        row, peers = [shape, f"{n:,}", f"{ours:.1f}", duration(seconds)], []
        if n <= 2000:
            took, ordered = timed(partial(hierarchy.optimal_leaf_ordering, Z, y), 1)
            peers.append((took, hierarchy.leaves_list(ordered)))
            if has_r and shape == "average":
                peers.append(_in_r("OLO", y, n))
        for took, order in peers:
            check(ours <= length(order) + 1e-6, "a peer found a shorter path in the tree")
            row += [f"{length(order):.1f}", f"{duration(took)} ({ratio(took, seconds)})"]
        yield row + ["skipped"] * (8 - len(row))


def _beside_r(
    method: str, objective: str, y: np.ndarray, matrix: Any, runs: int, has_r: bool
) -> list[object]:
    seconds, found = timed(partial(seriate, matrix, objective=objective), runs)
    n = len(found.order)
    row = [f"{n:,}", f"{found.score:,.7g}", duration(seconds)]
    if not has_r:
        return row + ["skipped"] * 4
    took, order = _in_r(method, y, n, runs)
    theirs = pq.criterion(matrix, order, objective)
    return [
        *row,
        f"{theirs:,.7g}",
        duration(took),
        f"{found.score / theirs:.5f}×",
        ratio(seconds, took),
    ]


def _two_sums(has_r: bool, quick: bool) -> Iterator[list[object]]:
    with tempfile.TemporaryDirectory() as folder:
        for file in data_files(Path(folder), has_r, quick):
            d = pq.read(file).values
            similarity = pq.Matrix(1 / (1 + d), kind="similarity")
            yield [file.stem, *_beside_r("QAP_2SUM", "2-sum", squareform(d), similarity, 5, has_r)]


def _graph(edges: np.ndarray) -> Any:
    n = edges.max() + 1
    ends = np.random.default_rng(0).permutation(n)[edges.T]
    one_way = sp.coo_array((np.ones(len(edges), int), ends), shape=(n, n))
    return (one_way + one_way.T).tocsr()


def _graphs(quick: bool) -> Iterator[tuple[str, Any, int]]:
    k = 5 if quick else 9  # Harper's theorem gives a hypercube's least sum
    cube = np.array(
        [(x, x | 1 << bit) for x in range(2**k) for bit in range(k) if not x >> bit & 1]
    )
    yield f"hypercube {k}", _graph(cube), 2 ** (k - 1) * (2**k - 1)
    if folder := os.environ.get("PQSERIATION_ARRANGEMENT_DATA"):
        for name in list(BEST_KNOWN)[: 1 if quick else None]:
            yield name, _graph(np.loadtxt(Path(folder, f"{name}.txt"), dtype=int)), BEST_KNOWN[name]


def _arrangements(quick: bool) -> Iterator[list[object]]:
    for name, graph, best in _graphs(quick):
        seconds, found = timed(partial(seriate, graph, objective="1-sum"), 1)
        ours = found.score // 2
        peer = pq.criterion(graph, reverse_cuthill_mckee(graph), "1-sum") // 2
        yield [
            name,
            f"{graph.shape[0]:,}",
            f"{ours:,}",
            duration(seconds),
            f"{best:,}",
            f"{ours / best:.4f}×",
            f"{peer:,}",
        ]


def noisy_band(n: int) -> tuple[Any, np.ndarray]:
    """Return a shuffled band of random weights, a fifth of them missing, and its true order."""
    rng = np.random.default_rng(0)
    bands = [rng.random(n - k) * (rng.random(n - k) < 0.8) for k in range(1, 11)]
    upper, points = sp.diags_array(bands, offsets=range(1, 11)), rng.permutation(n)
    return (upper + upper.T).tocsr()[points][:, points], points.argsort()


def _at_scale(quick: bool) -> Iterator[list[object]]:
    def row(
        job: str, beside: str, score: float, seconds: float, peak: float, added: float
    ) -> list[object]:
        return [
            job,
            f"{score:,.10g}",
            beside,
            duration(seconds),
            f"{peak / 1e6:,.0f} MB",
            f"{added / 1e6:,.0f} MB",
        ]

    n = 2_000 if quick else 100_000
    (band, truth), small = noisy_band(n), noisy_band(1_000)[0]
    for name in ("1-sum", "2-sum"):
        call = f"pq.seriate(x, objective={name!r}, effort=1 if x.shape[0] > 2000 else 0.01).score"
        measured = _alone(call, band, small)
        true, peer = (pq.criterion(band, o, name) for o in (truth, reverse_cuthill_mckee(band)))
        beside = (
            f"{measured[0] / true:.3f}× the true order's, {measured[0] / peer:.3f}× Cuthill–McKee's"
        )
        yield row(f"{name}, a noisy band of {n:,}", beside, *measured)
    n = 1_000 if quick else 8_000
    measured = _alone("pq.fit(x, range(x.shape[0])).error", noisy_band(n)[0], small)
    yield row(
        f"fit, a noisy band of {n:,}", f"adds {measured[3] / (8 * n * n):.1f} squares", *measured
    )
    n = 200 if quick else 4_000
    job = (
        "pq.seriate(x).score",
        generated("clusters", n),
        generated("clusters", 100 if quick else 600),
    )
    ours, beside = _alone(*job), ""
    if release := os.environ.get("PQSERIATION_RELEASE"):
        theirs = _alone(*job, release)
        yield row(f"ar_events, {n:,} in clusters, earlier release", "", *theirs)
        beside = "of that: " + ", ".join(
            f"{name} {a / b:.{digits}f}×"
            for name, digits, a, b in zip(
                ("events", "time", "peak", "added"), (5, 2, 2, 2), ours, theirs, strict=True
            )
            if b
        )
    yield row(f"ar_events, {n:,} in clusters", beside, *ours)


def _tau(order: np.ndarray, truth: np.ndarray) -> float:
    return abs(kendalltau(truth[order], np.arange(len(order)))[0])


def _precedences(quick: bool) -> Iterator[list[object]]:
    n, counts = 60, (15, 60, 180)
    for shape in ("noisy line", "graves"):
        taus = []
        for seed in range(2 if quick else 10):
            rng = np.random.default_rng(seed)
            t = rng.random(n)
            if shape == "graves":
                d = pdist(
                    (abs(t[:, None] - rng.random(n)) < 0.15) & (rng.random((n, n)) < 0.25),
                    "jaccard",
                )
            else:
                d = pdist(t[:, None]) + 2 * rng.random(n * (n - 1) // 2)
            free = seriate(d).order
            taus.append([_tau(free, t)])
            for count in counts:
                pairs = t.argsort()[
                    np.sort([rng.choice(n, 2, replace=False) for _ in range(count)])
                ]
                known = Precedences(range(n), before=pairs)
                repaired, steered = (
                    known.repair(known.oriented(free)),
                    seriate(d, before=pairs).order,
                )
                check(known.allows(steered), "a precedence is broken")
                taus[-1] += [_tau(steered, t), _tau(repaired, t)]
        free, *means = np.mean(taus, axis=0)
        yield [shape, f"{free:.3f}", *(f"{a:.3f} ({b:.3f})" for a, b in np.reshape(means, (-1, 2)))]


def main(quick: bool = False) -> None:
    has_r, beside = (
        has_seriation(),
        ["n", "score", "time", "R", "R's time", "score / R", "time / R"],
    )
    for name in ("path_length", "1-sum", "2-sum"):  # compile
        seriate(generated("square", 1_500), objective=name, effort=0.01)
    table(
        "optimal_leaf_ordering: the length of the path, and each peer's time as a multiple",
        ["dendrogram", "n", "path", "time", "SciPy", "SciPy's time", "R's OLO", "R's time"],
        _leaf_orders(has_r, quick),
    )
    y = _points(200 if quick else 2000)
    table("path_length beside R's TSP", beside, [_beside_r("TSP", "path_length", y, y, 1, has_r)])
    table("2-sum of 1 / (1 + d) beside R's QAP_2SUM", ["data", *beside], _two_sums(has_r, quick))
    table(
        "1-sum: the sum of the edges' lengths, which is half the criterion",
        ["graph", "n", "sum", "time", "best known", "sum / best", "SciPy's Cuthill–McKee"],
        _arrangements(quick),
    )
    table(
        "Kendall's tau of 60 points, with true precedences (in brackets: repaired afterwards)",
        ["data", "none", "15 pairs", "60 pairs", "180 pairs"],
        _precedences(quick),
    )
    if Path("/proc/self/status").exists():
        table(
            "Large jobs, each in a process of its own",
            ["job", "score", "beside", "time", "peak memory", "of it, added by the job"],
            _at_scale(quick),
        )


if __name__ == "__main__":
    main()
