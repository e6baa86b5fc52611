"""Unit interval graphs: the graphs that have a straight enumeration."""

from __future__ import annotations

from collections.abc import Hashable
from itertools import pairwise
from typing import Any

import numpy as np

from pqseriation._runtime.forks import cached_property
from pqseriation._types import Array
from pqseriation.graphs.graph import Graph
from pqseriation.graphs.interval import IntervalResult
from pqseriation.graphs.obstruction import Obstruction
from pqseriation.graphs.verdict import Verdict
from pqseriation.robinson.methods.lexbfs.straight import straight_enumeration


class UnitIntervalResult(Verdict):
    """The result of `recognize_unit_interval`. It is true for a unit interval graph.

    Attributes
    ----------
    intervals : dict or None
        The two ends of an interval for each vertex. Each has length exactly 1, with no rounding.
    order : list or None
        The vertices, in an order in which each one and its neighbours are consecutive.
    enumeration : list of list or None
        The straight enumeration: `order`, cut into blocks of equal closed neighbourhoods.
    certificate : Obstruction or None
        If the graph is not a unit interval graph, a hole, an asteroidal triple or a claw that
        proves it. The other attributes are then None.
    """

    _noun = "a unit interval graph"

    def __init__(self, graph: Graph) -> None:
        self._enumeration = straight_enumeration(graph.adjacency)
        ends = None
        if self._enumeration is not None:
            left = np.empty(graph.n)
            left[self._enumeration.order] = _left_ends(self._enumeration.first.tolist())
            ends = left, left + 1
        super().__init__(graph, ends)

    @cached_property
    def order(self) -> list[Hashable] | None:
        """The vertices in an order that keeps every closed neighbourhood together; or None."""
        return None if self._enumeration is None else self._graph.labelled(self._enumeration.order)

    @cached_property
    def enumeration(self) -> list[list[Hashable]] | None:
        """The straight enumeration: `order`, cut into blocks of equal closed neighbourhoods."""
        if self._enumeration is None or self.order is None:
            return None
        cuts = np.flatnonzero(np.diff(self._enumeration.blocks(), prepend=-1, append=-2))
        return [self.order[start:stop] for start, stop in pairwise(cuts.tolist())]

    def _are_valid_lengths(self, lengths: Array) -> bool:
        return bool((lengths == 1).all())

    def _find_obstruction(self) -> Obstruction:
        general = IntervalResult(self._graph)
        if general.intervals is None:
            assert general.certificate is not None
            return general.certificate
        left, right = np.array(list(general.intervals.values())).T
        return Obstruction("claw", self._graph.labelled(_claw(left, right)))


def _left_ends(first: list[int]) -> Array:
    """Return the left end of a unit interval for each vertex of a straight enumeration's order.

    `first[i]` is the first place in the closed neighbourhood of the vertex at place i. Taken as
    parents, these form a forest. A vertex's depth gives the integer part of its left end, and its
    rank in post-order the fraction (Corneil, Kim, Natarajan, Olariu and Sprague, 1995). The
    denominator is a power of two, so that floats are exact.
    """
    n = len(first)
    size = [1] * n
    for place in reversed(range(n)):
        if first[place] != place:
            size[first[place]] += size[place]
    depth, rank, next_rank = [0] * n, [0] * n, [0] * n
    for place, parent in enumerate(first):
        if parent == place:
            depth[place] = depth[place - 1] + 2 if place else 0
        else:
            depth[place], next_rank[place] = depth[parent] + 1, next_rank[parent]
            next_rank[parent] += size[place]
        rank[place] = next_rank[place] + size[place] - 1
    denominator = 1 << max(size, default=0).bit_length()
    ends: Array = np.array(depth) + np.array(rank) / denominator
    return ends


def _claw(left: Array, right: Array) -> list[int]:
    """Return a claw, with its centre first, in an interval graph that is not a unit one.

    Vertex v lies in the range of maximal cliques from `left[v]` to `right[v]`. Some range lies
    strictly inside another, which is the centre's. The cliques are maximal, so one range ends just
    before the inner one and another begins just after it. These two and the inner one are the
    leaves.
    """
    farthest = np.full(right.max() + 2, -1)  # of the ranges that begin before each clique
    np.maximum.at(farthest, left + 1, right)
    inner = np.argmax(np.maximum.accumulate(farthest)[left] > right)
    centre = np.argmax((left < left[inner]) & (right > right[inner]))
    before, after = np.argmax(right == left[inner] - 1), np.argmax(left == right[inner] + 1)
    return [int(centre), int(before), int(inner), int(after)]


def recognize_unit_interval(graph: Any) -> UnitIntervalResult:
    """Find intervals of length 1 that meet exactly when their vertices are adjacent.

    The method is Corneil's, which takes three sweeps of Lex-BFS.

    Parameters
    ----------
    graph : networkx.Graph or array_like
        An undirected graph, or its square adjacency matrix, which may be sparse. Every nonzero
        entry off the diagonal is an edge, and weights play no part.

    Returns
    -------
    UnitIntervalResult
        True if there are such `intervals`. Otherwise its `certificate` proves that there are none.

    Raises
    ------
    InputError
        If `graph` is directed, or is a matrix that is not square and symmetric or holds NaN.

    See Also
    --------
    recognize_interval : The same with intervals of any length.

    References
    ----------
    D. G. Corneil, A simple 3-sweep LBFS algorithm for the recognition of unit interval graphs,
    Discrete Appl. Math. 138 (2004).

    Examples
    --------
    >>> paw = [[0, 1, 0, 0], [1, 0, 1, 1], [0, 1, 0, 1], [0, 1, 1, 0]]
    >>> recognize_unit_interval(paw).enumeration
    [[0], [1], [2, 3]]
    >>> star = [[0, 1, 1, 1], [1, 0, 0, 0], [1, 0, 0, 0], [1, 0, 0, 0]]
    >>> recognize_unit_interval(star).certificate
    Obstruction(kind='claw', vertices=[0, 1, 2, 3], paths=[])
    """
    return UnitIntervalResult(Graph(graph))
