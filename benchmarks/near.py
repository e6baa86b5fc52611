"""The orders within a slack, and `fit`: on real matrices, and on noisy points of a line.

PQSERIATION_NOISY_DATA names a folder of real dissimilarities. truth.py says how to give more.
"""

import os
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import pqseriation as pq
from benchmarks.measure import check, duration, ratio, table, timed
from benchmarks.truth import real_cases
from pqseriation.tree import short_number


def real_matrices() -> Iterator[tuple[str, Any]]:
    yield "robinson_1951_agreement", pq.datasets.load("robinson_1951_agreement")
    folder = os.environ.get("PQSERIATION_NOISY_DATA")
    for path in sorted(Path(folder).glob("*.csv")) if folder else ():
        yield path.stem, pq.read(path)
    for case in real_cases():
        if case.form == "dissimilarity":
            yield case.name, pq.Matrix(case.values, kind="dissimilarity")


def matrices_of_tables() -> Iterator[tuple[str, Any]]:
    for case in real_cases():
        if case.form == "finds":
            yield case.name, pq.from_table(case.values, "braycurtis")


def noisy_line(n: int, noise: float) -> tuple[np.ndarray, np.ndarray]:
    """Return distances of random points from 0 to 1 that err by up to `noise`, and their order."""
    rng = np.random.default_rng(0)
    x, errors = rng.random(n), np.triu(rng.uniform(-noise, noise, (n, n)), 1)
    return np.abs(x[:, None] - x) + errors + errors.T + noise * (1 - np.eye(n)), np.argsort(x)


def counted(near: pq.NearOrders) -> str:
    try:
        return short_number(near.count())
    except pq.BudgetError as error:
        return f"at least about {short_number(error.at_least)}"


def row(name: str, matrix: Any, repeat: int = 3) -> list[object]:
    seconds, near = timed(lambda: pq.near_orders(matrix), repeat)
    counting, count = timed(lambda: counted(near), 1)
    drawing, tree = timed(lambda: (near.places(), near.tree)[1], 1)
    seriating, _ = timed(lambda: pq.seriate(matrix), repeat)
    check(near.order in near and near.ordered_labels in tree, name)
    facts = [name, len(near.order), f"{near.slack:.6g}", near.optimal, count]
    times = map(duration, (seconds, counting, drawing))
    return [*facts, short_number(tree.count()), *times, ratio(seconds + counting, seriating)]


def line_row(n: int, noise: float) -> list[object]:
    matrix, truth = noisy_line(n, noise)
    check(truth in pq.near_orders(matrix, 2 * noise), "the true order fits within twice the noise")
    return row(f"noise of {noise}", matrix, 1)


def fit_row(name: str, matrix: Any) -> list[object]:
    seconds, found = timed(lambda: pq.fit(matrix), 1)
    plain = pq.fit(matrix, pq.seriate(matrix).order).error
    bound = pq.near_orders(matrix).bound / 2
    errors = (f"{error:.6g}" for error in (found.error, bound, plain))
    return [name, *errors, found.optimal, duration(seconds)]


def main(quick: bool = False) -> None:
    warnings.simplefilter("ignore")
    pq.near_orders(noisy_line(1000, 0.01)[0])  # enough work to compile the kernels
    header = ["matrix", "points", "least slack", "proved", "orders", "the tree's", "slack"]
    header += ["count", "places and tree", "slack and count ÷ seriate"]
    table("Real matrices", header, (row(*own) for own in real_matrices()))
    title = "Bray-Curtis dissimilarities of real tables"
    table(title, header, (row(*own, 1) for own in matrices_of_tables()))
    lines = [(500, 0.002), (500, 0.01), (500, 0.05), (2000, 0.0005), (2000, 0.005), (2000, 0.05)]
    table("Points on a line", header, (line_row(*own) for own in lines[: 3 if quick else None]))
    header = ["matrix", "error", "half the least slack", "in seriate's order", "proved", "time"]
    table("fit", header, (fit_row(*own) for own in real_matrices()))
