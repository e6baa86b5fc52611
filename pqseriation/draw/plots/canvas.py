"""Make Matplotlib figures: choose the size of the grid of grid_width, and crop to what is drawn.

The grid gets its size first. Labels, side panels and legends then take the room that they need
around it, and are measured. For a set width this is repeated, until the grid takes all that is
left. All lengths are in points.
"""

import warnings
from collections.abc import Callable, Sequence
from functools import partial
from itertools import count
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pqseriation._runtime.forks import loading
from pqseriation._runtime.messages import Option
from pqseriation.draw.plots import fonts, tables
from pqseriation.draw.plots.heat import MAX_CELLS_PER_SIDE
from pqseriation.draw.plots.sizes import LINE_SPACING, Sizes
from pqseriation.draw.printing import MIN_FONT_SIZE, format_millimetres
from pqseriation.errors import InputError

MAX_GRID_SIZE = (576.0, 720.0)  # exceeded only if a little more lets every row have its label
MAX_PRINTED_HEIGHT = 550.0  # with its labels and legends, a grid of this height fits a page
COMFORTABLE_CELL = 7.56  # the size of a row or a column whose label is easy to read
MIN_LABELLED_CELL = 1.001 * LINE_SPACING * MIN_FONT_SIZE  # the least that has a legible label
MIN_GRID_WIDTH = 40.0
MARGIN = 2.0  # of a figure for print
MEASURING_DPI = 288  # text is measured in whole pixels

FigureAndBox: TypeAlias = tuple[Figure, Any]  # with the box round all that is on it


class Drawing(NamedTuple):
    """A plot that has no figure yet.

    `draw` draws it on `panels` axes. `size` is the natural size of each one's grid, which has
    `shape` rows and columns.
    """

    draw: Callable[[list[Axes], Sizes], object]
    size: tuple[float, float]
    shape: tuple[int, int]
    panels: int = 1
    is_square: bool = False


def matrix_size(n: int) -> tuple[float, float]:
    """Return the natural width and height of the grid of an n by n matrix."""
    side = min(max(36 * n, 173), max(281, min(7.2 * n, 432)))
    side = max(side, MIN_LABELLED_CELL * n) if MIN_LABELLED_CELL * n <= MAX_GRID_SIZE[0] else side
    return side, side


def table_drawing(plan: tables.TablePlan) -> Drawing:
    """Return the drawing of a table."""
    return Drawing(partial(tables.draw, plan), _table_size(plan), plan.values.shape)


def _table_size(plan: tables.TablePlan) -> tuple[float, float]:
    """Return the natural width and height of a table's grid, given its shape and style."""
    n, m = (max(own, 1) for own in plan.values.shape)
    row = max(COMFORTABLE_CELL, min(21.6, 317 / max(n, m)))
    column = row if plan.style == "spots" else max(row, min(30.2, 331 / m))
    if plan.style == "spots" and max(n, m) <= 30:
        row = column = max(row, 18.7)
    is_zero_one = (plan.values != 0).sum() == (plan.values == 1).sum()
    if plan.style == "heat" and max(n, m) <= 4 * min(n, m) and is_zero_one:
        column = row
    if plan.style == "ford":
        column = max(column, min(57.6, 432 / m))
    width, height = min(column * m, MAX_GRID_SIZE[0]), min(row * n, MAX_GRID_SIZE[1])
    if m * COMFORTABLE_CELL <= 1.3 * MAX_GRID_SIZE[0]:
        width = max(width, 1.06 * MIN_LABELLED_CELL * m)
    elif n * COMFORTABLE_CELL <= 1.3 * MAX_GRID_SIZE[1]:
        height = max(height, min(21.6 * n, 252))
    if (
        n * COMFORTABLE_CELL > 1.3 * MAX_GRID_SIZE[1]
    ):  # too many to label them all, so height gains nothing
        return min(max(width, min(26 * m, 288)), 468), 468
    return width, max(height, MIN_LABELLED_CELL * n)


def draw_on_axes(drawing: Drawing, axes: list[Axes] | None) -> list[Axes]:
    """Draw on these axes, or on a new pyplot figure if they are None, and return the axes."""
    with fonts.without_glyph_warnings():
        if axes is None:
            axes = _draw_on_new_figure(drawing)
        else:
            drawing.draw(axes, Sizes())
    for note in fonts.missing_glyph_notes(text for ax in axes for text in fonts.texts_in(ax)):
        warnings.warn(note, UserWarning, stacklevel=3)
    return axes


def _draw_on_new_figure(drawing: Drawing) -> list[Axes]:
    """Draw on a new pyplot figure, with a margin for a title, and return its axes."""
    with loading:
        import matplotlib.pyplot as plt

    figure = plt.figure(figsize=(1, 1))
    try:
        _crop(figure, _draw_and_measure(figure, drawing, Sizes(), drawing.size), 26)
    except BaseException:
        plt.close(figure)
        raise
    return figure.axes


def standalone_figure(drawing: Drawing, sizes: Sizes) -> Figure:
    """Draw on a figure that pyplot does not manage, as wide as `sizes` says or as it needs."""
    if sizes.all_labels and max(drawing.shape) > MAX_CELLS_PER_SIDE:
        raise InputError(
            Option("all_labels") + f" is for at most {MAX_CELLS_PER_SIDE:,} rows and columns, not "
            f"{max(drawing.shape):,}"
        )

    def attempt(width: float) -> FigureAndBox:
        figure = Figure(figsize=(1, 1), dpi=MEASURING_DPI)
        return figure, _draw_and_measure(
            figure, drawing, sizes, (width, _grid_height(drawing, width, sizes))
        )

    if sizes.width is None:
        grid_width = drawing.size[0]
        if sizes.all_labels:
            grid_width = max(grid_width, COMFORTABLE_CELL * drawing.shape[1])
        figure, box = attempt(grid_width)
        _crop(figure, box, 7.2)
        return figure
    figure, box = _fit_to_width(attempt, sizes.width, 1 if sizes.is_narrow else drawing.panels)
    _crop(figure, box, MARGIN, sizes.width)
    return figure


def _fit_to_width(
    attempt: Callable[[float], FigureAndBox], width: float, across: int
) -> FigureAndBox:
    """Return the figure with the widest grid that fits in `width`, among a few attempts.

    `attempt` draws with a given width of grid, and `across` grids stand side by side. The width
    cannot be solved for, since labels change size in steps as the grid grows.
    """
    grid_width, fitting = max(0.65 * width / across, MIN_GRID_WIDTH), dict[float, FigureAndBox]()
    for tries in count(1):
        figure, box = attempt(grid_width)
        if (spare := width - 2 * MARGIN - box.width) >= 0:
            fitting[grid_width] = figure, box
        elif grid_width == MIN_GRID_WIDTH:
            raise InputError(
                f"{format_millimetres(width)} leave no room for the cells beside their labels and "
                "panels: give a " + Option("width") + f" above {format_millimetres(width - spare)}"
            )
        if fitting and (0 <= spare < 3 or tries >= 4):
            break
        grid_width = max(grid_width + (spare - 2 ** max(tries - 2, 0)) / across, MIN_GRID_WIDTH)
    return fitting[max(fitting)]


def _grid_height(drawing: Drawing, width: float, sizes: Sizes) -> float:
    """Return the height for a grid of this width. Rows stay legible as far as the page allows."""
    if drawing.is_square:
        return width
    height, n = drawing.size[1], drawing.shape[0]
    if sizes.width is not None:
        ratio, page = width / drawing.size[0], max(MAX_PRINTED_HEIGHT, sizes.width)
        roomy = min(height, 2.2 * sizes.font_size * n, 260)  # a few rows get two lines each
        height = min(max(height * min(ratio, ratio**0.5), roomy, COMFORTABLE_CELL * n), page)
        if MIN_LABELLED_CELL * n > page:  # too many to label them all, so height gains little
            height = min(1.4 * sizes.width, page)
    return max(height, COMFORTABLE_CELL * n) if sizes.all_labels else height


def _draw_and_measure(figure: Figure, drawing: Drawing, sizes: Sizes, size: Sequence[float]) -> Any:
    """Draw grids of this size, and return the bounding box of all that is drawn.

    The figure is one inch square, so that its coordinates are inches. The drawing overflows it
    until it is cropped.
    """
    figure.set_layout_engine("none")
    width, height = np.divide(size, 72)
    axes = [figure.add_axes((0, 0, width, height)) for _ in range(drawing.panels)]
    drawing.draw(axes, sizes)
    whole = _bounding_box(axes[0])
    for ax in axes[1:]:
        own = _bounding_box(ax)
        shift = (0, whole.y0 - own.y1 - 10) if sizes.is_narrow else (whole.x1 - own.x0 + 14, 0)
        ax.set_position((shift[0] / 72, shift[1] / 72, width, height))
        whole = whole.union([whole, own.translated(*shift)])
    return whole


def _bounding_box(ax: Axes) -> Any:
    """Return the box round the axes and all that belongs to them, in points."""
    box: Any = ax.get_tightbbox()
    return box.from_extents(*box.extents * 72 / ax.figure.dpi)


def _crop(figure: Figure, box: Any, margin: float, width: float | None = None) -> None:
    """Resize the figure to the box and its margins, or to this width, with the box centred."""
    page = np.array([width or box.width + 2 * margin, box.height + 2 * margin])
    shift = (page - box.size) / 2 - box.p0
    for ax in figure.axes:
        own = ax.get_position(original=True)
        ax.set_position((*(72 * own.p0 + shift) / page, *72 * own.size / page))
    figure.set_size_inches(*page / 72)
