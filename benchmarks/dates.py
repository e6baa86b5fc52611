"""Dates for all rows from those of a fifth, beside weighted averaging."""

from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import Any

import numpy as np

import pqseriation as pq
from benchmarks.measure import duration, ratio, table, timed
from benchmarks.tables import long_table
from benchmarks.truth import real_cases, real_finds, real_tables

HEADER = ["weighted averaging", "ours", "inside 90%", "width", "ours, one date in ten wrong"]


def weighted_averaging(cells: np.ndarray, dated: np.ndarray, dates: np.ndarray) -> np.ndarray:
    """Return the usual transfer function of palaeoecology, with inverse deshrinking."""
    shares = cells / np.maximum(cells.sum(axis=1, keepdims=True), 1e-300)
    seen = shares[:, shares[dated].any(axis=0)]
    optima = dates @ seen[dated] / seen[dated].sum(axis=0)
    means = np.where(seen.any(axis=1), seen @ optima / (seen.sum(axis=1) + 1e-300), optima.mean())
    return np.polyval(np.polyfit(means[dated], dates, 1), means)


def scores(data: np.ndarray, truth: np.ndarray, seed: int, **options: Any) -> list[float]:
    """Return the row of `HEADER`. Errors and widths are in standard deviations of the truth."""
    rng, n = np.random.default_rng(seed), len(truth)
    dated = rng.choice(n, max(10, n // 5), replace=False)

    def error(dates: np.ndarray) -> float:
        return float(np.delete(np.abs(dates - truth), dated).mean() / truth.std())

    found = pq.seriate(data, dates=dict(zip(dated, truth[dated], strict=True)), **options)
    low, high = np.delete(found.date_intervals(0.9), dated, axis=0).T
    inside = (low <= np.delete(truth, dated)) & (np.delete(truth, dated) <= high)
    spoilt, wrong = truth[dated].astype(float), slice(len(dated) // 10)
    spoilt[wrong] = np.where(spoilt[wrong] > np.median(truth), truth.min(), truth.max())
    misled = pq.seriate(data, dates=dict(zip(dated, spoilt, strict=True)), **options)
    usual = np.nan if options else error(weighted_averaging(data, dated, truth[dated]))
    return [
        usual,
        error(found.dates),
        inside.mean(),
        (high - low).mean() / truth.std(),
        error(misled.dates),
    ]


def rows(
    cases: list[tuple[str, np.ndarray, np.ndarray, dict[str, str]]], seeds: int
) -> Iterator[list[str]]:
    seen = []
    for name, data, truth, options in cases:
        if len(truth) >= 28 and len(set(truth)) >= 8:
            seen.append(
                np.mean([scores(data, truth, seed, **options) for seed in range(seeds)], axis=0)
            )
            yield [name, *(f"{x:.2f}" for x in seen[-1])]
    if seen:
        yield ["mean", *(f"{x:.3f}" for x in np.mean(seen, axis=0))]


def as_reported(
    kind: str, truth: np.ndarray, dated: np.ndarray, rng: np.random.Generator
) -> list[Any]:
    """Return what an excavator might know of the true dates of some rows."""
    dates, start, span = truth[dated], truth.min(), np.ptp(truth) * (1 + 1e-9)
    if kind.startswith("periods"):
        width = span / int(kind.split()[-1])
        return [(low, low + width) for low in start + (dates - start) // width * width]
    if kind == "± a tenth of the span":
        return [f"{date} ± {span / 10}" for date in rng.normal(dates, span / 10)]
    if kind == "after, by up to a third":
        return [(date, None) for date in dates - rng.uniform(0, span / 3, len(dated))]
    if kind == "after, by up to a tenth":
        return [(date, None) for date in dates - rng.uniform(0, span / 10, len(dated))]
    if kind == "before or after a random date":
        cuts = start + span * rng.random(len(dated))
        return [(c, None) if date > c else (None, c) for date, c in zip(dates, cuts, strict=True)]
    return list(dates)


KINDS = ["exact", "periods, 10", "periods, 4", "periods, 2", "± a tenth of the span"]
KINDS += ["after, by up to a third", "after, by up to a tenth", "before or after a random date"]
KINDS += ["only 2", "only 3", "only 5"]


def inexact_scores(data: np.ndarray, truth: np.ndarray, kind: str, seed: int) -> list[float]:
    """Return the other rows' error, coverage and width, and whether a true date is contradicted."""
    rng, n = np.random.default_rng(seed), len(truth)
    count = int(kind[-1]) if kind.startswith("only") else max(10, n // 5)
    dates: dict[int, Any] = {}
    while len(set(dates.values())) < 2:
        dated = rng.choice(n, count, replace=False)
        dates = dict(zip(dated, as_reported(kind, truth, dated, rng), strict=True))
    found = pq.seriate(data, dates=dates, effort=0.2)
    (low, high), others = (
        np.delete(found.date_intervals(0.9), dated, axis=0).T,
        np.delete(truth, dated),
    )
    return [
        np.abs(np.delete(found.dates, dated) - others).mean() / truth.std(),
        ((low <= others) & (others <= high)).mean(),
        np.median(high - low) / truth.std(),
        "contradict" in str(found.notes),
    ]


def inexact_rows(
    tables: list[tuple[str, np.ndarray, np.ndarray]], seeds: int
) -> Iterator[list[str]]:
    tables = [own for own in tables if len(own[2]) >= 28 and len(set(own[2])) >= 8]
    for kind in KINDS if tables else ():
        cases = product(enumerate(tables), range(seeds))
        found = [inexact_scores(*own[1:], kind, 100 * k + seed) for (k, own), seed in cases]
        yield [kind, *(f"{x:.2f}" for x in np.mean(found, axis=0))]


def speed(quick: bool) -> Iterator[list[str]]:
    n = 1000 if quick else 5000
    cells, truth = long_table(n, 100)
    plain = timed(partial(pq.seriate, cells), 1)[0]
    seconds = timed(partial(pq.seriate, cells, dates=dict(enumerate(truth[: n // 10]))), 1)[0]
    yield [f"{n:,} by 100, {n // 10} dates", duration(seconds), ratio(seconds, plain)]


def main(quick: bool) -> None:
    seeds = 1 if quick else 10
    others = [
        (
            c.name,
            c.values,
            c.truth,
            {"measure": "euclidean"} if c.form == "measurements" else {"kind": c.form},
        )
        for c in real_cases()
        if c.form != "finds" and not c.is_ring
    ]
    simulated = [(name, *pq.datasets.dated_table(name)) for name in pq.datasets.DATED_TABLES]
    for title, tables in (
        ("Real tables", real_finds()),
        ("Showpieces", real_tables()),
        ("Simulated tables", simulated),
    ):
        table(
            f"{title}, {seeds} choices of the dated rows",
            ["table", *HEADER],
            rows([(*own, {}) for own in tables], seeds),
        )
    header = ["what is known", "error", "inside 90%", "median width", "runs with a contradiction"]
    for title, tables in ("Real", real_finds()), ("Simulated", simulated):
        table(f"{title} tables, with inexact or few dates", header, inexact_rows(tables, seeds))
    table("Real matrices and measurements", ["data", *HEADER], rows(others, seeds))
    table("Time", ["table", "time", "against seriate alone"], speed(quick))
