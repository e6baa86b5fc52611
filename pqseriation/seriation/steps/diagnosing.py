"""The last step: notes on folds, on contradicted precedences, and on data that say nothing."""

import warnings
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from pqseriation._runtime.memory import require
from pqseriation._runtime.messages import Text, abridged, counted
from pqseriation._types import Array
from pqseriation.diagnostics import departure
from pqseriation.finds.table import Finds
from pqseriation.matrix import Proximity
from pqseriation.precedence import Precedences, runs_against
from pqseriation.seriation.problem import Candidate, Problem
from pqseriation.seriation.steps.constraining import constrain
from pqseriation.seriation.steps.scoring import Best
from pqseriation.seriation.steps.solving import solve
from pqseriation.seriation.tables.remarks import table_notes
from pqseriation.seriation.tables.result import TableSeriation

MIN_CONTRADICTING_GAP = 0.25  # between a reversed pair, as a share of the order's length
UNCONSTRAINED_EFFORT = 0.2  # of the search that ignores the precedences


class Diagnosis(NamedTuple):
    """The `result` with all its notes, and the subset of those `notes` that `stability` repeats."""

    result: Best
    notes: tuple[Text, ...]


def diagnose(problem: Problem, found: Candidate, result: Best) -> Diagnosis:
    """Add the notes to a result."""
    data = problem.data
    _warn_if_all_alike(data)
    cautions = [*problem.notes]
    if len(problem.known.pairs) and not result.exact:
        cautions += _contradicted_precedences(problem, found.order)
    if found.dating is not None:
        cautions += found.dating.remarks
    advice = [] if found.dating or problem.circular else _fold_notes(problem, found, result.exact)
    result = replace(result, _cautions=tuple(cautions), _advice=tuple(advice))
    if isinstance(result, TableSeriation) and isinstance(data, Finds):
        result = replace(result, _notes=tuple(table_notes(data, problem.method_record, result)))
    return Diagnosis(result, (*cautions, *advice))


def _fold_notes(problem: Problem, found: Candidate, is_exact: bool) -> list[Text]:
    """Return advice if the order looks folded, or if its two ends are alike."""
    data, order = problem.data, found.order
    if isinstance(data, Proximity):
        is_default = problem.method_record.uses_objective and problem.objective == "ar_events"
        is_free = problem.within is None and not found.is_robinson
        if not (is_default and is_free and data.n >= departure.MIN_ROWS_FOR_NOTE):
            return []
        return list(departure.fold_advice(departure.of_matrix(data, order), is_matrix=True))
    if is_exact:
        return []
    group = data.groups[0]
    if not group.can_be_ordered or len(group.rows) < departure.MIN_ROWS_FOR_NOTE:
        return []
    rows = departure.subsample(order[np.isin(order, group.rows)])
    m = len(group.columns)
    require(departure.BYTES_PER_CELL * len(rows) * m, f"looking for a fold among {m:,} types")
    size = departure.of_finds(data.counts(group._replace(rows=rows)), is_presence=data.is_presence)
    return list(departure.fold_advice(size, is_matrix=False))


def _contradicted_precedences(problem: Problem, order: Array) -> list[str]:
    """Return a note on the precedences that the data contradict, or an empty list.

    The data are ordered again without constraints. A precedence is contradicted if that order has
    its two rows the wrong way round and far apart.
    """
    known, rng = problem.known, np.random.default_rng(0)
    unconstrained = replace(problem, known=Precedences(range(known.n)), dates=None)
    unconstrained = replace(unconstrained, effort=min(problem.effort, UNCONSTRAINED_EFFORT))
    free = constrain(unconstrained, solve(unconstrained, rng), rng).order
    places = np.argsort(free[::-1] if runs_against(free, np.argsort(order)) else free)
    gaps = places[known.pairs[:, 0]] - places[known.pairs[:, 1]]
    is_wrong = gaps >= max(2, MIN_CONTRADICTING_GAP * known.n)
    if isinstance(problem.data, Finds):  # finds cannot order two unconnected groups
        is_wrong &= np.isin(known.pairs, problem.data.groups[0].rows).all(axis=1)
    wrong = known.pairs[is_wrong]
    if not len(wrong):
        return []
    named = abridged([f"{problem.leaves[a]} before {problem.leaves[b]}" for a, b in wrong], 6)
    return [
        f"The data contradict {counted(len(wrong), 'precedence')}, which the order obeys all the "
        f"same: {named}. Look for a slip, or for finds that are older than their context."
    ]


def _warn_if_all_alike(data: Finds | Proximity) -> None:
    if isinstance(data, Proximity) and _is_constant(data):
        why = "all the entries are equal: every order is as good as any other"
    elif isinstance(data, Finds) and _has_equal_rows(data.shares):
        why = "every row has the same shares of the same types: any order is as good as this one"
    else:
        return
    warnings.warn(f"the data tell no rows apart, since {why}", stacklevel=5)


def _has_equal_rows(shares: Any) -> bool:
    """Return whether a CSC array has at least three rows, and all its rows are equal."""
    n, filled = shares.shape[0], np.diff(shares.indptr)
    if n <= 2 or not np.isin(filled, (0, n)).all():
        return False
    return not np.ptp(shares.data.reshape(-1, n), axis=1).any()


def _is_constant(proximity: Proximity) -> bool:
    """Return whether the matrix has at least three points, and all its known entries are equal."""
    n = proximity.n
    if proximity.is_sparse and (stored := len(proximity.adjacency().weights)) < n * (n - 1):
        return n > 2 and not stored
    seen: set[Any] = set()
    for i in range(1, n):
        row = proximity.row(i)[:i]
        if len(row := row[row == row]):
            seen.update((row.min(), row.max()))
        if len(seen) > 1:
            return False
    return n > 2
