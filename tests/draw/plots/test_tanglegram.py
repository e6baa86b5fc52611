"""The picture of two trees face to face."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import pqseriation as pq
from pqseriation.draw import plot_tanglegram, save_tanglegram


def test_orders_may_be_an_array_and_must_be_two():
    tree = pq.PQTree(3)
    ax = plot_tanglegram(tree, tree, np.array([[0, 1, 2], [2, 1, 0]]), ax=Figure().subplots())
    assert ax.texts[-1].get_text() == "3 crossings"
    for orders in (5, [0, 1, 2], [[0, 1, 2]]):
        with pytest.raises(pq.InputError, match="an order of each tree"):
            plot_tanglegram(tree, tree, orders, ax=Figure().subplots())


def test_a_dotted_line_leads_to_each_short_label():
    tree = pq.PQTree(["a", "a much longer label", "b"])
    orders = [tree.frontier()] * 2
    ax = plot_tanglegram(tree, tree, orders, ax=Figure().subplots())
    (leaders,) = (own for own in ax.collections if own.get_gid() == "leaders")
    assert [ends[0, 1] for ends in leaders.get_segments()] == [0, 2]


@pytest.mark.slow
def test_the_advice_on_missing_labels_can_be_followed(tmp_path):
    small, large = pq.PQTree(3), pq.PQTree([f"x{k}" for k in range(230)])
    path, orders = tmp_path / "both.svg", [small.frontier(), large.frontier()]
    with pytest.warns(UserWarning, match="of the 230 right-hand rows; without width"):
        save_tanglegram(small, large, path, orders, width="120mm")
    save_tanglegram(small, large, path, orders)
    assert path.read_text(encoding="utf-8").count(">x") == 230
