"""Write a picture as TikZ: a style for each kind of node, and a line for each node and edge."""

import re
from collections.abc import Iterable, Sequence
from math import degrees
from typing import Any

import numpy as np

from pqseriation.draw import style
from pqseriation.draw.trees import radial
from pqseriation.draw.trees.dot import Picture, unescape_label
from pqseriation.errors import InputError

MM_PER_POINT = 0.28  # the scale of a layout, which suits a document set in 10 points
BASE_CURVE_POINTS = 6  # how many of its corners a curve keeps; a long curve keeps more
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
_PARTIAL_STYLE = r"""  partial/.style 2 args={path picture={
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


def escape_tex(text: str) -> str:
    r"""Return text as TeX that prints it, with nothing read as a command or joined as a ligature.

    >>> print(escape_tex("50% of a_b--c"))
    50\% of a\_b-{}-c
    """
    return re.sub(r"([-',])(?=\1)", r"\1{}", text.translate(_ESCAPES))


def tikz_of_graph(picture: Picture) -> str:
    """Return the code of a Graphviz picture, all of whose nodes and edges are pinned."""
    _check_fits_tex(max(picture.extent))
    lines = [_node_command(name, *own) for name, own in picture.pinned_nodes.items()]
    lines += [_edge_command(picture, *edge) for edge in picture.pinned_edges]
    return _tikzpicture(lines, unescape_label(picture.graph_attr.get("label", "")))


def tikz_of_radial(layout: radial.RadialLayout) -> str:
    """Return the code of a radial layout."""
    _check_fits_tex(2 * layout.radius)
    edges, nodes = [], []
    for part in layout.parts:
        for child in part.children:
            command = r"\draw[path]" if child.highlighted else r"\draw"
            edges.append(f"{command} {_curve_path(layout.edge(part, child))};")
        if part.kind == "P":
            nodes.append(rf"\node[dot] at {_format_point(layout.point(part))} {{}};")
        elif part.kind == "Q":
            start, stop = (f"{90 - degrees(angle):.1f}" for angle in layout.arc(part))
            radius = _format_length(layout.radii[part])
            nodes.append(rf"\draw[arc] ({start}:{radius}) arc ({start}:{stop}:{radius});")
        else:
            at, rotation, starts_there = radial.label_placement(layout, part)
            options = "leaf, path" if part.highlighted else "leaf"
            options += ", right" if starts_there else ", left"
            text = escape_tex(part.text)
            nodes.append(
                rf"\node[{options}, rotate={rotation:.1f}] at {_format_point(at)} {{{text}}};"
            )
        if part.count_text:
            corner = _format_point(layout.count_corner(part))
            text = escape_tex(part.count_text)
            nodes.append(rf"\node[count, fill=white, above right] at {corner} {{{text}}};")
    return _tikzpicture(edges + nodes, layout.caption)


def _check_fits_tex(longest_side: float) -> None:
    """Refuse a picture with a side, in the layout's points, that is too long for TeX."""
    if MM_PER_POINT * longest_side > MAX_MILLIMETRES:
        raise InputError(
            f"the picture would measure {MM_PER_POINT * longest_side / 1000:.1f} m, which is too "
            "large for TeX: draw less, or write a PDF"
        )


def _tikzpicture(lines: list[str], caption: str) -> str:
    """Wrap drawing commands in a tikzpicture environment, with the styles that they use."""
    if caption:
        below = r"\node[below=2mm, align=center] at (current bounding box.south)"
        lines = [*lines, f"{below} {{{escape_tex(caption)}}};"]
    options = (re.match(r"\\\w+(?:\[([^]]*)\])?", line)[1] or "" for line in lines)  # type: ignore[index]
    used = {option.partition("=")[0] for own in options for option in own.split(", ")}
    styles = [
        f"  {name}/.style={{{attributes}}}," for name, attributes in _STYLES.items() if name in used
    ]
    return "\n".join(
        [
            r"% This needs \usepackage{tikz}.",
            r"\begin{tikzpicture}[x=1mm, y=1mm,",
            *styles,
            *([_PARTIAL_STYLE] if "partial" in used else []),
            "]",
            *(f"  {line}" for line in lines),
            "\\end{tikzpicture}\n",
        ]
    )


def _format_length(points: float) -> str:
    """Convert a length from the layout's points to millimetres, as text."""
    return f"{round(MM_PER_POINT * points, 1) + 0:g}"


def _format_point(point: Iterable[float]) -> str:
    return f"({','.join(map(_format_length, point))})"


def _curve_path(corners: Any) -> str:
    """Return a smooth path through a sample of the corners, whose last segment is straight."""
    *curve, end = corners
    if len(curve) == 1:
        return f"{_format_point(curve[0])} -- {_format_point(end)}"
    most = BASE_CURVE_POINTS + len(curve) // 8
    kept = np.unique(np.linspace(0, len(curve) - 1, most).round().astype(int))
    points = " ".join(_format_point(curve[i]) for i in kept)
    return f"plot[smooth] coordinates {{{points}}} -- {_format_point(end)}"


def _node_command(name: str, label: str, attributes: dict[str, str]) -> str:
    """Return the TikZ command for a node with this Graphviz label and these attributes."""
    x, y = map(float, attributes["pos"].split(","))
    width, height = (72 * float(attributes.get(side, 0)) for side in ("width", "height"))
    kind, *states = attributes.get("class", "leaf").split()
    if attributes.get("shape") == "doublecircle":
        kind = "C"
    elif "Bold" in attributes.get("fontname", ""):
        kind = "title"
    options, text = [kind, *_state_styles(attributes, states)], unescape_label(label)
    if kind in ("title", "caption"):
        x, y = x - width / 2, y + height / 2
    if kind in ("Q", "ring", "frame"):
        options.append(f"minimum width={_format_length(width)}mm")
    if kind == "frame" or (kind == "Q" and height > width):
        options.append(f"minimum height={_format_length(height)}mm")
    if "\n" in text:
        options += ["align=left" if label.endswith(r"\l") else "align=center"]
        options += ["text height=", "text depth="] if kind == "leaf" else []
    return (
        rf"\node[{', '.join(options)}] ({name}) at {_format_point((x, y))} {{{escape_tex(text)}}};"
    )


def _state_styles(attributes: dict[str, str], states: Sequence[str]) -> list[str]:
    """Return the styles that shade or outline a node."""
    marks = []
    if "full" in states:
        marks.append("full")
    elif "partial" in states:
        marks.append(
            "partial={{{:.2f}}}{{{:.2f}}}".format(*_shaded_interval(attributes["fillcolor"]))
        )
    elif attributes.get("fillcolor") in (style.ACCENT_FILL, style.FAILURE_FILL):
        marks.append("marked")
    if attributes.get("color") == style.FAILURE:
        marks.append("failed")
    elif float(attributes.get("penwidth", 1)) >= 2:
        marks.append("focus")
    return marks


def _shaded_interval(stripes: str) -> tuple[float, float]:
    """Return where a partial node's shading starts and stops, as fractions of its width.

    `stripes` is Graphviz's list of colours, such as "white;0.4:orange".
    """
    start = 0.0
    for stripe in stripes.split(":"):
        colour, _, share = stripe.partition(";")
        stop = start + float(share) if share else 1.0
        if colour == style.FULL_FILL:
            break
        start = stop
    return start, stop


def _edge_command(picture: Picture, parent: str, child: str, attributes: dict[str, str]) -> str:
    """Return the TikZ command for an edge. In a layered layout it is tied to its nodes' names."""
    corners = [tuple(map(float, point.split(","))) for point in attributes["pos"].split()[::3]]
    draw = r"\draw[path]" if attributes.get("color") == style.ACCENT else r"\draw"
    if picture.direction is None:
        return f"{draw} {_curve_path(corners)};"
    leaving, arriving, meeting = _ANCHORS[picture.direction]
    is_box = picture.pinned_nodes[parent][1]["shape"] == "box"
    start = f"({parent}.{leaving} {meeting} {child})" if is_box else f"({parent})"
    stops = [start, *map(_format_point, corners[1:-1]), f"({child}.{arriving})"]
    return f"{draw} {' -- '.join(stops)};"
