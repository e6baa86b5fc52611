"""The signs that a column is no count of a type. Each test returns places in `Profile.common`.

The thresholds pass the tables of `datasets.dated_table`, and real ones that have a dominant type.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pqseriation._types import Array
from pqseriation.diagnostics.profiles import Profile

MOST_ODD = 6  # columns that one sign may name
NEARLY_ALL = 0.9  # of the rows: a depth starts at 0, and one row may be mistyped
ROUNDING = 0.015  # how far printed percentages miss their total
SLIGHT = 0.03  # of a total
STEADY = 0.1  # a standard deviation over a mean, as of years or of coordinates

_NONE = np.zeros(0, np.intp)


def _few(table: Profile) -> int:
    """Return how many columns can be the exception, and the others still the rule."""
    return min(MOST_ODD, (table.width - 1) // 2)


def _if_few(table: Profile, is_odd: Array) -> Array:
    return np.flatnonzero(is_odd) if is_odd.sum() <= _few(table) else _NONE


def _mostly(holds: Array) -> Array:
    return np.asarray(holds.mean(axis=0) >= NEARLY_ALL)


def is_full(table: Profile) -> Array:
    """Return which of the common columns have a value in nearly all rows, or in all but one."""
    return np.asarray(table.filled[table.common] >= min(table.height - 1, 0.95 * table.height))


def are_shares(totals: Array) -> bool:
    """Return whether these are the sums of percentages, or of proportions."""
    return any(_mostly(np.abs(totals - whole) <= ROUNDING * whole) for whole in (1, 100))


def beside_shares(table: Profile) -> Array:
    """Take away the largest column that the rows' excess has room for, until none is left.

    A rare type that is kept outside the sum, as in pollen tables, cannot mislead.
    """
    by_size = np.argsort(-np.abs(table.cells).sum(axis=0), kind="stable")
    for whole in (100.0, 1.0) if table.fractional.any() else (100.0,):
        excess, found = table.totals - whole, list[int]()
        while len(found) < min(MOST_ODD, table.width - 2):
            fits = _mostly(table.cells <= excess[:, None] + ROUNDING * whole)
            fits[found] = False
            if not fits.any():
                break
            found.append(by_size[fits[by_size].argmax()])
            excess = excess - table.cells[:, found[-1]]
            if _mostly(np.abs(excess) <= ROUNDING * whole):
                is_slight = np.median(np.abs(table.totals - whole)) < SLIGHT * whole
                return _NONE if is_slight else np.array(found)
    return _NONE


def sum_of_others(table: Profile) -> Array:
    is_half = np.isclose(2 * table.cells, table.totals[:, None], rtol=1e-3, atol=0).all(axis=0)
    return _if_few(table, is_half & (table.largest[table.common] > 1))


def like_a_scale(table: Profile) -> Array:
    """Find numbers in equal steps, or that only rise or only fall. Few rows do so by chance."""
    n, steps = table.height, np.diff(table.cells, axis=0)
    is_sorted = (steps > 0).all(axis=0) | (steps < 0).all(axis=0)
    steps = np.diff(np.sort(table.cells, axis=0), axis=0)
    is_even = np.isclose(steps, steps[0], atol=0).all(axis=0) & (steps[0] > 0)
    fewest = np.select(
        [is_even & is_sorted, is_even, is_sorted], [np.where(steps[0] < 10, 8, 5), 9, 12], np.inf
    )
    return _if_few(table, n >= fewest)


def fractions_among_counts(table: Profile) -> Array:
    """A few halves, as of pollen grains, are counts all the same."""
    has_fractions = table.fractional[table.common] > 0
    others = table.filled.sum() - table.filled[table.common[has_fractions]].sum()
    if np.count_nonzero(table.fractional) > has_fractions.sum() or others < 8:
        return _NONE
    is_odd = (2 * table.cells % 1 != 0).mean(axis=0) >= 0.5
    is_odd |= _mostly(table.cells % 1 != 0)
    return np.flatnonzero(is_odd) if len(_if_few(table, has_fractions)) else _NONE


def whole_among_fractions(table: Profile) -> Array:
    """Find columns that have too many cells for all to be whole by chance."""
    is_whole = table.fractional[table.common] == 0
    filled = table.filled[table.common]
    others = table.filled.sum() - filled[is_whole].sum()
    chance = (others - table.fractional.sum() + 1) / (others + 2)
    is_unlikely = filled * np.log(chance) < np.log(1e-3 / table.width)
    return _if_few(table, is_whole & is_unlikely) if chance < 0.25 else _NONE


def _largest_first(table: Profile, exceeds: Callable[[Array], bool]) -> Array:
    """Return the most columns, taken by size, whose last stands out from all the rest."""
    by_size = np.argsort(-np.median(table.cells, axis=0), kind="stable")[: _few(table)]
    tops = (by_size[:k] for k in range(len(by_size), 0, -1))
    return next(filter(exceeds, tops), _NONE)


def most_of_every_row(table: Profile) -> Array:
    def exceeds(top: Array) -> bool:
        own, rest = table.cells[:, top[-1]], table.totals - table.cells[:, top].sum(axis=1)
        return bool((own > rest).mean() >= 0.8 and np.median(own) > 3 * np.median(rest))

    return _largest_first(table, exceeds)


def far_larger(table: Profile) -> Array:
    """Find columns whose usual value is well above every other cell, as among presences."""

    def exceeds(top: Array) -> bool:
        rest = np.delete(table.largest, table.common[top]).max()
        return bool(np.median(table.cells[:, top[-1]]) >= 2 * rest)

    return _largest_first(table, exceeds)


def steady(table: Profile) -> Array:
    """A count varies with the size of the sample, and by its own square root at least."""
    variation, size = table.variation(), np.abs(table.cells).mean(axis=0)
    is_steady = (variation < STEADY) & (table.largest[table.common] != 1)
    is_steady &= (variation == 0) | ((table.height >= 8) & (size > 2))
    if not is_steady.any() or (variation[~is_steady] < 4 * STEADY).sum() > table.width / 4:
        return _NONE
    return _if_few(table, is_steady)


def are_measurements(table: Profile) -> bool:
    """Return whether few cells are 0, and most columns hold fractions or vary little in size."""
    totals, is_dense = table.totals, table.filled[table.common] >= 0.95 * table.height
    is_part_of_whole = any(
        _mostly((totals > 0.6 * whole) & (totals < (1 + ROUNDING) * whole)) for whole in (1, 100)
    )
    if 3 * is_dense.sum() < 2 * table.width or totals.std() < ROUNDING * abs(totals.mean()):
        return False
    if 2 * np.count_nonzero(2 * table.fractional > table.filled) >= table.width:
        return not is_part_of_whole
    sizes = np.abs(table.cells[:, is_dense]).mean(axis=0)
    return bool(sizes.max() > 10 * sizes.min() and np.median(table.variation()) < 0.35)


def outweighing(table: Profile) -> Array:
    """Find columns whose spread is so large that a distance sees little else."""
    spreads = table.cells.std(axis=0)
    widest = np.argsort(-spreads, kind="stable")[: max(1, _few(table))]
    rare = np.delete(table.largest, table.common) / 2  # no spread is more than that
    for k in range(len(widest), 0, -1):
        rest = np.linalg.norm(np.append(np.delete(spreads, widest[:k]), rare))
        if spreads[widest[k - 1]] > 5 * rest > 0:
            return widest[:k]
    return _NONE


class Sign(NamedTuple):
    """A test, and what it shows. `{side}` is the word row or column, and `{across}` the other."""

    find: Callable[[Profile], Array]
    words: str


def _of_full(sign: Sign) -> Sign:
    """Rows are samples, and one may be far the largest. But it seldom has some of every type."""

    def find(table: Profile) -> Array:
        places = sign.find(table)
        return places if is_full(table)[places].all() else _NONE

    return sign._replace(find=find)


SHARES = Sign(beside_shares, "the values stand beside others that add up to 100% in each {across}")
SCALE = Sign(like_a_scale, "the values rise or fall as steadily as the marks of a scale")
OUTWEIGHING = Sign(outweighing, "the values vary so widely that a distance sees little else")
OF_ANY_TABLE = (
    SHARES,
    SCALE,
    Sign(sum_of_others, "the values are the sums of the other {side}s"),
    Sign(whole_among_fractions, "the values are whole, among fractions"),
)
OF_FINDS = (
    Sign(most_of_every_row, "the values make up most of nearly every {across}"),
    Sign(far_larger, "the values are far larger than any other"),
    Sign(fractions_among_counts, "the values are fractions, among counts"),
    Sign(steady, "the values hardly vary"),
)
OF_ROWS = (*OF_ANY_TABLE[:3], *map(_of_full, (*OF_ANY_TABLE[3:], *OF_FINDS)))
