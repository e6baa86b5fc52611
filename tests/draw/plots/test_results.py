from types import SimpleNamespace

import numpy as np
import pytest
from matplotlib.figure import Figure

import pqseriation as pq
from pqseriation import datasets, draw
from pqseriation.c1p import most_consecutive
from tests.draw.plots.test_plots import cells, texts


def new():
    return Figure().subplots()


def beside(ax):
    return {side.get_label(): side for side in ax.child_axes}


class Stable:
    """Stands in for a result of `stability`, with an order that is not its tree's frontier."""

    order, column_order = np.array([4, 2, 3, 1, 0]), None

    def __init__(self, leaves):
        self.leaves = leaves

    def places(self, level=0.9):
        return np.array([[3, 4], [3, 4], [0, 2], [1, 2], [0, 1]])

    def tree(self, level=0.95):
        tree = pq.PQTree(self.leaves)
        for members in [(0, 1), (2, 3), (0, 1, 2, 3), (2, 3, 4)] if level < 0.99 else []:
            tree.reduce([self.leaves[i] for i in members])
        return tree


@pytest.mark.slow
@pytest.mark.parametrize(
    ("search", "has_tree"), [(pq.recognize, True), (pq.seriate, False), (pq.fit, False)]
)
def test_a_result_is_an_order(search, has_tree):
    matrix = datasets.load("prea_fortin_19")
    result = search(matrix)
    turned = pq.Matrix(matrix.values[::-1, ::-1], matrix.labels[::-1])
    for data in (matrix, turned, matrix.values):
        _, ax = draw.plot_before_after(data, result, axes=Figure().subplots(1, 2))
        assert np.array_equal(cells(ax), matrix.values[np.ix_(result.order, result.order)])
        assert ("tree" in beside(ax)) == has_tree


def test_a_no_shows_its_certificate_or_is_refused():
    matrix = datasets.load("robinson_1951_agreement")
    ax = draw.plot_matrix(matrix, pq.recognize(matrix), ax=new())
    assert sum("avoids" in text for text in texts(ax.get_legend().get_texts())) == 3
    ax.figure.draw_without_rendering()
    assert ax.get_legend().get_window_extent().y1 < ax.bbox.y0
    with pytest.raises(pq.InputError, match="no order fits"):
        draw.plot_table(matrix, pq.recognize(matrix), ax=new())


@pytest.mark.parametrize("search", [pq.consecutive_ones, most_consecutive])
@pytest.mark.parametrize("types", [5, 6])
@pytest.mark.parametrize("transposed", [False, True])
def test_consecutive_ones_of_a_table_or_of_its_transpose(search, types, transposed):
    spans = [(0, 6), (0, 2), (1, 3), (2, 5), (4, 6), (3, 4)][:types]
    ones = np.array([[a <= i < b for i in (3, 0, 5, 2, 4, 1)] for a, b in spans], dtype=int)
    drawn = cells(draw.plot_table(ones.T if transposed else ones, search(ones), ax=new()))
    runs = (np.diff(drawn.T if transposed else drawn, prepend=0) == 1).sum(axis=1)
    assert runs.tolist() == [1] * types


def test_a_result_orders_the_columns_too():
    result = SimpleNamespace(order=np.array([1, 0]), column_order=np.array([2, 0, 1]))
    ax = draw.plot_table([[1, 2, 3], [4, 5, 6]], result, ax=new())
    assert cells(ax).tolist() == [[6, 4, 5], [3, 1, 2]]


@pytest.mark.slow
@pytest.mark.parametrize("labels", [None, "edcba", (1, 2, 3, 4, 0)])
@pytest.mark.parametrize("plot", [draw.plot_table, draw.plot_matrix])
def test_stability_is_drawn_in_its_own_order(plot, labels):
    leaves = list(labels or range(5))
    matrix, result = pq.Matrix(datasets.matrix("line", 5), labels), Stable(leaves)
    ax = plot(matrix, result, ax=new())
    assert texts(ax.get_yticklabels()) == [str(leaves[i]) for i in result.order]
    (bars,) = (c for c in beside(ax)["intervals"].collections if c.get_gid() == "intervals")
    spans = [(y, left - 0.5, right - 1.5) for (left, y), (right, _) in bars.get_segments()]
    assert spans == [(0, 0, 1), (1, 0, 2), (2, 1, 2), (3, 3, 4), (4, 3, 4)]

    def p_nodes(ax):
        along = int(plot is draw.plot_table)
        return [t.get_position()[along] for t in beside(ax)["tree"].texts if t.get_text() == "P"]

    assert p_nodes(ax) == [1.5, 3.5]
    assert p_nodes(plot(matrix, result, level=0.99, ax=new())) == [2]


def test_a_saved_stability_has_one_panel(tmp_path):
    draw.save_figure(datasets.matrix("line", 5), tmp_path / "s.svg", Stable(range(5)))
    svg = (tmp_path / "s.svg").read_text()
    assert ("90% interval" in svg, "as given" in svg) == (True, False)


def test_correlations_diverge_from_zero_and_titles_stand_above():
    matrix = np.array([[1, 0.5, -0.2], [0.5, 1, 0.1], [-0.2, 0.1, 1]])
    panels = draw.plot_before_after(matrix, pq.recognize(matrix), axes=Figure().subplots(1, 2))
    panels[0].figure.draw_without_rendering()
    for ax, title in zip(panels, ["as given", "reordered"], strict=True):
        assert (ax.images[0].get_clim(), ax.get_title()) == ((-1, 1), title)
        assert ax.title.get_window_extent().y0 > beside(panels[1])["tree"].bbox.y1
    assert draw.plot_matrix(matrix, cmap="magma", ax=new()).images[0].get_cmap().name == "magma"
