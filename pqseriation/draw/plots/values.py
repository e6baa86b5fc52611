"""The values that a table's plot shows, and the order of its columns if a result gives none."""

from collections.abc import Hashable, Mapping, Sequence, Set
from typing import Any

import numpy as np

from pqseriation._runtime.memory import require
from pqseriation._types import Array
from pqseriation.errors import InputError
from pqseriation.matrix import Matrix
from pqseriation.matrix.foreign.sources import is_sparse
from pqseriation.matrix.scaling import standardized


def holds_sets(data: Any) -> bool:
    """Return whether the data are a list of Python sets, or a mapping from names to sets."""
    rows = list(data.values()) if isinstance(data, Mapping) else data
    return isinstance(rows, list | tuple) and bool(rows) and all(isinstance(r, Set) for r in rows)


def incidence_table(sets: Any, items: Sequence[Hashable] | None) -> Matrix:
    """Return the 0/1 table with a row for each set and a column for each of a result's items."""
    if items is None:
        raise InputError(
            "sets are drawn in the order of a result of consecutive_ones, most_consecutive or "
            "fewest_blocks: pass that as the order"
        )
    names, rows = (list(sets), sets.values()) if isinstance(sets, Mapping) else (None, sets)
    require(len(rows) * len(items), "drawing these sets")
    column = {item: k for k, item in enumerate(items)}
    cells = np.zeros((len(rows), len(items)), np.uint8)
    for i, members in enumerate(rows):
        if unknown := [member for member in members if member not in column]:
            raise InputError(f"a set holds {unknown[0]!r:.60}, which the result does not order")
        cells[i, [column[member] for member in members]] = 1
    return Matrix(cells, names, columns=items)


def percentages(values: Any) -> Any:
    """Scale each row to a total of 100, in place. Missing cells are left out of the total."""
    if not is_sparse(values):
        values /= (np.nansum(values, axis=1, keepdims=True) / 100).clip(5e-324)
        return values
    known = values.copy()
    np.nan_to_num(known.data, copy=False)
    values.data /= np.repeat(known.sum(axis=1) / 100, np.diff(values.indptr))
    return values


def z_scores(values: Any) -> Array:
    """Return each cell as a z-score within its column. A cell that is not finite becomes NaN."""
    require(32 * values.shape[0] * values.shape[1], "scaling this table")
    return standardized(values)


def order_columns_by_peak(values: Any, rows: Array, *, are_amounts: bool, is_ring: bool) -> Array:
    """Sort the columns by where they peak along the ordered rows, so that a band appears.

    Amounts, such as counts, are sorted by their weighted mean row, or by its circular mean if the
    order is circular. Measurements have no natural zero, so they cannot be weights. Each such
    column is instead projected on two cosine waves along the rows, of half a period and of a whole
    one. The angle of the two projections turns as the peak moves along, whatever the column's zero
    and unit.
    """
    if is_sparse(values):
        weights = values.tocsr().astype(np.float64)
        entries = weights.data
    else:
        entries = weights = values.astype(np.float64) if are_amounts else z_scores(values)
    np.nan_to_num(entries, copy=False, posinf=0, neginf=0)
    places = np.argsort(rows).astype(np.float64)
    angles = 2 * np.pi * (places + 0.5) / max(len(rows), 1)
    if is_ring:
        peaks = np.arctan2(weights.T @ np.sin(angles), weights.T @ np.cos(angles)) % (2 * np.pi)
    elif are_amounts:
        entries.clip(0, out=entries)
        peaks = weights.T @ places / (weights.T @ np.ones(len(rows))).clip(5e-324)
    else:
        peaks = np.arctan2(weights.T @ -np.cos(angles / 2), weights.T @ -np.cos(angles)).round(9)
    is_empty = abs(weights).T @ np.ones(len(rows)) == 0
    return np.argsort(np.where(is_empty, np.inf, peaks), kind="stable")


def are_counts(table: Matrix) -> bool:
    """Return whether no cell is negative, and some are neither 0 nor 1."""
    cells = table.values if isinstance(table.values, np.ndarray) else table.values.tocsr().data
    known = cells[cells == cells]
    return bool((known >= 0).all() and not np.isin(known, (0, 1)).all())
