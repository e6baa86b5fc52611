"""The labels of rows and columns: as many as can be read, wrapped or shortened to fit."""

import math
from collections.abc import Hashable, Sequence

import numpy as np
from matplotlib.axis import Axis

from pqseriation._types import Array
from pqseriation.draw.plots.fonts import literal_text_properties
from pqseriation.draw.plots.sizes import LINE_SPACING, Sizes, cell_size
from pqseriation.draw.printing import MIN_FONT_SIZE
from pqseriation.draw.style import FAINT, printable, text_size, wrap_text

MAX_LINES = 3
SHORT_LABEL_EMS = 6  # times its size; a column's label of no more is turned, not wrapped


def set_tick_labels(
    axis: Axis, labels: Sequence[Hashable], order: Array, sizes: Sizes, at: Array | None = None
) -> None:
    """Label the rows or the columns: all of them if they fit, and else evenly spaced ones.

    `at` gives the coordinates of columns that are not evenly spaced.
    """
    horizontal = axis is axis.axes.xaxis
    at = np.arange(len(order)) if at is None else at
    room = cell_size(axis.axes)[0 if horizontal else 1] * np.diff(at).min(initial=len(at) or 1)
    step = 1 if sizes.all_labels else math.ceil(LINE_SPACING * MIN_FONT_SIZE / room - 1e-9)
    if step > 2:
        step = math.ceil(1.6 * sizes.font_size / room)
    if step > 1:
        axis.set_tick_params(length=2.5, width=0.6, color=FAINT)  # to show which cell is meant
    places = range(0, len(order), step)
    texts = [printable(labels[order[i]]) for i in places]
    room, angle = room * step, 0
    size = min(sizes.font_size, room / LINE_SPACING)
    if horizontal and (upright := _fit_across_columns(texts, room, size)) is not None:
        texts = upright
    else:
        angle = 90 if horizontal else 0
        texts, size = _fit_lengthwise(texts, room, size, sizes.label_length)
    axis.set_ticks(
        at[places], texts, fontsize=size, rotation=angle, **literal_text_properties(texts)
    )


def _max_width(texts: Sequence[str], size: float) -> float:
    """Return the estimated width of the widest text."""
    return max((text_size(text, size)[0] for text in texts), default=0)


def _fit_across_columns(texts: list[str], room: float, size: float) -> list[str] | None:
    """Return the columns' labels wrapped to a column's width, or None if they must be rotated."""
    if _max_width(texts, size) <= room:
        return texts
    if _max_width(texts, size) <= SHORT_LABEL_EMS * size:
        return None
    lines = [wrap_text(text, 0.9 * room, size) for text in texts]
    keeps_words = all(a.split() == b.split() for a, b in zip(texts, lines, strict=True))
    is_low = max(text.count("\n") for text in lines) < MAX_LINES
    return lines if keeps_words and is_low and _max_width(lines, size) <= 0.9 * room else None


def _fit_lengthwise(
    texts: list[str], room: float, size: float, length: float
) -> tuple[list[str], float]:
    """Fit labels that run along their rows or columns, and return them with their font size.

    `room` is the thickness of a row. A smaller font is tried before any label is shortened.
    """
    for own in (size, max(size - 1, min(size, MIN_FONT_SIZE))):
        most = min(max(int(room / (1.25 * own)), 1), MAX_LINES)
        lines = [
            text if _max_width([text], own) <= length else wrap_text(text, length, own)
            for text in texts
        ]
        if all(text.count("\n") < most for text in lines) and _max_width(lines, own) <= length:
            return lines, own
    return shorten_to_fit(texts, length, own, most), own


def shorten_to_fit(texts: Sequence[str], length: float, size: float, lines: int = 1) -> list[str]:
    """Shorten the texts to fit in so many lines of this length.

    The ellipsis goes in the middle, at the end or at the start, whichever leaves the most texts
    distinct.
    """
    tries = (
        [_shorten_one(text, length, size, lines, head) for text in texts]
        for head in (0.6, 1.0, 0.0)
    )
    return max(tries, key=lambda cut: len(set(cut)))


def _shorten_one(text: str, length: float, size: float, lines: int, head: float) -> str:
    """Keep as many characters as fit. The fraction `head` of them comes before the ellipsis."""

    def laid_out(own: str) -> str | None:
        own = own if _max_width([own], size) <= length else wrap_text(own, length, size)
        return own if own.count("\n") < lines and _max_width([own], size) <= length else None

    line = text.replace("\n", " ")
    if (whole := laid_out(text) or laid_out(line)) or not text:
        return whole or ""
    best, low, high = "…", 0, len(line)
    while high - low > 1:
        kept = (low + high) // 2
        start = round(head * kept)
        if found := laid_out(
            f"{line[:start].rstrip()}…{line[len(line) - kept + start :].lstrip()}"
        ):
            best, low = found, kept
        else:
            high = kept
    return best
