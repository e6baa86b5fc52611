"""Lexicographic breadth-first search."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from pqseriation.errors import InputError
from pqseriation.graphs.graph import Graph
from pqseriation.robinson.methods.lexbfs.straight import lex_sweep


def lex_bfs(graph: Any, *, start: Hashable = None) -> list[Hashable]:
    """Return the vertices in the order of a lexicographic breadth-first search (Lex-BFS).

    The next vertex is the one whose visited neighbours were visited earliest. Ties go to the
    vertex that comes first in the graph.

    Parameters
    ----------
    graph : networkx.Graph or array_like
        An undirected graph, or its square adjacency matrix, which may be sparse. Every nonzero
        entry off the diagonal is an edge, and weights play no part.
    start : hashable, optional
        The vertex to visit first. By default it is the graph's first.

    Returns
    -------
    list
        The vertices, by their labels if they have any, and otherwise by their positions.

    Raises
    ------
    InputError
        If `graph` is not an undirected graph, or `start` is not one of its vertices.

    See Also
    --------
    lex_bfs_plus : Break ties by an earlier order.

    References
    ----------
    D. J. Rose, R. E. Tarjan and G. S. Lueker, Algorithmic aspects of vertex elimination on
    graphs, SIAM J. Comput. 5 (1976).

    Examples
    --------
    >>> lex_bfs([[0, 0, 1], [0, 0, 1], [1, 1, 0]], start=1)
    [1, 2, 0]
    """
    simple = Graph(graph)
    priority = np.arange(simple.n)
    if start is not None:
        first = _position(simple, start, "start is")
        priority = np.append(first, np.delete(priority, first))
    return simple.labelled(lex_sweep(simple.adjacency, priority))


def lex_bfs_plus(graph: Any, previous: Iterable[Hashable]) -> list[Hashable]:
    """Return a Lex-BFS+ order: a Lex-BFS that breaks its ties by an earlier order.

    Parameters
    ----------
    graph : networkx.Graph or array_like
        An undirected graph, or its square adjacency matrix, which may be sparse. Every nonzero
        entry off the diagonal is an edge, and weights play no part.
    previous : iterable of hashable
        An order of all the vertices. A tie goes to the vertex that comes last in it.

    Returns
    -------
    list
        The vertices in the order in which they are visited.

    Raises
    ------
    InputError
        If `graph` is not an undirected graph, or `previous` is not an order of its vertices.

    References
    ----------
    D. G. Corneil, A simple 3-sweep LBFS algorithm for the recognition of unit interval graphs,
    Discrete Appl. Math. 138 (2004).

    Examples
    --------
    >>> lex_bfs_plus([[0, 0, 1], [0, 0, 1], [1, 1, 0]], [2, 0, 1])
    [1, 2, 0]
    """
    simple = Graph(graph)
    if not isinstance(previous, Iterable):
        raise InputError(f"previous must be an order of the vertices, not {previous!r:.60}")
    order = np.array([_position(simple, v, "previous holds") for v in previous], dtype=np.int64)
    counts = np.bincount(order, minlength=simple.n)
    if (counts != 1).any():
        i = int(np.argmax(counts != 1))
        fault = "repeats" if counts[i] else "lacks"
        raise InputError(f"previous {fault} the vertex {simple.vertices[i]!r}")
    return simple.labelled(lex_sweep(simple.adjacency, order[::-1]))


def _position(graph: Graph, vertex: Hashable, context: str) -> int:
    try:
        return graph.position[vertex]
    except (KeyError, TypeError):
        raise InputError(f"{context} {vertex!r:.60}, which is not a vertex of the graph") from None
