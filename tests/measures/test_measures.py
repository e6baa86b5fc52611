from decimal import Decimal
from fractions import Fraction
from itertools import permutations

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

import pqseriation as pq
from pqseriation.errors import MissingValueError
from tests import naive

EXACT = ("jaccard", "petrie", "kendall", "robinson")
pytestmark = pytest.mark.filterwarnings("ignore:.*tells no rows apart")


def by_definition(a, b, measure):
    """The measure between two rows, in fractions."""
    a, b = ([Fraction(str(x)) for x in row] for row in (a, b))
    pairs = list(zip(a, b, strict=True))
    both = sum(x > 0 and y > 0 for x, y in pairs)
    either = sum(x > 0 or y > 0 for x, y in pairs)
    if measure == "jaccard":
        return 1 - Fraction(both, either) if either else 0
    if measure == "petrie":
        return both
    if measure == "kendall":
        return sum(map(min, pairs))
    return 200 - sum(abs(100 * x / sum(a) - 100 * y / sum(b)) for x, y in pairs)


def tables(cells):
    return st.integers(1, 6).flatmap(
        lambda m: st.lists(st.lists(cells, min_size=m, max_size=m), min_size=1, max_size=5)
    )


CELLS = {
    "counts": st.integers(0, 4),
    "tenths": st.integers(0, 999).map(lambda k: k / 10),
    "long decimals": st.integers(0, 30).map(lambda k: k / 7),
    "large counts": st.sampled_from([0, 1, 3, 10**7, 2**53, 2**53 + 1, 2**62, 2**63 - 1]),
    "exact types": st.sampled_from([0, 0.1, 10**30, 10**30 + 1, Fraction(1, 3), Decimal("0.7")]),
    "any size": st.floats(0, 1e290) | st.sampled_from([0.0, 5e-324, 1e-310, 1e-300, 1.0]),
}


@pytest.mark.slow
@pytest.mark.parametrize("cells", CELLS)
@settings(max_examples=25)
@given(data=st.data())
def test_each_entry_is_the_exact_value_rounded_once(cells, jit, data):
    table = data.draw(tables(CELLS[cells]))
    for measure in EXACT:
        rows = [row for row in table if any(row) or measure != "robinson"]
        if rows:
            values = pq.from_table(rows, measure).values
            exact = [[float(by_definition(a, b, measure)) for b in rows] for a in rows]
            assert values.tolist() == exact


def test_a_sum_just_past_the_middle_of_two_floats_rounds_up(jit):
    table = [[2.0**53, 1.0, 1e-40], [2.0**53, 1.0, 0.0]]
    assert pq.from_table(table, "kendall").values[0].tolist() == [2.0**53 + 2, 2.0**53]


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_robinsons_percentages_give_his_agreements_to_the_last_bit(dtype):
    table = pq.datasets.load("robinson_1951_percentages")
    published = pq.datasets.load("robinson_1951_agreement")
    result = pq.from_table(pq.Matrix(table.values.astype(dtype), table.labels), "robinson")
    assert result.values.tolist() == published.values.tolist()
    assert result.labels == published.labels


def test_bertins_townships():
    distances = pq.from_table(pq.datasets.load("bertin_townships"), "jaccard")
    assert pq.recognize(distances).count() == 138_240


def is_unimodal(column):
    return all(
        column[j] >= min(max(column[:j]), max(column[j + 1 :])) for j in range(1, len(column) - 1)
    )


@pytest.mark.parametrize(("measure", "top"), [("petrie", 1), ("kendall", 3)])
@given(data=st.data())
def test_kendalls_theorems(measure, top, data):
    """If any row order makes all columns unimodal, those that do are the Robinson orders."""
    table = np.array(data.draw(tables(st.integers(0, top))))
    good = {
        order
        for order in permutations(range(len(table)))
        if all(is_unimodal(column) for column in table[list(order)].T.tolist())
    }
    assume(good)
    similarity = pq.from_table(table, measure)
    assert naive.robinson_orders(-similarity.values) == good
    assert set(pq.recognize(similarity).orders()) == good


@given(tables(st.integers(1, 9)), st.integers(2, 10**9))
@example([[1, 2], [2, 1]], 3)
def test_robinson_ignores_the_size_of_a_sample(table, factor):
    scaled = [[factor * x for x in table[0]], *table[1:]]
    assert np.array_equal(pq.from_table(scaled, "robinson"), pq.from_table(table, "robinson"))


@pytest.mark.parametrize("measure", EXACT)
def test_input_types_labels_and_kind(measure):
    table = np.array([[1, 1, 0], [0, 1, 1], [0, 0, 1]])
    table.flags.writeable = False
    expected = pq.from_table(table, measure)
    assert expected.stated_kind == ("dissimilarity" if measure == "jaccard" else "similarity")
    frame = pd.DataFrame(table, index=list("abc"), columns=list("xyz"))
    for same in (frame, table.astype(bool), table.astype(np.uint8), scipy.sparse.coo_array(table)):
        assert np.array_equal(pq.from_table(same, measure), expected)
    assert pq.from_table(frame, measure).labels == ("a", "b", "c")
    assert pq.from_table(np.zeros((0, 3)), measure).values.shape == (0, 0)


def test_rows_of_zeros():
    table = pd.DataFrame([[2, 1], [0, 0], [0, 0]], index=list("abc"))
    assert pq.from_table(table, "jaccard").values[1].tolist() == [1, 0, 0]
    assert pq.from_table(table, "petrie").values[1].tolist() == [0, 0, 0]
    assert pq.from_table(table, "kendall").values[1].tolist() == [0, 0, 0]
    with pytest.raises(pq.InputError, match="row 'b' is all zeros"):
        pq.from_table(table, "robinson")


@pytest.mark.parametrize(
    ("cell", "error"), [(-1, pq.InputError), (np.inf, pq.InputError), (np.nan, MissingValueError)]
)
def test_a_bad_cell_is_named(cell, error):
    table = pd.DataFrame([[1, 2, 3], [4, 5, cell]], index=list("ab"), columns=list("xyz"))
    with pytest.raises(error, match="row 'b', column 'z'") as caught:
        pq.from_table(table, "jaccard")
    assert caught.value.cell == (1, 2)


@pytest.mark.parametrize(
    ("table", "measure", "message"),
    [
        ([1, 2, 3], "petrie", "rows and columns"),
        ([[1]], "taxi", "'jaccard', 'petrie'"),
        ([[1e308, 1e308]], "kendall", "too large"),
    ],
)
def test_refusals(table, measure, message):
    with pytest.raises(pq.InputError, match=message):
        pq.from_table(table, measure)
