"""Write a Graphviz picture to a file: as large as it comes, or scaled to a width for print."""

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
ON_SMALL_LETTERS = "; draw less, or give a larger " + Option("width")

_BEST_DPI, _WORST_DPI = 200, 50
_MOST_PIXELS, _LONGEST_SIDE = 60_000_000, 32_000  # Cairo draws no longer side


def check_size(format: str, width: object, dpi: object) -> None:
    """Refuse a width or a resolution that this format of a tree's picture has no use for."""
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
    advice: Message = ON_SMALL_LETTERS,
) -> None:
    """Write a Graphviz picture to a file, whole or not at all."""
    format = format_of(path, format, STILL_FORMATS)
    content, smallest = _rendered(picture, format, width, dpi)
    write_and_warn({path: content}, printing.on_small_letters(smallest, advice))


def write_trace(
    trace: Any,
    path: str | os.PathLike[str],
    format: str | None,
    width: str | None,
    dpi: int | None,
    *,
    slides: bool,
) -> None:
    """Write a trace or a step as one sheet, as a page or as slides."""
    format = format_of(path, format, (*STILL_FORMATS, "html"))
    if format == "html":
        check_size(format, width, dpi)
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
    contents, smallest = zip(*(_rendered(own, format, width, dpi) for own in pictures), strict=True)
    stem, ending = os.path.splitext(path)
    files = {f"{stem}-{number}{ending}": content for number, content in enumerate(contents, 1)}
    notes: list[Text] = [*printing.on_small_letters(min(smallest), ON_SMALL_LETTERS)]
    if os.path.exists(leftover := f"{stem}-{len(files) + 1}{ending}"):
        notes.append(f"the last slide is number {len(files):,}, and {leftover} is an older file")
    write_and_warn(files, notes)


def write_and_warn(files: Mapping[Any, bytes], notes: Iterable[Text]) -> None:
    """Write each file whole or not at all, and then warn of each note."""
    for path, content in files.items():
        with atomic_write(path) as stream:
            stream.write(content)
    for note in notes:
        warnings.warn(Note(note), UserWarning, stacklevel=4)


def _rendered(picture: Any, format: str, width: str | None, dpi: int | None) -> tuple[bytes, float]:
    """Return a file's content, and the size of its smallest lettering if it was scaled."""
    check_size(format, width, dpi)
    if format == "tex":
        from pqseriation.draw.trees.tikz import tikz_of_graph

        return tikz_of_graph(picture).encode(), math.inf
    if format in ("dot", "gv"):
        return picture.source.encode(), math.inf
    points = printing.width_in_points(width)
    dots = None if dpi is None and points is None else printing.resolution(dpi, points)
    if format in ("tif", "tiff"):
        printing.need_pillow()
    smallest, size = math.inf, picture.extent
    if points is not None or format == "eps":
        size = _measured(picture)
    if points is not None:
        zoom = points / size[0]
        size = points, math.ceil(zoom * size[1])
        picture.graph_attr["viewport"] = f"{points:.4f},{size[1]},{zoom:.6f}"
        looks = (look for label, look in picture.pinned_nodes.values() if label)
        smallest = zoom * min(
            (float(own.get("fontsize", "inf")) for own in looks), default=math.inf
        )
    if format in printing.PIXEL_FORMATS:
        return _as_pixels(picture, format, size, dots), smallest
    return _as_vectors(picture, format, size), smallest


def _measured(picture: Any) -> tuple[float, float]:
    """Return the width and the height that Graphviz gives the picture, in points."""
    svg = _run(picture, "svg")
    found: Any = re.search(rb'viewBox="\S+ \S+ ([\d.]+) ([\d.]+)"', svg)
    return float(found[1]), float(found[2])


def _run(picture: Any, format: str) -> bytes:
    from pqseriation.draw.trees.engine import run_graphviz

    return run_graphviz(picture.source, format)


def _as_pixels(picture: Any, format: str, size: tuple[float, float], dpi: int | None) -> bytes:
    if dpi is None:
        dpi = _resolution(*size)
    else:
        printing.check_pixels(*size, dpi, longest=_LONGEST_SIDE)
    picture.graph_attr["dpi"] = str(dpi)
    png = _run(picture, "png")
    return printing.with_resolution(png, dpi) if format == "png" else printing.as_tiff(png, dpi)


def _as_vectors(picture: Any, format: str, size: tuple[float, float]) -> bytes:
    """Graphviz rounds a page to whole points, and Cairo crops an EPS, so the size is written in."""
    content = _run(picture, "eps:cairo" if format == "eps" else format)  # "eps" has only Latin-1
    if format == "svg" and "viewport" in picture.graph_attr:
        return re.sub(rb'<svg width="\d+pt"', b'<svg width="%.3fpt"' % size[0], content, count=1)
    if format == "eps":
        box = b"0 0 %d %d" % (round(size[0]), size[1])
        return re.sub(rb"(?m)^(%%(?:Page)?BoundingBox: ).*$", rb"\g<1>" + box, content)
    return content


def _resolution(width: float, height: float) -> int:
    width, height = width / 72 + 1, height / 72 + 1
    dpi = min(_BEST_DPI, _LONGEST_SIDE / max(width, height), (_MOST_PIXELS / width / height) ** 0.5)
    if dpi < _WORST_DPI:
        raise InputError(
            f"the picture is {width:,.0f} by {height:,.0f} inches, too large for a PNG: "
            "fold the tree, or write an SVG"
        )
    return int(dpi)
