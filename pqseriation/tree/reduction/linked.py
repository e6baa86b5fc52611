"""A tree under reduction: its table of nodes, and transactions on that table."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pqseriation._runtime.jit import choose, kernel
from pqseriation._types import Array
from pqseriation.tree.reduction import intersection
from pqseriation.tree.reduction.nodes import (
    COLUMNS,
    DEGREE,
    FIRST,
    FIRST_LEAF,
    FIRST_UNUSED,
    HEADER,
    JOURNAL_END,
    KIND,
    LAST,
    LAST_MARK,
    LEAF,
    MARK,
    NONE,
    P_NODE,
    PARENT,
    PSEUDO,
    Q_NODE,
    SAVED,
    SIBLING_A,
    SIBLING_B,
    STATES,
    STRUCTURE,
    TOP,
    TRANSACTION,
    other_sibling,
)
from pqseriation.tree.reduction.reduce import reduce_sets
from pqseriation.tree.reduction.replace import replace_leaves
from pqseriation.tree.shape import Shape

MOST_LEAVES = 50_000_000  # the index of every cell then fits in 32 bits
COUNTER_LIMIT = 2**32 - 1 - STATES
SLICE = 1 << 20  # members reduced between two chances for Ctrl-C
SPARE_ROWS = 3  # a template makes its new nodes before it frees an old one
CACHE_LINE = 64

# Interpreted microseconds.
COST_OF_SET, COST_OF_MEMBER = 15, 4


@kernel(allocates=False)
def _flatten(nodes: Array, frontier: Array, spans: Array) -> int:
    """Write out the leaves, and the spans in preorder. Return the number of spans.

    While a span is open, its row holds the way back: its start, the next sibling, the enclosing
    span and the node itself.
    """
    placed = count = 0
    open_span = -1
    previous, node = NONE, nodes[TOP + FIRST]
    while node != NONE or open_span >= 0:
        if node == NONE:
            finished = open_span
            previous, open_span = spans[finished, 3], spans[finished, 2]
            node = spans[finished, 1]
            spans[finished, 1] = placed
            spans[finished, 2] = nodes[previous + KIND] == Q_NODE
        elif nodes[node + KIND] == LEAF:
            frontier[placed] = (node - FIRST_LEAF) // COLUMNS
            placed += 1
            previous, node = node, other_sibling(nodes, node, previous)
        else:
            spans[count, 0] = placed
            spans[count, 1] = other_sibling(nodes, node, previous)
            spans[count, 2] = open_span
            spans[count, 3] = node
            open_span = count
            count += 1
            previous, node = NONE, nodes[node + FIRST]
    return count


def _call_kernel(function: Callable[..., Any], work: int, *arrays: Array) -> Any:
    """Call a kernel. Interpreted, it gets memoryviews, which Python indexes twice as fast."""
    chosen = choose(function, work)
    return chosen(*[array.data for array in arrays]) if chosen is function else chosen(*arrays)


def expect_members(count: int) -> None:
    """Announce that sets with about this many members in all will come, over many calls.

    If that work is worth compiling, compiled code is then used from the first call on.
    """
    choose(reduce_sets, 0, upcoming=COST_OF_MEMBER * count)


def _zero_rows(count: int) -> Array:
    """Allocate rows that each fill one cache line. Memory is taken only as they get used."""
    flat = np.zeros((count + 1) * COLUMNS, dtype=np.uint32)
    skip = -flat.__array_interface__["data"][0] % CACHE_LINE // flat.itemsize
    return flat[skip : skip + count * COLUMNS]


def node_numbers(positions: Array) -> Array:
    """Return the nodes in these rows, counting from the first leaf."""
    return FIRST_LEAF + COLUMNS * positions.astype(np.int64)


class LinkedTree:
    """Booth and Lueker's structure. A change counts only once `commit` has been called.

    Each method first undoes whatever was left uncommitted, so an exception at any moment, even
    during the undoing, loses nothing.
    """

    nodes: Array
    journal: int  # where it begins
    _cells: Any
    _queue: Array
    _leaf_capacity: int

    def __init__(self, shape: Shape) -> None:
        self.n = shape.n
        self._allocate(self.n)
        nodes = self.nodes
        nodes[HEADER + FIRST_UNUSED] = FIRST_LEAF + COLUMNS * (self.n + len(shape.start))
        nodes[PSEUDO + KIND] = Q_NODE
        if self.n > 0:
            root = FIRST_LEAF + COLUMNS * (self.n if self.n > 1 else 0)
            nodes[TOP + KIND], nodes[TOP + DEGREE] = P_NODE, 1
            nodes[TOP + FIRST] = nodes[TOP + LAST] = root
            nodes[root + PARENT] = TOP
        if self.n > 1:
            self._link(shape)

    def _allocate(self, leaves: int, kept: Array | None = None) -> None:
        """Make a table with room for so many leaves, which begins with the cells `kept`."""
        rows = FIRST_LEAF // COLUMNS + 2 * leaves + SPARE_ROWS
        nodes, queue = _zero_rows(2 * rows), np.empty(rows, dtype=np.uint32)
        if kept is not None:
            nodes[: len(kept)] = kept
        nodes[HEADER + JOURNAL_END] = rows * COLUMNS
        table = {"nodes": nodes, "_cells": nodes.data, "journal": rows * COLUMNS}
        vars(self).update(
            table, _queue=queue, _leaf_capacity=leaves
        )  # in one step, whatever Ctrl-C does

    def child_rows(self, shape: Shape) -> Array:
        """Return the node at the lower end of each edge of the shape that the tree began as."""
        _, start, _, child = shape.edges
        return node_numbers(np.where(child < 0, shape.frontier[start], self.n + child))

    def _link(self, shape: Shape) -> None:
        nodes, owner = self.nodes, shape.edges.owner
        inner = node_numbers(self.n + np.arange(len(shape.start)))
        below = self.child_rows(shape)
        first, last = below[shape.first_edge[:-1]], below[shape.first_edge[1:] - 1]
        nodes[inner + KIND] = np.where(shape.is_q, Q_NODE, P_NODE)
        nodes[inner + DEGREE] = np.where(shape.is_q, 0, shape.degree)
        nodes[inner + FIRST], nodes[inner + LAST] = first, last
        nodes[below + PARENT] = np.where(shape.is_q, NONE, inner)[owner]
        nodes[below[1:] + SIBLING_A], nodes[below[:-1] + SIBLING_B] = below[:-1], below[1:]
        nodes[first + SIBLING_A] = nodes[last + SIBLING_B] = NONE
        nodes[first + PARENT] = nodes[last + PARENT] = inner

    def commit(self) -> None:
        self._cells[HEADER + JOURNAL_END] = self.journal

    def has_changes(self) -> bool:
        return bool(self._cells[HEADER + JOURNAL_END] != self.journal)

    def roll_back(self) -> None:
        if self.has_changes():
            rows = self.nodes.reshape(-1, COLUMNS)
            saved = rows[self.journal // COLUMNS : self._cells[HEADER + JOURNAL_END] // COLUMNS]
            rows[saved[:, SAVED] // COLUMNS, :STRUCTURE] = saved[:, :STRUCTURE]
            self.commit()

    def _begin_transaction(self, longest: int) -> None:
        """Start a transaction whose sets, repeats included, have at most `longest` members."""
        self.roll_back()
        if self._cells[HEADER + TRANSACTION] >= COUNTER_LIMIT:
            self.nodes[SAVED : self.journal : COLUMNS] = 0
            self._cells[HEADER + TRANSACTION] = 0
        self._cells[HEADER + TRANSACTION] += 1
        if longest > len(self._queue):
            self._queue = np.empty(longest, dtype=np.uint32)

    def _reserve_marks(self, reductions: int) -> None:
        """Reset the marks if their counter would overflow within this many reductions."""
        if self._cells[HEADER + LAST_MARK] + STATES * reductions > COUNTER_LIMIT:
            self.nodes[TOP + MARK : self.journal : COLUMNS] = 0
            self._cells[HEADER + LAST_MARK] = 0

    def reduce(self, bounds: Array, members: Array) -> int:
        """Reduce by packed sets of valid positions. Return the first that fails, or -1."""
        count = len(bounds) - 1
        fits = len(members) <= len(self._queue)
        self._begin_transaction(0 if fits else int(np.diff(bounds).max(initial=0)))
        work = COST_OF_SET * count + COST_OF_MEMBER * len(members)
        done = 0
        while done < count:
            stop = min(count, done + SLICE)
            if len(members) > SLICE:
                stop = min(stop, int(bounds.searchsorted(bounds[done] + SLICE)))
            self._reserve_marks(stop - done)
            part = bounds[done : stop + 1]
            failed: int = _call_kernel(reduce_sets, work, self.nodes, self._queue, part, members)
            if failed >= 0:
                return done + failed
            done = stop
        return -1

    def replace(self, members: Array, count: int, n: int) -> list[int] | None:
        """Replace the leaves in the distinct rows `members` by `count` new ones, in a tree of n.

        Return the rows of the new leaves, or None if the members cannot be made consecutive.
        """
        self.roll_back()
        if n + count > self._leaf_capacity:
            self._allocate(min(2 * (n + count), MOST_LEAVES), self.nodes[: self.journal])
        self._begin_transaction(0)
        self._reserve_marks(1)
        new_rows = np.empty(count, np.int32)
        work = COST_OF_SET + 2 * COST_OF_MEMBER * (len(members) + count)
        is_done = _call_kernel(replace_leaves, work, self.nodes, self._queue, members, new_rows)
        return list(new_rows.tolist()) if is_done else None

    def intersect(self, other: Shape) -> bool:
        """Keep only the orders that `other` has too. Return whether there are any."""
        self._begin_transaction(2 * self.n)
        if self.n < 3:
            return True
        edges = other.edges
        self._reserve_marks(len(edges.start) + len(other.start))
        plan = np.zeros((len(other.start), intersection.PLAN_COLUMNS), dtype=np.int64)
        plan[:, intersection.LOW] = other.first_edge[:-1]
        plan[:, intersection.HIGH] = other.first_edge[1:]
        plan[1:, intersection.UP] = other.edge_above
        plan[:, intersection.IS_Q] = other.is_q
        stand_ins = node_numbers(other.frontier[edges.start]).astype(np.uint32).repeat(2)
        work = (COST_OF_SET + 2 * COST_OF_MEMBER) * len(edges.start)
        return bool(
            _call_kernel(
                intersection.reduce_by_plan, work, self.nodes, self._queue, plan, stand_ins
            )
        )

    def shape(self, rows: Array | None = None) -> Shape:
        """Return the shape. After a replacement, `rows` must give each position's row."""
        self.roll_back()
        n = self.n if rows is None else len(rows)
        if n < 2:
            return Shape.free(n)
        frontier: Array = np.empty(n, dtype=np.int32)
        spans = np.empty((n, 4), dtype=np.int64)
        count = _call_kernel(_flatten, n, self.nodes, frontier, spans)
        if rows is not None:
            by_row = np.argsort(rows)
            frontier = by_row[np.searchsorted(rows[by_row], frontier)]
        return Shape.from_spans(frontier, spans[:count, :3])
