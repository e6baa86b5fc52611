"""Graphs, sets and trees in the forms that people have, and tables that mislead."""

import shutil
from pathlib import Path

import pytest

from tests.cli.test_advice import suggestions

FOLDER = Path(__file__).with_name("awkward") / "forms"
NEOTOMA = "neotoma.csv --transpose --drop-rows 'Model 1' --fill 0"


@pytest.fixture(autouse=True)
def files(tmp_path):
    shutil.copytree(FOLDER, tmp_path, dirs_exist_ok=True)


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("seriate weights_zero_diagonal.csv --kind similarity", "3 0 5 1 6 2 4"),
        ("seriate neighbours.txt --circular --first 1", None),
        ("seriate counts_then_edges.txt", "1 4 2 5 3"),
        ("seriate counts_then_e_lines.col", "1 3 2 4"),
        ("seriate node_link.json", "a c b d"),
        ("seriate nested_lists.json", "0 2 1"),
        ("seriate pairs.ld", "3_1 1_7 4_2 2_5"),
        ("seriate pairs.ld --use SNP_A,SNP_B,R2", "3_1 1_7 4_2 2_5"),
        ("seriate pairs_position_as_weight.ld", "rsA rsC rsB"),
        ("seriate long_header_again.csv --format long --use Layer,Species,Count", "1 2 3"),
        ("seriate cross.csv", "m2 m1 m3"),
    ],
)
def test_the_order(run, line, expected):
    order = " ".join(map(str, run(f"{line} --json").json["order"])).split()
    if expected is None:
        assert order in (list("13524"), list("14253"))
    else:
        assert expected.split() in (order, order[::-1])


def test_the_counts(run):
    assert run("count sets.gmt --c1p columns").out == "4\n"
    assert run("count size_line.txt --c1p columns").out == "2\n"
    assert run("count graphs.g6").out == "0\n"  # a ring of six


@pytest.mark.parametrize(
    ("name", "words"),
    [("graphs_called_fasta.g6", "2 graphs"), ("named_trees.txt", "list of trees")],
)
def test_several_in_one_file_are_named_with_no_advice_that_misreads_them(run, name, words):
    status, _, told = run(f"count {name}")
    assert (status, words in told, suggestions(told)) == (2, True, [])


@pytest.mark.parametrize(
    ("line", "rows", "columns"),
    [
        ("drop_turns_long.csv --drop Age", 6, "elm fir oak sedge"),
        ("drop_turns_long.csv --use fir,oak,Zone", 6, "fir oak"),
        ("wide_taken_as_long.csv", 5, "glazed painted plain ribbed"),
        ("depth_and_weight.csv --drop Spit,Sediment..kg.", 8, "blade core flake point"),
        (NEOTOMA, 5, "Pinus Salix Tilia Ulmus"),
    ],
)
def test_following_the_first_advice_ends_in_the_right_table(run, line, rows, columns):
    for _ in range(3):
        told = run(f"seriate {line}")
        pressing = [own for own in told.err.splitlines() if "error:" in own or "unlike" in own]
        if pressing:
            line += " " + suggestions(pressing[0])[0]
    facts = run(f"seriate {line} --json").json
    assert (len(facts["order"]), sorted(facts["columns"])) == (rows, columns.split())


def test_the_notes(run):
    assert suggestions(run("seriate weights_zero_diagonal.csv").err)[0] == "--kind similarity"
    assert "CHECK" not in run("seriate weights_zero_diagonal.csv --kind dissimilarity").err
    assert "an empty row" in run(f"seriate {NEOTOMA}").err


@pytest.mark.parametrize(
    "text",
    [
        "1 0\n1 1 0\n0 1\n1 0 1 1",
        "[first]\na b c\nb c d e\n[second]\nc d",
        "x (a b) c\ny (a c d) b",
    ],
)
def test_what_does_not_look_like_sets_is_neither_read_nor_advised_as_sets(run, text):
    for line in ("count in.txt", "count in.txt --c1p columns"):
        status, _, told = run(line, text)
        assert (status, "--format sets" in told) == (2, False), told
    assert run("count in.txt --format sets").status < 2


def test_an_empty_row_closes_a_ring(run):
    text = "g,a,b,c,d\nr1,5,1,0,1\nr3,0,1,5,1\nr0,0,0,0,0\nr2,1,5,1,0\nr4,1,0,1,5\n"
    order = run("seriate in.txt --circular --first r1", text).out.strip().split(",")
    order.remove("r0")
    assert order in (["r1", "r2", "r3", "r4"], ["r1", "r4", "r3", "r2"])
