"""The 1-sum of a few points by annealing many orders side by side, in NumPy alone.

A move takes the point at one place out of every order, and prices all the gaps that are left by
two running sums. The point goes back into a gap that is drawn with its Boltzmann probability. The
arrays have a row for each place and a column for each order.
"""

import numpy as np

from pqseriation._types import Array
from pqseriation.seriation.search.objective import SearchSettings

POPULATION_SIZE = 128
TEMPERATURES = (3.0, 0.05)  # first and last, in units of the usual price of a swap of neighbours


class Population:
    """Many orders of one dense graph, which are annealed together.

    `orders[place, k]` is the point at that place in order k, and `_pulls[place, k]` is the pull on
    it (see line.py).
    """

    def __init__(self, weights: Array, orders: Array) -> None:
        self._weights, self._degree, self.orders = weights, weights.sum(axis=1), orders
        self._places = places = np.arange(len(weights))[:, None]
        sides = np.sign(places.T - places)[:, :, None]
        self._pulls = (weights[orders[:, None], orders] * sides).sum(axis=1)

    @property
    def costs(self) -> Array:
        """The 1-sum of each order: the weight that crosses each gap, summed over the gaps."""
        return np.asarray(self._pulls.cumsum(axis=0).sum(axis=0))

    def mean_swap_cost(self) -> float:
        """Return the mean absolute change in cost from swapping two neighbouring points."""
        ties = self._weights[self.orders[:-1], self.orders[1:]]
        return float(np.abs(np.diff(self._pulls, axis=0) + 2 * ties).mean())

    def move(self, place: int, noise: Array) -> None:
        """In each order, reinsert the point at this place where its cost minus noise is least."""
        n, orders, pulls = len(self._weights), self.orders, self._pulls
        points = orders[place].copy()
        for own in (orders, pulls):
            own[place:-1] = own[place + 1 :]
        ties = self._weights.take(orders[:-1] + n * points)
        pulls[:place] -= ties[:place]
        pulls[place:-1] += ties[place:]
        own_pull = np.empty(orders.shape)  # on the point, in each gap
        own_pull[0] = self._degree[points]
        own_pull[1:] = -2 * ties
        own_pull.cumsum(axis=0, out=own_pull)
        prices = np.zeros(orders.shape)
        (pulls[:-1] - own_pull[1:] - ties).cumsum(axis=0, out=prices[1:])
        gaps = (prices - noise).argmin(axis=0)
        is_left, taken = self._places[:-1] < gaps, (gaps, np.arange(len(gaps)))
        later = pulls[:-1] - ties
        pulls[:-1] += ties
        np.copyto(pulls[1:], later, where=~is_left)
        np.copyto(orders[1:], orders[:-1].copy(), where=~is_left)
        orders[taken], pulls[taken] = points, own_pull[taken]


def annealed(weights: Array, sweeps: int, run: SearchSettings) -> Array:
    """Anneal a population of random orders, and return the best order that is met."""
    n, rng = len(weights), run.rng
    population = Population(weights, rng.random((n, POPULATION_SIZE)).argsort(axis=0))
    noise = rng.gumbel(size=(4 * n, POPULATION_SIZE))
    least, best = np.inf, np.arange(n)
    for temperature in np.geomspace(*TEMPERATURES, sweeps):
        scaled = temperature * population.mean_swap_cost() * rng.permutation(noise)
        for place, start in zip(rng.permutation(n), rng.integers(3 * n, size=n), strict=True):
            population.move(place, scaled[start : start + n])
        if (costs := population.costs).min() < least:
            least, best = costs.min(), population.orders[:, costs.argmin()].copy()
        run.advance(1 / sweeps)
    return best
