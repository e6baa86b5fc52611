"""The radial layout as a Graphviz graph. Graphviz cannot rotate text, so its labels are level."""

import numpy as np

from pqseriation.draw import style
from pqseriation.draw.trees.dot import Picture, add_caption, new_picture, plain_look
from pqseriation.draw.trees.placement import FONT_SIZES, size_of
from pqseriation.draw.trees.radial import NODE_SIZE, RadialLayout, colour_of
from pqseriation.draw.trees.rings import beside, pin, route

_UNSEEN = {"shape": "point", "style": "invis"}


def radial_graph(layout: RadialLayout) -> Picture:
    """Return the graph. Its nodes are numbered in preorder, and an arc is a thick loop."""
    picture = new_picture()
    picture.graph_attr["outputorder"] = "edgesfirst"
    names = {part: f"n{i}" for i, part in enumerate(layout.parts)}
    reach = np.full(2, layout.radius)
    for part, name in names.items():
        if not part.children:
            size = np.array(size_of(part))
            (middle,) = beside(np.array([layout.angles[part]]), layout.radius, size[None])
            pin(picture, name, part.text, middle, size, plain_look(part))
            reach = np.maximum(reach, abs(middle) + size / 2)
        else:
            look = plain_look(part) if part.kind == "P" else _UNSEEN | {"class": "Q"}
            pin(picture, name, "", layout.point(part), (NODE_SIZE, NODE_SIZE), look)
        if part.note:
            size = np.array(style.text_size(part.note, FONT_SIZES["note"]))
            look = {"shape": "plaintext", "class": "count", "margin": "0"}
            look |= {"fontcolor": style.FAINT, "fontsize": str(FONT_SIZES["note"])}
            middle = layout.note_corner(part) + size / 2
            pin(picture, f"{name}_count", part.note, middle, size, look)
    for part, name in names.items():
        for child in part.children:
            corners = route(layout.edge(part, child))
            picture.edge(name, names[child], pos=corners, color=colour_of(child))
        if part.kind == "Q":
            corners = route(layout.arc_corners(part))
            picture.edge(name, name, pos=corners, color=style.ARC, penwidth=f"{NODE_SIZE:g}")
    picture.extent = 2 * float(reach[0]), 2 * float(reach[1])
    if layout.caption:
        add_caption(picture, layout.caption)
    return picture
