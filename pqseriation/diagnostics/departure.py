"""Measure how far the rows depart from a single curve through them, taken in their order.

Each row is a point: the square roots of its shares, or its ranked dissimilarities to the others.
If the data have one gradient, the ordered points follow a smooth curve, apart from noise. The first
principal component of the residuals is the strongest pattern that the order leaves out. Its
variance is compared with that of simulated noise, as in Horn's parallel analysis. An excess shows a
second gradient, or the gap between the two arms of a fold.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from pqseriation._runtime.messages import Option, Remedy, Text
from pqseriation._types import Array
from pqseriation.matrix import Proximity
from pqseriation.measures.classical_scaling import double_centred, principal_axes

MAX_ROWS = 300  # more rows are subsampled
MIN_ROWS, MIN_ROWS_FOR_NOTE = 6, 12
NOTICEABLE_SIZE = 0.035  # simulated data with one gradient seldom have so large a departure
MIN_CURVE_SHARE = 0.75  # of two axes' variance; a ring or a round cloud has about half
MIN_ROWS_FOR_ARMS = 20
MAX_KURTOSIS_OF_ARMS = 1.5  # two points have the kurtosis 1, a uniform band 1.8, a normal one 3
NULL_DRAWS = 5  # simulations of noise
MAX_DEGREE = 6  # of the polynomial curve through a table's rows, as in the ordination's model
BANDWIDTH = 0.04  # of the kernel smoother, as a share of the order's length
BYTES_PER_CELL = 72  # of a dense table, at the peak of `of_finds`
CURVE_POINTS = 10  # the curve's length is measured through this many of its points


class Departure(NamedTuple):
    """How the rows depart from their curve.

    Attributes
    ----------
    size
        The excess standard deviation of the residuals, divided by the length of the curve.
    has_two_arms
        Whether the rows lie on either side of the curve and few on it, as in a fold.
    ends_meet
        Whether the order's two ends are more alike than either is like its middle.
    is_round
        Whether a matrix has two strong axes, of which neither is a function of the other.
    """

    size: float = 0
    has_two_arms: bool = False
    ends_meet: bool = False
    is_round: bool = False


def subsample(order: Array) -> Array:
    """Subsample at most `MAX_ROWS` rows, evenly along the order."""
    places = np.linspace(0, len(order) - 1, min(len(order), MAX_ROWS))
    return np.asarray(order[places.round().astype(int)])


def of_finds(counts: Array, *, is_presence: bool) -> Departure:
    """Return the departure of ordered, non-empty rows of counts, beyond multinomial noise."""
    n, rng = len(counts), np.random.default_rng(0)
    if n < MIN_ROWS:
        return Departure()
    totals = counts.sum(axis=1, keepdims=True)
    expected = _kernel_smoother(n, BANDWIDTH) @ (counts / totals)

    terms = np.polynomial.legendre.legvander(np.linspace(-1, 1, n), min(MAX_DEGREE, n // 6))
    off_curve = np.eye(n) - terms @ np.linalg.pinv(terms)

    def simulated_residuals() -> Array:
        drawn = rng.multinomial(np.ceil(totals[:, 0]).astype(np.int64), expected)
        drawn = np.minimum(drawn, 1) if is_presence else drawn
        return np.asarray(off_curve @ np.sqrt(drawn / drawn.sum(axis=1, keepdims=True)))

    points = np.sqrt(counts / totals)
    return _departure_from_curve(
        points, points - off_curve @ points, off_curve @ points, simulated_residuals
    )


def of_matrix(proximity: Proximity, order: Array) -> Departure:
    """Return the departure of an ordered matrix, measured on the ranks of its entries.

    The arms of a narrow fold hardly change the ranks, so those are looked for by classical scaling.
    """
    if len(order) < MIN_ROWS:
        return Departure()
    part = proximity.restrict(subsample(order))
    ranks = part.ranks()
    counts = np.bincount(ranks[ranks > 0], minlength=1)
    mean_ranks = np.where(ranks < 0, counts.sum() / 2, (counts.cumsum() - counts / 2)[ranks])
    found = _departure_of_points(points := double_centred(mean_ranks))
    found = found._replace(
        is_round=variance_share_on_curve(first_two_axes(-points)) < MIN_CURVE_SHARE
    )
    if not part.similarity and np.isfinite(values := part.values.astype(float)).all():
        np.fill_diagonal(values, 0)
        variances, axes = principal_axes((values / (abs(values).max() or 1)) ** 2)
        if (
            scaled := _departure_of_points(axes * np.sqrt(variances.clip(0)) @ axes.T)
        ).has_two_arms:
            return scaled
    return found


def fold_advice(found: Departure, *, is_matrix: bool) -> Iterator[Text]:
    """Yield a note, with options to try, if the order looks folded or its two ends are alike."""
    ring, curve = Option("circular", True), Option("method", "curve")
    if found.has_two_arms or (is_matrix and (found.size >= NOTICEABLE_SIZE or found.is_round)):
        options = (curve, ring) if is_matrix else (ring,)
        yield "The order looks folded, since unlike rows stand together in it." + Remedy(
            " Try {}.", *options
        )
    elif found.ends_meet:
        yield "The two ends of the order are alike." + Remedy(" If it is a cycle, try {}.", ring)


def first_two_axes(gram: Array) -> Array:
    """Return the second and the first principal coordinate of a Gram matrix, as two columns."""
    values, vectors = np.linalg.eigh(gram)
    return np.asarray(vectors[:, -2:] * np.sqrt(values[-2:].clip(0)))


def variance_share_on_curve(axes: Array) -> float:
    """Return the share of the variance of points in a plane that a single curve explains.

    `axes` comes from `first_two_axes`. The curve gives the weaker coordinate as a polynomial in the
    rank of the stronger one.
    """
    places = np.linspace(-1, 1, len(axes))
    terms = np.polynomial.legendre.legvander(places, min(4, len(axes) // 6))
    first, second = axes[np.argsort(axes[:, 1])].T[::-1]
    left = second - terms @ np.linalg.lstsq(terms, second, rcond=None)[0]
    return 1 - float(left @ left / (first @ first + second @ second + 1e-300))


def _departure_of_points(points: Array) -> Departure:
    """Return the departure of ordered points, whose curve may wind too much for a polynomial.

    The curve is found by kernel smoothing, and each residual is a point's difference from the mean
    of its two neighbours. Noise is simulated by giving the residuals random signs (a wild
    bootstrap).
    """
    rng = np.random.default_rng(0)
    residuals, curve = _pseudo_residuals(points), _kernel_smoother(len(points), BANDWIDTH) @ points

    def simulated_residuals() -> Array:
        return _pseudo_residuals(residuals * rng.choice([-1, 1], residuals.shape))

    return _departure_from_curve(points, curve, residuals, simulated_residuals)


def _pseudo_residuals(points: Array) -> Array:
    """Return each inner point minus the mean of its two neighbours.

    The differences are scaled so that they have the same noise variance as a single point.
    """
    return np.asarray((points[1:-1] - (points[2:] + points[:-2]) / 2) / np.sqrt(1.5))


def _kernel_smoother(n: int, bandwidth: float) -> Array:
    """Return the matrix of a Gaussian kernel smoother over n evenly spaced places."""
    weights = np.exp(-0.5 * (np.subtract.outer(range(n), range(n)) / (bandwidth * n)) ** 2)
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))


def _first_component(residuals: Array) -> tuple[float, Array]:
    """Return the variance along the first principal axis, and the rows' scores on it."""
    values, vectors = np.linalg.eigh(residuals @ residuals.T)
    return float(values[-1]) / len(residuals), vectors[:, -1]


def _departure_from_curve(
    points: Array, curve: Array, residuals: Array, noise: Callable[[], Array]
) -> Departure:
    """Return the `Departure` of ordered points from their smooth `curve`.

    Its size compares the first principal component of `residuals` with that of the residuals which
    `noise` simulates. A low kurtosis along that component shows the two arms of a fold.
    """
    n = len(points)
    variance, scores = _first_component(residuals)
    excess = max(variance - np.mean([_first_component(noise())[0] for _ in range(NULL_DRAWS)]), 0)
    on_curve = curve[np.linspace(0.05 * n, 0.95 * n - 1, CURVE_POINTS).round().astype(int)]
    length = np.linalg.norm(np.diff(on_curve, axis=0), axis=1).sum() / 0.9
    near = _kernel_smoother(n, max(2 * BANDWIDTH, 3 / n))
    across = points @ (scores @ residuals)
    across -= near @ across
    squares = across**2 / (near @ across**2 + 1e-300)
    kurtosis = np.mean(squares**2) / (np.mean(squares) ** 2 + 1e-300)
    has_two_arms = bool(excess and n >= MIN_ROWS_FOR_ARMS and kurtosis < MAX_KURTOSIS_OF_ARMS)
    to_ends = np.linalg.norm(on_curve[:, None] - on_curve[[0, -1]], axis=2)
    ends_meet = to_ends[0, 1] < 0.75 * to_ends.max(axis=0).min()
    return Departure(float(np.sqrt(excess) / (length + 1e-300)), has_two_arms, bool(ends_meet))
