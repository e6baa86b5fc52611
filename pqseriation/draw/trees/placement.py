"""The layered layout: give each part of a tree a position, so that no two edges cross.

Every subtree owns a strip of the page, and the strips of siblings lie side by side. Nodes of one
height share a row, with all leaves in the last. An edge slants only in the gap just below a
P-node's row, where that node's strip holds nothing else, and runs straight from there on.

Lengths are in points. The layout is the same for all four directions, so it has its own two axes:
"across" runs with the frontier, and "along" runs from the root to the leaves.
"""

from typing import NamedTuple

from pqseriation.draw.style import text_size, wrap_text
from pqseriation.draw.trees.outline import Part

Point = tuple[float, float]

FONT_SIZES = {"P": 11, "Q": 11, "leaf": 13, "summary": 10, "count": 10}
P_DIAMETER = 20.0
Q_THICKNESS = 18.0  # of a Q-node
Q_OVERHANG = 7.0  # of a Q-node, beyond its outer edges
PADDING = 3.5  # around text
SPACING = 3.0
SUMMARY_SPACING = 10.0
MIN_ROW_GAP = 18.0
MAX_ROW_GAP = 70.0
PAGE_WIDTH = 720.0  # labels wrap to keep a row of leaves within this, as far as the next two allow
MIN_LABEL_WIDTH, MAX_LABEL_WIDTH = 90.0, 420.0
MAX_UNWRAPPED_CHARACTERS = 20  # a label of no more is never wrapped


class Box(NamedTuple):
    """A rectangle: its centre across, its edge nearest the root, and its size on each axis."""

    across: float
    along: float
    breadth: float
    length: float


class Layout(NamedTuple):
    """The box of each part, the box of its number of orders, and the edge from its parent."""

    boxes: dict[Part, Box]
    count_boxes: dict[Part, Box]
    edges: dict[Part, list[Point]]  # the corners of the edge that ends at each part

    def bounds(self) -> tuple[Point, Point]:
        """Return the least and the greatest corner of the whole picture."""
        boxes = [*self.boxes.values(), *self.count_boxes.values()]
        across = [box.across + side * box.breadth for box in boxes for side in (-0.5, 0.5)]
        along = [box.along + side * box.length for box in boxes for side in (0, 1)]
        return (min(across), min(along)), (max(across), max(along))

    def extent(self) -> Point:
        """Return the size of the whole picture, across and along."""
        low, high = self.bounds()
        return high[0] - low[0], high[1] - low[1]


def swap_axes(pair: Point, sideways: bool) -> Point:
    """Swap a pair if `sideways`, which converts between (across, along) and the page's (x, y)."""
    return (pair[1], pair[0]) if sideways else pair


def wrap_labels(parts: list[Part], *, sideways: bool) -> None:
    """Break the leaves' labels into lines, where they would make the picture too wide."""
    leaves, size = [part for part in parts if part.kind == "leaf"], FONT_SIZES["leaf"]
    room, left = MAX_LABEL_WIDTH, PAGE_WIDTH
    widths = [] if sideways else sorted(text_size(leaf.text, size)[0] for leaf in leaves)
    for i, width in enumerate(widths):  # the short labels leave their room to the long ones
        if width > (share := left / (len(widths) - i)):
            room = min(room, max(MIN_LABEL_WIDTH, share))
            break
        left -= width
    for leaf in leaves:
        if len(leaf.text) > MAX_UNWRAPPED_CHARACTERS and text_size(leaf.text, size)[0] > room:
            leaf.text = wrap_text(leaf.text, room, size)


def layered_layout(parts: list[Part], *, sideways: bool, slot: float = 0) -> Layout:
    """Lay out parts that are given in preorder. If `sideways`, the frontier runs down the page.

    Each leaf is at least `slot` points broad.
    """
    wrap_labels(parts, sideways=sideways)
    sizes = {part: swap_axes(node_size(part), sideways and not part.children) for part in parts}
    count_sizes = {
        part: swap_axes(text_size(part.count_text, FONT_SIZES["count"]), sideways)
        for part in parts
        if part.count_text
    }
    sizes |= {p: (max(slot, sizes[p][0]), sizes[p][1]) for p in parts if p.kind == "leaf"}
    across = _across_positions(parts, sizes, count_sizes)

    # Between two rows lie the slanting edges of the upper one, then the counts of the lower one.
    rows = range(parts[0].height + 1)
    slants, count_room = [MIN_ROW_GAP for _ in rows], [0.0 for _ in rows]
    for part in parts:
        if part.kind == "P":
            reach = across[part.children[-1]] - across[part]
            slants[part.height] = max(slants[part.height], min(MAX_ROW_GAP, reach / 4))
        if part.count_text:
            count_room[part.height] = max(count_room[part.height], count_sizes[part][1] + SPACING)
    tops = [0.0]
    for row in rows[1:]:
        tops.append(tops[-1] - count_room[row - 1] - slants[row] - P_DIAMETER)

    boxes, count_boxes, edges = {}, {}, {}
    for part in parts:
        breadth, length = sizes[part]
        along = tops[part.height]
        if part.kind == "Q":
            breadth += across[part.children[-1]] - across[part.children[0]]
            along += (P_DIAMETER - Q_THICKNESS) / 2
        boxes[part] = Box(across[part], along, breadth, length)
        if part.count_text:
            breadth, length = count_sizes[part]
            aside = 0 if part is parts[0] else SPACING + breadth / 2
            count_boxes[part] = Box(
                across[part] + aside, tops[part.height] - length - 1, breadth, length
            )
    for part in parts:
        knee = tops[part.height] + P_DIAMETER + slants[part.height]
        for child in part.children:
            edges[child] = _edge_corners(
                boxes[part], boxes[child], knee if part.kind == "P" else None
            )
    return Layout(boxes, count_boxes, edges)


def node_size(part: Part) -> Point:
    """Return a part's width and height. A Q-node is stretched over its children later."""
    if part.kind == "P":
        return P_DIAMETER, P_DIAMETER
    if part.kind == "Q":
        return 1.6 * P_DIAMETER if len(part.children) == 1 else 2 * Q_OVERHANG, Q_THICKNESS
    width, height = text_size(part.text, FONT_SIZES[part.kind])
    width = max(width, FONT_SIZES[part.kind])
    return (width + 2 * PADDING, height + (PADDING if part.kind == "leaf" else 2 * PADDING))


def _across_positions(
    parts: list[Part],
    sizes: dict[Part, Point],
    count_sizes: dict[Part, Point],
) -> dict[Part, float]:
    """Return each part's centre on the across axis. A parent is midway between its end children."""
    strips: dict[Part, tuple[float, float]] = {}  # the room before and after a part's middle
    offsets: dict[Part, float] = {}  # from the parent's middle
    for part in reversed(parts):
        before = after = (
            sizes[part][0] + (SUMMARY_SPACING if part.kind == "summary" else SPACING)
        ) / 2
        if part.children:
            middles, edge = [], 0.0
            for child in part.children:
                middles.append(edge + strips[child][0])
                edge += sum(strips[child])
            middle = (middles[0] + middles[-1]) / 2
            offsets.update(zip(part.children, (m - middle for m in middles), strict=True))
            before, after = max(before, middle), max(after, edge - middle)
        if part.count_text:
            after = max(after, count_sizes[part][0] + 2 * SPACING)
        strips[part] = before, after
    across = {parts[0]: 0.0}
    for part in parts:
        across.update((child, across[part] + offsets[child]) for child in part.children)
    return across


def _edge_corners(parent: Box, child: Box, knee: float | None) -> list[Point]:
    """Return the corners of an edge. One from a P-node slants until `knee` on the along axis."""
    end = (child.across, child.along)
    if knee is None:
        return [(child.across, parent.along + parent.length), end]
    radius = parent.length / 2
    dx, dy = child.across - parent.across, knee - parent.along - radius
    share = radius / (dx**2 + dy**2) ** 0.5
    start = (parent.across + share * dx, parent.along + radius + share * dy)
    return [start, end] if child.along - knee < 2 else [start, (child.across, knee), end]
