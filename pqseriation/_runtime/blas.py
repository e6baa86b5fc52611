"""Keep NumPy's linear algebra on one thread, for work that consists of many small products.

There its own threads cost more than they save, and on a busy machine many times more.

The OpenBLAS of NumPy's wheels has one limit for the whole process, which the last block to end
lifts. With MKL or OpenMP the limit can be a thread's own, so there the block that set it lifts it.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from pqseriation._runtime.forks import loading, no_fork

_open_blocks: set[object] = set()  # those that are open, in any thread
_saved_process_wide: dict[
    Any, int
] = {}  # the user's numbers of threads, where the limit is the process's


@cache
def _controller() -> Any:
    """Return threadpoolctl's controller for the BLAS libraries that are loaded."""
    with loading:
        from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


def _has_process_wide_limit(library: Any) -> bool:
    return bool(library.internal_api == "openblas" and library.threading_layer == "pthreads")


def _set_thread_counts(counts: dict[Any, int]) -> None:
    """Set each BLAS library's number of threads, and leave other threads free to set it again.

    threadpoolctl gives OpenBLAS to the first thread that sets it, and ignores all others until that
    thread leaves a `with` block. So the numbers are set inside such a block. It selects no library,
    so that leaving it restores nothing.
    """
    with _controller().select(user_api=[]).limit():
        for library, count in counts.items():
            library.set_num_threads(count)


def _restore_thread_counts(counts: dict[Any, int]) -> None:
    """Restore the saved number of threads of each BLAS library, and empty `counts`.

    A library that is no longer on one thread is skipped: the user has set it in the meantime.
    """
    if counts:
        _set_thread_counts(
            {library: count for library, count in counts.items() if library.num_threads == 1}
        )
        counts.clear()


def _after_fork() -> None:
    """Restore the thread counts in a forked child, where `one_blas_thread` would never end."""
    _open_blocks.clear()
    _restore_thread_counts(_saved_process_wide)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Limit BLAS to one thread within the `with` block. Blocks may overlap, in any threads."""
    block, own = object(), dict[Any, int]()
    try:
        with no_fork:
            _open_blocks.add(block)
            for library in _controller().lib_controllers:
                if (count := library.num_threads or 1) > 1:
                    (_saved_process_wide if _has_process_wide_limit(library) else own)[library] = (
                        count
                    )
                    _set_thread_counts({library: 1})
        yield
    finally:
        with no_fork:
            _open_blocks.discard(block)
            _restore_thread_counts(own)
            if not _open_blocks:
                _restore_thread_counts(_saved_process_wide)
