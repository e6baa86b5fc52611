"""The graph of the steps that avoid one point: its components and its shortest paths.

A step from x to y *avoids* z when x and y are strictly nearer to each other than one of them is to
z. Then z cannot lie between them in a compatible order.
"""

from collections import deque
from typing import Any

import numpy as np

from pqseriation._runtime.forks import loading
from pqseriation._types import Array
from pqseriation.matrix import Proximity
from pqseriation.matrix.sparse import row_numbers, subgraph


def _sparse_avoiding_graph(proximity: Proximity, avoided: int) -> Any:
    """Return the graph of the steps that avoid a point.

    An absent entry is the least similar, so only stored entries can be steps.
    """
    indptr, indices, weights = graph = proximity.adjacency()
    rows, away = row_numbers(indptr), proximity.row(avoided)
    is_step = weights > np.minimum(away[rows], away[indices])
    is_step &= (rows != avoided) & (indices != avoided)
    return subgraph(graph, is_step)


def _dense_search_forest(proximity: Proximity, avoided: int, first: int) -> tuple[Array, Array]:
    """Search breadth first, starting at `first`. Return each point's root and parent."""
    away = proximity.row(avoided)
    root, parent = np.arange(proximity.n), np.arange(proximity.n)
    unseen = np.roll(root, -first)
    unseen = unseen[unseen != avoided]
    queue: deque[int] = deque()
    while len(unseen):
        if not queue:
            queue.append(unseen[0])
            unseen = unseen[1:]
        point = queue.popleft()
        step = proximity.row(point)[unseen]
        is_step = proximity.nearer(step, away[point]) | proximity.nearer(step, away[unseen])
        found, unseen = unseen[is_step], unseen[~is_step]
        root[found], parent[found] = root[point], point
        queue.extend(found.tolist())
    return root, parent


def components(proximity: Proximity, avoided: int) -> Array:
    """Label the connected components of the graph of the steps that avoid a point."""
    if not proximity.is_sparse:
        return _dense_search_forest(proximity, avoided, 0)[0]
    with loading:
        from scipy.sparse.csgraph import connected_components

    return np.asarray(
        connected_components(_sparse_avoiding_graph(proximity, avoided), directed=False)[1]
    )


def shortest_path(proximity: Proximity, start: int, end: int, avoided: int) -> list[int]:
    """Return a shortest avoiding path between two points of one component."""
    if proximity.is_sparse:
        with loading:
            from scipy.sparse.csgraph import breadth_first_order

        parent = breadth_first_order(_sparse_avoiding_graph(proximity, avoided), end)[1]
    else:
        parent = _dense_search_forest(proximity, avoided, end)[1]
    path = [start]
    while path[-1] != end:
        path.append(int(parent[path[-1]]))
    return path
