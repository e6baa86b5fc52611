"""Run every example in the README and the manual, each page in an empty folder of its own.

A `pycon` block is a doctest. A `console` block holds `$ commands` and their output. A block with
`title="name"` is written to that file. `sh` blocks install or build things, and are not run.
"""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import pqseriation as pq

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r'^```(\w*)(?: title="([^"]+)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def run_console(block):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    for session in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
        command, expected = session.split("\n", 1)
        output = subprocess.run(
            ["bash", "-c", command],
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            env={**os.environ, "PATH": path},
            timeout=300,
        ).stdout
        matches = doctest.OutputChecker().check_output(expected, output, FLAGS)
        assert matches, f"$ {command}\nexpected:\n{expected}\ngot:\n{output}"


def run_pycon(block, namespace, name):
    test = doctest.DocTestParser().get_doctest(block, namespace, name, name, 0)
    report = []
    doctest.DocTestRunner(optionflags=FLAGS).run(test, out=report.append, clear_globs=False)
    assert not report, "".join(report)
    namespace.update(test.globs)


def run_page(page):
    namespace = {"__name__": "__main__"}
    for language, title, block in BLOCK.findall(page.read_text(encoding="utf-8")):
        if title:
            Path(title).write_text(block, encoding="utf-8")
        elif language == "pycon":
            run_pycon(block, namespace, page.name)
        elif language == "console":
            run_console(block)
        else:
            assert language in ("sh", "text", "json"), f"this example is never run:\n{block}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_page(page)
    for name in re.findall(r"images/guides/(\w+\.png)", page.read_text(encoding="utf-8")):
        assert Path(name).read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    link = r'(?:\]\(|<img src=")(?!https?:)([^)#"\s]*)#?([^)"\s]*)'
    for name, anchor in re.findall(link, re.sub(r"`[^`\n]*`", "", prose)):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), flags=re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [
        page for page in PAGES[1:] if f"({page.relative_to(ROOT).as_posix()})" not in readme
    ] == []


def test_the_first_command_counts_lists_and_draws(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = BLOCK.findall(PAGES[0].read_text(encoding="utf-8"))
    first = next(block for language, _, block in blocks if language == "console")
    command = " && ".join(re.findall(r"^\$ (.*)", first, flags=re.MULTILINE))
    run_console(f"$ ({command}) 2> notes.txt | sed -n '1p;$='\n16\n17\n")
    assert "note" not in Path("notes.txt").read_text(encoding="utf-8")
    assert Path("orders.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("matrix", ["prea_fortin_19", "robinson_1951_agreement"])
def test_the_readme_runs_on_files_of_your_own(matrix, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pq.write(pq.datasets.load(matrix), "matrix.csv")
    pq.write(pq.datasets.dated_table("battleships")[0][:12], "table.csv")
    text = PAGES[0].read_text(encoding="utf-8")
    code = "\n".join(re.findall(r"^>>> (.*)", text, flags=re.MULTILINE))
    for name in ("matrix.csv", "table.csv"):
        code = re.sub(r"example:\w+", name, code, count=1)
    exec(code, {})
    assert Path("orders.png").exists()
    assert Path("phases.png").exists()
