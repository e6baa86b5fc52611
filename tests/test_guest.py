"""The package leaves its host's process as it found it: BLAS's threads, forks and Ctrl-C."""

import os
import re
import signal
import subprocess
import sys
import threading
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import pqseriation as pq
from pqseriation._runtime import blas, threads

posix = pytest.mark.skipif(os.name != "posix", reason="needs fork and POSIX signals")
PATIENCE = 60  # seconds, after which something is taken to hang


def counts():
    return {library.num_threads for library in blas._controller().lib_controllers}


def in_a_thread(work):
    found = []
    thread = threading.Thread(target=lambda: found.append(work()))
    thread.start()
    thread.join()
    return found[0]


@pytest.fixture
def three_threads():
    if not any(library["user_api"] == "blas" for library in threadpool_info()):
        pytest.skip("this BLAS has no number of threads to set")
    before = in_a_thread(lambda: threadpool_limits(3, "blas"))
    yield
    in_a_thread(before.restore_original_limits)


def block_in_a_thread():
    """Open a block in a thread of its own, and return the function that ends it."""
    entered, may_end = threading.Event(), threading.Event()

    def work():
        with blas.one_blas_thread():
            entered.set()
            may_end.wait()

    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    assert entered.wait(PATIENCE)
    return lambda: (may_end.set(), thread.join())


def test_the_last_of_two_overlapping_blocks_lifts_the_limit(three_threads):
    with blas.one_blas_thread():
        end_the_other = block_in_a_thread()
    assert in_a_thread(counts) == {1}
    end_the_other()
    assert counts() == {3}


def test_other_threads_can_still_set_their_limits(three_threads):
    def limited():
        with threadpool_limits(2, "blas"):
            return counts()

    with blas.one_blas_thread():
        assert counts() == {1}
    assert in_a_thread(limited) == {2}


def test_a_limit_that_the_user_sets_meanwhile_stands(three_threads):
    end_the_other = block_in_a_thread()
    in_a_thread(lambda: threadpool_limits(2, "blas"))
    end_the_other()
    assert counts() == {2}


class PerThread(threading.local):
    """A library whose limit is each thread's own, as MKL's is."""

    internal_api, num_threads = "mkl", 4

    def set_num_threads(self, count):
        self.num_threads = count


def test_a_limit_of_one_thread_is_lifted_by_that_thread(monkeypatch):
    monkeypatch.setattr(blas._controller(), "lib_controllers", [PerThread()])
    end_the_other = block_in_a_thread()
    with blas.one_blas_thread():
        assert counts() == {1}
    assert counts() == {4}
    end_the_other()


def run(script, **variables):
    command, environment = [sys.executable, "-c", script], os.environ | variables
    done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    return done.stdout


FORKS = """
import os, signal, sys, threading, time
import numpy as np, pqseriation as pq
{setup}
threading.Thread(target=call, daemon=True).start()
entered.wait()
if not (child := os.fork()):
    signal.alarm({patience})
    {in_child}
    os._exit(0)
sys.exit(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
"""
# Each dawdles, the first time, where a lock is held.
SLOW = """
entered = threading.Event()
def dawdle(*arguments):
    if not entered.is_set():
        entered.set()
        time.sleep(0.3)
"""
HELD = {
    "threadpoolctl": """
import threadpoolctl
from pqseriation._runtime.blas import one_blas_thread
class SlowLock:
    lock = threading.Lock()
    __enter__ = lambda self: (self.lock.acquire(), dawdle())
    __exit__ = lambda self, *error: self.lock.release()
if state := getattr(threadpoolctl.OpenBLASController, "_SHARED_STATE", None):
    state.lock = SlowLock()
def call():
    with one_blas_thread():
        entered.set()
""",
    "import": """
sys.addaudithook(lambda event, what: event == "import" and what[0].endswith(".shape") and dawdle())
call = lambda: pq.PQTree(3)
""",
    "cached property": """
from pqseriation.robinson.result import Recognition
Recognition.certificate.func = dawdle
call = lambda: pq.recognize(np.eye(3)).certificate
""",
    "compiler": """
from pqseriation._runtime.jit import cache as jit_cache
from pqseriation.matrix import validate
load = jit_cache.ForgivingCache.load_overload
jit_cache.ForgivingCache.load_overload = lambda *arguments: dawdle() or load(*arguments)
os.environ["PQSERIATION_JIT"] = "always"
call = lambda: validate(np.eye(3))
""",
}


@pytest.mark.slow
@posix
@pytest.mark.parametrize("lock", HELD)
def test_a_fork_inherits_no_lock_that_is_held(lock):
    script = FORKS.format(setup=SLOW + HELD[lock], in_child="call()", patience=PATIENCE)
    run(script, OPENBLAS_NUM_THREADS="2")


def test_no_module_takes_the_cached_property_that_locks():
    sources = Path(pq.__file__).parent.rglob("*.py")
    takers = [
        own.name for own in sources if re.search("functools.*cached_prop", own.read_text("utf-8"))
    ]
    assert takers == ["forks.py"]


@posix
def test_a_child_has_the_users_number_of_threads():
    setup = """
import threadpoolctl
from pqseriation._runtime.blas import one_blas_thread
entered, before = threading.Event(), threadpoolctl.threadpool_info()
def call():
    with one_blas_thread():
        entered.set()
        threading.Event().wait()
"""
    same = "os._exit(any(own not in before for own in threadpoolctl.threadpool_info()))"
    run(FORKS.format(setup=setup, in_child=same, patience=PATIENCE), OPENBLAS_NUM_THREADS="2")


@pytest.fixture(autouse=True)
def ctrl_c_is_heard():
    """A runner that was started in the background ignores it."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def press_ctrl_c():
    signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)


@posix
@pytest.mark.parametrize("main_is_busy", [True, False])
def test_ctrl_c_waits_for_no_other_thread_and_those_end_at_a_checkpoint(main_is_busy):
    both, released, ended, passed = threading.Barrier(2), threading.Event(), threading.Event(), []

    def job(start, stop):
        both.wait(PATIENCE)
        if threading.current_thread() is threading.main_thread():
            return not main_is_busy or released.wait(PATIENCE)
        try:
            released.wait(0.05)
            press_ctrl_c()
            released.wait(PATIENCE)
            threads.checkpoint()
            passed.append(start)
        finally:
            ended.set()
        return True

    with pytest.raises(KeyboardInterrupt):
        threads.all_slices(job, 2, 1, threads=2)
    assert not ended.is_set()
    released.set()
    assert ended.wait(PATIENCE)
    assert not passed
    threads.checkpoint()  # the main thread is free for the next job


@posix
@pytest.mark.parametrize(
    ("library", "function", "call"),
    [
        ("numpy", "argsort", "pq.fit(d, range(len(d)))"),
        ("scipy.spatial.distance", "pdist", "pq.optimal_leaf_ordering(Z, points)"),
        ("numpy.linalg", "eigh", "pq.seriate(points, dates=dict(enumerate(points[:, 0])))"),
        ("numpy.linalg", "inv", "pq.seriate(points)"),
        ("numpy.linalg", "eigvalsh", "pq.stability(d, workers=1)"),
        ("numpy.linalg", "eigh", "pq.from_table(d[:, :6], 'mahalanobis')"),
        ("scipy.optimize", "linprog", "pq.embed_line(pq.datasets.matrix('line', 20))"),
        ("numpy", "arctan2", "pq.seriate(d, method='curve')"),
        ("numpy", "arctan2", "pq.seriate(d, circular=True)"),
    ],
)
def test_ctrl_c_cuts_short_a_call_that_does_not_see_it(monkeypatch, library, function, call):
    from scipy.cluster.hierarchy import linkage
    from scipy.spatial.distance import pdist, squareform

    points = np.random.default_rng(0).random((20, 4))
    names = {"pq": pq, "points": points, "Z": linkage(points), "d": squareform(pdist(points))}
    original, released = getattr(import_module(library), function), threading.Event()

    def deaf(*arguments, **options):
        if threading.current_thread() is not threading.main_thread() and not released.is_set():
            press_ctrl_c()
            released.wait(PATIENCE)
        return original(*arguments, **options)

    monkeypatch.setattr(threads, "MIN_ENTRIES_FOR_THREAD", 100)
    monkeypatch.setattr(sys.modules[library], function, deaf)
    with pytest.raises(KeyboardInterrupt):
        eval(call, names)
    released.set()


@pytest.mark.slow
@posix
def test_the_process_ends_in_good_order_after_ctrl_c():
    script = """
import signal, threading, numpy as np
from pqseriation._runtime import threads
signal.signal(signal.SIGINT, signal.default_int_handler)
def work():
    square = np.ones((1000, 1000))
    signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
    for _ in range(10):
        square @ square
    print("BLAS has ended", flush=True)
    threads.interruptible(1e12, threading.Event().wait, blas=False)
try:
    threads.interruptible(1e12, work)
except KeyboardInterrupt:
    pass
"""
    assert run(script) == "BLAS has ended\n"


@posix
def test_ctrl_c_is_not_lost_in_a_finalizer_of_the_compiler(compiled, monkeypatch):
    from pqseriation._runtime import jit
    from pqseriation._runtime.jit import cache as jit_cache

    released = threading.Event()

    class Garbage:
        def __del__(self):
            press_ctrl_c()
            released.wait(PATIENCE)

    monkeypatch.setattr(jit_cache.ForgivingCache, "load_overload", lambda *_: Garbage() and 1 / 0)
    with pytest.raises(KeyboardInterrupt):
        jit.choose(jit.kernel(lambda x: x + 1), 1)(1)
    released.set()


def test_the_work_is_done_where_no_thread_can_start(monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    seen = []
    assert threads.all_slices(lambda start, stop: not seen.append(start), 4, 1, threads=3)
    assert seen == [0, 1, 2, 3]
    assert threads.interruptible(1e12, max, 1, 2) == 2
