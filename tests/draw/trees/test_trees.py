import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.image import imread

import pqseriation as pq
from pqseriation import datasets, draw
from tests.draw.naive import AWKWARD_LABELS, bounds, collisions, meet, read_svg

EXAMPLE = "[(a b c) d (e f) g]"


def random_trees(least, most):
    return st.builds(
        lambda n, seed: datasets.random_tree(n, rng=seed),
        st.integers(least, most),
        st.integers(0, 999),
    )


def ends_of(nodes, edges, direction="down"):
    """The leaves and summaries, in the order in which their edges end on the page."""
    axis = 0 if direction in ("down", "up") else 1
    tips = {child: corners[-1][axis] for (_, child), corners in edges.items()}
    ends = [name for name in nodes if nodes[name].kind in ("leaf", "summary")]
    return [nodes[name] for name in sorted(ends, key=tips.get)]


def check_covers_the_frontier(ends, tree):
    frontier, at = [str(leaf) for leaf in tree.frontier()], 0
    for end in ends:
        if end.kind == "leaf":
            assert end.text == frontier[at]
            at += 1
        else:
            size, *names = end.text.split("\n")[:3]
            size = int(size.removesuffix(" leaves").replace(",", ""))
            assert names == [f"first: {frontier[at]}", f"last: {frontier[at + size - 1]}"]
            at += size
    assert at == len(frontier)


def test_the_oracle_sees_a_crossing():
    assert meet([(0, 0), (2, 2)], [(0, 2), (2, 0)])
    assert not meet([(0, 0), (0, 1)], [(0, 2), (0, 3)])


@pytest.mark.slow
@pytest.mark.parametrize("direction", draw.DIRECTIONS)
@settings(max_examples=15)
@given(random_trees(2, 30), st.booleans())
def test_the_page_shows_the_tree_with_nothing_crossed(direction, tree, counts):
    nodes, edges = read_svg(draw.to_svg(tree, direction=direction, counts=counts))
    assert collisions(nodes, edges) == []
    axis = 0 if direction in ("down", "up") else 1
    sign = 1 if direction in ("down", "right") else -1
    pending = [("n0", tree.root)]
    while pending:
        name, node = pending.pop()
        shape = nodes[name]
        assert shape.kind == node.kind
        below = sorted((c[-1][axis], child, c) for (up, child), c in edges.items() if up == name)
        pending += zip([child for _, child, _ in below], node.children, strict=True)
        if node.kind == "leaf":
            assert shape.text == str(node.label)
            continue
        left, top, right, bottom = bounds(shape.points)
        if node.kind == "P":
            assert (shape.outline, right - left) == ("ellipse", pytest.approx(bottom - top))
        else:
            assert shape.outline == "polygon"
            assert (right - left > bottom - top) == (axis == 0)
        for _, _, ((x, y), *_, tip) in below:
            assert left - 1 <= x <= right + 1
            assert top - 1 <= y <= bottom + 1
            assert sign * (tip[1 - axis] - (x, y)[1 - axis]) > 0
        if counts:
            assert nodes[f"{name}_count"].text.split()[0] == pq.tree.short_number(node.count())
    leaves = sorted((s.points[0][axis], s.text) for s in nodes.values() if s.kind == "leaf")
    assert [text for _, text in leaves] == [str(leaf) for leaf in tree.frontier()]


@pytest.mark.parametrize("direction", ["down", "right"])
def test_labels_show_as_typed_and_do_not_overlap(direction):
    tree = pq.PQTree(AWKWARD_LABELS)
    for highlight in ((), AWKWARD_LABELS):
        nodes, edges = read_svg(draw.to_svg(tree, direction=direction, highlight=highlight))
        assert [end.text for end in ends_of(nodes, edges, direction)] == list(tree.frontier())
        assert collisions(nodes, edges) == []


@pytest.mark.slow
@settings(max_examples=40)
@given(st.text(st.sampled_from('\\"&<>;#N{}|:a1-') | st.characters(categories=["L", "P", "S"])))
def test_any_printable_label_shows_as_typed(label):
    nodes, _ = read_svg(draw.to_svg(pq.PQTree([label])))
    assert nodes["n0"].text == label


def test_control_characters_are_spelt_out():
    nodes, _ = read_svg(draw.to_svg(pq.PQTree(["a\0b\x1b\t\udc80"])))
    assert nodes["n0"].text == r"a\x00b\x1b\t\udc80"


def test_an_endless_label_is_cut():
    nodes, _ = read_svg(draw.to_svg(pq.PQTree(["&" * 50_000])))
    assert nodes["n0"].text.replace("\n", "") == "&" * 1000 + "…"


@pytest.mark.parametrize("joint", [" ", "_", ""])
def test_long_labels_wrap_and_lose_no_letter(joint):
    words = "Grave {} of the northern cemetery in its second phase"
    tree = pq.PQTree([words.replace(" ", joint).format(i) for i in range(7)])
    nodes, edges = read_svg(draw.to_svg(tree))
    texts = [end.text.replace("\n", joint.strip("_")) for end in ends_of(nodes, edges)]
    assert texts == list(tree.frontier())
    width, height = tree.to_graphviz().extent
    assert width < 800
    assert width < 8 * height


def test_a_long_label_stays_whole_where_there_is_room():
    label = "the northern cemetery in its second phase"
    assert f">{label}<" in draw.to_svg(pq.PQTree([label, "a", "b"]))
    many = pq.PQTree([f"{label} {i}" for i in range(9)])
    assert f">{label} 8<" in draw.to_svg(many, direction="right")


@pytest.mark.slow
@pytest.mark.parametrize("n", [200, 5000])
def test_the_default_fold_shows_leaves_and_keeps_its_boxes_apart(n):
    for seed in range(8):
        ends = ends_of(*read_svg(draw.to_svg(datasets.random_tree(n, rng=seed))))
        assert sum(end.kind == "leaf" for end in ends) >= 10
        boxes = [bounds(end.points) for end in ends if end.kind == "summary"]
        assert min(right[0] - left[2] for left, right in pairwise(boxes)) > 8


def test_equal_trees_draw_alike():
    one, other = pq.PQTree("abcde"), pq.PQTree("abcde")
    assert one.reduce_all(["ab", "bc"])
    assert other.reduce_all(["cb", "abc", "ba"])
    assert one.to_graphviz().source == other.to_graphviz().source


def test_highlighting_fills_just_those_leaves():
    nodes, _ = read_svg(draw.to_svg(pq.PQTree.parse(EXAMPLE), highlight={"b", "g"}))
    assert {s.text for s in nodes.values() if s.kind == "leaf" and s.fill} == {"b", "g"}


@pytest.mark.slow
@settings(max_examples=15)
@given(random_trees(20, 250), st.integers(2, 70), st.sampled_from(draw.DIRECTIONS))
def test_a_folded_tree_is_narrow_and_accounts_for_every_leaf(tree, fold, direction):
    nodes, edges = read_svg(draw.to_svg(tree, fold=fold, direction=direction))
    ends = ends_of(nodes, edges, direction)
    assert len(ends) <= fold
    assert any(end.kind == "summary" for end in ends) == (len(tree.leaves) > fold)
    check_covers_the_frontier(ends, tree)
    assert collisions(nodes, edges) == []


def test_counts_include_the_hidden_leaves():
    tree = datasets.random_tree(24, rng=0)
    assert (
        draw.to_text(tree, counts=True, fold=10).splitlines()[0][4:] == f"{tree.count():,} orders"
    )


def test_folding_opens_the_way_to_highlighted_leaves_and_can_be_turned_off():
    tree = datasets.random_tree(300, rng=1)
    nodes, _ = read_svg(draw.to_svg(tree, highlight=[123]))
    assert [s.text for s in nodes.values() if s.kind == "leaf" and s.fill] == ["123"]
    ends = ends_of(*read_svg(draw.to_svg(tree, fold=None)))
    assert [end.text for end in ends] == [str(leaf) for leaf in tree.frontier()]


@pytest.mark.parametrize(
    ("leaves", "texts"), [("", ["no leaves"]), ("a", ["a"]), ("ab", ["P", "a", "b"])]
)
def test_the_smallest_trees(leaves, texts, tmp_path):
    tree = pq.PQTree(leaves)
    nodes, _ = read_svg(tree._repr_svg_())
    assert sorted(shape.text for shape in nodes.values()) == texts
    assert len(draw.to_text(tree, counts=True).splitlines()) == len(texts)
    tree.render(tmp_path / "tree.png", counts=True)
    assert imread(tmp_path / "tree.png").min() < 0.5


@pytest.mark.slow
@pytest.mark.parametrize("deep", [False, True])
def test_a_notebook_gets_a_small_picture_of_a_huge_tree(deep):
    n = 100_000
    tree = (
        pq.PQTree.parse("(" * n + "x" + "".join(f" {i})" for i in range(n)))
        if deep
        else pq.PQTree(n)
    )
    svg = tree._repr_svg_()
    assert len(svg) < 50_000
    check_covers_the_frontier(ends_of(*read_svg(svg)), tree)


def test_the_graph_shows_in_a_notebook_without_dot(monkeypatch):
    monkeypatch.setenv("PATH", "")
    tree = pq.PQTree.parse(EXAMPLE)
    bundle = tree.to_graphviz(counts=True)._repr_mimebundle_(include=None, exclude=None)
    assert bundle == {"image/svg+xml": draw.to_svg(tree, counts=True)}


def test_the_source_keeps_its_layout_under_the_dot_engine():
    import pygraphviz

    tree = datasets.random_tree(20, rng=3)
    svg = pygraphviz.AGraph(string=tree.to_graphviz().source).draw(format="svg", prog="dot")
    nodes, edges = read_svg(svg)
    check_covers_the_frontier(ends_of(nodes, edges), tree)
    assert collisions(nodes, edges) == []


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in for dot is a shell script")
@pytest.mark.parametrize(("status", "start"), [(0, "from dot -Kdot -Tsvg"), (1, "<?xml")])
def test_a_system_dot_is_used_unless_it_fails(status, start, tmp_path, monkeypatch):
    dot = tmp_path / "dot"
    dot.write_text(f'#!/bin/sh\ncat >/dev/null\necho from dot "$@"\nexit {status}\n')
    dot.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    assert draw.to_svg(pq.PQTree(3)).startswith(start)


def test_threads_can_draw_at_once():
    trees = [datasets.random_tree(12, rng=seed) for seed in range(8)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(draw.to_svg, trees)) == [draw.to_svg(tree) for tree in trees]


@pytest.mark.parametrize(
    ("name", "start"),
    [("t.svg", b"<?xml"), ("t.PNG", b"\x89PNG"), ("t.pdf", b"%PDF"), ("t.dot", b"digraph")],
)
def test_files(name, start, tmp_path):
    pq.PQTree.parse(EXAMPLE).render(tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(start)
    assert os.listdir(tmp_path) == [name]


def test_rendering_in_a_new_process_prints_nothing(tmp_path):
    script = "import pqseriation as pq; pq.PQTree(1100).render('t.svg', fold=None)"
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, b"", b"")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"format": "gif"}, "'svg', 'png'"),
        ({"direction": "LR"}, "'down', 'right'"),
        ({"highlight": ["z"]}, "cannot highlight 'z'"),
        ({"fold": 0}, "fold must be"),
        ({"fold": None}, "too large for a PNG"),
    ],
)
def test_a_refusal_leaves_the_old_file(options, message, tmp_path):
    path = tmp_path / "tree.png"
    path.write_text("old")
    with pytest.raises(pq.InputError, match=message):
        draw.render(pq.PQTree(2000), path, **options)
    assert path.read_text() == "old"


def test_an_unknown_ending_and_a_missing_tree_are_named(tmp_path):
    with pytest.raises(pq.InputError, match=r"\.svg, \.png.*tree\.jpg"):
        draw.render(pq.PQTree(2), tmp_path / "tree.jpg")
    with pytest.raises(pq.InputError, match="only a PQTree or a PCTree can be drawn, not None"):
        draw.to_svg(None)


@given(random_trees(1, 25))
def test_the_text_view_nests_like_the_tree(tree):
    text, closers = "", []
    for line in draw.to_text(tree).splitlines():
        indent, word = re.fullmatch(r"([│├└─ ]*)(.*)", line).groups()
        while len(closers) > len(indent) // 3:
            text += closers.pop()
        if word in ("(P)", "[Q]"):
            closers.append(word[2])
            word = word[0]
        text += word if text[-1:] in "([" else f" {word}"
    assert text + "".join(reversed(closers)) == str(tree)


def test_the_text_view_folds_and_limits_its_indent():
    assert draw.to_text(pq.PQTree(1000), fold=14, highlight=[500]).splitlines() == [
        "(P)",
        "├─ 0",
        "├─ 1",
        "├─ <498 leaves, first: 2, last: 499>",
        "├─ 500  ◀",
        "├─ <497 leaves, first: 501, last: 997>",
        "├─ 998",
        "└─ 999",
    ]
    deep = pq.PQTree.parse("(" * 1500 + "x" + "".join(f" {i})" for i in range(1500)))
    text = draw.to_text(deep, fold=None)
    assert "depth 1500: x" in text
    assert max(map(len, text.splitlines())) < 330
