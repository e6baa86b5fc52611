"""Greedy heuristics that keep each set if it has consecutive ones with those kept before it.

The result depends on the sequence in which the sets are tried, since one bad set that is kept early
excludes many good ones. But over several runs a bad set is rejected more often than a good one, so
the next run starts with the sets that were rejected least often.
"""

import numpy as np

from pqseriation._types import Array
from pqseriation.c1p.family import Family
from pqseriation.tree import PQTree, reduce_packed

GREEDY_RESTARTS = 30
MAX_SWAPS = 300
MAX_SWAP_WORK = 300_000  # swaps times sets: a large component gets fewer swaps


def greedy(family: Family, order: Array) -> Array:
    """Try the sets in this order, and return the mask of those that are dropped.

    A set is dropped if it cannot be consecutive along with the sets kept before it.
    """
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
    """Run `greedy` with the heaviest sets first, but with those in the mask `last` at the end."""
    return greedy(family, np.lexsort((-_relative_weights(weights), last)))


def least_refused_first(family: Family, weights: Array, dropped: Array) -> Array:
    """Run `greedy` repeatedly, and return the mask of dropped sets that has the least weight.

    Each run favours the sets that are heavy and were seldom dropped in the earlier runs. The given
    mask `dropped` is returned if no run improves on it.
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
    """Return a mask of dropped sets that is no heavier than `dropped`, found by local search.

    Each step runs `greedy` on one random dropped set, then the kept sets, then the other dropped
    ones. Its result is accepted unless it is heavier.
    """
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
