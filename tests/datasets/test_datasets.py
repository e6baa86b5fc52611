import hashlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pqseriation as pq
from pqseriation import datasets
from tests import naive

seeds = st.integers(0, 10**6)


@pytest.mark.parametrize("name", datasets.FAMILIES)
@pytest.mark.parametrize("n", [1, 2, 3, 4, 8])
def test_every_family_is_a_robinsonian_dissimilarity(name, n):
    d = datasets.matrix(name, n, seed=n)
    assert (d.shape, d.dtype) == ((n, n), np.float64)
    assert np.array_equal(d, d.T)
    assert not d.diagonal().any()
    assert naive.robinson_orders(d)


@pytest.mark.parametrize(
    ("name", "count"),
    [("line", 2), ("toeplitz", 2), ("ultrametric", 2**39), ("caterpillar", 2**39)],
)
def test_the_counts_that_the_families_promise(name, count):
    assert pq.recognize(datasets.matrix(name, 40)).count() == count


def test_the_benchmark_inputs_do_not_drift():
    arrays = [datasets.matrix(name, 30, 1) for name in datasets.FAMILIES]
    arrays += datasets.intervals(50, 20, 9, 1)
    digest = hashlib.sha256(b"".join(array.astype("<f8").tobytes() for array in arrays))
    assert digest.hexdigest()[:16] == "80f4e7a9eb223b96"


@pytest.mark.slow
@given(seeds)
def test_intervals_share_an_order(seed):
    sets = [set(members.tolist()) for members in datasets.intervals(5, 6, 3, seed)]
    assert len(sets) == 6
    assert all(2 <= len(members) <= 3 for members in sets)
    assert naive.consecutive_orders(range(5), sets)


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("prea_fortin_19", 16),
        ("laurent_seminaroti_7", 2),
        ("no_line_drawing_5", 2),
        ("robinson_1951_agreement", 0),
    ],
)
def test_the_published_counts(name, count):
    assert pq.recognize(datasets.load(name)).count() == count


@pytest.mark.parametrize("name", datasets.NAMES)
def test_loading_agrees_with_reading_the_file(name):
    loaded, read = datasets.load(name), pq.read(datasets.path(name))
    assert np.array_equal(loaded.values, read.values)
    assert (loaded.labels, loaded.columns) == (read.labels, read.columns)


def test_every_shipped_file_has_a_name_and_a_credit():
    files = datasets.path(datasets.NAMES[0]).parent.iterdir()
    assert sorted(file.stem for file in files) == sorted(datasets.NAMES)
    assert "Bertin" in datasets.credit("bertin_townships")


@pytest.mark.slow
def test_every_tree_on_four_leaves_comes_out():
    # 26 with P-nodes alone, 12 of one Q-node, and 12 + 18 with a Q-node of three children.
    assert len({str(datasets.random_tree(4, rng=seed)) for seed in range(1500)}) == 26 + 12 + 30


@given(st.integers(0, 7), seeds)
def test_the_matrix_of_a_tree_has_exactly_its_orders(n, seed):
    tree = datasets.random_tree(n, rng=seed)
    assert naive.robinson_orders(datasets.matrix_from_tree(tree).values) == set(tree.orders())


@pytest.mark.parametrize("seed", range(5))
def test_recognize_gives_the_tree_back(seed):
    tree = datasets.random_tree(80, rng=seed)
    assert pq.recognize(datasets.matrix_from_tree(tree)).tree == tree


def test_a_deep_tree_with_labels_comes_back():
    tree = pq.PQTree.parse("[" * 600 + "a" + "".join(f" b{i} c{i}]" for i in range(600)))
    assert pq.recognize(datasets.matrix_from_tree(tree)).tree == tree


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: datasets.load("iris"), "'bertin_townships'"),
        (lambda: datasets.path("../errors"), "must be one of"),
        (lambda: datasets.matrix("circle", 5), "'line'"),
        (lambda: datasets.matrix("line", 2.5), "n must be a whole number"),
        (lambda: datasets.intervals(5, 3, 6), "n must be a whole number, 6 or more"),
        (lambda: datasets.random_tree(-1), "0 or more"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(pq.InputError, match=message):
        call()
