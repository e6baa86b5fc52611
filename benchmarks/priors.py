"""How much a table's order and its intervals depend on each chosen constant."""

from collections.abc import Iterator
from unittest import mock

import numpy as np

import pqseriation as pq
from benchmarks.measure import table
from benchmarks.stability import scores
from benchmarks.tables import simulated
from benchmarks.truth import real_finds, tau
from pqseriation.resampling import displacement
from pqseriation.seriation.methods.ordination import model

CHOSEN = ("HIGHER_TERMS_SD", "CURVATURE_CV", "BACKGROUND", "MAX_BACKGROUND_FINDS", "TEMPERING")
CHOSEN += ("ROWS_FOR_FULL_WEIGHT",)


def rows(seeds: int) -> Iterator[list[str]]:
    cases = [case for name in pq.datasets.DATED_TABLES for case in simulated(name, seeds)]

    def mean_tau() -> float:
        return float(np.mean([tau(pq.seriate(cells).order, dates) for cells, dates in cases]))

    usual = mean_tau()
    for name in CHOSEN:
        changes = []
        for factor in (0.5, 2):
            with mock.patch.object(model, name, factor * getattr(model, name)):
                changes.append(f"{mean_tau() - usual:+.4f}")
        yield [name, f"{usual:.3f}", *changes]


def errors(seeds: int) -> Iterator[list[str]]:
    real = [(cells, dates) for _, cells, dates in real_finds()]
    cases = [case for name in pq.datasets.DATED_TABLES for case in simulated(name, seeds)]
    for factor in (0, 0.5, 1, 2):
        value = factor * displacement.ERROR_PER_VARIANCE
        with mock.patch.object(displacement, "ERROR_PER_VARIANCE", value):
            found = [scores(own, resamples=100) for own in (real, cases) if own]
        yield [f"{value:g}", *(f"{row[0]:.0%}; {row[2]:.2f}" for row in found)]


def main(quick: bool) -> None:
    seeds = 2 if quick else 10
    header = ["constant", "mean tau", "change if halved", "change if doubled"]
    table(f"Simulated tables, {seeds} seeds of each family", header, rows(seeds))
    header = ["ERROR_PER_VARIANCE", *["real"] * bool(real_finds()), "simulated"]
    table("Places inside the 90% intervals; Winkler's score", header, errors(seeds // 2))
