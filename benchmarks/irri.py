"""IRRI beside its paper's figures, and the papers' methods beside each other and R.

`python -m benchmarks.irri docs/images/irri_pairs.png` plots the pivot pairs, from more trials.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import partial
from math import comb
from pathlib import Path
from unittest.mock import patch

import numpy as np

import pqseriation as pq
from benchmarks.measure import check, duration, ratio, table, timed
from pqseriation import datasets
from pqseriation._types import Array
from pqseriation.matrix import validate
from pqseriation.robinson import METHODS
from pqseriation.robinson.methods.irri.solver import Pivoting

# Means at n = 200 from the paper's Table 3: plain Python, on a 2.7 GHz Core i5.
PAPER_SECONDS = {"diagonals": 0.750, "toeplitz": 0.382}

R_SPECTRAL = """
if (!requireNamespace("seriation", quietly = TRUE)) quit(status = 3)
arguments <- commandArgs(TRUE)
n <- as.integer(arguments[2])
d <- as.dist(matrix(readBin(arguments[1], "double", n * n), n))
invisible(seriation::seriate(dist(1:5), method = "Spectral"))
seconds <- system.time(found <- seriation::seriate(d, method = "Spectral"))[["elapsed"]]
cat(seconds, seriation::get_order(found) - 1)
"""


def time_method(
    matrix: Array, method: str, repeat: int = 3
) -> tuple[float, pq.robinson.Recognition]:
    """Time one method, and check its tree against the default's."""
    seconds, result = timed(partial(pq.recognize, matrix, method=method), repeat)
    check(result and result.tree == pq.recognize(matrix).tree, f"the tree from {method}")
    return seconds, result


def first_calls() -> Iterator[list[object]]:
    """Load or compile the kernels. Each method pays for those that no earlier one has used."""
    matrix = datasets.matrix("levels", 60)
    for method in METHODS:
        work = partial(pq.recognize, matrix, method=method)
        yield [method, duration(timed(work, 1)[0]), duration(timed(work)[0])]


def irri_rows(n: int, seeds: int) -> Iterator[list[object]]:
    for family in datasets.FAMILIES:
        runs = [time_method(datasets.matrix(family, n, seed), "irri") for seed in range(seeds)]
        mean = float(np.mean([seconds for seconds, _ in runs]))
        pairs = np.median([result.pivot_pairs for _, result in runs])
        exhaustive, _ = time_method(datasets.matrix(family, n), "irri-exhaustive", 1)
        paper = duration(PAPER_SECONDS[family]) if family in PAPER_SECONDS and n == 200 else ""
        yield [family, f"{pairs:,.0f}", duration(mean), ratio(mean, exhaustive), paper]


def method_rows(n: int) -> Iterator[list[object]]:
    for family in datasets.FAMILIES:
        matrix = datasets.matrix(family, n)
        default, _ = time_method(matrix, "auto", 5)
        others = [ratio(time_method(matrix, method, 1)[0], default) for method in METHODS[1:]]
        yield [family, duration(default), *others]


def r_spectral(matrix: Array) -> tuple[float, Array] | None:
    """Return the time and the order of R's spectral method, or None if it is not installed."""
    if shutil.which("Rscript") is None:
        return None
    with tempfile.TemporaryDirectory() as folder:
        script, values = Path(folder, "spectral.R"), Path(folder, "matrix.bin")
        script.write_text(R_SPECTRAL)
        matrix.tofile(values)
        command = ["Rscript", str(script), str(values), str(len(matrix))]
        done = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False)
    if done.returncode == 3:
        return None
    done.check_returncode()
    seconds, *order = done.stdout.split()
    return float(seconds), np.array(order, dtype=int)


def spectral_rows(n: int, families: list[str]) -> Iterator[list[object]]:
    for family in families:
        matrix = datasets.matrix(family, n)
        seconds, result = time_method(matrix, "spectral", 1)
        row: list[object] = [family, duration(seconds), result.confirmed_by or ""]
        peer = r_spectral(matrix)
        if peer is None:
            yield [*row, "skipped", "", "", ""]
            continue
        found = "yes" if pq.is_robinson(matrix, peer[1]) else "no"
        default, _ = time_method(matrix, "auto")
        yield [*row, duration(peer[0]), found, ratio(peer[0], seconds), ratio(peer[0], default)]


def tree_of_intervals(per_point: float, n: int, seed: int) -> pq.PQTree:
    """The tree that random intervals leave. Both ends of each are drawn evenly."""
    rng = np.random.default_rng(seed)
    hidden = rng.permutation(n)
    tree = pq.PQTree(n)
    ends = np.sort(rng.integers(0, n, (int(np.ceil(per_point * n)), 2)))
    check(tree.reduce_all([hidden[a : b + 1] for a, b in ends]), "intervals of one order")
    return tree


def from_intervals(per_point: float, n: int, seed: int) -> Array:
    """The paper's second generator: a matrix for that tree."""
    return np.asarray(datasets.matrix_from_tree(tree_of_intervals(per_point, n, seed)))


GENERATORS: dict[str, Callable[[int, int], Array]] = {
    "diagonals": partial(datasets.matrix, "diagonals"),
    "toeplitz": partial(datasets.matrix, "toeplitz"),
    "tree of n intervals": partial(from_intervals, 1),
    "tree of 2n intervals": partial(from_intervals, 2),
}


def pairs_until_exact(matrix: Array, seed: int) -> int:
    """Count random pairs until the tree is the matrix's own, as the paper's Appendix A does."""
    proximity, exact = validate(matrix), pq.recognize(matrix).tree
    pairs = np.random.default_rng([seed, 1]).permutation(comb(len(matrix), 2))

    def suffice(count: int) -> bool:
        pivoting = Pivoting(proximity, lambda done: None)
        check(pivoting.use(pairs[:count]), "no contradiction in a Robinsonian matrix")
        return pivoting.tree == exact

    enough = len(matrix)
    while not suffice(enough):
        check(enough < len(pairs), "the tree from all pivot pairs")
        enough *= 2
    return bisect_left(range(enough), True, key=suffice)


def pair_deciles(sizes: list[int], trials: int) -> dict[str, Array]:
    """For each generator, the first decile, median and last decile of the pairs at each size."""
    return {
        name: np.percentile(
            [[pairs_until_exact(make(n, seed), seed) for n in sizes] for seed in range(trials)],
            [10, 50, 90],
            axis=0,
        )
        for name, make in GENERATORS.items()
    }


def growth_exponent(sizes: list[int], pairs: Array) -> float:
    return float(np.polyfit(np.log(sizes), np.log(pairs), 1)[0])


def plot(sizes: list[int], deciles: dict[str, Array], trials: int, path: str) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 3.2), layout="constrained")
    panels = figure.subplots(1, len(deciles))
    for axes, (name, (low, median, high)) in zip(panels, deciles.items(), strict=True):
        slope = np.dot(sizes, median) / np.dot(sizes, sizes)
        axes.fill_between(sizes, low, high, alpha=0.2, linewidth=0, label="first to last decile")
        axes.plot(sizes, median, "o-", markersize=4, label=f"median of {trials} matrices")
        axes.axline((0, 0), slope=slope, color="0.3", linestyle=":", label="best line through 0")
        axes.set(title=f"{name}: {slope:.1f} n", xlabel="points, n", xlim=0, ylim=0)
        axes.spines[["top", "right"]].set_visible(False)
    panels[0].set_ylabel("pivot pairs until the tree is exact")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    figure.savefig(path, dpi=110)


def pairs_table(sizes: list[int], trials: int) -> dict[str, Array]:
    deciles = pair_deciles(sizes, trials)
    table(
        f"Random pivot pairs until the tree is exact, median of {trials}",
        ["matrices", *(f"n = {n}" for n in sizes), "grows as"],
        (
            [
                name,
                *(f"{pairs:,.0f}" for pairs in median),
                f"n^{growth_exponent(sizes, median):.2f}",
            ]
            for name, (_, median, _) in deciles.items()
        ),
    )
    return deciles


@patch.dict(os.environ, PQSERIATION_JIT="always")
def main(quick: bool = False) -> None:
    table(
        "Each method's first call, which loads or compiles its kernels, n = 60",
        ["method", "first call", "later calls"],
        first_calls(),
    )
    n = 60 if quick else 200
    table(
        f"irri, n = {n}",
        ["family", "median pairs", "mean time", "against irri-exhaustive", "paper's machine"],
        irri_rows(n, 1 if quick else 5),
    )
    n = 60 if quick else 300
    table(f"Every method against auto, n = {n}", ["family", *METHODS], method_rows(n))
    n = 200 if quick else 1000
    table(
        f"spectral beside R's seriation package, n = {n:,}",
        ["family", "spectral", "confirmed by", "R", "R compatible", "R / spectral", "R / auto"],
        spectral_rows(n, list(datasets.FAMILIES)[: 1 if quick else None]),
    )
    pairs_table([25, 50] if quick else [25, 50, 100, 200], 3 if quick else 11)


if __name__ == "__main__":
    (target,) = sys.argv[1:]
    all_sizes, repeats = [25, 50, 100, 150, 200], 51
    plot(all_sizes, pairs_table(all_sizes, repeats), repeats, target)
