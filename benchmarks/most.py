"""Leaving out as little as possible, and the fewest blocks. near.py says how to give real data."""

import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import pqseriation as pq
from benchmarks.measure import check, duration, ratio, table, timed
from benchmarks.near import real_matrices
from benchmarks.truth import real_finds, real_tables


def presences() -> dict[str, np.ndarray]:
    """Return each real table with a row for each type."""
    return {name: (values > 0).T for name, values, _ in [*real_tables(), *real_finds()]}


def outcome(found: Any, seconds: float) -> list[object]:
    return [len(found.dropped), found.bound, found.optimal, duration(seconds)]


def matrix_rows() -> Iterator[list[object]]:
    for name, matrix in real_matrices():
        for drop in ("points", "entries") if len(matrix.values) <= 30 else ("points",):
            seconds, found = timed(partial(pq.most_robinson, matrix, drop=drop), 1)
            check(found.rest, name)
            yield [name, len(matrix.values), drop, *outcome(found, seconds)]


def planted(n: int, drop: str, noise: float) -> tuple[np.ndarray, list[Any]]:
    """Return distances on a line with ten wild points or entries, and those."""
    rng = np.random.default_rng(0)
    x, errors = rng.random(n), np.triu(rng.uniform(0, noise, (n, n)), 1)
    d = np.abs(x[:, None] - x) + errors + errors.T
    wild = rng.choice(n, (2, 10), replace=False)
    if drop == "points":
        for point in wild[0]:
            d[point] = d[:, point] = rng.random(n)
        np.fill_diagonal(d, 0)
        return d, sorted(wild[0].tolist())
    d[*wild] = d[*wild[::-1]] = (d[*wild] + rng.uniform(0.2, 0.8, 10)) % 1
    return d, sorted(map(tuple, np.sort(wild.T).tolist()))


def planted_rows() -> Iterator[list[object]]:
    for drop in ("points", "entries"):
        for slack in (0, 0.02):
            d, wild = planted(500, drop, slack)
            seconds, found = timed(partial(pq.most_robinson, d, drop=drop, slack=slack), 2)
            yield [drop, slack, found.dropped == wild, *outcome(found, seconds)]


def set_rows(tables: dict[str, np.ndarray]) -> Iterator[list[object]]:
    for name, sets in tables.items():
        for drop in ("sets", "items") if max(sets.shape) <= 100 else ():
            seconds, found = timed(partial(pq.most_consecutive, sets, drop=drop), 1)
            yield [name, f"{len(sets)} × {sets.shape[1]}", drop, *outcome(found, seconds)]


def pair_rows() -> Iterator[list[object]]:
    """The true neighbours along a chromosome, and 801 false pairs that weigh a little less."""
    rng = np.random.default_rng(0)
    pairs = [{k, k + 1} for k in range(1999)]
    pairs += [set(rng.choice(2000, 2, replace=False).tolist()) for _ in range(801)]
    weights = np.append(rng.uniform(0.2, 1, 1999), rng.uniform(0, 0.9, 801))
    for name, own in ("floats", weights), ("1 to 10", np.ceil(10 * weights)), ("equal", None):
        seconds, found = timed(partial(pq.most_consecutive, pairs, weights=own), 2)
        yield [name, *outcome(found, seconds)]


def blocks_of(sets: np.ndarray, order: np.ndarray) -> int:
    return int((np.diff(sets[:, order].astype(int), prepend=0) == 1).sum())


def block_rows(tables: dict[str, np.ndarray]) -> Iterator[list[object]]:
    for name, sets in tables.items():
        seconds, found = timed(partial(pq.fewest_blocks, sets), 1)
        check(blocks_of(sets, found.order) == found.blocks, name)
        seriating, plain = timed(partial(pq.seriate_table, sets.T), 1)
        facts = [found.blocks, found.bound, blocks_of(sets, plain.order)]
        yield [name, sets.shape[1], *facts, duration(seconds), ratio(seconds, seriating)]


def main(quick: bool = False) -> None:
    warnings.simplefilter("ignore")
    ends = ["dropped", "bound", "proved", "time"]
    table("Ten wild ones among 500 points", ["drop", "slack", "found", *ends], planted_rows())
    table("2,800 pairs of 2,000 items", ["weights", *ends], pair_rows())
    tables, rng = presences(), np.random.default_rng(0)
    pq.fewest_blocks(rng.random((8, 200)) < 0.3)  # compiles
    large = {} if quick else {"random": rng.random((40, 5000)) < 0.2}
    header = ["presences", "items", "blocks", "bound", "in seriate's order", "time", "÷ seriate"]
    table("The fewest blocks", header, block_rows(tables | large))
    table("Real matrices", ["matrix", "points", "drop", *ends], matrix_rows())
    table("Real presences", ["table", "types × rows", "drop", *ends], set_rows(tables))
