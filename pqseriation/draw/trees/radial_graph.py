"""The radial layout as a Graphviz graph. Its labels are horizontal: Graphviz cannot rotate text."""

import numpy as np

from pqseriation.draw import style
from pqseriation.draw.trees.dot import Picture, add_caption, new_picture, node_attributes
from pqseriation.draw.trees.placement import FONT_SIZES, node_size
from pqseriation.draw.trees.radial import NODE_SIZE, RadialLayout, colour_of
from pqseriation.draw.trees.rings import add_pinned_node, edge_pos_attribute, label_centres

_INVISIBLE = {"shape": "point", "style": "invis"}


def radial_graph(layout: RadialLayout) -> Picture:
    """Return the graph. Its nodes are numbered in preorder, and a Q-node's arc is a thick edge."""
    picture = new_picture()
    picture.graph_attr["outputorder"] = "edgesfirst"
    names = {part: f"n{i}" for i, part in enumerate(layout.parts)}
    reach = np.full(2, layout.radius)
    for part, name in names.items():
        if not part.children:
            size = np.array(node_size(part))
            (middle,) = label_centres(np.array([layout.angles[part]]), layout.radius, size[None])
            add_pinned_node(picture, name, part.text, middle, size, node_attributes(part))
            reach = np.maximum(reach, abs(middle) + size / 2)
        else:
            attributes = node_attributes(part) if part.kind == "P" else _INVISIBLE | {"class": "Q"}
            add_pinned_node(
                picture, name, "", layout.point(part), (NODE_SIZE, NODE_SIZE), attributes
            )
        if part.count_text:
            size = np.array(style.text_size(part.count_text, FONT_SIZES["count"]))
            attributes = {"shape": "plaintext", "class": "count", "margin": "0"}
            attributes |= {"fontcolor": style.FAINT, "fontsize": str(FONT_SIZES["count"])}
            middle = layout.count_corner(part) + size / 2
            add_pinned_node(picture, f"{name}_count", part.count_text, middle, size, attributes)
    for part, name in names.items():
        for child in part.children:
            corners = edge_pos_attribute(layout.edge(part, child))
            picture.edge(name, names[child], pos=corners, color=colour_of(child))
        if part.kind == "Q":
            corners = edge_pos_attribute(layout.arc_corners(part))
            picture.edge(
                name, name, pos=corners, color=style.Q_ARC_COLOUR, penwidth=f"{NODE_SIZE:g}"
            )
    picture.extent = 2 * float(reach[0]), 2 * float(reach[1])
    if layout.caption:
        add_caption(picture, layout.caption)
    return picture
