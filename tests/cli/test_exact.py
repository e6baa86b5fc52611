"""check, count, orders and sample."""

import csv
import shlex
from collections import Counter
from decimal import Decimal
from math import factorial

import pytest

from pqseriation import InputError
from pqseriation.matrix.checks import ties
from pqseriation.robinson import METHODS
from pqseriation.robinson.proofs import asteroidal


def free_tree(n):
    return f"({' '.join(map(str, range(n)))})"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "count"),
    [
        ("example:prea_fortin_19", 16),
        ("example:prea_fortin_19 --up-to-reversal", 8),
        ("example:bertin_townships --measure jaccard", 138240),
        ("example:bertin_townships --c1p rows", 967680),
        ("table.csv --c1p columns", 2),
        ("table.csv --measure petrie --transpose", 2),
        ("ring.txt --c1p columns --circular", 2),
        ("ring.txt --format sets --circular --up-to-reversal", 1),
        ("gaps.csv --missing", 4),
        ("gaps.csv --empty 3", 2),
        ("line.csv --missing", 2),
        *((f"line.csv --method {method}", 2) for method in METHODS),
    ],
)
def test_count_prints_the_bare_integer(run, arguments, count):
    assert run(f"count {arguments}") == (0, f"{count}\n", "")
    assert run(f"count {arguments} --json").json == {"count": str(count)}


def test_a_count_of_any_size_is_whole(run):
    digits = run("count in.txt", free_tree(2000)).out.strip()
    assert int(Decimal(digits)) == factorial(2000)
    assert run("check in.txt --json").json["count"] == digits
    assert run(f"orders in.txt --start {digits} --limit 1") == (0, "", "")


def test_check_gives_the_kind_the_verdict_the_count_and_an_order(run):
    assert run("check line.csv").lines == [
        "kind: dissimilarity (assumed from the diagonal; --kind overrides)",
        "points: 4",
        "verdict: Robinsonian",
        "orders: 2",
        "order: a,b,c,d",
    ]
    facts = run("check line.csv --json --method irri --kind dissimilarity").json
    assert (facts["robinsonian"], facts["order"], facts["certificate"]) == (True, [*"abcd"], None)
    assert facts["pivot_pairs"] >= 0


def test_a_no_comes_with_its_proof(run):
    no = run("check cycle.csv")
    assert no.status == 1
    assert "verdict: not Robinsonian" in no.lines
    proof = run("check cycle.csv --json").json["certificate"]
    assert proof["explanation"] in no.out
    for avoided, path in zip(proof["triple"], proof["paths"], strict=True):
        assert {avoided, path[0], path[-1]} == set(proof["triple"])


@pytest.mark.slow
@pytest.mark.parametrize("command", ["check", "count", "orders", "sample", "tree", "draw"])
@pytest.mark.parametrize("arguments", ["cycle.csv --kind dissimilarity", "ring.txt --c1p columns"])
def test_a_no_names_a_next_step_that_works(run, command, arguments):
    no = run(f"{command} {arguments} --json")
    assert (no.status, no.json["count"]) == (1, "0")
    steps = [shlex.split(line) for line in no.err.splitlines() if line.startswith("  pqseriation ")]
    advised = [run(shlex.join(step[1:])) for step in steps]
    assert [step.status for step in advised] == [0, 0]
    best = advised[[step[1] for step in steps].index("seriate")]
    assert ("--objective blocks" in no.err) == ("c1p" in arguments)
    assert sorted(best.out.strip().split(",")) == [*"abcd"]


def test_an_obstruction_is_named_by_the_files_rows_and_columns(run):
    text = ",x,y,z\na,1,1,0\nb,0,1,1\nc,1,0,1\nd,0,0,0\n"
    for ordered in ("rows", "columns"):
        proof = run(f"check in.txt --c1p {ordered} --json", text).json["certificate"]
        assert (sorted(proof["rows"]), sorted(proof["columns"])) == ([*"abc"], [*"xyz"])


def test_rounding_noise_brings_a_hint_that_works(run):
    text = f"0 0.3 {0.1 + 0.2}\n0.3 0 0.3\n{0.1 + 0.2} 0.3 0"
    noisy = run("check in.txt", text)
    assert "orders: 2" in noisy.lines
    assert "--tol may change the answer" in noisy.err
    tied = run(f"check in.txt --tol {noisy.err.split()[-1]}")
    assert ("orders: 6" in tied.lines, "note" in tied.err) == (True, False)


def test_orders_are_csv_or_json(run):
    assert run("orders line.csv") == (0, "a,b,c,d\nd,c,b,a\n", "")
    assert run("orders line.csv --start 1 --limit 5 --json").json == {
        "count": "2",
        "orders": [[*"dcba"]],
    }
    assert run("orders ring.txt --c1p columns --circular").lines == ["a,b,c,d", "a,d,c,b"]
    assert run("orders gaps.csv --missing --up-to-reversal").lines == ["a,b,c", "b,a,c"]
    assert run("orders gaps.csv --missing --limit 0").out == ""


def test_many_orders_come_each_once(run):
    listed = run("orders in.txt --json", free_tree(7)).json["orders"]
    assert len(set(map(tuple, listed))) == len(listed) == 5040
    assert run("orders in.txt").lines == [",".join(map(str, order)) for order in listed]


def test_labels_stay_text_in_a_list_of_orders(run):
    (order,) = csv.reader(run("orders in.txt --limit 1", r'["=1+1" "a,b" "c\"d" "e"]').lines)
    assert order == ["'=1+1", "a,b", 'c"d', "e"]
    assert run("orders in.txt --limit 1 --json").json["orders"][0][0] == "=1+1"


def test_over_a_million_orders_are_listed_only_on_request(run):
    refusal = run("orders in.txt", free_tree(10))
    assert (refusal.status, refusal.out) == (2, "")
    assert all(word in refusal.err for word in ("3,628,800", "--limit", "--all"))
    assert len(run("orders in.txt --all --start 3628790").lines) == 10


def test_samples_are_repeatable_and_cover_the_orders(run):
    drawn = run("sample in.txt -n 400 --seed 1", "[(a b) c d]")
    assert drawn == run("sample in.txt -n 400 --seed 1")
    counts = Counter(drawn.lines)
    assert set(counts) == set(run("orders in.txt").lines)
    assert min(counts.values()) > 70


def test_counts_become_presences_only_on_request(run):
    refusal = run("count in.txt --c1p rows", "site,x,y\na,5,0\nb,1,1\nc,0,2")
    assert "in.txt, line 2, column 2" in refusal.err
    assert "--presence" in refusal.err
    assert run("count in.txt --c1p rows --presence").out == "2\n"


def test_numbered_sets_are_detected_under_c1p(run):
    assert run("count in.txt --c1p columns", "1 4\n0 2 3 4 6\n0 2 4 6\n2 6\n0 2\n5").out == "8\n"


STAR = ",h,x,y,z\nh,0,1,1,1\nx,1,0,2,2\ny,1,2,0,2\nz,1,2,2,0\n"


def test_the_circular_orders_of_a_matrix(run):
    pentagon, circles = "a b 1\nb c 1\nc d 1\nd e 1\ne a 1\n", ["a,b,c,d,e", "a,e,d,c,b"]
    assert run("check in.txt --circular", pentagon).lines[2:] == [
        "verdict: Robinsonian on a circle",
        "orders: 2",
        "order: a,b,c,d,e",
    ]
    assert run("check in.txt --circular --json").json["circular"] is True
    assert run("count in.txt --circular --up-to-reversal").out == "1\n"
    assert run("orders in.txt --circular").lines == circles
    assert set(run("sample in.txt --circular -n 30 --seed 1").lines) == set(circles)
    assert run("orders in.txt --circular --first c").lines == ["c,d,e,a,b", "c,b,a,e,d"]
    assert run("tree in.txt --circular").out == "circular [a b c d e]\n"
    assert run("tree in.txt --circular --json").json["format"] == "pqseriation-pc-tree"


@pytest.mark.parametrize(
    "command", ["check", "count", "orders", "sample", "tree", "draw", "draw --matrix -o m.svg"]
)
def test_a_circular_no(run, command):
    no = run(f"{command} in.txt --circular --json", STAR)
    assert (no.status, no.json["count"]) == (1, "0")
    assert "pqseriation seriate in.txt --circular" in no.err


def test_a_circular_no_comes_with_its_balls(run):
    assert "  within 1.0 of x are h, x" in run("check in.txt --circular", STAR).lines


@pytest.mark.parametrize("text", ["[(a b) c (d e)]", "(a b c d e)", "(d (a b) c)", "(d)"])
def test_first_turns_each_order_and_lists_it_once(run, text):
    everything = [line.split(",") for line in run("orders in.txt", text).lines]
    listed = run("orders in.txt --first d --json").json
    assert all(2 * order.index("d") < len(order) for order in listed["orders"])
    assert len(listed["orders"]) == int(listed["count"]) == (len(everything) + 1) // 2
    assert all(order in listed["orders"] or order[::-1] in listed["orders"] for order in everything)
    drawn = run("sample in.txt --first d -n 900 --seed 1 --json").json
    assert set(map(tuple, drawn["orders"])) == set(map(tuple, listed["orders"]))
    assert (
        run("orders in.txt --first d --start 1 --limit 2 --json").json["orders"]
        == listed["orders"][1:3]
    )


def test_first_names_a_row_as_it_is_printed(run):
    assert run("orders in.txt --first 2", "0 1 2\n1 0 1\n2 1 0").out == "2,1,0\n"
    assert run("orders gaps.csv --missing --first c").lines == ["c,b,a", "c,a,b"]


@pytest.mark.parametrize("error", [InputError("too little memory"), MemoryError()])
def test_a_hint_that_does_not_fit_in_memory_costs_no_verdict(run, monkeypatch, error):
    def refuse(*arguments):
        raise error

    expected = run("check line.csv").out
    monkeypatch.setattr(ties, "require", refuse)
    status, out, err = run("check line.csv")
    assert (status, out, "too little memory to look" in err) == (0, expected, True)
    assert run("check cycle.csv --json").json["certificate"] is not None


def test_a_proof_that_does_not_fit_in_memory_costs_no_verdict(run, monkeypatch):
    def refuse(*arguments):
        raise MemoryError

    expected = run("check cycle.csv --json").json | {"certificate": None}
    monkeypatch.setattr(asteroidal, "find_certificate", refuse)
    no = run("check cycle.csv")
    assert (no.status, no.lines[-2:]) == (1, ["verdict: not Robinsonian", "orders: 0"])
    assert "the proof was not found" in no.err
    assert run("check cycle.csv --json").json == expected
