"""Write a finished figure as journals take it, and say what a reader of it would miss."""

import io
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import filterfalse
from typing import Any

from matplotlib import rc_context, rcParamsDefault
from matplotlib.figure import Figure
from matplotlib.patheffects import Normal

from pqseriation._runtime.files import atomic_write
from pqseriation._runtime.messages import Note, Option, Remedy, Text, counted
from pqseriation.draw import printing
from pqseriation.draw.plots import canvas, lettering
from pqseriation.draw.plots.sizes import Sizes, sides

# Fonts go in as TrueType, not as Type 3, SVG keeps its text, and the page is not cropped.
# Without hinting, text is as wide at every resolution as when it was measured.
_SETTINGS: Any = {
    "pdf.fonttype": 42,
    "ps.fonttype": 42,
    "svg.fonttype": "none",
    "savefig.bbox": "standard",
    "text.hinting": "no_hinting",
}
ALL_LABELS_ADVICE = Remedy("; {} shows them all", Option("all_labels", True))


@contextmanager
def on_paper() -> Iterator[None]:
    """Draw dark on white, whatever colours the user's Matplotlib style has."""
    colours = {name: rcParamsDefault[name] for name in rcParamsDefault if name.endswith("color")}
    with lettering.alone_and_quiet(), rc_context(colours | _SETTINGS):
        yield


def save(
    drawing: canvas.Drawing,
    path: str | os.PathLike[str],
    format: str,
    sizes: Sizes,
    dpi: int,
    missing_labels_advice: Text = ALL_LABELS_ADVICE,
) -> None:
    """Write the file whole or not at all, and then warn of each thing once."""
    with on_paper():
        figure = canvas.finished(drawing, sizes)
        texts = lettering.texts_in(figure)
        notes = [] if sizes.width is None else _on_legibility(figure, texts, missing_labels_advice)
        if format != "svg":  # whose reader brings the fonts
            notes += lettering.on_lacking(texts)
        for text in filterfalse(lettering.can_embed, texts) if format in ("pdf", "eps") else ():
            text.set_path_effects([Normal()])  # which draws it as outlines
        content = rendered(figure, format, dpi)
    with atomic_write(path) as stream:
        stream.write(content)
    for note in notes:
        warnings.warn(Note(note), UserWarning, stacklevel=3)


def rendered(figure: Figure, format: str, dpi: int) -> bytes:
    stream, size = io.BytesIO(), figure.get_size_inches()
    if format not in printing.PIXEL_FORMATS:
        figure.savefig(stream, format=format, dpi=dpi)
        return stream.getvalue()
    printing.check_pixels(72 * size[0], 72 * size[1], dpi)
    figure.set_size_inches(*((size * dpi).round() + 1e-6) / dpi)  # Matplotlib would round down
    figure.savefig(stream, format="png", dpi=dpi)
    return stream.getvalue() if format == "png" else printing.as_tiff(stream.getvalue(), dpi)


def _on_legibility(figure: Figure, texts: list[Any], advice: Text) -> list[Text]:
    ax, shares = figure.axes[0], []
    labelled = [(ax.yaxis, "row"), (ax.xaxis, "column")]
    labelled += [(right.yaxis, "right-hand row") for right in sides(ax, "right")]  # of a tanglegram
    for axis, noun in labelled:
        shown, (low, high) = len(axis.get_ticklocs()), sorted(axis.get_view_interval())
        if 0 < shown < round(high - low):
            shares.append(f"{shown:,} of the {counted(round(high - low), noun)}")
    notes: list[Text] = []
    if shares:
        notes.append(f"there is room to label {' and '.join(shares)}" + advice)
    smallest = min((text.get_fontsize() for text in texts), default=printing.SMALLEST_FONT)
    return [*notes, *printing.on_small_letters(smallest, "; give a larger " + Option("width"))]
