"""Compile a kernel with numba.

A few of numba's internals make compiling quicker, the cache safer and Ctrl-C reliable. None of them
is needed for a correct result. If a release of numba changes one of them, the kernel is compiled by
plain `numba.njit` instead.
"""

import sys
from collections.abc import Callable
from functools import cache, partial
from importlib import import_module
from math import inf
from types import FunctionType
from typing import Any

from pqseriation._runtime.forks import loading
from pqseriation._runtime.import_guard import bytes_to_import
from pqseriation._runtime.jit.kernels import KERNELS, fingerprint, globals_used, is_kernel, prefetch
from pqseriation._runtime.memory import address_space_left, require
from pqseriation._runtime.progress import clock_stopped
from pqseriation._runtime.threads import interruptible

# NumPy's and SciPy's packages are imported here too. Otherwise numba would import their submodules
# before the packages themselves, which is not safe while other threads import.
COMPILER_MODULES = ("numpy.random", "numba", "scipy.linalg")


def _bytes_to_map() -> int:
    """Return the address space that importing the compiler's modules would take."""
    return sum(map(bytes_to_import, COMPILER_MODULES))


def has_room_for_compiler() -> bool:
    """Return whether `ulimit -v` leaves enough address space to import numba."""
    return _bytes_to_map() <= address_space_left()


def compiled(function: Callable[..., Any]) -> Any:
    """Return a function that compiles the kernel at its first call, or None if numba is off."""
    with clock_stopped(), loading:
        require(_bytes_to_map(), "loading the compiler", only_mapped=True)
        for name in COMPILER_MODULES:
            import_module(name)
    if sys.modules["numba"].config.DISABLE_JIT:
        return None
    return _entry_point(function)


@cache
def _entry_point(function: Callable[..., Any]) -> Any:
    """Return the dispatcher that Python calls. It alone is cached, with its callees linked in."""
    try:
        from pqseriation._runtime.jit.cache import ForgivingCache

        dispatcher = _tuned_dispatcher(function, is_entry=True)
        dispatcher._cache = ForgivingCache(dispatcher.py_func)
        dispatcher.compile = partial(_compile_or_fall_back, function, dispatcher.compile)
    except (AttributeError, ImportError, TypeError):
        return _plain_dispatcher(function)
    return dispatcher


@cache
def _compile_or_fall_back(
    function: Callable[..., Any], compile_tuned: Callable[..., Any], signature: Any
) -> Any:
    """Compile on another thread, since the compiler's finalizers would swallow Ctrl-C on this."""
    with clock_stopped():
        try:
            return interruptible(inf, compile_tuned, signature)
        except MemoryError:
            raise
        except Exception:  # if the kernel itself is at fault, this fails as well
            plain = _plain_dispatcher(function)
            interruptible(inf, plain.compile, signature)
            return plain


def _linked_copy(function: Callable[..., Any], link: Callable[..., Any]) -> FunctionType:
    """Return a copy of a kernel's function that calls `link(k)` in place of each kernel k."""
    source = KERNELS[function].source
    namespace = dict(source.__globals__)
    for name, value in globals_used(source).items():
        if is_kernel(value) or value is prefetch:
            namespace[name] = link(value)
    copy = FunctionType(source.__code__, namespace, source.__name__, source.__defaults__)
    copy.__qualname__ = f"{source.__qualname__}_{fingerprint(function)}"
    return copy


@cache
def _plain_dispatcher(function: Callable[..., Any]) -> Any:
    """Wrap a kernel through numba's public interface alone. `prefetch` then does nothing."""
    copy = function if function is prefetch else _linked_copy(function, _plain_dispatcher)
    return sys.modules["numba"].njit(copy, nogil=True, error_model="numpy")


@cache
def _tuned_dispatcher(function: Callable[..., Any], *, is_entry: bool = False) -> Any:
    """Wrap a kernel, and spare numba the wrappers and reference counts that it does not need."""
    if function is prefetch:
        return import_module("pqseriation._runtime.jit.intrinsics").prefetch
    dispatcher = sys.modules["numba"].njit(
        _linked_copy(function, _tuned_dispatcher),
        nogil=True,
        error_model="numpy",
        no_cpython_wrapper=not is_entry,
        no_cfunc_wrapper=True,
        _nrt=KERNELS[function].allocates,
        forceinline=KERNELS[function].inline,
    )
    dispatcher.get_call_template = partial(_without_literals, dispatcher.get_call_template)
    return dispatcher


def _without_literals(get_call_template: Callable[..., Any], types: Any, keywords: Any) -> Any:
    """Type a constant argument as any integer. numba would compile one copy for each constant."""
    unliteral = sys.modules["numba"].types.unliteral
    return get_call_template(tuple(map(unliteral, types)), keywords)
