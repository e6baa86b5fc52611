"""The code on the site's gallery runs, and makes the pictures that stand below it."""

import re
import textwrap
from pathlib import Path

import pytest

DOCS = Path(__file__).resolve().parents[2] / "docs"
GALLERY = (DOCS / "site" / "gallery.rst").read_text(encoding="utf-8")


def gallery_images():
    return re.findall(r"^\.\. image:: \.\./images/(.+)$", GALLERY, flags=re.MULTILINE)


def run_gallery():
    blocks = re.findall(
        r"^\.\. code-block:: python\n((?:\n|   .*\n)+)", GALLERY, flags=re.MULTILINE
    )
    exec(textwrap.dedent("".join(blocks)), {})


@pytest.mark.slow
def test_the_gallery_makes_each_of_its_pictures(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_gallery()
    made = {path.stem for path in tmp_path.iterdir()}  # a page or TikZ code is shown as a PNG
    shown = {Path(name).stem for name in gallery_images()}
    assert made ^ shown == {"slide-1", "slide-3"}
    assert [name for name in gallery_images() if not (DOCS / "images" / name).exists()] == []
