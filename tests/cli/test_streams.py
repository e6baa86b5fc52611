"""The command as a process: odd streams, terminals and signals."""

import json
import os
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import pqseriation as pq

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell and signals")
COMMAND = [sys.executable, "-m", "pqseriation"]


@pytest.fixture(autouse=True)
def _folder(run, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(pq.__file__).parents[1]))
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)


def shell(line):
    return subprocess.run(
        f"{shlex.join(COMMAND)} {line}", shell=True, capture_output=True, text=True, timeout=120
    )


@pytest.mark.slow
@pytest.mark.parametrize("output", ["/dev/stdout >>", "/dev/fd/3 3>>", "link >>"])
def test_an_open_descriptor_is_written_to_and_not_replaced(output):
    Path("log").write_text("earlier\n")
    os.symlink("/dev/stdout", "link")
    assert shell(f"orders line.csv -o {output} log").returncode == 0
    assert Path("log").read_text() == "earlier\n" + shell("orders line.csv").stdout


@pytest.mark.slow
@pytest.mark.parametrize("errors", ["2>/dev/full", "2>&-"])
@pytest.mark.parametrize(
    ("line", "status", "out"),
    [
        ("count in.txt", 0, "2\n"),
        ("count cycle.csv", 1, "0\n"),
        ("count absent.csv", 2, ""),
        ("count --nonsense", 2, ""),
    ],
)
def test_a_broken_standard_error_changes_no_answer(errors, line, status, out):
    if "full" in errors and not os.path.exists("/dev/full"):
        pytest.skip("no /dev/full")
    Path("in.txt").write_text("a\nb 1\nc 3 2")  # which is read with a note
    done = shell(f"{line} {errors}")
    assert (done.returncode, done.stdout) == (status, out)


@pytest.mark.slow
@pytest.mark.parametrize("line", ["count line.csv", "orders line.csv", "--help"])
def test_a_closed_standard_output_is_an_error(line):
    done = shell(f"{line} >&-")
    assert done.returncode == 2
    assert done.stderr.startswith("pqseriation: error: standard output")


def test_a_closed_standard_output_is_not_needed_for_a_file():
    assert shell("orders line.csv -o out.csv >&-").returncode == 0
    assert len(Path("out.csv").read_text().splitlines()) == 2


LABEL = "\x1b[2J\x9b\u202e"
WITH_CONTROLS = f",{LABEL}z,b,c\n{LABEL}z,0,1,3\nb,1,0,2\nc,3,2,0\n"


@pytest.mark.parametrize("command", ["check", "orders", "sample", "seriate", "fit", "embed"])
def test_a_terminal_gets_no_control_from_a_label(run, monkeypatch, command):
    assert LABEL in run(f"{command} in.txt", WITH_CONTROLS).out  # a pipe gets the data
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    shown = run(f"{command} in.txt")
    assert "\\u001b[2J\\u009b\\u202ez" in shown.out
    assert not set("\x1b\x9b\u202e") & set(shown.out + shown.err)


def test_json_on_a_terminal_keeps_its_meaning(run, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    shown = run("check in.txt --json", WITH_CONTROLS).out
    assert shown.isascii()
    assert LABEL + "z" in json.loads(shown)["order"]


# Writes a file, and in the middle of it makes a call that hardly ever returns to Python.
STUCK = """
import hashlib, sys
from pqseriation.cli import main
from pqseriation.cli.commands import listing
def stuck(*given):
    yield "a,b"
    print("stuck", flush=True)
    hashlib.pbkdf2_hmac("sha512", b"", b"", 2**31 - 1)
listing._output_chunks = stuck
sys.exit(main())
"""


@pytest.mark.slow
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_a_signal_ends_a_call_that_does_not_return_and_leaves_nothing(name):
    number, before = getattr(signal, name), sorted(os.listdir())
    handler = "default_int_handler" if name == "SIGINT" else "SIG_DFL"  # the runner may ignore it
    script = f"import signal; signal.signal({number}, signal.{handler}){STUCK}"
    command = [sys.executable, "-c", script, "orders", "line.csv", "-o", "out.csv"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        try:
            assert process.stdout.readline() == b"stuck\n"
            time.sleep(0.2)
            process.send_signal(number)
            assert process.wait(10) in (128 + number, -number)
        finally:
            process.kill()
    assert sorted(os.listdir()) == before


# Presses Ctrl-C at the moment when the module is about to be imported.
INTERRUPTED = """
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
class Finger:
    def find_spec(name, path, target):
        if name == {module!r}:
            signal.raise_signal(signal.SIGINT)
sys.meta_path.insert(0, Finger)
from _pqseriation_launcher import main
sys.exit(main())
"""


@pytest.mark.parametrize(
    "module", ["pqseriation", "pqseriation.errors", "numpy", "datetime", "argparse"]
)
def test_ctrl_c_during_the_imports_ends_quietly(module):
    command = [sys.executable, "-c", INTERRUPTED.format(module=module), "count", "line.csv"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stdout, done.stderr) == (130, "", "")


def limited(megabytes, line, command=COMMAND):
    script = f"ulimit -v {1000 * megabytes}; exec {shlex.join(command)} {line}"
    return subprocess.run(script, shell=True, capture_output=True, text=True, timeout=120)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
@pytest.mark.parametrize("megabytes", range(60, 400, 40))
@pytest.mark.parametrize("line", ["count line.csv", "seriate example:robinson_1951_percentages"])
def test_under_a_limit_on_address_space_there_is_an_answer_or_an_error(run, megabytes, line):
    done = limited(megabytes, line)
    assert "Traceback" not in done.stderr
    if done.returncode == 0:
        assert done.stdout == run(line).out
    else:
        assert (done.returncode in (2, 70), done.stdout) == (True, "")


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_under_that_limit_a_library_cannot_exit_with_a_verdict():
    script = (
        "import ctypes, sys; from pqseriation.cli import dispatch, main;"
        "dispatch.parse = lambda argv: ctypes.CDLL(None).exit(1); sys.exit(main())"
    )
    assert limited(8000, "count line.csv", [sys.executable, "-c", script]).returncode == 70
    assert [limited(8000, f"check {name}.csv").returncode for name in ("line", "cycle")] == [0, 1]


def test_the_command_works_where_no_thread_can_start():
    script = (
        "import sys, threading; from pqseriation.cli import main\n"
        "def refuse(thread): raise RuntimeError('cannot start new thread')\n"
        "threading.Thread.start = refuse; sys.exit(main())"
    )
    command = [sys.executable, "-c", script, "count", "line.csv"]
    assert subprocess.check_output(command, timeout=120) == b"2\n"
