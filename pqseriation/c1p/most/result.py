"""`most_consecutive` and its result."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np

from pqseriation._runtime.messages import counted
from pqseriation._types import Array
from pqseriation.c1p.inputs import LabelledFamily, read_family, read_leaves
from pqseriation.c1p.most import searches
from pqseriation.c1p.obstruction import join_labels
from pqseriation.c1p.weights import read_groups, read_weights
from pqseriation.dropping import Dropping
from pqseriation.errors import InputError, check_choice
from pqseriation.tree import PQTree, frontier_positions, short_number
from pqseriation.views import View


class _DropCandidates(NamedTuple):
    """The sets, items or groups that may be dropped.

    `parts` and `bound` are filled in after the search, with its finished subproblems and the lower
    bound on the dropped weight.
    """

    drop: str
    names: Sequence[Hashable]
    group_of: Array  # the group of each set, or without groups its own position
    parts: Sequence[searches.Subproblem] = ()
    bound: int | float = 0


def _drop_candidates(sets: LabelledFamily, drop: str, groups: Any) -> _DropCandidates:
    names = sets.names or range(sets.family.height)
    if groups is not None:
        return _DropCandidates("groups", *read_groups(groups, names))
    return _DropCandidates(drop, sets.leaves if drop == "items" else names, np.arange(len(names)))


class MostConsecutive(Dropping):
    """What had to be dropped so that the sets can be kept consecutive, and the orders of the rest.

    Attributes
    ----------
    tree : PQTree
        All the orders of what is kept.
    drop : {"sets", "items", "groups"}
        What is dropped.
    kept, dropped : list of int
        The positions of those, in rising order. With ``drop="sets"``, no dropped set fits any order
        of the tree.
    dropped_labels : list
        The names of what was dropped, or the positions where there are none.
    dropped_sets : list of int
        The positions of the sets that were dropped, alone or with their groups.
    optimal : bool
        Whether it is proved that no choice drops less weight.
    bound : int or float
        A proved lower bound on the weight that must be dropped.
    leaves : tuple
        The members of the sets, or the columns of the matrix, with any that were dropped.
    groups : tuple or None
        The distinct groups, in the sequence that their positions refer to.
    """

    def __init__(
        self,
        sets: LabelledFamily,
        dropped: Array,
        optimal: bool,
        candidates: _DropCandidates | None = None,
    ) -> None:
        family, self.leaves, self.optimal = sets.family, tuple(sets.leaves), optimal
        candidates = candidates or _drop_candidates(sets, "sets", None)
        drop, self._names, group_of, self._parts, self.bound = candidates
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

    def _find_alternative(self) -> tuple[list[int] | None, bool]:
        all_decided = True
        for part in self._parts:
            other, is_decided = part.search.find_alternative()
            if other is not None:
                changed = part.positions(other ^ part.search.dropped)
                return sorted(set(self.dropped).symmetric_difference(changed)), True
            all_decided &= is_decided
        return None, all_decided

    def __repr__(self) -> str:
        count, total = self.tree.count(), counted(len(self._names), self.drop[:-1])
        orders = "order" if count == 1 else "orders"
        return (
            f"<MostConsecutive: kept {len(self.kept):,} of {total} "
            f"({'optimal' if self.optimal else 'not proved optimal'}), "
            + (f"dropped {join_labels(self.dropped_labels)}" if self.dropped else "dropped none")
            + f"; {short_number(count)} {orders} of {len(self._items):,} leaves>"
        )


def most_consecutive(
    data: Any,
    *,
    weights: Iterable[float] | Mapping[Any, float] | None = None,
    leaves: int | Iterable[Hashable] | None = None,
    drop: Literal["sets", "items"] = "sets",
    groups: Iterable[Hashable] | Mapping[Any, Hashable] | None = None,
) -> MostConsecutive:
    """Drop the fewest sets, items or groups so that an order keeps each remaining set together.

    The problem is solved by an implicit hitting set search, which may end with a lower bound in
    place of a proof. Its work is limited by counting steps, so the same input always gives the same
    answer. There is no limit among up to 20 distinct sets, items or groups, so that answer is
    optimal. When sets are dropped, this holds for each connected component of the overlap graph, in
    which two sets are joined if they meet and neither holds the other.

    Parameters
    ----------
    data : iterable of sets, mapping, array_like, sparse matrix, DataFrame or Matrix
        The sets, or a 0/1 matrix with a row for each set, as for `consecutive_ones`.
    weights : iterable of float or mapping, optional
        The cost of dropping each set, item or group: numbers, 0 or more, in their sequence or as a
        mapping from their names. By default each costs 1. Among more than 20, totals that differ by
        less than 1e-10 of the largest weight count as equal.
    leaves : int or iterable of hashable, optional
        All the items, as for `consecutive_ones`.
    drop : {"sets", "items"}, default "sets"
        What to drop. A dropped item is taken out of every set.
    groups : iterable of hashable or mapping, optional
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

    References
    ----------
    E. Moreno-Centeno and R. M. Karp, The implicit hitting set approach to solve combinatorial
    optimization problems with an application to multigenome alignment, Operations Research 61
    (2013).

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
    family, candidates = sets.family, _drop_candidates(sets, drop, groups)
    whole = read_weights(weights, candidates.names, candidates.drop.removesuffix("s"))
    if candidates.drop == "sets":
        parts = list(searches.drop_sets(family, whole.multiples))
    elif candidates.drop == "items":
        parts = list(searches.drop_items(family, whole.multiples))
    else:
        parts = list(searches.drop_groups(family, candidates.group_of, whole.multiples))
    dropped = np.zeros(len(candidates.names), bool)
    for part in parts:
        dropped[part.positions(part.search.dropped)] = True
    bound = whole.in_user_units(sum(part.search.bound for part in parts))
    is_optimal = all(part.search.is_optimal for part in parts)
    return MostConsecutive(sets, dropped, is_optimal, candidates._replace(parts=parts, bound=bound))
