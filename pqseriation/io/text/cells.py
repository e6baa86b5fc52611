"""Classify one cell as a number, a missing value or a label."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from pqseriation._types import Kind

MISSING = frozenset(
    ["", "*", "-", "--", "–", "\u2014", ".", "?", "na", "n/a", "#n/a", "<na>", "nan", "null"]
)
KIND_NAMES: dict[str, Kind] = {
    "similarity": "similarity",
    "dissimilarity": "dissimilarity",
    "distance": "dissimilarity",
}
_LABEL_HEADING = (  # what people call the column of labels
    r"(?:.*[\W_])?(?i:id|name|label|number|no|nr)s?\.?|.*[a-z](?:I[dD]|Name)|(?i:index|item|object|"
    r"point|row|sample|site|grave|context|unit|assemblage|deposit|layer|level|plot|taxon|species|"
    r"year|(?:dis)?similarity|distance)s?"
)
_BOOLEANS = {"TRUE": "1", "FALSE": "0", "True": "1", "False": "0"}
_FORMULA_START = re.compile(r"'*[=+\-@\t\r]")
_TO_PYTHON_NUMBER = {
    ".": str.maketrans("−", "-", ", '\u2019\xa0\u202f\u2009"),
    ",": str.maketrans("−,", "-.", ". '\u2019\xa0\u202f\u2009"),
}


@lru_cache
def _number_pattern(decimal: str) -> re.Pattern[str]:
    point, group = re.escape(decimal), "," if decimal == "." else "."
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{group} '\u2019\xa0\u202f\u2009]\d{{3}})+)"
    finite = rf"(?:{whole}(?:{point}\d*)?|{point}\d+)(?:e[+\-−]?\d+)?"
    return re.compile(rf"[+\-−]?(?:{finite}|inf|infinity)", re.IGNORECASE)


def plain_number(cell: str, decimal: str) -> str | None:
    """Return a number as Python spells it, or None if the cell holds none.

    >>> plain_number("1.234,5", ","), plain_number("1.234,5", ".")
    ('1234.5', None)
    """
    if not cell.isascii():  # full-width digits and points, but not ² or ½
        cell = re.sub("[\uff01-\uff5e]", lambda wide: chr(ord(wide[0]) - 0xFEE0), cell)
    if _number_pattern(decimal).fullmatch(cell):
        return cell.translate(_TO_PYTHON_NUMBER[decimal])
    return _BOOLEANS.get(cell)


def is_number(cell: str) -> bool:
    """Return whether the cell is a number under either decimal mark."""
    return cell.isdecimal() or bool(plain_number(cell, ".") or plain_number(cell, ","))


def is_fraction(cell: str) -> bool:
    """Return whether the cell is a number with decimals that are not all 0."""
    return re.search(r"[.,]\d*[1-9]\d*$", cell) is not None and is_number(cell)


def is_missing(cell: str) -> bool:
    """Return whether the cell is empty or stands for an unknown value."""
    return cell.lower() in MISSING


def is_word(cell: str) -> bool:
    """Return whether the cell is text, and so neither a number nor a missing value."""
    return not is_missing(cell) and not is_number(cell)


def is_label_heading(cell: str) -> bool:
    """Return whether a header's cell is a usual name for the column of labels.

    >>> is_label_heading("Grave"), is_label_heading("SampleID"), is_label_heading("Madrid")
    (True, True, False)
    """
    return re.fullmatch(_LABEL_HEADING, cell) is not None


def escape_formula(label: str) -> str:
    """Put an apostrophe before a label that a spreadsheet would run as a formula.

    >>> escape_formula("=1+1"), as_label(escape_formula("=1+1")), escape_formula("a")
    ("'=1+1", '=1+1', 'a')
    """
    is_plain_number = re.fullmatch(r"-\d+(\.\d+)?([eE][-+]?\d+)?", label, re.ASCII)
    return "'" + label if _FORMULA_START.match(label) and not is_plain_number else label


def unescape_formula(cell: str) -> str:
    """Undo `escape_formula`."""
    return cell[1:] if cell.startswith("'") and _FORMULA_START.match(cell) else cell


def as_label(cell: str) -> str:
    """Return the label in a cell, with `escape_formula` undone and in Unicode's normal form NFC."""
    cell = unescape_formula(cell)
    return cell if cell.isascii() else unicodedata.normalize("NFC", cell)


def normalize_label(label: str) -> str:
    """Return a label without its case, its punctuation and the changes that R makes to names.

    >>> normalize_label("Hook of Holland") == normalize_label("hook.of.holland")
    True
    >>> normalize_label("X007")
    '007'
    """
    if re.fullmatch(r"\d{1,9}(\.\d+([eE][-+]\d\d)?|[eE][-+]\d\d)", label):
        label = f"{float(label):.12g}"  # pandas writes 7.0 for 7
    folded = unicodedata.normalize("NFKC", label).casefold()
    return re.sub(r"^x(?=[\d\W_])|[\W_]", "", folded) or label


def have_same_labels(ours: Sequence[str], theirs: Sequence[str]) -> bool:
    """Return whether two lists of distinct labels name the same things, in any order."""
    if len(ours) != len(theirs) or len(set(ours)) != len(ours):
        return False
    return set(ours) == set(theirs) or sorted(map(normalize_label, ours)) == sorted(
        map(normalize_label, theirs)
    )
