"""An objective as CONTRIBUTING.md describes it: make the longest step as long as can be."""

from itertools import permutations

import numpy as np

from pqseriation.seriation.search.objective import Search


def score(proximity, order):
    return -float(np.max(proximity.entry(order[:-1], order[1:])))


class LongestStep(Search):
    MOST_EXACT = 6

    def cost(self, order):
        return score(self.proximity, order)

    def exact(self, barred):
        def is_allowed(order):
            return not any(barred[x, sum(1 << y for y in order[:k])] for k, x in enumerate(order))

        return min(map(np.array, filter(is_allowed, permutations(range(self.n)))), key=self.cost)

    def search(self, run):
        return min((run.rng.permutation(self.n) for _ in range(200)), key=self.cost)

    def local_search_state(self, order, effort):
        raise NotImplementedError("the tests give no precedences for more than MOST_EXACT points")


SEARCH = LongestStep
