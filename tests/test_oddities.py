"""Rows and columns that are no data are named, by their values alone, and true finds are not."""

import tracemalloc
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import pqseriation as pq
from pqseriation.diagnostics import signs
from pqseriation.diagnostics.oddities import oddities
from pqseriation.diagnostics.profiles import ColumnSummary
from pqseriation.measures.table import MEASURES

RNG = np.random.default_rng(0)
COUNTS = pq.datasets.dated_table("battleships")[0][:30]
BITS = pq.datasets.dated_table("graves")[0][:30]
PERCENT = (100 * COUNTS / COUNTS.sum(axis=1, keepdims=True)).round(1)
INTRUDERS = {
    "large among presences": (BITS, RNG.integers(2, 9, 30)),
    "fractions among counts": (COUNTS, RNG.uniform(4, 8, 30).round(1)),
    "most of every row": (COUNTS, RNG.integers(3000, 12_000, 30)),
    "beside percentages": (PERCENT, RNG.uniform(2, 30, 30).round(1)),
    "beside proportions": (PERCENT / 100, RNG.uniform(0.1, 0.4, 30)),
    "whole among fractions": (COUNTS * RNG.uniform(0.5, 2, COUNTS.shape), RNG.integers(1, 9, 30)),
    "row numbers": (COUNTS, RNG.permutation(30) + 1),
    "sorted depths": (COUNTS, np.cumsum(RNG.integers(1, 4, 30))),
    "a total": (COUNTS, COUNTS.sum(axis=1)),
    "years": (COUNTS, RNG.integers(85, 99, 30)),
    "a constant": (COUNTS, np.full(30, 15)),
}


def notes(table, measure=None, is_scaled=False):
    found = oddities(pq.Matrix(table), MEASURES.get(measure), is_scaled=is_scaled)
    return [str(note) for note in found]


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array, sparse.coo_matrix])
@pytest.mark.parametrize("kind", INTRUDERS)
def test_an_odd_column_or_row_is_named(kind, form):
    table, column = INTRUDERS[kind]
    mixed = np.insert(table.astype(float), 3, column, axis=1)
    assert notes(form(table)) == []
    (by_column,), (by_row,) = notes(form(mixed)), notes(form(mixed.T))
    assert "np.delete(table, [3], axis=1)" in by_column
    assert "np.delete(table, [3], axis=0)" in by_row


def test_a_frames_note_names_all_and_its_advice_works():
    table = pd.DataFrame(PERCENT).add_prefix("t")
    table = table.assign(Tiefe=RNG.uniform(9, 90, 30), Wiek=RNG.uniform(900, 9000, 30))
    given = table.copy()
    (note,) = [note for note in pq.seriate(table, method="ca").notes if "unlike" in note]
    advice = "table.drop(columns=['Tiefe', 'Wiek'])"
    assert (advice in note, notes(eval(advice))) == (True, [])
    assert table.equals(given)
    assert note in pq.stability(table, method="ca", resamples=3).notes


@pytest.mark.parametrize("name", pq.datasets.DATED_TABLES)
def test_simulated_finds_raise_no_alarm(name):
    for seed in range(1 if name == "drift" else 10):
        table = pq.datasets.dated_table(name, seed)[0]
        assert notes(table) == notes(table.T) == []


def test_a_dominant_type_half_grains_and_a_large_sample_are_data():
    halves, large = COUNTS.astype(float), COUNTS.copy()
    halves[::3, 0] += 0.5
    large[0] *= 500
    plain = np.column_stack([COUNTS, RNG.poisson(1.3 * COUNTS.sum(axis=1))])
    assert notes(halves) == notes(large) == notes(plain) == []


def test_a_name_is_only_a_hint():
    table = pd.DataFrame(COUNTS).add_prefix("t")
    assert "'Depth (cm)'" in notes(table.assign(**{"Depth (cm)": RNG.integers(1, 20, 30)}))[0]
    assert notes(table.assign(age=[0] * 25 + [1, 2, 3, 1, 1])) == []


@pytest.mark.parametrize("decimals", [0, 1])
def test_measurements_are_no_finds(decimals):
    table = (RNG.normal(1, 0.15, (20, 4)) * [170, 70, 30, 4000]).round(decimals)
    (note,) = notes(table)
    assert ("do not trust" in note, "called exact" in note, 'scale="z"' in note) == (True,) * 3
    assert "position 3" in notes(table, "euclidean")[0]
    assert notes(table, "euclidean", is_scaled=True) == []
    for measure in "seuclidean", "mahalanobis", "canberra", "hamming":  # these weigh no unit
        assert notes(table, measure) == []


def test_a_sparse_table_stays_sparse():
    n, m = 30_000, 20_000
    places = np.tile(np.arange(n), 2), np.append(RNG.integers(1, m, n), np.zeros(n, int))
    table = sparse.csr_array((np.append(np.ones(n), RNG.integers(50, 900, n)), places), (n, m))
    tracemalloc.start()
    found, peak = notes(table), tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert ("[0], axis=1" in found[0], peak < 30 << 20) == (True, True)


@settings(max_examples=150)
@given(
    st.integers(1, 9),
    st.integers(1, 6),
    st.lists(
        st.sampled_from(
            [0, 0, 1, 2, 0.5, -3, 100, np.nan, np.inf, 1e308, 1e-320, 10**400, Fraction(1, 3)]
        ),
        min_size=1,
        max_size=54,
    ),
    st.sampled_from([None, "euclidean"]),
)
def test_any_cells_are_judged_without_a_fault(n, m, cells, measure):
    found = notes(np.resize(np.array(cells, object), (n, m)), measure)
    assert len(found) <= 2
    assert all(note.endswith(".") for note in found)


def test_each_threshold_from_both_sides():
    def found(sign, table):
        return sign(ColumnSummary(np.asarray(table, float))).tolist()

    # Totals count as percentages within 1.5%, in nine rows of ten.
    assert [signs.are_percentage_totals(np.full(10, total)) for total in (101.4, 101.6)] == [
        True,
        False,
    ]
    totals = [np.where(np.arange(20) < wrong, 50, 100) for wrong in (2, 3)]
    assert list(map(signs.are_percentage_totals, totals)) == [True, False]

    # A column beside percentages is passed over below 3% of the total.
    shares = np.column_stack([np.arange(40.5, 50), 100 - np.arange(40.5, 50)])
    beside = [np.column_stack([shares, np.full(10, size)]) for size in (2.9, 3.1)]
    assert [found(signs.outside_percentages, table) for table in beside] == [[], [2]]

    # A column is steady if its standard deviation is under a tenth of its mean.
    varied = np.random.default_rng(0).exponential(50, (40, 6))
    wobble = np.tile([-1, 1], 20)
    tables = [np.column_stack([100 + size * wobble, varied]) for size in (9, 11)]
    assert [found(signs.nearly_constant, table) for table in tables] == [[0], []]

    # One sign names at most six columns.
    varied = np.random.default_rng(0).exponential(50, (40, 30))
    tables = [np.column_stack([np.full((40, count), 15), varied]) for count in (6, 7)]
    assert [len(found(signs.nearly_constant, table)) for table in tables] == [6, 0]
