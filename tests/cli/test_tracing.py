import json
from pathlib import Path

import pytest

import pqseriation as pq


def test_the_text_is_the_librarys_up_to_the_set_that_fails(run):
    tree, blocks = pq.PQTree("abcd"), []
    for i, members in enumerate(["ab", "bc", "cd", "da"], 1):
        blocks.append(f"Set {i} (line {i}): {tree.trace(members)}\n")
        tree.reduce(members)
    done = run("trace in.txt --format sets", "a b\nb c\nc d\nd a\na c\n")
    assert (done.status, done.out) == (1, "\n".join(blocks))
    assert run("trace in.txt --format sets --set 3")[:2] == (0, blocks[2])
    late = run("trace in.txt --format sets --set 5")
    assert (late.status, late.out, "set 4 fails before" in late.err) == (1, blocks[3], True)


@pytest.mark.parametrize("side", ["rows", "columns"])
def test_a_table_ends_in_the_tree_of_its_orders(run, side):
    facts = run(f"trace table.csv --c1p {side} --json").json
    assert facts["reductions"][-1]["tree"] == run(f"tree table.csv --c1p {side}").out.strip()
    assert run(f"trace table.csv --c1p {side} -o steps.json").out == ""
    assert json.loads(Path("steps.json").read_text()) == facts


def test_a_picture_names_each_set_and_the_failure(run):
    assert run("trace ring.txt --format sets -o steps.svg").status == 1
    picture = Path("steps.svg").read_text(encoding="utf-8")
    assert all(words in picture for words in ("Set 1 (line 1)", "Set 4 (line 4)", "No template"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("line.csv", "needs a file of sets"),
        ("table.csv --measure jaccard", "needs a file of sets"),
        ("line.csv", "--method ball or --method irri"),
        ("line.csv --method sfs", "ball, irri, irri-exhaustive only"),
        ("line.csv --method ball --set 1", "--set is for a file of sets"),
        ("line.csv --method ball --circular", "does not take --circular"),
        ("line.csv --method ball -o steps.jpg", ".html"),
        ("line.csv --c1p rows", "not 0 or 1"),
        ("table.csv --c1p rows --circular", "does not take --circular"),
        ("table.csv --c1p rows --set 0", "there are 3 sets"),
        ("table.csv --c1p rows --set 4", "there are 3 sets"),
        ("table.csv --c1p rows -o steps.html --slides", "for still pictures"),
        ("table.csv --c1p rows --slides", "needs -o"),
        ("in.txt --format sets -o steps.png", "--set N"),
    ],
)
def test_refusals(run, arguments, message):
    refusal = run(f"trace {arguments}", "a b\n" * 31)
    assert (refusal.status, refusal.out) == (2, "")
    assert message in refusal.err


@pytest.mark.slow
@pytest.mark.parametrize("method", ["ball", "irri", "irri-exhaustive"])
@pytest.mark.parametrize(("file", "status"), [("line.csv", 0), ("cycle.csv", 1)])
def test_a_method_on_a_matrix_is_the_librarys_trace(run, method, file, status):
    found, line = pq.robinson.trace(pq.read(file), method=method), f"trace {file} --method {method}"
    done = run(line)
    assert (done.status, done.out, "seriate" in done.err) == (status, f"{found}\n", bool(status))
    assert run(f"{line} --json").json == found.to_dict()
    assert run(f"{line} -o steps.json").out == run(f"{line} -o steps.html").out == ""
    assert json.loads(Path("steps.json").read_text()) == found.to_dict()
    assert Path("steps.html").read_text(encoding="utf-8") == found.to_html()


def test_a_method_on_a_measure_is_drawn(run):
    assert run("trace table.csv --measure jaccard --method ball -o steps.svg").status == 0
    assert "Ball 1" in Path("steps.svg").read_text(encoding="utf-8")


def test_the_seed_chooses_the_pivots(run):
    line, matrix = "trace example:prea_fortin_19 --method irri", pq.datasets.load("prea_fortin_19")
    expected = f"{pq.robinson.trace(matrix, method='irri', rng=1)}\n"
    assert run(f"{line} --seed 1").out == expected != run(line).out
