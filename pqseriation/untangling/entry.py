"""`untangle`: local search, simulated annealing, and for small trees an integer program."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

import pqseriation.tree  # noqa: F401  (before its modules, or two threads could deadlock)
from pqseriation._runtime.memory import require
from pqseriation._runtime.progress import with_bar
from pqseriation._types import Array
from pqseriation.errors import InputError
from pqseriation.tree import PQTree, frontier_shape
from pqseriation.tree.orders.nearest import MAX_EXACT_CHILDREN, nearest_order
from pqseriation.tree.shape import Shape
from pqseriation.untangling.flips import SpinModel, coupling_matrix, solve_integer_program

CHAINS = 48  # independent runs of the annealing
POLISHED_CHAINS = 6  # the best ones, which local search then improves
MIN_SWEEPS, MAX_SWEEPS = 20, 600
MAX_MULTIPLICATIONS = 4e9  # in all the sweeps of all the chains
# Children of wide P-nodes that all rounds of local search may reorder. They cost the most.
MAX_WIDE_CHILDREN_REORDERED = 300_000
# The integer program is tried up to these sizes, at which it takes about ten seconds.
MAX_COUPLINGS, MAX_TRIPLES = 1_200, 3_000
BYTES_PER_LEAF_PAIR = 120
BYTES_PER_SPIN = 32 * CHAINS  # four float64 arrays during a sweep


class Tanglegram(NamedTuple):
    """The result of `untangle`, a named tuple.

    Attributes
    ----------
    left, right : tuple
        An order of each tree, as its leaves.
    crossings : int
        How many pairs of common leaves stand in opposite orders on the two sides.
    optimal : bool
        Whether it is proved that no two orders have fewer crossings.
    """

    left: tuple[Any, ...]
    right: tuple[Any, ...]
    crossings: int
    optimal: bool


class _Layout(NamedTuple):
    """An order of the common leaves for each tree, as positions."""

    left: Array
    right: Array
    crossings: int


def _anneal(w: Any, rng: np.random.Generator) -> Iterator[tuple[Array, Array]]:
    """Run simulated annealing on x W y, and yield the final spins (x, y) of the best chains.

    Given one tree's spins, the other's are independent, so a sweep is two steps of block Gibbs
    sampling. Each column of x and y is one chain.
    """
    spin_count = sum(w.shape)
    require(BYTES_PER_SPIN * spin_count, "untangling trees with nodes of so many children")
    transposed, y = w.T.tocsr(), rng.choice([-1.0, 1.0], (w.shape[1], CHAINS))
    affordable = MAX_MULTIPLICATIONS / (CHAINS * (2 * w.nnz + 20 * spin_count))
    sweeps = int(np.clip(affordable, MIN_SWEEPS, min(MAX_SWEEPS, 10 * spin_count)))
    temperatures = np.geomspace(abs(w).max() / 2 + 1, 0.1, sweeps)
    for sweep in with_bar(range(sweeps), "untangling"):
        temperature = temperatures[sweep]
        x = np.where(w @ y > temperature * rng.logistic(size=(w.shape[0], CHAINS)), 1.0, -1.0)
        y = np.where(transposed @ x > temperature * rng.logistic(size=y.shape), 1.0, -1.0)
    for chain in np.argsort(-(x * (w @ y)).sum(axis=0), kind="stable")[:POLISHED_CHAINS]:
        yield x[:, chain], y[:, chain]


def _wide_children(shape: Shape) -> int:
    """Count the children of the P-nodes that `nearest_order` has to order by local search."""
    return int(shape.degree[~shape.is_q & (shape.degree > MAX_EXACT_CHILDREN)].sum())


def _minimize_crossings(a: Shape, b: Shape) -> tuple[_Layout, bool]:
    """Return the layout with the fewest crossings found, and whether it is proved optimal.

    The two shapes must have the same leaves, and at least three.
    """
    pairs = a.n * (a.n - 1) // 2
    require(BYTES_PER_LEAF_PAIR * pairs, f"untangling {a.n:,} leaves")
    one, other = SpinModel(a), SpinModel(b)
    w = coupling_matrix(one, other)
    by_crossings = attrgetter("crossings")
    rounds_left = MAX_WIDE_CHILDREN_REORDERED // max(_wide_children(a) + _wide_children(b), 1)

    def layout(left: Array, right: Array) -> _Layout:
        return _Layout(left, right, round(pairs - one.spins(left) @ w @ other.spins(right)) // 2)

    def local_search(left: Array, right: Array) -> _Layout:
        """Reorder each tree in turn to suit the other, for as long as that removes crossings."""
        nonlocal rounds_left
        best = layout(left, right)
        while rounds_left > 0:
            rounds_left -= 1
            left = nearest_order(a, best.right)
            trial = layout(left, nearest_order(b, left))
            if trial.crossings >= best.crossings:
                break
            best = trial
        return best

    best = min(
        local_search(nearest_order(a, b.frontier), b.frontier),
        local_search(a.frontier, nearest_order(b, a.frontier)),
        key=by_crossings,
    )
    lower_bound = round(pairs - abs(w).sum()) // 2  # as if every entry of W could be satisfied
    if best.crossings > lower_bound and rounds_left > 0:
        for x, y in _anneal(w, np.random.default_rng(0)):
            best = min(best, local_search(one.order(x), other.order(y)), key=by_crossings)
    is_small = w.nnz <= MAX_COUPLINGS and one.triple_count() + other.triple_count() <= MAX_TRIPLES
    if best.crossings > lower_bound and is_small:
        spins, greatest_value = solve_integer_program(one, other, w)
        lower_bound = round(pairs - greatest_value) // 2
        if spins is not None:
            best = min(best, layout(one.order(spins[0]), other.order(spins[1])), key=by_crossings)
    return best, best.crossings <= lower_bound


def _extend_to_all_leaves(tree: PQTree, common: Array, order: Array) -> tuple[Hashable, ...]:
    """Extend an order of the common leaves to an order of the whole tree, as labels.

    `common` holds the positions in this tree of the leaves that both trees have. In the result they
    stand in the sequence `common[order]`.
    """
    shape = frontier_shape(tree)
    if shape.n < 2 or len(common) < 2:
        return tree.frontier()
    wanted = np.zeros(shape.n, np.int64)
    wanted[shape.place_of[common[order]]] = 1 + np.arange(len(common))
    _, start, size, _ = shape.edges
    # A child's key is the place of its first common leaf, and 0 if it has none.
    places = np.append(np.flatnonzero(wanted), shape.n)
    first = places[np.searchsorted(places, start)]
    keys = np.where(first < start + size, np.append(wanted, 0)[first], 0)
    for node in np.flatnonzero(shape.is_q):  # only the keys of its two ends count
        own = keys[shape.edges_of(node)]
        known = own[own > 0]
        own[[0, -1]] = known[[0, -1]] if len(known) else 0
    leaves = tree.leaves
    return tuple(leaves[k] for k in shape.order(shape.arrange(keys)).tolist())


def untangle(tree_a: PQTree, tree_b: PQTree) -> Tanglegram:
    """Order two trees so that few of the lines between their equal leaves cross.

    Leaves that only one tree has are kept, and cross nothing. The same trees always give the same
    answer.

    Parameters
    ----------
    tree_a, tree_b : PQTree
        The left tree and the right one.

    Returns
    -------
    Tanglegram
        A named tuple of the orders `left` and `right`, the number of `crossings`, and `optimal`,
        which says whether that number is proved to be the least.

    Raises
    ------
    InputError
        If one of them is not a `PQTree`, or the trees are too large for the memory.

    See Also
    --------
    pqseriation.draw.plot_tanglegram : Draw the result.
    PQTree.nearest : Order one tree to suit a fixed order.

    Notes
    -----
    The problem is NP-hard. Simulated annealing searches from many starts, and an integer program
    then tries to prove the optimum. That reaches binary trees of about 200 leaves, or 300 if they
    are alike, and fewer if P-nodes have many children. With hundreds of children, the search
    too is cut short. Memory grows as the square of the number of common leaves.

    Examples
    --------
    >>> untangle(PQTree.parse("((a b) (c d))"), PQTree.parse("((a c) (b d))"))[2:]
    (1, True)
    """
    for tree in (tree_a, tree_b):
        if not isinstance(tree, PQTree):
            raise InputError(f"untangle takes two PQ-trees, not a {type(tree).__name__}")
    tree_a, tree_b = tree_a.copy(), tree_b.copy()  # another thread may change the originals
    position = {leaf: k for k, leaf in enumerate(tree_b.leaves)}
    shared = [(k, position[leaf]) for k, leaf in enumerate(tree_a.leaves) if leaf in position]
    in_a, in_b = np.array(shared, np.intp).reshape(-1, 2).T
    left = right = np.arange(len(shared))
    crossings, is_optimal = 0, True
    if len(shared) > 2:
        shapes = frontier_shape(tree_a).restricted(in_a), frontier_shape(tree_b).restricted(in_b)
        (left, right, crossings), is_optimal = _minimize_crossings(*shapes)
    orders = _extend_to_all_leaves(tree_a, in_a, left), _extend_to_all_leaves(tree_b, in_b, right)
    return Tanglegram(*orders, crossings, is_optimal)
