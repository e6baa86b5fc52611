"""A table as bars or spots: Ford's and Bertin's diagrams, the spot plot and the linear diagram.

Row i lies at y = i. Column j lies at x = j, except in a Ford diagram, whose columns are as wide
as their bars need. A zero gets no mark, and any other value gets one that can be seen.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import Colormap, to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from pqseriation._types import Array
from pqseriation.draw.plots import heat
from pqseriation.draw.plots.colours import (
    DARK,
    LIGHT,
    RED,
    RULE,
    amount_scale,
    even_scale,
    foreground,
)
from pqseriation.draw.plots.keys import Key
from pqseriation.draw.plots.sizes import LEADING, Sizes, cell_size, size_in_points
from pqseriation.draw.printing import SMALLEST_FONT
from pqseriation.draw.style import FAINT, text_size

BAR = 0.76  # of a row's height
LINES = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00")  # Okabe and Ito's

# Lengths on the page, in points.
HAIR, LEAST_SPOT, LEAST_COLUMN, GUTTER, ROOMY_ROW = 0.75, 1.5, 13.0, 5.0, 5.0


class Grid(NamedTuple):
    """The `block_means` of a table of this shape, and how to name and colour them."""

    cells: Array
    shape: tuple[int, int]
    unit: str  # follows a number
    cmap: Colormap | None
    sizes: Sizes

    def blocks(self, axis: int) -> tuple[Array, Array]:
        """Return the middle and the size of each block of rows or of columns."""
        cuts = heat.cuts(self.shape[axis], self.cells.shape[axis])
        return (cuts[:-1] + cuts[1:] - 1) / 2, np.diff(cuts)

    def marked(self) -> Any:
        """Return the rows and the columns of the cells that get a mark."""
        return np.nonzero(np.nan_to_num(self.cells))

    def paint(self, values: Array, plain: Any = DARK) -> Any:
        """Return the colours of marks that have these values."""
        if self.cmap is None:
            return plain
        cmap, norm = (even_scale if (self.cells < 0).any() else amount_scale)(self.cells, self.cmap)
        return cmap(norm(values))

    def spelt(self, value: float) -> str:
        return heat.rounded(value) + self.unit


def ford(ax: Axes, grid: Grid, *, even: bool) -> Array:
    """Draw centred bars, all on one scale, and return where each of the table's columns lies."""
    widest = np.nan_to_num(grid.cells).max(axis=0)
    top, room = widest.max() or 1.0, size_in_points(ax)[0]
    share, label = room / len(widest), 1.01 * LEADING * SMALLEST_FONT
    least = min(LEAST_COLUMN, max(0.75 * share, label if label < 0.96 * share else 0))
    gutter = least * GUTTER / LEAST_COLUMN
    needs = np.ones(len(widest)) if even or not widest.any() else widest / top
    scale = room  # the points for the longest bar, lowered until the columns fit
    while (widths := np.maximum(needs * scale + gutter, least)).sum() > room:
        scale *= 0.99
    stretch = grid.shape[1] / widths.sum()
    middles: Array = (np.cumsum(widths) - widths / 2) * stretch - 0.5
    per_unit = scale * stretch / top
    _rule(ax, grid, middles)
    i, j = grid.marked()
    half = grid.cells[i, j] * per_unit / 2
    _bars(ax, grid, i, middles[j] - half, middles[j] + half, grid.paint(grid.cells[i, j]))

    if widest.any() and not heat.is_presence(grid.cells):
        length = _round_below(0.8 * top)
        ruler = ax.inset_axes((0, -10 / size_in_points(ax)[1], 1, 0), label="ruler")
        start = middles[0] - widths[0] * stretch / 2 + gutter * stretch / 2
        ruler.set(xlim=ax.get_xlim(), ylim=(-1, 1))
        ruler.set_axis_off()
        ends = (start, start + length * per_unit)
        ruler.plot(
            ends, (0, 0), color=foreground(), linewidth=0.8, marker="|", markersize=5, clip_on=False
        )
        look = {"ha": "left", "va": "center_baseline", "size": grid.sizes.font - 1}
        _note(ruler, grid.spelt(length), (ends[1], 0), (4, 0), **look)
    m = grid.shape[1]
    places: Array = np.interp(
        range(m), [-0.5, *grid.blocks(1)[0], m - 0.5], [-0.5, *middles, m - 0.5]
    )
    return places


def linear(ax: Axes, grid: Grid, *, along_rows: bool) -> None:
    """Draw each set as a line that is broken where an item is not in it: a linear diagram."""
    side = int(along_rows)  # of the items
    present = np.nan_to_num(grid.cells if along_rows else grid.cells.T) != 0
    steps = np.diff(present.astype(np.int8), prepend=0, append=0)
    (sets, starts), (_, stops) = np.nonzero(steps == 1), np.nonzero(steps == -1)
    levels, edges = grid.blocks(1 - side)[0], heat.cuts(grid.shape[side], present.shape[1]) - 0.5
    lines, guides = (ax.hlines, ax.vlines) if along_rows else (ax.vlines, ax.hlines)
    length, breadth = cell_size(ax) if along_rows else cell_size(ax)[::-1]
    if breadth >= ROOMY_ROW:
        lines(levels, edges[0], edges[-1], color=RULE, linewidth=0.4)
    if length >= ROOMY_ROW:
        guides(edges, -0.5, grid.shape[1 - side] - 0.5, color=RULE, linewidth=0.4)
    palette: Any = to_rgba_array(LINES) if grid.cmap is None else grid.cmap(np.linspace(0.3, 1, 6))
    look: dict[str, Any] = {"linewidth": np.clip(0.5 * breadth, 0.4, 7), "capstyle": "butt"}
    ends = edges[starts] + 0.08, edges[stops] - 0.08
    lines(levels[sets], *ends, colors=palette[sets % len(palette)], gid="blocks", **look)


def bertin(ax: Axes, grid: Grid) -> list[Key | str]:
    """Draw bars that fill each column, dark where they exceed the column's mean."""
    middles, sizes = grid.blocks(1)
    known = np.nan_to_num(grid.cells)
    low, high = np.minimum(known.min(axis=0), 0), np.maximum(known.max(axis=0), 0)
    per_unit = 0.84 * sizes / np.where(high > low, high - low, 1)
    zeros = middles - 0.42 * sizes - low * per_unit
    means = known.sum(axis=0) / np.maximum((grid.cells == grid.cells).sum(axis=0), 1)
    _rule(ax, grid, zeros)
    i, j = grid.marked()
    shades = to_rgba_array([LIGHT, DARK]) if grid.cmap is None else grid.cmap([0.35, 0.9])
    is_presence = heat.is_presence(grid.cells)
    above = (known[i, j] > means[j]) | is_presence
    _bars(ax, grid, i, zeros[j], zeros[j] + known[i, j] * per_unit[j], shades[above.astype(int)])
    if is_presence:
        return []
    texts = [grid.spelt(value) for value in high]
    room = cell_size(ax)[0] * sizes.min()
    size = min(
        max(grid.sizes.font - 2, SMALLEST_FONT), room / max(text_size(text, 1)[0] for text in texts)
    )
    if size >= SMALLEST_FONT:
        bottom = grid.shape[0] - 0.5
        for x, text in zip(middles, texts, strict=True):
            _note(ax, text, (x, bottom), (0, -4), ha="center", va="top", size=size)
    handles = [Patch(facecolor=shade) for shade in shades[::-1]]
    key = Key(handles, ["above the column's mean", "at or below it"], 2)
    return [key, *["Below each column stands its largest value."] * int(size >= SMALLEST_FONT)]


def spots(ax: Axes, grid: Grid) -> list[Key]:
    """Draw discs whose areas are as the values. Those of negative values are hollow."""
    (ys, heights), (xs, widths) = grid.blocks(0), grid.blocks(1)
    _rule(ax, grid, xs)
    i, j = grid.marked()
    values, (width, height) = grid.cells[i, j], cell_size(ax)
    top = abs(values).max(initial=0)
    is_presence = heat.is_presence(grid.cells)
    room = min(width * widths.min(), height * heights.min(), 2.1 * grid.sizes.font)
    largest = room * (0.72 if is_presence else 0.94)

    def across(amounts: Any) -> Any:
        return np.maximum(largest * np.sqrt(abs(amounts) / top), min(LEAST_SPOT, largest / 3))

    def style(amounts: Array) -> tuple[Any, Any]:
        faces = grid.paint(amounts, np.where(amounts < 0, "white", DARK))
        return faces, np.where(amounts < 0, RED, DARK)

    faces, edges = style(values)
    pen = min(0.4, largest / 10)
    ax.scatter(xs[j], ys[i], across(values) ** 2, faces, edgecolors=edges, linewidths=pen, zorder=2)
    if is_presence:
        return []
    shown = np.array(sorted({_round_below(top / k) for k in (1, 3, 10, 50)}))
    shown = shown[shown >= _round_below(np.abs(values[values != 0]).min())]
    if values.min() < 0:
        shown = np.concatenate([-shown[:-3:-1], shown[-2:] if values.max() > 0 else []])
    handles = [
        Line2D([], [], ls="", marker="o", ms=size, mfc=face, mec=edge, mew=pen)
        for size, face, edge in zip(across(shown), *style(shown), strict=True)
    ]
    return [Key(handles, list(map(grid.spelt, shown)), len(shown))]


def _rule(ax: Axes, grid: Grid, xs: Array) -> None:
    """Rule faint lines that lead the eye to the labels, and cross the gaps."""
    (n, m), ys = grid.shape, grid.blocks(0)[0]
    ax.spines[["left", "right"]].set_visible(False)
    ax.vlines(xs, -0.5, n - 0.5, color=RULE, linewidth=0.5, zorder=0.5)
    if cell_size(ax)[1] >= ROOMY_ROW:
        ax.hlines(ys, -0.5, m - 0.5, color=RULE, linewidth=0.3, zorder=0.5)
    i, j = np.nonzero(np.isnan(grid.cells))
    if len(i):
        ax.scatter(xs[j], ys[i], 12, FAINT, marker="x", linewidths=0.6, gid="gaps")


def _bars(ax: Axes, grid: Grid, rows: Array, left: Array, right: Array, colours: Any) -> None:
    ys, heights = grid.blocks(0)
    is_roomy = cell_size(ax)[1] * heights.min() >= ROOMY_ROW
    widening = np.maximum(HAIR / cell_size(ax)[0] - abs(right - left), 0) / 2
    left, right = np.minimum(left, right) - widening, np.maximum(left, right) + widening
    half = heights[rows] * (BAR if is_roomy else 1) / 2
    low, high = ys[rows] - half, ys[rows] + half
    corners: Any = np.array([(left, low), (right, low), (right, high), (left, high)])
    bars = PolyCollection(corners.transpose(2, 0, 1), facecolors=colours, gid="bars", snap=False)
    bars.set(edgecolor="face", linewidth=0 if is_roomy else HAIR / 3)  # touching bars show no seam
    ax.add_collection(bars, autolim=False)


def _note(ax: Axes, text: str, at: Any, offset: tuple[float, float], **options: Any) -> None:
    options = {"color": foreground(), "annotation_clip": False, **options}
    ax.annotate(text, at, offset, textcoords="offset points", **options)


def _round_below(value: float) -> float:
    """Return the greatest of 1, 2, 5, 10, 20 and the like that is at most this."""
    power = 10.0 ** math.floor(math.log10(value))
    return max((k * power for k in (2, 5) if k * power <= value), default=power)
