"""Each point's earliest place, and the smallest PQ-tree of all the orders, without counting them.

Both keep asking the solver for a counterexample to the answer so far, until it proves that there is
none.
"""

from collections.abc import Callable

import numpy as np

import pqseriation.tree  # noqa: F401  (before its modules, or two threads could deadlock)
from pqseriation._types import Array
from pqseriation.near.constraints import Pair
from pqseriation.near.solver import Solver
from pqseriation.tree.orders.common import common_shape
from pqseriation.tree.shape import Shape, inverse


def earliest_places(solver: Solver, advance: Callable[[float], None]) -> Array:
    """Return each point's earliest place in any directed order, by branch and bound.

    A point's settled predecessors bound its place from below, and each solution from above.
    """
    n = solver.constraints.n
    earliest = np.full(n, n)

    def choose(z: int) -> Pair | bool:
        """Return the next statement to branch on in moving z earlier, or False to backtrack.

        Each solution that is found on the way lowers `earliest`.
        """
        if solver.predecessors[z].bit_count() >= earliest[z]:
            return False
        unsettled = list(solver.unsettled(z))
        with solver.tentatively():
            for y in unsettled:
                if not solver.assume([(z, y)]):
                    return z, y
            if solver.solve():
                counts = [mask.bit_count() for mask in solver.predecessors]
                np.minimum(earliest, counts, out=earliest)
                return False
        return (z, unsettled[0]) if unsettled else False

    for point in range(n):
        with solver.tentatively():
            solver.search(lambda z=point: choose(z))  # type: ignore[misc]
        advance(1)
    return earliest


def enclosing_shape(solver: Solver, order: Array) -> Shape:
    """Return the shape of the smallest PQ-tree that holds all the orders, one of which is given.

    Start from the tree of that order alone. The tree keeps two neighbours on the same side of every
    point outside their smallest common interval. Wherever the constraints do not imply that too,
    ask for an order with that point between them, and widen the tree to hold it.
    """
    constraints, place = solver.constraints, inverse(order)
    # Equal numbers in a column say that the two points lie on the same side of that column's.
    sides = np.where(
        constraints.before, -1, np.where(constraints.before.T, -2, constraints.classes)
    )
    sides = sides[np.ix_(order, order)]
    is_in_doubt = sides[:-1] != sides[1:]
    del sides
    found: list[Array] = []
    while True:
        shape = common_shape(len(order), found)
        known = len(found)
        for gap, start, stop in _smallest_common_intervals(shape):
            is_in_doubt[gap, start:stop] = False
            outside = np.flatnonzero(is_in_doubt[gap])
            # The farthest point widens the tree most.
            for middle in outside[np.argsort(-abs(outside - gap), kind="stable")]:
                is_in_doubt[gap, middle] = False
                other = _order_with_middle(solver, *order[[gap, middle, gap + 1]].tolist())
                if other is not None:
                    found.append(place[other])
                    break
            if len(found) > 2 * known:  # the wider tree may leave far less in doubt
                break
        if len(found) == known:
            return shape.with_frontier(order)


def _smallest_common_intervals(shape: Shape) -> list[tuple[int, int, int]]:
    """Return (k, start, stop) for each two neighbouring places k and k + 1.

    The places from `start` to `stop` hold the smallest set that contains both leaves and is
    consecutive in every order of the tree.
    """
    owner, start, size, _ = shape.edges
    left = np.flatnonzero(owner[:-1] == owner[1:])
    node, right = owner[left], left + 1
    starts = np.where(shape.is_q[node], start[left], shape.start[node])
    stops = np.where(shape.is_q[node], start[right] + size[right], shape.stop[node])
    return list(zip((start[right] - 1).tolist(), starts.tolist(), stops.tolist(), strict=True))


def _order_with_middle(solver: Solver, x: int, z: int, y: int) -> Array | None:
    """Return a fitting order in which z lies between x and y, or None if there is none."""
    for first, last in ((x, y), (y, x)):
        with solver.tentatively():
            if solver.solve([(first, z), (z, last)]):
                return solver.order()
    return None
