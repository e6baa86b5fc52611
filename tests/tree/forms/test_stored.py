import copy
import datetime
import json
import pickle
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pqseriation import InputError, PQTree
from tests.tree.invariants import check_invariants
from tests.tree.strategies import trees

# Files written in these forms must stay readable, so the two samples never change.
TEXT_1 = r'[(None True -2.5 7 inf) "7" ("" "a \"b\"\n" "None" Köln) <1 <x>>]'
JSON_1 = (
    '{"format": "pqseriation-tree", "version": 1, "leaves": [null, true, -2.5, 7, '
    r'{"float": "inf"}, "", "7", "a \"b\"\n", "K\u00f6ln", "None", [1, ["x"]]], '
    '"frontier": [0, 2, 1, 3, 4, 6, 5, 7, 8, 9, 10], '
    '"nodes": [["Q", 0, 11], ["P", 0, 5], ["P", 6, 10]]}'
)

awkward = st.text(" ()[]<>{}\"'\\,\n\t\x00\ufeff\u2028\ud800-.01e") | st.sampled_from(
    ["None", "True", "inf", "-inf", "nan", "1", "1.0", "1e5", "007"]
)
scalars = st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | st.text()
labels = st.recursive(
    scalars | awkward, lambda inner: st.lists(inner, max_size=3).map(tuple), max_leaves=4
)


def test_version_1_samples():
    frontier = (None, -2.5, True, 7, np.inf, "7", "", 'a "b"\n', "Köln", "None", (1, ("x",)))
    from_text, from_json = PQTree.parse(TEXT_1), PQTree.from_json(JSON_1)
    assert from_text == from_json
    assert repr(from_text.frontier()) == repr(from_json.frontier()) == repr(frontier)
    assert from_text.count() == 120 * 24 * 2
    assert from_json.to_json() == JSON_1
    assert str(from_json) == r'[(None -2.5 True 7 inf) "7" ("" "a \"b\"\n" Köln "None") <1 <x>>]'


@pytest.mark.slow
@given(trees(), st.lists(labels, min_size=7, max_size=7, unique=True))
def test_round_trips_keep_labels_and_their_types(case, names):
    numbered, _ = case
    tree = PQTree(names[: len(numbered.leaves)])
    assert tree.reduce_all([names[i] for i in members] for members in numbered.sets())
    text = str(tree).encode().decode()
    copies = [PQTree.from_json(tree.to_json()), pickle.loads(pickle.dumps(tree))]
    copies += [copy.deepcopy(tree), copy.copy(tree)]
    assert all(repr(other.leaves) == repr(tree.leaves) for other in copies)
    for other in (*copies, PQTree.parse(text), eval(repr(tree))):
        assert other == tree
        assert str(other) == text
        assert repr(other.frontier()) == repr(tree.frontier())


def test_numpy_scalars_are_stored_as_the_equal_python_values():
    tree = PQTree([np.int8(3), np.float32(0.5), np.str_("a b"), np.False_, (np.uint64(2),)])
    assert str(tree) == '(False 0.5 3 "a b" <2>)'
    assert PQTree.from_json(tree.to_json()) == tree


@pytest.mark.parametrize(
    "label",
    [
        float("nan"),
        b"x",
        frozenset({1}),
        (1, 2j),
        datetime.date(2020, 1, 1),
        np.timedelta64(3, "ns"),
        "\ud83d\ude00",
        pytest.param(10**5000, id="vast"),
    ],
)
def test_labels_that_cannot_come_back_are_printed_but_not_stored(label):
    tree = PQTree([label, "other"])
    with pytest.raises(InputError, match="would not come back from JSON"):
        tree.to_json()
    with pytest.raises(InputError, match="cannot be read back"):
        PQTree.parse(str(tree))
    assert pickle.loads(pickle.dumps(tree)).count() == 2


def test_leaves_known_only_by_identity():
    tree = PQTree([object() for _ in range(6)])
    assert copy.deepcopy(tree) == tree
    sent = pickle.loads(pickle.dumps(tree))
    assert np.array_equal(next(sent.order_batches(9)), next(tree.order_batches(9)))


@pytest.mark.parametrize(
    ("text", "canonical"),
    [
        ("[7 6 5 4 (3 1 2)]", "[(1 2 3) 4 5 6 7]"),
        ("\ufeff [ b\r\n\ta ]\n", "(a b)"),
        ("(([a b c]))", "[a b c]"),
        ("[(a b c)]", "(a b c)"),
        ("((a)[b])", "(a b)"),
        ("[]", "()"),
        ("(007 1e2 a/b)", '(100.0 "007" "a/b")'),
    ],
)
def test_lenient_spellings(text, canonical):
    assert str(PQTree.parse(text)) == canonical


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "line 1, column 1: expected a tree"),
        ("(a\n [b c", "line 2, column 2: this '[' is never closed"),
        ("(a b]", "column 5: expected ')', not ']'"),
        ("(a b))", "column 6: unexpected ')' after the end"),
        ("a b", "column 3: unexpected 'b' after the end"),
        (")", "column 1: unexpected ')'"),
        ("(a () b)", "column 4: this node has no children"),
        ("(a, b)", "column 3: unexpected comma"),
        ("('a' b)", "column 2: unexpected single quote"),
        ('(a "b)', "column 4: this quoted label is never closed"),
        (r'("a\q")', "column 4: a quoted label has a bad escape"),
        ('(a"b")', "column 3: expected a space"),
        ("(1 <2> 1.0)", "column 8: the leaf 1.0 is given twice"),
        ("<a (b c)>", "column 4: unexpected '(' inside a tuple"),
        ("<" * 17, "column 17: tuples nest at most 16 deep"),
        ("(1e999)", "column 2: this number is too large"),
        pytest.param("9" * 5000, "column 1: this number is too large", id="vast"),
        (None, "text must be a str"),
    ],
)
def test_malformed_text(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        PQTree.parse(text)


def changed(**fields):
    return json.dumps(json.loads(PQTree("abcd").to_json()) | fields)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"a":\n }', "line 2, column 2: not valid JSON"),
        (b"\xff\xff\xff", "not valid JSON"),
        pytest.param("[" * 100_000, "nested too deeply", id="deep"),
        ("[]", "not a saved tree"),
        (changed(version=2), "format version 2"),
        (changed(leaves="abcd"), '"leaves" must be a list'),
        (changed(leaves=[1, 2, {}, 4]), "leaves[2]: {} is not a label"),
        (changed(leaves=[1, 2, float("nan"), 4]), "leaves[2]: nan is not a label"),
        (changed(leaves=[1, 2, 2, 4]), "2 is given twice"),
        (changed(frontier=[0, 1, 2]), "3 entries for 4 leaves"),
        (changed(frontier=[0, 1, 1, 2]), "frontier[2]"),
        (changed(nodes=[]), "the root must cover all places"),
        (changed(nodes=[["R", 0, 4]]), "nodes[0]: expected"),
        (changed(nodes=[["P", 0, 5]]), "nodes[0]: a node covers"),
        (changed(nodes=[["P", 0, 4], ["Q", 0, 4]]), "nodes[1]: nodes go once each"),
        (changed(nodes=[["P", 0, 4], ["P", 0, 2], ["P", 1, 3]]), "nodes[2]: it overlaps"),
    ],
)
def test_malformed_json(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        PQTree.from_json(text)


@st.composite
def damaged(draw, text, pieces):
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(text)))
        text = text[:start] + draw(pieces) + text[start + draw(st.integers(0, 3)) :]
    return text


def assert_is_sound(tree):
    check_invariants(tree)
    assert PQTree.parse(str(tree)) == tree == PQTree.from_json(tree.to_json())


@settings(max_examples=200)
@given(st.text() | awkward | damaged(TEXT_1, awkward))
def test_any_text_gives_a_sound_tree_or_a_position(text):
    try:
        outcome = PQTree.parse(text)
    except InputError as error:
        outcome = str(error)
    if isinstance(outcome, str):
        assert re.match(r"line \d+, column \d+: ", outcome)
    else:
        assert_is_sound(outcome)


values = st.recursive(scalars, lambda inner: st.lists(inner, max_size=4), max_leaves=6)
node_lists = st.lists(st.tuples(st.sampled_from("PQ"), st.integers(-1, 3), st.integers(1, 5)))


@settings(max_examples=200)
@given(
    damaged(JSON_1, st.text('0123456789[]{},:"-.e', max_size=2))
    | st.dictionaries(st.sampled_from(["version", "leaves", "frontier", "nodes"]), values).map(
        lambda fields: changed(**fields)
    )
    | node_lists.map(lambda nodes: changed(nodes=[("Q", 0, 4), *nodes]))
)
def test_any_json_gives_a_sound_tree_or_an_input_error(text):
    try:
        tree = PQTree.from_json(text)
    except InputError:
        return
    assert_is_sound(tree)
