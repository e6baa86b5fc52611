"""Turn a plot's `order` argument (labels, positions, a tree or a result) into positions."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from pqseriation._types import Array
from pqseriation.draw.plots.values import order_columns_by_peak
from pqseriation.errors import InputError
from pqseriation.matrix import Matrix, Proximity
from pqseriation.matrix.foreign.reorder import positions_by_label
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


class AxisOrder(NamedTuple):
    """The positions of the rows or the columns in drawing order, and the view of their result."""

    positions: Array
    view: View = View(None)  # its tree's frontier runs as the positions do


def view_or_order(order: Order, level: float | None) -> View | Order:
    """Return the `View` of `order` if it is a result, and otherwise `order` unchanged."""
    if isinstance(order, Result):
        return view_of(order, level)
    refuse_level(level)
    return order


def resolve_order(n: int, labels: Labels, order: View | Order) -> AxisOrder:
    """Return the order of `n` points, with the tree and the intervals that come with it."""
    if order is None:
        return AxisOrder(np.arange(n))
    points = Proximity(n, None, None, "similarity", labels)
    if isinstance(order, PQTree | PCTree):
        view = View(None, tree=order, is_ring=isinstance(order, PCTree), caption=caption_of(order))
        return AxisOrder(points.positions(order.frontier()), view)
    if not isinstance(order, View):
        return AxisOrder(points.positions(order))  # type: ignore[arg-type]
    if order.order is None:
        raise InputError("no order fits, so none can be drawn; pq.seriate finds a good one")
    own = np.asarray(order.order)
    positions = _match_positions(points, own, order.labels)
    if isinstance(order.tree, PQTree):
        shown, names = n - order.left_out, order.labels or points.labelled(positions)
        order = order._replace(tree=_tree_over_places(order.tree, own[:shown], names[:shown]))
    return AxisOrder(positions, order)


def resolve_table_orders(
    table: Matrix, values: Any, order: View | Order, *, are_amounts: bool
) -> list[AxisOrder]:
    """Return the orders of a table's rows and of its columns.

    If `order` gives only one of the two, the other is derived from it by `order_columns_by_peak`.
    """

    def following(cells: Any, side: AxisOrder) -> AxisOrder:
        view = side.view
        own = order_columns_by_peak(
            cells, side.positions, are_amounts=are_amounts, is_ring=view.is_ring
        )
        is_dropped = np.isin(own, view.dropped_sets)
        own = own[np.argsort(is_dropped, kind="stable")]
        return AxisOrder(own, View(None, left_out=int(is_dropped.sum())))

    n, m = values.shape
    if orders_columns(table, order):
        columns = resolve_order(m, table.columns, order)
        return [following(values.T, columns), columns]
    rows = resolve_order(n, table.labels, order)
    if rows.view.column_order is not None:
        types = Proximity(m, None, None, "similarity", table.columns)
        return [
            rows,
            AxisOrder(_match_positions(types, rows.view.column_order, rows.view.column_labels)),
        ]
    return [rows, AxisOrder(np.arange(m)) if order is None else following(values, rows)]


def _match_positions(points: Proximity, order: Array, names: Sequence[Hashable] | None) -> Array:
    """Return a result's order as positions in the data, matched by label where that is possible."""
    if len(order) != points.n:
        raise InputError(f"the result orders {len(order):,} items, but the data have {points.n:,}")
    order = np.asarray(order)
    return points.positions(
        order if names is None else positions_by_label(points.labels, names, order)
    )


def _are_same_labels(names: Sequence[Hashable], labels: Sequence[Hashable] | None) -> bool:
    return labels is not None and len(set(names)) == len(labels) and set(names) == set(labels)


def _tree_over_places(tree: PQTree, order: Array, names: Sequence[Hashable]) -> PQTree:
    """Return the tree with each leaf replaced by its place, so that its frontier is the order."""
    if _are_same_labels(names, tree.leaves):
        place = {name: i for i, name in enumerate(names)}
        frontier = np.array([place[leaf] for leaf in tree.frontier()], dtype=np.intp)
    else:
        frontier = np.argsort(order)[frontier_positions(tree)]
    turned = from_spans(range(len(order)), frontier, frontier_spans(tree)[::-1])
    if (np.diff(frontier_positions(turned)) != 1).any():
        raise InputError("the result's tree does not hold its order")
    return turned


def orders_columns(table: Matrix, order: View | Order) -> bool:
    """Return whether a result for sets orders this table's columns, as opposed to its rows.

    Such a result orders the columns of its own input, which may have been this table's transpose.
    The table's shape decides. For a square table the labels decide, and failing that, the axis on
    which the order puts more ones next to each other.
    """
    if not isinstance(order, View) or order.order is None or (leaves := order.items) is None:
        return False
    n, m = map(int, table.values.shape)
    if n != m:
        return len(leaves) == m
    if _are_same_labels(leaves, table.labels) != _are_same_labels(leaves, table.columns):
        return _are_same_labels(leaves, table.columns)
    return _count_adjacent_ones(table.values.T, order.order) >= _count_adjacent_ones(
        table.values, order.order
    )


def _count_adjacent_ones(values: Any, rows: Array) -> int:
    """Count the ones that stand right below another, with the rows in this order."""
    present = (values.tocsr() if is_sparse(values) else values)[rows] != 0
    return int((present[1:].sum() + present[:-1].sum() - (present[1:] != present[:-1]).sum()) // 2)
