"""Folding: choose which subtrees to hide when a tree is too large to show whole.

Each run of hidden siblings is drawn as one box, a summary. Widths are counted in leaves.
"""

from bisect import bisect_left, insort
from collections.abc import Sequence
from heapq import heapify, heappop, heappush, nlargest
from itertools import accumulate, count, pairwise
from typing import Any

from pqseriation.tree import Node

SUMMARY_WIDTH = 4  # a summary takes about as much room as this many leaves
MIN_DEPTH_LIMIT = 10


class OpenNode:
    """An inner node that is drawn: where its children lie in the frontier, and which are drawn."""

    def __init__(self, node: Node, start: int) -> None:
        self.children = node.children
        self.child_bounds = list(accumulate((child.size for child in self.children), initial=start))
        self.shown: list[int] = []

    def span(self, i: int) -> tuple[int, int]:
        """Return the start and the stop of child `i` in the frontier."""
        return self.child_bounds[i], self.child_bounds[i + 1]

    def extra_width(self, i: int) -> int:
        """Return how much wider the picture gets if the hidden child `i` is shown."""
        at = bisect_left(self.shown, i)
        first = self.shown[at - 1] + 1 if at else 0
        last = self.shown[at] if at < len(self.shown) else len(self.children)
        marks = [self.child_bounds[k] for k in (first, i, i + 1, last)]
        return sum(_hidden_run_width(b - a) for a, b in pairwise(marks)) - _hidden_run_width(
            marks[-1] - marks[0]
        )


def _hidden_run_width(leaves: int) -> int:
    """Return the width that a run of hidden siblings with this many leaves takes."""
    return leaves if leaves < 2 else SUMMARY_WIDTH


def count_in_range(places: Sequence[int], start: int, stop: int) -> int:
    """Count the values of a sorted sequence that are at least `start` and less than `stop`."""
    return bisect_left(places, stop) - bisect_left(places, start)


def choose_open_nodes(
    root: Node, room: int, marked: Sequence[int], smallest: float
) -> dict[tuple[int, int], OpenNode]:
    """Open nodes greedily from the root down, until the picture is `room` leaves wide.

    Return the open nodes, keyed by their start and stop in the frontier. The paths to the `marked`
    places of the frontier open first. Then the largest subtrees get half of the room, for an
    overview, and the smallest get the rest, so that some leaves show. Ties go to the child that is
    nearest to an end of its parent.

    If `smallest` is above 1, subtrees of fewer leaves stay hidden, and the largest get all the
    room.
    """
    few = max(1, room // 6)
    branches = {}
    queue: list[tuple[Any, ...]] = []  # urgency, ticket, branch, child, depth
    ticket = count()
    is_overview = True

    def open_node(node: Node, start: int, depth: int) -> None:
        branch = branches[start, start + node.size] = OpenNode(node, start)
        k = len(branch.children)
        wanted = {i for i in range(k) if marked and count_in_range(marked, *branch.span(i))}
        inner = [i for i, child in enumerate(branch.children) if child.size > 1]
        largest = nlargest(room, inner, key=lambda i: branch.children[i].size)
        ends = range(k) if k <= room // 2 else [*range(min(few, k)), *range(max(k - few, 0), k)]
        for i in sorted({*wanted, *largest, *ends}):
            size = branch.children[i].size
            if size >= smallest and (size == 1 or depth < max(MIN_DEPTH_LIMIT, few)):
                urgency = (i not in wanted, -size if is_overview else size, min(i, k - 1 - i))
                heappush(queue, (urgency, next(ticket), branch, i, depth + 1))

    open_node(root, 0, 1)
    used = SUMMARY_WIDTH
    while queue:
        if is_overview and smallest <= 1 and 2 * used >= room:
            is_overview = False
            queue[:] = [((later, -size, end), *rest) for (later, size, end), *rest in queue]
            heapify(queue)
        _, _, branch, i, depth = heappop(queue)
        extra = branch.extra_width(i)
        if extra <= 0 or used + extra <= room:
            used += extra
            insort(branch.shown, i)
            if branch.children[i].size > 1:
                open_node(branch.children[i], branch.child_bounds[i], depth)
    return branches
