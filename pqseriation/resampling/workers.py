"""Repeat a random draw on threads, or through the user's own `map`."""

from collections.abc import Callable, Iterable
from functools import partial
from threading import Lock
from typing import Any, TypeAlias

import numpy as np

from pqseriation._runtime.blas import one_blas_thread
from pqseriation._runtime.jit import to_be_repeated
from pqseriation._runtime.messages import Option
from pqseriation._runtime.progress import progress_bar
from pqseriation._runtime.threads import MOST_THREADS, all_slices, cores
from pqseriation.errors import InputError

Workers: TypeAlias = int | Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]
Draw: TypeAlias = Callable[[np.random.Generator], Any]

BATCHES = 25  # for a user's `map`: each takes a copy of the data along
MIN_CELLS_FOR_THREADS = 20_000  # cells; on fewer, NumPy holds Python's lock for most of the time


def thread_count(workers: Workers, cells: int) -> int:
    """Check `workers`, and return on how many threads of this process the draws will run."""
    if callable(workers):
        return 1
    if not isinstance(workers, int | np.integer) or (workers < 1 and workers != -1):
        raise InputError(
            Option("workers")
            + f" must be -1, a number from 1 or a function like map, not {workers!r:.60}"
        )
    if cells < MIN_CELLS_FOR_THREADS:
        return 1
    return min(cores(), MOST_THREADS) if workers == -1 else int(workers)


def _draw_batch(draw: Draw, seed: tuple[int, int], numbers: Iterable[int]) -> list[Any]:
    with one_blas_thread():
        return [draw(np.random.default_rng((*seed, k))) for k in numbers]


def repeat_draws(
    what: str, draw: Draw, times: int, seed: tuple[int, int], workers: Workers, show: bool | None
) -> list[Any]:
    """Return `times` draws. Each has its own seed, so the workers do not affect the result."""
    batch, results, lock = partial(_draw_batch, draw, seed), list[Any](), Lock()
    with progress_bar(what, times, unit=f" {what}", show=show) as advance:
        if callable(workers):
            step = -(-times // BATCHES)
            for done in workers(
                batch, [range(k, min(k + step, times)) for k in range(0, times, step)]
            ):
                if hasattr(done, "result"):  # a Dask client's `map` returns futures
                    done = done.result()
                results += done
                advance(len(done))
            return results
        results = [None] * times

        def job(start: int, stop: int) -> bool:
            with to_be_repeated(times - stop):
                results[start:stop] = batch(range(start, stop))
            with lock:
                advance(stop - start)
            return True

        all_slices(job, times, 1, workers)
    return results
