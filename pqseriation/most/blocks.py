"""`fewest_blocks`: consecutive block minimization, as a travelling salesman problem.

A *block* is a maximal run of neighbouring members of a set. Add one item that is in no set, and
close the order to a ring through it. Each block of a set begins and ends between two neighbours
that differ in that set. So the number of blocks is half the length of the tour under the Hamming
distance (Dobler and Nöllenburg, 2022). A local search finds a short tour, Held and Karp's bound
rules out most edges, and an integer program settles the rest.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from pqseriation._runtime.memory import require
from pqseriation._runtime.messages import Text, counted
from pqseriation._runtime.progress import progress_bar
from pqseriation._runtime.threads import checkpoint
from pqseriation._types import Array
from pqseriation.c1p import Family
from pqseriation.c1p.inputs import read_family, read_leaves
from pqseriation.c1p.weights import read_weights
from pqseriation.matrix.levels import row_slices
from pqseriation.most.one_trees import forced_edge_bounds, held_karp
from pqseriation.optimize.binary import Weights, incidence
from pqseriation.optimize.linear_forest import max_weight_linear_forest
from pqseriation.ordering import Ordering
from pqseriation.seriation.methods.path.tour import short_tour
from pqseriation.seriation.search.objective import SearchSettings
from pqseriation.tree import frontier_positions
from pqseriation.views import View

MAX_ITEMS_WITHOUT_TOUR = 12  # the integer program needs no help with so few
MAX_MILP_ITEMS, MAX_MILP_EDGES = 1_000, 8_000  # for the integer program
FULL_EFFORT_ITEMS = 150  # items; fewer need a shorter search


@dataclass(frozen=True, eq=False)
class FewestBlocks(Ordering):
    """The result of `fewest_blocks`.

    Attributes
    ----------
    order : ndarray of int
        The items, as positions in `leaves`.
    ordered_labels : list
        The same order as labels.
    blocks : int or float
        The number of blocks of all the sets, each counted with its set's weight.
    optimal : bool
        Whether it is proved that no order has fewer.
    bound : int or float
        A proved lower bound on the blocks of every order.
    leaves : tuple
        What is ordered: the members of the sets, or the columns of the matrix.
    """

    order: Array = field(repr=False)
    ordered_labels: list[Any] = field(repr=False)
    blocks: int | float
    optimal: bool
    bound: int | float
    leaves: tuple[Hashable, ...] = field(repr=False)

    def apply(self, data: Any) -> Any:
        """Return a table with its items in this order.

        Parameters
        ----------
        data : array_like, sparse matrix, DataFrame or Matrix
            A table whose columns, or else whose rows, are the items.

        Returns
        -------
        array_like, sparse matrix, DataFrame or Matrix
            A reordered copy.

        Raises
        ------
        InputError
            If neither side of the table suits the order.
        """
        from pqseriation.matrix.foreign.reorder import apply_to_items

        return apply_to_items(data, self.order, self.ordered_labels)

    def _view(self, plain: View, level: float | None) -> View:
        return plain._replace(items=self.leaves)

    def _remarks(self) -> Iterator[Text]:
        proof = "the fewest possible" if self.optimal else f"and at least {self.bound:,} are needed"
        blocks: Any = self.blocks
        yield f"The sets fall into {counted(blocks, 'block')}, {proof}."

    def _facts(self) -> dict[str, Any]:
        return {"blocks": self.blocks, "optimal": self.optimal, "bound": self.bound}


def _shared_weights(items: Family, weights: Weights, pairs: Array) -> Array:
    """Return the exact weight of the sets that hold both items of each pair."""
    sets = [set(own) for own in items.lists()]
    totals = [sum(weights.exact[k] for k in sets[a] & sets[b]) for a, b in pairs.tolist()]
    return np.array(totals, object)


def _count_blocks(items: Family, weights: Weights, order: Array) -> int:
    """Return the weighted number of blocks. Each row of `items` lists the sets of one item."""
    neighbours = np.column_stack([order[:-1], order[1:]])
    return weights.total(items.indices) - int(_shared_weights(items, weights, neighbours).sum())


def _half_hamming_distances(items: Family, weights: Weights) -> Array:
    """Return the matrix of half the weighted Hamming distances between the items.

    Its last row and column belong to an extra item that is in no set.
    """
    n = items.height + 1
    require(8 * n * n + 25 * min(n, MAX_MILP_ITEMS) ** 2, f"ordering {n - 1:,} distinct items")
    ones = incidence(np.split(items.indices, items.indptr[1:]), items.width)
    weighted, halves = (ones * weights.costs).T.tocsr(), ones @ weights.costs / 2
    d = np.empty((n, n))
    for rows in row_slices(n):
        checkpoint()
        d[rows] = halves[rows, None] + halves - (ones[rows] @ weighted).toarray()
    return d


def _order_along_forest(n: int, edges: Array) -> Array:
    """Return an order in which the edges of a linear forest join neighbours."""
    neighbours: list[list[int]] = [[] for _ in range(n)]
    for a, b in edges.tolist():
        neighbours[a].append(b)
        neighbours[b].append(a)
    order: dict[int, None] = {}
    for end in range(n):
        following = [end] if len(neighbours[end]) < 2 and end not in order else []
        while following:
            order[following[0]] = None
            following = [own for own in neighbours[following[0]] if own not in order]
    return np.array(list(order))


def _solve_tour(items: Family, weights: Weights) -> tuple[Array, int]:
    """Return a good order of distinct items, and a lower bound on the blocks of every order."""
    n, order, bound = items.height, np.arange(items.height), 0
    is_possible = np.ones((min(n, MAX_ITEMS_WITHOUT_TOUR),) * 2, bool)
    if n > MAX_ITEMS_WITHOUT_TOUR:
        d = _half_hamming_distances(items, weights)
        scale = 2.0 ** np.ceil(np.log2(d.max()))  # dividing by it rounds nothing
        d /= scale
        with progress_bar("ordering", 1) as advance:
            effort = min(1, n / FULL_EFFORT_ITEMS) ** 2
            order = short_tour(d, SearchSettings(np.random.default_rng(0), effort, advance))
        d *= scale
        length = d[np.append(order, n), np.append(n, order)].sum()
        max_length = (
            length - weights.min_improvement + weights.min_improvement / 1000
        )  # the most that a better tour can measure
        tree = held_karp(d, length, enough=max_length + weights.min_improvement / 1000)
        bound = weights.weight_bound(tree.bound)
        if tree.bound > max_length and weights.can_prove:
            return order, _count_blocks(items, weights, order)
        if n > MAX_MILP_ITEMS:
            return order, bound
        is_possible = forced_edge_bounds(d, tree) <= max_length
        is_possible &= d[:n, :n] < d[n, :n] + d[:n, n, None]  # the two share a set
    edges = np.argwhere(np.triu(is_possible, 1))
    if len(edges) > MAX_MILP_EDGES:
        return order, bound
    ones, blocks = weights.total(items.indices), _count_blocks(items, weights, order)
    shared = Weights(_shared_weights(items, weights, edges))
    kept, most_shared = max_weight_linear_forest(n, edges, shared, known=ones - blocks)
    if ones - shared.total(kept) < blocks:
        order = _order_along_forest(n, edges[kept])
    return order, max(bound, min(blocks, ones - most_shared))


def fewest_blocks(
    data: Any,
    *,
    weights: Iterable[float] | Mapping[Any, float] | None = None,
    leaves: int | Iterable[Hashable] | None = None,
) -> FewestBlocks:
    """Find the order of the items in which the sets fall into the fewest blocks.

    A block is an unbroken run of a set's members, and is one line segment of a linear diagram. The
    problem is NP-hard. The optimum is usually proved up to a few hundred distinct items, and
    otherwise there is a lower bound. The same input always gives the same answer.

    Parameters
    ----------
    data : iterable of sets, mapping, array_like, sparse matrix, DataFrame or Matrix
        The sets, or a 0/1 matrix with a row for each set, as for `consecutive_ones`.
    weights : iterable of float or mapping, optional
        The cost of a block of each set, as for `most_consecutive`. By default 1.
    leaves : int or iterable of hashable, optional
        All the items, as for `consecutive_ones`.

    Returns
    -------
    FewestBlocks
        The order, its blocks, and what is proved of them.

    Raises
    ------
    InputError
        As `consecutive_ones` does, if the weights are not valid, or if the distances between all
        the distinct items do not fit in memory.

    See Also
    --------
    most_consecutive : Drop some sets, and keep each of the others in one block.

    References
    ----------
    A. Dobler and M. Nöllenburg, On computing optimal linear diagrams, Diagrams 2022.

    Examples
    --------
    >>> fewest_blocks([{"a", "b"}, {"b", "c"}, {"a", "c"}])
    FewestBlocks(blocks=4, optimal=True, bound=4)
    """
    sets = read_family(data, read_leaves(leaves))
    whole = read_weights(weights, sets.names or range(sets.family.height), "set")
    counting = np.flatnonzero((sets.family.row_sums() > 0) & (np.array(whole.multiples) > 0))
    family, costs = sets.family.rows(counting), Weights(whole.multiples[k] for k in counting)
    items, bound = family.transposed(), int(costs.exact.sum())
    if (tree := family.tree()) is not None:
        order = frontier_positions(tree)
    else:
        copies = items.equal_row_groups()
        distinct, found = _solve_tour(items.rows([same[0] for same in copies]), costs)
        order = np.array([item for k in distinct for item in copies[k]], np.intp)
        bound = max(found, bound + costs.exact.min())
    blocks = _count_blocks(items, costs, order)
    labels = [sets.leaves[i] for i in order.tolist()]
    facts = whole.in_user_units(blocks), bound >= blocks, whole.in_user_units(min(bound, blocks))
    return FewestBlocks(order, labels, *facts, tuple(sets.leaves))
