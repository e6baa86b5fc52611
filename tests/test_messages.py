"""Errors and notes hold their remedies as data, which Python and the command spell apart."""

import ast
import pickle
import re
from pathlib import Path

import pytest

import pqseriation as pq
from pqseriation._runtime.messages import Option, Remedy
from pqseriation.cli import main
from pqseriation.errors import message_of

PACKAGE = Path(pq.__file__).parent


@pytest.mark.parametrize(
    ("option", "python", "command"),
    [
        (Option("kind", "similarity"), 'kind="similarity"', "--kind similarity"),
        (Option("diagonal", True), "diagonal=True", "--diagonal"),
        (Option("diagonal", False), "diagonal=False", "--no-diagonal"),
        (Option("empty", 0), "empty=0", "--empty 0"),
        (Option("max_states"), "max_states", "--max-states"),
        (Option("presence", python="table > 0"), "table > 0", "--presence"),
    ],
)
def test_each_side_spells_an_option_its_own_way(option, python, command):
    assert (str(option), option.for_command()) == (python, command)


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({}, "odd; say --labels both, --labels none or --sheet NAME"),
        ({"labels": "rows"}, "odd; say --labels both, --labels none or --sheet NAME"),
        ({"labels": "both"}, "odd; say --labels none or --sheet NAME"),
        ({"labels": "none", "sheet": "a"}, "odd; say --labels both"),
    ],
)
def test_what_was_given_is_not_offered(given, expected):
    options = Option("labels", "both"), Option("labels", "none"), Option("sheet", "NAME")
    message = "odd" + Remedy("; say {}", *options)
    assert message.without(lambda option: option.is_in(given)).for_command() == expected


def test_an_error_keeps_its_remedies_and_is_plain_text_to_programs():
    with pytest.raises(pq.InputError) as caught:
        pq.recognize([[0, 1, 0], [1, 0, 1], [0, 1, 0]])
    error = pickle.loads(pickle.dumps(caught.value))
    assert type(error.args[0]) is str
    assert [option.value for option in message_of(error).remedies()] == [
        "dissimilarity",
        "similarity",
    ]


def test_labels_that_look_like_options_are_left_alone(tmp_path, capsys):
    path = tmp_path / "m.csv"
    path.write_text(",tol=1,max_states\ntol=1,0,1\nmax_states,2,0\n")
    assert main(["check", str(path), "--format", "matrix"]) == 2
    assert "row 'tol=1', column 'max_states'" in capsys.readouterr().err


def test_the_command_offers_neither_a_given_flag_nor_one_that_it_lacks(tmp_path, capsys):
    table, gaps = tmp_path / "t.csv", tmp_path / "m.csv"
    table.write_text(",x,y,z\na,1,NA,2\nb,2,0,1\n")
    gaps.write_text(",a,b,c\na,0,1,NA\nb,1,0,2\nc,NA,2,0\n")
    assert main(["check", str(table), "--measure", "kendall", "--empty", "0"]) == 2
    assert "--empty" not in capsys.readouterr().err
    assert main(["check", str(gaps)]) == 2
    assert "--missing" in capsys.readouterr().err
    assert main(["fit", str(gaps)]) == 2
    assert "--missing" not in capsys.readouterr().err


@pytest.mark.slow
def test_no_message_spells_a_keyword_by_hand():
    keyword = re.compile(r'\b(format|kind|labels|delimiter|decimal|encoding|sheet)="|diagonal=[TF]')
    found = []
    for path in PACKAGE.rglob("*.py"):
        tree = ast.parse(path.read_text(encoding="utf-8"))
        docstrings = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
        found += [
            (path.name, node.value)
            for node in ast.walk(tree)
            if isinstance(node, ast.Constant)
            and node not in docstrings
            and keyword.search(str(node.value))
        ]
    assert found == []
