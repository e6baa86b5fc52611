"""Heuristic tests for columns that are no counts of a type, such as an age or a depth.

Each test returns the suspect columns, as indices into `ColumnSummary.common`. The thresholds pass
the tables of `datasets.dated_table`, and real ones that have a dominant type.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pqseriation._types import Array
from pqseriation.diagnostics.profiles import ColumnSummary

MAX_SUSPECTS = 6  # columns that one test may name
NEARLY_ALL = 0.9  # of the rows: a depth starts at 0, and one row may be mistyped
ROUNDING_TOLERANCE = 0.015  # how far printed percentages miss their total
NEGLIGIBLE_EXCESS = 0.03  # of a total
MAX_CONSTANT_VARIATION = 0.1  # a coefficient of variation, as of years or of coordinates

_NONE = np.zeros(0, np.intp)


def _max_suspects(table: ColumnSummary) -> int:
    """Return how many columns one test may flag, so that the others remain a majority."""
    return min(MAX_SUSPECTS, (table.width - 1) // 2)


def _suspects_if_few(table: ColumnSummary, is_odd: Array) -> Array:
    """Return the indices where `is_odd` is true, or none if they are too many to be exceptions."""
    return np.flatnonzero(is_odd) if is_odd.sum() <= _max_suspects(table) else _NONE


def _in_nearly_all_rows(holds: Array) -> Array:
    """Return, for each column of a boolean array, whether it is true in nearly all rows."""
    return np.asarray(holds.mean(axis=0) >= NEARLY_ALL)


def is_nearly_full(table: ColumnSummary) -> Array:
    """Return which of the common columns have a value in nearly all rows, or in all but one."""
    return np.asarray(table.filled[table.common] >= min(table.height - 1, 0.95 * table.height))


def are_percentage_totals(totals: Array) -> bool:
    """Return whether nearly all totals are about 100, or nearly all are about 1."""
    return any(
        _in_nearly_all_rows(np.abs(totals - whole) <= ROUNDING_TOLERANCE * whole)
        for whole in (1, 100)
    )


def outside_percentages(table: ColumnSummary) -> Array:
    """Find columns without which every row would add up to 100%.

    The largest column that fits in the rows' excess over 100% is removed, until no excess is left.
    A slight excess is ignored: pollen tables keep rare types outside the sum.
    """
    by_size = np.argsort(-np.abs(table.cells).sum(axis=0), kind="stable")
    for whole in (100.0, 1.0) if table.fractional.any() else (100.0,):
        excess, found = table.totals - whole, list[int]()
        while len(found) < min(MAX_SUSPECTS, table.width - 2):
            fits = _in_nearly_all_rows(table.cells <= excess[:, None] + ROUNDING_TOLERANCE * whole)
            fits[found] = False
            if not fits.any():
                break
            found.append(by_size[fits[by_size].argmax()])
            excess = excess - table.cells[:, found[-1]]
            if _in_nearly_all_rows(np.abs(excess) <= ROUNDING_TOLERANCE * whole):
                is_slight = np.median(np.abs(table.totals - whole)) < NEGLIGIBLE_EXCESS * whole
                return _NONE if is_slight else np.array(found)
    return _NONE


def sum_of_others(table: ColumnSummary) -> Array:
    """Find a column of row totals. Such a column makes up exactly half of every row's sum."""
    is_half = np.isclose(2 * table.cells, table.totals[:, None], rtol=1e-3, atol=0).all(axis=0)
    return _suspects_if_few(table, is_half & (table.largest[table.common] > 1))


def monotonic_or_evenly_spaced(table: ColumnSummary) -> Array:
    """Find columns that are sorted or in equal steps, given enough rows to rule out chance."""
    n, steps = table.height, np.diff(table.cells, axis=0)
    is_sorted = (steps > 0).all(axis=0) | (steps < 0).all(axis=0)
    steps = np.diff(np.sort(table.cells, axis=0), axis=0)
    is_even = np.isclose(steps, steps[0], atol=0).all(axis=0) & (steps[0] > 0)
    fewest = np.select(
        [is_even & is_sorted, is_even, is_sorted], [np.where(steps[0] < 10, 8, 5), 9, 12], np.inf
    )
    return _suspects_if_few(table, n >= fewest)


def fractions_among_counts(table: ColumnSummary) -> Array:
    """Find columns of fractions in a table of integers. A few halves still pass as counts."""
    has_fractions = table.fractional[table.common] > 0
    others = table.filled.sum() - table.filled[table.common[has_fractions]].sum()
    if np.count_nonzero(table.fractional) > has_fractions.sum() or others < 8:
        return _NONE
    is_odd = (2 * table.cells % 1 != 0).mean(axis=0) >= 0.5
    is_odd |= _in_nearly_all_rows(table.cells % 1 != 0)
    return np.flatnonzero(is_odd) if len(_suspects_if_few(table, has_fractions)) else _NONE


def whole_among_fractions(table: ColumnSummary) -> Array:
    """Find columns of integers in a table of fractions, unless chance could explain them."""
    is_whole = table.fractional[table.common] == 0
    filled = table.filled[table.common]
    others = table.filled.sum() - filled[is_whole].sum()
    chance = (others - table.fractional.sum() + 1) / (others + 2)
    is_unlikely = filled * np.log(chance) < np.log(1e-3 / table.width)
    return _suspects_if_few(table, is_whole & is_unlikely) if chance < 0.25 else _NONE


def _largest_columns_passing(table: ColumnSummary, exceeds: Callable[[Array], bool]) -> Array:
    """Return the k columns with the largest medians, for the greatest k that `exceeds` accepts.

    `exceeds` is given the indices of those k columns. If it accepts no k, the result is empty.
    """
    by_size = np.argsort(-np.median(table.cells, axis=0), kind="stable")[: _max_suspects(table)]
    tops = (by_size[:k] for k in range(len(by_size), 0, -1))
    return next(filter(exceeds, tops), _NONE)


def dominating_rows(table: ColumnSummary) -> Array:
    """Find columns whose cell exceeds the sum of the rest of its row, in most rows."""

    def exceeds(top: Array) -> bool:
        own, rest = table.cells[:, top[-1]], table.totals - table.cells[:, top].sum(axis=1)
        return bool((own > rest).mean() >= 0.8 and np.median(own) > 3 * np.median(rest))

    return _largest_columns_passing(table, exceeds)


def far_larger(table: ColumnSummary) -> Array:
    """Find columns whose median is at least twice the largest cell of the other columns.

    An example is a column of ages in a table of presences.
    """

    def exceeds(top: Array) -> bool:
        rest = np.delete(table.largest, table.common[top]).max()
        return bool(np.median(table.cells[:, top[-1]]) >= 2 * rest)

    return _largest_columns_passing(table, exceeds)


def nearly_constant(table: ColumnSummary) -> Array:
    """Find columns that vary too little to be counts, which vary with sample size and by chance."""
    variation, size = table.coefficients_of_variation(), np.abs(table.cells).mean(axis=0)
    is_constant = (variation < MAX_CONSTANT_VARIATION) & (table.largest[table.common] != 1)
    is_constant &= (variation == 0) | ((table.height >= 8) & (size > 2))
    if (
        not is_constant.any()
        or (variation[~is_constant] < 4 * MAX_CONSTANT_VARIATION).sum() > table.width / 4
    ):
        return _NONE
    return _suspects_if_few(table, is_constant)


def look_like_measurements(table: ColumnSummary) -> bool:
    """Return whether the table seems to hold measurements and not counts or percentages.

    Few cells must be 0. Also, either at least half of the columns hold fractions, or the columns
    differ widely in magnitude while each varies little about its own mean.
    """
    totals, is_dense = table.totals, table.filled[table.common] >= 0.95 * table.height
    is_part_of_whole = any(
        _in_nearly_all_rows((totals > 0.6 * whole) & (totals < (1 + ROUNDING_TOLERANCE) * whole))
        for whole in (1, 100)
    )
    if 3 * is_dense.sum() < 2 * table.width or totals.std() < ROUNDING_TOLERANCE * abs(
        totals.mean()
    ):
        return False
    if 2 * np.count_nonzero(2 * table.fractional > table.filled) >= table.width:
        return not is_part_of_whole
    sizes = np.abs(table.cells[:, is_dense]).mean(axis=0)
    return bool(
        sizes.max() > 10 * sizes.min() and np.median(table.coefficients_of_variation()) < 0.35
    )


def dominating_distances(table: ColumnSummary) -> Array:
    """Find columns whose standard deviation is so large that they dominate a Euclidean distance."""
    spreads = table.cells.std(axis=0)
    widest = np.argsort(-spreads, kind="stable")[: max(1, _max_suspects(table))]
    rare = np.delete(table.largest, table.common) / 2  # no spread is more than that
    for k in range(len(widest), 0, -1):
        rest = np.linalg.norm(np.append(np.delete(spreads, widest[:k]), rare))
        if spreads[widest[k - 1]] > 5 * rest > 0:
            return widest[:k]
    return _NONE


class ColumnTest(NamedTuple):
    """A function that finds suspect columns, and the reason that the note gives for them.

    In `reason`, `{side}` stands for "row" or "column", whichever is tested, and `{across}` for the
    other word.
    """

    find: Callable[[ColumnSummary], Array]
    reason: str


def _only_if_nearly_full(test: ColumnTest) -> ColumnTest:
    """Return a stricter `test`, which flags nothing unless all its suspects have almost no zeros.

    This adapts a test of columns for use on rows. A real sample may be far larger than the others,
    but unlike a row of metadata it seldom has a value for every type.
    """

    def find(table: ColumnSummary) -> Array:
        places = test.find(table)
        return places if is_nearly_full(table)[places].all() else _NONE

    return test._replace(find=find)


OUTSIDE_PERCENTAGES = ColumnTest(
    outside_percentages, "the values stand beside others that add up to 100% in each {across}"
)
MONOTONIC = ColumnTest(
    monotonic_or_evenly_spaced, "the values rise or fall as steadily as the marks of a scale"
)
DOMINATING_DISTANCES = ColumnTest(
    dominating_distances, "the values vary so widely that a distance sees little else"
)
FOR_ANY_TABLE = (
    OUTSIDE_PERCENTAGES,
    MONOTONIC,
    ColumnTest(sum_of_others, "the values are the sums of the other {side}s"),
    ColumnTest(whole_among_fractions, "the values are whole, among fractions"),
)
FOR_FINDS = (
    ColumnTest(dominating_rows, "the values make up most of nearly every {across}"),
    ColumnTest(far_larger, "the values are far larger than any other"),
    ColumnTest(fractions_among_counts, "the values are fractions, among counts"),
    ColumnTest(nearly_constant, "the values hardly vary"),
)
FOR_ROWS = (*FOR_ANY_TABLE[:3], *map(_only_if_nearly_full, (*FOR_ANY_TABLE[3:], *FOR_FINDS)))
