"""The default method for a matrix: minimize the objective, exactly or by local search."""

from contextlib import suppress

import numpy as np

import pqseriation.robinson  # noqa: F401  (before its modules, or two threads could deadlock)
from pqseriation._runtime.messages import Option, Remedy
from pqseriation._runtime.progress import warn_if_slow
from pqseriation._types import Array
from pqseriation.errors import InputError, MissingValueError
from pqseriation.matrix import Proximity, validate
from pqseriation.matrix.foreign.sources import cell_name
from pqseriation.robinson.check import tree_from_order
from pqseriation.robinson.methods.auto.solver import find_order
from pqseriation.seriation.methods import load
from pqseriation.seriation.problem import Problem
from pqseriation.seriation.search import strategy
from pqseriation.seriation.search.objective import SearchSettings
from pqseriation.seriation.search.rules import OrderConstraints
from pqseriation.tree import from_spans, frontier_shape

_QUICKER = Remedy(" {} is much quicker.", Option("objective", "2-sum"))


def robinson_order(
    proximity: Proximity, rules: OrderConstraints, rng: np.random.Generator
) -> Array | None:
    """Return a random Robinson order that obeys the constraints, or None if none is found.

    A matrix with gaps always gives None.
    """
    if proximity.n <= 2 and not proximity.has_gaps():
        return rules.known.repair(np.arange(proximity.n))
    order = None if proximity.has_gaps() else find_order(proximity)
    tree = None if order is None else tree_from_order(proximity, order)
    if tree is not None and rules.shape is not None:
        tree &= from_spans(proximity.leaves, rules.shape.frontier, rules.shape.spans())
    if tree is not None:
        shape = frontier_shape(tree)
        order = shape.order(shape.arrange(rng.permutation(len(shape.edges.owner))))
        with suppress(InputError):
            return OrderConstraints(proximity.leaves, rules.known, shape).repair(
                order.astype(np.intp)
            )
    return None


def _refuse_gaps(proximity: Proximity, objective: str) -> None:
    for i in range(proximity.n):
        unknown = np.flatnonzero(np.isnan(proximity.row(i)[:i]))
        if len(unknown):
            j = unknown[0]
            raise MissingValueError(
                f"entry {cell_name(j, i, proximity.labels)} is NaN, and {objective} needs them all"
                + Remedy("; {} goes by the known entries", Option("objective", "ar_events")),
                cell=(j, i),
            )


def best_order(problem: Problem, run: SearchSettings) -> tuple[Array, bool]:
    """Return the best allowed order that is found, and whether it is proved the best."""
    given, rules = problem.data, problem.rules
    assert isinstance(given, Proximity)
    objective = problem.objective_record
    if not objective.is_ordinal and given.has_gaps():
        _refuse_gaps(given, problem.objective)
    if rules.shape is not None:
        rules.repair(rules.shape.frontier)
    if not objective.is_ordinal:
        given = validate(given.source, kind=given.kind, labels=given.labels)
    if objective.robinson_is_optimal:
        order = robinson_order(given, rules, run.rng)
        if order is not None:
            return order, True
    search = load(objective.module).SEARCH
    if not run.is_resample:
        warn_if_slow(search.seconds(given.n, run.effort), f"ordering {given.n:,} points", _QUICKER)
    return strategy.best_order(search(given), rules, run)
