"""Pictures of what remains when something is left out, and of sets."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import pqseriation as pq
from pqseriation import draw
from tests.draw.naive import page_data

TRIANGLE = {"x": {"a", "b"}, "y": {"b", "c"}, "z": {"a", "c"}}


def line_with_a_typo():
    places = np.arange(7)
    matrix = abs(places - places[:, None])
    matrix[1, 2] = matrix[2, 1] = 9
    return pq.Matrix(matrix, list("abcdefg"))


@pytest.mark.parametrize("layout", ["layered", "radial"])
def test_the_picture_of_a_tree_names_what_was_left_out(layout):
    entries = pq.most_robinson(line_with_a_typo(), drop="entries")
    sets = pq.most_consecutive(TRIANGLE, weights=[2, 1, 2])
    for result, caption in [(entries, "Entries left out: b to c."), (sets, "Sets left out: y.")]:
        assert caption in draw.to_svg(result, layout=layout)
        assert caption in draw.to_tikz(result, layout=layout)
        assert page_data(draw.to_html(result))["leftOut"] == caption
    assert "The tree holds" in draw.to_svg(entries, layout=layout)
    assert "left out" not in draw.to_svg(pq.most_consecutive([{1, 2}]), layout=layout)


@pytest.mark.parametrize("has_labels", [True, False])
def test_a_page_shows_the_matrix_without_the_points_that_were_dropped(has_labels):
    whole = line_with_a_typo() if has_labels else line_with_a_typo().values
    result = pq.most_robinson(whole)
    kept = np.setdiff1d(np.arange(7), result.dropped)
    rest = pq.Matrix(line_with_a_typo().values[np.ix_(kept, kept)], sorted(result.ordered_labels))
    expected = page_data(draw.to_html(result.rest, matrix=rest))["heat"]
    assert (len(kept), page_data(draw.to_html(result, matrix=whole))["heat"]) == (6, expected)


def test_sets_are_drawn_as_they_were_given_to_the_search():
    sets = {"x": {"a", "c"}, "y": {"b", "c"}, "z": {"a"}}
    result = pq.fewest_blocks(sets)
    ax = draw.plot_table(sets, result, ax=Figure().subplots())
    names = [label.get_text() for label in ax.get_yticklabels()]
    assert [label.get_text() for label in ax.get_xticklabels()] == result.ordered_labels
    expected = [[item in sets[name] for item in result.ordered_labels] for name in names]
    assert (sorted(names), ax.images[0].get_array().tolist()) == (list("xyz"), expected)
    with pytest.raises(pq.InputError, match="pass that as the order"):
        draw.plot_table(sets, ax=Figure().subplots())
    with pytest.raises(pq.InputError, match="holds 'q'"):
        draw.plot_table([{"a", "q"}], result, ax=Figure().subplots())
