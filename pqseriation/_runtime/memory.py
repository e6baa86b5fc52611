"""Refuse at once a job that cannot fit in the memory that this process may use.

Linux grants more than it has and kills the process later, so `MemoryError` alone is no guard.
What other programs hold is not counted: it changes from moment to moment, and can be swapped out.
"""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress

from pqseriation.errors import InputError

if sys.platform != "win32":
    import resource

SMALLEST_CHECKED_BYTES = 16 << 20  # a smaller need is granted without a look at the system
THREAD_BYTES = 104 << 20  # mapped but hardly used: a stack, an arena of malloc, a buffer of BLAS
UNKNOWN = 1 << 62
PROCESS = "/proc/self"
CGROUPS = "/sys/fs/cgroup"


def require(nbytes: int, job: str, *, only_mapped: bool = False) -> None:
    """Raise an `InputError` with both figures unless `nbytes` more can be had.

    `job` is the subject of the sentence, such as "fitting 8,000 points". Bytes that are
    `only_mapped`, like most of a library's, count against `ulimit -v` alone.
    """
    if nbytes > SMALLEST_CHECKED_BYTES and nbytes > (
        room := address_space_left() if only_mapped else available()
    ):
        raise InputError(
            f"{job} needs {_format_bytes(nbytes)} of memory, but this process may use only "
            f"{_format_bytes(room)} more"
        )


def available() -> int:
    """Return how many more bytes the process may take, under the tightest of its limits."""
    return max(0, min(_headroom_under_each_limit(), default=UNKNOWN))


def affordable_threads(wanted: int) -> int:
    """Return how many threads may start: they may map a tenth of what `ulimit -v` leaves."""
    return wanted if wanted < 1 else min(wanted, address_space_left() // (10 * THREAD_BYTES))


def _address_limit() -> int | None:
    if sys.platform == "win32":
        return None
    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    return None if limit == resource.RLIM_INFINITY else limit


def has_address_limit() -> bool:
    """Return whether the process runs under `ulimit -v`."""
    return _address_limit() is not None


def address_space_left() -> int:
    """Return how many more bytes may be mapped under `ulimit -v`."""
    limit = _address_limit()
    return UNKNOWN if limit is None else max(0, limit - _memory_usage()[0])


def _format_bytes(nbytes: int) -> str:
    return f"{nbytes / 1e9:,.2f} GB" if nbytes >= 10**9 else f"{nbytes / 1e6:.0f} MB"


def _headroom_under_each_limit() -> Iterator[int]:
    if sys.platform == "win32":
        yield from _windows_headroom()
        return
    mapped, private, data = _memory_usage()
    with suppress(ValueError, OSError):
        yield os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") - private
    yield from (limit - private for limit in _container_limits())
    for name, used in ((resource.RLIMIT_AS, mapped), (resource.RLIMIT_DATA, data)):
        if (limit := resource.getrlimit(name)[0]) != resource.RLIM_INFINITY:
            yield limit - used


def _read_text(*path: str) -> str:
    with open(os.path.join(*path), "rb") as stream:
        return os.fsdecode(stream.read())


def _memory_usage() -> tuple[int, int, int]:
    """Return the bytes mapped, resident with no file behind them, and of data; 0 if unknown."""
    try:
        mapped, resident, shared, _, _, data, _ = map(int, _read_text(PROCESS, "statm").split())
    except (OSError, ValueError):
        return 0, 0, 0
    page = os.sysconf("SC_PAGE_SIZE")
    return mapped * page, (resident - shared) * page, data * page


def _container_limits() -> Iterator[int]:
    """Yield the limits of the process's control group and of those above it, in v1 and v2."""
    try:
        lines = _read_text(PROCESS, "cgroup").splitlines()
    except OSError:
        return
    for line in lines:
        _, controllers, path = line.split(":", 2)
        if not controllers:
            root, name = CGROUPS, "memory.max"
        elif "memory" in controllers.split(","):
            root, name = f"{CGROUPS}/memory", "memory.limit_in_bytes"
        else:
            continue
        folders = path.split("/")
        for depth in range(1, len(folders) + 1):
            with suppress(OSError, ValueError):  # no such file, or "max"
                yield int(_read_text(root, *folders[:depth], name))


def _windows_headroom() -> Iterator[int]:
    """Yield the physical memory, and what is left to commit and to address."""
    import ctypes

    # MEMORYSTATUSEX: its length and the load in one word, then the total and the available
    # physical, committed and virtual memory.
    status = (ctypes.c_uint64 * 8)(64)
    if vars(ctypes)["windll"].kernel32.GlobalMemoryStatusEx(status):
        yield from (status[1], status[4], status[6])
