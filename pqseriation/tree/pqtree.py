"""The public class. Each method checks its arguments and hands the work to a neighbouring file."""

from __future__ import annotations

import operator
import os
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, Self, Unpack

import numpy as np

from pqseriation._runtime.random import as_generator
from pqseriation._types import Array, RenderOptions, Seed, TreeLooks
from pqseriation.errors import InputError
from pqseriation.tree.forms import json_form
from pqseriation.tree.forms import text as text_form
from pqseriation.tree.labels import natural_order, short_repr
from pqseriation.tree.leaves import Leaves, as_list
from pqseriation.tree.orders import listing, queries, ranking
from pqseriation.tree.orders.counting import count_orders, short_number
from pqseriation.tree.shape import Shape, inverse
from pqseriation.tree.store import Store
from pqseriation.tree.views import Node, SetList

if TYPE_CHECKING:
    from pqseriation.tree.reduction.trace import Trace

MOST_LEAVES_IN_REPR = 200


def _checked_integer(name: str, value: Any, least: int = 0) -> int:
    """Return an argument as an int, or raise an error that gives its name."""
    try:
        number = operator.index(value)
    except TypeError:
        raise InputError(f"{name} must be an integer, not {short_repr(value)}") from None
    if number < least:
        raise InputError(f"{name} must be at least {least}, not {short_repr(number)}")
    return number


class TreePictureMixin:
    """The picture methods of a `PQTree` and of a `PCTree`."""

    def to_graphviz(self: Any, **options: Unpack[TreeLooks]) -> Any:
        """Return the tree's picture as a graph of the graphviz package.

        Parameters
        ----------
        **options : dict, optional
            The options of `pqseriation.draw.to_graphviz`: `direction`, `counts`, `highlight`,
            `fold`, `order` and `layout`.

        Returns
        -------
        graphviz.Digraph
            The picture. A notebook shows it, and its `source` is DOT.

        Raises
        ------
        InputError
            If an option has a bad value.

        See Also
        --------
        render : Write the picture to a file.
        """
        from pqseriation import draw

        return draw.to_graphviz(self, **options)

    def render(self: Any, path: str | os.PathLike[str], **options: Unpack[RenderOptions]) -> None:
        """Write the tree's picture to a file.

        Parameters
        ----------
        path : str or path-like
            The file. Its suffix, such as .svg, .png, .pdf, .tex or .html, chooses the format.
        **options : dict, optional
            The options of `pqseriation.draw.render`, such as `order`, to draw another order of the
            tree than its frontier, and `layout`, which is "layered" or "radial".

        Raises
        ------
        InputError
            If the format is unknown, or an option has a bad value.
        """
        from pqseriation import draw

        draw.render(self, path, **options)

    def _repr_svg_(self: Any) -> str:
        from pqseriation import draw

        return draw.to_svg(self)


class PQTree(TreePictureMixin):
    """A PQ-tree: a set of orders of some leaves, held without listing them.

    The children of a P-node, written ``( )``, can stand in any order. Those of a Q-node, written
    ``[ ]``, stand as written or reversed. A *reduction* keeps only the orders in which a given set
    of leaves is consecutive.

    Two trees are equal if they hold the same orders, and then they print, draw, list and rank
    alike. ``order in tree`` tests one order, ``a <= b`` tests whether `b` has every order of `a`,
    and ``a & b`` is the tree of the orders that both have, or None if there is none.

    Parameters
    ----------
    leaves : int or iterable of hashable
        Distinct labels, or a number n for the leaves 0 to n - 1. The new tree allows every order.

    Raises
    ------
    InputError
        If a leaf is repeated or cannot be hashed.

    See Also
    --------
    PCTree : The same for circular orders.
    consecutive_ones : Build the tree of some sets, or prove that no order suits them.

    References
    ----------
    K. S. Booth and G. S. Lueker, Testing for the consecutive ones property, interval graphs, and
    graph planarity using PQ-tree algorithms, J. Comput. Syst. Sci. 13 (1976).

    Examples
    --------
    >>> tree = PQTree("abcde")
    >>> tree.reduce_all([{"a", "b", "c"}, {"c", "d"}])
    True
    >>> print(tree)
    ([(a b) c d] e)
    >>> tree.count()
    8
    >>> "edcab" in tree
    True
    """

    def __init__(self, leaves: int | Iterable[Hashable]) -> None:
        checked = Leaves.checked(leaves)
        self._store = Store(checked, Shape.free(checked.n))
        self._store.linked()  # now, so that even the first reduction costs only its own set

    @classmethod
    def _of(cls, leaves: Leaves, shape: Shape) -> Self:
        """Build a tree from parts that are known to be valid."""
        tree = cls.__new__(cls)
        tree._store = Store(leaves, shape)
        return tree

    @property
    def _leaves(self) -> Leaves:
        return self._store.leaves

    @classmethod
    def from_orders(cls, orders: Iterable[Iterable[Hashable]]) -> Self:
        """Return the smallest tree that holds all the given orders.

        The tree keeps together exactly the *common intervals*, the sets that are consecutive in
        every one of the orders. It thus shows what several methods, runs or genomes agree on.

        Parameters
        ----------
        orders : iterable of iterable of hashable
            One order or more, all of the same leaves.

        Returns
        -------
        PQTree
            The tree, which may hold other orders too. Its `leaves` are the first order.

        Raises
        ------
        InputError
            If there is no order, or one of them does not hold each leaf of the first once.

        Examples
        --------
        >>> print(PQTree.from_orders(["abcde", "bacde", "edcab"]))
        [(a b) c d e]
        """
        from pqseriation.tree.orders.common import common_shape

        if isinstance(orders, str | bytes) or not isinstance(orders, Iterable):
            raise InputError(f"orders must hold one order or more, not {short_repr(orders)}")
        given = iter(orders)
        first = next(given, None)
        if not isinstance(first, Iterable) or isinstance(first, set | frozenset):
            raise InputError(
                f"orders must hold one order or more, but begins with {short_repr(first)}"
            )
        leaves = Leaves.checked(first)

        def other_orders() -> Iterator[Array]:
            for k, order in enumerate(given, 1):
                try:
                    yield leaves.permutation(order)
                except InputError as error:
                    raise InputError(f"order {k} does not match order 0: {error}") from None

        return cls._of(leaves, common_shape(leaves.n, other_orders()))

    @classmethod
    def from_linkage(cls, Z: Any, labels: Iterable[Hashable] | None = None) -> Self:
        """Return the tree of the orders in which a dendrogram can be drawn.

        Parameters
        ----------
        Z : array_like of shape (n - 1, 4)
            A linkage matrix, as `scipy.cluster.hierarchy.linkage` returns it.
        labels : iterable of hashable, optional
            A distinct label for each observation. By default the leaves are 0 to n - 1.

        Returns
        -------
        PQTree
            The tree, with a node of two children for each merge, whatever its height.

        Raises
        ------
        InputError
            If `Z` is not a linkage matrix, or the labels are not n distinct ones.

        Examples
        --------
        >>> print(PQTree.from_linkage([[0, 2, 1.0, 2], [1, 3, 4.0, 3]], "abc"))
        ((a c) b)
        """
        from pqseriation.tree.forms.linkage import merges_of, shape_of

        shape = shape_of(merges_of(Z))
        leaves = Leaves.checked(shape.n if labels is None else labels)
        if leaves.n != shape.n:
            raise InputError(f"there are {leaves.n:,} labels for a linkage of {shape.n:,} leaves")
        return cls._of(leaves, shape)

    # Reducing

    def reduce(self, members: Iterable[Hashable]) -> bool:
        """Keep only the orders in which the given leaves are consecutive.

        The amortized time is proportional to the size of the set.

        Parameters
        ----------
        members : iterable of hashable
            The leaves that must stand together. Repeats are ignored.

        Returns
        -------
        bool
            False if the tree has no such order. The tree then stays as it was.

        Raises
        ------
        InputError
            If a member is not a leaf.

        See Also
        --------
        reduce_all : Reduce by many sets at once, which is faster.
        trace : Show the steps of a reduction.

        Examples
        --------
        >>> tree = PQTree(3)
        >>> tree.reduce({0, 1}), tree.reduce({1, 2}), tree.reduce({0, 2})
        (True, True, False)
        >>> print(tree)
        [0 1 2]
        """
        return self._store.reduce_labels(members)

    def replace(self, leaves: Iterable[Hashable], new_leaves: Iterable[Hashable]) -> bool:
        """Reduce by some leaves, and put new ones, in any order, where they stood.

        A failure, an error or Ctrl-C during the reduction leaves the tree as it was.

        Parameters
        ----------
        leaves : iterable of hashable
            The leaves to take out. There must be at least one, unless the tree is empty.
        new_leaves : iterable of hashable
            Distinct labels, none of which belongs to a leaf that stays. They come last in the
            tree's `leaves`. If there are none, the old leaves are simply removed.

        Returns
        -------
        bool
            False if no order of the tree keeps `leaves` together.

        Raises
        ------
        InputError
            If one of `leaves` is not a leaf, or a new leaf is repeated or is a leaf already.

        Notes
        -----
        In a run of calls of `replace` and `reduce`, each takes amortized time proportional to the
        number of leaves that it is given, as Booth and Lueker's planarity test requires. Any other
        use of the tree in between, even `reduce_all`, takes time proportional to the whole tree.

        Examples
        --------
        >>> tree = PQTree.parse("[a b c d]")
        >>> tree.replace("bc", "xy"), str(tree)
        (True, '[a (x y) d]')
        >>> tree.replace("ad", "z"), str(tree)
        (False, '[a (x y) d]')
        """
        return self._store.replace(as_list(leaves, "leaves"), as_list(new_leaves, "new_leaves"))

    def reduce_all(self, sets: Iterable[Iterable[Hashable]]) -> bool:
        """Reduce by all the given sets, or by none of them.

        An error or Ctrl-C also leaves the tree as it was.

        Parameters
        ----------
        sets : iterable of iterable of hashable
            The sets that must each be consecutive. A list of integer arrays is fastest.

        Returns
        -------
        bool
            False if no order of the tree suits all the sets. The tree then stays as it was.

        Raises
        ------
        InputError
            If a member of any set is not a leaf.

        Examples
        --------
        >>> tree = PQTree("abc")
        >>> tree.reduce_all(["ab", "bc", "ac"]), tree.count()
        (False, 6)
        """
        if not isinstance(sets, SetList):
            sets = as_list(sets, "sets")
        with self._store.lock:  # another thread's `replace` would change what positions mean
            if isinstance(sets, SetList):
                shape = _renumbered(sets._leaves, sets._shape, self._leaves)
                if shape is not None:
                    return self._store.intersect(shape)
            return self._store.reduce(*self._leaves.pack(sets)) < 0

    def trace(self, members: Iterable[Hashable]) -> Trace:
        """Record the steps that `reduce` would take, and leave the tree as it is.

        Parameters
        ----------
        members : iterable of hashable
            The leaves that must stand together.

        Returns
        -------
        Trace
            True if the reduction succeeds. It has the reduced `tree`, or None, and the `steps`,
            each with its `template`. It prints as text, and shows as a picture in a notebook.

        Raises
        ------
        InputError
            If a member is not a leaf.

        Examples
        --------
        >>> [step.template for step in PQTree("abcd").trace("ab").steps]
        ['L1', 'P2']
        """
        from pqseriation.tree.reduction.trace import Trace

        return Trace(self, members)

    # Counting and listing

    def count(self, up_to_reversal: bool = False) -> int:
        """Return the exact number of orders.

        Parameters
        ----------
        up_to_reversal : bool, default False
            Whether an order and its reverse count as one.

        Returns
        -------
        int
            The product of k! for each P-node of k children and 2 for each Q-node. Python's `str`
            refuses a number of over 4,300 digits, but ``decimal.Decimal(count)`` prints any.

        Examples
        --------
        >>> PQTree(4).count(), PQTree(4).count(up_to_reversal=True)
        (24, 12)
        """
        shape = self._store.shape()
        count = count_orders(shape.degree, shape.is_q)
        return (count + 1) // 2 if up_to_reversal else count

    def frontier(self) -> tuple[Any, ...]:
        """Return the order in which the tree is shown.

        Returns
        -------
        tuple
            The lexicographically least order, which has the rank 0. Numbers sort before text, and
            text sorts naturally, so that "p2" comes before "P10".
        """
        leaves, shape = self._store.snapshot(canonical=True)
        return leaves.at(shape.frontier)

    def orders(
        self, start: int = 0, stop: int | None = None, up_to_reversal: bool = False
    ) -> Iterator[tuple[Any, ...]]:
        """Iterate over the orders, or over a range of them.

        The iterator keeps to the tree as it is now, whatever is reduced later.

        Parameters
        ----------
        start : int, default 0
            The rank of the first order, counting from 0. The orders before it are not generated.
        stop : int, optional
            The rank at which to stop, which is not included. By default, all orders follow.
        up_to_reversal : bool, default False
            Whether to list only one of each order and its reverse. Those are numbered from 0.

        Returns
        -------
        iterator of tuple
            The orders as tuples of leaves, each made when it is needed.

        Raises
        ------
        InputError
            If `start` or `stop` is negative or not an integer. They may lie past the end.

        See Also
        --------
        order_batches : The same orders in arrays, which is faster.

        Examples
        --------
        >>> list(PQTree.parse("[(a b) c d]").orders(1, 3))
        [('b', 'a', 'c', 'd'), ('d', 'c', 'a', 'b')]
        >>> next(PQTree(20).orders(10**18))[:5]
        (8, 4, 3, 10, 16)
        """
        leaves, shape = self._store.snapshot(canonical=True)
        ranks = _checked_rank_range(shape, start, stop, up_to_reversal)
        return listing.orders(shape, leaves, ranks, up_to_reversal)

    def order_batches(
        self, size: int, *, start: int = 0, stop: int | None = None, up_to_reversal: bool = False
    ) -> Iterator[Array]:
        """Iterate over the same orders as `orders`, many at a time in arrays.

        Parameters
        ----------
        size : int
            The number of orders in each array. The last array may have fewer.
        start : int, default 0
            The rank of the first order, counting from 0. The orders before it are not generated.
        stop : int, optional
            The rank at which to stop, which is not included. By default, all orders follow.
        up_to_reversal : bool, default False
            Whether an order and its reverse count as one.

        Returns
        -------
        iterator of ndarray
            New int32 arrays. Each row is an order, as positions in `leaves`.

        Raises
        ------
        InputError
            If `size` is below 1, or `start` or `stop` is negative.

        Examples
        --------
        >>> [batch.tolist() for batch in PQTree.parse("(a (b c))").order_batches(3)]
        [[[0, 1, 2], [0, 2, 1], [1, 2, 0]], [[2, 1, 0]]]
        """
        shape = self._store.canonical()
        ranks = _checked_rank_range(shape, start, stop, up_to_reversal)
        return listing.batches(shape, ranks, up_to_reversal, _checked_integer("size", size, 1))

    def rank(self, order: Iterable[Hashable]) -> int:
        """Return the index of an order in `orders()`.

        Parameters
        ----------
        order : iterable of hashable
            One of the tree's orders.

        Returns
        -------
        int
            The rank, counting from 0.

        Raises
        ------
        InputError
            If the tree does not have this order.

        See Also
        --------
        unrank : The inverse.

        Examples
        --------
        >>> tree = PQTree("abc")
        >>> tree.rank("bca"), tree.unrank(3)
        (3, ('b', 'c', 'a'))
        """
        leaves, shape = self._store.snapshot(canonical=True)
        arrangement = shape.arrangement_of(leaves.permutation(order))
        if arrangement is None:
            raise InputError("the tree does not allow this order, so it has no rank")
        return ranking.rank_of(shape, arrangement)

    def unrank(self, k: int) -> tuple[Any, ...]:
        """Return the order that has a given index in `orders()`.

        Parameters
        ----------
        k : int
            The rank, counting from 0.

        Returns
        -------
        tuple
            The leaves in that order.

        Raises
        ------
        InputError
            Unless 0 <= k < count().

        See Also
        --------
        rank : The inverse.
        """
        leaves, shape = self._store.snapshot(canonical=True)
        k = _checked_integer("k", k)
        if not listing.ranks_between(shape, k, k + 1, False):
            raise InputError(
                f"k must be below the number of orders, {short_number(self.count())}, "
                f"not {short_number(k)}"
            )
        return leaves.at(ranking.unrank(shape, k))

    def sample(self, rng: Seed = None) -> tuple[Any, ...]:
        """Draw one of the orders uniformly at random.

        Parameters
        ----------
        rng : int or numpy.random.Generator, optional
            A seed or a generator. For many draws, pass the same generator each time.

        Returns
        -------
        tuple
            The leaves in that order.

        Raises
        ------
        InputError
            If `rng` is neither a seed nor a generator.
        """
        leaves, shape = self._store.snapshot(canonical=True)
        return leaves.at(ranking.sample(shape, as_generator(rng)))

    def nearest(self, order: Iterable[Hashable]) -> tuple[Any, ...]:
        """Return an order of the tree that is near to a given order.

        Nearness is Kendall's tau distance, the number of pairs that two orders put the opposite way
        round. The result is the nearest one unless some P-node has more than 12 children whose
        leaves interleave in the given order. That case is NP-hard: up to 1,000 children are placed
        by local search, and more are sorted by the mean place of their leaves.

        Parameters
        ----------
        order : iterable of hashable
            Any order of all the leaves. One that the tree has comes back as it is.

        Returns
        -------
        tuple
            One of the tree's orders.

        Raises
        ------
        InputError
            If the order does not hold each leaf once.

        See Also
        --------
        untangle : Choose orders of two trees that are near to each other.

        Examples
        --------
        >>> PQTree.parse("[(a b) c d]").nearest("dbca")
        ('d', 'c', 'b', 'a')
        """
        from pqseriation.tree.orders.nearest import nearest_order

        leaves, shape = self._store.snapshot(canonical=True)
        return leaves.at(nearest_order(shape, leaves.permutation(order)))

    def __contains__(self, order: object) -> bool:
        leaves, shape = self._store.snapshot()
        try:
            positions = leaves.permutation(order)  # type: ignore[arg-type]
        except InputError:
            return False
        return shape.arrangement_of(positions) is not None

    # Questions about leaves

    def _shape_and_places(self, *labels: Hashable) -> tuple[Shape, Array]:
        """Return the shape, and the places of these distinct leaves in its frontier."""
        leaves, shape = self._store.snapshot()
        return shape, shape.place_of[leaves.distinct(labels)]

    def places(self, leaf: Hashable) -> list[int]:
        """Return the places that a leaf takes in at least one order.

        Parameters
        ----------
        leaf : hashable
            A leaf of the tree.

        Returns
        -------
        list of int
            The places in increasing order, counting from 0.

        Raises
        ------
        InputError
            If it is not a leaf.

        Examples
        --------
        >>> PQTree.parse("[(a b) c d e]").places("d")
        [1, 3]
        """
        shape, places = self._shape_and_places(leaf)
        return queries.possible_places(shape, *places)

    def can_be_adjacent(self, a: Hashable, b: Hashable) -> bool:
        """Return whether two leaves are neighbours in at least one order.

        Parameters
        ----------
        a, b : hashable
            Two different leaves.

        Returns
        -------
        bool
            The answer, which is found without listing the orders.

        Raises
        ------
        InputError
            If a leaf is unknown or given twice.
        """
        shape, places = self._shape_and_places(a, b)
        return queries.can_be_adjacent(shape, *places)

    def must_be_adjacent(self, a: Hashable, b: Hashable) -> bool:
        """Return whether two leaves are neighbours in every order.

        Parameters
        ----------
        a, b : hashable
            Two different leaves.

        Returns
        -------
        bool
            The answer, which is found without listing the orders.

        Raises
        ------
        InputError
            If a leaf is unknown or given twice.
        """
        shape, places = self._shape_and_places(a, b)
        return queries.must_be_adjacent(shape, *places)

    def can_be_between(self, middle: Hashable, a: Hashable, b: Hashable) -> bool:
        """Return whether one leaf lies between two other_orders in at least one order.

        Parameters
        ----------
        middle : hashable
            The leaf in question. It need not be next to either of the other_orders.
        a, b : hashable
            The other two leaves, either way round.

        Returns
        -------
        bool
            The answer, which is found without listing the orders.

        Raises
        ------
        InputError
            If a leaf is unknown or given twice.
        """
        return 0 in queries.possible_middles(*self._shape_and_places(middle, a, b))

    def must_be_between(self, middle: Hashable, a: Hashable, b: Hashable) -> bool:
        """Return whether one leaf lies between two other_orders in every order.

        Parameters
        ----------
        middle : hashable
            The leaf in question. It need not be next to either of the other_orders.
        a, b : hashable
            The other two leaves, either way round.

        Returns
        -------
        bool
            The answer, which is found without listing the orders.

        Raises
        ------
        InputError
            If a leaf is unknown or given twice.

        Examples
        --------
        >>> PQTree.parse("[(a b) c d e]").must_be_between("c", "a", "e")
        True
        """
        return queries.possible_middles(*self._shape_and_places(middle, a, b)) == {0}

    # Structure

    @property
    def leaves(self) -> tuple[Any, ...]:
        """The leaves in the order in which they were given. Positions refer to this."""
        return self._leaves.as_tuple

    @property
    def root(self) -> Node | None:
        """The top node, read-only; None if there are no leaves."""
        leaves, shape = self._store.snapshot(canonical=True)
        if leaves.n == 0:
            return None
        return Node(shape, leaves, inner=0 if leaves.n > 1 else -1, start=0)

    def sets(self) -> Sequence[tuple[Any, ...]]:
        """Return sets of leaves that reduce a new tree to this one.

        Returns
        -------
        sequence of tuple
            Fewer sets than there are leaves. Each is made only when it is read, since together
            they can have n²/2 members.

        Examples
        --------
        >>> PQTree.parse("([a b c] (d e) f)").sets()
        [('a', 'b'), ('b', 'c'), ('d', 'e')]
        """
        leaves, shape = self._store.snapshot(canonical=True)
        return SetList(shape, leaves)

    def restrict(self, leaves: Iterable[Hashable]) -> Self:
        """Return the tree of the orders that remain when all other leaves are deleted.

        Parameters
        ----------
        leaves : iterable of hashable
            The leaves to keep.

        Returns
        -------
        PQTree
            A new tree of those leaves.

        Raises
        ------
        InputError
            If one of them is not a leaf.

        Examples
        --------
        >>> print(PQTree.parse("[(a b) c d e]").restrict("ace"))
        [a c e]
        """
        all_leaves, shape = self._store.snapshot()
        positions = np.unique(all_leaves.positions(leaves, "leaves"))
        return self._of(Leaves(all_leaves.at(positions)), shape.restricted(positions))

    # Comparing and combining

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, PQTree):
            return NotImplemented
        leaves, shape = self._store.snapshot()
        theirs = _renumbered(*other._store.snapshot(), leaves)
        ranks = np.arange(leaves.n)
        return theirs is not None and theirs.canonical(ranks).same_as(shape.canonical(ranks))

    def __and__(self, other: PQTree) -> Self | None:
        """Return the tree of the orders that both have, or None if there is no such order."""
        if not isinstance(other, PQTree):
            return NotImplemented
        both, (other_leaves, other_shape) = self.copy(), other._store.snapshot()
        theirs = _renumbered(other_leaves, other_shape, both._leaves)
        if theirs is None:
            raise different_leaves_error(both.leaves, other_leaves.as_tuple)
        return both if both._store.intersect(theirs) else None

    def __le__(self, other: PQTree) -> bool:
        """Return whether every order of this tree is one of `other`."""
        if not isinstance(other, PQTree):
            return NotImplemented
        ours = self.copy()
        both = ours.copy()
        theirs = _renumbered(*other._store.snapshot(), both._leaves)
        return theirs is not None and both._store.intersect(theirs) and both == ours

    def __lt__(self, other: PQTree) -> bool:
        if not isinstance(other, PQTree):
            return NotImplemented
        return self <= other and self != other

    # Copying and storing

    def copy(self) -> Self:
        """Return an independent copy.

        Returns
        -------
        PQTree
            An equal tree. Changing either tree does not affect the other.
        """
        return self._of(*self._store.snapshot())

    __copy__ = copy

    def __deepcopy__(self, memo: object) -> Self:
        """Leaves are not copied: one that compares by identity would no longer be itself."""
        return self.copy()

    def __getstate__(self) -> dict[str, Any]:
        # The ranks go along because those of labels without a repr differ between processes.
        leaves, shape = self._store.snapshot()
        arrays = {"ranks": leaves.ranks, "frontier": shape.frontier, "spans": shape.spans()}
        packed = {name: array.astype("<i4").tobytes() for name, array in arrays.items()}
        return {"labels": leaves.labels, **packed}

    def __setstate__(self, state: dict[str, Any]) -> None:
        ranks, frontier, spans = (
            np.frombuffer(state[name], dtype="<i4") for name in ("ranks", "frontier", "spans")
        )
        leaves = Leaves(state["labels"])
        leaves.ranks = ranks
        self._store = Store(leaves, Shape.from_spans(frontier, spans))

    def __str__(self) -> str:
        leaves, shape = self._store.snapshot(canonical=True)
        return text_form.write(shape, leaves)

    def __repr__(self) -> str:
        if self._leaves.n > MOST_LEAVES_IN_REPR:
            return f"<PQTree of {self._leaves.n:,} leaves>"
        return f"PQTree.parse({str(self)!r})"

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read a tree from the text that `str` writes.

        Parameters
        ----------
        text : str
            Leaves separated by spaces, inside ``( )`` for a P-node and ``[ ]`` for a Q-node. A
            label in double quotes is always text, and ``<1 a>`` is a tuple.

        Returns
        -------
        PQTree
            The tree, with its `leaves` sorted.

        Raises
        ------
        InputError
            If the text is malformed. The message gives the line and the column.

        Examples
        --------
        >>> tree = PQTree.parse('[c ("New York" 1 "1") b]')
        >>> tree.frontier()
        ('b', 1, '1', 'New York', 'c')
        """
        if not isinstance(text, str):
            raise InputError(f"text must be a str, not {short_repr(text)}")
        labels, shape = text_form.read(text)
        order = natural_order(labels)
        leaves = Leaves([labels[position] for position in order.tolist()])
        leaves.ranks = np.arange(leaves.n)
        return cls._of(leaves, shape.with_frontier(inverse(order)))

    def to_newick(self) -> str:
        """Write the tree in Newick, the format that phylogenetic programs read.

        Q-nodes, and labels that are not plain text, are marked by comments. Other programs skip
        those, and `from_newick` uses them to read back an equal tree.

        Returns
        -------
        str
            One line, which ends in a semicolon.

        Raises
        ------
        InputError
            If a leaf is not a str, int, float, bool, None or tuple of those, or is NaN.

        Examples
        --------
        >>> PQTree.parse("[(a b) c d]").to_newick()
        '((a,b),c,d)[&&NHX:pq=Q];'
        """
        from pqseriation.tree.forms import newick

        leaves, shape = self._store.snapshot(canonical=True)
        return newick.write(shape, leaves)

    @classmethod
    def from_newick(cls, text: str) -> Self:
        """Read a tree in Newick, as the orders in which it can be drawn.

        Parameters
        ----------
        text : str
            One tree. Lengths, support values, the names of inner nodes and comments are skipped.
            Names are taken as text, and an underscore stays an underscore.

        Returns
        -------
        PQTree
            The tree. Each inner node is a P-node, unless `to_newick` has marked it as a Q-node.

        Raises
        ------
        InputError
            If the text is malformed or a name is repeated. The message gives the line and column.

        Examples
        --------
        >>> print(PQTree.from_newick("((a:0.1,b:0.2)95:0.3,'c d');"))
        ((a b) "c d")
        """
        from pqseriation.tree.forms import newick

        if not isinstance(text, str):
            raise InputError(f"text must be a str, not {short_repr(text)}")
        return cls._of(*newick.read(text))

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
        leaves, shape = self._store.snapshot(canonical=True)
        return json_form.write(shape, leaves)

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        """Read a tree from the JSON that `to_json` writes.

        Parameters
        ----------
        text : str or bytes
            The JSON.

        Returns
        -------
        PQTree
            A tree that equals the one that was written.

        Raises
        ------
        InputError
            If the text is not such JSON. The message says where.
        """
        return cls._of(*json_form.read(text))


def _renumbered(leaves: Leaves, shape: Shape, target: Leaves) -> Shape | None:
    """Return the shape with its positions in `leaves` converted to positions in `target`.

    Return None if the two do not hold the same labels.
    """
    if leaves is target:
        return shape
    if leaves.n != target.n:
        return None
    try:
        return shape.with_frontier(target.positions(leaves.labels)[shape.frontier])
    except InputError:
        return None


def different_leaves_error(ours: tuple[Hashable, ...], theirs: tuple[Hashable, ...]) -> InputError:
    """Return the error for two trees that should have had the same leaves."""
    odd = set(ours).symmetric_difference(theirs)
    label = next(leaf for leaf in ours + theirs if leaf in odd)
    return InputError(f"{short_repr(label)} is a leaf of only one of the two trees")


def _checked_rank_range(shape: Shape, start: int, stop: int | None, up_to_reversal: bool) -> range:
    """Check a user's `start` and `stop`, and clip them to the ranks that exist."""
    stop = None if stop is None else _checked_integer("stop", stop)
    return listing.ranks_between(shape, _checked_integer("start", start), stop, up_to_reversal)
