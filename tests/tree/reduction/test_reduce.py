import random
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import count, permutations

import numpy as np
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    rule,
    run_state_machine_as_test,
)

from pqseriation import InputError, PQTree
from pqseriation.tree import reduce_packed
from pqseriation.tree.reduction import linked, nodes
from pqseriation.tree.reduction.templates import CASES
from tests.naive import consecutive_orders, is_consecutive
from tests.tree.invariants import check_invariants, structure
from tests.tree.naive import orders_of, random_nested, text_of


def cases_met(tree):
    tally = tree._store.linked().nodes[nodes.TALLY : nodes.TALLY + len(CASES)]
    return {case for case, is_met in zip(CASES, tally, strict=True) if is_met}


class Reductions(RuleBasedStateMachine):
    """A tree beside the plain set of its orders."""

    def __init__(self, seen):
        super().__init__()
        self.seen = seen

    @initialize(n=st.sampled_from([7, 6, 7, 6, 5, 4, 3, 2, 1, 0]))
    def start(self, n):
        self.n, self.tree, self.orders = n, PQTree(n), set(permutations(range(n)))

    def some_set(self, chance):
        """A stretch of an order that is still allowed, or now and then any set."""
        order = chance.choice(sorted(self.orders))
        if chance.random() < 0.3:
            order = chance.sample(order, self.n)
        size = min(self.n, chance.choice([0, 1, 2, 2, 2, 2, 3, 3, 3, 4, 4, 5, 7]))
        start = chance.randint(0, self.n - size)
        return chance.sample(order[start : start + size], size)

    def attempt(self, action, sets):
        left = {order for order in self.orders if all(is_consecutive(s, order) for s in sets)}
        before = structure(self.tree)
        assert action() is bool(left)
        if left:
            self.orders = left
            self.seen.update(cases_met(self.tree))
        else:
            self.seen.add("failure")
            assert structure(self.tree) == before

    @rule(chance=st.randoms(use_true_random=True))
    def reduce(self, chance):
        members = self.some_set(chance)
        self.attempt(lambda: self.tree.reduce(members + members[:1]), [members])

    @rule(chance=st.randoms(use_true_random=True), size=st.integers(0, 3))
    def reduce_all(self, chance, size):
        sets = [self.some_set(chance) for _ in range(size)]
        self.attempt(lambda: self.tree.reduce_all(iter(sets)), sets)

    @rule()
    def go_on_with_a_copy(self):
        self.tree = self.tree.copy()

    @invariant()
    def holds_exactly_the_orders(self):
        check_invariants(self.tree)
        afresh = PQTree._of(self.tree._leaves, self.tree._store.linked().shape())
        assert sorted(afresh.orders()) == sorted(self.orders)
        assert self.tree == afresh
        assert self.tree.count() == len(self.orders)


@pytest.mark.slow
def test_random_set_systems_reach_every_template(jit):
    seen = set()
    options = settings(max_examples=60, stateful_step_count=12)
    run_state_machine_as_test(lambda: Reductions(seen), settings=options)
    assert seen >= {*CASES, "failure"}


@pytest.mark.parametrize(
    ("case", "before", "members", "after"),
    [
        ("L1", "(a b c)", "ab", "((a b) c)"),
        ("P1", "((a b) c d)", "abc", "(((a b) c) d)"),
        ("P2", "(a b c d)", "bd", "(a (b d) c)"),
        ("P3", "(a (b c d e))", "abc", "[a (b c) (d e)]"),
        ("P4", "(a b [c d e] f)", "abc", "([(a b) c d e] f)"),
        ("P5", "(a (b [c d e] f))", "abc", "[a b c d e f]"),
        ("P6", "([a b c] d [e f g] h)", "cde", "([a b c d e f g] h)"),
        ("Q1", "([a b c] d e)", "abcd", "(([a b c] d) e)"),
        ("Q2", "(a [b (c d) e])", "abc", "[a b c d e]"),
        ("Q2", "(a [(b c) d e])", "ab", "[a b c d e]"),
        ("Q3", "[(a b) c (d e)]", "bcd", "[a b c d e]"),
        ("Q3", "[(a b) (c d) e]", "bc", "[a b c d e]"),
        ("pseudo-node", "[a (b c) d (e f) g]", "cde", "[a b c d e f g]"),
        ("pseudo-node", "[a (b c) (d e) f]", "be", "[a c b e d f]"),
    ],
)
def test_each_template(jit, case, before, members, after):
    tree = PQTree.parse(before)
    assert tree.reduce(members)
    assert case in cases_met(tree)
    assert str(tree) == after
    check_invariants(tree)


@pytest.mark.parametrize(
    ("text", "members"),
    [
        ("((a b) (c d) (e f))", "ace"),  # three partial children
        ("(((a b) (c d)) e)", "ace"),  # two below the root
        ("[a b c d e]", "bd"),  # two blocks
        ("([a b c] d)", "bd"),  # a block and the top
        ("[a b c]", "ac"),
        ("[(a b) c (d e)]", "ad"),
        ("[(a b) c d]", "ad"),
        ("([(a b) c (d e)] f)", "bcdf"),
        ("([(a b) c d] e)", "bce"),
        ("[(a b) (c d) (e f)]", "ace"),
    ],
)
def test_each_way_to_fail(jit, text, members):
    tree = PQTree.parse(text)
    before = structure(tree)
    assert not tree.reduce(members)
    check_invariants(tree)
    assert structure(tree) == before


@pytest.mark.slow
def test_every_set_on_trees_of_eight_leaves(jit):
    chance = random.Random(0)
    for _ in range(6):
        nested = random_nested(chance.sample(range(8), 8), chance, widest=4)
        tree, orders = PQTree.parse(text_of(nested)), orders_of(nested)
        for bits in range(256):
            members = {leaf for leaf in range(8) if bits >> leaf & 1}
            left = {order for order in orders if is_consecutive(members, order)}
            reduced = tree.copy() if left else tree
            assert reduced.reduce(members) is bool(left)
            check_invariants(reduced)
            assert not left or set(reduced.orders()) == left


@pytest.mark.slow
@pytest.mark.parametrize(
    ("n", "sets", "expected"),
    [
        (11, [{1, 7}, {2, 10}, {1, 2, 9}, {1, 2, 4, 7, 8, 9, 10}], 1440),
        (7, [{1, 4}, {0, 2, 3, 4, 6}, {0, 2, 4, 6}, {2, 6}, {0, 2}], 8),
    ],
)
def test_systems_that_broke_other_implementations_in_any_order(jit, n, sets, expected):
    results = set()
    for arrival in permutations(sets):
        tree = PQTree(n)
        assert all(tree.reduce(members) for members in arrival)
        check_invariants(tree)
        results.add(str(tree))
    orders = set(tree.orders())
    assert (len(results), tree.count(), len(orders)) == (1, expected, expected)
    assert all(is_consecutive(members, order) for members in sets for order in orders)


def hidden_intervals(n, number, longest):
    rng = np.random.default_rng(n)
    hidden, sizes = rng.permutation(n), rng.integers(2, longest, number)
    starts = rng.integers(0, n - sizes + 1)
    return hidden, [rng.permutation(hidden[a : a + k]) for a, k in zip(starts, sizes, strict=True)]


def test_a_large_system_in_slices_and_in_any_order(jit, monkeypatch):
    monkeypatch.setattr(linked, "SLICE", 100)
    hidden, sets = hidden_intervals(600, 400, 30)
    forward, backward = PQTree(600), PQTree(600)
    assert forward.reduce_all(sets)
    assert all(backward.reduce(members) for members in reversed(sets))
    check_invariants(forward)
    assert forward == backward
    assert hidden in forward
    order = forward.sample(0)
    assert all(is_consecutive(set(members), order) for members in sets)

    fresh, spoilt = PQTree(600), [*sets, hidden[::3], *sets]
    bounds = np.cumsum([0, *map(len, spoilt)])
    assert reduce_packed(fresh, bounds, np.concatenate(spoilt)) == len(sets)
    assert structure(fresh) == structure(PQTree(600))


def test_a_small_reduction_touches_few_nodes_of_a_large_tree():
    tree = PQTree(20_000)
    assert tree.reduce_all([[i, i + 1] for i in range(1000)] + [[5000, 5001]])
    cells = tree._store.linked().nodes
    for members, succeeds in [([500, 501], True), ([1000, 5000, 9000], True), ([7, 9], False)]:
        before = cells.copy()
        assert tree.reduce(members) is succeeds
        assert len(set(np.flatnonzero(cells != before) // nodes.COLUMNS)) < 50


def test_counters_start_again_before_they_overflow(jit):
    tree, sets = PQTree(7), [{0, 1}, {1, 2}, {3, 4}, {2, 3, 4}, {4, 5}]
    cells = tree._store.linked().nodes
    cells[nodes.HEADER + nodes.TRANSACTION] = linked.COUNTER_LIMIT - 2
    cells[nodes.HEADER + nodes.LAST_MARK] = linked.COUNTER_LIMIT - 3 * nodes.STATES
    for members in sets:
        assert tree.reduce(members)
        assert not tree.reduce_all([{0, 1}, {1, 5}, {1, 6}])
        check_invariants(tree)
    assert set(tree.orders()) == consecutive_orders(range(7), sets)


def test_an_interrupt_at_any_line_loses_nothing(monkeypatch):
    monkeypatch.setenv("PQSERIATION_JIT", "never")
    tree = PQTree.parse("((a b) c [d e f])")
    before = structure(tree)

    def interrupt(frame, event, argument):
        if event == "line" and next(lines) == fatal:
            raise KeyboardInterrupt
        return interrupt

    for fatal in count(0, 3):  # noqa: B007
        lines, tracer = count(), sys.gettrace()
        sys.settrace(interrupt)
        try:
            tree.reduce_all(["bcd", "bc", "ae"])
            break
        except KeyboardInterrupt:
            pass
        finally:
            sys.settrace(tracer)
        assert structure(tree) == before
    assert fatal > 300
    check_invariants(tree)
    assert str(tree) == "((a b) c [d e f])"


def test_an_error_in_a_late_set_loses_nothing(jit):
    def broken():
        yield {0, 1}
        raise OSError("the disk is gone")

    tree = PQTree(4)
    with pytest.raises(OSError, match="disk"):
        tree.reduce_all(broken())
    with pytest.raises(InputError, match="9 is not a leaf"):
        tree.reduce_all([{0, 1}, {1, 2}, {0, 2}, {9}])
    assert tree == PQTree(4)


def test_threads_can_share_a_tree(compiled):
    _, sets = hidden_intervals(3000, 2000, 100)
    shared, alone = PQTree(3000), PQTree(3000)
    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(shared.reduce_all, [sets[i::20] for i in range(20)]))
    assert alone.reduce_all(sets)
    check_invariants(shared)
    assert shared == alone
