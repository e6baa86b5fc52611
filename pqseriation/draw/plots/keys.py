"""What explains a plot: the titles above it, the colour bar beside it, and the keys below it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from matplotlib.legend import Legend
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import offset_copy

from pqseriation.draw.plots.colours import FLOOR, foreground
from pqseriation.draw.plots.heat import MOST_CELLS
from pqseriation.draw.plots.labels import fitted
from pqseriation.draw.plots.lettering import as_typed
from pqseriation.draw.plots.sizes import Sizes, next_place, sides, size_in_points
from pqseriation.draw.style import FAINT, wrapped

# Lengths in points.
GAP, TALLEST_BAR = 6.0, 300.0
ROOMY = 340.0  # the keys may be this wide in a figure that has no set width


class Key(NamedTuple):
    """Marks with their meanings, in at most so many columns."""

    handles: Sequence[Any]
    texts: Sequence[str]
    columns: int
    title: str = ""


def add_keys(ax: Axes, entries: Sequence[Key | str], sizes: Sizes) -> None:
    """Put keys side by side below all that is drawn, and below those any sentences."""
    if not entries:
        return
    figure: Any = ax.figure
    scale, size = 72 / figure.dpi, sizes.font - 1
    reach: Any = ax.get_tightbbox()
    left, right = (reach.intervalx - ax.bbox.x0) * scale
    room = max(right - left, ROOMY if sizes.width is None else 0)
    keys = [_legend(ax, key, room, size) for key in entries if isinstance(key, Key)]
    if text := "\n".join(entry for entry in entries if isinstance(entry, str)):
        look: dict[str, Any] = {
            "size": size,
            "color": foreground(),
            "va": "top",
            "linespacing": 1.3,
        }
        keys.append(ax.text(0, 0, wrapped(text, room, size), gid="remarks", **look))
    boxes = [key.get_window_extent().size * scale for key in keys]
    start = max(left, min(0, left + room - max(width for width, _ in boxes)))
    x, top = start, (reach.y0 - ax.bbox.y0) * scale - GAP
    bottom = top
    for key, (width, height) in zip(keys, boxes, strict=True):
        if x > start and (x + width > left + room or not isinstance(key, Legend)):
            x, top = start, bottom - GAP
        corner = offset_copy(ax.transAxes, figure, x=x, y=top, units="points")
        if isinstance(key, Legend):
            key.set_bbox_to_anchor((0, 0), corner)
        else:
            key.set_transform(corner)
        x, bottom = x + width + 2 * GAP, min(bottom, top - height)


def _legend(ax: Axes, key: Key, room: float, size: float) -> Any:
    """Add the key in as many columns as fit. The first one is the axes' own legend."""
    texts = fitted(key.texts, room - 2.5 * size, size, lines=3)
    look = as_typed([*texts, key.title])
    for columns in range(key.columns, 0, -1):
        legend = Legend(
            ax,
            key.handles,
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
        legend.set_title(fitted([key.title], room, size)[0])
        legend.get_title().set(size=size, **look)
        for entry, text in zip(legend.get_texts(), texts, strict=True):
            entry.set(text=text, **look)
        if legend.get_window_extent().width * 72 / ax.figure.dpi <= room:
            break
    if ax.legend_ is None:
        ax.legend_ = legend
    else:
        ax.add_artist(legend).set_clip_on(False)
    return legend


def add_titles(panels: Sequence[Axes], texts: Sequence[str], sizes: Sizes) -> None:
    """Name the panels above their trees: at one height, unless they stand one above the other."""
    heights = [sum(size_in_points(tree)[1] for tree in sides(ax, "tree")) for ax in panels]
    for ax, text, height in zip(panels, texts, heights, strict=True):
        pad = sizes.font - 1 + (height if sizes.is_narrow else max(heights))
        ax.set_title(text, fontsize=sizes.font + 2, color=foreground(), y=1, pad=pad)


def add_scale(ax: Axes, title: str, sizes: Sizes) -> None:
    """Put a colour bar beyond all that stands right of the cells. A point means "or beyond"."""
    if not ax.images:
        return
    image = ax.images[-1]
    start, width = next_place(ax, sizes.font - 2, sizes.font - 1)
    height = min(1, TALLEST_BAR / size_in_points(ax)[1])
    (low, high), cells = image.get_clim(), np.asarray(image.get_array())
    is_rooted = isinstance(image.norm, PowerNorm)
    below, above = not is_rooted and (cells < low).any(), (cells > high).any()
    bar = ax.figure.colorbar(
        image,
        cax=ax.inset_axes((start, 1 - height, width, height)),
        extend=("neither", "min", "max", "both")[int(below) + 2 * int(above)],
    )
    bar.locator = MaxNLocator(5 if is_rooted else 6, steps=[1, 2, 5, 10])
    if is_rooted:  # its low end is stretched, and has room for more
        ticks: Any = bar.locator.tick_values(0, high)
        ticks = np.append(ticks[1] * np.array([0.05, 0.25]), ticks[1:])
        ticks = ticks[(ticks * FLOOR >= low) & (ticks <= high)]
        bar.set_ticks(ticks.tolist(), labels=[f"{tick:,.6g}" for tick in ticks])
    is_averaged = max(image.get_extent()) > MOST_CELLS
    bar.set_label(
        f"mean {title}" if is_averaged else title, fontsize=sizes.font, color=foreground()
    )
    bar.ax.tick_params(labelsize=sizes.font - 1, length=2, width=0.6, pad=2, colors=foreground())
    bar.ax.yaxis.get_offset_text().set(size=sizes.font - 1, ha="left")
    bar.ax.spines["outline"].set(color=FAINT, linewidth=0.6)
