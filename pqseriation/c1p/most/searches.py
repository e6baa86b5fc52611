"""Split the choice of what to drop into searches that are independent of each other."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pqseriation._types import Array
from pqseriation.c1p.family import Family
from pqseriation.c1p.most import greedy
from pqseriation.c1p.most.conflicts import failing_components
from pqseriation.c1p.most.oracles import GroupOracle, ItemOracle, SetOracle
from pqseriation.optimize.binary import Weights
from pqseriation.optimize.hitting_set import MAX_ELEMENTS_UNLIMITED, HittingSetSearch, Oracle
from pqseriation.optimize.linear_forest import alternative_forest, max_weight_linear_forest


class Subproblem(NamedTuple):
    """A finished search. Its element k stands for the equal sets, items or groups `copies[k]`."""

    search: HittingSetSearch
    copies: list[list[int]]

    def positions(self, mask: Array) -> list[int]:
        """Return the original positions of the elements that a mask marks."""
        return [i for k in np.flatnonzero(mask) for i in self.copies[k]]


class _PairSearch(HittingSetSearch):
    """The search among sets of two items. Those that are kept are the edges of a linear forest."""

    def __init__(self, pairs: Family, weights: Weights) -> None:
        super().__init__(SetOracle(pairs), weights)
        self._graph = pairs.width, pairs.indices.reshape(-1, 2)

    def run(self) -> None:
        kept, max_kept_weight = max_weight_linear_forest(*self._graph, self.weights)
        self.dropped = ~kept
        self.bound = int(self.weights.exact.sum()) - max_kept_weight

    def find_alternative(self) -> tuple[Array | None, bool]:
        kept, is_decided = alternative_forest(*self._graph, self.weights, ~self.dropped)
        return None if kept is None else ~kept, is_decided


def _merged_weights(copies: list[list[int]], weights: list[int]) -> Weights:
    """Return the total weight of each group of equal sets, items or groups."""
    return Weights(sum(weights[i] for i in same) for same in copies)


def drop_sets(family: Family, weights: list[int]) -> Iterator[Subproblem]:
    """Choose the sets to drop, and yield the finished searches.

    There is one for each connected component of the overlap graph that lacks consecutive ones.
    """
    for part, copies in failing_components(family):
        totals = _merged_weights(copies, weights)
        is_large = part.height > MAX_ELEMENTS_UNLIMITED
        search: HittingSetSearch
        if is_large and (part.row_sums() == 2).all():
            search = _PairSearch(part, totals)
        else:
            search = HittingSetSearch(SetOracle(part), totals)
            if is_large:
                search.dropped = greedy.least_refused_first(part, totals.exact, search.dropped)
        search.run()
        search.dropped = greedy.heaviest_first(part, totals.exact, search.dropped)
        if not search.is_optimal:
            search.dropped = greedy.improve_by_swaps(part, totals.exact, search.dropped)
        yield Subproblem(search, copies)


def _run_search(oracle: Oracle, copies: list[list[int]], weights: list[int]) -> Subproblem:
    search = HittingSetSearch(oracle, _merged_weights(copies, weights))
    search.run()
    search.restore_redundant()
    return Subproblem(search, copies)


def drop_items(family: Family, weights: list[int]) -> Iterator[Subproblem]:
    """Yield one finished search for the items to drop, or none if the family has an order."""
    if family.first_failure() is not None:
        copies = family.transposed().equal_row_groups()
        distinct = family.columns([same[0] for same in copies])
        yield _run_search(ItemOracle(distinct), copies, weights)


def drop_groups(family: Family, group_of: Array, weights: list[int]) -> Iterator[Subproblem]:
    """Yield one finished search for the groups to drop, or none if the family has an order."""
    if family.first_failure() is None:
        return
    sets, sizes = family.equal_row_groups(), family.row_sums()
    held: list[set[int]] = [set() for _ in weights]
    for k, same in enumerate(sets):
        if 1 < sizes[same[0]] < family.width:
            for group in group_of[same].tolist():
                held[group].add(k)
    groups = Family.from_sizes(
        list(map(len, held)), [k for own in held for k in sorted(own)], len(sets)
    )
    copies = groups.equal_row_groups()
    distinct = family.rows([same[0] for same in sets]), groups.rows([same[0] for same in copies])
    yield _run_search(GroupOracle(*distinct), copies, weights)
