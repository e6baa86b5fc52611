"""Help, errors, pipes and files: what every subcommand shares."""

import gzip
import io
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import pqseriation as pq
from pqseriation._runtime import progress as _progress
from pqseriation.cli.arguments import COMMANDS
from pqseriation.cli.commands import listing

ROOT = Path(pq.__file__).parents[1]


@pytest.mark.slow
@pytest.mark.parametrize("command", COMMANDS)
def test_each_help_has_an_example_that_runs_also_as_json(run, command):
    assert command in run("--help").out
    example = run(f"{command} --help").lines[-1].replace("pqseriation", "", 1)
    assert run(example).status == 0
    assert isinstance(run(example.replace("--indent", "") + " --json").json, dict)


def test_the_version(run):
    assert run("--version") == (0, f"pqseriation {pq.__version__}\n", "")


@pytest.mark.parametrize(
    ("line", "text", "words"),
    [
        ("", None, ["COMMAND"]),
        ("count absent.csv", None, ["absent.csv", "No such file"]),
        ("count .", None, ["directory"]),
        ("count example:nothing", None, ["prea_fortin_19"]),
        ("count table.csv", None, ["4 rows by 3 columns", "--measure", "--c1p"]),
        ("count example:robinson_1951_percentages", None, ["--measure", "--c1p"]),
        ("count gaps.csv", None, ["gaps.csv, line 2, column 4", "--missing"]),
        ("count in.txt", "a\nb 1\nc NA 2", ["line 3, column 2", "--missing"]),
        ("count in.txt", ",b,a\na,1,0\nb,0,2", ["line 2, column 2", "not symmetric"]),
        ("count in.txt", "0 1 0\n1 0 1\n0 1 0", ["--kind dissimilarity or --kind similarity"]),
        ("count in.txt", "1 2 5\n2 3 4\n1 3 1", ["--format matrix or --format edges"]),
        ("count in.txt", "3\n2 3\n1 2 3", ["--diagonal or --no-diagonal"]),
        ("count in.txt", "a b 1\nb c -1", ["line 2", "negative"]),
        ("count in.txt --measure kendall", ",x,y\na,1,\nb,0,2", ["line 2, column 3", "--fill 0"]),
        ("count in.txt --kind similarity", "(a b)", ["--kind does not apply"]),
        ("count line.csv --tol -1", None, ["--tol must"]),
        ("count line.csv --tol 1", None, ["--tol 1.0 would tie"]),
        ("count line.csv --circular --method sfs", None, ["--method sfs", "with --circular"]),
        ("count gaps.csv --circular --missing", None, ["--circular needs every entry"]),
        ("orders line.csv --first z", None, ["--first names 'z'"]),
        ("draw line.csv --first a -o tree.svg", None, ["--first is for an .html page"]),
        ("draw cycle.csv --circular --direction up", None, ["--direction is for"]),
        ("count line.csv --method best", None, ["spectral"]),
        ("count table.csv --measure jaccard --c1p rows", None, ["does not go with"]),
        ("count gaps.csv --missing --max-states 1", None, ["--max-states"]),
        ("orders line.csv --limit -1", None, ["whole number"]),
        ("orders line.csv -o line.csv", None, ["would replace"]),
        ("orders line.csv -o absent/out.csv", None, ["absent/out.csv"]),
        ("tree gaps.csv --missing", None, ["need not form a PQ-tree"]),
        ("tree line.csv -o tree.svg", None, ["`draw`"]),
        ("draw line.csv -o tree.jpg", None, [".svg"]),
        ("draw line.csv --matrix", None, ["-o"]),
        ("draw line.csv --highlight z", None, ["'z'"]),
        ("draw in.txt --matrix -o m.svg", "(a b)", ["saved tree"]),
        ("seriate in.txt", "(a b)", ["saved tree"]),
        ("seriate line.csv -o out.xlsx", None, [".csv, .tsv, .json"]),
        ("seriate cycle.csv --effort -1", None, ["--effort must"]),
    ],
)
def test_bad_input_gets_status_2_and_a_message_in_flags(run, line, text, words):
    refusal = run(line, text)
    assert (refusal.status, refusal.out) == (2, "")
    assert all(word in refusal.err for word in words), refusal.err
    assert not any(python in refusal.err for python in ("Traceback", "pq.", '="'))


def test_notes_go_to_standard_error(run):
    status, out, err = run("count in.txt", "a\nb 1\nc 3 2")
    assert (status, out) == (0, "2\n")
    assert "--kind similarity" in err


def test_standard_input_may_be_text_or_packed_binary(run, monkeypatch):
    array = io.BytesIO()
    np.save(array, np.array([1, 2, 1]))
    for data in (Path("line.csv").read_bytes(), gzip.compress(array.getvalue())):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
        assert run("count -") == (0, "2\n", "")


@pytest.mark.parametrize(("mishap", "status"), [(KeyboardInterrupt, 130), (ZeroDivisionError, 70)])
def test_a_mishap_is_no_verdict_and_leaves_the_old_file(run, monkeypatch, mishap, status):
    def half_written(*arguments):
        yield "a,b\n"
        raise mishap

    monkeypatch.setattr(listing, "_output_chunks", half_written)
    before = {name: Path(name).read_text() for name in os.listdir()}
    assert run("orders line.csv -o cycle.csv").status == status
    assert {name: Path(name).read_text() for name in os.listdir()} == before


def test_long_work_shows_a_bar_on_a_terminal_only(run, monkeypatch):
    monkeypatch.setattr(_progress, "DELAY_SECONDS", 0)
    assert run("orders line.csv").err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "orders" in run("orders line.csv").err


def test_orders_stream_and_end_quietly_when_the_reader_leaves(tmp_path):
    tree = tmp_path / "tree.txt"
    tree.write_text(f"(é {' '.join(map(str, range(30)))})", encoding="utf-8")
    command = [sys.executable, "-m", "pqseriation", "orders", tree, "--all"]
    environment = {**os.environ, "PYTHONIOENCODING": "ascii", "PYTHONUNBUFFERED": ""}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, cwd=ROOT, env=environment, **pipes) as process:
        assert "é" in process.stdout.readline().decode()
        process.stdout.close()
        assert (process.stderr.read(), process.wait(60)) == (b"", 0)


def test_a_small_count_imports_nothing_heavy():
    script = (
        "import sys; from pqseriation.cli import main\n"
        "main(['count', 'example:prea_fortin_19'])\n"
        "main(['count', 'example:bertin_townships', '--measure', 'jaccard'])\n"
        "heavy = 'numba scipy pandas matplotlib graphviz tqdm openpyxl charset_normalizer'\n"
        "print(sorted(set(heavy.split()) & set(sys.modules)))"
    )
    environment = {**os.environ, "PQSERIATION_JIT": "auto"}
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, env=environment)
    assert printed.split() == [b"16", b"138240", b"[]"]
