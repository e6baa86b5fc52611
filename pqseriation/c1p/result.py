"""`consecutive_ones` and its result."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from typing import Any

import numpy as np

from pqseriation._runtime.forks import cached_property
from pqseriation._types import Array
from pqseriation.c1p.circular import circular_tree
from pqseriation.c1p.inputs import LabelledFamily, Leaves, read_family, read_leaves
from pqseriation.c1p.obstruction import Obstruction, find_obstruction
from pqseriation.tree import PCTree, PQTree, frontier_positions, short_number
from pqseriation.tree.positional import cut_at_first_leaf
from pqseriation.views import View, Viewable


class ConsecutiveOnes(Viewable):
    """The orders that keep every set together. It is true when there is one.

    Attributes
    ----------
    tree : PQTree or None
        All the orders. Every circular order begins with the first leaf, and the tree then holds the
        orders of the others.
    pc_tree : PCTree or None
        All the circular orders, with every leaf. It is None if there is no such order, or if the
        orders are not circular.
    circular : bool
        Whether the orders are circular.
    """

    def __init__(self, sets: LabelledFamily, given_leaves: Leaves | None, circular: bool) -> None:
        self._sets = sets
        self._given_leaves = given_leaves
        self._fixed_prefix = tuple(sets.leaves[:1]) if circular else ()
        self.circular = circular
        self.pc_tree: PCTree | None = circular_tree(sets.family, sets.leaves) if circular else None
        self.tree: PQTree | None = None if circular else sets.family.tree(sets.leaves)
        if self.pc_tree is not None:
            self.tree = cut_at_first_leaf(self.pc_tree)

    def __bool__(self) -> bool:
        return self.tree is not None

    @cached_property
    def leaves(self) -> tuple[Hashable, ...]:
        """What is ordered: the members of the sets, or the columns of the matrix."""
        return tuple(self._sets.leaves)

    @cached_property
    def order(self) -> Array | None:
        """One order, as an array of positions in `leaves`, or None."""
        if self.tree is None:
            return None
        shift = len(self._fixed_prefix)
        return np.append(np.arange(shift), frontier_positions(self.tree) + shift)

    @property
    def ordered_labels(self) -> list[Any] | None:
        """The leaves in that order, or None."""
        return None if self.order is None else [self.leaves[i] for i in self.order.tolist()]

    @cached_property
    def certificate(self) -> Obstruction | None:
        """A minimal obstruction, found on first use, or None when there is an order."""
        return None if self else find_obstruction(self._sets, self._given_leaves, self.circular)

    def count(self) -> int:
        """Return the number of orders.

        Returns
        -------
        int
            The count. A reversal counts as another order, and a rotation of a circle does not.
        """
        return 0 if self.tree is None else self.tree.count()

    def orders(self) -> Iterator[tuple[Any, ...]]:
        """List every order lazily.

        Returns
        -------
        iterator of tuple
            The leaves in each order.
        """
        if self.tree is None:
            return iter(())
        return (
            map(self._fixed_prefix.__add__, self.tree.orders())
            if self._fixed_prefix
            else self.tree.orders()
        )

    def _view(self, plain: View, level: float | None) -> View:
        return plain._replace(items=self.leaves, tree=None if self.circular else self.tree)

    def __repr__(self) -> str:
        count = self.count()
        noun = "circular order" if self.circular else "order"
        orders = noun if count == 1 else f"{noun}s"
        found = f"{short_number(count)} {orders} of {len(self.leaves):,} leaves"
        advice = "" if self else "; see .certificate, or pq.most_consecutive for the sets to drop"
        return f"<ConsecutiveOnes: {found}{advice}>"


def consecutive_ones(
    data: Any, *, leaves: int | Iterable[Hashable] | None = None, circular: bool = False
) -> ConsecutiveOnes:
    """Find every order in which each set is consecutive, in linear time.

    Parameters
    ----------
    data : iterable of sets, mapping, array_like, sparse matrix, DataFrame or Matrix
        Sets, or a mapping from names to sets; or a 0/1 matrix whose rows are the sets and whose
        columns are ordered. Plain lists are a matrix when one of them repeats an entry and they
        either have equal lengths or hold only 0 and 1. Otherwise they are sets.
    leaves : int or iterable of hashable, optional
        Everything that is to be ordered, or a number n for 0 to n - 1. For a matrix it labels the
        columns. By default the members of the sets, sorted if they can be.
    circular : bool, default False
        Arrange the leaves in a circle, on which each set must be an arc. Each circle counts once in
        each direction and is written from the first leaf, so n free leaves have (n - 1)!.

    Returns
    -------
    ConsecutiveOnes
        The tree of the orders, or a certificate that there is none.

    Raises
    ------
    InputError
        If a matrix holds anything but 0 and 1, a set holds something that is not in `leaves`,
        a leaf is repeated, or lists such as ``[[0], [1]]`` can be read both ways.

    See Also
    --------
    most_consecutive : Drop as few sets or items as possible, where there is no order.
    fewest_blocks : Break the sets into as few pieces as possible.

    References
    ----------
    K. S. Booth and G. S. Lueker, Testing for the consecutive ones property, interval graphs, and
    graph planarity using PQ-tree algorithms, J. Comput. System Sci. 13 (1976).

    Examples
    --------
    >>> result = consecutive_ones([{"a", "c"}, {"b", "c"}])
    >>> list(result.orders())
    [('a', 'c', 'b'), ('b', 'c', 'a')]
    >>> triangle = [[1, 1, 0], [0, 1, 1], [1, 0, 1]]
    >>> print(consecutive_ones(triangle, leaves="abc").certificate)
    No order of a, b, c keeps each of these 3 sets together:
      set 0: a, b
      set 1: b, c
      set 2: a, c
    Drop any one of these sets or items, and the rest of them can be ordered.
    >>> consecutive_ones(triangle, circular=True).count()
    2
    """
    given = read_leaves(leaves)
    return ConsecutiveOnes(read_family(data, given), given, bool(circular))
