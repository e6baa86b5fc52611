"""The public function `near_orders`, and the check of its slack."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from numbers import Real
from typing import Any

import numpy as np

from pqseriation._runtime.messages import Option, Wording
from pqseriation._types import Kind
from pqseriation.errors import InputError, check_whole
from pqseriation.matrix import validate
from pqseriation.near.decision import SlackDecision
from pqseriation.near.result import NearOrders
from pqseriation.near.search import Budget


def checked_slack(slack: Any) -> Any:
    """Return a slack as one of Python's own numbers, or raise an `InputError`."""
    if isinstance(slack, bool) or not isinstance(slack, Real) or not slack >= 0:  # type: ignore[operator]
        raise InputError(
            Option("slack")
            + " must be a number, 0 or more, or "
            + Wording("None for the least", "`least`")
            + f", not {slack!r:.60}"
        )
    if isinstance(slack, np.floating):
        return float(str(slack))  # the decimal that a float32 stands for
    return int(slack) if isinstance(slack, np.integer) else slack


def near_orders(
    matrix: Any,
    slack: float | None = None,
    *,
    kind: Kind | None = None,
    labels: Iterable[Hashable] | None = None,
    max_states: int | None = None,
    progress: bool | None = None,
) -> NearOrders:
    """Find all the orders that fit a matrix within a slack, or within the least slack that works.

    An order fits within the slack s if, for x, z, y in that order, neither d(x, z) nor d(z, y)
    exceeds d(x, y) by more than s. In other words, no anti-Robinson event is larger than s. If
    every entry is within ε of that of a Robinson matrix, all the orders of that matrix fit within
    2ε.

    Parameters
    ----------
    matrix : array_like, sparse matrix, DataFrame or Matrix
        As for `recognize`, except that NaN marks an unknown entry, which is compared with nothing.
    slack : float, optional
        How far a comparison may fail, in the unit of the entries. A difference that exceeds it only
        through floating-point rounding fits, and whole numbers are compared exactly. At 0, all
        entries are compared exactly. By default, the least slack at which an order fits.
    kind : {"dissimilarity", "similarity"}, optional
        What the entries measure. By default it is inferred, from the diagonal if need be.
    labels : iterable of hashable, optional
        A distinct label for each row, in place of the matrix's own.
    max_states : int, optional
        The budget: how many subsets of the points a count may store. The limit on backtracking
        grows with it too. The default, 2²⁴ / (4 + n // 64), takes about 130 MB, and suffices for
        every matrix of up to 21 points.
    progress : bool, optional
        Whether a long run shows a progress bar. By default it does on a terminal and in a notebook.

    Returns
    -------
    NearOrders
        The orders, to count, list, sample and draw. It is false if none fits.

    Raises
    ------
    InputError
        If an argument is not valid, or the matrix has more than 5,000 points, since the time
        grows as n³. A matrix with no gaps may have any size if the slack is 0, or if the least
        one is asked for and is 0.
    BudgetError
        If a slack is given, and the budget ends before it is known whether an order fits.

    See Also
    --------
    recognize : The orders that fit exactly.
    seriate : The one best order, by the number of comparisons that fail.

    References
    ----------
    V. Chepoi, B. Fichet and M. Seston, Seriation in the presence of errors: NP-hardness of
    l∞-fitting Robinson structures to dissimilarity matrices, Journal of Classification 26 (2009).

    Examples
    --------
    >>> import pqseriation as pq
    >>> deposits = pq.datasets.load("robinson_1951_agreement")
    >>> pq.recognize(deposits).count()
    0
    >>> near = pq.near_orders(deposits)
    >>> near.slack, near.optimal, near.count()
    (2.8, True, 2)
    >>> bool(pq.near_orders(deposits, 1))
    False
    """
    slack = None if slack is None else checked_slack(slack)
    if max_states is not None:
        check_whole("max_states", max_states, 1)
    proximity = validate(matrix, kind=kind, labels=labels, missing=True)
    return NearOrders(SlackDecision(proximity, slack, Budget(max_states, progress)))
