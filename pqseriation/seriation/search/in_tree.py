"""Local search among the orders of a PQ-tree.

There are three kinds of move. A node can be mirrored with all that is below it. The sequence of its
children can be reversed while each child stays as it is. A child of a P-node can move among its
siblings, either way round. Leaves are moved by the objective's own incremental moves.
"""

from collections.abc import Iterator

import numpy as np

from pqseriation._types import Array
from pqseriation.seriation.search.kicks import planned_steps
from pqseriation.seriation.search.objective import LocalSearchState, SearchSettings
from pqseriation.seriation.search.rules import OrderConstraints
from pqseriation.tree.shape import Shape, inverse

STEPS_PER_TRIAL = 50  # what it takes to make up one order and to check it
MOVES_PER_CHILD = 4


class TreeSearch:
    """Iterated local search that starts from an allowed order, and stays within the tree."""

    def __init__(
        self, state: LocalSearchState, shape: Shape, rules: OrderConstraints, run: SearchSettings
    ) -> None:
        self._state, self._shape, self._run = state, shape, run
        self._known, self._limits = rules.known, rules.limits()
        self._steps = planned_steps(shape.n, run.effort) + min(run.effort, 1) * shape.n * 400
        self._goal = state.steps + self._steps

    def improve(self) -> None:
        """Run the iterated local search until its steps are used up.

        First make improving moves at every node, smallest first. Then repeatedly perturb a random
        node, make improving moves around it, and keep the outcome unless it is worse.
        """
        state, shape, rng = self._state, self._shape, self._run.rng
        nodes = np.argsort(shape.stop - shape.start, kind="stable")
        self._descend(nodes)
        while state.steps < self._goal:
            kept, kept_cost = state.order, state.cost
            node = int(rng.choice(nodes))
            self._adopt_if_allowed(
                self._random_move(node)
                if self._can_permute_children(node)
                else next(self._reversals(node))
            )
            below = shape.edges.child[shape.edges_of(node)]
            above = shape.parent[max(node - 1, 0) : node]
            self._descend(np.concatenate([below[below >= 0], above, [node]]))
            if state.cost > kept_cost:
                state.set_order(kept)

    def _can_permute_children(self, node: int) -> bool:
        """Return whether this is a P-node with more than two children."""
        return bool(self._shape.degree[node] > 2 and not self._shape.is_q[node])

    def _children_in_order(self, node: int) -> tuple[Array, int, list[Array]]:
        """Return a copy of the order, the node's first place in it, and each child's leaves."""
        shape, order = self._shape, self._state.order
        places, edges = inverse(order), shape.edges_of(node)
        start = int(places[shape.frontier[shape.start[node] : shape.stop[node]]].min())
        sizes = shape.edges.size[edges][places[shape.frontier[shape.edges.start[edges]]].argsort()]
        return order, start, np.split(order[start : start + sizes.sum()], sizes.cumsum()[:-1])

    def _reversals(self, node: int) -> Iterator[Array]:
        """Yield the order with a node's children reversed, and then with the node mirrored."""
        has_inner_child = self._shape.subtree_end[node] > node + 1
        for step in (1, -1) if has_inner_child else (1,):
            order, start, children = self._children_in_order(node)
            yield _overwrite(order, start, [child[::step] for child in children[::-1]])

    def _random_move(self, node: int) -> Array:
        """Return the order in which a random run of a P-node's children is moved or mirrored."""
        rng = self._run.rng
        order, start, children = self._children_in_order(node)
        length = int(len(children) ** rng.random() ** 2)
        at = int(rng.integers(len(children) - length + 1))
        moved = np.concatenate(children[at : at + length])
        if rng.integers(2):
            moved = moved[::-1]
        del children[at : at + length]
        children.insert(int(rng.integers(len(children) + 1)), moved)
        self._state.steps += len(children)
        return _overwrite(order, start, children)

    def _adopt_if_allowed(self, order: Array) -> None:
        """Change to this order, unless it breaks a precedence."""
        self._state.steps += STEPS_PER_TRIAL
        if self._known.allows(order):
            self._state.set_order(order)

    def _keep_if_better(self, order: Array) -> None:
        kept, kept_cost = self._state.order, self._state.cost
        self._adopt_if_allowed(order)
        if self._state.cost >= kept_cost:
            self._state.set_order(kept)
            self._state.cost = kept_cost

    def _reinsert_leaves(self, node: int) -> None:
        """Move each leaf that is a child of this P-node to its best place among its siblings."""
        _, start, children = self._children_in_order(node)
        members, sizes = np.concatenate(children), np.array([len(child) for child in children])
        block = self._limits.block.copy()
        block[members] = np.repeat(np.arange(len(children)), sizes)
        limits = self._limits._replace(block=block, low=start, high=start + len(members) - 1)
        self._state.descend(members[np.repeat(sizes == 1, sizes)], limits)

    def _descend(self, nodes: Array) -> None:
        """Make improving moves at these nodes until none is left, or the steps are used up."""
        state, before = self._state, np.inf
        while state.cost < before:
            before = state.cost
            for node in nodes.tolist():
                if (begun := state.steps) >= self._goal:
                    return
                if self._can_permute_children(node):
                    self._reinsert_leaves(node)
                    inner = (self._shape.edges.child[self._shape.edges_of(node)] >= 0).sum()
                    for _ in range(MOVES_PER_CHILD * inner):
                        if state.steps < self._goal:
                            self._keep_if_better(self._random_move(node))
                for order in self._reversals(node):
                    self._keep_if_better(order)
                self._run.advance((state.steps - begun) / self._steps)


def _overwrite(order: Array, start: int, parts: list[Array]) -> Array:
    """Overwrite the order from `start` with these parts, and return it."""
    stretch = np.concatenate(parts)
    order[start : start + len(stretch)] = stretch
    return order
