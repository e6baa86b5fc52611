"""The first phase of a reduction: find the parent of every pertinent node.

A node is *pertinent* when a member of the set lies below it. An inner child of a Q-node does not
know its parent. It borrows it from a pertinent sibling that does, and is *blocked* until there
is one. If one run of blocked siblings is all that remains, the set lies in the middle of a
Q-node, and the *pseudo-node* plays that Q-node's part.
"""

from pqseriation._runtime.jit import kernel
from pqseriation._types import Array
from pqseriation.tree.reduction.nodes import (
    ABOVE,
    BLOCKED,
    FULL_COUNT,
    FULL_LIST,
    KIND,
    MARK,
    NONE,
    PARENT,
    PARTIAL_LIST,
    PSEUDO,
    Q_NODE,
    QUEUED,
    SIBLING_A,
    SIBLING_B,
    TOP,
    UNBLOCKED,
    WAITING,
    WEIGHT,
    other_sibling,
)


@kernel(allocates=False, inline=True)
def _mark_queued(nodes: Array, node: int, mark: int) -> None:
    nodes[node + MARK] = mark + QUEUED
    nodes[node + WAITING] = nodes[node + WEIGHT] = nodes[node + FULL_COUNT] = 0
    nodes[node + FULL_LIST] = nodes[node + PARTIAL_LIST] = NONE


@kernel(allocates=False, inline=True)
def _unblock(nodes: Array, source: int, node: int, mark: int) -> int:
    """Hand the parent of `source` along the blocked run that starts at `node`; count the run."""
    parent = nodes[source + ABOVE]
    length = 0
    while nodes[node + MARK] == mark + BLOCKED:
        nodes[node + MARK] = mark + UNBLOCKED
        nodes[node + ABOVE] = parent
        source, node = node, other_sibling(nodes, node, source)
        length += 1
    nodes[parent + WAITING] += length
    return length


@kernel(allocates=False)
def bubble(nodes: Array, queue: Array, size: int, mark: int) -> bool:
    """Fill in `ABOVE` and `WAITING` from the members, `queue[:size]`, up to where they meet.

    Return False if they never do, in which case they cannot be made consecutive.
    """
    head, tail = 0, size
    blocks = blocked_nodes = off_the_top = 0
    while tail - head + blocks + off_the_top > 1:
        if head == tail:
            return False
        node = queue[head]
        head += 1
        parent = nodes[node + PARENT]
        if parent == NONE:
            a, b = nodes[node + SIBLING_A], nodes[node + SIBLING_B]
            state_a, state_b = nodes[a + MARK] - mark, nodes[b + MARK] - mark
            if state_a != UNBLOCKED and state_b != UNBLOCKED:
                nodes[node + MARK] = mark + BLOCKED
                nodes[node + ABOVE] = PSEUDO
                blocks += 1 - int(state_a == BLOCKED) - int(state_b == BLOCKED)
                blocked_nodes += 1
                continue
            parent = nodes[(a if state_a == UNBLOCKED else b) + ABOVE]
        elif parent == TOP:
            off_the_top = 1
            continue
        elif nodes[parent + MARK] < mark:
            _mark_queued(nodes, parent, mark)
            queue[tail] = parent
            tail += 1
        nodes[node + MARK] = mark + UNBLOCKED
        nodes[node + ABOVE] = parent
        nodes[parent + WAITING] += 1
        if blocks > 0 and nodes[parent + KIND] == Q_NODE:
            for side in range(SIBLING_A, SIBLING_B + 1):
                freed = _unblock(nodes, node, nodes[node + side], mark)
                blocked_nodes -= freed
                blocks -= int(freed > 0)
    _mark_queued(nodes, PSEUDO, mark)
    nodes[PSEUDO + WAITING] = blocked_nodes
    return True
