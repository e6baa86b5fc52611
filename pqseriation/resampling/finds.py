"""Bootstrap a table of finds over its columns: draw the types with replacement.

In real tables the types disagree by far more than the sampling of finds explains, since each
follows its own mix of gradients.
"""

import numpy as np

from pqseriation._types import Array
from pqseriation.diagnostics import departure
from pqseriation.diagnostics.reliability import split_half_reliability
from pqseriation.finds.groups import Group, concatenate_groups, restrict_precedences
from pqseriation.finds.table import Finds
from pqseriation.resampling.displacement import jitter_by_departure, oriented_by_pairs
from pqseriation.seriation.problem import Problem
from pqseriation.seriation.steps import Best, table_resampler


def bootstrap_type_weights(m: int, rng: np.random.Generator) -> Array:
    """Draw m types with replacement, and return a weight for each type.

    The weight is the number of times that the type was drawn, plus a small constant that keeps any
    row from becoming empty. The constant is larger if there are very few types, since losing one of
    them would then lose the gradient.
    """
    return np.asarray(rng.multinomial(m, np.full(m, 1 / m)) + max(0.03, (3 / m) ** 2))


class _GroupResampler:
    """Resamples one connected group. A call returns its order before and after the jitter."""

    def __init__(self, problem: Problem, finds: Finds, group: Group, best: Best) -> None:
        self.group, self.known = group, restrict_precedences(problem.known, group.rows)
        self.departure, self.refit = departure.Departure(), None
        self.reliability: float | None = None
        if not group.can_be_ordered:
            return
        order = np.argsort(np.argsort(best.order)[group.rows])
        order = order[::-1] if order[0] > order[-1] else order  # a direction independent of `first`
        counts = finds.counts(group)
        self.reliability = split_half_reliability(counts[departure.subsample(order)])
        if not best.exact:
            self.departure = departure.of_finds(
                counts[departure.subsample(order)], is_presence=finds.is_presence
            )
        self.refit = table_resampler(
            problem, counts, np.argsort(order), is_presence=finds.is_presence
        )

    def __call__(self, rng: np.random.Generator) -> tuple[Array, Array]:
        rows, columns = self.group
        order = rng.permutation(len(rows))
        if self.refit is not None:
            dates = self.refit(bootstrap_type_weights(len(columns), rng), rng)
            order = order[np.argsort(dates[order], kind="stable")]
        moved = jitter_by_departure(order, self.departure, rng, reliability=self.reliability)
        return rows[order], rows[oriented_by_pairs(moved, self.known, rng)]


class FindsResampler:
    """Resamples a table of finds.

    A call returns two orders: that of the largest group, from the bootstrap alone; and that of all
    the rows, with the jitter of displacement.py.
    """

    def __init__(self, problem: Problem, finds: Finds, best: Best) -> None:
        self._known = problem.known
        self._groups = [_GroupResampler(problem, finds, group, best) for group in finds.groups]
        self.departure = self._groups[0].departure if self._groups else departure.Departure()
        self.reliability = self._groups[0].reliability if self._groups else None

    def __call__(self, rng: np.random.Generator) -> tuple[Array, Array]:
        drawn = [group(rng) for group in self._groups]
        order = concatenate_groups([drawn[k][1] for k in rng.permutation(len(drawn))], self._known)
        return drawn[0][0] if drawn else order, order
