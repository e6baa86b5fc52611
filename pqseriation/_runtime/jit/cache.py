"""numba's cache of compiled code, kept in our folders. A fault in it costs nothing but time."""

import sys
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import CompileResultCacheImpl, FunctionCache, InTreeCacheLocator

from pqseriation._runtime.jit.folders import cache_folders


def _function_cache(function: Any, folder: Path) -> Any:
    """Return numba's cache of a function in a folder. Its own locators skip a read-only one."""
    methods = {
        "get_cache_path": lambda locator: str(folder),
        "from_function": classmethod(lambda cls, function, file: cls(function, file)),
    }
    locator = type("Locator", (InTreeCacheLocator,), methods)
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
