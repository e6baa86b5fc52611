"""`Obstruction`: the proof that a graph is not an interval graph, or not a unit one."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from pqseriation._types import Array
from pqseriation.c1p.obstruction import join_labels
from pqseriation.graphs.graph import Graph


@dataclass(frozen=True)
class Obstruction:
    """A part of a graph that no intervals can represent. `str()` explains it in plain words.

    Attributes
    ----------
    kind : {"hole", "asteroidal triple", "claw"}
        A hole is a cycle of four or more vertices with no chord. An asteroidal triple is three
        vertices, each two of which are joined by a path that avoids the third and its neighbours.
        A claw is a vertex with three neighbours of which no two are adjacent. It rules out only
        intervals of equal length.
    vertices : list
        The hole in order round the cycle, or the triple, or the claw with its centre first.
    paths : list of list
        For an asteroidal triple, `paths[i]` is the path that avoids `vertices[i]`. Otherwise empty.

    References
    ----------
    C. G. Lekkerkerker and J. C. Boland, Representation of a finite graph by a set of intervals on
    the real line, Fund. Math. 51 (1962).
    """

    kind: Literal["hole", "asteroidal triple", "claw"]
    vertices: list[Hashable]
    paths: list[list[Hashable]] = field(default_factory=list)

    def verify(self, graph: Any) -> bool:
        """Check that a graph contains this obstruction, by the definition of its kind.

        Parameters
        ----------
        graph : networkx.Graph or array_like
            The graph, in any form that `recognize_interval` takes.

        Returns
        -------
        bool
            Whether it does.
        """
        simple = Graph(graph)
        vertices = simple.positions(self.vertices)
        if vertices is None or len(np.unique(vertices)) < len(vertices):
            return False
        degrees = simple.neighbours.rows(vertices).columns(vertices).row_sums().tolist()
        if self.kind == "claw":
            return bool(degrees == [3, 1, 1, 1])
        if self.kind == "hole":
            is_cycle = simple.adjacent(vertices, np.roll(vertices, 1)).all()
            return bool(is_cycle) and len(degrees) >= 4 and set(degrees) == {2}
        return len(vertices) == len(self.paths) == 3 and all(
            _joins_and_avoids(simple, simple.positions(path), np.roll(vertices, -i))
            for i, path in enumerate(self.paths)
        )

    def __str__(self) -> str:
        if self.kind == "claw":
            return (
                f"Not a unit interval graph: {self.vertices[0]} is joined to each of "
                f"{join_labels(self.vertices[1:])}, and no two of those are joined (a claw)."
            )
        vertices = join_labels(self.vertices)
        if self.kind == "hole":
            return f"Not an interval graph: the cycle {vertices} has no chord (a hole)."
        lines = [
            f"Not an interval graph: none of {vertices} can lie between the other "
            "two (an asteroidal triple)."
        ]
        for vertex, path in zip(self.vertices, self.paths, strict=True):
            lines.append(
                f"  From {path[0]} to {path[-1]}, clear of {vertex} and its neighbours: "
                + join_labels(path)
            )
        return "\n".join(lines)


def _joins_and_avoids(graph: Graph, path: Array | None, triple: Array) -> bool:
    """Return whether the path joins `triple[1]` and `triple[2]` and avoids `triple[0]`.

    To avoid a vertex, the path must miss its closed neighbourhood.
    """
    return bool(
        path is not None
        and len(path) > 1
        and {path[0], path[-1]} == set(triple[1:])
        and graph.adjacent(path[:-1], path[1:]).all()
        and not graph.closed_neighbourhood(triple[:1])[path].any()
    )
