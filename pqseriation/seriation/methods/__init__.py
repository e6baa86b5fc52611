"""The registry of `seriate`'s methods, and that of the objectives which "auto" can minimize.

A method for tables is a module with `row_scores(finds, group, known, run)`, which returns a number
for each row of the group to sort by. One for matrices has `best_order(problem, run)`, which
returns an order and whether that is proved optimal. An objective is a module with a `SEARCH`.
CONTRIBUTING.md has the recipes.
"""

from importlib import import_module
from typing import Any, NamedTuple

MOST_MADE_DENSE = 5000  # a larger sparse matrix stays sparse, if the method has a way to do so


class Method(NamedTuple):
    """A method's entry in the registry: its description, and its module for each form of data."""

    summary: str
    for_table: str | None = None
    for_matrix: str | None = None
    for_ring: str | None = None  # takes a matrix, as `for_matrix` does
    # It searches among the orders that `within` and `before` allow, and prefers an exact one.
    uses_objective: bool = False
    follows_neighbours: bool = False  # then far entries are not resampled as noise
    resampler: str | None = None  # a module whose `Resampler` is quicker than running it again


METHODS = {
    "auto": Method(
        "the rise and fall of the types",
        for_table="ordination.fitting",
        for_matrix="least_score",
        for_ring="curve.ring",
        uses_objective=True,
        resampler="ordination.resampling",
    ),
    "ca": Method("correspondence analysis", for_table="ca"),
    "curve": Method(
        "following near neighbours",
        for_matrix="curve.line",
        for_ring="curve.ring",
        follows_neighbours=True,
    ),
}


class Objective(NamedTuple):
    """An objective's entry in the registry: its module, its wording and its properties."""

    module: str
    summary: str
    phrase: str
    superlative: str = "least"
    robinson_is_optimal: bool = False  # no order scores less than a Robinson order
    is_ordinal: bool = False  # it only compares entries, so that some may be unknown

    def words(self, score: float) -> str:
        """Describe a score, such as "5 anti-Robinson events"."""
        number = f"{score:,}" if isinstance(score, int) else f"{score:,.10g}"
        return self.phrase.format(number, s="" if score == 1 else "s")


OBJECTIVES = {
    "ar_events": Objective(
        "events.objective", "how often a row grows more alike away from the diagonal",
        "{} anti-Robinson event{s}", "fewest", robinson_is_optimal=True, is_ordinal=True,
    ),
    "path_length": Objective(
        "path.objective", "the distances between neighbours",
        "a path length of {}", "shortest", robinson_is_optimal=True,
    ),
    "1-sum": Objective(
        "sums.one_sum", "similarities times places apart",
        "a 1-sum of {}", robinson_is_optimal=True,
    ),
    "2-sum": Objective(
        "sums.two_sum", "similarities times squared places apart",
        "a 2-sum of {}", robinson_is_optimal=True,
    ),
}  # fmt: skip


def load(module: str | None) -> Any:
    """Import a module that a registry names. It is not imported earlier, to keep start-up quick."""
    return import_module(f"{__name__}.{module}")
