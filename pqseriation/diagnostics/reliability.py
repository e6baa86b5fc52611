"""Split-half reliability: how well the orders from two random halves of the types agree.

References
----------
C. Spearman (1910), Correlation calculated from faulty data, British Journal of Psychology 3. Here
the correlation is Kendall's tau-b, and it is not stepped up to the full number of types.
"""

import numpy as np

from pqseriation._runtime.threads import checkpoint
from pqseriation._types import Array
from pqseriation.measures.correspondence import first_axis

SPLITS = 40
MIN_TYPES = 6  # so that each half has three


def split_half_reliability(counts: Array) -> float | None:
    """Return the mean of Kendall's tau over random splits, or None if there are too few types.

    Each half is ordered by correspondence analysis of square roots, which is quick.
    """
    roots, rng = np.sqrt(counts[:, counts.any(axis=0)]) + 1e-9, np.random.default_rng(0)
    m = roots.shape[1]
    if m < MIN_TYPES:
        return None
    taus = []
    for _ in range(SPLITS):
        checkpoint()
        scores = (first_axis(roots[:, half]) for half in np.array_split(rng.permutation(m), 2))
        one, other = (np.sign(np.subtract.outer(own, own).round(9)) for own in scores)
        untied = np.sqrt(np.count_nonzero(one) * float(np.count_nonzero(other)))
        taus.append(abs((one * other).sum()) / max(untied, 1))
    return float(np.mean(taus))
