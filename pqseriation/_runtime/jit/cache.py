"""numba's cache of compiled code, kept in our folders. A fault in it costs nothing but time."""

import hashlib
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, Self

from numba.core.caching import CompileResultCacheImpl, FunctionCache

from pqseriation._runtime.jit.folders import cache_folders


class _Locator:
    """Tells numba where a function is cached. Its own locators skip a folder that is read-only."""

    folder: Path  # which `_function_cache` sets, in a subclass

    def __init__(self, function: Any, source_file: str) -> None:
        self._py_file = source_file
        self._first_line = function.__code__.co_firstlineno
        self._source_digest = hashlib.sha256(Path(source_file).read_bytes()).digest()

    @classmethod
    def from_function(cls, function: Any, source_file: str) -> Self:
        return cls(function, source_file)

    def get_cache_path(self) -> str:
        return str(self.folder)

    def ensure_cache_path(self) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)

    def get_source_stamp(self) -> bytes:
        return self._source_digest

    def get_disambiguator(self) -> str:
        return str(self._first_line)


def _function_cache(function: Any, folder: Path) -> Any:
    """Return numba's cache of a function, kept in this folder."""
    locator = type("Locator", (_Locator,), {"folder": folder})
    implementation = type("Impl", (CompileResultCacheImpl,), {"_locator_classes": [locator]})
    return type("Cache", (FunctionCache,), {"_impl_class": implementation})(function)


class ForgivingCache:
    """Stands in for a dispatcher's cache. What cannot be loaded is compiled and saved anew."""

    def __init__(self, function: Any) -> None:
        self._caches = []
        with suppress(RuntimeError, OSError):  # the source is in no file: each process compiles
            self._caches = [_function_cache(function, folder) for folder in cache_folders()]

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Return the compiled code, or None."""
        for files in self._caches:
            try:
                found = files.load_overload(signature, context)
            except Exception:  # unpickling a torn file can raise anything
                found = None
                with suppress(OSError):
                    files.flush()
            if found is not None:
                return found
        _announce_compiling()
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Keep the compiled code if that can be done."""
        if not self._caches:
            return
        try:
            self._caches[-1].save_overload(signature, compiled)
        except Exception:
            # The index is written first, and may now name a file that holds other code.
            with suppress(OSError):
                self._caches[-1].flush()


@cache
def _announce_compiling() -> None:
    """Explain the wait, once, to a person at a terminal."""
    with suppress(OSError, ValueError):
        if sys.stderr is not None and sys.stderr.isatty():
            print(
                "pqseriation: compiling, which takes some seconds this once; "
                "`pqseriation compile` does that ahead of time",
                file=sys.stderr,
            )
