"""Read a date as people type it. Text that has two usual meanings is refused."""

import re
from math import inf
from typing import NamedTuple

from pqseriation.errors import InputError

EXAMPLES = "1250, -300, 300 BC, 1200-1250, after 1200 or 2400 ± 40 BP"
# The eras that count backwards: the years in one unit, and the year from which they count.
AGES = {"BP": (1, 1950), "ka": (1e3, 1950), "Ma": (1e6, 1950), "b2k": (1, 2000)}
ERA = r"B\.?C\.?(?:E\.?)?|B\.?P\.?|A\.?D\.?|C\.?E\.?|(?:ka|kya|kyr|Ma|mya|myr)(?: BP)?|b2k"
_ERA_NAMES = {"BC": "BC", "AD": "AD", "CE": "AD", "BP": "BP", "B2": "b2k", "": ""}
_ERA_NAMES |= {"KA": "ka", "KY": "ka", "MA": "Ma", "MY": "Ma"}
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_YEAR = rf"(?:({ERA}) ?)?({_NUMBER})(?: ?({ERA}))?"
_DATE = rf"(?i){_YEAR}(?: ?(±|-|/|to|\.\.) ?{_YEAR})?"
_AFTER, _BEFORE = r"not before|after|post|tpq", r"not after|before|ante|pre|taq"
_OPEN_END = rf"(?i)(?:({_AFTER})|({_BEFORE})|([<>≤≥])=?)[ .:]*(.+)"
LONGEST_ROLLOVER = 25  # years: 1299/00 runs into the next century, but 1250-20 hardly does
FIRST_YEAR_WITH_MONTHS = 1900


class Date(NamedTuple):
    """A date's bounds, rising with time, so that years BC and all ages are negated.

    `era` is "AD" for any year of the calendar, a key of `AGES`, or "" for a plain number. A
    measured date has equal bounds, and the standard deviation `error`.
    """

    low: float
    high: float
    era: str = ""
    error: float = 0

    def __str__(self) -> str:
        def year(value: float, error: str = "") -> str:
            if self.era == "AD":
                return f"{-value:.12g}{error} BC" if value < 0 else f"AD {value:.12g}{error}"
            return f"{-value + 0:.12g}{error} {self.era}" if self.era else f"{value:.12g}{error}"

        if self.low == self.high:
            return year(self.low, f" ± {self.error:.12g}" if self.error else "")
        if self.high == inf:
            return f"after {year(self.low)}"
        if self.low == -inf:
            return f"before {year(self.high)}"
        return f"{year(self.low)} to {year(self.high)}"


def parse_date(text: str) -> Date | None:
    """Return the date, or None if the text is none.

    Raises
    ------
    InputError
        If it is a date, but could mean two things.

    Examples
    --------
    >>> [str(parse_date(text)) for text in ("480/79 BC", "2400 +/- 40 BP", "post 1200")]
    ['480 BC to 479 BC', '2400 ± 40 BP', 'after 1200']
    """
    text = re.sub("[−–—]", "-", re.sub(r"\+/?-", "±", " ".join(text.split())))
    if found := re.fullmatch(_OPEN_END, text):
        return _open_ended(*found.groups(""))
    text = re.sub(r"(?i)^(c\.?|ca\.?|~) ?(?=\d|AD)|\b(cal\.? ?|yrs? |years? |14C |C14 )", "", text)
    if (found := re.fullmatch(_DATE, text)) is None:
        return None
    lead, first, trail, joint, other_lead, second, other_trail = found.groups("")
    eras = [_era_name(lead or trail), _era_name(other_lead or other_trail)]
    eras = [eras[0] or eras[1], eras[1] or eras[0]]
    if (lead and trail) or (eras[0] and "-" in (first[0], second[:1])):
        return None
    if eras[0] != eras[1] and {*eras} != {"BC", "AD"}:
        return None
    era = "AD" if eras[0] == "BC" else eras[0]
    signs = [1 if own in ("AD", "") else -1 for own in eras]
    start = signs[0] * float(first)
    if joint == "±":
        return Date(start, start, era, float(second)) if float(second) >= 0 else None
    if eras[0] == eras[1] and (first + second).isdigit() and 0 < len(second) < len(first):
        second = _in_full(first, joint.lower(), second, eras[0])
    low, high = sorted((start, signs[1] * float(second or first)))
    return Date(low, high, era)


def _era_name(text: str) -> str:
    return _ERA_NAMES[text.upper().replace(".", "")[:2]]


def _open_ended(after: str, before: str, sign: str, rest: str) -> Date | None:
    """A sign compares the numbers as they are written, so "> 3000 BP" is older than that."""
    date = parse_date(rest)
    if date is None or date.low != date.high or date.error:
        return None
    if sign and date.era == "AD" and date.low < 0:
        raise InputError(f"'{sign} {rest}' may be earlier or later; write 'before' or 'after'")
    is_after = bool(after) if not sign else (sign in ">≥") != (date.era in AGES)
    return date._replace(high=inf) if is_after else date._replace(low=-inf)


def _in_full(first: str, joint: str, second: str, era: str) -> str:
    """Return the end of a range that has fewer digits than its start, and so may be shortened."""
    start, unit, typed = int(first), 10 ** len(second), f"'{first}{joint}{second}'"
    is_recent = era in ("AD", "") and len(first) == 4 and start >= FIRST_YEAR_WITH_MONTHS
    if is_recent and joint in "-/" and len(second) == 2 and 1 <= int(second) <= 12:
        raise InputError(
            f"{typed} may be a month or a range of years; write both years in full, or the month "
            f"as a decimal, such as {start + (int(second) - 0.5) / 12:.2f}"
        )
    direction = 1 if era in ("AD", "") else -1
    gap = direction * (int(second) - start) % unit  # to the next year that ends in these digits
    end = start + direction * gap
    is_sure = joint == "/" or (len(second) > 1 and second[0] == "0")  # that it is shortened
    may_roll_over = (is_sure or len(first) > 3) and gap <= LONGEST_ROLLOVER
    is_short = gap > 0 and (end // unit == start // unit or may_roll_over)
    is_short = is_short and (is_sure or len(second) < 3)
    is_usually_short = is_sure or era == "AD" or (not era and len(first) > 2)
    if is_short and is_usually_short and era not in AGES:
        return str(end)
    # Whole, the second number would be far below the first. That is usual only for years BC.
    is_far_below = era != "BC" and len(first) - len(second) > 1
    if is_sure or era == "AD" or (joint == "-" and (is_short or is_far_below)):
        raise InputError(f"{typed} has two readings; write both numbers in full, with 'to' between")
    return second
