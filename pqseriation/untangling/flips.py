"""The crossings of two trees as a quadratic form in ±1 variables, or *spins*.

A Q-node has one spin, which says whether it is reversed. A P-node has one for each pair of its
children, which says which of the two comes first. A spin is +1 if things stand as in the frontier.
In each tree, exactly one spin decides the order of a given pair of leaves. So with the spins x and
y of the two trees, the number of crossings is (pairs - x W y) / 2 for a sparse matrix W. Maximizing
x W y is the ground-state problem of an Ising model on a bipartite graph.
"""

from itertools import combinations
from typing import Any

import numpy as np

from pqseriation._runtime.forks import loading
from pqseriation._types import Array
from pqseriation.optimize.binary import TOLERANCE, incidence, minimize
from pqseriation.tree.shape import Shape

MAX_BRANCH_AND_BOUND_NODES = 300


class SpinModel:
    """The spins of one shape. Spin k is +1 if the edge `left[k]` is before the edge `right[k]`."""

    def __init__(self, shape: Shape) -> None:
        self.shape, (_, start, size, _) = shape, shape.edges
        self.spin_of_pair = np.zeros((shape.n, shape.n), np.int32)  # by places; upper triangle
        left: list[int] = []
        right: list[int] = []
        self._first_spin_of_node = []
        for node, is_q in enumerate(shape.is_q.tolist()):
            first, stop = shape.first_edge[node : node + 2].tolist()
            self._first_spin_of_node.append(len(left))
            for edge in range(first, stop - 1):
                later = range(edge + 1, stop)
                cells = self.spin_of_pair[
                    start[edge] : start[edge + 1], start[edge + 1] : shape.stop[node]
                ]
                if is_q:
                    cells[:] = len(left)
                else:
                    cells[:] = np.repeat(len(left) + np.arange(len(later)), size[edge + 1 : stop])
                    left += [edge] * len(later)
                    right += later
            if is_q:
                left.append(first)
                right.append(stop - 1)
        self.left, self.right = np.array(left, np.intp), np.array(right, np.intp)

    def order(self, spins: Array) -> Array:
        """Return the order that these spins give.

        Children are sorted by how many siblings they follow, which also copes with cyclic spins.
        """
        followers = np.where(spins > 0, self.right, self.left)
        keys = np.bincount(followers, minlength=len(self.shape.edges.owner))
        return self.shape.order(self.shape.arrange(keys))

    def spins(self, order: Array) -> Array:
        """Return the spins of one of the shape's orders."""
        place = np.argsort(order)[self.shape.frontier[self.shape.edges.start]]
        return np.where(place[self.left] < place[self.right], 1.0, -1.0)

    def triple_count(self) -> float:
        """Return `len(self.triples())` without listing them."""
        k = self.shape.degree[~self.shape.is_q].astype(float)
        return float((k * (k - 1) * (k - 2) / 6).sum())

    def triples(self) -> Array:
        """Return the spins (ab, bc, ac) for each three children a, b, c of a P-node."""
        found = []
        for node in np.flatnonzero(~self.shape.is_q & (self.shape.degree > 2)):
            children = range(self.shape.degree[node])
            number = {
                pair: k
                for k, pair in enumerate(combinations(children, 2), self._first_spin_of_node[node])
            }
            found += [
                (number[a, b], number[b, c], number[a, c]) for a, b, c in combinations(children, 3)
            ]
        return np.array(found, np.intp).reshape(-1, 3)


def coupling_matrix(one: SpinModel, other: SpinModel) -> Any:
    """Return the sparse W, with a row for each spin of `one` and a column for each of `other`.

    Take the pairs of leaves whose order is decided by spin i in one tree and by spin j in the
    other. W[i, j] is the number of them that the two frontiers put in the same order, minus the
    number that they put in opposite orders.
    """
    with loading:
        from scipy.sparse import coo_array

    i, j = np.triu_indices(one.shape.n, 1)
    place_in_other = other.shape.place_of[one.shape.frontier]
    a, b = place_in_other[i], place_in_other[j]
    choices = one.spin_of_pair[i, j], other.spin_of_pair[np.minimum(a, b), np.maximum(a, b)]
    size = len(one.left), len(other.left)
    matrix = coo_array((np.where(a < b, 1.0, -1.0), choices), shape=size).tocsr()
    matrix.eliminate_zeros()
    return matrix


def solve_integer_program(
    one: SpinModel, other: SpinModel, w: Any
) -> tuple[list[Array] | None, float]:
    """Maximize x W y. Return the best spins that were found, if any, and an upper bound.

    There is a 0/1 variable for each spin. Another for each entry of W is 1 if the product of the
    entry's two spins has the opposite sign to the entry, and then costs the entry's magnitude.
    """
    entries, (p, q) = w.tocoo(), w.shape
    width = p + q + entries.nnz
    x, y, z = (
        incidence(list(columns[:, None]), width)
        for columns in (entries.row, p + entries.col, p + q + np.arange(entries.nnz))
    )
    is_negative = entries.data < 0
    difference = x - y * np.sign(entries.data)[:, None]
    # With 0/1 variables, z ≥ |x - y| for a positive entry, and z ≥ |x + y - 1| for a negative one.
    constraints = [
        (z - difference, -1.0 * is_negative, np.inf),
        (z + difference, 1.0 * is_negative, np.inf),
    ]
    # Reversing both trees changes no crossing, so the first spin can be fixed.
    constraints.append((incidence([np.array([0])], width), 0, 0))
    triples = np.vstack([one.triples(), p + other.triples()])
    if len(triples):  # transitivity: 0 ≤ ab + bc - ac ≤ 1
        constraints.append(
            (incidence(list(triples[:, :2]), width) - incidence(list(triples[:, 2:]), width), 0, 1)
        )
    costs = np.append(np.zeros(p + q), abs(entries.data))
    chosen, least, _ = minimize(costs, constraints, MAX_BRANCH_AND_BOUND_NODES)
    spins = None if chosen is None else np.split(1 - 2.0 * chosen[: p + q], [p])
    return spins, costs.sum() - 2 * np.ceil(least - TOLERANCE)
