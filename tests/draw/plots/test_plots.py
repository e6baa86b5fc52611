import io
import os
import subprocess
import sys
import warnings
from itertools import pairwise

import matplotlib.pyplot as plt
import numpy as np
import pytest
import scipy.sparse
from matplotlib.figure import Figure
from scipy.spatial.distance import squareform

import pqseriation as pq
from pqseriation import datasets, draw
from tests.draw.naive import AWKWARD_LABELS, collisions


@pytest.fixture
def ax():
    return Figure().subplots()


def texts(labels):
    return [label.get_text() for label in labels]


def cells(ax):
    return np.asarray(ax.images[0].get_array())


def tree_edges(ax):
    (side,) = (child for child in ax.child_axes if child.get_label() == "tree")
    (edges,) = (item for item in side.collections if item.get_gid() == "edges")
    return side, [line.tolist() for line in edges.get_segments()]


def test_before_and_after_hold_the_matrix_in_both_orders():
    matrix = datasets.load("prea_fortin_19")
    result = pq.recognize(matrix)
    axes = Figure().subplots(1, 2)
    before, after = draw.plot_before_after(matrix, result.tree, axes=axes)
    assert [before, after] == list(axes)
    assert np.array_equal(cells(before), matrix.values)
    frontier = list(result.tree.frontier())
    order = [matrix.labels.index(label) for label in frontier]
    assert np.array_equal(cells(after), matrix.values[np.ix_(order, order)])
    assert texts(after.get_xticklabels()) == texts(after.get_yticklabels()) == frontier


@pytest.mark.slow
@pytest.mark.parametrize("table", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_each_leaf_meets_its_own_column_or_row(table, seed, ax):
    tree = datasets.random_tree(25, rng=seed)
    (draw.plot_table if table else draw.plot_matrix)(datasets.matrix_from_tree(tree), tree, ax=ax)
    ax.figure.draw_without_rendering()
    side, edges = tree_edges(ax)
    tips = sorted(edge[-1] for edge in edges if edge[-1][1 - table] == 0)
    on_page = side.transData.transform(tips)[:, int(table)]
    diagonal = ax.transData.transform([(i, i) for i in range(25)])[:, int(table)]
    assert on_page == pytest.approx(diagonal)
    for edge in edges:  # edges meet at the centres of nodes, so trim both ends
        edge[0], edge[-1] = (
            0.9 * np.array(edge[i]) + 0.1 * np.array(edge[j]) for i, j in ((0, 1), (-1, -2))
        )
    assert collisions({}, dict(enumerate(edges))) == []


@pytest.mark.parametrize(("kind", "sign"), [("dissimilarity", 1), ("similarity", -1)])
def test_near_is_dark_and_infinity_has_its_own_shade(kind, sign, ax):
    d = np.array([[0, 1, np.inf], [1, 0, 2], [np.inf, 2, 0]])
    image = draw.plot_matrix(sign * d, kind=kind, ax=ax).images[0]
    light = image.to_rgba(image.get_array()).sum(axis=2)
    assert light[0, 0] < light[0, 1] < light[1, 2] < light[0, 2]


def test_condensed_sparse_and_incomplete_matrices():
    d = datasets.matrix("levels", 6)
    assert np.array_equal(cells(draw.plot_matrix(squareform(d), ax=Figure().subplots())), d)
    sparse = scipy.sparse.coo_array(d)
    assert np.array_equal(cells(draw.plot_matrix(sparse, ax=Figure().subplots())), d)
    d[0, 1] = d[1, 0] = np.nan
    image = draw.plot_matrix(d, ax=Figure().subplots()).images[0]
    assert np.array_equal(image.get_array().mask, np.isnan(d))


@pytest.mark.slow
def test_a_large_sparse_matrix_is_averaged_in_blocks(ax):
    n = 100_000
    path = scipy.sparse.diags([1.0, 1.0], [-1, 1], shape=(n, n), format="csr")
    draw.plot_matrix(path, ax=ax)
    assert cells(ax).shape == (1000, 1000)
    assert cells(ax)[5, 4:8].tolist() == [1 / 100**2, 198 / 100**2, 1 / 100**2, 0]
    assert len(ax.get_xticklabels()) < 60
    assert ax.images[0].colorbar.ax.get_ylabel() == "mean similarity"


@pytest.mark.slow
@pytest.mark.parametrize("sign", [1, -1])
def test_the_marked_cells_are_the_proof(sign, ax):
    s = datasets.load("robinson_1951_agreement").values
    proof = pq.recognize(sign * s).certificate
    order = [3, 1, 4, 0, 7, 6, 2, 5]
    draw.plot_matrix(sign * s, order, certificate=proof, ax=ax)
    marked = set()
    for group in filter(lambda collection: collection.get_gid(), ax.collections):
        line, path = group.get_gid().split("-")
        for frame in group.get_paths():
            column, row = np.rint(frame.vertices[:4].mean(axis=0)).astype(int)
            marked.add((line, int(path), frozenset((order[row], order[column]))))
    expected = set()
    for i, (z, path) in enumerate(zip(proof.triple, proof.paths, strict=True)):
        for x, y in pairwise(path):
            far = x if s[x, z] <= s[y, z] else y
            assert s[far, z] < s[x, y]
            expected |= {("solid", i, frozenset((x, y))), ("dashed", i, frozenset((far, z)))}
    assert marked == expected
    with pytest.raises(pq.InputError, match="does not hold"):
        draw.plot_matrix(datasets.matrix("line", 8), certificate=proof, ax=ax)


@pytest.mark.parametrize("form", [np.array, scipy.sparse.coo_array])
def test_a_table_becomes_a_band(form, ax):
    values = form([[0, 0, 5, 1], [2, 0, 0, 0], [1, 0, 0, 3]])
    draw.plot_table(pq.Matrix(values, "abc", columns="wxyz"), "acb", ax=ax)
    assert texts(ax.get_yticklabels()) == ["a", "c", "b"]
    assert texts(ax.get_xticklabels()) == ["y", "z", "w", "x"]
    assert cells(ax).tolist() == [[5, 1, 0, 0], [0, 3, 1, 0], [0, 0, 2, 0]]


def test_a_q_node_spans_the_leaves_that_are_too_fine_to_draw(ax):
    line = abs(np.subtract.outer(range(200), range(200)))
    draw.plot_matrix(line, pq.PQTree.parse(str(list(range(200))).replace(",", "")), ax=ax)
    side, _ = tree_edges(ax)
    for shapes in side.collections[1:]:  # the box and the wedge
        (outline,) = shapes.get_paths()
        assert outline.get_extents().intervalx == pytest.approx((0, 199), abs=0.5)


def test_numbers_beyond_int64():
    values = [[0, 10**30 + 1], [10**30 + 1, 0]]
    for plot in (draw.plot_matrix, draw.plot_table):
        assert cells(plot(values, [1, 0], ax=Figure().subplots())).max() == 1e30


@pytest.mark.filterwarnings("ignore:no installed font")
def test_labels_are_not_read_as_markup(ax):
    labels = AWKWARD_LABELS
    draw.plot_matrix(pq.Matrix(datasets.matrix("line", len(labels)), labels), ax=ax)
    stream = io.StringIO()
    with warnings.catch_warnings(), plt.rc_context({"svg.fonttype": "none"}):
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently")  # fonts may be missing
        ax.figure.savefig(stream, format="svg")
    assert texts(ax.get_xticklabels()) == [label.replace("\n", " ") for label in labels]
    assert stream.getvalue().count(">$x^2$</text>") == 2


def test_a_font_is_found_for_a_character_that_the_default_lacks(ax):
    draw.plot_matrix(pq.Matrix([[0, 2], [2, 0]], ["\u2a0a", "\u23b0"]), ax=ax)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        ax.figure.savefig(io.BytesIO(), format="png")
    assert len(ax.get_xticklabels()[0].get_fontfamily()) > 1


@pytest.mark.slow
@pytest.mark.parametrize("n", [0, 1, 2])
def test_the_smallest_matrices(n, tmp_path):
    d = 2 - 2 * np.eye(n)
    draw.save_figure(d, tmp_path / "matrix.png", pq.PQTree(n), kind="dissimilarity")
    draw.save_figure(d, tmp_path / "table.png", pq.PQTree(n), table=True)
    assert plt.imread(tmp_path / "matrix.png").min() < 0.5
    assert (tmp_path / "table.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.slow
def test_save_figure_writes_each_kind_of_figure(tmp_path):
    yes = datasets.load("laurent_seminaroti_7")
    draw.save_figure(yes, tmp_path / "yes.pdf", pq.recognize(yes).tree)
    assert (tmp_path / "yes.pdf").read_bytes().startswith(b"%PDF")
    for n, panels in ((6, 1), (40, 2)):
        no = np.random.default_rng(0).random((n, n))
        no = (no + no.T) * (1 - np.eye(n))
        draw.save_figure(no, tmp_path / "no.svg", certificate=pq.recognize(no).certificate)
        svg = (tmp_path / "no.svg").read_text()
        assert (svg.count(" avoids "), "the certificate's" in svg) == (3, panels == 2)
    assert sorted(os.listdir(tmp_path)) == ["no.svg", "yes.pdf"]
    assert plt.get_fignums() == []


def test_without_axes_a_pyplot_figure_is_made():
    plt.switch_backend("agg")
    ax = draw.plot_table(datasets.load("bertin_townships"))
    assert plt.gcf() is ax.figure
    plt.close(ax.figure)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("m.dot", {}, r"\.svg, \.png, \.pdf"),
        ("m.png", {"order": [0, 1]}, "lacks 2"),
        ("m.png", {"order": pq.PQTree("abc")}, "holds 'a'"),
        ("m.png", {"order": [0, 0, 1], "table": True}, "more than once"),
    ],
)
def test_a_refusal_writes_nothing(name, options, message, tmp_path):
    with pytest.raises(pq.InputError, match=message):
        draw.save_figure(datasets.matrix("line", 3), tmp_path / name, **options)
    assert os.listdir(tmp_path) == []


def test_trees_need_no_matplotlib_and_heat_maps_say_that_they_do():
    script = (
        "import sys; sys.modules['matplotlib'] = None; import pqseriation as pq;"
        "print(pq.draw.to_text(pq.PQTree('a'))); pq.draw.plot_matrix([[0]])"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "a\n"
    assert "'plot' extra" in done.stderr
