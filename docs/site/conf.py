"""Settings for the site. Its source is the repository, with the README as the front page."""

import inspect
import re
import shutil
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import pqseriation

project = "pqseriation"
release = pqseriation.__version__
root_doc = "README"
include_patterns = [
    "README.md",
    "CONTRIBUTING.md",
    "docs/*.md",
    "docs/guides/*.md",
    "docs/site/*.rst",
    "docs/site/api/*.rst",
    "notebooks/*.ipynb",
]
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.napoleon",
    "sphinx_copybutton",
]

myst_enable_extensions = ["html_image"]
myst_heading_anchors = 3
nb_execution_mode = "off"  # the tests run the notebooks, and compare their stored outputs
default_role = "code"
autodoc_default_options = {
    "members": True,
    "inherited-members": "BaseException, tuple",
}
autosummary_generate = False  # `_write_reference_pages` does that
autodoc_member_order = "bysource"
autodoc_typehints = "none"
napoleon_custom_sections = [("Attributes", "params_style")]
napoleon_use_param = napoleon_use_rtype = False  # the types are prose, and no links
add_module_names = False

html_theme = "furo"
html_title = f"pqseriation {release}"
html_show_copyright = html_copy_source = False
copybutton_exclude = ".linenos, .gp, .go"

_CONTENTS = {
    "Guides": "docs/guides/dating docs/guides/heat-map docs/guides/pq-trees",
    "Real data": "docs/near-orders docs/leaving-out docs/ordering docs/stability docs/data",
    "Exact fits": "docs/concepts docs/trees docs/consecutive-ones",
    "Pictures": "docs/pictures docs/site/gallery",
    "Reference": "docs/command docs/formats docs/reference docs/site/api",
    "Notebooks": "notebooks/*",
    "Inside": "docs/methods docs/proof docs/performance docs/architecture CONTRIBUTING",
}

_MODULES = ["pqseriation"] + [
    f"pqseriation.{name}" for name in ("draw", "datasets", "graphs", "robinson", "io")
]
_PARTS = "tree.Node tree.reduction.trace.Trace tree.reduction.trace.Step"


def _public_names() -> dict[str, list[str]]:
    """Return the dotted names under each heading. A name that is exported twice is listed once."""
    sections, seen = {}, set()
    for module in _MODULES:
        names = [f"{module}.{name}" for name in resolve_name(module).__all__]
        sections[module] = [name for name in names if id(resolve_name(name)) not in seen]
        seen.update(id(resolve_name(name)) for name in names)
    sections["The parts of a tree and of a trace"] = [f"pqseriation.{n}" for n in _PARTS.split()]
    return sections


def _write_reference_pages(app: Any, config: Any) -> None:
    folder = Path(app.srcdir, "docs/site/api")
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for names in _public_names().values():
        for name in names:
            value, title = resolve_name(name), name.removeprefix("pqseriation.")
            if callable(value):
                body = f".. auto{'class' if inspect.isclass(value) else 'function'}:: {name}"
            else:
                choices = ", ".join(f"``{choice}``" for choice in value)
                body = f".. py:data:: {name}\n\n   The choices are {choices}."
            # Two names may differ only in case, as `Fit` and `fit` do, which some disks ignore.
            file = folder / f"{name}{'-class' if inspect.isclass(value) else ''}.rst"
            file.write_text(f"{title}\n{'=' * len(title)}\n\n{body}\n", encoding="utf-8")


def _reference_index() -> str:
    lines = []
    for heading, names in _public_names().items():
        lines += ["", heading, "-" * len(heading), "", ".. autosummary::", "   :nosignatures:", ""]
        lines += [f"   ~{name}" for name in names if callable(resolve_name(name))]
        constants = [f":py:data:`~{name}`" for name in names if not callable(resolve_name(name))]
        if constants:
            lines += ["", f"Lists of choices: {', '.join(constants)}."]
    return "\n".join([*lines, "", ".. toctree::", "   :hidden:", "   :glob:", "", "   api/*", ""])


def _adapt(app: Any, name: str, source: list[str]) -> None:
    """Add what the Markdown lacks so that it reads well in the repository too."""
    if name == "docs/site/api":
        source[0] += _reference_index()
    if name == root_doc:
        for caption, pages in _CONTENTS.items():
            lines = [
                "```{toctree}",
                f":caption: {caption}",
                ":hidden:",
                ":glob:",
                *pages.split(),
                "```",
            ]
            source[0] += "\n" + "\n".join(lines) + "\n"
    titled = re.compile(r'^```(\w+) title="([^"]+)"$', re.MULTILINE)
    source[0] = titled.sub(r"```{code-block} \1\n:caption: \2\n", source[0])


def _add_front_page(app: Any, error: Exception | None) -> None:
    if error is None:
        shutil.copy(Path(app.outdir, "README.html"), Path(app.outdir, "index.html"))


def setup(app: Any) -> None:
    app.connect("config-inited", _write_reference_pages)
    app.connect("source-read", _adapt)
    app.connect("build-finished", _add_front_page)
