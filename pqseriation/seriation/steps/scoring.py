"""The fifth step: the order's score, and what is proved of it."""

from typing import TypeAlias

import numpy as np

from pqseriation._types import Array
from pqseriation.finds.table import Finds
from pqseriation.finds.unimodality import is_consecutive_and_unimodal
from pqseriation.matrix import Proximity, validate
from pqseriation.seriation.criteria import criterion
from pqseriation.seriation.methods import MOST_MADE_DENSE
from pqseriation.seriation.problem import Candidate, Problem
from pqseriation.seriation.result import Seriation
from pqseriation.seriation.steps.solving import DIGITS
from pqseriation.seriation.tables.result import TableSeriation

Best: TypeAlias = Seriation | TableSeriation


def score(problem: Problem, found: Candidate) -> Best:
    """Return the result, to which `diagnose` will add the notes."""
    data, order = problem.data, found.order
    labels = [data.leaves[i] for i in order.tolist()]
    is_directed = problem.known.directed or found.dating is not None
    if isinstance(data, Finds):
        columns = _column_order(problem, data, found)
        consecutive, unimodal = is_consecutive_and_unimodal(data.shares, order)
        is_exact = consecutive if data.is_presence else unimodal
        return TableSeriation(
            order, columns, labels, [data.names[k] for k in columns.tolist()], problem.method,
            consecutive, unimodal, is_exact, data.exact_trees[0] if is_exact else None,
            is_directed, _notes=(), _dating=found.dating,
        )  # fmt: skip
    value, is_optimal = _objective_value(problem, data, found), found.is_proved
    if problem.circular:
        return Seriation(
            order, labels, value, optimal=False, kind=data.kind, _is_robinson=found.is_proved,
            method=problem.method, circular=True, _is_of_table=problem.table is not None,
        )  # fmt: skip
    if problem.objective == "ar_events":
        # With no gaps, the search finds a Robinson order if one is allowed. If it has not, every
        # allowed order has an event, so a score of 1 is optimal.
        is_searched = problem.method_record.uses_objective and found.dating is None
        least = 1 if is_searched and not data.has_gaps() else 0
        is_optimal = is_optimal or value <= least
    return Seriation(
        order, labels, value, is_optimal, data.kind, problem.objective, is_directed,
        found.is_robinson, problem.method, _dating=found.dating,
        _is_of_table=problem.table is not None,
    )  # fmt: skip


def _objective_value(problem: Problem, given: Proximity, found: Candidate) -> int | float:
    """Return the objective's value, or NaN if computing it would densify a large sparse matrix."""
    if not problem.objective_record.is_ordinal:  # then it ignores the ties of `tol`
        return criterion(validate(given.source, kind=given.kind), found.order, problem.objective)
    if problem.objective == "ar_events" and found.is_robinson:
        return 0
    if given.is_sparse and given.n > MOST_MADE_DENSE and problem.follows_neighbours:
        return np.nan
    return criterion(given, found.order, problem.objective)


def _column_order(problem: Problem, finds: Finds, found: Candidate) -> Array:
    """Order the types by their group, and then by the weighted mean of their rows' scores."""
    place = np.argsort(found.order)
    weights, scores = finds.shares, place.astype(float)
    if not (problem.method_record.uses_objective or found.dating or found.scores is None):
        weights, scores = finds.cells, found.scores
    totals = weights.sum(axis=0)
    means = (weights.T @ scores) / np.where(totals > 0, totals, 1)
    group_place = np.full(len(totals), np.inf)
    for group in finds.groups:
        group_place[group.columns] = place[group.rows].mean()
    return np.lexsort((means.round(DIGITS), group_place))
