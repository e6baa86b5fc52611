"""`View`: the data that a picture needs from a result.

Each result makes its own view, and `draw` reads only that, so `draw` imports no result class.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, NamedTuple, Protocol, runtime_checkable

import numpy as np

from pqseriation._runtime.messages import Option, abridged
from pqseriation._types import Array, Kind
from pqseriation.errors import InputError
from pqseriation.tree import PCTree, PQTree, caption_of
from pqseriation.tree.captioned import captioned

COVERAGE = 0.9  # of the intervals of places and of dates
DEFAULT_LEVEL = 0.95  # of the phases, unless another is given
MAX_NAMED = 12  # how many of the things that were left out a caption names


@runtime_checkable
class Result(Protocol):
    """Any object with an `order`, which may be of a user's own class."""

    @property
    def order(self) -> Array | None: ...


@runtime_checkable
class Resampled(Result, Protocol):
    """What a picture needs of `stability`'s result."""

    def places(self, level: float = ...) -> Array: ...
    def tree(self, level: float = ...) -> Any: ...


@runtime_checkable
class HasPhases(Protocol):
    """A resampled result that also divides its rows into phases."""

    def phases(self, level: float = ...) -> Array: ...


class Phases(NamedTuple):
    """The number of each row's phase, counted from 0, and the `level` that gave these phases."""

    numbers: Array
    level: float


class Dates(NamedTuple):
    """Each row's estimated date, its interval, and the range that was given for it, or NaN."""

    estimates: Array
    intervals: Array
    given: Array
    era: str  # "AD" for the calendar, the unit of an age, or "" for plain numbers

    @property
    def is_age(self) -> bool:
        """Whether larger numbers are earlier."""
        return self.era not in ("AD", "")

    @property
    def unit(self) -> str:
        """The unit, if it is known. Plain numbers may as well be depths as years."""
        return {"AD": "year", "BP": "years BP", "b2k": "years b2k"}.get(self.era, self.era)


class FitTest(NamedTuple):
    """Two integer matrices, in the result's order, with which a page tests any order for fit.

    `rank` numbers the entries from nearest to farthest. An order fits within the slack if, going
    outwards from the diagonal along each row, no cell's `limit` is below the `rank` of an earlier
    cell.
    """

    rank: Array
    limit: Array
    slack: str


class View(NamedTuple):
    """What a picture shows of a result.

    `order` holds positions in the data, and is None if no order fits. The other arrays are sorted
    by it, and events and entries are given as places in it.
    """

    order: Array | None
    labels: Sequence[Hashable] | None = None
    kind: Kind | None = None
    is_ring: bool = False
    column_order: Array | None = None
    column_labels: Sequence[Hashable] | None = None
    items: Sequence[Hashable] | None = None  # the sets' members, if the result is one for sets
    tree: Any = None
    caption: str = ""  # a sentence that must stand beside the tree
    places: Array | None = None  # the least and the greatest place of each
    coverage: float | None = COVERAGE  # of `places`; None if they are all the possible ones
    phases: Phases | None = None
    dates: Dates | None = None
    tight: Sequence[Any] = ()  # the anti-Robinson events that use the whole slack
    left_out: int = 0  # how many points were dropped; they come last in `order`
    dropped_labels: Sequence[Hashable] = ()  # their labels, where `labels` holds only the others
    dropped_entries: Sequence[Any] = ()
    dropped_sets: Sequence[int] = ()  # as positions
    certificate: Any = None
    explain: Callable[[], list[str]] | None = None  # paragraphs on what the tree means
    fit_test: Callable[[], "FitTest"] | None = None  # if only some of the tree's orders fit


class Viewable:
    """The base of the results that have more to show than their order."""

    def _view(self, plain: View, level: float | None) -> View:
        """Return the result's `View`, built on `plain`, which holds only the order and labels."""
        return plain


def view_of(result: Result, level: float | None = None) -> View:
    """Return the view of a result. `level` is that of the phases, for a result of `stability`."""
    fields = ("ordered_labels", "kind", "circular", "column_order", "ordered_columns")
    view = View(result.order, *(getattr(result, name, None) for name in fields))  # type: ignore[arg-type]
    if isinstance(result, Viewable):
        view = result._view(view, level)
    elif isinstance(result, Resampled):
        view = with_resamples(view, result, level)
    if view.places is None or view.coverage is None:
        refuse_level(level)
    return view


def tree_and_view(shown: Any, level: float | None) -> tuple[PQTree | PCTree, View]:
    """Return a tree with an empty view, or a result's tree with its view."""
    if not isinstance(shown, Result):
        refuse_level(level)
        return shown, View(None)
    view = view_of(shown, level)
    tree = view.tree
    if tree is None and view.phases is not None and isinstance(shown, Resampled):
        tree = shown.tree(view.phases.level)
    if tree is None and view.is_ring:
        tree = getattr(shown, "pc_tree", None)  # of circular sets
    if tree is None or view.order is None:
        raise InputError(
            f"only a PQTree or a PCTree can be drawn, and this {type(shown).__name__} has none"
            + (", since no order fits" if view.order is None else "")
        )
    labels = view.order.tolist() if view.labels is None else view.labels
    n = len(tree.leaves)
    return tree, view._replace(labels=labels[:n], dropped_labels=labels[n:])


def tree_and_order(
    shown: Any, order: Iterable[Hashable] | None, level: float | None = None
) -> tuple[PQTree | PCTree, Iterable[Hashable] | None]:
    """Return the tree of a still picture, and the order in which to draw it.

    That is the given order, or else a result's own. The tree's caption names what was left out.
    """
    tree, view = tree_and_view(shown, level)
    if isinstance(tree, PQTree) and (left_out := describe_left_out(shown)):
        tree = captioned(tree, f"{left_out}\n{caption_of(tree)}".strip())
    return tree, view.labels if order is None else order


def describe_left_out(result: Any) -> str:
    """Return a sentence that names what a result has dropped, or "" if it has dropped nothing."""
    names = list(getattr(result, "dropped_labels", ()))
    if not names:
        return ""
    if result.drop == "entries":
        names = [f"{row} to {column}" for row, column in names]
    total = f" ({len(names):,})" if len(names) > MAX_NAMED else ""
    return f"{result.drop.capitalize()} left out{total}: {abridged(names, MAX_NAMED)}."


def refuse_level(level: float | None) -> None:
    """Raise an `InputError` if a level is given. Call this for all but a result of `stability`."""
    if level is not None:
        raise InputError(Option("level") + " is for the tree of a result of stability")


def with_resamples(view: View, result: Resampled, level: float | None) -> View:
    """Return the view with the intervals, the phases and the tree of a resampled result.

    A circular order gets no tree, which would only repeat its phases.
    """
    level = DEFAULT_LEVEL if level is None else level
    if isinstance(result, HasPhases):
        view = view._replace(phases=Phases(result.phases(level)[view.order], level))
    tree = None if view.is_ring else result.tree(level)
    return view._replace(tree=tree, places=np.asarray(result.places(COVERAGE))[view.order])
