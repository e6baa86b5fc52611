import random
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pqseriation import InputError, PQTree
from tests.tree.naive import random_nested, text_of
from tests.tree.strategies import trees


def is_run(order, members):
    return bool(re.fullmatch("0*1*0*", "".join(str(int(leaf in members)) for leaf in order)))


def by_the_paper(node, members):
    """Name the template whose pattern the node's children show, reading them as E, P and F."""
    shares = [len(members & set(child.leaves)) / child.size for child in node.children]
    pattern = "".join({0: "E", 1: "F"}.get(share, "P") for share in shares)
    is_root = members <= set(node.leaves)
    if set(pattern) == {"F"}:
        return node.kind + "1"
    if node.kind == "P":
        names = {0: "P2", 1: "P4", 2: "P6"} if is_root else {0: "P3", 1: "P5"}
        return names.get(pattern.count("P"))
    if re.fullmatch("E*P?F*|F*P?E*", pattern):
        return "Q2"
    return "Q3" if is_root and re.fullmatch("E*P?F*P?E*", pattern) else None


@pytest.mark.slow
@settings(max_examples=200)
@given(trees(), st.data())
def test_a_trace_keeps_the_orders_with_the_set_together_and_leaves_the_tree(pair, data):
    tree, orders = pair
    members = data.draw(st.lists(st.sampled_from(tree.leaves)))
    trace = tree.trace(members)
    kept = {order for order in orders if is_run(order, members)}
    assert bool(trace) == bool(kept)
    assert set(trace.tree.orders()) == kept if kept else trace.tree is None
    assert set(tree.orders()) == orders


@pytest.mark.slow
def test_each_step_is_the_template_of_the_paper_from_the_leaves_up():
    seen, chance = set(), random.Random(0)
    for _ in range(1200):
        tree = PQTree.parse(text_of(random_nested(range(chance.randint(3, 14)), chance)))
        order = tree.sample(chance.randrange(99))
        low, high = sorted(chance.sample(range(len(order)), 2))
        members = {*order[low : high + 1], *chance.sample(order, chance.randint(0, 2))}
        trace = tree.trace(members)
        assert trace.steps[0].template == "L1"
        done = set()
        for step in trace.steps[1:]:
            assert step.template == by_the_paper(step.node, members)
            below = [c for c in step.node.children if c.children and members & set(c.leaves)]
            assert done >= set(below)
            done.add(step.node)
            assert re.fullmatch(rf"The {step.node.kind}-node over \d[^.]*[\w}}]\.", step.sentence)
            seen.add(step.template)
        assert [step.template for step in trace.steps].count(None) == (not trace)
        assert (trace.steps[-1].template is None) == (not trace)
        assert (tree if tree.reduce(members) else None) == trace.tree
    assert seen == {"P1", "P2", "P3", "P4", "P5", "P6", "Q1", "Q2", "Q3", None}


@pytest.mark.parametrize(
    ("text", "members", "reason"),
    [
        ("[a b c d e]", "bd", "keeps c, which is empty, between the members in b and those in d"),
        ("[a (b c) d]", "abd", "keeps {b, c}, which is partial, between"),
        ("([a b c] d)", "bd", "a is in the way on one side and c on the other"),
        ("([(a b) c d] e)", "bce", "{a, b} is in the way on one side and d on the other"),
        ("((a b) (c d) (e f))", "ace", "{a, b}, {c, d} and {e, f}, but a run of members has only"),
        ("(((a b) (c d)) e)", "ace", "{a, b} and {c, d}, but only one of them can face"),
    ],
)
def test_a_failure_says_why(text, members, reason):
    trace = PQTree.parse(text).trace(members)
    assert reason in trace.steps[-1].sentence
    assert str(trace).endswith("No order of the tree keeps this set together.")


def test_the_smallest_sets_and_an_unknown_member():
    tree = PQTree("ab")
    assert [len(tree.trace(members).steps) for members in ("", "a", "aa", "ab")] == [0, 1, 1, 2]
    assert PQTree(0).trace([]).tree == PQTree(0)
    with pytest.raises(InputError, match="'z' is not a leaf"):
        tree.trace("az")


def test_a_trace_outlives_changes_to_either_tree():
    tree = PQTree("abcd")
    trace = tree.trace("ab")
    assert tree.reduce("ac")
    assert trace.tree.reduce("bc")
    assert (str(tree), trace.steps[1].node.count()) == ("((a c) b d)", 24)
    assert "a and b, go under" in trace.steps[1].sentence


def test_a_deep_tree_gives_short_lines_without_raw_escapes():
    n = 3000
    tree = PQTree.parse("(" * n + '"\\u001b[2J"' + "".join(f" {i})" for i in range(n)))
    lines = str(tree.trace(["\x1b[2J", n - 1])).splitlines()
    assert len(lines) == n + 3
    assert all(len(line) < 200 and line.isprintable() for line in lines)
