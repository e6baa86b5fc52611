"""The papers' own experiments, run again beside their published numbers.

They are Table 2 and Figures 7 to 9 of Carmona, Chepoi, Naves and Préa (2023), and the grid of
density by distinct values in Laurent's slides (2018). Neither source defines its generators fully,
so each function here says what it assumes. The published times are from other machines.
"""

import os
from collections.abc import Callable, Iterator
from functools import partial
from math import ceil
from unittest.mock import patch

import numpy as np

import pqseriation as pq
from benchmarks.irri import from_intervals, growth_exponent, time_method, tree_of_intervals
from benchmarks.measure import check, duration, ratio, table, timed
from pqseriation import datasets
from pqseriation._types import Array
from pqseriation.tree import short_number

Row = list[object]
SIZES = [25, 50, 100, 200]
CHANGES = [1, 2, 5, 10]

# Table 2: the mean number of orders that k = share * n intervals leave, at each size.
SHARES = [0.1, 0.2, 0.5, 1, 1.5, 2]
TABLE_2 = {
    25: ["3.65e22", "8.01e17", "4.95e8", "554", "23", "8.85"],
    50: ["1.41e50", "1.48e33", "2.52e12", "7,863", "80", "11.6"],
    100: ["3.11e86", "2.16e51", "7.38e19", "8.74e7", "740", "32.2"],
    200: ["6.59e141", "1.58e90", "1.74e37", "3.61e13", "89,882", "161"],
}

# Each figure's matrices, and Table 3's mean seconds at n = 200 for each number of changes.
FIGURES: dict[int, tuple[Callable[[int, int], Array], list[float]]] = {
    7: (partial(datasets.matrix, "diagonals"), [0.743, 0.818, 0.759, 0.749]),
    8: (partial(from_intervals, 0.2), [3.18, 1.45, 0.616, 0.333]),
    9: (partial(from_intervals, 1.5), [1.40, 0.676, 0.264, 0.121]),
}
# From the captions: how many matrices in 1,000 stay Robinsonian. In all other cases none does.
STILL_ROBINSONIAN = {(8, 1): [246, 92, 28, 5], (8, 2): [31, 4, 0, 0]}

# The slides' mean milliseconds at n = 1,000 for spectral, SFS and Lex-BFS, by the share of nonzero
# entries and the number of distinct values. Each key lies within one of the slides' classes.
GRID = {
    (0.15, 25): (152.63, 161.15, 904.72),
    (0.15, 125): (153.52, 148.28, 5047.28),
    (0.15, 400): (189.63, 184.12, None),
    (0.5, 25): (331.47, 408.70, 2856.86),
    (0.5, 125): (383.54, 376.66, 22601.10),
    (0.5, 400): (442.26, 499.45, None),
    (0.85, 25): (663.46, 642.58, 8046.78),
    (0.85, 125): (588.68, 579.59, 58410.50),
    (0.85, 400): (707.10, 775.99, None),
}


def order_count_rows(sizes: list[int], trials: int) -> Iterator[Row]:
    for n in sizes:
        row: Row = [n]
        for share, published in zip(SHARES, TABLE_2[n], strict=True):
            total = sum(tree_of_intervals(share, n, seed).count() for seed in range(trials))
            mean = (
                short_number(total // trials) if total > 100 * trials else f"{total / trials:.1f}"
            )
            row.append(f"{mean} ({published})")
        yield row


def with_changed_entries(matrix: Array, changes: int, seed: int) -> Array:
    """Give some random entries another whole value, drawn evenly from 1 to the largest plus 1."""
    rng, matrix = np.random.default_rng([seed, 2]), matrix.copy()
    rows, columns = np.triu_indices(len(matrix), 1)
    values = np.arange(1, matrix.max() + 2)
    for k in rng.choice(len(rows), changes, replace=False):
        i, j = rows[k], columns[k]
        matrix[i, j] = matrix[j, i] = rng.choice(values[values != matrix[i, j]])
    return matrix


def contradiction_rows(sizes: list[int], trials: int) -> Iterator[Row]:
    for figure, (make, published) in FIGURES.items():
        originals = {n: [make(n, seed) for seed in range(trials)] for n in sizes}
        for changes, seconds in zip(CHANGES, published, strict=True):
            medians, cells, still_robinsonian = [], [], []
            for n in sizes:
                pairs, times = [], []
                for seed, matrix in enumerate(originals[n]):
                    matrix = with_changed_entries(matrix, changes, seed)
                    took, found = timed(partial(pq.recognize, matrix, method="irri", rng=seed), 1)
                    check(bool(found) == bool(pq.recognize(matrix)), "the verdict of irri")
                    if not found:
                        pairs.append(found.pivot_pairs)
                    times.append(took)
                median, high = np.percentile(pairs, [50, 90])
                medians.append(median)
                cells.append(f"{median:,.0f}; {high:,.0f}")
                still_robinsonian.append(round(1000 * (1 - len(pairs) / trials)))
            theirs = STILL_ROBINSONIAN.get((figure, changes), [0] * 4)[: len(sizes)]
            published_time = f" ({duration(seconds)})" if sizes[-1] == 200 else ""
            yield [
                figure,
                changes,
                *cells,
                f"n^{growth_exponent(sizes, np.array(medians)):.2f}",
                f"{', '.join(map(str, still_robinsonian))} ({', '.join(map(str, theirs))})",
                duration(float(np.mean(times))) + published_time,
            ]


def banded(n: int, density: float, values: int) -> Array:
    """Return similarities of random points on a line, cut to so many levels and zeros."""
    distances = datasets.matrix("line", n)
    reach = np.quantile(distances, density)
    similarities: Array = np.ceil((1 - distances / reach).clip(0) * (values - 1))
    return similarities


def grid_rows(n: int) -> Iterator[Row]:
    for (density, values), (spectral, sfs, lexbfs) in GRID.items():
        matrix = banded(n, density, values)
        ours = {m: time_method(matrix, m, 2)[0] for m in ("auto", "sfs", "spectral", "lexbfs")}
        yield [
            f"{np.count_nonzero(matrix) / matrix.size:.0%}",
            len(np.unique(matrix)),
            duration(ours["auto"]),
            f"{duration(ours['sfs'])} ({duration(sfs / 1000)})",
            f"{ratio(ours['spectral'], ours['sfs'])} ({ratio(spectral, sfs)})",
            f"{ratio(ours['lexbfs'], ours['sfs'])} ({ratio(lexbfs, sfs) if lexbfs else 'not run'})",
        ]


@patch.dict(os.environ, PQSERIATION_JIT="always")
def main(quick: bool = False) -> None:
    sizes, trials = (SIZES[:2], 20) if quick else (SIZES, 1000)
    table(
        f"IRRI's Table 2: the orders that k intervals leave, mean of {trials:,} (and the paper's)",
        ["n", *(f"k = {share:g} n" for share in SHARES)],
        order_count_rows(sizes, trials),
    )
    trials = ceil(trials / 10)
    table(
        f"IRRI's Figures 7 to 9: pairs until a contradiction, median and last decile of {trials}",
        [
            *("figure", "changed entries", *(f"n = {n}" for n in sizes), "median grows as"),
            *("still Robinsonian in 1,000 (paper)", f"mean time, n = {sizes[-1]} (paper)"),
        ],
        contradiction_rows(sizes, trials),
    )
    n = 200 if quick else 1000
    table(
        f"Density by distinct values, n = {n:,} (and the slides, at n = 1,000)",
        ["nonzero", "values", "auto", "sfs", "spectral / sfs", "lexbfs / sfs"],
        grid_rows(n),
    )
