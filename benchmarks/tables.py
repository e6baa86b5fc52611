"""`seriate_table` against known dates, beside correspondence analysis and R's seriation."""

import shutil
import subprocess
import tempfile
import tracemalloc
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np

import pqseriation as pq
from benchmarks.measure import check, duration, ratio, table, timed
from benchmarks.truth import real_finds, real_tables, tau
from pqseriation.precedence import Precedences

SCRIPT = Path(__file__).with_suffix(".R")
R_METHODS = ("ca", "BEA_TSP", "PCA", "Spectral", "QAP_2SUM")
OURS = ("auto", "ca", "ca of roots")
HEADER = [*OURS, *(f"R {name}" for name in R_METHODS)]
Dated = tuple[np.ndarray, np.ndarray]


def orders_by_r(tables: list[np.ndarray]) -> list[list[np.ndarray]] | None:
    """Return each table's order by each of R's methods, if R and its packages are installed."""
    if shutil.which("Rscript") is None:
        return None
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{k}.csv") for k in range(len(tables))]
        for path, cells in zip(paths, tables, strict=True):
            np.savetxt(path, cells[:, cells.any(axis=0)], delimiter=",")
        run = subprocess.run(["Rscript", SCRIPT, *paths], capture_output=True, text=True)
    if run.returncode:
        return None
    orders = [np.array(line.split()[1:], dtype=int) for line in run.stdout.splitlines()]
    return [orders[k : k + len(R_METHODS)] for k in range(0, len(orders), len(R_METHODS))]


def taus(cases: list[Dated]) -> np.ndarray:
    """Return a row for each table and a column for each method."""
    found = np.full((len(cases), len(HEADER)), np.nan)
    by_r = orders_by_r([cells for cells, _ in cases]) or [[]] * len(cases)
    for row, (cells, dates), theirs in zip(found, cases, by_r, strict=True):
        runs = ((cells, "auto"), (cells, "ca"), (np.sqrt(cells), "ca"))
        orders = [pq.seriate_table(own, method=method).order for own, method in runs] + theirs
        row[: len(orders)] = [tau(order, dates) for order in orders]
        if theirs and "share no type" not in str(pq.seriate_table(cells, method="ca")):
            check(tau(orders[1], np.argsort(theirs[0])) > 0.98, "our CA is not R's")
    return found


def simulated(name: str, seeds: int) -> list[Dated]:
    return [pq.datasets.dated_table(name, seed) for seed in range(seeds)]


def against_ca(seeds: int) -> Iterator[list[str]]:
    errors = []
    for name in pq.datasets.DATED_TABLES:
        errors.append(1 - taus(simulated(name, seeds)).mean(axis=0))
        yield [name, f"{errors[-1][1]:.3f}", *(f"{x / errors[-1][1]:.2f}" for x in errors[-1])]
    means = np.mean([row / row[1] for row in errors], axis=0)
    yield ["mean", f"{np.mean(errors, axis=0)[1]:.3f}", *(f"{x:.2f}" for x in means)]


def on_real_tables(real: list[tuple[str, np.ndarray, np.ndarray]]) -> Iterator[list[str]]:
    if real:
        found = taus([(cells, dates) for _, cells, dates in real])
        for name, row in zip([*(r[0] for r in real), "mean"], [*found, found.mean(0)], strict=True):
            yield [name, *(f"{x:.3f}" for x in row)]


def trenches(dates: np.ndarray, rng: np.random.Generator) -> list[tuple[int, int]]:
    """Deal the rows into trenches of five, and return which lies directly under which."""
    pairs = []
    for rows in np.array_split(rng.permutation(len(dates)), len(dates) // 5):
        rows = rows[np.argsort(dates[rows])].tolist()
        pairs += pairwise(rows)
    return pairs


def with_precedences(seeds: int) -> Iterator[list[str]]:
    for name in pq.datasets.DATED_TABLES:
        found = []
        for seed, (cells, dates) in enumerate(simulated(name, seeds)):
            pairs = trenches(dates, np.random.default_rng(seed))
            known, alone = (
                Precedences(range(len(dates)), None, pairs),
                pq.seriate_table(cells).order,
            )
            mended = known.repair(known.oriented(alone))
            steered = pq.seriate_table(cells, before=pairs).order
            found.append([tau(order, dates) for order in (alone, mended, steered)])
        yield [name, *(f"{x:.3f}" for x in np.mean(found, axis=0))]


def long_table(n: int, m: int) -> Dated:
    """Return n assemblages of about 50 finds, of m types that each last a fifth of the time."""
    rng = np.random.default_rng(0)
    dates = rng.random(n)
    shares = np.exp(-0.5 * ((dates[:, None] - rng.uniform(-0.05, 1.05, m)) / 0.05) ** 2)
    return rng.multinomial(rng.integers(20, 80, n), shares / shares.sum(1, keepdims=True)), dates


def speed(quick: bool) -> Iterator[list[str]]:
    for n, m in [(300, 300)] + [(5000, 500)] * (not quick):
        cells, dates = long_table(n, m)
        plain, by_ca = timed(partial(pq.seriate_table, cells, method="ca"), 2)
        seconds, result = timed(partial(pq.seriate_table, cells), 2)
        tracemalloc.start()
        pq.seriate_table(cells)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        scores = [f"{tau(found.order, dates):.3f}" for found in (result, by_ca)]
        yield [
            f"{n:,} by {m}",
            duration(seconds),
            ratio(seconds, plain),
            f"{peak / 1e6:.0f} MB",
            *scores,
        ]


def spread_over_seeds() -> Iterator[list[str]]:
    """Yield the mean tau of the real tables, and its mean range over six seeds, by the effort."""
    for effort in (1, 3) if real_finds() else ():
        taus = [
            [tau(pq.seriate(cells, rng=seed, effort=effort).order, dates) for seed in range(6)]
            for _, cells, dates in real_finds()
        ]
        ranges = np.ptp(taus, axis=1)
        yield [str(effort), *(f"{x:.3f}" for x in (np.mean(taus), ranges.mean(), ranges.max()))]


def main(quick: bool) -> None:
    seeds = 3 if quick else 20
    title = f"Misordered pairs (1 − tau) as a multiple of CA's, {seeds} seeds"
    table(title, ["simulated", "CA's 1 − tau", *HEADER], against_ca(seeds))
    for title, real in (("real tables", real_finds()), ("showpieces", list(real_tables()))):
        table(f"Kendall's tau on {title}", ["table", *HEADER], on_real_tables(real))
    header = ["simulated", "finds alone", "mended afterwards", "steered"]
    table("Kendall's tau with trenches of five", header, with_precedences(seeds))
    header = ["table", "time", "against CA", "peak memory", "tau", "CA's tau"]
    table("Time and memory of seriate_table", header, speed(quick))
    header = ["effort", "mean tau", "mean range", "largest range"]
    table("How much the seed matters", header, spread_over_seeds())
