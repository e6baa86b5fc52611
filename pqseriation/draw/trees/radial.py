"""The radial layout: the root in the middle, the leaves on a circle, and Q-nodes as arcs.

Every subtree owns a wedge, and nodes of one height share a circle. The edge from a P-node swings
round only in the gap just outside that node's circle, so no two edges cross.

Lengths are in points. Angles run clockwise from the top.
"""

from collections.abc import Hashable, Iterable
from math import tau
from typing import NamedTuple

import numpy as np

from pqseriation._types import Array
from pqseriation.draw import style
from pqseriation.draw.trees.outline import Part, outline
from pqseriation.draw.trees.placement import FONT_SIZES, SPACING, size_of
from pqseriation.draw.trees.rings import beside, cartesian, collide, label_angles
from pqseriation.tree import PCTree, PQTree, caption_of

FOLD = 1000
FONT_SIZE = FONT_SIZES["leaf"]  # of all text, so that none is too small while the labels are not
PITCH = 1.02 * FONT_SIZE  # the least distance between two labels that point outwards
NODE_SIZE = 9.0  # the diameter of a P-node, and the thickness of a Q-node
SMALLEST_RADIUS, LEVEL_GAP, MOST_GAPS = 110.0, 30.0, 14
OPENING = tau / 40  # between the last leaf and the first, unless the orders are circular
CURVE_STEP = tau / 180  # between two corners of a curve


class RadialLayout(NamedTuple):
    """The parts in preorder, each with its angle and its distance from the middle."""

    parts: list[Part]
    angles: dict[Part, float]
    radii: dict[Part, float]
    radius: float  # of the circle of leaves
    is_circular: bool
    caption: str

    def point(self, part: Part) -> Array:
        return cartesian(self.angles[part], self.radii[part])

    def arc(self, part: Part) -> tuple[float, float]:
        """Return the angles at which a Q-node starts and ends. A central C-node is a full ring."""
        if self.is_circular and part is self.parts[0]:
            return 0.0, tau
        overhang = NODE_SIZE / 3 / self.radii[part]
        return self.angles[part.children[0]] - overhang, self.angles[part.children[-1]] + overhang

    def arc_corners(self, part: Part) -> Array:
        start, stop = self.arc(part)
        angles = np.linspace(start, stop, int((stop - start) / CURVE_STEP) + 2)
        return cartesian(angles, self.radii[part])

    def edge(self, parent: Part, child: Part) -> Array:
        """Return the corners of an edge. Its last stretch runs straight outwards."""
        inner, angle = self.radii[parent], self.angles[child]
        turn = angle - self.angles[parent]
        if parent.kind == "Q" or not inner or abs(turn) < 1e-9:
            return cartesian(angle, np.array([inner, self.radii[child]]))
        gap = (self.radius - inner) / parent.height
        shares = np.linspace(0, 1, int(abs(turn) / CURVE_STEP) + 4)
        curve = cartesian(angle - turn * (1 - shares) ** 2, inner + 0.75 * gap * shares)
        return np.vstack([curve, self.point(child)])

    def note_corner(self, part: Part) -> Array:
        """Return the lower left corner of a node's number of orders."""
        corner: Array = self.point(part) + NODE_SIZE / 2
        return corner


def radial_layout(
    tree: PQTree | PCTree,
    *,
    counts: bool = False,
    highlight: Iterable[Hashable] = (),
    fold: int | None = FOLD,
    order: Iterable[Hashable] | None = None,
    has_level_labels: bool = False,
) -> RadialLayout:
    """Place a tree. Labels point outwards, unless they must be level, which takes more room."""
    parts = outline(tree, counts=counts, highlight=highlight, fold=fold, order=order, centred=True)
    is_circular = isinstance(tree, PCTree)
    if not parts:
        return RadialLayout([], {}, {}, SMALLEST_RADIUS, is_circular, "no leaves")
    root, outer = parts[0], [part for part in parts if not part.children]
    for part in outer:
        part.text = part.text.replace("\n", ", " if part.kind == "summary" else " ")
    span = tau if is_circular else tau - OPENING
    radius = max(SMALLEST_RADIUS, LEVEL_GAP * min(root.height, MOST_GAPS))
    radius = max(radius, PITCH * len(outer) / span)
    spread = (tau - span) / 2 + span * (np.arange(len(outer)) + 0.5) / len(outer)
    if has_level_labels:
        sizes = np.array([size_of(part) for part in outer])
        spread = spread[0] + label_angles(sizes) * span / tau
        while collide(beside(spread, radius, sizes), sizes):
            radius *= 1.05

    angles = dict(zip(outer, spread.tolist(), strict=True))
    for part in reversed(parts):
        if part.children:
            angles[part] = (angles[part.children[0]] + angles[part.children[-1]]) / 2
    levels = max(1, root.height + (root.kind == "Q"))  # an arc cannot stand in the middle
    radii = {part: radius * (1 - part.height / levels) for part in parts}
    caption, root.note = style.printable(caption_of(tree)) or root.note, ""
    return RadialLayout(parts, angles, radii, radius, is_circular, caption)


def outward_label(layout: RadialLayout, part: Part) -> tuple[Array, float, bool]:
    """Return a label's inner end, its rotation in degrees, and whether its text starts there."""
    angle = layout.angles[part] % tau
    is_on_right = angle <= tau / 2
    rotation = (90 if is_on_right else 270) - 360 * angle / tau
    return cartesian(angle, layout.radius + SPACING), rotation, is_on_right


def colour_of(part: Part) -> str:
    """Return the colour of a part's edge and of its label."""
    if part.highlighted:
        return style.ACCENT
    return style.FAINT if part.kind == "summary" else style.INK
