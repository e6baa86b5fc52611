from itertools import combinations, permutations
from math import comb

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pqseriation as pq
from pqseriation import datasets
from pqseriation.robinson import pivot_partition
from pqseriation.robinson.methods.irri import solver as irri
from tests import naive
from tests.robinson.papers import from_upper, irri_example_2, irri_example_3
from tests.robinson.running import orders_of, run
from tests.strategies import tied_matrices

both = pytest.mark.parametrize("solve", [irri.solve, irri.solve_exhaustive])


@both
@given(tied_matrices(3, 6), st.integers(0, 9))
def test_tree_holds_exactly_the_compatible_orders(jit, solve, d, seed):
    outcome = run(solve, d, seed=seed)
    assert orders_of(outcome) == naive.robinson_orders(d)
    assert 1 <= outcome.pivot_pairs <= comb(len(d), 2)


@given(tied_matrices(3, 6), st.sampled_from([1, 20, 1000]))
def test_pairs_are_counted_up_to_the_first_contradiction(monkeypatch, d, cells):
    monkeypatch.setattr(irri, "_CELLS_PER_BATCH", cells)
    tree = pq.PQTree(len(d))
    used = 0
    for x, y in sorted(combinations(range(len(d)), 2), key=lambda pair: pair[::-1]):
        used += 1
        intervals = pivot_partition(d, x, y, kind="dissimilarity").intervals
        if intervals is None or not tree.reduce_all(intervals):
            break
    assert run(irri.solve_exhaustive, d).pivot_pairs == used


def test_random_pairs_stop_early():
    assert run(irri.solve, datasets.matrix("diagonals", 40)).pivot_pairs in (39, 79)


def test_the_seed_decides_the_pairs():
    d = irri_example_2(12)
    d[3, 7] = d[7, 3] = 2
    used = [run(irri.solve, d, seed=seed).pivot_pairs for seed in range(4)]
    assert len(set(used)) > 1
    assert used == [run(irri.solve, d, seed=seed).pivot_pairs for seed in range(4)]


def test_a_lucky_frontier_does_not_leave_a_loose_tree():
    outcome = run(irri.solve, irri_example_3(3))  # already in order
    assert outcome.pivot_pairs == 26  # too few to reach into each of the 13 nodes
    assert outcome.tree.count() == 2**13


@both
def test_example_1(solve):
    d = from_upper([1, 1, 2, 3, 4, 5], [1, 2, 3, 4, 5], [2, 3, 4, 5], [2, 3, 4], [2, 3], [2])
    outcome = run(solve, d)
    forward = {(*start, 3, 4, 5, 6) for start in permutations(range(3))}
    assert orders_of(outcome) == forward | {order[::-1] for order in forward}
    assert outcome.tree == pq.PQTree.parse("[(0 1 2) 3 4 5 6]")


@both
def test_example_2(solve):
    assert orders_of(run(solve, irri_example_2(12))) == {
        tuple(range(12)),
        tuple(range(11, -1, -1)),
    }


@both
def test_example_3(solve):
    assert run(solve, irri_example_3(2)).tree == pq.PQTree.parse("[[0 1 2] [3 4 5] [6 7 8]]")


def test_example_3_takes_a_large_share_of_all_pairs():
    shuffle = np.random.default_rng(0).permutation(81)
    outcome = run(irri.solve, irri_example_3(4)[np.ix_(shuffle, shuffle)])
    assert outcome.tree.count() == 2**40
    assert outcome.pivot_pairs > comb(81, 2) / 3
