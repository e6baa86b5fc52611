"""Awkward files: what the command makes of them, what it says, and whether its advice works."""

import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest

import pqseriation as pq
from pqseriation.cli.arguments import parse
from pqseriation.cli.inputs import Input

PITS, TREES = "P1,P2,P3,P4", "ash,cedar,birch,damson"
ROBINSON = "--measure robinson"


@pytest.fixture(autouse=True)
def awkward_files(tmp_path):
    shutil.copytree(Path(__file__).with_name("awkward"), tmp_path, dirs_exist_ok=True)


def is_either_way(found, order):
    return found.strip().split(",") in (order.split(","), order.split(",")[::-1])


@pytest.mark.parametrize(
    ("arguments", "flags", "order"),
    [
        ("pairs_dist.csv", "", "a,c,b,d"),
        ("pairs_noheader.dist", "--kind dissimilarity", "a,c,b,d"),
        ("ani_triangle.matrix", "--kind similarity", "ash,cedar,elm,birch,damson"),
        (f"long_table.csv {ROBINSON}", "--format long", PITS),
        ("pairs_five_columns.tsv", "--use 1,2,3 --kind dissimilarity", "a.fa,b.fa,c.fa,d.fa"),
        (f"numeric_metadata.csv {ROBINSON} --drop depth", "", PITS),
        (f"total_first.csv {ROBINSON} --transpose", "", "bowl,jar,pin"),
        (f"text_with_digit.csv {ROBINSON}", "", PITS),
        (f"r_row_numbers.csv {ROBINSON}", "", PITS),
        (f"percent.csv {ROBINSON}", "", PITS),
        (f"r_row_numbers_words.csv {ROBINSON}", "", "Mill,Barn,Ford,Hill"),
        (f"phase_labels.csv {ROBINSON}", "", "4,3,2b,1"),
        (f"dash_zero.csv {ROBINSON}", "--fill 0", PITS),
        ("asymmetric.csv", "--symmetrize mean", "a,b,c,d"),
        ("nan_diagonal.phy", "", "a,c,b,d"),
        ("distances.nex", "", TREES),
        ("mega.meg", "", TREES),
        ("names_with_digits.phy", "", "Strain 2,Strain 1,Strain 3"),
    ],
)
def test_the_right_order_comes_or_the_flags_are_named(run, arguments, flags, order):
    assert is_either_way(run(f"seriate {arguments} {flags}").out, order)
    bare = run(f"seriate {arguments}")
    assert is_either_way(bare.out, order) or all(
        f"--{flag.strip()}" in bare.err for flag in flags.split("--")[1:]
    )


def test_identities_with_gaps(run):
    order = run("seriate ani_gaps.matrix --kind similarity --fill 0").out.strip().split(",")
    assert {"birch", "damson"} in (set(order[:2]), set(order[-2:]))
    advice = run("seriate ani_gaps.matrix").err
    assert "--kind similarity" in advice
    assert "--fill" in advice


@pytest.mark.parametrize(
    "arguments",
    ["long_presence.csv --format long --c1p rows", "long_presence.csv --c1p rows"],
)
def test_a_long_table_of_presences(run, arguments):
    assert run(f"count {arguments}").out == "2\n"
    assert is_either_way(run(f"orders {arguments}").lines[0], "G1,G2,G3")


def test_marks_and_an_indented_comment(run):
    words = Path("x_marks.csv").read_text().replace(",x", ",yes").replace(",,", ",no,")
    words = words.replace(",,", ",no,").replace(",\n", ",no\n")
    for name in ("x_marks.csv", "in.txt"):
        order = run(f"check {name} --c1p rows --json", words).json["order"]
        assert is_either_way(",".join(order), "G2,G1,G4,G3")
    assert run("count indented_comment.mtx").out == "2\n"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("seriate explicit.tsp", "TSPLIB"),
        ("seriate ranks.soc", "PrefLib"),
        ("check swapped_message.csv --c1p rows", "[1, 2] (row 'P3', column 'pin')"),
        ("check swapped_message.csv --c1p columns", "[1, 2] (row 'P3', column 'pin')"),
        (f"check dash_zero.csv {ROBINSON} --transpose", "row 'P4', column 'bowl'"),
        ("check in.txt --measure robinson --transpose", "column 'y' is all zeros"),
    ],
)
def test_a_refusal_names_the_cause(run, line, words):
    refusal = run(line, "pit,x,y,z\na,1,0,1\nb,2,0,0")
    assert (refusal.status, words in refusal.err) == (2, True), refusal.err


def test_the_summary_shows_what_was_counted_and_what_was_not(run):
    assert "4 rows (P1, P3, P2, P4) by 4 columns (depth, bowl, jar, pin)." in (
        run(f"seriate numeric_metadata.csv {ROBINSON}").err
    )
    dropped = run(f"fit numeric_metadata.csv {ROBINSON} --drop 2").err
    assert "3 columns (bowl, jar, pin); left out: depth." in dropped
    assert "as dissimilarities; used: from, to, dist." in run("embed pairs_dist.csv").err


@pytest.mark.parametrize("command", ["count", "orders", "sample", "tree", "check --json"])
def test_a_bare_result_has_no_summary_but_keeps_its_notes(run, command):
    assert run(f"{command} pairs_dist.csv").err == ""
    assert "--kind dissimilarity" in run(f"{command} pairs_noheader.dist").err


MATRIX = ",a,b,c\na,0,1,{}\nb,1,0,2\nc,{},2,0"
FINDS = "pit,type,stone,n\nP1,axe,flint,1\nP1,awl,chert,2\nP2,awl,flint,3\nP3,pin,chert,1"
PAIRS = "a,x\nb,x\nb,y\nc,y\nc,z"
SQUARE = "5 0 0 1\n3 0 2 0\n0 0 4 1\n0 7 1 0"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "text", "remedy", "points"),
    [
        *(
            ("seriate", MATRIX.format(3, 4), f"--symmetrize {how}", "a b c")
            for how in ("mean", "min", "max")
        ),
        ("seriate", "a b 1\nb a 2\nb c 2", "--symmetrize min", "a b c"),
        ("seriate", MATRIX.format("-", "NA"), "--fill NUMBER", "a b c"),
        ("seriate", "from,to,km\na,b,1\nb,c,1", "--fill NUMBER", "a b c"),
        ("check --c1p rows", "pit,x,y,z\na,1,-,0\nb,0,1,1", "--fill 0", "a b"),
        (
            f"seriate {ROBINSON}",
            FINDS.replace("pit,type,stone", "site,pit,type"),
            "--use pit,type,n",
            "axe awl pin",
        ),
        (f"seriate {ROBINSON}", FINDS.replace("type", "what"), "--use pit,what,n", "P1 P2 P3"),
        ("check", "a b 1 9\nb c 2 9\na c 3 9", "--use 1,2,3", "a b c"),
        ("check", "from,to,n,m\na,b,1,9\nb,c,2,9", "--use from,to,m", "a b c"),
        (f"seriate {ROBINSON}", "pit,age,x,y\na,12,1,0\nb,c.9,1,1\nc,7,0,1", "--drop age", "a b c"),
        (f"seriate {ROBINSON}", "site,pit,x,y\nN,a,1,0\nN,b,1,1\nS,c,0,1", "--drop site", "a b c"),
        (f"seriate {ROBINSON}", ",n,x,y\n1,wet,1,0\n2,dry,1,1\n3,cut,0,1", "--drop n", "1 2 3"),
        (f"seriate {ROBINSON}", "pit,x,y,Sum\na,1,0,7\nb,1,1,9", "--drop Sum", "a b"),
        (f"seriate {ROBINSON}", "grave,type,n\n1,1,5\n1,2,1\n2,2,3", "--format long", "1 2"),
        ("check --c1p rows", PAIRS, "--format long", "a b c"),
        ("check --c1p columns", f"grave,type\n{PAIRS}", "--format sets", "a b c grave type x y z"),
        ("check --c1p rows --format long", f"d,w\n{PAIRS}", "--labels none", "a b c d"),
        ("seriate", PAIRS, "--format edges", "a b c x y z"),
        ("check", "name,to,n,m\n1,2,1,9\n1,3,2,9", "--format edges", None),
        ("check", "DL n=2\na,0,1\nb,1,0", "--format csv", "a b"),
    ],
)
def test_a_named_remedy_leads_to_a_result(run, line, text, remedy, points):
    assert remedy in run(f"{line} in.txt", text).err
    remedy = remedy.replace("NUMBER", "1")
    result = run(f"{line} in.txt {remedy} --json")
    if points is None:  # a second question, whose answer ends the matter
        assert "--use name,to,n" in result.err
        result, points = run(f"{line} in.txt {remedy} --use name,to,n --json"), "1 2 3"
    assert sorted(result.json["order"]) == sorted(points.split())


def given(line, text=None):
    if text is not None:
        Path("in.txt").write_text(text)
    return Input(parse(shlex.split(line)))


@pytest.mark.parametrize(
    ("line", "text", "holds_table"),
    [
        ("seriate long_table.csv", None, True),
        ("check long_table.csv", None, False),
        ("seriate long_table.csv --kind similarity", None, False),
        ("seriate in.txt", f"source,target\n{PAIRS}", False),
        ("seriate in.txt", SQUARE, True),
        ("seriate in.txt --format matrix", SQUARE, False),
        ("check in.txt", SQUARE, False),
        ("seriate in.txt", "0 0 0 0\n3 0 0 0\n1 2 0 0\n4 1 3 0", False),
        ("seriate in.txt", ",a,b,x\na,5,0,1\nb,3,1,0\nc,0,0,4", True),
        ("seriate asymmetric.csv", None, False),
        ("seriate asymmetric.csv --format table", None, True),
        ("seriate square.npy", None, True),
    ],
)
def test_seriate_welcomes_a_table(run, line, text, holds_table):
    np.save("square.npy", np.loadtxt(SQUARE.splitlines()))
    assert given(line, text).holds_table == holds_table


def test_a_labelled_asymmetric_square_may_be_a_table(run):
    assert "--format table" in run("seriate asymmetric.csv").err
    assert run("seriate asymmetric.csv --format table --measure kendall").status == 0


def test_the_flags_that_read_a_file_again(run):
    for line in (
        "numeric_metadata.csv --measure kendall --use 1-4 --drop depth --drop jar --fill=-inf",
        "asymmetric.csv --symmetrize max",
        "long_table.csv",
        "numeric_metadata.csv --measure kendall --drop-rows P3",
    ):
        first = given(f"check {line}")
        again = given(shlex.join(["seriate", *first.reading_flags()])).reading.matrix
        assert np.array_equal(first.reading.matrix, again)


def test_the_corner_cell_is_written_back(run):
    reading = given("seriate table.csv").reading
    pq.write(reading.matrix, "again.csv")
    assert Path("again.csv").read_text() == Path("table.csv").read_text()
    assert given("seriate long_table.csv").reading.corner == "context"
    assert given("seriate in.txt", "x y z\na 1 2 3\nb 4 5 6").reading.corner == ""
