"""Pictures of a tree: a Graphviz graph, SVG, a file, or indented text."""

import os
from collections.abc import Hashable, Iterable
from typing import Any, Unpack, cast, get_args

from pqseriation._runtime.files import atomic_write
from pqseriation._runtime.messages import Option
from pqseriation._types import Direction, Percent, PictureFormat, Scale, TreeLooks
from pqseriation.draw.files import format_of
from pqseriation.draw.page.document import to_html
from pqseriation.draw.trees.outline import FOLD, outline
from pqseriation.draw.trees.writing import STILL_FORMATS, check_size, write_picture
from pqseriation.errors import InputError, check_choice
from pqseriation.tree import PCTree, PQTree, caption_of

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

    Raises
    ------
    InputError
        If an option has a bad value, or a highlighted leaf is not in the tree.

    Examples
    --------
    >>> to_graphviz(PQTree.parse("[(a b) c d]")).source.count("shape=circle")
    1
    """
    from pqseriation.draw.trees.dot import build, new_picture

    check_choice("direction", direction, DIRECTIONS)
    if isinstance(tree, PCTree) and direction != "down":
        raise InputError(Option("direction") + " is for a tree with a root, not for a circular one")
    if isinstance(tree, PCTree) and tree.leaves:
        from pqseriation.draw.trees.rings import draw_ring

        picture = new_picture()
        picture.name = "PC-tree"
        draw_ring(picture, tree, counts=counts, highlight=highlight, fold=fold)
        return picture
    return build(tree, direction, counts=counts, highlight=highlight, fold=fold)


def to_svg(tree: PQTree | PCTree, **options: Unpack[TreeLooks]) -> str:
    """Return the picture of `to_graphviz(tree, **options)` as an SVG document.

    Examples
    --------
    >>> ">a</text>" in to_svg(PQTree("abc"), direction="right")
    True
    """
    from pqseriation.draw.trees.engine import run_graphviz

    return run_graphviz(to_graphviz(tree, **options).source, "svg").decode()


def render(
    tree: PQTree | PCTree,
    path: str | os.PathLike[str],
    *,
    format: PictureFormat | None = None,
    matrix: Any = None,
    order: Iterable[Hashable] | None = None,
    first: Hashable | None = None,
    percent: Percent = False,
    scale: Scale | None = None,
    width: str | None = None,
    dpi: int | None = None,
    **options: Unpack[TreeLooks],
) -> None:
    """Write the picture of `to_graphviz(tree, **options)` to a file, whole or not at all.

    The format is "svg", "png", "pdf", "eps", "tif", "tiff", "dot" or "gv"; by default, the one that
    `path` ends in. The format "html" writes the page of `to_html` instead, which alone takes
    `matrix`, `order`, `first`, `percent` and `scale`. A `width` such as "90mm" scales the whole
    picture, with a warning if lettering falls below 6 points. `dpi` is for a PNG or a TIFF.

    Raises
    ------
    InputError
        If the format is none of these, or a PNG would be too large to read.
    ImportError
        If the format needs Graphviz, and there is neither a `dot` nor pygraphviz.
    OSError
        If the file cannot be written.
    """
    for_page = {"order": order, "first": first, "percent": percent or None, "scale": scale}
    for_page = {name: value for name, value in for_page.items() if value is not None}
    if format_of(path, format, FORMATS) == "html":
        check_size("html", width, dpi)
        for name in sorted(options.keys() & {"counts", "direction"}):
            raise InputError(Option(name) + " is for still pictures, not for an .html page")
        with atomic_write(path) as stream:
            stream.write(
                to_html(tree, matrix=matrix, **cast(Any, {**for_page, **options})).encode()
            )
    elif matrix is not None:
        raise InputError("matrix is for an .html page; draw.save_figure draws a still heat map")
    elif for_page:
        raise InputError(Option(min(for_page)) + " is for an .html page, not for a still picture")
    else:
        write_picture(to_graphviz(tree, **options), path, format, width, dpi)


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
