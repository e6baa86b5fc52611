"""--slack on each subcommand that takes it."""

import re
from pathlib import Path

import pytest

import pqseriation as pq
from tests.near import naive
from tests.near.inputs import noisy_line

D = noisy_line(7, 25, seed=2)
NEEDED = naive.needed_slacks(D)
LEAST = min(NEEDED.values())
FITTING = {",".join("abcdefg"[k] for k in order) for order in NEEDED if NEEDED[order] <= LEAST + 9}
WIDE = f"noisy.csv --slack {LEAST + 9}"


@pytest.fixture(autouse=True)
def files(run):
    pq.write(pq.Matrix(D, "abcdefg"), "noisy.csv")
    pq.write(noisy_line(30, 60), "long.csv")


def test_count_list_and_sample(run):
    least = run("count noisy.csv --slack least")
    assert (least.status, int(least.out)) == (0, list(NEEDED.values()).count(LEAST))
    assert f"The least slack is {LEAST}" in least.err
    assert int(run(f"count {WIDE} --up-to-reversal").out) == len(FITTING) // 2
    listed = run(f"orders {WIDE}").lines
    assert sorted(listed) == sorted(FITTING)
    assert run(f"orders {WIDE} --start 3 --limit 2").lines == listed[3:5]
    assert run(f"orders {WIDE} --limit 1 --json").json["count"] == str(len(FITTING))
    assert set(run(f"sample {WIDE} -n 2000 --seed 0").lines) == FITTING
    early = run(f"orders {WIDE} --first a").lines
    assert (len(early), {line.index("a") <= 6 for line in early}) == (len(FITTING) // 2, {True})


def test_check_says_what_is_proved(run):
    assert f"slack: {LEAST} (the least possible)" in run("check noisy.csv --slack least").lines
    facts = run(f"check {WIDE} --json").json
    assert (facts["optimal"], facts["bound"], facts["count"]) == (False, LEAST, str(len(FITTING)))
    no = run("check noisy.csv --slack 0.5")
    assert (no.status, "by more than 0.5" in no.out, "orders: 0" in no.lines) == (1, True, True)


@pytest.mark.parametrize("command", ["check", "count", "orders", "sample", "tree", "draw"])
@pytest.mark.parametrize(
    "source", ["noisy.csv", "noisy.csv --slack 0", "in.txt --measure euclidean --scale z"]
)
def test_the_first_advice_after_a_no_is_the_least_slack_and_works(run, command, source):
    no = run(f"{command} {source}", "point,x,y\na,1,1\nb,1,5\nc,3,5\nd,3,1")
    advice = re.search(r"  pqseriation (.*)", no.err)[1]
    assert (no.status, advice.endswith("--slack least")) == (1, True)
    assert ("--scale z" in advice) == ("--scale z" in source)
    assert run(advice).status == 0


def test_a_tol_that_chains_values_names_the_slack_where_that_is_offered(run):
    assert "that; use --slack least in its place" in run("count noisy.csv --tol 9").err
    assert "that; use a smaller --tol" in run("seriate noisy.csv --tol 9").err


def test_past_the_budget(run):
    poor = "long.csv --slack least --max-states 40"
    for command in ("count", "sample", "orders"):
        result = run(f"{command} {poor}")
        assert (result.status, result.out, "error: at least" in result.err) == (2, "", True)
    assert len(run(f"orders {poor} --limit 5").lines) == 5
    checked = run(f"check {poor}")
    assert (checked.status, "orders: unknown" in checked.out) == (0, True)
    assert "at least" in checked.err
    assert "of which at least" in run(f"tree {poor}").err


def test_both_counts_stand_beside_the_tree(run):
    printed = run(f"tree {WIDE}")
    held = pq.PQTree.parse(printed.out).count()
    both = f"holds {held:,} orders, of which {len(FITTING)} fit"
    assert held > len(FITTING)
    assert both in printed.err
    assert both in run(f"tree {WIDE} --json").err
    assert both in run(f"tree {WIDE} --indent").out
    assert both in run(f"draw {WIDE}").out.replace(r"\n", " ")
    assert run(f"draw {WIDE} -o page.html").status == 0
    assert both in Path("page.html").read_text(encoding="utf-8")


@pytest.mark.slow
@pytest.mark.parametrize(("slack", "status"), [("least", 0), ("0.5", 1), ("0", 1)])
def test_the_matrix_is_drawn_after_a_yes_and_a_no(run, slack, status):
    assert run(f"draw noisy.csv --slack {slack} --matrix -o near.svg").status == status
    assert 'id="dashed-0"' in Path("near.svg").read_text(encoding="utf-8")


def test_a_matrix_with_gaps(run):
    assert run("count gaps.csv --missing --slack 0").out == run("count gaps.csv --missing").out
    assert "tree with --slack 0" in run("tree gaps.csv --missing").err
    assert run("tree gaps.csv --missing --slack 0").out == "((a b) c)\n"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("noisy.csv --slack -1", "0 or more"),
        ("noisy.csv --slack nan", "0 or more"),
        ("noisy.csv --slack most", "`least`"),
        ("noisy.csv --slack 0 --tol 1", "--tol does not go with --slack"),
        ("noisy.csv --slack 0 --circular", "--circular does not go with --slack"),
        ("noisy.csv --slack 1 --method irri", "--method does not go with --slack"),
        ("table.csv --slack 1 --c1p rows", "--c1p does not go with --slack"),
        ("ring.txt --format sets --slack 0", "does not apply to sets"),
        ("in.txt --slack 0", "does not apply to a saved tree"),
    ],
)
def test_bad_flags(run, line, words):
    result = run(f"count {line}", "[a b c]")
    assert (result.status, words in result.err) == (2, True), result.err
