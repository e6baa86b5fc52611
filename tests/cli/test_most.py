"""--most, --without, --weights, --objective blocks, and --drop on a matrix."""

from pathlib import Path

import numpy as np
import pytest

import pqseriation as pq
from tests.most.test_robinson import typing_error

SETS = "a b c\nb c d\na d\nd e f\nf a\n"


@pytest.fixture(autouse=True)
def files(run):
    pq.write(typing_error(), "typo.csv")
    Path("groups.sets").write_text(SETS)


def test_check_names_the_entry_and_its_advice_works(run):
    assert "without p1 to p2 (9.0). --without entries" in run("check typo.csv").err
    mended = run("check typo.csv --without entries")
    assert (mended.status, mended.lines[2]) == (0, "verdict: Robinsonian, without p1 to p2")
    facts = run("check typo.csv --without entries --json").json
    assert (facts["dropped"], facts["bound"], facts["count"]) == ([["p1", "p2"]], 1, "16")


@pytest.mark.slow
@pytest.mark.parametrize("flags", ["--most", "--without points --slack 1", "--without entries"])
def test_the_orders_of_the_rest(run, flags):
    listed = run(f"orders typo.csv {flags}")
    assert "the fewest possible" in listed.err
    assert int(run(f"count typo.csv {flags}").out) == len(listed.lines) > 0
    assert run(f"sample typo.csv {flags}").lines[0] in listed.lines
    assert listed.lines[0].split(",") in pq.PQTree.parse(run(f"tree typo.csv {flags}").out)
    assert run(f"draw typo.csv {flags} -o page.html").status == 0


@pytest.mark.slow
@pytest.mark.parametrize(
    "line",
    [
        "typo.csv --most --matrix",
        "typo.csv --without entries --matrix",
        "groups.sets --most --table",
        "groups.sets --most --plot ford",
        "groups.sets --without items --plot linear",
    ],
)
def test_the_picture_marks_what_was_left_out(run, line):
    assert run(f"draw {line} -o out.svg").status == 0
    assert 'id="left-out"' in Path("out.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "text", ["5\n1\n1\n2\n2\n", "set,w\nline 5,2\nline 4,2\nline 3,1\nline 2,1\nline 1,5.0\n"]
)
def test_weights_from_a_file(run, text):
    facts = run("check groups.sets --most --weights in.txt --json", text).json
    assert (facts["dropped"], facts["bound"]) == (["line 2", "line 3"], 2)
    blocks = run("seriate groups.sets --transpose --objective blocks --weights in.txt --json")
    assert (blocks.json["blocks"], blocks.json["optimal"]) == (13, True)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1\n2\n", "2 weights, but 6 are needed"),
        ("a,1\nb,-1\n", "line 2, column 2: '-1' is not a weight"),
        ("a,1\nb,nan\n", "'nan' is not a weight"),
        ("a,1\na,2\n", "line 2: 'a' has a weight already"),
        ("a,1\nb,2,3\n", "line 2: every line"),
        ("a,1\nb,2\n", "no weight for c, d, e, f"),
    ],
)
def test_bad_weights(run, text, words):
    result = run("count groups.sets --without items --weights in.txt", text)
    assert (result.status, words in result.err) == (2, True), result.err


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("count typo.csv --without sets", "takes points or entries"),
        ("count groups.sets --without points", "takes sets or items"),
        ("count typo.csv --most --slack least", "needs a number"),
        ("count typo.csv --most --circular", "does not go with --most"),
        ("count typo.csv --most --weights in.txt", "--weights needs --c1p"),
        ("count groups.sets --weights in.txt", "--weights needs --most"),
        ("seriate table.csv --objective blocks --first g1", "--first does not go with"),
    ],
)
def test_flags_that_clash(run, line, words):
    result = run(line)
    assert (result.status, words in result.err) == (2, True), result.err


def test_the_fewest_blocks_of_counts_are_written_and_drawn(run):
    counts = "pit,x,y,z\ng2,4,1,0\ng1,2,0,0\ng4,0,0,7\ng3,0,3,1\n"
    result = run("seriate in.txt --objective blocks -o out.csv", counts)
    assert result.out in ("g1,g2,g3,g4\n", "g4,g3,g2,g1\n")
    assert "3 blocks, the fewest possible" in result.err
    assert Path("out.csv").read_text().splitlines()[1] in ("g1,2,0,0", "g4,0,0,7")
    assert run("seriate in.txt --objective blocks -o out.svg").status == 0
    assert 'id="blocks"' in Path("out.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        (",a,b,c,d\na,0,1,2,1\nb,1,0,1,2\nc,2,1,0,1\nd,1,2,1,0\n", "--drop d"),
        (",a,b,c,d\na,0,1,2,1\nb,1,0,1,2\nc,2,1,0,1\nd,1,2,1,0\n", "--drop 5"),
        (",a,b,c,d\na,0,1,2,1\nb,1,0,1,2\nc,2,1,0,1\nd,1,2,1,0\n", "--drop d --drop-rows d"),
        (",d,a,b,c\na,1,0,1,2\nb,2,1,0,1\nc,1,2,1,0\nd,0,1,2,1\n", "--drop d"),
        ("a,b,c,d\n0,1,2,1\n1,0,1,2\n2,1,0,1\n1,2,1,0\n", "--drop 4"),
        (",a,b,c,d\na,0\nb,1,0\nc,2,1,0\nd,1,2,1,0\n", "--drop d"),
        ("4\na\nb 1\nc 2 1\nd 1 2 1\n", "--drop d"),
        ("from,to,similarity\na,b,1\nb,c,1\nc,d,1\nd,a,1\n", "--drop d"),
        (",a,b,c,note\na,0,1,2,x\nb,1,0,1,y\nc,2,1,0,z\n", "--drop note"),
    ],
)
@pytest.mark.parametrize("command", ["orders", "seriate"])
def test_drop_takes_a_point_from_both_sides_of_a_matrix(run, command, text, flags):
    result = run(f"{command} in.txt {flags}", text)
    assert result.lines[0] in ("a,b,c", "c,b,a"), result.err
    assert "table" not in result.err


def test_drop_keeps_the_numbers_of_unlabelled_points_and_the_rows_of_a_table(run):
    np.save("cycle.npy", pq.read("cycle.csv").values)
    assert run("orders cycle.npy --drop 1").lines == ["1,2,3", "3,2,1"]
    assert run("check cycle.csv --drop d --measure euclidean --json").json["n"] == 4
    assert "'e'" in run("check cycle.csv --drop e").err
    assert run("check cycle.csv --drop a-d").status == 2


def test_most_on_a_long_ring_of_pairs(run):
    Path("ring.sets").write_text("".join(f"v{k} v{(k + 1) % 30}\n" for k in range(30)))
    result = run("count ring.sets --most")
    assert (result.status, result.lines) == (0, ["2"])
    assert "Another choice is as good" in result.err
