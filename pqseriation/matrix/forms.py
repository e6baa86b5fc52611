"""The rules that tell a table from a matrix. Only a square can be either."""

import numpy as np

from pqseriation._types import Array, Form
from pqseriation.matrix.foreign.sources import Labelled

ASYMMETRY_THRESHOLD = (
    0.2  # two independent uniform numbers differ by a third of their sum, on average
)


def evident_form(source: Labelled) -> Form | None:
    """Return "table" or "matrix" if that is stated, or follows from the kind or the shape.

    Return None for a square about which nothing is stated.
    """
    if source.stated_form is not None:
        return source.stated_form
    shape = source.values.shape
    if source.stated_kind is not None or len(shape) != 2:
        return "matrix"
    return "table" if shape[0] != shape[1] else None


def is_clearly_a_table(square: Labelled, shared_labels: int) -> bool:
    """Return whether square data that fail validation are a table, and not a matrix with errors.

    `shared_labels` is the number of labels that occur on both the rows and the columns.
    """
    values = square.values if isinstance(square.values, np.ndarray) else None
    if square.labels is None or square.columns is None:
        return values is not None and is_table_of_counts(values)
    if 2 * shared_labels >= len(square.labels):  # as in a matrix with a mistyped name
        return False
    return values is None or not np.allclose(*np.array([values, values.T], float))


def is_table_of_counts(values: Array) -> bool:
    """Return whether a square holds counts that are far from symmetric."""
    if not is_far_from_symmetric(values):
        return False
    counts = values.astype(float)
    below = np.tri(len(counts), k=-1, dtype=bool)
    if not counts.diagonal().any() and (counts[below].all() or counts.T[below].all()):
        return False  # distances, one way or with zeros for the other half
    return bool(((counts >= 0) & (counts == np.floor(counts))).all())


def is_far_from_symmetric(values: Array) -> bool:
    """Return whether the sum of abs(A - A.T) is a large share of the sum of abs(A) + abs(A.T)."""
    difference = size = 0.0
    with np.errstate(invalid="ignore", over="ignore"):
        for i in range(1, len(values)):
            ours, theirs = values[i, :i].astype(float), values[:i, i].astype(float)
            difference += np.nansum(abs(ours - theirs))
            size += np.nansum(abs(ours) + abs(theirs))
    return difference > ASYMMETRY_THRESHOLD * size
