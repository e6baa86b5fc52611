"""The shortest paths through a node of two children, by two min-plus products.

Leaves are named by their places in the tree's frontier. `best[l, r]` is the length of the shortest
path from l to r through the lowest node that holds both, so one square holds every node's table.
A node's table is a few *rectangles* of it: rows of (top, bottom, left, right).

For children A and B, best[l, r] is the least best[l, a] + d[a, b] + best[b, r]. The two ends of a
long path hardly affect each other, so a rectangle is nearly a column plus a row. Bounds on how far
each row departs from that rule out nearly all of them, and leave the result exact.
"""

from typing import NamedTuple

import numpy as np

from pqseriation._runtime.jit import kernel
from pqseriation._types import Array


class Tables(NamedTuple):
    """The layout of the nodes' tables within the square `best`.

    `children` has a row of four numbers for each edge of the tree: the start and stop of the
    child's leaves, and the start and stop of the rows of `rectangles` that make up the child's
    table.
    """

    first_edge: Array
    children: Array
    rectangles: Array


@kernel(allocates=False, inline=True)
def row_as_tuple(rows: Array, k: int) -> tuple[int, int, int, int]:
    """Return row k of an array with four columns, as a tuple."""
    return rows[k, 0], rows[k, 1], rows[k, 2], rows[k, 3]


def _relax_row_numpy(target: Array, row: Array, amount: float) -> None:
    np.minimum(target, row + amount, out=target)


@kernel(allocates=False, inline=True, interpreted=_relax_row_numpy)
def relax_row(target: Array, row: Array, amount: float) -> None:
    """Set `target` to the elementwise minimum of itself and `row + amount`."""
    for k in range(np.uint32(len(target))):
        offer, old = row[k] + amount, target[k]
        target[k] = offer if offer < old else old


@kernel(allocates=False)
def fill_row_bounds(best: Array, rectangles: Array, bounds: Array) -> None:
    """Store the least and greatest excess of each row of a rectangle over its column minima."""
    for k in range(len(rectangles)):
        top, bottom, left, right = row_as_tuple(rectangles, k)
        floor = bounds[k, 2, left:right]
        for j in range(right - left):
            floor[j] = np.inf
        for a in range(top, bottom):
            relax_row(floor, best[a, left:right], 0.0)
        for a in range(top, bottom):
            least, most = np.inf, 0.0
            row = best[a, left:right]
            for j in range(np.uint32(right - left)):
                if floor[j] < np.inf:  # else no path ends there
                    excess = row[j] - floor[j]
                    least = excess if excess < least else least
                    most = excess if excess > most else most
            bounds[k, 0, a], bounds[k, 1, a] = least, most


@kernel(allocates=False)
def min_plus_product(
    source: Array,
    best: Array,
    rectangles: Array,
    bounds: Array,
    rows: tuple[int, int],
    spare: Array,
) -> None:
    """Set some rows of `best` to the min-plus product of the source and a node's table."""
    for i in range(rows[0], rows[1]):
        start, stop = len(spare), 0
        for k in range(len(rectangles)):
            start, stop = min(start, rectangles[k, 0]), max(stop, rectangles[k, 1])
        for a in range(np.uint32(start), np.uint32(stop)):  # the source may be `best` itself
            spare[a] = source[i, a]
            best[i, a] = np.inf
        for k in range(len(rectangles)):
            top, bottom, left, right = row_as_tuple(rectangles, k)
            least, most, enough = bounds[k, 0], bounds[k, 1], np.inf
            for a in range(np.uint32(top), np.uint32(bottom)):
                offer = spare[a] + most[a]
                enough = offer if offer < enough else enough
            for a in range(np.uint32(top), np.uint32(bottom)):
                if spare[a] + least[a] <= enough:
                    relax_row(best[i, left:right], best[a, left:right], spare[a])


@kernel(allocates=False)
def copy_to_transpose(best: Array, top: int, bottom: int, left: int, right: int) -> None:
    """Copy a rectangle to its transpose, in strips that stay in the cache."""
    for strip in range(top, bottom, 16):
        for j in range(left, right):
            for i in range(strip, min(strip + 16, bottom)):
                best[np.uint32(j), np.uint32(i)] = best[np.uint32(i), np.uint32(j)]


@kernel(allocates=False)
def join_two_children(
    d: Array, best: Array, tree: Tables, bounds: Array, nodes: Array, spare: Array
) -> None:
    """Fill the table of each of these nodes, which have two children, by two min-plus products."""
    for node in nodes:
        for side in range(2):
            edge = tree.first_edge[node]
            left, right, first, last = row_as_tuple(tree.children, edge + side)
            top, bottom, _, _ = row_as_tuple(tree.children, edge + 1 - side)
            table = tree.rectangles[first:last]
            fill_row_bounds(best, table, bounds)
            min_plus_product(best if side else d, best, table, bounds, (top, bottom), spare)
            copy_to_transpose(best, top, bottom, left, right)
