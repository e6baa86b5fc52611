"""The public class. Each method checks its arguments and hands the work to a neighbouring file."""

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
from pqseriation.tree.labels import natural_order, show
from pqseriation.tree.leaves import Leaves, as_list
from pqseriation.tree.orders import listing, queries, ranking
from pqseriation.tree.orders.counting import count_orders, short_number
from pqseriation.tree.shape import Shape, inverse
from pqseriation.tree.store import Store
from pqseriation.tree.views import Node, SetList

if TYPE_CHECKING:
    from pqseriation.tree.reduction.trace import Trace

MOST_LEAVES_IN_REPR = 200


def _whole(name: str, value: Any, least: int = 0) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise InputError(f"{name} must be an integer, not {show(value)}") from None
    if number < least:
        raise InputError(f"{name} must be at least {least}, not {show(number)}")
    return number


class Pictured:
    """The picture methods of a `PQTree` and of a `PCTree`."""

    def to_graphviz(self: Any, **options: Unpack[TreeLooks]) -> Any:
        """Return the picture as a graph of the graphviz package; see `draw.to_graphviz`."""
        from pqseriation import draw

        return draw.to_graphviz(self, **options)

    def render(self: Any, path: str | os.PathLike[str], **options: Unpack[RenderOptions]) -> None:
        """Write the picture in the format that the path's suffix names; see `draw.render`."""
        from pqseriation import draw

        draw.render(self, path, **options)

    def _repr_svg_(self: Any) -> str:
        from pqseriation import draw

        return draw.to_svg(self)


class PQTree(Pictured):
    """A set of orders of some leaves, narrowed by asking that sets of leaves stay together.

    The children of a P-node, written `( )`, can stand in any order. Those of a Q-node, written
    `[ ]`, stand as written or reversed. Equal trees print, draw, list and rank alike.

    Parameters
    ----------
    leaves
        Distinct hashable labels, or a number n for the leaves 0 to n - 1. The new tree allows
        every order of them.

    Raises
    ------
    InputError
        If a leaf is repeated or cannot be hashed.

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
        tree = cls.__new__(cls)
        tree._store = Store(leaves, shape)
        return tree

    @property
    def _leaves(self) -> Leaves:
        return self._store.leaves

    @classmethod
    def from_orders(cls, orders: Iterable[Iterable[Hashable]]) -> Self:
        """Return the smallest tree that holds all these orders of the same leaves.

        It keeps together exactly the sets that are consecutive in every one of them, and so shows
        what several methods, runs or genomes agree on. Its `leaves` are the first order.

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
            raise InputError(f"orders must hold one order or more, not {show(orders)}")
        given = iter(orders)
        first = next(given, None)
        if not isinstance(first, Iterable) or isinstance(first, set | frozenset):
            raise InputError(f"orders must hold one order or more, but begins with {show(first)}")
        leaves = Leaves.checked(first)

        def others() -> Iterator[Array]:
            for k, order in enumerate(given, 1):
                try:
                    yield leaves.permutation(order)
                except InputError as error:
                    raise InputError(f"order {k} does not match order 0: {error}") from None

        return cls._of(leaves, common_shape(leaves.n, others()))

    @classmethod
    def from_linkage(cls, Z: Any, labels: Iterable[Hashable] | None = None) -> Self:
        """Return the orders in which a dendrogram can be drawn, given SciPy's linkage matrix.

        Each merge is a node of two children, whatever its height. The leaves are the `labels` of
        the observations, or else their positions.

        Raises
        ------
        InputError
            If `Z` is no linkage matrix, or the labels do not suit it.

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
        """Keep only the orders in which these leaves are consecutive.

        If there is no such order, return False and leave the tree as it was. The amortized time
        is proportional to the size of the set.

        Raises
        ------
        InputError
            If a member is not a leaf.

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
        """Reduce by some leaves, and put new ones, in any order, where that stretch stood.

        The amortized time is proportional to the two numbers of leaves. A failure or an error
        leaves the tree as it was.

        Parameters
        ----------
        leaves
            The leaves that go. There must be some, unless the tree is empty.
        new_leaves
            Distinct labels, none of which stays in the tree otherwise. They come last in the
            tree's `leaves`. If there are none, the stretch is removed.

        Returns
        -------
        bool
            False if no order of the tree keeps `leaves` together.

        Raises
        ------
        InputError
            If one of `leaves` is not a leaf, or a new leaf is repeated or is a leaf already.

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
        """Reduce by all the sets, or return False and reduce by none.

        An error or Ctrl-C also leaves the tree as it was. A list of integer arrays is fastest.

        Raises
        ------
        InputError
            If a member of any set is not a leaf.
        """
        if not isinstance(sets, SetList):
            sets = as_list(sets, "sets")
        with self._store.lock:  # another thread's `replace` would change what positions mean
            if isinstance(sets, SetList):
                shape = _renumbered(sets._leaves, sets._shape, self._leaves)
                if shape is not None:
                    return self._store.intersect(shape)
            return self._store.reduce(*self._leaves.pack(sets)) < 0

    def trace(self, members: Iterable[Hashable]) -> "Trace":
        """Return a `Trace` of what `reduce(members)` would do, and leave the tree as it is.

        The result is true if the reduction succeeds. It has the reduced `tree`, or None, and the
        `steps`, each with its `template`. It prints as text and shows in a notebook.

        Raises
        ------
        InputError
            If a member is not a leaf.
        """
        from pqseriation.tree.reduction.trace import trace_reduction

        return trace_reduction(self, members)

    # Counting and listing

    def count(self, up_to_reversal: bool = False) -> int:
        """Return the exact number of orders. An order and its reverse are two, unless asked.

        >>> PQTree(4).count(), PQTree(4).count(up_to_reversal=True)
        (24, 12)
        """
        shape = self._store.shape()
        count = count_orders(shape.degree, shape.is_q)
        return (count + 1) // 2 if up_to_reversal else count

    def frontier(self) -> tuple[Any, ...]:
        """Return the order that the tree is shown in: the least one, comparing labels."""
        leaves, shape = self._store.snapshot(canonical=True)
        return leaves.at(shape.frontier)

    def orders(
        self, start: int = 0, stop: int | None = None, up_to_reversal: bool = False
    ) -> Iterator[tuple[Any, ...]]:
        """Yield the orders from number `start` up to `stop`, jumping to the first.

        `up_to_reversal` lists one of each order and its reverse, and numbers those from 0.
        The iterator keeps to the tree as it is now, whatever is reduced later.

        Raises
        ------
        InputError
            If `start` or `stop` is negative or not an integer. They may lie past the end.

        Examples
        --------
        >>> list(PQTree.parse("[(a b) c d]").orders(1, 3))
        [('b', 'a', 'c', 'd'), ('d', 'c', 'a', 'b')]
        >>> next(PQTree(20).orders(10**18))[:5]
        (8, 4, 3, 10, 16)
        """
        leaves, shape = self._store.snapshot(canonical=True)
        ranks = _ranks(shape, start, stop, up_to_reversal)
        return listing.orders(shape, leaves, ranks, up_to_reversal)

    def order_batches(
        self, size: int, *, start: int = 0, stop: int | None = None, up_to_reversal: bool = False
    ) -> Iterator[Array]:
        """Yield the same orders as `orders`, in int32 arrays of `size` rows.

        A row holds positions in `leaves`. The last array may be shorter. Each is yours to keep.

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
        ranks = _ranks(shape, start, stop, up_to_reversal)
        return listing.batches(shape, ranks, up_to_reversal, _whole("size", size, 1))

    def rank(self, order: Iterable[Hashable]) -> int:
        """Return the number of an order in `orders()`, from 0.

        Raises
        ------
        InputError
            If the tree does not have this order.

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
        """Return the order that has number `k` in `orders()`.

        Raises
        ------
        InputError
            Unless 0 <= k < count().
        """
        leaves, shape = self._store.snapshot(canonical=True)
        k = _whole("k", k)
        if not listing.ranks_between(shape, k, k + 1, False):
            raise InputError(
                f"k must be below the number of orders, {short_number(self.count())}, "
                f"not {short_number(k)}"
            )
        return leaves.at(ranking.unrank(shape, k))

    def sample(self, rng: Seed = None) -> tuple[Any, ...]:
        """Return a random order, each with exactly the same chance.

        `rng` is a seed or a NumPy generator. For many draws, pass the same generator each time.

        Raises
        ------
        InputError
            If `rng` is neither.
        """
        leaves, shape = self._store.snapshot(canonical=True)
        return leaves.at(ranking.sample(shape, as_generator(rng)))

    def nearest(self, order: Iterable[Hashable]) -> tuple[Any, ...]:
        """Return the order of this tree that turns round the fewest pairs of a given order.

        An order of the tree comes back as it is. The result is exact unless a P-node has more than
        12 children whose leaves interleave in the given order; those are placed by a heuristic.

        Raises
        ------
        InputError
            If the order does not hold each leaf once.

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

    # Questions about leaves. An unknown or repeated leaf is an `InputError`.

    def _locate(self, *labels: Hashable) -> tuple[Shape, Array]:
        leaves, shape = self._store.snapshot()
        return shape, shape.place_of[leaves.distinct(labels)]

    def places(self, leaf: Hashable) -> list[int]:
        """Return the places, from 0, that a leaf takes in at least one order.

        >>> PQTree.parse("[(a b) c d e]").places("d")
        [1, 3]
        """
        shape, places = self._locate(leaf)
        return queries.possible_places(shape, *places)

    def can_be_adjacent(self, a: Hashable, b: Hashable) -> bool:
        """Return whether two leaves are neighbours in at least one order."""
        shape, places = self._locate(a, b)
        return queries.can_be_adjacent(shape, *places)

    def must_be_adjacent(self, a: Hashable, b: Hashable) -> bool:
        """Return whether two leaves are neighbours in every order."""
        shape, places = self._locate(a, b)
        return queries.must_be_adjacent(shape, *places)

    def can_be_between(self, middle: Hashable, a: Hashable, b: Hashable) -> bool:
        """Return whether `middle` lies somewhere between `a` and `b` in at least one order."""
        return 0 in queries.possible_middles(*self._locate(middle, a, b))

    def must_be_between(self, middle: Hashable, a: Hashable, b: Hashable) -> bool:
        """Return whether `middle` lies somewhere between `a` and `b` in every order.

        >>> PQTree.parse("[(a b) c d e]").must_be_between("c", "a", "e")
        True
        """
        return queries.possible_middles(*self._locate(middle, a, b)) == {0}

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
        """Return fewer sets than there are leaves, which reduce a new tree to this one.

        >>> PQTree.parse("([a b c] (d e) f)").sets()
        [('a', 'b'), ('b', 'c'), ('d', 'e')]
        """
        leaves, shape = self._store.snapshot(canonical=True)
        return SetList(shape, leaves)

    def restrict(self, leaves: Iterable[Hashable]) -> Self:
        """Return the tree of the orders that are left when all other leaves are struck out.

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

    def __and__(self, other: "PQTree") -> Self | None:
        """Return the tree of the orders that both have, or None if there is no such order."""
        if not isinstance(other, PQTree):
            return NotImplemented
        both, (other_leaves, other_shape) = self.copy(), other._store.snapshot()
        theirs = _renumbered(other_leaves, other_shape, both._leaves)
        if theirs is None:
            raise stray_leaf(both.leaves, other_leaves.as_tuple)
        return both if both._store.intersect(theirs) else None

    def __le__(self, other: "PQTree") -> bool:
        """Return whether every order of this tree is one of `other`."""
        if not isinstance(other, PQTree):
            return NotImplemented
        ours = self.copy()
        both = ours.copy()
        theirs = _renumbered(*other._store.snapshot(), both._leaves)
        return theirs is not None and both._store.intersect(theirs) and both == ours

    def __lt__(self, other: "PQTree") -> bool:
        if not isinstance(other, PQTree):
            return NotImplemented
        return self <= other and self != other

    # Copying and storing

    def copy(self) -> Self:
        """Return an equal tree that is reduced apart from this one."""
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
        """Read what `str` writes. The new tree's `leaves` are sorted.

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
            raise InputError(f"text must be a str, not {show(text)}")
        labels, shape = text_form.read(text)
        order = natural_order(labels)
        leaves = Leaves([labels[position] for position in order.tolist()])
        leaves.ranks = np.arange(leaves.n)
        return cls._of(leaves, shape.with_frontier(inverse(order)))

    def to_newick(self) -> str:
        """Write the tree in Newick, which phylogenetic programs read.

        Q-nodes, and labels that are not plain text, are marked by comments. Other programs skip
        those, and `from_newick` gets an equal tree back by them.

        Returns
        -------
        str
            One line, which ends in a semicolon.

        Raises
        ------
        InputError
            If a leaf is one that `to_json` refuses.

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
        text
            One tree. Lengths, support values, the names of inner nodes and comments are skipped.
            Names are taken as text, and an underscore stays an underscore.

        Returns
        -------
        PQTree
            Each inner node is a P-node, unless `to_newick` has marked it.

        Raises
        ------
        InputError
            If the text is malformed, with the line and the column, or a name is repeated.

        Examples
        --------
        >>> print(PQTree.from_newick("((a:0.1,b:0.2)95:0.3,'c d');"))
        ((a b) "c d")
        """
        from pqseriation.tree.forms import newick

        if not isinstance(text, str):
            raise InputError(f"text must be a str, not {show(text)}")
        return cls._of(*newick.read(text))

    def to_json(self) -> str:
        """Return the tree as JSON with a format version. The order of `leaves` is kept.

        Raises
        ------
        InputError
            If a leaf is not a str, int, float, bool, None or tuple of those, or is NaN.
        """
        leaves, shape = self._store.snapshot(canonical=True)
        return json_form.write(shape, leaves)

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        """Read what `to_json` writes.

        Raises
        ------
        InputError
            If the text is not such JSON. The message says where.
        """
        return cls._of(*json_form.read(text))


def _renumbered(leaves: Leaves, shape: Shape, target: Leaves) -> Shape | None:
    """Return a shape over `leaves` as one over the positions of `target`; None if they differ."""
    if leaves is target:
        return shape
    if leaves.n != target.n:
        return None
    try:
        return shape.with_frontier(target.positions(leaves.labels)[shape.frontier])
    except InputError:
        return None


def stray_leaf(ours: tuple[Hashable, ...], theirs: tuple[Hashable, ...]) -> InputError:
    """Return the error for two trees that should have had the same leaves."""
    odd = set(ours).symmetric_difference(theirs)
    label = next(leaf for leaf in ours + theirs if leaf in odd)
    return InputError(f"{show(label)} is a leaf of only one of the two trees")


def _ranks(shape: Shape, start: int, stop: int | None, up_to_reversal: bool) -> range:
    stop = None if stop is None else _whole("stop", stop)
    return listing.ranks_between(shape, _whole("start", start), stop, up_to_reversal)
