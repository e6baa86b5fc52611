"""Run a kernel as plain Python when the work is small, and compiled when it is large.

A kernel is an ordinary function over NumPy arrays, marked with `@kernel`. It may call other
kernels that its module defines or imports *by name*. Callers go through `choose`:

    choose(_my_kernel, work=3 * n)(values, out)

Compiled code checks no bounds and does not see Ctrl-C, so validate before the call and cut long
work into slices. `PQSERIATION_JIT=always|never` forces a mode.
"""

import os
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from types import FunctionType
from typing import Any, cast

from pqseriation._runtime.jit import compiler, costs
from pqseriation._runtime.jit.kernels import KERNELS, F, call_with_memoryviews
from pqseriation._runtime.jit.kernels import kernel as kernel
from pqseriation._runtime.jit.kernels import prefetch as prefetch
from pqseriation.errors import check_choice

_compiled: dict[costs.Key, Any] = {}  # the kernels that this process runs compiled
_forced_mode: ContextVar[str | None] = ContextVar("forced_mode", default=None)
_repetitions_left: ContextVar[int] = ContextVar("repetitions_left", default=0)


def choose(function: F, work: float, variant: Hashable = None, *, upcoming: float = 0) -> F:
    """Return the kernel itself or its compiled form, whichever `costs` finds cheaper.

    `work` estimates the interpreted time in microseconds (about one for each pass through a
    short loop body). It adds up over calls, so a long run of small calls gets compiled too.
    A kernel that takes several array types names the present one in `variant`, since each type
    is compiled separately. `upcoming` is the work of later calls, where that is known already.
    """
    mode = _forced_mode.get() or os.environ.get("PQSERIATION_JIT") or "auto"
    key = (function, variant)
    if mode != "never":
        if key not in _compiled and _should_compile(key, work, upcoming, mode):
            _compiled[key] = compiler.compiled(function)
            costs.mark_cached(key)
        if _compiled.get(key) is not None:  # None if numba is switched off
            return cast(F, _compiled[key])
    if KERNELS[function].takes_memoryviews:
        return cast(F, partial(call_with_memoryviews, function))
    return function


def _should_compile(key: costs.Key, work: float, upcoming: float, mode: str) -> bool:
    check_choice("PQSERIATION_JIT", mode, ("auto", "always", "never"))
    if mode == "always":
        return True
    upcoming += work * _repetitions_left.get()
    return costs.compiled_is_cheaper(key, work, upcoming, is_imported=bool(_compiled))


def is_compiled(chosen: Callable[..., Any]) -> bool:
    """Return whether `choose` gave compiled code."""
    return not isinstance(chosen, FunctionType | partial)


@contextmanager
def always_compiled() -> Iterator[None]:
    """Compile every kernel that is chosen within the block, however small its work."""
    token = _forced_mode.set("always")
    try:
        yield
    finally:
        _forced_mode.reset(token)


@contextmanager
def to_be_repeated(times: int) -> Iterator[None]:
    """Tell `choose` that the work of this block will be done this many times more."""
    token = _repetitions_left.set(times)
    try:
        yield
    finally:
        _repetitions_left.reset(token)
