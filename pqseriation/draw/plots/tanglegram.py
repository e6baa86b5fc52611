"""Two trees that face each other, with a line between each two equal leaves."""

from collections.abc import Hashable, Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from pqseriation._runtime.messages import counted
from pqseriation.draw.plots import aligned, canvas, keys
from pqseriation.draw.plots.colours import DARK
from pqseriation.draw.plots.labels import name_ticks
from pqseriation.draw.plots.sizes import Sizes, cell_size, frame
from pqseriation.draw.style import ACCENT
from pqseriation.tree import PQTree, shown_in

GAP_WIDTH = 130.0  # points, for the lines


def drawing(trees: Sequence[PQTree], orders: Sequence[Sequence[Hashable]]) -> canvas.Drawing:
    """Return the drawing of two trees in these orders."""
    shown = [shown_in(tree, order) for tree, order in zip(trees, orders, strict=True)]
    n = max(1, *(len(tree.leaves) for tree in shown))
    height = max(min(20.0 * n, 320), min(9.0 * n, 1400))
    return canvas.Drawing(partial(_draw, shown), (GAP_WIDTH, height), (n, 1))


def _draw(trees: list[PQTree], axes: Sequence[Axes], sizes: Sizes) -> None:
    (ax,), (left, right) = axes, (tree.frontier() for tree in trees)
    twin = ax.inset_axes((0, 0, 1, 1), label="right")
    for own, tree, is_left in (ax, trees[0], True), (twin, trees[1], False):
        n = len(tree.leaves)
        frame(own)
        own.set(xlim=(0, 1), ylim=(max(n, 1) - 0.5, -0.5), xticks=[], frame_on=False)
        own.yaxis.set_ticks_position("left" if is_left else "right")
        name_ticks(own.yaxis, tree.frontier(), np.arange(n), sizes)
        labels: Any = own.yaxis.get_tightbbox() or own.bbox
        reach = own.bbox.x0 - labels.x0 if is_left else labels.x1 - own.bbox.x1
        gap = max(reach, 0) * 72 / own.figure.dpi + 3
        aligned.add_facing_tree(own, tree, sizes, gap, left=is_left)
    place = {leaf: k for k, leaf in enumerate(right)}
    ends = np.array([(k, place[leaf]) for k, leaf in enumerate(left) if leaf in place], int)
    here, there = ends.reshape(-1, 2).T
    crossings = sum(int((there[:k] > there[k]).sum()) for k in range(len(there)))
    is_crossed = (np.maximum.accumulate(there) > there) | (
        np.minimum.accumulate(there[::-1])[::-1] < there
    )
    heights = (there + 0.5) * len(left) / max(len(right), 1) - 0.5
    lines = [[(0, a), (1, b)] for a, b in zip(here, heights, strict=True)]
    pen = float(np.clip(cell_size(ax)[1] / 8, 0.25, 1.1))
    colours = np.where(is_crossed, ACCENT, DARK).tolist()
    ax.add_collection(LineCollection(lines, colors=colours, linewidths=pen, gid="links"))
    keys.add_keys(ax, [counted(crossings, "crossing")], sizes)
