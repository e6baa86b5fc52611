"""When a kernel is compiled, and what happens when its cache or numba's internals fail."""

import os
import pkgutil
import shutil
import subprocess
import sys
from collections import Counter
from importlib import import_module

import pytest

import pqseriation as pq
from pqseriation._runtime import jit
from pqseriation._runtime.jit import compiler, costs, folders, kernels
from pqseriation.cli import main

SECOND = 1_000_000


@jit.kernel
def double(x):
    return 2 * x


@jit.kernel
def halve(x):
    return x / 2


@pytest.fixture
def new_process(monkeypatch, tmp_path):
    """Return a function that forgets all but the cache folder. Importing costs 1 s, compiling 5."""
    monkeypatch.delenv("PQSERIATION_JIT", raising=False)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(costs, "IMPORT_COST", SECOND)
    monkeypatch.setattr(costs, "compile_cost", lambda function: 5 * SECOND)
    monkeypatch.setattr(compiler, "compiled", lambda function: abs)

    def forget():
        monkeypatch.setattr(jit, "_compiled", {})
        monkeypatch.setattr(costs, "_interpreted", Counter())
        monkeypatch.setattr(costs, "_saved", Counter())
        monkeypatch.setattr(costs, "_earlier", {})
        monkeypatch.setattr(costs, "_process_total", 0)

    forget()
    return forget


def compiles(seconds, function=double, **keywords):
    return jit.is_compiled(jit.choose(function, seconds * SECOND, **keywords))


def test_work_adds_up_until_compiling_pays(new_process, monkeypatch):
    assert [compiles(2.5) for _ in range(3)] == [False, False, True]
    assert not compiles(1, variant="another type")
    monkeypatch.setenv("PQSERIATION_JIT", "never")
    assert not compiles(1e6)
    monkeypatch.setenv("PQSERIATION_JIT", "yes")
    with pytest.raises(pq.InputError, match=r"PQSERIATION_JIT.*'yes'"):
        compiles(1, variant="a third type")


def test_a_repeated_job_is_compiled_in_the_end_and_loaded_ever_after(new_process):
    outcomes = []
    for seconds in (2.5, 2.5, 2.5, 1.5, 0.5):
        new_process()
        outcomes.append(compiles(seconds))
    assert outcomes == [False, False, True, True, False]


def test_cached_kernels_share_the_cost_of_the_import(new_process):
    assert compiles(9)
    assert compiles(9, halve)
    new_process()
    assert [compiles(0.6), compiles(0.6, halve), compiles(0.02)] == [False, True, True]


def test_work_that_is_foreseen_counts_at_once_but_is_not_added_up(new_process):
    assert [compiles(0, upcoming=4 * SECOND) for _ in range(2)] == [False, False]
    assert compiles(0, upcoming=7 * SECOND)
    with jit.to_be_repeated(200):
        assert compiles(0.03, halve)


def test_a_short_job_touches_no_file(new_process, tmp_path):
    assert not compiles(0.9)
    assert os.listdir(tmp_path) == []


@pytest.mark.parametrize("text", [b"", b"nan", b"-inf", b"\xff\x00"])
def test_a_damaged_total_counts_as_none(new_process, tmp_path, text):
    compiles(2)
    (path,) = tmp_path.rglob("*.work")
    path.write_bytes(text)
    new_process()
    assert [compiles(5), compiles(2)] == [False, True]


def test_with_no_room_for_the_compiler_a_job_is_interpreted(new_process, monkeypatch):
    monkeypatch.setattr(compiler, "address_space_left", lambda: -1)
    assert not compiles(20)


@pytest.mark.slow
def test_the_command_compiles_every_kernel(monkeypatch, capsys):
    for module in pkgutil.walk_packages(pq.__path__, "pqseriation."):
        import_module(module.name)
    monkeypatch.setattr(jit, "_compiled", {})
    assert main(["compile"]) == 0
    assert str(folders.writable_cache_folder()) in capsys.readouterr().out
    reached = set().union(*(kernels._call_graph(function) for function, _ in jit._compiled))
    missed = [own.source for key, own in kernels.KERNELS.items() if key not in reached]
    assert [source for source in missed if source.__module__.startswith("pqseriation")] == []


def test_the_command_says_if_nothing_can_be_kept(monkeypatch, capsys):
    monkeypatch.setattr(folders, "_is_writable", lambda folder: False)
    assert main(["compile"]) == 2
    assert "NUMBA_CACHE_DIR" in capsys.readouterr().err


@pytest.mark.slow
def test_the_cache_notices_a_change_in_another_file(tmp_path):
    head = "from pqseriation._runtime.jit import choose, kernel\n"
    (tmp_path / "outer.py").write_text(
        f"{head}from inner import step\n@kernel\ndef run(x):\n    return step(x)\n"
    )
    script = "from outer import *; print(choose(run, 1)(1))"
    environment = {**os.environ, "PQSERIATION_JIT": "always"}
    for amount in (1, 20):
        (tmp_path / "inner.py").write_text(
            f"{head}AMOUNT = {amount}\n@kernel\ndef step(x):\n    return x + AMOUNT\n"
        )
        output = subprocess.check_output(
            [sys.executable, "-c", script], cwd=tmp_path, env=environment
        )
        assert int(output) == 1 + amount


@pytest.fixture
def run_kernel(tmp_path):
    """Run a kernel in a new process that believes in a terminal; return whether it compiled."""
    (tmp_path / "small.py").write_text(
        "import numpy as np\n"
        "from pqseriation._runtime.jit import choose, kernel, prefetch\n"
        "@kernel(inline=True)\ndef add(x, y):\n    return x + y\n"
        "@kernel\ndef run(x):\n    prefetch(np.ones(1), 0, 0)\n    return add(x, 1)\n"
    )

    def run(first="", **variables):
        script = f"import sys; sys.stderr.isatty = lambda: True; from small import *\n{first}\n"
        variables |= {"XDG_CACHE_HOME": str(tmp_path / "home"), "HOME": str(tmp_path / "home")}
        variables |= {"PQSERIATION_JIT": "always", "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        done = subprocess.run(
            [sys.executable, "-c", script + "print(choose(run, 1)(1))"],
            cwd=tmp_path,
            env=os.environ | variables,
            capture_output=True,
            text=True,
        )
        assert done.stdout == "2\n", done.stderr
        return "`pqseriation compile`" in done.stderr

    return run


@pytest.mark.slow
@pytest.mark.parametrize("ending", ["nbi", "nbc"])
def test_a_torn_cache_file_is_made_anew(run_kernel, tmp_path, ending):
    first = run_kernel()
    (path,) = (tmp_path / "cache").rglob(f"*.{ending}")
    path.write_bytes(path.read_bytes()[:40])
    assert [first, run_kernel(), run_kernel()] == [True, True, False]


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="needs a limit on the size of files")
def test_a_cache_that_cannot_be_written_costs_only_time(run_kernel):
    assert run_kernel("import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (99, 99))")


@pytest.mark.slow
def test_numba_may_be_switched_off(run_kernel):
    assert not run_kernel(NUMBA_DISABLE_JIT="1")


@pytest.mark.slow
def test_a_read_only_cache_is_still_read(run_kernel, tmp_path):
    read_only = "import os; os.access = lambda path, mode: 'home' in str(path)[len(os.getcwd()):]"
    assert [run_kernel(), run_kernel(read_only)] == [True, False]
    shutil.rmtree(tmp_path / "cache")
    assert [run_kernel(read_only), run_kernel(read_only)] == [True, False]
    assert [path.parts[len(tmp_path.parts)] for path in tmp_path.rglob("*.nbi")] == ["home"]


@pytest.mark.slow
@pytest.mark.parametrize(
    "change",
    [
        "del numba.core.caching.CompileResultCacheImpl",
        "numba.core.caching.FunctionCache.__init__ = lambda self, function, folder: None",
        "from pqseriation._runtime.jit import intrinsics; intrinsics.cgutils = None",
        "njit = numba.njit; numba.njit = lambda f, **options: njit(f, **{"
        "key.replace('_nrt', 'gone'): value for key, value in options.items()})",
    ],
)
def test_a_change_in_numbas_internals_costs_only_time(run_kernel, tmp_path, change):
    is_compiled = (
        "from pqseriation._runtime.jit import is_compiled; assert is_compiled(choose(run, 1))"
    )
    run_kernel(f"import numba, numba.core.caching; {change}\n{is_compiled}")
    assert list(tmp_path.rglob("*.nbi")) == []  # which the tuned compiler would have written
