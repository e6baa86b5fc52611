"""The proof that no order fits within a slack: how it is found, checked and read."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

import pqseriation.robinson  # noqa: F401  (before its modules, or two threads could deadlock)
from pqseriation._runtime.forks import loading
from pqseriation._types import Array
from pqseriation.matrix import Proximity
from pqseriation.near.classes import contradicted_pairs
from pqseriation.near.constraints import Pair
from pqseriation.near.excess import AntiRobinsonEvent, Excess, excess_for, format_slack
from pqseriation.near.spanning import SpanningEdges
from pqseriation.robinson.proofs.certificate import Reading, describe_comparison

MAX_STEPS_PRINTED = 24
MAX_STARTS = 30  # statements from which a short chain is looked for
MAX_STATEMENTS_SEARCHED = 2_000_000  # by all those starts together


class SlackCertificate:
    """A chain of implications from "a is before b" to "b is before a".

    If z cannot lie between x and y, then x is before z exactly when y is. Each step of the chain
    exchanges one point of the statement in that way, so a would be on both sides of b.

    Attributes
    ----------
    slack : float
        The slack within which no order fits.
    chain : tuple of (int, int)
        The statements, as pairs of positions (earlier, later). The last is the first reversed.
    events : tuple of (int, int, int)
        For each step, positions (x, z, y) such that x is farther from z than from y, by more than
        the slack.
    """

    def __init__(
        self, proximity: Proximity, excess: Excess, slack: Any, chain: Sequence[Pair]
    ) -> None:
        self.slack, self.chain = slack, tuple(chain)
        self.events = tuple(excess.event(x, z, y) for x, y, z in self.steps())
        self._reading = Reading.of(proximity)
        self._text = _explain(proximity, slack, self.chain, self.events)

    def steps(self) -> list[tuple[int, int, int]]:
        """Return the steps of the chain.

        Returns
        -------
        list of (int, int, int)
            For each step, positions (x, y, z) such that z cannot lie between x and y.
        """
        return chain_steps(self.chain)

    def verify(self, matrix: Any) -> bool:
        """Return whether this proves that no order fits a matrix within the slack.

        Parameters
        ----------
        matrix : array_like, sparse matrix, DataFrame or Matrix
            It is read with the same kind and labels as the matrix that was given.

        Returns
        -------
        bool
            True if every step holds by the definition.
        """
        proximity = self._reading.validate_alike(matrix, merge=True, missing=True)
        chain = self.chain
        if len(chain) < 2 or chain[0] != chain[-1][::-1]:
            return False
        if any(a == b or not 0 <= min(a, b) <= max(a, b) < proximity.n for a, b in chain):
            return False
        if any(a != c and b != d for (a, b), (c, d) in pairwise(chain)):
            return False
        excess = excess_for(proximity, self.slack)
        x, y, z = np.array(self.steps()).T
        return bool((excess.between(x, z, y) > excess.threshold(self.slack)).all())

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        steps, slack = len(self.chain) - 1, format_slack(self.slack)
        return f"<Certificate for the slack {slack}: {steps:,} steps; print it to read>"


def _explain(
    proximity: Proximity, slack: Any, chain: Sequence[Pair], events: Sequence[AntiRobinsonEvent]
) -> str:
    name = proximity.name
    first, second = map(name, chain[0])
    margin = f", by more than {format_slack(slack)}" if slack else ""
    lines = [
        f"An order fits just as well as its reverse, so suppose that {first} is before {second}."
    ]
    for (a, b), (x, z, y) in list(zip(chain[1:], events, strict=True))[:MAX_STEPS_PRINTED]:
        lines += [
            f"Then {name(a)} is before {name(b)}, since {name(z)} cannot lie between {name(x)} "
            f"and {name(y)}:",
            f"  {describe_comparison(proximity, x, y, z)}{margin}",
        ]
    if len(events) > MAX_STEPS_PRINTED:
        lines.append(f"And so on, for {len(events):,} steps in all.")
    lines.append(f"So {second} is before {first} too, which cannot be.")
    return "\n".join(lines)


def chain_steps(chain: Sequence[Pair]) -> list[tuple[int, int, int]]:
    """Return each step of a chain as (x, y, z), where z cannot lie between x and y."""
    return [(b, d, a) if a == c else (a, c, b) for (a, b), (c, d) in pairwise(chain)]


def find_chain(
    excess: Excess,
    edges: SpanningEdges,
    classes: Array,
    threshold: Any,
    max_starts: int = MAX_STARTS,
) -> list[Pair] | None:
    """Return a short chain from a statement to its opposite, or None if no class holds both."""
    with loading:
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import breadth_first_order

    n, is_contradicted = excess.n, contradicted_pairs(classes)
    x, z, y, _ = edges.above(threshold)
    if not is_contradicted.any():
        return None
    ends = np.append(x * n + z, z * n + x), np.append(y * n + z, z * n + y)
    graph = csr_array((np.ones(len(ends[0])), ends), shape=(n * n, n * n))
    starts = np.flatnonzero(is_contradicted[x, z])
    tries = max(1, min(max_starts, len(starts), MAX_STATEMENTS_SEARCHED // (n * n)))
    chains = []
    for k in starts[np.linspace(len(starts) - 1, 0, tries).astype(int)]:
        start, goal = x[k] * n + z[k], z[k] * n + x[k]
        parents = breadth_first_order(graph, start, directed=False)[1]
        path = [goal]
        while path[-1] != start:
            path.append(parents[path[-1]])
        chains.append(_shortcut_chain(excess, threshold, *np.divmod(path, n)))
    return min(chains, key=len)


def _shortcut_chain(excess: Excess, threshold: Any, firsts: Array, seconds: Array) -> list[Pair]:
    """Shorten a chain by jumping from each statement to the last one that it implies directly."""
    chain, k = [(int(firsts[0]), int(seconds[0]))], 0
    while k < len(firsts) - 1:
        a, b = chain[-1]
        keeps_first = (firsts == a) & (excess.between(b, a, seconds) > threshold)
        keeps_second = (seconds == b) & (excess.between(a, b, firsts) > threshold)
        k = int(np.flatnonzero(keeps_first | keeps_second)[-1])
        chain.append((int(firsts[k]), int(seconds[k])))
    return chain
