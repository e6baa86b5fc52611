import base64
import zlib

import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.spatial.distance import squareform

import pqseriation as pq
from pqseriation.draw import to_html
from pqseriation.draw.page import cells
from tests.draw.naive import page_data

SQUARE = np.array([[0, 3, 1], [3, 0, 2], [1, 2, 0]])
TABLE = np.array([[1, 0], [np.nan, 2.5], [-np.inf, 7]])


def cells_of(tree, matrix):
    heat = page_data(to_html(tree, matrix=matrix))["heat"]
    values = np.array(heat["values"], dtype=float)
    packed = zlib.decompress(base64.b64decode(heat["cells"]))
    indices = np.frombuffer(packed, "<u1" if len(values) <= 256 else "<u2")
    return values[indices].reshape(len(tree.leaves), -1)


@pytest.mark.parametrize(
    "matrix",
    [SQUARE, squareform(SQUARE), coo_array(SQUARE), pq.Matrix(SQUARE[::-1, ::-1], "bac")],
    ids=["square", "condensed", "sparse", "labelled"],
)
def test_a_matrix_is_matched_by_label_or_else_as_the_leaves_were_given(matrix):
    assert cells_of(pq.PQTree("cab"), matrix).tolist() == [[0, 2, 3], [2, 0, 1], [3, 1, 0]]


@pytest.mark.parametrize(
    "table", [TABLE, TABLE.T, pq.Matrix(TABLE.T, "xy", columns="cab"), coo_array(TABLE)]
)
def test_a_table_may_have_the_leaves_as_its_rows_or_its_columns(table):
    np.testing.assert_array_equal(cells_of(pq.PQTree("cab"), table), TABLE[[1, 2, 0]])


def test_a_symmetric_matrix_of_unclear_kind_is_reordered_on_both_sides():
    path = np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0]])
    assert cells_of(pq.PQTree("cab"), path).tolist() == [[0, 1, 1], [1, 0, 0], [1, 0, 0]]


@pytest.mark.parametrize(("n", "error"), [(200, 0), (300, 0.002)])
def test_values_are_exact_until_there_are_too_many(n, error, monkeypatch):
    monkeypatch.setattr(cells, "CELLS_PER_CHUNK", 5000)
    table = np.random.default_rng(0).random((n, 300))
    table[0, :2], table[-1, -1] = (np.nan, np.inf), -np.inf
    np.testing.assert_allclose(cells_of(pq.PQTree(n), table), table, rtol=0, atol=error)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("t.html", {"matrix": np.zeros((4, 4))}, "4 rows, for 3 leaves"),
        ("t.html", {"matrix": pq.Matrix(SQUARE, "abz")}, "does not fit the tree's leaves.*'c'"),
        ("t.html", {"matrix": coo_array((3, 10**8))}, "at most 36,000,000 cells"),
        ("t.html", {"highlight": "z"}, "cannot highlight 'z'"),
        ("t.html", {"counts": True}, "counts is for still pictures"),
        ("t.svg", {"matrix": SQUARE}, "matrix is for an .html page"),
    ],
)
def test_a_refusal_leaves_the_old_file(name, options, message, tmp_path):
    (tmp_path / name).write_text("old")
    with pytest.raises(pq.InputError, match=message):
        pq.PQTree("abc").render(tmp_path / name, **options)
    assert (tmp_path / name).read_text() == "old"


def test_render_writes_the_page_whatever_the_labels(tmp_path):
    tree = pq.PQTree(["\udc80", "é", (1, 2)])
    tree.render(tmp_path / "orders.HTML")
    assert (tmp_path / "orders.HTML").read_bytes().decode() == to_html(tree)
    assert page_data(to_html(tree))["labels"] == ["é", "\udc80", "(1, 2)"]


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("p.html", {"order": "bac"}, "not one of the tree's"),
        ("p.html", {"order": 3}, "order must be an iterable"),
        ("p.html", {"first": "z"}, "first names 'z'"),
        ("p.html", {"percent": True}, "percent needs a table"),
        ("p.html", {"percent": True, "matrix": [[1], [-1], [2]]}, "negative"),
        ("p.html", {"layout": "radial"}, "layout is for still pictures"),
        ("p.svg", {"percent": True}, "percent is for an .html page"),
    ],
)
def test_a_page_refuses_an_opening_that_it_cannot_show(tmp_path, name, options, message):
    with pytest.raises(pq.InputError, match=message):
        pq.PQTree.parse("[a b c]").render(tmp_path / name, **options)
    assert list(tmp_path.iterdir()) == []
