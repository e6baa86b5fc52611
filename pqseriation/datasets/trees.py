"""Random PQ-trees, and a Robinson matrix for any PQ-tree."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from pqseriation._runtime.random import as_generator
from pqseriation._types import Seed
from pqseriation.errors import check_whole
from pqseriation.matrix import Matrix
from pqseriation.tree import PQTree, from_spans, frontier_positions


def random_tree(n: int, *, rng: Seed = 0) -> PQTree:
    """Return a random PQ-tree on the leaves `range(n)`.

    A shuffled row of leaves is cut at random places into about four parts, and each part
    likewise. A node of three or more children is a P-node or a Q-node with equal chance. Every
    tree can come out, though not all are equally likely.

    Parameters
    ----------
    n : int
        The number of leaves.
    rng : int, numpy.random.Generator or None, default 0
        The random seed.

    Returns
    -------
    PQTree
        The tree.

    Raises
    ------
    InputError
        If `n` is negative.

    Examples
    --------
    >>> tree = random_tree(8, rng=1)
    >>> sorted(tree.frontier()), tree == random_tree(8, rng=1)
    ([0, 1, 2, 3, 4, 5, 6, 7], True)
    """
    check_whole("n", n, 0)
    generator = as_generator(rng)
    spans = []
    pending = [(0, n)] if n > 1 else []
    while pending:
        start, stop = pending.pop()
        parts = min(stop - start, 1 + int(generator.geometric(1 / 3)))
        cuts = start + 1 + generator.choice(stop - start - 1, parts - 1, replace=False)
        spans.append((start, stop, parts > 2 and generator.random() < 0.5))
        pending += [(a, b) for a, b in pairwise([start, *sorted(cuts.tolist()), stop]) if b - a > 1]
    children_first = np.array(spans[::-1], dtype=np.int32).reshape(-1, 3)
    return from_spans(range(n), generator.permutation(n), children_first)


def matrix_from_tree(tree: PQTree) -> Matrix:
    """Return a dissimilarity whose compatible orders are exactly those of `tree`.

    The dissimilarity of two leaves is the height of their lowest common ancestor, plus 1 if that
    is a Q-node and they lie under children that are not adjacent.

    Parameters
    ----------
    tree : PQTree
        The tree.

    Returns
    -------
    Matrix
        Small integers, with the rows labelled by ``tree.leaves``.

    Examples
    --------
    >>> import pqseriation as pq
    >>> tree = pq.PQTree.parse("[a b (c d)]")
    >>> matrix_from_tree(tree).values
    array([[0, 2, 3, 3],
           [2, 0, 2, 2],
           [3, 2, 0, 1],
           [3, 2, 1, 0]], dtype=int32)
    >>> pq.recognize(matrix_from_tree(tree)).tree == tree
    True
    """
    n = len(tree.leaves)
    d = np.zeros((n, n), dtype=np.int32)  # in frontier order
    families = []
    pending = [(tree.root, 0)] if tree.root is not None and n > 1 else []
    while pending:
        node, start = pending.pop()
        cuts = [start]
        for child in node.children:
            if child.children:
                pending.append((child, cuts[-1]))
            cuts.append(cuts[-1] + child.size)
        families.append((node.kind, cuts))
    for kind, cuts in reversed(families):
        height = 1 + max(d[a, b - 1] for a, b in pairwise(cuts))
        for a, b, c in zip(cuts, cuts[1:], cuts[2:], strict=False):
            d[a:b, b:c] = height
            d[a:b, c : cuts[-1]] = height + (kind == "Q")
    place = np.argsort(frontier_positions(tree))
    return Matrix((d + d.T)[np.ix_(place, place)], tree.leaves, "dissimilarity")
