"""The Lex-BFS method of Laurent and Seminaroti (2017).

An order is compatible exactly when it agrees with a straight enumeration of every level graph. The
method keeps a weak order, at first one block of all the points, and goes up the levels. At each
it orders the level graph's components, orients each one's straight enumeration to agree with the
weak order, and takes their common refinement.

The tree grows on the way. A component that lies within one block can be reversed, and becomes a
Q-node over its own blocks. Several components within one block can be permuted, and come under
a P-node. A component that reaches out of the block cannot be reversed, and its blocks join the
Q-node that the block belonged to.

As published, the method visits every level, of which there can be n²/2. Here each block moves
straight to the next level that splits it, and sees only the part of that level graph that bears
on it (`level_graphs.py`), so there are under n rounds. The levels passed over could only have
shown that no order fits, and one check of the final order covers them all.
"""

from typing import NamedTuple

import numpy as np

from pqseriation._types import Array
from pqseriation.matrix import Adjacency, Proximity
from pqseriation.robinson.check import is_compatible
from pqseriation.robinson.methods.lexbfs.level_graphs import LevelGraph, LevelGraphBuilder
from pqseriation.robinson.methods.lexbfs.straight import Enumeration, straight_enumeration
from pqseriation.robinson.outcome import Outcome
from pqseriation.tree import from_spans


class _Refinement(NamedTuple):
    """The points of the blocks that were just split, in their new order.

    The other arrays give each point's old block, its component in the level graph, and its new
    block.
    """

    point: Array
    old_block: Array
    component: Array
    new_block: Array
    is_free: Array  # whether the component lies within the old block


def solve(proximity: Proximity, rng: np.random.Generator) -> Outcome:
    """Return the tree of all compatible orders. Nothing is random."""
    n = proximity.n
    levels = LevelGraphBuilder(_sparse_similarity(proximity))
    order, place = np.arange(n, dtype=np.int64), np.arange(n, dtype=np.int64)
    blocks = _runs(np.zeros(n), order)
    nodes = [np.empty((0, 3), dtype=np.int32)]  # parents before children
    while len(blocks):
        level = levels.graphs_that_split(order, place, blocks)
        enumeration = straight_enumeration(level.graph)
        refined = None if enumeration is None else _common_refinement(level, enumeration)
        if refined is None:
            return Outcome(None)
        places = np.sort(place[refined.point])
        order[places], place[refined.point] = refined.point, places
        nodes += _new_nodes(refined, places)
        blocks = _runs(refined.new_block, places)
    if not is_compatible(proximity, order):
        return Outcome(None)
    return Outcome(from_spans(proximity.leaves, order, np.vstack(nodes[::-1], dtype=np.int32)))


def _sparse_similarity(proximity: Proximity) -> Adjacency:
    """Return the matrix as a weighted graph of similarities, without the least similar pairs."""
    if proximity.is_sparse:
        return proximity.adjacency()
    ranks = proximity.ranks(spare=36)
    farthest = ranks.max(initial=0)
    kept = (ranks > 0) & (ranks < farthest)
    return Adjacency(
        np.append(0, np.cumsum(kept.sum(axis=1), dtype=np.int64)),
        np.nonzero(kept)[1].astype(np.int32),
        (farthest - ranks[kept]).astype(np.float64),
    )


def _common_refinement(level: LevelGraph, enumeration: Enumeration) -> _Refinement | None:
    """Return the common refinement of the weak order and a level graph's straight enumeration.

    Each component is first oriented to agree with the weak order. Return None if they conflict.
    """
    old_block, side = level.block[enumeration.order], level.side[enumeration.order]
    component, block = enumeration.components(), enumeration.blocks()
    # A component runs from its separators before the block to those after it. If it can, then
    # its blocks' numbers rise with the side, on average; otherwise it is reversed.
    starts = np.flatnonzero(np.diff(component, prepend=-1))
    local = block - block[starts][component]
    centred = np.bincount(component)[component] * local - np.add.reduceat(local, starts)[component]
    is_reversed = np.add.reduceat(side * centred, starts) < 0
    before, after = np.minimum.reduceat(side, starts), np.maximum.reduceat(side, starts)
    oriented = np.where(is_reversed[component], -block, block)
    arranged = np.lexsort((side, oriented, component, (before + after)[component], old_block))
    if (np.diff(3 * old_block[arranged] + side[arranged]) < 0).any():
        return None
    own = arranged[side[arranged] == 0]
    is_free = ((before == 0) & (after == 0))[component[own]]
    point = level.point[enumeration.order[own]]
    return _Refinement(point, old_block[own], component[own], block[own], is_free)


def _new_nodes(refined: _Refinement, places: Array) -> list[Array]:
    """Return the new P-nodes and then the new Q-nodes, as spans of the order."""
    free = refined.is_free
    nodes = []
    for is_q, parent, child in (
        (False, refined.old_block, refined.component),
        (True, refined.component, refined.new_block),
    ):
        spans = _runs(parent[free], places[free], child[free])
        nodes.append(np.column_stack([spans, np.full(len(spans), is_q)]))
    return nodes


def _runs(keys: Array, places: Array, parts: Array | None = None) -> Array:
    """Return (start, stop) of each run of equal `keys` within which the value of `parts` changes.

    The three arrays are parallel, and `places` gives each element's place in the order. Without
    `parts`, all the runs of two or more elements are returned.
    """
    parts = places if parts is None else parts
    firsts = np.flatnonzero(np.diff(keys, prepend=-1))
    lasts = np.flatnonzero(np.diff(keys, append=-1))
    several = parts[firsts] != parts[lasts]
    return np.column_stack([places[firsts[several]], places[lasts[several]] + 1])
