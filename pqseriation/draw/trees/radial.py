"""The radial layout: the root in the centre, the leaves on a circle, and Q-nodes as arcs.

Every subtree owns a wedge, and nodes of one height share a circle. The edge from a P-node curves
sideways only in the gap just outside that node's circle, so no two edges cross.

Lengths are in points. Angles are in radians, and run clockwise from the top.
"""

from collections.abc import Hashable, Iterable
from math import tau
from typing import NamedTuple

import numpy as np

from pqseriation._types import Array
from pqseriation.draw import style
from pqseriation.draw.trees.outline import Part, visible_parts
from pqseriation.draw.trees.placement import FONT_SIZES, SPACING, node_size
from pqseriation.draw.trees.rings import boxes_overlap, from_polar, label_angles, label_centres
from pqseriation.tree import PCTree, PQTree, caption_of

DEFAULT_RADIAL_FOLD = 1000
FONT_SIZE = FONT_SIZES["leaf"]  # of all text, so that none is too small while the labels are not
MIN_LABEL_SPACING = 1.02 * FONT_SIZE  # the least distance between two labels that point outwards
NODE_SIZE = 9.0  # the diameter of a P-node, and the thickness of a Q-node
MIN_RADIUS = 110.0
LEVEL_GAP = 30.0  # between the circles of two heights
MAX_SPACED_LEVELS = 14  # a deeper tree gets narrower gaps, not a larger circle
OPENING_ANGLE = tau / 40  # between the last leaf and the first, unless the orders are circular
CURVE_STEP_ANGLE = tau / 180  # between two corners of a curve


class RadialLayout(NamedTuple):
    """The parts in preorder, each with its angle and its distance from the middle."""

    parts: list[Part]
    angles: dict[Part, float]
    radii: dict[Part, float]
    radius: float  # of the circle of leaves
    is_circular: bool
    caption: str

    def point(self, part: Part) -> Array:
        """Return a part's x and y."""
        return from_polar(self.angles[part], self.radii[part])

    def arc(self, part: Part) -> tuple[float, float]:
        """Return the angles at which a Q-node starts and ends. A central C-node is a full ring."""
        if self.is_circular and part is self.parts[0]:
            return 0.0, tau
        overhang = NODE_SIZE / 3 / self.radii[part]
        return self.angles[part.children[0]] - overhang, self.angles[part.children[-1]] + overhang

    def arc_corners(self, part: Part) -> Array:
        """Return points along a Q-node's arc, close enough to be joined by straight lines."""
        start, stop = self.arc(part)
        angles = np.linspace(start, stop, int((stop - start) / CURVE_STEP_ANGLE) + 2)
        return from_polar(angles, self.radii[part])

    def edge(self, parent: Part, child: Part) -> Array:
        """Return the corners of an edge. Its last segment runs straight outwards."""
        inner, angle = self.radii[parent], self.angles[child]
        turn = angle - self.angles[parent]
        if parent.kind == "Q" or not inner or abs(turn) < 1e-9:
            return from_polar(angle, np.array([inner, self.radii[child]]))
        gap = (self.radius - inner) / parent.height
        fractions = np.linspace(0, 1, int(abs(turn) / CURVE_STEP_ANGLE) + 4)
        curve = from_polar(angle - turn * (1 - fractions) ** 2, inner + 0.75 * gap * fractions)
        return np.vstack([curve, self.point(child)])

    def count_corner(self, part: Part) -> Array:
        """Return the lower left corner of a node's number of orders."""
        corner: Array = self.point(part) + NODE_SIZE / 2
        return corner


def radial_layout(
    tree: PQTree | PCTree,
    *,
    counts: bool = False,
    highlight: Iterable[Hashable] = (),
    fold: int | None = DEFAULT_RADIAL_FOLD,
    order: Iterable[Hashable] | None = None,
    horizontal_labels: bool = False,
) -> RadialLayout:
    """Lay out a tree. Labels point outwards, or take more room if they must be horizontal."""
    parts = visible_parts(
        tree, counts=counts, highlight=highlight, fold=fold, order=order, centred=True
    )
    is_circular = isinstance(tree, PCTree)
    if not parts:
        return RadialLayout([], {}, {}, MIN_RADIUS, is_circular, "no leaves")
    root, outer = parts[0], [part for part in parts if not part.children]
    for part in outer:
        part.text = part.text.replace("\n", ", " if part.kind == "summary" else " ")
    span = tau if is_circular else tau - OPENING_ANGLE
    radius = max(MIN_RADIUS, LEVEL_GAP * min(root.height, MAX_SPACED_LEVELS))
    radius = max(radius, MIN_LABEL_SPACING * len(outer) / span)
    outer_angles = (tau - span) / 2 + span * (np.arange(len(outer)) + 0.5) / len(outer)
    if horizontal_labels:
        sizes = np.array([node_size(part) for part in outer])
        outer_angles = outer_angles[0] + label_angles(sizes) * span / tau
        while boxes_overlap(label_centres(outer_angles, radius, sizes), sizes):
            radius *= 1.05

    angles = dict(zip(outer, outer_angles.tolist(), strict=True))
    for part in reversed(parts):
        if part.children:
            angles[part] = (angles[part.children[0]] + angles[part.children[-1]]) / 2
    levels = max(1, root.height)
    if root.kind == "Q":  # an arc cannot stand in the centre
        levels += 1
    radii = {part: radius * (1 - part.height / levels) for part in parts}
    caption, root.count_text = style.printable(caption_of(tree)) or root.count_text, ""
    return RadialLayout(parts, angles, radii, radius, is_circular, caption)


def label_placement(layout: RadialLayout, part: Part) -> tuple[Array, float, bool]:
    """Return a label's inner end, its rotation in degrees, and whether its text starts there."""
    angle = layout.angles[part] % tau
    is_on_right = angle <= tau / 2
    rotation = (90 if is_on_right else 270) - 360 * angle / tau
    return from_polar(angle, layout.radius + SPACING), rotation, is_on_right


def colour_of(part: Part) -> str:
    """Return the colour of a part's edge and of its label."""
    if part.highlighted:
        return style.ACCENT
    return style.FAINT if part.kind == "summary" else style.INK
