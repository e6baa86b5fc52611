"""The steps of a reduction as captioned trees, shaded as in Booth and Lueker (1976)."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from pqseriation.draw import style
from pqseriation.draw.trees.dot import Picture, add_tree, escape_label, new_picture, node_attributes
from pqseriation.draw.trees.outline import Part, visible_parts
from pqseriation.draw.trees.placement import Layout, Point, layered_layout
from pqseriation.tree.reduction.trace import Stage, Step, Trace

MAX_UNFOLDED_LEAVES = 24  # leaves; of a larger tree, a step shows only its own node, folded
MAX_PANELS = 24  # of one trace; the steps in its middle are left out

# Lengths in points.
SHEET_WIDTH, MIN_PANEL_WIDTH, GAP = 720.0, 200.0, 26.0
TITLE_SIZE, CAPTION_SIZE = 13, 11


LayoutFunction: TypeAlias = Callable[[list[Part]], Layout]
TOP_DOWN_LAYOUT: LayoutFunction = partial(layered_layout, sideways=False)


class Panel(NamedTuple):
    """One step, ready to draw: a title, a laid-out tree with its nodes' attributes, a caption."""

    title: str
    caption: str
    parts: list[Part]
    layout: Layout
    attributes: dict[Part, dict[str, str]]


class Sheet:
    """A picture to which paragraphs and rows of panels are added from the top down."""

    def __init__(self) -> None:
        self.picture = new_picture()
        self.width = self.height = 0.0

    def add_trace(self, trace: Trace, name: str = "") -> None:
        """Add the tree after each step, and before a step that fails."""
        steps, end = trace.steps, MAX_PANELS // 2
        self.add_paragraph(name + trace._headline(), SHEET_WIDTH, TITLE_SIZE + 1, "Helvetica-Bold")
        if len(steps) > MAX_PANELS:
            self.add_paragraph(
                f"Steps {end + 1} to {len(steps) - end:,} are not drawn.", SHEET_WIDTH
            )
            steps = steps[:end] + steps[-end:]
        self.add_panels([step_panel(s, f"{s._number + 1:,}. {s._name}", s.sentence) for s in steps])

    def add_step(self, step: Step) -> None:
        """Add the tree before a template and after it, or the one tree of any other step."""
        panels = [step_panel(step, step._name)]
        if step.template and step.node:
            before = step_panel(step, f"Before {step._name}", after=False)
            panels = [before, panels[0]._replace(title=f"After {step._name}")]
        self.add_panels(panels)
        self.height -= GAP / 2
        self.add_paragraph(step.sentence, self.width)

    def add_paragraph(
        self, text: str, room: float, size: int = CAPTION_SIZE, font: str = "Helvetica"
    ) -> None:
        """Add text below all that is drawn, wrapped to the width `room`."""
        self.height += self.add_text(text, (0, self.height), room, size, font) + GAP / 2

    def add_panels(self, panels: Sequence[Panel]) -> None:
        """Add panels of one width, as many to a row as fit."""
        width = max([MIN_PANEL_WIDTH, *(panel.layout.extent()[0] for panel in panels)])
        columns = max(1, int((SHEET_WIDTH + GAP) / (width + GAP)))
        if len(panels) == 4:
            columns = min(columns, 2)
        for first in range(0, len(panels), columns):
            row = panels[first : first + columns]
            breaks = max(style.wrap_text(p.title, width, TITLE_SIZE).count("\n") for p in row)
            titles = (2 + 1.25 * breaks) * TITLE_SIZE
            floor = self.height + titles + max(p.layout.extent()[1] for p in row)
            captions = []
            for column, panel in enumerate(row):
                left = column * (width + GAP)
                self.width = max(self.width, left + width)
                self.add_text(panel.title, (left, self.height), width, TITLE_SIZE, "Helvetica-Bold")
                (start, _), (_, end) = panel.layout.bounds()
                add_tree(
                    self.picture,
                    panel.parts,
                    panel.layout,
                    attributes=panel.attributes.__getitem__,
                    prefix=f"{self._new_name()}n",
                    shift=(left - start, floor - end),
                )
                captions.append(self.add_text(panel.caption, (left, floor + 8), width))
            self.height = floor + max(captions) + GAP

    def finish(self) -> Picture:
        """Set the picture's extent, and return the picture."""
        self.picture.extent = max(self.width, SHEET_WIDTH), self.height
        return self.picture

    def _new_name(self) -> str:
        return f"t{len(self.picture.body)}"

    def add_text(
        self, text: str, at: Point, room: float, size: int = CAPTION_SIZE, font: str = "Helvetica"
    ) -> float:
        """Write wrapped text down from a top left corner, and return its height."""
        if not text:
            return 0.0
        text = style.wrap_text(style.printable(text), room, size)
        width, height = style.text_size(text, size)
        width *= 1.2 if "Bold" in font else 1.05  # a box that is too narrow would shift the text
        self.picture.node(
            self._new_name(),
            escape_label(text, r"\l"),
            pos=f"{at[0] + width / 2:.2f},{-at[1] - height / 2:.2f}",
            width=f"{width / 72:.4f}",
            height=f"{height / 72:.4f}",
            shape="plaintext",
            margin="0",
            fontname=font,
            fontsize=str(size),
            fontcolor=style.INK,
            **{"class": "caption"},
        )
        return height


def picture_of_traces(shown: Trace | Step | Sequence[tuple[str, Trace]]) -> Picture:
    """Return the sheet of a trace, of one step, or of several traces with their names."""
    sheet = Sheet()
    if isinstance(shown, Step):
        sheet.add_step(shown)
    elif isinstance(shown, Trace):
        sheet.add_trace(shown)
    else:
        for name, trace in shown:
            sheet.add_trace(trace, f"{name}: ")
    return sheet.finish()


def step_panel(
    step: Step,
    title: str,
    caption: str = "",
    *,
    after: bool = True,
    arrange: LayoutFunction = TOP_DOWN_LAYOUT,
) -> Panel:
    """Return the panel of the tree after a step, or before it."""
    stage = step._stage(after=after, whole_up_to=MAX_UNFOLDED_LEAVES)
    parts = visible_parts(stage.tree, highlight=stage.members, fold=MAX_UNFOLDED_LEAVES)
    states = {part: stage.state(part.start, part.stop, part.kind) for part in parts}
    for part in parts:
        if part.kind == "summary":
            if part.highlighted:
                part.text = part.text.removesuffix("highlighted") + "in the set"
        elif states[part] == "partial":  # a box even with two children; its shading needs the room
            part.kind, part.text = "Q", ""
    layout = arrange(parts)
    attributes = {
        part: _shading_attributes(part, states, layout) | _focus_attributes(part, stage, step)
        for part in parts
    }
    return Panel(title, caption, parts, layout, attributes)


def _shading_attributes(part: Part, states: dict[Part, str], layout: Layout) -> dict[str, str]:
    """Return the attributes of a part: white if empty, shaded if full, and striped if partial."""
    state = states[part]
    attributes = node_attributes(part) | {"class": f"{part.kind} {state}"}
    if state == "full":
        return attributes | {"fillcolor": style.FULL_FILL}
    if state != "partial":
        return attributes | {"fillcolor": "white"} if part.children else attributes
    # The box is shaded above its full children.
    box = layout.boxes[part]
    middles = [(layout.boxes[child].across - box.across) / box.breadth for child in part.children]
    cuts = [-0.5, *((a + b) / 2 for a, b in pairwise(middles)), 0.5]
    full = [i for i, child in enumerate(part.children) if child.highlighted]
    low, high = cuts[full[0]] + 0.5, cuts[full[-1] + 1] + 0.5
    stripes = [("white", low), (style.FULL_FILL, high - low), ("white", 1 - high)]
    fill = [f"{colour};{share:.3f}" for colour, share in stripes if share > 0.001]
    fill[-1] = fill[-1].partition(";")[0]  # the last takes what is left, whatever the rounding
    return attributes | {"style": "striped", "fillcolor": ":".join(fill)}


def _focus_attributes(part: Part, stage: Stage, step: Step) -> dict[str, str]:
    """Return a heavy outline if this is the node that the step works on: red if the step fails."""
    if (part.start, part.stop) != stage.focus:
        return {}
    return {"penwidth": "2.4", "color": style.INK if step.template else style.FAILURE}
