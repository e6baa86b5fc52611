"""Pages of rings, of results and of reductions, and what a page keeps and saves."""

import random
from itertools import permutations
from xml.etree import ElementTree

import numpy as np
import pytest

import pqseriation as pq
from pqseriation.cli import main
from pqseriation.draw import to_html
from tests.draw.naive import AWKWARD_LABELS, SVG
from tests.draw.page.test_browser import leaf, number, press, saved, shown
from tests.near.naive import needed_slack
from tests.tree.naive import orders_of, random_nested, text_of

pytestmark = pytest.mark.slow

IS_CUT = "own => own.scrollHeight > own.clientHeight + 1 || own.scrollWidth > own.clientWidth + 1"
NEXT_ORDERS = """([button, count]) => Array.from({length: count}, () => {
    document.getElementById(button).click();
    const rows = [...document.querySelectorAll(".leaf")].sort(
        (a, b) => parseFloat(a.style.top) - parseFloat(b.style.top));
    return [rows.map(row => row.textContent), document.getElementById("fit").className]})"""


def written(tmp_path, *line):
    main([*line, "-o", str(tmp_path / "out.html")])
    return (tmp_path / "out.html").read_text(encoding="utf-8")


def test_a_ring_of_sets_has_all_members_and_can_be_turned(visit, tmp_path):
    (tmp_path / "r.sets").write_text("a b\nb c d\nc d e\ne f\nf a\n")
    page = visit(written(tmp_path, "draw", str(tmp_path / "r.sets"), "--circular"))
    assert saved(page) == "a,b,c,d,e,f\n"
    leaf(page, "d").click()
    page.locator("#turn").click()
    assert (saved(page), number(page)) == ("d,e,f,a,b,c\n", "0")
    page.reload()
    assert shown(page) == list("defabc")
    page.locator("#help-button").click()
    assert "rings" in page.locator("#help").inner_text()


@pytest.mark.parametrize("first", "abdeg")
def test_a_turned_ring_keeps_the_numbers_of_its_orders(visit, first):
    tree = pq.PCTree.parse("circular [a (b c) d (e [f g h])]")
    page = visit(to_html(tree, first=first))
    orders = [own for own, _ in page.evaluate(NEXT_ORDERS, ["next", tree.count()])]
    expected = [np.roll(own, -own.index(first)).tolist() for own in tree.orders()]
    assert orders == expected[1:] + expected[:1]


@pytest.mark.parametrize("seed", range(6))
def test_with_an_early_leaf_each_order_comes_once_and_as_often_as_the_heading_says(visit, seed):
    nested = random_nested(list(range(5)), random.Random(seed))
    tree = pq.PQTree.parse(text_of(nested)) if seed else pq.PQTree(5)
    every = orders_of(nested) if seed else permutations(range(5))
    pairs = {min(own, own[::-1]) for own in (tuple(map(str, order)) for order in every)}
    page = visit(to_html(tree, first=2))
    assert page.locator("#count").inner_text().split()[0] == str(len(pairs))
    for button in ("next", "previous"):
        orders = [tuple(own) for own, _ in page.evaluate(NEXT_ORDERS, [button, len(pairs)])]
        assert {min(own, own[::-1]) for own in orders} == pairs
        assert max(own.index("2") for own in orders) <= 2


def test_a_click_cannot_put_the_early_leaf_last(visit):
    page = visit(to_html(pq.PQTree.parse("[a (b c) d]"), first="a"))
    page.locator(".Q").click()
    assert (shown(page), "a stays early" in page.locator("#status").inner_text()) == (
        list("acbd"),
        True,
    )


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_page_of_near_orders_says_which_orders_fit(visit, seed):
    upper = np.triu(np.random.default_rng(seed).integers(1, 9, (5, 5)), 1)
    whole = upper + upper.T
    slack = pq.near_orders(whole).slack + 1
    near = pq.near_orders(whole / 10, slack / 10)  # which floats cannot hold exactly
    page = visit(to_html(near))
    assert "This order fits" in page.locator("#fit.yes").inner_text()
    seen = page.evaluate(NEXT_ORDERS, ["next", near.tree.count()])
    assert {verdict for _, verdict in seen} == {"yes", "no"}
    for order, verdict in seen:
        assert (verdict == "yes") == (needed_slack(whole, list(map(int, order))) <= slack)
    while page.locator("#back").is_hidden():
        page.locator("#next").click()
    page.locator("#back").click()
    assert (shown(page), page.locator("#back").is_hidden()) == (list(map(str, near.order)), True)


def test_the_page_of_stability_explains_itself(visit, tmp_path):
    table = pq.datasets.load("robinson_1951_percentages")
    found = pq.stability(table, resamples=19)
    page = visit(to_html(found, level=0.8))
    text = page.locator("#about").inner_text()
    assert all(own in text for own in ["level 0.8", f"{found.p_value:.3g}", *found.notes])
    assert "allowed" not in page.locator("#promise").text_content()
    assert shown(page) == found.ordered_labels
    for label, (low, high) in zip(table.labels, found.places() + 1, strict=True):
        expected = f"{low}–{high}" if low < high else f"{low}"
        assert leaf(page, label).get_attribute("data-detail") == expected
    line = "stability example:robinson_1951_percentages --resamples 9 --circular --first IIC"
    assert shown(visit(written(tmp_path, *line.split())))[0] == "IIC"


def test_the_address_keeps_the_order_and_the_picture_shows_it(visit):
    labels = [label for label in AWKWARD_LABELS if "\n" not in label][:12]
    page = visit(to_html(pq.PQTree(labels), matrix=np.arange(24).reshape(12, 2)))
    press(page, "r")
    order = shown(page)
    page.reload()
    page.locator("#row-names span").first.wait_for()
    assert (shown(page), page.url.partition("#")[2]) == (order, f"order={number(page)}")
    picture = ElementTree.fromstring(saved(page, "#save-svg"))
    texts = [own for own in picture.iter(f"{SVG}text") if own.get("class") == "leaf"]
    assert [own.text for own in sorted(texts, key=lambda own: float(own.get("y")))] == order
    assert len(list(picture.iter(f"{SVG}image"))) == 1
    assert "The value runs from 0 (light) to 23 (dark)." in picture.itertext()


def test_the_page_of_reductions_shades_nodes_and_ends_in_a_verdict(visit, tmp_path):
    (tmp_path / "x.sets").write_text("a b c\nc d\nb d\na d\n")
    page = visit(written(tmp_path, "trace", str(tmp_path / "x.sets")), width=390, height=700)
    states = set()
    while page.locator("#next").is_enabled():
        page.locator("#next").click()
        states |= set(page.locator(".open").evaluate_all("all => all.map(x => x.dataset.state)"))
        assert sorted(shown(page)) == list("abcd")
        assert not any(page.locator(own).evaluate(IS_CUT) for own in ("#story", "#title"))
    assert states >= {"full", "partial"}
    assert page.locator("#story p").first.inner_text().startswith("Verdict: no order")


def test_irri_ends_in_a_verdict_and_explains_every_class(visit):
    found = pq.robinson.trace(pq.datasets.load("prea_fortin_19"), method="irri")
    page = visit(found.to_html())
    page.locator("#row-names span").first.wait_for()
    press(page, "End")
    assert "Robinsonian, with 16 orders" in page.locator("#story").inner_text()
    terms = ", ".join(page.locator("#terms dt").all_text_contents()).split(", ")
    assert set(found.steps[0].classes) <= set(terms)


def test_a_phone_shows_the_whole_status_and_a_wide_page_whole_names(visit):
    labels = [f"Long Barrow, east chamber, grave {k}" for k in range(4)]
    matrix = abs(np.arange(4) - np.arange(4)[:, None])
    html = to_html(pq.recognize(matrix, labels=labels).tree, matrix=matrix)
    page = visit(html, width=390, height=700)
    leaf(page, labels[1]).click()
    press(page, "Shift+ArrowUp")
    assert not page.locator("#status").evaluate(IS_CUT)
    page = visit(html)
    assert not page.locator("#row-names span").first.evaluate(IS_CUT)


def test_random_keeps_the_found_leaf_and_a_selection_has_its_own_scale(visit):
    groups = np.arange(600) // 20
    matrix = np.where(groups == groups[:, None], 1, 50) * (1 - np.eye(600, dtype=int))
    page = visit(to_html(pq.recognize(matrix).tree, matrix=matrix, fold=None))
    page.locator("#row-names span").first.wait_for()
    page.locator("#search").fill("345")
    for _ in range(3):
        page.locator("#random").click()
        box, panel = leaf(page, "345").bounding_box(), page.locator("#tree").bounding_box()
        assert panel["y"] <= box["y"] <= panel["y"] + panel["height"] - box["height"]
    assert page.locator("#high").inner_text() == "50"
    page.locator("#zoom").check()
    assert page.locator("#high").inner_text() == "1"
