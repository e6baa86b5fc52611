"""`stability`: find the best order, and bootstrap the data to measure its uncertainty."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from pqseriation._runtime.blas import one_blas_thread
from pqseriation._runtime.memory import available, require
from pqseriation._runtime.messages import Option
from pqseriation._runtime.progress import warn_if_slow
from pqseriation._runtime.random import as_generator
from pqseriation._runtime.threads import interruptible
from pqseriation._types import Array, Kind, Measure, ObjectiveName, Scale, Seed, SeriationMethod
from pqseriation.diagnostics.departure import Departure
from pqseriation.errors import check_whole
from pqseriation.finds.table import Finds
from pqseriation.matrix import Proximity, validate
from pqseriation.measures import geometry
from pqseriation.measures.classical_scaling import double_centred
from pqseriation.measures.table import measure_info
from pqseriation.precedence import Pairs, runs_against
from pqseriation.resampling import permutation_test, rings
from pqseriation.resampling.displacement import jitter_by_p_value, oriented_by_pairs
from pqseriation.resampling.finds import FindsResampler
from pqseriation.resampling.proximities import ProximityResampler
from pqseriation.resampling.remarks import Findings
from pqseriation.resampling.result import Stability
from pqseriation.resampling.workers import Draw, Workers, repeat_draws, thread_count
from pqseriation.seriation.classify import classify
from pqseriation.seriation.options import AR_EVENTS, Options
from pqseriation.seriation.problem import Problem, make_problem
from pqseriation.seriation.steps import constrain, diagnose, resampler_bytes, score, solve
from pqseriation.tree import PQTree

FEWEST_SHUFFLES = 199
PAIRS_PER_RESAMPLE = 200  # that are drawn from each resample, to see how many keep their order
# Peak bytes for each cell: those that all the resamples share, and those that each one takes.
BYTES_OF_FINDS, BYTES_OF_A_MATRIX = (80, 80), (40, 48)
BYTES_PER_PLACE = 48  # in the result's tree
SECONDS_PER_ENTRY, SECONDS_PER_TRIPLE = 1.3e-7, 1.2e-10  # of one resample of a matrix


def stability(
    data: Any,
    *,
    resamples: int = 200,
    workers: Workers = -1,
    method: SeriationMethod = "auto",
    measure: Measure | None = None,
    scale: Scale | None = None,
    missing: bool = False,
    circular: bool = False,
    objective: ObjectiveName = AR_EVENTS,
    within: PQTree | None = None,
    first: Hashable | None = None,
    before: Pairs = (),
    dates: Mapping[Any, Any] | None = None,
    kind: Kind | None = None,
    tol: float = 0,
    labels: Iterable[Hashable] | None = None,
    rng: Seed = 0,
    effort: float = 1.0,
    progress: bool | None = None,
) -> Stability:
    """Find the best order, and measure its uncertainty by the bootstrap.

    The data are resampled many times, and each resample is ordered again. That gives an interval of
    places for each row, the probability that one row precedes another, and a `PQTree` of the orders
    that the data cannot tell apart. A permutation test asks whether there is any order at all. None
    of these can tell whether the gradient that was found is time, or the one that you are after.

    Parameters
    ----------
    data : array_like, Matrix, data frame or sparse matrix
        A table or a matrix, as for `seriate`. A matrix may have no unknown entries.
    resamples : int, default 200
        The number of bootstrap resamples, 2 or more.
    workers : int or callable, default -1
        The most threads to use, or -1 for all cores, or a function like `map`, such as that of a
        process pool or of a Dask client's executor. The result does not depend on it.
    method : {"auto", "ca", "curve"}, default "auto"
        The method that orders the data and each resample. See `seriate`.
    measure : str or callable, optional
        Compare the table's rows by this measure. The resamples then draw the table's columns.
    scale : {"z"}, optional
        With `measure`, first give each column the mean 0 and the standard deviation 1.
    missing : bool, default False
        With `measure`, allow NaN cells, and compare two rows on the columns that both have.
    circular : bool, default False
        Order the rows round a ring.
    objective : {"ar_events", "path_length", "1-sum", "2-sum"}, default "ar_events"
        For a matrix, the score to minimize. See `criterion`.
    within : PQTree, optional
        For a matrix, a tree to whose orders the best order and every resample are confined.
    first : label or int, optional
        A row that is to lie in the early half of the order, which chooses the direction. On a ring,
        it is the row at which the order starts.
    before : iterable of pairs, optional
        Precedences: pairs (a, b) of labels or positions, where a must come before b.
    dates : mapping, optional
        The known dates of some rows, as for `seriate`. Each resample is then a draw of all the
        dates from their posterior distribution.
    kind : {"dissimilarity", "similarity"}, optional
        For a matrix, whether a large entry means far apart or alike. By default the diagonal tells.
    tol : float, default 0
        For a matrix, entries within this of each other count as equal.
    labels : iterable, optional
        A label for each row, in place of the data's own.
    rng : int or numpy.random.Generator, default 0
        The seed of the search, the resamples and the test.
    effort : float, default 1.0
        A factor on the length of the search for the best order.
    progress : bool, optional
        Whether a long run shows a bar. By default it does on a terminal and in a notebook.

    Returns
    -------
    Stability
        The best order, with its intervals, its tree of phases and the p-value.

    Raises
    ------
    InputError
        As `seriate` does, and if a matrix has gaps or two rows have the same label.

    Warns
    -----
    UserWarning
        If all the rows are alike, or the job is expected to take minutes.

    See Also
    --------
    seriate : Find the best order alone, which is much quicker.

    Examples
    --------
    >>> finds = [[90, 9, 0], [3, 60, 40], [50, 50, 2], [51, 50, 2], [0, 5, 95]]
    >>> result = stability(finds, first=0)
    >>> print(result.tree())
    [0 (2 3) 1 4]
    >>> result.places().tolist()
    [[0, 0], [3, 3], [1, 2], [1, 2], [4, 4]]
    """
    options = Options(
        method, measure, scale, missing, circular, objective, within, first, before, dates, kind,
        tol, labels, effort, progress,
    )  # fmt: skip
    problem = make_problem(classify(data, options, in_doubt="table"), options)
    check_whole("resamples", resamples, 2)
    PQTree(problem.leaves)  # which refuses a repeated label
    with one_blas_thread():
        return _bootstrap(problem, resamples, workers, as_generator(rng))


def _bootstrap(
    problem: Problem, resamples: int, workers: Workers, generator: np.random.Generator
) -> Stability:
    """Find the best order, run the permutation tests, and then order the resamples."""
    cells, threads = _plan_memory_and_threads(problem, resamples, workers)
    workers, progress = workers if callable(workers) else threads, problem.progress

    def repeat(what: str, draw: Draw, times: int, k: int) -> list[Any]:
        size = 0 if callable(workers) else cells
        return interruptible(size, repeat_draws, what, draw, times, (seed, k), workers, progress)

    found = constrain(problem, solve(problem, generator), generator)
    best, notes = diagnose(problem, found, score(problem, found))
    seed = int(generator.integers(2**63))
    free = replace(problem, known=problem.known.without_first(), notes=(), dates=None)
    trials = interruptible(cells, _permutation_tests, free, best, generator)
    shuffles, p_value = max(resamples - 1, FEWEST_SHUFFLES), 0.0 if trials else 1.0
    for k, (observed, shuffled) in enumerate(trials, 2):
        shares = np.array(repeat("shuffles", shuffled, shuffles, k))
        p_value = max(p_value, (1 + int((shares >= observed * (1 - 1e-9)).sum())) / (1 + shuffles))
    replicate: Draw
    if (dating := found.dating) is not None:
        loadings = interruptible(problem.known.n**2, dating.loadings, generator)
        replicate, departure, reliability = (
            partial(_places_from_date_posterior, dating, loadings),
            Departure(),
            None,
        )
    else:
        resampler = interruptible(cells, _make_resampler, free, best)
        may_reverse = problem.known.first is None
        replicate = _BootstrapReplicate(
            resampler, free, np.argsort(best.order), p_value, 1 / (1 + shuffles), may_reverse
        )
        departure, reliability = resampler.departure, resampler.reliability
    drawn = repeat("resamples", replicate, resamples, 1)
    places, agreements = map(np.array, zip(*drawn, strict=True))
    findings = Findings(float(agreements.mean()), departure, problem, notes, reliability)
    return Stability(best, problem.leaves, places, p_value, seed, findings)


def _plan_memory_and_threads(problem: Problem, resamples: int, workers: Workers) -> tuple[int, int]:
    """Return the number of cells in one resample, and the number of threads that fit in memory.

    The job is refused if there is not enough memory for one thread.
    """
    n, is_finds = problem.known.n, isinstance(problem.data, Finds)
    width = n if problem.table is None else problem.table.values.shape[1]
    cells = n * (width if is_finds else max(n, width))
    shared, each = (own * cells for own in (BYTES_OF_FINDS if is_finds else BYTES_OF_A_MATRIX))
    each += resampler_bytes(problem, width) if is_finds else 0
    shared += BYTES_PER_PLACE * n * resamples
    threads = thread_count(workers, cells)
    if threads > 1:
        threads = max(1, min(threads, (available() - shared) // each))
    job = f"taking {resamples:,} resamples of {n:,} rows"
    require(shared + threads * each, job)
    if not (is_finds or callable(workers)):
        seconds = resamples * (SECONDS_PER_ENTRY * n**2 + SECONDS_PER_TRIPLE * n**3) / threads
        warn_if_slow(seconds, job, " A smaller " + Option("resamples") + " is quicker.")
    return cells, threads


def _places_from_date_posterior(
    dating: Any, loadings: Array, rng: np.random.Generator
) -> tuple[Array, float]:
    """Draw dates from their posterior, and return the rows' places in the order of those dates.

    No jitter is added. The second result is NaN, in place of a bootstrap replicate's agreement.
    """
    return np.argsort(dating.draw_order(loadings, rng)), np.nan


@dataclass(frozen=True)
class _BootstrapReplicate:
    """One bootstrap replicate, as an object that can be pickled for another process.

    A call returns the rows' places, and the share of pairs on which the resampled data agree with
    the best order.
    """

    resampler: FindsResampler | ProximityResampler
    problem: Problem
    best: Array  # the rows' places
    p_value: float
    least_p_value: float
    may_reverse: bool

    def __call__(self, rng: np.random.Generator) -> tuple[Array, float]:
        known = self.problem.known
        plain, order = self.resampler(rng)
        order = jitter_by_p_value(
            order, self.p_value, self.least_p_value, rng, is_ring=self.problem.circular
        )
        if self.problem.circular:
            plain, order = rings.aligned(plain, self.best), rings.aligned(order, self.best)
        elif self.may_reverse and len(known.pairs):
            order = oriented_by_pairs(order, known, rng)
        elif runs_against(order, self.best):
            order = order[::-1]
        order = self.problem.allowed(order)
        a, b = np.sort(rng.integers(max(len(plain), 1), size=(2, PAIRS_PER_RESAMPLE)), axis=0)
        kept = self.best[plain[a[a < b]]] < self.best[plain[b[a < b]]]
        return np.argsort(order), max(kept.mean(), 1 - kept.mean()) if len(kept) else 1.0


def _make_resampler(problem: Problem, best: Any) -> FindsResampler | ProximityResampler:
    if isinstance(problem.data, Finds):
        return FindsResampler(problem, problem.data, best)
    return ProximityResampler(problem, problem.data, problem.cells, best)


def _permutation_tests(
    problem: Problem, best: Any, rng: np.random.Generator
) -> list[permutation_test.PermutationTest]:
    """Return the permutation tests for these data. The largest of their p-values is reported."""
    data, cells = problem.data, problem.cells
    if isinstance(data, Finds):
        return _finds_tests(data, rng)
    if cells is None:
        validate(data.source, kind=data.kind, labels=data.labels, tol=data.tol)  # no gaps
    if problem.follows_neighbours and data.n > 3 and (problem.circular or not best.exact):
        return _curve_tests(problem, data, best.order, rng)
    if cells is None or problem.measure is None:
        ranks = data.ranks()
        return (
            permutation_test.robinsonian_tests(ranks)
            if best.exact
            else permutation_test.matrix_tests(ranks, rng)
        )
    is_of_counts = (
        measure_info(problem.measure).reads != "numbers" or (cells == cells.round()).all()
    )
    if is_of_counts and (cells >= 0).all():
        return _finds_tests(Finds(cells), rng)
    return permutation_test.feature_tests(cells)


def _curve_tests(
    problem: Problem, data: Proximity, order: Array, rng: np.random.Generator
) -> list[permutation_test.PermutationTest]:
    """Return the permutation tests for a method that follows near neighbours along a curve.

    For an open curve, the comparison with Gaussian clouds uses geodesic distances, since a curve
    such as a spiral has no dominant axis until it is unrolled.
    """
    d, marks = geometry.distances_of(data), geometry.landmarks(data.n, rng)
    unrolled = (d[marks] if problem.circular else geometry.geodesics(d, 4, order, marks))[:, marks]
    ranks = validate(np.minimum(d, d.T), kind="dissimilarity").ranks()
    return permutation_test.matrix_tests(
        ranks, rng, double_centred(-(unrolled**2)), is_ring=problem.circular
    )


def _finds_tests(finds: Finds, rng: np.random.Generator) -> list[permutation_test.PermutationTest]:
    return permutation_test.table_tests(finds.all_counts(), rng, is_presence=finds.is_presence)
