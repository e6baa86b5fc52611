"""Put new leaves where some consecutive leaves stood, as Booth and Lueker's planarity test does.

After a reduction the members stand together in every order. All but one of them are removed, each
in constant time, and the new leaves take the place of the last.
"""

from pqseriation._runtime.jit import kernel
from pqseriation._types import Array
from pqseriation.tree.reduction.nodes import (
    COLUMNS,
    DEGREE,
    FIRST,
    FIRST_LEAF,
    KIND,
    LAST,
    LEAF,
    NONE,
    P_NODE,
    PARENT,
    SIBLING_A,
    SIBLING_B,
    TOP,
    append_child,
    detach_child,
    free_node,
    new_node,
    other_sibling,
    redirect,
    replace_node,
    save,
)
from pqseriation.tree.reduction.reduce import reduce_queue


@kernel(allocates=False)
def _remove_leaf(nodes: Array, leaf: int) -> None:
    """Take a leaf out, and leave no P-node with one child and no Q-node with two."""
    parent = nodes[leaf + PARENT]
    if parent != NONE and nodes[parent + KIND] == P_NODE:
        detach_child(nodes, parent, leaf)
        if parent != TOP and nodes[parent + DEGREE] == 1:
            replace_node(nodes, parent, nodes[parent + FIRST])
            free_node(nodes, parent)
    else:
        a, b = nodes[leaf + SIBLING_A], nodes[leaf + SIBLING_B]
        redirect(nodes, parent, a, leaf, b)
        redirect(nodes, parent, b, leaf, a)
        if parent != NONE:  # the leaf was at an end, where its neighbour is now
            a = other_sibling(nodes, leaf, NONE)
            b = other_sibling(nodes, a, NONE)
            nodes[a + PARENT] = parent
        parent = nodes[a + PARENT]
        if parent != NONE and nodes[b + PARENT] != NONE:  # both ends: there are no other children
            save(nodes, parent)
            nodes[parent + KIND], nodes[parent + DEGREE] = P_NODE, 2
    free_node(nodes, leaf)


@kernel(allocates=False)
def replace_leaves(nodes: Array, queue: Array, members: Array, new_rows: Array) -> bool:
    """Reduce by distinct `members`, and replace them by new leaves. Fill in `new_rows`.

    Rows are counted from the first leaf. After False, the transaction has to be rolled back.
    """
    count = len(members)
    for k in range(count):
        queue[k] = FIRST_LEAF + COLUMNS * members[k]
    if count > 1 and reduce_queue(nodes, queue, count) == NONE:
        return False
    kept = 1 if len(new_rows) > 0 else 0  # the first member's row holds the new leaves' place
    for k in range(kept, count):
        _remove_leaf(nodes, FIRST_LEAF + COLUMNS * members[k])
    if len(new_rows) == 1:
        new_rows[0] = members[0]
    elif len(new_rows) > 1:
        group = FIRST_LEAF + COLUMNS * members[0]  # the remaining leaf becomes a P-node
        save(nodes, group)
        nodes[group + KIND] = P_NODE
        nodes[group + FIRST] = nodes[group + LAST] = NONE
        nodes[group + DEGREE] = 0
        for k in range(len(new_rows)):
            leaf = new_node(nodes, LEAF)
            append_child(nodes, group, leaf)
            new_rows[k] = (leaf - FIRST_LEAF) // COLUMNS
    return True
