"""`untangle` on dendrograms of related and of unrelated points, beside the package tanglegram."""

from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from unittest.mock import patch

import numpy as np
from scipy.cluster.hierarchy import leaves_list, linkage

import pqseriation as pq
from benchmarks.measure import check, duration, table, timed
from pqseriation.untangling import entry

MAX_LEAVES_FOR_PEER = 1000
NOISE = {"related": 0.3, "unrelated": 100}
PROOF_SIZES = [200, 300, 400, 500, 600, 800, 1000]


def linkages(n: int, noise: float, seed: int = 0) -> list[np.ndarray]:
    """Cluster n random points, and the same points with this much noise added."""
    points, errors = np.random.default_rng(seed).normal(size=(2, n, 3))
    return [linkage(own, "average") for own in (points, points + noise * errors)]


def crossings(left: np.ndarray, right: np.ndarray) -> int:
    """Count the pairs that two orders of 0 to n - 1 put the opposite way round."""
    places = np.argsort(right)[list(left)]
    return int(np.triu(places[:, None] > places).sum())


def peer_result(links: list[np.ndarray], method: str) -> str:
    """Return the crossings and the time of one method of the package tanglegram."""
    import tanglegram

    labels = [str(k) for k in range(len(links[0]) + 1)]
    seconds, found = timed(partial(tanglegram.untangle, *links, labels, labels, method), 1)
    return f"{crossings(*map(leaves_list, found)):,} in {duration(seconds)}"


def rows(sizes: list[int]) -> Iterator[list[object]]:
    for name, noise in NOISE.items():
        for n in sizes:
            links = linkages(n, noise)
            trees = [pq.PQTree.from_linkage(own) for own in links]
            seconds, found = timed(partial(pq.untangle, *trees), 1)
            check(crossings(np.array(found.left), np.array(found.right)) == found.crossings, name)
            can_compare = n <= MAX_LEAVES_FOR_PEER and find_spec("tanglegram")
            peer = [
                peer_result(links, own) if can_compare else "" for own in ("step1side", "step2side")
            ]
            yield [name, n, f"{found.crossings:,}", found.optimal, duration(seconds), *peer]


def largest_proofs(sizes: list[int], limit: float) -> Iterator[list[object]]:
    """Lift the limit on the integer program's size, and grow the trees until a proof fails."""
    for name, noise in NOISE.items():
        for n in sizes:
            trees = [pq.PQTree.from_linkage(own) for own in linkages(n, noise)]
            with patch.object(entry, "MAX_COUPLINGS", np.inf):
                seconds, found = timed(partial(pq.untangle, *trees), 1)
            yield [name, n, f"{found.crossings:,}", found.optimal, duration(seconds)]
            if seconds > limit or not found.optimal:
                break


def main(quick: bool = False) -> None:
    header = ["trees", "leaves", "crossings", "proved", "time", "step1side", "step2side"]
    table(
        "Tanglegrams", header, rows([20, 60] if quick else [20, 40, 60, 100, 150, 200, 300, 1000])
    )
    table(
        "Proofs with no limit on the program's size, until one takes over a minute",
        header[:5],
        largest_proofs([20] if quick else PROOF_SIZES, limit=60),
    )
