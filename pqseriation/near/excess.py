"""How much slack it takes to put one point between two others, with allowance for rounding.

In floating point 0.4 - 0.3 exceeds 0.1. So each entry becomes an interval that holds whatever may
have been rounded to it, and an excess is measured from the upper end of one entry to the lower end
of the other. Whole numbers and fractions are exact, and their intervals are single points.
"""

import sys
from copy import copy
from fractions import Fraction
from math import inf
from typing import Any, NamedTuple

import numpy as np

from pqseriation._types import Array
from pqseriation.matrix import Proximity
from pqseriation.matrix.checks.rounding import ULPS
from pqseriation.matrix.levels import values_by_rank, widened

MAX_EXACT_INTEGER = 2**50  # leaves room in a float for the stand-ins for infinity
MAX_SAFE_FLOAT = 1e307  # larger entries would overflow, and are held as fractions
MAX_DIGITS = 15  # a decimal with no more survives the round trip through a float
BYTES_PER_ENTRY = 40  # the two bounds, and four numbers for each distinct value


class AntiRobinsonEvent(NamedTuple):
    """An anti-Robinson event: `point` is farther from `middle` than from `beyond`."""

    point: int
    middle: int
    beyond: int


class Excess:
    """A matrix as dissimilarities between `lower` and `upper` bounds.

    The excess of z between x and y is `max(lower[x, z], lower[z, y]) - upper[x, y]`. An unknown
    entry and the diagonal have the widest bounds, so they never give a positive excess.

    Parameters
    ----------
    ranks
        The result of `Proximity.ranks`.
    values
        The dissimilarity of each rank from 1 on, as `widened` returns it.
    precision
        The relative rounding error of the values.
    """

    def __init__(self, ranks: Array, values: Array, precision: float = 0) -> None:
        self.n, self.ranks = len(ranks), ranks
        self._is_float = values.dtype.kind == "f"
        is_finite = np.asarray(abs(values) != inf, bool)
        finite = np.where(is_finite, values, 0)
        errors = abs(finite) * precision if precision else 0 * finite
        largest = abs(finite).max(initial=0) or 1
        if self._is_float and largest > (MAX_SAFE_FLOAT if precision else MAX_EXACT_INTEGER):
            finite, errors = (widened(x.astype(object), integers_below=0) for x in (finite, errors))
            largest = abs(finite).max()
        elif values.dtype.kind == "i":
            finite, errors, largest = finite.astype(float), errors.astype(float), float(largest)
        # Infinite entries become large finite ones. Only differences with them pass the cutoff.
        self._infinity_cutoff = 3 * largest
        finite[values == inf], finite[values == -inf] = 5 * largest, -5 * largest
        widest = np.array([6 * largest], finite.dtype)
        self._values, self._errors = np.append(0, finite), np.append(0, errors)
        self.rounding = 4 * errors.max(initial=0)  # the most that equal excesses can differ
        self.lower = np.concatenate([-widest, finite - errors, -widest])[ranks]
        self.upper = np.concatenate([widest, finite + errors, widest])[ranks]

    @classmethod
    def from_ranks(cls, ranks: Array) -> "Excess":
        """Return the excess measured in ranks, which is enough for the slack 0."""
        return cls(ranks, np.arange(1, ranks.max(initial=0) + 1, dtype=np.int64))

    @classmethod
    def from_values(cls, proximity: Proximity, ranks: Array) -> "Excess":
        """Return the excess measured in the unit of the entries."""
        values = values_by_rank(proximity, ranks, integers_below=MAX_EXACT_INTEGER)[1:]
        precision = 0.0
        if values.dtype.kind == "f":
            limits, finite = np.finfo(proximity.source.dtype), values[np.isfinite(values)]
            is_whole = (finite == np.rint(finite)) & (abs(finite) <= 2.0 ** (limits.nmant + 1))
            precision = 0.0 if is_whole.all() else ULPS * float(limits.eps)
        excess = cls(ranks, -values if proximity.similarity else values, precision)
        excess._is_float = excess._is_float or proximity.source.dtype.kind == "f"
        return excess

    def submatrix(self, points: Array, unknown: Array | None = None) -> "Excess":
        """Return the excess among some points.

        `unknown` is a mask over the whole matrix of entries to treat as missing.
        """
        part, cells = copy(self), np.ix_(points, points)
        part.n, part.ranks = len(points), self.ranks[cells]
        part.lower, part.upper = self.lower[cells], self.upper[cells]
        if unknown is not None:
            hidden = unknown[cells]
            part.ranks[hidden] = -1
            part.lower[hidden], part.upper[hidden] = self.lower[0, 0], self.upper[0, 0]
        return part

    def threshold(self, slack: Any) -> Any:
        """Return the greatest excess that a slack allows, in the number type of `lower`."""
        if slack == inf:
            return 4 * self._infinity_cutoff
        if self.lower.dtype == object:
            exact = Fraction(str(slack)) if isinstance(slack, float) else Fraction(slack)
            return min(exact, Fraction(self._infinity_cutoff))
        if slack > sys.float_info.max:  # an integer or a fraction that NumPy cannot convert
            return self._infinity_cutoff
        return self.lower.dtype.type(min(slack, self._infinity_cutoff))

    def as_slack(self, difference: Any) -> Any:
        """Convert a difference of entries to the input's type of number, or to infinity."""
        if difference > self._infinity_cutoff:
            return inf
        if self._is_float:
            return float(difference) if difference < np.finfo(float).max else difference
        return int(difference) if difference == int(difference) else difference

    def between(self, x: Any, z: Any, y: Any) -> Any:
        """Return the excess of z between x and y, for points or arrays of them.

        This is max(d(x, z), d(z, y)) - d(x, y), less the allowance for rounding.
        """
        return np.maximum(self.lower[x, z], self.lower[z, y]) - self.upper[x, y]

    def event(self, x: int, z: int, y: int) -> AntiRobinsonEvent:
        """Return the larger of the two anti-Robinson events that z between x and y can cause."""
        return (
            AntiRobinsonEvent(x, z, y)
            if self.lower[x, z] >= self.lower[y, z]
            else AntiRobinsonEvent(y, z, x)
        )

    def event_size(self, event: AntiRobinsonEvent) -> tuple[Any, Any]:
        """Return the difference of an event's two entries, and its rounding error."""
        far, near = self.ranks[event.point, [event.middle, event.beyond]]
        return self._values[far] - self._values[near], self._errors[far] + self._errors[near]

    def largest_events(self, order: Array) -> list[tuple[Any, AntiRobinsonEvent]]:
        """Return (excess, event) for the largest anti-Robinson event in each half row.

        A *half row* is the part of a row on one side of the diagonal, with the matrix in this
        order. The excess is not positive if the half row has no violation.
        """
        found = []
        for place, point in enumerate(order.tolist()):
            for outwards in (order[place + 1 :], order[:place][::-1]):
                if len(outwards) > 1:
                    lower = self.lower[point, outwards]
                    excess = np.maximum.accumulate(lower[:-1]) - self.upper[point, outwards[1:]]
                    k = int(np.argmax(excess)) + 1
                    middle = outwards[np.argmax(lower[:k])]
                    found.append(
                        (excess[k - 1], AntiRobinsonEvent(point, int(middle), int(outwards[k])))
                    )
        return found

    def fits(self, order: Array, slack: Any) -> bool:
        """Return whether an order of positions fits within a slack, by the definition."""
        threshold = self.threshold(slack)
        return all(excess <= threshold for excess, _ in self.largest_events(order))

    def ranks_and_limits(self, slack: Any) -> tuple[Array, Array]:
        """Return integer matrices with which an HTML page can test an order without rounding.

        The first holds the rank of each entry. The second holds, for each entry, the greatest rank
        that may stand between it and the diagonal.
        """
        lower, ranks = np.unique(self.lower, return_inverse=True)
        upper, entries = np.unique(self.upper, return_inverse=True)
        threshold = self.threshold(slack)
        # A binary search for each value, by the very subtraction that `fits` uses.
        low, high = np.zeros(len(upper), np.intp), np.full(len(upper), len(lower) - 1)
        while (low < high).any():
            middle = (low + high + 1) // 2
            is_allowed = np.asarray(lower[middle] - upper <= threshold, bool)
            low, high = np.where(is_allowed, middle, low), np.where(is_allowed, high, middle - 1)
        return ranks.reshape(self.lower.shape), low[entries].reshape(self.lower.shape)

    def tight_events(self, order: Array, slack: Any) -> list[AntiRobinsonEvent]:
        """Return the anti-Robinson events of an order whose size equals the slack, up to rounding.

        At most one is returned for each side of the diagonal in each row.
        """
        threshold = self.threshold(slack)
        events = (event for _, event in self.largest_events(order))
        known = (own for own in events if self.ranks[own.point, list(own[1:])].min() > 0)
        return [event for event in known if sum(self.event_size(event)) >= threshold > 0]

    def required_slack(self, order: Array, excesses: Array) -> Any:
        """Return the least slack within which an order fits, as a short decimal if rounding allows.

        The result is large enough to admit each of the sorted `excesses` that differs from it only
        by rounding.
        """
        # Where every event is within its rounding error, the largest is the one that matters.
        sizes = [
            (max(excess, 0), *self.event_size(event))
            for excess, event in self.largest_events(order)
            if self.ranks[event.point, list(event[1:])].min() > 0
        ]
        _, difference, error = max(sizes, default=(0, 0, 0))
        if not error or difference > self._infinity_cutoff:
            return self.as_slack(max(difference, 0))
        least = excesses[: np.searchsorted(excesses, difference + error, "right")].max(initial=0)
        if difference <= error:
            return self.as_slack(max(difference, least) if difference > 0 else error)
        for digits in range(MAX_DIGITS):
            short = float(f"{float(difference):.{digits}e}")
            if max(least, difference - error) <= short <= difference + error:
                return short
        return self.as_slack(max(difference, least))


def excess_for(proximity: Proximity, slack: Any, spare: float = 0) -> Excess:
    """Return the `Excess` of a matrix: in ranks for the slack 0, and otherwise in values.

    `spare` is how many more bytes per entry the caller will need, for the check of memory.
    """
    ranks = proximity.ranks(spare=BYTES_PER_ENTRY + spare)
    return Excess.from_ranks(ranks) if slack == 0 else Excess.from_values(proximity, ranks)


def format_slack(slack: Any) -> str:
    """Format a slack with all its digits, so that typing it in gives the same orders."""
    return str(slack).removesuffix(".0")
