"""Tanglegrams: two trees face to face. Matplotlib is imported at the first call."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from pqseriation.draw import printing
from pqseriation.draw.files import format_of
from pqseriation.draw.plots.figures import PLOT_FORMATS, require_matplotlib
from pqseriation.errors import InputError
from pqseriation.tree import PQTree

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from pqseriation.draw.plots.canvas import Drawing


def plot_tanglegram(
    tree_a: PQTree, tree_b: PQTree, orders: Sequence[Any] | None = None, *, ax: Axes | None = None
) -> Axes:
    """Draw two trees face to face, with a line between each pair of equal leaves.

    Lines that cross another line are orange, and the number of crossings stands below them.

    Parameters
    ----------
    tree_a, tree_b : PQTree
        The left tree and the right tree.
    orders : pair of sequences of leaves, optional
        An order of each tree, or the result of `untangle`. By default `untangle` is called.
    ax : matplotlib.axes.Axes, optional
        Where to draw the lines. The labels and the trees stand outside these axes. By default a
        new pyplot figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes of the lines.

    Raises
    ------
    InputError
        If a tree is not a `PQTree`, or an order is not one of its tree's.
    ImportError
        If Matplotlib is not installed.

    See Also
    --------
    pqseriation.untangle : Find the orders with the fewest crossings.
    save_tanglegram : Write the picture to a file.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> left, right = PQTree.parse("((a b) c)"), PQTree.parse("(a (b c))")
    >>> ax = plot_tanglegram(left, right, ax=Figure().subplots())
    >>> ax.texts[-1].get_text()
    '0 crossings'
    """
    drawing = _checked_drawing(tree_a, tree_b, orders)
    from pqseriation.draw.plots import canvas

    return canvas.draw_on_axes(drawing, None if ax is None else [ax])[0]


def save_tanglegram(
    tree_a: PQTree,
    tree_b: PQTree,
    path: str | os.PathLike[str],
    orders: Sequence[Any] | None = None,
    *,
    width: str | None = None,
    dpi: int | None = None,
) -> None:
    """Write the picture of `plot_tanglegram` to an SVG, PNG, PDF, EPS or TIFF file.

    A failure leaves any existing file as it was.

    Parameters
    ----------
    tree_a, tree_b : PQTree
        The left tree and the right tree.
    path : str or path-like
        The file to write. Its ending gives the format.
    orders : pair of sequences of leaves, optional
        An order of each tree, or the result of `untangle`. By default `untangle` is called.
    width : str, optional
        The exact width of the file, such as "90mm", "9cm" or "3.5in". The figure is then at most
        about a page tall. Without a width, it grows to label up to 1,000 leaves of each tree.
    dpi : int, optional
        The resolution of a PNG or a TIFF, in dots per inch. The default is 200, or 300 with
        `width`.

    Raises
    ------
    InputError
        If the path has another ending, a tree is not a `PQTree`, an order is not one of its
        tree's, or the width leaves no room for the lines.
    ImportError
        If Matplotlib is not installed.
    OSError
        If the file cannot be written.

    Warns
    -----
    UserWarning
        If `width` leaves no room for some labels, or no installed font has some characters.

    See Also
    --------
    plot_tanglegram : Draw the picture on Matplotlib axes.
    """
    format = format_of(path, None, PLOT_FORMATS)
    points = printing.width_in_points(width)
    dots_per_inch = printing.choose_dpi(dpi, points)
    drawing = _checked_drawing(tree_a, tree_b, orders)
    from pqseriation.draw.plots import facing_trees, saving, sizes

    advice = facing_trees.MISSING_LABELS_ADVICE
    saving.save(drawing, path, format, sizes.Sizes(points), dots_per_inch, advice)


def _checked_drawing(tree_a: PQTree, tree_b: PQTree, orders: Sequence[Any] | None) -> Drawing:
    """Check the arguments, and return the drawing. Without orders, untangle the trees first."""
    require_matplotlib("tanglegrams")
    from pqseriation.draw.plots import facing_trees
    from pqseriation.untangling import untangle

    if not (isinstance(tree_a, PQTree) and isinstance(tree_b, PQTree)):
        raise InputError("a tanglegram is of two PQ-trees")
    if orders is None:
        orders = untangle(tree_a, tree_b)
    pair: list[Any] = list(orders)[:2] if isinstance(orders, Iterable) else []
    if len(pair) < 2 or not all(isinstance(order, Iterable) for order in pair):
        raise InputError("orders must hold an order of each tree, as the result of untangle does")
    return facing_trees.drawing((tree_a, tree_b), pair)
