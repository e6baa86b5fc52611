"""A PC-tree as a Graphviz graph: unrooted, with its leaves on a circle.

The tree's central node stands in the centre of the picture. Every subtree owns a wedge, and nodes
of one height share a circle. An edge curves sideways only in the gap just outside its own node's
circle, and runs straight outwards from there on. So no two edges cross.

Lengths are in points. Angles are in radians, and run clockwise from the first leaf at the top.
"""

from collections.abc import Hashable, Iterable, Sequence
from math import tau
from typing import TypeAlias

import numpy as np

from pqseriation._types import Array
from pqseriation.draw import style
from pqseriation.draw.trees.dot import Picture, escape_label, node_attributes, polyline_as_bezier
from pqseriation.draw.trees.outline import Part, root_pc_tree, visible_parts
from pqseriation.draw.trees.placement import (
    FONT_SIZES,
    MAX_UNWRAPPED_CHARACTERS,
    MIN_LABEL_WIDTH,
    MIN_ROW_GAP,
    P_DIAMETER,
    SPACING,
    node_size,
)
from pqseriation.tree import PCTree

C_NODE_RIM = 4.0  # between the two outlines of a C-node
NODE_CLEARANCE = P_DIAMETER + 2 * C_NODE_RIM + 2 * SPACING
MIN_RADIUS = 60.0
CURVE_STEP = 3.0  # between two corners of a curved edge
COUNT_HEIGHT = 12.0  # the room for a node's number of orders
RELAXATION_ROUNDS = 20  # in which the labels' angles are evened out

Polar: TypeAlias = tuple[float, float]  # an angle and a distance from the centre


def add_pc_tree(
    picture: Picture,
    tree: PCTree,
    *,
    counts: bool,
    highlight: Iterable[Hashable],
    fold: int | None,
    order: Sequence[Hashable] | None,
) -> None:
    """Lay out a PC-tree and add it to the graph. Nodes are numbered in preorder from the centre."""
    parts = visible_parts(
        tree, counts=counts, highlight=highlight, fold=fold, order=order, centred=True
    )
    outer = [part for part in parts if not part.children]
    for part in outer:
        if part.kind == "leaf" and len(part.text) > MAX_UNWRAPPED_CHARACTERS:
            part.text = style.wrap_text(part.text, 2 * MIN_LABEL_WIDTH, FONT_SIZES["leaf"])
    sizes = np.array([node_size(part) for part in outer])

    # The parts' frontier is a rotation of the order, whose first leaf must stand at the top.
    first_leaf = (order or tree.frontier())[0]
    first_place = root_pc_tree(tree, order, centred=True).frontier().index(first_leaf)
    top = sum(part.stop <= first_place for part in outer)
    outer_angles = np.roll(label_angles(np.roll(sizes, -top, axis=0)), top)
    outer_angles[:top] -= tau  # so that the angles increase along the frontier
    positions, radius = _polar_positions(parts, outer_angles, sizes, has_counts=counts)

    circle = {"shape": "circle", "class": "ring", "style": "dotted", "color": style.FAINT}
    add_pinned_node(picture, "ring", "", (0, 0), (2 * radius, 2 * radius), circle)
    names = {part: f"n{i}" for i, part in enumerate(parts)}
    centres = label_centres(outer_angles, radius, sizes)
    for part, centre, size in zip(outer, centres, sizes, strict=True):
        add_pinned_node(picture, names[part], part.text, centre, size, node_attributes(part))
    _add_inner_nodes(picture, names, positions, level_gap=radius / max(1, parts[0].height))
    low = np.minimum((centres - sizes / 2).min(axis=0), -radius)
    high = np.maximum((centres + sizes / 2).max(axis=0), radius)
    _add_counts(picture, names, positions, bottom=low[1])
    picture.extent = float(high[0] - low[0]), float(high[1] - low[1])


def _polar_positions(
    parts: list[Part], outer_angles: Array, label_sizes: Array, *, has_counts: bool
) -> tuple[dict[Part, Polar], float]:
    """Return each part's position, and a radius of the circle at which nothing overlaps."""
    outer = [part for part in parts if not part.children]
    angles = dict(zip(outer, outer_angles.tolist(), strict=True))
    wedges = dict(zip(outer, _wedge_widths(outer_angles).tolist(), strict=True))
    for part in reversed(parts):
        if part.children:
            angles[part] = (angles[part.children[0]] + angles[part.children[-1]]) / 2
            wedges[part] = min(tau / 2, sum(wedges[child] for child in part.children))
    levels = max(1, parts[0].height)
    fractions = {part: 1 - part.height / levels for part in parts}  # of the radius
    level_gap = NODE_CLEARANCE + MIN_ROW_GAP + (COUNT_HEIGHT if has_counts else 0)
    radius = max(MIN_RADIUS, levels * level_gap)
    for part in parts[1:]:
        if part.children:  # it must fit in its wedge
            radius = max(radius, NODE_CLEARANCE / (fractions[part] * wedges[part]))
    while boxes_overlap(label_centres(outer_angles, radius, label_sizes), label_sizes):
        radius *= 1.05
    return {part: (angles[part], fractions[part] * radius) for part in parts}, radius


def _add_inner_nodes(
    picture: Picture, names: dict[Part, str], positions: dict[Part, Polar], level_gap: float
) -> None:
    """Add the P-nodes and the C-nodes, with the edges to their children."""
    for part, name in names.items():
        if not part.children:
            continue
        attributes = node_attributes(part)
        if part.kind == "Q":
            attributes["shape"] = "doublecircle"
        centre = from_polar(*positions[part])
        add_pinned_node(picture, name, part.text, centre, (P_DIAMETER, P_DIAMETER), attributes)
        for child in part.children:
            trims = _node_radius(part), _node_radius(child)
            corners = _edge_corners(positions[part], positions[child], level_gap, *trims)
            emphasis = {"color": style.ACCENT, "penwidth": "1.6"} if child.highlighted else {}
            picture.edge(name, names[child], pos=edge_pos_attribute(corners), **emphasis)


def _add_counts(
    picture: Picture, names: dict[Part, str], positions: dict[Part, Polar], bottom: float
) -> None:
    """Write each node's number of orders. That of the whole tree goes below the y of `bottom`."""
    attributes = {"shape": "plaintext", "class": "count", "fontcolor": style.FAINT, "margin": "0"}
    attributes["fontsize"] = str(FONT_SIZES["count"])
    root = next(iter(names))
    for part, name in names.items():
        if not part.count_text:
            continue
        size = np.array(style.text_size(part.count_text, FONT_SIZES["count"]))
        if part is root:
            centre = np.array([0, bottom - size[1]])
        else:  # just inside its node, beside the edge that comes from the centre
            angle, distance = positions[part]
            centre = from_polar(angle, distance - _node_radius(part) - size[1] / 2 - SPACING)
            centre += label_centres(np.array([angle + tau / 4]), SPACING, size[None])[0]
        add_pinned_node(picture, f"{name}_count", part.count_text, centre, size, attributes)


def from_polar(angle: Array | float, radius: Array | float) -> Array:
    """Return the x and y of points whose angles run clockwise from the top."""
    return np.stack([radius * np.sin(angle), radius * np.cos(angle)], axis=-1)


def edge_pos_attribute(corners: Array) -> str:
    """Return the `pos` of an edge that runs straight from corner to corner."""
    return " ".join(f"{x:.2f},{y:.2f}" for x, y in polyline_as_bezier(corners.tolist()))


def _node_radius(part: Part) -> float:
    """Return how far from a part's centre its edges end."""
    if not part.children:
        return 0
    return P_DIAMETER / 2 + (C_NODE_RIM if part.kind == "Q" else 0)


def label_angles(sizes: Array) -> Array:
    """Return an angle for each label. Wide labels get more room at the top and the bottom."""
    angles = np.arange(len(sizes)) * tau / len(sizes)
    for _ in range(RELAXATION_ROUNDS):
        along = np.abs(from_polar(angles, 1.0))[:, ::-1] + 1e-9
        needs = np.maximum((sizes / along).min(axis=1), NODE_CLEARANCE)
        centres = needs.cumsum() - needs / 2
        angles = (angles + (centres - centres[0]) * tau / needs.sum()) / 2
    return angles


def _wedge_widths(angles: Array) -> Array:
    """Return, for each leaf, the angle to the nearer of its two neighbours."""
    gaps = np.diff(angles, append=angles[0] + tau)
    wedges: Array = np.minimum(gaps, np.roll(gaps, 1))
    return wedges


def label_centres(angles: Array, radius: float, sizes: Array) -> Array:
    """Return the centres of boxes of these sizes that stand just outside a circle."""
    centres: Array = from_polar(angles, radius) + from_polar(angles, 3.0).clip(-1, 1) * sizes / 2
    return centres


def boxes_overlap(centres: Array, sizes: Array) -> bool:
    """Return whether any box overlaps one of the next three round the circle."""
    for shift in range(1, min(len(sizes), 4)):
        apart = np.abs(centres - np.roll(centres, shift, axis=0))
        if (apart < (sizes + np.roll(sizes, shift, axis=0)) / 2 + 1).all(axis=1).any():
            return True
    return False


def _edge_corners(
    parent: Polar, child: Polar, level_gap: float, start_trim: float, end_trim: float
) -> Array:
    """Return the corners of an edge, trimmed at each end so that it stops at the nodes' rims."""
    (parent_angle, inner), (angle, outer) = parent, child
    end = outer - end_trim
    if not inner or abs(parent_angle - angle) < 1e-9:
        return from_polar(np.full(2, angle), np.array([inner + start_trim, end]))
    clearance = NODE_CLEARANCE / 2 if end_trim else 0
    knee = min(inner + level_gap - clearance, end)  # the radius at which the curve ends
    length = knee - inner + abs(angle - parent_angle) * knee
    fractions = np.linspace(0, 1, int(length / CURVE_STEP) + 2)
    eased = 1 - (1 - fractions) ** 2  # so that it arrives heading outwards
    angles = parent_angle + (angle - parent_angle) * eased
    curve = from_polar(angles, inner + (knee - inner) * fractions)
    distances = np.hypot(*(curve - curve[0]).T)
    is_outside = distances > start_trim
    start = curve[0] + (curve[is_outside][0] - curve[0]) * start_trim / distances[is_outside][0]
    corners = [start, *curve[is_outside]]
    if end > knee + 0.1:
        corners.append(from_polar(angle, end))
    return np.array(corners)


def add_pinned_node(
    picture: Picture,
    name: str,
    text: str,
    centre: Iterable[float],
    size: Iterable[float],
    attributes: dict[str, str],
) -> None:
    """Add a node with a fixed centre and size, both in points."""
    (x, y), (width, height) = centre, size
    place = {
        "pos": f"{x:.2f},{y:.2f}",
        "width": f"{width / 72:.4f}",
        "height": f"{height / 72:.4f}",
    }
    picture.node(name, escape_label(text, ""), **place, **attributes)
