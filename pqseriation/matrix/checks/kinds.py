"""Tell similarities from dissimilarities by the diagonal."""

from typing import Any

import numpy as np

from pqseriation._runtime.messages import Option, Remedy
from pqseriation._types import Array, Kind
from pqseriation.errors import KindError
from pqseriation.matrix.checks.rounding import rounding_error
from pqseriation.matrix.checks.survey import ABOVE, BELOW
from pqseriation.matrix.foreign.sources import Labels, cell_name

KINDS = ("dissimilarity", "similarity")
_KIND_ADVICE = Remedy("; say which with {}", *(Option("kind", kind) for kind in KINDS))


def _diagonal_bounds(values: Array) -> tuple[Array, Array]:
    """Return lower and upper bounds on the diagonal entries, allowing for rounding error.

    The diagonal of a computed correlation matrix, for example, is not exactly 1.
    """
    diagonal = np.diagonal(values)
    with np.errstate(over="ignore"):
        return diagonal - rounding_error(diagonal), diagonal + rounding_error(diagonal)


def survey_bounds(values: Array) -> tuple[Any, Any]:
    """Return the largest lower bound and the smallest upper bound of the diagonal entries."""
    floors, ceilings = _diagonal_bounds(values)
    return (floors.max(), ceilings.min()) if len(values) else (values.dtype.type(0),) * 2


def infer_kind(source: Array, values: Array, flags: int, labels: Labels) -> Kind:
    """Return "similarity" or "dissimilarity", by comparing each row with its diagonal entry.

    Raise a `KindError` if that does not decide. `source` is the user's square matrix, `values` its
    `kernel_ready` form, and `flags` the result of `survey`. The flags are enough to decide unless
    the diagonal varies.
    """
    diagonal = np.diagonal(values)
    if (is_nan := diagonal != diagonal).any():
        i = int(is_nan.argmax())
        raise KindError(
            f"the diagonal entry {cell_name(i, i, labels)} is NaN, so the diagonal does not show "
            f"whether these are dissimilarities or similarities" + _KIND_ADVICE
        )
    floors, ceilings = _diagonal_bounds(values)
    if flags & BELOW and (low := _first_beyond(values, np.less, floors)):
        if not (flags & ABOVE and (high := _first_beyond(values, np.greater, ceilings))):
            return "similarity"
        below, above = (
            f"entry {cell_name(i, j, labels)} is {source[i, j]}, {word} its row's diagonal "
            f"{source[i, i]}"
            for (i, j), word in ((low, "below"), (high, "above"))
        )
        raise KindError(
            "the diagonal is neither each row's minimum, as of dissimilarities, nor each row's "
            f"maximum, as of similarities: {below}, and {above}" + _KIND_ADVICE
        )
    if not np.diagonal(source).any() and _is_adjacency(source):
        raise KindError(
            "a 0/1 matrix with a zero diagonal may be a graph's adjacency matrix, a similarity, "
            "or may be a dissimilarity" + _KIND_ADVICE
        )
    return "dissimilarity"


def _first_beyond(values: Array, compare: np.ufunc, bounds: Array) -> tuple[int, int] | None:
    """Return the first cell for which `compare(entry, bound of its row)` holds, or None."""
    for i, row in enumerate(values):
        beyond = compare(row, bounds[i])
        if beyond.any():
            return i, int(beyond.argmax())
    return None


def _is_adjacency(values: Array) -> bool:
    """Return whether a matrix with a zero diagonal has both 0 and 1 off it, and no other number.

    If only one value occurs, the kind makes no difference.
    """
    zeros = ones = 0
    for row in values:
        if not ((row == 0) | (row == 1) | (row != row)).all():
            return False
        zeros += int(np.count_nonzero(row == 0)) - 1
        ones += int(np.count_nonzero(row == 1))
    return zeros > 0 and ones > 0
