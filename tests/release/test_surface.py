"""Programs written against a release keep working: its record must still describe the package.

New names, optional parameters, flags, choices and JSON keys may be added.
"""

import json
import pickle
from base64 import b64decode
from pathlib import Path

import numpy as np
import pytest

import pqseriation as pq
from tests.release import surface

RECORDS = {path.stem: json.loads(path.read_text()) for path in Path(__file__).parent.glob("*.json")}


def cases(part):
    return [
        pytest.param(*case, id=f"{version} {case[0]}")
        for version, record in sorted(RECORDS.items())
        for case in record.get(part, {}).items()
    ]


def check_parameters(old, new):
    by_name = {parameter[0]: parameter for parameter in new}
    for place, parameter in enumerate(old):
        if not parameter[1].startswith("VAR"):
            assert by_name.get(parameter[0]) == parameter
            assert parameter[1] == "KEYWORD_ONLY" or new[place] == parameter
    added = [p for p in new if p not in old and not p[1].startswith("VAR")]
    assert [name for name, _, default in added if default is None] == []


def check_members(old, new):
    assert old.keys() <= new.keys()
    for name, was in old.items():
        if was.get("parameters"):
            check_parameters(was["parameters"], new[name]["parameters"])
        elif name.isupper():  # a list of choices
            assert set(was["value"]) <= set(new[name]["value"])
        else:
            assert new[name] == was, name


def kept(old, new):
    """Return the new JSON less the keys that the old lacks, and less the prose."""
    if not (isinstance(old, dict) and isinstance(new, dict)):
        return new
    return {k: old[k] if k == "explanation" else kept(old[k], new[k]) for k in old if k in new}


@pytest.mark.parametrize(("module", "old"), cases("names"))
def test_public_names_and_their_parameters(module, old):
    check_members(old, surface.names(module))


@pytest.mark.parametrize(("expression", "old"), cases("attributes"))
def test_results_keep_their_attributes_and_what_those_hold(expression, old):
    check_members(old, surface.attributes(expression))


@pytest.mark.parametrize(("command", "old"), cases("flags"))
def test_flags(command, old):
    new = surface.flags(command)
    for flag, (takes_value, choices) in old.items():
        assert new[flag][0] == takes_value
        assert new[flag][1] is None or set(choices or ["any"]) <= set(new[flag][1])
        # argparse takes any unambiguous beginning of a flag, so scripts may hold those too
        for short in (flag[:k] for k in range(3, len(flag))):
            if [other for other in old if other.startswith(short)] == [flag]:
                assert surface.meaning(command, short) == flag


@pytest.mark.slow
@pytest.mark.parametrize(("line", "old"), cases("runs"))
def test_exit_statuses_and_output(line, old):
    status, out = surface.run(line)
    assert status == old[0]
    if "--json" in line and old[1]:
        assert kept(json.loads(old[1]), json.loads(out)) == json.loads(old[1])
    else:
        assert out == old[1]


@pytest.mark.parametrize(("line", "old"), cases("keys"))
def test_json_keys(line, old):
    assert set(old) <= json.loads(surface.run(line)[1]).keys()


@pytest.mark.slow
@pytest.mark.parametrize(("expression", "old"), cases("estimates"))
def test_estimates_keep_their_attributes(expression, old):
    check_members({k: v for k, v in old.items() if v}, new := surface.estimate(expression))
    assert old.keys() <= new.keys()


@pytest.mark.slow
@pytest.mark.parametrize(("line", "old"), cases("answers"))
def test_each_subcommand_on_each_form(line, old):
    assert kept(old, surface.answer(line)) == old


@pytest.mark.parametrize(("line", "old"), cases("written"))
def test_written_files(line, old):
    assert surface.written(line) == old != ""


@pytest.mark.parametrize(("form", "old"), cases("readings"))
def test_how_python_reads_each_form(form, old):
    assert surface.reading(form) == old


@pytest.mark.parametrize(("expression", "old"), cases("stored"))
def test_stored_forms_open_whole(expression, old):
    new, opened = eval(expression, vars(surface)), pickle.loads(b64decode(old["pickle"]))
    if isinstance(new, pq.Matrix):
        assert np.array_equal(opened, new)
        assert (opened.labels, opened.columns, opened.kind) == (new.labels, new.columns, new.kind)
    else:
        assert opened == type(new).parse(old["text"]) == type(new).from_json(old["json"]) == new
        assert (str(new), new.to_json()) == (old["text"], old["json"])


@pytest.mark.parametrize("side", ["rows", "columns"])
def test_a_set_named_all_is_no_total(side, monkeypatch):
    text = {
        "columns": "set,a,b,c,d\nleft,1,1,0,0\nAll,1,1,1,1\nright,0,0,1,1\n",
        "rows": "set,left,All,right\na,1,1,0\nb,1,1,0\nc,0,1,1\nd,0,1,1\n",
    }
    monkeypatch.setitem(surface.FILES, "all.csv", text[side])
    other = "rows" if side == "columns" else "columns"
    assert surface.run(f"count all.csv --c1p {side}") == [0, "8\n"]
    assert surface.run(f"orders all.csv --c1p {other}") == [0, "left,All,right\nright,All,left\n"]


def test_the_commands_that_do_what_release_1_0_did(monkeypatch):
    ring = ",a,b,c,d,e\na,0,1,2,1,\nb,1,0,1,2,\nc,2,1,0,1,\nd,1,2,1,0,1\ne,,,,1,0\n"
    monkeypatch.setitem(surface.FILES, "holes.csv", ring)
    assert surface.run("orders holes.csv --missing --limit 1") == [1, ""]
    assert surface.run("orders gaps.csv --missing --limit 1") == [0, "a,b,c\n"]
    assert surface.run("seriate two_sides.txt --format edges") == [0, "a,x,b,y,c\n"]
