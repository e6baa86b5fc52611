"""Among the orders that fit a table exactly, find one that is near to an estimate."""

import numpy as np

from pqseriation._types import Array
from pqseriation.errors import InputError
from pqseriation.precedence import Precedences
from pqseriation.seriation.search.rules import OrderConstraints
from pqseriation.tree import PQTree, frontier_shape


def nearby_order_in_tree(tree: PQTree, order: Array, known: Precedences) -> Array | None:
    """Return an order of the tree that is near `order` and obeys the precedences, or None.

    A P-node's children are sorted by their mean places in `order`, and a Q-node takes the direction
    in which those rise.
    """
    if known.n < 3:
        return order
    shape = frontier_shape(tree)
    owner, start, size, _ = shape.edges
    running = np.concatenate([[0], np.argsort(order)[shape.frontier].cumsum()])
    sums = running[start + size] - running[start]
    offsets = 2 * start + size - (shape.start + shape.stop)[owner]
    directions = np.where(np.bincount(owner, sums * offsets.astype(float)) < 0, -1, 1)
    keys = np.where(
        shape.is_q[owner],
        directions[owner] * start,
        np.argsort(np.argsort(sums / size, kind="stable")),
    )
    try:
        return OrderConstraints(tree.leaves, known, shape).repair(
            shape.order(shape.arrange(keys)).astype(np.intp)
        )
    except InputError:
        return None
