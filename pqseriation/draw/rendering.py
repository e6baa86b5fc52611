"""`render`: write a tree to a file, as a still picture or as an HTML page."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable
from typing import Any, Unpack

from pqseriation._runtime.messages import Option, Remedy
from pqseriation._types import NodeLooks, Percent, PictureFormat, Scale, TreeLooks
from pqseriation.draw.files import format_of
from pqseriation.draw.page.document import to_html
from pqseriation.draw.trees.pictures import (
    TreeOrResult,
    radial_file_content,
    to_graphviz,
    wants_radial,
)
from pqseriation.draw.trees.writing import (
    SMALL_TEXT_ADVICE,
    STILL_FORMATS,
    check_width_and_dpi,
    write_and_warn,
    write_picture,
)
from pqseriation.errors import InputError
from pqseriation.views import tree_and_order

FORMATS = (*STILL_FORMATS, "html")


def render(
    tree: TreeOrResult,
    path: str | os.PathLike[str],
    *,
    format: PictureFormat | None = None,
    matrix: Any = None,
    order: Iterable[Hashable] | None = None,
    first: Hashable | None = None,
    percent: Percent = False,
    scale: Scale | None = None,
    level: float | None = None,
    width: str | None = None,
    dpi: int | None = None,
    **options: Unpack[NodeLooks],
) -> None:
    """Write the picture of a tree to a file, or a page on which to explore its orders.

    A failure leaves any existing file as it was.

    Parameters
    ----------
    tree : PQTree, PCTree or result
        The tree to draw, or a result that has one, such as that of `near_orders` or `stability`.
        A result's tree is drawn in the result's order, and whatever was left out is named.
    path : str or path-like
        The file to write.
    format : {"svg", "png", "pdf", "eps", "tif", "tiff", "dot", "gv", "tex", "html"}, optional
        The file's format: "tex" is the code of `to_tikz`, and "html" is the page of `to_html`. By
        default, the format that `path` ends in.
    matrix : array_like or Matrix, optional
        For a page only: the matrix or table to show beside the tree. See `to_html`.
    order : iterable of leaves, optional
        The order in which to draw the leaves, which must be one of the tree's. By default, the
        tree's frontier.
    first : leaf, optional
        For a page only: a leaf to keep in the first half of every order. See `to_html`.
    percent : bool or "auto", optional
        For a page only: show each cell as a percentage of its leaf's total.
    scale : {"z"}, optional
        For a page only: show each cell as a z-score within its column.
    level : float, optional
        For a result of `stability`, the level of its tree. The default is 0.95.
    width : str, optional
        A width such as "90mm", "9cm" or "3.5in", to which the whole picture is scaled, text
        included. That of a PDF or an EPS file is rounded to a whole point. DOT, TikZ and HTML
        files take no width.
    dpi : int, optional
        The resolution of a PNG or a TIFF, in dots per inch; other formats take none. The default
        is 300 with `width`. Without, it is 200, or less for a very large picture.
    **options
        The other options of `to_graphviz`. The radial layout needs Matplotlib, except for DOT and
        TikZ, and by default folds only trees of more than 1,000 leaves. A page takes `highlight`
        and `fold`.

    Raises
    ------
    InputError
        If the format is unknown, an option does not suit it, or a PNG is so large that it would
        get fewer than 50 dots per inch.
    ImportError
        If the format needs Graphviz, and neither its ``dot`` nor pygraphviz is installed.
    OSError
        If the file cannot be written.

    Warns
    -----
    UserWarning
        If `width` makes some text smaller than 6 points.

    See Also
    --------
    to_graphviz, to_svg, to_tikz, to_html : Return the picture and write nothing.
    save_figure : Draw the matrix or the table, with the tree beside it.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from pqseriation import PQTree
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "tree.svg")
    ...     render(PQTree.parse("[(a b) c d]"), path, order=["d", "c", "a", "b"])
    ...     path.exists()
    True
    """
    page_options = {"first": first, "percent": percent or None, "scale": scale}
    page_options = {name: value for name, value in page_options.items() if value is not None}
    format_name = format_of(path, format, FORMATS)
    if format_name == "html":
        check_width_and_dpi("html", width, dpi)
        if still_only := options.keys() & {"counts", "direction", "layout"}:
            raise InputError(
                Option(min(still_only)) + " is for still pictures, not for an .html page"
            )
        keywords: Any = {**page_options, **options}
        page = to_html(tree, matrix=matrix, order=order, level=level, **keywords)
        write_and_warn({path: page.encode()}, [])
        return
    if matrix is not None:
        raise InputError("matrix is for an .html page; draw.save_figure draws a still heat map")
    if page_options:
        raise InputError(
            Option(min(page_options)) + " is for an .html page, not for a still picture"
        )
    tree, order = tree_and_order(tree, order, level)
    tree_options: TreeLooks = {**options, "order": order}
    if wants_radial(tree_options):
        content, notes = radial_file_content(tree, tree_options, format_name, width, dpi)
        write_and_warn({path: content}, notes)
    else:
        advice = SMALL_TEXT_ADVICE + Remedy(", or try {}", Option("layout", "radial"))
        write_picture(to_graphviz(tree, **tree_options), path, format, width, dpi, advice)
