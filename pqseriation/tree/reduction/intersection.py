"""Reduce one tree by everything that another demands, in time linear in the leaves.

The other tree's sets can add up to n²/2 members, so they are never listed. Its nodes are taken
from the bottom up. Once the leaves of one are consecutive here, they are either one node or a
run of children of a Q-node, and no later set separates them. From then on that node, or the two
ends of that run, stand for them all. The inside of the run is unlinked until the work is done.
"""

from pqseriation._runtime.jit import kernel
from pqseriation._types import Array
from pqseriation.tree.reduction.nodes import (
    FULL,
    FULL_LIST,
    HEADER,
    LAST_MARK,
    MARK,
    NEXT,
    NONE,
    other_sibling,
    redirect,
)
from pqseriation.tree.reduction.reduce import reduce_queue
from pqseriation.tree.reduction.templates import full_sibling

# Columns of `plan`, which has a row for each inner node of the other tree, in preorder.
LOW, HIGH = 0, 1  # its children are the edges from LOW up to HIGH
UP = 2  # the edge that leads to it
IS_Q = 3
END_A, END_B, INSIDE_A, INSIDE_B = range(4, 8)  # a run's ends, and their unlinked neighbours
PLAN_COLUMNS = 8


@kernel(allocates=False)
def _reduce_by_edges(nodes: Array, queue: Array, stand_ins: Array, low: int, high: int) -> int:
    """Reduce by the stand-ins, two for each edge, of the edges from `low` up to `high`."""
    length = 2 * (high - low)
    for offset in range(length):
        queue[offset] = stand_ins[2 * low + offset]
    return reduce_queue(nodes, queue, length)


@kernel(allocates=False)
def _contract(nodes: Array, holder: int, plan: Array, step: int) -> None:
    """Choose the stand-ins for the full part of `holder`, just after a reduction."""
    mark = nodes[HEADER + LAST_MARK]
    if nodes[holder + MARK] == mark + FULL:
        plan[step, END_A] = plan[step, END_B] = holder
        return
    child = nodes[holder + FULL_LIST]
    side = 0
    while child != NONE:
        inside = full_sibling(nodes, child, mark)
        if nodes[other_sibling(nodes, child, inside) + MARK] != mark + FULL:
            plan[step, END_A + side] = child
            plan[step, INSIDE_A + side] = inside
            side += 1
        child = nodes[child + NEXT]
    redirect(nodes, NONE, plan[step, END_A], plan[step, INSIDE_A], plan[step, END_B])
    redirect(nodes, NONE, plan[step, END_B], plan[step, INSIDE_B], plan[step, END_A])


@kernel(allocates=False)
def reduce_by_plan(nodes: Array, queue: Array, plan: Array, stand_ins: Array) -> bool:
    """Carry out the plan. `stand_ins` starts with the leaves' rows. False needs a rollback."""
    for step in range(len(plan) - 1, -1, -1):
        low, high = plan[step, LOW], plan[step, HIGH]
        width = 2 if plan[step, IS_Q] else high - low
        for edge in range(low, high - width + 1):
            if _reduce_by_edges(nodes, queue, stand_ins, edge, edge + width) == NONE:
                return False
        if step > 0:
            # This reduction changes nothing. It marks what the children now add up to.
            _contract(nodes, _reduce_by_edges(nodes, queue, stand_ins, low, high), plan, step)
            stand_ins[2 * plan[step, UP]] = plan[step, END_A]
            stand_ins[2 * plan[step, UP] + 1] = plan[step, END_B]
    for step in range(1, len(plan)):
        if plan[step, END_A] != plan[step, END_B]:
            redirect(nodes, NONE, plan[step, END_A], plan[step, END_B], plan[step, INSIDE_A])
            redirect(nodes, NONE, plan[step, END_B], plan[step, END_A], plan[step, INSIDE_B])
    return True
