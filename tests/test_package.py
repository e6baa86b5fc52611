"""The package as a whole: its layers, its public names, and what it imports."""

import ast
import inspect
import re
import subprocess
import sys
from importlib.metadata import metadata
from pathlib import Path
from typing import get_args

import pytest

import pqseriation as pq
from pqseriation import _types
from pqseriation.draw.plots.tables import STYLES
from pqseriation.measures.table import MEASURES
from pqseriation.seriation.methods import METHODS, OBJECTIVES

PACKAGE = Path(pq.__file__).parent
LAYERS = [
    ["__main__"],
    ["cli"],
    ["io"],
    ["datasets"],
    ["resampling"],
    ["most"],
    ["seriation"],
    ["measures"],
    ["embedding", "graphs"],
    ["near"],
    ["robinson"],
    ["c1p"],
    ["draw"],
    ["ordering", "dropping", "optimize"],
    ["matrix"],
    ["tree"],
]
DEPTH = {part: depth for depth, layer in enumerate(LAYERS) for part in layer}


def parts_imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        yield from (name.split(".")[1] for name in names if name.startswith("pqseriation."))


def test_imports_point_down():
    upward = {
        (path.relative_to(PACKAGE).as_posix(), part)
        for path in PACKAGE.rglob("*.py")
        if path != PACKAGE / "__init__.py"
        for part in parts_imported(path)
        if DEPTH.get(part, len(LAYERS))
        < DEPTH.get(path.relative_to(PACKAGE).parts[0].removesuffix(".py"), len(LAYERS))
    }
    assert upward == {("tree/pqtree.py", "draw"), ("tree/reduction/trace.py", "draw")}


@pytest.mark.parametrize("name", [None, "robinson", "graphs", "io", "draw", "datasets"])
def test_every_public_name_exists_and_is_in_the_reference(name):
    module = pq if name is None else getattr(pq, name)
    reference = (Path(__file__).parent.parent / "docs/reference.md").read_text(encoding="utf-8")
    for public in module.__all__:
        assert not isinstance(getattr(module, public), type(pq))
        assert f"`{public}" in reference


def test_the_command_gets_its_answers_from_public_names():
    """Beside those it has the streams, the reader's places in a file, and the tables of choices."""
    allowed = ("cli", "_runtime", "_types", "errors", "io", "matrix", "tree", "draw", "c1p.inputs")
    allowed += ("measures.oddities",)
    allowed += ("measures.table", "seriation.methods.METHODS", "seriation.methods.OBJECTIVES")
    public = {*pq.__all__, "__version__", *(f"robinson.{name}" for name in pq.robinson.__all__)}
    for path in (PACKAGE / "cli").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("pqseriation"):
                for alias in node.names:
                    name = f"{node.module}.{alias.name}".removeprefix("pqseriation.")
                    assert name in public or name.startswith(allowed), path
            elif isinstance(node, ast.Attribute) and re.match("_[a-z]", node.attr):
                assert ast.unparse(node.value) in ("self", "super()", "os", "chosen", "Options"), (
                    path
                )


@pytest.mark.parametrize("name", [None, "robinson", "graphs", "io", "draw", "datasets"])
def test_public_docstrings_say_what_is_returned(name):
    module = pq if name is None else getattr(pq, name)
    for public in (getattr(module, own) for own in module.__all__):
        members = vars(public).items() if isinstance(public, type) else [("function", public)]
        for key, member in members:
            if inspect.isfunction(member) and key[0] != "_":
                returns = str(member.__annotations__["return"]) != "None"
                assert not returns or re.search("[Rr]eturn|Yield", member.__doc__), member


def test_a_small_job_imports_nothing_heavy(monkeypatch):
    monkeypatch.delenv("PQSERIATION_JIT", raising=False)
    script = (
        "import sys, pqseriation as pq\n"
        "assert pq.recognize(pq.datasets.matrix('levels', 300)).count() > 0\n"
        "print(*sys.modules)"
    )
    modules = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "numpy" in modules
    assert not {"numba", "scipy", "pandas", "networkx", "matplotlib", "graphviz"} & set(modules)


def test_the_typed_choices_are_those_of_the_tables():
    for typed, table in [
        (_types.Method, pq.robinson.METHODS),
        (_types.MeasureName, MEASURES),
        (_types.SeriationMethod, METHODS),
        (_types.ObjectiveName, OBJECTIVES),
        (_types.PictureFormat, pq.draw.FORMATS),
        (_types.Style, STYLES),
    ]:
        assert set(get_args(typed)) == set(table)


def test_the_citation_and_the_description_suit_this_release():
    citation = (PACKAGE.parent / "CITATION.cff").read_text(encoding="utf-8")
    assert f"\nversion: {pq.__version__}\n" in citation
    description = metadata("pqseriation")["description"]
    assert "pq.recognize" in description
    assert not re.search(r"<img|\]\((?!https?:)", description)
