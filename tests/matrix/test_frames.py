"""Other libraries' tables and graphs: read with their labels, and given back as they came."""

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse as sp
import xarray as xr

import pqseriation as pq

D = np.array([[0, 6, 1, 3], [6, 0, 5, 3], [1, 5, 0, 2], [3, 3, 2, 0]])
FRAME = pd.DataFrame(D, index=list("abcd"), columns=list("abcd"))


def by_column(frame):
    return {"name": list(frame.index), **frame.to_dict("list")}


def distance_matrix(frame):
    return pytest.importorskip("skbio").DistanceMatrix(frame.to_numpy(float), list(frame.index))


LABELLED = {
    "pandas with a column of names": lambda frame: pd.DataFrame(by_column(frame)),
    "polars": lambda frame: pl.DataFrame(by_column(frame)),
    "pyarrow": lambda frame: pa.table(by_column(frame)),
    "pyarrow batch": lambda frame: pa.RecordBatch.from_pydict(by_column(frame)),
    "pyarrow from pandas": pa.Table.from_pandas,
    "xarray": xr.DataArray,
}
SQUARES = LABELLED | {
    "polars without names": lambda frame: pl.DataFrame(frame.to_dict("list")),
    "pyarrow without names": lambda frame: pa.table(frame.to_dict("list")),
    "scikit-bio": distance_matrix,
}


def contents(data):
    matrix = pq.Matrix(data)
    return matrix.values.tolist(), matrix.labels, matrix.columns


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pa.table, pa.RecordBatch.from_pydict])
def test_a_frame_is_read_by_its_rows(make):
    star = make({"a": [1, 0, 0], "b": [1, 1, 1], "c": [0, 1, 0], "d": [0, 0, 1]})
    assert pq.consecutive_ones(star).count() == 0
    path = make({"a": [True, False], "b": [1, 1], "c": [0.0, 1.0]})
    assert str(pq.consecutive_ones(path).tree) == "[a b c]"


@pytest.mark.parametrize("sort", SQUARES)
def test_a_square_keeps_its_labels_and_its_type(sort):
    make = SQUARES[sort]
    result = pq.recognize(make(FRAME))
    assert str(result.tree) == "[a c d b]"
    for given in (FRAME, FRAME.loc[list("dbca"), list("dbca")]):
        moved = result.apply(make(given))
        assert type(moved) is type(make(FRAME))
        assert contents(moved) == contents(make(FRAME.loc[list("acdb"), list("acdb")]))


@pytest.mark.parametrize("sort", LABELLED)
def test_a_table_keeps_its_labels_and_its_columns(sort):
    table = FRAME.iloc[:, :3].set_axis(list("xyz"), axis=1)
    given = LABELLED[sort](table)
    assert pq.from_table(given, "jaccard").labels == tuple("abcd")
    assert contents(pq.recognize(FRAME).apply(given)) == contents(table.loc[list("acdb")])


@pytest.mark.parametrize("make", [pl.DataFrame, pa.table])
def test_no_number_is_rounded_and_a_null_is_a_gap(make):
    values = pq.Matrix(make({"a": [2**53 + 1, None], "b": [0.5, None]})).values
    assert values[0].tolist() == [2**53 + 1, 0.5]
    assert (values[1] != values[1]).all()
    with pytest.raises(pq.InputError, match=r"row 'p', column 'b'.*'x', not a real"):
        pq.Matrix(make({"name": ["p"], "a": [1], "b": ["x"]}))


class Columns:
    """A table of an unknown sort, which yields its columns."""

    def __len__(self):
        return 3

    def __getitem__(self, j):
        return [[0, 1, 1], [1, 0, 1], [1, 1, 0]][j]


@pytest.mark.parametrize("ask", [pq.consecutive_ones, pq.recognize])
@pytest.mark.parametrize(
    ("data", "words"),
    [
        (Columns(), "Columns"),
        (pl.LazyFrame({"a": [1, 0]}), "collect"),
        (xr.Dataset({"a": ("row", [1, 0, 0]), "b": ("row", [1, 1, 0])}), "Dataset"),
    ],
    ids=["unknown", "lazy", "dataset"],
)
def test_an_unknown_table_is_refused(ask, data, words):
    with pytest.raises(pq.InputError, match=words):
        ask(data)


def test_a_missing_edge_is_an_unknown_distance():
    graph = nx.Graph()
    graph.add_weighted_edges_from([("a", "b", 0), ("b", "c", 2), ("c", "d", 1), ("a", "c", 3)])
    gaps = pq.Matrix(nx.to_numpy_array(graph, nonedge=np.nan), "abcd")
    expected = set(pq.recognize_incomplete(gaps, kind="dissimilarity").orders())
    assert tuple("abcd") in expected
    for form in (graph, pq.Matrix(graph), pq.Matrix(graph).T):
        with pytest.raises(pq.InputError, match=r"no edge.*'a'.*'d'.*recognize_incomplete"):
            pq.recognize(form, kind="dissimilarity")
        assert set(pq.recognize_incomplete(form, kind="dissimilarity").orders()) == expected
    whole = nx.from_pandas_adjacency(FRAME)
    assert pq.recognize(whole, kind="dissimilarity").tree == pq.recognize(FRAME).tree


def test_an_absent_distance_of_a_sparse_matrix_is_zero_but_not_silently():
    near = np.maximum(D - 1, 0)
    with pytest.warns(UserWarning, match=r"\[0, 2\].*distance of 0"):
        result = pq.recognize(sp.csr_array(near), kind="dissimilarity")
    assert result.tree == pq.recognize(near).tree


@pytest.mark.parametrize("make", [np.array, sp.csr_array])
def test_a_certificate_verifies_a_matrix_that_tol_mended(make):
    ring = np.array([[0, 5, 1, 5], [5.001, 0, 5, 1], [1, 5, 0, 5], [5, 1, 5, 0]])
    proof = pq.recognize(make(ring), kind="similarity", tol=0.01).certificate
    assert proof.verify(make(ring))
    assert not proof.verify(make(9 - D))
    assert not proof.verify(make((9 - D) / 200))  # where `tol` would chain the values


def test_a_certificate_verifies_a_frame_that_was_relabelled():
    ring = pd.DataFrame([[0, 1, 2, 1], [1, 0, 1, 2], [2, 1, 0, 1], [1, 2, 1, 0]], list("aabb"))
    assert pq.recognize(ring, labels="wxyz").certificate.verify(ring)


NAMED = pd.DataFrame(
    {"name": list("abcd"), "x": [9, 5, 1, 0], "y": [1, 4, 5, 2], "z": [0, 1, 4, 8]}
)


@pytest.mark.parametrize("make", [pd.DataFrame.copy, pa.Table.from_pandas])
@pytest.mark.parametrize(
    "part",
    [
        NAMED.iloc[1:],
        NAMED[NAMED.x != 5],
        NAMED.sort_values("y"),
        pd.concat([NAMED[2:], NAMED[:2]]),
    ],
    ids=["sliced", "filtered", "sorted", "joined"],
)
def test_a_column_of_names_outlives_the_row_numbers(part, make):
    assert contents(make(part)) == contents(part.set_index("name"))
    result = pq.seriate_table(make(part))
    assert list(pq.Matrix(result.apply(make(part))).labels) == result.ordered_labels


class Unwilling:
    ndim = 2

    def __array__(self, dtype=None, copy=None):
        raise RuntimeError("it needs its gradient")


@pytest.mark.parametrize("ask", [pq.seriate, pq.consecutive_ones, pq.recognize])
@pytest.mark.parametrize(
    "data",
    [
        pa.table([[1, 0], [0, 1]], names=["a", "a"]),
        pa.table({"a": pa.array([2**62, 1], pa.timestamp("s")), "b": [1, 0]}),
        pd.DataFrame([[1, 0], [0, 1]], pd.Index([[1], [2]], dtype=object, tupleize_cols=False)),
        Unwilling(),
    ],
    ids=["one name twice", "a date out of range", "lists as labels", "no array"],
)
def test_another_librarys_exception_does_not_escape(ask, data):
    with pytest.raises(pq.InputError, match=r"cannot be read|hashable"):
        ask(data)
