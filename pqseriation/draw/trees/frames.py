"""The steps of a method that narrows a tree by sets, as a sheet of captioned trees."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pqseriation._types import Array
from pqseriation.draw import style
from pqseriation.draw.trees.outline import Part, outline
from pqseriation.tree import PQTree, frontier_positions

if TYPE_CHECKING:
    from pqseriation.draw.trees.traces import Arrange, Panel


class Frame(NamedTuple):
    """What a picture or a page shows of one step. Points are positions in the tree's leaves."""

    title: str
    lines: list[str]
    tree: PQTree
    pivots: Sequence[int]
    sets: list[Array]
    failed: int | None  # which of the sets the tree cannot keep together
    states: Sequence[str] = ()  # of a reduction: "full", "partial" and so on, for each inner node


def picture_of(frames: Sequence[Frame], heading: Sequence[str] = ()) -> Any:
    """Return the sheet. Pivots have a heavy outline, and the members of the sets are shaded."""
    from pqseriation.draw.trees.traces import SHEET_WIDTH, UPRIGHT, Sheet

    sheet = Sheet()
    sheet.add_line(" ".join(heading), SHEET_WIDTH)
    sheet.add_panels([_panel(frame, UPRIGHT) for frame in frames])
    return sheet.finished()


def slides_of(frames: Sequence[Frame]) -> list[Any]:
    """Return a picture of each frame, all of one size."""
    from pqseriation.draw.trees import slides

    slides.check_count(len(frames))
    arrange = slides.SteadyLayout()
    return slides.slides_of([_panel(frame, arrange) for frame in frames])


def _panel(frame: Frame, arrange: "Arrange") -> "Panel":
    from pqseriation.draw.trees.dot import plain_look
    from pqseriation.draw.trees.traces import WHOLE_UP_TO, Panel

    tree, has_failed = frame.tree, frame.failed is not None
    sets = frame.sets if frame.failed is None else [frame.sets[frame.failed]]
    members = np.concatenate([np.empty(0, np.intp), *sets])
    frontier = frontier_positions(tree)
    is_member, is_pivot = np.isin(frontier, members), np.isin(frontier, frame.pivots)
    opened = members.tolist() if has_failed else frame.pivots
    parts = outline(tree, highlight=[tree.leaves[i] for i in opened], fold=WHOLE_UP_TO)

    def look(part: Part) -> dict[str, str]:
        own, plain = slice(part.start, part.stop), plain_look(part)
        if part.children or not (is_member[own].any() or is_pivot[own].any()):
            return plain
        fill = style.FAILURE_FILL if has_failed else style.ACCENT_FILL
        marks = ["member"] * int(is_member[own].any()) + ["pivot"] * int(is_pivot[own].any())
        return plain | {
            "class": " ".join([part.kind, *marks]),
            "shape": "box",
            "style": "filled,dashed" if part.kind == "summary" else "filled,rounded",
            "fillcolor": fill if "member" in marks else "white",
            "color": style.INK if "pivot" in marks else style.FAILURE if has_failed else fill,
            "penwidth": "2" if "pivot" in marks else "0.8",
        }

    for part in parts:
        part.highlighted = False
        if part.kind == "summary":
            part.text = "\n".join(part.text.split("\n")[:3])
    layout = arrange(parts)
    looks = {part: look(part) for part in parts}
    return Panel(frame.title, "\n".join(frame.lines), parts, layout, looks)
