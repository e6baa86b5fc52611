"""A tree beside a grid of cells, with each leaf in line with its row or its column."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from pqseriation.draw.plots.arrangement import AxisOrder
from pqseriation.draw.plots.colours import foreground
from pqseriation.draw.plots.sizes import Sizes, add_side_panel, size_in_points
from pqseriation.draw.style import FAINT, INK, NODE_FILLS
from pqseriation.draw.trees.outline import DEFAULT_FOLD, Part, visible_parts
from pqseriation.draw.trees.placement import Point, swap_axes
from pqseriation.tree import PQTree, frontier_spans

# Lengths on the page, in points.
LEVEL_HEIGHT, NARROW_LEVEL_HEIGHT = 21.0, 13.0  # between two levels of the tree
MIN_LEAF_SPACING = 3.0  # a tree whose leaves would be closer is folded
MIN_LETTERED_SIZE = 10.0  # a node at least this thick has its letter

# Lengths as fractions of a level's height.
NODE_THICKNESS, SLANT_HEIGHT, WEDGE_HEIGHT = 0.5, 0.75, 0.5


def add_tree(ax: Axes, leaves: AxisOrder, sizes: Sizes, *, beside_rows: bool) -> None:
    """Draw the tree above the columns of `ax`, or right of its rows."""
    tree = leaves.view.tree
    if tree is None or _only_repeats_phases(leaves, sizes):
        return
    parts, levels, level_height = _fold_to_fit(ax, tree, sizes, beside_rows=beside_rows)
    if beside_rows:
        side = add_side_panel(ax, "tree", levels * level_height, 0)
        side.set_xlim(0, levels)
    else:
        side = ax.inset_axes((0, 1, 1, levels * level_height / size_in_points(ax)[1]), label="tree")
        side.set(xlim=ax.get_xlim(), ylim=(0, levels))
    _draw_parts(
        side, parts, _leaf_spacing(ax, tree, beside_rows), level_height, beside_rows=beside_rows
    )


def add_facing_tree(ax: Axes, tree: PQTree, sizes: Sizes, gap: float, *, left: bool) -> None:
    """Draw one tree of a tanglegram, `gap` points to the left or the right of the axes."""
    parts, levels, level_height = _fold_to_fit(ax, tree, sizes, beside_rows=True)
    gap, width = np.array([gap, levels * level_height]) / size_in_points(ax)[0]
    side = ax.inset_axes((-gap - width if left else 1 + gap, 0, width, 1), label="tree")
    side.set(xlim=(levels, 0) if left else (0, levels), ylim=ax.get_ylim())
    _draw_parts(side, parts, _leaf_spacing(ax, tree, True), level_height, beside_rows=True)


def _leaf_spacing(ax: Axes, tree: Any, beside_rows: bool) -> float:
    """Return the distance between two neighbouring leaves, in points."""
    return swap_axes(size_in_points(ax), beside_rows)[0] / max(1, len(tree.leaves))


def _fold_to_fit(
    ax: Axes, tree: Any, sizes: Sizes, *, beside_rows: bool
) -> tuple[list[Part], float, float]:
    """Fold the tree to fit. Return its parts, its number of levels, and a level's height."""
    breadth, leaf_spacing = (
        swap_axes(size_in_points(ax), beside_rows)[0],
        _leaf_spacing(ax, tree, beside_rows),
    )
    parts = visible_parts(
        tree,
        fold=max(6, int(breadth / MIN_LEAF_SPACING)),
        smallest=3 * MIN_LEAF_SPACING / leaf_spacing,
    )
    levels = (parts[0].height if parts else 0) + 0.5
    return (
        parts,
        levels,
        min(
            NARROW_LEVEL_HEIGHT if sizes.is_narrow else LEVEL_HEIGHT,
            1.1 * sizes.panel_width / levels,
        ),
    )


def _draw_parts(
    side: Axes, parts: list[Part], leaf_spacing: float, level_height: float, *, beside_rows: bool
) -> None:
    """Draw a tree's edges and nodes. One axis of `side` counts leaves, and the other levels."""
    side.set_axis_off()

    def on_page(corners: list[Point]) -> list[Point]:
        return [swap_axes(corner, beside_rows) for corner in corners]

    middles: dict[Part, float] = {}
    for part in reversed(parts):
        ends = [middles[child] for child in part.children] or [part.start, part.stop - 1]
        middles[part] = (ends[0] + ends[-1]) / 2
    edges = [_edge_corners(part, child, middles) for part in parts for child in part.children]
    properties: dict[str, Any] = {"linewidths": 0.7, "clip_on": False}
    side.add_collection(
        LineCollection(
            [on_page(edge) for edge in edges], colors=foreground(), gid="edges", **properties
        )
    )

    overhang = min(0.4, 5 / leaf_spacing)
    for kind, colour in (("Q", INK), ("summary", FAINT)):
        shapes = [on_page(_polygon_corners(p, middles, overhang)) for p in parts if p.kind == kind]
        side.add_collection(
            PolyCollection(
                shapes, facecolors=NODE_FILLS[kind], edgecolors=colour, zorder=3, **properties
            )
        )
    for part in parts:
        x, y = swap_axes((middles[part], part.height), beside_rows)
        size = min(
            NODE_THICKNESS * level_height + (1 if part.kind == "P" else 0),
            0.9 * leaf_spacing * (part.stop - part.start),
        )
        if part.kind == "P":
            side.scatter(x, y, size**2, c=NODE_FILLS["P"], edgecolors=INK, zorder=3, **properties)
        if part.children and size >= MIN_LETTERED_SIZE:
            side.text(x, y, part.text, size=7, color=INK, ha="center", va="center_baseline")


def _only_repeats_phases(leaves: AxisOrder, sizes: Sizes) -> bool:
    """Return whether to leave out the tree, because the bands of the phases show the same.

    That is so if the tree is a single P-node. It is also so if the tree is one Q-node whose
    children are the phases, and the figure is narrow or has many rows.
    """
    if leaves.view.tree is None or leaves.view.phases is None:
        return False
    spans = frontier_spans(leaves.view.tree)
    if not spans[:, 2].any():
        return len(spans) <= 1
    is_flat = not spans[1:, 2].any() and bool((spans[2:, 0] >= spans[1:-1, 1]).all())
    return is_flat and (sizes.is_narrow or len(leaves.positions) > DEFAULT_FOLD)


def _edge_corners(part: Part, child: Part, middles: dict[Part, float]) -> list[Point]:
    """Return the corners of an edge, as (place, level)."""
    end = (middles[child], WEDGE_HEIGHT if child.kind == "summary" else child.height)
    if part.kind == "Q":
        return [(end[0], part.height), end]
    start = (middles[part], part.height)
    return [start, end] if part.height == 1 else [start, (end[0], part.height - SLANT_HEIGHT), end]


def _polygon_corners(part: Part, middles: dict[Part, float], overhang: float) -> list[Point]:
    """Return the corners of a Q-node's box, or of the triangle that stands for hidden leaves."""
    if part.kind == "summary":
        return [(part.start - 0.5, 0), (part.stop - 0.5, 0), (middles[part], WEDGE_HEIGHT)]
    first, last = part.children[0], part.children[-1]
    left = (first.start if first.kind == "summary" else middles[first]) - overhang
    right = (last.stop - 1 if last.kind == "summary" else middles[last]) + overhang
    low, high = part.height - NODE_THICKNESS / 2, part.height + NODE_THICKNESS / 2
    return [(left, low), (right, low), (right, high), (left, high)]
