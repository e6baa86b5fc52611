"""Check a user's matrix and make it a `Proximity`."""

from collections.abc import Hashable, Iterable
from math import isqrt
from typing import Any

import numpy as np

from pqseriation._runtime.memory import require
from pqseriation._runtime.messages import Option, Remedy, Wording
from pqseriation._runtime.threads import interruptible
from pqseriation._types import Array, Kind
from pqseriation.errors import InputError, check_amount, check_choice
from pqseriation.matrix.checks.kinds import KINDS, infer_kind, survey_bounds
from pqseriation.matrix.checks.survey import UNEQUAL, survey
from pqseriation.matrix.checks.symmetry import refuse_nan, symmetrized
from pqseriation.matrix.checks.ties import distinct_values, merge_ties
from pqseriation.matrix.foreign.sources import Labelled, Labels, as_labels, is_sparse
from pqseriation.matrix.proximity import Proximity
from pqseriation.matrix.sparse import clean_sparse, densified, sparse_distances, to_adjacency
from pqseriation.matrix.storage import condensed_index, kernel_ready

_TABLE_ADVICE = Remedy(
    "; for a table of items by features use {}",
    Option("measure", python="pq.from_table"),
    Option("c1p", python="pq.consecutive_ones"),
)


def validate(
    data: Any,
    *,
    kind: Kind | None = None,
    labels: Iterable[Hashable] | None = None,
    tol: float = 0,
    missing: bool = False,
    merge: bool = True,
) -> Proximity:
    """Return the `Proximity` of a user's matrix, which is never changed.

    `missing=True` admits NaN entries. With `merge=False`, `tol` only mends an asymmetry.
    """
    if isinstance(data, Proximity):
        return data
    check_amount("tol", tol)
    matrix = data if isinstance(data, Labelled) else Labelled(data)
    kind = matrix.stated_kind if kind is None else kind
    if kind is not None:
        check_choice("kind", kind, KINDS)
    source = matrix.values
    given = None if labels is None else as_labels(labels)
    n = _count_points(source)
    for own in (given, matrix.labels, matrix.columns):
        if given is None or own is given:
            _check_labels(own, n)
    source = _align_columns_with_rows(source, matrix, strict=given is None)
    names = next((own for own in (given, matrix.labels, matrix.columns) if own is not None), None)

    if is_sparse(source):
        kind = kind or "similarity"
        if kind == "similarity" and not (missing and np.isnan(source.tocoo().data).any()):
            source = clean_sparse(source, names, tol)
            return Proximity(n, source, to_adjacency(source, tol if merge else 0), kind, names, tol)
        if kind == "similarity":
            source = densified(source)
        else:
            source = sparse_distances(source, names, is_graph=matrix._is_graph, missing=missing)
    if source.ndim == 1:
        kind = kind or "dissimilarity"
        values = kernel_ready(source)
        if not missing:
            _check_condensed(values, n, names)
    else:
        source, values, flags = _symmetric_square(source, names, tol, missing)
        kind = kind or infer_kind(source, values, flags, names)
    if tol and merge:
        merged = interruptible(n * n, merge_ties, source, distinct_values(source), tol)
        values = kernel_ready(merged)
    return Proximity(n, source, values, kind, names, tol)


def _count_points(values: Any) -> int:
    """Return the number of points of a square matrix or a condensed vector. Refuse other shapes."""
    shape = values.shape
    if len(shape) == 1 and not is_sparse(values):
        n = (1 + isqrt(1 + 8 * shape[0])) // 2
        if n * (n - 1) // 2 != shape[0]:
            raise InputError(
                f"a condensed vector of n points has n(n-1)/2 entries, such as {n * (n - 1) // 2} "
                f"or {n * (n + 1) // 2}, but this one has {shape[0]}"
            )
        return n
    if len(shape) != 2:
        raise InputError(f"expected a square matrix or a condensed vector, not the shape {shape}")
    if shape[0] != shape[1]:
        raise InputError(
            f"the matrix is not square: it has {shape[0]} rows and {shape[1]} columns, shape "
            f"{shape}" + _TABLE_ADVICE
        )
    return int(shape[0])


def _check_labels(labels: Labels, n: int) -> None:
    if labels is None:
        return
    if len(labels) != n:
        raise InputError(f"there are {len(labels)} labels for {n} points")
    first: dict[Hashable, int] = {}
    for i, label in enumerate(labels):
        try:
            earlier = first.setdefault(label, i)
        except TypeError:
            raise InputError(f"the label {label!r} is not hashable") from None
        if earlier != i:
            raise InputError(f"duplicate label {label!r}, at positions {earlier} and {i}")
        if isinstance(label, float) and label != label:
            raise InputError(f"the label at position {i} is NaN")


def _align_columns_with_rows(values: Any, matrix: Labelled, *, strict: bool) -> Any:
    """Return `values` with the labelled columns put in the order of the rows' labels.

    Labels are also compared as text, since a header of numbers is often read as text. If they do
    not match, raise an error if `strict`, and otherwise return `values` unchanged.
    """
    rows, columns = matrix.labels, matrix.columns
    if rows is None or columns is None or rows == columns or values.ndim != 2:
        return values
    for spell in (lambda label: label, str):
        place = {spell(label): j for j, label in enumerate(columns)}
        order = [place.get(spell(label), -1) for label in rows]
        if sorted(order) == list(range(values.shape[1])):
            return (values.tocsr() if is_sparse(values) else values)[:, order]
    if not strict:
        return values
    raise InputError(
        f"the row {rows[order.index(-1)] if -1 in order else rows[0]!r} has no column of the same "
        "label; if the columns are the rows under other names, "
        + Wording("pass labels=", "give them the rows' names")
        + _TABLE_ADVICE
    )


def _check_condensed(values: Array, n: int, labels: Labels) -> None:
    """Raise an error that names the first NaN in a condensed vector, if there is one."""
    if values.dtype.kind == "f" and np.isnan(values.max(initial=0)):
        k = int(np.argmax(values))  # the first NaN
        rows = np.arange(n - 1)
        starts = condensed_index(n, rows, rows + 1)
        i = int(np.searchsorted(starts, k, side="right")) - 1
        refuse_nan(i, i + 1 + k - int(starts[i]), labels)


def _symmetric_square(
    source: Array, labels: Labels, tol: float, missing: bool
) -> tuple[Array, Array, int]:
    """Return the matrix made exactly symmetric, its `kernel_ready` form, and its `survey` flags."""
    values = kernel_ready(source)
    flags = survey(values, *survey_bounds(values))
    if flags & UNEQUAL:
        require(source.nbytes, "a symmetric copy of the matrix")
        source = symmetrized(source, labels, tol, missing=missing)
        values = kernel_ready(source)
        flags = survey(values, *survey_bounds(values))
    return source, values, flags
