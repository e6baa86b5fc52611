"""Iterated local search: perturb a segment of the order, descend, and keep what is no worse.

The perturbation is called a *kick*. Work is counted in steps, never in seconds, so a seed gives the
same result on a fast machine and on a slow one, compiled or not.
"""

import numpy as np

from pqseriation._types import Array
from pqseriation.precedence import Precedences
from pqseriation.seriation.search.limits import MoveLimits
from pqseriation.seriation.search.objective import LocalSearchState, SearchSettings
from pqseriation.tree.shape import inverse

# The length of the search at effort 1.
STEPS_PER_ENTRY = 30
MOST_STEPS = 1_000_000

SHORTEST_KICK = 4
DESCENT_MARGIN = 150  # how many places further its points may go after a kick
REPAIR_STEPS = 5  # for each point of a stretch that breaks a precedence


def planned_steps(n: int, effort: float) -> float:
    """Return the number of steps that a search among n points may take."""
    return effort * min(STEPS_PER_ENTRY * n * n, MOST_STEPS)


def _kick_segment(stretch: Array, rng: np.random.Generator) -> Array:
    """Return the segment reversed, rotated or shuffled, at random.

    Moves of single points seldom make such changes, so they help to escape a local optimum.
    """
    cut = rng.integers(1, len(stretch))
    head, tail = stretch[:cut], stretch[cut:]
    ways = [(stretch[::-1],), (tail, head), (tail[::-1], head), (tail, head[::-1])]
    way = rng.integers(len(ways) + 1)
    return np.concatenate(ways[way]) if way < len(ways) else rng.permutation(stretch)


def _restore_precedences(order: Array, start: int, length: int, known: Precedences) -> Array:
    """Return a segment of the order, topologically sorted by the precedences inside it."""
    pairs = inverse(order)[known.pairs] - start
    inside = pairs[((pairs >= 0) & (pairs < length)).all(axis=1)]
    return order[start : start + length][
        Precedences(range(length), before=inside).topological_order
    ]


def iterated_local_search(
    state: LocalSearchState,
    limits: MoveLimits,
    run: SearchSettings,
    known: Precedences | None = None,
) -> None:
    """Improve the state's order in place, visiting only orders that obey the precedences."""
    rng, n = run.rng, len(state.order)
    steps = planned_steps(n, run.effort)
    state.descend(rng.permutation(n), limits)
    goal = state.steps + steps
    longest = min(n, max(SHORTEST_KICK, steps**0.5 / 4))  # a kick takes about length² steps
    while (begun := state.steps) < goal:
        kept, kept_cost = state.order, state.cost
        length = round(SHORTEST_KICK * (longest / SHORTEST_KICK) ** rng.random())
        start = min(max(int(rng.integers(n)) - length // 2, 0), n - length)
        stretch, kicked = slice(start, start + length), kept.copy()
        kicked[stretch] = _kick_segment(kept[stretch], rng)
        if known is not None and not known.allows(kicked):
            kicked[stretch] = _restore_precedences(kicked, start, length, known)
            kicked = kicked if known.allows(kicked) else kept
            state.steps += REPAIR_STEPS * length
        state.set_order(kicked)
        margin = length // 2 + 2
        nearby = kicked[max(start - margin, 0) : start + length + margin]
        low, high = (
            max(start - margin - DESCENT_MARGIN, 0),
            min(start + length + margin + DESCENT_MARGIN, n - 1),
        )
        state.descend(rng.permutation(nearby), limits._replace(low=low, high=high))
        if state.cost > kept_cost:
            state.set_order(kept)
        run.advance((state.steps - begun) / steps)
    state.descend(rng.permutation(n), limits)
