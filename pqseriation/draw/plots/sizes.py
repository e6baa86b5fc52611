"""Lengths in a figure, all in points, and the side panels that stand beside the grid of cells."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from pqseriation.draw.plots.colours import has_dark_background
from pqseriation.draw.style import FAINT

NARROW_WIDTH = 400.0  # a figure of less, about 140 mm, is for one column of a journal
LINE_SPACING = 1.1  # the room that a line of a label needs, as a multiple of its size


class Sizes(NamedTuple):
    """The sizes of a figure's parts, given its width. With no width, it is as wide as it needs."""

    width: float | None = None
    all_labels: bool = False

    @property
    def is_narrow(self) -> bool:
        """Whether the figure is for one column of a journal, so that panels are stacked."""
        return self.width is not None and self.width < NARROW_WIDTH

    @property
    def font_size(self) -> float:
        """The largest font size of a label. That of legends and colour bars is one point less."""
        return 9.0 if self.width is None else 7.0 if self.is_narrow else 8.0

    @property
    def label_length(self) -> float:
        """The greatest length of one line of a label."""
        if self.width is None:
            return np.inf if self.all_labels else 200.0
        return self.width * 0.45 if self.all_labels else min(max(0.22 * self.width, 40), 200)

    @property
    def panel_width(self) -> float:
        """The width of a panel of intervals, and about that of the deepest tree."""
        return 100.0 if self.width is None else min(max(0.18 * self.width, 46), 100)


def size_in_points(ax: Axes) -> tuple[float, float]:
    """Return the width and the height of the axes."""
    box = ax.get_window_extent().transformed(ax.figure.dpi_scale_trans.inverted())
    return 72 * box.width, 72 * box.height


def cell_size(ax: Axes) -> tuple[float, float]:
    """Return the width and the height of a cell."""
    width, height = size_in_points(ax)
    return width / abs(np.ptp(ax.get_xlim())), height / abs(np.ptp(ax.get_ylim()))


def style_axes(ax: Axes) -> None:
    """Give the axes a thin border, and neither ticks nor a grid."""
    if has_dark_background():  # bars and spots are dark, and a blank cell means zero
        ax.set_facecolor("white")
    ax.grid(visible=False)
    ax.tick_params(length=0, pad=3)
    for spine in ax.spines.values():
        spine.set(color=FAINT, linewidth=0.6)


def side_panels(ax: Axes, *names: str) -> list[Any]:
    """Return those side panels of the axes that have these names."""
    return [child for child in ax.child_axes if child.get_label() in names]


def next_free_span(
    ax: Axes, width: float, gap: float, *, left: bool = False
) -> tuple[float, float]:
    """Return where the next side panel goes: its start and its width, in axes coordinates."""
    own, boxes = ax.bbox, [ax.bbox, *(child.bbox for child in ax.child_axes)]
    width, gap = np.array([width, gap]) / size_in_points(ax)[0]
    if not left:
        return (max(box.x1 for box in boxes) - own.x0) / own.width + gap, width
    edge = min(box.x0 for box in (*boxes, ax.yaxis.get_tightbbox() or own))
    return (edge - own.x0) / own.width - gap - width, width


def add_side_panel(ax: Axes, name: str, width: float, gap: float, *, left: bool = False) -> Axes:
    """Add named axes that share the grid's rows, beyond all that stands on that side of it."""
    start, share = next_free_span(ax, width, gap, left=left)
    side = ax.inset_axes((start, 0, share, 1), label=name)
    side.set(ylim=ax.get_ylim(), yticks=[])
    return side
