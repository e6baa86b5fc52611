"""Greedy heuristics: keep each set that fits those kept before it, and vary their sequence.

One bad set that is kept early shuts out many good ones. But over several orders a bad set is
refused more often than a good one, so the sets refused least go first the next time.
"""

import numpy as np

from pqseriation._types import Array
from pqseriation.c1p.family import Family
from pqseriation.tree import PQTree, reduce_packed

GREEDY_RESTARTS = 30
MAX_SWAPS = 300
MAX_SWAP_WORK = 300_000  # swaps times sets: a large component gets fewer swaps


def greedy(family: Family, order: Array) -> Array:
    """Try the sets in this order, and return the mask of those that are refused."""
    indptr, indices, width = family.rows(order)
    tree, dropped = PQTree(width), np.zeros(len(order), dtype=bool)
    start, batch = 0, 1
    while start < len(order):
        failed = reduce_packed(tree, indptr[start : start + batch + 1], indices)
        if failed < 0:
            start, batch = start + batch, 2 * batch
            continue
        if failed:
            reduce_packed(tree, indptr[start : start + failed + 1], indices)
        dropped[order[start + failed]] = True
        start, batch = start + failed + 1, max(1, batch // 2)
    return dropped


def heaviest_first(family: Family, weights: Array, last: Array) -> Array:
    """Run `greedy` by falling weight, but try the sets that the mask `last` marks last."""
    return greedy(family, np.lexsort((-_relative_weights(weights), last)))


def least_refused_first(family: Family, weights: Array, dropped: Array) -> Array:
    """Restart `greedy` with the often refused sets last, and return the lightest dropped mask.

    The given mask `dropped` competes too.
    """
    rng, relative = np.random.default_rng(0), _relative_weights(weights)
    refusals = np.zeros(len(weights))
    for _ in range(GREEDY_RESTARTS):
        trial = greedy(family, np.argsort(-relative / (refusals + 1 + rng.random(len(weights)))))
        refusals += trial
        if weights[trial].sum() < weights[dropped].sum():
            dropped = trial
    return dropped


def improve_by_swaps(family: Family, weights: Array, dropped: Array) -> Array:
    """Improve a solution by local search: force a dropped set in, and complete it greedily."""
    rng, relative = np.random.default_rng(0), _relative_weights(weights)
    for _ in range(min(MAX_SWAPS, MAX_SWAP_WORK // len(weights))):
        priority = dropped.astype(np.int8)
        priority[rng.choice(np.flatnonzero(dropped))] = -1
        trial = greedy(family, np.lexsort((-relative * (1 + rng.random(len(weights))), priority)))
        if weights[trial].sum() <= weights[dropped].sum():
            dropped = trial
    return dropped


def _relative_weights(weights: Array) -> Array:
    return np.array(weights / max(1, weights.max()), dtype=np.float64)
