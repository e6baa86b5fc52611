"""What runs across the rows: the phases as named bands, and the arrow that closes a ring."""

from bisect import bisect
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from pqseriation._types import Array
from pqseriation.draw.plots.colours import foreground
from pqseriation.draw.plots.sizes import LEADING, Sizes, beside, cell_size, sides
from pqseriation.draw.printing import SMALLEST_FONT
from pqseriation.draw.style import INK, text_size
from pqseriation.views import Phases

TINTS = ("#f5eddc", "#ffffff")  # of a band, in turn
NAME_TINTS = ("#e6d6b1", "#faf6ec")
RULE_ON_TINT = "#c4b28a"


def add_phases(ax: Axes, phases: Phases | None, sizes: Sizes) -> list[str]:
    """Draw the bands over the cells and their panels, and return the sentence that explains them.

    They are numbered from 1, as in a result's frame. On a ring the last may be the first again.
    """
    if phases is None or not len(phases.numbers):
        return []
    numbers = phases.numbers
    if not numbers.any():
        return [f"All rows are in one phase: no sequence is settled at level {phases.level:g}."]
    cuts = np.flatnonzero(np.diff(numbers, prepend=-1, append=-1))
    edges, own, pitch = cuts - 0.5, numbers[cuts[:-1]], cell_size(ax)[1]
    size = min(sizes.font - 1, max(SMALLEST_FONT, 0.999 * pitch * np.diff(cuts).min() / LEADING))
    pen = min(0.8, max(0.15, pitch * np.median(np.diff(cuts)) / 16))
    for panel in (ax, *sides(ax, "intervals", "dates")):
        _bands(panel, edges, own, TINTS, pen)

    names = [f"{k + 1}" if sizes.is_narrow else f"Phase {k + 1}" for k in own]
    side = beside(ax, "phases", max(text_size(name, size)[0] for name in names) + 5, 2)
    side.set_xlim(0, 1)
    side.set_axis_off()
    _bands(side, edges, own, NAME_TINTS, pen)
    middles, taken = (edges[:-1] + edges[1:]) / 2, [-np.inf, np.inf]
    for k in np.argsort(-np.diff(cuts), kind="stable"):  # where names crowd, the larger band wins
        at = bisect(taken, y := middles[k] * pitch)
        if min(y - taken[at - 1], taken[at] - y) >= LEADING * size:
            taken.insert(at, y)
            side.text(
                0.5, middles[k], names[k], size=size, color=INK, ha="center", va="center_baseline"
            )
    return [f"The bands are the {numbers.max() + 1:,} phases at level {phases.level:g}."]


def _bands(ax: Axes, edges: Array, numbers: Array, tints: tuple[str, str], pen: float) -> None:
    """Shaded cells would hide a tint, so they get darker lines instead."""
    across = ax.get_yaxis_transform()
    if not ax.images:
        boxes = [[(0, a), (1, a), (1, b), (0, b)] for a, b in pairwise(edges)]
        colours = [tints[k % 2] for k in numbers]
        bands = PolyCollection(boxes, facecolors=colours, linewidths=0, zorder=0.2, gid="bands")
        bands.set_transform(across)
        ax.add_collection(bands, autolim=False)
    if pen > 0.25:  # lines between thinner bands would hide the cells
        lines = LineCollection([[(0, y), (1, y)] for y in edges[1:-1]], gid="cuts")
        lines.set(color=INK if ax.images else RULE_ON_TINT, linewidth=pen, transform=across)
        lines.set_zorder(2.2 if ax.images else 0.6)  # over a shade, but under a bar
        ax.add_collection(lines, autolim=False)


def add_ring(ax: Axes, sizes: Sizes) -> list[str]:
    """Draw an arrow from the last row back to the first, and return the sentence on it."""
    last = round(ax.get_ylim()[0] - 0.5)
    if last < 1:
        return []
    ax.spines[["top", "bottom"]].set_linestyle((0, (4, 3)))
    side = beside(ax, "ring", 1.3 * sizes.font, 2)
    side.set_xlim(0, 1)
    side.set_axis_off()
    side.plot(
        [0, 0.9, 0.9, 0.3], [last, last, 0, 0], color=foreground(), linewidth=0.8, clip_on=False
    )
    side.plot(0.25, 0, marker="<", ms=0.55 * sizes.font, color=foreground(), mew=0, clip_on=False)
    return ["The order is a ring: the last row is next to the first."]
