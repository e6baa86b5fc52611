"""What the answers about interval graphs and unit interval graphs have in common."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable
from typing import Any

import numpy as np

from pqseriation._runtime.forks import cached_property
from pqseriation._types import Array
from pqseriation.graphs.graph import Graph
from pqseriation.graphs.obstruction import Obstruction


class Verdict(ABC):
    """The base of both results, which hold either intervals or an obstruction."""

    _noun: str

    def __init__(self, graph: Graph, ends: tuple[Array, Array] | None) -> None:
        self._graph = graph
        self._ends = ends

    def __bool__(self) -> bool:
        return self._ends is not None

    @cached_property
    def intervals(self) -> dict[Hashable, tuple[float, float]] | None:
        """A closed interval for each vertex, meeting just those of its neighbours; or None."""
        if self._ends is None:
            return None
        pairs = zip(self._ends[0].tolist(), self._ends[1].tolist(), strict=True)
        return dict(zip(self._graph.vertices, pairs, strict=True))

    @cached_property
    def certificate(self) -> Obstruction | None:
        """An obstruction, found on first use, or None when there are intervals."""
        return None if self else self._find_obstruction()

    @abstractmethod
    def _find_obstruction(self) -> Obstruction: ...

    @abstractmethod
    def _are_valid_lengths(self, lengths: Array) -> bool: ...

    def verify(self, graph: Any) -> bool:
        """Check this result against a graph, by the definitions alone.

        Parameters
        ----------
        graph : networkx.Graph or array_like
            The graph, in any form that `recognize_interval` takes.

        Returns
        -------
        bool
            Whether the intervals represent the graph or, if there are none, whether the graph
            contains the obstruction.
        """
        if self.intervals is None:
            return self.certificate is not None and self.certificate.verify(graph)
        simple = Graph(graph)
        if self.intervals.keys() != set(simple.vertices):
            return False
        left, right = np.array([self.intervals[v] for v in simple.vertices]).reshape(-1, 2).T
        ones, others = simple.neighbours.entry_rows(), simple.neighbours.indices
        apart = int(np.searchsorted(np.sort(right), left).sum())
        # The two ends of each edge meet, and there are as many edges as pairs that meet.
        return (
            self._are_valid_lengths(right - left)
            and bool((left[ones] <= right[others]).all())
            and len(others) == simple.n * (simple.n - 1) - 2 * apart
        )

    def __repr__(self) -> str:
        verdict = self._noun if self else f"not {self._noun}"
        return f"<{type(self).__name__}: {verdict}, n = {self._graph.n:,}>"
