"""A tree beside a grid of cells, with each leaf in line with its row or its column."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from pqseriation.draw.plots.arrangement import Side
from pqseriation.draw.plots.colours import foreground
from pqseriation.draw.plots.sizes import Sizes, beside, size_in_points
from pqseriation.draw.style import FAINT, FILLS, INK
from pqseriation.draw.trees.outline import FOLD, Part, outline
from pqseriation.draw.trees.placement import Point, turned
from pqseriation.tree import PQTree, frontier_spans

# Lengths on the page, in points.
ROW, NARROW_ROW = 21.0, 13.0  # between two levels of the tree
LEAF_ROOM = 3.0  # a tree whose leaves have less is folded
LETTERED = 10.0  # a node at least this thick has its letter

# Lengths as shares of a row.
THICKNESS, SLANT, WEDGE = 0.5, 0.75, 0.5


def add_tree(ax: Axes, leaves: Side, sizes: Sizes, *, beside_rows: bool) -> None:
    """Draw the tree above the columns of `ax`, or right of its rows."""
    tree = leaves.view.tree
    if tree is None or _is_needless(leaves, sizes):
        return
    parts, levels, row = _outlined(ax, tree, sizes, beside_rows=beside_rows)
    if beside_rows:
        side = beside(ax, "tree", levels * row, 0)
        side.set_xlim(0, levels)
    else:
        side = ax.inset_axes((0, 1, 1, levels * row / size_in_points(ax)[1]), label="tree")
        side.set(xlim=ax.get_xlim(), ylim=(0, levels))
    _draw_parts(side, parts, _leaf_room(ax, tree, beside_rows), row, beside_rows=beside_rows)


def add_facing_tree(ax: Axes, tree: PQTree, sizes: Sizes, gap: float, *, left: bool) -> None:
    """Draw the tree on one side of the rows, so many points away from them."""
    parts, levels, row = _outlined(ax, tree, sizes, beside_rows=True)
    gap, width = np.array([gap, levels * row]) / size_in_points(ax)[0]
    side = ax.inset_axes((-gap - width if left else 1 + gap, 0, width, 1), label="tree")
    side.set(xlim=(levels, 0) if left else (0, levels), ylim=ax.get_ylim())
    _draw_parts(side, parts, _leaf_room(ax, tree, True), row, beside_rows=True)


def _leaf_room(ax: Axes, tree: Any, beside_rows: bool) -> float:
    return turned(size_in_points(ax), beside_rows)[0] / max(1, len(tree.leaves))


def _outlined(
    ax: Axes, tree: Any, sizes: Sizes, *, beside_rows: bool
) -> tuple[list[Part], float, float]:
    """Return the parts that there is room for, their number of levels, and the height of one."""
    breadth, leaf_room = (
        turned(size_in_points(ax), beside_rows)[0],
        _leaf_room(ax, tree, beside_rows),
    )
    parts = outline(tree, fold=max(6, int(breadth / LEAF_ROOM)), smallest=3 * LEAF_ROOM / leaf_room)
    levels = (parts[0].height if parts else 0) + 0.5
    return parts, levels, min(NARROW_ROW if sizes.is_narrow else ROW, 1.1 * sizes.panel / levels)


def _draw_parts(
    side: Axes, parts: list[Part], leaf_room: float, row: float, *, beside_rows: bool
) -> None:
    side.set_axis_off()

    def on_page(corners: list[Point]) -> list[Point]:
        return [turned(corner, beside_rows) for corner in corners]

    middles: dict[Part, float] = {}
    for part in reversed(parts):
        ends = [middles[child] for child in part.children] or [part.start, part.stop - 1]
        middles[part] = (ends[0] + ends[-1]) / 2
    edges = [_edge(part, child, middles) for part in parts for child in part.children]
    pen: dict[str, Any] = {"linewidths": 0.7, "clip_on": False}
    side.add_collection(
        LineCollection([on_page(edge) for edge in edges], colors=foreground(), gid="edges", **pen)
    )

    overhang = min(0.4, 5 / leaf_room)
    for kind, colour in (("Q", INK), ("summary", FAINT)):
        shapes = [on_page(_shape(p, middles, overhang)) for p in parts if p.kind == kind]
        side.add_collection(
            PolyCollection(shapes, facecolors=FILLS[kind], edgecolors=colour, zorder=3, **pen)
        )
    for part in parts:
        x, y = turned((middles[part], part.height), beside_rows)
        size = min(THICKNESS * row + (part.kind == "P"), 0.9 * leaf_room * (part.stop - part.start))
        if part.kind == "P":
            side.scatter(x, y, size**2, c=FILLS["P"], edgecolors=INK, zorder=3, **pen)
        if part.children and size >= LETTERED:
            side.text(x, y, part.text, size=7, color=INK, ha="center", va="center_baseline")


def _is_needless(leaves: Side, sizes: Sizes) -> bool:
    """A tree that says no more than the bands of its phases goes if it is bare or cramped."""
    if leaves.view.tree is None or leaves.view.phases is None:
        return False
    spans = frontier_spans(leaves.view.tree)
    if not spans[:, 2].any():
        return len(spans) <= 1
    is_flat = not spans[1:, 2].any() and bool((spans[2:, 0] >= spans[1:-1, 1]).all())
    return is_flat and (sizes.is_narrow or len(leaves.positions) > FOLD)


def _edge(part: Part, child: Part, middles: dict[Part, float]) -> list[Point]:
    end = (middles[child], WEDGE if child.kind == "summary" else child.height)
    if part.kind == "Q":
        return [(end[0], part.height), end]
    start = (middles[part], part.height)
    return [start, end] if part.height == 1 else [start, (end[0], part.height - SLANT), end]


def _shape(part: Part, middles: dict[Part, float], overhang: float) -> list[Point]:
    """A Q-node's box, or a summary's wedge over its leaves."""
    if part.kind == "summary":
        return [(part.start - 0.5, 0), (part.stop - 0.5, 0), (middles[part], WEDGE)]
    first, last = part.children[0], part.children[-1]
    left = (first.start if first.kind == "summary" else middles[first]) - overhang
    right = (last.stop - 1 if last.kind == "summary" else middles[last]) + overhang
    low, high = part.height - THICKNESS / 2, part.height + THICKNESS / 2
    return [(left, low), (right, low), (right, high), (left, high)]
