"""Parse a date from text. Text that has two usual meanings is refused."""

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
MAX_ROLLOVER = 25  # years: 1299/00 runs into the next century, but 1250-20 hardly does
FIRST_YEAR_WITH_MONTHS = 1900  # from then on, 1903-04 may well be April
LATEST_BP = -100  # a year after 1950 is negative; a smaller number is some other convention


class Date(NamedTuple):
    """The bounds of a date. They rise with time, so years BC and ages are stored negated.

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
                return f"{-value:.12g}{error} BC" if value < 0 else f"AD {value + 0:.12g}{error}"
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
        return _parse_open_ended(*found.groups(""))
    text = re.sub(r"(?i)^(c\.?|ca\.?|~) ?(?=\d|AD)|\b(cal\.? ?|yrs? |years? |14C |C14 )", "", text)
    if (found := re.fullmatch(_DATE, text)) is None:
        return None
    prefix, first, suffix, separator, second_prefix, second, second_suffix = found.groups("")
    eras = [_canonical_era(prefix or suffix), _canonical_era(second_prefix or second_suffix)]
    eras = [eras[0] or eras[1], eras[1] or eras[0]]
    if (prefix and suffix) or (eras[0] != eras[1] and {*eras} != {"BC", "AD"}):
        return None
    negatives = [float(number) for number in (first, second) if number.startswith("-")]
    if eras[0] and negatives and not (eras[0] == "BP" and min(negatives) >= LATEST_BP):
        return None
    if eras[0] in ("BP", "BC") and re.fullmatch(r"[1-9]\d?\.\d\d0", first):
        whole = first.replace(".", "")
        raise InputError(f"'{first}' may be {whole}; write it with no point, or no final 0")
    era = "AD" if eras[0] == "BC" else eras[0]
    signs = [1 if own in ("AD", "") else -1 for own in eras]
    start = signs[0] * float(first)
    if separator == "±":
        return Date(start, start, era, float(second)) if float(second) >= 0 else None
    if eras[0] == eras[1] and second and (first + second).isdigit():
        if era in ("AD", "") and signs[0] > 0:
            _refuse_month(first, separator, second)
        if len(second) < len(first):
            second = _expand_short_year(first, separator.lower(), second, eras[0])
    low, high = sorted((start, signs[1] * float(second or first)))
    return Date(low, high, era)


def _canonical_era(text: str) -> str:
    return _ERA_NAMES[text.upper().replace(".", "")[:2]]


def _parse_open_ended(after: str, before: str, sign: str, rest: str) -> Date | None:
    """Parse a date that has only one bound, such as "after 1200", or return None.

    A sign such as ">" compares the numbers and not the times, so "> 3000 BP" means older.
    """
    date = parse_date(rest)
    if date is None or date.low != date.high or date.error:
        return None
    if sign and date.era == "AD" and date.low < 0:
        raise InputError(f"'{sign} {rest}' may be earlier or later; write 'before' or 'after'")
    is_after = bool(after)
    if sign:
        is_after = sign in ("<≤" if date.era in AGES else ">≥")
    return date._replace(high=inf) if is_after else date._replace(low=-inf)


def _refuse_month(first: str, separator: str, second: str) -> None:
    """Raise an error if two whole numbers may be a year and a month, in either order."""
    month, year = sorted((first, second), key=len)
    if separator not in ("-", "/") or len(month) > 2 or not 1 <= int(month) <= 12:
        return
    is_recent = len(year) == 4 and int(year) >= FIRST_YEAR_WITH_MONTHS
    is_month_first = month == first and (month[0] == "0" or (separator == "/" and len(year) == 4))
    if is_recent or is_month_first:
        raise InputError(
            f"'{first}{separator}{second}' may be a month or a range of years; write both years in "
            f"full, with 'to' between, or the month as a decimal, such as "
            f"{int(year) + (int(month) - 0.5) / 12:.2f}"
        )


def _expand_short_year(first: str, separator: str, second: str, era: str) -> str:
    """Return in full the end of a range that has fewer digits than its start.

    The end is either shortened, as in 1200-50, or whole, as in 300-50 BC. It is refused if both
    readings are usual.
    """
    start, unit = int(first), 10 ** len(second)
    direction = 1 if era in ("AD", "") else -1
    gap = direction * (int(second) - start) % unit  # to the next year that ends in these digits
    end = start + direction * gap
    must_be_short = separator == "/" or (len(second) > 1 and second[0] == "0")
    may_roll_over = (must_be_short or len(first) > 3) and gap <= MAX_ROLLOVER
    can_be_short = gap > 0 and (end // unit == start // unit or may_roll_over)
    if len(second) >= 3 and not must_be_short:  # 1190-210 may end in 1210, but 1200-900 does not
        is_ambiguous = can_be_short and separator == "-" and gap < 100 and end != int(second)
    else:
        is_usually_short = must_be_short or era == "AD" or (not era and len(first) > 2)
        if can_be_short and is_usually_short and era not in AGES:
            return str(end)
        # Read whole, the end would be far below the start. That is usual only for years BC.
        is_far_below = era != "BC" and len(first) - len(second) > 1
        is_ambiguous = must_be_short or (separator == "-" and (can_be_short or is_far_below))
    if is_ambiguous or era == "AD":
        raise InputError(
            f"'{first}{separator}{second}' has two readings; write both numbers in full, with "
            "'to' between"
        )
    return second
