"""A PC-tree as a Graphviz graph: unrooted, with its leaves on a circle.

The node in the middle of the tree stands in the middle of the picture. Every subtree owns a wedge,
and nodes of one height share a circle. An edge swings round only in the gap just outside its own
node's circle, and runs straight outwards from there on. So no two edges cross.

Lengths are in points. Angles run clockwise from the top, where the first leaf stands.
"""

from collections.abc import Hashable, Iterable, Sequence
from math import tau

import numpy as np

from pqseriation._types import Array
from pqseriation.draw import style
from pqseriation.draw.trees.dot import Picture, label_of, plain_look, spline
from pqseriation.draw.trees.outline import Part, outline, rooted
from pqseriation.draw.trees.placement import (
    DIAMETER,
    FONT_SIZES,
    NARROWEST_LABEL,
    NEVER_WRAPPED,
    ROW_GAP,
    SPACING,
    size_of,
)
from pqseriation.tree import PCTree

RIM = 4.0  # between the two outlines of a C-node
NODE_ROOM = DIAMETER + 2 * RIM + 2 * SPACING
SMALLEST_RADIUS = 60.0
STEP = 3.0  # between two corners of a curved edge
SETTLING_ROUNDS = 20


def draw_ring(
    picture: Picture,
    tree: PCTree,
    *,
    counts: bool,
    highlight: Iterable[Hashable],
    fold: int | None,
    order: Sequence[Hashable] | None,
) -> None:
    """Fill the picture. Its nodes are numbered in preorder from the middle."""
    parts = outline(tree, counts=counts, highlight=highlight, fold=fold, order=order, centred=True)
    outer = [part for part in parts if not part.children]
    for part in outer:
        if part.kind == "leaf" and len(part.text) > NEVER_WRAPPED:
            part.text = style.wrapped(part.text, 2 * NARROWEST_LABEL, FONT_SIZES["leaf"])
    sizes = np.array([size_of(part) for part in outer])
    least = rooted(tree, order, centred=True).frontier().index((order or tree.frontier())[0])
    top = sum(part.stop <= least for part in outer)
    spread = np.roll(label_angles(np.roll(sizes, -top, axis=0)), top) - tau * (
        np.arange(len(outer)) < top
    )
    angles = dict(zip(outer, spread.tolist(), strict=True))
    wedges = dict(zip(outer, _wedges(spread).tolist(), strict=True))
    for part in reversed(parts):
        if part.children:
            angles[part] = (angles[part.children[0]] + angles[part.children[-1]]) / 2
            wedges[part] = min(tau / 2, sum(wedges[child] for child in part.children))
    levels = max(1, parts[0].height)
    share = {part: 1 - part.height / levels for part in parts}
    crowding = [NODE_ROOM / (share[part] * wedges[part]) for part in parts[1:] if part.children]
    radius = max(SMALLEST_RADIUS, levels * (NODE_ROOM + ROW_GAP + 12 * counts), *crowding)
    while collide(beside(spread, radius, sizes), sizes):
        radius *= 1.05

    rim = {"shape": "circle", "class": "ring", "style": "dotted", "color": style.FAINT}
    pin(picture, "ring", "", (0, 0), (2 * radius, 2 * radius), rim)
    names = {part: f"n{i}" for i, part in enumerate(parts)}
    middles = beside(spread, radius, sizes)
    for part, middle, size in zip(outer, middles, sizes, strict=True):
        pin(picture, names[part], part.text, middle, size, plain_look(part))
    for part in (part for part in parts if part.children):
        at = cartesian(angles[part], share[part] * radius)
        shape = {"shape": "doublecircle"} if part.kind == "Q" else {}
        pin(picture, names[part], part.text, at, (DIAMETER, DIAMETER), plain_look(part) | shape)
        for child in part.children:
            inner, far = ((angles[own], share[own] * radius) for own in (part, child))
            corners = _edge(inner, far, radius / levels, _reach(part), _reach(child))
            pen = {"color": style.ACCENT, "penwidth": "1.6"} if child.highlighted else {}
            picture.edge(names[part], names[child], pos=route(corners), **pen)
    low, high = (middles - sizes / 2).min(axis=0), (middles + sizes / 2).max(axis=0)
    low, high = np.minimum(low, -radius), np.maximum(high, radius)
    look = {"shape": "plaintext", "class": "count", "fontcolor": style.FAINT, "margin": "0"}
    for part in (part for part in parts if part.note):
        size = np.array(style.text_size(part.note, FONT_SIZES["note"]))
        if part is parts[0]:
            at = np.array([0, low[1] - size[1]])
        else:  # just inside its node, beside the edge that comes from the middle
            turn = angles[part] + tau / 4
            at = cartesian(
                angles[part], share[part] * radius - _reach(part) - size[1] / 2 - SPACING
            )
            at += beside(np.array([turn]), SPACING, size[None])[0]
        look["fontsize"] = str(FONT_SIZES["note"])
        pin(picture, f"{names[part]}_count", part.note, at, size, look)
    picture.extent = float(high[0] - low[0]), float(high[1] - low[1])


def cartesian(angle: Array | float, radius: Array | float) -> Array:
    return np.stack([radius * np.sin(angle), radius * np.cos(angle)], axis=-1)


def route(corners: Array) -> str:
    """Return the `pos` of an edge that runs straight from corner to corner."""
    return " ".join(f"{x:.2f},{y:.2f}" for x, y in spline(corners.tolist()))


def _reach(part: Part) -> float:
    return DIAMETER / 2 + RIM * (part.kind == "Q") if part.children else 0


def label_angles(sizes: Array) -> Array:
    """Return the labels' angles. Wide labels get more room at the top and the bottom."""
    angles = np.arange(len(sizes)) * tau / len(sizes)
    for _ in range(SETTLING_ROUNDS):
        along = np.abs(cartesian(angles, 1.0))[:, ::-1] + 1e-9
        needs = np.maximum((sizes / along).min(axis=1), NODE_ROOM)
        middles = needs.cumsum() - needs / 2
        angles = (angles + (middles - middles[0]) * tau / needs.sum()) / 2
    return angles


def _wedges(angles: Array) -> Array:
    """Return how wide a wedge each leaf has to itself, with the leaf in its middle."""
    gaps = np.diff(angles, append=angles[0] + tau)
    wedges: Array = np.minimum(gaps, np.roll(gaps, 1))
    return wedges


def beside(angles: Array, radius: float, sizes: Array) -> Array:
    """Return the middles of boxes that stand just outside a circle."""
    middles: Array = cartesian(angles, radius) + cartesian(angles, 3.0).clip(-1, 1) * sizes / 2
    return middles


def collide(middles: Array, sizes: Array) -> bool:
    """Return whether a box meets one of the next few."""
    for shift in range(1, min(len(sizes), 4)):
        apart = np.abs(middles - np.roll(middles, shift, axis=0))
        if (apart < (sizes + np.roll(sizes, shift, axis=0)) / 2 + 1).all(axis=1).any():
            return True
    return False


def _edge(
    parent: tuple[float, float], child: tuple[float, float], gap: float, first: float, last: float
) -> Array:
    """Return the corners of an edge between two (angle, radius), less so much at each end."""
    (turn, inner), (angle, outer) = parent, child
    if not inner or abs(turn - angle) < 1e-9:
        return cartesian(np.full(2, angle), np.array([inner + first, outer - last]))
    knee = min(inner + gap - NODE_ROOM / 2 * bool(last), outer - last)
    shares = np.linspace(0, 1, int((knee - inner + abs(angle - turn) * knee) / STEP) + 2)
    eased = 1 - (1 - shares) ** 2  # it arrives heading outwards
    corners = cartesian(turn + (angle - turn) * eased, inner + (knee - inner) * shares)
    distance = np.hypot(*(corners - corners[0]).T)
    outside = corners[distance > first]
    start = corners[0] + (outside[0] - corners[0]) * first / distance[distance > first][0]
    return np.vstack(
        [start, outside, *[cartesian(angle, outer - last)] * (outer - last > knee + 0.1)]
    )


def pin(
    picture: Picture,
    name: str,
    text: str,
    middle: Iterable[float],
    size: Iterable[float],
    look: dict[str, str],
) -> None:
    (x, y), (width, height) = middle, size
    place = {
        "pos": f"{x:.2f},{y:.2f}",
        "width": f"{width / 72:.4f}",
        "height": f"{height / 72:.4f}",
    }
    picture.node(name, label_of(text, ""), **place, **look)
