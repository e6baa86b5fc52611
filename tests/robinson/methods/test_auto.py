"""The default method where small matrices do not reach: impatience, slices, threads, depth."""

import multiprocessing
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import squareform

import pqseriation as pq
from pqseriation._runtime.jit import choose
from pqseriation.matrix import validate
from pqseriation.robinson.methods.auto import solver as auto
from pqseriation.robinson.sweeps import refine_dense, splitting
from pqseriation.robinson.sweeps.sweep import sweep
from tests import naive
from tests.strategies import tied_matrices


def naive_sweep(d, priority):
    order, left = [], list(priority)
    while left:
        order.append(min(left, key=lambda point: [d[pivot, point] for pivot in order]))
        left.remove(order[-1])
    return order


@given(d=tied_matrices(min_size=1, max_size=10))
def test_a_sweep_takes_the_lexicographically_nearest_point(jit, d):
    priority = np.random.default_rng(int(d.sum())).permutation(len(d))
    dense = validate(d.astype(float), kind="dissimilarity")
    for proximity in (dense, validate(sp.csr_array(d.max() - d))):
        assert sweep(proximity, priority).tolist() == naive_sweep(d, priority)


@given(d=tied_matrices(min_size=3))
def test_impatience_never_changes_the_answer(jit, monkeypatch, d):
    monkeypatch.setattr(auto, "PATIENCE", 1)
    result = pq.recognize(d.astype(float), kind="dissimilarity")
    assert set(result.orders()) == naive.robinson_orders(d)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_the_tree_of_a_matrix_made_from_a_tree(jit, seed):
    tree = pq.datasets.random_tree(60, rng=seed)
    made = pq.datasets.matrix_from_tree(tree)
    shuffle = np.random.default_rng(seed).permutation(60)
    d = np.asarray(made, float)[np.ix_(shuffle, shuffle)]
    labels = [tree.leaves[i] if made.labels is None else made.labels[i] for i in shuffle]
    for form in (d, squareform(d), sp.csr_array(d.max() - d)):
        assert pq.recognize(form, labels=labels).tree == tree


def test_a_deep_tree(compiled):
    assert pq.recognize(pq.datasets.matrix("caterpillar", 5000)).count() == 2**4999


def test_one_fault_is_seen_in_any_slice(compiled):
    x = np.arange(2500.0)
    d = np.abs(x[:, None] - x)
    assert pq.is_robinson(d)
    for i, j in [(0, 2499), (837, 839), (838, 840), (2497, 2499), (1200, 2000)]:
        d[i, j] = d[j, i] = 0.5
        assert not pq.is_robinson(d)
        d[i, j] = d[j, i] = j - i


@pytest.mark.slow
@pytest.mark.parametrize("spoilt", [False, True])
@pytest.mark.parametrize("family", pq.datasets.FAMILIES)
def test_the_entries_read_are_quadratic(monkeypatch, family, spoilt):
    monkeypatch.setenv("PQSERIATION_JIT", "never")
    reads = []
    entries = refine_dense.entries

    def counted(*arguments):
        block = entries(*arguments)
        reads.append(block.size)
        return block

    for module in (refine_dense, splitting):
        monkeypatch.setattr(module, "entries", counted)
    n = 300
    d = pq.datasets.matrix(family, n, seed=1)
    if spoilt:
        d[3, 7] = d[7, 3] = d.max() + 1
    pq.recognize(d)
    assert n <= sum(reads) <= 8 * n * n


@pytest.mark.parametrize("dtype", [np.float64, np.uint8])
def test_a_memory_mapped_similarity_is_not_copied(compiled, tmp_path, dtype):
    np.save(tmp_path / "s.npy", (20 - pq.datasets.matrix("levels", 1500)).astype(dtype))
    s = np.load(tmp_path / "s.npy", mmap_mode="r")
    expected = pq.recognize(s).count()
    tracemalloc.start()
    try:
        assert pq.recognize(s).count() == expected > 2
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 500 * len(s)


def count_line(seed):
    return pq.recognize(pq.datasets.matrix("line", 2100, seed)).count()


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_threads_and_forked_processes(compiled):
    with ThreadPoolExecutor(3) as threads:
        assert list(threads.map(count_line, range(3))) == [2] * 3
    if "fork" in multiprocessing.get_all_start_methods():
        with multiprocessing.get_context("fork").Pool(2) as processes:
            assert processes.map_async(count_line, range(2)).get(120) == [2] * 2


@pytest.mark.slow
@given(d=tied_matrices(min_size=3), priority=st.randoms(), patience=st.sampled_from([None, 1, 2]))
def test_refinement_is_the_same_compiled_and_interpreted(monkeypatch, d, priority, patience):
    proximity = validate(d.astype(float), kind="dissimilarity")
    points, found = np.array(priority.sample(range(len(d)), len(d))), []
    for mode in ("never", "always"):
        monkeypatch.setenv("PQSERIATION_JIT", mode)
        order, sure = refine_dense.refine(proximity, points, two_sided=True, patience=patience)
        found.append((order.tolist(), sure))
    assert found[0] == found[1]


@given(d=tied_matrices(min_size=4))
def test_an_early_no_from_a_few_points_is_true_and_has_its_proof(monkeypatch, d):
    monkeypatch.setattr(auto, "SUBSET_TEST_ABOVE", 3)
    monkeypatch.setattr(auto, "VIOLATION_RADIUS", 1)
    result = pq.recognize(d.astype(float), kind="dissimilarity")
    assert set(result.orders()) == naive.robinson_orders(d)
    assert result or result.certificate.verify(d.astype(float))


@pytest.mark.parametrize("family", ["nested", "line", "diagonals"])
def test_one_wrong_entry_is_refuted_by_the_points_around_it(family):
    d = pq.datasets.matrix(family, 500)
    far = int(d[3].argmax())
    d[3, far] = d[far, 3] = np.median(np.sort(d[3])[:60])
    found = auto.solve(validate(d))
    assert found.tree is None
    assert {3, far} <= set(found.obstruction.tolist())
    assert not pq.recognize(d[np.ix_(found.obstruction, found.obstruction)], method="ball")


@pytest.mark.parametrize("n", [2, 17, 300])
def test_a_condensed_vector_is_unfolded_only_if_memory_abounds(jit, monkeypatch, n):
    d = pq.datasets.matrix("levels", n)
    condensed = validate(squareform(d))
    assert np.array_equal(condensed.as_square().values, d)
    expected = pq.recognize(d).tree
    monkeypatch.setattr("pqseriation.matrix.proximity.SMALLEST_CHECKED_BYTES", 0)
    monkeypatch.setattr("pqseriation.matrix.proximity.available", lambda: 3 * d.nbytes)
    assert condensed.as_square() is condensed
    assert pq.recognize(condensed).tree == expected


@pytest.mark.slow
@pytest.mark.parametrize("family", pq.datasets.FAMILIES)
def test_marks_on_changed_points_miss_no_split(monkeypatch, family):
    for seed, patience, two_sided in product(range(3), (None, 3), (False, True)):
        d = pq.datasets.matrix(family, 150, seed)
        d[3, seed + 7] = d[seed + 7, 3] = d[3, seed + 7] * seed / 2
        found = []
        for mode in ("never", "always"):
            monkeypatch.setenv("PQSERIATION_JIT", mode)
            proximity = validate(d, kind="dissimilarity")
            order, sure = refine_dense.refine(
                proximity, np.arange(150), two_sided=two_sided, patience=patience
            )
            found.append((order.tolist() if sure else None, sure))
        assert found[0] == found[1]


@pytest.mark.parametrize("n", [63, 64, 65, 128, 700])
def test_the_check_sees_a_fault_in_any_chunk_of_a_row(compiled, n):
    for family in ("toeplitz", "line"):
        d = pq.datasets.FAMILIES[family](n, np.random.default_rng(0))
        assert pq.recognize(d).count() == 2
        for j in range(7, n):
            kept, d[0, j], d[j, 0] = d[0, j], 0, 0
            assert not pq.is_robinson(d, kind="dissimilarity"), j
            d[0, j] = d[j, 0] = kept


@given(d=tied_matrices(min_size=4), data=st.data())
def test_the_idle_pivots_are_those_before_the_first_that_splits(jit, d, data):
    n, points = len(d), np.array(data.draw(st.permutations(range(len(d)))), np.uint32)
    members, pivots = np.split(points, [data.draw(st.integers(2, n - 2))])
    for pivot in pivots[: data.draw(st.integers(0, n))]:
        d[pivot, members] = d[members, pivot] = d[pivot, members[0]]
    is_idle = [len(set(d[pivot, members])) == 1 for pivot in pivots]
    count_idle, marks = choose(splitting.count_idle, 1), np.ones(n, bool)
    assert count_idle(d.astype(float), n, members, pivots, marks) == [*is_idle, False].index(False)
