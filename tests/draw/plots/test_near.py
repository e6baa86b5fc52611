"""The picture of the orders within a slack."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import pqseriation as pq
from tests.near.inputs import noisy_line

D = noisy_line(9, 25, seed=1)
LABELS = list("abcdefghi")


def framed(ax, line):
    (group,) = (own for own in ax.collections if own.get_gid() == f"{line}-0")
    centres = (path.vertices[:4].mean(axis=0).round() for path in group.get_paths())
    return sorted((int(row), int(column)) for column, row in centres)


def remarks(ax):
    return next(text for text in ax.texts if text.get_gid() == "remarks").get_text().split()


def test_the_places_the_tight_cells_and_both_counts():
    near = pq.near_orders(D, labels=LABELS)
    shuffle = np.random.default_rng(0).permutation(9)  # the result is matched by its labels
    matrix = pq.Matrix(D[np.ix_(shuffle, shuffle)], [LABELS[k] for k in shuffle])
    ax = pq.draw.plot_matrix(matrix, near, ax=Figure().subplots())
    assert [label.get_text() for label in ax.get_yticklabels()] == near.ordered_labels
    cells = near.apply(D)
    for (row, inner), (same, outer) in zip(framed(ax, "solid"), framed(ax, "dashed"), strict=True):
        assert (row, cells[row, inner] - cells[row, outer]) == (same, near.slack)
        assert abs(inner - row) < abs(outer - row)
    panels = {side.get_label(): side for side in ax.child_axes}
    (bars,) = (own for own in panels["intervals"].collections if own.get_gid() == "intervals")
    drawn = [(ends[:, 0] - [0.5, 1.5]).tolist() for ends in bars.get_segments()]
    assert drawn == near.places()[near.order].tolist()
    assert "tree" in panels
    assert {f"{near.tree.count():,}", f"{near.count():,}"} <= set(remarks(ax))


@pytest.mark.parametrize("plot", [pq.draw.plot_matrix, pq.draw.plot_table])
def test_the_tree_alone_brings_both_counts(plot):
    near = pq.near_orders(D)
    assert f"{near.count():,}" in remarks(plot(D, near.tree, ax=Figure().subplots()))


def test_a_no_is_drawn_with_its_certificate():
    no = pq.near_orders(D, 1)
    ax = pq.draw.plot_matrix(D, no, ax=Figure().subplots())
    assert framed(ax, "solid") == sorted({(x, z) for x, z, _ in no.certificate.events})
    with pytest.raises(pq.InputError, match="does not hold"):
        pq.draw.plot_matrix(noisy_line(9, 0), no, ax=Figure().subplots())
