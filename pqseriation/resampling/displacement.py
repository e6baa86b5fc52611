"""Add to each resampled order the uncertainty that the bootstrap cannot show.

The *departure* (diagnostics/departure.py) measures how far the rows lie from a single curve.
Whatever pushes rows off that curve also pushes them along it, where the effect cannot be told from
time. So every row's place gets a normal error, the *jitter*, that grows with the departure.

The size of that error is itself uncertain, so each resample draws its variance from an exponential
distribution. Over all resamples, a row's error then has a Laplace distribution.
"""

import numpy as np

from pqseriation._types import Array
from pqseriation.diagnostics.departure import Departure
from pqseriation.precedence import Precedences

# The error, in lengths of the order, is this many times the departure's variance, times 1 minus the
# split-half reliability. Either alone misleads: sparse tables have a low reliability even if they
# are well ordered, and a second gradient does little harm where the types agree. The number was set
# on real tables of known order, and `python -m benchmarks priors` shows how much hangs on it.
ERROR_PER_VARIANCE = 250.0
ASSUMED_RELIABILITY = 0.76  # of a matrix, and of a table with too few types to split
ERROR_OF_A_FOLD = 0.3  # the least error of a folded order: that of a random one
# The error at a p-value of 1/2, in lengths of the order. At 0.05 it is then a seventh of the order.
ERROR_AT_EVEN_ODDS = 3.0
SIGNIFICANCE_LEVEL = 0.05


def jitter_by_departure(
    order: Array,
    departure: Departure,
    rng: np.random.Generator,
    *,
    reliability: float | None = None,
    is_ring: bool = False,
) -> Array:
    """Jitter an order, the more so the larger the departure and the lower the reliability."""
    unreliability = 1 - (ASSUMED_RELIABILITY if reliability is None else reliability)
    deviation = ERROR_PER_VARIANCE * departure.size**2 * unreliability
    if departure.has_two_arms:
        deviation = max(deviation, ERROR_OF_A_FOLD)
    return _jitter(order, deviation * np.sqrt(rng.exponential()), rng, is_ring)


def jitter_by_p_value(
    order: Array, p_value: float, least: float, rng: np.random.Generator, *, is_ring: bool = False
) -> Array:
    """Jitter an order, the more so the larger the p-value of the test for no gradient.

    An order that is an accident of the data would otherwise recur in every resample. The error is 0
    at the `least` possible p-value, and grows with the odds p / (1 - p).
    """
    odds = (p_value - least) / (1 + 1e-9 - p_value)
    return _jitter(
        order, ERROR_AT_EVEN_ODDS * odds * min(1, p_value / SIGNIFICANCE_LEVEL), rng, is_ring
    )


def _jitter(order: Array, deviation: float, rng: np.random.Generator, is_ring: bool) -> Array:
    """Add a normal error to each row's place, and return the rows sorted by their new places.

    `deviation` is the errors' standard deviation, as a fraction of the length of the order.
    """
    n = len(order)
    places = np.arange(n) + n * deviation * rng.standard_normal(n)
    return np.asarray(order[np.argsort(places % n if is_ring else places)])


def oriented_by_pairs(order: Array, known: Precedences, rng: np.random.Generator) -> Array:
    """Return the order or its reverse, whichever violates the precedences at the lower cost.

    A violated pair costs the square of the distance between its two places. So if the only pair is
    of rows close in time, some resamples are reversed and others are not. With no pairs, the
    direction is random.
    """
    place = np.argsort(order)
    gaps = (place[known.pairs[:, 1]] - place[known.pairs[:, 0]]).astype(float)
    return order if gaps @ np.abs(gaps) + rng.random() - 0.5 > 0 else order[::-1]
