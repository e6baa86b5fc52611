"""The shortest path that is an order of a PQ-tree, by dynamic programming from the leaves up.

joins.py describes the tables, and fills those of nodes with two children. At a wider node the paths
from one leaf grow a child at a time: along a Q-node, and through every subset of a P-node's
children. That takes O(2^degree n³) time at worst, and O(n²) memory. It is the method of Burkard,
Deineko and Woeginger for the travelling salesman on PQ-trees.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

import pqseriation.tree  # noqa: F401  (before its modules, or two threads could deadlock)
from pqseriation._runtime.jit import choose, kernel
from pqseriation._runtime.memory import require
from pqseriation._runtime.threads import SLICE_ENTRIES, all_slices
from pqseriation._types import Array
from pqseriation.matrix.storage import row
from pqseriation.seriation.methods.path.joins import (
    Tables,
    copy_to_transpose,
    fill_row_bounds,
    join_two_children,
    min_plus_product,
    relax_row,
    row_as_tuple,
)
from pqseriation.tree.shape import Shape

MAX_DEGREE = 8  # the exact method takes every P-node with at most so many children
MAX_DEGREE_OF_SMALL_NODE = 14  # and one with up to so many, if it has few enough leaves
MAX_ADDITIONS = 2e9  # which limits the leaves of such a node
ADDITIONS_PER_SLICE = 1 << 28
MIN_PAIRS_FOR_THREADS = 1 << 15  # pairs of leaves that a node joins


def too_wide(shape: Shape) -> Array:
    """Return, for each node, whether it has too many children for the exact method."""
    degree, size = shape.degree, (shape.stop - shape.start).astype(float)
    costly = 2.0 ** np.minimum(degree, MAX_DEGREE_OF_SMALL_NODE) * size**3 > MAX_ADDITIONS
    return ~shape.is_q & (degree > np.where(costly, MAX_DEGREE, MAX_DEGREE_OF_SMALL_NODE))


def _table_layout(shape: Shape) -> tuple[Tables, Array]:
    """Return the layout of all the nodes' tables, and the rectangles of the root's table.

    A table has an entry for each pair of leaves at which a path through the node can start and end.
    They lie in the first and the last child of a Q-node, or in any two children of a P-node.
    """
    owner, start, size, child = shape.edges
    stop, last = start + size, shape.first_edge[owner + 1] - 1
    is_first = np.arange(len(owner)) == shape.first_edge[owner]
    leads = np.where(shape.is_q[owner], is_first, np.arange(len(owner)) != last)
    left = np.where(shape.is_q[owner], start[last], stop)
    upper = np.column_stack([start, stop, left, stop[last]])[leads]
    inner = np.hstack([upper, upper[:, [2, 3, 0, 1]]]).reshape(-1, 4)
    leaves = np.arange(shape.n)[:, None] + [0, 1, 0, 1]
    firsts = 2 * owner[leads].searchsorted(np.arange(len(shape.start) + 1))
    first = np.where(child < 0, len(inner) + start, firsts[child])
    children = np.column_stack(
        [start, stop, first, np.where(child < 0, first + 1, firsts[child + 1])]
    )
    return Tables(shape.first_edge, children, np.vstack([inner, leaves])), inner[: firsts[1]]


@kernel(allocates=False)
def _extend_through_child(
    best: Array, tree: Tables, edge: int, entries: Array, exits: Array
) -> None:
    """Extend paths through all the leaves of the child at `edge`.

    `entries[b]` is the length of a path that enters the child at leaf b. `exits[r]` is lowered to
    the least length of such a path that goes on to cover the child and ends at leaf r.
    """
    for k in range(tree.children[edge, 2], tree.children[edge, 3]):
        top, bottom, left, right = row_as_tuple(tree.rectangles, k)
        for b in range(top, bottom):
            if entries[b] < np.inf:
                relax_row(exits[left:right], best[b, left:right], entries[b])


@kernel(allocates=False)
def _paths_from_leaf(
    d: Array, best: Array, tree: Tables, node: int, leaf: int, paths: Array, spare: Array
) -> int:
    """Find the shortest paths that start at a leaf and cover some of a node's children.

    `paths[subset, end]` gets the length of the path that covers that subset of a P-node's children
    and ends at that leaf. A Q-node needs only one row. Return the child that holds the starting
    leaf.
    """
    edge, degree = tree.first_edge[node], tree.first_edge[node + 1] - tree.first_edge[node]
    children = tree.children[edge : edge + degree]
    start, stop, own = children[0, 0], children[-1, 1], 0
    while children[own, 1] <= leaf:
        own += 1
    for a in range(start, stop):
        spare[a] = 0.0 if a == leaf else np.inf
        for subset in range(len(paths)):
            paths[subset, a] = np.inf
    in_line = len(paths) == 1
    _extend_through_child(best, tree, edge + own, spare, paths[0 if in_line else 1 << own])
    for state in range(1, degree) if in_line else range(len(paths) * degree):
        if in_line:
            before = after = 0
            child = degree - 1 - state if own else state
            previous = child + 1 if own else child - 1
            start, stop = children[previous, 0], children[previous, 1]
        else:
            before, child = divmod(state, degree)
            after = before | 1 << child
            if after == before or not (before >> own) & 1:
                continue
        left, right = children[child, 0], children[child, 1]
        for b in range(left, right):
            spare[b] = np.inf
        for a in range(start, stop):
            if paths[before, a] < np.inf:
                relax_row(spare[left:right], d[a, left:right], paths[before, a])
        _extend_through_child(best, tree, edge + child, spare, paths[after])
    return own


@kernel(allocates=False)
def _fill_wide_table(
    d: Array, best: Array, tree: Tables, node: int, leaves: Array, paths: Array, spare: Array
) -> None:
    """Fill the rows and columns of `leaves` in the table of a node with more than two children."""
    first, last = tree.first_edge[node], tree.first_edge[node + 1] - 1
    for leaf in leaves:
        own = first + _paths_from_leaf(d, best, tree, node, leaf, paths, spare)
        for edge in range(first, last + 1):
            if edge != own and (len(paths) > 1 or edge == first + last - own):
                for r in range(tree.children[edge, 0], tree.children[edge, 1]):
                    best[leaf, r] = best[r, leaf] = paths[-1, r]


@kernel(allocates=False)
def _backtrack(
    d: Array, best: Array, tree: Tables, nodes: Array, route: Any, paths: Array, spare: Array
) -> None:
    """Trace the optimal path back: from its two ends in each node, find its ends in each child.

    `route` holds each node's number of subsets, each edge's child, each node's first place in the
    result, and the result. A node's two end leaves already stand at the ends of its segment there.
    """
    subsets, inner, begins, order = route
    for node in nodes:
        edge, degree = tree.first_edge[node], tree.first_edge[node + 1] - tree.first_edge[node]
        children = tree.children[edge : edge + degree]
        start, stop = children[0, 0], children[-1, 1]
        end = begins[node] + stop - start
        leaf, exit_ = order[begins[node]], order[end - 1]
        own = _paths_from_leaf(d, best, tree, node, leaf, paths[: subsets[node]], spare)
        state, child = subsets[node] - 1, degree - 1 - own
        for _ in range(degree):
            if subsets[node] > 1:
                child = 0
                while children[child, 1] <= exit_:
                    child += 1
                state ^= 1 << child
            previous = child + 1 if own else child - 1
            entry, next_exit, least = leaf, leaf, np.inf
            if child != own:
                if subsets[node] == 1:
                    start, stop = children[previous, 0], children[previous, 1]
                for k in range(children[child, 2], children[child, 3]):
                    top, bottom, left, right = row_as_tuple(tree.rectangles, k)
                    for b in range(top, bottom if left <= exit_ < right else top):
                        for a in range(start, stop):
                            length = paths[state, a] + d[b, a] + best[exit_, b]
                            if length < least:
                                entry, next_exit, least = b, a, length
            order[end - 1] = exit_
            end -= children[child, 1] - children[child, 0]
            order[end] = entry
            if inner[edge + child] >= 0:
                begins[inner[edge + child]] = end
            exit_, child = next_exit, previous


@kernel
def _permute_distances(values: Array, frontier: Array, d: Array, start: int, stop: int) -> None:
    """Copy the rows start:stop of the distances into `d`, in the order of the tree's leaves."""
    buffer = np.zeros(len(frontier))
    for i in range(start, stop):
        found = row(values, frontier[i], buffer)
        for j in range(len(frontier)):
            d[i, j] = found[np.uint32(frontier[j])]


def _batches(nodes: Array, sums: Array) -> list[Array]:
    """Split the nodes into batches of about equal work, between which Ctrl-C can be seen.

    `sums` holds the number of additions that each node takes.
    """
    return np.split(nodes, np.flatnonzero(np.diff(sums[nodes].cumsum() // ADDITIONS_PER_SLICE)) + 1)


class _DynamicProgram:
    """One run of the dynamic programme."""

    def __init__(self, values: Array, shape: Shape, advance: Callable[[float], None]) -> None:
        n = shape.n
        self.shape, self.advance = shape, advance
        self.tree, self.root = _table_layout(shape)
        self.subsets = 1 << np.where(shape.is_q | (shape.degree == 2), 0, shape.degree)
        size = shape.stop - shape.start
        self.pairs = (size**2 - np.bincount(shape.edges.owner, shape.edges.size**2)) / 2
        self.work = 10 * float(self.pairs @ self.subsets)
        need = 8 * n * (2 * n + 8 * int(self.subsets.max()) + 200)  # and the vectors of bounds
        require(need, f"the shortest path through a tree of {n:,} leaves")
        self.d, self.best = np.empty((2, n, n))
        self.bounds = np.empty((2 * MAX_DEGREE_OF_SMALL_NODE, 3, n))
        gather, frontier = (
            choose(_permute_distances, self.work, values.ndim),
            shape.frontier.astype(np.intp),
        )

        def job(start: int, stop: int) -> None:
            gather(values, frontier, self.d, start, stop)
            np.fill_diagonal(self.best[start:stop, start:stop], 0)  # new pages can take seconds

        self._in_slices(job, 0, n, SLICE_ENTRIES // (8 * n))

    @staticmethod
    def _in_slices(job: Callable[[int, int], object], start: int, stop: int, step: float) -> None:
        all_slices(lambda i, j: job(start + i, start + j) is None, stop - start, 1 + int(step))

    def fill(self) -> None:
        """Fill the tables, children first."""
        shape, spare = self.shape, np.empty(self.shape.n)
        is_small = (shape.degree == 2) & (self.pairs < MIN_PAIRS_FOR_THREADS)
        sums, nodes = self.pairs * (shape.stop - shape.start), np.arange(len(is_small))[::-1].copy()
        for run in np.split(nodes, np.flatnonzero(np.diff(is_small[nodes])) + 1):
            if is_small[run[0]]:
                for batch in _batches(run, sums):
                    choose(join_two_children, self.work)(
                        self.d, self.best, self.tree, self.bounds, batch, spare
                    )
                    self.advance(self.pairs[batch].sum() / self.pairs.sum())
                continue
            for node in run.tolist():
                (self._join_in_parallel if shape.degree[node] == 2 else self._fill_wide)(node)
                self.advance(self.pairs[node] / self.pairs.sum())

    def _join_in_parallel(self, node: int) -> None:
        """Do what `join_two_children` does for one node, on all cores."""
        edge = self.tree.first_edge[node]
        for source, own, other in ((self.d, edge, edge + 1), (self.best, edge + 1, edge)):
            left, right, first, last = self.tree.children[own].tolist()
            top, bottom = self.tree.children[other, :2].tolist()
            table = self.tree.rectangles[first:last]
            choose(fill_row_bounds, self.work)(self.best, table, self.bounds)

            def job(
                start: int,
                stop: int,
                source: Array = source,
                table: Array = table,
                columns: Any = (left, right),
            ) -> None:
                spare = np.empty(self.shape.n)
                choose(min_plus_product, self.work)(
                    source, self.best, table, self.bounds, (start, stop), spare
                )
                choose(copy_to_transpose, self.work)(self.best, start, stop, *columns)

            width = right - left
            self._in_slices(
                job,
                top,
                bottom,
                min(ADDITIONS_PER_SLICE // width**2, 4 * MIN_PAIRS_FOR_THREADS // width),
            )

    def _fill_wide(self, node: int) -> None:
        """Fill the table of a node with more than two children.

        The table is symmetric, so paths need to start only in the smaller of a Q-node's two end
        children, or in every child of a P-node but the largest.
        """
        n, subsets = self.shape.n, int(self.subsets[node])
        spans = self.tree.children[self.tree.first_edge[node] : self.tree.first_edge[node + 1], :2]
        ends = sorted(spans[[0, -1]] if subsets == 1 else spans, key=lambda span: span[1] - span[0])
        fill, size = choose(_fill_wide_table, self.work), int(spans[-1, 1] - spans[0, 0])
        for start, stop in ends[:-1]:  # one at a time, so that no two threads write one cell
            self._in_slices(
                lambda *rows: fill(
                    self.d,
                    self.best,
                    self.tree,
                    node,
                    np.arange(*rows),
                    np.empty((subsets, n)),
                    np.empty(n),
                ),
                start,
                stop,
                ADDITIONS_PER_SLICE // (4 * subsets * size**2),
            )

    def order(self) -> Array:
        """Return the best path through the root, as places."""
        shape, n = self.shape, self.shape.n
        order, ends = np.empty(n, dtype=np.intp), []
        for top, bottom, left, right in self.root[::2]:
            part = self.best[top:bottom, left:right]
            i = int(part.min(axis=1).argmin())
            ends.append((part[i].min(), top + i, left + part[i].argmin()))
        _, order[0], order[-1] = min(ends)
        route = (self.subsets, shape.edges.child, np.zeros(len(self.subsets), np.intp), order)
        paths, spare = np.empty((self.subsets.max(), n)), np.empty(n)
        for batch in _batches(
            np.arange(len(self.subsets)), self.subsets * (shape.stop - shape.start) ** 2
        ):
            choose(_backtrack, self.work)(self.d, self.best, self.tree, batch, route, paths, spare)
        return order


def shortest_order(values: Array, shape: Shape, advance: Callable[[float], None]) -> Array:
    """Return the order of a tree with the shortest path. No node may be `too_wide`.

    `values` is a square or a condensed vector of float64 whose sums are finite.
    """
    if shape.n < 3:
        return shape.frontier.astype(np.intp)
    program = _DynamicProgram(values, shape, advance)
    program.fill()
    return shape.frontier[program.order()].astype(np.intp)
