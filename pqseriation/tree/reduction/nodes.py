"""The table of nodes that reductions work on, and the small edits that templates are made of.

A tree is one flat uint32 array with a row of `COLUMNS` cells for each node. A node is known by
where its row begins, so `nodes[node + PARENT]` is its parent. Being flat and unsigned spares
compiled code a multiplication and a test for a negative index at every step.

The children of a node form a chain between its `FIRST` and `LAST`. The two sibling links of a
child have no direction, so a Q-node is turned round by swapping its ends. Only the children of a
P-node and the two end children of a Q-node know their parent. The others hold `NONE`, so no
pointer is ever stale.

The second half of the array is a journal. `save` copies a row there before its first change in
a transaction, which lets a failure be undone in time proportional to what was changed.
"""

from pqseriation._runtime.jit import kernel
from pqseriation._types import Array

COLUMNS = 16  # one cache line

# Rows with a fixed role.
NONE = 0  # stands for "no node": all zeros, and never written
HEADER = 1 * COLUMNS
TALLY = 2 * COLUMNS  # which templates have been applied
TOP = 3 * COLUMNS  # a P-node whose only child is the root
PSEUDO = 4 * COLUMNS  # the stand-in parent of a run of inner children of a Q-node
FIRST_LEAF = 5 * COLUMNS  # the leaves follow by position, and then the inner nodes

# Columns that hold the tree.
KIND, PARENT, SIBLING_A, SIBLING_B, FIRST, LAST = range(6)
DEGREE = 6  # the number of children; kept for P-nodes only
STRUCTURE = 7  # how many such columns there are
SAVED = 7  # the transaction that last saved this row; in the journal, the node that was saved

# Columns that mean something only while `MARK` belongs to the present reduction.
MARK = 8
ABOVE = 9  # the parent that the bubble phase found
WAITING = 10  # pertinent children that have not been matched yet
WEIGHT = 11  # members of the set below this node
FULL_COUNT = 12  # a P-node counts its full children, and a Q-node the runs that they form
FULL_LIST, PARTIAL_LIST = 13, 14  # heads of lists of children
NEXT = 15  # the link of those lists

# Columns of the header. The first two are saved and restored like those of a node.
FREE_LIST, FIRST_UNUSED = 0, 1
TRANSACTION, JOURNAL_END, LAST_MARK = 8, 9, 10

# Kinds.
LEAF, P_NODE, Q_NODE = range(3)

# A node's `MARK` is the reduction's own mark plus one of these states. Marks only grow, so
# everything that an earlier reduction left behind reads as empty without being cleared.
QUEUED, BLOCKED, UNBLOCKED, FULL = range(4)
STATES = 4


@kernel(allocates=False)
def save(nodes: Array, node: int) -> None:
    """Copy a row to the journal, unless this transaction has done so already."""
    if nodes[node + SAVED] != nodes[HEADER + TRANSACTION]:
        entry = nodes[HEADER + JOURNAL_END]
        for column in range(STRUCTURE):
            nodes[entry + column] = nodes[node + column]
        nodes[entry + SAVED] = node
        nodes[HEADER + JOURNAL_END] = entry + COLUMNS
        nodes[node + SAVED] = nodes[HEADER + TRANSACTION]


@kernel(allocates=False)
def new_node(nodes: Array, kind: int) -> int:
    """Take a row for an inner node without children."""
    save(nodes, HEADER)
    node: int = nodes[HEADER + FREE_LIST]
    if node == NONE:
        node = nodes[HEADER + FIRST_UNUSED]
        nodes[HEADER + FIRST_UNUSED] += COLUMNS
    else:
        nodes[HEADER + FREE_LIST] = nodes[node + PARENT]
    save(nodes, node)
    nodes[node + KIND] = kind
    nodes[node + FIRST] = nodes[node + LAST] = NONE
    nodes[node + DEGREE] = 0
    return node


@kernel(allocates=False)
def free_node(nodes: Array, node: int) -> None:
    save(nodes, HEADER)
    save(nodes, node)
    nodes[node + PARENT] = nodes[HEADER + FREE_LIST]
    nodes[HEADER + FREE_LIST] = node


@kernel(allocates=False, inline=True)
def other_sibling(nodes: Array, node: int, sibling: int) -> int:
    """Step along a chain of children, away from `sibling`."""
    a: int = nodes[node + SIBLING_A]
    b: int = nodes[node + SIBLING_B]
    return b if a == sibling else a


@kernel(allocates=False)
def redirect(nodes: Array, parent: int, neighbour: int, old: int, new: int) -> None:
    """Point a link at `new` instead of `old`: the neighbour's, or else an end of the parent."""
    holder, column = (parent, FIRST) if neighbour == NONE else (neighbour, SIBLING_A)
    if nodes[holder + column] != old:
        column += 1
    save(nodes, holder)
    nodes[holder + column] = new


@kernel(allocates=False)
def reverse_children(nodes: Array, node: int) -> None:
    save(nodes, node)
    nodes[node + FIRST], nodes[node + LAST] = nodes[node + LAST], nodes[node + FIRST]


@kernel(allocates=False)
def append_child(nodes: Array, parent: int, child: int) -> None:
    """Make a detached node the last child of `parent`."""
    save(nodes, parent)
    save(nodes, child)
    end = nodes[parent + LAST]
    redirect(nodes, parent, end, NONE, child)
    if nodes[parent + KIND] == P_NODE:
        nodes[parent + DEGREE] += 1
    elif end != NONE and end != nodes[parent + FIRST]:
        nodes[end + PARENT] = NONE
    nodes[parent + LAST] = child
    nodes[child + PARENT] = parent
    nodes[child + SIBLING_A] = end
    nodes[child + SIBLING_B] = NONE


@kernel(allocates=False)
def detach_child(nodes: Array, parent: int, child: int) -> None:
    """Take a child away from a P-node."""
    a, b = nodes[child + SIBLING_A], nodes[child + SIBLING_B]
    redirect(nodes, parent, a, child, b)
    redirect(nodes, parent, b, child, a)
    save(nodes, parent)
    nodes[parent + DEGREE] -= 1


@kernel(allocates=False)
def replace_node(nodes: Array, old: int, new: int) -> None:
    """Put a detached node in the place of `old`, which becomes detached."""
    save(nodes, new)
    parent = nodes[new + PARENT] = nodes[old + PARENT]
    for side in range(SIBLING_A, SIBLING_B + 1):
        neighbour = nodes[new + side] = nodes[old + side]
        redirect(nodes, parent, neighbour, old, new)


@kernel(allocates=False)
def dissolve_child(nodes: Array, parent: int, child: int, inward: int) -> None:
    """Replace a Q-child of a Q-node by its own children, the last of them next to `inward`."""
    outward = other_sibling(nodes, child, inward)
    for side in range(FIRST, LAST + 1):
        end = nodes[child + side]
        neighbour = inward if side == LAST else outward
        redirect(nodes, parent, neighbour, child, end)
        redirect(nodes, child, end, NONE, neighbour)
        nodes[end + PARENT] = parent if neighbour == NONE else NONE
    free_node(nodes, child)
