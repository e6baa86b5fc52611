"""The implication classes: which statements "x is before z" are true or false together.

`classes[x, z]` numbers the class of "x is before z", so `classes[z, x]` is that of its opposite.
If z does not fit between x and y, then "x is before z" and "y is before z" are in one class, and
so are their opposites.

References
----------
T. Gallai, Transitiv orientierbare Graphen, Acta Math. Acad. Sci. Hungar. 18 (1967).
"""

import numpy as np

from pqseriation._runtime.forks import loading
from pqseriation._runtime.threads import checkpoint, interruptible
from pqseriation._types import Array
from pqseriation.near.spanning import SpanningEdges

EDGE_BATCH_SIZE = 1 << 21


def singleton_classes(n: int) -> Array:
    """Return the classes of n points where no statement implies another."""
    return np.arange(n * n, dtype=np.int32).reshape(n, n)


def merge_classes(classes: Array, edges: SpanningEdges) -> Array:
    """Merge the classes of "x is before z" and "y is before z" for each edge (x, z, y)."""
    return interruptible(classes.size, _merge_in_batches, classes, edges, blas=False)


def _merge_in_batches(classes: Array, edges: SpanningEdges) -> Array:
    with loading:
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components

    for start in range(0, len(edges.x), EDGE_BATCH_SIZE):
        checkpoint()
        x, z, y, _ = (column[start : start + EDGE_BATCH_SIZE] for column in edges)
        one, other = classes[x, z], classes[y, z]
        is_new = one != other
        x, z, y = x[is_new], z[is_new], y[is_new]
        ends = np.append(one[is_new], classes[z, x]), np.append(other[is_new], classes[z, y])
        count = int(classes.max()) + 1
        graph = coo_array((np.ones(len(ends[0]), bool), ends), shape=(count, count))
        classes = connected_components(graph, directed=False)[1][classes]
    return classes


def contradicted_pairs(classes: Array) -> Array:
    """Return a mask of the pairs (x, z) whose statement is in one class with its opposite."""
    is_contradicted = np.asarray(classes == classes.T)
    np.fill_diagonal(is_contradicted, False)
    return is_contradicted
