"""Seeded families of shuffled Robinson dissimilarities, and of set systems."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from pqseriation._runtime.random import as_generator
from pqseriation._types import Array, Seed
from pqseriation.errors import check_choice, check_whole

if TYPE_CHECKING:
    from numpy.random import Generator


def line(n: int, rng: Generator) -> Array:
    """Return the distances of random points on a line. There are no ties, and two orders fit."""
    x = np.sort(rng.random(n))
    d: Array = np.abs(x[:, None] - x)
    return d


def levels(n: int, rng: Generator) -> Array:
    """Return distances on a line, rounded up to 20 levels.

    There are many ties, and some points are interchangeable.
    """
    d: Array = np.ceil(line(n, rng) * 20)
    return d


def diagonals(n: int, rng: Generator) -> Array:
    """Return a matrix that is filled outwards from the main diagonal.

    Each entry is the larger of its two neighbours nearer the diagonal, plus 1 with probability 0.4.
    """
    d = np.zeros((n, n))
    inner = np.zeros(n)
    for k in range(1, n):
        inner = np.maximum(inner[:-1], inner[1:]) + (rng.random(n - k) < 0.4)
        i = np.arange(n - k)
        d[i, i + k] = d[i + k, i] = inner
    return d


def toeplitz(n: int, rng: Generator) -> Array:
    """Return a matrix with 1 up to five places from the diagonal, and 2 beyond. Two orders fit."""
    i = np.arange(n)
    gap = np.abs(i[:, None] - i)
    d: Array = (gap > 0) + (gap > 5).astype(float)
    return d


def ultrametric(n: int, rng: Generator) -> Array:
    """Return the ultrametric of a random binary dendrogram, which 2**(n - 1) orders fit."""
    heights = rng.permutation(n - 1) + 1.0
    d = np.zeros((n, n))
    for i in range(n - 1):
        d[i, i + 1 :] = np.maximum.accumulate(heights[i:])
    return d + d.T


def caterpillar(n: int, rng: Generator) -> Array:
    """Return the ultrametric of a dendrogram of depth n - 1, which 2**(n - 1) orders fit.

    Its tree is too deep for recursive code.
    """
    i = np.arange(n, dtype=float)
    d: Array = np.maximum(i[:, None], i)
    np.fill_diagonal(d, 0)
    return d


def nested(n: int, rng: Generator) -> Array:
    """Return a matrix whose PQ-tree consists of nested Q-nodes with three children each.

    It is a hard case for the method IRRI, which needs a pair of pivots inside every node.
    """
    d = np.zeros((n, n))
    stack = [(0, n, 2.0 * n)]
    while stack:
        lo, hi, value = stack.pop()
        if hi - lo < 2:
            continue
        a, b = lo + (hi - lo + 2) // 3, hi - (hi - lo + 1) // 3
        d[lo:a, a:b] = d[a:b, b:hi] = value
        d[lo:a, b:hi] = value + 1
        stack += [(lo, a, value - 2), (a, b, value - 2), (b, hi, value - 2)]
    return d + d.T


def tanigawa(n: int, rng: Generator) -> Array:
    """Return Tanigawa's matrix, on which Similarity-First Search can need n - 1 sweeps."""
    s = np.zeros((n, n))
    s[0, 1:-1] = 1
    for i in range(1, n - 1):
        s[i, i + 1 : -1] = s[i - 1, i + 2 :] + 1
        s[i, -1] = min(i, 2)
    d: Array = s.max() + 1 - (s + s.T)
    np.fill_diagonal(d, 0)
    return d


FAMILIES: dict[str, Callable[[int, Generator], Array]] = {
    f.__name__: f
    for f in (line, levels, diagonals, toeplitz, ultrametric, caterpillar, nested, tanigawa)
}


def matrix(name: str, n: int, seed: Seed = 0) -> Array:
    """Return a Robinson dissimilarity matrix whose points are shuffled.

    Parameters
    ----------
    name : str
        One of the keys of `FAMILIES`, whose functions describe the families.
    n : int
        The number of points.
    seed : int, numpy.random.Generator or None, default 0
        The random seed.

    Returns
    -------
    ndarray of float64, shape (n, n)
        The dissimilarities.

    Raises
    ------
    InputError
        If `name` is not in `FAMILIES`, or `n` is less than 1.

    Examples
    --------
    >>> matrix("caterpillar", 4)
    array([[0., 2., 2., 3.],
           [2., 0., 1., 3.],
           [2., 1., 0., 3.],
           [3., 3., 3., 0.]])
    """
    check_choice("name", name, FAMILIES)
    check_whole("n", n, 1)
    rng = as_generator(seed, "seed")
    d = FAMILIES[name](n, rng)
    shuffle = rng.permutation(n)
    return d[np.ix_(shuffle, shuffle)]


def intervals(n: int, count: int, longest: int, seed: Seed = 0) -> list[Array]:
    """Return random sets that have the consecutive ones property.

    Parameters
    ----------
    n : int
        The number of items, which are ``range(n)``.
    count : int
        The number of sets.
    longest : int
        The largest size of a set. The smallest is 2.
    seed : int, numpy.random.Generator or None, default 0
        The random seed.

    Returns
    -------
    list of ndarray
        The members of each set, shuffled. Every set is an interval of one hidden order.

    Raises
    ------
    InputError
        If `count` is negative, or `longest` is not between 2 and `n`.

    Examples
    --------
    >>> [len(members) for members in intervals(10, 3, 2)]
    [2, 2, 2]
    """
    check_whole("count", count, 0)
    check_whole("longest", longest, 2)
    check_whole("n", n, longest)
    rng = as_generator(seed, "seed")
    hidden = rng.permutation(n)
    sizes = rng.integers(2, longest + 1, count)
    starts = rng.integers(0, n - sizes + 1)
    return [rng.permutation(hidden[a : a + k]) for a, k in zip(starts, sizes, strict=True)]
