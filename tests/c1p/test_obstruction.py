from dataclasses import replace

import numpy as np
import pytest

import pqseriation as pq
from tests.c1p import naive


def disguised(sets, rng):
    """Add repeated and random columns, and rows made of other rows, and shuffle both."""
    n = max(map(max, sets)) + 1
    table = np.array([[j in members for j in range(n)] for members in sets])
    extra = rng.random((len(table), rng.integers(3))) < rng.choice([0.1, 0.5, 0.9])
    table = np.hstack([table, table[:, rng.integers(n, size=3)], extra])
    table = np.vstack([table, table[:2], table[0] | table[1], table[0] & table[1]])
    return rng.permutation(rng.permutation(table), axis=1)


def is_minimal(table, proof):
    def passes(part):
        return bool(pq.consecutive_ones(part, circular=proof.circular))

    part = table[np.ix_(proof.rows, proof.columns)]
    return not passes(part) and all(
        passes(np.delete(part, i, axis)) for axis in (0, 1) for i in range(part.shape[axis])
    )


SHAPES = [("IV", 4), ("V", 4), ("I", 3), ("III", 3)]
SHAPES += [(kind, k) for kind in ("I", "II", "III") for k in (4, 5, 6, 8)]


@pytest.mark.parametrize(("kind", "k"), SHAPES)
def test_tuckers_matrices_are_their_own_obstructions(kind, k):
    sets = naive.tucker(kind, k)
    result = pq.consecutive_ones(sets)
    assert sorted(result.certificate.rows) == list(range(k))
    assert sorted(result.certificate.columns) == list(result.leaves)
    assert result.certificate.verify(sets)
    after_a_bystander = pq.consecutive_ones([{-1, -2}, *sets])
    assert sorted(after_a_bystander.certificate.rows) == list(range(1, k + 1))


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "k"), SHAPES)
def test_disguised_obstructions_are_cut_down(jit, kind, k):
    rng = np.random.default_rng(k)
    for circular in (False, True):
        table = disguised(naive.tucker(kind, k), rng)
        if circular:
            table = np.pad(table, ((0, 0), (0, 1))) ^ (rng.random((len(table), 1)) < 0.5)
        proof = pq.consecutive_ones(table, circular=circular).certificate
        assert is_minimal(table, proof)
        assert proof.verify(table)


@pytest.mark.parametrize("kind", ["I", "II", "III"])
def test_long_obstructions(compiled, kind):
    sets = naive.tucker(kind, 10_000)
    proof = pq.consecutive_ones(sets).certificate
    assert len(proof.rows) == 10_000
    assert proof.verify(sets)
    assert "and 9,988 more" in str(proof)
    assert len(str(proof)) < 1000


@pytest.mark.parametrize("circular", [False, True])
@pytest.mark.parametrize(("kind", "k"), [("III", 4), ("I", 7), ("II", 7), ("III", 7)])
def test_verify_agrees_with_the_definition_when_an_entry_changes(compiled, kind, k, circular):
    table = np.array([[j in row for j in range(k + 1)] for row in naive.tucker(kind, k)])
    proof = pq.consecutive_ones(table, circular=circular).certificate
    for i, j in np.ndindex(table.shape):
        changed = table.copy()
        changed[i, j] ^= True
        assert proof.verify(changed) == is_minimal(changed, proof)


def test_verify_refuses_what_is_not_minimal_or_not_there():
    sets = [*naive.tucker("I", 9), {0, 1}]
    proof = pq.consecutive_ones(sets, leaves=10).certificate
    assert proof.verify(sets)
    assert not replace(proof, rows=[*proof.rows, 9]).verify(sets)
    assert not replace(proof, rows=proof.rows[1:]).verify(sets)
    assert not replace(proof, columns=[*proof.columns, 9]).verify(sets)
    assert not replace(proof, circular=True).verify(sets)
    assert not proof.verify(sets[:5])
    two_cycles = [{7, 8}, {7, 8}, *naive.tucker("I", 7)]
    for shift in range(9):
        assert not proof.verify(two_cycles[shift:] + two_cycles[:shift])


def test_the_explanation_uses_labels():
    graves = {"g1": {"axe", "bead"}, "g2": {"bead", "cup"}, "g3": {"dish"}, "g4": {"bead", "dish"}}
    proof = pq.consecutive_ones(graves).certificate
    assert proof.row_labels == ["g1", "g2", "g4"]
    assert str(proof).splitlines()[:2] == [
        "No order of axe, bead, cup, dish keeps each of these 3 sets together:",
        "  set g1: axe, bead",
    ]
