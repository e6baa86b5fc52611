"""Settings for the site. Its source is the repository, with the README as the front page."""

import re
import shutil
from pathlib import Path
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
    "notebooks/*.ipynb",
]
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx_copybutton"]

myst_enable_extensions = ["html_image"]
myst_heading_anchors = 3
nb_execution_mode = "off"  # the tests run the notebooks, and compare their stored outputs
default_role = "code"
autodoc_default_options = {
    "members": True,
    "imported-members": True,
    "inherited-members": "BaseException, tuple, Ordering",
}
autodoc_member_order = "bysource"
autodoc_typehints = "none"
napoleon_custom_sections = [("Attributes", "params_style")]
add_module_names = False

html_theme = "furo"
html_title = f"pqseriation {release}"
html_show_copyright = html_copy_source = False
copybutton_exclude = ".linenos, .gp, .go"

_CONTENTS = {
    "Guides": "docs/guides/dating docs/guides/heat-map docs/guides/pq-trees",
    "Real data": "docs/near-orders docs/leaving-out docs/ordering docs/stability docs/data",
    "Exact fits": "docs/concepts docs/trees docs/consecutive-ones",
    "Pictures": "docs/pictures",
    "Reference": "docs/command docs/formats docs/reference docs/site/api",
    "Notebooks": "notebooks/*",
    "Inside": "docs/methods docs/proof docs/performance docs/architecture CONTRIBUTING",
}


def _adapt(app: Any, name: str, source: list[str]) -> None:
    """Add what the Markdown lacks so that it reads well in the repository too."""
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
    app.connect("source-read", _adapt)
    app.connect("build-finished", _add_front_page)
