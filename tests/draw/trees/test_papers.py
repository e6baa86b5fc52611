"""Pictures for papers and slides: any order, the radial layout, TikZ and slides."""

import random
import re
import shutil
import subprocess
from itertools import combinations, pairwise
from pathlib import Path

import matplotlib.style
import numpy as np
import pytest
from PIL import Image

import pqseriation as pq
from pqseriation.cli import main
from pqseriation.draw import to_svg, to_tikz
from pqseriation.draw.trees.radial import radial_layout
from tests.draw.naive import AWKWARD_LABELS, read_svg
from tests.tree.naive import orders_of, random_nested, text_of


def leaves_in(svg):
    nodes, _ = read_svg(svg)
    leaves = [own for own in nodes.values() if own.kind.startswith("leaf")]
    return {own.text: np.mean(own.points, axis=0) for own in leaves}


def left_to_right(svg):
    leaves = leaves_in(svg)
    return tuple(sorted(leaves, key=lambda label: leaves[label][0]))


@pytest.mark.parametrize("seed", range(8))
def test_any_order_of_a_tree_is_drawn_and_no_other(seed):
    rng = random.Random(seed)
    nested = random_nested(list(range(7)), rng, 4)
    tree, orders = pq.PQTree.parse(text_of(nested)), sorted(map(tuple, orders_of(nested)))
    order = rng.choice(orders)
    assert left_to_right(to_svg(tree, order=iter(order))) == tuple(map(str, order))
    other = tuple(rng.sample(range(7), 7))
    if other not in orders:
        with pytest.raises(pq.InputError, match="not one of the tree's"):
            to_svg(tree, order=other)


@pytest.mark.slow
@pytest.mark.parametrize("text", ["[a (b c d) e [f g h] i]", "((a b) [c d e] (f g) h i)"])
@pytest.mark.parametrize("seed", range(6))
def test_any_order_of_a_ring_runs_clockwise_from_the_top(text, seed):
    tree = pq.PCTree.parse(f"circular {text}")
    order = np.roll(tree.sample(seed), seed).tolist()
    leaves = leaves_in(to_svg(tree, order=order))
    middle = np.mean(list(leaves.values()), axis=0)
    angles = {label: np.arctan2(*(at - middle) * [1, -1]) for label, at in leaves.items()}
    assert sorted(leaves, key=lambda label: (angles[label] + 0.3) % (2 * np.pi)) == order


def test_the_tree_of_near_orders_is_drawn_in_one_that_fits_with_both_counts(tmp_path):
    near = pq.near_orders(pq.datasets.load("robinson_1951_agreement"))
    pq.draw.render(near, tmp_path / "t.svg")
    svg = (tmp_path / "t.svg").read_text(encoding="utf-8")
    assert (left_to_right(svg), "The tree holds" in svg) == (tuple(near.ordered_labels), True)


def do_cross(a, b, c, d):
    def side(p, q, r):
        return (q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0])

    return side(a, b, c) * side(a, b, d) < -1e-9 and side(c, d, a) * side(c, d, b) < -1e-9


@pytest.mark.parametrize("seed", range(10))
def test_the_radial_layout_keeps_the_order_and_nothing_crosses(seed):
    tree = pq.datasets.random_tree(4 + 2 * seed, rng=seed)
    order = tree.sample(seed)
    layout = radial_layout(tree, order=order)
    leaves = sorted((p for p in layout.parts if not p.children), key=layout.angles.get)
    assert [leaf.text for leaf in leaves] == list(map(str, order))
    curves = [(p, layout.edge(p, child).tolist()) for p in layout.parts for child in p.children]
    for (p, one), (q, other) in combinations(curves, 2):
        pairs = ((*a, *b) for a in pairwise(one) for b in pairwise(other))
        assert p is q or not any(do_cross(*pair) for pair in pairs)


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
def test_200_leaves_print_at_170_mm_in_6_points(tmp_path):
    labels = [f"item{i}" for i in range(200)]
    nested = random_nested(list(range(200)), random.Random(1))
    tree = pq.PQTree.parse(re.sub(r"\d+", r"item\g<0>", text_of(nested)))
    tree.render(tmp_path / "t.svg", layout="radial", width="170mm")
    svg = (tmp_path / "t.svg").read_text(encoding="utf-8")
    sizes, texts = zip(*re.findall(r"<text[^>]*?([\d.]+)px[^>]*>([^<]*)<", svg), strict=True)
    assert (sorted(texts), min(map(float, sizes)) >= 6) == (sorted(labels), True)
    assert float(re.search(r'width="([\d.]+)pt"', svg)[1]) == pytest.approx(170 * 72 / 25.4)
    with pytest.warns(UserWarning, match='less than 6 pt.*layout="radial"'):
        tree.render(tmp_path / "t.svg", width="170mm")


@pytest.mark.slow
@pytest.mark.parametrize("format", ["svg", "png", "pdf", "eps", "tif", "tex", "dot"])
def test_the_radial_layout_takes_every_format_and_every_small_tree(format, tmp_path):
    for tree in (pq.PQTree(0), pq.PQTree(1), pq.PCTree(2), pq.PQTree.parse("[(a b) c $d$]")):
        tree.render(path := tmp_path / f"t.{format}", layout="radial", counts=True)
        assert path.stat().st_size > 100
    assert leaves_in(
        tree.to_graphviz(layout="radial")._repr_mimebundle_()["image/svg+xml"]
    ).keys() == set(tree.leaves)


def test_tikz_shades_full_and_partial_nodes_and_has_a_line_for_each_edge():
    tree = pq.PQTree.parse("((a b c) d e)")
    assert to_tikz(tree).count(r"\draw") == 6
    code = to_tikz(tree.trace("bcd").steps[1])
    low, high = map(float, re.search(r"partial=\{(.*?)\}\{(.*?)\}", code).groups())
    assert (0.2 < low < 0.7, high, len(re.findall(r"\[P, full\]", code))) == (True, 1, 1)
    with pytest.raises(pq.InputError, match="counts is for a tree"):
        to_tikz(tree.trace("ab"), counts=True)


@pytest.mark.slow
@pytest.mark.skipif(not (shutil.which("pdflatex") and shutil.which("pdftotext")), reason="no TeX")
def test_tex_compiles_every_sort_of_picture_and_prints_labels_as_typed(tmp_path):
    latin = [label for label in AWKWARD_LABELS if label.isascii()]
    odd = pq.PQTree([*latin, "Préa", "\\input{x}", "50%", "#1", "a\n[b]", "a\n*", "~"])
    tree, ring = (
        pq.PQTree.parse("((a b c) [d (e f) g] h)"),
        pq.PCTree.parse("circular [a (b c) d e]"),
    )
    near = pq.near_orders(pq.datasets.load("robinson_1951_agreement")).tree
    pictures = [to_tikz(odd, direction=way) for way in pq.draw.DIRECTIONS]
    pictures += [to_tikz(own, layout="radial", counts=True) for own in (odd, tree, ring)]
    pictures += [to_tikz(own, counts=True, fold=4) for own in (tree, ring, near, pq.PQTree(0))]
    pictures += map(to_tikz, [tree.trace("cde"), tree.trace("dg"), odd.trace(latin[:9])])
    pictures.append(to_tikz(pq.robinson.trace(pq.datasets.load("robinson_1951_agreement"))))
    tree.trace("cde").render(tmp_path / "slide.tex", slides=True)
    preamble = r"\documentclass{article}\usepackage{tikz}\pdfpagewidth=2m \begin{document}"
    body = "\\newpage\n".join([*pictures, r"\input{slide-2}"])
    (tmp_path / "d.tex").write_text(
        f"{preamble.replace('2m', '200cm')}\n{body}\\end{{document}}", "utf-8"
    )
    command = ["pdflatex", "-halt-on-error", "-no-shell-escape", "d.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
    text = subprocess.check_output(["pdftotext", "d.pdf", "-"], cwd=tmp_path, text=True)
    assert all(label in text for label in ("\\input{x}", "50%", "#1", "<b>bold</b>", "a--b->c"))


def test_slides_have_one_size_and_a_leaf_moves_only_when_it_must(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("x.sets").write_text("a b c d e f\nc d\nf a\nd e\nb c\na b\n")
    assert main(["trace", "x.sets", "--slides", "-o", "s.svg"]) == 0
    slides = [
        Path(f"s-{k + 1}.svg").read_text("utf-8") for k in range(len(list(Path().glob("s-*"))))
    ]
    assert len(slides) > 12
    assert len({re.search(r'viewBox="(.*?)"', svg)[1] for svg in slides}) == 1
    columns = [sorted(at[0] for at in leaves_in(svg).values()) for svg in slides]
    assert np.ptp(columns, axis=0).max() < 1
    orders = [left_to_right(svg) for svg in slides]
    for (before, after), svg in zip(pairwise(orders), slides[1:], strict=True):
        places = sorted(map(before.index, re.findall(r"\b[a-f]\b", re.search("{.*}", svg)[0])))
        assert before == after or max(np.diff(places)) > 1  # only a set that is apart moves leaves
    assert sum(before != after for before, after in pairwise(orders)) == 3
    assert (
        "".join(orders[-1]),
        "leaves 2 orders" in " ".join(re.findall(">(.*)</text>", slides[-1])),
    ) == ("fabcde", True)


@pytest.mark.slow
def test_a_trace_takes_a_width_and_a_method_has_slides(tmp_path):
    pq.PQTree(4).trace([0, 2]).render(tmp_path / "t.png", width="8in", dpi=50)
    assert Image.open(tmp_path / "t.png").width == 400
    trace = pq.robinson.trace(pq.datasets.load("robinson_1951_agreement"))
    trace.render(tmp_path / "s.png", slides=True, width="8in", dpi=50)
    sizes = [Image.open(path).size for path in tmp_path.glob("s-*.png")]
    assert (len(sizes), len(set(sizes))) == (len(trace.steps) + 1, 1)


@pytest.mark.slow
def test_a_saved_figure_is_the_same_under_a_dark_style(tmp_path):
    matrix = pq.datasets.load("robinson_1951_agreement")
    for style in ("default", "dark_background"):
        with matplotlib.style.context(style):
            pq.draw.save_figure(matrix, tmp_path / f"{style}.png", pq.seriate(matrix), dpi=50)
    assert (tmp_path / "default.png").read_bytes() == (
        tmp_path / "dark_background.png"
    ).read_bytes()


def test_a_circular_no_frames_each_ball_in_its_centres_row(tmp_path):
    from matplotlib.figure import Figure

    star = [[0, 1, 2, 2], [1, 0, 1, 1], [2, 1, 0, 2], [2, 1, 2, 0]]
    ax = pq.draw.plot_matrix(star, pq.recognize(star, circular=True), ax=Figure().subplots())
    (solid,) = (own for own in ax.collections if own.get_gid() == "solid-0")
    cells = {tuple(path.vertices[:4].mean(axis=0).round()[::-1]) for path in solid.get_paths()}
    assert cells == {(0, 0), (0, 1), (2, 2), (2, 1), (3, 3), (3, 1)}
    line = ["draw", "example:robinson_1951_agreement", "--circular", "--matrix"]
    assert main([*line, "-o", str(tmp_path / "no.svg")]) == 1
    assert "No circular order" in (tmp_path / "no.svg").read_text(encoding="utf-8")


def test_the_command_draws_all_members_of_circular_sets_in_a_given_order(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("r.sets").write_text("a b\nb c\nc d\nd a\n")
    assert main(["draw", "r.sets", "--circular", "--order", "c,b,a,d", "-o", "r.svg"]) == 0
    leaves = leaves_in(Path("r.svg").read_text(encoding="utf-8"))
    assert (min(leaves, key=lambda label: leaves[label][1]), len(leaves)) == ("c", 4)
    assert main(["draw", "r.sets", "--circular", "--layout", "radial", "-o", "r.tex"]) == 0
    assert Path("r.tex").read_text(encoding="utf-8").count(r"\node[leaf") == 4


def test_the_result_of_circular_sets_is_drawn_as_its_ring(tmp_path):
    pq.draw.render(pq.consecutive_ones([{1, 2}, {2, 3}, {3, 4}], circular=True), tmp_path / "r.svg")
    assert sorted(leaves_in((tmp_path / "r.svg").read_text(encoding="utf-8"))) == list("1234")


def test_a_picture_too_large_for_tex_is_refused():
    with pytest.raises(pq.InputError, match="too large for TeX"):
        to_tikz(pq.PQTree(800), fold=None)


def test_a_slide_from_an_earlier_run_is_pointed_out(tmp_path):
    trace = pq.PQTree(4).trace([0, 2])
    (tmp_path / f"s-{len(trace.steps) + 1}.dot").touch()
    with pytest.warns(UserWarning, match=r"s-3\.dot is an older file"):
        trace.render(tmp_path / "s.dot", slides=True)


@pytest.mark.parametrize("style", ["default", "dark_background"])
def test_a_plot_on_your_own_figure_contrasts_with_its_background(style):
    from matplotlib.colors import to_rgb
    from matplotlib.figure import Figure

    table = pq.datasets.load("robinson_1951_percentages")
    with matplotlib.style.context(style):
        ax = pq.draw.plot_table(
            table, pq.PQTree(table.labels), style="ford", ax=Figure().subplots()
        )
    (tree,) = (side for side in ax.child_axes if side.get_label() == "tree")
    background = np.mean(to_rgb(ax.figure.get_facecolor()))
    for colour in (ax.get_yticklabels()[0].get_color(), tree.collections[0].get_color()[0]):
        assert abs(np.mean(to_rgb(colour)) - background) > 0.8
    assert to_rgb(ax.get_facecolor()) == (1, 1, 1)
