"""Write a figure to a file fit for a journal, and warn of labels that cannot be read."""

import io
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from matplotlib import rc_context, rcParamsDefault
from matplotlib.figure import Figure

from pqseriation._runtime.files import atomic_write
from pqseriation._runtime.messages import Note, Option, Remedy, Text, counted
from pqseriation.draw import printing
from pqseriation.draw.plots import canvas, fonts
from pqseriation.draw.plots.sizes import Sizes, side_panels

# Fonts go in as TrueType, not as Type 3, SVG keeps its text, and the page is not cropped.
# Without hinting, text is as wide at every resolution as when it was measured.
_PRINT_SETTINGS: Any = {
    "pdf.fonttype": 42,
    "ps.fonttype": 42,
    "svg.fonttype": "none",
    "savefig.bbox": "standard",
    "text.hinting": "no_hinting",
}
ALL_LABELS_ADVICE = Remedy("; {} shows them all", Option("all_labels", True))


@contextmanager
def print_style() -> Iterator[None]:
    """Use Matplotlib's default colours and the settings for print, whatever the user's style is."""
    colours = {name: rcParamsDefault[name] for name in rcParamsDefault if name.endswith("color")}
    with fonts.without_glyph_warnings(), rc_context(colours | _PRINT_SETTINGS):
        yield


def save(
    drawing: canvas.Drawing,
    path: str | os.PathLike[str],
    format: str,
    sizes: Sizes,
    dpi: int,
    missing_labels_advice: Text = ALL_LABELS_ADVICE,
) -> None:
    """Draw the figure and write it atomically. Then warn of anything that cannot be read."""
    with print_style():
        figure = canvas.standalone_figure(drawing, sizes)
        texts = fonts.texts_in(figure)
        notes = (
            [] if sizes.width is None else _legibility_notes(figure, texts, missing_labels_advice)
        )
        if format != "svg":  # an SVG is shown in the viewer's own fonts
            notes += fonts.missing_glyph_notes(texts)
        fonts.outline_unembeddable(texts, format)
        content = figure_to_bytes(figure, format, dpi)
    with atomic_write(path) as stream:
        stream.write(content)
    for note in notes:
        warnings.warn(Note(note), UserWarning, stacklevel=3)


def figure_to_bytes(figure: Figure, format: str, dpi: int) -> bytes:
    """Return the content of a figure's file."""
    stream, size = io.BytesIO(), figure.get_size_inches()
    if format not in printing.PIXEL_FORMATS:
        figure.savefig(stream, format=format, dpi=dpi)
        return stream.getvalue()
    printing.check_pixel_count(72 * size[0], 72 * size[1], dpi)
    figure.set_size_inches(*((size * dpi).round() + 1e-6) / dpi)  # Matplotlib would round down
    figure.savefig(stream, format="png", dpi=dpi)
    return stream.getvalue() if format == "png" else printing.png_to_tiff(stream.getvalue(), dpi)


def _legibility_notes(figure: Figure, texts: list[Any], advice: Text) -> list[Text]:
    """Return warnings if some rows or columns have no label, or some text is too small."""
    ax, shares = figure.axes[0], []
    labelled = [(ax.yaxis, "row"), (ax.xaxis, "column")]
    labelled += [
        (right.yaxis, "right-hand row") for right in side_panels(ax, "right")
    ]  # of a tanglegram
    for axis, noun in labelled:
        shown, (low, high) = len(axis.get_ticklocs()), sorted(axis.get_view_interval())
        if 0 < shown < round(high - low):
            shares.append(f"{shown:,} of the {counted(round(high - low), noun)}")
    notes: list[Text] = []
    if shares:
        notes.append(f"there is room to label {' and '.join(shares)}" + advice)
    smallest = min((text.get_fontsize() for text in texts), default=printing.MIN_FONT_SIZE)
    return [*notes, *printing.small_text_notes(smallest, "; give a larger " + Option("width"))]
