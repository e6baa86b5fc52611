"""`Graph`: a user's graph as adjacency lists, with the look-ups that the algorithms share."""

from collections.abc import Hashable, Iterable, Sequence
from itertools import chain
from typing import Any

import numpy as np

from pqseriation._runtime.forks import cached_property, loading
from pqseriation._types import Array
from pqseriation.c1p.family import Family
from pqseriation.c1p.inputs import nonzero_entries
from pqseriation.errors import InputError
from pqseriation.matrix import Adjacency, Matrix, unpack, validate
from pqseriation.matrix.foreign.sources import cell_name
from pqseriation.matrix.sparse import subgraph
from pqseriation.robinson.methods.lexbfs.straight import unweighted


class Graph:
    """A simple undirected graph on the positions 0 to n - 1, whose labels are `vertices`."""

    def __init__(self, data: Any) -> None:
        read = _read_networkx if hasattr(data, "is_directed") else _read_matrix
        self.vertices, self.adjacency = read(data)
        self.n = len(self.vertices)
        self.neighbours = Family(self.adjacency.indptr, self.adjacency.indices, self.n)

    def labelled(self, positions: Any) -> list[Hashable]:
        """Return the labels of the vertices at these positions."""
        return [self.vertices[i] for i in np.asarray(positions).tolist()]

    def positions(self, labels: Iterable[Hashable]) -> Array | None:
        """Return the positions of these labels, or None if one of them is not a vertex."""
        found = np.array([self.position.get(label, -1) for label in labels], dtype=np.int64)
        return None if (found < 0).any() else found

    @cached_property
    def position(self) -> dict[Hashable, int]:
        """The position of each label."""
        return {vertex: i for i, vertex in enumerate(self.vertices)}

    @cached_property
    def _edge_keys(self) -> Array:
        """The sorted numbers u * n + v of all edges (u, v), with a sentinel at the end."""
        keys = self.neighbours.entry_rows().astype(np.int64) * self.n + self.neighbours.indices
        return np.append(keys, self.n**2)

    def adjacent(self, ones: Any, others: Any) -> Array:
        """Return which of these pairs are edges."""
        keys = np.asarray(ones, dtype=np.int64) * self.n + others
        return np.asarray(self._edge_keys[np.searchsorted(self._edge_keys, keys)] == keys)

    def closed_neighbourhood(self, vertices: Any) -> Array:
        """Return a mask of these vertices and their neighbours."""
        mask = np.zeros(self.n, dtype=bool)
        mask[vertices] = mask[self.neighbours.rows(vertices).indices] = True
        return mask

    def breadth_first(self, source: int, banned: Array) -> tuple[Array, Array]:
        """Search without entering `banned` vertices. Return those reached, and the parents."""
        with loading:
            from scipy.sparse.csgraph import breadth_first_order

        arcs = subgraph(self.adjacency, ~banned[self.adjacency.indices])
        reached, parents = breadth_first_order(arcs, source)
        return reached, parents

    def path_avoiding(self, source: int, target: int, avoided: int) -> list[int]:
        """Return a shortest path whose inner vertices miss `avoided` and its neighbours.

        Such a path must exist.
        """
        banned = self.closed_neighbourhood([avoided])
        banned[source] = False
        parents = self.breadth_first(target, banned)[1].tolist()
        path = [source]
        while path[-1] != target:
            path.append(parents[path[-1]])
        return path


def _read_networkx(graph: Any) -> tuple[Sequence[Hashable], Adjacency]:
    if graph.is_directed():
        raise InputError("the graph is directed; pass graph.to_undirected()")
    lists = dict(graph.adjacency())
    position = {vertex: i for i, vertex in enumerate(graph)}
    rows = [[position[u] for u in lists[v] if u != v] for v in position]
    members = np.fromiter(chain.from_iterable(rows), np.int32)
    # Transposing a symmetric matrix sorts its rows.
    indptr, indices, _ = Family.from_sizes(list(map(len, rows)), members, len(rows)).transposed()
    return tuple(position), unweighted(indptr, indices)


def _may_be_edge_list(data: Any, square: Any) -> bool:
    """Return whether a 2 × 2 or 3 × 3 nested list could also be meant as a list of edges."""
    if not isinstance(data, list | tuple):
        return False
    if len(data) == 2:
        return len(np.unique(square)) > 2
    return len(data) == 3 and isinstance(data[0], tuple) and bool((square != square.T).any())


def _read_matrix(data: Any) -> tuple[Sequence[Hashable], Adjacency]:
    with loading:
        from scipy.sparse import csr_array

    matrix = unpack(data)
    shape = matrix.values.shape
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(
            f"an adjacency matrix is square, but this has the shape {shape}; "
            "for a list of edges pass networkx.Graph(edges)"
        )
    if _may_be_edge_list(data, matrix.values):
        raise InputError(
            f"this may be {shape[0]} edges or an adjacency matrix; pass networkx.Graph(edges), or "
            "a NumPy array for a matrix"
        )
    rows, columns, entries = nonzero_entries(matrix.values)
    is_nan = (entries != entries) & (rows != columns)
    if is_nan.any():
        k = is_nan.argmax()
        cell = cell_name(rows[k], columns[k], matrix.labels, matrix.columns)
        raise InputError(
            f"entry {cell} is NaN; write 0 where there is no edge", cell=(rows[k], columns[k])
        )
    pattern = csr_array((np.ones(len(rows), dtype=np.int8), (rows, columns)), shape=shape)
    proximity = validate(Matrix(pattern, matrix.labels, "similarity", columns=matrix.columns))
    return proximity.leaves, proximity.adjacency()
