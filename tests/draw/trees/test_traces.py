import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pqseriation as pq
from pqseriation.draw.style import FAILURE, FULL_FILL
from tests.draw.naive import AWKWARD_LABELS, collisions, read_svg
from tests.tree.strategies import trees

BRACKETS = {"P": "()", "Q": "[]"}
SIGNS = {"full": "+", "partial": "~", "empty": "", "open": "?"}


def svg_of(shown):
    return shown._repr_mimebundle_()["image/svg+xml"]


def panels(svg):
    """Read each tree of a sheet back as text, with a sign of its state before each node."""
    nodes, edges = read_svg(svg)

    def text(name):
        kind, state = nodes[name].kind.split()
        assert (nodes[name].fill == FULL_FILL) == (state == "full") or state == "partial"
        below = sorted(
            (corners[-1][0], child) for (up, child), corners in edges.items() if up == name
        )
        inside = " ".join(text(child) for _, child in below)
        return SIGNS[state] + (inside.join(BRACKETS[kind]) if below else nodes[name].text)

    return [text(name) for name in nodes if name.endswith("n0")]


@pytest.mark.parametrize(
    ("text", "members", "number", "before", "after"),
    [
        ("((a b) c d)", "abc", 1, "?(?(+a +b) +c d)", "?(+(+a +b) +c d)"),
        ("(a b c d)", "cd", 1, "?(a b +c +d)", "?(a b +(+c +d))"),
        ("((a b c) d)", "bcd", 1, "?(?(a +b +c) +d)", "?(~[a +(+b +c)] +d)"),
        ("((a b) c d)", "bc", 2, "?(~[a +b] +c d)", "?(~[a +b +c] d)"),
        ("((a (b c)) d)", "cd", 2, "?(?(a ~[b +c]) +d)", "?(~[a b +c] +d)"),
        ("((a b) (c d))", "bd", 3, "?(~[a +b] ~[c +d])", "~[a +b +d c]"),
        ("[a (b c) d e]", "bd", 2, "?[a ~[+b c] +d e]", "~[a c +b +d e]"),
    ],
)
def test_a_step_shows_the_tree_before_and_after(text, members, number, before, after):
    assert panels(svg_of(pq.PQTree.parse(text).trace(members).steps[number])) == [before, after]


@pytest.mark.slow
@given(trees(min_size=2, max_size=7), st.data())
def test_a_sheet_runs_from_the_tree_to_the_result_with_nothing_crossed(pair, data):
    tree, _ = pair
    members = data.draw(st.sets(st.sampled_from(tree.leaves), min_size=2))
    trace = tree.trace(members)
    svg = svg_of(trace)
    texts = panels(svg)
    assert len(texts) == len(trace.steps)
    assert all(set(map(int, re.findall(r"\+(\d+)", text))) == members for text in texts)
    drawn = [pq.PQTree.parse(re.sub("[+~?]", "", text)) for text in texts]
    assert drawn[0] == tree
    assert drawn[-1] == (trace.tree if trace else drawn[-2])
    assert (FAILURE in svg) == (not trace)
    nodes, edges = read_svg(svg)
    assert collisions({k: v for k, v in nodes.items() if "partial" not in v.kind}, edges) == []


def test_labels_stay_text():
    svg = svg_of(pq.PQTree(AWKWARD_LABELS[:12]).trace(["<b>bold</b>", "\\N"]))
    texts = [shape.text for shape in read_svg(svg)[0].values()]
    assert set(AWKWARD_LABELS[:12]) <= set(texts)
    assert 'Keep {"<b>bold</b>", "\\\\N"} together' in texts


def test_a_long_trace_of_a_large_tree_gives_a_small_sheet(tmp_path):
    tree = pq.datasets.random_tree(2000, rng=1)
    trace = tree.trace(tree.frontier()[100:900])
    svg = svg_of(trace)
    assert f"Steps 13 to {len(trace.steps) - 12} are not drawn." in svg
    assert len(svg) < 400_000
    trace.steps[-1].render(tmp_path / "last.png")
    assert (tmp_path / "last.png").read_bytes().startswith(b"\x89PNG")


def test_the_trace_of_no_members_is_only_its_heading():
    assert [s.text for s in read_svg(svg_of(pq.PQTree(2).trace([])))[0].values()] == [
        "Keep {} together"
    ]
