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
from pqseriation.draw.plots.tables import MAX_SHAPE_BY_STYLE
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
    ["finds", "diagnostics"],
    ["measures"],
    ["embedding", "graphs"],
    ["near"],
    ["robinson"],
    ["c1p"],
    ["draw"],
    ["untangling"],
    ["ordering", "dropping", "optimize", "precedence"],
    ["views"],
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


@pytest.mark.slow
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


# What the command may take beside the public names. None of it finds an order or changes a value.
FOR_THE_COMMAND = {
    "the choices of flags": """_types.Array _types.TracedMethod _types.TreeLayout
        io.source.COVERS io.source.DECIMALS
        io.source.FORMATS io.source.LABELS io.source.REPEATS io.source.SYMMETRIZE
        matrix.checks.kinds.KINDS measures.table.MEASURES seriation.methods.METHODS
        seriation.methods.OBJECTIVES draw.plots.figures.PLOT_FORMATS""",
    "reading, with places in the file": """io.loading.load tree.relabelled
        io.loading.source_for io.source.Options
        io.source.Reading io.source.Source io.source.Wanted io.source.wanted_for
        io.formats.dates.read_dates io.formats.precedences.read_precedences
        io.formats.weights.read_weights io.text.cells.as_label io.text.cells.is_word""",
    "checking before the work": """errors.check_level matrix.Proximity matrix.validate
        draw.printing draw.page.cells.MAX_CELLS draw.plots.figures.require_matplotlib
        draw.plots.strips.read_strips io.writing.promised_format""",
    "notes": "diagnostics.oddities.oddities matrix.rounding_noise tree.caption_of",
    "printing": """errors.message_of io.source.join_names io.source.plural io.writing.csv_cell
        io.writing.number_text tree.short_number tree.all_digits tree.positional.cut_at_least_leaf
        draw.style.printable""",
    "the sets that `trace` steps through": """c1p.tracing.SetTraces tree.reduction.trace.Trace
        tree.reduction.trace.Reductions""",
}


def test_the_command_gets_its_answers_from_public_names():
    allowed = ("cli.", "_runtime.")
    public = {*pq.__all__, "__version__", "draw", *" ".join(FOR_THE_COMMAND.values()).split()}
    public |= {f"{home}.{name}" for home in ("errors", "matrix", "tree") for name in pq.__all__}
    public |= {f"{own}.{name}" for own in ("draw", "robinson") for name in getattr(pq, own).__all__}
    for path in (PACKAGE / "cli").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("pqseriation"):
                for alias in node.names:
                    name = f"{node.module}.{alias.name}".removeprefix("pqseriation.")
                    assert name in public or name.startswith(allowed), (path, name)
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
        (_types.PictureFormat, pq.draw.FORMATS),
        (_types.Style, MAX_SHAPE_BY_STYLE),
    ]:
        assert set(get_args(typed)) == set(table)
    assert set(get_args(_types.SeriationMethod)) <= set(METHODS)
    assert set(get_args(_types.ObjectiveName)) <= set(OBJECTIVES)


def test_resampling_sees_little_of_seriation():
    sources = (path.read_text(encoding="utf-8") for path in (PACKAGE / "resampling").glob("*.py"))
    modules = set(re.findall(r"pqseriation\.seriation\b[\w.]*", "".join(sources)))
    assert {name.rpartition(".")[2] for name in modules} == {
        "options",
        "classify",
        "problem",
        "steps",
    }


def test_the_citation_and_the_description_suit_this_release():
    citation = (PACKAGE.parent / "CITATION.cff").read_text(encoding="utf-8")
    assert f"\nversion: {pq.__version__}\n" in citation
    description = metadata("pqseriation")["description"]
    assert "pq.recognize" in description
    assert not re.search(r"<img|\]\((?!https?:)", description)
