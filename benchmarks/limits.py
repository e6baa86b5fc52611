"""Large jobs: the memory that they ask for beside what they take, and how long Ctrl-C can wait.

Each job runs in a process of its own, on Linux. `python -m benchmarks.limits WORD ...` runs the
jobs whose text holds one of the words.
"""

import json
import signal
import subprocess
import sys
import time
import warnings
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

import pqseriation as pq
from benchmarks.measure import check, duration, ratio, table
from pqseriation._runtime import memory

# The size, the data `x`, and the call.
JOBS = [
    (20_000, "finds(n, 8)", "seriate(x)"),
    (20_000, "finds(n, 60, width=0.01)", "seriate(x)"),
    (5_000, "finds(n, 500)", "seriate(x)"),
    (5_000, "finds(n, 2000, width=0.01) > 0", "seriate(x, effort=0)"),
    (20_000, "finds(n, 500)", "seriate(x, method='ca')"),
    (20_000, "finds(n, 8)", "seriate(x, dates=dates(n, 200))"),
    (8_000, "finds(n, 50)", "seriate(x, dates=dates(n, n // 2))"),
    (20_000, "finds(n, 8)", "repr(stability(x, resamples=100))"),
    (20_000, "finds(n, 8)", "stability(x, resamples=20, dates=dates(n, 200))"),
    (20_000, "finds(n, 500)", "stability(x, resamples=2, method='ca')"),
    (20_000, "band(n)", "seriate(x, objective='2-sum', dates=dates(n, 200))"),
    (3_000, "finds(n, 300)", "stability(x, resamples=8, workers=1)"),
    (3_000, "finds(n, 300)", "stability(x, resamples=8, workers=4)"),
    (3_000, "finds(n, 300) > 0", "stability(x, resamples=8, method='ca')"),
    (2_000, "cloud(n)", "stability(x, resamples=4, workers=1)"),
    (2_000, "cloud(n)", "stability(x, resamples=4, workers=4)"),
    (2_000, "cloud(n)", "stability(x, resamples=4, method='curve')"),
    (2_000, "cloud(n)", "stability(x, resamples=4, circular=True)"),
    (2_000, "cloud(n)", "stability(x, resamples=4, objective='2-sum')"),
    (2_000, "finds(n, 30)", "stability(x, resamples=4, measure='hellinger')"),
    (5_000, "cloud(n)", "seriate(x)"),
    (4_000, "gaps(cloud(n))", "seriate(x)"),
    (3_000, "cloud(n)", "seriate(x, dates=dates(n, 200))"),
    (10_000, "cloud(n)", "seriate(x, objective='path_length')"),
    (5_000, "cloud(n)", "seriate(x, objective='1-sum', effort=0.1)"),
    (5_000, "cloud(n)", "seriate(x, objective='2-sum', effort=0.1)"),
    (200_000, "band(n)", "seriate(x, objective='2-sum', effort=0.1)"),
    (10_000, "cloud(n)", "seriate(x, method='curve')"),
    (5_000, "gaps(1 / (0.01 + cloud(n)) ** 2)", "seriate(x, method='curve', kind='similarity')"),
    (10_000, "cloud(n)", "seriate(x, circular=True)"),
    (2_000, "cloud(n)", "near_orders(x).places()"),
    (2_000, "gaps(datasets.matrix('line', n))", "near_orders(x, 0).count()"),
    (10_000, "cloud(n)", "fit(x, range(n))"),
    (4_000, "cloud(n)", "fit(x)"),
    (8_000, "band(n)", "fit(x, range(n))"),
    (10_000, "clustered(n, 10)", "optimal_leaf_ordering(*x)"),
    (5_000, "clustered(n, 500)", "optimal_leaf_ordering(*x)"),
    *((5_000, "cloud(n)", f"criterion(x, range(n), {c!r})") for c in ("gradient", "ar_deviations")),
    (10_000, "finds(n, 50)", "from_table(x, 'hellinger')"),
    (5_000, "finds(n, 200)", "from_table(x, 'robinson')"),
    (5_000, "holes(finds(n, 50))", "from_table(x, 'euclidean', missing=True)"),
    (300, "holes(finds(n, 20_000))", "from_table(x, 'correlation', missing=True)"),
    (8_000, "holes(finds(n, 8), 1)", "from_table(x, 'braycurtis', missing=True)"),
    (5_000, "ring(n)", "recognize(x, circular=True)"),
    (5_000, "cloud(n)", "recognize(x, circular=True).certificate"),
    (8_000, "cloud(n).round(3)", "recognize(x, tol=1e-9)"),
    (8_000, "cloud(n)", "recognize(x, tol=1e-15)"),
    (5_000, "datasets.matrix('line', n)", "embed_line(x)"),
    *(
        (3_000, "datasets.matrix('levels', n)", f"recognize(x, method={name!r})")
        for name in ("ball", "irri", "rrrr", "lexbfs", "spectral")
    ),
]
TICK = 0.02  # seconds between two signals


class Makers:
    """The data of the jobs. Row i lies at i / n along the gradient."""

    rng = np.random.default_rng(0)

    def finds(self, n: int, m: int, width: float = 0.15) -> Any:
        apart = np.subtract.outer(np.linspace(0, 1, n), np.linspace(0, 1, m))
        shares = np.exp(-0.5 * (apart / width) ** 2)
        return self.rng.multinomial(100, shares / shares.sum(axis=1, keepdims=True))

    def dates(self, n: int, count: int) -> dict[int, float]:
        rows = self.rng.permutation(n)[:count].tolist()
        return {row: row / n + self.rng.normal(0, 0.02) for row in rows}

    def cloud(self, n: int) -> Any:
        from scipy.spatial.distance import cdist

        points = self.rng.normal(0, 0.05, (n, 3)) + np.linspace(0, 1, n)[:, None]
        return cdist(points, points)

    def ring(self, n: int) -> Any:
        places = self.rng.permutation(n).astype(float)
        apart = np.abs(places[:, None] - places)
        return np.minimum(apart, n - apart)

    def gaps(self, square: Any) -> Any:
        i, j = self.rng.integers(len(square), size=(2, square.size // 20))
        square[i[i != j], j[i != j]] = square[j[i != j], i[i != j]] = np.nan
        return square

    def holes(self, cells: Any, columns: int | None = None) -> Any:
        cells = cells + 1.0
        cells[:, :columns][self.rng.random(cells[:, :columns].shape) < 0.05] = np.nan
        return cells

    def band(self, n: int) -> Any:
        from scipy.sparse import diags_array

        upper = diags_array([self.rng.random(n - k) for k in range(1, 6)], offsets=range(1, 6))
        return (upper + upper.T).tocsr()

    def clustered(self, n: int, m: int) -> Any:
        from scipy.cluster.hierarchy import linkage

        points = self.rng.normal(size=(n, m))
        return linkage(points[:, :10], "average"), points


def resident(field: str = "VmRSS") -> int:
    return 1024 * int(Path("/proc/self/status").read_text().split(f"{field}:")[1].split()[0])


def measured(n: int, data: str, call: str) -> dict[str, Any]:
    """Run a job while signals arrive. Ctrl-C would wait as long as any of them does."""
    asked, require = [0], memory.require

    def noted(nbytes: int, job: str, *, only_mapped: bool = False) -> None:
        if not only_mapped:
            asked.append(resident() + nbytes)
        require(nbytes, job, only_mapped=only_mapped)

    memory.require = noted
    import_module("pqseriation.resampling.stability").FEWEST_SHUFFLES = 4  # more take no more room
    names = {name: getattr(pq, name) for name in (*pq.__all__, "datasets")}
    names |= {name: getattr(Makers(), name) for name in dir(Makers) if name[0] != "_"}
    warnings.simplefilter("ignore")
    small = min(n, 400)  # which loads the libraries and the compiled code
    eval(call, names | {"n": small, "x": eval(data, names | {"n": small})})
    names |= {"n": n, "x": eval(data, names | {"n": n})}
    Path("/proc/self/clear_refs").write_text("5")  # forget the peak so far
    before, start = resident(), time.perf_counter()
    last, longest = start, (0.0, "")
    del asked[:]

    def tick(number: int, frame: Any) -> None:
        nonlocal last, longest
        while frame.f_back and "pqseriation" not in frame.f_code.co_filename:
            frame = frame.f_back
        now, place = time.perf_counter(), f"{Path(frame.f_code.co_filename).name}:{frame.f_lineno}"
        last, longest = now, max(longest, (now - last, place))

    signal.signal(signal.SIGALRM, tick)
    signal.setitimer(signal.ITIMER_REAL, TICK, TICK)
    eval(call, names)
    signal.setitimer(signal.ITIMER_REAL, 0)
    return {
        "seconds": time.perf_counter() - start,
        "asked": max([before, *asked]) - before,
        "taken": resident("VmHWM") - before,
        "longest": longest,
    }


def rows(jobs: list[tuple[int, str, str]]) -> Iterator[tuple[object, ...]]:
    for job in jobs:
        script = "from benchmarks.limits import *; print(json.dumps(measured(*eval(sys.argv[1]))))"
        command = ["env", "PQSERIATION_JIT=always", sys.executable, "-c", script, repr(job)]
        done = subprocess.run(command, stdout=subprocess.PIPE, text=True)
        check(not done.returncode, f"{job} failed")
        seconds, asked, taken, (wait, place) = json.loads(done.stdout).values()
        yield (
            f"`{job[2]}`",
            f"`{job[1]}`",
            f"{job[0]:,}",
            duration(seconds),
            f"{asked / 1e6:,.0f} MB",
            f"{taken / 1e6:,.0f} MB",
            ratio(taken, asked) if asked else "",
            f"{duration(wait)}, {place}",
        )


def main(quick: bool = False, words: tuple[str, ...] = ("",)) -> None:
    if sys.platform != "linux":
        return
    jobs = [(n // 4 if quick else n, data, call) for n, data, call in JOBS]
    table(
        "Memory and Ctrl-C",
        ["call", "x", "n", "time", "asked", "taken", "taken / asked", "longest wait for Ctrl-C"],
        rows([job for job in jobs if any(word in f"{job[1]} {job[2]}" for word in words)]),
    )


if __name__ == "__main__":
    main(words=tuple(sys.argv[1:]) or ("",))
