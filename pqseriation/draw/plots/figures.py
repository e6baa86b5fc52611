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

    from pqseriation.draw.plots.marks import BallCertificate, PathCertificate

PLOT_FORMATS = ("svg", "png", "pdf", "eps", "tif", "tiff")


def plot_matrix(
    matrix: Any,
    order: Order = None,
    *,
    kind: Kind | None = None,
    certificate: PathCertificate | BallCertificate | None = None,
    cmap: str | Colormap | None = None,
    level: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a matrix as a heat map, in which near is dark.

    What stands beside the cells depends on `order`. A tree, or the tree of a result, stands above
    the columns. A result of `stability` adds its phases and each row's interval of places, and a
    result with dates adds their intervals. A result of `near_orders` adds each point's possible
    places, and frames the cells that use the whole slack. What `most_robinson` dropped is hatched.
    If a result found no order, the matrix is drawn as given, with its certificate framed.

    Parameters
    ----------
    matrix : array_like, sparse array or Matrix
        A symmetric matrix of dissimilarities or similarities. Missing entries are grey. Beyond
        1,000 points, cells are averaged in blocks.
    order : result, PQTree, PCTree or sequence, optional
        The order of the points: a result of any search, a tree, or a sequence of labels or
        positions. By default they stay as given.
    kind : {"dissimilarity", "similarity"}, optional
        Whether large entries mean far or near. By default this is inferred as `recognize` does, or
        taken from the result.
    certificate : certificate, optional
        The ``certificate`` of a result that found no order, whose cells are to be framed.
    cmap : str or matplotlib.colors.Colormap, optional
        A Matplotlib colour map, or its name. The default is shades of blue, or red to blue, centred
        on 0, for values of both signs.
    level : float, optional
        For a result of `stability`, the level of its phases and its tree. The default is 0.95.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new pyplot figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes of the cells. Cell (i, j) is at x = j, y = i, and the heat map is ``ax.images[0]``.

    Raises
    ------
    InputError
        If the matrix is not valid, or the order or the certificate is not one of this matrix.
    ImportError
        If Matplotlib is not installed.

    See Also
    --------
    plot_before_after : Draw the matrix as given, too.
    save_figure : Write a finished figure to a file.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = plot_matrix([[0, 3, 1], [3, 0, 2], [1, 2, 0]], [0, 2, 1], ax=Figure().subplots())
    >>> [label.get_text() for label in ax.get_xticklabels()]
    ['0', '2', '1']
    """
    require_matplotlib()
    from pqseriation.draw.plots import canvas, matrices

    plan = matrices.plan_matrix(matrix, order, kind, cmap, certificate, level)
    return canvas.draw_on_axes(matrices.single_panel(plan), None if ax is None else [ax])[0]


def plot_before_after(
    matrix: Any,
    order: Order,
    *,
    kind: Kind | None = None,
    cmap: str | Colormap | None = None,
    axes: Sequence[Axes] | None = None,
) -> tuple[Axes, Axes]:
    """Draw a matrix as given and, beside it, reordered under its tree.

    Parameters
    ----------
    matrix : array_like, sparse array or Matrix
        A symmetric matrix of dissimilarities or similarities.
    order : result, PQTree, PCTree or sequence
        The new order: a result of any search, a tree, or a sequence of labels or positions.
    kind : {"dissimilarity", "similarity"}, optional
        Whether large entries mean far or near. By default this is inferred as `recognize` does, or
        taken from the result.
    cmap : str or matplotlib.colors.Colormap, optional
        A Matplotlib colour map, or its name. The default is shades of blue, or red to blue, centred
        on 0, for values of both signs.
    axes : pair of matplotlib.axes.Axes, optional
        Where to draw. By default a new pyplot figure is made.

    Returns
    -------
    before : matplotlib.axes.Axes
        The axes of the matrix as given.
    after : matplotlib.axes.Axes
        The axes of the reordered matrix. Both have the same colour scale.

    Raises
    ------
    InputError
        If the matrix is not valid, the order is not one of this matrix, `order` is a result that
        found none, or `axes` are not two.
    ImportError
        If Matplotlib is not installed.

    See Also
    --------
    plot_matrix : Draw the reordered matrix alone.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> matrix = [[0, 3, 1], [3, 0, 2], [1, 2, 0]]
    >>> before, after = plot_before_after(matrix, [0, 2, 1], axes=Figure().subplots(1, 2))
    >>> after.images[0].get_array()[0].tolist()
    [0.0, 1.0, 3.0]
    """
    require_matplotlib()
    from pqseriation.draw.plots import canvas, matrices

    plan = matrices.plan_matrix(matrix, order, kind, cmap, accepts_no_order=False)
    if axes is not None and len(axes) != 2:
        raise InputError(f"axes must be two, for before and after, not {len(axes)}")
    before, after = canvas.draw_on_axes(
        matrices.before_after_panels(plan), None if axes is None else [*axes]
    )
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
    """Draw a table of presences, counts or measurements.

    Unless a result orders them too, the columns are sorted by where they peak, so that a good order
    of the rows shows as a diagonal band. Trees, intervals and phases are added as in `plot_matrix`.

    Parameters
    ----------
    table : array_like, sparse array, DataFrame or Matrix
        The table. With a result of `consecutive_ones`, `most_consecutive` or `fewest_blocks`, it
        may be the table that was searched or its transpose, or a list or a mapping of Python sets.
        A sparse table stays sparse, unless it is scaled.
    order : result, PQTree, PCTree or sequence, optional
        The order of the rows: a result of any search, a tree, or a sequence of labels or positions.
        By default they stay as given.
    style : {"heat", "ford", "bertin", "spots", "linear", "auto"}, optional
        How a cell is drawn. Larger tables than these are averaged in blocks, with a note that
        says so.

        - "heat": as a shade, up to 1,000 rows by 1,000 columns. This is the default.
        - "ford": as a centred bar, all on one scale, up to 500 by 120.
        - "bertin": as a bar on its column's own scale, up to 500 by 120.
        - "spots": as a disc whose area is proportional to the value, up to 125 by 120.
        - "linear": as part of a line through the members of its set, up to 5,000 by 5,000.
        - "auto": as "ford" for percentages in up to 30 columns, and otherwise as "heat".
    percent : bool or "auto", optional
        Draw each cell as a percentage of its row's total, which leaves out missing cells. "auto"
        does so if the table holds counts.
    scale : {"z"}, optional
        "z" draws each cell as a z-score: its distance from its column's mean, in standard
        deviations. The colours end at 3 standard deviations.
    strips : DataFrame, mapping, sequence of str or bool, optional
        Variables to show as colour strips beside the rows. A frame or a mapping gives each strip's
        name and its values: one for each row, or a mapping from the rows' labels. Values are
        numbers, or up to 16 categories. For a table from `read`, this may instead name columns that
        were left out, and True takes the first four of those that hold numbers or recurring words.
    cmap : str or matplotlib.colors.Colormap, optional
        A Matplotlib colour map, or its name. The default is shades of blue, or red to blue, centred
        on 0, for values of both signs.
    level : float, optional
        For a result of `stability`, the level of its phases and its tree. The default is 0.95.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new pyplot figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes of the cells. Cell (i, j) is at x = j, y = i, except that the columns of a Ford
        diagram are as wide as their bars need. A heat map is ``ax.images[0]``.

    Raises
    ------
    InputError
        If the table is not two-dimensional, the order or a strip is not one of this table, or
        percentages or a Ford diagram meet a negative cell.
    ImportError
        If Matplotlib is not installed.

    See Also
    --------
    save_figure : Write a finished figure to a file.

    References
    ----------
    J. A. Ford, A Quantitative Method for Deriving Cultural Chronology, Pan American Union (1962).

    J. Bertin, Graphics and Graphic Information Processing, de Gruyter (1981).

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = plot_table([[0, 1], [1, 0], [1, 1]], [0, 2, 1], ax=Figure().subplots())
    >>> ax.images[0].get_array().tolist()
    [[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]
    """
    require_matplotlib()
    from pqseriation.draw.plots import canvas, tables

    plan = tables.plan_table(table, order, style, percent, cmap, level, scale, strips)
    return canvas.draw_on_axes(canvas.table_drawing(plan), None if ax is None else [ax])[0]


def save_figure(
    data: Any,
    path: str | os.PathLike[str],
    order: Order = None,
    *,
    kind: Kind | None = None,
    certificate: PathCertificate | BallCertificate | None = None,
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
    """Write a figure of a matrix or a table to an SVG, PNG, PDF, EPS or TIFF file.

    With `table`, the figure is that of `plot_table`. A matrix is drawn as by `plot_before_after` if
    there is an order, and as by `plot_matrix` if there is none, or if there are intervals or a
    certificate to show. From 16 points on, a certificate also gets a close-up of its own points, if
    they are at most half of all.

    The figure is dark on white, whatever Matplotlib style is in use. This function needs no
    display, and leaves pyplot's figures alone. A failure leaves any existing file as it was.

    Parameters
    ----------
    data : array_like, sparse array, DataFrame or Matrix
        The matrix, or with `table` the table.
    path : str or path-like
        The file to write. Its ending gives the format.
    order : result, PQTree, PCTree or sequence, optional
        The order of the rows: a result of any search, a tree, or a sequence of labels or positions.
        By default they stay as given.
    kind : {"dissimilarity", "similarity"}, optional
        Whether large entries mean far or near. By default this is inferred as `recognize` does, or
        taken from the result.
    certificate : certificate, optional
        For a matrix: the ``certificate`` of a result that found no order, to be framed.
    table : bool, optional
        Whether the data are a table. By default they are a symmetric matrix.
    style : {"heat", "ford", "bertin", "spots", "linear", "auto"}, optional
        For a table: how a cell is drawn. See `plot_table`.
    percent : bool or "auto", optional
        For a table: draw each cell as a percentage of its row's total.
    scale : {"z"}, optional
        For a table: draw each cell as a z-score within its column.
    strips : DataFrame, mapping, sequence of str or bool, optional
        For a table: variables to show as colour strips beside the rows. See `plot_table`.
    cmap : str or matplotlib.colors.Colormap, optional
        A Matplotlib colour map, or its name. The default is shades of blue, or red to blue, centred
        on 0, for values of both signs.
    level : float, optional
        For a result of `stability`, the level of its phases and its tree. The default is 0.95.
    width : str, optional
        The exact width of the file, such as "90mm", "9cm" or "3.5in". The figure is laid out for
        that width, and is at most about a page tall. Below 140 mm, two panels are stacked.
    dpi : int, optional
        The resolution of a PNG or a TIFF, in dots per inch. The default is 200, or 300 with
        `width`.
    all_labels : bool, optional
        Enlarge the figure to label every row and column, up to 1,000 of each. Labels are then
        shortened only if `width` demands it. By default, evenly spaced ones are shown where not all
        fit.

    Raises
    ------
    InputError
        If the path has another ending, the width leaves no room for the cells, an option does not
        suit the data, or the data or the order are not valid.
    ImportError
        If Matplotlib is not installed.
    OSError
        If the file cannot be written.

    Warns
    -----
    UserWarning
        If no installed font has some characters. With `width`, also if labels are left out or some
        text is smaller than 6 points.

    See Also
    --------
    plot_matrix, plot_before_after, plot_table : Draw on Matplotlib axes.
    render : Draw the tree alone.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "table.svg")
    ...     save_figure([[0, 4], [5, 0], [2, 3]], path, [1, 2, 0], table=True, style="ford")
    ...     path.exists()
    True
    """
    format = format_of(path, None, PLOT_FORMATS)
    points = printing.width_in_points(width)
    dots = printing.choose_dpi(dpi, points)
    require_matplotlib()
    from pqseriation.draw.plots import canvas, matrices, saving, sizes, tables

    if table:
        if certificate is not None:
            raise InputError("a certificate is marked on a matrix, not on a table")
        drawing = canvas.table_drawing(
            tables.plan_table(data, order, style, percent, cmap, level, scale, strips)
        )
    elif style != "heat" or percent or scale is not None or strips is not None:
        raise InputError("style, percent, scale and strips are for a table: say table=True")
    else:
        plan = matrices.plan_matrix(data, order, kind, cmap, certificate, level)
        drawing = matrices.default_drawing(plan, is_ordered=order is not None)
    saving.save(drawing, path, format, sizes.Sizes(points, bool(all_labels)), dots)


def require_matplotlib(what: str = "heat maps") -> None:
    """Import Matplotlib, or raise an `ImportError` that says `what` needs it.

    Call this before importing any module that draws with Matplotlib.
    """
    if find_spec("matplotlib") is None:
        raise ImportError(f"{what} need Matplotlib: install it, or pqseriation's 'plot' extra")
    with loading:
        import matplotlib.figure  # noqa: F401  (it brings all that the plots' modules import)
