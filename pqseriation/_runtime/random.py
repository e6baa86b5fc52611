"""Turn a user's seed into a random generator."""

import numpy as np

from pqseriation._types import Seed
from pqseriation.errors import InputError


def as_generator(seed: Seed, name: str = "rng") -> "np.random.Generator":
    """Return `seed` if it is a NumPy generator, and otherwise a new generator seeded with it.

    `name` is what the error message calls the argument if it is invalid.
    """
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InputError(
            f"{name} must be None, an integer from 0 or a NumPy generator, not {seed!r:.60}"
        ) from None
