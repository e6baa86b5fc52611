"""Draw the radial layout of a tree with Matplotlib, which can rotate the labels."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from matplotlib.transforms import Bbox

from pqseriation._runtime.messages import Option, Text
from pqseriation.draw import printing, style
from pqseriation.draw.plots import fonts, saving
from pqseriation.draw.trees import radial
from pqseriation.draw.trees.radial import FONT_SIZE, NODE_SIZE, RadialLayout, colour_of

MARGIN = 4.0  # in points


def file_content(
    layout: RadialLayout, format: str, width: float | None, dpi: int
) -> tuple[bytes, list[Text]]:
    """Return the file's content, scaled to a width in points, and any warnings about its text."""
    with saving.print_style():
        figure = Figure(dpi=72)
        ax = figure.add_axes((0, 0, 1, 1))
        ax.set_axis_off()
        _add_texts(ax, layout)
        box = _bounding_box(figure, ax, layout)
        zoom = 1.0 if width is None else width / float(box.width)
        _set_view(figure, ax, box, zoom)
        _add_tree(ax, layout, zoom)
        texts = list(ax.texts)
        for text in texts:
            text.set_fontsize(zoom * FONT_SIZE)
        fonts.outline_unembeddable(texts, format)
        advice = "; draw less with " + Option("fold") + ", or give a larger " + Option("width")
        notes: list[Text] = [*printing.small_text_notes(zoom * FONT_SIZE, advice)]
        if format != "svg":  # an SVG is shown in the viewer's own fonts
            notes += fonts.missing_glyph_notes(texts)
        return saving.figure_to_bytes(figure, format, dpi), notes


def _add_texts(ax: Axes, layout: RadialLayout) -> None:
    """Write the labels, the numbers of orders and the caption."""
    properties = fonts.literal_text_properties(
        [layout.caption, *(part.text for part in layout.parts)]
    )
    properties |= {"fontsize": FONT_SIZE}
    for part in layout.parts:
        if not part.children:
            (x, y), rotation, starts_there = radial.label_placement(layout, part)
            label = ax.text(
                x, y, part.text, rotation=rotation, rotation_mode="anchor", **properties
            )
            label.set(ha="left" if starts_there else "right", va="center_baseline")
            label.set(color=colour_of(part))
        elif part.count_text:
            x, y = layout.count_corner(part)
            backing = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 0}
            ax.text(x, y, part.count_text, bbox=backing, **properties).set(
                color=style.FAINT, zorder=4
            )
    if layout.caption:
        below = _bounding_box(ax.figure, ax, layout).y0  # type: ignore[arg-type]
        caption = style.wrap_text(layout.caption, max(2 * layout.radius, 200), FONT_SIZE)
        ax.text(0, below, caption, ha="center", va="top", **properties)


def _bounding_box(figure: Figure, ax: Axes, layout: RadialLayout) -> Bbox:
    """Return the box round the tree and its texts, at their natural size."""
    circle = Bbox(layout.radius * np.array([[-1, -1], [1, 1]]))
    _set_view(figure, ax, circle, 1)
    to_points = ax.transData.inverted()
    boxes = [text.get_window_extent().transformed(to_points) for text in ax.texts]
    return Bbox.union([circle, *boxes]).padded(MARGIN)


def _set_view(figure: Figure, ax: Axes, box: Bbox, zoom: float) -> None:
    """Size the figure so that it shows exactly the box, scaled by `zoom`."""
    height = math.ceil(zoom * box.height) / zoom
    figure.set_size_inches(zoom * box.width / 72, zoom * height / 72)
    ax.set(xlim=(box.x0, box.x1), ylim=(box.y1 - height, box.y1))


def _add_tree(ax: Axes, layout: RadialLayout, zoom: float) -> None:
    """Draw the edges, the Q-nodes' arcs and the P-nodes' circles."""
    pairs = [(part, child) for part in layout.parts for child in part.children]
    colours = [colour_of(child) for _, child in pairs]
    edges = [layout.edge(*pair) for pair in pairs]
    ax.add_collection(LineCollection(edges, colors=colours, lw=zoom, gid="edges"), autolim=False)
    arcs = [layout.arc_corners(part) for part in layout.parts if part.kind == "Q"]
    thick = LineCollection(
        arcs, colors=style.Q_ARC_COLOUR, lw=zoom * NODE_SIZE, capstyle="butt", gid="Q"
    )
    ax.add_collection(thick, autolim=False)
    for part in layout.parts:
        if part.kind == "P":
            x, y = layout.point(part)
            ax.add_artist(
                Circle((x, y), NODE_SIZE / 2, fc="white", ec=style.INK, lw=zoom, zorder=3)
            )
