"""A job that cannot fit is refused at once, with what it needs and what there is."""

import ctypes
import re
import subprocess
import sys
from types import SimpleNamespace

import pytest

import pqseriation as pq

LIMITED = """
import resource, numpy as np, scipy.sparse as sp, networkx as nx, pqseriation as pq
n = 6000
band = sp.diags_array([np.ones(n - 1)] * 2, offsets=[-1, 1]).tocsr()
condensed = np.zeros(n * (n - 1) // 2)
mapped = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (mapped + 150_000_000,) * 2)
for job in JOBS:
    try:
        eval(job)
    except pq.InputError as error:
        print(error)
"""
JOBS = [
    *(f"pq.recognize(band, method={name!r})" for name in ("ball", "irri", "rrrr", "spectral")),
    "pq.recognize(condensed, method='lexbfs')",
    "pq.recognize(condensed, tol=0.1)",
    "pq.recognize(band, kind='dissimilarity')",
    "pq.recognize_incomplete(nx.path_graph(n), kind='dissimilarity')",
    "pq.embed_line(band)",
    "pq.robinson.similarity_layers(band, 0)",
    "np.asarray(pq.Matrix(band))",
]


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_quadratic_jobs_under_a_limit_on_address_space():
    command = [sys.executable, "-c", f"JOBS = {JOBS}{LIMITED}"]
    lines = subprocess.check_output(command, text=True, timeout=120).splitlines()
    assert len(lines) == len(JOBS)
    for line in lines:
        assert re.search(r"needs [\d.]+ [MG]B of memory, but .* only 1[0-5]\d MB", line)


@pytest.fixture
def memory():
    from pqseriation._runtime import memory as _memory

    return _memory


@pytest.mark.skipif(sys.platform == "win32", reason="no control groups")
@pytest.mark.parametrize(
    "files",
    [
        {"cgroup": "0::/a/b\n", "a/b/memory.max": "max\n", "a/memory.max": "90000000\n"},
        {"cgroup": "0::/seen/from/outside\n", "memory.max": "90000000\n"},
        {"cgroup": "5:cpu:/\n4:memory:/a\n", "memory/a/memory.limit_in_bytes": "90000000\n"},
    ],
)
def test_the_limit_of_a_container(memory, monkeypatch, tmp_path, files):
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(memory, "PROCESS", tmp_path)
    monkeypatch.setattr(memory, "CGROUPS", tmp_path)
    memory.require(90_000_000, "this")
    with pytest.raises(pq.InputError, match=r"this needs 91 MB .* only 90 MB"):
        memory.require(91_000_000, "this")


def test_the_limit_on_windows(memory, monkeypatch):
    def fill(status):
        assert status[0] == ctypes.sizeof(status)
        status[1:7] = [8 * 10**9, 1, 10**10, 5 * 10**9, 2**47, 2**46]
        return 1

    kernel = SimpleNamespace(kernel32=SimpleNamespace(GlobalMemoryStatusEx=fill))
    monkeypatch.setattr(ctypes, "windll", kernel, raising=False)
    monkeypatch.setattr(memory, "sys", SimpleNamespace(platform="win32"))
    assert memory.available() == 5 * 10**9


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_threads_leave_a_job_the_addresses_that_it_was_promised():
    script = """
import resource, threading, time, numpy as np
from pqseriation._runtime import memory, threads
mapped = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (mapped + 300_000_000,) * 2)
memory.require(280_000_000, "this")
threads.all_slices(lambda *rows: time.sleep(0.01) or np.ones(1000).all(), 8, 1, threads=8)
print(np.empty(280_000_000, np.uint8).size)
"""
    assert subprocess.check_output([sys.executable, "-c", script], timeout=120) == b"280000000\n"


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
@pytest.mark.parametrize("room", ["60_000_000", "220_000_000", "280_000_000"])
def test_no_room_for_the_compiler_is_named(monkeypatch, room):
    monkeypatch.setenv("PQSERIATION_JIT", "always")
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    without_scipy = re.sub(r"scipy.sparse as sp, |band = .*", "", LIMITED)
    script = "JOBS = ['pq.recognize(np.eye(3))']" + without_scipy.replace("150_000_000", room)
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=120
    )
    assert done.stdout.startswith("loading the compiler needs 330 MB"), done.stderr
