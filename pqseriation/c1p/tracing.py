"""Reduce a PQ-tree by the sets of a family in turn, and keep the trace of each reduction."""

from collections.abc import Iterator
from typing import Any

from pqseriation.c1p.inputs import read_family
from pqseriation.tree import PQTree, reduce_packed
from pqseriation.tree.reduction.trace import Trace


class SetTraces:
    """The traces of reducing a PQ-tree by each set of a family in turn.

    `count` is the number of sets. `failure` is the position of the first that fails, or None.
    """

    def __init__(self, data: Any) -> None:
        self._sets = read_family(data, None)
        self.count, self.failure = self._sets.family.height, self._sets.family.first_failure()

    def of(self, numbers: range) -> Iterator[tuple[str, Trace]]:
        """Yield a title and the trace for each set in this range of positions.

        Each trace starts from the tree that the earlier sets leave.
        """
        (indptr, indices, _), names, leaves = self._sets
        tree = PQTree(leaves)
        reduce_packed(tree, indptr[: numbers.start + 1], indices)
        for i in numbers:
            steps = tree.trace(leaves[j] for j in indices[indptr[i] : indptr[i + 1]])
            yield f"Set {i + 1}" + ("" if names is None else f" ({names[i]})"), steps
            tree = steps.tree or tree
