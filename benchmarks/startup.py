"""What a new process waits for: imports, the compiler, and the hand-over between the modes."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.measure import ROOT, check, duration, ratio, released_package, table, timed

JOB = """
import sys, time
import pqseriation as pq
matrix = pq.datasets.matrix("toeplitz", {n})
start = time.perf_counter()
count = pq.recognize(matrix).count()
print(count, time.perf_counter() - start, "numba" in sys.modules)
"""
NOISY_JOB = """
import numpy as np, pqseriation as pq
rng = np.random.default_rng(0)
places = rng.random({n})
d = np.abs(np.abs(places[:, None] - places) + 0.05 * rng.standard_normal(({n}, {n})))
d = np.triu(d, 1) + np.triu(d, 1).T
print(pq.criterion(d, pq.{call}.order, "2-sum"))
"""
NOISY_CALLS = [
    (60, "seriate(d)"),
    (200, "seriate(d)"),
    (50, "stability(d)"),
    (500, "stability(d)"),
    (50, "seriate(d, objective='1-sum', before=[(0, 1), (2, 3)])"),
]
RELEASE = "7797941"  # 1.2
RUNS = 5


def python(*arguments: str, **variables: str) -> str:
    environment = {**os.environ, **variables}
    return subprocess.check_output([sys.executable, *arguments], env=environment, text=True)


def first_call(n: int, mode: str, cache: str) -> str:
    output = python("-c", JOB.format(n=n), PQSERIATION_JIT=mode, NUMBA_CACHE_DIR=cache)
    count, seconds, compiled = output.split()
    check(count == "2", "toeplitz has two orders")
    return duration(float(seconds)) + (
        " (compiled)" if mode == "auto" and compiled == "True" else ""
    )


def handover(sizes: tuple[int, ...]) -> Iterator[tuple[object, ...]]:
    for n in sizes:
        with tempfile.TemporaryDirectory() as cache, tempfile.TemporaryDirectory() as forced:
            runs = [
                ("auto", cache),
                ("auto", cache),
                ("never", cache),
                ("always", forced),
                ("always", forced),
            ]
            yield f"{n:,}", *(first_call(n, mode, folder) for mode, folder in runs)


def successive_runs(script: str, home: Path, runs: int) -> list[tuple[float, float]]:
    """Return the CPU time and the wall time of each process. The first has an empty cache."""
    times = []
    with tempfile.TemporaryDirectory() as cache:
        environment = {**os.environ, "NUMBA_CACHE_DIR": cache, "PQSERIATION_JIT": "auto"}
        run = partial(subprocess.check_output, [sys.executable, "-c", script], cwd=home)
        outputs = set()
        for _ in range(runs):
            before = sum(os.times()[2:4])
            seconds, output = timed(partial(run, env=environment), 1)
            times.append((sum(os.times()[2:4]) - before, seconds))
            outputs.add(output)
    check(len(outputs) == 1, "the result does not depend on what is in the cache")
    return times


def beside_the_release(calls: list[tuple[int, str]]) -> Iterator[tuple[object, ...]]:
    with released_package(RELEASE) as release:
        for n, call in calls:
            script = NOISY_JOB.format(n=n, call=call)
            ours = successive_runs(script, ROOT, RUNS)
            theirs = successive_runs(script, release, 3)
            later, their_later = min(ours[1:]), min(theirs[1:])
            yield (
                f"`{call}`, {n} points",
                ", ".join(f"{cpu:.1f}" for cpu, _ in ours),
                ", ".join(f"{cpu:.1f}" for cpu, _ in theirs),
                ratio(ours[0][0], theirs[0][0]),
                ratio(later[0], their_later[0]),
                f"{duration(later[1])}, {ratio(later[1], their_later[1])}",
            )


def compiling() -> Iterator[tuple[object, ...]]:
    with tempfile.TemporaryDirectory() as cache:
        run = partial(python, "-m", "pqseriation", "compile", NUMBA_CACHE_DIR=cache)
        yield tuple(duration(timed(run, 1)[0]) for _ in range(2))


def commands() -> Iterator[tuple[object, ...]]:
    baseline = timed(lambda: python("-c", "import numpy"), 5)[0]
    yield '`python -c "import numpy"`', duration(baseline), ""
    for line, expected in (
        ("count example:prea_fortin_19", "16"),
        ("count example:bertin_townships --measure jaccard", "138240"),
    ):
        seconds, output = timed(lambda line=line: python("-m", "pqseriation", *line.split()), 5)
        check(output.strip() == expected, line)
        yield f"`pqseriation {line}`", duration(seconds), ratio(seconds, baseline)


def main(quick: bool = False) -> None:
    table("A whole command", ["command", "time", "ratio"], commands())
    table(
        "Whole processes on noisy points of a line, beside release 1.2",
        [
            "job",
            "CPU seconds, run by run",
            "those of 1.2",
            "first run",
            "later",
            "later, wall time",
        ],
        beside_the_release(NOISY_CALLS[:1] if quick else NOISY_CALLS),
    )
    if not quick:
        table("`pqseriation compile`", ["empty cache", "full cache"], compiling())
    table(
        "The first `recognize(m).count()` of a new process, on toeplitz",
        [
            "n",
            "default, empty cache",
            "default, warm cache",
            "interpreted",
            "compiled, empty cache",
            "compiled, warm cache",
        ],
        handover((30, 1_000) if quick else (30, 1_000, 3_000, 10_000)),
    )
