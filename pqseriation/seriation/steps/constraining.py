"""The fourth step: break ties at random, and make the order obey `first`, `before` and `dates`."""

import numpy as np

import pqseriation.robinson  # noqa: F401  (before its modules, or two threads could deadlock)
from pqseriation._runtime.threads import interruptible
from pqseriation._types import Array
from pqseriation.finds.table import Finds
from pqseriation.matrix import Proximity
from pqseriation.robinson.check import is_compatible
from pqseriation.seriation.problem import Candidate, Problem
from pqseriation.seriation.tables.exact import nearby_order_in_tree

MIN_SHARE_OF_MAIN_GROUP = 0.9  # of the rows; then the scores serve as one scale of time


def constrain(problem: Problem, found: Candidate, rng: np.random.Generator) -> Candidate:
    """Return the final order: with ties broken at random, and obeying what the user knows."""
    data = problem.data
    if isinstance(data, Finds):
        return _order_by_dates(problem, _constrain_table(problem, data, found), rng)
    if problem.circular:
        order = _rotate_ring(_shuffle_twins(data, found.order, rng), problem.known.first)
        return found._replace(order=order)
    found = _constrain_matrix(problem, data, found, rng)
    dated = _order_by_dates(problem, found, rng)
    if problem.method_record.uses_objective and dated.dating is None:
        return dated
    is_same = any(np.array_equal(dated.order, way) for way in (found.order, found.order[::-1]))
    return dated._replace(
        is_proved=found.is_proved and is_same,
        is_robinson=found.is_robinson and is_compatible(data, dated.order),
    )


def _constrain_table(problem: Problem, finds: Finds, found: Candidate) -> Candidate:
    """Return a table's final order: an allowed exact order near the one found, if there is one.

    Otherwise, or if the method is not one that `uses_objective`, the order found is kept. It is
    then reversed if `first` asks for that.
    """
    order, scores, known = found.order, found.scores, problem.known
    assert scores is not None
    for tree in finds.exact_trees if problem.method_record.uses_objective else ():
        if (fitting := nearby_order_in_tree(tree, order, problem.as_searched().known)) is not None:
            order = fitting
            break
    if problem.first_only_mirrors and known.first is not None and known.is_backwards(order):
        order, scores = order[::-1].copy(), -scores
    return Candidate(order, scores=scores)


def _constrain_matrix(
    problem: Problem, given: Proximity, found: Candidate, rng: np.random.Generator
) -> Candidate:
    """Shuffle identical rows, and apply `first` and `before` if the search has not."""
    order, known, uses_objective = found.order, problem.known, problem.method_record.uses_objective
    is_robinson = not given.has_gaps() and (given.n <= 2 or is_compatible(given, order))
    if problem.within is None and not (is_robinson and uses_objective):
        shuffled = _shuffle_twins(given, order, rng)
        if problem.as_searched().known.allows(shuffled):
            order = shuffled
    if not (uses_objective and len(known.pairs)):  # else the search has obeyed them
        order = known.repair(known.oriented(order))
    return Candidate(np.array(order, dtype=np.intp), found.is_proved, is_robinson=is_robinson)


def _order_by_dates(problem: Problem, found: Candidate, rng: np.random.Generator) -> Candidate:
    """Put the rows in the order of their estimated dates, if some dates are given."""
    if problem.dates is None:
        return found
    from pqseriation.seriation.dating.estimates import Dating

    data, n, scores = problem.data, problem.known.n, None
    if isinstance(data, Finds) and problem.method_record.uses_objective:
        scores = found.scores if len(data.groups[0].rows) >= MIN_SHARE_OF_MAIN_GROUP * n else None
    arguments = data, found.order, scores, problem.dates, problem.known, rng
    dating = interruptible(n**2, Dating, *arguments)
    return found._replace(order=dating.order, dating=dating)


def _rotate_ring(order: Array, first: int | None) -> Array:
    """Return a circular order in a standard direction, rotated to start at `first` if given.

    It is reversed if its first point has a higher position in the input than its last.
    """
    if len(order) > 1 and order[0] > order[-1]:
        order = order[::-1]
    return np.roll(order, 0 if first is None else -int(np.argmax(order == first))).astype(np.intp)


def _shuffle_twins(proximity: Proximity, order: Array, rng: np.random.Generator) -> Array:
    """Shuffle each run of neighbouring points that have equal rows in the matrix.

    Otherwise their order in the input would decide their order in the result.
    """
    n = len(order)
    if n < 3:
        return order
    one, other = order[:-1], order[1:]
    third = np.append(order[2:], order[-3])  # one entry rules out nearly all pairs
    is_twin = np.ravel(proximity.entry(one, third) == proximity.entry(other, third))
    for k in np.flatnonzero(is_twin):
        if proximity.is_sparse:
            indptr, indices, weights = proximity.adjacency()
            rows = (slice(*indptr[x : x + 2]) for x in order[k : k + 2])
            ours, theirs = (set(zip(indices[own], weights[own], strict=True)) for own in rows)
            is_twin[k] = all(point in order[k : k + 2] for point, _ in ours ^ theirs)
        else:
            a, b = (np.delete(proximity.row(x), order[k : k + 2]) for x in order[k : k + 2])
            is_twin[k] = np.array_equal(a, b, equal_nan=True)
    return np.asarray(order[np.lexsort((rng.random(n), np.append(0, ~is_twin).cumsum()))])
