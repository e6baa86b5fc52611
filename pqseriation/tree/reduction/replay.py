"""Run the reduction's own kernels, uncompiled, and note each template that they apply.

The kernels hold no hook for this, so an ordinary reduction pays nothing. Instead `reduce_queue`
is run with three of the names that it calls bound to wrappers of the same kernels.
"""

from collections.abc import Callable
from functools import partial
from types import FunctionType
from typing import NamedTuple

import numpy as np

from pqseriation._types import Array
from pqseriation.tree.reduction.bubble import bubble
from pqseriation.tree.reduction.linked import LinkedTree, node_numbers
from pqseriation.tree.reduction.nodes import COLUMNS, FIRST_LEAF, NONE, PARENT, TALLY
from pqseriation.tree.reduction.reduce import reduce_queue
from pqseriation.tree.reduction.templates import CASES, P1, match_p_node, match_q_node
from pqseriation.tree.shape import Shape


class Match(NamedTuple):
    node: int  # its number as an inner node of the shape before the reduction
    template: str | None  # None if no template matches
    is_root: bool  # whether the whole set lies below the node


class Replay(LinkedTree):
    """One reduction of a shape by distinct positions, halted after `limit` templates."""

    def __init__(self, shape: Shape, members: Array, limit: float = np.inf) -> None:
        super().__init__(shape)
        self.matches: list[Match] = []
        self._start, self._limit = shape, limit
        if len(members) > 1:
            wrappers = {
                "bubble": self._bubble,
                "match_p_node": partial(self._match, match_p_node),
                "match_q_node": partial(self._match, match_q_node),
            }
            watched = FunctionType(reduce_queue.__code__, reduce_queue.__globals__ | wrappers)
            self._begin_transaction(len(members))
            self._queue[: len(members)] = node_numbers(members)
            watched(self._cells, self._queue.data, len(members))
            self.commit()

    def _bubble(self, nodes: Array, queue: Array, size: int, mark: int) -> bool:
        """Bubble up while every child knows its parent.

        Otherwise this phase could give up before any template is tried, with no node to blame,
        and the pseudo-node could hide the Q-node that it stands for.
        """
        cells = self.child_rows(self._start) + PARENT
        known = self.nodes[cells]
        self.nodes[cells] = node_numbers(self.n + self._start.edges.owner)
        have_met = bubble(nodes, queue, size, mark)
        self.nodes[cells] = known
        return have_met

    def _match(
        self, kernel: Callable[..., int], nodes: Array, node: int, is_root: bool, mark: int
    ) -> int:
        if len(self.matches) >= self._limit:
            return NONE
        tally = self.nodes[TALLY + P1 : TALLY + len(CASES)]
        tally[:] = 0
        result = kernel(nodes, node, is_root, mark)
        template = None if result == NONE else CASES[P1 + int(tally.argmax())]
        self.matches.append(Match((node - FIRST_LEAF) // COLUMNS - self.n, template, is_root))
        return result
