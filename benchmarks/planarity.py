"""The planarity test of the notebook, which is built on `PQTree.replace`, beside NetworkX's."""

import json
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
from scipy.spatial import Delaunay

from benchmarks.measure import check, duration, ratio, table, timed

NOTEBOOK = Path(__file__).parent.parent / "notebooks" / "7_planarity.ipynb"


def notebook_is_planar() -> Callable[[Any], bool]:
    """Return the function `is_planar`, as the notebook defines it."""
    names: dict[str, Any] = {}
    for cell in json.loads(NOTEBOOK.read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] == "code" and "is_planar" not in names:
            exec("".join(cell["source"]), names)
    return names["is_planar"]


def triangulation(n: int, seed: int = 0) -> nx.Graph:
    """Return the Delaunay triangulation of n random points, which is planar."""
    triangles = Delaunay(np.random.default_rng(seed).random((n, 2))).simplices.tolist()
    return nx.Graph(edge for a, b, c in triangles for edge in ((a, b), (b, c), (a, c)))


def row(name: str, graph: nx.Graph) -> list[str]:
    ours, is_planar = timed(partial(notebook_is_planar(), graph))
    theirs, expected = timed(partial(nx.is_planar, graph))
    check(is_planar == expected, name)
    return [
        name,
        f"{len(graph):,}",
        duration(ours),
        duration(ours / len(graph)),
        ratio(ours, theirs),
    ]


def main(quick: bool = False) -> None:
    sizes = [1000, 10_000] if quick else [1000, 10_000, 100_000]
    graphs = [("triangulation", triangulation(n)) for n in sizes]
    graphs += [("grid", nx.grid_2d_graph(100, 100)), ("wheel", nx.wheel_graph(10_000))]
    header = ["graph", "vertices", "time", "a vertex", "÷ networkx.is_planar"]
    table("Planarity", header, (row(*own) for own in graphs))
