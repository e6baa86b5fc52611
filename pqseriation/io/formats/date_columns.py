"""Decide which columns of a file hold the date, from their names or from the user's choice."""

import re
from typing import NamedTuple

from pqseriation._runtime.messages import Message, Option, Remedy
from pqseriation.io.source import Source, join_names, quoted

FLAG = "date_columns"

# Each pattern matches whole words of a name, after `_split_into_words`.
_ERAS = {
    "ka": r"ka|kya?|kyrs?|thousands? (of )?years (ago|bp)",
    "Ma": r"ma|mya?|myrs?|millions? (of )?years (ago|bp)",
    "b2k": r"b2k",
    "BP": r"bp|ago",
    "BC": r"bce?|v chr|av j c",
    "AD": r"ad|ce|n chr|apr? j c",
}
_RADIOCARBON = r"c14|14c|cra|radiocarbon|rcybp"
_DATE = r"dates?|datum|datierung|years?|yrs?|jahr|ages?|alter|time|" + "|".join(_ERAS.values())
_SMALLEST, _LARGEST = r"min(imum)?|low(er)?", r"max(imum)?|high|upper"
_AFTER = r"after|tpq|post quem|earliest|oldest"
_BEFORE = r"before|taq|ante quem|latest|youngest"
# A column has the first of these roles that matches its name.
_ROLES = {
    "identifier": r"id|code|lab( no| nr| number)?$",
    "other": r"depth|tiefe|elevation|altitude|weight|count|[dδ]?(13c|c13|15n|n15)|pmc|f14c",
    "start": rf"from|start|begin|early|older|von|anfang|{_AFTER}|{_SMALLEST}",
    "end": rf"to|end|stop|late|younger|bis|ende|{_BEFORE}|{_LARGEST}",
    "error": r"±|err(ors?)?|sd|s d|std?(dev)?|stdev|dev(iation)?|se|sigma|σ|[123] s|uncertainty",
    "date": rf"{_DATE}|median|mean|cra|c14|14c",
    "month": r"months?|monat",
}
# The first word of a name that is written without spaces, such as c14age or yrbp.
_JOINED_WORD = (
    r"(c14|14c|cal|age|date|years?|yrs?|y|ka|rcy)"
    r"(?=(age|date|bp|bce?|ad|ce|sd|std|se|err\w*|c14|14c)+\b)"
)
_SYNONYMS = {
    r"before (present|1950)|bp ?1950": "bp",
    r"before 2000": "b2k",
    r"not before": "after",
    r"not after": "before",
    r"\btwo\b": "2",
    r"\b([123])(?=s[de]?\b)": r"\1 ",
}
NORMAL_QUANTILE_95 = 1.96  # half of a 95% interval, in standard deviations


class DateColumns(NamedTuple):
    """The positions of the one or two columns that hold a date, and how to read them.

    `separator` is "to" for a range, and "±" for a date and its error. `open_end` is "after",
    "before", ">" or "<" for a single column of bounds. `sigmas` is the number of standard
    deviations that the error stands for.
    """

    positions: tuple[int, ...]
    separator: str = ""
    open_end: str = ""
    sigmas: float = 1


def _split_into_words(name: str) -> str:
    """Cut a name such as C14Age, yrBP or age_cal_BP into lower-case words."""
    name = re.sub(r"\+/?-|±", " ± ", name.replace("¹⁴", "14"))
    name = re.sub(r"(?i)(?<![a-z])(b(?=\.[cp])|a(?=\.d))\.", r"\1", name)
    name = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=\d)(?=σ|sigma)", " ", name).lower()
    name = " ".join(re.sub(r"[^\w±]|_", " ", name).split())
    for pattern, replacement in _SYNONYMS.items():
        name = re.sub(pattern, replacement, name)
    return " ".join(re.sub(_JOINED_WORD, r"\1 ", name).split())


def _has_word(name: str, pattern: str) -> bool:
    """Return whether the name has one of the pattern's words, perhaps with a digit after it."""
    return bool(re.search(rf"(?<!\S)(?:{pattern})\d?(?!\S)", _split_into_words(name)))


def role_of(name: str) -> str:
    """Return the key of `_ROLES` that a column's name matches, or "" for an unknown name."""
    return next((role for role, pattern in _ROLES.items() if _has_word(name, pattern)), "")


def _stated_era(name: str) -> str:
    """Return the era that a name spells out, or "" if it has none, or both BC and AD."""
    eras = [era for era, pattern in _ERAS.items() if _has_word(name, pattern)]
    if not eras or ("BC" in eras and "AD" in eras):
        return ""
    return eras[0]


def era_of_column(source: Source, name: str) -> str:
    """Return the era that a column's name states or implies, or "" if there is none."""
    era = _stated_era(name)
    if era and _has_word(name, "century|centuries|millennium|millennia"):
        raise source.error(f"the column {quoted(name)} does not hold years; give ranges of years")
    if _has_word(name, r"(years?|yrs?) before \w+"):
        raise source.error(f"the column {quoted(name)} counts from an unknown year; give years BP")
    if era or not _has_word(name, _RADIOCARBON) or _has_word(name, _ERAS["BC"]):
        return era
    if _has_word(name, "cal|calibrated"):
        raise source.error(f"the column {quoted(name)} may be BP, BC or AD; add that to its name")
    return "BP"


def era_of_cell(cell: str) -> str:
    """Return the era of a cell that holds only a unit, such as "BC" or "cal yr BP"; else ""."""
    word = "|".join([*_ERAS.values(), _RADIOCARBON, "(un)?cal(ibrated)?|calendar|y|yrs?|years?"])
    is_unit = re.fullmatch(rf"(?:(?:{word})(?: |$))+", _split_into_words(cell))
    return _stated_era(cell) if is_unit else ""


def is_era_column(name: str) -> bool:
    """Return whether a column's name says that it holds each line's era or unit."""
    return _has_word(name, "era|epoch|units?|scale|type|bce? (ad|ce)|(ad|ce) bce?")


def is_called_age(name: str) -> bool:
    """Return whether a column is called an age, which may run either way if it has no era."""
    return _has_word(name, "ages?|alter")


def comparison_sign(name: str) -> str:
    """Return ">" for a column of minima, "<" for one of maxima, and else ""."""
    if _has_word(name, _SMALLEST):
        return ">"
    return "<" if _has_word(name, _LARGEST) else ""


def _single_column(position: int, name: str) -> DateColumns:
    """Return the `DateColumns` for one column: of dates, or of bounds if its name says so."""
    if _has_word(name, _AFTER):
        return DateColumns((position,), open_end="after")
    if _has_word(name, _BEFORE):
        return DateColumns((position,), open_end="before")
    is_date = _has_word(name, _DATE)  # a maximum temperature is a value, and no bound
    return DateColumns((position,), open_end=comparison_sign(name) if is_date else "")


def _date_with_error(source: Source, date: int, error: int, names: list[str]) -> DateColumns:
    """Return the `DateColumns` for a column of dates and a column of their errors.

    The two must have the same unit. The error's heading may say how many standard deviations it is.
    """
    name = names[error]
    sigmas = 1.0
    if _has_word(name, r"95( 4)?"):
        sigmas = 2 if _has_word(name, "95 4") else NORMAL_QUANTILE_95
    elif multiple := re.search(r"\b([23]) (s|sd|se|sigma|σ)\b", _split_into_words(name)):
        sigmas = int(multiple[1])
    elif ("%" in name or _has_word(name, "percent|relative")) and not _has_word(name, "68"):
        raise source.error(f"{quoted(name)} is a relative error; give it in the unit of the dates")
    date_unit, error_unit = _large_unit(names[date]), _large_unit(name)
    has_own_unit = error_unit or _has_word(name, "y|yrs?|years?")
    if has_own_unit and error_unit != date_unit:
        raise source.error(f"{quoted(names[date])} and {quoted(name)} must have the same unit")
    return DateColumns((date, error), "±", sigmas=sigmas)


def _large_unit(name: str) -> str:
    """Return "ka" or "Ma" if a name has that unit, and else ""."""
    era = _stated_era(name)
    return era if era in ("ka", "Ma") else ""


def chosen_columns(source: Source, text: str, names: list[str]) -> DateColumns:
    """Return the columns that the user names, in the form date, from,to or age+-error."""
    parts = [text] if text in names else re.split(r"\s*(,|±|\+/?-)\s*", text.strip())
    by_number = {str(source.column_in_file(k + 2)): k for k in range(len(names))}
    positions = [
        names.index(part) if part in names else by_number.get(part, -1) for part in parts[::2]
    ]
    if -1 in positions or len(positions) > 2 or len(set(positions)) < len(positions):
        raise source.error(
            Option(FLAG) + f" takes one or two of the columns after the labels, as in date, "
            f"from,to or age+-error, and not {quoted(text)}; those are {join_names(names)}"
        )
    if len(positions) == 1:
        return _single_column(positions[0], names[positions[0]])
    if parts[1] == ",":
        return DateColumns(tuple(positions), "to")
    return _date_with_error(source, positions[0], positions[1], names)


def columns_by_name(source: Source, names: list[str], numeric: list[int]) -> DateColumns:
    """Choose the columns of the date among the `numeric` ones, by their headings."""
    by_role: dict[str, list[int]] = {role: [] for role in (*_ROLES, "")}
    for k in numeric:
        by_role[role_of(names[k])].append(k)
    if len(numeric) == 1:
        if by_role["error"] or by_role["identifier"]:
            raise source.error(
                f"only the column {quoted(names[numeric[0]])} holds numbers, and its name is not "
                "that of a date" + advice_on_columns(source, names, numeric)
            )
        return _single_column(numeric[0], names[numeric[0]])
    columns = _columns_by_role(source, names, by_role)
    if columns is None:
        raise source.error(
            f"the columns {join_names([names[k] for k in numeric])} all hold numbers, and their "
            "names do not say how they make a date" + advice_on_columns(source, names, numeric)
        )
    unread = [k for k in by_role[""] if k not in columns.positions]
    if unread and len(columns.positions) == 1:
        source.note(
            f"the numbers in {join_names([names[k] for k in unread])} are taken to be no part of "
            "the dates" + advice_on_columns(source, names, [*columns.positions, *unread])
        )
    return columns


def _columns_by_role(
    source: Source, names: list[str], by_role: dict[str, list[int]]
) -> DateColumns | None:
    """Return the columns of a range, of a date, or of a date and its error; None if ambiguous.

    `by_role` lists the numeric columns under the `role_of` their headings.
    """
    starts, ends, errors, dates = (by_role[role] for role in ("start", "end", "error", "date"))
    if by_role["month"]:
        return None
    if starts or ends:
        is_range = len(starts) == len(ends) == 1 and not dates
        return DateColumns((starts[0], ends[0]), "to") if is_range else None
    if errors and not dates:
        dates = by_role[""]
    if len(dates) != 1:
        return None
    date = dates[0]
    if not errors:
        return DateColumns((date,))
    if sum(map(len, by_role.values())) == 2:
        return _date_with_error(source, date, errors[0], names)
    if date + 1 in errors and date + 2 not in errors:  # two in a row may be the errors up and down
        return _date_with_error(source, date, date + 1, names)
    return None


def advice_on_columns(source: Source, names: list[str], numeric: list[int]) -> Message:
    """Return advice on choosing the columns, with the first two `numeric` ones as examples."""
    first, *others = (
        names[k] if re.fullmatch(r"\w+", names[k]) else source.column_in_file(k + 2)
        for k in numeric[:2]
    )
    options = [Option(FLAG, f"{first}", note=" for one column")]
    if others:
        options.append(Option(FLAG, f"{first},{others[0]}", note=" for a range"))
        options.append(Option(FLAG, f"{first}+-{others[0]}", note=" for a date and its error"))
    return Remedy("; say {}", *options)
