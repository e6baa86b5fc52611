"""The parts of a tree that a picture shows, before they have positions."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from math import factorial, prod
from typing import Any

import numpy as np

from pqseriation._runtime.messages import Option, Wording
from pqseriation.draw.style import printable, shorten_label
from pqseriation.draw.trees.folding import OpenNode, choose_open_nodes, count_in_range
from pqseriation.errors import InputError
from pqseriation.tree import Node, PCTree, PQTree, short_number
from pqseriation.tree.leaves import as_list
from pqseriation.tree.positional import unrolled, with_frontier_order

DEFAULT_FOLD = 60


@dataclass(slots=True, eq=False)
class Part:
    """One thing that is drawn: an inner node, a leaf, or a summary of a run of hidden siblings.

    It covers the frontier from `start` up to `stop`. Its `height` is the number of edges down to
    its farthest leaf.
    """

    kind: str  # "P", "Q", "leaf" or "summary"
    start: int
    stop: int
    text: str = ""
    count_text: str = ""  # the number of orders, if it was asked for
    highlighted: bool = False  # whether a highlighted leaf lies here or below
    children: list["Part"] = field(default_factory=list)
    height: int = 0
    node: Node | None = None  # of a "P" or a "Q"


def visible_parts(
    tree: PQTree | PCTree,
    *,
    counts: bool = False,
    highlight: Iterable[Hashable] = (),
    fold: int | None,
    order: Iterable[Hashable] | None = None,
    smallest: float = 1,
    centred: bool = False,
) -> list[Part]:
    """Return the parts to draw, in preorder. Leaves and summaries come in frontier order.

    If the tree is folded, subtrees of fewer than `smallest` leaves go into summaries. A PC-tree is
    rooted at the neighbour of its first leaf, or if `centred` at its central node.
    """
    if isinstance(tree, PCTree):
        line = root_pc_tree(tree, order, centred=centred)
        parts = visible_parts(
            line, counts=counts, highlight=highlight, fold=fold, smallest=smallest
        )
        for part in parts:
            part.text = "C" if part.kind == "Q" else part.text
        if parts and parts[0].count_text:
            noun = "circular orders" if len(tree.leaves) > 2 else "circular order"
            parts[0].count_text = f"{short_number(tree.count())} {noun}"
        return parts
    if order is not None and isinstance(tree, PQTree):
        tree = with_frontier_order(tree, as_list(order, "order"))
    marked = highlighted_places(tree, highlight, fold)
    frontier = tree.frontier()
    if tree.root is None:
        return []
    branches = (
        choose_open_nodes(tree.root, fold, marked, smallest)
        if fold and len(frontier) > fold
        else None
    )

    def new_part(node: Node | None, start: int, stop: int) -> Part:
        highlighted_count = count_in_range(marked, start, stop)
        if stop - start == 1:
            return Part(
                "leaf", start, stop, printable(frontier[start]), highlighted=highlighted_count > 0
            )
        if node is None:
            text = _summary_text(
                frontier[start], frontier[stop - 1], stop - start, highlighted_count
            )
            return Part("summary", start, stop, text, highlighted=highlighted_count > 0)
        return Part(node.kind, start, stop, node.kind, highlighted=highlighted_count > 0, node=node)

    parts = []
    pending = [new_part(tree.root, 0, len(frontier))]
    while pending:
        part = pending.pop()
        parts.append(part)
        if part.node is None:
            continue
        branch = branches[part.start, part.stop] if branches else OpenNode(part.node, part.start)
        all_children = range(len(branch.children))
        shown = set(branch.shown if branches else all_children)
        for i, j in pairwise(sorted({0, len(all_children), *shown, *(i + 1 for i in shown)})):
            child = branch.children[i] if i in shown else None
            part.children.append(new_part(child, branch.child_bounds[i], branch.child_bounds[j]))
        pending += reversed(part.children)
    for part in reversed(parts):
        part.height = max((child.height + 1 for child in part.children), default=0)
    if counts:
        _add_order_counts(parts)
    return parts


def root_pc_tree(tree: PCTree, order: Iterable[Hashable] | None, *, centred: bool) -> PQTree:
    """Root a PC-tree, and return it as a PQ-tree whose frontier is a rotation of `order`."""
    line = unrolled(tree, centred=centred)
    if order is None:
        return line
    ring = as_list(order, "order")
    if ring not in tree:
        raise InputError("the order is not one of the tree's")
    if line.root is None or not line.root.children:
        return line
    # The root's first child must stand at one end: first, or last if a C-node is mirrored.
    block = set(line.root.children[0].leaves)
    start = next(i for i, leaf in enumerate(ring) if leaf in block and ring[i - 1] not in block)
    ring = ring[start:] + ring[:start]
    return with_frontier_order(
        line, ring if ring in line else ring[len(block) :] + ring[: len(block)]
    )


def _add_order_counts(parts: list[Part]) -> None:
    """Set each inner part's `count_text` to its subtree's number of orders.

    The counts are made from the leaves up, since asking each node of a deep tree would take
    quadratic time.
    """
    orders: dict[Part, int] = {}
    for part in reversed(parts):
        if part.node is None:
            continue
        below = prod(orders.pop(child) for child in part.children if child.node)
        if any(child.kind == "summary" for child in part.children):
            orders[part] = part.node.count()
        else:
            orders[part] = below * (2 if part.kind == "Q" else factorial(len(part.children)))
        part.count_text = short_number(orders[part]) + (" orders" if part is parts[0] else "")


def highlighted_places(
    tree: PQTree | PCTree, highlight: Iterable[Hashable], fold: int | None
) -> list[int]:
    """Check the arguments, and return the sorted places of the highlighted leaves in the frontier.

    A string names one leaf.
    """
    if not isinstance(tree, PQTree | PCTree):
        raise InputError(f"only a PQTree or a PCTree can be drawn, not {tree!r:.60}")
    if fold is not None and (not isinstance(fold, int | np.integer) or fold < 2):
        raise InputError(
            Option("fold")
            + " must be a whole number, 2 or more, or "
            + Wording("None", "never")
            + f" for all, not {fold!r}"
        )
    single = isinstance(highlight, str) or not isinstance(highlight, Iterable)
    leaves: list[Any] = [highlight] if single else list(highlight)
    place = {leaf: i for i, leaf in enumerate(tree.frontier())} if leaves else {}
    for leaf in leaves:
        if not isinstance(leaf, Hashable) or leaf not in place:
            raise InputError(f"cannot highlight {leaf!r}: it is not a leaf of the tree")
    return sorted({place[leaf] for leaf in leaves})


def _summary_text(first: Hashable, last: Hashable, size: int, highlighted_count: int) -> str:
    """Return the text of a summary of `size` hidden leaves, some of which may be highlighted."""
    lines = [f"{size:,} leaves", f"first: {shorten_label(first)}", f"last: {shorten_label(last)}"]
    return "\n".join([*lines, f"{highlighted_count:,} highlighted"] if highlighted_count else lines)
