"""The steps of a trace as slides: pictures of one size, in which leaves keep their places."""

from collections.abc import Sequence
from statistics import fmean

from pqseriation.draw import style
from pqseriation.draw.trees.dot import Picture, add_tree
from pqseriation.draw.trees.outline import Part
from pqseriation.draw.trees.placement import (
    P_DIAMETER,
    Layout,
    layered_layout,
    node_size,
    wrap_labels,
)
from pqseriation.draw.trees.rings import add_pinned_node
from pqseriation.draw.trees.traces import (
    CAPTION_SIZE,
    GAP,
    TITLE_SIZE,
    Panel,
    Sheet,
    step_panel,
)
from pqseriation.errors import InputError
from pqseriation.tree.reduction.trace import Trace

MAX_SLIDES = 300
MIN_SLIDE_WIDTH = 360.0  # in points


class StableLayout:
    """Lay out one tree after another, keeping each leaf near its last place where it can be."""

    def __init__(self) -> None:
        self._places: dict[str, int] = {}  # by label
        self._slot = 1.6 * P_DIAMETER  # the breadth of every leaf; no node above it is broader

    def __call__(self, parts: list[Part]) -> Layout:
        wrap_labels(parts, sideways=False)
        leaves = [part for part in parts if part.kind == "leaf"]
        self._slot = max([self._slot, *(node_size(leaf)[0] for leaf in leaves)])
        if all(part.children or part.text in self._places for part in parts):
            self._reorder_children(parts)
        layout = layered_layout(parts, sideways=False, slot=self._slot)
        leaves.sort(key=lambda leaf: layout.boxes[leaf].across)
        self._places = {leaf.text: place for place, leaf in enumerate(leaves)}
        return layout

    def _reorder_children(self, parts: list[Part]) -> None:
        """Sort a P-node's children by their mean last place, and reverse a Q-node if that helps."""
        places: dict[Part, list[int]] = {}
        for part in reversed(parts):
            if part.kind == "P":
                part.children.sort(key=lambda child: fmean(places[child]))
            elif part.kind == "Q":
                forwards, backwards = (
                    _similarity_to_last_order(
                        [place for child in children for place in places[child]]
                    )
                    for children in (part.children, part.children[::-1])
                )
                if backwards > forwards:
                    part.children.reverse()
            below = [place for child in part.children for place in places[child]]
            places[part] = below or [self._places[part.text]]


def _similarity_to_last_order(places: list[int]) -> int:
    """Return a score that is higher the less the leaves move from the previous slide.

    `places` lists the leaves' previous places in their new order. Maximizing the score minimizes
    the sum of the squared displacements.
    """
    return sum(new * old for new, old in enumerate(places))


def check_slide_count(count: int) -> None:
    """Raise an `InputError` if there would be too many slides."""
    if count > MAX_SLIDES:
        raise InputError(f"at most {MAX_SLIDES} slides are written, and this trace has {count:,}")


def slides_of_traces(traces: Sequence[tuple[str, Trace]]) -> list[Picture]:
    """Return a slide for each step of some named reductions. Each one ends with its verdict."""
    check_slide_count(sum(len(trace.steps) for _, trace in traces))
    arrange, panels = StableLayout(), []
    for name, trace in traces:
        for step in trace.steps:
            caption = " ".join(step._caption_sentences())
            panels.append(step_panel(step, step._title(name), caption, arrange=arrange))
    return slides_of_panels(panels)


def slides_of_panels(panels: Sequence[Panel]) -> list[Picture]:
    """Return a picture of each panel. The leaves' row, the title and the caption never move."""
    if not panels:
        raise InputError("this trace has no steps, so there are no slides")
    width = max(MIN_SLIDE_WIDTH, *(panel.layout.extent()[0] for panel in panels))

    def height_of(text: str, size: int) -> float:
        return style.text_size(style.wrap_text(style.printable(text), width, size), size)[1]

    # In a layout, the leaves' row begins at 0 and the rest of the tree lies before it.
    floor = max(height_of(panel.title, TITLE_SIZE) for panel in panels) + GAP / 2
    floor -= min(panel.layout.bounds()[0][1] for panel in panels)
    caption_top = floor + max(panel.layout.bounds()[1][1] for panel in panels) + GAP / 2
    height = caption_top + max(height_of(panel.caption, CAPTION_SIZE) for panel in panels)
    margin = 0.1 * width  # which the generous boxes of the texts may reach into
    size = (width + 2 * margin, height + GAP)
    pictures = []
    for panel in panels:
        sheet = Sheet()
        frame = {"shape": "box", "color": "transparent", "class": "frame"}
        add_pinned_node(
            sheet.picture, "frame", "", (size[0] / 2 - GAP / 4, -height / 2), size, frame
        )
        sheet.add_text(panel.title, (0, 0), width, TITLE_SIZE, "Helvetica-Bold")
        (start, _), (stop, _) = panel.layout.bounds()
        shift = (size[0] - GAP / 2 - start - stop) / 2, floor
        add_tree(
            sheet.picture,
            panel.parts,
            panel.layout,
            attributes=panel.attributes.__getitem__,
            shift=shift,
        )
        sheet.add_text(panel.caption, (0, caption_top), width)
        sheet.picture.extent = size
        pictures.append(sheet.picture)
    return pictures
