"""Estimate each row's sample size, whatever unit the cells are in.

A change of unit must not add confidence: 3 sherds of 20 are just as uncertain when they are written
as 3,000 of 20,000, or as 15%.
"""

from typing import Any

import numpy as np

from pqseriation._types import Array

MIN_ASSUMED_SIZE, MAX_ASSUMED_SIZE = 100, 10_000  # of percentages whose sample size is unknown
MAX_COUNT = 1e9
MAX_RECOVERED_SIZE = 500  # the largest sample size that is tried for a row of percentages
CELLS_TRIED = 8  # of a row, which must all be whole numbers of finds
MAX_CHANCE_FIT = 0.1  # a size counts only if it is less likely than this to fit by accident


def value_of_one_find(cells: Any) -> Array:
    """Return, for each row, the cell value that stands for a single find.

    Dividing the row by it gives counts. `cells` is a CSR array with no stored zero.
    """
    totals, values = cells.sum(axis=1), cells.data
    filled = np.flatnonzero(totals)
    is_whole = (values == values.round()).all() and values.max() <= 2 * MAX_COUNT
    if is_whole:
        unit = float(np.gcd.reduce(values.astype(np.int64)))
    elif _are_multiples(values, values.min()):
        unit = float(values.min())
    else:  # a row's smallest cell is likely to be one find
        smallest = np.median(np.minimum.reduceat(values, cells.indptr[filled]))
        unit = float(
            np.clip(smallest, *np.median(totals[filled]) / [MAX_ASSUMED_SIZE, MIN_ASSUMED_SIZE])
        )
    if np.ptp(totals[filled]) <= 0.05 * totals.max():  # perhaps percentages
        sizes = _recover_sample_sizes(cells[filled], _rounding_error(values))
        if np.count_nonzero(sizes) > len(filled) / 2:
            sizes = np.where(sizes > 0, sizes, np.median(sizes[sizes > 0]))
            totals[filled] /= sizes
            return np.asarray(np.maximum(totals, unit if is_whole else 0))
    return np.full(len(totals), unit)


def _are_multiples(values: Array, unit: float) -> bool:
    """Return whether all values are whole multiples of `unit`, and at most a million times it."""
    if unit < 1e-6 * values.max():
        return False
    return bool(np.abs(values / unit - (values / unit).round()).max() < 1e-6)


def _rounding_error(values: Array) -> float:
    """Return half a unit of the last decimal place that the values have, or else 0."""
    places = (k for k in range(9) if (np.abs(values.round(k) - values) <= 1e-12 * values).all())
    return 0.5 * 10.0 ** -next(places, np.inf) if values.max() < 1e15 else 0


def _recover_sample_sizes(cells: Any, rounding: float) -> Array:
    """Return for each row the smallest sample size that turns its shares into whole counts.

    `rounding` is the largest rounding error of a cell. A row gets 0 if no size fits, or if the fit
    could well be an accident.
    """
    found, sizes = np.zeros(cells.shape[0]), np.arange(1, MAX_RECOVERED_SIZE + 1)
    for i, row in enumerate(np.split(cells.data, cells.indptr[1:-1])):
        # A share is off by its own rounding, and a little by that of the total.
        tolerance = sizes * (1.2 * rounding / row.sum() + 1e-7)
        counts = np.outer(sizes, row[:CELLS_TRIED] / row.sum())
        fits = ((np.abs(counts - counts.round()) <= tolerance[:, None]) & (counts > 0.5)).all(
            axis=1
        )
        chance_fits = np.cumsum(np.minimum(2 * tolerance, 1) ** (len(set(row[:CELLS_TRIED])) - 1))
        fits &= chance_fits < MAX_CHANCE_FIT
        found[i] = sizes[fits.argmax()] if fits.any() else 0
    return found
