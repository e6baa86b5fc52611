"""The leaves of a tree: from users' labels to positions, and back."""

from array import array
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any

import numpy as np

from pqseriation._runtime.forks import cached_property
from pqseriation._types import Array
from pqseriation.errors import InputError
from pqseriation.tree.labels import natural_order, short_repr
from pqseriation.tree.reduction.linked import MOST_LEAVES
from pqseriation.tree.shape import inverse

MAX_FOR_BUILTIN_MAX = 64  # up to this length, Python's `max` beats NumPy's
ARRAYS_PER_BATCH = 256  # their members stay in the cache between joining and checking


def as_list(items: Any, what: str) -> list[Any]:
    """Return an iterable as a list, with NumPy's scalars converted. `what` names it in errors."""
    if isinstance(items, np.ndarray) and items.ndim == 1 and items.dtype.kind in "biufUS":
        listed: list[Any] = items.tolist()
        return listed
    try:
        iterator = iter(items)
    except TypeError:
        raise InputError(f"{what} must be an iterable, not {short_repr(items)}") from None
    return list(iterator)


class Leaves:
    """Distinct labels in a fixed order. Each lookup table is built when it is first needed."""

    def __init__(self, labels: Sequence[Hashable]) -> None:
        self.labels = labels if isinstance(labels, range) else tuple(labels)
        self.n = len(labels)
        self._are_positions = isinstance(labels, range) and labels == range(self.n)

    @classmethod
    def checked(cls, given: int | Iterable[Hashable]) -> "Leaves":
        """Build the leaves from a user's number or labels, and raise if they are not valid."""
        if isinstance(given, int | np.integer) and not isinstance(given, bool):
            if given < 0:
                raise InputError(f"the number of leaves cannot be negative: {short_repr(given)}")
            given = range(given)
        labels = given if isinstance(given, range) else as_list(given, "leaves, unless a count,")
        if len(labels[: MOST_LEAVES + 1]) > MOST_LEAVES:  # `len` refuses a huge range
            raise InputError(f"a tree can have at most {MOST_LEAVES:,} leaves")
        leaves = cls(labels)
        if not isinstance(labels, range):
            leaves._check_distinct()
        return leaves

    def _check_distinct(self) -> None:
        with suppress(TypeError):
            if len(self._index) == self.n:
                return
        seen: dict[Hashable, Hashable] = {}
        for label in self.labels:
            try:
                is_repeat = label in seen
            except TypeError:
                raise InputError(f"the leaf {short_repr(label)} is not hashable") from None
            if is_repeat:
                first, second = short_repr(seen[label]), short_repr(label)
                note = "" if first == second else f": it equals {first}"
                raise InputError(f"the leaf {second} is given twice{note}")
            seen[label] = label

    @cached_property
    def _index(self) -> dict[Hashable, int]:
        return dict(zip(self.labels, range(self.n), strict=True))

    @cached_property
    def as_tuple(self) -> tuple[Hashable, ...]:
        return tuple(self.labels)

    @cached_property
    def _objects(self) -> Array:
        """The labels as a NumPy array of objects."""
        return np.fromiter(self.labels, dtype=object, count=self.n)

    @cached_property
    def ranks(self) -> Array:
        """Where each leaf stands in the natural order of labels."""
        return np.arange(self.n) if self._are_positions else inverse(natural_order(self.labels))

    def lists_at(self, positions: Array) -> Any:
        """Return the labels at these positions, in lists nested like the array."""
        return (positions if self._are_positions else self._objects.take(positions)).tolist()

    def at(self, positions: Array) -> tuple[Any, ...]:
        """Return the labels at these positions."""
        return tuple(self.lists_at(positions))

    def positions(self, labels: Iterable[Hashable], what: str = "a set") -> Array:
        """Return the positions of labels as int32. An unknown label is an `InputError`."""
        listed = as_list(labels, what)
        if self._are_positions:
            try:
                packed = array("I", listed)
            except (TypeError, OverflowError):
                pass
            else:
                largest = (
                    np.max(packed) if len(packed) > MAX_FOR_BUILTIN_MAX else max(packed, default=-1)
                )
                if largest < self.n:
                    return np.frombuffer(packed, np.int32)
        try:
            return np.fromiter(map(self._index.__getitem__, listed), np.int32, len(listed))
        except (KeyError, TypeError):
            unknown = next(label for label in listed if not self._contains(label))
        raise InputError(
            f"{short_repr(unknown)} is not a leaf of this tree{self._describe_leaves()}"
        )

    def _contains(self, label: Any) -> bool:
        try:
            return label in self._index
        except TypeError:
            return False

    def _describe_leaves(self) -> str:
        """Return the end of an error message, which names the first few leaves."""
        if not self.n:
            return ", which has none"
        some = ", ".join(map(short_repr, self.labels[:3]))
        return f", whose leaves are {some}" + (f" and {self.n - 3:,} more" if self.n > 3 else "")

    def distinct(self, labels: Iterable[Hashable]) -> Array:
        """Return the positions of labels, and raise if one is repeated."""
        positions = self.positions(labels, "an order")
        ordered = np.sort(positions)
        repeats = ordered[1:][ordered[1:] == ordered[:-1]]
        if len(repeats):
            raise InputError(f"the leaf {short_repr(self.labels[repeats[0]])} is given twice")
        return positions

    def permutation(self, order: Iterable[Hashable]) -> Array:
        """Return the positions of an order's labels, and raise unless it has every leaf once."""
        positions = self.distinct(order)
        if len(positions) < self.n:
            missing = np.bincount(positions, minlength=self.n).argmin()
            raise InputError(
                f"the leaf {short_repr(self.labels[missing])} is missing from the order"
            )
        return positions

    def pack(self, sets: Iterable[Iterable[Hashable]]) -> tuple[Array, Array]:
        """Return bounds and positions: set i is `positions[bounds[i]:bounds[i + 1]]`."""
        listed = as_list(sets, "sets")
        if self._are_positions and listed and isinstance(listed[0], np.ndarray):
            with suppress(TypeError, ValueError):
                return self._pack_arrays(listed)
        if not set(map(type, listed)) <= {list, tuple, set, frozenset, range}:
            listed = [as_list(members, "each set") for members in listed]
        return _set_bounds(listed), self.positions(chain.from_iterable(listed))

    def _pack_arrays(self, arrays: list[Array]) -> tuple[Array, Array]:
        """Do what `pack` does for integer arrays, without a Python object for each member.

        Raise `TypeError` or `ValueError` if they are not valid positions. `pack` then falls back on
        its general path, which names the fault.
        """
        sizes, parts = [0], []
        for low in range(0, len(arrays), ARRAYS_PER_BATCH):
            some = arrays[low : low + ARRAYS_PER_BATCH]
            part = np.concatenate(some)
            if type(part) is not np.ndarray or part.ndim != 1 or part.dtype.kind not in "iu":
                raise TypeError
            if len(part) and not 0 <= part.min() <= part.max() < self.n:
                raise ValueError
            sizes += map(len, some)
            parts.append(part.astype(np.int32))
        return np.fromiter(sizes, np.int64, len(sizes)).cumsum(), np.concatenate(parts)


def _set_bounds(sets: list[Any]) -> Array:
    """Return where each set starts, and where the last ends, once they are concatenated."""
    return np.fromiter(chain([0], map(len, sets)), np.int64, len(sets) + 1).cumsum()
