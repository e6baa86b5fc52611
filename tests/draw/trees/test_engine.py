"""Both engines of Graphviz, Graphviz under a fork, and its absence."""

import os
import shutil
import subprocess
import sys

import pytest

import pqseriation as pq

FORK_WHILE_DRAWING = """
import os, signal, threading, time
import pygraphviz
import pqseriation as pq

draw, is_drawing = pygraphviz.AGraph.draw, threading.Event()

def draw_slowly(*arguments, **options):
    is_drawing.set()
    time.sleep(0.5)
    return draw(*arguments, **options)

pygraphviz.AGraph.draw = draw_slowly
threading.Thread(target=pq.draw.to_svg, args=[pq.PQTree(3)]).start()
is_drawing.wait()
if os.fork() == 0:
    signal.alarm(20)
    os.write(2, b"child: %d" % (">b<" in pq.draw.to_svg(pq.PQTree("ab"))))
    os._exit(0)
print(os.wait()[1], ">c<" in pq.draw.to_svg(pq.PQTree("c")))
"""

WITHOUT_PYGRAPHVIZ = """
import sys
sys.modules["pygraphviz"] = None
import pqseriation as pq
from pqseriation.cli import main

assert main(["draw", "example:prea_fortin_19", "-o", "tree.svg"]) == 2
tree = pq.recognize(pq.datasets.load("prea_fortin_19")).tree
tree.render("tree.dot")
print(pq.draw.to_text(tree), tree.to_graphviz().source)
"""


def run(script, folder):
    environment = {**os.environ, "PATH": ""}  # so that there is no `dot`
    command = [sys.executable, "-W", "ignore::DeprecationWarning", "-c", script]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


@pytest.mark.slow
@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
def test_a_child_forked_while_another_thread_draws_can_draw_and_complain(tmp_path):
    done = run(FORK_WHILE_DRAWING, tmp_path)
    assert (done.stdout, done.stderr) == ("0 True\n", "child: 1")


def test_without_graphviz_only_rendering_fails_and_says_what_to_install(tmp_path):
    page_and_trace = "tree.render('tree.html'); print(tree.trace(['p1', 'p3']))"
    done = run(WITHOUT_PYGRAPHVIZ + page_and_trace, tmp_path)
    assert "needs Graphviz, but there is no `dot` on the PATH and pygraphviz" in done.stderr
    assert (done.returncode, sorted(os.listdir(tmp_path))) == (0, ["tree.dot", "tree.html"])


SIGNATURES = {
    "svg": b"<?xml",
    "png": b"\x89PNG",
    "pdf": b"%PDF",
    "eps": b"%!PS-Adobe-3.0 EPSF",
    "tif": b"II*",
    "tiff": b"II*",
}


@pytest.mark.slow
@pytest.mark.parametrize("width", [None, "90mm"])
@pytest.mark.parametrize("format", SIGNATURES)
@pytest.mark.parametrize("engine", ["dot", "pygraphviz"])
def test_each_engine_writes_every_format(engine, format, width, tmp_path, monkeypatch):
    if engine == "pygraphviz":
        monkeypatch.setenv("PATH", "")
    elif shutil.which("dot"):
        monkeypatch.setitem(sys.modules, "pygraphviz", None)  # so that there is no falling back
    else:
        give_up = pytest.fail if os.environ.get("PQSERIATION_NEED_DOT") else pytest.skip
        give_up("there is no `dot` on the PATH")
    tree = pq.PQTree.parse("[(a b) c Préa]")
    for shown in (tree, pq.PCTree("abcd"), tree.trace("bc").steps[1]):
        shown.render(path := tmp_path / f"t.{format}", width=width)
        assert path.read_bytes().startswith(SIGNATURES[format])
