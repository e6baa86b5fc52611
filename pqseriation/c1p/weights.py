"""Read the weights and the groups that a user gives to sets or to items."""

import math
from collections.abc import Hashable, Mapping, Sequence, Set
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real
from typing import Any, NamedTuple

import numpy as np

from pqseriation._types import Array
from pqseriation.errors import InputError
from pqseriation.matrix.foreign.sources import as_labels


class IntegerWeights(NamedTuple):
    """Exact weights, as integer `multiples` of 1 / `denominator`."""

    multiples: list[int]
    denominator: int

    def in_user_units(self, total: int) -> int | float:
        """Convert a sum of `multiples` back to the scale of the weights that the user gave."""
        return total if self.denominator == 1 else total / self.denominator


def _align_with_names(values: Any, names: Sequence[Hashable], what: str, noun: str) -> list[Any]:
    """Return a value for each name, from a sequence or from a mapping."""
    if isinstance(values, str | Set) or not np.iterable(values):
        each = "a number" if what == "weights" else "a label"
        raise InputError(f"{what} must hold {each} for each {noun}, not {values!r:.60}")
    if hasattr(values, "items"):  # a mapping, or a series, which may go by position instead
        by_name = dict(values.items())
        if len(by_name) < len(list(values)):
            raise InputError(
                f"the {what} repeat a name: give them as a list, in the {noun}s' order"
            )
        lacking = [name for name in names if name not in by_name]
        if lacking and (isinstance(values, Mapping) or len(lacking) < len(names)):
            raise InputError(f"the {what} lack the {noun} {lacking[0]!r}")
        if not lacking:
            values = [by_name[name] for name in names]
    given = list(values)
    if len(given) != len(names):
        raise InputError(f"there are {len(given):,} {what} for {len(names):,} {noun}s")
    return given


def read_weights(weights: Any, names: Sequence[Hashable], noun: str) -> IntegerWeights:
    """Return the weights exactly. A float counts as the decimal that it prints as."""
    if weights is None:
        return IntegerWeights([1] * len(names), 1)
    given = zip(_align_with_names(weights, names, "weights", noun), names, strict=True)
    exact = [_as_fraction(weight, f"{noun} {name!r}") for weight, name in given]
    denominator = math.lcm(*{weight.denominator for weight in exact})
    return IntegerWeights([int(weight * denominator) for weight in exact], denominator)


def _as_fraction(weight: Any, owner: str) -> Fraction:
    value = weight.item() if isinstance(weight, np.generic) else weight
    is_finite = isinstance(value, Rational) or (
        isinstance(value, Real | Decimal) and math.isfinite(value)
    )
    if not is_finite or value < 0:
        raise InputError(
            f"the weight of {owner} must be a finite number, 0 or more, not {value!r:.60}"
        )
    return Fraction(value if isinstance(value, Rational) else str(weight))


def _is_label(value: Any) -> bool:
    """Return whether a value is hashable, and is no mark for a missing value such as NaN."""
    try:
        hash(value)
    except TypeError:
        return False
    return value is not None and (value == value) is True


def read_groups(groups: Any, names: Sequence[Hashable]) -> tuple[Sequence[Hashable], Array]:
    """Return the distinct group labels, and for each set the index of its group among them."""
    given = as_labels(_align_with_names(groups, names, "groups", "set"))
    for group, name in zip(given, names, strict=True):
        if not _is_label(group):
            raise InputError(f"the group of set {name!r} must be a label, not {group!r:.60}")
    distinct: list[Any] = list(dict.fromkeys(given))
    if all(isinstance(group, int) for group in distinct):
        distinct.sort()
    position = {group: k for k, group in enumerate(distinct)}
    return tuple(distinct), np.array([position[group] for group in given], np.intp)
