"""Plots of matrices and tables. Matplotlib is imported at the first call."""

from __future__ import annotations

import os
from collections.abc import Sequence
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any, Literal

from pqseriation._runtime.forks import loading
from pqseriation._types import Kind, Percent, Scale, Strips, Style
from pqseriation.draw import printing
from pqseriation.draw.files import format_of
from pqseriation.draw.plots.arrangement import Order
from pqseriation.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.colors import Colormap

    from pqseriation.draw.plots.marks import Balls, Proof

PLOT_FORMATS = ("svg", "png", "pdf", "eps", "tif", "tiff")


def plot_matrix(
    matrix: Any,
    order: Order = None,
    *,
    kind: Kind | None = None,
    certificate: Proof | Balls | None = None,
    cmap: str | Colormap | None = None,
    level: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a matrix as a heat map in which near is dark, and return its axes.

    `order` is a result, a tree, or labels or positions. A tree, or that of an exact result, stands
    above the columns. A result of `stability` brings its phases at `level`. Its intervals, and
    those of a result with dates, stand beside the rows. The cells of a `certificate` are framed,
    as are those of a "no". A result of `near_orders` brings its tree with both counts, each point's
    places, and frames on the cells that use the whole slack. Values of both signs get a scale
    centred on 0, and `cmap` replaces the colours. Without `ax`, a new pyplot figure is made.

    Raises
    ------
    InputError
        If the matrix is not valid, or the order or the certificate is not one of this matrix.
    ImportError
        If Matplotlib is not installed.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = plot_matrix([[0, 3, 1], [3, 0, 2], [1, 2, 0]], [0, 2, 1], ax=Figure().subplots())
    >>> [label.get_text() for label in ax.get_xticklabels()]
    ['0', '2', '1']
    """
    need_matplotlib()
    from pqseriation.draw.plots import canvas, matrices

    plan = matrices.plan(matrix, order, kind, cmap, certificate, level)
    return canvas.on_axes(matrices.alone(plan), None if ax is None else [ax])[0]


def plot_before_after(
    matrix: Any,
    order: Order,
    *,
    kind: Kind | None = None,
    cmap: str | Colormap | None = None,
    axes: Sequence[Axes] | None = None,
) -> tuple[Axes, Axes]:
    """Draw a matrix as given and, beside it, in order with its tree; return the two axes.

    Raises
    ------
    InputError
        As `plot_matrix` does, if `order` is a result that found none, and if `axes` are not two.
    """
    need_matplotlib()
    from pqseriation.draw.plots import canvas, matrices

    plan = matrices.plan(matrix, order, kind, cmap, takes_no=False)
    if axes is not None and len(axes) != 2:
        raise InputError(f"axes must be two, for before and after, not {len(axes)}")
    before, after = canvas.on_axes(matrices.before_after(plan), None if axes is None else [*axes])
    return before, after


def plot_table(
    table: Any,
    order: Order = None,
    *,
    style: Style | Literal["auto"] = "heat",
    percent: Percent = False,
    scale: Scale | None = None,
    strips: Strips = None,
    cmap: str | Colormap | None = None,
    level: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a table of presences, counts or measurements, and return its axes.

    Parameters
    ----------
    order
        A result, a tree of the rows, or their labels or positions. A tree is drawn beside the
        rows, as are the intervals of a result with dates. Unless a result orders them too, the
        columns are sorted by where they peak, so that a seriation shows as a diagonal band.
    style
        ``"heat"`` for shaded cells, ``"ford"`` for centred bars on one scale, ``"bertin"`` for
        bars on each column's own scale, ``"spots"`` for discs whose areas are as the values, or
        ``"linear"`` for a line through the members of each set. ``"auto"`` is what the command
        does: a Ford diagram for percentages in up to 30 columns, and otherwise a heat map.
    percent
        Draw each cell as a percentage of its row's total. ``"auto"`` does so for counts.
    scale
        ``"z"`` draws each cell as its distance from its column's mean, in standard deviations.
    strips
        Colour strips beside the rows. A frame or a mapping gives each strip's name and its words
        or numbers: one for each row, or a mapping from the rows' labels. For a table from `read`,
        it may instead name columns that were left out. True takes the first four of those that
        hold numbers or a few recurring words.
    cmap
        A Matplotlib colour map, or its name.
    level
        That of the phases and the tree, for a result of `stability`. By default 0.95.
    ax
        Where to draw. By default a new pyplot figure is made.

    Raises
    ------
    InputError
        If the table is not two-dimensional, the order or a strip is not one of this table, or
        percentages or a Ford diagram meet a negative cell.
    ImportError
        If Matplotlib is not installed.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = plot_table([[0, 1], [1, 0], [1, 1]], [0, 2, 1], ax=Figure().subplots())
    >>> ax.images[0].get_array().tolist()
    [[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]
    """
    need_matplotlib()
    from pqseriation.draw.plots import canvas, tables

    plan = tables.plan(table, order, style, percent, cmap, level, scale, strips)
    return canvas.on_axes(canvas.for_table(plan), None if ax is None else [ax])[0]


def save_figure(
    data: Any,
    path: str | os.PathLike[str],
    order: Order = None,
    *,
    kind: Kind | None = None,
    certificate: Proof | Balls | None = None,
    table: bool = False,
    style: Style | Literal["auto"] = "heat",
    percent: Percent = False,
    scale: Scale | None = None,
    strips: Strips = None,
    cmap: str | Colormap | None = None,
    level: float | None = None,
    width: str | None = None,
    dpi: int | None = None,
    all_labels: bool = False,
) -> None:
    """Write a finished figure to an SVG, PNG, PDF, EPS or TIFF file, whole or not at all.

    With `table`, it is `plot_table`'s. With a `certificate`, it is the marked matrix, and for a
    large one also a close-up of the certificate's points. With a result that has intervals it is
    `plot_matrix`'s, and with any other `order` it is `plot_before_after`'s. This needs no
    display, and leaves pyplot's figures alone.

    Parameters
    ----------
    width
        The exact width of the file, such as "90mm", "9cm" or "3.5in". The layout suits it.
    dpi
        The dots an inch of a PNG or a TIFF: by default 200, or 300 with `width`.
    all_labels
        Label every row and column, up to 1,000, and not only as many as fit. The figure grows.

    Raises
    ------
    InputError
        If the path has another ending, the width leaves no room for the cells, or as the plots do.
    OSError
        If the file cannot be written.

    Warns
    -----
    UserWarning
        If no installed font has some characters. With `width`, also if labels are left out or
        lettering has less than 6 points.
    """
    format = format_of(path, None, PLOT_FORMATS)
    points = printing.width_in_points(width)
    dots = printing.resolution(dpi, points)
    need_matplotlib()
    from pqseriation.draw.plots import canvas, matrices, saving, sizes, tables

    if table:
        if certificate is not None:
            raise InputError("a certificate is marked on a matrix, not on a table")
        drawing = canvas.for_table(
            tables.plan(data, order, style, percent, cmap, level, scale, strips)
        )
    elif style != "heat" or percent or scale is not None or strips is not None:
        raise InputError("style, percent, scale and strips are for a table: say table=True")
    else:
        plan = matrices.plan(data, order, kind, cmap, certificate, level)
        drawing = matrices.most_telling(plan, is_ordered=order is not None)
    saving.save(drawing, path, format, sizes.Sizes(points, bool(all_labels)), dots)


def need_matplotlib(what: str = "heat maps") -> None:
    """Load Matplotlib. This must come before any import of a module that draws with it."""
    if find_spec("matplotlib") is None:
        raise ImportError(f"{what} need Matplotlib: install it, or pqseriation's 'plot' extra")
    with loading:
        import matplotlib.figure  # noqa: F401  (it brings all that the plots' modules import)
