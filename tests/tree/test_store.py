"""A tree that several threads use, or that a process forks with."""

import os
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import pqseriation as pq
from pqseriation.tree.reduction.linked import LinkedTree
from tests.tree.invariants import check_invariants

needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
pytestmark = pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")


def holds_in_a_fork(condition):
    """Return whether a forked child finds the condition true. A child that hangs is ended."""
    child = os.fork()
    if child == 0:
        status = 1
        try:
            signal.signal(signal.SIGALRM, signal.SIG_DFL)
            signal.alarm(120)
            status = 0 if condition() else 1
        finally:
            os._exit(status)
    return os.waitpid(child, 0)[1] == 0


@needs_fork
@pytest.mark.parametrize(
    ("step", "change", "in_child", "in_parent"),
    [
        ("reduce", lambda t: t.reduce("ab"), "(a b c d)", "((a b) c d)"),
        ("reduce", lambda t: t.reduce_all(["ab", "bc"]), "(a b c d)", "([a b c] d)"),
        ("commit", lambda t: t.reduce("ab"), "((a b) c d)", "((a b) c d)"),
        ("replace", lambda t: t.replace("ab", "xy"), "(a b c d)", "(c d (x y))"),
        ("commit", lambda t: t.replace("ab", "xy"), "(c d (x y))", "(c d (x y))"),
    ],
)
def test_a_child_gets_the_tree_from_before_or_after(monkeypatch, step, change, in_child, in_parent):
    tree, original = pq.PQTree("abcd"), getattr(LinkedTree, step)
    has_paused, may_resume = threading.Event(), threading.Event()

    def paused_afterwards(*arguments):
        result = original(*arguments)
        if not has_paused.is_set():
            has_paused.set()
            may_resume.wait()
        return result

    def is_whole_and_usable():
        return str(tree) == in_child and tree.reduce("cd") and tree.must_be_adjacent("c", "d")

    monkeypatch.setattr(LinkedTree, step, paused_afterwards)
    with ThreadPoolExecutor(1) as pool:
        changing = pool.submit(change, tree)
        try:
            assert has_paused.wait(120)
            assert holds_in_a_fork(is_whole_and_usable)
        finally:
            may_resume.set()
        assert changing.result()
    assert str(tree) == in_parent


@pytest.mark.slow
@needs_fork
def test_a_fork_inside_a_kernel_keeps_none_of_its_changes(jit):
    n = 2000
    tree, order = pq.PQTree(n), np.random.default_rng(0).permutation(n)
    # The last set fails, so every state but the first is a half-reduced one.
    sets = [order[k : k + 20] for k in range(n - 20)] + [order[[0, n // 2]]]
    must_stop = threading.Event()

    def keep_failing():
        while not must_stop.is_set():
            assert not tree.reduce_all(sets)

    def is_unreduced():
        is_equal = tree._store.linked().shape().spans().tolist() == [[0, n, False]]
        check_invariants(tree)
        return is_equal and tree.reduce(sets[-1])

    assert not tree.reduce_all(sets)
    with ThreadPoolExecutor(1) as pool:
        reducing = pool.submit(keep_failing)
        try:
            assert all(holds_in_a_fork(is_unreduced) for _ in range(10))
        finally:
            must_stop.set()
        reducing.result()


def test_a_reader_never_mixes_the_leaves_and_the_shape_of_two_moments():
    tree = pq.PQTree.parse("[a b c d]")
    states = {"[a b c d]", "[a (x y z) c d]"}

    def keep_replacing():
        for _ in range(1500):
            assert tree.replace("b", "xyz")
            assert tree.replace("xyz", "b")

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(1) as pool:
            replacing = pool.submit(keep_replacing)
            while not replacing.done():
                assert {str(tree), str(tree.copy())} <= states
                assert tree.reduce_all(["cd"])
            replacing.result()
    finally:
        sys.setswitchinterval(interval)
