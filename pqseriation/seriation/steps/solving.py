"""The third step: run the method that the registry names for these data."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from pqseriation._runtime.blas import one_blas_thread
from pqseriation._runtime.progress import progress_bar
from pqseriation._runtime.threads import interruptible
from pqseriation._types import Array
from pqseriation.finds.groups import concatenate_groups, restrict_precedences
from pqseriation.finds.table import Finds
from pqseriation.matrix import validate
from pqseriation.precedence import Precedences
from pqseriation.seriation.methods import load
from pqseriation.seriation.problem import Candidate, Problem
from pqseriation.seriation.search.objective import SearchSettings

DIGITS = 9  # of a score; beyond them is rounding, which should not order equal rows


def solve(problem: Problem, rng: np.random.Generator) -> Candidate:
    """Return the method's own order."""
    problem, data, method = problem.as_searched(), problem.data, problem.method_record
    if isinstance(data, Finds):
        with (
            one_blas_thread(),
            progress_bar("seriate", problem.known.n, unit="row", show=problem.progress) as advance,
        ):
            run = SearchSettings(rng, problem.effort, advance)
            return interruptible(data.entries, _order_row_groups, problem, data, run)
    if problem.empty_rows and len(problem.empty_rows) < data.n:
        rows = np.delete(np.arange(data.n), problem.empty_rows)
        rest = validate(data.numbers()[np.ix_(rows, rows)], kind=data.kind)
        known = Precedences(range(len(rows)))
        found = solve(replace(problem, data=rest, known=known, table=None, empty_rows=()), rng)
        return Candidate(np.append(rows[found.order], problem.empty_rows))
    module = load(method.for_ring if problem.circular else method.for_matrix)
    with progress_bar("seriate", 100, unit="%", show=problem.progress) as advance:
        run = SearchSettings(rng, problem.effort, advance, problem.is_resample).part(100)
        return Candidate(*interruptible(data.n**2, module.best_order, problem, run))


def _order_row_groups(problem: Problem, finds: Finds, run: SearchSettings) -> Candidate:
    """Order each group of a table's rows by their scores.

    Ties are broken at random, since a file that is sorted already would flatter the result.
    """
    known, method = problem.known, problem.method_record
    scores, orders, tie_breaks = np.zeros(known.n), list[Array](), run.rng.random(known.n)
    groups = sorted(
        finds.groups,
        key=lambda group: (not len(group.columns), -len(group.rows), tie_breaks[group.rows[0]]),
    )
    for group in groups:
        own = restrict_precedences(known, group.rows)
        dates = load(method.for_table).row_scores(finds, group, own, run.part(len(group.rows)))
        order = np.lexsort((tie_breaks[group.rows], dates.round(DIGITS)))
        if not own.directed and (group is not groups[0] or not dates.any()):
            is_backwards = run.rng.random() < 0.5
        elif method.uses_objective and len(own.pairs):  # the method has obeyed the precedences
            is_backwards = False
        else:
            is_backwards = own.is_backwards(order)
        if is_backwards:
            dates, order = -dates, order[::-1]
        scores[group.rows] = dates
        orders.append(group.rows[order])
    return Candidate(concatenate_groups(orders, known), scores=scores)


def _score_bootstrap_sample(
    module: str | None, counts: Array, weights: Array, rng: np.random.Generator
) -> Array:
    """Score the rows of one Bayesian bootstrap sample, by running the method again."""
    finds = Finds((rng.gamma(counts) + 1e-6 * counts) * weights)
    known, run = Precedences(range(len(counts))), SearchSettings(rng, 1, lambda done: None)
    return np.asarray(load(module).row_scores(finds, finds.groups[0], known, run))


def table_resampler(
    problem: Problem, counts: Array, places: Array, *, is_presence: bool
) -> Callable[[Array, np.random.Generator], Array]:
    """Return a function that scores a group's rows again, given a weight for each type.

    Unless the method has a way of its own, each find gets a random weight too (the Bayesian
    bootstrap), and the method runs again.
    """
    method = problem.method_record
    if method.resampler is None:
        return partial(_score_bootstrap_sample, method.for_table, counts)
    return load(method.resampler).Resampler(counts, places, is_presence=is_presence)  # type: ignore[no-any-return]


def resampler_bytes(problem: Problem, width: int) -> int:
    """Return the memory that the method's own resampler takes, beside its copies of the table."""
    module = problem.method_record.resampler
    return 0 if module is None else int(load(module).Resampler.bytes_for(problem.known.n, width))
