"""The doubt that no resampling of the data can show, added to each resample's order.

Whatever pushes rows off the curve (diagnostics/departure.py) pushes them along it too, and there
it cannot be told from time. So every row is displaced by a normal error that grows with the
departure. How much is itself unknown, so each resample draws the error's variance from an
exponential distribution, which makes a row's error a Laplace one.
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
ERROR_OF_A_FOLD = 0.3  # however narrow it is: that of an order which is no better than chance
# The error at a p-value of 1/2, in lengths of the order. At 0.05 it is then a seventh of the order.
AT_EVEN_ODDS, SIGNIFICANT = 3.0, 0.05


def displaced(
    order: Array,
    departure: Departure,
    rng: np.random.Generator,
    *,
    reliability: float | None = None,
    is_ring: bool = False,
) -> Array:
    """Return the order after the errors that go with this departure and this reliability."""
    doubt = 1 - (ASSUMED_RELIABILITY if reliability is None else reliability)
    deviation = max(
        ERROR_PER_VARIANCE * departure.size**2 * doubt, ERROR_OF_A_FOLD * departure.has_two_arms
    )
    return _with_errors(order, deviation * np.sqrt(rng.exponential()), rng, is_ring)


def weakened(
    order: Array, p_value: float, least: float, rng: np.random.Generator, *, is_ring: bool = False
) -> Array:
    """Blur an order that may be an accident of the data, which every resample would find again.

    The error grows with the odds of the p-value, from nothing at the `least` that it can be, and
    slowly at first.
    """
    odds = (p_value - least) / (1 + 1e-9 - p_value)
    return _with_errors(order, AT_EVEN_ODDS * odds * min(1, p_value / SIGNIFICANT), rng, is_ring)


def _with_errors(order: Array, deviation: float, rng: np.random.Generator, is_ring: bool) -> Array:
    n = len(order)
    places = np.arange(n) + n * deviation * rng.standard_normal(n)
    return np.asarray(order[np.argsort(places % n if is_ring else places)])


def oriented_by_pairs(order: Array, known: Precedences, rng: np.random.Generator) -> Array:
    """Return the order or its reverse: that which needs the smaller errors to obey the pairs.

    So a pair of near contemporaries turns some resamples one way and some the other. With no
    pairs, chance decides.
    """
    place = np.argsort(order)
    gaps = (place[known.pairs[:, 1]] - place[known.pairs[:, 0]]).astype(float)
    return order if gaps @ np.abs(gaps) + rng.random() - 0.5 > 0 else order[::-1]
