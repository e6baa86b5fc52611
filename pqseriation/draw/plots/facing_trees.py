"""Draw a tanglegram: two trees that face each other, with lines between their equal leaves."""

from collections.abc import Hashable, Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from pqseriation._runtime.messages import Option, counted
from pqseriation.draw.plots import aligned, canvas, legends
from pqseriation.draw.plots.colours import DARK_BLUE, LIGHT_BLUE, has_dark_background
from pqseriation.draw.plots.labels import set_tick_labels
from pqseriation.draw.plots.sizes import Sizes, cell_size, style_axes
from pqseriation.draw.style import ACCENT, FAINT
from pqseriation.tree import PQTree, with_frontier_order

MAX_LABELLED_LEAVES = 1000
MISSING_LABELS_ADVICE = "; without " + Option("width") + f", up to {MAX_LABELLED_LEAVES:,} are"

# Lengths in points.
LINKS_WIDTH = 130.0  # between the two columns of labels
LABEL_GAP = 3.0  # between a tree and its longest label


def drawing(trees: Sequence[PQTree], orders: Sequence[Sequence[Hashable]]) -> canvas.Drawing:
    """Return the drawing of two trees in these orders."""
    shown = [with_frontier_order(tree, order) for tree, order in zip(trees, orders, strict=True)]
    n = max(1, *(len(tree.leaves) for tree in shown))
    height = max(min(20.0 * n, 320), 9.0 * n) if n <= MAX_LABELLED_LEAVES else 1400
    return canvas.Drawing(partial(_draw, shown), (LINKS_WIDTH, height), (n, 1))


def _draw(trees: list[PQTree], axes: Sequence[Axes], sizes: Sizes) -> None:
    (ax,), (left, right) = axes, trees
    right_axes = ax.inset_axes((0, 0, 1, 1), label="right")
    _add_labels_and_tree(ax, left, sizes, on_left=True)
    _add_labels_and_tree(right_axes, right, sizes, on_left=False)
    crossings = _add_links(ax, left.frontier(), right.frontier())
    legends.add_legends(ax, [counted(crossings, "crossing")], sizes)


def _add_labels_and_tree(ax: Axes, tree: PQTree, sizes: Sizes, *, on_left: bool) -> None:
    """Label the leaves on one side of the axes, and draw their tree beyond the labels."""
    n = len(tree.leaves)
    style_axes(ax)
    ax.set(xlim=(0, 1), ylim=(max(n, 1) - 0.5, -0.5), xticks=[], frame_on=False)
    ax.yaxis.set_ticks_position("left" if on_left else "right")
    set_tick_labels(ax.yaxis, tree.frontier(), np.arange(n), sizes)
    labels: Any = ax.yaxis.get_tightbbox() or ax.bbox
    labels_width = ax.bbox.x0 - labels.x0 if on_left else labels.x1 - ax.bbox.x1
    gap = max(labels_width, 0) * 72 / ax.figure.dpi + LABEL_GAP
    _add_leaders(ax, labels.x0 if on_left else labels.x1, on_left=on_left)
    aligned.add_facing_tree(ax, tree, sizes, gap, left=on_left)


def _add_leaders(ax: Axes, tree_edge: float, *, on_left: bool) -> None:
    """Draw a dotted line from the tree to each label that is much shorter than the longest.

    `tree_edge` is the x coordinate, in pixels, at which the longest label ends.
    """
    gap = LABEL_GAP * ax.figure.dpi / 72
    leaders = []
    for y, label in zip(ax.get_yticks(), ax.get_yticklabels(), strict=True):
        box = label.get_window_extent()
        end = box.x0 - gap if on_left else box.x1 + gap
        if abs(end - tree_edge) > 3 * gap:
            leaders.append([((x - ax.bbox.x0) / ax.bbox.width, y) for x in (tree_edge, end)])
    lines = LineCollection(leaders, colors=FAINT, linewidths=0.5, linestyles="dotted")
    lines.set(gid="leaders", clip_on=False, in_layout=False)
    ax.add_collection(lines, autolim=False)


def _add_links(ax: Axes, left: Sequence[Hashable], right: Sequence[Hashable]) -> int:
    """Join the equal leaves of two orders by lines, and return the number of crossings."""
    right_place = {leaf: k for k, leaf in enumerate(right)}
    pairs = [(k, right_place[leaf]) for k, leaf in enumerate(left) if leaf in right_place]
    starts, ends = np.array(pairs, int).reshape(-1, 2).T
    crosses_earlier = np.maximum.accumulate(ends) > ends
    crosses_later = np.minimum.accumulate(ends[::-1])[::-1] < ends
    plain = LIGHT_BLUE if has_dark_background() else DARK_BLUE
    colours = np.where(crosses_earlier | crosses_later, ACCENT, plain).tolist()
    end_heights = (ends + 0.5) * len(left) / max(len(right), 1) - 0.5  # on the left tree's scale
    lines = [[(0, a), (1, b)] for a, b in zip(starts, end_heights, strict=True)]
    width = float(np.clip(cell_size(ax)[1] / 8, 0.25, 1.1))
    ax.add_collection(LineCollection(lines, colors=colours, linewidths=width, gid="links"))
    return sum(int((ends[:k] > ends[k]).sum()) for k in range(len(ends)))
