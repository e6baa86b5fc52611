"""Under `ulimit -v`, refuse to import a library that would not fit.

NumPy and SciPy each bring a copy of OpenBLAS, which maps a buffer for each of its threads. If it
cannot, it does not report an error: it ends the process, or tries again for ever.
"""

import os
import sys
from functools import cache

from pqseriation._runtime.memory import has_address_limit, require
from pqseriation._runtime.threads import cores

# The address space that each import maps, with OpenBLAS on one thread.
NUMPY_BYTES, SCIPY_BLAS_BYTES, NUMBA_BYTES = 100_000_000, 120_000_000, 210_000_000
BLAS_BUFFER_BYTES = 36_000_000  # mapped at the first call; the figure for SciPy includes it
BLAS_THREAD_BYTES = 42_000_000  # for each further thread
SCIPY_WITH_BLAS = ("scipy.linalg", "scipy.special")  # the rest of SciPy gets it through these


def bytes_to_import(name: str) -> int:
    """Return the address space that importing a module would map, if it is a large library."""
    if name in sys.modules:
        return 0
    if name == "numba":
        return NUMBA_BYTES
    if name == "numpy":
        return NUMPY_BYTES + _blas_threads_bytes()
    if name in SCIPY_WITH_BLAS and not sys.modules.keys() & SCIPY_WITH_BLAS:
        return SCIPY_BLAS_BYTES + _blas_threads_bytes()
    return 0


def _blas_threads_bytes() -> int:
    chosen = os.environ.get("OPENBLAS_NUM_THREADS") or os.environ.get("OMP_NUM_THREADS") or ""
    threads = min(int(chosen), cores()) if chosen.isdecimal() and int(chosen) else cores()
    return BLAS_THREAD_BYTES * (threads - 1)


class _ImportGuard:
    """A finder for `sys.meta_path` that finds nothing, but sees each import before it happens."""

    has_seen_scipy_blas = False

    @classmethod
    def find_spec(cls, name: str, path: object = None, target: object = None) -> None:
        require(bytes_to_import(name), f"loading {name}", only_mapped=True)
        if name == "scipy.linalg.blas":
            cls.has_seen_scipy_blas = True


def guard_imports() -> None:
    """Make every later import raise an `InputError` if the library does not fit in memory.

    This does nothing unless `ulimit -v` limits the address space.
    """
    if has_address_limit() and _ImportGuard not in sys.meta_path:
        sys.meta_path = [_ImportGuard, *sys.meta_path]


def reserve_blas_buffer() -> None:
    """Make SciPy's OpenBLAS map its buffer now, while the room checked at import is still free."""
    if _ImportGuard.has_seen_scipy_blas and "scipy.linalg.blas" in sys.modules:
        _multiply_once()


@cache
def _multiply_once() -> None:
    """Multiply two matrices with SciPy's OpenBLAS, which makes it map its buffer."""
    require(BLAS_BUFFER_BYTES, "SciPy's linear algebra", only_mapped=True)
    square = sys.modules["numpy"].ones((200, 200))  # a smaller product needs no buffer
    sys.modules["scipy.linalg.blas"].dgemm(1.0, square, square)
