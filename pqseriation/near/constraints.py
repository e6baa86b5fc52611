"""The precedences that all the directed orders obey, and the classes that remain undecided."""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from pqseriation._runtime.forks import cached_property
from pqseriation._runtime.threads import checkpoint, interruptible
from pqseriation._types import Array
from pqseriation.near.classes import contradicted_pairs

Pair: TypeAlias = tuple[int, int]  # the statement that the first point is before the second


def rows_to_bitmasks(rows: Array) -> list[int]:
    """Return each Boolean row as a bit mask."""
    packed = np.packbits(rows, axis=1, bitorder="little")
    return [int.from_bytes(row.tobytes(), "little") for row in packed]


def bitmasks_to_rows(masks: list[int], n: int) -> Array:
    """Return each bit mask as a Boolean row of n places."""
    width = n // 8 + 1
    packed = np.frombuffer(b"".join(mask.to_bytes(width, "little") for mask in masks), np.uint8)
    return np.unpackbits(packed.reshape(-1, width), axis=1, count=n, bitorder="little").view(bool)


def set_bits(mask: int) -> Iterator[int]:
    """Yield the positions of the bits that are 1, in rising order."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


class Constraints:
    """The implication `classes`, and the partial order `before` of the pairs that are settled.

    The *directed* orders are the linear extensions of `before` in which each class is wholly true
    or wholly false. The other fitting orders are their reverses. A class is *undecided* if it is
    not settled and has several statements.
    """

    def __init__(self, classes: Array, before: Array) -> None:
        self.n, self.classes, self.before = len(classes), classes, before

    def reversed(self) -> "Constraints":
        """Return the constraints of the reversed orders."""
        return Constraints(self.classes.T, self.before.T)

    @cached_property
    def successors(self) -> list[int]:
        """For each point, a bit mask of those that are settled to come after it."""
        return rows_to_bitmasks(self.before)

    @cached_property
    def predecessors(self) -> list[int]:
        """For each point, a bit mask of those that are settled to come before it."""
        return rows_to_bitmasks(self.before.T)

    @cached_property
    def _is_undecided(self) -> Array:
        is_shared = np.bincount(self.classes.ravel()) > 1
        return np.asarray(is_shared[self.classes] & ~self.before & ~self.before.T)

    @cached_property
    def undecided_partners(self) -> list[int]:
        """For each x, a bit mask of the y for which "x is before y" is in an undecided class."""
        return rows_to_bitmasks(self._is_undecided)

    @cached_property
    def undecided_classes(self) -> dict[int, list[Pair]]:
        """The statements of each undecided class, by the number of the class."""
        found: dict[int, list[Pair]] = {}
        pairs = np.argwhere(self._is_undecided).tolist()
        for number, (x, y) in zip(self.classes[self._is_undecided].tolist(), pairs, strict=True):
            found.setdefault(number, []).append((x, y))
        return found

    @cached_property
    def same_side_groups(self) -> list[list[int]]:
        """For each point, bit masks of the groups that must lie wholly on one side of it.

        Groups whose side is already settled are left out.
        """
        found: list[list[int]] = [[] for _ in range(self.n)]
        for statements in self.undecided_classes.values():
            groups: dict[int, int] = {}
            for x, z in statements:
                groups[z] = groups.get(z, 0) | 1 << x
            for z, group in groups.items():
                if group.bit_count() > 1:
                    found[z].append(group)
        return found


def propagate_constraints(classes: Array) -> Constraints | None:
    """Take the largest class as true and settle all that follows, or return None on a conflict."""
    if contradicted_pairs(classes).any():
        return None
    before = interruptible(classes.size, _transitive_closure, classes)
    return None if before is None else Constraints(classes, before)


def _transitive_closure(classes: Array) -> Array | None:
    """Return the Boolean matrix of all statements "x is before z" that the largest class implies.

    Statements are added by transitivity, each along with its whole implication class, until nothing
    changes. Return None if a cycle arises.
    """
    sizes = np.bincount(classes.ravel())
    sizes[classes.diagonal()] = 0
    # Of equally large classes, take the first in the matrix: SciPy's numbering may change.
    first = classes.flat[np.argmax((sizes == sizes.max())[classes])]
    is_true = np.arange(len(sizes)) == first
    while True:
        checkpoint()
        before = is_true[classes]
        if (before & before.T).any():
            return None
        paths = before.astype(np.float32)
        is_new = (paths @ paths > 0) & ~before
        if not is_new.any():
            return np.asarray(before)
        is_true[classes[is_new]] = True
