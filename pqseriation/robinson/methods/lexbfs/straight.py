"""Straight enumerations of unit interval graphs, by the three Lex-BFS sweeps of Corneil (2004).

A *block* is a class of vertices with the same closed neighbourhood. A *straight enumeration*
orders the blocks so that each closed neighbourhood is consecutive. Only unit interval graphs
have one, and for each connected component it is unique up to reversal.
"""

from typing import NamedTuple

import numpy as np

from pqseriation._runtime.jit import choose, kernel
from pqseriation._types import Array
from pqseriation.matrix import Adjacency
from pqseriation.robinson.sweeps.sweep_sparse import sparse_sweep

SWEEPS = 3


class Enumeration(NamedTuple):
    """An order of the vertices in which every closed neighbourhood is consecutive.

    The closed neighbourhood of `order[i]` runs from the place `first[i]` to the place `last[i]`.
    """

    order: Array
    first: Array
    last: Array

    def components(self) -> Array:
        """Return the index of the connected component of the vertex at each place."""
        numbers: Array = np.cumsum(self.first == np.arange(len(self.first))) - 1
        return numbers

    def blocks(self) -> Array:
        """Return the index of the block of the vertex at each place."""
        return np.cumsum(np.diff(self.first + self.last, prepend=-1) > 0) - 1


def unweighted(indptr: Array, indices: Array) -> Adjacency:
    """Return a graph with all weights 1, on which Similarity-First Search is Lex-BFS."""
    return Adjacency(indptr, indices, np.ones(len(indices)))


def lex_sweep(graph: Adjacency, priority: Array) -> Array:
    """Return the Lex-BFS order of an `unweighted` graph; ties go to the earliest in `priority`.

    With each vertex's neighbours listed by priority, the sweep has nothing to sort.
    """
    priority = np.ascontiguousarray(priority, dtype=np.int64)
    listed = np.empty_like(graph.indices)
    list_in_order = choose(_sort_adjacency_lists, work=len(priority) + len(listed))
    list_in_order(graph.indptr, graph.indices, priority, graph.indptr.copy(), listed)
    return sparse_sweep(graph._replace(indices=listed), priority)


@kernel(allocates=False)
def _sort_adjacency_lists(
    indptr: Array, indices: Array, order: Array, ends: Array, listed: Array
) -> None:
    """Copy the adjacency lists to `listed`, each sorted as the vertices stand in `order`."""
    for vertex in order:
        for k in range(indptr[vertex], indptr[vertex + 1]):
            listed[ends[indices[k]]] = vertex
            ends[indices[k]] += 1


def straight_enumeration(graph: Adjacency) -> Enumeration | None:
    """Return a straight enumeration of an `unweighted` graph, or None when it has none.

    One Lex-BFS is followed by two Lex-BFS+, unless an earlier sweep is straight already. Any
    start will do; one of least degree is often an end.
    """
    n = len(graph.indptr) - 1
    priority = np.argsort(np.diff(graph.indptr), kind="stable")
    place, reach = np.empty(n, dtype=np.int64), np.empty((2, n), dtype=np.int64)
    for _ in range(SWEEPS):
        order = lex_sweep(graph, priority)
        place[order] = np.arange(n)
        is_straight = choose(_is_straight, work=n + len(graph.indices))
        if is_straight(graph.indptr, graph.indices, place, reach):
            return Enumeration(order, reach[0], reach[1])
        priority = order[::-1]
    return None


@kernel(allocates=False)
def _is_straight(indptr: Array, indices: Array, place: Array, reach: Array) -> bool:
    """Return whether every closed neighbourhood is consecutive, and record its two ends."""
    for vertex in range(len(place)):
        first = last = place[vertex]
        for k in range(indptr[vertex], indptr[vertex + 1]):
            first = min(first, place[indices[k]])
            last = max(last, place[indices[k]])
        if last - first != indptr[vertex + 1] - indptr[vertex]:
            return False
        reach[0, place[vertex]], reach[1, place[vertex]] = first, last
    return True
