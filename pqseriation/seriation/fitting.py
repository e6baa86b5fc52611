"""`fit`: the Robinson matrix that is nearest in the maximum norm.

In a Robinson dissimilarity no entry exceeds one that encloses it. So if an entry exceeds an
enclosing one by 2ε, any fit errs by at least ε. Take the least Robinson matrix above the data and
the greatest below it: their mean is Robinson, errs by no more than that, and leaves alone every
entry that is in no conflict.
"""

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
from pqseriation.matrix.levels import levels, plain_number, row_slices, slice_bytes
from pqseriation.ordering import Ordering
from pqseriation.robinson.check import tree_from_order
from pqseriation.seriation.entry import seriate
from pqseriation.tree import PQTree, whole_number

# Bounds on the search for an order of small error, in which a trial reads the whole matrix.
MOST_TRIALS = 2_000
MOST_ENTRIES = 2e8
# For each entry: its rank, its fit, a value that it shares with its mirror image, and a margin.
FIT_BYTES = 17
LEFT_BY_A_SEARCH = 100 << 20  # bytes that its threads free, but that malloc keeps


@dataclass(frozen=True, eq=False)
class Fit(Ordering):
    """The result of `fit`.

    Attributes
    ----------
    matrix
        The fitted values, of the input's kind and with the rows where the input has them.
    error
        The largest change to an entry off the diagonal.
    order, ordered_labels
        The order for which the fit was made, as positions and as labels.
    tree
        All the Robinson orders of the fitted matrix. `order` is one of them. It is no statement
        of confidence: pure noise can give a tree of one order and its reverse. `stability` says
        how far the data settle an order.
    kind
        The kind that was given or inferred.
    optimal
        Whether it is proved that no order has a smaller error, rounding aside. An order that was
        given is proved so only by the error 0.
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
        count = whole_number(self.tree.count())
        facts = {"kind": self.kind, "error": self.error, "count": count, "tree": str(self.tree)}
        return facts | {"optimal": self.optimal}


def _least_above(ranks: Array, order: Array) -> Iterator[tuple[slice, Array, Array]]:
    """Yield the rows of the ordered matrix from the bottom up, a few at a time.

    With them come their ranks, and the greatest rank that each cell encloses. Both are 0 except
    above the diagonal.
    """
    lower = np.zeros(len(order), ranks.dtype)
    for rows in reversed(row_slices(len(order))):
        ordered = np.triu(ranks[np.ix_(order[rows], order)], rows.start)
        rightwards = np.maximum(np.maximum.accumulate(ordered, axis=1), lower)
        above = np.maximum.accumulate(rightwards[::-1], axis=0)[::-1]
        lower = above[0]
        yield rows, ordered, above


def _greatest_below(ranks: Array, order: Array) -> Iterator[tuple[slice, Array, Array]]:
    """Yield the same from the top down, with the least rank that encloses each cell."""
    upper = np.full(len(order), np.iinfo(ranks.dtype).max, ranks.dtype)
    for rows in row_slices(len(order)):
        ordered = ranks[np.ix_(order[rows], order)]
        leftwards = np.minimum(np.minimum.accumulate(ordered[:, ::-1], axis=1)[:, ::-1], upper)
        below = np.minimum.accumulate(leftwards, axis=0)
        upper = below[-1]
        yield rows, np.triu(ordered, rows.start), np.triu(below, rows.start + 1)


def _distances(values: Array, others: Array) -> Array:
    """Return |values − others|, which is 0 for equal infinities."""
    return np.asarray(np.where(values == others, 0, np.abs(values - others)))


def _worst_conflict(ranks: Array, values: Array, order: Array) -> tuple[tuple[Any, int], list[int]]:
    """Return the size and number of the largest conflicts, and the four places of one."""
    most, count, cell = -1, 0, (0, 0, 0)
    for rows, ordered, above in _least_above(ranks, order):
        i, j = np.nonzero(above > ordered)
        excess = np.abs(values[above[i, j]] - values[ordered[i, j]])
        if len(excess) and excess[k := int(np.argmax(excess))] >= most:
            count = count * int(excess[k] == most) + int(np.count_nonzero(excess == excess[k]))
            most, cell = excess[k], (rows.start + int(i[k]), int(j[k]), above[i[k], j[k]])
    first, last, rank = cell
    inside = order[first : last + 1]
    row = next(k for k, point in enumerate(inside) if rank in ranks[point, inside[k:]])
    column = row + int(np.argmax(ranks[inside[row], inside[row:]] == rank))
    return (most, count), sorted({first, last, first + row, first + column})


def _moved(order: Array, places: list[int]) -> Iterator[Array]:
    """Yield the orders that move one of these places, short moves first."""
    n = len(order)
    for reach in np.unique(np.geomspace(1, n, 4 * n.bit_length()).astype(int)):
        for place in places:
            for target in (place - reach, place + reach):
                if 0 <= target < n:
                    yield np.insert(np.delete(order, place), target, order[place])


def _lower_error(ranks: Array, values: Array, order: Array) -> Array:
    """Move the points of the worst conflict while that helps. No order may be free of them."""
    size, places = _worst_conflict(ranks, values, order)
    trials = _moved(order, places)
    for _ in range(min(MOST_TRIALS, int(MOST_ENTRIES / ranks.size))):
        trial = next(trials, None)
        if trial is None:
            break
        trial_size, places = _worst_conflict(ranks, values, trial)
        if trial_size < size:
            order, size, trials = trial, trial_size, _moved(trial, places)
    return order


def _best_order(
    proximity: Proximity, ranks: Array, values: Array, start: Array
) -> tuple[Array, bool]:
    """Return the order of least error that is found, and whether it is proved to be the best."""
    from pqseriation.near.nested import least_conflict_order

    order, is_optimal = least_conflict_order(proximity, start)
    if is_optimal:
        return order, True
    starts = [start] if order is start else [order, start]
    improved = [_lower_error(ranks, values, own) for own in starts]
    return min(improved, key=lambda own: _worst_conflict(ranks, values, own)[0]), False


def _middle(one: Any, other: Any) -> Any:
    """Return the mean of two exact numbers."""
    if isinstance(one, float) or isinstance(other, float):  # infinite
        return 0 if one == -other else one if isinstance(one, float) else other
    mean = Fraction(one + other, 2)
    return int(mean) if mean.denominator == 1 else mean


def _middles(one: Array, other: Array) -> Array:
    """Return the means. Rounded or not, they never fall as either side rises."""
    if one.dtype == object:
        return np.asarray(np.frompyfunc(_middle, 2, 1)(one, other))
    mean = np.where(one == -other, 0, one / 2 + other / 2)
    return np.asarray(np.clip(mean, np.minimum(one, other), np.maximum(one, other)))


def _fitted(ranks: Array, values: Array, order: Array) -> tuple[Array, int | float]:
    """Return the fit for an order, with a zero diagonal, and its error."""
    fitted = np.empty(ranks.shape, _middles(values[:1], values[:1]).dtype)
    for rows, _, above in _least_above(ranks, order):
        fitted[order[rows]] = values[above]  # kept here until its rows are due
    errors, places = [], np.argsort(order)
    for rows, ordered, below in _greatest_below(ranks, order):
        points = order[rows]
        middles = _middles(fitted[points], values[below])
        errors.append(_distances(middles, values[ordered]).max())
        middles[:, : rows.start] = fitted[np.ix_(order[: rows.start], points)].T
        corner = middles[:, rows]
        corner[:] = np.where(np.tri(len(points), dtype=bool), corner.T, corner)
        fitted[points] = middles[:, places]
    return fitted, plain_number(max(errors, default=0.0))


def _set_diagonal(fitted: Array, proximity: Proximity, error: float) -> None:
    """Keep the input's diagonal, but move it as far as it takes to show the kind."""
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
    """Return the matrix that is Robinson in an order and changes no entry more than it must.

    For a given order the error is the least possible. The best order is NP-hard to find. Up to
    1,000 points it is searched for among the orders of `near_orders`, since half the least slack
    is a lower bound on the error, and `optimal` says whether the search ended in a proof.
    Otherwise the points of the worst conflict are moved while that lowers the error. A Robinsonian
    matrix always gets the error 0.

    The fitted values are floats. Where floats would round the input, as with integers beyond
    2⁵², they are Python's integers and fractions instead.

    Parameters
    ----------
    matrix, kind
        As for `recognize`.
    order
        Labels or positions.
    rng
        Seeds the search for the default order.

    Raises
    ------
    InputError
        If the matrix or the order is not valid.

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
    left_over = min(6 * n * n, LEFT_BY_A_SEARCH) if order is None else 0
    require(FIT_BYTES * n * n + slice_bytes(n) + left_over, f"fitting {n:,} points")
    if order is None:
        found = seriate(proximity, rng=rng)
    places = found.order if order is None else proximity.positions(order)
    ranks = proximity.ranks()
    values = levels(proximity, ranks, integers_below=FLOAT_EXACT // 2)
    is_optimal = False
    with np.errstate(over="ignore", invalid="ignore"):
        if order is None and not found.exact:
            places, is_optimal = _best_order(proximity, ranks, values, places)
        fitted, error = _fitted(ranks, values, places)
    del ranks, values
    _set_diagonal(fitted, proximity, error)
    tree = tree_from_order(validate(fitted, kind=proximity.kind, labels=proximity.labels), places)
    assert tree is not None
    labels = proximity.labelled(places.tolist())
    return Fit(
        fitted, error, places, labels, tree, proximity.kind, order is None, is_optimal or not error
    )
