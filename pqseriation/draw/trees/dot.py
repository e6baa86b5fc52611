"""A tree as a Graphviz graph, in which every node and edge is pinned to a fixed position."""

import re
from collections.abc import Callable, Hashable, Iterable
from itertools import pairwise
from typing import Any

from pqseriation._runtime.forks import loading
from pqseriation.draw import style
from pqseriation.draw.trees.engine import run_graphviz
from pqseriation.draw.trees.outline import Part, visible_parts
from pqseriation.draw.trees.placement import (
    FONT_SIZES,
    PADDING,
    Box,
    Layout,
    Point,
    layered_layout,
    swap_axes,
)
from pqseriation.tree import PCTree, PQTree, caption_of

with loading:
    import graphviz

MARGIN = 6.0
MIN_CAPTION_WIDTH = 200.0


class Picture(graphviz.Digraph):  # type: ignore[misc]
    """A `graphviz.Digraph` that a notebook can show even if no `dot` is installed.

    It also records its nodes and edges, from which the TikZ code is written.
    """

    extent: tuple[float, float] = (0.0, 0.0)  # width and height, in points
    direction: str | None = None  # of the trees in it, unless they are round

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.pinned_nodes: dict[str, tuple[str, dict[str, str]]] = {}  # for the TikZ writer
        self.pinned_edges: list[tuple[str, str, dict[str, str]]] = []

    def node(
        self, name: str, label: Any = None, _attributes: Any = None, **attributes: str
    ) -> None:
        super().node(name, label, _attributes=_attributes, **attributes)
        self.pinned_nodes[name] = label, attributes

    def edge(self, tail_name: str, head_name: str, *arguments: Any, **attributes: str) -> None:
        super().edge(tail_name, head_name, *arguments, **attributes)
        self.pinned_edges.append((tail_name, head_name, attributes))

    def __repr__(self) -> str:
        return f"<Graphviz picture of a {self.name}>"

    def _repr_mimebundle_(self, *_: Any, **__: Any) -> dict[str, str]:
        return {"image/svg+xml": run_graphviz(self.source, "svg").decode()}


def layered_graph(
    tree: PQTree | PCTree,
    direction: str,
    *,
    counts: bool,
    highlight: Iterable[Hashable],
    fold: int | None,
    order: Iterable[Hashable] | None,
) -> Picture:
    """Return the graph of a tree in the layered layout.

    The nodes are named n0, n1 and so on in preorder, and their SVG class is their kind.
    """
    picture = new_picture()
    parts = visible_parts(tree, counts=counts, highlight=highlight, fold=fold, order=order)
    if not parts:
        picture.node("empty", "no leaves", shape="plaintext", pos="0,0", fontcolor=style.FAINT)
        return picture
    sideways = direction in ("right", "left")
    layout = layered_layout(parts, sideways=sideways)
    add_tree(picture, parts, layout, direction, attributes=node_attributes)
    picture.extent = swap_axes(layout.extent(), sideways)
    if caption := caption_of(tree):
        add_caption(picture, caption)
    return picture


def add_caption(picture: Picture, caption: str) -> None:
    """Write a caption below the picture, and enlarge the picture's extent to hold it."""
    size, (width, height) = FONT_SIZES["leaf"], picture.extent
    text = style.wrap_text(style.printable(caption), max(width, MIN_CAPTION_WIDTH), size)
    picture.graph_attr |= {"label": escape_label(text, ""), "fontname": "Helvetica"}
    picture.graph_attr |= {"fontsize": str(size), "fontcolor": style.INK}
    own_width, own_height = style.text_size(text, size)
    picture.extent = max(width, own_width), height + own_height + 2 * MARGIN


def new_picture() -> Picture:
    """Return an empty graph with the default attributes."""
    return Picture(
        "PQ-tree",
        # "nop2" keeps the given places, under whichever Graphviz program reads the file.
        graph_attr={
            "charset": "UTF-8",
            "layout": "nop2",
            "margin": "0",
            "pad": f"{MARGIN / 72:.3f}",
        },
        node_attr={
            "fontname": "Helvetica",
            "color": style.INK,
            "margin": f"{(PADDING - 0.5) / 72:.3f},0",
        },
        edge_attr={"color": style.INK, "dir": "none"},
    )


def add_tree(
    picture: Picture,
    parts: list[Part],
    layout: Layout,
    direction: str = "down",
    *,
    attributes: Callable[[Part], dict[str, str]],
    prefix: str = "n",
    shift: Point = (0.0, 0.0),
) -> None:
    """Add the nodes and edges of a laid-out tree to the graph.

    `attributes` gives each part's Graphviz attributes. The nodes' names begin with `prefix`, and
    the whole tree is moved by `shift`, which is (across, along).
    """
    sideways = direction in ("right", "left")
    picture.direction = direction

    def on_page(point: Point) -> str:
        across, along = point[0] + shift[0], point[1] + shift[1]
        along = -along if direction in ("down", "left") else along
        return f"{along:.2f},{-across:.2f}" if sideways else f"{across:.2f},{along:.2f}"

    def add(name: str, text: str, box: Box, attributes: dict[str, str], *, flush: bool) -> None:
        width, height = swap_axes((box.breadth, box.length), sideways)
        line_end = {"right": r"\l", "left": r"\r"}.get(direction, "") if flush else ""
        picture.node(
            name,
            escape_label(text, line_end),
            pos=on_page((box.across, box.along + box.length / 2)),
            width=f"{width / 72:.4f}",
            height=f"{height / 72:.4f}",
            **attributes,
        )

    names = {part: f"{prefix}{i}" for i, part in enumerate(parts)}
    for part, box in layout.boxes.items():
        flush = part.kind == "leaf" and not part.highlighted
        add(names[part], part.text, box, attributes(part), flush=flush)
    count_attributes = {
        "shape": "plaintext",
        "fontsize": str(FONT_SIZES["count"]),
        "class": "count",
        "margin": "0",
        "fontcolor": style.FAINT,
    }
    for part, box in layout.count_boxes.items():
        add(f"{names[part]}_count", part.count_text, box, count_attributes, flush=False)
    for part in parts:
        for child in part.children:
            curve = polyline_as_bezier(layout.edges[child])
            emphasis = {"color": style.ACCENT, "penwidth": "1.6"} if child.highlighted else {}
            picture.edge(names[part], names[child], pos=" ".join(map(on_page, curve)), **emphasis)


def polyline_as_bezier(corners: list[Point]) -> list[Point]:
    """Return the control points of a cubic Bézier curve that runs straight between the corners."""
    return [corners[0], *(point for a, b in pairwise(corners) for point in (a, b, b))]


def escape_label(text: str, line_end: str) -> Any:
    """Escape what Graphviz would read as markup: entities, backslashes and angle brackets.

    `line_end` is Graphviz's escape for left-aligned or right-aligned lines, or empty to centre
    them.
    """
    text = text.replace("&", "&amp;").replace("\\", "\\\\")
    return graphviz.nohtml(text.replace("\n", line_end or r"\n") + line_end)


def unescape_label(label: str) -> str:
    """Undo `escape_label`."""
    text = re.sub(r"\\(.)", lambda escape: "\\" if escape[1] == "\\" else "\n", label)
    return text.replace("&amp;", "&").removesuffix("\n")


def node_attributes(part: Part) -> dict[str, str]:
    """Return the Graphviz attributes that give a part its shape and colours."""
    attributes = {"class": part.kind, "fontsize": str(FONT_SIZES[part.kind])}
    if part.children:
        shape = "circle" if part.kind == "P" else "box"
        fill = style.NODE_FILLS[part.kind]
        return attributes | {
            "shape": shape,
            "fixedsize": "true",
            "style": "filled",
            "fillcolor": fill,
        }
    if part.highlighted:
        attributes |= {"color": style.ACCENT, "fillcolor": style.ACCENT_FILL}
    elif part.kind == "summary":
        attributes |= {"color": style.FAINT, "fillcolor": style.NODE_FILLS["summary"]}
    else:
        return attributes | {"shape": "plaintext"}
    line = "dashed" if part.kind == "summary" else "rounded"
    return attributes | {"shape": "box", "style": f"filled,{line}", "penwidth": "0.8"}
