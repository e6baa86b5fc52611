"""The page in Chromium, by real clicks and keys."""

import csv
import random
from pathlib import Path

import numpy as np
import pytest

import pqseriation as pq
from pqseriation.cli.output import csv_line
from pqseriation.draw import to_html
from pqseriation.tree import all_digits
from tests.draw.naive import AWKWARD_LABELS
from tests.draw.page.conftest import IS_FIREFOX
from tests.tree.naive import orders_of, random_nested, text_of

pytestmark = pytest.mark.slow

FROM_THE_TOP = """rows => rows.sort((a, b) => a.offsetTop - b.offsetTop).map(x => x.textContent)"""
PIXELS = """(canvas, [n, m]) => Array.from({length: n * m}, (_, k) => canvas.getContext("2d")
    .getImageData((k % m + 0.15) / m * canvas.width, (Math.floor(k / m) + 0.15) / n * canvas.height,
                  1, 1).data[1])"""


def shown(page, selector=".leaf"):
    return page.locator(selector).evaluate_all(FROM_THE_TOP)


def saved(page, button="#save"):
    if IS_FIREFOX:  # whose driver reports no downloads, so the file is read as it is handed over
        page.evaluate("() => { URL.createObjectURL = (blob) => ((window.blob = blob), 'blob:') }")
        page.evaluate("() => { HTMLAnchorElement.prototype.click = () => {} }")
        page.locator(button).click()
        return page.evaluate("blob.text()")
    with page.expect_download() as download:
        page.locator(button).click()
    return Path(download.value.path()).read_bytes().decode()


def number(page):
    return page.locator("#rank").input_value()


def leaf(page, label):
    return page.get_by_role("treeitem", name=label, exact=True)


def drag(page, element, rows):
    box = element.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x, y + 26 * rows, steps=3)
    page.mouse.up()


def press(page, keys):
    for key in keys.split():
        page.keyboard.press(key)


def test_clicks_drags_and_keys_do_what_they_should(visit):
    tree = pq.PQTree.parse("([a (b c d) e] f g)")
    page = visit(to_html(tree))

    def check(order):
        assert ("".join(shown(page)), number(page)) == (order, str(tree.rank(order)))

    assert page.locator("h1").inner_text() == "72 orders of 7 leaves"
    check("abcdefg")
    page.locator(".Q").click()
    check("ebcdafg")
    drag(page, leaf(page, "b"), 9)  # it stops at the end of its own P-node
    check("ecdbafg")
    drag(page, leaf(page, "e"), 3)  # the child of a Q-node stays
    check("ecdbafg")
    assert "click it to reverse" in page.locator("#status").inner_text()
    drag(page, page.locator(".Q"), 1)  # and a drag is no click
    check("fecdbag")
    leaf(page, "g").click()
    press(page, "Shift+ArrowUp Shift+ArrowUp Shift+ArrowUp")
    check("gfecdba")
    press(page, "ArrowDown ArrowDown Shift+ArrowDown ArrowLeft Enter")
    check("gfacdbe")
    page.locator("#up").click()
    check("gacdbef")


@pytest.mark.parametrize("seed", range(3))
def test_every_order_reached_is_in_the_tree_and_numbered_by_rank(visit, seed):
    chance = random.Random(seed)
    nested = random_nested(chance.sample(range(9), 9), chance, widest=4)
    tree, allowed, seen = pq.PQTree.parse(text_of(nested)), orders_of(nested), set()
    page = visit(to_html(tree))
    for _ in range(25):
        page.locator("#unfold-all").click()
        nodes = page.locator(".node")
        node = nodes.nth(chance.randrange(nodes.count()))
        if chance.random() < 0.5:
            drag(page, node, chance.randint(-4, 4))
        else:
            node.click()
        keys = ["Shift+ArrowUp", "Shift+ArrowDown", "Enter", "ArrowLeft", "ArrowRight", *"npr"]
        press(page, " ".join(chance.sample(keys, 2)))
        order = tuple(map(int, shown(page)))
        assert order in allowed
        assert number(page) == str(tree.rank(order))
        seen.add(order)
    assert len(seen) > 8


def test_next_and_previous_go_round_all_orders_and_a_number_can_be_typed(visit):
    tree = pq.PQTree.parse("[(a b c) d [e f g]]")
    page = visit(to_html(tree))
    for rank, order in enumerate(tree.orders()):
        assert (number(page), tuple(shown(page))) == (str(rank), order)
        page.locator("#next").click()
    page.locator("#previous").click()
    assert number(page) == "23"
    for text, rank in (("7", 7), ("24", 7), ("-1", 7), ("1e1", 7), (" 1,1", 11)):
        page.locator("#rank").fill(text)
        press(page, "Enter")
        assert tuple(shown(page)) == tree.unrank(rank)
        is_refused = page.locator("#rank").get_attribute("aria-invalid") == "true"
        assert is_refused == (text not in ("7", " 1,1"))


@pytest.mark.parametrize("shape", ["random", "free", "deep"])
def test_huge_counts_are_numbered_exactly_and_few_rows_are_drawn(visit, shape):
    n = 5000
    tree = {
        "random": lambda: pq.datasets.random_tree(n, rng=1),
        "free": lambda: pq.PQTree(n),
        "deep": lambda: pq.PQTree.parse("(" * n + "0" + "".join(f" {i + 1})" for i in range(n))),
    }[shape]()
    page = visit(to_html(tree))

    def order():
        return tuple(map(int, saved(page).split(",")))

    page.locator("#previous").click()
    assert number(page) == all_digits(tree.count() - 1)
    page.locator("#random").click()
    rank = tree.rank(order())
    assert number(page) == all_digits(rank)
    page.locator("#next").click()
    assert order() == tree.unrank(rank + 1)
    typed = all_digits(tree.count() // 3)
    # Firefox's driver would fill in thousands of digits key by key.
    page.locator("#rank").evaluate("(input, text) => { input.value = text }", typed[:-1])
    page.locator("#rank").press("End")
    page.locator("#rank").press(typed[-1])
    press(page, "Enter")
    assert order() == tree.unrank(tree.count() // 3)
    page.locator("#unfold-all").click()
    page.locator("#search").fill("2024")
    found, panel = leaf(page, "2024").bounding_box(), page.locator("#tree").bounding_box()
    assert 0 < found["y"] - panel["y"] < panel["height"]
    assert 0 < found["x"] - panel["x"] < panel["width"]
    assert page.locator(".node").count() < 200


def test_a_drag_to_the_edge_scrolls_on_to_the_last_place(visit):
    page = visit(to_html(pq.PQTree(80)), height=500)
    leaf(page, "0").hover()
    page.mouse.down()
    page.mouse.move(200, 495, steps=3)
    page.get_by_text("0, in place 80").wait_for()
    page.mouse.up()
    assert saved(page) == csv_line([*range(1, 80), 0]) + "\n"


def test_folding_keeps_the_order_and_a_search_unfolds(visit):
    page = visit(to_html(pq.PQTree.parse("[(ab Préa c) d (e pre)]"), fold=3, highlight=["e"]))
    assert shown(page, ".row") == ["▸ 3 leaves: ab, c, Préa", "d", "e", "pre"]
    page.locator(".folded").click()
    assert shown(page) == ["ab", "c", "Préa", "d", "e", "pre"]
    page.locator(".toggle:visible").click()
    assert shown(page) == ["d", "e", "pre"]
    press(page, "Space")
    assert len(shown(page)) == 6
    page.locator("#fold-all").click()
    assert (shown(page), saved(page)) == (["d"], "ab,c,Préa,d,e,pre\n")
    press(page, "/ P r e")
    assert (shown(page, "[aria-selected=true]"), shown(page, "#matches")) == (["pre"], ["1 of 2"])
    press(page, "Enter")
    assert (shown(page, "[aria-selected=true]"), number(page)) == (["Préa"], "0")
    press(page, "z")
    assert shown(page, "#matches") == ["no match"]


@pytest.mark.parametrize("is_table", [False, True])
def test_the_heat_map_follows_the_order(visit, is_table):
    tree, labels = pq.PQTree.parse("[a (b c) d]"), list("cadb")
    values = np.array([[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]])
    data = pq.Matrix(values, labels, columns="wxyz" if is_table else None)
    page = visit(to_html(tree, matrix=data))
    page.locator("#row-names span").last.wait_for()
    for _ in range(3):
        page.locator("#next").click()
        rows, columns = shown(page), page.locator("#column-names span").all_inner_texts()
        assert shown(page, "#row-names span") == rows
        at = [("wxyz" if is_table else labels).index(name) for name in columns]
        cells = values[np.ix_([labels.index(name) for name in rows], at)]
        greens = np.reshape(page.locator("#cells").evaluate(PIXELS, [4, 4]), (4, 4))
        lightness = np.unique(-greens if is_table else greens, return_inverse=True)[1]
        assert lightness.reshape(4, 4).tolist() == cells.tolist()
        means = np.arange(4) @ cells / cells.sum(axis=0)
        assert (np.diff(means) >= 0).all() if is_table else columns == rows
    page.locator("#cells").hover(position={"x": 5, "y": 35})
    assert shown(page, "#reading") == [f"{rows[1]} and {columns[0]}: {cells[1, 0]}"]
    leaf(page, "b").click()
    page.locator("#zoom").check()
    assert shown(page, "#row-names span") == rows[1:3]


def test_labels_stay_text_on_the_page_and_in_the_csv(visit):
    hostile = ["</script><script>throw 1</script>", "<!--<script>", "<img src=x>", "/*script*/"]
    labels = [*AWKWARD_LABELS, *hostile, "=1+1", "'-2", "a,b", "", " #", "\u2028", "tab\t"]
    tree = pq.PQTree(labels)
    table = pq.Matrix(np.ones((len(labels), 4)), labels, columns=hostile)
    page = visit(to_html(tree, matrix=table), height=1400)
    page.locator("#row-names span").last.wait_for()
    texts = [label.replace("\n", " ").replace("\t", r"\t") for label in tree.frontier()]
    assert shown(page) == shown(page, "#row-names span") == texts
    assert shown(page, "#column-names span") == hostile
    assert saved(page) == csv_line(tree.frontier()) + "\n"


@pytest.mark.parametrize("in_notebook", [False, True])
def test_the_order_is_copied_also_from_a_notebooks_frame(visit, in_notebook):
    html = to_html(pq.PQTree.parse('[a "b, &amp; \\"c" d]'))
    page = visit(html._repr_html_() if in_notebook else html)
    frame = page.frame_locator("iframe") if in_notebook else page
    frame.locator(".Q").click()
    frame.locator("#copy").click()
    frame.get_by_text("The order is copied.").wait_for()
    frame.locator("#search").click()
    press(page, "ControlOrMeta+v")
    assert next(csv.reader([frame.locator("#search").input_value()])) == ["d", 'b, &amp; "c', "a"]


def test_a_narrow_touch_screen_has_every_control_within_its_width(visit):
    matrix = pq.datasets.load("prea_fortin_19")
    page = visit(to_html(pq.recognize(matrix).tree, matrix=matrix), width=360, has_touch=True)
    page.locator("#row-names span").last.wait_for()
    edges = "parts => parts.map(x => x.getBoundingClientRect().right)"
    assert max(page.locator("button, input, canvas").evaluate_all(edges)) <= 360
    box = page.get_by_role("treeitem", name="Q-node of 12 leaves")
    (box.click if IS_FIREFOX else box.tap)()  # the driver's tap gives no click in Firefox
    assert shown(page)[:2] == ["p2", "p9"]


@pytest.mark.parametrize("leaves", ["", "a"])
def test_the_smallest_trees(visit, leaves):
    page = visit(to_html(pq.PQTree(leaves), matrix=np.zeros((len(leaves),) * 2)))
    page.locator("#tree").focus()
    press(page, "ArrowDown ArrowDown Enter Space Shift+ArrowUp End n p r")
    assert (shown(page), number(page), shown(page, "#count")) == (list(leaves), "0", ["1 order"])


def test_a_circle_keeps_its_first_leaf_on_top(visit):
    tree = pq.PCTree.parse("circular (a b c [d e f])")
    page = visit(to_html(tree, order="defcab"))
    assert page.locator("h1").inner_text() == "12 circular orders of 6 leaves"
    assert "".join(shown(page)) == "abdefc"
    page.locator(".O").click()
    press(page, "Enter")
    assert ("".join(shown(page)), page.locator("#reverse").is_disabled()) == ("abdefc", True)
    orders = list(tree.orders())
    for key in "n" * 12 + "rrr":
        press(page, key)
        assert tuple(shown(page)) == orders[int(number(page))]
    assert "".join(shown(page)).startswith("a")


@pytest.mark.parametrize("text", ["[(a b) c (d e)]", "(a b c e)", "[a b e]"])
def test_the_direction_is_kept(visit, text):
    tree = pq.PQTree.parse(text)
    page, seen = visit(to_html(tree, first="e")), set()
    assert page.locator("h1").inner_text().endswith("with e early")
    for key in "n" * tree.count() + "pprrrr":
        seen.add(order := tuple(shown(page)))
        assert number(page) == str(tree.rank(order))
        press(page, key)
    assert seen == {order for order in tree.orders() if 2 * order.index("e") < len(order)}


def test_the_page_opens_in_a_given_order_with_shares(visit):
    table = pq.Matrix([[1, 2], [30, 10], [0, 0]], "abc", columns="xy")
    page = visit(to_html(pq.PQTree("abc"), matrix=table, order="bca", percent=True))
    assert (shown(page), number(page)) == (list("bca"), "3")
    page.locator("#row-names span").first.wait_for()
    assert (page.locator("#kind").inner_text(), page.locator("#high").inner_text()) == (
        "percent",
        "75",
    )
    box = page.locator("#cells").bounding_box()
    page.mouse.move(box["x"] + 2, box["y"] + box["height"] - 2)
    assert page.locator("#reading").inner_text() == "a and x: 33.3%"
