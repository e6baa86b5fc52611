"""`compile`: fill the cache of compiled code, by running a small job of each kind."""

from argparse import Namespace
from collections.abc import Callable

import numpy as np

import pqseriation as pq
from pqseriation._runtime.forks import loading
from pqseriation._runtime.jit import always_compiled
from pqseriation._runtime.jit.folders import cache_folders, writable_cache_folder
from pqseriation._runtime.progress import with_bar
from pqseriation._types import Array
from pqseriation.cli.output import Status, report
from pqseriation.errors import InputError


def compile(args: Namespace) -> Status:
    folder = writable_cache_folder()
    if folder is None:
        raise InputError(
            f"{cache_folders()[0]} cannot be written; name another folder in NUMBA_CACHE_DIR"
        )
    with always_compiled():
        for k in with_bar(range(len(JOBS)), "compile", unit="job"):
            JOBS[k]()
    report(args, f"The compiled code is in {folder}", {"folder": str(folder)})
    return Status.YES


def _noisy_line(n: int) -> Array:
    """Return the distances between n points on a line, with errors that leave no exact order."""
    rng = np.random.default_rng(0)
    places = rng.random(n)
    upper = np.triu(np.abs(places[:, None] - places) + 0.1 * rng.random((n, n)), 1)
    return np.asarray(upper + upper.T)


def _exact_orders() -> None:
    """Compile the kernels of `recognize`, for the types of array that files and SciPy give.

    Each type of array is compiled separately.
    """
    with loading:
        from scipy.sparse import csr_array

    line = np.abs(np.arange(20)[:, None] - np.arange(20))
    band = csr_array(np.where(line < 3, 3.0 - line, 0))
    for matrix in (line, line.astype(float), line[np.triu_indices(20, 1)].astype(float), band):
        pq.recognize(matrix).count()
    pq.recognize(line + 1e-12 * _noisy_line(20), tol=1e-9)
    for method in ("sfs", "lexbfs"):
        pq.recognize(band, method=method)


def _trees() -> None:
    """Compile the kernels of PQ-trees and of `consecutive_ones`."""
    tree = pq.PQTree("abcde")
    tree.reduce_all(["ab", "bc"])
    str(tree & pq.PQTree.parse("((a b) c d e)"))
    tree.replace("ab", "xy")
    str(pq.consecutive_ones([{k, (k + 1) % 100} for k in range(100)]).certificate)


def _fewest_events() -> None:
    """Compile the kernels of the default `seriate`, of `fit` and of `near_orders`."""
    pq.seriate(_noisy_line(600), effort=0.01, progress=False)  # large enough for every stage
    pq.fit(_noisy_line(20), range(20))
    pq.near_orders(_noisy_line(20)).count()


def _other_objectives() -> None:
    """Compile the kernels for the path length, the 1-sum and the 2-sum."""
    matrix = _noisy_line(250)
    for objective in ("path_length", "1-sum", "2-sum"):
        pq.seriate(matrix, objective=objective, before=[(0, 1)], effort=0.01, progress=False)


def _dendrograms() -> None:
    """Compile the kernels of `optimal_leaf_ordering` and of the shortest path within a tree."""
    with loading:
        from scipy.cluster.hierarchy import linkage

    distances = _noisy_line(600)[np.triu_indices(600, 1)]
    pq.optimal_leaf_ordering(linkage(distances, "average"), distances)
    tree = pq.PQTree.parse(f"[{' '.join(f'({k} {k + 1} {k + 2})' for k in range(0, 30, 3))}]")
    pq.seriate(_noisy_line(30), objective="path_length", within=tree, progress=False)


def _tables() -> None:
    """Compile the kernels of `from_table`."""
    pq.from_table(np.random.default_rng(0).poisson(0.3, (40, 40)) + np.eye(40), "robinson")


JOBS: list[Callable[[], None]] = [
    _exact_orders,
    _trees,
    _fewest_events,
    _other_objectives,
    _dendrograms,
    _tables,
]
