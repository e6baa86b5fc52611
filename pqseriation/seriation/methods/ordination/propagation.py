"""Let known precedences narrow the posteriors of the rows' dates.

If a comes before b, the density of a's date is multiplied by the probability that b is later, and
that of b's by the probability that a is earlier. These messages pass along every pair, forwards and
then backwards (loopy belief propagation). The result is exact for a chain, and an approximation
where paths meet.
"""

import numpy as np

from pqseriation._types import Array
from pqseriation.precedence import Precedences
from pqseriation.seriation.methods.ordination.model import Posterior, softmax

SWEEPS = 2
MIN_PROBABILITY = 1e-9  # keeps a pair that the finds flatly contradict from ruling out every date


def _cdf(density: Array) -> Array:
    """Return the probability of lying before each date. Half of a tie counts."""
    return np.asarray(density.cumsum(axis=1) - density / 2 + MIN_PROBABILITY)


def _survival(density: Array) -> Array:
    """Return the probability of lying after each date. Half of a tie counts."""
    return _cdf(density[:, ::-1])[:, ::-1]


class BeliefPropagation:
    """Message passing over the transitive reduction of the precedences.

    `early` and `late` hold the two rows of each pair. The pairs are grouped in stages by their
    depth, so that the messages of one stage can be sent together.
    """

    def __init__(self, known: Precedences) -> None:
        ancestors, depth = [0] * known.n, [0] * known.n  # each set of rows is an int's bits
        pairs = []
        for b in known.topological_order:
            for a in known.earlier[b]:
                ancestors[b] |= ancestors[a]
                depth[b] = max(depth[b], depth[a] + 1)
            pairs += [(a, b) for a in known.earlier[b] if not ancestors[b] >> a & 1]
            for a in known.earlier[b]:
                ancestors[b] |= 1 << a
        self.early, self.late = np.array(pairs, dtype=np.intp).reshape(-1, 2).T
        stage = np.array(depth)[self.late]
        self._stages = [np.flatnonzero(stage == k) for k in np.unique(stage)]

    def log_probability(self, posterior: Posterior) -> float:
        """Return the log-probability that the precedences hold, judging by the finds alone.

        The pairs are treated as independent.
        """
        early, late = softmax(posterior.logs[self.early]), softmax(posterior.logs[self.late])
        return float(np.log((late * _cdf(early)).sum(axis=1) + 1e-3).sum())

    def conditioned(self, posterior: Posterior) -> Posterior:
        """Return the posterior given that every pair holds."""
        logs = posterior.logs.copy()
        forward, backward = np.zeros((2, len(self.early), len(posterior.grid)))
        passes = (
            (self._stages, self.early, self.late, forward, backward, _cdf),
            (self._stages[::-1], self.late, self.early, backward, forward, _survival),
        )
        for stages, source, target, sent, received, tail in passes * SWEEPS:
            for stage in stages:
                message = np.log(tail(softmax(logs[source[stage]] - received[stage])))
                np.add.at(logs, target[stage], message - sent[stage])
                sent[stage] = message
        return Posterior(posterior.grid, logs)
