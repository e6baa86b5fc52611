"""A tree's choices as spins, and the crossings of two trees as a quadratic form in them.

A Q-node has one choice, whether it is flipped, and a P-node has one for each pair of its children.
Each pair of leaves is turned round by exactly one choice in each tree. With +1 for a choice as it
stands and -1 for the opposite, the crossings are (pairs - x W y) / 2 for a sparse matrix W.
"""

from itertools import combinations
from typing import Any

import numpy as np

from pqseriation._runtime.forks import loading
from pqseriation._types import Array
from pqseriation.optimize.binary import incidence, minimize
from pqseriation.tree.shape import Shape

MOST_NODES = 300


class Flips:
    """The choices of a shape. Each puts the edge `left` before the edge `right`, or after it."""

    def __init__(self, shape: Shape) -> None:
        self.shape, (_, start, size, _) = shape, shape.edges
        self.of_places = np.zeros((shape.n, shape.n), np.int32)  # above the diagonal
        left: list[int] = []
        right: list[int] = []
        self._first_of = []
        for node, is_q in enumerate(shape.is_q.tolist()):
            first, stop = shape.first_edge[node : node + 2].tolist()
            self._first_of.append(len(left))
            for edge in range(first, stop - 1):
                later = range(edge + 1, stop)
                cells = self.of_places[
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
        """Return the order of these spins. Children go by how many siblings they follow."""
        followers = np.where(spins > 0, self.right, self.left)
        keys = np.bincount(followers, minlength=len(self.shape.edges.owner))
        return self.shape.order(self.shape.arrange(keys))

    def spins(self, order: Array) -> Array:
        """Return the spins of one of the shape's orders."""
        place = np.argsort(order)[self.shape.frontier[self.shape.edges.start]]
        return np.where(place[self.left] < place[self.right], 1.0, -1.0)

    def triple_count(self) -> float:
        """Return how many triples of siblings could be put in a cycle."""
        k = self.shape.degree[~self.shape.is_q].astype(float)
        return float((k * (k - 1) * (k - 2) / 6).sum())

    def triples(self) -> Array:
        """Return the choices (ab, bc, ac) for each three children a, b, c of a P-node."""
        found = []
        for node in np.flatnonzero(~self.shape.is_q & (self.shape.degree > 2)):
            children = range(self.shape.degree[node])
            number = {
                pair: k for k, pair in enumerate(combinations(children, 2), self._first_of[node])
            }
            found += [
                (number[a, b], number[b, c], number[a, c]) for a, b, c in combinations(children, 3)
            ]
        return np.array(found, np.intp).reshape(-1, 3)


def agreements(one: Flips, other: Flips) -> Any:
    """Return W: for each two choices, their pairs of leaves that agree, less those that cross."""
    with loading:
        from scipy.sparse import coo_array

    i, j = np.triu_indices(one.shape.n, 1)
    there = other.shape.place_of[one.shape.frontier]
    a, b = there[i], there[j]
    choices = one.of_places[i, j], other.of_places[np.minimum(a, b), np.maximum(a, b)]
    size = len(one.left), len(other.left)
    matrix = coo_array((np.where(a < b, 1.0, -1.0), choices), shape=size).tocsr()
    matrix.eliminate_zeros()
    return matrix


def best_spins(one: Flips, other: Flips, w: Any) -> tuple[list[Array] | None, float]:
    """Maximize x W y by an integer program. Return the best spins found, and an upper bound.

    There is a variable for each choice, and one for each entry of W, which is 1 if the entry's two
    choices go against its sign.
    """
    entries, (p, q) = w.tocoo(), w.shape
    width = p + q + entries.nnz
    x, y, z = (
        incidence(list(columns[:, None]), width)
        for columns in (entries.row, p + entries.col, p + q + np.arange(entries.nnz))
    )
    is_negative = entries.data < 0
    difference = x - y * np.sign(entries.data)[:, None]
    constraints = [
        (z - difference, -1.0 * is_negative, np.inf),
        (z + difference, 1.0 * is_negative, np.inf),
    ]
    constraints.append((incidence([np.array([0])], width), 0, 0))  # the mirror image is as good
    if len(triples := np.vstack([one.triples(), p + other.triples()])):
        constraints.append(
            (incidence(list(triples[:, :2]), width) - incidence(list(triples[:, 2:]), width), 0, 1)
        )
    costs = np.append(np.zeros(p + q), abs(entries.data))
    chosen, least, _ = minimize(costs, constraints, MOST_NODES)
    spins = None if chosen is None else np.split(1 - 2.0 * chosen[: p + q], [p])
    return spins, costs.sum() - 2 * np.ceil(least - 1e-4)
