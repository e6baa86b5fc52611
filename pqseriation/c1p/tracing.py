"""Reduce a PQ-tree by the sets of a family in turn, and keep the trace of each reduction."""

from collections.abc import Iterator
from typing import Any

from pqseriation.c1p.inputs import read_family
from pqseriation.tree import PQTree, reduce_packed
from pqseriation.tree.reduction.trace import Trace


class SetTraces:
    """The traces of `count` sets. `failure` is the position of the first that fails, if any."""

    def __init__(self, data: Any) -> None:
        self._sets = read_family(data, None)
        self.count, self.failure = self._sets.family.height, self._sets.family.first_failure()

    def of(self, numbers: range) -> Iterator[tuple[str, Trace]]:
        """Yield the name and the trace of each of these sets, after those before it are reduced."""
        (indptr, indices, _), names, leaves = self._sets
        tree = PQTree(leaves)
        reduce_packed(tree, indptr[: numbers.start + 1], indices)
        for i in numbers:
            steps = tree.trace(leaves[j] for j in indices[indptr[i] : indptr[i + 1]])
            yield f"Set {i + 1}" + ("" if names is None else f" ({names[i]})"), steps
            tree = steps.tree or tree
