"""Refuse NaN and real asymmetry, and repair asymmetry that comes from rounding."""

from typing import Any, NoReturn

import numpy as np

from pqseriation._runtime.messages import Option, Remedy, Wording
from pqseriation._runtime.threads import interruptible
from pqseriation._types import Array
from pqseriation.errors import InputError, MissingValueError
from pqseriation.matrix.checks.rounding import differ_by_rounding, within
from pqseriation.matrix.foreign.sources import Labels, cell_name

_NUMPY_EQUIVALENTS = {
    "mean": "(m + m.T) / 2",
    "min": "np.minimum(m, m.T)",
    "max": "np.maximum(m, m.T)",
}
SYMMETRIZE = [Option("symmetrize", how) for how in _NUMPY_EQUIVALENTS]
IF_UNKNOWN = Remedy(
    "; for a matrix with unknown entries use {}",
    Option("missing", python="pq.recognize_incomplete"),
)
_FILL_ADVICE = Remedy(
    "; to put a number in every gap, say {}",
    Option(
        "fill", "NUMBER", python="fill=NUMBER to pq.read, or take np.where(np.isnan(m), NUMBER, m)"
    ),
)
_SYMMETRIZE_ADVICE = Remedy("; to join the two halves, say {}", *SYMMETRIZE) + Wording(
    f" to pq.read, or take one of {', '.join(_NUMPY_EQUIVALENTS.values())}", ""
)


def refuse_nan(i: int, j: int, labels: Labels) -> NoReturn:
    """Raise the error for an unknown entry."""
    raise MissingValueError(
        f"entry {cell_name(i, j, labels)} is NaN" + IF_UNKNOWN + _FILL_ADVICE,
        cell=(i, j),
    )


def reconcile(
    ours: Array, mirror: Array, cells: tuple[Any, Array], labels: Labels, tol: float
) -> Array:
    """Return the lesser of each entry in `ours` and its transposed entry in `mirror`.

    Raise an `InputError` if the two differ by more than rounding or `tol`. Two NaNs agree, and give
    NaN. Taking the lesser makes the result independent of the order of the rows. `cells` holds the
    entries' rows and columns, for the message.
    """
    unknown = (ours != ours) | (mirror != mirror)
    with np.errstate(invalid="ignore"):
        swap = ours > mirror
    low, high = np.where(swap, mirror, ours), np.where(swap, ours, mirror)
    agree = (ours != ours) & (mirror != mirror)
    agree[~unknown] = differ_by_rounding(low[~unknown], high[~unknown])
    if tol:
        agree[~unknown] |= within(low[~unknown], high[~unknown], tol)
    if not agree.all():
        k = int(np.argmin(agree))
        i, j = (index[k] for index in np.broadcast_arrays(*cells))
        raise InputError(
            f"the matrix is not symmetric: entry {cell_name(i, j, labels)} is {ours[k]}, but "
            f"entry [{j}, {i}] is {mirror[k]}" + _SYMMETRIZE_ADVICE,
            cell=(i, j),
        )
    return low


def symmetrized(values: Array, labels: Labels, tol: float, *, missing: bool) -> Array:
    """Return an exactly symmetric copy of a square matrix.

    Raise an error at the first pair that differs by more than rounding or `tol`, or at the first
    NaN unless `missing` is true.
    """
    mended = interruptible(values.size, np.asarray(values).copy, "C", blas=False)
    for i in range(len(values)):
        row, column = mended[i, i + 1 :], mended[i + 1 :, i]
        unequal = np.flatnonzero(row != column)
        ours, mirror, places = row[unequal], column[unequal], unequal + i + 1
        if not missing:
            if len(unknown := places[ours != ours]):
                refuse_nan(i, unknown[0], labels)
            if len(unknown := places[mirror != mirror]):
                refuse_nan(unknown[0], i, labels)
        if len(unequal):
            row[unequal] = column[unequal] = reconcile(ours, mirror, (i, places), labels, tol)
    return mended
