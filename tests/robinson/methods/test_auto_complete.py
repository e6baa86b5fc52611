"""Every "no" of the default method rests on its last candidate: see docs/proof.md."""

from collections import Counter
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given

import pqseriation as pq
from pqseriation.matrix import validate
from pqseriation.robinson.methods.auto import solver as auto
from pqseriation.robinson.proofs import asteroidal
from pqseriation.robinson.sweeps.refine_dense import refine
from pqseriation.robinson.sweeps.sweep import sweep
from tests import naive
from tests.robinson.nested import nested_modules
from tests.strategies import tied_matrices


def verdicts(d):
    proximity = validate(d, kind="dissimilarity")
    return [pq.is_robinson(proximity, order) for order in auto.candidates(proximity)]


def test_a_matrix_whose_impatient_sweep_misleads(jit):
    d = np.loadtxt(Path(__file__).with_name("impatient_19.txt"))  # found by random search
    assert (verdicts(d)[0], verdicts(d)[-1]) == (False, True)
    assert pq.recognize(d).count() == 114_960_384_000


@pytest.mark.slow
@pytest.mark.parametrize("patience", [1, 2, auto.PATIENCE])
def test_the_last_candidate_of_nested_modules_is_compatible(monkeypatch, patience):
    monkeypatch.setattr(auto, "PATIENCE", patience)
    needed = Counter()
    for seed in range(400):
        found = verdicts(nested_modules(seed, patience + 1))
        assert found[-1], seed
        needed[found.index(True)] += 1
    assert set(needed) == {0, 1, 2, 3}  # each candidate is some matrix's first good one


@pytest.mark.slow
@pytest.mark.parametrize("two_sided", [False, True])
def test_a_run_that_calls_itself_sure_is_the_patient_run(two_sided):
    sure = 0
    for seed in range(400):
        proximity = validate(nested_modules(seed, 2), kind="dissimilarity")
        priority = sweep(proximity, np.arange(proximity.n))[::-1]
        patient = refine(proximity, priority, two_sided=two_sided)[0]
        for patience in (2, 4, 8):
            order, is_sure = refine(proximity, priority, two_sided=two_sided, patience=patience)
            assert not is_sure or order.tolist() == patient.tolist(), seed
            sure += is_sure
    assert sure > 20


def test_a_pivot_skipped_on_the_right_alone_makes_a_run_unsure(jit):
    x = np.array([0, 1, 1, 2, 3, 4, 5.0])
    d = np.abs(x[:, None] - x)
    d[1, 3] = d[3, 1] = 0.5  # only 3 tells 1 from 2, and the pivots beyond it are met first
    proximity = validate(d, kind="dissimilarity")
    for patience, second, sure in ((2, 1, False), (4, 2, True)):
        order, is_sure = refine(proximity, np.arange(7), two_sided=True, patience=patience)
        assert (order[1], is_sure) == (second, sure)


@pytest.mark.parametrize("seed", range(10))
def test_nested_modules_have_the_tree_that_balls_give(jit, seed):
    d = nested_modules(seed, auto.PATIENCE + 1)
    tree = pq.recognize(d, method="ball").tree
    assert tree is not None
    assert pq.recognize(d).tree == pq.recognize(sp.csr_array(d.max() - d)).tree == tree


@given(d=tied_matrices(min_size=3, max_size=7))
def test_the_last_swept_point_of_a_module_can_end_the_module(d):
    swept = sweep(validate(d, kind="dissimilarity"), np.arange(len(d))).tolist()
    for size in range(2, len(d) + 1):
        for module in combinations(swept, size):
            outside = [point for point in swept if point not in module]
            if (d[np.ix_(outside, module)] == d[outside, module[0]][:, None]).all():
                orders = naive.robinson_orders(d[np.ix_(module, module)])
                assert not orders or any(order[-1] == size - 1 for order in orders)


def test_a_no_without_a_proof_does_not_only_blame_the_user(monkeypatch):
    monkeypatch.setattr(auto, "candidates", lambda proximity: iter(()))
    result = pq.recognize(pq.datasets.matrix("line", 6))
    with pytest.raises(pq.InputError, match="or this is a fault in pqseriation"):
        asteroidal.find_certificate(result._proximity)
    monkeypatch.setattr(asteroidal, "first_violation", lambda *given: (0, 1, 2))
    with pytest.raises(pq.InputError, match="or this is a fault in pqseriation"):
        asteroidal.find_certificate(result._proximity)
