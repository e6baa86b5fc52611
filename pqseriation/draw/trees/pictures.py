"""Pictures of a tree: a Graphviz graph, SVG, TikZ, a file, or indented text."""

import os
from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any, Unpack, get_args

from pqseriation._runtime.messages import Option, Remedy, Text
from pqseriation._types import (
    Direction,
    NodeLooks,
    Percent,
    PictureFormat,
    Scale,
    TreeLayout,
    TreeLooks,
)
from pqseriation.draw import printing
from pqseriation.draw.files import format_of
from pqseriation.draw.page.document import to_html
from pqseriation.draw.plots.figures import need_matplotlib
from pqseriation.draw.trees.outline import FOLD, outline
from pqseriation.draw.trees.writing import (
    ON_SMALL_LETTERS,
    STILL_FORMATS,
    check_size,
    write_and_warn,
    write_picture,
)
from pqseriation.errors import InputError, check_choice
from pqseriation.tree import PCTree, PQTree, caption_of
from pqseriation.tree.leaves import as_list
from pqseriation.views import Result, tree_and_view

if TYPE_CHECKING:
    from pqseriation.tree.reduction.trace import Drawn

LAYOUTS: tuple[TreeLayout, ...] = get_args(TreeLayout)
DIRECTIONS: tuple[Direction, ...] = get_args(Direction)
FORMATS = (*STILL_FORMATS, "html")

_DEEPEST_INDENT = 100


def to_graphviz(
    tree: PQTree | PCTree,
    *,
    direction: Direction = "down",
    counts: bool = False,
    highlight: Iterable[Hashable] = (),
    fold: int | None = FOLD,
    order: Iterable[Hashable] | None = None,
    layout: TreeLayout = "layered",
) -> Any:
    """Return the tree as a `graphviz.Digraph`, whose `.source` is DOT. Notebooks show it.

    P-nodes are circles and Q-nodes are boxes. The leaves stand in one row in frontier order,
    and no edges cross. Labels wrap where they would make the row too wide. A `PCTree` has no
    root: its leaves stand clockwise on a circle, and its C-nodes are double circles.

    Parameters
    ----------
    direction
        Where the leaves lie, seen from the root: "down", "right", "up" or "left". Not for a circle.
    counts
        Write beside each node the number of orders of the leaves below it.
    highlight
        Leaves to colour, together with their paths from the root.
    fold
        A tree of more leaves than this is cut down to about this width: runs of siblings and
        deep subtrees become summaries. None shows everything.
    order
        Any order of the tree, as leaves, to draw in the place of the frontier.
    layout
        "layered", or "radial" for the leaves on a circle and Q-nodes as arcs. Graphviz cannot
        rotate labels, so `render`, `to_svg` and `to_tikz` fit far more leaves on that circle.

    Returns
    -------
    graphviz.Digraph
        The graph, with every node and edge pinned to its place.

    Raises
    ------
    InputError
        If an option has a bad value, or a highlighted leaf or the order is not the tree's.

    Examples
    --------
    >>> to_graphviz(PQTree.parse("[(a b) c d]")).source.count("shape=circle")
    1
    """
    from pqseriation.draw.trees.dot import build, new_picture

    if _is_radial({"layout": layout, "direction": direction}):
        from pqseriation.draw.trees.radial import radial_layout
        from pqseriation.draw.trees.radial_graph import radial_graph

        looks: Any = {"counts": counts, "highlight": highlight, "fold": fold, "order": order}
        return radial_graph(radial_layout(tree, has_level_labels=True, **looks))
    if isinstance(tree, PCTree) and direction != "down":
        raise InputError(Option("direction") + " is for a tree with a root, not for a circular one")
    order = None if order is None else as_list(order, "order")
    if isinstance(tree, PCTree) and tree.leaves:
        from pqseriation.draw.trees.rings import draw_ring

        picture = new_picture()
        picture.name = "PC-tree"
        draw_ring(picture, tree, counts=counts, highlight=highlight, fold=fold, order=order)
        return picture
    return build(tree, direction, counts=counts, highlight=highlight, fold=fold, order=order)


def _is_radial(options: TreeLooks) -> bool:
    """Check the layout and the direction, and return whether the layout is the radial one."""
    layout, direction = options.get("layout", "layered"), options.get("direction", "down")
    check_choice("layout", layout, LAYOUTS)
    check_choice("direction", direction, DIRECTIONS)
    if layout == "radial" and direction != "down":
        raise InputError(Option("direction") + " is for the layered layout, not for the radial one")
    return layout == "radial"


def _radial_layout(tree: PQTree | PCTree, options: TreeLooks, **more: Any) -> Any:
    from pqseriation.draw.trees.radial import radial_layout

    looks: Any = {name: own for name, own in options.items() if name not in ("layout", "direction")}
    return radial_layout(tree, **looks, **more)


def _radial_file(
    tree: PQTree | PCTree, options: TreeLooks, format: str, width: str | None, dpi: int | None
) -> tuple[bytes, list[Text]]:
    """Return the content of a radial picture's file, and notes on it."""
    check_size(format, width, dpi)
    if format == "tex":
        return to_tikz(tree, **options).encode(), []
    if format in ("dot", "gv"):
        from pqseriation.draw.trees.radial_graph import radial_graph

        graph = radial_graph(_radial_layout(tree, options, has_level_labels=True))
        return graph.source.encode(), []
    need_matplotlib("radial trees")
    from pqseriation.draw.plots.radial import rendered

    points = printing.width_in_points(width)
    return rendered(_radial_layout(tree, options), format, points, printing.resolution(dpi, points))


def to_svg(tree: PQTree | PCTree, **options: Unpack[TreeLooks]) -> str:
    """Return the picture of a tree as an SVG document.

    Parameters
    ----------
    tree
        The tree to draw.
    **options
        Those of `to_graphviz`. The radial layout needs Matplotlib, and folds above 1,000 leaves.

    Returns
    -------
    str
        The document, in which the labels are text.

    Examples
    --------
    >>> ">a</text>" in to_svg(PQTree("abc"), direction="right")
    True
    """
    from pqseriation.draw.trees.engine import run_graphviz

    if _is_radial(options):
        return _radial_file(tree, options, "svg", None, None)[0].decode()
    return run_graphviz(to_graphviz(tree, **options).source, "svg").decode()


def to_tikz(shown: "PQTree | PCTree | Drawn", **options: Unpack[TreeLooks]) -> str:
    r"""Return the picture of a tree, a trace or a step as a TikZ environment for LaTeX.

    The code needs only the package tikz. It has a style for each sort of node, and a line for each
    node and each edge. In a trace, full nodes are shaded, and partial nodes are shaded in part.

    Parameters
    ----------
    shown
        A tree, a trace, or one step of a trace.
    **options
        For a tree, those of `to_graphviz`. The radial layout folds above 1,000 leaves.

    Returns
    -------
    str
        The code, to paste or to `\input`. Labels are escaped, so that they print as typed.

    Raises
    ------
    InputError
        As `to_graphviz` does, and if a trace is given options.

    Examples
    --------
    >>> print(to_tikz(PQTree("ab")).splitlines()[-3])
      \draw (n0) -- (n1.north);
    """
    from pqseriation.draw.trees.tikz import tikz_of_graph, tikz_of_radial
    from pqseriation.tree.reduction.trace import Drawn

    if isinstance(shown, Drawn):
        if options:
            raise InputError(Option(min(options)) + " is for a tree, not for a trace")
        return tikz_of_graph(shown._picture())
    if _is_radial(options):
        return tikz_of_radial(_radial_layout(shown, options))
    return tikz_of_graph(to_graphviz(shown, **options))


def render(
    tree: PQTree | PCTree | Result,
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
    """Write the picture of a tree to a file, whole or not at all.

    Parameters
    ----------
    tree
        A tree, or a result that has one, such as that of `near_orders` or `stability`. A result's
        tree is drawn in the result's order.
    path
        The file to write.
    format
        "svg", "png", "pdf", "eps", "tif", "tiff", "dot", "gv", "tex" for TikZ, or "html" for the
        page of `to_html`. By default, the one that `path` ends in.
    order
        Any order of the tree, as leaves, to draw in the place of the frontier.
    matrix, first, percent, scale
        For a page alone, as `to_html` takes them.
    level
        That of the tree of a result of `stability`. By default 0.95.
    width
        A width such as "90mm", to which the whole picture is scaled.
    dpi
        The dots an inch of a PNG or a TIFF.
    **options
        Those of `to_graphviz`. The radial layout needs Matplotlib, and folds above 1,000 leaves.

    Raises
    ------
    InputError
        If the format is none of these, or a PNG would be too large to read.
    ImportError
        If the format needs Graphviz, and there is neither a `dot` nor pygraphviz.
    OSError
        If the file cannot be written.

    Warns
    -----
    UserWarning
        If `width` leaves lettering of less than 6 points.
    """
    for_page = {"first": first, "percent": percent or None, "scale": scale}
    for_page = {name: value for name, value in for_page.items() if value is not None}
    chosen = format_of(path, format, FORMATS)
    if chosen == "html":
        check_size("html", width, dpi)
        if still_only := options.keys() & {"counts", "direction", "layout"}:
            raise InputError(
                Option(min(still_only)) + " is for still pictures, not for an .html page"
            )
        keywords: Any = {**for_page, **options}
        page = to_html(tree, matrix=matrix, order=order, level=level, **keywords)
        write_and_warn({path: page.encode()}, [])
        return
    if matrix is not None:
        raise InputError("matrix is for an .html page; draw.save_figure draws a still heat map")
    if for_page:
        raise InputError(Option(min(for_page)) + " is for an .html page, not for a still picture")
    tree, view = tree_and_view(tree, level)
    looks: TreeLooks = {**options, "order": view.labels if order is None else order}
    if _is_radial(looks):
        content, notes = _radial_file(tree, looks, chosen, width, dpi)
        write_and_warn({path: content}, notes)
    else:
        advice = ON_SMALL_LETTERS + Remedy(", or try {}", Option("layout", "radial"))
        write_picture(to_graphviz(tree, **looks), path, format, width, dpi, advice)


def to_text(
    tree: PQTree | PCTree,
    *,
    counts: bool = False,
    highlight: Iterable[Hashable] = (),
    fold: int | None = 500,
) -> str:
    """Return the tree as indented lines, one for each node. The options are `to_graphviz`'s.

    Inner nodes are written `(P)` and `[Q]`, or `[C]` in a `PCTree`, whose first line closes the
    ring. Past a depth of 100 the lines are indented no further, and state their depth.

    Examples
    --------
    >>> print(to_text(PQTree.parse("[(a b) c d]"), counts=True, highlight=["c"]))
    [Q] 4 orders
    ├─ (P) 2
    │  ├─ a
    │  └─ b
    ├─ c  ◀
    └─ d
    """
    parts = outline(tree, counts=counts, highlight=highlight, fold=fold)
    lines = []
    pending = [(part, 0, "", "") for part in parts[:1]]
    while pending:
        part, depth, lead, indent = pending.pop()
        if part.children:
            note = part.note or "circular" * (isinstance(tree, PCTree) and not depth)
            text = f"{'(P)' if part.kind == 'P' else f'[{part.text}]'} {note}".rstrip()
        elif part.kind == "summary":
            text = "<" + part.text.replace("\n", ", ") + ">"
        else:
            text = part.text.replace("\n", r"\n") + ("  ◀" if part.highlighted else "")
        lines.append(f"{lead}depth {depth}: {text}" if depth > _DEEPEST_INDENT else lead + text)
        for child in reversed(part.children):
            twig, stem = ("└─ ", "   ") if child is part.children[-1] else ("├─ ", "│  ")
            deeper = indent + stem if depth < _DEEPEST_INDENT else indent
            pending.append((child, depth + 1, indent + twig, deeper))
    if caption := caption_of(tree):
        lines.append(caption)
    return "\n".join(lines) or "<no leaves>"
