"""The second phase of a reduction: Booth and Lueker's templates, under their own names.

A pertinent node is *full* when all its leaves are in the set, and otherwise *partial*. Once
matched, a partial node is a Q-node with its empty children first and its full children last.
"Root" here is the lowest node that has the whole set below it.

====  ========  =============================================================================
L1    any       a member of the set is full
P1    any       all children are full: so is the node
P2    root      no partial child: the full children go under a new P-node
P3    not root  no partial child: the node becomes the Q-node [empty children, full children]
P4    root      one partial child: the full children join its full end
P5    not root  as P4; the empty children join its other end, and it replaces the node
P6    root      two partial children: they merge, with the full children between them
Q1    any       all children are full: so is the node
Q2    any       the pertinent children are at one end; a partial one is dissolved
Q3    root      the pertinent children are together; a partial one on either side is dissolved
====  ========  =============================================================================
"""

from pqseriation._runtime.jit import kernel
from pqseriation._types import Array
from pqseriation.tree.reduction.nodes import (
    DEGREE,
    FIRST,
    FULL,
    FULL_COUNT,
    FULL_LIST,
    LAST,
    MARK,
    NEXT,
    NONE,
    P_NODE,
    PARTIAL_LIST,
    PSEUDO,
    Q_NODE,
    SIBLING_A,
    SIBLING_B,
    TALLY,
    append_child,
    detach_child,
    dissolve_child,
    free_node,
    new_node,
    replace_node,
    reverse_children,
)

# Columns of the `TALLY` row, each set to 1 when its case is met.
CASES = ("L1", "P1", "P2", "P3", "P4", "P5", "P6", "Q1", "Q2", "Q3", "pseudo-node")
L1, P1, P2, P3, P4, P5, P6, Q1, Q2, Q3, PSEUDO_NODE = range(len(CASES))


@kernel(allocates=False)
def _move_full_children(nodes: Array, node: int, target: int) -> None:
    """Append the full children of a P-node to `target`, under a P-node if there are several."""
    child = nodes[node + FULL_LIST]
    group = target
    if nodes[node + FULL_COUNT] > 1:
        group = new_node(nodes, P_NODE)
        append_child(nodes, target, group)
    while child != NONE:
        detach_child(nodes, node, child)
        append_child(nodes, group, child)
        child = nodes[child + NEXT]


@kernel(allocates=False)
def _prepend_empty_children(nodes: Array, node: int, target: int) -> None:
    """Put what is left of a detached P-node at the front of `target`.

    The node itself goes on holding them, so that no time is spent on each empty child.
    """
    rest = node
    if nodes[node + DEGREE] < 2:
        rest = nodes[node + FIRST]
        free_node(nodes, node)
    if rest != NONE:
        reverse_children(nodes, target)
        append_child(nodes, target, rest)
        reverse_children(nodes, target)


@kernel(allocates=False)
def match_p_node(nodes: Array, node: int, is_root: bool, mark: int) -> int:
    """Apply one of P1 to P6. Return the node that now holds the members, or `NONE`."""
    partial: int = nodes[node + PARTIAL_LIST]
    second = nodes[partial + NEXT]
    if nodes[node + FULL_COUNT] == nodes[node + DEGREE]:
        nodes[TALLY + P1] = 1
        nodes[node + MARK] = mark + FULL
        return node
    if not is_root:
        if second != NONE:
            return NONE
        if partial == NONE:
            nodes[TALLY + P3] = 1
            partial = new_node(nodes, Q_NODE)
        else:
            nodes[TALLY + P5] = 1
            detach_child(nodes, node, partial)
        replace_node(nodes, node, partial)
        _move_full_children(nodes, node, partial)
        _prepend_empty_children(nodes, node, partial)
        return partial
    if partial == NONE:
        nodes[TALLY + P2] = 1
        _move_full_children(nodes, node, node)
        return node
    if nodes[second + NEXT] != NONE:
        return NONE
    nodes[TALLY + (P4 if second == NONE else P6)] = 1
    _move_full_children(nodes, node, partial)
    if second != NONE:
        inward = nodes[partial + LAST]
        detach_child(nodes, node, second)
        append_child(nodes, partial, second)
        dissolve_child(nodes, partial, second, inward)
    if nodes[node + DEGREE] == 1:
        replace_node(nodes, node, partial)
        free_node(nodes, node)
    return partial


@kernel(allocates=False)
def full_sibling(nodes: Array, node: int, mark: int) -> int:
    """Return a full neighbour of a child of a Q-node, or `NONE`."""
    for side in range(SIBLING_A, SIBLING_B + 1):
        sibling: int = nodes[node + side]
        if nodes[sibling + MARK] == mark + FULL:
            return sibling
    return NONE


@kernel(allocates=False)
def match_q_node(nodes: Array, node: int, is_root: bool, mark: int) -> int:
    """Apply one of Q1 to Q3, also to the pseudo-node. Return the node, or `NONE`."""
    partial = nodes[node + PARTIAL_LIST]
    second = nodes[partial + NEXT]
    runs = nodes[node + FULL_COUNT]
    if runs > 1 or nodes[second + NEXT] != NONE:
        return NONE
    first, last = nodes[node + FIRST], nodes[node + LAST]
    if runs == 0:
        at_first, at_last = first == partial, last == partial
    else:
        at_first, at_last = nodes[first + MARK] == mark + FULL, nodes[last + MARK] == mark + FULL
    if at_first and at_last:
        nodes[TALLY + Q1] = 1
        nodes[node + MARK] = mark + FULL
        return node
    if second == NONE and (at_first or at_last):
        nodes[TALLY + Q2] = 1
        if at_first and not is_root:
            reverse_children(nodes, node)
    elif is_root:
        nodes[TALLY + (PSEUDO_NODE if node == PSEUDO else Q3)] = 1
    else:
        return NONE
    if runs == 0:  # the full end of a partial child faces the other one, or else the outside
        if second != nodes[partial + SIBLING_A] and second != nodes[partial + SIBLING_B]:
            return NONE
        full_end = nodes[partial + LAST]
        dissolve_child(nodes, node, partial, second)
        if second != NONE:
            dissolve_child(nodes, node, second, full_end)
        return node
    while partial != NONE:
        inward = full_sibling(nodes, partial, mark)
        if inward == NONE:
            return NONE
        dissolve_child(nodes, node, partial, inward)
        partial = nodes[partial + NEXT]
    return node
