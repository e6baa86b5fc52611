"""How far the rows depart from the one curve that an order draws through them.

Each row is a point: the square roots of its shares, or its ranked dissimilarities to the others.
In order, the points should follow a smooth curve, but for noise. The
residuals' first principal axis is the strongest thing that the order leaves out. Its
variance beyond what noise gives (as in Horn's parallel analysis) is a second gradient, or the gap
between the two arms of a fold. It is measured against the length of the curve.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from pqseriation._runtime.messages import Option, Remedy, Text
from pqseriation._types import Array
from pqseriation.matrix import Proximity
from pqseriation.measures.classical_scaling import double_centred, principal_axes

MOST_ROWS = 300  # of more, an even sample is looked at
FEWEST_ROWS, FEWEST_WARNED = 6, 12
NOTICEABLE = 0.035  # a departure; that of simulated data with one gradient is seldom as large
LEAST_ALONG = 0.75  # of two axes that a curve explains; a ring or a round cloud has about half
FEWEST_FOR_ARMS = 20
MOST_KURTOSIS = 1.5  # of two arms: two points have 1, a uniform band 1.8, a normal one 3
NULL_DRAWS = 5
MOST_DEGREE = 6  # of the polynomial curve through a table's rows, as in the ordination's model
BANDWIDTH = 0.04  # of the order: the smoothing that gives the shares from which noise is drawn
BYTES_PER_CELL = 72  # of a dense table, at the peak of `of_finds`
MARKS = 10  # the curve's length is measured through this many of its points


class Departure(NamedTuple):
    """`size` is the departure's standard deviation, in lengths of the curve.

    With `has_two_arms` the rows lie on either side of the curve and few on it. With `ends_meet`
    the order's two ends are more alike than either is like its middle. With `is_round` a matrix
    has two strong axes, neither a function of the other.
    """

    size: float = 0
    has_two_arms: bool = False
    ends_meet: bool = False
    is_round: bool = False


def subsample(order: Array) -> Array:
    """Subsample at most `MOST_ROWS` rows, evenly along the order."""
    places = np.linspace(0, len(order) - 1, min(len(order), MOST_ROWS))
    return np.asarray(order[places.round().astype(int)])


def of_finds(counts: Array, *, is_presence: bool) -> Departure:
    """Return the departure of ordered rows of counts, none empty. Noise is that of sampling."""
    n, rng = len(counts), np.random.default_rng(0)
    if n < FEWEST_ROWS:
        return Departure()
    totals = counts.sum(axis=1, keepdims=True)
    expected = _smoother(n, BANDWIDTH) @ (counts / totals)

    terms = np.polynomial.legendre.legvander(np.linspace(-1, 1, n), min(MOST_DEGREE, n // 6))
    off_curve = np.eye(n) - terms @ np.linalg.pinv(terms)

    def resampled() -> Array:
        drawn = rng.multinomial(np.ceil(totals[:, 0]).astype(np.int64), expected)
        drawn = np.minimum(drawn, 1) if is_presence else drawn
        return np.asarray(off_curve @ np.sqrt(drawn / drawn.sum(axis=1, keepdims=True)))

    points = np.sqrt(counts / totals)
    return _departure(points, points - off_curve @ points, off_curve @ points, resampled)


def of_matrix(proximity: Proximity, order: Array) -> Departure:
    """Return a matrix's departure: that of its ranks.

    The arms of a narrow fold hardly change the ranks, so those are looked for by classical scaling.
    """
    if len(order) < FEWEST_ROWS:
        return Departure()
    part = proximity.restrict(subsample(order))
    ranks = part.ranks()
    counts = np.bincount(ranks[ranks > 0], minlength=1)
    mean_ranks = np.where(ranks < 0, counts.sum() / 2, (counts.cumsum() - counts / 2)[ranks])
    found = _of_points(points := double_centred(mean_ranks))
    found = found._replace(is_round=along_a_curve(first_two_axes(-points)) < LEAST_ALONG)
    if not part.similarity and np.isfinite(values := part.values.astype(float)).all():
        np.fill_diagonal(values, 0)
        variances, axes = principal_axes((values / (abs(values).max() or 1)) ** 2)
        if (scaled := _of_points(axes * np.sqrt(variances.clip(0)) @ axes.T)).has_two_arms:
            return scaled
    return found


def advice(found: Departure, *, is_matrix: bool) -> Iterator[Text]:
    """Name the option to try where an order looks folded, or its ends are alike."""
    ring, curve = Option("circular", True), Option("method", "curve")
    if found.has_two_arms or (is_matrix and (found.size >= NOTICEABLE or found.is_round)):
        options = (curve, ring) if is_matrix else (ring,)
        yield "The order looks folded, since unlike rows stand together in it." + Remedy(
            " Try {}.", *options
        )
    elif found.ends_meet:
        yield "The two ends of the order are alike." + Remedy(" If it is a cycle, try {}.", ring)


def first_two_axes(gram: Array) -> Array:
    """Return the points that have these inner products, on their second and first axes."""
    values, vectors = np.linalg.eigh(gram)
    return np.asarray(vectors[:, -2:] * np.sqrt(values[-2:].clip(0)))


def along_a_curve(axes: Array) -> float:
    """Return the share of two principal axes that a smooth function of the first explains."""
    places = np.linspace(-1, 1, len(axes))
    terms = np.polynomial.legendre.legvander(places, min(4, len(axes) // 6))
    first, second = axes[np.argsort(axes[:, 1])].T[::-1]
    left = second - terms @ np.linalg.lstsq(terms, second, rcond=None)[0]
    return 1 - float(left @ left / (first @ first + second @ second + 1e-300))


def _of_points(points: Array) -> Departure:
    """A narrow band winds too much for a polynomial, so the curve runs through the neighbours.

    Noise is what is left when the residuals get random signs.
    """
    rng = np.random.default_rng(0)
    residuals, curve = _between_neighbours(points), _smoother(len(points), BANDWIDTH) @ points

    def noise() -> Array:
        return _between_neighbours(residuals * rng.choice([-1, 1], residuals.shape))

    return _departure(points, curve, residuals, noise)


def _between_neighbours(points: Array) -> Array:
    """Return each inner point's offset from the mean of its neighbours, scaled as one point's."""
    return np.asarray((points[1:-1] - (points[2:] + points[:-2]) / 2) / np.sqrt(1.5))


def _smoother(n: int, bandwidth: float) -> Array:
    weights = np.exp(-0.5 * (np.subtract.outer(range(n), range(n)) / (bandwidth * n)) ** 2)
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))


def _first_axis(residuals: Array) -> tuple[float, Array]:
    """Return the variance along the first principal axis, and the rows' scores on it."""
    values, vectors = np.linalg.eigh(residuals @ residuals.T)
    return float(values[-1]) / len(residuals), vectors[:, -1]


def _departure(
    points: Array, curve: Array, residuals: Array, noise: Callable[[], Array]
) -> Departure:
    n = len(points)
    variance, scores = _first_axis(residuals)
    excess = max(variance - np.mean([_first_axis(noise())[0] for _ in range(NULL_DRAWS)]), 0)
    marks = curve[np.linspace(0.05 * n, 0.95 * n - 1, MARKS).round().astype(int)]
    length = np.linalg.norm(np.diff(marks, axis=0), axis=1).sum() / 0.9
    near = _smoother(n, max(2 * BANDWIDTH, 3 / n))
    across = points @ (scores @ residuals)
    across -= near @ across
    squares = across**2 / (near @ across**2 + 1e-300)
    kurtosis = np.mean(squares**2) / (np.mean(squares) ** 2 + 1e-300)
    has_two_arms = bool(excess and n >= FEWEST_FOR_ARMS and kurtosis < MOST_KURTOSIS)
    to_ends = np.linalg.norm(marks[:, None] - marks[[0, -1]], axis=2)
    ends_meet = to_ends[0, 1] < 0.75 * to_ends.max(axis=0).min()
    return Departure(float(np.sqrt(excess) / (length + 1e-300)), has_two_arms, bool(ends_meet))
