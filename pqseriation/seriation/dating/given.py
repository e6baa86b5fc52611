"""Check the dates that the user gives, and put them on one scale of time."""

from collections.abc import Hashable, Sequence
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from pqseriation._runtime.messages import Option, Text, abridged, counted
from pqseriation._types import Array
from pqseriation.errors import InputError
from pqseriation.precedence import RowFinder
from pqseriation.seriation.dating.text import AGES, EXAMPLES, Date, parse_date


class GivenDates(NamedTuple):
    """The given dates: each row's least and greatest time, or NaN, and its standard deviation.

    Time rises, and has no gap between 1 BC and AD 1. `era` is that of the results, as in `Date`.
    """

    ranges: Array
    errors: Array
    era: str
    notes: list[Text]

    @property
    def dated(self) -> Array:
        """The positions of the dated rows."""
        return np.flatnonzero(~np.isnan(self.ranges[:, 0]))

    @property
    def midpoints(self) -> Array:
        """For each dated row, the middle of its range, or the one end that it has."""
        ends = self.ranges[self.dated]
        return np.asarray(np.where(np.isfinite(ends), ends, ends[:, ::-1]).mean(axis=1))

    def as_dates(self, times: Any) -> Array:
        """Convert times back to the user's unit and era."""
        if self.era == "AD":
            return np.asarray(np.where(times >= 1, times, times - 1 + np.clip(times, 0, 1)))
        return np.asarray(0 - times if self.era in AGES else times + 0.0)


def _years_to_times(years: Array) -> Array:
    """Close the gap where the calendar has no year 0, so that 1 BC is the time 0."""
    return np.asarray(np.where(years >= 1, years, years + 1 - (1 + np.clip(years, -1, 1)) / 2))


def _is_missing(value: Any) -> bool:
    is_nan = isinstance(value, Real) and value != value
    return value is None or type(value).__name__ == "NAType" or is_nan


def _to_date(value: Any) -> Date | None:
    if isinstance(value, str):
        return parse_date(value)
    is_pair = isinstance(value, tuple | list | np.ndarray) and np.iterable(value)
    ends = list(value) if is_pair else [value, value]
    if len(ends) != 2 or not all(end is None or isinstance(end, Real) for end in ends):
        return None
    low, high = (-np.inf if ends[0] is None else ends[0]), (np.inf if ends[1] is None else ends[1])
    return Date(float(low), float(high)) if low <= high else None


def _checked_date(key: Any, value: Any) -> Date:
    cause = (
        "a date is a finite number, a range (least, greatest) of which one end may be None, or "
        f"text such as {EXAMPLES}"
    )
    try:
        date = _to_date(value)
    except InputError as error:
        date, cause = None, str(error)
    if date is None or not np.isfinite(date[:2]).any() or not np.isfinite(date.error):
        raise InputError(Option("dates") + f" gives {key!r} the date {value!r:.60}, but {cause}")
    return date


def given_dates(dates: Any, leaves: Sequence[Hashable]) -> GivenDates:
    """Check `dates=`. A label that is no row's gets a note, and an empty date is passed over."""
    option = Option("dates")
    if not hasattr(dates, "items"):
        raise InputError(
            option + f" must map rows to their dates, as a dict does, not {dates!r:.60}"
        )
    find, by_row, unknown_labels = RowFinder(leaves), dict[int, Date](), []
    for key, value in dates.items():
        if _is_missing(value):
            continue
        date = _checked_date(key, value)
        if not find.knows(key):
            unknown_labels.append(key)
        elif by_row.setdefault(row := find(key, "dates"), date) is not date:
            raise InputError(option + f" gives the row {leaves[row]!r} two dates")
    given = _on_common_scale(by_row, leaves)
    count = counted(len(unknown_labels), "date")
    unused = f"The data have no row for {count}: {abridged(unknown_labels, 9)}."
    if len(np.unique(given.midpoints)) < 2:
        raise InputError(
            option
            + " must give two rows or more different dates; use "
            + Option("first")
            + " for the direction alone"
            + (f" ({unused})" if unknown_labels else "")
        )
    return given._replace(notes=[unused, *given.notes]) if unknown_labels else given


def _on_common_scale(by_row: dict[int, Date], leaves: Sequence[Hashable]) -> GivenDates:
    """Convert all dates to one era: their own, else the calendar if any use it, else BP."""
    eras = {date.era for date in by_row.values()}
    ages = sorted(eras & AGES.keys())
    if ages and "" in eras:
        bare = next(leaves[row] for row in sorted(by_row) if not by_row[row].era)
        raise InputError(
            f"some dates are {ages[0]}, but that of {bare!r} says neither {ages[0]} nor AD nor BC"
        )
    if "AD" in eras:
        era = "AD"
    elif len(ages) > 1:
        era = "BP"
    else:
        era = ages[0] if ages else ""
    ranges, errors = np.full((len(leaves), 2), np.nan), np.zeros(len(leaves))
    for row, date in by_row.items():
        ranges[row], errors[row] = date[:2], date.error
        if date.era in AGES and date.era != era:
            unit, present = AGES[date.era]
            ranges[row] = present + unit * ranges[row] - (AGES["BP"][1] if era == "BP" else 0)
            errors[row] *= unit
        elif era == "AD":
            ranges[row] = _years_to_times(ranges[row])
    notes: list[Text] = []
    if ages:
        scale = f"Dates are {era}, so the order runs from the largest."
        if era == "AD":
            scale = f"Dates {ages[0]} are counted back from AD {AGES[ages[0]][1]}."
        notes.append(f"{scale} Radiocarbon years are taken as they are: nothing is calibrated.")
    return GivenDates(ranges, errors, era, notes)
