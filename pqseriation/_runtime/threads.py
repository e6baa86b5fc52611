"""Share slices of compiled work among the cores, and keep the main thread free to see Ctrl-C.

Threads live for one call. With no pool to inherit or to share, a forked process and calls from
several threads at once are safe. Only the main thread sees Ctrl-C, and it waits for the others just
a moment: each ends by itself at its next `checkpoint`.
"""

import atexit
import os
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar, copy_context
from typing import Any, TypeVar

from pqseriation._runtime.memory import affordable_threads

T = TypeVar("T")

# A slice of this many matrix entries takes milliseconds: long enough to be worth handing out,
# short enough for Ctrl-C and for an early "no".
SLICE_ENTRIES = 1 << 21
MOST_THREADS = 8  # these loops are bound by memory, which few cores saturate
MIN_ENTRIES_FOR_THREAD = 1 << 21  # entries; one step of NumPy on fewer is over in a moment
POLL_SECONDS = 0.1  # seconds

# A list of errors for each call that this thread works for.
_errors: ContextVar[tuple[list[BaseException], ...]] = ContextVar("errors", default=())
_running: set[threading.Event] = set()  # set when a thread that may be in BLAS ends
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_running.clear)


class _Cancelled(BaseException):
    """Ends the work of a thread whose call has failed in another."""


def checkpoint() -> None:
    """Cancel this thread's work if the call that it serves has failed or been interrupted."""
    if any(_errors.get()):
        raise _Cancelled


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _run_on_threads(
    work: Callable[[], None], others: int, *, here: bool, blas: bool = True
) -> None:
    """Run the work on other threads, and perhaps on this one. Raise the first error."""
    errors: list[BaseException] = []
    ends: list[threading.Event] = []

    def run(end: threading.Event) -> None:
        _errors.set((*_errors.get(), errors))
        try:
            if blas:
                _running.add(end)
            work()
        except BaseException as error:
            errors.append(error)
        finally:
            _running.discard(end)
            end.set()

    try:
        with suppress(RuntimeError):  # the process may have no more threads
            for end in (threading.Event() for _ in range(affordable_threads(others))):
                threading.Thread(target=copy_context().run, args=(run, end), daemon=True).start()
                ends.append(end)
        if here or not ends:
            copy_context().run(run, threading.Event())
        for end in ends:
            while not errors and not end.wait(POLL_SECONDS):
                checkpoint()
    except BaseException as error:
        errors.append(error)
    if errors:
        due = time.monotonic() + POLL_SECONDS
        for end in ends:
            end.wait(due - time.monotonic())
        raise next((own for own in errors if isinstance(own, KeyboardInterrupt)), errors[0])


@atexit.register
def _wait_for_threads() -> None:
    """Wait at exit, when OpenBLAS frees memory in which a thread may still be working."""
    if not isinstance(getattr(sys, "last_value", None), KeyboardInterrupt):
        for end in list(_running):
            end.wait()


def all_slices(
    job: Callable[[int, int], bool], count: int, step: int, threads: int | None = None
) -> bool:
    """Return whether `job(start, stop)` holds on every slice of `range(count)`.

    A slice that fails ends the work, but every slice before it is finished.
    """
    starts, holds = iter(range(0, count, step)), True

    def work() -> None:
        nonlocal holds
        while holds and (start := next(starts, None)) is not None:
            checkpoint()
            if not job(start, min(start + step, count)):
                holds = False

    if count < 2 * step:
        work()
    else:
        threads = min(threads or min(cores(), MOST_THREADS), count // step)
        _run_on_threads(work, threads - 1, here=True)
    return holds


def interruptible(
    entries: float, function: Callable[..., T], *arguments: Any, blas: bool = True
) -> T:
    """Call a function on another thread if need be, so that the main thread can see Ctrl-C.

    `entries` is the size of the work; a small call is simply made on this thread. After Ctrl-C the
    other thread runs on to its next checkpoint, so the call must write to nothing of the user's.
    `blas=False` promises that it does no linear algebra: then not even the end of the process waits
    for it.
    """
    checkpoint()
    is_main = threading.current_thread() is threading.main_thread()
    if entries < MIN_ENTRIES_FOR_THREAD or (blas and not is_main):
        return function(*arguments)
    found: list[T] = []
    _run_on_threads(lambda: found.append(function(*arguments)), 1, here=False, blas=blas)
    return found.pop()
