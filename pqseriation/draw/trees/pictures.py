"""The still picture of a tree, as a Graphviz graph, as SVG or as TikZ code."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any, TypeAlias, Unpack, get_args

from pqseriation._runtime.messages import Option, Text
from pqseriation._types import Direction, TreeLayout, TreeLooks
from pqseriation.draw import printing
from pqseriation.draw.plots.figures import require_matplotlib
from pqseriation.draw.trees.outline import DEFAULT_FOLD
from pqseriation.draw.trees.writing import check_width_and_dpi
from pqseriation.errors import InputError, check_choice
from pqseriation.tree import PCTree, PQTree
from pqseriation.tree.leaves import as_list
from pqseriation.tree.reduction.trace import DrawableTrace
from pqseriation.views import Result, tree_and_order

if TYPE_CHECKING:
    from pqseriation.draw.trees.radial import RadialLayout

TreeOrResult: TypeAlias = PQTree | PCTree | Result

LAYOUTS: tuple[TreeLayout, ...] = get_args(TreeLayout)
DIRECTIONS: tuple[Direction, ...] = get_args(Direction)


def to_graphviz(
    tree: TreeOrResult,
    *,
    direction: Direction = "down",
    counts: bool = False,
    highlight: Iterable[Hashable] = (),
    fold: int | None = DEFAULT_FOLD,
    order: Iterable[Hashable] | None = None,
    layout: TreeLayout = "layered",
) -> Any:
    """Return the picture of a tree as a `graphviz.Digraph`, which a notebook shows.

    P-nodes are circles and Q-nodes are boxes. The leaves stand in one row, and no edges cross.
    Labels wrap where they would make the row too wide. A `PCTree` has no root: its leaves stand
    clockwise on a circle, and its C-nodes are double circles.

    Parameters
    ----------
    tree : PQTree, PCTree or result
        The tree to draw, or a result that has one, such as that of `near_orders`. A result's tree
        is drawn in the result's order, above a caption that names whatever was left out.
    direction : {"down", "right", "up", "left"}, optional
        Where the leaves lie, seen from the root. "right" suits long labels. A `PCTree` and the
        radial layout have no direction.
    counts : bool, optional
        Write beside each node the number of orders of the leaves below it.
    highlight : iterable of leaves, optional
        Leaves to colour, together with their paths from the root. A string names one leaf.
    fold : int or None, optional
        A tree of more leaves than this is cut down to about this width: a dashed box stands for
        each run of hidden siblings. The default is 60, and None shows every leaf.
    order : iterable of leaves, optional
        The order in which to draw the leaves, which must be one of the tree's. By default, the
        tree's frontier.
    layout : {"layered", "radial"}, optional
        "radial" puts the leaves on a circle and draws Q-nodes as arcs. Graphviz cannot rotate
        labels, so `render`, `to_svg` and `to_tikz` fit far more leaves on that circle.

    Returns
    -------
    graphviz.Digraph
        The graph, whose ``source`` is in the DOT language. Every node and edge has a fixed
        position, so colours and fonts can be edited without changing the layout. The graph's own
        ``render`` and ``view`` need Graphviz's ``dot`` on the PATH.

    Raises
    ------
    InputError
        If an option has a bad value, or a highlighted leaf or the order is not the tree's.

    See Also
    --------
    render : Write the picture to a file.

    Examples
    --------
    >>> to_graphviz(PQTree.parse("[(a b) c d]")).source.count("shape=circle")
    1
    """
    from pqseriation.draw.trees.dot import layered_graph, new_picture

    tree, order = tree_and_order(tree, order)
    options: Any = {"counts": counts, "highlight": highlight, "fold": fold}
    options["order"] = None if order is None else as_list(order, "order")
    if wants_radial({"layout": layout, "direction": direction}):
        from pqseriation.draw.trees.radial_graph import radial_graph

        return radial_graph(_radial_layout(tree, options, horizontal_labels=True))
    if isinstance(tree, PCTree) and direction != "down":
        raise InputError(Option("direction") + " is for a tree with a root, not for a circular one")
    if isinstance(tree, PCTree) and tree.leaves:
        from pqseriation.draw.trees.rings import add_pc_tree

        picture = new_picture()
        picture.name = "PC-tree"
        add_pc_tree(picture, tree, **options)
        return picture
    return layered_graph(tree, direction, **options)


def to_svg(tree: TreeOrResult, **options: Unpack[TreeLooks]) -> str:
    """Return the picture of a tree as an SVG document.

    Parameters
    ----------
    tree : PQTree, PCTree or result
        The tree to draw, or a result that has one.
    **options
        The options of `to_graphviz`. The radial layout needs Matplotlib, and by default folds only
        trees of more than 1,000 leaves.

    Returns
    -------
    str
        The document, in which the labels are text.

    Raises
    ------
    InputError
        If an option has a bad value, or a highlighted leaf or the order is not the tree's.
    ImportError
        If neither Graphviz's ``dot`` nor pygraphviz is installed.

    See Also
    --------
    render : Write the picture to a file.

    Examples
    --------
    >>> ">a</text>" in to_svg(PQTree("abc"), direction="right")
    True
    """
    from pqseriation.draw.trees.engine import run_graphviz

    if wants_radial(options):
        content, _ = radial_file_content(tree, options, "svg", None, None)
        return content.decode()
    return run_graphviz(to_graphviz(tree, **options).source, "svg").decode()


def to_tikz(shown: TreeOrResult | DrawableTrace, **options: Unpack[TreeLooks]) -> str:
    r"""Return the picture of a tree, a trace or a step as TikZ code for LaTeX.

    The code needs only the package tikz. It has a style for each kind of node, and a line for each
    node and each edge. In a trace, full nodes are shaded, and partial nodes are shaded in part.

    Parameters
    ----------
    shown : PQTree, PCTree, result, Trace or Step
        A tree, a result that has one, a trace, or one step of a trace.
    **options
        For a tree, the options of `to_graphviz`. By default the radial layout folds only trees of
        more than 1,000 leaves.

    Returns
    -------
    str
        A ``tikzpicture`` environment, to paste or to ``\input``. Labels are escaped, so that they
        print as typed. Scripts other than Latin need LuaLaTeX or XeLaTeX, and a font that has them.

    Raises
    ------
    InputError
        If an option has a bad value, if a trace is given options, or if the picture would be
        larger than the 5.5 metres or so that TeX can measure.

    See Also
    --------
    render : Write the code to a file whose name ends in .tex.

    Examples
    --------
    >>> print(to_tikz(PQTree("ab")).splitlines()[-3])
      \draw (n0) -- (n1.north);
    """
    from pqseriation.draw.trees.tikz import tikz_of_graph, tikz_of_radial

    if isinstance(shown, DrawableTrace):
        if options:
            raise InputError(Option(min(options)) + " is for a tree, not for a trace")
        return tikz_of_graph(shown._picture())
    if wants_radial(options):
        return tikz_of_radial(_radial_layout(shown, options))
    return tikz_of_graph(to_graphviz(shown, **options))


def wants_radial(options: TreeLooks) -> bool:
    """Check the options `layout` and `direction`, and return whether the layout is radial."""
    layout, direction = options.get("layout", "layered"), options.get("direction", "down")
    check_choice("layout", layout, LAYOUTS)
    check_choice("direction", direction, DIRECTIONS)
    if layout == "radial" and direction != "down":
        raise InputError(Option("direction") + " is for the layered layout, not for the radial one")
    return layout == "radial"


def radial_file_content(
    tree: TreeOrResult, options: TreeLooks, format: str, width: str | None, dpi: int | None
) -> tuple[bytes, list[Text]]:
    """Return the content of a radial picture's file, and any warnings about its text."""
    check_width_and_dpi(format, width, dpi)
    if format == "tex":
        return to_tikz(tree, **options).encode(), []
    if format in ("dot", "gv"):
        from pqseriation.draw.trees.radial_graph import radial_graph

        graph = radial_graph(_radial_layout(tree, options, horizontal_labels=True))
        return graph.source.encode(), []
    require_matplotlib("radial trees")
    from pqseriation.draw.plots.radial import file_content

    points = printing.width_in_points(width)
    return file_content(
        _radial_layout(tree, options), format, points, printing.choose_dpi(dpi, points)
    )


def _radial_layout(
    shown: TreeOrResult, options: TreeLooks, *, horizontal_labels: bool = False
) -> RadialLayout:
    from pqseriation.draw.trees.radial import radial_layout

    passed: Any = {
        name: own for name, own in options.items() if name not in ("layout", "direction")
    }
    tree, passed["order"] = tree_and_order(shown, options.get("order"))
    return radial_layout(tree, **passed, horizontal_labels=horizontal_labels)
