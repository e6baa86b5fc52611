"""`most_consecutive` and its result."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np

from pqseriation._runtime.jit import job_of
from pqseriation._runtime.messages import counted
from pqseriation._types import Array
from pqseriation.c1p.inputs import Labelled, read_family, read_leaves
from pqseriation.c1p.most import searches
from pqseriation.c1p.obstruction import listing
from pqseriation.c1p.weights import read_groups, read_weights
from pqseriation.dropping import Dropping
from pqseriation.errors import InputError, check_choice
from pqseriation.tree import PQTree, frontier_positions, short_number
from pqseriation.views import View

SETS_A_POINT = 10  # with more, a job is not small however few its leaves


class _Choice(NamedTuple):
    """What may be dropped, with the `names` of those things, and then the searches among them."""

    drop: str
    names: Sequence[Hashable]
    group_of: Array  # for each set; without groups it is its own
    parts: Sequence[searches.Part] = ()
    bound: int | float = 0


def _choice_of(sets: Labelled, drop: str, groups: Any) -> _Choice:
    names = sets.names or range(sets.family.height)
    if groups is not None:
        return _Choice("groups", *read_groups(groups, names))
    return _Choice(drop, sets.leaves if drop == "items" else names, np.arange(len(names)))


class MostConsecutive(Dropping):
    """What had to be dropped so that the sets can be kept consecutive, and the orders of the rest.

    Attributes
    ----------
    tree
        The `PQTree` of all the orders of what is kept.
    drop
        What is dropped: "sets", "items" or "groups".
    kept, dropped
        The positions of those, as rising lists. No dropped set fits any order of the tree.
    dropped_labels
        The names of what was dropped, or the positions where there are none.
    dropped_sets
        The positions of the sets that were dropped, alone or with their groups.
    optimal
        Whether it is proved that no choice drops less weight.
    bound
        A weight that every choice must drop, as is proved.
    leaves
        The members of the sets, or the columns of the matrix, with any that were dropped.
    groups
        The distinct groups, in the sequence that their positions refer to, or None.
    """

    def __init__(
        self, sets: Labelled, dropped: Array, optimal: bool, choice: "_Choice | None" = None
    ) -> None:
        family, self.leaves, self.optimal = sets.family, tuple(sets.leaves), optimal
        choice = choice or _choice_of(sets, "sets", None)
        drop, self._names, group_of, self._parts, self.bound = choice
        self.drop, self.groups = drop, self._names if drop == "groups" else None
        self.kept: list[int] = np.flatnonzero(~dropped).tolist()
        self.dropped: list[int] = np.flatnonzero(dropped).tolist()
        self.dropped_labels = [self._names[i] for i in self.dropped]
        is_lost = np.isin(group_of, [] if drop == "items" else self.dropped)
        self.dropped_sets: list[int] = np.flatnonzero(is_lost).tolist()
        self._items = np.array(self.kept if drop == "items" else range(family.width), np.intp)
        rest = family.rows(np.flatnonzero(~is_lost)).columns(self._items)
        tree = rest.tree([self.leaves[i] for i in self.kept] if drop == "items" else sets.leaves)
        assert tree is not None
        self.tree: PQTree = tree

    @property
    def order(self) -> Array:
        """One order, as an array of positions in `leaves`."""
        return np.asarray(self._items[frontier_positions(self.tree)])

    @property
    def ordered_labels(self) -> list[Any]:
        """The leaves in that order."""
        return list(self.tree.frontier())

    def _view(self, plain: View, level: float | None) -> View:
        view = plain._replace(items=self.leaves, tree=self.tree, dropped_sets=self.dropped_sets)
        return self._with_dropped_last(view) if self.drop == "items" else view

    def _name(self, element: int) -> str:
        return str(self._names[element])

    def _find_rival(self) -> tuple[list[int] | None, bool]:
        all_decided = True
        for part in self._parts:
            other, is_decided = part.search.rival()
            if other is not None:
                changed = part.positions(other ^ part.search.dropped)
                return sorted(set(self.dropped).symmetric_difference(changed)), True
            all_decided &= is_decided
        return None, all_decided

    def __repr__(self) -> str:
        count, total = self.tree.count(), counted(len(self._names), self.drop[:-1])
        return (
            f"<MostConsecutive: kept {len(self.kept):,} of {total} "
            f"({'optimal' if self.optimal else 'not proved optimal'}), "
            + (f"dropped {listing(self.dropped_labels)}" if self.dropped else "dropped none")
            + f"; {short_number(count)} order{'s' * (count != 1)} of {len(self._items):,} leaves>"
        )


def most_consecutive(
    data: Any,
    *,
    weights: Iterable[float] | Mapping[Any, float] | None = None,
    leaves: int | Iterable[Hashable] | None = None,
    drop: Literal["sets", "items"] = "sets",
    groups: Iterable[Hashable] | Mapping[Any, Hashable] | None = None,
) -> MostConsecutive:
    """Drop as few sets, items or groups of sets as leave an order that keeps each set together.

    The method is an implicit hitting set search. Its work is limited by counting steps, so the
    same input always gives the same answer. A choice among up to 20 distinct things is always
    optimal, and so is one in each part of the sets that overlaps no other and has up to 20.

    Parameters
    ----------
    data, leaves
        As for `consecutive_ones`.
    weights
        What it costs to drop each set, item or group: numbers, 0 or more, in the sequence of those
        or as a mapping from their names. By default each costs 1. Among more than 20, totals that
        differ by less than 1e-10 of the largest weight count as equal.
    drop
        "sets", or "items", which are then taken out of every set.
    groups
        A group for each set, such as its voter: in the sets' order, or as a mapping from their
        names. Groups are dropped whole. Their sequence is that in which they first appear, but
        groups that are all integers are sorted.

    Returns
    -------
    MostConsecutive
        What was dropped, whether that is proved best, and the tree of the rest.

    Raises
    ------
    InputError
        As `consecutive_ones` does, and if the weights or the groups are not valid.

    See Also
    --------
    fewest_blocks : Keep every set, and break them into as few pieces as can be.
    most_robinson : The same question for a matrix.

    Examples
    --------
    >>> triangle = {"x": {"a", "b"}, "y": {"b", "c"}, "z": {"a", "c"}}
    >>> most_consecutive(triangle, weights=[3, 1, 2])
    <MostConsecutive: kept 2 of 3 sets (optimal), dropped y; 2 orders of 3 leaves>
    >>> most_consecutive(triangle, weights={"a": 1, "b": 2, "c": 2}, drop="items").dropped_labels
    ['a']
    """
    check_choice("drop", drop, ("sets", "items"))
    if groups is not None and drop == "items":
        raise InputError('groups are of sets, so they do not go with drop="items"')
    sets = read_family(data, read_leaves(leaves))
    family, choice = sets.family, _choice_of(sets, drop, groups)
    whole = read_weights(weights, choice.names, choice.drop.removesuffix("s"))
    with job_of(max(family.width, family.height // SETS_A_POINT)):
        if choice.drop == "sets":
            parts = list(searches.drop_sets(family, whole.multiples))
        elif choice.drop == "items":
            parts = list(searches.drop_items(family, whole.multiples))
        else:
            parts = list(searches.drop_groups(family, choice.group_of, whole.multiples))
    dropped = np.zeros(len(choice.names), bool)
    for part in parts:
        dropped[part.positions(part.search.dropped)] = True
    bound = whole.as_given(sum(part.search.bound for part in parts))
    is_optimal = all(part.search.is_optimal for part in parts)
    return MostConsecutive(sets, dropped, is_optimal, choice._replace(parts=parts, bound=bound))
