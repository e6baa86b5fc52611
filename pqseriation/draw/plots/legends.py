"""What explains a plot: the titles above it, the colour bar beside it, and the legends below."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from matplotlib.legend import Legend
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import offset_copy

from pqseriation.draw.plots.colours import ZERO_CUTOFF, foreground
from pqseriation.draw.plots.fonts import literal_text_properties
from pqseriation.draw.plots.heat import MAX_CELLS_PER_SIDE
from pqseriation.draw.plots.labels import shorten_to_fit
from pqseriation.draw.plots.sizes import Sizes, next_free_span, side_panels, size_in_points
from pqseriation.draw.style import FAINT, wrap_text

# Lengths in points.
GAP, MAX_COLOUR_BAR_HEIGHT = 6.0, 300.0
DEFAULT_LEGEND_WIDTH = 340.0  # the legends may be this wide in a figure that has no set width

# By whether some values lie below the scale, and whether some lie above it.
_POINTED_ENDS = {
    (False, False): "neither",
    (True, False): "min",
    (False, True): "max",
    (True, True): "both",
}


class LegendSpec(NamedTuple):
    """The contents of a legend: its handles, their texts, and the most columns that it may have."""

    handles: Sequence[Any]
    texts: Sequence[str]
    columns: int
    title: str = ""


def add_legends(ax: Axes, entries: Sequence[LegendSpec | str], sizes: Sizes) -> None:
    """Put the legends side by side below all that is drawn, and any sentences below them."""
    if not entries:
        return
    figure: Any = ax.figure
    scale, size = 72 / figure.dpi, sizes.font_size - 1
    reach: Any = ax.get_tightbbox()
    left, right = (reach.intervalx - ax.bbox.x0) * scale
    room = max(right - left, DEFAULT_LEGEND_WIDTH if sizes.width is None else 0)
    legends = [
        _add_legend(ax, spec, room, size) for spec in entries if isinstance(spec, LegendSpec)
    ]
    if text := "\n".join(entry for entry in entries if isinstance(entry, str)):
        properties: dict[str, Any] = {
            "size": size,
            "color": foreground(),
            "va": "top",
            "linespacing": 1.3,
        }
        legends.append(ax.text(0, 0, wrap_text(text, room, size), gid="remarks", **properties))
    boxes = [legend.get_window_extent().size * scale for legend in legends]
    start = max(left, min(0, left + room - max(width for width, _ in boxes)))
    x, top = start, (reach.y0 - ax.bbox.y0) * scale - GAP
    bottom = top
    for legend, (width, height) in zip(legends, boxes, strict=True):
        if x > start and (x + width > left + room or not isinstance(legend, Legend)):
            x, top = start, bottom - GAP
        corner = offset_copy(ax.transAxes, figure, x=x, y=top, units="points")
        if isinstance(legend, Legend):
            legend.set_bbox_to_anchor((0, 0), corner)
        else:
            legend.set_transform(corner)
        x, bottom = x + width + 2 * GAP, min(bottom, top - height)


def _add_legend(ax: Axes, spec: LegendSpec, room: float, size: float) -> Any:
    """Add a legend in as many columns as fit. The first becomes the one of `ax.get_legend`."""
    texts = shorten_to_fit(spec.texts, room - 2.5 * size, size, lines=3)
    properties = literal_text_properties([*texts, spec.title])
    for columns in range(spec.columns, 0, -1):
        legend = Legend(
            ax,
            spec.handles,
            [""] * len(texts),
            loc="upper left",
            ncols=columns,
            frameon=False,
            fontsize=size,
            alignment="left",
            handlelength=1.1,
            handleheight=1.2,
            handletextpad=0.5,
            columnspacing=1.2,
            labelspacing=0.3,
            borderpad=0,
            borderaxespad=0,
        )
        legend.set_title(shorten_to_fit([spec.title], room, size)[0])
        legend.get_title().set(size=size, **properties)
        for entry, text in zip(legend.get_texts(), texts, strict=True):
            entry.set(text=text, **properties)
        if legend.get_window_extent().width * 72 / ax.figure.dpi <= room:
            break
    if ax.legend_ is None:
        ax.legend_ = legend
    else:
        ax.add_artist(legend).set_clip_on(False)
    return legend


def add_titles(panels: Sequence[Axes], texts: Sequence[str], sizes: Sizes) -> None:
    """Write a title above each panel's tree. Panels side by side get theirs at the same height."""
    heights = [sum(size_in_points(tree)[1] for tree in side_panels(ax, "tree")) for ax in panels]
    for ax, text, height in zip(panels, texts, heights, strict=True):
        pad = sizes.font_size - 1 + (height if sizes.is_narrow else max(heights))
        ax.set_title(text, fontsize=sizes.font_size + 2, color=foreground(), y=1, pad=pad)


def add_colour_bar(ax: Axes, title: str, sizes: Sizes) -> None:
    """Add a colour bar at the far right. An end is pointed if some values lie beyond it."""
    if not ax.images:
        return
    image = ax.images[-1]
    start, width = next_free_span(ax, sizes.font_size - 2, sizes.font_size - 1)
    height = min(1, MAX_COLOUR_BAR_HEIGHT / size_in_points(ax)[1])
    (low, high), cells = image.get_clim(), np.asarray(image.get_array())
    is_square_root = isinstance(image.norm, PowerNorm)
    below, above = not is_square_root and (cells < low).any(), (cells > high).any()
    bar = ax.figure.colorbar(
        image,
        cax=ax.inset_axes((start, 1 - height, width, height)),
        extend=_POINTED_ENDS[bool(below), bool(above)],
    )
    bar.locator = MaxNLocator(5 if is_square_root else 6, steps=[1, 2, 5, 10])
    if is_square_root:  # its low end is stretched, and has room for more
        ticks: Any = bar.locator.tick_values(0, high)
        ticks = np.append(ticks[1] * np.array([0.05, 0.25]), ticks[1:])
        ticks = ticks[(ticks * ZERO_CUTOFF >= low) & (ticks <= high)]
        bar.set_ticks(ticks.tolist(), labels=[f"{tick:,.6g}" for tick in ticks])
    is_averaged = max(image.get_extent()) > MAX_CELLS_PER_SIDE
    bar.set_label(
        f"mean {title}" if is_averaged else title, fontsize=sizes.font_size, color=foreground()
    )
    bar.ax.tick_params(
        labelsize=sizes.font_size - 1, length=2, width=0.6, pad=2, colors=foreground()
    )
    bar.ax.yaxis.get_offset_text().set(size=sizes.font_size - 1, ha="left")
    bar.ax.spines["outline"].set(color=FAINT, linewidth=0.6)
