"""The public class for circular orders. A `PQTree` of all the leaves but one does the work."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from typing import Any, Self

import numpy as np

from pqseriation._types import Array, Seed
from pqseriation.errors import InputError
from pqseriation.tree.forms import json_form
from pqseriation.tree.forms import text as text_form
from pqseriation.tree.labels import short_repr
from pqseriation.tree.leaves import Leaves, as_list
from pqseriation.tree.pqtree import (
    MOST_LEAVES_IN_REPR,
    PQTree,
    TreePictureMixin,
    different_leaves_error,
)
from pqseriation.tree.rings import close_ring, cut_at
from pqseriation.tree.shape import Shape, inverse

PICKLE_VERSION = 1


class PCTree(TreePictureMixin):
    """A PC-tree: a set of circular orders of some leaves, held without listing them.

    The tree has no root. The neighbours of a P-node, written ``( )``, can stand round it in any
    order. Those of a C-node, written ``[ ]``, stand as written or mirrored. A *reduction* keeps
    only the orders in which a given set of leaves is an *arc*, an unbroken part of the circle.

    The rotations of an order count as one, and its two directions as two. Orders are returned
    starting from the least leaf, and ``order in tree`` accepts any rotation. The operators ``==``,
    ``<=`` and ``&`` work as for a `PQTree`.

    Parameters
    ----------
    leaves : int or iterable of hashable
        Distinct labels, or a number n for the leaves 0 to n - 1. The new tree allows all (n - 1)!
        circular orders of them.

    Raises
    ------
    InputError
        If a leaf is repeated or cannot be hashed.

    See Also
    --------
    PQTree : The same for orders on a line.

    References
    ----------
    W.-L. Hsu and R. M. McConnell, PC trees and circular-ones arrangements, Theoret. Comput. Sci.
    296 (2003).

    Examples
    --------
    >>> tree = PCTree("abcde")
    >>> tree.reduce_all(["ab", "bc", "ea"])
    True
    >>> print(tree)
    circular [a b c d e]
    >>> tree.count(), "cdeab" in tree
    (2, True)
    """

    def __init__(self, leaves: int | Iterable[Hashable]) -> None:
        checked = Leaves.checked(leaves)
        self._set_state(checked, Shape.free(checked.n))

    @classmethod
    def _of(cls, leaves: Leaves, ring: Shape) -> Self:
        """Build a tree from parts that are known to be valid."""
        tree = cls.__new__(cls)
        tree._set_state(leaves, ring)
        return tree

    def _set_state(self, leaves: Leaves, ring: Shape) -> None:
        """Store a circular shape as its least leaf and the PQ-tree of the other leaves.

        Always cutting at the least leaf makes equal trees print, list and draw alike.
        """
        self._leaves = leaves
        self._cut = int(leaves.ranks.argmin()) if leaves.n else 0  # that leaf's position
        self._head = leaves.as_tuple[self._cut : self._cut + 1]  # its label, as a tuple
        self._rest = _cut_open(leaves, ring, self._cut)  # the PQ-tree of the other leaves

    def _ring(self) -> Shape:
        """Return the canonical shape of all the leaves, whose root is to be read as a circle."""
        rest = self._rest._store.canonical()
        return close_ring(rest, self._cut) if self._head else rest

    def _unrolled(self) -> PQTree:
        """Return the same nodes as a PQ-tree. It has the same frontier, but not the same orders."""
        return PQTree._of(self._leaves, self._ring())

    # Reducing

    def reduce(self, members: Iterable[Hashable]) -> bool:
        """Keep only the orders in which the given leaves are an arc.

        The amortized time is proportional to the size of the set, or to that of the tree if the set
        holds the least leaf.

        Parameters
        ----------
        members : iterable of hashable
            The leaves that must stand together.

        Returns
        -------
        bool
            False if the tree has no such order. The tree then stays as it was.

        Raises
        ------
        InputError
            If a member is not a leaf.
        """
        return self.reduce_all([members])

    def reduce_all(self, sets: Iterable[Iterable[Hashable]]) -> bool:
        """Reduce by all the given sets, or by none of them.

        Parameters
        ----------
        sets : iterable of iterable of hashable
            The sets that must each be an arc.

        Returns
        -------
        bool
            False if no order of the tree suits all the sets. The tree then stays as it was.

        Raises
        ------
        InputError
            If a member of any set is not a leaf.
        """
        arcs = [self._side_without_cut(members) for members in as_list(sets, "sets")]
        return self._rest._store.reduce(*Leaves(range(self._rest._leaves.n)).pack(arcs)) < 0

    def _side_without_cut(self, members: Iterable[Hashable]) -> Array:
        """Return the set, or its complement if it holds the cut leaf, as positions in `_rest`.

        A set is an arc exactly when its complement is one.
        """
        positions = self._leaves.positions(members)
        if self._cut in positions:
            positions = np.delete(np.arange(self._leaves.n), positions)
        return positions - (positions > self._cut)

    # Counting and listing

    @property
    def leaves(self) -> tuple[Any, ...]:
        """The leaves in the order in which they were given."""
        return self._leaves.as_tuple

    def count(self, up_to_reversal: bool = False) -> int:
        """Return the exact number of circular orders.

        Parameters
        ----------
        up_to_reversal : bool, default False
            Whether an order and its reverse count as one.

        Returns
        -------
        int
            The number of orders. The rotations of an order count as one.

        Examples
        --------
        >>> PCTree(5).count(), PCTree(5).count(up_to_reversal=True)
        (24, 12)
        """
        return self._rest.count(up_to_reversal)

    def frontier(self) -> tuple[Any, ...]:
        """Return the order in which the tree is shown.

        Returns
        -------
        tuple
            The lexicographically least order, with labels compared as for `PQTree.frontier`.
        """
        return self._head + self._rest.frontier()

    def orders(
        self, start: int = 0, stop: int | None = None, up_to_reversal: bool = False
    ) -> Iterator[tuple[Any, ...]]:
        """Iterate over the circular orders, or over a range of them.

        Parameters
        ----------
        start : int, default 0
            The rank of the first order, counting from 0. The orders before it are not generated.
        stop : int, optional
            The rank at which to stop, which is not included. By default, all orders follow.
        up_to_reversal : bool, default False
            Whether an order and its reverse count as one.

        Returns
        -------
        iterator of tuple
            The orders as tuples of leaves, each starting from the least leaf.

        Raises
        ------
        InputError
            If `start` or `stop` is negative or not an integer.

        Examples
        --------
        >>> ["".join(order) for order in PCTree.parse("circular (c d (a b))").orders()]
        ['abcd', 'abdc', 'acdb', 'adcb']
        """
        return map(self._head.__add__, self._rest.orders(start, stop, up_to_reversal))

    def sample(self, rng: Seed = None) -> tuple[Any, ...]:
        """Draw one of the circular orders uniformly at random.

        Parameters
        ----------
        rng : int or numpy.random.Generator, optional
            A seed or a generator. For many draws, pass the same generator each time.

        Returns
        -------
        tuple
            The leaves in that order, starting from the least.
        """
        return self._head + self._rest.sample(rng)

    def __contains__(self, order: object) -> bool:
        try:
            positions = self._leaves.permutation(order)  # type: ignore[arg-type]
        except InputError:
            return False
        if not self._head:
            return True
        rotated = np.roll(positions, -int(np.argmax(positions == self._cut)))
        return self._leaves.at(rotated[1:]) in self._rest

    # Comparing and combining

    def _cut_at_same_leaf(self, other: PCTree) -> PQTree | None:
        """Return the other tree, cut at the same leaf as this one; None if the leaves differ."""
        if set(self.leaves) != set(other.leaves):
            return None
        if self._head == other._head:
            return other._rest
        return _cut_open(other._leaves, other._ring(), other.leaves.index(self._head[0]))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, PCTree):
            return NotImplemented
        return self._rest == self._cut_at_same_leaf(other)

    def __le__(self, other: PCTree) -> bool:
        """Return whether every order of this tree is one of `other`."""
        if not isinstance(other, PCTree):
            return NotImplemented
        theirs = self._cut_at_same_leaf(other)
        return theirs is not None and self._rest <= theirs

    def __lt__(self, other: PCTree) -> bool:
        if not isinstance(other, PCTree):
            return NotImplemented
        return self <= other and self != other

    def __and__(self, other: PCTree) -> Self | None:
        """Return the tree of the orders that both have, or None if there is no such order."""
        if not isinstance(other, PCTree):
            return NotImplemented
        theirs = self._cut_at_same_leaf(other)
        if theirs is None:
            raise different_leaves_error(self.leaves, other.leaves)
        both = self.copy()
        return both if both._rest.reduce_all(theirs.sets()) else None

    # Copying and storing

    def copy(self) -> Self:
        """Return an independent copy.

        Returns
        -------
        PCTree
            An equal tree. Reducing either tree does not affect the other.
        """
        return self._of(self._leaves, self._ring())

    __copy__ = copy

    def __deepcopy__(self, memo: object) -> Self:
        return self.copy()

    def __getstate__(self) -> dict[str, Any]:
        return {"version": PICKLE_VERSION, **self._unrolled().__getstate__()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        json_form.check_version(state.get("version"), PICKLE_VERSION)
        unrolled = PQTree.__new__(PQTree)
        unrolled.__setstate__(state)
        self._set_state(unrolled._leaves, unrolled._store.shape())

    def __str__(self) -> str:
        return text_form.write_ring(self._ring(), self._leaves)

    def __repr__(self) -> str:
        if self._leaves.n > MOST_LEAVES_IN_REPR:
            return f"<PCTree of {self._leaves.n:,} leaves>"
        return f"PCTree.parse({str(self)!r})"

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read a tree from the text that `str` writes.

        Parameters
        ----------
        text : str
            The word "circular", and then a tree as `PQTree.parse` reads it. The last child of the
            outermost node stands next to its first.

        Returns
        -------
        PCTree
            The tree, with its `leaves` sorted.

        Raises
        ------
        InputError
            If the text is malformed. The message gives the line and the column.

        Examples
        --------
        >>> print(PCTree.parse("circular [c (d e) a b]"))
        circular [a b c (d e)]
        """
        if not isinstance(text, str):
            raise InputError(f"text must be a str, not {short_repr(text)}")
        unrolled = PQTree.parse(text_form.without_circular_prefix(text))
        return cls._of(unrolled._leaves, unrolled._store.shape())

    def to_json(self) -> str:
        """Write the tree as JSON, which later releases will read too.

        Returns
        -------
        str
            One JSON object with a format version. It keeps the order of `leaves`.

        Raises
        ------
        InputError
            If a leaf is not a str, int, float, bool, None or tuple of those, or is NaN.
        """
        return json_form.write(self._ring(), self._leaves, json_form.PC_FORMAT)

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        """Read a tree from the JSON that `to_json` writes.

        Parameters
        ----------
        text : str or bytes
            The JSON.

        Returns
        -------
        PCTree
            A tree that equals the one that was written.

        Raises
        ------
        InputError
            If the text is not such JSON. The message says where.
        """
        return cls._of(*json_form.read(text, json_form.PC_FORMAT))


def _cut_open(leaves: Leaves, ring: Shape, position: int) -> PQTree:
    """Cut the circle at one leaf, and return the PQ-tree of the orders of the other leaves."""
    others = np.flatnonzero(np.arange(leaves.n) != position)
    kept = Leaves(leaves.at(others))
    kept.ranks = inverse(leaves.ranks[others].argsort())
    return PQTree._of(kept, cut_at(ring, position))
