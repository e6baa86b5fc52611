"""Write a Graphviz picture to a file, at its natural size or scaled to a width for print."""

import math
import os
import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from pqseriation._runtime.files import atomic_write
from pqseriation._runtime.messages import Message, Note, Option, Text
from pqseriation.draw import printing
from pqseriation.draw.files import format_of
from pqseriation.errors import InputError

STILL_FORMATS = ("svg", "png", "pdf", "dot", "gv", "eps", "tif", "tiff", "tex")
SMALL_TEXT_ADVICE = "; draw less, or give a larger " + Option("width")

_DEFAULT_DPI, _MIN_DPI = 200, 50
_MAX_AUTOMATIC_PIXELS = 60_000_000  # unless the user sets the resolution
_MAX_SIDE_PIXELS = 32_000  # the most that Cairo draws


def check_width_and_dpi(format: str, width: object, dpi: object) -> None:
    """Raise an `InputError` if a width or a resolution is given that this format cannot use."""
    if width is not None and format in ("dot", "gv", "html"):
        raise InputError(Option("width") + f" is for a still picture, not for .{format}")
    if width is not None and format == "tex":
        raise InputError(Option("width") + r" is not for .tex: scale it with \resizebox")
    if dpi is not None and format not in printing.PIXEL_FORMATS:
        raise InputError(
            Option("dpi") + f" is for a .png or .tif file: a tree in .{format} has no pixels"
        )


def write_picture(
    picture: Any,
    path: str | os.PathLike[str],
    format: str | None,
    width: str | None = None,
    dpi: int | None = None,
    advice: Message = SMALL_TEXT_ADVICE,
) -> None:
    """Write a Graphviz picture atomically. If its text is too small, warn and give `advice`."""
    format = format_of(path, format, STILL_FORMATS)
    content, smallest = _file_content(picture, format, width, dpi)
    write_and_warn({path: content}, printing.small_text_notes(smallest, advice))


def write_trace(
    trace: Any,
    path: str | os.PathLike[str],
    format: str | None,
    width: str | None,
    dpi: int | None,
    *,
    slides: bool,
) -> None:
    """Write a trace or a step: as one picture, as an HTML page, or as a slide for each step."""
    format = format_of(path, format, (*STILL_FORMATS, "html"))
    if format == "html":
        check_width_and_dpi(format, width, dpi)
        if slides:
            raise InputError(Option("slides") + " is for still pictures, not for an .html page")
        write_and_warn({path: trace._page().encode()}, [])
    elif slides:
        _write_slides(trace._slides(), path, format, width, dpi)
    else:
        write_picture(trace._picture(), path, format, width, dpi)


def _write_slides(
    pictures: Sequence[Any],
    path: str | os.PathLike[str],
    format: str,
    width: str | None,
    dpi: int | None,
) -> None:
    """Write steps.pdf as steps-1.pdf, steps-2.pdf and so on, once all have been rendered."""
    contents, smallest = zip(
        *(_file_content(own, format, width, dpi) for own in pictures), strict=True
    )
    stem, ending = os.path.splitext(path)
    files = {f"{stem}-{number}{ending}": content for number, content in enumerate(contents, 1)}
    notes: list[Text] = [*printing.small_text_notes(min(smallest), SMALL_TEXT_ADVICE)]
    if os.path.exists(leftover := f"{stem}-{len(files) + 1}{ending}"):
        notes.append(f"the last slide is number {len(files):,}, and {leftover} is an older file")
    write_and_warn(files, notes)


def write_and_warn(files: Mapping[Any, bytes], notes: Iterable[Text]) -> None:
    """Write each file atomically, and then issue each note as a warning."""
    for path, content in files.items():
        with atomic_write(path) as stream:
            stream.write(content)
    for note in notes:
        warnings.warn(Note(note), UserWarning, stacklevel=4)


def _file_content(
    picture: Any, format: str, width: str | None, dpi: int | None
) -> tuple[bytes, float]:
    """Return a file's content and its smallest font size, which is infinite unless it is scaled."""
    check_width_and_dpi(format, width, dpi)
    if format == "tex":
        from pqseriation.draw.trees.tikz import tikz_of_graph

        return tikz_of_graph(picture).encode(), math.inf
    if format in ("dot", "gv"):
        return picture.source.encode(), math.inf
    points = printing.width_in_points(width)
    dots = None if dpi is None and points is None else printing.choose_dpi(dpi, points)
    if format in ("tif", "tiff"):
        printing.require_pillow()
    smallest, size = math.inf, picture.extent
    if points is not None or format == "eps":
        size = _measure_size(picture)
    if points is not None:
        zoom = points / size[0]
        size = points, math.ceil(zoom * size[1])
        picture.graph_attr["viewport"] = f"{points:.4f},{size[1]},{zoom:.6f}"
        attributes = (attributes for label, attributes in picture.pinned_nodes.values() if label)
        smallest = zoom * min(
            (float(own.get("fontsize", "inf")) for own in attributes), default=math.inf
        )
    if format in printing.PIXEL_FORMATS:
        return _raster_content(picture, format, size, dots), smallest
    return _vector_content(picture, format, size), smallest


def _measure_size(picture: Any) -> tuple[float, float]:
    """Return the width and the height that Graphviz gives the picture, in points."""
    svg = _run_graphviz(picture, "svg")
    found: Any = re.search(rb'viewBox="\S+ \S+ ([\d.]+) ([\d.]+)"', svg)
    return float(found[1]), float(found[2])


def _run_graphviz(picture: Any, format: str) -> bytes:
    from pqseriation.draw.trees.engine import run_graphviz

    return run_graphviz(picture.source, format)


def _raster_content(picture: Any, format: str, size: tuple[float, float], dpi: int | None) -> bytes:
    """Return the content of a PNG or a TIFF file."""
    if dpi is None:
        dpi = _automatic_dpi(*size)
    else:
        printing.check_pixel_count(*size, dpi, longest=_MAX_SIDE_PIXELS)
    picture.graph_attr["dpi"] = str(dpi)
    png = _run_graphviz(picture, "png")
    return printing.add_dpi_chunk(png, dpi) if format == "png" else printing.png_to_tiff(png, dpi)


def _vector_content(picture: Any, format: str, size: tuple[float, float]) -> bytes:
    """Return the content of an SVG, PDF or EPS file.

    Graphviz rounds a page to whole points, and Cairo crops an EPS, so their sizes are corrected.
    """
    content = _run_graphviz(
        picture, "eps:cairo" if format == "eps" else format
    )  # "eps" has only Latin-1
    if format == "svg" and "viewport" in picture.graph_attr:
        return re.sub(rb'<svg width="\d+pt"', b'<svg width="%.3fpt"' % size[0], content, count=1)
    if format == "eps":
        box = b"0 0 %d %d" % (round(size[0]), size[1])
        return re.sub(rb"(?m)^(%%(?:Page)?BoundingBox: ).*$", rb"\g<1>" + box, content)
    return content


def _automatic_dpi(width: float, height: float) -> int:
    """Return the default resolution, lowered if this size of picture would get too many pixels."""
    width, height = width / 72 + 1, height / 72 + 1
    dpi = min(
        _DEFAULT_DPI,
        _MAX_SIDE_PIXELS / max(width, height),
        (_MAX_AUTOMATIC_PIXELS / width / height) ** 0.5,
    )
    if dpi < _MIN_DPI:
        raise InputError(
            f"the picture is {width:,.0f} by {height:,.0f} inches, too large for a PNG: "
            "fold the tree, or write an SVG"
        )
    return int(dpi)
