"""The notes of `stability`, which say why an order is as sure or unsure as it is."""

from collections.abc import Iterator

from pqseriation._runtime.messages import Option, Text
from pqseriation.diagnostics.departure import NOTICEABLE_SIZE, Departure
from pqseriation.resampling.displacement import SIGNIFICANCE_LEVEL
from pqseriation.seriation.problem import Problem

MIN_SHARE_FORWARDS = 0.975  # of the resamples, for the direction to count as sure
PHASE_LEVELS = (0.95, 0.9, 0.8, 0.7)  # that are tried for phases, the default first
_AGREEMENT_WORDS = ((0.935, "well"), (0.865, "fairly well"), (0, "poorly"))


class Findings:
    """The diagnostics of a resampling run, from which its notes are made.

    `agreement` is the mean share of pairs of rows that a bootstrap resample keeps in order.
    """

    def __init__(
        self,
        agreement: float,
        departure: Departure,
        problem: Problem,
        notes: tuple[Text, ...],
        reliability: float | None,
    ) -> None:
        self.agreement, self.departure, self.notes = agreement, departure, notes
        self.reliability = reliability
        self._is_dated = problem.dates is not None
        self.may_turn = len(problem.known.pairs) > 0 and problem.known.first is None
        self.parts = (
            "entries" if problem.table is None else "columns" if problem.measure else "types"
        )

    def remarks(self, p_value: float, forwards: float, settled_at: float | None) -> Iterator[Text]:
        """Yield the notes of the result.

        `forwards` is the share of the resamples that have the same direction as the best order.
        `settled_at` is the first of `PHASE_LEVELS` at which the tree has a Q-node, and so says
        something about the sequence, or None if there is no such level.
        """
        yield from self.notes
        if self._is_dated:  # the notes on the dates say how sure they are
            return
        word = next(word for least, word in _AGREEMENT_WORDS if self.agreement >= least)
        bootstrap = "a wild bootstrap" if self.parts == "entries" else "a bootstrap"
        yield (
            f"The {self.parts} agree {word} on the order: {bootstrap} of them keeps "
            f"{self.agreement:.0%} of the pairs of rows in order, where chance would keep half."
        )
        if self.reliability is not None:
            yield (
                f"The split-half reliability is {self.reliability:.2f}: that is Kendall's tau "
                "between the orders that two random halves of the types give."
            )
        yield from (causes := list(self._reasons_for_widening(p_value)))
        if settled_at != PHASE_LEVELS[0]:
            why = (
                "for that reason"
                if causes
                else f"since the rows differ too little, or the {self.parts} disagree too much"
            )
            lower = (
                ""
                if settled_at is None
                else " With " + Option("level", settled_at) + " there are phases."
            )
            yield f"At level {PHASE_LEVELS[0]} nothing is taken as settled, {why}." + lower
        if forwards < MIN_SHARE_FORWARDS:
            yield (
                f"The precedences leave the direction in doubt: {1 - forwards:.0%} of the "
                "resamples run the other way, which widens the intervals. "
                + Option("first", python="first=")
                + " fixes it."
            )

    def _reasons_for_widening(self, p_value: float) -> Iterator[Text]:
        size, has_two_arms = self.departure[:2]
        widened = ", so the intervals are widened."
        if p_value > SIGNIFICANCE_LEVEL / 2:
            could = "could well" if p_value > SIGNIFICANCE_LEVEL else "could just"
            yield f"Data with no gradient {could} look like these (p = {p_value:.2g}){widened}"
        if has_two_arms:
            yield f"Two unlike sequences of rows are mixed in the order, as in a fold{widened}"
        elif size >= NOTICEABLE_SIZE:
            yield f"The rows also vary along a second gradient{widened}"
