"""Decide when compiled code is cheaper than interpreted code.

This is the ski rental problem: interpreting is the rent, and compiling is the purchase. The
break-even rule buys as soon as the rent adds up to the price, and so pays at most twice what
perfect foresight would. It is applied to each of two prices:

- Importing numba is paid by every process. It is set against that process's interpreted work.
- Compiling a kernel is paid once, since the code is cached. It is set against the kernel's
  interpreted work in all processes, which a small file in the cache folder adds up. So a job that
  is too short to repay the compiler is not compiled the first time, but it is if it is repeated.

A process with too little work to repay the import touches no file. All costs are in microseconds.
"""

import zlib
from collections import Counter
from collections.abc import Callable, Hashable
from contextlib import suppress
from math import inf
from typing import Any, TypeAlias

from pqseriation._runtime.jit.compiler import has_room_for_compiler
from pqseriation._runtime.jit.folders import cache_folders, writable_cache_folder
from pqseriation._runtime.jit.kernels import fingerprint, instruction_count

Key: TypeAlias = tuple[Callable[..., Any], Hashable]  # a kernel and its variant

# Rough costs on two cores. The benchmark `startup` shows how well they choose.
IMPORT_COST = 1_200_000  # numba, and the first cached kernel
LOAD_COST = 10_000  # each further cached kernel
COMPILE_COST_PER_INSTRUCTION = 3_000
SAVE_INTERVAL = 100_000  # the total is saved whenever this much more work has been interpreted
MOST_WITHOUT_COMPILER = 60_000_000  # where numba does not fit in memory, a longer job is refused

_interpreted: Counter[Key] = Counter()  # in this process
_earlier: dict[Key, float] = {}  # in earlier processes; infinite if the code is cached
_saved: Counter[Key] = Counter()  # the part of `_interpreted` that the file already holds
_process_total = 0


def compiled_is_cheaper(key: Key, work: float, upcoming: float, *, is_imported: bool) -> bool:
    """Add `work` to the totals, and return whether to load or compile the kernel now.

    `upcoming` is work that is known to follow. It counts here, but is not added to the totals.
    """
    global _process_total
    _interpreted[key] += int(work) + 1
    _process_total += int(work) + 1
    import_cost = 0 if is_imported else IMPORT_COST
    if _interpreted[key] + upcoming < LOAD_COST or _process_total + upcoming < import_cost:
        return False
    if key not in _earlier:
        _earlier[key] = _read_total(key)
    total = _earlier[key] + _interpreted[key]
    if total + upcoming >= import_cost + compile_cost(key[0]):
        return has_room_for_compiler() or _interpreted[key] + upcoming > MOST_WITHOUT_COMPILER
    if _interpreted[key] >= _saved[key] + SAVE_INTERVAL:
        _saved[key] = _interpreted[key]
        _write_total(key, total)
    return False


def compile_cost(function: Callable[..., Any]) -> float:
    """Estimate how long numba takes to compile a kernel."""
    return COMPILE_COST_PER_INSTRUCTION * instruction_count(function)


def mark_cached(key: Key) -> None:
    """Tell later processes that they can load this kernel without compiling it."""
    if _read_total(key) < inf:
        _write_total(key, inf)


def _file_name(key: Key) -> str:
    function, variant = key
    return f"{fingerprint(function)}-{zlib.crc32(repr(variant).encode()):08x}.work"


def _read_total(key: Key) -> float:
    """Return the saved total. A file that is missing or damaged counts as 0."""
    total = 0.0
    for folder in cache_folders():
        with suppress(OSError, ValueError):
            total = max(total, float((folder / _file_name(key)).read_bytes()))
    return total


def _write_total(key: Key, total: float) -> None:
    """Save the total. A failure or a race between processes only delays compiling."""
    folder = writable_cache_folder()
    if folder is not None:
        with suppress(OSError):
            (folder / _file_name(key)).write_bytes(b"%f" % total)
