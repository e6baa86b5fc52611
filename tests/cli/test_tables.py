"""`seriate` and `stability` on tables, what the user knows, and `--most`."""

import csv
import re
import shlex
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp

import pqseriation as pq
from pqseriation import draw
from pqseriation.draw.plots import tables

DEPOSITS = "example:robinson_1951_percentages"
AGREEMENT = "example:robinson_1951_agreement"
LAYERS = "Trenches\nlower,upper\nIA,IB\nIIA,IIB,IIC\nIIIA,IIIB,IIIC\n"
TRUE_ORDER = "IIA,IIIA,IIIB,IA,IIIC,IB,IIB,IIC"


def test_a_table_needs_no_flag_and_is_written_in_order(run):
    done = run("seriate table.csv --first g4 -o ordered.csv")
    assert (done.status, done.out) == (0, "g4,g3,g2,g1\n")
    assert "a table of 4 rows" in done.err
    assert "keeps the rows of every type together" in done.err
    assert "arbitrary" not in done.err
    assert (
        Path("ordered.csv").read_text() == "grave,z,y,x\ng4,1,0,0\ng3,1,1,0\ng2,0,1,1\ng1,0,0,1\n"
    )
    assert "arbitrary: --first or --before" in run("seriate table.csv").err
    facts = run("seriate table.csv --transpose --method ca --first z --json").json
    assert (facts["order"], facts["columns"]) == ([*"zyx"], ["g4", "g3", "g2", "g1"])
    assert (facts["method"], facts["exact"], facts["directed"]) == ("ca", True, True)


@pytest.mark.parametrize("data", [DEPOSITS, AGREEMENT, f"{DEPOSITS} --measure robinson"])
def test_precedences_come_from_a_file(run, data):
    done = run(f"seriate {data} --before in.txt", LAYERS)
    assert done.lines == [TRUE_ORDER]
    assert "left out as a header: 'lower upper'" in done.err
    assert run(f"seriate {data} --before in.txt", "IIC;IIA\n").lines[0].endswith("IIIA,IIA")


@pytest.mark.parametrize(
    ("line", "text", "cause"),
    [
        ("seriate table.csv --before in.txt", "g1,g2\ng2,G3\n", "'G3' is no row, but 'g3' is"),
        ("seriate table.csv --before in.txt", "g1,g2\ng2,g1\n", "'g1' before 'g2'"),
        ("seriate table.csv --before in.txt", "g1,g2\ng3\n", "line 2: a line names two rows"),
        ("seriate table.csv --before in.txt -o in.txt", "g1,g2\n", "would replace the precedences"),
        ("seriate table.csv --before in.txt", "above,below\ng1,g9\n", "'g9' is not one of them"),
        ("stability table.csv --first g9", None, "--first names 'g9'"),
        ("seriate table.csv --objective 2-sum", None, "--objective is for a matrix"),
        ("seriate line.csv --method ca", None, "--method ca is for a table"),
        ("seriate line.csv --transpose", None, "--transpose is for a table"),
        ("seriate table.csv --plot ford", None, "--plot needs -o"),
        ("seriate line.csv --plot ford -o x.png", None, "this is a matrix"),
        ("seriate line.csv --table -o x.csv", None, "this is a matrix"),
        ("stability table.csv --level 95", None, "--level must be above 0 and at most 1"),
        ("count line.csv --presence", None, "--presence needs --c1p"),
        ("seriate in.txt --transpose", ",x,y,z\na,1,2,3\nb,4,5,-6\n", "row 'b', column 'z' is -6"),
    ],
)
def test_mistakes_are_named(run, line, text, cause):
    done = run(line, text)
    assert (done.status, done.out) == (2, "")
    assert cause in done.err


def test_negative_cells_lead_to_a_measure(run):
    text = ",x,y\na,1,-2\nb,9,9\nc,2,1\n"
    assert "--measure euclidean" in run("seriate in.txt", text).err
    assert run("seriate in.txt --measure euclidean").lines == ["a,c,b"]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (f"seriate {DEPOSITS}", {"style": "ford", "percent": True}),
        (f"seriate {DEPOSITS} --plot spots --values raw", {"style": "spots", "percent": False}),
        (f"seriate {DEPOSITS} --measure euclidean --table", {"style": "heat", "percent": False}),
        (f"draw {DEPOSITS} --measure robinson --table", {"style": "heat", "percent": True}),
        ("seriate table.csv --cmap magma", {"style": "heat", "percent": False, "cmap": "magma"}),
        (f"seriate {AGREEMENT}", {"table": None}),
        (f"stability {DEPOSITS} --resamples 9 --level 0.8", {"table": True, "level": 0.8}),
        (f"stability {AGREEMENT} --resamples 9", {"table": None, "level": 0.95}),
    ],
)
def test_pictures(run, monkeypatch, line, expected):
    seen, save = {}, draw.save_figure
    monkeypatch.setattr(draw, "save_figure", lambda *a, **k: (seen.update(k), save(*a, **k)))
    plan = tables.plan_table

    def planned(*given):
        found = plan(*given)
        seen.update(style=found.style, percent=found.unit == "%")
        return found

    monkeypatch.setattr(tables, "plan_table", planned)
    assert run(f"{line} -o figure.png").status == line.startswith("draw")  # no order fits exactly
    assert {name: seen.get(name) for name in expected} == expected
    assert Path("figure.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.slow
def test_stability_prints_and_saves_what_the_library_finds(run):
    found = pq.stability(pq.read(DEPOSITS), first="IIA", resamples=50, rng=3)
    tree, places = found.tree(0.8), (found.places()[found.order] + 1).tolist()
    line = f"stability {DEPOSITS} --first IIA --resamples 50 --seed 3 --level 0.8"
    lines = run(f"{line} -o tree.json").lines
    rows = [[str(k + 1), *map(str, places[k]), x] for k, x in enumerate(found.ordered_labels)]
    assert [row.split() for row in lines[1:9]] == rows
    assert pq.PQTree.parse(lines[9].removeprefix("tree: ")) == tree
    assert re.findall(r"I+[ABC]", lines[9]) == found.ordered_labels
    assert lines[10:] == [f"orders: {tree.count()}", "p-value: 0.005"]
    assert run("count tree.json").lines == [str(tree.count())]
    assert run("sample tree.json").lines[0].split(",") in tree
    facts = run(f"{line} --json -o places.csv").json
    assert (facts["places"], facts["tree"], facts["p_value"]) == (places, str(tree), 0.005)
    assert Path("places.csv").read_text().splitlines()[1] == "1,IIA,{},{},1".format(*places[0])
    assert run(f"{line} -o page.html").status == 0
    assert "type7" in Path("page.html").read_text(encoding="utf-8")


def test_fit_disowns_confidence(run):
    assert "no statement of confidence" in run("fit cycle.csv").err


def test_an_objective_and_gaps(run):
    facts = run("seriate cycle.csv --objective path_length --json").json
    assert (facts["objective"], facts["score"], facts["optimal"]) == ("path_length", 3, True)
    text = ",a,b,c,d,e\na,0,1,2,1,\nb,1,0,1,2,5\nc,2,1,0,1,5\nd,1,2,1,0,5\ne,,5,5,5,0\n"
    advice = run("check in.txt --missing", text).err.splitlines()[-1]
    assert run(shlex.join(shlex.split(advice)[1:]) + " --json").json["score"] == 2


@pytest.mark.slow
def test_a_large_sparse_no_is_sent_to_an_objective_that_stays_sparse(run):
    ring = np.arange(2500)
    half = sp.coo_array((np.ones(2500), (ring, np.roll(ring, 1))))
    sp.save_npz("ring.npz", sp.csr_array(half + half.T))
    advice = run("count ring.npz").err.splitlines()[-1]
    assert advice == "  pqseriation seriate ring.npz --objective 2-sum"
    assert len(run(advice.partition("pqseriation ")[2] + " --effort 0").out.split(",")) == 2500


def test_most_drops_the_set_in_the_way(run):
    text = "grave,w,x,y,z\na,1,0,0,1\nb,1,1,0,0\nc,0,1,1,0\nd,0,0,1,1\n"
    done = run("count in.txt --c1p rows --most", text)
    assert (done.status, done.lines) == (0, ["2"])
    assert "dropped 1 of 4 columns, the fewest possible" in done.err
    facts = run("check in.txt --c1p rows --most --json").json
    assert (facts["consecutive_ones"], len(facts["dropped"]), facts["optimal"]) == (False, 1, True)


@pytest.mark.parametrize(
    "labels", ["abcde", ["é", "b,b", 'c"c', "=d", "e\ne"], [*"abcd", "e" * 99]]
)
def test_orders_are_spelt_as_the_tree_lists_them(run, labels):
    tree = pq.PQTree(labels)
    tree.reduce(labels[:2])
    Path("t.json").write_text(tree.to_json())
    expected = [list(order) for order in tree.orders(3, 20, True)]
    line = "orders t.json --start 3 --limit 17 --up-to-reversal"
    assert run(f"{line} --json").json["orders"] == expected
    rows = csv.reader(run(line).out.splitlines(keepends=True))
    assert [[cell.removeprefix("'") for cell in row] for row in rows] == expected
