"""Reduce a PQ-tree by sets of points, for the methods that list sets that must be consecutive."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from pqseriation._types import Array
from pqseriation.tree import PQTree, reduce_packed

_CACHE_BYTES = 1 << 27
_BYTES_PER_ENTRY = 100  # what a Python set spends on a key, besides the key's own length


class Constraints:
    """A PQ-tree that starts with every order, and a cache of the sets it has been reduced by.

    The same interval comes from many centres or pivots. Looking it up as a bit mask costs
    far less than reducing the tree by it again.

    The cache is emptied when it outgrows its limit.
    """

    def __init__(self, leaves: Iterable[Hashable]) -> None:
        self.tree = PQTree(leaves)
        self._imposed: set[bytes] = set()

    def announce(
        self, *points: Any, source: Array | None = None, classes: Array | None = None
    ) -> None:
        """Tell a trace where the next sets come from. This base class ignores it.

        For balls, `points` is their centre. For IRRI it is two arrays of pivots, `classes` has a
        row for each pair, and `source` gives the pair that each set comes from.
        """

    def impose(self, members: Array) -> int | None:
        """Reduce the tree by the set in each row of a Boolean table.

        Return None on success. Otherwise return the index of the first row that cannot be made
        consecutive, and leave the tree as it was before the call.
        """
        n = members.shape[1]
        packed = np.packbits(members, axis=1)
        fresh: dict[bytes, int] = {}
        for row, key in enumerate(packed.view(f"V{packed.shape[1]}").ravel().tolist()):
            if key not in self._imposed:
                fresh.setdefault(key, row)
        if not fresh:
            return None
        rows = list(fresh.values())
        cells = np.flatnonzero(members[rows])
        starts = np.arange(len(rows) + 1) * n
        indptr = np.searchsorted(cells, starts)
        failed = reduce_packed(self.tree, indptr, cells - starts[:-1].repeat(np.diff(indptr)))
        if failed >= 0:
            return rows[failed]
        if len(self._imposed) * (packed.shape[1] + _BYTES_PER_ENTRY) > _CACHE_BYTES:
            self._imposed.clear()
        self._imposed.update(fresh)
        return None
