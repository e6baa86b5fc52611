"""Every public function beside every other, in a process that has imported nothing yet."""

import ast
import inspect
import os
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

import pqseriation as pq
from tests import cold_threads


def test_every_public_function_takes_part():
    functions = {name for name in pq.__all__ if inspect.isfunction(getattr(pq, name))}
    assert functions <= cold_threads.CALLS.keys()


def run_cold(*arguments):
    command = [sys.executable, "-m", "tests.cold_threads", *map(str, arguments)]
    root = os.path.dirname(pq.__path__[0])
    done = subprocess.run(command, cwd=root, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_all_at_once(seed, tmp_path):
    run_cold("together", tmp_path, seed)


def libraries(node, guarded=False):
    """Yield each import of another package, and whether it stands under `with loading`."""
    if isinstance(node, ast.Import | ast.ImportFrom):
        name = getattr(node, "module", node.names[0].name)
        if name != "numpy" and name.split(".")[0] not in {"pqseriation", *sys.stdlib_module_names}:
            yield name, guarded
    elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
        guarded |= isinstance(node, ast.With) and ast.unparse(node.items[0]) == "loading"
        for child in ast.iter_child_nodes(node):
            yield from libraries(child, guarded)


IMPORTS = [
    (path.relative_to(pq.__path__[0]).as_posix(), name, guarded)
    for path in sorted(Path(pq.__path__[0]).rglob("*.py"))
    for name, guarded in libraries(ast.parse(path.read_text(encoding="utf-8")))
]


def test_libraries_are_loaded_one_at_a_time():
    """The modules that are exempt come only after their library has been loaded."""
    exempt = ("draw/plots/", "_runtime/jit/intrinsics.py", "_runtime/jit/cache.py")
    assert not [own for own in IMPORTS if not own[2] and not own[0].startswith(exempt)]


@pytest.mark.slow
@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_no_call_imports_in_an_order_that_can_deadlock(tmp_path):
    names = {name for _, name, _ in IMPORTS if find_spec(name.split(".")[0])}
    names = {name for name in names if not name.startswith("numba")}  # a kernel loads it
    run_cold("alone", tmp_path, *sorted(names))
