import tracemalloc
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure

import pqseriation as pq
from benchmarks.tanglegrams import linkages
from pqseriation.tree import relabelled
from pqseriation.untangling import entry


def signs(orders, common):
    places = np.array([[order.index(leaf) for leaf in common] for order in orders])
    pairs = np.array(list(combinations(range(len(common)), 2)), int).reshape(-1, 2)
    return np.sign(places[:, pairs[:, 0]] - places[:, pairs[:, 1]])


def fewest_crossings(lefts, rights):
    common = sorted(set(lefts[0]) & set(rights[0]))
    if len(common) < 2:
        return 0
    one, other = signs(lefts, common), signs(rights, common)
    return (one.shape[1] - (one @ other.T).max()) // 2


def random_tree(rng, n):
    while (tree := pq.datasets.random_tree(n, rng=rng)).count() > 600:
        pass
    return relabelled(tree, rng.permutation(8)[:n].tolist())


@pytest.mark.slow
@pytest.mark.parametrize("search", ["both", "program", "annealing"])
@given(st.integers(0, 10**6), st.sampled_from([8, 8, 7, 5, 1]))
def test_against_all_pairs_of_orders(monkeypatch, search, seed, n):
    if search == "program":
        monkeypatch.setattr(entry, "_anneal", lambda w, rng: ())
    if search == "annealing":
        monkeypatch.setattr(entry, "MAX_COUPLINGS", 0)
    rng = np.random.default_rng(seed)
    a, b = random_tree(rng, n), random_tree(rng, int(rng.integers(6, 9)))
    left, right, crossings, optimal = pq.untangle(a, b)
    assert (left in a, right in b) == (True, True)
    assert crossings == fewest_crossings([left], [right])
    best = fewest_crossings(list(a.orders()), list(b.orders()))
    assert crossings == best if optimal else best <= crossings <= best + 1
    assert optimal or search == "annealing"


def test_annealing_alone_finds_what_the_program_proves(monkeypatch):
    trees = [pq.PQTree.from_linkage(own) for own in linkages(30, 100)]
    best = pq.untangle(*trees)
    monkeypatch.setattr(entry, "MAX_COUPLINGS", 0)
    assert (best.optimal, pq.untangle(*trees)[2:]) == (True, (best.crossings, False))


def wide_trees(n):
    """Two trees whose roots have n / 2 pairs of leaves as children, paired differently."""
    orders = np.arange(n), np.random.default_rng(0).permutation(n)
    texts = (" ".join(f"({a} {b})" for a, b in order.reshape(-1, 2)) for order in orders)
    return [pq.PQTree.parse(f"({text})") for text in texts]


def test_the_local_search_of_wide_nodes_keeps_to_its_budget(monkeypatch):
    (a, b), calls, nearest_order = wide_trees(80), [], entry.nearest_order
    monkeypatch.setattr(entry, "MAX_WIDE_CHILDREN_REORDERED", 3 * 80)
    monkeypatch.setattr(entry, "nearest_order", lambda *x: calls.append(1) or nearest_order(*x))
    left, right, crossings, optimal = pq.untangle(a, b)
    assert len(calls) == 2 + 3 * 2  # the two starts, and three rounds
    assert (left in a, right in b, optimal) == (True, True, False)
    assert crossings == fewest_crossings([left], [right])


@pytest.mark.slow
def test_the_memory_for_annealing_wide_nodes_is_asked_for(monkeypatch):
    asked, trees = [], wide_trees(120)
    pq.untangle(*trees)  # so that no import is measured
    monkeypatch.setattr(entry, "require", lambda size, what: asked.append(size))
    tracemalloc.start()
    try:
        pq.untangle(*trees)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak <= sum(asked) <= 3 * peak


def test_the_picture_joins_equal_leaves():
    a, b = pq.PQTree.parse("((a b) (c d) x)"), pq.PQTree.parse("((a c) (b d))")
    found = pq.untangle(a, b)
    ax = pq.draw.plot_tanglegram(a, b, ax=Figure().subplots())
    (twin,) = (own for own in ax.child_axes if own.get_label() == "right")
    assert [tuple(t.get_text() for t in own.get_yticklabels()) for own in (ax, twin)] == [
        *found[:2]
    ]
    (links,) = (own for own in ax.collections if own.get_gid() == "links")
    ends = [(line[0, 1], (line[1, 1] + 0.5) * 4 / 5 - 0.5) for line in links.get_segments()]
    assert [found.left[round(y)] == found.right[round(z)] for y, z in ends] == [True] * 4
    with pytest.raises(pq.InputError, match="not one of the tree's"):
        pq.draw.plot_tanglegram(a, b, ["acbdx", "acbd"])
    with pytest.raises(pq.InputError, match="two PQ-trees"):
        pq.untangle(a, pq.PCTree(4))
