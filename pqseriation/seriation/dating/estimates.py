"""`Dating`: a distribution for every row's date, within the given ranges and precedences."""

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
from pqseriation.seriation.dating.censoring import CensoredDates
from pqseriation.seriation.dating.given import GivenDates
from pqseriation.seriation.dating.models import Inputs
from pqseriation.seriation.dating.process import LANDMARKS, MIN_DATES_FOR_OUTLIERS, ModelAverage
from pqseriation.seriation.dating.spaces import embed_rows

# Peak memory for each pair of a row and a dated row, and for each pair of a row and a landmark.
BYTES_PER_PAIR, BYTES_PER_TABLE_LANDMARK, BYTES_PER_MATRIX_LANDMARK = 40, 24, 72
BYTES_FOR_SAMPLING = 600  # for each pair of dates, if some are not exact
EXTRA_DIGITS = 3  # kept after the leading digit of the given dates' standard deviation
OPEN_RANGE_VARIANCE = 0.3  # as a share of the variance between the dates
# Up to `FEW_DATES` dates may lie on a line by chance. So the errors are then at least
# `MIN_SCALE_OF_FEW` standard deviations of the dates, divided by their degrees of freedom.
FEW_DATES, MIN_SCALE_OF_FEW = 3, 0.5
FREEDOM_OF_A_NORMAL = 1000  # a t distribution with so many degrees is practically normal
NO_ANALOGUE_RATIO = 1.25  # times the largest nearest-neighbour distance among the dated rows


def require_room(data: Finds | Proximity, given: GivenDates) -> None:
    """Raise an `InputError` unless there is memory to date these rows."""
    n, dated = len(given.ranges), len(given.dated)
    each = BYTES_PER_TABLE_LANDMARK if isinstance(data, Finds) else BYTES_PER_MATRIX_LANDMARK
    is_exact = not (given.errors.any() or (given.ranges[:, 0] < given.ranges[:, 1]).any())
    sampling = 0 if is_exact else BYTES_FOR_SAMPLING * dated**2
    require(
        n * (BYTES_PER_PAIR * dated + each * min(n, LANDMARKS)) + sampling,
        f"dating {n:,} rows by {dated:,}",
    )


class Dating:
    """The estimated dates of all rows.

    The regression uses the seriation's `scores` if those are on one scale, and else the places in
    its order. `dates`, `given` and `intervals` are in the user's unit, and `order` runs with time.
    """

    @one_blas_thread()
    def __init__(
        self,
        data: Finds | Proximity,
        order: Array,
        scores: Array | None,
        given: GivenDates,
        known: Precedences,
        rng: np.random.Generator,
    ) -> None:
        dated, midpoints, self._known, self._given = given.dated, given.midpoints, known, given
        is_measured = given.errors > 0
        ranges = np.where(is_measured[:, None], [-np.inf, np.inf], given.ranges)
        self.era = given.era
        self.given = np.sort(given.as_dates(given.ranges + np.outer(given.errors, [-1, 1])))
        self._low, self._high = _implied_bounds(ranges, known, data.leaves)
        centre, spread, vagueness = _standardization(given)
        places = (np.argsort(order) + 0.5) / known.n - 0.5
        rows = Inputs(
            places if scores is None or len(dated) == 2 else scores, embed_rows(data, rng)
        )
        low, high, start = (np.array([*ranges[dated].T, midpoints]) - centre) / spread
        dates = CensoredDates(low, high, start, given.errors[dated] / spread)
        self._process = process = ModelAverage(rows, dated, dates, vagueness, rng)
        means, scales = process.means.copy(), process.scales.copy()
        if len(dated) == 2:  # then the dates lie on a line, and the order is the seriation's
            ends = np.where(dates.open_sides, process.draws.mean(axis=0), dates.midpoints)
            means = np.polyval(np.polyfit(rows.places[dated], ends, 1), rows.places)
        self._predicted = centre + spread * means
        # A measured or open-ended date is estimated from its own posterior draws.
        kept = dated[~process.outliers]
        is_unbounded = np.isinf(ranges[kept]).any(axis=1)
        means[kept[is_unbounded]] = process.draws.mean(axis=0)[is_unbounded]
        scales[kept[is_unbounded]] = process.draws.std(axis=0)[is_unbounded]
        if len(dated) <= FEW_DATES:
            scales = np.where(
                is_measured, scales, np.hypot(scales, MIN_SCALE_OF_FEW / (len(dated) - 1))
            )
        self._means, self._scales = centre + spread * means, spread * scales
        wrong = dated[process.outliers & is_measured[dated]]
        self._means[wrong], self._scales[wrong] = given.ranges[wrong, 0], given.errors[wrong]
        medians = self._monotonized(self._quantiles(0.5))
        self._decimals = EXTRA_DIGITS - int(np.floor(np.log10(spread)))
        self._times = self._rounded(medians)
        self.dates = self._as_dates(self._times)
        self.order = known.repair(np.lexsort((self._means, medians)))
        self.remarks = [
            *given.notes,
            *self._remarks(data.leaves),
            *_no_analogue_notes(rows, dated, data.leaves),
        ]

    def _as_dates(self, times: Array) -> Array:
        dates = self._given.as_dates(times)
        return dates.round(max(self._decimals, 9)) if self.era == "AD" else dates

    def _quantiles(self, shares: Array | float) -> Array:
        """Return quantiles of the rows' t distributions, truncated to their bounds."""
        with loading:
            from scipy.special import stdtr, stdtrit

        freedom = np.where(self._given.errors > 0, FREEDOM_OF_A_NORMAL, self._process.freedom)
        below, above = (
            stdtr(freedom, (end - self._means) / self._scales) for end in (self._low, self._high)
        )
        scores = stdtrit(freedom, np.clip(below + shares * (above - below), 1e-15, 1 - 1e-15))
        return np.asarray(np.clip(self._means + self._scales * scores, self._low, self._high))

    def _rounded(self, dates: Array) -> Array:
        """Round the dates to a meaningful precision, and clip them to each row's bounds.

        The clipping restores any digits of a given date that the rounding removed.
        """
        return np.asarray(np.clip(dates.round(self._decimals), self._low, self._high))

    def _monotonized(self, dates: Array) -> Array:
        """Return dates that obey the precedences. Two that conflict are both set to their mean."""
        return np.asarray(
            self._known.max_over_predecessors(dates) / 2
            + self._known.min_over_successors(dates) / 2
        )

    def intervals(self, level: float) -> Array:
        """Return each row's least and greatest date. The interval holds the estimate."""
        low, high = (self._rounded(self._quantiles((1 + way * level) / 2)) for way in (-1, 1))
        if level == 1:
            low, high = self._low, self._high
        dates = self._times
        ends = (
            np.minimum(self._known.max_over_predecessors(low), dates),
            np.maximum(self._known.min_over_successors(high), dates),
        )
        return np.asarray(np.sort(self._as_dates(np.column_stack(ends))))

    def loadings(self, rng: np.random.Generator) -> Array:
        """Return the factor loadings by which `draw_order` correlates the rows' errors."""
        return self._process.loadings(rng)

    def draw_order(self, loadings: Array, rng: np.random.Generator) -> Array:
        """Return the order of one draw of all the dates (by a Gaussian copula)."""
        with loading:
            from scipy.special import ndtr

        own = np.sqrt((1 - (loadings**2).sum(axis=1)).clip(0))
        shared = loadings @ rng.standard_normal(loadings.shape[1])
        scores = shared + own * rng.standard_normal(len(own))
        dates = self._monotonized(self._quantiles(ndtr(scores)))
        return self._known.repair(np.lexsort((rng.random(len(own)), dates)))

    def _remarks(self, leaves: Sequence[Hashable]) -> Iterator[Text]:
        """Report the leave-one-out error, and name the dates that were rejected as outliers."""
        given, outliers = self._given, self._process.outliers
        dated, midpoints, k = given.dated, given.midpoints, len(given.dated)
        if k == 2:
            yield (
                "Two dates fix only the direction and the scale. The other dates follow the order, "
                "and nothing checks them: give ten or more to learn how good they are."
            )
            return
        guesses = self._predicted[dated], (midpoints.sum() - midpoints) / (k - 1)
        error, guess = (abs(own - own.clip(*given.ranges[dated].T)).mean() for own in guesses)
        verdict = " So the data say little of these dates." if error >= 0.8 * guess else ""
        few = " So few dates are a weak check." if k < MIN_DATES_FOR_OUTLIERS + 2 else ""
        yield (
            f"Each of the {k:,} dates, left out in turn, is missed by {_format_number(error)} "
            f"on average; guessing the mean of the others misses by {_format_number(guess)}."
            f"{verdict}{few}"
        )
        if outliers.any():
            wrong = [
                f"{leaves[row]} (given {_format_number(float(given.as_dates(own)))}, "
                f"expected {_format_number(float(given.as_dates(self._predicted[row])))})"
                for row, own in zip(dated[outliers], midpoints[outliers], strict=True)
            ]
            yield (
                f"The data contradict {counted(len(wrong), 'date')}: {abridged(wrong, 6)}. Such a "
                "row keeps its date, which is not used to date the others."
            )


def _standardization(given: GivenDates) -> tuple[float, float, float]:
    """Return the dates' mean, their standard deviation, and their within-range share of variance.

    The total variance is that between the ranges' midpoints plus that within the ranges, in which a
    date is taken to be uniform. For an open-ended range, the latter is a fixed share of the former.
    """
    midpoints, widths = given.midpoints, np.ptp(given.ranges[given.dated], axis=1)
    unit = np.ptp(midpoints)  # so that squares do not overflow
    between = (midpoints / unit).var()
    within = np.where(
        np.isinf(widths), OPEN_RANGE_VARIANCE * between, (widths / unit) ** 2 / 12
    ).mean()
    return midpoints.mean(), unit * np.sqrt(between + within), within / (between + within)


def _format_number(number: float) -> str:
    return f"{number:.0f}" if 100 <= abs(number) < 1e15 else f"{number:.3g}"


def _implied_bounds(
    ranges: Array, known: Precedences, leaves: Sequence[Hashable]
) -> tuple[Array, Array]:
    """Return the least and the greatest date that the ranges and the precedences allow each row."""
    low = known.max_over_predecessors(np.where(np.isnan(ranges[:, 0]), -np.inf, ranges[:, 0]))
    high = known.min_over_successors(np.where(np.isnan(ranges[:, 1]), np.inf, ranges[:, 1]))
    conflicts = np.flatnonzero(low > ranges[:, 1])
    if len(conflicts):
        late = conflicts[0]
        early = next(row for row in known.with_predecessors(late) if ranges[row, 0] == low[late])
        raise InputError(
            f"the precedences put {leaves[early]!r} before {leaves[late]!r}, "
            "but the dates put it later"
        )
    return low, high


def _no_analogue_notes(rows: Inputs, dated: Array, leaves: Sequence[Hashable]) -> Iterator[Text]:
    """Name the rows that have no close analogue among the dated ones."""
    with loading:
        from scipy.spatial.distance import cdist

    if len(dated) < MIN_DATES_FOR_OUTLIERS or not rows.spaces[1].size:
        return
    distances = cdist(rows.spaces[0], rows.spaces[0][dated])
    distances[dated, np.arange(len(dated))] = np.inf
    nearest = distances.min(axis=1)
    far = np.flatnonzero(nearest > NO_ANALOGUE_RATIO * nearest[dated].max() + 1e-9)
    if len(far):
        names = abridged([leaves[row] for row in far[np.argsort(-nearest[far])]], 9)
        yield f"No dated row is like {counted(len(far), 'row')}, so that is guesswork: {names}."
