"""Write a picture as TikZ: a style for each sort of node, and a line for each node and edge."""

import re
from collections.abc import Iterable, Sequence
from math import degrees
from typing import Any

import numpy as np

from pqseriation.draw import style
from pqseriation.draw.trees import radial
from pqseriation.draw.trees.dot import Picture, text_of
from pqseriation.errors import InputError

SCALE = 0.28  # millimetres for each point of a layout, which suits a document set in 10 points
MOST_CORNERS = 6  # of a curve
MAX_MILLIMETRES = 5500  # TeX cannot measure more than 16,384 pt, which is 5,758 mm

_STYLES = {
    "P": r"draw, circle, fill=white, minimum size=5.6mm, inner sep=0, font=\footnotesize",
    "Q": r"draw, fill=white, minimum height=5mm, inner sep=0, font=\footnotesize",
    "C": r"draw, circle, double, double distance=.7mm, minimum size=6.7mm, inner sep=0",
    "leaf": "inner sep=.7mm, text height=1.6ex, text depth=.4ex",
    "summary": r"draw, dashed, inner sep=.7mm, font=\scriptsize",
    "count": r"black!60, inner sep=0, font=\scriptsize",
    "title": r"anchor=north west, inner sep=0, font=\bfseries",
    "caption": r"anchor=north west, inner sep=0, font=\footnotesize",
    "ring": "draw, circle, dotted",
    "frame": "inner sep=0",
    "marked": "draw, rounded corners=1mm, fill=orange!25",
    "full": "draw, fill=black!30",
    "focus": "draw, very thick",
    "failed": "draw=red, very thick",
    "path": "orange!80!black, thick",
    "dot": "draw, circle, fill=white, minimum size=2.5mm, inner sep=0",
    "arc": "blue!35, line width=2.5mm",
}
# A partial node is shaded between two shares of its width.
_PARTIAL = r"""  partial/.style 2 args={path picture={
    \path (path picture bounding box.south west)
      -- coordinate[pos=#1] (from) coordinate[pos=#2] (to) (path picture bounding box.south east);
    \fill[black!30] (from) rectangle (to |- path picture bounding box.north);}},"""
# By direction: the anchors at which an edge leaves and arrives, and the way to a Q-node's side.
_ANCHORS = {
    "down": ("south", "north", "-|"),
    "up": ("north", "south", "-|"),
    "right": ("east", "west", "|-"),
    "left": ("west", "east", "|-"),
}
_ESCAPES = str.maketrans(
    {special: f"\\{special}" for special in "#$%&_{}"}
    | {active: f"{{{active}}}" for active in "[]*"}  # which mean something after a line break
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\texttt{\char34}",
        "`": r"\texttt{\char18}",
        "\n": r"\strut\\",
    }
)


def escaped(text: str) -> str:
    r"""Return text as TeX that prints it, with nothing read as a command or joined as a ligature.

    >>> print(escaped("50% of a_b--c"))
    50\% of a\_b-{}-c
    """
    return re.sub(r"([-',])(?=\1)", r"\1{}", text.translate(_ESCAPES))


def tikz_of_graph(picture: Picture) -> str:
    """Return the code of a Graphviz picture, all of whose nodes and edges are pinned."""
    _check_fits_tex(max(picture.extent))
    lines = [_node(name, *own) for name, own in picture.pinned_nodes.items()]
    lines += [_edge(picture, *edge) for edge in picture.pinned_edges]
    return _environment(lines, text_of(picture.graph_attr.get("label", "")))


def tikz_of_radial(layout: radial.RadialLayout) -> str:
    """Return the code of a radial layout."""
    _check_fits_tex(2 * layout.radius)
    edges, nodes = [], []
    for part in layout.parts:
        for child in part.children:
            edges.append(
                rf"\draw{'[path]' * child.highlighted} {_curve(layout.edge(part, child))};"
            )
        if part.kind == "P":
            nodes.append(rf"\node[dot] at {_point(layout.point(part))} {{}};")
        elif part.kind == "Q":
            start, stop = (f"{90 - degrees(angle):.1f}" for angle in layout.arc(part))
            radius = _length(layout.radii[part])
            nodes.append(rf"\draw[arc] ({start}:{radius}) arc ({start}:{stop}:{radius});")
        else:
            at, rotation, starts_there = radial.outward_label(layout, part)
            options = f"leaf{', path' * part.highlighted}, {'right' if starts_there else 'left'}"
            text = escaped(part.text)
            nodes.append(rf"\node[{options}, rotate={rotation:.1f}] at {_point(at)} {{{text}}};")
        if part.note:
            corner = _point(layout.note_corner(part))
            text = escaped(part.note)
            nodes.append(rf"\node[count, fill=white, above right] at {corner} {{{text}}};")
    return _environment(edges + nodes, layout.caption)


def _check_fits_tex(longest_side: float) -> None:
    """Refuse a picture with a side, in the layout's points, that is too long for TeX."""
    if SCALE * longest_side > MAX_MILLIMETRES:
        raise InputError(
            f"the picture would measure {SCALE * longest_side / 1000:.1f} m, which is too large "
            "for TeX: draw less, or write a PDF"
        )


def _environment(lines: list[str], caption: str) -> str:
    if caption:
        below = r"\node[below=2mm, align=center] at (current bounding box.south)"
        lines = [*lines, f"{below} {{{escaped(caption)}}};"]
    options = (re.match(r"\\\w+(?:\[([^]]*)\])?", line)[1] or "" for line in lines)  # type: ignore[index]
    used = {option.partition("=")[0] for own in options for option in own.split(", ")}
    styles = [f"  {name}/.style={{{look}}}," for name, look in _STYLES.items() if name in used]
    return "\n".join(
        [
            r"% This needs \usepackage{tikz}.",
            r"\begin{tikzpicture}[x=1mm, y=1mm,",
            *styles,
            *([_PARTIAL] if "partial" in used else []),
            "]",
            *(f"  {line}" for line in lines),
            "\\end{tikzpicture}\n",
        ]
    )


def _length(points: float) -> str:
    return f"{round(SCALE * points, 1) + 0:g}"


def _point(point: Iterable[float]) -> str:
    return f"({','.join(map(_length, point))})"


def _curve(corners: Any) -> str:
    """Return a path through some corners, of which the last ends a straight stretch."""
    *curve, end = corners
    if len(curve) == 1:
        return f"{_point(curve[0])} -- {_point(end)}"
    most = MOST_CORNERS + len(curve) // 8
    kept = np.unique(np.linspace(0, len(curve) - 1, most).round().astype(int))
    return (
        f"plot[smooth] coordinates {{{' '.join(_point(curve[i]) for i in kept)}}} -- {_point(end)}"
    )


def _node(name: str, label: str, look: dict[str, str]) -> str:
    x, y = map(float, look["pos"].split(","))
    width, height = (72 * float(look.get(side, 0)) for side in ("width", "height"))
    kind, *states = look.get("class", "leaf").split()
    if look.get("shape") == "doublecircle":
        kind = "C"
    elif "Bold" in look.get("fontname", ""):
        kind = "title"
    options, text = [kind, *_marks(look, states)], text_of(label)
    if kind in ("title", "caption"):
        x, y = x - width / 2, y + height / 2
    if kind in ("Q", "ring", "frame"):
        options.append(f"minimum width={_length(width)}mm")
    if kind == "frame" or (kind == "Q" and height > width):
        options.append(f"minimum height={_length(height)}mm")
    if "\n" in text:
        options += ["align=left" if label.endswith(r"\l") else "align=center"]
        options += ["text height=", "text depth="] if kind == "leaf" else []
    return rf"\node[{', '.join(options)}] ({name}) at {_point((x, y))} {{{escaped(text)}}};"


def _marks(look: dict[str, str], states: Sequence[str]) -> list[str]:
    """Return the styles that shade or outline a node."""
    marks = []
    if "full" in states:
        marks.append("full")
    elif "partial" in states:
        marks.append("partial={{{:.2f}}}{{{:.2f}}}".format(*_shaded_shares(look["fillcolor"])))
    elif look.get("fillcolor") in (style.ACCENT_FILL, style.FAILURE_FILL):
        marks.append("marked")
    if look.get("color") == style.FAILURE:
        marks.append("failed")
    elif float(look.get("penwidth", 1)) >= 2:
        marks.append("focus")
    return marks


def _shaded_shares(stripes: str) -> tuple[float, float]:
    """Read where the shading starts and stops from Graphviz's list of colours and shares."""
    start = 0.0
    for stripe in stripes.split(":"):
        colour, _, share = stripe.partition(";")
        stop = start + float(share) if share else 1.0
        if colour == style.FULL_FILL:
            break
        start = stop
    return start, stop


def _edge(picture: Picture, parent: str, child: str, look: dict[str, str]) -> str:
    corners = [tuple(map(float, point.split(","))) for point in look["pos"].split()[::3]]
    draw = r"\draw[path]" if look.get("color") == style.ACCENT else r"\draw"
    if picture.direction is None:
        return f"{draw} {_curve(corners)};"
    leaving, arriving, meeting = _ANCHORS[picture.direction]
    is_box = picture.pinned_nodes[parent][1]["shape"] == "box"
    start = f"({parent}.{leaving} {meeting} {child})" if is_box else f"({parent})"
    stops = [start, *map(_point, corners[1:-1]), f"({child}.{arriving})"]
    return f"{draw} {' -- '.join(stops)};"
