"""Marks that span several rows: the bands of the phases, and the arrow of a circular order."""

from bisect import bisect
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from pqseriation._types import Array
from pqseriation.draw.plots.colours import foreground
from pqseriation.draw.plots.sizes import LINE_SPACING, Sizes, add_side_panel, cell_size, side_panels
from pqseriation.draw.printing import MIN_FONT_SIZE
from pqseriation.draw.style import INK, text_size
from pqseriation.views import Phases

BAND_COLOURS = ("#f5eddc", "#ffffff")  # of a band, in turn
NAME_BAND_COLOURS = ("#e6d6b1", "#faf6ec")
BAND_BORDER_COLOUR = "#c4b28a"


def add_phases(ax: Axes, phases: Phases | None, sizes: Sizes) -> list[str]:
    """Draw a band for each phase over the cells and side panels, and return a caption for them.

    The caption is a list of at most one sentence. Phases are numbered from 1, as in a result's data
    frame. In a circular order, the last band may belong to the same phase as the first.
    """
    if phases is None or not len(phases.numbers):
        return []
    numbers = phases.numbers
    if not numbers.any():
        return [f"All rows are in one phase: no sequence is settled at level {phases.level:g}."]
    cuts = np.flatnonzero(np.diff(numbers, prepend=-1, append=-1))
    edges, own, pitch = cuts - 0.5, numbers[cuts[:-1]], cell_size(ax)[1]
    size = min(
        sizes.font_size - 1, max(MIN_FONT_SIZE, 0.999 * pitch * np.diff(cuts).min() / LINE_SPACING)
    )
    line_width = min(0.8, max(0.15, pitch * np.median(np.diff(cuts)) / 16))
    for panel in (ax, *side_panels(ax, "intervals", "dates")):
        _draw_bands(panel, edges, own, BAND_COLOURS, line_width)

    names = [f"{k + 1}" if sizes.is_narrow else f"Phase {k + 1}" for k in own]
    side = add_side_panel(ax, "phases", max(text_size(name, size)[0] for name in names) + 5, 2)
    side.set_xlim(0, 1)
    side.set_axis_off()
    _draw_bands(side, edges, own, NAME_BAND_COLOURS, line_width)
    middles, taken = (edges[:-1] + edges[1:]) / 2, [-np.inf, np.inf]
    for k in np.argsort(-np.diff(cuts), kind="stable"):  # where names crowd, the larger band wins
        at = bisect(taken, y := middles[k] * pitch)
        if min(y - taken[at - 1], taken[at] - y) >= LINE_SPACING * size:
            taken.insert(at, y)
            side.text(
                0.5, middles[k], names[k], size=size, color=INK, ha="center", va="center_baseline"
            )
    return [f"The bands are the {numbers.max() + 1:,} phases at level {phases.level:g}."]


def _draw_bands(
    ax: Axes, edges: Array, numbers: Array, tints: tuple[str, str], line_width: float
) -> None:
    """Draw alternating bands and their borders. A heat map gets only the borders, in black."""
    across = ax.get_yaxis_transform()
    if not ax.images:
        boxes = [[(0, a), (1, a), (1, b), (0, b)] for a, b in pairwise(edges)]
        colours = [tints[k % 2] for k in numbers]
        bands = PolyCollection(boxes, facecolors=colours, linewidths=0, zorder=0.2, gid="bands")
        bands.set_transform(across)
        ax.add_collection(bands, autolim=False)
    if line_width > 0.25:  # lines between thinner bands would hide the cells
        lines = LineCollection([[(0, y), (1, y)] for y in edges[1:-1]], gid="cuts")
        lines.set(
            color=INK if ax.images else BAND_BORDER_COLOUR, linewidth=line_width, transform=across
        )
        lines.set_zorder(2.2 if ax.images else 0.6)  # over a shade, but under a bar
        ax.add_collection(lines, autolim=False)


def add_wraparound_arrow(ax: Axes, sizes: Sizes) -> list[str]:
    """Draw an arrow from the last row back to the first, and return a sentence that explains it."""
    last = round(ax.get_ylim()[0] - 0.5)
    if last < 1:
        return []
    ax.spines[["top", "bottom"]].set_linestyle((0, (4, 3)))
    side = add_side_panel(ax, "ring", 1.3 * sizes.font_size, 2)
    side.set_xlim(0, 1)
    side.set_axis_off()
    side.plot(
        [0, 0.9, 0.9, 0.3], [last, last, 0, 0], color=foreground(), linewidth=0.8, clip_on=False
    )
    side.plot(
        0.25, 0, marker="<", ms=0.55 * sizes.font_size, color=foreground(), mew=0, clip_on=False
    )
    return ["The order is a ring: the last row is next to the first."]
