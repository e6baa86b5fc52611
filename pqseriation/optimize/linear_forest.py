"""The maximum-weight linear forest: the heaviest edges that join neighbours in one order.

In a *linear forest* no vertex has more than two edges, and there is no cycle. The integer program
starts with the degree constraints alone, and adds a subtour elimination constraint for each cycle
that it meets, as Dantzig, Fulkerson and Johnson (1954) did for the travelling salesman.
"""

from typing import Any, NamedTuple

import numpy as np

from pqseriation._runtime.forks import loading
from pqseriation._runtime.progress import with_bar
from pqseriation._types import Array
from pqseriation.optimize.binary import Weights, incidence, minimize

MAX_ROUNDS = 60
MAX_NODES = 500
MAX_ALTERNATIVE_ROUNDS = 8
MAX_EXCHANGES = 100  # dropped edges that are tried one by one before the integer program


class Forest(NamedTuple):
    """A linear forest as the mask `kept` of its edges, and an upper `bound` on the best weight."""

    kept: Array
    bound: int


def _components(n: int, edges: Array) -> Array:
    with loading:
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components

    graph = coo_array((np.ones(len(edges)), tuple(edges.T.astype(np.int32))), shape=(n, n))
    return np.asarray(connected_components(graph, directed=False)[1])


def greedy_linear_forest(n: int, edges: Array, sequence: Array) -> Array:
    """Try the edges in this sequence, and return the mask of those that can be kept."""
    kept, degree, other_end = np.zeros(len(edges), bool), [0] * n, list(range(n))
    for k, (a, b) in zip(sequence.tolist(), edges[sequence].tolist(), strict=True):
        if degree[a] < 2 and degree[b] < 2 and other_end[a] != b:
            kept[k], degree[a], degree[b] = True, degree[a] + 1, degree[b] + 1
            first, last = other_end[a], other_end[b]
            other_end[first], other_end[last] = last, first
    return kept


def _greedy_with_required(n: int, edges: Array, sequence: Array, required: Array | None) -> Array:
    """Build a greedy forest that starts with the first edge that the mask `required` marks."""
    if required is not None:
        first = np.argmax(required[sequence])
        sequence = np.append(sequence[first], np.delete(sequence, first))
    return greedy_linear_forest(n, edges, sequence)


def max_weight_linear_forest(
    n: int,
    edges: Array,
    weights: Weights,
    known: int = 0,
    *,
    required: Array | None = None,
    max_rounds: int = MAX_ROUNDS,
) -> Forest:
    """Return the heaviest linear forest that is found, and an upper bound.

    `edges` has distinct rows (a, b). The search ends once the bound falls to the weight `known`,
    which the caller has reached. If the mask `required` is given, only forests with at least one of
    its edges count.
    """
    costs = -weights.costs
    best = _greedy_with_required(n, edges, np.argsort(costs, kind="stable"), required)
    bound = int(np.sort(weights.exact)[::-1][: n - 1].sum())  # a forest has at most n - 1 edges
    constraints: list[tuple[Any, Any, Any]] = [(incidence(list(edges), n).T, 0, 2)]
    if required is not None:
        constraints.append((required.astype(float), 1, np.inf))
    for _ in with_bar(range(max_rounds), "forbidding cycles", unit=" rounds"):
        if bound <= max(known, weights.total(best)):
            break
        chosen, cost, is_optimal = minimize(costs, constraints, MAX_NODES)
        bound = min(bound, -weights.weight_bound(cost))
        if chosen is None:
            break
        patched = _greedy_with_required(n, edges, np.lexsort((costs, ~chosen)), required)
        best = max(best, patched, key=weights.total)
        component = _components(n, edges[chosen])
        sizes, (first, second) = np.bincount(component), component[edges].T
        cycles = np.flatnonzero(np.bincount(first[chosen], minlength=len(sizes)) == sizes)
        if not len(cycles):
            if is_optimal and weights.can_prove:
                bound = weights.total(best)
            break
        inside = [np.flatnonzero((first == k) & (second == k)) for k in cycles]
        constraints.append((incidence(inside, len(edges)), 0, sizes[cycles] - 1))
    return Forest(best, bound)


def alternative_forest(
    n: int, edges: Array, weights: Weights, kept: Array
) -> tuple[Array | None, bool]:
    """Look for a linear forest that is as heavy as `kept` and has an edge that `kept` lacks.

    Return its mask or None, and whether the search was conclusive. (None, True) thus means that
    there is no such forest.
    """
    target = weights.total(kept)
    kept_first = np.lexsort((-weights.costs, ~kept))
    for edge in kept_first[kept.sum() :][:MAX_EXCHANGES]:
        other = _greedy_with_required(n, edges, kept_first, required=np.arange(len(edges)) == edge)
        if weights.total(other) >= target:
            return other, True
    other, bound = max_weight_linear_forest(
        n, edges, weights, target - 1, required=~kept, max_rounds=MAX_ALTERNATIVE_ROUNDS
    )
    if weights.total(other) >= target:
        return other, True
    return None, bound < target
