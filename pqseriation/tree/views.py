"""Read-only views of a tree as it was when they were made."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Literal, overload

from pqseriation.tree.labels import short_repr
from pqseriation.tree.leaves import Leaves
from pqseriation.tree.orders.counting import count_orders
from pqseriation.tree.orders.queries import defining_spans
from pqseriation.tree.shape import Shape

MAX_SETS_IN_REPR = 50
MAX_MEMBERS_IN_REPR = 1_000


class Node:
    """A node of a `PQTree`, reached from `PQTree.root`. A later reduction does not change it.

    Attributes
    ----------
    kind : {"P", "Q", "leaf"}
        The kind of node.
    children : tuple of Node
        The children from left to right. A leaf has none.
    size : int
        The number of leaves below the node, or 1 for a leaf.
    leaves : tuple
        Those leaves, in the order of the tree's frontier.
    label : hashable
        The label of a leaf. An inner node does not have this attribute.

    Examples
    --------
    >>> from pqseriation import PQTree
    >>> root = PQTree.parse("[(a b c) d e]").root
    >>> root.kind, root.size, root.count()
    ('Q', 5, 12)
    >>> root.children
    (<P-node of 3 leaves>, <leaf 'd'>, <leaf 'e'>)
    """

    __slots__ = ("_inner", "_leaves", "_shape", "_start")

    def __init__(self, shape: Shape, leaves: Leaves, inner: int, start: int) -> None:
        self._shape, self._leaves = shape, leaves
        self._inner = inner  # the number of an inner node in the shape, or -1 for a leaf
        self._start = start  # the place of the node's first leaf

    @property
    def kind(self) -> Literal["P", "Q", "leaf"]:
        """The kind of node: "P", "Q" or "leaf"."""
        if self._inner < 0:
            return "leaf"
        return "Q" if self._shape.is_q[self._inner] else "P"

    @property
    def children(self) -> tuple[Node, ...]:
        """The children from left to right. A leaf has none."""
        if self._inner < 0:
            return ()
        shape = self._shape
        own = shape.edges_of(self._inner)
        pairs = zip(shape.edges.child[own].tolist(), shape.edges.start[own].tolist(), strict=True)
        return tuple(Node(shape, self._leaves, inner, start) for inner, start in pairs)

    @property
    def size(self) -> int:
        """The number of leaves below the node; 1 for a leaf."""
        return 1 if self._inner < 0 else int(self._shape.stop[self._inner]) - self._start

    @property
    def leaves(self) -> tuple[Any, ...]:
        """The leaves below the node, in the order of the tree's frontier."""
        return self._leaves.at(self._shape.frontier[self._start : self._start + self.size])

    @property
    def label(self) -> Any:
        """The label of a leaf. An inner node raises `AttributeError`, since None is a label."""
        if self._inner >= 0:
            raise AttributeError(f"only a leaf has a label, and this is a {self.kind}-node")
        return self._leaves.labels[self._shape.frontier[self._start]]

    def count(self) -> int:
        """Return the number of orders of the leaves below the node.

        Returns
        -------
        int
            The exact number, in which an order and its reverse count as two.
        """
        if self._inner < 0:
            return 1
        below = slice(self._inner, self._shape.subtree_end[self._inner])
        return count_orders(self._shape.degree[below], self._shape.is_q[below])

    def _identity(self) -> tuple[int, int, int]:
        return id(self._shape), self._inner, self._start

    def __eq__(self, other: object) -> bool:
        return self._identity() == other._identity() if isinstance(other, Node) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._identity())

    def __repr__(self) -> str:
        if self._inner < 0:
            return f"<leaf {short_repr(self.label)}>"
        return f"<{self.kind}-node of {self.size:,} leaves>"


class SetList(Sequence[tuple[Any, ...]]):
    """The sets of `PQTree.sets`, each made when it is read: together they can hold n²/2 leaves."""

    def __init__(self, shape: Shape, leaves: Leaves) -> None:
        self._shape, self._leaves = shape, leaves
        self._spans = defining_spans(shape)

    def __len__(self) -> int:
        return len(self._spans)

    @overload
    def __getitem__(self, index: int) -> tuple[Any, ...]: ...
    @overload
    def __getitem__(self, index: slice) -> list[tuple[Any, ...]]: ...
    def __getitem__(self, index: int | slice) -> Any:
        if isinstance(index, slice):
            return [self[i] for i in range(len(self))[index]]
        start, stop = self._spans[index]
        return self._leaves.at(self._shape.frontier[start:stop])

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, SetList | list):
            return NotImplemented
        return len(self) == len(other) and all(a == b for a, b in zip(self, other, strict=True))

    def __repr__(self) -> str:
        members = int((self._spans[:, 1] - self._spans[:, 0]).sum())
        if len(self) > MAX_SETS_IN_REPR or members > MAX_MEMBERS_IN_REPR:
            return f"<{len(self):,} sets with {members:,} members in all>"
        return repr(self[:])
