"""Decide which columns of a file hold the date, and how, from their names or the user's word."""

import re
from typing import NamedTuple

from pqseriation._runtime.messages import Message, Option, Remedy
from pqseriation.io.source import Source, listed, quoted

_DATE = r"dates?|datum|datierung|years?|yrs?|jahr|ages?|alter|time|median|mean|cra|c14|14c"
# The first role that one of a name's words has is that of its column.
_ROLES = {
    "other": r"depth|tiefe|elevation|altitude|weight|count|id|lab|code|13c|c13|15n|n15|pmc|f14c",
    "start": r"from|start|begin|earl(y|iest)|min(imum)?|low(er)?|old(er|est)|after|tpq|von|anfang",
    "end": r"to|end|stop|latest|late|max(imum)?|high|upper|young(er|est)|before|taq|bis|ende",
    "error": r"±|err(ors?)?|sd|s d|std?(dev)?|stdev|dev(iation)?|se|sigma|σ|[12]s|uncertainty",
    "date": rf"{_DATE}|bp|bce?|ad|ce|ka|ma",
}
_ERAS = {
    "ka": r"ka|kya|kyr|kyrs",
    "Ma": r"ma|mya|myr|myrs",
    "b2k": r"b2k",
    "BP": r"bp|ago",
    "BC": r"bce?",
    "AD": r"ad|ce",
}
_RADIOCARBON = r"c14|14c|cra|radiocarbon|rcybp"
_GLUED = (
    r"(c14|14c|cal|age|date|years?|yrs?|y|ka|rcy)(?=(age|date|bp|bce?|ad|ce|sd|std|se|err\w*)+\b)"
)
FLAG = "date_columns"


class Columns(NamedTuple):
    """The positions of one or two cells, and the `joint` between them: "to" or "±".

    `prefix` is "after" or "before" for a column of open ends. An error is of `sigmas` standard
    deviations.
    """

    positions: tuple[int, ...]
    joint: str = ""
    prefix: str = ""
    sigmas: int = 1


def _words(name: str) -> str:
    """Cut a name such as C14Age, yrBP or age_cal_BP into lower-case words."""
    name = re.sub(r"\+/?-|±", " ± ", name.replace("¹⁴", "14"))
    name = re.sub(r"(?i)(?<![a-z])(b(?=\.[cp])|a(?=\.d))\.", r"\1", name)
    name = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=\d)(?=σ|sigma)", " ", name).lower()
    return " ".join(re.sub(_GLUED, r"\1 ", re.sub(r"[^\w±]|_", " ", name)).split())


def _has(name: str, pattern: str) -> bool:
    return bool(re.search(rf"(?<!\S)(?:{pattern})\d?(?!\S)", _words(name)))


def _role(name: str) -> str:
    if _has(name, "not before|not after"):
        return "start" if _has(name, "before") else "end"
    if _has(name, "age|date") and _has(name, "ago|before present"):
        return "date"
    return next((role for role, pattern in _ROLES.items() if _has(name, pattern)), "")


def era_of(names: list[str]) -> str:
    """Return the era that some columns' names give, or "" if they give none or both BC and AD."""
    text = " ".join(names).replace("before present", "BP")
    eras = [era for era, pattern in _ERAS.items() if _has(text, pattern)]
    if "BC" in eras and "AD" in eras:
        return ""
    return eras[0] if eras else "BP" if _has(text, _RADIOCARBON) else ""


def is_plain_age(names: list[str]) -> bool:
    """Return whether the columns are called ages, which may run either way, and name no era."""
    return _has(" ".join(names), "ages?|alter") and not era_of(names)


def _with_error(value: int, error: int, names: list[str]) -> Columns:
    is_double = _has(names[error], "2s|2 (sigma|σ|sd|se)|2sd|2se")
    return Columns((value, error), "±", sigmas=2 if is_double else 1)


def _alone(position: int, name: str) -> Columns:
    if _has(name, "tpq|not before") or (_has(name, "after") and not _has(name, "not")):
        return Columns((position,), prefix="after")
    is_before = _has(name, "taq|not after|before") and not _has(name, "present")
    return Columns((position,), prefix="before" if is_before else "")


def chosen_columns(source: Source, text: str, names: list[str]) -> Columns:
    """Return the columns that the user names: as date, as from,to or as age+-error."""
    parts = [text] if text in names else re.split(r"\s*(,|±|\+/?-)\s*", text.strip())
    positions = []
    for part in parts[::2]:
        position = names.index(part) if part in names else -1
        if position < 0 and part.isdecimal() and len(part) < 9:
            places = (k for k in range(len(names)) if source.column_in_file(k + 2) == int(part))
            position = next(places, -1)
        if position < 0 or len(parts) > 3:
            raise source.error(
                Option(FLAG) + f" takes one or two of the columns after the labels, as in date, "
                f"from,to or age+-error, and not {quoted(text)}; those are {listed(names)}"
            )
        positions.append(position)
    if len(positions) == 1:
        return _alone(positions[0], names[positions[0]])
    if parts[1] == ",":
        return Columns(tuple(positions), "to")
    return _with_error(positions[0], positions[1], names)


def columns_by_name(source: Source, names: list[str], numeric: list[int]) -> Columns:
    """Return the columns that the header shows to hold the date, among those with numbers."""
    if len(numeric) == 1:
        return _alone(numeric[0], names[numeric[0]])
    by_role: dict[str, list[int]] = {role: [] for role in (*_ROLES, "")}
    for k in numeric:
        by_role[_role(names[k])].append(k)
    starts, ends, errors, dates = (by_role[own] for own in ("start", "end", "error", "date"))
    if len(starts) == len(ends) == 1 and not dates:
        return Columns((starts[0], ends[0]), "to")
    if not (starts or ends):
        values = dates or (by_role[""] if errors else [])
        if len(values) == 1:
            own = [k for k in errors if k == values[0] + 1 or len(numeric) == 2]
            if own or not errors:
                return _with_error(values[0], own[0], names) if own else Columns((values[0],))
        if len(dates) == 2 and len({re.sub(r"\W*\d$", "", names[k]) for k in dates}) == 1:
            return Columns(tuple(dates), "to")  # such as date1 and date2
    raise source.error(
        f"the columns {listed([names[k] for k in numeric])} all hold numbers, and their names do "
        "not say how they make a date" + ways_to_choose(source, names, numeric)
    )


def ways_to_choose(source: Source, names: list[str], numeric: list[int]) -> Message:
    """Return the advice on naming the columns, with the first two that hold numbers."""
    first, second = (
        names[k] if re.fullmatch(r"\w+", names[k]) else source.column_in_file(k + 2)
        for k in numeric[:2]
    )
    return Remedy(
        "; say {}",
        Option(FLAG, f"{first}", note=" for one column"),
        Option(FLAG, f"{first},{second}", note=" for a range"),
        Option(FLAG, f"{first}+-{second}", note=" for a date and its error"),
    )
