"""Read what a plot is given as its order: labels, positions, a tree or a result."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from pqseriation._types import Array
from pqseriation.draw.plots.values import column_order
from pqseriation.errors import InputError
from pqseriation.matrix import Matrix, Proximity
from pqseriation.matrix.foreign.reorder import located
from pqseriation.matrix.foreign.sources import Labels, is_sparse
from pqseriation.tree import (
    PCTree,
    PQTree,
    caption_of,
    from_spans,
    frontier_positions,
    frontier_spans,
)
from pqseriation.views import Result, View, refuse_level, view_of

Order: TypeAlias = Result | PQTree | PCTree | Iterable[Hashable] | None


class Side(NamedTuple):
    """The rows or the columns as they are to be drawn, and what stands beside them."""

    positions: Array
    view: View = View(None)  # its tree's frontier runs as the positions do


def view_or_order(order: Order, level: float | None) -> View | Order:
    """Return a result's view, and anything else as it is."""
    if isinstance(order, Result):
        return view_of(order, level)
    refuse_level(level)
    return order


def arrange(n: int, labels: Labels, order: View | Order) -> Side:
    """Return the order of `n` points, with the tree and the intervals that come with it."""
    if order is None:
        return Side(np.arange(n))
    points = Proximity(n, None, None, "similarity", labels)
    if isinstance(order, PQTree | PCTree):
        view = View(None, tree=order, is_ring=isinstance(order, PCTree), caption=caption_of(order))
        return Side(points.positions(order.frontier()), view)
    if not isinstance(order, View):
        return Side(points.positions(order))  # type: ignore[arg-type]
    if order.order is None:
        raise InputError("no order fits, so none can be drawn; pq.seriate finds a good one")
    own = np.asarray(order.order)
    positions = _located(points, own, order.labels)
    if isinstance(order.tree, PQTree):
        shown, names = n - order.left_out, order.labels or points.labelled(positions)
        order = order._replace(tree=_with_frontier(order.tree, own[:shown], names[:shown]))
    return Side(positions, order)


def arrange_table(
    table: Matrix, values: Any, order: View | Order, *, are_amounts: bool
) -> list[Side]:
    """Return the rows and the columns. A side that has no order of its own follows the other."""

    def following(cells: Any, side: Side) -> Side:
        view = side.view
        own = column_order(cells, side.positions, are_amounts=are_amounts, is_ring=view.is_ring)
        is_dropped = np.isin(own, view.dropped_sets)
        own = own[np.argsort(is_dropped, kind="stable")]
        return Side(own, View(None, left_out=int(is_dropped.sum())))

    n, m = values.shape
    if is_of_columns(table, order):
        columns = arrange(m, table.columns, order)
        return [following(values.T, columns), columns]
    rows = arrange(n, table.labels, order)
    if rows.view.column_order is not None:
        types = Proximity(m, None, None, "similarity", table.columns)
        return [rows, Side(_located(types, rows.view.column_order, rows.view.column_labels))]
    return [rows, Side(np.arange(m)) if order is None else following(values, rows)]


def _located(points: Proximity, order: Array, names: Sequence[Hashable] | None) -> Array:
    """Go by the result's labels where the data have the same, and else by position."""
    if len(order) != points.n:
        raise InputError(f"the result orders {len(order):,} items, but the data have {points.n:,}")
    order = np.asarray(order)
    return points.positions(order if names is None else located(points.labels, names, order))


def _are_same(names: Sequence[Hashable], labels: Sequence[Hashable] | None) -> bool:
    return labels is not None and len(set(names)) == len(labels) and set(names) == set(labels)


def _with_frontier(tree: PQTree, order: Array, names: Sequence[Hashable]) -> PQTree:
    """Number the leaves by their places, which makes the order the tree's frontier."""
    if _are_same(names, tree.leaves):
        place = {name: i for i, name in enumerate(names)}
        frontier = np.array([place[leaf] for leaf in tree.frontier()], dtype=np.intp)
    else:
        frontier = np.argsort(order)[frontier_positions(tree)]
    turned = from_spans(range(len(order)), frontier, frontier_spans(tree)[::-1])
    if (np.diff(frontier_positions(turned)) != 1).any():
        raise InputError("the result's tree does not hold its order")
    return turned


def is_of_columns(table: Matrix, order: View | Order) -> bool:
    """Consecutive ones orders the columns of what it is given: this table, or its transpose."""
    if not isinstance(order, View) or order.order is None or (leaves := order.items) is None:
        return False
    n, m = map(int, table.values.shape)
    if n != m:
        return len(leaves) == m
    if _are_same(leaves, table.labels) != _are_same(leaves, table.columns):
        return _are_same(leaves, table.columns)
    return _neighbours(table.values.T, order.order) >= _neighbours(table.values, order.order)


def _neighbours(values: Any, rows: Array) -> int:
    """Count the ones that stand right below another, with the rows in this order."""
    present = (values.tocsr() if is_sparse(values) else values)[rows] != 0
    return int((present[1:].sum() + present[:-1].sum() - (present[1:] != present[:-1]).sum()) // 2)
