"""How many finds stand behind each row, whatever unit the cells are in.

The unit must buy no confidence: 3 sherds of 20 are as unsure when they are written as 3,000 of
20,000, or as 15%.
"""

from typing import Any

import numpy as np

from pqseriation._types import Array

FEWEST_FINDS, MOST_FINDS = 100, 10_000  # in a row of percentages whose size cannot be told
LARGEST_COUNT = 1e9
MOST_RECOVERED = 500  # finds in a row whose size is looked for,
CELLS_TRIED = 8  # in so many of its cells
BY_CHANCE = 0.1  # a size counts only if it is less likely than this to fit by accident


def units_of(cells: Any) -> Array:
    """Return what one find amounts to in each row of a CSR array with cells and no stored zero."""
    totals, values = cells.sum(axis=1), cells.data
    filled = np.flatnonzero(totals)
    is_whole = (values == values.round()).all() and values.max() <= 2 * LARGEST_COUNT
    if is_whole:
        unit = float(np.gcd.reduce(values.astype(np.int64)))
    elif _are_multiples(values, values.min()):
        unit = float(values.min())
    else:  # a row's smallest cell is likely to be one find
        smallest = np.median(np.minimum.reduceat(values, cells.indptr[filled]))
        unit = float(np.clip(smallest, *np.median(totals[filled]) / [MOST_FINDS, FEWEST_FINDS]))
    if np.ptp(totals[filled]) <= 0.05 * totals.max():  # perhaps percentages
        sizes = _denominators(cells[filled], _rounding(values))
        if np.count_nonzero(sizes) > len(filled) / 2:
            sizes = np.where(sizes > 0, sizes, np.median(sizes[sizes > 0]))
            totals[filled] /= sizes
            return np.asarray(np.maximum(totals, unit * is_whole))
    return np.full(len(totals), unit)


def _are_multiples(values: Array, unit: float) -> bool:
    if unit < 1e-6 * values.max():
        return False
    return bool(np.abs(values / unit - (values / unit).round()).max() < 1e-6)


def _rounding(values: Array) -> float:
    """Return half a unit of the last decimal place that the values have, or else 0."""
    places = (k for k in range(9) if (np.abs(values.round(k) - values) <= 1e-12 * values).all())
    return 0.5 * 10.0 ** -next(places, np.inf) if values.max() < 1e15 else 0


def _denominators(cells: Any, rounding: float) -> Array:
    """Return for each row the fewest finds that give its shares, or 0 if that cannot be told."""
    found, sizes = np.zeros(cells.shape[0]), np.arange(1, MOST_RECOVERED + 1)
    for i, row in enumerate(np.split(cells.data, cells.indptr[1:-1])):
        # A share is off by its own rounding, and a little by that of the total.
        slack = sizes * (1.2 * rounding / row.sum() + 1e-7)
        counts = np.outer(sizes, row[:CELLS_TRIED] / row.sum())
        fits = ((np.abs(counts - counts.round()) <= slack[:, None]) & (counts > 0.5)).all(axis=1)
        accidents = np.cumsum(np.minimum(2 * slack, 1) ** (len(set(row[:CELLS_TRIED])) - 1))
        fits &= accidents < BY_CHANCE
        found[i] = sizes[fits.argmax()] * fits.any()
    return found
