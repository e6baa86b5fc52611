"""One way in: tables and matrices, every method, every result, and the command beside Python."""

import inspect
import json
import pickle
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import pqseriation as pq
from pqseriation.cli import main
from pqseriation.seriation import methods
from pqseriation.seriation.methods import METHODS, OBJECTIVES, Method
from tests.release import forms

TABLE, DATES = (part[:20] for part in pq.datasets.dated_table("battleships", 100))
MATRIX = pq.from_table(TABLE, "hellinger")
CYCLE = [[0, 1, 2, 1], [1, 0, 1, 2], [2, 1, 0, 1], [1, 2, 1, 0]]
BOTH = [pq.seriate, lambda data, **options: pq.stability(data, resamples=4, **options)]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def command(line, capsys):
    assert main(line.split()) == 0
    return capsys.readouterr()


def test_stability_takes_every_keyword_of_seriate():
    ours, theirs = (inspect.signature(f).parameters for f in (pq.stability, pq.seriate))
    assert all(ours[name].default == theirs[name].default for name in list(theirs)[1:])
    assert pq.seriate(data=CYCLE).score == pq.seriate(matrix=CYCLE).score == 2


@pytest.mark.slow
@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize("form", ["table", "matrix", "measure"])
def test_every_method_orders_the_forms_that_it_takes_and_refuses_the_others(name, form):
    early, late = int(DATES.argmin()), int(DATES.argmax())
    options = {"method": name, "before": [(early, late)]}
    options |= {"measure": "hellinger"} if form == "measure" else {}
    data = MATRIX if form == "matrix" else TABLE
    if getattr(METHODS[name], "for_table" if form == "table" else "for_matrix") is None:
        for function in BOTH:
            with pytest.raises(pq.InputError, match=f'method="{name}" is for a'):
                function(data, **options)
        return
    found, sure = (function(data, **options) for function in BOTH)
    assert found.method == name
    assert np.corrcoef(np.argsort(found.order), DATES)[0, 1] > 0.9
    assert found.order.tolist() == sure.order.tolist()
    assert sure.before(early, late) == 1


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_stability_takes_an_objective_and_a_tree(objective):
    within = pq.PQTree(8)
    within.reduce([0, 7])
    options = {"objective": objective, "within": within, "measure": "hellinger"}
    found, sure = (function(TABLE[:8], **options) for function in BOTH)
    assert found.order.tolist() == sure.order.tolist()
    assert sure.before(0, 3) == sure.before(7, 3)


@pytest.mark.parametrize("function", BOTH)
@pytest.mark.parametrize(
    ("data", "options", "words"),
    [
        (TABLE, {"objective": "ar_events"}, "objective is for a matrix"),
        (TABLE, {"kind": "similarity"}, "kind is for a matrix"),
        (TABLE, {"tol": 0.1}, "tol is for a matrix"),
        (TABLE, {"within": pq.PQTree(20)}, "within is for a matrix"),
        (TABLE, {"measure": "jaccard", "kind": "similarity"}, "kind does not go with measure"),
        (TABLE, {"method": "pca"}, "'auto', 'ca'"),
        (TABLE, {"labels": "abc"}, "3 labels"),
    ],
)
def test_a_keyword_that_does_not_go_with_the_data_is_refused_by_name(
    function, data, options, words
):
    with pytest.raises(pq.InputError, match=words):
        function(data, **options)


def test_a_square_is_a_table_only_if_it_cannot_be_a_damaged_matrix():
    counts = np.array([[50, 50, 2, 0], [90, 9, 0, 0], [3, 60, 40, 1], [0, 1, 30, 70]])
    named = pd.DataFrame(counts / 7, list("abcd"), list("wxyz"))
    for table in (counts, named, pd.DataFrame(counts, list("abcd")), sparse.csr_array(TABLE)):
        assert isinstance(pq.seriate(table), pq.TableSeriation)
    assert "taken as a table" in pq.seriate(counts).notes[1]
    for doubtful in (np.array(CYCLE) + np.tri(4, k=-1), named.set_axis(list("abcz"), axis=1)):
        with pytest.raises(pq.InputError, match="seriate_table"):
            pq.seriate(doubtful)
        assert "taken as a table" in pq.stability(doubtful, resamples=2).notes[0]  # as released
    with pytest.raises(pq.InputError, match="not symmetric"):
        pq.seriate(pd.DataFrame(counts, list("abcd"), list("abcd")))
    assert pq.seriate_table(CYCLE).column_order is not None


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::pqseriation.io.ReadWarning")
@pytest.mark.parametrize("form", [form for form in forms.FORMS if not form.startswith("tree")])
def test_python_reads_orders_and_writes_as_the_command_does(form, capsys):
    forms.make(form)
    data = pq.read(form, expect="any")
    found = pq.seriate(data)
    printed = command(f"seriate {form} --json -o shell.json", capsys)
    pq.write(found, "own.json")
    assert json.loads(printed.out) == found.to_dict()
    assert Path("own.json").read_text() == Path("shell.json").read_text() == printed.out
    sure = pq.stability(data, resamples=5)
    printed = command(f"stability {form} --resamples 5 --json -o shell.csv", capsys)
    assert json.loads(printed.out) == sure.to_dict()
    assert Path("shell.csv").read_text() == sure.to_frame().to_csv(index=False, lineterminator="\n")
    if data.labels is not None and data.stated_kind is None:
        command(f"seriate {form} -o shell.csv", capsys)
        pq.write(found.apply(data), "own.csv")
        assert Path("own.csv").read_text() == Path("shell.csv").read_text()


@pytest.mark.filterwarnings("ignore::pqseriation.io.ReadWarning")
def test_expect_says_what_a_file_is():
    for form in ("long.csv", "matrix.csv", "counts.csv"):
        forms.make(form)
    assert pq.read("long.csv", expect="table").columns == ("x", "y", "z")
    assert pq.read("long.csv", expect="matrix").values.shape == (7, 7)
    assert isinstance(pq.seriate(pq.read("matrix.csv", expect="table")), pq.TableSeriation)
    for expect, words in (("matrix", "this is a table"), ("tree", "expect must be one of")):
        with pytest.raises(pq.InputError, match=words):
            pq.read("counts.csv", expect=expect)


@pytest.mark.parametrize(
    "function", [pq.seriate, pq.stability, pq.fit, pq.recognize, pq.seriate_table]
)
def test_every_result_is_an_ordering(function):
    labels = [("a", 1), pd.Timestamp("2020-01-01"), np.int64(3), "=x"]
    square = pq.Matrix(forms.SQUARE, labels)
    found = pickle.loads(pickle.dumps(function(square)))
    assert isinstance(found, pq.Ordering)
    assert (
        found.to_frame()["label"].tolist()
        == found.ordered_labels
        == list(found.apply(square).labels)
    )
    assert found.to_frame()["place"].tolist() == [1, 2, 3, 4]
    assert json.loads(json.dumps(found.to_dict(), allow_nan=False)) == found.to_dict()
    assert all(isinstance(note, str) for note in found.notes)
    pq.write(found, "order.tsv")
    assert "\t'=x" in Path("order.tsv").read_text()


def test_a_no_is_an_ordering_of_nothing():
    found = pq.recognize(CYCLE)
    assert (len(found.to_frame()), found.to_dict()["order"], len(found.notes)) == (0, None, 1)


@pytest.mark.filterwarnings("ignore::pqseriation.io.ReadWarning")
def test_write_takes_any_matrix_or_tree_and_refuses_a_name_that_would_lie():
    for data in (TABLE, sparse.coo_array(TABLE), pd.DataFrame(TABLE), MATRIX):
        pq.write(data, "data.csv")
        assert np.array_equal(pq.read("data.csv", expect="any"), pq.Matrix(data))
    pq.write([3, 1, 2], "data.tsv")
    assert pq.read("data.tsv").values.tolist() == [[0, 3, 1], [3, 0, 2], [1, 2, 0]]
    for name in ("tree.txt", "tree.json"):
        pq.write(tree := pq.PQTree.parse("[a (b c) d]"), name)
        assert pq.read(name, format="tree") == tree
    for name in ("table.json", "table.xlsx"):
        with pytest.raises(pq.InputError, match="is written as"):
            pq.write(TABLE, name)
        assert not Path(name).exists()


def test_a_method_is_added_by_one_file_and_one_line(tmp_path, monkeypatch, capsys):
    guide = (Path(__file__).parents[2] / "CONTRIBUTING.md").read_text()
    source, line = (part.split("```")[0] for part in guide.split("```text\n")[1:3])
    Path("share.py").write_text(source)
    monkeypatch.setattr(methods, "__path__", [*methods.__path__, str(tmp_path)])
    monkeypatch.setitem(METHODS, *eval("{" + line + "}", {"Method": Method}).popitem())
    forms.make("counts.csv")
    try:
        assert command("seriate counts.csv --method share --first a", capsys).out == "a,b,c,d\n"
        assert "  d\n" in command("stability counts.csv --method share", capsys).out
        assert "the share of the first type" in pq.seriate(TABLE, method="share").notes[0]
        with pytest.raises(pq.InputError, match="'share'"):
            pq.seriate(TABLE, method="shares")
    finally:
        sys.modules.pop(f"{methods.__name__}.share", None)
