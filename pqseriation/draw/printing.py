"""Sizes for print, which plots and trees share: widths, resolutions, and PNG and TIFF files."""

import io
import re
import struct
import zlib
from importlib.util import find_spec

from pqseriation._runtime.forks import loading
from pqseriation._runtime.messages import Message, Option
from pqseriation.errors import InputError, check_whole

PIXEL_FORMATS = ("png", "tif", "tiff")
MIN_FONT_SIZE = 6.0  # in points; journals ask for no less
MAX_PIXELS = 250_000_000  # which take a gigabyte
MAX_SIDE_PIXELS = 65_000  # the most that Matplotlib 3.9 draws
_POINTS_PER_UNIT = {"mm": 72 / 25.4, "cm": 72 / 2.54, "in": 72.0}
_WIDTH_RANGE_MM = (10, 5000)  # a PDF's page has at most 200 inches


def width_in_points(width: str | None) -> float | None:
    """Return a length such as "90mm", "9 cm" or "3.5in" in points, of which an inch has 72."""
    if width is None:
        return None
    found = re.fullmatch(r"\s*(\d+\.?\d*|\.\d+)\s*(mm|cm|in)\s*", str(width).lower())
    if found is None:
        raise InputError(
            Option("width")
            + f" is a number and its unit, such as 90mm, 9cm or 3.5in, not {width!r}"
        )
    points = float(found[1]) * _POINTS_PER_UNIT[found[2]]
    if (
        not _WIDTH_RANGE_MM[0] * _POINTS_PER_UNIT["mm"] - 1e-9
        <= points
        <= _WIDTH_RANGE_MM[1] * _POINTS_PER_UNIT["mm"]
    ):
        raise InputError(
            Option("width") + " must be from {}mm to {}mm, not {}".format(*_WIDTH_RANGE_MM, width)
        )
    return points


def format_millimetres(points: float) -> str:
    """Return a length in points as text in millimetres, such as "90mm"."""
    return f"{points / _POINTS_PER_UNIT['mm']:.0f}mm"


def choose_dpi(dpi: int | None, width: float | None) -> int:
    """Return the given resolution, or else 200 dots per inch, or 300 if there is a set width."""
    if dpi is None:
        return 200 if width is None else 300
    check_whole("dpi", dpi, 10)
    return int(dpi)


def check_pixel_count(
    width: float, height: float, dpi: int, longest: int = MAX_SIDE_PIXELS
) -> None:
    """Raise an `InputError` if a picture of this size, in points, would have too many pixels."""
    across, down = width * dpi / 72, height * dpi / 72
    if across * down > MAX_PIXELS or max(across, down) > longest:
        raise InputError(
            f"the picture would have {across:,.0f} by {down:,.0f} pixels, which is too many: "
            "write a PDF or an SVG, or lower " + Option("dpi")
        )


def small_text_notes(size: float, advice: Message) -> list[Message]:
    """Return a list of one warning if this font size is too small for print, and else of none."""
    if size >= MIN_FONT_SIZE - 1e-6:
        return []
    words = f"the smallest lettering has {size // 0.1 / 10:g} pt, less than {MIN_FONT_SIZE:g} pt"
    return [words + advice]


def require_pillow() -> None:
    """Raise an `ImportError` unless Pillow, which writes TIFF files, is installed."""
    if find_spec("PIL") is None:
        raise ImportError("a TIFF needs Pillow: install it, or pqseriation's 'plot' extra")


def png_to_tiff(png: bytes, dpi: int) -> bytes:
    """Return the TIFF that journals ask for: RGB with no transparency, and LZW compression."""
    with loading:
        from PIL import Image, PngImagePlugin

    image = PngImagePlugin.PngImageFile(io.BytesIO(png))  # `Image.open` distrusts large files
    paper, stream = Image.new("RGB", image.size, "white"), io.BytesIO()
    paper.paste(image, mask=image if image.mode == "RGBA" else None)
    paper.save(stream, "TIFF", compression="tiff_lzw", dpi=(dpi, dpi))
    return stream.getvalue()


def add_dpi_chunk(png: bytes, dpi: int) -> bytes:
    """Return the PNG with a pHYs chunk that states its resolution, which Graphviz leaves out."""
    if b"pHYs" in png[: png.find(b"IDAT")]:
        return png
    chunk = b"pHYs" + struct.pack(">IIB", *[round(dpi / 0.0254)] * 2, 1)  # dots a metre
    return png[:33] + struct.pack(">I13sI", 9, chunk, zlib.crc32(chunk)) + png[33:]
