"""Read what a plot is given as its order: labels, positions, a tree or a result."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple, Protocol, TypeAlias, runtime_checkable

import numpy as np

from pqseriation._runtime.messages import Option
from pqseriation._types import Array
from pqseriation.draw.plots.values import column_order
from pqseriation.dropping import Dropping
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

COVERAGE = 0.9  # of the intervals of places and of dates
LEVEL = 0.95  # of the phases, unless another is given


@runtime_checkable
class Result(Protocol):
    """A result of any search. Its labels, columns, tree and dates are used where it has them."""

    @property
    def order(self) -> Array | None: ...


@runtime_checkable
class Resampled(Result, Protocol):
    """What a picture needs of `stability`'s result."""

    def places(self, level: float = ...) -> Array: ...
    def tree(self, level: float = ...) -> PQTree: ...


@runtime_checkable
class Near(Protocol):
    """A result of `near_orders`, which alone has a slack."""

    slack: Any


Order: TypeAlias = Result | PQTree | PCTree | Iterable[Hashable] | None


class Phases(NamedTuple):
    """Each row's phase, from 0, and the level at which they hold."""

    numbers: Array
    level: float


class Dates(NamedTuple):
    """Each row's estimate and interval, and the range that was given for it, or NaN."""

    estimates: Array
    intervals: Array
    given: Array
    is_bp: bool
    is_calendar: bool

    @property
    def unit(self) -> str:
        """The unit, if it is known. Plain numbers may as well be depths as years."""
        return "years BP" if self.is_bp else "year" * self.is_calendar


class Events(NamedTuple):
    """Anti-Robinson events to mark, as places (x, z, y): x is farther from z than from y."""

    places: Array
    meaning: str


class Side(NamedTuple):
    """The rows or the columns, as they are to be drawn."""

    positions: Array
    tree: PQTree | PCTree | None = None  # its frontier runs as the positions do
    places: Array | None = None  # the least and the greatest place of each, in that order
    phases: Phases | None = None
    dates: Dates | None = None
    is_ring: bool = False
    coverage: float | None = COVERAGE  # of `places`; None if they are all the possible ones
    events: Events | None = None
    caption: str = ""  # what must be said beside the tree
    left_out: int = 0  # how many of the last positions were dropped
    unknown: Array | None = None  # pairs of places whose entries were dropped


def has_no_order(order: Order) -> bool:
    """Return whether this is a result that says "no"."""
    return isinstance(order, Result) and order.order is None


def arrange(n: int, labels: Labels, order: Order, level: float | None = None) -> Side:
    """Return the order of `n` points, with the tree and the intervals that come with it."""
    if level is not None and (isinstance(order, Near) or not isinstance(order, Resampled)):
        raise InputError(Option("level") + " is for the tree of a result of stability")
    if order is None:
        return Side(np.arange(n))
    points = Proximity(n, None, None, "similarity", labels)
    if isinstance(order, PQTree | PCTree):
        positions, is_ring = points.positions(order.frontier()), isinstance(order, PCTree)
        return Side(positions, order, is_ring=is_ring, caption=caption_of(order))
    if not isinstance(order, Result):
        return Side(points.positions(order))
    if order.order is None:
        raise InputError("no order fits, so none can be drawn; pq.seriate finds a good one")
    if isinstance(order, Dropping):
        return _with_dropped(points, order)
    own, names = np.asarray(order.order), getattr(order, "ordered_labels", None)
    positions = _located(points, own, names)
    side = Side(positions, dates=_dates(order, own), is_ring=getattr(order, "circular", False))
    if isinstance(order, Near):
        return _with_near_orders(side, order)
    if isinstance(order, Resampled):
        level = LEVEL if level is None else level
        if hasattr(order, "phases"):
            side = side._replace(phases=Phases(order.phases(level)[own], level))
        if not side.is_ring:  # whose tree is its phases, and may be cut inside one
            leaves = names or points.labelled(positions)
            side = side._replace(tree=_turned_to(order.tree(level), own, leaves))
        return side._replace(places=np.asarray(order.places(COVERAGE))[own])
    # Only an exact search has a tree of the data's own orders. That of a circle lacks a leaf.
    is_exact = hasattr(order, "orders") or hasattr(order, "leaves")
    exact_tree = getattr(order, "tree", None) if is_exact else None
    if exact_tree is not None and np.array_equal(frontier_positions(exact_tree), own):
        return side._replace(tree=exact_tree)
    return side


def _with_near_orders(side: Side, near: Any) -> Side:
    own = near.order
    tight = np.argsort(own)[np.array(near.tight, np.intp).reshape(-1, 3)]
    return side._replace(
        tree=_turned_to(near.tree, own, near.ordered_labels),
        places=near.places()[own],
        coverage=None,
        events=Events(tight, "by the whole slack") if len(tight) else None,
        caption=caption_of(near.tree),
    )


def _with_dropped(points: Proximity, result: Any) -> Side:
    """Put the points or the items that were dropped after the others."""
    own, names = result.order, result.ordered_labels
    if result.drop in ("points", "items"):
        own, names = np.append(own, result.dropped).astype(np.intp), names + result.dropped_labels
    side = Side(_located(points, own, names), left_out=len(own) - len(result.order))
    if result.drop == "entries":
        side = side._replace(unknown=np.argsort(own)[np.array(result.dropped, np.intp)])
    if result.drop in ("points", "entries"):
        return _with_near_orders(side, result.rest)
    return side._replace(tree=result.tree)


def _dates(result: Any, order: Array) -> Dates | None:
    if (dating := getattr(result, "_dating", None)) is None:
        return None
    intervals = result.date_intervals(COVERAGE)
    era = dating.is_bp, dating.is_calendar
    return Dates(result.dates[order], intervals[order], dating.given[order], *era)


def arrange_table(
    table: Matrix, values: Any, order: Order, level: float | None, *, are_amounts: bool
) -> list[Side]:
    """Return the rows and the columns. A side that has no order of its own follows the other."""

    def following(cells: Any, side: Side) -> Side:
        own = column_order(cells, side.positions, are_amounts=are_amounts, is_ring=side.is_ring)
        is_dropped = np.isin(own, getattr(order, "dropped_sets", []))
        return Side(own[np.argsort(is_dropped, kind="stable")], left_out=int(is_dropped.sum()))

    n, m = values.shape
    if is_of_columns(table, order):
        columns = arrange(m, table.columns, order, level)
        return [following(values.T, columns), columns]
    rows = arrange(n, table.labels, order, level)
    if (own := getattr(order, "column_order", None)) is not None:
        types = Proximity(m, None, None, "similarity", table.columns)
        return [rows, Side(_located(types, own, getattr(order, "ordered_columns", None)))]
    return [rows, Side(np.arange(m)) if order is None else following(values, rows)]


def _located(points: Proximity, order: Array, names: Sequence[Hashable] | None) -> Array:
    """Go by the result's labels where the data have the same, and else by position."""
    if len(order) != points.n:
        raise InputError(f"the result orders {len(order):,} items, but the data have {points.n:,}")
    order = np.asarray(order)
    return points.positions(order if names is None else located(points.labels, names, order))


def _are_same(names: Sequence[Hashable], labels: Sequence[Hashable] | None) -> bool:
    return labels is not None and len(set(names)) == len(labels) and set(names) == set(labels)


def _turned_to(tree: PQTree, order: Array, names: Sequence[Hashable]) -> PQTree:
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


def is_of_columns(table: Matrix, order: Order) -> bool:
    """Consecutive ones orders the columns of what it is given: this table, or its transpose."""
    if not isinstance(order, Result) or order.order is None or hasattr(order, "column_order"):
        return False
    if (leaves := getattr(order, "leaves", None)) is None:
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
