"""`criterion`: how well one order fits a matrix."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np

from pqseriation._types import Array, Kind
from pqseriation.errors import InputError, check_choice
from pqseriation.matrix import Proximity, validate
from pqseriation.matrix.levels import plain_number, row_slices, values_by_rank, widened
from pqseriation.seriation.methods import OBJECTIVES, load
from pqseriation.seriation.methods.events.counting import count_events


def _value_of_each_rank(proximity: Proximity, ranks: Array) -> Array:
    """Return the value of each rank, negated for a similarity, in a type that cannot overflow."""
    values = values_by_rank(proximity, ranks, integers_below=2**62 // (proximity.n + 1) ** 3)
    return 0 - values if proximity.similarity else values


def _checked_sum(parts: Iterable[Any]) -> int | float:
    """Return the sum, or raise an `InputError` if it has infinite terms of both signs."""
    total = sum(plain_number(part) for part in parts)
    if total != total:
        raise InputError("the sum is undefined: it has infinite terms of both signs")
    return total


def _ar_events(proximity: Proximity, order: Array) -> int:
    return count_events(proximity.ranks(), order)


def _gradient(proximity: Proximity, order: Array) -> int:
    """Return the number of strict comparisons that obey Robinson's rule, minus the violations."""
    ranks = proximity.ranks(spare=4)
    return count_events(ranks.max(initial=0) - ranks, order) - count_events(ranks, order)


def _half_row_deviations(outward: Array, values: Array) -> Any:
    """Sum the sizes of the anti-Robinson events in a half row, read away from the diagonal.

    Sort the entries. The difference between two successive ones counts once for each event whose
    two entries span it. No term is negative, so nothing cancels.
    """
    places = np.argsort(outward, kind="stable")
    rising = outward[places]
    pairs = np.cumsum(places - np.arange(len(places)))[:-1]
    k = np.flatnonzero((pairs > 0) & (rising[1:] > rising[:-1]))
    return ((values[rising[k + 1]] - values[rising[k]]) * pairs[k]).sum()


def _ar_deviations(proximity: Proximity, order: Array) -> int | float:
    ranks = proximity.ranks(spare=8)
    values = _value_of_each_rank(proximity, ranks)
    return _checked_sum(
        _half_row_deviations(ranks[point, side], values)
        for i, point in enumerate(order)
        for side in (order[:i][::-1], order[i + 1 :])
    )


def _widened_dissimilarities(proximity: Proximity, values: Any, most_weight: int) -> Array:
    """Return entries as dissimilarities, in a type that cannot overflow in a weighted sum."""
    values = np.asarray(values)
    values = widened(values, integers_below=2**62 // (most_weight * len(values) + 1))
    return np.asarray(0 - values if proximity.similarity else values)


def _path_length(proximity: Proximity, order: Array) -> int | float:
    if proximity.n < 2:
        return 0
    return _checked_sum(
        [_widened_dissimilarities(proximity, proximity.entry(order[:-1], order[1:]), 1).sum()]
    )


def _assignment_cost(power: int, proximity: Proximity, order: Array) -> int | float:
    """Return the 1-sum or the 2-sum, which are costs of a quadratic assignment problem."""
    n, places = proximity.n, np.argsort(order)
    if proximity.is_sparse:
        stored = proximity.source.tocoo()
        upper = stored.row < stored.col
        parts: Iterable[Any] = [(stored.row[upper], stored.col[upper], stored.data[upper])]
    else:
        parts = ((i, j, proximity.entry(i, j)) for i, j in _pairs_in_slices(n))
    return _checked_sum(
        -2
        * (
            _widened_dissimilarities(proximity, values, 2 * n**power)
            * abs(places[i] - places[j]) ** power
        ).sum()
        for i, j, values in parts
    )


def _pairs_in_slices(n: int) -> Iterator[tuple[Array, Array]]:
    """Yield all the pairs i > j, a few rows at a time."""
    for rows in row_slices(n):
        i, j = np.nonzero(np.tri(rows.stop - rows.start, n, rows.start - 1, dtype=bool))
        yield i + rows.start, j


_CRITERION_FUNCTIONS: dict[str, Callable[[Proximity, Array], int | float]] = {
    "ar_events": _ar_events,
    "ar_deviations": _ar_deviations,
    "gradient": _gradient,
    "path_length": _path_length,
    "1-sum": partial(_assignment_cost, 1),
    "2-sum": partial(_assignment_cost, 2),
}
CRITERIA = tuple(_CRITERION_FUNCTIONS)


def _normalized_name(name: str) -> str:
    return "".join(filter(str.isalnum, name.lower()))


_SPELLINGS = {_normalized_name(name): name for name in CRITERIA} | {
    "onesum": "1-sum",
    "twosum": "2-sum",
    "gradientraw": "gradient",
}


def usual_name(name: Any) -> Any:
    """Return a criterion's name as `CRITERIA` spells it, and anything else as it is."""
    return _SPELLINGS.get(_normalized_name(name), name) if isinstance(name, str) else name


def criterion(
    matrix: Any, order: Iterable[Hashable], name: str, *, kind: Kind | None = None
) -> int | float:
    """Score how well an order fits a matrix. Less is better, except for the gradient.

    Parameters
    ----------
    matrix : array_like, Matrix, data frame or sparse matrix
        Similarities or dissimilarities, as for `recognize`.
    order : iterable
        Every label, or every position, once.
    name : str
        The criterion: "ar_events", "ar_deviations", "gradient", "path_length", "1-sum" or "2-sum".
        Case and punctuation do not matter. The notes define each.
    kind : {"dissimilarity", "similarity"}, optional
        Whether a large entry means far apart or alike. By default the diagonal tells.

    Returns
    -------
    int or float
        The score. That of an integer matrix is an exact integer.

    Raises
    ------
    InputError
        If the matrix, the order or the name is not valid, or a sum holds both infinities.

    See Also
    --------
    seriate : Find an order that minimizes a criterion.

    Notes
    -----
    Let d(i, j) be the dissimilarity between the places i and j, and let i < k < j.

    ar_events
        The number of anti-Robinson events: how often d(i, k) > d(i, j), plus how often
        d(k, j) > d(i, j). It is 0 for an order that fits exactly. This criterion alone allows NaN,
        and compares only the known entries.
    ar_deviations
        The sum of the differences in those events.
    gradient
        The sum of sign(d(i, j) − d(i, k)) + sign(d(i, j) − d(k, j)).
    path_length
        The sum of d(i, i + 1).
    1-sum, 2-sum
        The sum of s(i, j) abs(i − j), or of s(i, j) (i − j)², over all ordered pairs of places,
        for a similarity s.

    A matrix of the other kind is negated: d = −s. No criterion takes more than O(n² log n) time,
    and the last three keep a sparse matrix sparse.

    References
    ----------
    M. Laurent, Ordering Robinsonian matrices with graph algorithms (2018), for 1-sum and 2-sum.
    The other four are those of R's package seriation.

    Examples
    --------
    >>> d = [[0, 1, 5], [1, 0, 2], [5, 2, 0]]
    >>> [criterion(d, order, "ar_events") for order in ([0, 1, 2], [1, 0, 2])]
    [0, 1]
    >>> criterion(d, [1, 0, 2], "ar_deviations")
    3
    """
    name = usual_name(name)
    check_choice("name", name, list(_CRITERION_FUNCTIONS | OBJECTIVES))
    measure = _CRITERION_FUNCTIONS.get(name) or load(OBJECTIVES[name].module).score
    is_ordinal = name in OBJECTIVES and OBJECTIVES[name].is_ordinal
    proximity = validate(matrix, kind=kind, missing=is_ordinal)
    with np.errstate(over="ignore", invalid="ignore"):
        return measure(proximity, proximity.positions(order))
