"""`Dating`: every row's date as a distribution, within the given ranges and the precedences."""

from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from pqseriation._runtime.blas import one_blas_thread
from pqseriation._runtime.forks import loading
from pqseriation._runtime.memory import require
from pqseriation._runtime.messages import Text, abridged, counted
from pqseriation._types import Array
from pqseriation.errors import InputError
from pqseriation.finds.table import Finds
from pqseriation.matrix import Proximity
from pqseriation.precedence import Precedences
from pqseriation.seriation.dating.given import Given
from pqseriation.seriation.dating.process import FEWEST_FOR_BLUNDERS, LANDMARKS, Process, Rows
from pqseriation.seriation.dating.spaces import spaces_of

# At the peak, for a row with a dated row, and for a row with a landmark.
BYTES_A_PAIR, BYTES_IN_A_TABLE, BYTES_IN_A_MATRIX = 40, 24, 72
DIGITS = 3  # that are kept after the first of the given dates' standard deviation
NO_ANALOGUE = 1.25  # times the farthest that a dated row is from the dated row most like it


def require_room(data: Finds | Proximity, given: Given) -> None:
    """Refuse to date these rows unless there is memory for that."""
    n, told = len(given.ranges), int(np.count_nonzero(given.ranges[:, 0] == given.ranges[:, 0]))
    each = BYTES_IN_A_TABLE if isinstance(data, Finds) else BYTES_IN_A_MATRIX
    require(n * (BYTES_A_PAIR * told + each * min(n, LANDMARKS)), f"dating {n:,} rows by {told:,}")


class Dating:
    """The estimates for some data, given their seriation, and its `scores` if they are like dates.

    `dates`, `given` and `intervals` are in the user's unit. `order` runs with time.
    """

    @one_blas_thread()
    def __init__(
        self,
        data: Finds | Proximity,
        order: Array,
        scores: Array | None,
        given: Given,
        known: Precedences,
        rng: np.random.Generator,
    ) -> None:
        n, ranges = known.n, given.ranges
        told = np.flatnonzero(ranges[:, 0] == ranges[:, 0])
        self._known, self.is_bp, self._sign = known, given.is_bp, -1 if given.is_bp else 1
        self.given, self.is_calendar = np.sort(self._sign * ranges), given.is_calendar
        self._low, self._high = _bounds(ranges, known, data.leaves)
        middles = ranges[told].mean(axis=1)
        centre, spread = middles.mean(), np.ptp(middles) * (middles / np.ptp(middles)).std()
        places = (np.argsort(order) + 0.5) / n - 0.5
        rows = Rows(places if scores is None or len(told) == 2 else scores, spaces_of(data, rng))
        slack = (np.ptp(ranges[told], axis=1) / spread) ** 2 / 12
        self._process = process = Process(rows, told, (middles - centre) / spread, slack, rng)
        self._means, self._scales = centre + spread * process.means, spread * process.scales
        if len(told) == 2:  # a line through them is all that there is to go by
            self._means = np.polyval(np.polyfit(rows.places[told], middles, 1), rows.places)
        medians = self._conformed(self._quantiles(0.5))
        self._decimals = DIGITS - int(np.floor(np.log10(spread)))
        self.dates = self._sign * self._rounded(medians) + 0.0
        self.order = known.obeying(np.lexsort((self._means, medians)))
        self.remarks = [
            *given.notes,
            *self._remarks(data.leaves, told, middles),
            *_on_strangers(rows, told, data.leaves),
        ]

    def _quantiles(self, shares: Array | float) -> Array:
        """Return quantiles of the rows' t distributions, truncated to their bounds."""
        with loading:
            from scipy.special import stdtr, stdtrit

        freedom = self._process.freedom
        below, above = (
            stdtr(freedom, (end - self._means) / self._scales) for end in (self._low, self._high)
        )
        scores = stdtrit(freedom, np.clip(below + shares * (above - below), 1e-15, 1 - 1e-15))
        return np.asarray(np.clip(self._means + self._scales * scores, self._low, self._high))

    def _rounded(self, dates: Array) -> Array:
        """Drop digits that mean nothing, but none that the user gave."""
        return np.asarray(np.clip(dates.round(self._decimals), self._low, self._high))

    def _conformed(self, dates: Array) -> Array:
        """Let dates that stand against a precedence meet halfway."""
        return np.asarray(self._known.rising(dates) / 2 + self._known.falling(dates) / 2)

    def intervals(self, level: float) -> Array:
        """Return each row's least and greatest date. The interval holds the estimate."""
        low, high = (self._rounded(self._quantiles((1 + way * level) / 2)) for way in (-1, 1))
        if level == 1:
            low, high = self._low, self._high
        dates = self._sign * self.dates
        ends = (
            np.minimum(self._known.rising(low), dates),
            np.maximum(self._known.falling(high), dates),
        )
        return np.asarray(np.sort(self._sign * np.column_stack(ends)) + 0.0)

    def loadings(self, rng: np.random.Generator) -> Array:
        """Return what `drawn` needs to correlate the rows' errors."""
        return self._process.loadings(rng)

    def drawn(self, loadings: Array, rng: np.random.Generator) -> Array:
        """Return the order of one draw of all the dates (by a Gaussian copula)."""
        with loading:
            from scipy.special import ndtr

        own = np.sqrt((1 - (loadings**2).sum(axis=1)).clip(0))
        scores = loadings @ rng.standard_normal(loadings.shape[1]) + own * rng.standard_normal(
            len(own)
        )
        dates = self._conformed(self._quantiles(ndtr(scores)))
        return self._known.obeying(np.lexsort((rng.random(len(own)), dates)))

    def _remarks(self, leaves: Sequence[Hashable], told: Array, middles: Array) -> Iterator[Text]:
        k, blunders = len(told), self._process.blunders
        if k == 2:
            yield (
                "Two dates fix only the direction and the scale. The other dates are spread evenly "
                "along the order, and nothing checks them: give ten or more to learn how good "
                "they are."
            )
            return
        error = np.abs(self._means[told] - middles).mean()
        guess = np.abs(middles - middles.mean()).mean() * k / (k - 1)
        verdict = " So the data say little of these dates." if error > 0.8 * guess else ""
        few = " So few dates are a weak check." if k < FEWEST_FOR_BLUNDERS + 2 else ""
        yield (
            f"Each of the {k:,} dates, left out in turn, is missed by {_spelt(error)} on average; "
            f"guessing the mean of the others misses by {_spelt(guess)}.{verdict}{few}"
        )
        if blunders.any():
            wrong = [
                f"{leaves[row]} (given {_spelt(self._sign * own)}, "
                f"expected {_spelt(self._sign * self._means[row])})"
                for row, own in zip(told[blunders], middles[blunders], strict=True)
            ]
            yield (
                f"The data contradict {counted(len(wrong), 'date')}: {abridged(wrong, 6)}. Such a "
                "row keeps its date, which is not used to date the others."
            )


def _spelt(number: float) -> str:
    return f"{number:.0f}" if 100 <= abs(number) < 1e15 else f"{number:.3g}"


def _bounds(ranges: Array, known: Precedences, leaves: Sequence[Hashable]) -> tuple[Array, Array]:
    """Return the least and the greatest date that the ranges and the precedences allow each row."""
    low = known.rising(np.nan_to_num(ranges[:, 0], nan=-np.inf))
    high = known.falling(np.nan_to_num(ranges[:, 1], nan=np.inf))
    for late in np.flatnonzero(low > ranges[:, 1])[:1]:
        early = next(row for row in known.up_to(late) if ranges[row, 0] == low[late])
        raise InputError(
            f"the precedences put {leaves[early]!r} before {leaves[late]!r}, "
            "but the dates put it later"
        )
    return low, high


def _on_strangers(rows: Rows, told: Array, leaves: Sequence[Hashable]) -> Iterator[Text]:
    """Name the rows that have no close analogue among the dated ones."""
    with loading:
        from scipy.spatial.distance import cdist

    if len(told) < FEWEST_FOR_BLUNDERS or not rows.spaces[1].size:
        return
    distances = cdist(rows.spaces[0], rows.spaces[0][told])
    distances[told, np.arange(len(told))] = np.inf
    nearest = distances.min(axis=1)
    far = np.flatnonzero(nearest > NO_ANALOGUE * nearest[told].max() + 1e-9)
    if len(far):
        names = abridged([leaves[row] for row in far[np.argsort(-nearest[far])]], 9)
        yield f"No dated row is like {counted(len(far), 'row')}, so that is guesswork: {names}."
