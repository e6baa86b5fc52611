"""Graphs, sets and trees in the forms that people have, and tables that mislead."""

import re
import shutil
from pathlib import Path

import pytest

from tests.cli.test_advice import suggestions

FOLDER = Path(__file__).with_name("awkward") / "forms"
NEOTOMA = "neotoma.csv --transpose --drop-rows 'Model 1' --fill 0"


@pytest.fixture(autouse=True)
def files(tmp_path):
    shutil.copytree(FOLDER, tmp_path, dirs_exist_ok=True)


# For every file: the flags that its owner starts with, and the right order.
ORDERS = {
    "weights_zero_diagonal.csv": ("", "3 0 5 1 6 2 4"),
    "neighbours.txt": ("--circular --first 1", "1 3 5 2 4"),
    "graphs.g6": ("--drop 1", "1 2 3 4 5"),
    "counts_then_edges.txt": ("", "1 4 2 5 3"),
    "counts_then_e_lines.col": ("", "1 3 2 4"),
    "node_link.json": ("", "a c b d"),
    "nested_lists.json": ("", "0 2 1"),
    "size_line.txt": ("", "0 2 1 3"),
    "sets.gmt": ("", "EARLY MIDDLE LATE"),
    "pairs.ld": ("", "3_1 1_7 4_2 2_5"),
    "pairs_position_as_weight.ld": ("", "rsA rsC rsB"),
    "long_header_again.csv": ("", "1 2 3"),
    "cross.csv": ("", "m2 m1 m3"),
    "drop_turns_long.csv": ("--drop Age", "0 1 2 3 4 5"),
    "wide_taken_as_long.csv": ("", "A_(1) A_(2) B_(1) B_(2) C"),
    "depth_and_weight.csv": ("", "1 2 3 4 5 6 7 8"),
    "neotoma.csv": ("--transpose", "S5001 S5002 S5003 S5004 S5005"),
}
SEVERAL = {"graphs_called_fasta.g6": "2 graphs", "named_trees.txt": "list of trees"}


def with_first_advice(run, line):
    """Add the first advice of each error or warning to the command, until there is no more."""
    for _ in range(5):
        told = run(f"seriate {line}").err.splitlines()
        pressing = [own for own in told if re.search("error:|unlike|CHECK", own)]
        if not pressing:
            break
        line += " " + suggestions(pressing[0])[0]
    return run(f"seriate {line} --json").json


@pytest.mark.slow
@pytest.mark.parametrize("name", sorted({path.name for path in FOLDER.iterdir()} - {*SEVERAL}))
def test_following_the_first_advice_ends_in_the_right_order(run, name):
    flags, expected = ORDERS[name]
    order = with_first_advice(run, f"{name} {flags}")["order"]
    order = [str(label).replace(" ", "_") for label in order]
    if "--circular" in flags:
        assert expected.split() in (order, order[:1] + order[:0:-1])
    else:
        assert expected.split() in (order, order[::-1])


def test_the_counts(run):
    assert run("count sets.gmt --c1p columns").out == "4\n"
    assert run("count size_line.txt --c1p columns").out == "2\n"
    assert run("count graphs.g6").out == "0\n"  # a ring of six


@pytest.mark.parametrize(("name", "words"), SEVERAL.items())
def test_several_in_one_file_are_named_with_no_advice_that_misreads_them(run, name, words):
    status, _, told = run(f"count {name}")
    assert (status, words in told, suggestions(told)) == (2, True, [])


@pytest.mark.slow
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
    facts = with_first_advice(run, line)
    assert (len(facts["order"]), sorted(facts["columns"])) == (rows, columns.split())


@pytest.mark.parametrize("flags", ["--drop oak", "--drop oak,soil", "--use site,zone,soil,fir"])
def test_choosing_columns_leaves_a_wide_table_wide(run, flags):
    text = "site,zone,soil,fir,oak\ns1,warm,clay,1,9\ns2,warm,sand,4,5\ns3,cold,clay,9,1\n"
    told = run(f"seriate in.txt {flags}", text + "s4,cold,sand,7,2").err
    assert "a table of 4 rows (s1, s2, s3, s4) by 1 column (fir)" in told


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
        "SETS\na b c\nb c d\nd e\nEND",
        "{{1,2,3},{3,4},{4,5,6}}",
        "S1 = {a, b, c}\nS2 = {c, d}\nS3 = {d, e}",
    ],
)
def test_what_does_not_look_like_sets_is_neither_read_nor_advised_as_sets(run, text):
    for line in ("count in.txt", "count in.txt --c1p columns"):
        status, _, told = run(line, text)
        assert (status, "--format sets" in told) == (2, False), told
    assert run("count in.txt --format sets").status < 2


@pytest.mark.parametrize(
    "text",
    [
        "4\n5\n1 1 0 0 0\n0 0 1 1 0\n0 1 1 0 0\n0 0 0 1 1",
        "# the columns first\n5 4\n11000\n00110\n01100\n00011",
        "11000\n00110\n01100\n00011",
        "[1, 1, 0, 0, 0]\n[0, 0, 1, 1, 0]\n[0, 1, 1, 0, 0]\n[0, 0, 0, 1, 1]",
        "[(1, 1, 0, 0, 0), (0, 0, 1, 1, 0), (0, 1, 1, 0, 0), (0, 0, 0, 1, 1)]",
    ],
)
def test_forms_of_a_0_1_matrix(run, text):
    assert run("tree in.txt --c1p columns", text).out == "[0 1 2 3 4]\n"


def test_a_wrong_size_is_named(run):
    assert "is 4 by 5, but the matrix is 2 by 5" in run("count in.txt", "4 5\n11000\n00110").err


@pytest.mark.parametrize(
    "text",
    [
        "A\t\tga\tgb\tgc\nB\t\tgb\tgc\tgd\nC\t\tgd\tge",
        "A\thttp://x\tga\tgb\tgc\nB\thttp://y\tgb\tgc\tgd\nC\thttp://z\tgd\tge",
        "S1: ga gb gc\nS2: gb gc gd\nS3: gd ge",
        "[['ga', 'gb', 'gc'], ['gb', 'gc', 'gd'], ['gd', 'ge']]",
    ],
)
@pytest.mark.parametrize("flags", ["", "--format sets"])
def test_forms_of_sets(run, text, flags):
    assert run(f"tree in.txt {flags}", text).out == "[ga (gb gc) gd ge]\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("A\tx\ta\tb\tc\nB\ty\tb\tc\td\nC\tz\td\te", "[a (b c) d e]"),
        ("3 5\n1 2 3\n2 3 4\n4 5", '["1" ("2" "3") "4" "5"]'),
    ],
)
def test_a_note_leads_from_doubtful_sets_to_the_right_ones(run, text, expected):
    told = run("tree in.txt --c1p columns", text).err
    (note,) = (line for line in told.splitlines() if "; if " in line)
    assert run(f"tree in.txt --c1p columns {suggestions(note)[0]}").out == expected + "\n"


def test_an_empty_row_closes_a_ring(run):
    text = "g,a,b,c,d\nr1,5,1,0,1\nr3,0,1,5,1\nr0,0,0,0,0\nr2,1,5,1,0\nr4,1,0,1,5\n"
    order = run("seriate in.txt --circular --first r1", text).out.strip().split(",")
    order.remove("r0")
    assert order in (["r1", "r2", "r3", "r4"], ["r1", "r4", "r3", "r2"])
