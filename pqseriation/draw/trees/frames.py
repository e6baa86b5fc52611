"""Pictures of the steps of a recognition method, each of which reduces a tree by some sets."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pqseriation._types import Array
from pqseriation.draw import style
from pqseriation.draw.trees.outline import Part, visible_parts
from pqseriation.tree import PQTree, frontier_positions

if TYPE_CHECKING:
    from pqseriation.draw.trees.traces import LayoutFunction, Panel


class Frame(NamedTuple):
    """What a picture or a page shows of one step of a trace.

    `lines` is the caption. `pivots` and each of `sets` hold positions in `tree.leaves`.
    """

    title: str
    lines: list[str]
    tree: PQTree
    pivots: Sequence[int]
    sets: list[Array]
    failed: int | None  # which of the sets the tree cannot keep together
    states: Sequence[str] = ()  # of a reduction: "full", "partial" and so on, for each inner node


def picture_of_frames(frames: Sequence[Frame], heading: Sequence[str] = ()) -> Any:
    """Return one picture of all the frames. Pivots have a heavy outline, and sets are shaded."""
    from pqseriation.draw.trees.traces import SHEET_WIDTH, TOP_DOWN_LAYOUT, Sheet

    sheet = Sheet()
    sheet.add_paragraph(" ".join(heading), SHEET_WIDTH)
    sheet.add_panels([_frame_panel(frame, TOP_DOWN_LAYOUT) for frame in frames])
    return sheet.finish()


def slides_of_frames(frames: Sequence[Frame]) -> list[Any]:
    """Return a picture of each frame, all of one size."""
    from pqseriation.draw.trees import slides

    slides.check_slide_count(len(frames))
    arrange = slides.StableLayout()
    return slides.slides_of_panels([_frame_panel(frame, arrange) for frame in frames])


def _frame_panel(frame: Frame, arrange: "LayoutFunction") -> "Panel":
    """Return the panel of one frame, with its tree laid out by `arrange`."""
    from pqseriation.draw.trees.dot import node_attributes
    from pqseriation.draw.trees.traces import MAX_UNFOLDED_LEAVES, Panel

    tree, has_failed = frame.tree, frame.failed is not None
    sets = frame.sets if frame.failed is None else [frame.sets[frame.failed]]
    members = np.concatenate([np.empty(0, np.intp), *sets])
    frontier = frontier_positions(tree)
    is_member, is_pivot = np.isin(frontier, members), np.isin(frontier, frame.pivots)
    opened = members.tolist() if has_failed else frame.pivots
    parts = visible_parts(
        tree, highlight=[tree.leaves[i] for i in opened], fold=MAX_UNFOLDED_LEAVES
    )

    def attributes_of(part: Part) -> dict[str, str]:
        span, plain = slice(part.start, part.stop), node_attributes(part)
        if part.children or not (is_member[span].any() or is_pivot[span].any()):
            return plain
        fill = style.FAILURE_FILL if has_failed else style.ACCENT_FILL
        masks = {"member": is_member, "pivot": is_pivot}
        marks = [name for name, mask in masks.items() if mask[span].any()]
        outline = style.FAILURE if has_failed else fill
        return plain | {
            "class": " ".join([part.kind, *marks]),
            "shape": "box",
            "style": "filled,dashed" if part.kind == "summary" else "filled,rounded",
            "fillcolor": fill if "member" in marks else "white",
            "color": style.INK if "pivot" in marks else outline,
            "penwidth": "2" if "pivot" in marks else "0.8",
        }

    for part in parts:
        part.highlighted = False
        if part.kind == "summary":
            part.text = "\n".join(part.text.split("\n")[:3])
    layout = arrange(parts)
    attributes = {part: attributes_of(part) for part in parts}
    return Panel(frame.title, "\n".join(frame.lines), parts, layout, attributes)
