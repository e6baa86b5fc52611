"""`untangle`: simulated annealing from many starts, and then a proof where one is in reach."""

from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

import numpy as np

import pqseriation.tree  # noqa: F401  (before its modules, or two threads could deadlock)
from pqseriation._runtime.memory import require
from pqseriation._runtime.progress import with_bar
from pqseriation._types import Array
from pqseriation.errors import InputError
from pqseriation.tree import PQTree, frontier_shape
from pqseriation.tree.orders.nearest import nearest_order
from pqseriation.tree.shape import Shape
from pqseriation.untangling.flips import Flips, agreements, best_spins

CHAINS, MOST_SWEEPS, FEWEST_SWEEPS = 48, 600, 20
MOST_PRODUCTS = 4e9  # multiplications in all the sweeps
POLISHED = 6  # chains
MOST_ENTRIES, MOST_TRIPLES = 1_200, 3_000  # of an integer program
BYTES_A_PAIR = 60


class Tanglegram(NamedTuple):
    """The result of `untangle`.

    Attributes
    ----------
    left, right
        An order of each tree, as a tuple of its leaves.
    crossings
        How many pairs of common leaves stand one way round on the left, and the other on the right.
    optimal
        Whether it is proved that no two orders have fewer.
    """

    left: tuple[Any, ...]
    right: tuple[Any, ...]
    crossings: int
    optimal: bool


def _annealed(w: Any, rng: np.random.Generator) -> Iterator[tuple[Array, Array]]:
    """Yield the spins of the best chains. Given one tree's spins, the other's are independent."""
    turned, y = w.T.tocsr(), rng.choice([-1.0, 1.0], (w.shape[1], CHAINS))
    work = CHAINS * (2 * w.nnz + 20 * sum(w.shape))
    sweeps = int(np.clip(MOST_PRODUCTS / work, FEWEST_SWEEPS, min(MOST_SWEEPS, 10 * sum(w.shape))))
    temperatures = np.geomspace(abs(w).max() / 2 + 1, 0.1, max(sweeps, 2))
    for sweep in with_bar(range(len(temperatures)), "untangling"):
        heat = temperatures[sweep]
        x = np.where(w @ y > heat * rng.logistic(size=(w.shape[0], CHAINS)), 1.0, -1.0)
        y = np.where(turned @ x > heat * rng.logistic(size=y.shape), 1.0, -1.0)
    for chain in np.argsort(-(x * (w @ y)).sum(axis=0), kind="stable")[:POLISHED]:
        yield x[:, chain], y[:, chain]


def _best_orders(a: Shape, b: Shape) -> tuple[Array, Array, int, bool]:
    """Untangle two shapes of the same three leaves or more."""
    require(BYTES_A_PAIR * a.n**2, f"untangling {a.n:,} leaves")
    one, other = Flips(a), Flips(b)
    w, pairs = agreements(one, other), a.n * (a.n - 1) // 2

    def scored(left: Array, right: Array) -> tuple[int, Array, Array]:
        return round(pairs - one.spins(left) @ w @ other.spins(right)) // 2, left, right

    def polished(left: Array, right: Array) -> tuple[int, Array, Array]:
        """Turn each tree in turn to suit the other. That also mends the order within P-nodes."""
        best = scored(left, right)
        while True:
            left = nearest_order(a, best[2])
            trial = scored(left, nearest_order(b, left))
            if trial[0] >= best[0]:
                return best
            best = trial

    starts = [
        (nearest_order(a, b.frontier), b.frontier),
        (a.frontier, nearest_order(b, a.frontier)),
    ]
    best = min((polished(*start) for start in starts), key=lambda own: own[0])
    bound = round(pairs - abs(w).sum()) // 2
    if best[0] > bound:
        for x, y in _annealed(w, np.random.default_rng(0)):
            best = min(best, polished(one.order(x), other.order(y)), key=lambda own: own[0])
    is_small = w.nnz <= MOST_ENTRIES and one.triple_count() + other.triple_count() <= MOST_TRIPLES
    if best[0] > bound and is_small:
        spins, most = best_spins(one, other, w)
        bound = round(pairs - most) // 2
        if spins is not None:
            best = min(
                best, scored(one.order(spins[0]), other.order(spins[1])), key=lambda own: own[0]
            )
    return best[1], best[2], best[0], best[0] <= bound


def _extended(tree: PQTree, common: Array, order: Array) -> tuple[Hashable, ...]:
    """Return an order of all the leaves in which those at the positions `common` stand so."""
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
    for node in np.flatnonzero(shape.is_q):
        own = keys[shape.edges_of(node)]
        known = own[own > 0]
        own[[0, -1]] = known[[0, -1]] if len(known) else 0
    leaves = tree.leaves
    return tuple(leaves[k] for k in shape.order(shape.arrange(keys)).tolist())


def untangle(tree_a: PQTree, tree_b: PQTree) -> Tanglegram:
    """Find an order of each tree so that the lines between equal leaves cross as little as can be.

    The problem is NP-hard. Simulated annealing searches from many starts, and an integer program
    then proves the optimum if the trees are small or alike. Leaves that only one tree has are kept,
    and cross nothing. The same trees always give the same answer.

    Parameters
    ----------
    tree_a, tree_b
        The left tree and the right one.

    Returns
    -------
    Tanglegram
        A named tuple of `left`, `right`, `crossings` and `optimal`.

    Raises
    ------
    InputError
        If one of them is not a `PQTree`.

    See Also
    --------
    draw.plot_tanglegram : Draws the result.
    PQTree.nearest : Turns one tree to suit a fixed order.

    Examples
    --------
    >>> untangle(PQTree.parse("((a b) (c d))"), PQTree.parse("((a c) (b d))"))[2:]
    (1, True)
    """
    for tree in (tree_a, tree_b):
        if not isinstance(tree, PQTree):
            raise InputError(f"untangle takes two PQ-trees, not a {type(tree).__name__}")
    position = {leaf: k for k, leaf in enumerate(tree_b.leaves)}
    shared = [(k, position[leaf]) for k, leaf in enumerate(tree_a.leaves) if leaf in position]
    in_a, in_b = np.array(shared, np.intp).reshape(-1, 2).T
    left = right = np.arange(len(shared))
    crossings, is_optimal = 0, True
    if len(shared) > 2:
        shapes = frontier_shape(tree_a).restricted(in_a), frontier_shape(tree_b).restricted(in_b)
        left, right, crossings, is_optimal = _best_orders(*shapes)
    orders = _extended(tree_a, in_a, left), _extended(tree_b, in_b, right)
    return Tanglegram(*orders, crossings, is_optimal)
