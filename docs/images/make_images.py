"""Remake the pictures of the gallery and of the templates: python -m docs.images.make_images

The gallery's own code is run, so each picture is the one that its call makes. The screenshots need
the test extra and Chromium, and the TikZ picture needs pdflatex and pdftoppm.
"""

import contextlib
import shutil
import subprocess
import tempfile
from pathlib import Path

from PIL import Image, ImageOps
from playwright.sync_api import sync_playwright

import pqseriation as pq
from tests.draw.page.conftest import FLAGS
from tests.draw.test_gallery import gallery_images, run_gallery

HERE = Path(__file__).resolve().parent

# For each template, a tree and a set whose reduction applies it.
TEMPLATES = {
    "L1": ("(a b c d e)", "de"),
    "P1": ("(a b (c d e) f)", "cdef"),
    "P2": ("(a b c d e f)", "def"),
    "P3": ("((a b c d e) f)", "cdef"),
    "P4": ("(a b [c d e] f g)", "efg"),
    "P5": ("((a b [c d e] f g) h)", "efgh"),
    "P6": ("(a [b c d] e f [g h i])", "defg"),
    "Q1": ("(a b [c d e] f)", "cdef"),
    "Q2": ("([a b [c d e] f g] h)", "efgh"),
    "Q3": ("[a [b c d] e [f g h] i]", "def"),
}
PAGE_HEIGHTS = {"page": 706, "near_page": 660, "steps_page": 780}  # in pixels


def take_screenshots() -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)
        for name, height in PAGE_HEIGHTS.items():
            viewport = {"width": 1060, "height": height}
            page = browser.new_page(
                viewport=viewport, device_scale_factor=1.5, reduced_motion="reduce"
            )
            page.goto(Path(f"{name}.html").resolve().as_uri())
            page.locator("#row-names span").first.wait_for()
            if name == "page":
                page.get_by_role("treeitem", name="Q-node of 7 leaves").click()
            elif name == "steps_page":
                page.locator("#step").fill("2")
            page.screenshot(path=f"{name}.png")


def typeset_tikz() -> None:
    preamble = r"\documentclass{article}\usepackage{tikz}\pagestyle{empty}"
    Path("paper.tex").write_text(preamble + r"\begin{document}\input{tikz}\end{document}")
    subprocess.run(["pdflatex", "-halt-on-error", "paper.tex"], check=True, capture_output=True)
    subprocess.run(
        ["pdftoppm", "-png", "-r", "200", "-singlefile", "paper.pdf", "tikz"], check=True
    )
    page = Image.open("tikz.png").convert("L")
    ImageOps.expand(page.crop(ImageOps.invert(page).getbbox()), 16, "white").save("tikz.png")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        run_gallery()
        take_screenshots()
        typeset_tikz()
        for name in gallery_images():
            shutil.copy(name, HERE)
    for name, (text, members) in TEMPLATES.items():
        steps = pq.PQTree.parse(text).trace(members).steps
        step = [step for step in steps if step.template == name][-1]
        step.render(HERE / "templates" / f"{name}.png")


if __name__ == "__main__":
    main()
