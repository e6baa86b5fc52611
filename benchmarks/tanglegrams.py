"""`untangle` on dendrograms of related and of unrelated points, beside the package tanglegram."""

from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec

import numpy as np
from scipy.cluster.hierarchy import leaves_list, linkage

import pqseriation as pq
from benchmarks.measure import check, duration, table, timed

MOST_FOR_THE_PEER = 1000  # leaves


def linkages(n: int, noise: float, seed: int = 0) -> list[np.ndarray]:
    points, errors = np.random.default_rng(seed).normal(size=(2, n, 3))
    return [linkage(own, "average") for own in (points, points + noise * errors)]


def crossings(left: np.ndarray, right: np.ndarray) -> int:
    places = np.argsort(right)[list(left)]
    return int(np.triu(places[:, None] > places).sum())


def of_the_peer(links: list[np.ndarray], method: str) -> str:
    import tanglegram

    labels = [str(k) for k in range(len(links[0]) + 1)]
    seconds, found = timed(partial(tanglegram.untangle, *links, labels, labels, method), 1)
    return f"{crossings(*map(leaves_list, found)):,} in {duration(seconds)}"


def rows(sizes: list[int]) -> Iterator[list[object]]:
    for noise, name in (0.3, "related"), (100, "unrelated"):
        for n in sizes:
            links = linkages(n, noise)
            trees = [pq.PQTree.from_linkage(own) for own in links]
            seconds, found = timed(partial(pq.untangle, *trees), 1)
            check(crossings(np.array(found.left), np.array(found.right)) == found.crossings, name)
            can_compare = n <= MOST_FOR_THE_PEER and find_spec("tanglegram")
            peer = [
                of_the_peer(links, own) if can_compare else "" for own in ("step1side", "step2side")
            ]
            yield [name, n, f"{found.crossings:,}", found.optimal, duration(seconds), *peer]


def main(quick: bool = False) -> None:
    header = ["trees", "leaves", "crossings", "proved", "time", "step1side", "step2side"]
    table(
        "Tanglegrams", header, rows([20, 60] if quick else [20, 40, 60, 100, 150, 200, 300, 1000])
    )
