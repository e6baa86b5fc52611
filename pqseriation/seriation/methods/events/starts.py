"""Orders from which a local search can start."""

from collections.abc import Iterator

import numpy as np

from pqseriation._types import Array
from pqseriation.matrix import validate
from pqseriation.robinson.sweeps.sweep import sweep

LANCZOS_STEPS = 60
SWEEPS = 3
DIGITS = 9  # of a unit vector; beyond them is rounding, which should not decide ties


def spectral_order(ranks: Array, rng: np.random.Generator) -> Array:
    """Sort by the Fiedler vector of the negated ranks: the top eigenvector of their Laplacian.

    A start need not be accurate. A few Lanczos steps take O(n²) each and let Ctrl-C through,
    where a full eigensolver would take O(n³) in one call.
    """
    weights = ranks / ranks.max()
    degrees = weights.sum(axis=1)
    vectors, images = np.empty((2, LANCZOS_STEPS, len(ranks)))
    vector, steps = rng.standard_normal(len(ranks)), 0
    while steps < LANCZOS_STEPS and (length := (vector @ vector) ** 0.5) > 1e-6:
        vectors[steps] = vector = vector / length
        images[steps] = vector = degrees * vector - weights @ vector
        steps += 1
        basis = vectors[:steps]
        for _ in range(2):  # the second pass removes what rounding left of the first
            vector -= basis @ vector @ basis
    top = np.linalg.eigh(basis @ images[:steps].T)[1][:, -1]
    return np.argsort(np.round(np.copysign(1, top[0]) * top @ basis, DIGITS), kind="stable")


def _imputed_ranks(ranks: Array) -> Iterator[Array]:
    """Yield the ranks if none is unknown, and otherwise two copies with the gaps filled.

    The first copy fills them with a rank above all others, and the second with a middle rank.
    """
    if ranks.min() >= 0:
        yield ranks
        return
    farthest = int(ranks.max())
    for fill in (farthest + 1, farthest // 2 + 1):
        yield np.where(ranks < 0, np.int32(fill), ranks)


def starting_orders(ranks: Array, rng: np.random.Generator) -> list[Array]:
    """Return the spectral order, and the orders of a few SFS+ sweeps."""
    orders = []
    for complete in _imputed_ranks(ranks):
        proximity = validate(complete, kind="dissimilarity")
        orders.append(spectral_order(complete, rng))
        order = rng.permutation(len(ranks))
        for _ in range(SWEEPS):
            order = sweep(proximity, order[::-1])
            orders.append(order)
    return orders
