"""The orders that fit a table exactly.

A type is *consecutive* if no row without it stands between two that have it. It is *unimodal* if
its share only rises to a peak and then only falls, which is to say that for every level, the rows
whose share reaches it are consecutive. So both are questions for a PQ-tree.
"""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any

import numpy as np

from pqseriation._types import Array
from pqseriation.tree import PQTree, from_spans, reduce_packed

SHARE_BITS = 40  # shares are rounded to this many bits, to hide the rounding of a row's total


def shares_by_type(table: Any) -> Any:
    """Return each cell's share of its row, as a CSC array."""
    shares = table.tocsc(copy=True)
    fraction, exponent = np.frexp(shares.data / table.sum(axis=1)[shares.indices])
    shares.data = np.ldexp(np.round(fraction * 2.0**SHARE_BITS), exponent - SHARE_BITS)
    return shares


def _columns_with_several_rows(shares: Any) -> Iterator[tuple[Array, Array]]:
    """Yield the row indices and the values of each column with two nonzero cells or more."""
    for start, stop in zip(shares.indptr[:-1], shares.indptr[1:], strict=True):
        if stop - start > 1:
            yield shares.indices[start:stop], shares.data[start:stop]


def is_consecutive_and_unimodal(shares: Any, order: Array) -> tuple[bool, bool]:
    """Return whether in this order every type is consecutive, and whether every one is unimodal."""
    place, unimodal = np.argsort(order), True
    for rows, values in _columns_with_several_rows(shares):
        if np.ptp(place[rows]) >= len(rows):
            return False, False
        slopes = np.sign(np.diff(values[np.argsort(place[rows])]))
        unimodal &= bool((np.diff(slopes[slopes != 0]) <= 0).all())
    return True, unimodal


def exact_trees(shares: Any, leaves: Sequence[Hashable], *, is_presence: bool) -> list[PQTree]:
    """Return a list of up to two PQ-trees, of the orders that fit the table exactly.

    The first holds the orders in which every type is unimodal, and the second those in which every
    type is consecutive. A tree with no orders is omitted. For a table of presences the two are the
    same, so only one is returned.
    """
    n = len(leaves)
    consecutive = PQTree(leaves)
    if reduce_packed(consecutive, shares.indptr, shares.indices) >= 0:
        return []
    if is_presence:
        return [consecutive]
    unimodal = consecutive
    for rows, values in _columns_with_several_rows(shares):
        # Nested P-nodes stand for all the level sets, which would take O(n²) to list.
        falling = np.argsort(-values, kind="stable")
        stops = np.append(np.flatnonzero(np.diff(values[falling])) + 1, [len(rows), n])
        frontier = np.concatenate([rows[falling], np.setdiff1d(np.arange(n), rows)])
        spans = np.column_stack([np.zeros_like(stops), stops, np.zeros_like(stops)])
        intersection = unimodal & from_spans(leaves, frontier, spans)
        if intersection is None:
            return [consecutive]
        unimodal = intersection
    return [unimodal, consecutive]
