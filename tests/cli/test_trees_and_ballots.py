"""Newick, files of orders, ballots, --within and `untangle`."""

from itertools import permutations
from pathlib import Path

import numpy as np
import pytest

import pqseriation as pq

NAMES = "".join(f"# ALTERNATIVE NAME {k}: {name}\n" for k, name in enumerate("abcde", 1))
PABULIB = """META
key;value
vote_type;approval
PROJECTS
project_id;cost;name
a;1;"one; two"
b;2;b
c;3;c
VOTES
voter_id;age;vote
1;30;a,c
2;;c,b
3;41;b,c
4;50;
"""


def test_newick_in_and_out(run):
    assert run("tree in.txt", "((a:1,b:2)0.9,(c,(d,e)));\n").out == "((a b) (c (d e)))\n"
    assert run("tree line.csv -o line.nwk").status == 0
    assert pq.read("line.nwk", format="newick") == pq.PQTree.parse("[a b c d]")
    assert "read as Newick: line 2, column 3" in run("count in.txt", "(a,\nb,,c);").err
    assert run("tree cycle.csv --circular -o ring.nwk").status == 2


def test_within_takes_a_tree_by_the_spelling_of_its_leaves(run):
    order = run("seriate line.csv --within in.txt", "((a,d),(b,c));").out.strip().split(",")
    assert order in pq.PQTree.parse("((a d) (b c))")
    np.save("line.npy", pq.read("line.csv").values)
    assert run("seriate line.npy --within in.txt", "((0,1),(2,3));").status == 0
    assert "the tree lacks 'd'" in run("seriate line.csv --within in.txt", "(a,b,c);").err
    assert "no PQ-tree" in run("seriate line.csv --within cycle.csv").err


def test_a_file_of_orders(run):
    genomes = run("tree in.txt", "# two\n> left\n1 2 3\n4 5 6 $\n\n> right\n1 -4 -3 -2 5 6 $\n")
    assert (genomes.out, "signs are ignored" in genomes.err) == ("[1 [2 3 4] 5 6]\n", True)
    run("orders example:prea_fortin_19 -o all.csv")
    assert run("tree all.csv").out == run("tree example:prea_fortin_19").out
    assert run("tree in.txt --format orders", "0,1,2,3\n1,0,2,3\n").out == "[(0 1) 2 3]\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("((a,b),(c,d))", "((a b) (c d))"),
        ("# a tree\n((a,b),(c,d));[0.5]", "((a b) (c d))"),
        ("0,1,2,3,4\n1,0,2,3,4", "[(0 1) 2 3 4]"),
        ("1 2 3 4 $\n1 -3 -2 4 $", "[1 (2 3) 4]"),
        (">x\n1 2 3 4 |\n>y\n1 -3 -2 4 |", "[1 (2 3) 4]"),
        (">x\na b -c d\n>y\na c b d", "[a (b c) d]"),
        ("+a +b +c +d\n+a -c -b +d", "[a (b c) d]"),
        ("human a b c d\nmouse a c b d", "[a (b c) d]"),
        ("3\n1,a\n2,b\n3,c\n5,5,2\n3,1,2,3\n2,3,2,1", "[a b c]"),  # PrefLib's old layout
    ],
)
def test_other_forms_of_trees_orders_and_ballots(run, text, expected):
    assert run("tree in.txt", text).out == expected + "\n"


@pytest.mark.filterwarnings("ignore::pqseriation.io.ReadWarning")
def test_permutations_stay_a_table_or_a_matrix_where_one_is_wanted(run):
    assert run("seriate in.txt --json", "3,1,5,2,4\n1,3,5,2,4\n4,3,2,1,5").json["columns"]
    assert pq.read("in.txt").values.shape == (3, 5)
    assert run("check in.txt --json", "0,2,1,3\n2,0,3,1\n1,3,0,2\n3,1,2,0").json["kind"]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (">a\n1 2 3 $\n>b\n1 2 4 $\n", "line 3: the order on line 1 has '3', but that on line 3"),
        (">a\n1 2 -1 $\n", "line 1: '1' comes twice"),
        (">a\n1 2 $\n3 4 $\n", "line 3: this genome has several chromosomes"),
        (">a\n1 2 3 @\n", "line 2: this genome is circular"),
        ("# DATA TYPE: soi\n" + NAMES + "1: 1,2\n2: 1;2\n", "line 8: '2: 1;2' is no ballot"),
        ("# DATA TYPE: soi\n" + NAMES + "1: 1,9\n", "line 7: the alternative 9 has no name"),
        ("# DATA TYPE: toi\n" + NAMES + "1: 1,{2,1}\n", "line 7: the alternative 1 comes twice"),
        ("# DATA TYPE: soc\n" + NAMES + "1: 1,2\n", "line 7: a ballot of the type soc must rank"),
        ("# DATA TYPE: wmd\n" + NAMES, "which is no ballots"),
        ("# DATA TYPE: soc\n" + NAMES, "no ballots"),
        (PABULIB + "5;1;z\n", "line 15: 'z' is not one of the projects"),
        (PABULIB.replace("approval", "ordinal"), "only approval ballots"),
    ],
)
def test_malformed_files_get_their_line(run, text, words):
    result = run("count in.txt", text)
    assert (result.status, words in result.err) == (2, True), result.err


def is_single_peaked(classes, axis):
    """Whether no candidate is liked less than one on each side of it."""
    ranks = [next((k for k, own in enumerate(classes) if x in own), 9) for x in axis]
    return not any(min(ranks[:k]) < ranks[k] > min(ranks[k + 1 :]) for k in range(1, len(axis) - 1))


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["soc", "soi", "toc", "toi", "cat"])
@pytest.mark.parametrize("seed", range(4))
def test_the_orders_are_the_single_peaked_axes(run, kind, seed):
    rng, ballots, text = np.random.default_rng(seed), [], f"# DATA TYPE: {kind}\n{NAMES}"
    for _ in range(2 + seed):
        ranked = rng.permutation(5)[: 5 if kind in ("soc", "toc") else rng.integers(1, 5)] + 1
        cuts = range(1, len(ranked)) if kind[0] == "s" else np.sort(rng.integers(1, 5, 2))
        classes = [own.tolist() for own in np.split(ranked, cuts) if len(own) or kind == "cat"]
        ballots.append((int(rng.integers(1, 4)), classes))
        cells = [str(own[0]) if len(own) == 1 else f"{{{str(own)[1:-1]}}}" for own in classes]
        text += f"{ballots[-1][0]}: {','.join(cells)}\n"
    against = {
        ",".join("abcde"[x - 1] for x in axis): sum(
            n for n, own in ballots if not is_single_peaked(own, axis)
        )
        for axis in permutations(range(1, 6))
    }
    assert set(run("orders in.txt", text).lines) == {axis for axis in against if not against[axis]}
    most, least = run("orders in.txt --without voters"), min(against.values())
    assert {against[axis] for axis in most.lines} == {least}
    assert f"dropped {least} of {sum(n for n, _ in ballots)} voters" in most.err or not least


def test_approval_ballots(run):
    assert run("tree in.txt", PABULIB).out == "[a c b]\n"
    dropped = run("check in.txt --most", PABULIB + "5;1;a,b\n6;1;b,a\n")
    assert "dropped 1 of 6 voters, the fewest possible: line 11" in dropped.err
    assert "the ballots of 6 voters on 3 candidates" in dropped.err
    assert "1 of 3 candidates" in run("count in.txt --without items").err
    assert run("draw in.txt --most --table -o votes.svg").status == 0
    assert "takes voters or items" in run("count in.txt --without sets").err


@pytest.mark.slow
def test_untangle(run):
    Path("a.nwk").write_text("((1,2),(3,4),only);")
    result = run("untangle a.nwk in.txt -o both.pdf", "((1 3) (2 4))")
    assert "4 common leaves have 1 crossing, the fewest possible" in result.err
    assert [len(line.split(",")) for line in result.lines] == [5, 4]
    assert Path("both.pdf").read_bytes().startswith(b"%PDF")
    assert "no leaf in common" in run("untangle a.nwk hosts.nwk").err
    assert run("untangle a.nwk a.nwk --json").json["crossings"] == 0
    assert run("untangle a.nwk line.csv").status == run("untangle a.nwk a.nwk -o x.csv").status == 2


@pytest.mark.parametrize("flags", ["", "--transpose", "--objective blocks"])
def test_seriate_orders_the_candidates_of_ballots(run, flags):
    names = "".join(f"# ALTERNATIVE NAME {k}: {name}\n" for k, name in enumerate("cab", 1))
    Path("votes.soc").write_text(f"# DATA TYPE: soc\n{names}2: 2,3,1\n1: 1,3,2\n")
    assert run(f"seriate votes.soc {flags}").lines in (["a,b,c"], ["c,b,a"])


def test_filling_gaps_keeps_the_voters(tmp_path):
    path = tmp_path / "votes.soc"
    names = "".join(f"# ALTERNATIVE NAME {k}: {name}\n" for k, name in enumerate("abc", 1))
    path.write_text(f"# DATA TYPE: soc\n{names}2: 2,3,1\n1: 1,3,2\n")
    assert sorted(pq.read(path).left_out) == ["ballot", "voters"]
    assert pq.read(path, fill=0).left_out == pq.read(path).left_out
