"""Coarsen the best order into a PQ-tree, until the resamples confirm enough of what it claims.

A tree *settles* three rows if all its orders put the same one in the middle. That is so exactly
when they lie under three different children of a Q-node. At first the best order is one Q-node,
with a nested one for each block (see blocks.py). Neighbouring children are then merged greedily
into *phases*, which are P-nodes. Each step merges the pair whose lost triples are most often wrong
in the resamples. The level only says when to stop, so the tree of a higher level settles nothing
that a lower one leaves open.

Rows are named by their place in the best order. A *cut* lies between two children, and is named by
the row that follows it.
"""

import heapq
from itertools import pairwise

import numpy as np

from pqseriation._types import Array
from pqseriation.resampling.blocks import CoherentSegments

# The triples that are drawn to rank a merge, and to estimate the error of one that is made.
TRIPLES_FOR_RANKING, TRIPLES_FOR_ERROR = 1024, 8192
ALWAYS_MERGED_ERROR = 0.4  # a cut that is wrong this often is removed at any level


class Phases:
    """The sequence of greedy merges, given the resampled `places` of the rows."""

    def __init__(self, places: Array, rng: np.random.Generator, *, is_ring: bool = False) -> None:
        self._places, self._rng, self._is_ring = places, rng, is_ring
        self._nodes = (
            [list(range(places.shape[1] + 1))]
            if is_ring and places.size
            else _initial_nodes(places)
        )
        self._cuts: list[int] = []
        lost, wrong, self._forced_merges = [], [], 0
        before: dict[tuple[int, int], int] = {}  # the neighbouring cuts, by node and cut
        after: dict[tuple[int, int], int] = {}
        heap: list[tuple[float, int, tuple[int, int, int]]] = []

        def push_merge(node: int, cut: int) -> None:
            ends = before[node, cut], cut, after[node, cut]
            heapq.heappush(heap, (-self._error_rate(node, *ends, TRIPLES_FOR_RANKING), node, ends))

        for node, bounds in enumerate(self._nodes):
            for a, b in pairwise(bounds):
                after[node, a], before[node, b] = b, a
            for cut in bounds[1:-1]:
                push_merge(node, cut)
        while heap:
            minus_error, node, (a, cut, b) = heapq.heappop(heap)
            if after.get((node, cut)) != b or before[node, cut] != a:
                continue
            low, high = self._nodes[node][0], self._nodes[node][-1]
            del after[node, cut]
            after[node, a], before[node, b] = b, a
            self._cuts.append(cut)
            lost.append((cut - a) * (b - cut) * (high - low - (b - a)))
            draws = TRIPLES_FOR_ERROR if 20 * (b - a) > high - low else TRIPLES_FOR_RANKING
            # Drawn afresh, since the estimate that won is more likely too high than too low.
            wrong.append(lost[-1] * self._error_rate(node, a, cut, b, draws))
            if -minus_error >= ALWAYS_MERGED_ERROR and self._forced_merges == len(lost) - 1:
                self._forced_merges += 1
            for other in {a, b} - {low, high}:
                push_merge(node, other)
        settled, errors = (np.cumsum([0.0, *own[::-1]])[::-1] for own in (lost, wrong))
        self._accuracy = 1 - errors / np.maximum(settled, 1)  # after each number of merges

    def _error_rate(self, node: int, a: int, cut: int, b: int, draws: int) -> float:
        """Estimate how often the resamples contradict the triples that removing `cut` gives up.

        Such a triple has a row of a:cut, a row of cut:b, and a row from elsewhere in the node.
        """
        low, high = self._nodes[node][0], self._nodes[node][-1]
        outside = high - low - (b - a)
        if not outside:
            return 1.0  # two children settle nothing
        shape = (len(self._places), cut - a, b - cut, outside)
        if np.prod(shape, dtype=float) <= draws:
            r, i, j, k = np.indices(shape).reshape(4, -1)
        else:
            r, i, j, k = (self._rng.integers(size, size=draws) for size in shape)
        is_left = low + k < a
        x, y = self._places[r, a + i], self._places[r, cut + j]
        z = self._places[r, np.where(is_left, low + k, low + k + b - a)]
        is_right = np.where(is_left, (z < x) == (x < y), (x < y) == (y < z))
        if self._is_ring:  # there three rows have no middle, but they do go one way round
            is_right = (x < y).astype(int) + (y < z) + (z < x) == 2
        return 1 - float(is_right.mean())

    def spans(self, level: float) -> Array:
        """Return the finest tree whose settled triples hold in a share `level` of the resamples.

        Each node is a row (start, stop, is_q), which is the form that `from_spans` takes.
        """
        merges = self._forced_merges + int(
            np.argmax(self._accuracy[self._forced_merges :] >= level)
        )
        gone, spans = set(self._cuts[:merges]), []
        for low, *cuts, high in self._nodes:
            kept = [low, *(cut for cut in cuts if cut not in gone), high]
            if len(kept) > (4 if self._is_ring else 3):
                spans += [(low, high, True), *((a, b, False) for a, b in pairwise(kept))]
            elif high - low > 1:
                # A P-node claims only that its rows stay together, so that must reach the level.
                is_whole = np.ptp(self._places[:, low:high], axis=1) < high - low
                if is_whole.mean() >= level:
                    spans.append((low, high, False))
        # Of two equal spans the first counts: it must be a block's own, not its parent's phase.
        return np.array(spans[::-1], dtype=np.int64).reshape(-1, 3)


def _initial_nodes(places: Array) -> list[list[int]]:
    """Return the Q-nodes of the tree before any merge, parents first.

    Each is a list of the boundaries of its children, from the node's start to its stop.
    """
    stretches, nodes = CoherentSegments(places), []
    waiting = [(0, places.shape[1])] if places.size else []
    while waiting:
        low, high = waiting.pop()
        blocks = stretches.blocks(low, high)
        inside = {cut for a, b in blocks for cut in range(a + 1, b)}
        nodes.append([cut for cut in range(low, high + 1) if cut not in inside])
        waiting += blocks
    return nodes
