"""A tree as indented lines of text, for a terminal."""

from __future__ import annotations

from collections.abc import Hashable, Iterable

from pqseriation.draw.trees.outline import Part, visible_parts
from pqseriation.tree import PCTree, PQTree, caption_of

MAX_INDENT_DEPTH = 100


def to_text(
    tree: PQTree | PCTree,
    *,
    counts: bool = False,
    highlight: Iterable[Hashable] = (),
    fold: int | None = 500,
) -> str:
    """Return a tree as indented text, with a line for each node.

    Inner nodes are written ``(P)`` and ``[Q]``. In a `PCTree` they are ``(P)`` and ``[C]``, and
    the first line stands for the node that closes the circle. Past a depth of 100 the lines are
    indented no further, and state their depth.

    Parameters
    ----------
    tree : PQTree or PCTree
        The tree to show.
    counts : bool, optional
        Write beside each node the number of orders of the leaves below it.
    highlight : iterable of leaves, optional
        Leaves to mark with an arrow. A string names one leaf.
    fold : int or None, optional
        A tree of more leaves than this is cut down to about this many: one line stands for each
        run of hidden siblings. The default is 500, and None shows every leaf.

    Returns
    -------
    str
        The lines, with no line break after the last.

    Raises
    ------
    InputError
        If `fold` is less than 2, or a highlighted leaf is not in the tree.

    Examples
    --------
    >>> print(to_text(PQTree.parse("[(a b) c d]"), counts=True, highlight=["c"]))
    [Q] 4 orders
    ├─ (P) 2
    │  ├─ a
    │  └─ b
    ├─ c  ◀
    └─ d
    """
    parts = visible_parts(tree, counts=counts, highlight=highlight, fold=fold)
    if not parts:
        return "<no leaves>"
    if isinstance(tree, PCTree) and not parts[0].count_text:
        parts[0].count_text = "circular"
    lines = []
    pending = [(parts[0], 0, "", "")]  # a part, its depth, its own prefix, and its children's
    while pending:
        part, depth, prefix, indent = pending.pop()
        if depth > MAX_INDENT_DEPTH:
            prefix += f"depth {depth}: "
        lines.append(prefix + _line_text(part))
        for child in reversed(part.children):
            branch, stem = ("└─ ", "   ") if child is part.children[-1] else ("├─ ", "│  ")
            deeper = indent + stem if depth < MAX_INDENT_DEPTH else indent
            pending.append((child, depth + 1, indent + branch, deeper))
    if caption := caption_of(tree):
        lines.append(caption)
    return "\n".join(lines)


def _line_text(part: Part) -> str:
    if part.children:
        symbol = "(P)" if part.kind == "P" else f"[{part.text}]"
        return f"{symbol} {part.count_text}".rstrip()
    if part.kind == "summary":
        return "<" + part.text.replace("\n", ", ") + ">"
    return part.text.replace("\n", r"\n") + ("  ◀" if part.highlighted else "")
