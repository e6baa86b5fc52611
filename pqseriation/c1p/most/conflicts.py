"""Split a family into the connected components of its overlap graph that have no order.

Two sets *overlap* when they meet and neither holds the other. A family has consecutive ones exactly
when each component has, so the components can be solved one at a time.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pqseriation._runtime.forks import loading
from pqseriation._types import Array
from pqseriation.c1p.family import Family

PAIRS_PER_BATCH = 1 << 21  # pairs of intersecting sets that are held at once


class FailingComponent(NamedTuple):
    """The distinct sets of one component. `copies[i]` holds set i's positions in the family."""

    family: Family
    copies: list[list[int]]


def failing_components(family: Family) -> Iterator[FailingComponent]:
    """Yield each component that lacks consecutive ones, restricted to the columns that it uses."""
    if family.first_failure() is None:
        return
    sizes = family.row_sums()
    copies = [same for same in family.equal_row_groups() if 1 < sizes[same[0]] < family.width]
    distinct = family.rows([positions[0] for positions in copies])
    component = _overlap_components(distinct)
    by_component = np.argsort(component, kind="stable")
    indptr, indices, _ = distinct.rows(by_component)
    cuts = np.flatnonzero(np.diff(component[by_component], prepend=-1, append=-1))
    for start, stop in pairwise(cuts.tolist()):
        if stop - start < 3:
            continue
        used, members = np.unique(indices[indptr[start] : indptr[stop]], return_inverse=True)
        part = _without_duplicate_columns(
            Family.from_sizes(np.diff(indptr[start : stop + 1]), members, len(used))
        )
        if part.first_failure() is not None:
            yield FailingComponent(part, [copies[i] for i in by_component[start:stop]])


def _overlap_components(family: Family) -> Array:
    """Number each set's component. The time grows with the number of pairs that meet."""
    with loading:
        from scipy.sparse import coo_array, csr_array
        from scipy.sparse.csgraph import connected_components

    k, sizes = family.height, family.row_sums()
    ones = np.ones(len(family.indices), dtype=np.int32)
    matrix = csr_array((ones, family.indices, family.indptr), shape=(k, family.width))
    by_column = matrix.T.tocsr()
    pieces = np.cumsum(matrix @ family.column_sums()) // PAIRS_PER_BATCH
    component = np.arange(k, dtype=np.int32)
    for start, stop in pairwise(np.flatnonzero(np.diff(pieces, prepend=-1, append=-1)).tolist()):
        shared = (matrix[start:stop] @ by_column).tocoo()
        a, b = shared.row + start, shared.col
        joins = (shared.data < np.minimum(sizes[a], sizes[b])) & (component[a] != component[b])
        ends = component[a[joins]], component[b[joins]]
        graph = coo_array((np.ones(len(ends[0])), ends), shape=(k, k))
        component = connected_components(graph, directed=False)[1][component]
    return component


def _without_duplicate_columns(family: Family) -> Family:
    """Return the family with only one of each group of equal columns.

    A family of more than 62 rows is returned unchanged, since a column must fit in one integer.
    """
    if family.height > 62:
        return family
    signature = np.zeros(family.width, dtype=np.int64)
    np.add.at(signature, family.indices, 1 << family.entry_rows().astype(np.int64))
    return family.columns(np.unique(signature, return_index=True)[1])
