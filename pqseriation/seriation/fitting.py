"""`fit`: the Robinson matrix that is nearest in the maximum norm.

In a Robinson dissimilarity no entry exceeds one that encloses it. So if an entry exceeds an
enclosing one by 2ε, which is a *violation*, any fit errs by at least ε. The *upper envelope* is the
least Robinson matrix above the data, and the *lower envelope* the greatest below it. Their mean is
Robinson, errs by no more than ε, and keeps every entry that is in no violation. This is isotonic
regression in the maximum norm.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

import pqseriation.robinson  # noqa: F401  (before its modules, or two threads could deadlock)
from pqseriation._runtime.memory import require
from pqseriation._runtime.messages import Text, Wording
from pqseriation._types import Array, Kind, Seed
from pqseriation.matrix import Matrix, Proximity, validate
from pqseriation.matrix.foreign.sources import FLOAT_EXACT
from pqseriation.matrix.levels import plain_number, row_slices, slice_bytes, values_by_rank
from pqseriation.ordering import Ordering
from pqseriation.robinson.check import tree_from_order
from pqseriation.seriation.entry import seriate
from pqseriation.tree import PQTree, all_digits

# Bounds on the search for an order of small error, in which a trial reads the whole matrix.
MAX_TRIALS = 2_000
MAX_ENTRIES_READ = 2e8
# For each entry: its rank, its fit, a value that it shares with its mirror image, and a margin.
BYTES_PER_ENTRY = 17
BYTES_KEPT_AFTER_SEARCH = 100 << 20  # bytes that its threads free, but that malloc keeps


@dataclass(frozen=True, eq=False)
class Fit(Ordering):
    """The result of `fit`.

    Attributes
    ----------
    matrix : ndarray
        The fitted values, of the input's kind and with the rows where the input has them.
    error : float
        The largest change to an entry off the diagonal.
    order : ndarray of int
        The order for which the fit was made, as positions.
    ordered_labels : list
        The same order as labels.
    tree : PQTree
        All the Robinson orders of the fitted matrix. `order` is one of them. It is no statement of
        confidence: pure noise can give a tree of one order and its reverse. `stability` says how
        well the data determine an order.
    kind : {"dissimilarity", "similarity"}
        The kind that was given or inferred.
    optimal : bool
        Whether it is proved that no order has a smaller error, up to rounding. For an order that
        was given, it is true only if the error is 0.
    """

    matrix: Array = field(repr=False)
    error: float
    order: Array = field(repr=False)
    ordered_labels: list[Any] = field(repr=False)
    tree: PQTree = field(repr=False)
    kind: Kind
    _is_searched: bool = field(default=False, repr=False)
    optimal: bool = False

    def _remarks(self) -> Iterator[Text]:
        if self.error and self.optimal:
            yield "No order has a smaller error."
        elif self.error and self._is_searched:
            yield "The error is the least for this order; another order may do better."
        if self.error:
            yield (
                "The tree is that of the fitted matrix, and no statement of confidence: "
                + Wording("pq.stability", "`pqseriation stability`")
                + " tells what the data settle."
            )

    def _facts(self) -> dict[str, Any]:
        count = all_digits(self.tree.count())
        facts = {"kind": self.kind, "error": self.error, "count": count, "tree": str(self.tree)}
        return facts | {"optimal": self.optimal}


def _upper_envelope(ranks: Array, order: Array) -> Iterator[tuple[slice, Array, Array]]:
    """Yield the upper Robinson envelope of the ordered matrix, in slices of rows from the bottom.

    Each item holds the slice, its ranks, and the greatest rank that each cell encloses. Both arrays
    are 0 except above the diagonal.
    """
    lower = np.zeros(len(order), ranks.dtype)
    for rows in reversed(row_slices(len(order))):
        ordered = np.triu(ranks[np.ix_(order[rows], order)], rows.start)
        rightwards = np.maximum(np.maximum.accumulate(ordered, axis=1), lower)
        above = np.maximum.accumulate(rightwards[::-1], axis=0)[::-1]
        lower = above[0]
        yield rows, ordered, above


def _lower_envelope(ranks: Array, order: Array) -> Iterator[tuple[slice, Array, Array]]:
    """Yield the lower Robinson envelope of the ordered matrix, in slices of rows from the top.

    Each item holds the slice, its ranks, and the least rank that encloses each cell.
    """
    upper = np.full(len(order), np.iinfo(ranks.dtype).max, ranks.dtype)
    for rows in row_slices(len(order)):
        ordered = ranks[np.ix_(order[rows], order)]
        leftwards = np.minimum(np.minimum.accumulate(ordered[:, ::-1], axis=1)[:, ::-1], upper)
        below = np.minimum.accumulate(leftwards, axis=0)
        upper = below[-1]
        yield rows, np.triu(ordered, rows.start), np.triu(below, rows.start + 1)


def _absolute_differences(values: Array, others: Array) -> Array:
    """Return |values − others|, which is 0 for equal infinities."""
    return np.asarray(np.where(values == others, 0, np.abs(values - others)))


def _worst_violation(
    ranks: Array, values: Array, order: Array
) -> tuple[tuple[Any, int], list[int]]:
    """Return the size and number of the largest violations, and the places of one of them."""
    most, count, cell = -1, 0, (0, 0, 0)
    for rows, ordered, above in _upper_envelope(ranks, order):
        i, j = np.nonzero(above > ordered)
        excess = np.abs(values[above[i, j]] - values[ordered[i, j]])
        if len(excess) and excess[k := int(np.argmax(excess))] >= most:
            if excess[k] > most:
                count = 0
            count += int(np.count_nonzero(excess == excess[k]))
            most, cell = excess[k], (rows.start + int(i[k]), int(j[k]), above[i[k], j[k]])
    first, last, rank = cell
    inside = order[first : last + 1]
    row = next(k for k, point in enumerate(inside) if rank in ranks[point, inside[k:]])
    column = row + int(np.argmax(ranks[inside[row], inside[row:]] == rank))
    return (most, count), sorted({first, last, first + row, first + column})


def _insertion_moves(order: Array, places: list[int]) -> Iterator[Array]:
    """Yield orders in which the point at one of these places is moved elsewhere, nearest first."""
    n = len(order)
    for reach in np.unique(np.geomspace(1, n, 4 * n.bit_length()).astype(int)):
        for place in places:
            for target in (place - reach, place + reach):
                if 0 <= target < n:
                    yield np.insert(np.delete(order, place), target, order[place])


def _local_search(ranks: Array, values: Array, order: Array) -> Array:
    """Return the order after moving points of the worst violation for as long as that reduces it.

    The number of trials is limited. The matrix must not be Robinsonian.
    """
    size, places = _worst_violation(ranks, values, order)
    trials = _insertion_moves(order, places)
    for _ in range(min(MAX_TRIALS, int(MAX_ENTRIES_READ / ranks.size))):
        trial = next(trials, None)
        if trial is None:
            break
        trial_size, places = _worst_violation(ranks, values, trial)
        if trial_size < size:
            order, size, trials = trial, trial_size, _insertion_moves(trial, places)
    return order


def _best_order(
    proximity: Proximity, ranks: Array, values: Array, start: Array
) -> tuple[Array, bool]:
    """Return the order of least error that is found, and whether it is proved to be the best."""
    from pqseriation.near.nested import minimax_order

    order, is_optimal = minimax_order(proximity, start)
    if is_optimal:
        return order, True
    starts = [start] if order is start else [order, start]
    improved = [_local_search(ranks, values, own) for own in starts]
    return min(improved, key=lambda own: _worst_violation(ranks, values, own)[0]), False


def _exact_midpoint(one: Any, other: Any) -> Any:
    """Return the mean of two exact numbers."""
    if isinstance(one, float) or isinstance(other, float):  # infinite
        if one == -other:
            return 0
        return one if isinstance(one, float) else other
    mean = Fraction(one + other, 2)
    return int(mean) if mean.denominator == 1 else mean


def _midpoints(one: Array, other: Array) -> Array:
    """Return the elementwise means, in a way that stays monotone under rounding."""
    if one.dtype == object:
        return np.asarray(np.frompyfunc(_exact_midpoint, 2, 1)(one, other))
    mean = np.where(one == -other, 0, one / 2 + other / 2)
    return np.asarray(np.clip(mean, np.minimum(one, other), np.maximum(one, other)))


def _fit_for_order(ranks: Array, values: Array, order: Array) -> tuple[Array, int | float]:
    """Return the fit for an order, with a zero diagonal, and its error."""
    fitted = np.empty(ranks.shape, _midpoints(values[:1], values[:1]).dtype)
    for rows, _, above in _upper_envelope(ranks, order):
        fitted[order[rows]] = values[above]  # kept here until its rows are due
    errors, places = [], np.argsort(order)
    for rows, ordered, below in _lower_envelope(ranks, order):
        points = order[rows]
        middles = _midpoints(fitted[points], values[below])
        errors.append(_absolute_differences(middles, values[ordered]).max())
        middles[:, : rows.start] = fitted[np.ix_(order[: rows.start], points)].T
        corner = middles[:, rows]
        corner[:] = np.where(np.tri(len(points), dtype=bool), corner.T, corner)
        fitted[points] = middles[:, places]
    return fitted, plain_number(max(errors, default=0.0))


def _set_diagonal(fitted: Array, proximity: Proximity, error: float) -> None:
    """Copy the input's diagonal, and adjust it so that the kind can be inferred from it."""
    source = proximity.source
    own = source.diagonal() if source.ndim == 2 else np.zeros(proximity.n, source.dtype)
    np.fill_diagonal(fitted, np.where(own == own, own, 0))
    if len(fitted):
        np.fill_diagonal(fitted, fitted.max(1) if proximity.similarity else fitted.min(1))
    if error and Matrix(fitted).kind is None:  # it came out like a graph's adjacency matrix
        np.fill_diagonal(fitted, -min(error, 1))


def fit(
    matrix: Any,
    order: Iterable[Hashable] | None = None,
    *,
    kind: Kind | None = None,
    rng: Seed = 0,
) -> Fit:
    """Find the nearest Robinson matrix in the maximum norm.

    For a given order, the largest change to an entry is the least possible. The best order is
    NP-hard to find. Up to 1,000 points it is searched for among the orders of `near_orders`, since
    half the least slack is a lower bound on the error, and `optimal` says whether the search ended
    in a proof. Without a proof, a local search improves the order. A Robinsonian matrix always gets
    the error 0.

    The fitted values are floats. Where floats would round the input, as with integers beyond 2⁵²,
    they are Python's integers and fractions instead.

    Parameters
    ----------
    matrix : array_like, sparse matrix, DataFrame or Matrix
        As for `recognize`.
    order : iterable of hashable, optional
        The order to fit, as labels or positions. By default the best one that is found.
    kind : {"dissimilarity", "similarity"}, optional
        What the entries measure. By default it is inferred.
    rng : int, numpy.random.Generator or None, default 0
        The seed of the search for the default order.

    Returns
    -------
    Fit
        The fitted matrix, its error, and its orders.

    Raises
    ------
    InputError
        If the matrix or the order is not valid.

    See Also
    --------
    near_orders : The orders that nearly fit, with the matrix left as it is.

    References
    ----------
    V. Chepoi, B. Fichet and M. Seston, Seriation in the presence of errors: NP-hardness of
    l∞-fitting Robinson structures to dissimilarity matrices, Journal of Classification 26 (2009).

    Examples
    --------
    >>> result = fit([[0, 4, 3], [4, 0, 1], [3, 1, 0]], [0, 1, 2])
    >>> result.error, result.matrix.tolist()
    (0.5, [[0.0, 3.5, 3.5], [3.5, 0.0, 1.0], [3.5, 1.0, 0.0]])
    >>> result.tree.count()
    4
    """
    proximity = validate(matrix, kind=kind)
    n = proximity.n
    left_over = min(6 * n * n, BYTES_KEPT_AFTER_SEARCH) if order is None else 0
    require(BYTES_PER_ENTRY * n * n + slice_bytes(n) + left_over, f"fitting {n:,} points")
    if order is None:
        found = seriate(proximity, rng=rng)
    places = found.order if order is None else proximity.positions(order)
    ranks = proximity.ranks()
    values = values_by_rank(proximity, ranks, integers_below=FLOAT_EXACT // 2)
    is_optimal = False
    with np.errstate(over="ignore", invalid="ignore"):
        if order is None and not found.exact:
            places, is_optimal = _best_order(proximity, ranks, values, places)
        fitted, error = _fit_for_order(ranks, values, places)
    del ranks, values
    _set_diagonal(fitted, proximity, error)
    tree = tree_from_order(validate(fitted, kind=proximity.kind, labels=proximity.labels), places)
    assert tree is not None
    labels = proximity.labelled(places.tolist())
    return Fit(
        fitted, error, places, labels, tree, proximity.kind, order is None, is_optimal or not error
    )
