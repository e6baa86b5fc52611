"""Among the orders that fit a table exactly, find one that is near to an estimate."""

import numpy as np

from pqseriation._types import Array
from pqseriation.errors import InputError
from pqseriation.precedence import Precedences
from pqseriation.seriation.search.rules import Rules
from pqseriation.tree import PQTree, frontier_shape


def within_tree(tree: PQTree, order: Array, known: Precedences) -> Array | None:
    """Return an order of the tree near the given one that obeys what is known, if there is any.

    A P-node's children go by their mean places, and a Q-node runs the way that those rise.
    """
    if known.n < 3:
        return order
    shape = frontier_shape(tree)
    owner, start, size, _ = shape.edges
    running = np.concatenate([[0], np.argsort(order)[shape.frontier].cumsum()])
    sums = running[start + size] - running[start]
    offsets = 2 * start + size - (shape.start + shape.stop)[owner]
    ways = np.where(np.bincount(owner, sums * offsets.astype(float)) < 0, -1, 1)
    keys = np.where(
        shape.is_q[owner], ways[owner] * start, np.argsort(np.argsort(sums / size, kind="stable"))
    )
    try:
        return Rules(tree.leaves, known, shape).obeying(
            shape.order(shape.arrange(keys)).astype(np.intp)
        )
    except InputError:
        return None
