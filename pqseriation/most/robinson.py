"""`most_robinson` and its result."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any, Literal

import numpy as np

from pqseriation._runtime.messages import abridged
from pqseriation._types import Array, Kind
from pqseriation.dropping import MAX_NAMED, Dropping
from pqseriation.errors import InputError, check_choice
from pqseriation.matrix import Proximity, validate
from pqseriation.matrix.foreign.sources import FLOAT_EXACT
from pqseriation.most.oracles import EntryOracle, ExactPointOracle, PointOracle
from pqseriation.near.decision import SlackDecision
from pqseriation.near.entry import checked_slack, near_orders
from pqseriation.near.excess import excess_for, format_slack
from pqseriation.near.result import NearOrders
from pqseriation.near.search import Budget
from pqseriation.near.spanning import BYTES_PER_ENTRY
from pqseriation.optimize.binary import Weights
from pqseriation.optimize.hitting_set import HittingSetSearch
from pqseriation.views import View, view_of

MAX_POINTS = 2_000  # with a slack, gaps or entries, where a step takes O(n³) time
GUIDE_EFFORT = 0.2


class MostRobinson(Dropping):
    """What had to be left out of a matrix so that an order fits, and the orders of the rest.

    Attributes
    ----------
    drop : {"points", "entries"}
        What is left out.
    dropped : list of int or list of (int, int)
        The positions of those points, or for entries the pairs of positions.
    dropped_labels : list
        The same as labels.
    optimal : bool
        Whether it is proved that no fewer will do.
    bound : int
        A proved lower bound on how many must be left out.
    rest : NearOrders
        The orders of what is left. Where the matrix has no labels, the points that are left have
        their old positions as labels.
    kind : {"dissimilarity", "similarity"}
        The kind that was given or inferred.
    """

    def __init__(self, proximity: Proximity, drop: str, slack: Any) -> None:
        self._proximity, self.drop, self.kind = proximity, drop, proximity.kind
        self._search = _run_search(proximity, drop, slack)
        self.dropped = [] if self._search is None else self._mask_to_elements(self._search.dropped)
        self.optimal = self._search is None or self._search.is_optimal
        self.bound = 0 if self._search is None else self._search.bound
        self._points = np.arange(proximity.n)
        if drop == "points":
            self.dropped_labels: list[Any] = proximity.labelled(self.dropped)
            self._points = np.delete(self._points, self.dropped)
            rest = _without_points(proximity, self._points)
        else:
            self.dropped_labels = [tuple(proximity.labelled(pair)) for pair in self.dropped]
            rest = _without_entries(proximity, self.dropped)
        self.rest = NearOrders(SlackDecision(rest, slack, Budget(can_be_raised=False)))

    @property
    def order(self) -> Array:
        """The first order of `rest`, as positions in the whole matrix."""
        return np.asarray(self._points[self.rest.order])

    @property
    def ordered_labels(self) -> list[Any]:
        """The same order as a list of labels (of positions, if there are no labels)."""
        return self._proximity.labelled(self.order.tolist())

    def _mask_to_elements(self, mask: Array) -> list[Any]:
        """Return the points, or the pairs of points, that a mask of the search marks."""
        if self.drop == "points":
            return list(np.flatnonzero(mask).tolist())
        pairs = np.transpose(np.triu_indices(self._proximity.n, 1))[mask]
        return list(map(tuple, pairs.tolist()))

    def _view(self, plain: View, level: float | None) -> View:
        view = view_of(self.rest)._replace(order=self.order)
        if self.drop == "points":
            return self._with_dropped_last(view)
        places = np.argsort(self.order)[np.array(self.dropped, np.intp)]
        return view._replace(dropped_entries=places.tolist())

    def _name(self, element: Any) -> str:
        if self.drop == "points":
            return self._proximity.name(element)
        return " to ".join(map(self._proximity.name, element))

    def _find_alternative(self) -> tuple[list[Any] | None, bool]:
        other, is_decided = (
            (None, True) if self._search is None else self._search.find_alternative()
        )
        return None if other is None else self._mask_to_elements(other), is_decided

    def __repr__(self) -> str:
        proof = "optimal" if self.optimal else f"at least {self.bound:,} must go"
        names = abridged(self.dropped, MAX_NAMED, self._name) or "none"
        slack = f" within the slack {format_slack(self.rest.slack)}" if self.rest.slack else ""
        return (
            f"<MostRobinson: an order fits{slack} without {len(self.dropped):,} of the "
            f"{self.drop} ({proof}): {names}; .rest has the orders>"
        )


def _without_points(proximity: Proximity, kept: Array) -> Proximity:
    """Return the submatrix on the points `kept`."""
    if len(kept) == proximity.n:
        return proximity
    whole = proximity.source.tocsr() if proximity.is_sparse else proximity.numbers()
    labels = proximity.labelled(kept.tolist())
    options: dict[str, Any] = {"kind": proximity.kind, "tol": proximity.tol, "missing": True}
    return validate(whole[kept][:, kept], labels=labels, **options)


def _without_entries(proximity: Proximity, pairs: list[tuple[int, int]]) -> Proximity:
    """Return the matrix with the entries of these pairs marked as missing."""
    if not pairs:
        return proximity
    values = proximity.numbers()
    if values.dtype.kind in "biu":
        is_exact = max(-int(values.min()), int(values.max())) <= FLOAT_EXACT
        values = values.astype(float if is_exact else object)
    values, (a, b) = values.copy(), np.transpose(pairs)
    values[a, b] = values[b, a] = np.nan
    options: dict[str, Any] = {"kind": proximity.kind, "tol": proximity.tol, "missing": True}
    return validate(values, labels=proximity.labels, **options)


def _run_search(proximity: Proximity, drop: str, slack: Any) -> HittingSetSearch | None:
    """Return the finished search, or None if an order fits as it is."""
    n = proximity.n
    is_plain = not slack and not proximity.has_gaps()
    if n < 4 or (is_plain and near_orders(proximity, 0)):
        return None
    if is_plain and drop == "points":
        search = HittingSetSearch(ExactPointOracle(proximity), Weights.equal(n))
    elif n > MAX_POINTS:
        raise InputError(
            f"this matrix has {n:,} points, but more than {MAX_POINTS:,} take too long if entries "
            "are dropped, or if there is a slack or a gap"
        )
    else:
        from pqseriation.seriation.entry import seriate

        excess = excess_for(proximity, slack, spare=BYTES_PER_ENTRY)
        if excess.fits(np.arange(n), slack):
            return None
        given = excess, slack, seriate(proximity, effort=GUIDE_EFFORT).order
        if drop == "points":
            search = HittingSetSearch(PointOracle(*given), Weights.equal(n))
        else:
            oracle = EntryOracle(*given)
            search = HittingSetSearch(
                oracle, Weights.equal(n * (n - 1) // 2), oracle.greedy_cover()
            )
    search.run()
    return search


def most_robinson(
    matrix: Any,
    *,
    drop: Literal["points", "entries"] = "points",
    slack: float = 0,
    kind: Kind | None = None,
    labels: Iterable[Hashable] | None = None,
) -> MostRobinson:
    """Leave out as few points or entries of a matrix as it takes for an order to fit the rest.

    This finds a few bad points or typing errors. Where every entry is noisy, about half of the
    points must go, unless you give a slack too. The problem is solved by an implicit hitting set
    search, which may end with a lower bound in place of a proof. Its work is limited by counting
    steps, so the same input always gives the same answer.

    Parameters
    ----------
    matrix : array_like, sparse matrix, DataFrame or Matrix
        As for `near_orders`.
    drop : {"points", "entries"}, default "points"
        "points" leaves out rows together with their columns. "entries" treats some pairs of entries
        (i, j) and (j, i) as unknown.
    slack : float, default 0
        The rest must fit within this slack, as `near_orders` defines it.
    kind : {"dissimilarity", "similarity"}, optional
        What the entries measure. By default it is inferred.
    labels : iterable of hashable, optional
        A distinct label for each row, in place of the matrix's own.

    Returns
    -------
    MostRobinson
        What was left out, whether that is proved to be the least, and the orders of the rest.

    Raises
    ------
    InputError
        If an argument is not valid. Also if the matrix has more than 2,000 points, unless points
        are dropped, the slack is 0 and there is no gap.
    BudgetError
        If it cannot be decided whether some part of the matrix has an order.

    See Also
    --------
    near_orders : Keep everything, and allow each comparison to fail by a little.
    most_consecutive : The same question for sets.

    References
    ----------
    E. Moreno-Centeno and R. M. Karp, The implicit hitting set approach to solve combinatorial
    optimization problems with an application to multigenome alignment, Operations Research 61
    (2013).

    Examples
    --------
    >>> d = [[abs(a - b) for a in range(8)] for b in range(8)]
    >>> d[1][6] = d[6][1] = 0
    >>> found = most_robinson(d, drop="entries")
    >>> found.dropped, found.optimal, found.rest.count()
    ([(1, 6)], True, 2)
    """
    check_choice("drop", drop, ("points", "entries"))
    if slack is None:
        raise InputError("slack must be a number: at the least slack, nothing has to be dropped")
    slack = checked_slack(slack)
    proximity = validate(matrix, kind=kind, labels=labels, missing=True)
    return MostRobinson(proximity, drop, slack)
