"""The maximal cliques of a chordal graph, or a hole in any other, from one Lex-BFS.

In a Lex-BFS order of a chordal graph, each vertex's earlier neighbours form a clique (Rose,
Tarjan and Lueker, 1976). It is enough to check that the latest of them, its *parent*, is adjacent
to all the rest.
"""

import numpy as np

from pqseriation.c1p.family import Family
from pqseriation.graphs.graph import Graph
from pqseriation.robinson.methods.lexbfs.straight import lex_sweep


class Elimination:
    """A Lex-BFS order, whose reverse is a perfect elimination order if the graph is chordal."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._order = lex_sweep(graph.adjacency, np.arange(graph.n))
        place = np.argsort(self._order)
        later, earlier = graph.neighbours.entry_rows(), graph.neighbours.indices
        backward = place[earlier] < place[later]
        self._later, self._earlier = later[backward], earlier[backward]
        latest = np.zeros(graph.n, dtype=np.intp)
        np.maximum.at(latest, self._later, place[self._earlier])
        self._parent = self._order[latest]  # meaningless where there is no earlier neighbour
        parents = self._parent[self._later]
        self._faults = np.flatnonzero(
            (parents != self._earlier) & ~graph.adjacent(parents, self._earlier)
        )
        self.is_chordal = not len(self._faults)

    def hole(self) -> list[int]:
        """Return a chordless cycle of four or more vertices of a graph that is not chordal.

        Lex-BFS ensures that a path joins any two earlier neighbours of a vertex and keeps clear
        of its other neighbours.
        """
        vertex, unseen = int(self._later[self._faults[0]]), int(self._earlier[self._faults[0]])
        return [vertex, *self._graph.path_avoiding(unseen, int(self._parent[vertex]), vertex)]

    def cliques(self) -> Family:
        """Return the maximal cliques of a chordal graph.

        A vertex and its earlier neighbours form a clique. It is maximal unless it is exactly the
        set of earlier neighbours of one of the vertex's children.
        """
        n = self._graph.n
        sizes = np.bincount(self._later, minlength=n)
        is_maximal = np.ones(n, dtype=bool)
        is_maximal[self._parent[sizes == sizes[self._parent] + 1]] = False
        members = np.insert(self._earlier, np.cumsum(sizes), np.arange(n))
        return Family.from_sizes(sizes + 1, members, n).rows(self._order[is_maximal[self._order]])
