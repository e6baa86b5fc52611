"""The page of a method's steps in Chromium, by real clicks and keys."""

import pytest

import pqseriation as pq
from pqseriation.robinson.tracing import run
from tests.draw.naive import AWKWARD_LABELS
from tests.draw.page.test_browser import PIXELS, press, shown

pytestmark = pytest.mark.slow

ROWS = """(marks, n) => marks.map(mark => {
    const box = mark.getBoundingClientRect(), grid = mark.parentNode.getBoundingClientRect();
    return [box.top, box.bottom].map(y => Math.round((y - grid.top) / grid.height * n))})"""


def marked(page, selector, order):
    """The leaves whose rows each of these marks covers."""
    spans = page.locator(f"#marks {selector}").evaluate_all(ROWS, len(order))
    return [set(order[start:stop]) for start, stop in spans]


def opened(visit, found):
    page = visit(found.to_html(), height=900)
    page.locator("#row-names span").first.wait_for()
    return page


def test_each_step_shows_its_tree_its_pivots_and_its_sets(visit):
    matrix = pq.datasets.load("prea_fortin_19")
    found = pq.robinson.trace(matrix, method="irri")
    page = opened(visit, found)
    assert page.locator("#previous").is_disabled()
    assert f"of which {found.unchanged} changed nothing" in page.locator("#story").inner_text()
    for step in found.steps:
        page.locator("#next").click()
        order = list(step.tree.frontier())
        assert shown(page) == shown(page, "#row-names span") == order
        assert page.locator("h1").inner_text() == str(step).partition("\n")[0]
        assert set(shown(page, ".marked")) == set(step.pivots)
        assert marked(page, ".pivot", order) == [{pivot} for pivot in step.pivots]
        assert marked(page, ".set", order) == list(map(set, step.sets))
        assert set(shown(page, ".member")) == set().union(*step.sets)
    assert page.locator("#next").is_disabled()
    first_row = page.locator("#cells").evaluate(PIXELS, [19, 19])[19 * 18 :][:12]
    assert len(set(first_row)) == 1  # the last point is unlike all those of the other group
    press(page, "Home ArrowRight ArrowRight ArrowLeft")
    assert shown(page) == list(found.steps[0].tree.frontier())
    page.locator("#step").fill("3")
    assert page.locator("#progress").inner_text() == f"step 3 of {len(found.steps)}"


def test_the_set_that_fails_is_shown_in_pieces_and_a_cut_is_stated(visit, monkeypatch):
    monkeypatch.setattr(run, "MOST_IN_HTML", 4)
    found = pq.robinson.trace(pq.datasets.load("robinson_1951_agreement"))
    page = opened(visit, found)
    press(page, "End")
    pieces = marked(page, ".broken", shown(page))
    assert (len(pieces), set().union(*pieces)) == (2, set(found.steps[-1].failed_set))
    assert "No order that is left keeps" in page.locator("#story").inner_text()
    assert "the first 2 and the last 2" in page.locator("#note").inner_text()


@pytest.mark.parametrize("labels", [[], ["</script><img src=x>", *AWKWARD_LABELS[:9]]])
def test_labels_stay_text(visit, labels):
    d = [[abs(i - j) for i in range(len(labels))] for j in range(len(labels))]
    page = visit(pq.robinson.trace(d, labels=labels).to_html())
    page.locator("#story p").first.wait_for()
    press(page, "End")
    assert (set(shown(page)), page.locator("img, #story b").count()) == (set(labels), 0)
