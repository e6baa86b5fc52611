"""A tree as a Graphviz graph, with every node and edge pinned to its place."""

import re
from collections.abc import Callable, Hashable, Iterable
from itertools import pairwise
from typing import Any

from pqseriation._runtime.forks import loading
from pqseriation.draw import style
from pqseriation.draw.trees.engine import run_graphviz
from pqseriation.draw.trees.outline import Part, outline
from pqseriation.draw.trees.placement import (
    FONT_SIZES,
    PADDING,
    Box,
    Layout,
    Point,
    lay_out,
    turned,
)
from pqseriation.tree import PCTree, PQTree, caption_of

with loading:
    import graphviz

MARGIN = 6.0
NARROWEST_CAPTION = 200.0


class Picture(graphviz.Digraph):  # type: ignore[misc]
    """A `graphviz.Digraph` that a notebook can show on a machine with no `dot`."""

    extent: tuple[float, float] = (0.0, 0.0)  # width and height, in points
    direction: str | None = None  # of the trees in it, unless they are round

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.pinned_nodes: dict[str, tuple[str, dict[str, str]]] = {}  # for the TikZ writer
        self.pinned_edges: list[tuple[str, str, dict[str, str]]] = []

    def node(self, name: str, label: Any = None, _attributes: Any = None, **look: str) -> None:
        super().node(name, label, _attributes=_attributes, **look)
        self.pinned_nodes[name] = label, look

    def edge(self, tail_name: str, head_name: str, *arguments: Any, **look: str) -> None:
        super().edge(tail_name, head_name, *arguments, **look)
        self.pinned_edges.append((tail_name, head_name, look))

    def __repr__(self) -> str:
        return f"<Graphviz picture of a {self.name}>"

    def _repr_mimebundle_(self, *_: Any, **__: Any) -> dict[str, str]:
        return {"image/svg+xml": run_graphviz(self.source, "svg").decode()}


def build(
    tree: PQTree | PCTree,
    direction: str,
    *,
    counts: bool,
    highlight: Iterable[Hashable],
    fold: int | None,
    order: Iterable[Hashable] | None,
) -> Picture:
    """Return the graph. Its nodes are numbered in preorder, and classed by their kind."""
    picture = new_picture()
    parts = outline(tree, counts=counts, highlight=highlight, fold=fold, order=order)
    if not parts:
        picture.node("empty", "no leaves", shape="plaintext", pos="0,0", fontcolor=style.FAINT)
        return picture
    sideways = direction in ("right", "left")
    layout = lay_out(parts, sideways=sideways)
    add_tree(picture, parts, layout, direction, look=plain_look)
    picture.extent = turned(layout.extent(), sideways)
    if caption := caption_of(tree):
        add_caption(picture, caption)
    return picture


def add_caption(picture: Picture, caption: str) -> None:
    size, (width, height) = FONT_SIZES["leaf"], picture.extent
    text = style.wrapped(style.printable(caption), max(width, NARROWEST_CAPTION), size)
    picture.graph_attr |= {"label": label_of(text, ""), "fontname": "Helvetica"}
    picture.graph_attr |= {"fontsize": str(size), "fontcolor": style.INK}
    own_width, own_height = style.text_size(text, size)
    picture.extent = max(width, own_width), height + own_height + 2 * MARGIN


def new_picture() -> Picture:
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
    look: Callable[[Part], dict[str, str]],
    prefix: str = "n",
    shift: Point = (0.0, 0.0),
) -> None:
    """Add the parts, moved across and along by `shift`, under names that begin with `prefix`."""
    sideways = direction in ("right", "left")
    picture.direction = direction

    def on_page(point: Point) -> str:
        across, along = point[0] + shift[0], point[1] + shift[1]
        along = -along if direction in ("down", "left") else along
        return f"{along:.2f},{-across:.2f}" if sideways else f"{across:.2f},{along:.2f}"

    def add(name: str, text: str, box: Box, look: dict[str, str], *, flush: bool) -> None:
        width, height = turned((box.breadth, box.length), sideways)
        line_end = {"right": r"\l", "left": r"\r"}.get(direction, "") if flush else ""
        picture.node(
            name,
            label_of(text, line_end),
            pos=on_page((box.across, box.along + box.length / 2)),
            width=f"{width / 72:.4f}",
            height=f"{height / 72:.4f}",
            **look,
        )

    names = {part: f"{prefix}{i}" for i, part in enumerate(parts)}
    for part, box in layout.boxes.items():
        flush = part.kind == "leaf" and not part.highlighted
        add(names[part], part.text, box, look(part), flush=flush)
    note_look = {
        "shape": "plaintext",
        "fontsize": str(FONT_SIZES["note"]),
        "class": "count",
        "margin": "0",
        "fontcolor": style.FAINT,
    }
    for part, box in layout.notes.items():
        add(f"{names[part]}_count", part.note, box, note_look, flush=False)
    for part in parts:
        for child in part.children:
            curve = spline(layout.edges[child])
            pen = {"color": style.ACCENT, "penwidth": "1.6"} if child.highlighted else {}
            picture.edge(names[part], names[child], pos=" ".join(map(on_page, curve)), **pen)


def spline(corners: list[Point]) -> list[Point]:
    """Return the control points of the curve that runs straight from corner to corner."""
    return [corners[0], *(point for a, b in pairwise(corners) for point in (a, b, b))]


def label_of(text: str, line_end: str) -> Any:
    """Escape what Graphviz would read as markup: entities, backslashes and angle brackets."""
    text = text.replace("&", "&amp;").replace("\\", "\\\\")
    return graphviz.nohtml(text.replace("\n", line_end or r"\n") + line_end)


def text_of(label: str) -> str:
    """Undo `label_of`."""
    text = re.sub(r"\\(.)", lambda escape: "\\" if escape[1] == "\\" else "\n", label)
    return text.replace("&amp;", "&").removesuffix("\n")


def plain_look(part: Part) -> dict[str, str]:
    look = {"class": part.kind, "fontsize": str(FONT_SIZES[part.kind])}
    if part.children:
        shape = "circle" if part.kind == "P" else "box"
        fill = style.FILLS[part.kind]
        return look | {"shape": shape, "fixedsize": "true", "style": "filled", "fillcolor": fill}
    if part.highlighted:
        look |= {"color": style.ACCENT, "fillcolor": style.ACCENT_FILL}
    elif part.kind == "summary":
        look |= {"color": style.FAINT, "fillcolor": style.FILLS["summary"]}
    else:
        return look | {"shape": "plaintext"}
    line = "dashed" if part.kind == "summary" else "rounded"
    return look | {"shape": "box", "style": f"filled,{line}", "penwidth": "0.8"}
