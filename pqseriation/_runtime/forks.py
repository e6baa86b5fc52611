"""Make it safe to load a library or compile while other threads do so too, or fork.

Python's import and numba's compiler each hold a lock. A child would inherit it without the thread
that is to release it, and hang at its own first call. So a fork waits.

Python also locks a module before it imports the module's package, which may ask for that module.
Libraries import one another in that way, and if a second thread is loading the package, one import
fails. So libraries are imported `with loading:`. No module of this package may be imported there,
since another thread could hold that module and be waiting for `loading`.
"""

import functools
import logging  # noqa: F401  (its own hook must come after this one: imports need its lock)
import os
import sys
import threading
import time
from contextlib import nullcontext
from importlib import import_module
from types import FrameType, ModuleType
from typing import TYPE_CHECKING

from pqseriation._runtime.import_guard import guard_imports, reserve_blas_buffer

LONGEST_WAIT = 60.0  # seconds; the importing thread may itself be waiting for the one that forks
_LOCKING_MODULES = ("importlib._bootstrap", "_frozen_importlib", "numba.core.dispatcher")

no_fork = threading.RLock()  # for short stretches that take other libraries' locks


if TYPE_CHECKING:
    from functools import cached_property as cached_property
else:

    def cached_property(function):
        """Return a `functools.cached_property` that takes no lock.

        Python 3.11 holds one lock for all instances while it computes a value. Later versions hold
        none, and this makes 3.11 behave like them.
        """
        made = functools.cached_property(function)
        made.lock = nullcontext()
        return made


def lock_for_forks() -> "threading.RLock":
    """Return a new lock that a fork waits for, so that the child finds it free."""
    lock = threading.RLock()
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(
            before=lock.acquire, after_in_parent=lock.release, after_in_child=lock.release
        )
    return lock


class _LibraryImports:
    """The type of `loading`, the context manager inside which other libraries are imported.

    It lets one thread import at a time, and refuses a library that does not fit in memory.
    """

    def __init__(self) -> None:
        # Hooks run in reverse, so a fork takes this lock only after `_wait_for_imports`.
        self.lock = lock_for_forks()

    def __enter__(self) -> None:
        guard_imports()
        self.lock.acquire()

    def __exit__(self, error_type: object, *error: object) -> None:
        try:
            if error_type is None:
                reserve_blas_buffer()
        finally:
            self.lock.release()


loading = _LibraryImports()


def library(name: str) -> ModuleType:
    """Import another package by its name inside `with loading:`, and return it."""
    with loading:
        return import_module(name)


def _holds_a_lock(frame: FrameType | None) -> bool:
    """Return whether this stack is importing or compiling on behalf of this package."""
    is_inside = False
    while frame is not None:
        module = str(frame.f_globals.get("__name__"))
        is_inside |= module in _LOCKING_MODULES
        if is_inside and module.partition(".")[0] == "pqseriation":
            return True
        frame = frame.f_back
    return False


def _any_thread_holds_a_lock() -> bool:
    """Return whether another thread is importing or compiling on behalf of this package.

    The threads' stacks are inspected three times, since one snapshot can be incomplete.
    """
    return any(
        thread != threading.get_ident() and _holds_a_lock(frame)
        for _ in range(3)
        for thread, frame in sys._current_frames().items()
    )


def _wait_for_imports() -> None:
    """Before a fork, take `no_fork` and wait until no other thread imports or compiles for us."""
    no_fork.acquire()
    due = time.monotonic() + LONGEST_WAIT
    while time.monotonic() < due and _any_thread_holds_a_lock():
        time.sleep(0.01)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_wait_for_imports, after_in_parent=no_fork.release, after_in_child=no_fork.release
    )
