"""A grid of shaded cells on Matplotlib axes. Cell (i, j) is centred on x = j, y = i."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Colormap, PowerNorm

from pqseriation._types import Array
from pqseriation.draw.plots.colours import GUIDE_GREY, lightness, linear_scale
from pqseriation.draw.plots.labels import set_tick_labels
from pqseriation.draw.plots.sizes import Sizes, cell_size, size_in_points, style_axes
from pqseriation.draw.printing import MIN_FONT_SIZE
from pqseriation.draw.style import INK, text_size
from pqseriation.matrix import Proximity

MAX_CELLS_PER_SIDE = 1000  # more are averaged in blocks


def is_binary(cells: Array) -> bool:
    """Return whether the known cells are all 0 or 1."""
    return bool(((cells == 0) | (cells == 1) | (cells != cells)).all())


def colour_bar_title(proximity: Proximity) -> str:
    """Return "dissimilarity", "similarity" or "correlation"."""
    return "correlation" if _is_correlation(proximity) else proximity.kind


def _is_correlation(proximity: Proximity) -> bool:
    """Return whether a similarity has ones on its diagonal, and reaches below 0 but not -1."""
    if proximity.is_sparse or not proximity.similarity or proximity.source.ndim != 2:
        return False
    values = proximity.source
    if values.dtype.kind != "f" or not values.size or not np.allclose(values.diagonal(), 1):
        return False
    return bool(-1.00001 <= np.nanmin(values) < 0 and np.nanmax(values) <= 1.00001)


def draw_heat_map(
    ax: Axes,
    proximity: Proximity,
    points: Array,
    sizes: Sizes,
    cmap: Any = None,
    *,
    like: Axes | None = None,
) -> None:
    """Draw the submatrix of these points as a heat map.

    If the axes `like` already hold a heat map, its colour scale is used.
    """
    values = proximity.source if proximity.is_sparse else proximity.numbers()
    cells = block_means(values, points, points, (MAX_CELLS_PER_SIDE, MAX_CELLS_PER_SIDE))
    if like is not None and like.images:
        scale = like.images[-1].cmap, like.images[-1].norm
    else:
        span = np.array([-1.0, 1.0]) if _is_correlation(proximity) else cells
        scale = linear_scale(span, cmap, high_is_dark=proximity.similarity)
    style_axes(ax)
    shade_cells(ax, cells, (len(points), len(points)), *scale, square=True)
    write_values(ax, cells, sizes)
    for axis in (ax.xaxis, ax.yaxis):
        set_tick_labels(axis, proximity.leaves, points, sizes)


def shade_cells(
    ax: Axes, cells: Array, shape: tuple[int, int], cmap: Colormap, norm: Any, *, square: bool
) -> None:
    """Draw the cells as an image. They may be the `block_means` of a larger array of this shape."""
    if not cells.size:
        return
    n, m = shape
    is_fine = min(size_in_points(ax) / np.array(cells.shape[::-1])) < (1.1 if square else 0.36)
    ax.imshow(
        np.nan_to_num(cells, nan=np.nan, posinf=norm.vmax, neginf=norm.vmin),
        cmap=cmap,
        norm=norm,
        extent=(-0.5, m - 0.5, n - 0.5, -0.5),
        origin="upper",
        aspect="equal" if square else "auto",
        interpolation="antialiased" if is_fine else "none",
        interpolation_stage="rgba",
    )
    ax.apply_aspect()
    if max(shape) <= 120:
        xs, ys = np.arange(m + 1) - 0.5, np.arange(n + 1) - 0.5
        colour = GUIDE_GREY if isinstance(norm, PowerNorm) else "white"
        width = min(0.5, min(cell_size(ax)) / 16)
        ax.vlines(xs, ys[0], ys[-1], color=colour, linewidth=width)
        ax.hlines(ys, xs[0], xs[-1], color=colour, linewidth=width)


def block_bounds(n: int, most: int) -> Array:
    """Return the bounds of at most `most` blocks that share `n` cells evenly."""
    return np.arange(min(n, most) + 1) * n // min(n, most)


def block_means(values: Any, rows: Array, columns: Array, most: tuple[int, int]) -> Array:
    """Return the given rows and columns, averaged in blocks if there are more than `most`.

    Missing cells are left out of a block's mean. A large or sparse array is never copied whole.
    """
    if not len(rows) or not len(columns):
        return np.empty((0, 0))
    row_cuts, column_cuts = block_bounds(len(rows), most[0]), block_bounds(len(columns), most[1])
    values = values if isinstance(values, np.ndarray) else values.tocsr()
    means = np.empty((len(row_cuts) - 1, len(column_cuts) - 1))
    with np.errstate(invalid="ignore", over="ignore"):
        for i in range(len(means)):
            band = values[rows[row_cuts[i] : row_cuts[i + 1]]].astype(np.float64)
            entries = band if isinstance(band, np.ndarray) else band.data
            known = np.full(band.shape[1], band.shape[0])
            if (gaps := np.isnan(entries)).any():
                at = gaps.nonzero()[1] if entries is band else band.indices[gaps]
                known -= np.bincount(at, minlength=len(known))
                entries[gaps] = 0
            both = np.array([np.asarray(band.sum(axis=0)).ravel(), known])
            means[i] = np.divide(*np.add.reduceat(both[:, columns], column_cuts[:-1], axis=1))
    return means


def format_rounded(value: float) -> str:
    """Format a number for a legend: whole from 10 on, and with two digits below that."""
    return f"{value:,.0f}" if 10 <= abs(value) < 1e7 else f"{value:.2g}"


def write_values(ax: Axes, cells: Array, sizes: Sizes, unit: str = "") -> None:
    """Write each value in its cell, if there is room for the digits that tell them apart.

    Percentages and z-scores, whose `unit` is "%" or "z", get one decimal.
    """
    room, height = cell_size(ax)
    if not cells.size or room < 15 or height < 10:
        return
    distinct = np.unique(cells).tolist()
    digits = next(d for d in range(4, 18) if len({f"{x:.{d}g}" for x in distinct}) == len(distinct))
    texts = {place: f"{x:.{digits}g}" for place, x in np.ndenumerate(cells) if x == x}
    if unit == "z":
        texts = {at: f"{cells[at].round(1) + 0:.1f}" for at in texts}
    elif unit == "%":
        texts = {at: "<0.1" if cells[at] < 0.05 else f"{cells[at]:.1f}" for at in texts}
    widest = max((text_size(text, 1)[0] for text in texts.values()), default=1)
    size = min(max(sizes.font_size - 1, height / 8), 0.8 * room / widest, 0.6 * height)
    if size >= MIN_FONT_SIZE:
        image = ax.images[-1]
        light = lightness(image.to_rgba(np.asarray(image.get_array())))
        for (i, j), text in texts.items():
            colour = "white" if light[i, j] < 0.52 else INK
            own = ax.text(j, i, text, size=size, color=colour, ha="center", va="center_baseline")
            own.set_in_layout(False)
