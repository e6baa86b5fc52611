"""Remake the pictures of trees, traces and the page: python docs/images/make_tree_images.py

The page's screenshot needs the test extra, and Chromium on the PATH.
"""

import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

import pqseriation as pq
from pqseriation import datasets

HERE = Path(__file__).parent

# For each template, a tree and a set whose reduction applies it.
GALLERY = {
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


def screenshot() -> None:
    matrix = datasets.load("prea_fortin_19")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        path = Path(folder, "orders.html")
        pq.recognize(matrix).tree.render(path, matrix=matrix)
        quiet = ["gpu", "quic", "background-networking", "component-update", "sync"]
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"),
            args=["--no-first-run", *(f"--disable-{name}" for name in quiet)],
        )
        page = browser.new_page(
            viewport={"width": 1060, "height": 706},
            device_scale_factor=1.5,
            reduced_motion="reduce",
        )
        page.goto(path.as_uri())
        page.locator("#row-names span").first.wait_for()
        page.get_by_role("treeitem", name="Q-node of 7 leaves").click()
        page.screenshot(path=HERE / "page.png")

        pq.robinson.trace(matrix, method="irri").render(path)
        page.set_viewport_size({"width": 1060, "height": 780})
        page.goto(path.as_uri())
        page.locator("#row-names span").first.wait_for()
        page.locator("#step").fill("2")
        page.screenshot(path=HERE / "steps_page.png")


def main() -> None:
    townships = pq.from_table(datasets.load("bertin_townships"), "jaccard")
    pq.recognize(townships, circular=True).tree.render(HERE / "circular_tree.png", counts=True)
    tree = pq.recognize(townships).tree
    tree.render(HERE / "townships_tree.png", counts=True, highlight=["B", "C"])
    large = datasets.random_tree(5000, rng=1)
    large.render(HERE / "folded_tree.png", direction="right", highlight=[2024], fold=50)
    radial = datasets.random_tree(200, rng=1)
    radial.render(HERE / "radial_tree.png", layout="radial", width="170mm", dpi=160)

    pq.PQTree.parse("((a b c) d e f)").trace("bcd").render(HERE / "trace.png")
    pq.PQTree.parse("([a (b c) d] e)").trace("bce").render(HERE / "failed_trace.png")
    (HERE / "templates").mkdir(exist_ok=True)
    for name, (text, members) in GALLERY.items():
        steps = pq.PQTree.parse(text).trace(members).steps
        step = [step for step in steps if step.template == name][-1]
        step.render(HERE / "templates" / f"{name}.png")
    screenshot()


if __name__ == "__main__":
    main()
