"""Held and Karp's lower bound on the length of a round tour, and the edges that it rules out.

A *1-tree* is a spanning tree of all the points but the last, with two edges to that one. Every tour
is a 1-tree, so the shortest 1-tree is a lower bound. Adding a penalty to all the edges of a point
changes every tour alike, and subgradient steps look for the penalties that give the best bound.

References
----------
M. Held and R. M. Karp, The traveling-salesman problem and minimum spanning trees: part II,
Mathematical Programming 1 (1971).
"""

from typing import NamedTuple

import numpy as np

from pqseriation._runtime.progress import with_bar
from pqseriation._types import Array

MAX_STEPS, MIN_STEPS = 150, 10
MAX_ENTRIES_READ = 2e9  # matrix entries, over all the steps
PATIENCE = 8  # steps without improvement, after which the step size is halved


class OneTree(NamedTuple):
    """A 1-tree under some `penalties`, and the lower `bound` that it gives.

    `joined` lists the points in the sequence in which Prim's algorithm added them.
    """

    joined: list[int]
    parent: Array
    degrees: Array
    penalties: Array
    bound: float


def _minimum_one_tree(d: Array, penalties: Array) -> OneTree:
    """Return the shortest 1-tree, by Prim's algorithm."""
    n = len(d) - 1
    outside, nearest, parent = penalties[:n].copy(), np.full(n, np.inf), np.zeros(n, np.intp)
    joined, length = [0], 0.0
    for _ in range(n - 1):
        point = joined[-1]
        outside[point] = nearest[point] = np.inf
        offers = d[point, :n] + outside + penalties[point]
        parent[offers < nearest] = point
        np.minimum(nearest, offers, out=nearest)
        joined.append(int(nearest.argmin()))
        length += nearest[joined[-1]]
    offers = d[n, :n] + penalties[:n] + penalties[n]
    ends = np.argsort(offers, kind="stable")[:2]
    degrees = np.bincount(np.concatenate([parent[1:], joined[1:], ends, [n, n]]))
    bound = length + offers[ends].sum() - 2 * penalties.sum()
    return OneTree(joined, parent, degrees, penalties, float(bound))


def held_karp(d: Array, known: float, enough: float) -> OneTree:
    """Maximize the 1-tree bound by subgradient ascent, and return the best 1-tree.

    `known` is the length of some tour. The ascent stops early once the bound reaches `enough`.
    """
    steps = int(np.clip(MAX_ENTRIES_READ / d.size, MIN_STEPS, MAX_STEPS))
    best = tree = _minimum_one_tree(d, np.zeros(len(d)))
    rate, idle, direction = 1.0, 0, np.zeros(len(d))
    for _ in with_bar(range(steps), "bounding"):
        if best.bound >= enough or (tree.degrees == 2).all():
            break
        direction = tree.degrees - 2 + 0.4 * direction
        stride = rate * (known - tree.bound) / (direction @ direction)
        tree = _minimum_one_tree(d, tree.penalties + stride * direction)
        idle += 1
        if tree.bound > best.bound:
            best, idle = tree, 0
        elif idle == PATIENCE:
            rate, idle = rate / 2, 0
    return best


def forced_edge_bounds(d: Array, tree: OneTree) -> Array:
    """Return, for each pair of points but the last, a lower bound on the tours that use its edge.

    That edge would replace the longest one on the pair's path in the spanning tree.
    """
    n = len(d) - 1
    lengths = d[:n, :n] + tree.penalties[:n] + tree.penalties[:n, None]
    longest, joined = np.full((n, n), -np.inf), np.array(tree.joined)
    for k, point in enumerate(tree.joined[1:], 1):
        above, earlier = tree.parent[point], joined[:k]
        own = np.maximum(longest[above, earlier], lengths[point, above])
        longest[point, earlier] = longest[earlier, point] = own
    return np.asarray(tree.bound + lengths - longest)
