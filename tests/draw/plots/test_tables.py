import io
from types import SimpleNamespace

import matplotlib.pyplot as plt
import numpy as np
import pytest
import scipy.sparse
from matplotlib.figure import Figure

import pqseriation as pq
from pqseriation import datasets, draw
from pqseriation.matrix.scaling import standardized

STYLES = ("heat", "ford", "bertin", "spots")
COUNTS = np.array([[60, 30, 10, 0], [10, 10, 20, 10], [0, 0, 0, 0], [1, 0, 999, 9000]])
SHARES = np.array([[60, 30, 10, 0], [20, 20, 40, 20], [0, 0, 0, 0], [0.01, 0, 9.99, 90]])


def plot(table, *args, **options):
    return draw.plot_table(table, *args, ax=Figure().subplots(), **options)


def bars(ax):
    (group,) = (item for item in ax.collections if item.get_gid() == "bars")
    return [path.get_extents() for path in group.get_paths()], group.get_facecolors()


@pytest.mark.parametrize("form", [np.array, scipy.sparse.coo_matrix])
def test_percentages_leave_the_table_alone(form):
    table = form(COUNTS.astype(float))
    assert plot(table, percent=True).images[0].get_array().data == pytest.approx(SHARES)
    assert table.sum() == COUNTS.sum()


@pytest.mark.slow
@pytest.mark.parametrize("cmap", [None, "Greys", "viridis"])
def test_zero_is_white_and_little_is_not(cmap):
    image = plot(COUNTS, percent=True, cmap=cmap).images[0]
    light = image.to_rgba(image.get_array())[..., :3].mean(axis=2)
    assert (light[COUNTS == 0] == 1).all()
    assert (light[COUNTS > 0] < 0.9).all()
    assert image.get_cmap().name == (cmap or "shades")


def test_fords_bars_are_centred_on_one_scale_and_never_touch():
    ax = plot(COUNTS, style="ford", percent=True)
    boxes, _ = bars(ax)
    rows, columns = np.nonzero(COUNTS)
    assert [box.intervaly.mean() for box in boxes] == pytest.approx(rows)
    assert [box.intervalx.mean() for box in boxes] == pytest.approx(ax.get_xticks()[columns])
    (ruler,) = ax.child_axes
    assert ruler.texts[0].get_text() == "50%"
    drawn = np.array([box.width for box in boxes]) / np.ptp(ruler.lines[0].get_xdata()) * 50
    assert np.delete(drawn, 7) == pytest.approx(np.delete(SHARES[rows, columns], 7))
    assert 0.1 < drawn[7] < 1
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)


def test_bertins_bars_have_a_scale_for_each_column():
    boxes, colours = bars(plot([[1, 400], [2, 100], [6, -100]], style="bertin"))
    widths = np.array([box.width for box in boxes]).reshape(3, 2)
    assert widths / widths[2, 0] == pytest.approx(np.array([[1, 4.8], [2, 1.2], [6, 1.2]]) / 6)
    assert boxes[5].x1 == pytest.approx(boxes[1].x0)
    assert (colours[:, 1] < 0.4).tolist() == [False, True, False, False, True, False]


def test_a_spots_area_is_its_value():
    spots = plot([[4, 0], [1, -2]], style="spots").collections[-1]
    assert spots.get_offsets().tolist() == [[0, 0], [0, 1], [1, 1]]
    assert spots.get_sizes() / spots.get_sizes()[1] == pytest.approx([4, 1, 2])
    assert (spots.get_facecolors() == 1).all(axis=1).tolist() == [False, False, True]


def test_z_scores_are_centred_and_no_sliver():
    plt.switch_backend("agg")
    ax = draw.plot_table(np.random.default_rng(0).normal(1, 1, (178, 13)))
    plt.close(ax.figure)
    assert ax.images[0].norm(0) == 0.5
    assert ax.images[0].colorbar.ax.get_ylabel() == "value"
    assert ax.bbox.width > 0.5 * ax.bbox.height


def test_every_label_of_a_full_page_is_legible():
    plt.switch_backend("agg")
    ax = draw.plot_table(np.eye(59, 70))
    plt.close(ax.figure)
    labels = ax.get_xticklabels() + ax.get_yticklabels()
    assert len(labels) == 59 + 70
    assert min(label.get_fontsize() for label in labels) > 6


@pytest.mark.slow
@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize(
    "table",
    [np.zeros((0, 3)), np.zeros((2, 2)), [[3]], [[np.nan, 1e-9], [2, 0]], np.eye(2, dtype=bool)],
)
def test_odd_tables(table, style):
    ax = plot(table, np.arange(len(table)), style=style, percent=np.size(table) == 4, cmap="Reds")
    ax.figure.savefig(io.BytesIO(), format="png", dpi=20)
    assert len(ax.get_yticklabels()) == len(table)


@pytest.mark.slow
@pytest.mark.parametrize("style", STYLES[1:])
def test_a_huge_table_is_averaged_and_says_so(style):
    ax = plot(scipy.sparse.eye(100_000, format="csr"), style=style, percent=True)
    assert "100,000 by 100,000 cells, averaged" in ax.get_ylabel()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"style": "pie"}, "'heat', 'ford'"),
        ({"style": "ford"}, r"\[1, 0\] is negative.*bertin"),
        ({"percent": True}, "no percentages"),
        ({"cmap": "virids"}, "such as 'viridis'"),
        ({"scale": "z", "percent": True}, "rule out percentages"),
        ({"scale": "z", "table": False}, "table=True"),
        ({"level": 0.9}, "stability"),
        ({"style": "spots", "table": False}, "table=True"),
        ({"order": pq.seriate(datasets.matrix("line", 3))}, "orders 3 items, but the data have 2"),
    ],
)
def test_a_refusal_writes_nothing(options, message, tmp_path):
    with pytest.raises(pq.InputError, match=message):
        draw.save_figure([[1, 2], [-1, 0]], tmp_path / "t.png", **{"table": True, **options})
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("form", [np.array, scipy.sparse.csr_array])
def test_z_scores_are_those_that_a_measure_compares(form):
    table = np.random.default_rng(0).normal(5, 1, (30, 4)) * [1, 1e200, 0, 1e-3]
    table[3, 0], table[7, 3] = np.nan, 50
    image = plot(form(table), scale="z").images[0]
    assert image.get_array().filled(np.nan) == pytest.approx(standardized(table), nan_ok=True)
    assert (image.get_clim(), image.colorbar.extend) == ((-3, 3), "max")
    assert image.colorbar.ax.get_ylabel() == "z-score"


@pytest.mark.slow
@pytest.mark.parametrize("is_ring", [False, True])
@pytest.mark.parametrize("offset", [-50, 0, 50])
def test_measurements_are_sorted_by_their_peaks_whatever_their_zero(offset, is_ring):
    rng, places = np.random.default_rng(0), np.linspace(0, 1, 40)[:, None]
    peaks = rng.permutation(np.linspace(0.1, 0.9, 7))
    table = np.cos(2 * np.pi * (places - peaks)) if is_ring else -abs(places - peaks)
    table = (table + offset) * rng.uniform(1, 100, 7)
    table[rng.integers(40, size=7), range(7)] = np.nan
    rows = rng.permutation(40)
    ax = plot(table[rows], SimpleNamespace(order=np.argsort(rows), circular=is_ring))
    assert [int(text.get_text()) for text in ax.get_xticklabels()] == np.argsort(peaks).tolist()


@pytest.mark.parametrize("form", [np.array, scipy.sparse.csr_array])
def test_a_gap_is_left_out_of_its_blocks_mean(form):
    table = np.full((2000, 2), 4.0)
    table[0], table[1] = np.nan, [np.nan, 2]
    assert plot(form(table)).images[0].get_array()[:2].tolist() == [[None, 2], [4, 4]]


def test_a_linear_diagram_has_one_line_for_each_block():
    sets = np.random.default_rng(0).random((6, 9)) < 0.4
    found = pq.fewest_blocks(sets)
    for table, axis in (sets, 0), (sets.T, 1):
        ax = pq.draw.plot_table(table, found, style="linear", ax=Figure().subplots())
        (lines,) = (own for own in ax.collections if own.get_gid() == "blocks")
        lengths = [round(np.ptp(ends[:, axis])) for ends in lines.get_segments()]
        assert (len(lengths), sum(lengths)) == (found.blocks, sets.sum())
