"""Sizes, formats and fonts for print, of plots and of trees."""

import re
import warnings
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib import font_manager
from PIL import Image

import pqseriation as pq
from pqseriation import datasets, draw
from pqseriation.draw.plots import fonts

MM = 72 / 25.4
POTTERY = datasets.load("robinson_1951_percentages")
TREE = pq.PQTree.parse("[(a b) c d]")
NO_SHAPE = "\u0378\u0379"  # Unicode assigns neither, so no font has them
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def plot(path, **options):
    draw.save_figure(POTTERY, path, table=True, style="ford", **options)


def svg_texts(path):
    """Return each piece of text with its size."""
    texts = ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")
    return [(own.text, float(re.search(r"([\d.]+)px", own.get("style"))[1])) for own in texts]


@pytest.mark.slow
@pytest.mark.parametrize(("write", "within"), [(plot, 1e-3), (TREE.render, 0.5)])
@pytest.mark.parametrize(
    ("name", "width", "pattern"),
    [
        ("f.pdf", "90mm", rb"MediaBox \[ ?0 0 ([\d.]+)"),
        ("f.svg", "9 cm", rb'<svg[^>]* width="([\d.]+)pt"'),
        ("f.eps", "3.543307in", rb"(?s).*%%(?:HiRes)?BoundingBox: [0.]+ [0.]+ ([\d.]+)"),
    ],
)
def test_a_page_has_its_width_and_no_type_3_font(write, within, name, width, pattern, tmp_path):
    write(tmp_path / name, width=width)
    content = (tmp_path / name).read_bytes()
    assert float(re.search(pattern, content)[1]) == pytest.approx(90 * MM, abs=within)
    # Matplotlib 3.9 gives each Type 42 font a branch for printers that know no such font.
    content = content.replace(b"no TrueType rasterizer ]%%)= flush}ifelse\n/FontType 3 def", b"")
    assert not re.search(rb"/Type3|/FontType 3 ", content)


@pytest.mark.slow
@pytest.mark.parametrize("write", [plot, TREE.render])
@pytest.mark.parametrize(("name", "dpi", "pixels"), [("f.png", None, 1063), ("f.TIF", 150, 531)])
def test_pixels_are_the_width_times_the_resolution(write, name, dpi, pixels, tmp_path):
    write(tmp_path / name, width="90mm", dpi=dpi)
    with Image.open(tmp_path / name) as image:
        assert (image.width, round(image.info["dpi"][0])) == (pixels, dpi or 300)
        if name == "f.TIF":
            assert (image.mode, image.info["compression"]) == ("RGB", "tiff_lzw")
        inked = np.flatnonzero((np.asarray(image.convert("L")) < 200).any(axis=0))
    assert 0 < inked[0] < 0.15 * pixels < 0.85 * pixels < inked[-1] < pixels - 1


@pytest.mark.slow
def test_labels_that_do_not_fit_are_left_out_with_a_note_or_shown_on_request(tmp_path):
    table = pq.Matrix(np.eye(100, 3), [f"row{i}" for i in range(100)], columns="xyz")

    def labelled(**options):
        draw.save_figure(table, tmp_path / "f.svg", table=True, width="90mm", **options)
        texts = svg_texts(tmp_path / "f.svg")
        assert min(size for _, size in texts) >= 6
        return sum(text.startswith("row") for text, _ in texts)

    with pytest.warns(UserWarning, match="of the 100 rows; all_labels=True") as notes:
        shown = labelled()
    assert f"label {shown} of" in str(notes[0].message)
    assert labelled(all_labels=True) == 100


def test_small_lettering_gets_a_note(tmp_path):
    with pytest.warns(UserWarning, match=r"lettering has [1-5](\.\d)? pt"):
        draw.save_figure(
            np.eye(2, 40), tmp_path / "f.pdf", table=True, width="60mm", all_labels=True
        )
    with pytest.warns(UserWarning, match=r"lettering has [1-5](\.\d)? pt"):
        pq.PQTree(50).render(tmp_path / "f.pdf", width="90mm")


@pytest.mark.slow
def test_long_labels_wrap_or_shorten_and_stay_apart(tmp_path):
    def written(n, **options):
        labels = [f"Long Barrow at West Kennet, east chamber, context {i}" for i in range(n)]
        draw.save_figure(pq.Matrix(np.eye(n, 2), labels), tmp_path / "f.svg", table=True, **options)
        return labels, [text for text, _ in svg_texts(tmp_path / "f.svg")][2:]

    labels, lines = written(3)
    assert (len(lines), " ".join(lines)) == (6, " ".join(labels))
    _, cut = written(40, width="90mm")
    assert len(set(cut)) == 40
    assert all(re.fullmatch(r"Long.*….*\d", text) and len(text) < 25 for text in cut)
    assert np.array_equal(*written(40, all_labels=True))


@pytest.mark.slow
def test_characters_that_no_font_has_get_one_note(tmp_path):
    matrix = pq.Matrix([[0, 2], [2, 0]], list(NO_SHAPE))
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        draw.save_figure(matrix, tmp_path / "f.svg")
        draw.save_figure(matrix, tmp_path / "f.png", dpi=30)
    assert [str(note.message)[:34] for note in notes] == ["no installed font has 2 characters"]
    assert set(NO_SHAPE) <= {text for text, _ in svg_texts(tmp_path / "f.svg")}


def test_a_font_that_matplotlib_has_not_listed_is_found(monkeypatch):
    manager = font_manager.fontManager
    hidden = [entry.fname for entry in manager.ttflist if entry.name == "STIXGeneral"]
    own = [entry for entry in manager.ttflist if entry.name == "DejaVu Sans"]
    monkeypatch.setattr(manager, "ttflist", own)
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: hidden)
    assert fonts.literal_text_properties(["\u2a0aé"])["fontfamily"][-1] == "STIXGeneral"


def test_text_whose_font_cannot_be_embedded_becomes_outlines(monkeypatch, tmp_path):
    (tmp_path / "f.ttc").write_bytes(b"ttcf" + bytes(8) + (16).to_bytes(4) + b"OTTO")
    assert not fonts._is_truetype(str(tmp_path / "f.ttc"))
    for is_truetype in (True, False):
        monkeypatch.setattr(fonts, "_is_truetype", lambda path, own=is_truetype: own)
        draw.save_figure([[0]], tmp_path / "f.pdf", table=True)
        assert (b"/FontFile2" in (tmp_path / "f.pdf").read_bytes()) == is_truetype


def test_the_users_settings_neither_spoil_the_size_nor_change(tmp_path):
    with matplotlib.rc_context({"savefig.bbox": "tight", "figure.constrained_layout.use": True}):
        before, filters = dict(matplotlib.rcParams.copy()), list(warnings.filters)
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(lambda k: plot(tmp_path / f"{k}.png", width="4in", dpi=50), range(2)))
        assert (dict(matplotlib.rcParams.copy()), warnings.filters) == (before, filters)
    with Image.open(tmp_path / "1.png") as image:
        assert image.width == 200


@pytest.mark.parametrize(
    ("write", "name", "options", "message"),
    [
        (plot, "f.pdf", {"width": 90}, "a number and its unit"),
        (plot, "f.pdf", {"width": "0mm"}, "from 10mm"),
        (plot, "f.pdf", {"width": "15mm"}, r"no room for the cells.* above \d\dmm"),
        (plot, "f.png", {"dpi": 0}, "dpi must be a whole number"),
        (plot, "f.png", {"dpi": 10**5}, "pixels, which is too many"),
        (TREE.render, "f.tif", {"dpi": 10**5}, "pixels, which is too many"),
        (TREE.render, "f.pdf", {"dpi": 300}, "dpi is for a .png or .tif"),
        (TREE.render, "f.dot", {"width": "9cm"}, "width is for a still picture"),
        (TREE.render, "f.html", {"width": "9cm"}, "width is for a still picture"),
    ],
)
def test_a_refusal_leaves_the_old_file(write, name, options, message, tmp_path):
    (tmp_path / name).write_text("old")
    with pytest.raises(pq.InputError, match=message):
        write(tmp_path / name, **options)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_all_labels_has_a_limit(tmp_path):
    with pytest.raises(pq.InputError, match="at most 1,000 rows and columns, not 1,001"):
        draw.save_figure(np.eye(1001, 2), tmp_path / "f.pdf", table=True, all_labels=True)
