"""`criterion`: how well one order fits a matrix."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np

from pqseriation._types import Array, Kind
from pqseriation.errors import InputError, check_choice
from pqseriation.matrix import Proximity, validate
from pqseriation.matrix.levels import levels, plain_number, row_slices, widened
from pqseriation.seriation.methods import OBJECTIVES, load
from pqseriation.seriation.methods.events.counting import count_events


def _dissimilarities(proximity: Proximity, ranks: Array) -> Array:
    """Return the value of each rank, negated for a similarity, with room for a row's sums."""
    values = levels(proximity, ranks, integers_below=2**62 // (proximity.n + 1) ** 3)
    return 0 - values if proximity.similarity else values


def _total(parts: Iterable[Any]) -> int | float:
    total = sum(plain_number(part) for part in parts)
    if total != total:
        raise InputError("the sum is undefined: it has infinite terms of both signs")
    return total


def _ar_events(proximity: Proximity, order: Array) -> int:
    return count_events(proximity.ranks(), order)


def _gradient(proximity: Proximity, order: Array) -> int:
    ranks = proximity.ranks(spare=4)
    return count_events(ranks.max(initial=0) - ranks, order) - count_events(ranks, order)


def _excess(outward: Array, values: Array) -> Any:
    """Sum the falls over all pairs in a half row of ranks.

    The step from each sorted entry to the next counts once for each falling pair that spans it.
    No term is negative, so nothing cancels.
    """
    places = np.argsort(outward, kind="stable")
    rising = outward[places]
    pairs = np.cumsum(places - np.arange(len(places)))[:-1]
    k = np.flatnonzero((pairs > 0) & (rising[1:] > rising[:-1]))
    return ((values[rising[k + 1]] - values[rising[k]]) * pairs[k]).sum()


def _ar_deviations(proximity: Proximity, order: Array) -> int | float:
    ranks = proximity.ranks(spare=8)
    values = _dissimilarities(proximity, ranks)
    return _total(
        _excess(ranks[point, side], values)
        for i, point in enumerate(order)
        for side in (order[:i][::-1], order[i + 1 :])
    )


def _summable(proximity: Proximity, values: Any, most_weight: int) -> Array:
    """Return some entries as dissimilarities whose sum, with such weights, loses nothing."""
    values = np.asarray(values)
    values = widened(values, integers_below=2**62 // (most_weight * len(values) + 1))
    return np.asarray(0 - values if proximity.similarity else values)


def _path_length(proximity: Proximity, order: Array) -> int | float:
    if proximity.n < 2:
        return 0
    return _total([_summable(proximity, proximity.entry(order[:-1], order[1:]), 1).sum()])


def _assignment_cost(power: int, proximity: Proximity, order: Array) -> int | float:
    n, places = proximity.n, np.argsort(order)
    if proximity.is_sparse:
        stored = proximity.source.tocoo()
        upper = stored.row < stored.col
        parts: Iterable[Any] = [(stored.row[upper], stored.col[upper], stored.data[upper])]
    else:
        parts = ((i, j, proximity.entry(i, j)) for i, j in _pairs(n))
    return _total(
        -2
        * (_summable(proximity, values, 2 * n**power) * abs(places[i] - places[j]) ** power).sum()
        for i, j, values in parts
    )


def _pairs(n: int) -> Iterator[tuple[Array, Array]]:
    """Yield all the pairs i > j, a few rows at a time."""
    for rows in row_slices(n):
        i, j = np.nonzero(np.tri(rows.stop - rows.start, n, rows.start - 1, dtype=bool))
        yield i + rows.start, j


_MEASURES: dict[str, Callable[[Proximity, Array], int | float]] = {
    "ar_events": _ar_events,
    "ar_deviations": _ar_deviations,
    "gradient": _gradient,
    "path_length": _path_length,
    "1-sum": partial(_assignment_cost, 1),
    "2-sum": partial(_assignment_cost, 2),
}
CRITERIA = tuple(_MEASURES)


def _letters(name: str) -> str:
    return "".join(filter(str.isalnum, name.lower()))


_SPELLINGS = {_letters(name): name for name in CRITERIA} | {
    "onesum": "1-sum",
    "twosum": "2-sum",
    "gradientraw": "gradient",
}


def usual_name(name: Any) -> Any:
    """Return a criterion's name as `CRITERIA` spells it, and anything else as it is."""
    return _SPELLINGS.get(_letters(name), name) if isinstance(name, str) else name


def criterion(
    matrix: Any, order: Iterable[Hashable], name: str, *, kind: Kind | None = None
) -> int | float:
    """Return the score of an order of labels or positions. Less is better, except for the gradient.

    With d(i, j) the dissimilarity between the places i and j, and sums over i < k < j:

    ar_events
        How often d(i, k) > d(i, j), plus how often d(k, j) > d(i, j). 0 for a Robinson order.
        It alone admits NaN, and compares only the known entries.
    ar_deviations
        The sum of those excesses.
    gradient
        The sum of sign(d(i, j) − d(i, k)) + sign(d(i, j) − d(k, j)).
    path_length
        The sum of d(i, i + 1).
    1-sum, 2-sum
        The sum of s(i, j) abs(i − j), or of s(i, j) (i − j)², over all ordered pairs of places,
        for a similarity s.

    A matrix of the other kind is negated: d = −s. Case and punctuation in `name` do not matter.
    None takes more than O(n² log n) time, and an integer matrix gets an exact integer. The last
    three never make a sparse matrix dense.

    Raises
    ------
    InputError
        If the matrix, the order or the name is not valid, or a sum holds both infinities.

    Examples
    --------
    >>> d = [[0, 1, 5], [1, 0, 2], [5, 2, 0]]
    >>> [criterion(d, order, "ar_events") for order in ([0, 1, 2], [1, 0, 2])]
    [0, 1]
    >>> criterion(d, [1, 0, 2], "ar_deviations")
    3

    References
    ----------
    M. Laurent, Ordering Robinsonian matrices with graph algorithms (2018), for 1-sum and 2-sum.
    The other four are those of R's package seriation.
    """
    name = usual_name(name)
    check_choice("name", name, list(_MEASURES | OBJECTIVES))
    measure = _MEASURES.get(name) or load(OBJECTIVES[name].module).score
    is_ordinal = name in OBJECTIVES and OBJECTIVES[name].is_ordinal
    proximity = validate(matrix, kind=kind, missing=is_ordinal)
    with np.errstate(over="ignore", invalid="ignore"):
        return measure(proximity, proximity.positions(order))
