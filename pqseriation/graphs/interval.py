"""Interval graphs: the chordal graphs whose maximal cliques have the consecutive ones property."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import numpy as np

from pqseriation._runtime.forks import cached_property
from pqseriation._types import Array
from pqseriation.c1p.family import Family
from pqseriation.c1p.tucker import minimal_submatrix
from pqseriation.graphs.chordal import Elimination
from pqseriation.graphs.graph import Graph
from pqseriation.graphs.obstruction import Obstruction
from pqseriation.graphs.verdict import Verdict
from pqseriation.tree import PQTree, frontier_positions


class IntervalResult(Verdict):
    """The result of `recognize_interval`. It is true if the graph is an interval graph.

    Attributes
    ----------
    intervals : dict or None
        For each vertex, the indices of the first and the last of the `cliques` that hold it. Two
        such intervals meet exactly when their vertices are adjacent.
    cliques : list of list or None
        The maximal cliques, in an order that keeps those of each vertex consecutive.
    tree : PQTree or None
        All such orders of the cliques. Its leaves are indices into `cliques`.
    certificate : Obstruction or None
        If the graph is not an interval graph, a hole or an asteroidal triple that proves it. The
        other attributes are then None.
    """

    _noun = "an interval graph"

    def __init__(self, graph: Graph) -> None:
        self._elimination = Elimination(graph)
        ends = None
        if self._elimination.is_chordal:
            self._cliques = self._elimination.cliques()
            tree = self._cliques.transposed().tree()
            if tree is not None:
                self._cliques = self._cliques.rows(frontier_positions(tree))
                indptr, holders, _ = self._cliques.transposed()
                ends = holders[indptr[:-1]], holders[indptr[1:] - 1]
        super().__init__(graph, ends)

    @cached_property
    def cliques(self) -> list[list[Hashable]] | None:
        """The maximal cliques, in an order that keeps those of each vertex together; or None."""
        return [self._graph.labelled(sorted(c)) for c in self._cliques.lists()] if self else None

    @cached_property
    def tree(self) -> PQTree | None:
        """The `PQTree` of all such orders, whose leaves are positions in `cliques`; or None."""
        return self._cliques.transposed().tree() if self else None

    def _are_valid_lengths(self, lengths: Array) -> bool:
        return bool((lengths >= 0).all())

    def _find_obstruction(self) -> Obstruction:
        graph = self._graph
        if not self._elimination.is_chordal:
            return Obstruction("hole", graph.labelled(self._elimination.hole()))
        a, b, c = sorted(_asteroidal_triple(graph, self._cliques))
        paths = [graph.path_avoiding(*triple) for triple in ((b, c, a), (a, c, b), (a, b, c))]
        return Obstruction(
            "asteroidal triple", graph.labelled([a, b, c]), [graph.labelled(p) for p in paths]
        )


def _asteroidal_triple(graph: Graph, cliques: Family) -> list[int]:
    """Return an asteroidal triple of a chordal graph whose maximal cliques cannot be ordered.

    In a Tucker matrix, any two of the three columns with the fewest ones are linked by rows that
    miss the third. So without one of those cliques, the rest of the other two lies in a single
    component. In a chordal graph, some vertex of the clique has no neighbour in that component.
    """
    holders = cliques.transposed()
    rows, columns = minimal_submatrix(holders)
    sums = holders.rows(rows).columns(columns).column_sums()
    three = cliques.rows(np.array(columns)[np.argsort(sums, kind="stable")[:3]]).lists()
    triple = []
    for i, clique in enumerate(three):
        removed = np.zeros(graph.n, dtype=bool)
        removed[clique] = True
        source = next(vertex for vertex in three[i - 1] if not removed[vertex])
        component, _ = graph.breadth_first(source, removed)
        triple.append(int(np.flatnonzero(removed & ~graph.closed_neighbourhood(component))[0]))
    return triple


def recognize_interval(graph: Any) -> IntervalResult:
    """Find intervals on a line that meet exactly when their vertices are adjacent.

    Lex-BFS finds the maximal cliques, and a PQ-tree orders them.

    Parameters
    ----------
    graph : networkx.Graph or array_like
        An undirected graph, or its square adjacency matrix, which may be sparse. Every nonzero
        entry off the diagonal is an edge, and weights play no part.

    Returns
    -------
    IntervalResult
        True if there are such `intervals`. Otherwise its `certificate` proves that there are none.

    Raises
    ------
    InputError
        If `graph` is directed, or is a matrix that is not square and symmetric or holds NaN.

    See Also
    --------
    recognize_unit_interval : The same with intervals of equal length.

    References
    ----------
    D. R. Fulkerson and O. A. Gross, Incidence matrices and interval graphs, Pacific J. Math. 15
    (1965).

    Examples
    --------
    >>> square = [[0, 1, 0, 1], [1, 0, 1, 0], [0, 1, 0, 1], [1, 0, 1, 0]]
    >>> result = recognize_interval(square)
    >>> bool(result), result.certificate.kind, result.verify(square)
    (False, 'hole', True)
    """
    return IntervalResult(Graph(graph))
