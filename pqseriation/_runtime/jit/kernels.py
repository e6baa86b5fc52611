"""The `@kernel` mark, and what can be read from a kernel's bytecode without importing numba."""

from collections.abc import Callable, Iterator
from functools import cache
from types import CodeType, FunctionType
from typing import Any, NamedTuple, TypeVar, overload

F = TypeVar("F", bound=Callable[..., Any])


class Kernel(NamedTuple):
    """The function that numba compiles, and the options of `kernel`."""

    source: Any
    allocates: bool
    inline: bool
    takes_memoryviews: bool


KERNELS: dict[Callable[..., Any], Kernel] = {}  # by the function that runs when interpreted


@overload
def kernel(function: F, /) -> F: ...
@overload
def kernel(
    *,
    allocates: bool = True,
    inline: bool = False,
    interpreted: Callable[..., Any] | None = None,
    views: bool = False,
) -> Callable[[F], F]: ...
def kernel(
    function: Any = None,
    /,
    *,
    allocates: bool = True,
    inline: bool = False,
    interpreted: Callable[..., Any] | None = None,
    views: bool = False,
) -> Any:
    """Mark a function as compilable. It stays a plain function, and numba is not imported.

    `allocates=False` promises that it creates and returns no array, which compiles faster and
    drops the reference counting on its array arguments. `inline=True` has LLVM inline it into
    its callers. `interpreted` is a whole-array NumPy equivalent that stands in for a loop over
    a row of a matrix when nothing is compiled. `views=True` promises that it indexes one axis at a
    time, so that interpreted it can have memoryviews, with which Python is several times as fast.
    """

    def mark(source: Any) -> Any:
        plain = interpreted or source
        KERNELS[plain] = Kernel(source, allocates, inline, views)
        return plain

    return mark if function is None else mark(function)


def prefetch(array: Any, i: int, j: int) -> None:
    """In a compiled kernel, start to load `array[i, j]` into the processor's cache.

    The indices may be out of bounds. A one-dimensional array is treated as a single row.
    """


def _as_memoryviews(value: Any) -> Any:
    """Turn a vector into a memoryview and a matrix into a list of them, also inside tuples."""
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(map(_as_memoryviews, value))
    axes = getattr(value, "ndim", 0)
    if axes == 1:
        return value.data
    if axes == 2:
        return [row.data for row in value]
    return value


def call_with_memoryviews(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call an interpreted kernel with memoryviews in the place of its arrays."""
    return function(*_as_memoryviews(arguments))


def _code_objects(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _code_objects(constant)


def globals_used(source: FunctionType) -> dict[str, Any]:
    """Return the global names that a function reads, with their values."""
    names = {name for code in _code_objects(source.__code__) for name in code.co_names}
    return {name: source.__globals__[name] for name in sorted(names & source.__globals__.keys())}


def is_kernel(value: object) -> bool:
    """Return whether a value was marked with `@kernel`."""
    return isinstance(value, FunctionType) and value in KERNELS


def _call_graph(function: Callable[..., Any]) -> set[Callable[..., Any]]:
    """Return a kernel and all the kernels that it calls, directly or not."""
    used = globals_used(KERNELS[function].source).values()
    callees = [value for value in used if is_kernel(value)]
    return {function}.union(*map(_call_graph, callees))


@cache
def instruction_count(function: Callable[..., Any]) -> int:
    """Count the bytecode instructions that compiling this kernel would have to translate."""
    from dis import get_instructions

    return sum(
        len(list(get_instructions(code)))
        for callee in _call_graph(function)
        for code in _code_objects(KERNELS[callee].source.__code__)
    )


@cache
def fingerprint(function: Callable[..., Any]) -> str:
    """Return a digest of a kernel, and of the kernels and constants that it uses.

    numba's cache notices changes only in the entry function's own file. With this digest in
    the cached name, a change in any other file is noticed as well.
    """
    import hashlib

    source, *options = KERNELS[function]
    parts: list[object] = [options]
    for code in _code_objects(source.__code__):
        constants = [c for c in code.co_consts if not isinstance(c, CodeType)]
        parts += [code.co_code, code.co_names, constants]
    for value in globals_used(source).values():
        if is_kernel(value):
            parts.append(fingerprint(value))
        elif not callable(value) and not hasattr(value, "__spec__"):
            parts.append(value)
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:12]
