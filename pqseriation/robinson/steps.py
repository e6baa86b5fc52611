"""The steps that the methods are made of, for study and for building on.

Each takes what `recognize` takes as a matrix, with `kind` and `labels`. Points come back as the
leaves of its tree: labels if the matrix has any, and positions otherwise.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from itertools import combinations, product
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np

from pqseriation._runtime.memory import require
from pqseriation._types import Array, Kind
from pqseriation.errors import InputError
from pqseriation.matrix import Proximity, validate
from pqseriation.robinson.methods.ball import balls_around
from pqseriation.robinson.methods.irri import pivots
from pqseriation.robinson.recognition import recognize
from pqseriation.robinson.sweeps.sweep import sweep
from pqseriation.tree import Node

BYTES_PER_ANCHOR_PAIR = 170  # a list and a tuple of two

Points: TypeAlias = tuple[Hashable, ...]


@dataclass(frozen=True, kw_only=True)
class PivotPartition:
    """The result of `pivot_partition`.

    Attributes
    ----------
    classes : dict of str to tuple
        The members of each of the 13 classes, by name. Most classes are usually empty.
    intervals : list of tuple or None
        Sets that every compatible order keeps consecutive, ready for `PQTree.reduce_all`.
        None if this pair alone shows that the matrix is not Robinsonian.
    """

    classes: dict[str, Points]
    intervals: list[Points] | None


def sfs_sweep(
    matrix: Any,
    previous: Iterable[Hashable] | None = None,
    *,
    kind: Kind | None = None,
    labels: Iterable[Hashable] | None = None,
) -> Points:
    """Return the order of one Similarity-First Search (SFS), or of one SFS+.

    The next point is always the one most similar to the first point visited, among equals the one
    most similar to the second, and so on. Sparse input stays sparse.

    Parameters
    ----------
    matrix : array_like, sparse matrix, graph or Matrix
        A symmetric matrix, in any form that `recognize` takes.
    previous : iterable of hashable, optional
        An order of all the points, for SFS+: a tie goes to the point that comes last in it. By
        default a tie goes to the earliest row.
    kind : {"dissimilarity", "similarity"}, optional
        Whether a large value means far apart or alike. By default it is inferred.
    labels : iterable of hashable, optional
        A distinct label for each row, in place of the matrix's own.

    Returns
    -------
    tuple
        The points in the order in which they are visited.

    Raises
    ------
    InputError
        If the matrix is not valid, or `previous` is not an order of its points.

    References
    ----------
    Laurent and Seminaroti (2017), *Similarity-First Search*, Algorithms 1 and 2.

    Examples
    --------
    >>> similarity = [[3, 1, 1, 0], [1, 3, 2, 1], [1, 2, 3, 2], [0, 1, 2, 3]]
    >>> sfs_sweep(similarity, "bcda", labels="abcd")
    ('a', 'c', 'b', 'd')
    >>> sfs_sweep(similarity, _, labels="abcd")
    ('d', 'c', 'b', 'a')
    """
    proximity = validate(matrix, kind=kind, labels=labels)
    priority = np.arange(proximity.n) if previous is None else proximity.positions(previous)[::-1]
    return _labels_at(proximity, sweep(proximity, priority))


def similarity_layers(
    matrix: Any,
    root: Hashable,
    *,
    kind: Kind | None = None,
    labels: Iterable[Hashable] | None = None,
) -> list[Points]:
    """Return the similarity layers around a point.

    The first layer is the root. Each next one holds the points that every point of the earlier
    layers finds most similar among those left. The list ends when there are no such points.

    If the root is one of the `anchors`, the layers hold every point, and each compatible order
    that starts at the root runs through them in turn. Otherwise points may be left over.

    Parameters
    ----------
    matrix : array_like, sparse matrix, graph or Matrix
        A symmetric matrix, in any form that `recognize` takes.
    root : hashable
        The point to start from, as a label or a position.
    kind : {"dissimilarity", "similarity"}, optional
        Whether a large value means far apart or alike. By default it is inferred.
    labels : iterable of hashable, optional
        A distinct label for each row, in place of the matrix's own.

    Returns
    -------
    list of tuple
        The layers from the root outwards, each in the order of the rows.

    Raises
    ------
    InputError
        If the matrix is not valid, or `root` is not one of its points.

    References
    ----------
    Laurent and Seminaroti (2017), *Similarity-First Search*, section 4.2.

    Examples
    --------
    >>> similarity = [[3, 1, 1, 0], [1, 3, 2, 1], [1, 2, 3, 2], [0, 1, 2, 3]]
    >>> similarity_layers(similarity, "a", labels="abcd")
    [('a',), ('b', 'c'), ('d',)]
    """
    proximity = validate(matrix, kind=kind, labels=labels)
    n = proximity.n
    # A sweep from the root visits the layers one by one, so it is only a matter of cutting it.
    order = sweep(proximity, np.roll(np.arange(n), -_position(proximity, root)))
    ranks = proximity.ranks(spare=8)[np.ix_(order, order)]
    nearest_from = np.minimum.accumulate(ranks[::-1], axis=0)[::-1]
    layers = [_labels_at(proximity, order[:1])]
    start = 1
    while True:
        stop = start
        while stop < n and np.array_equal(ranks[stop, :start], nearest_from[start, :start]):
            stop += 1
        if stop == start:
            return layers
        layers.append(_labels_at(proximity, np.sort(order[start:stop])))
        start = stop


def pivot_partition(
    matrix: Any,
    x: Hashable,
    y: Hashable,
    *,
    kind: Kind | None = None,
    labels: Iterable[Hashable] | None = None,
) -> PivotPartition:
    """Classify the points by their distances to two pivots, as one step of IRRI does.

    Parameters
    ----------
    matrix : array_like, sparse matrix, graph or Matrix
        A symmetric matrix, in any form that `recognize` takes.
    x, y : hashable
        The pivots: two different points, as labels or positions.
    kind : {"dissimilarity", "similarity"}, optional
        Whether a large value means far apart or alike. By default it is inferred.
    labels : iterable of hashable, optional
        A distinct label for each row, in place of the matrix's own.

    Returns
    -------
    PivotPartition
        The 13 `classes`, and the `intervals` that they force on every compatible order.

    Raises
    ------
    InputError
        If the matrix is not valid, or the pivots are not two of its points.

    Notes
    -----
    With δ the dissimilarity of the pivots, a point's class is:

    ================  =================  ==================  =====================================
    from x / from y   below δ            δ                   above δ
    ================  =================  ==================  =====================================
    below δ           ``M``              ``X``               ``L_right``
    δ                 ``Y``              ``A_equal``         ``L_middle``
    above δ           ``R_left``         ``R_middle``        ``L_left`` if nearer to x,
                                                             ``R_right`` if nearer to y
    ================  =================  ==================  =====================================

    A point above δ and equally far from both is in ``A_left`` if it must lie among ``L_left``, in
    ``A_right`` if among ``R_right``, and otherwise in ``A_outside``. `x` is in ``X``, `y` in ``Y``.

    References
    ----------
    Carmona, Chepoi, Naves and Préa (2023), *Two simple but efficient algorithms to recognize
    Robinson dissimilarities*, section 3.

    Examples
    --------
    >>> distances = [[abs(i - j) for j in range(5)] for i in range(5)]
    >>> partition = pivot_partition(distances, 1, 3)
    >>> {name: points for name, points in partition.classes.items() if points}
    {'L_right': (0,), 'X': (1,), 'M': (2,), 'Y': (3,), 'R_left': (4,)}
    >>> partition.intervals
    [(0, 1), (1, 2), (2, 3), (3, 4)]
    """
    proximity = validate(matrix, kind=kind, labels=labels)
    first, second = _position(proximity, x), _position(proximity, y)
    if first == second:
        raise InputError(f"the pivots must be two points, not {proximity.leaves[first]!r} twice")
    found = pivots.partition(proximity.ranks(), np.array([first]), np.array([second]))
    classes = {
        name: _labels_at(proximity, own) for name, own in pivots.classes_by_name(found.classes[0])
    }
    if found.contradictory[0]:
        return PivotPartition(classes=classes, intervals=None)
    members, _ = pivots.intervals(found.classes)
    intervals = [_labels_at(proximity, np.flatnonzero(row)) for row in members if row.sum() > 1]
    return PivotPartition(classes=classes, intervals=intervals)


def ball_hypergraph(
    matrix: Any, *, kind: Kind | None = None, labels: Iterable[Hashable] | None = None
) -> list[Points]:
    """Return the distinct balls of a matrix.

    A *ball* is a point together with all the points within some distance of it. The compatible
    orders are exactly those in which every ball is consecutive.

    Parameters
    ----------
    matrix : array_like, sparse matrix, graph or Matrix
        A symmetric matrix, in any form that `recognize` takes.
    kind : {"dissimilarity", "similarity"}, optional
        Whether a large value means far apart or alike. By default it is inferred.
    labels : iterable of hashable, optional
        A distinct label for each row, in place of the matrix's own.

    Returns
    -------
    list of tuple
        The balls, which can have O(n³) members in all. Single points and the set of all points
        are consecutive in any order, and are left out.

    Raises
    ------
    InputError
        If the matrix is not valid.

    References
    ----------
    Mirkin and Rodin (1984), *Graphs and Genes*.

    Examples
    --------
    >>> ball_hypergraph([[0, 3, 1], [3, 0, 2], [1, 2, 0]], labels="abc")
    [('a', 'c'), ('b', 'c')]
    """
    proximity = validate(matrix, kind=kind, labels=labels)
    distinct = {ball.tobytes(): None for row in proximity.ranks() for ball in balls_around(row)}
    return [_labels_at(proximity, np.flatnonzero(np.frombuffer(ball, bool))) for ball in distinct]


def anchors(
    matrix: Any, *, kind: Kind | None = None, labels: Iterable[Hashable] | None = None
) -> Points:
    """Return the anchors: the points that can stand at an end of a compatible order.

    Parameters
    ----------
    matrix : array_like, sparse matrix, graph or Matrix
        A symmetric matrix, in any form that `recognize` takes. Sparse input stays sparse.
    kind : {"dissimilarity", "similarity"}, optional
        Whether a large value means far apart or alike. By default it is inferred.
    labels : iterable of hashable, optional
        A distinct label for each row, in place of the matrix's own.

    Returns
    -------
    tuple
        The anchors in the order of the rows. A matrix that is not Robinsonian has none.

    Raises
    ------
    InputError
        If the matrix is not valid.

    See Also
    --------
    opposite_anchors : The pairs that can be the two ends of one order.

    References
    ----------
    Laurent and Seminaroti (2017), *Similarity-First Search*, section 2.2.

    Examples
    --------
    >>> anchors([[0, 3, 1], [3, 0, 2], [1, 2, 0]], labels="abc")
    ('a', 'b')
    """
    tree = recognize(matrix, kind=kind, labels=labels).tree
    if tree is None or tree.root is None:
        return ()
    found = set(_end_leaves(tree.root))
    return tuple(leaf for leaf in tree.leaves if leaf in found)


def opposite_anchors(
    matrix: Any, *, kind: Kind | None = None, labels: Iterable[Hashable] | None = None
) -> list[tuple[Hashable, Hashable]]:
    """Return the pairs of points that are the two ends of some compatible order.

    Two `anchors` are such a pair exactly when no path between them avoids a third point, in the
    sense of `Certificate`. The pairs are read from the tree of all compatible orders.

    Parameters
    ----------
    matrix : array_like, sparse matrix, graph or Matrix
        A symmetric matrix, in any form that `recognize` takes. Sparse input stays sparse.
    kind : {"dissimilarity", "similarity"}, optional
        Whether a large value means far apart or alike. By default it is inferred.
    labels : iterable of hashable, optional
        A distinct label for each row, in place of the matrix's own.

    Returns
    -------
    list of tuple
        Each pair once, in the order of the rows.

    Raises
    ------
    InputError
        If the matrix is not valid, or the pairs are too many for the memory.

    References
    ----------
    Laurent and Seminaroti (2017), *Similarity-First Search*, Theorem 2.8.

    Examples
    --------
    >>> opposite_anchors([[0, 1, 2], [1, 0, 2], [2, 2, 0]], labels="abc")
    [('a', 'c'), ('b', 'c')]
    """
    tree = recognize(matrix, kind=kind, labels=labels).tree
    if tree is None or tree.root is None:
        return []
    position = {leaf: i for i, leaf in enumerate(tree.leaves)}
    sides = [[position[leaf] for leaf in _end_leaves(child)] for child in _end_children(tree.root)]
    count = (sum(map(len, sides)) ** 2 - sum(len(side) ** 2 for side in sides)) // 2
    require(BYTES_PER_ANCHOR_PAIR * count, f"listing {count:,} pairs of anchors")
    pairs = (sorted(pair) for two in combinations(sides, 2) for pair in product(*two))
    return [(tree.leaves[i], tree.leaves[j]) for i, j in sorted(pairs)]


def _end_children(node: Node) -> tuple[Node, ...]:
    """Return the children that can stand at an end of a node."""
    children = node.children
    return (children[0], children[-1]) if node.kind == "Q" else children


def _end_leaves(top: Node) -> Iterator[Hashable]:
    """Yield the leaves that can stand at an end of a node."""
    stack = [top]
    while stack:
        node = stack.pop()
        stack += _end_children(node)
        if node.kind == "leaf":
            yield node.label


def _labels_at(proximity: Proximity, positions: Array) -> Points:
    return tuple(proximity.labelled(positions.tolist()))


def _position(proximity: Proximity, point: Hashable) -> int:
    """Find a point by its label, or failing that by its position."""
    if isinstance(point, Hashable) and point in proximity.leaves:
        return proximity.leaves.index(point)
    if isinstance(point, Integral) and 0 <= int(point) < proximity.n:
        return int(point)
    raise InputError(f"{point!r} is not a point of the matrix")
