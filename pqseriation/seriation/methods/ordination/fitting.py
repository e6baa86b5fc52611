"""Fit the ordination to one connected group of rows, from several starts, and keep the best."""

from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from pqseriation._runtime.memory import require
from pqseriation._types import Array
from pqseriation.finds.groups import Group
from pqseriation.finds.table import Finds
from pqseriation.precedence import Precedences
from pqseriation.seriation.methods.ordination.model import Posterior, ResponseCurves, grid_bytes
from pqseriation.seriation.methods.ordination.propagation import BeliefPropagation
from pqseriation.seriation.methods.ordination.starts import MAX_LANDMARKS, starting_scores
from pqseriation.seriation.search.objective import SearchSettings

TRIAL_ROUNDS, FINAL_ROUNDS = 3, 4
# What a later start must gain over the first, in log-probability for each row. Smaller gains are
# as often a better fit to the noise as a truer order.
MIN_GAIN_PER_ROW = 0.1
# The work of a search at effort 1, in cells times starts, and the bounds on its starts.
WORK_BUDGET, MIN_STARTS, MAX_STARTS = 300_000, 2, 12
# Peak bytes of a search: for each cell, and for each pair of landmarks in a start.
BYTES_PER_CELL, BYTES_PER_PAIR = 130, 64


def row_scores(finds: Finds, group: Group, known: Precedences, run: SearchSettings) -> Array:
    """Return the posterior mean dates of a group's rows."""
    n, m = len(group.rows), len(group.columns)
    if not group.can_be_ordered:
        return np.zeros(n)
    need = BYTES_PER_CELL * n * m + BYTES_PER_PAIR * min(n, MAX_LANDMARKS) ** 2 + grid_bytes(n, m)
    require(need, f"ordering a table of {n:,} rows by {m:,} columns")
    afforded = WORK_BUDGET // (finds.fitted_cells + 1)
    number = max(1, round(run.effort * min(max(afforded, MIN_STARTS), MAX_STARTS)))
    counts = finds.counts(group)

    def starts_with_progress() -> Iterator[Array]:
        for scores in islice(starting_scores(counts, run.rng), number):
            yield scores
            run.advance(1 / number)

    return Ordination(known, is_presence=finds.is_presence).dates(counts, starts_with_progress())[0]


class Ordination:
    """Fits the Gaussian ordination model, subject to the precedences among the rows."""

    def __init__(self, known: Precedences, *, is_presence: bool) -> None:
        self.known = known
        self.dispersion = 0.0 if is_presence else None
        self.propagation = BeliefPropagation(known)

    def _short_fit(self, counts: Array, scores: Array) -> tuple[float, ResponseCurves]:
        """Run a few rounds from these scores, and return the log evidence and the curves."""
        curves = ResponseCurves(counts, scores, self.dispersion)
        curves.newton_step()
        for _ in range(TRIAL_ROUNDS):
            curves.update_hyperparameters()
            curves.set_dates(curves.posterior().moments()[0])
        posterior = curves.posterior()
        if len(self.known.pairs) and self._is_backwards(curves.dates, posterior):
            curves.reverse()
            posterior = curves.posterior()
        return curves.log_evidence(posterior) + self.propagation.log_probability(posterior), curves

    def _is_backwards(self, dates: Array, posterior: Posterior) -> bool:
        """Return whether `first`, or else the precedences, favour the reverse direction."""
        if self.known.first is not None:
            return self.known.is_backwards(np.argsort(dates, kind="stable"))
        mirrored = Posterior(posterior.grid, posterior.logs[:, ::-1])
        return self.propagation.log_probability(mirrored) > self.propagation.log_probability(
            posterior
        )

    def dates(self, counts: Array, starts: Iterable[Array]) -> tuple[Array, ResponseCurves]:
        """Return the rows' dates from the best of the starts, and the curves that gave them."""
        trials = (self._short_fit(counts, scores) for scores in starts)
        best, curves = next(trials)
        best += MIN_GAIN_PER_ROW * len(counts)
        for evidence, other in trials:
            if evidence > best:
                best, curves = evidence, other
        total = np.zeros(len(counts))
        for k in range(FINAL_ROUNDS):
            curves.update_hyperparameters()
            posterior = self.propagation.conditioned(curves.posterior())
            total += (dates := posterior.moments()[0])
            if k + 1 < FINAL_ROUNDS:
                curves.set_dates(dates)
        return total / FINAL_ROUNDS, curves
