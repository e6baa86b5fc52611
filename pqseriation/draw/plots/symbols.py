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
    DARK_BLUE,
    GUIDE_GREY,
    LIGHT_BLUE,
    RED,
    foreground,
    linear_scale,
    square_root_scale,
)
from pqseriation.draw.plots.legends import LegendSpec
from pqseriation.draw.plots.sizes import LINE_SPACING, Sizes, cell_size, size_in_points
from pqseriation.draw.printing import MIN_FONT_SIZE
from pqseriation.draw.style import FAINT, text_size

BAR_THICKNESS = 0.76  # of a row's height
SET_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00")  # Okabe and Ito's

# Lengths on the page, in points.
MIN_BAR_LENGTH = 0.75
MIN_SPOT_DIAMETER = 1.5
MIN_COLUMN_WIDTH = 13.0
GUTTER = 5.0  # between two columns of a Ford diagram
MIN_SPACED_ROW = 5.0  # thinner rows get no guide lines, and their bars touch


class Grid(NamedTuple):
    """The cells to draw, which are the `block_means` of a table of this shape, and their style."""

    cells: Array
    shape: tuple[int, int]
    unit: str  # follows a number
    cmap: Colormap | None
    sizes: Sizes

    def blocks(self, axis: int) -> tuple[Array, Array]:
        """Return the middle and the size of each block of rows or of columns."""
        cuts = heat.block_bounds(self.shape[axis], self.cells.shape[axis])
        return (cuts[:-1] + cuts[1:] - 1) / 2, np.diff(cuts)

    def nonzero_cells(self) -> Any:
        """Return the rows and the columns of the cells that get a mark."""
        return np.nonzero(np.nan_to_num(self.cells))

    def colours_of(self, values: Array, plain: Any = DARK_BLUE) -> Any:
        """Return the colours of marks that have these values."""
        if self.cmap is None:
            return plain
        cmap, norm = (linear_scale if (self.cells < 0).any() else square_root_scale)(
            self.cells, self.cmap
        )
        return cmap(norm(values))

    def format_value(self, value: float) -> str:
        """Return a value as rounded text, with its unit."""
        return heat.format_rounded(value) + self.unit


def draw_ford(ax: Axes, grid: Grid, *, even: bool) -> Array:
    """Draw centred bars, all on one scale, and return the x coordinate of each column.

    Each column is as wide as its longest bar needs, unless `even` asks for equal widths.
    """
    widest = np.nan_to_num(grid.cells).max(axis=0)
    top, room = widest.max() or 1.0, size_in_points(ax)[0]
    share, label = room / len(widest), 1.01 * LINE_SPACING * MIN_FONT_SIZE
    least = min(MIN_COLUMN_WIDTH, max(0.75 * share, label if label < 0.96 * share else 0))
    gutter = least * GUTTER / MIN_COLUMN_WIDTH
    needs = np.ones(len(widest)) if even or not widest.any() else widest / top
    scale = room  # the points for the longest bar, lowered until the columns fit
    while (widths := np.maximum(needs * scale + gutter, least)).sum() > room:
        scale *= 0.99
    stretch = grid.shape[1] / widths.sum()
    middles: Array = (np.cumsum(widths) - widths / 2) * stretch - 0.5
    per_unit = scale * stretch / top
    _draw_guides(ax, grid, middles)
    i, j = grid.nonzero_cells()
    half = grid.cells[i, j] * per_unit / 2
    _draw_bars(ax, grid, i, middles[j] - half, middles[j] + half, grid.colours_of(grid.cells[i, j]))

    if widest.any() and not heat.is_binary(grid.cells):
        length = _nice_number_below(0.8 * top)
        ruler = ax.inset_axes((0, -10 / size_in_points(ax)[1], 1, 0), label="ruler")
        start = middles[0] - widths[0] * stretch / 2 + gutter * stretch / 2
        ruler.set(xlim=ax.get_xlim(), ylim=(-1, 1))
        ruler.set_axis_off()
        ends = (start, start + length * per_unit)
        ruler.plot(
            ends, (0, 0), color=foreground(), linewidth=0.8, marker="|", markersize=5, clip_on=False
        )
        properties = {"ha": "left", "va": "center_baseline", "size": grid.sizes.font_size - 1}
        _annotate(ruler, grid.format_value(length), (ends[1], 0), (4, 0), **properties)
    m = grid.shape[1]
    places: Array = np.interp(
        range(m), [-0.5, *grid.blocks(1)[0], m - 0.5], [-0.5, *middles, m - 0.5]
    )
    return places


def draw_linear(ax: Axes, grid: Grid, *, along_rows: bool) -> None:
    """Draw each set as a line that is broken where an item is not in it: a linear diagram."""
    side = int(along_rows)  # of the items
    present = np.nan_to_num(grid.cells if along_rows else grid.cells.T) != 0
    steps = np.diff(present.astype(np.int8), prepend=0, append=0)
    (sets, starts), (_, stops) = np.nonzero(steps == 1), np.nonzero(steps == -1)
    levels, edges = (
        grid.blocks(1 - side)[0],
        heat.block_bounds(grid.shape[side], present.shape[1]) - 0.5,
    )
    lines, guides = (ax.hlines, ax.vlines) if along_rows else (ax.vlines, ax.hlines)
    length, breadth = cell_size(ax) if along_rows else cell_size(ax)[::-1]
    if breadth >= MIN_SPACED_ROW:
        lines(levels, edges[0], edges[-1], color=GUIDE_GREY, linewidth=0.4)
    if length >= MIN_SPACED_ROW:
        guides(edges, -0.5, grid.shape[1 - side] - 0.5, color=GUIDE_GREY, linewidth=0.4)
    palette: Any = (
        to_rgba_array(SET_COLOURS) if grid.cmap is None else grid.cmap(np.linspace(0.3, 1, 6))
    )
    properties: dict[str, Any] = {"linewidth": np.clip(0.5 * breadth, 0.4, 7), "capstyle": "butt"}
    ends = edges[starts] + 0.08, edges[stops] - 0.08
    lines(levels[sets], *ends, colors=palette[sets % len(palette)], gid="blocks", **properties)


def draw_bertin(ax: Axes, grid: Grid) -> list[LegendSpec | str]:
    """Draw bars on each column's own scale, dark above its mean, and return their legend."""
    middles, sizes = grid.blocks(1)
    known = np.nan_to_num(grid.cells)
    low, high = np.minimum(known.min(axis=0), 0), np.maximum(known.max(axis=0), 0)
    per_unit = 0.84 * sizes / np.where(high > low, high - low, 1)
    zeros = middles - 0.42 * sizes - low * per_unit
    means = known.sum(axis=0) / np.maximum((grid.cells == grid.cells).sum(axis=0), 1)
    _draw_guides(ax, grid, zeros)
    i, j = grid.nonzero_cells()
    shades = to_rgba_array([LIGHT_BLUE, DARK_BLUE]) if grid.cmap is None else grid.cmap([0.35, 0.9])
    is_binary = heat.is_binary(grid.cells)
    above = (known[i, j] > means[j]) | is_binary
    _draw_bars(
        ax, grid, i, zeros[j], zeros[j] + known[i, j] * per_unit[j], shades[above.astype(int)]
    )
    if is_binary:
        return []
    texts = [grid.format_value(value) for value in high]
    room = cell_size(ax)[0] * sizes.min()
    size = min(
        max(grid.sizes.font_size - 2, MIN_FONT_SIZE),
        room / max(text_size(text, 1)[0] for text in texts),
    )
    if size >= MIN_FONT_SIZE:
        bottom = grid.shape[0] - 0.5
        for x, text in zip(middles, texts, strict=True):
            _annotate(ax, text, (x, bottom), (0, -4), ha="center", va="top", size=size)
    handles = [Patch(facecolor=shade) for shade in shades[::-1]]
    legend = LegendSpec(handles, ["above the column's mean", "at or below it"], 2)
    if size < MIN_FONT_SIZE:
        return [legend]
    return [legend, "Below each column stands its largest value."]


def draw_spots(ax: Axes, grid: Grid) -> list[LegendSpec]:
    """Draw discs with areas proportional to the values, hollow if negative; return their legend."""
    (ys, heights), (xs, widths) = grid.blocks(0), grid.blocks(1)
    _draw_guides(ax, grid, xs)
    i, j = grid.nonzero_cells()
    values, (width, height) = grid.cells[i, j], cell_size(ax)
    top = abs(values).max(initial=0)
    is_binary = heat.is_binary(grid.cells)
    room = min(width * widths.min(), height * heights.min(), 2.1 * grid.sizes.font_size)
    largest = room * (0.72 if is_binary else 0.94)

    def diameters(amounts: Any) -> Any:
        return np.maximum(
            largest * np.sqrt(abs(amounts) / top), min(MIN_SPOT_DIAMETER, largest / 3)
        )

    def spot_colours(amounts: Array) -> tuple[Any, Any]:
        faces = grid.colours_of(amounts, np.where(amounts < 0, "white", DARK_BLUE))
        return faces, np.where(amounts < 0, RED, DARK_BLUE)

    faces, edges = spot_colours(values)
    edge_width = min(0.4, largest / 10)
    ax.scatter(
        xs[j],
        ys[i],
        diameters(values) ** 2,
        faces,
        edgecolors=edges,
        linewidths=edge_width,
        zorder=2,
    )
    if is_binary:
        return []
    shown = np.array(sorted({_nice_number_below(top / k) for k in (1, 3, 10, 50)}))
    shown = shown[shown >= _nice_number_below(np.abs(values[values != 0]).min())]
    if values.min() < 0:
        shown = np.concatenate([-shown[:-3:-1], shown[-2:] if values.max() > 0 else []])
    handles = [
        Line2D([], [], ls="", marker="o", ms=size, mfc=face, mec=edge, mew=edge_width)
        for size, face, edge in zip(diameters(shown), *spot_colours(shown), strict=True)
    ]
    return [LegendSpec(handles, list(map(grid.format_value, shown)), len(shown))]


def _draw_guides(ax: Axes, grid: Grid, xs: Array) -> None:
    """Draw faint lines along the rows and columns, and a cross in each missing cell."""
    (n, m), ys = grid.shape, grid.blocks(0)[0]
    ax.spines[["left", "right"]].set_visible(False)
    ax.vlines(xs, -0.5, n - 0.5, color=GUIDE_GREY, linewidth=0.5, zorder=0.5)
    if cell_size(ax)[1] >= MIN_SPACED_ROW:
        ax.hlines(ys, -0.5, m - 0.5, color=GUIDE_GREY, linewidth=0.3, zorder=0.5)
    i, j = np.nonzero(np.isnan(grid.cells))
    if len(i):
        ax.scatter(xs[j], ys[i], 12, FAINT, marker="x", linewidths=0.6, gid="gaps")


def _draw_bars(ax: Axes, grid: Grid, rows: Array, left: Array, right: Array, colours: Any) -> None:
    """Draw horizontal bars in these rows. Very short ones are lengthened so that they show."""
    ys, heights = grid.blocks(0)
    is_roomy = cell_size(ax)[1] * heights.min() >= MIN_SPACED_ROW
    widening = np.maximum(MIN_BAR_LENGTH / cell_size(ax)[0] - abs(right - left), 0) / 2
    left, right = np.minimum(left, right) - widening, np.maximum(left, right) + widening
    half = heights[rows] * (BAR_THICKNESS if is_roomy else 1) / 2
    low, high = ys[rows] - half, ys[rows] + half
    corners: Any = np.array([(left, low), (right, low), (right, high), (left, high)])
    bars = PolyCollection(corners.transpose(2, 0, 1), facecolors=colours, gid="bars", snap=False)
    bars.set(
        edgecolor="face", linewidth=0 if is_roomy else MIN_BAR_LENGTH / 3
    )  # touching bars show no seam
    ax.add_collection(bars, autolim=False)


def _annotate(ax: Axes, text: str, at: Any, offset: tuple[float, float], **options: Any) -> None:
    """Write text at an offset, in points, from a position in the data."""
    options = {"color": foreground(), "annotation_clip": False, **options}
    ax.annotate(text, at, offset, textcoords="offset points", **options)


def _nice_number_below(value: float) -> float:
    """Return the greatest number up to `value` that is 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(value))
    return max((k * power for k in (2, 5) if k * power <= value), default=power)
