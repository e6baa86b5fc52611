"""Find the segments of an order that stay together in the resamples, but reverse or move.

Cutting such a *block* into phases would be wasteful, since the order within it may be sure. It gets
a node of its own instead. Rows are named by their place in the best order, and `places[r, i]` is
where resample r puts row i. Sums over any segment come from prefix sums.

When a long segment reverses or moves, the neighbours at its two ends are torn apart. So all short
segments are tried, but long ones only between the O(√n) widest tears. That keeps the work linear.
"""

from math import isqrt

import numpy as np

from pqseriation._types import Array

MOST_RESAMPLES = 100
# A segment stays together if the variance of its places is at most this multiple of the least
# possible one, in at least this share of the resamples.
MAX_VARIANCE_RATIO = 1.15
MIN_SHARE_TOGETHER = 0.9
MIN_REVERSAL_RATE = 0.3  # the share of outside rows on the wrong side of it; pure chance gives 0.5
MAX_SHORT_LENGTH = 12  # rows
FEWEST_TEARS, TEARS_PER_ROOT = 100, 4
CELLS_AT_ONCE = 1 << 20


class CoherentSegments:
    """All the segments of the best order whose rows stay together in the resamples.

    Each is stored as its start, its stop, and a flag that says whether its rows are exactly
    consecutive, and not just close, in nearly all resamples.
    """

    def __init__(self, places: Array) -> None:
        by_row = places[:MOST_RESAMPLES].T.astype(float)
        n = len(by_row)
        self._sums, squares, self._moments = (
            np.pad(terms.cumsum(axis=0), ((1, 0), (0, 0)))
            for terms in (by_row, by_row**2, by_row * np.arange(n)[:, None])
        )
        found = [np.zeros((0, 3), dtype=np.int32)]
        gaps = np.append(np.inf, np.append(np.abs(np.diff(by_row, axis=0)).mean(axis=1), np.inf))
        tears = np.sort(
            np.argsort(-gaps, kind="stable")[: max(FEWEST_TEARS, TEARS_PER_ROOT * isqrt(n))]
        )
        is_tear = np.isin(np.arange(n), tears)
        for start in range(n - 1):
            stops = np.arange(start + 2, min(start + MAX_SHORT_LENGTH, n) + 1)
            if is_tear[start]:
                stops = np.append(stops, tears[tears > start + MAX_SHORT_LENGTH])
            size = (stops - start).astype(float)[:, None]
            sums = self._sums[stops] - self._sums[start]
            variation = squares[stops] - squares[start] - sums**2 / size
            excess = variation / (size * (size**2 - 1) / 12)
            holds, is_tight = (
                (excess <= most).mean(axis=1) >= MIN_SHARE_TOGETHER
                for most in (MAX_VARIANCE_RATIO, 1 + 1e-9)
            )
            spans = np.column_stack([0 * size + start, size + start, is_tight])
            found.append(spans[holds].astype(np.int32))
        self._spans = np.concatenate(found)
        self._starts = self._spans[:, 0].copy()

    def _reversal_rates(self, spans: Array, low: int, high: int) -> tuple[Array, Array]:
        """Return how often each segment is reversed relative to the other rows in low:high.

        The second result weights each such reversal by the strength of the segment's own trend.
        """
        start, stop, _ = spans.T
        size, left, right = (stop - start)[:, None], (start - low)[:, None], (high - stop)[:, None]
        sums = self._sums[stop] - self._sums[start]
        trend = self._moments[stop] - self._moments[start] - sums * (start + stop - 1)[:, None] / 2
        left_is_earlier = np.sign(sums / size * left - (self._sums[start] - self._sums[low]))
        right_is_later = np.sign(self._sums[high] - self._sums[stop] - sums / size * right)
        agreement = np.sign(trend) * (left * left_is_earlier + right * right_is_later)
        wrong = (1 - agreement / (left + right)) / 2
        return wrong.mean(axis=1), (np.abs(trend) * wrong).mean(axis=1)

    def blocks(self, low: int, high: int) -> list[tuple[int, int]]:
        """Return disjoint segments within low:high whose direction is uncertain, in order."""
        spans = self._spans[slice(*self._starts.searchsorted(np.array([low, high], np.int32)))]
        start, stop, _ = spans.T
        spans = spans[(stop <= high) & (stop - start < high - low)]
        parts = np.array_split(spans, 1 + len(spans) * MOST_RESAMPLES // CELLS_AT_ONCE)
        doubt, weight = np.hstack([self._reversal_rates(part, low, high) for part in parts])
        spans = spans[doubt >= MIN_REVERSAL_RATE][
            np.argsort(-weight[doubt >= MIN_REVERSAL_RATE], kind="stable")
        ]
        start, stop, _ = spans[spans[:, 2] > 0].T
        taken, blocks = np.zeros(high, dtype=bool), []
        for a, b, is_tight in spans.tolist():
            if taken[a:b].any():
                continue
            if not is_tight:  # then it may not cut through a segment that is exactly consecutive
                cuts_at_start = (start < a) & (a < stop) & (stop < b)
                cuts_at_stop = (a < start) & (start < b) & (b < stop)
                if (cuts_at_start | cuts_at_stop).any():
                    continue
            taken[a:b] = True
            blocks.append((a, b))
        return sorted(blocks)
