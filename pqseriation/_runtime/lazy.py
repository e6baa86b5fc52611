"""Load a package's names on first use, so that a short command pays only for what it runs.

Python locks a module before it imports the module's package. So two threads would deadlock if one
asked for a module while the package's `__init__`, in the other, did too. A lazy package cannot.
"""

import sys
from collections.abc import Callable, Mapping
from importlib import import_module


def lazy_names(package: str, homes: Mapping[str, str]) -> Callable[[str], object]:
    """Return a `__getattr__` for a package, which imports each name when it is first used.

    `homes` maps each submodule to the names that it provides, separated by spaces. If the
    submodule's own name is among them, that name gives the submodule itself.
    """
    home_of = {name: home for home, names in homes.items() for name in names.split()}

    def load(name: str) -> object:
        if name not in home_of:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        module = import_module(f"{package}.{home_of[name]}")
        value = module if name == home_of[name] else getattr(module, name)
        setattr(sys.modules[package], name, value)
        return value

    return load
