"""What stands beside the rows: phases, dates, the ring, and strips."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

import pqseriation as pq
from pqseriation import datasets, draw
from tests.draw.plots.test_plots import texts
from tests.draw.plots.test_results import beside, new

POTTERY = datasets.load("robinson_1951_percentages")


def marks(ax, gid):
    (found,) = (item for item in ax.collections if item.get_gid() == gid)
    return found


def remarks(ax):
    (found,) = (text for text in ax.texts if text.get_gid() == "remarks")
    return found.get_text()


def bars(side):
    return [(y, left, right) for (left, y), (right, _) in marks(side, "intervals").get_segments()]


class Phased:
    """Stands in for a result of `stability`, with the rows in order."""

    def __init__(self, numbers, places=None):
        self.numbers, self.order = np.array(numbers), np.arange(len(numbers))
        self.circular, self.own = places is not None, places

    def places(self, level):
        return np.array(self.own or np.column_stack([self.order] * 2))

    def phases(self, level):
        return self.numbers

    def tree(self, level):
        groups = (np.flatnonzero(self.numbers == k) for k in np.unique(self.numbers))
        tree = pq.PQTree(len(self.order))
        for a, b in pairwise(groups):
            assert tree.reduce([*a.tolist(), *b.tolist()])
        return tree


@pytest.mark.slow
@pytest.mark.parametrize("style", ["heat", "ford"])
def test_each_band_covers_the_rows_of_its_phase(style):
    table = datasets.dated_table("handfuls")[0][:16]
    sure = pq.stability(table, resamples=20, workers=1)
    phases = sure.phases(0.9)[sure.order]
    assert 2 < phases.max() < 15
    ax = draw.plot_table(table, sure, style=style, level=0.9, ax=new())
    named = [(text.get_text(), text.get_position()[1]) for text in beside(ax)["phases"].texts]
    assert dict(named) == {f"Phase {k + 1}": np.flatnonzero(phases == k).mean() for k in phases}
    cuts = [line[0, 1] for line in marks(ax, "cuts").get_segments()]
    assert cuts == (np.flatnonzero(np.diff(phases)) + 0.5).tolist()
    assert f"{phases.max() + 1} phases at level 0.9" in remarks(ax)
    assert (ax.get_xlim(), "tree" in beside(ax)) == ((-0.5, table.shape[1] - 0.5), True)


def test_one_phase_is_said_in_words():
    ax = draw.plot_table(np.eye(5), Phased([0] * 5), ax=new())
    assert set(beside(ax)) == {"intervals"}
    assert "no sequence is settled at level 0.95" in remarks(ax)


def test_the_names_of_many_phases_stay_in_their_strip_and_apart():
    ax = draw.plot_table(np.eye(400, 3), Phased(np.arange(400) // 4), ax=new())
    strip = beside(ax)["phases"]
    boxes = [text.get_window_extent() for text in strip.texts]
    assert 10 < len(boxes) < 100
    assert all(strip.bbox.x0 < box.x0 < box.x1 < strip.bbox.x1 for box in boxes)
    assert np.diff(sorted(box.y0 for box in boxes)).min() >= 6 * ax.figure.dpi / 72
    assert "tree" not in beside(ax)


@pytest.mark.parametrize("plot", [draw.plot_table, draw.plot_matrix])
def test_intervals_and_phases_run_round_a_ring(plot):
    ring = Phased([0, 1, 2, 3, 0], [[4, 1], [1, 1], [2, 2], [2, 3], [4, 0]])
    ax = plot(datasets.matrix("line", 5), ring, ax=new())
    pieces = bars(beside(ax)["intervals"])
    covered = [
        {k for y, a, b in pieces for k in range(1, 6) if y == i and a < k < b} for i in range(5)
    ]
    assert covered == [{5, 1, 2}, {2}, {3}, {3, 4}, {5, 1}]
    assert texts(beside(ax)["phases"].texts).count("Phase 1") == 2
    assert beside(ax)["ring"].lines[0].get_ydata()[[0, -1]].tolist() == [4, 0]
    assert "the last row is next to the first" in remarks(ax)


@pytest.mark.slow
@pytest.mark.parametrize("era", ["", " BP", " AD"])
@pytest.mark.parametrize("measure", [None, "robinson"])
def test_dates_stand_at_their_rows(era, measure):
    dates = {"IIA": f"100{era}", "IA": f"180-220{era}", "IIC": f"400{era}"}
    found = pq.seriate(POTTERY, measure=measure, dates=dates)
    plot, data = draw.plot_table, POTTERY
    if measure:
        plot, data = draw.plot_matrix, pq.from_table(POTTERY, measure)
    side = beside(plot(data, found, ax=new()))["dates"]
    expected = found.date_intervals(0.9)[found.order].clip(*sorted(side.get_xlim()))
    assert np.array(bars(side)) == pytest.approx(np.column_stack([range(8), expected]))
    given = {found.ordered_labels[int(y)]: x for x, y in marks(side, "given").get_offsets()}
    assert given == {"IIA": 100, "IA": 200, "IIC": 400}
    assert [180, 220] in [line[:, 0].tolist() for line in marks(side, "ranges").get_segments()]
    assert side.xaxis_inverted() == ("years BP" in side.get_xlabel()) == (era == " BP")
    assert ("year" in side.get_xlabel()) == bool(era)


def test_strips_follow_the_rows_and_match_their_keys():
    table = pq.Matrix(np.eye(4, 2), "abcd")
    known = pd.DataFrame({"land": ["NA", "EU", None, "NA"], "depth": [1, 2, 3, None]}, [*"dcba"])
    ax = draw.plot_table(table, "cadb", strips=known, ax=new())
    strips = beside(ax)["strips"]
    painted = np.asarray(strips.images[0].get_array())
    assert texts(strips.get_xticklabels()) == ["land", "depth"]
    expected = [["EU", "NA", "NA", None], ["2", None, "1", "3"]]
    for colours, key, shown in zip(
        painted.swapaxes(0, 1), [ax.legend_, *ax.artists], expected, strict=True
    ):
        meant = dict(zip(texts(key.get_texts()), key.get_patches(), strict=True))
        assert colours.tolist() == [[*meant[x].get_facecolor()] if x else [1] * 4 for x in shown]


@pytest.mark.parametrize(
    ("strips", "message"),
    [
        ({"x": [1, 2]}, "a value for each of the 20 rows"),
        ({"x": {"stranger": 1}}, "none of the labels"),
        ({"x": [f"w{i}" for i in range(20)]}, "20 different words"),
        ("region", "not a column that was left out"),
    ],
)
def test_bad_strips_are_named(strips, message):
    with pytest.raises(pq.InputError, match=message):
        draw.plot_table(np.eye(20, 2), strips=strips, ax=new())
