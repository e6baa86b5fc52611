"""The notebooks run, and what they print is what is stored in them.

To store new outputs: jupyter execute --inplace notebooks/*.ipynb
"""

import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

FOLDER = Path(__file__).parent.parent / "notebooks"
NOTEBOOKS = ["1_pq_trees", "2_all_orders", "3_inside_irri", "4_robinson_1951", "5_sure_phases"]
NOTEBOOKS += ["6_near_orders", "7_planarity"]


def read(name):
    return nbformat.read(FOLDER / f"{name}.ipynb", as_version=4)


def shown(notebook):
    """Each code cell's text, with the type of each picture in its place."""
    cells = []
    for cell in notebook.cells:
        text = ""
        for output in cell.get("outputs", []):
            if "data" in output:
                pictures = [kind for kind in output.data if kind.startswith("image/")]
                text += " ".join(pictures) or output.data["text/plain"]
            elif output.name == "stdout":  # a slow machine shows progress bars on stderr
                text += output.text
        cells.append(text)
    return cells


def test_every_notebook_is_listed():
    assert sorted(path.stem for path in FOLDER.glob("*.ipynb")) == NOTEBOOKS


@pytest.mark.slow
@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_notebook_runs_and_gives_its_stored_outputs(name, tmp_path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    client = NotebookClient(read(name), timeout=120, resources={"metadata": {"path": tmp_path}})
    assert shown(client.execute()) == shown(read(name))


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_notebook_reads_well_as_stored(name):
    text = (FOLDER / f"{name}.ipynb").read_text(encoding="utf-8")
    assert len(text) < 500_000
    assert "image/" in text
    assert not re.search(r'"stderr"|site-packages| at 0x', text)
