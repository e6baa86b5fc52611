"""The labels of leaves: how they are sorted, quoted in messages, and checked for storing."""

import numbers
import re
import reprlib
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from pqseriation._types import Array

MAX_TUPLE_DEPTH = 16
INT_LABEL_LIMIT = 10**600  # `str` and `int` may refuse more digits, depending on a setting
STORABLE_TYPES = "str, int, float, bool, None and tuples of those"

# Labels of different types are sorted in this order.
_NONE, _NUMBER, _TEXT, _BYTES, _TUPLE, _SET, _OTHER = range(7)

_DIGITS = re.compile(r"[0-9]+")
_SURROGATE_PAIR = re.compile("[\ud800-\udbff][\udc00-\udfff]")

_short_repr = reprlib.Repr()
_short_repr.maxstring = _short_repr.maxother = 80


class UnstorableLabel(Exception):
    """A label would not come back equal from text or JSON."""


def short_repr(value: object) -> str:
    """Return a value's repr for a message, shortened if it is long."""
    if isinstance(value, np.number | np.str_ | np.bool_) and not isinstance(value, np.timedelta64):
        value = value.item()
    if isinstance(value, int) and abs(value) >= INT_LABEL_LIMIT:
        return f"<an integer of {value.bit_length():,} bits>"
    return _short_repr.repr(value)


def to_builtin(label: Any, depth: int = 0) -> Any:
    """Convert a label, such as a NumPy integer, to an equal one of a built-in type.

    Raise `UnstorableLabel` if there is none that the text and JSON forms can hold.
    """
    value: Any
    if label is None:
        return None
    if isinstance(label, str) and not _SURROGATE_PAIR.search(label):
        value = str.__str__(label)
    elif isinstance(label, bool | np.bool_):
        value = bool(label)
    elif isinstance(label, int | np.integer) and not isinstance(label, np.timedelta64):
        value = int(label)
        if abs(value) >= INT_LABEL_LIMIT:
            raise UnstorableLabel
    elif isinstance(label, float | np.floating):
        value = float(label)
    elif isinstance(label, tuple) and depth < MAX_TUPLE_DEPTH:
        value = tuple(to_builtin(item, depth + 1) for item in label)
    else:
        raise UnstorableLabel
    if value != label or hash(value) != hash(label):
        raise UnstorableLabel
    return value


def _sortable_digits(digits: re.Match[str]) -> str:
    """Prefix a run of digits with its length, so that runs sort as numbers do."""
    number = digits[0].lstrip("0")
    return f"0{chr(min(len(number), 0x10FFFF))}{number}"


def _natural_text_key(text: str) -> tuple[str, str]:
    """Return a sort key that ignores case and compares runs of digits as numbers."""
    return _DIGITS.sub(_sortable_digits, text.casefold()), text


def _is_real_number(label: Any) -> bool:
    """Return whether a label is a number that has a place on the real line, unlike NaN."""
    if isinstance(label, np.timedelta64) or not isinstance(label, numbers.Number):
        return False
    number: Any = label
    return bool(number == number and getattr(number, "imag", None) == 0)


def _sort_key(label: Any, depth: int = 0) -> tuple[Any, ...]:
    """Return a key that compares with that of any label, and is the same for equal labels."""
    if label is None:
        return (_NONE,)
    if isinstance(label, str):
        return (_TEXT, *_natural_text_key(str.__str__(label)))
    if isinstance(label, np.bool_):
        return (_NUMBER, int(label))
    if _is_real_number(label):
        return (_NUMBER, label.real.item() if isinstance(label, np.generic) else label.real)
    if isinstance(label, bytes):
        return (_BYTES, label)
    if isinstance(label, tuple | frozenset):
        if depth >= MAX_TUPLE_DEPTH:
            return (_OTHER, "", "", "", hash(label), id(label))
        keys = [_sort_key(item, depth + 1) for item in label]
        return (_TUPLE, keys) if isinstance(label, tuple) else (_SET, sorted(keys))
    # The default repr holds an address, in which equal objects differ.
    kind: Any = type(label)
    text = "" if kind.__repr__ is object.__repr__ else repr(label)
    return (_OTHER, kind.__qualname__, *_natural_text_key(text), hash(label), id(label))


def natural_order(labels: Sequence[Hashable]) -> Array:
    """Return the positions of the labels, from the least label to the greatest.

    >>> labels = ["p10", "p2", 10, 9.5, None, ("a", 1), "P3"]
    >>> [labels[i] for i in natural_order(labels)]
    [None, 9.5, 10, 'p2', 'P3', 'p10', ('a', 1)]
    """
    kinds = set(map(type, labels))
    keys: Sequence[Any] = labels if kinds <= {int} else [_sort_key(label) for label in labels]
    return np.array(sorted(range(len(keys)), key=keys.__getitem__), dtype=np.int32)
