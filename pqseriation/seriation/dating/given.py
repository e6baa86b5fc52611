"""The dates that the user gives: numbers, ranges, and text as people type it."""

import re
from collections.abc import Hashable, Sequence
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from pqseriation._runtime.messages import Option, Text, abridged, counted
from pqseriation._types import Array
from pqseriation.errors import InputError
from pqseriation.precedence import RowFinder

PRESENT = 1950  # the year from which BP counts
ERA = r"B\.?C\.?(?:E\.?)?|B\.?P\.?|A\.?D\.?|C\.?E\.?"
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_YEAR = rf"(?:({ERA}) ?)?({_NUMBER})(?: ?({ERA}))?"
_DATE = rf"(?i){_YEAR}(?: ?(±|-|/|to|\.\.) ?{_YEAR})?"
_EXAMPLES = "1250, -300, 300 BC, 1200-1250 or 2400 ± 40 BP"


class Given(NamedTuple):
    """Each row's least and greatest date, rising with time, and NaN where it has none.

    If `is_bp`, the user's numbers are these negated. If `is_calendar`, they are years BC or AD.
    """

    ranges: Array
    is_bp: bool
    notes: list[Text]
    is_calendar: bool = False


def parse_date(text: str) -> tuple[float, float, str] | None:
    """Return a date's bounds, rising with time, and its era; or None if the text is no date.

    Years BC and BP are negated. The era is "BP", "AD" for any year of the calendar, or "".

    >>> parse_date("300-250 BC"), parse_date("2400 ± 40 BP"), parse_date("1200-50")
    ((-300.0, -250.0, 'AD'), (-2440.0, -2360.0, 'BP'), (1200.0, 1250.0, ''))
    """
    text = re.sub("[−–—]", "-", re.sub(r"\+/?-", "±", " ".join(text.split())))
    text = re.sub(r"(?i)^(c\.?|ca\.?|~) ?(?=\d|AD)|\b(cal\.? ?|yrs? |years? )", "", text)
    if (found := re.fullmatch(_DATE, text)) is None:
        return None
    lead, first, trail, joint, other_lead, second, other_trail = found.groups("")
    eras = [own.upper().replace(".", "")[:2] for own in (lead or trail, other_lead or other_trail)]
    eras = [eras[0] or eras[1], eras[1] or eras[0]]
    if eras.count("BP") == 1 or (lead and trail) or (eras[0] and "-" in (first[0], second[:1])):
        return None
    signs = [-1 if era in ("BC", "BP") else 1 for era in eras]
    is_cut_short = (
        joint != "±" and signs == [1, 1] and (first + second).isdigit() and len(first) > 2
    )
    if is_cut_short and 0 < len(second) < min(len(first), 3) and first[-len(second) :] < second:
        second = first[: -len(second)] + second
    a, b = signs[0] * float(first), signs[1] * float(second or first)
    low, high = sorted((a - b, a + b) if joint == "±" else (a, b))
    return low, high, eras[0] and ("BP" if eras[0] == "BP" else "AD")


def _bounds(value: Any) -> tuple[float, float, str] | None:
    if isinstance(value, str):
        return parse_date(value)
    ends = (
        list(value)
        if isinstance(value, tuple | list | np.ndarray) and np.iterable(value)
        else [value] * 2
    )
    if len(ends) != 2 or not all(isinstance(end, Real) for end in ends):
        return None
    return (float(ends[0]), float(ends[1]), "") if ends[0] <= ends[1] else None


def given_dates(dates: Any, leaves: Sequence[Hashable]) -> Given:
    """Check `dates=`. A label that is no row's gets a note, and an empty date is passed over."""
    option = Option("dates")
    if not hasattr(dates, "items"):
        raise InputError(
            option + f" must map rows to their dates, as a dict does, not {dates!r:.60}"
        )
    find, ranges = RowFinder(leaves), np.full((len(leaves), 2), np.nan)
    eras, strangers, notes = np.full(len(leaves), "none"), [], list[Text]()
    for key, value in dates.items():
        if (
            value is None
            or type(value).__name__ == "NAType"
            or (isinstance(value, Real) and value != value)
        ):
            continue
        if (found := _bounds(value)) is None or not np.isfinite(found[:2]).all():
            raise InputError(
                option + f" gives {key!r} the date {value!r:.60}, but a date is a finite number, a "
                f"range (least, greatest), or text such as {_EXAMPLES}"
            )
        if not find.knows(key):
            strangers.append(key)
        elif eras[row := find(key, "dates")] != "none":
            raise InputError(option + f" gives the row {leaves[row]!r} two dates")
        else:
            ranges[row], eras[row] = found[:2], found[2]
    if strangers:
        notes.append(
            f"The data have no row for {counted(len(strangers), 'date')}: {abridged(strangers, 9)}."
        )
    is_bp = "BP" in eras and "AD" not in eras
    if "BP" in eras and "" in eras:
        bare = leaves[int(np.argmax(eras == ""))]
        raise InputError(f"some dates are BP, but that of {bare!r} says neither BP nor AD nor BC")
    if "BP" in eras:
        ranges[eras == "BP"] += 0 if is_bp else PRESENT
        notes.append(
            (
                "Dates are BP, so the order runs from the largest."
                if is_bp
                else f"Dates BP are counted back from AD {PRESENT}."
            )
            + " Radiocarbon years are taken as they are: nothing is calibrated."
        )
    if len(np.unique(ranges[eras != "none"].mean(axis=1))) < 2:
        raise InputError(
            option
            + " must give two rows or more different dates; use "
            + Option("first")
            + " for the direction alone"
            + (f" ({notes[0]})" if strangers else "")
        )
    return Given(ranges, is_bp, notes, "AD" in eras)
