"""A shape read as a circle, or *ring*: the last child of its root stands next to the first.

This is a PC-tree. Any node can serve as its root, and the circular orders stay the same. Rooted at
a leaf, and with that leaf removed, it is the PQ-tree of the orders in which the other leaves can
follow that one (Hsu and McConnell, 2003).
"""

import numpy as np

from pqseriation._types import Array
from pqseriation.tree.shape import Shape


def rerooted(ring: Shape, start: int, stop: int) -> Shape:
    """Return the same ring, rooted at the node or leaf that covers the places `start:stop`.

    A node off the path from the old root keeps its leaves. A node on the path gets all the leaves
    that the next one on the path did not have. The frontier is rotated so that the new root's own
    leaves come last.
    """
    n, spans = ring.n, ring.spans()
    if stop - start == 1:
        spans = np.vstack([spans, [start, stop, False]])
    on_path = (spans[:, 0] <= start) & (stop <= spans[:, 1])
    path = spans[on_path]
    arcs = np.vstack([spans[~on_path], np.column_stack([path[1:, 1::-1], path[:-1, 2]])])
    first, size = (arcs[:, 0] - stop) % n, (arcs[:, 1] - arcs[:, 0]) % n
    return Shape(
        np.roll(ring.frontier, -stop),
        np.append(first, 0),
        np.append(first + size, n),
        np.append(arcs[:, 2], path[-1, 2]),
    )


def cut_at(ring: Shape, position: int) -> Shape:
    """Cut the ring at one leaf, and return the shape of the others. Later positions drop by 1."""
    if ring.n < 2:
        return Shape.free(0)
    place = int(ring.place_of[position])
    return rerooted(ring, place, place + 1).restricted(np.delete(np.arange(ring.n), position))


def close_ring(rest: Shape, position: int) -> Shape:
    """Undo `cut_at`: put the leaf back, as the first child of the root."""
    frontier: Array = np.append(position, rest.frontier + (rest.frontier >= position))
    root = np.array([0, len(frontier), rest.is_q[:1].any()])
    return Shape.from_spans(frontier, np.vstack([root, rest.spans()[1:] + np.array([1, 1, 0])]))


def rooted_at_centroid(ring: Shape) -> Shape:
    """Return the same ring, rooted at its centroid: no child has over half of the leaves."""
    heavy = np.flatnonzero(2 * (ring.stop - ring.start) > ring.n)
    if len(heavy) < 2:
        return ring
    return rerooted(ring, int(ring.start[heavy[-1]]), int(ring.stop[heavy[-1]]))
