import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import pqseriation as pq

TABLE = np.array([[1, 0, 1, 0], [0, 0, 1, 1], [1, 1, 0, 0]])
SETS = [[0, 2], [2, 3], [0, 1]]


@pytest.mark.parametrize(
    "data",
    [
        TABLE,
        TABLE.astype(bool),
        np.asfortranarray(TABLE, dtype=np.float32),
        TABLE.tolist(),
        list(TABLE),
        TABLE.astype(bool).tolist(),
        pd.DataFrame(TABLE),
        pq.Matrix(TABLE),
        *(sparse.csr_array(TABLE).asformat(f) for f in ("csr", "csc", "coo", "lil", "dok", "dia")),
        sparse.csr_matrix(TABLE),
        SETS,
        [set(row) for row in SETS],
        [np.array(row) for row in SETS],
        [(0, 2), range(2, 4), frozenset([0, 1]), [], [3, 3, 2]],
        dict(zip("xyz", SETS, strict=True)),
        pd.Series(SETS),
        nx.Graph(SETS).edges,
    ],
    ids=lambda data: type(data).__name__,
)
def test_every_form_gives_the_same_orders(data):
    assert set(pq.consecutive_ones(data).orders()) == {(1, 0, 2, 3), (3, 2, 0, 1)}


@pytest.mark.slow
@given(
    st.lists(st.lists(st.sampled_from([0, 1, 2, 3, 5, 99, -1]), max_size=3), max_size=3),
    st.sampled_from([None, 4, [3, "x", 1, 0, 5, -1, 2]]),
)
def test_integer_arrays_are_read_like_lists(rows, leaves):
    def outcome(data):
        try:
            result = pq.consecutive_ones(data, leaves=leaves)
        except pq.InputError as error:
            return str(error)
        return result.leaves, result.tree, result.certificate

    assert outcome([np.array(row, dtype=int) for row in rows]) == outcome(rows)


def test_generators_are_read_once():
    assert pq.consecutive_ones((iter(row) for row in SETS), leaves=iter(range(5))).count() == 4


def test_stored_zeros_and_unsorted_entries_are_left_as_they_are():
    matrix = sparse.csr_array(([1, 0, 1, 1, 1], [2, 1, 0, 2, 1], [0, 3, 5]), shape=(2, 3))
    assert set(pq.consecutive_ones(matrix).orders()) == {(0, 2, 1), (1, 2, 0)}
    assert matrix.indices.tolist() == [2, 1, 0, 2, 1]


def test_labels_are_kept():
    frame = pd.DataFrame(TABLE, index=list("xyz"), columns=list("abcd"))
    for data in (frame, pq.Matrix(TABLE, "xyz", columns="abcd"), ["ac", "cd", "ab"]):
        result = pq.consecutive_ones(data)
        assert result.leaves == tuple("abcd")
        assert "".join(result.ordered_labels) in ("bacd", "dcab")
        assert [result.leaves[i] for i in result.order] == result.ordered_labels
    frame.loc["w"] = [0, 1, 0, 1]
    assert pq.consecutive_ones(frame).certificate.row_labels == list("xyzw")
    assert pq.consecutive_ones(pq.Matrix(np.eye(2), "ab")).leaves == ("a", "b")
    assert pq.consecutive_ones([{1, "1"}, {(1, 2)}]).count() == 4


@pytest.mark.parametrize(
    ("data", "leaves", "count"),
    [
        ([[0, 1], [1, 0]], None, 2),
        ([[0, 1]], 3, 4),
        ([[0, 1]], "ab", 2),
        ([[0], [1]], 2, 2),
        ([[0], [1]], "a", 1),
        ([[True], [False]], None, 1),
        ([[0, 1], [1]], None, 2),
        ([[0, 0, 0]], None, 6),
        ([[], []], 3, 6),
        (np.zeros((0, 3)), None, 6),
        (np.zeros((3, 0)), None, 1),
        ([], None, 1),
    ],
)
def test_narrow_and_empty_input(data, leaves, count):
    assert pq.consecutive_ones(data, leaves=leaves).count() == count


@pytest.mark.parametrize(
    ("data", "leaves", "message"),
    [
        ([[0], [1]], None, "can be sets or the rows of a matrix"),
        ([[1, 0, 1], [1, 1]], None, "row 1 has 2 entries"),
        ([[1, 0, 1], [0, 2, 1]], None, r"entry \[1, 1\] is 2.*set\(row\)"),
        ([[1, None, 1]], None, r"entry \[0, 1\] is nan"),
        ([["1", "0", "1"]], None, "not a real number"),
        ([["a", "b", "c"], [1, 1, 0]], None, "not a real number"),
        (np.array(SETS), None, r"entry \[0, 1\] is 2"),
        (sparse.coo_array(([1, 1], ([0, 0], [1, 1]))), None, r"entry \[0, 1\] is 2"),
        (pd.DataFrame([[3]], index=["g"], columns=["axe"]), None, "row 'g', column 'axe'"),
        (pd.DataFrame([[1, 0]], columns=["a", "a"]), None, "duplicate leaf 'a'"),
        (pd.DataFrame([[1, 0]], columns=["a", "b"]), "ba", "another order"),
        (np.zeros((2, 2, 2)), None, "shape"),
        (TABLE, 3, "3 leaves for a matrix of 4 columns"),
        ({"g": {1, 7}}, 3, "set 'g' holds 7"),
        (SETS, "aab", "duplicate leaf 'a'"),
        (SETS, -1, "leaves must be"),
        (SETS, [[0]], "hashable"),
        ([[[0]], [[1]]], None, "hashable"),
        ([0, 1, 1], None, "row 0 is 0"),
        (["101", "011"], None, "is the text"),
        (["a b"], None, "is the text"),
        ([{"a": 1, "b": 0}], None, "neither a set nor a row"),
        ("table.csv", None, "pq.read"),
        (None, None, "expected sets"),
        (nx.grid_2d_graph(2, 3), None, "expected sets"),
    ],
)
def test_bad_input_is_named(data, leaves, message):
    with pytest.raises(pq.InputError, match=message):
        pq.consecutive_ones(data, leaves=leaves)
