from io import StringIO

import dendropy
import pytest
from Bio import Phylo
from hypothesis import given
from hypothesis import strategies as st

import pqseriation as pq
from pqseriation.tree import relabelled

plain = st.one_of(st.text(), st.integers(), st.floats(allow_nan=False), st.none(), st.booleans())


@given(
    st.lists(st.one_of(plain, st.tuples(plain, plain)), max_size=9, unique=True), st.integers(0, 99)
)
def test_any_tree_reads_back_equal(labels, seed):
    tree = relabelled(pq.datasets.random_tree(len(labels), rng=seed), labels)
    assert pq.PQTree.from_newick(tree.to_newick()) == tree


def test_the_stored_form():
    tree = pq.PQTree.parse('[(1 "1x") a_b "it\'s" "two words"]')
    text = "((1[&&NHX:pq=label],1x),'a_b','it''s','two words')[&&NHX:pq=Q];"
    assert (tree.to_newick(), pq.PQTree.from_newick(text)) == (text, tree)


@pytest.mark.parametrize("seed", range(5))
def test_other_programs_read_the_same_clades(seed):
    names = ["a_b", "two words", "x,y", "(z)", "é", "1", "p:q", "[r]", "it's"]
    tree = relabelled(pq.datasets.random_tree(9, rng=seed), names)
    text, clades, pending = tree.to_newick(), set(), [tree.root]
    for node in pending:
        clades.add(frozenset(node.leaves))
        pending += node.children
    theirs = dendropy.Tree.get(data=text, schema="newick")
    assert {frozenset(own.taxon.label for own in node.leaf_iter()) for node in theirs} == clades
    nodes = Phylo.read(StringIO(text), "newick").find_clades()
    assert {frozenset(own.name for own in node.get_terminals()) for node in nodes} == clades
    again = pq.PQTree.from_newick(theirs.as_string(schema="newick", preserve_spaces=True))
    assert set(again.leaves) == set(names)


@pytest.mark.parametrize(
    "text",
    [
        "((a,b),c);",
        "[&R] ( (a:1e-3, b:2)95/0.9:0.1[&&NHX:S=x] ,\n c [a [nested] remark]:1 ) root : 0 ;\n",
        "((('a'),'b')'in ner',c)",
        "((a[it's [nested [three] deep]],b:1::0.4),c);;",
    ],
)
def test_lengths_supports_and_comments_are_skipped(text):
    assert str(pq.PQTree.from_newick(text)) == "((a b) c)"


@pytest.mark.slow
def test_any_depth():
    text = "(" * 50_000 + "x" + "".join(f",t{k})" for k in range(50_000)) + ";"
    tree = pq.PQTree.from_newick(text)
    assert tree.count() == 2**50_000
    assert pq.PQTree.from_newick(tree.to_newick()) == tree


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        ("(a,\n(b,c);", "line 1, column 1: this bracket is never closed"),
        ("(a,b));", "column 6: unexpected \\)"),
        ("(a,,b);", "column 4: this leaf has no name"),
        ("(a,'b);", "quoted name is never closed"),
        ("(a,b[);", "comment is never closed"),
        ("(a:x,b);", "'x' is not a number"),
        ("(a,b)(c,d);", "unexpected \\("),
        ("(a\nb,c);", "line 2, column 1: a comma is missing"),
        ("(a,b);\n(a,b);", "line 2, column 1: this is a second tree"),
        ("(a,b,a);", "line 1, column 6: the leaf 'a' is given twice"),
        ("(a,b,\nc,'a');", "line 2, column 3: the leaf 'a' is given twice"),
        ("[only a comment]", "expected a tree"),
        ('("a,b",c);', "column 2: Newick puts a name in single quotes"),
        ("#NEXUS\nbegin trees; tree t = (a,b); end;", "this is NEXUS"),
        ("(a,[&&NHX:pq=Q](b,c,d));", "column 4: .* the mark pq=Q here"),
        ("(a,b)[&&NHX:pq=C];", "does not know the mark"),
    ],
)
def test_malformed_text(text, words):
    with pytest.raises(pq.InputError, match=words):
        pq.PQTree.from_newick(text)
