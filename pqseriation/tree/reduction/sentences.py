"""Say in one sentence what a template did to a node, or why none matches."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

MOST_NAMED = 5

# What follows "The P-node over a, b and c".
_TEMPLATE_SENTENCES = {
    "P1": "has only full children, so it is full too",
    "P2": "holds the whole set, so its full children, {full}, go under a P-node of their own",
    "P3": "becomes a partial Q-node, with {full} at its full end and {empty} at its empty end",
    "P4": "holds the whole set, so it moves {full} to the full end of its partial child {partial}",
    "P5": "gives way to its partial child {partial}, which gains {gains}",
    "P6": "holds the whole set, so its partial children, {partial}, merge with their full ends "
    "{meeting}",
    "Q1": "has only full children, so it is full too",
    "Q2": "has its members at one end{merging}",
    "Q3": "holds the whole set in neighbouring children{merging}",
}


class Child(NamedTuple):
    name: str
    state: str  # "empty", "partial" or "full"


def join_names(names: Iterable[str], count: int, last_separator: str = " and ") -> str:
    """Join `count` names, or the first few of them.

    >>> join_names("abc", 3), join_names("abcdefgh", 8)
    ('a, b and c', 'a, b, c, d and 4 more')
    """
    shown = count if count <= MOST_NAMED else MOST_NAMED - 1
    words = list(islice(names, shown))
    if count > shown:
        return f"{', '.join(words)} and {count - shown:,} more"
    return last_separator.join([", ".join(words[:-1]), words[-1]] if count > 1 else words)


def describe_template(template: str, children: Sequence[Child], is_root: bool) -> str:
    """Say what a template does to a node with these children."""
    empty, partial, full = (
        _names_in_state(children, state) for state in ("empty", "partial", "full")
    )
    gains = [
        f"{names} at its {end} end" for names, end in ((full, "full"), (empty, "empty")) if names
    ]
    if partial:
        merging = f", and takes in the children of {partial}, turned to keep the members together"
    else:
        merging = ", so nothing has to move" if is_root else ", so it is partial"
    return _TEMPLATE_SENTENCES[template].format(
        empty=empty,
        partial=partial,
        full=full,
        gains=", and ".join(gains),
        meeting=f"on either side of {full}" if full else "side by side",
        merging=merging,
    )


def describe_failure(kind: str, children: Sequence[Child], is_root: bool) -> str:
    """Say why no template matches a node with these children."""
    if kind == "P":
        room = (
            "a run of members has only two ends to put them at"
            if is_root
            else "only one of them can face the members outside this node"
        )
        return f"has the partial children {_names_in_state(children, 'partial')}, but {room}"
    pertinent = [i for i, child in enumerate(children) if child.state != "empty"]
    first, last = pertinent[0], pertinent[-1]
    for child in children[first + 1 : last]:
        if child.state != "full":
            return (
                f"keeps {child.name}, which is {child.state}, between the members in "
                f"{children[first].name} and those in {children[last].name}"
            )
    before, after = (
        children[i if first < last and children[i].state == "partial" else i + outward].name
        for i, outward in ((first, -1), (last, 1))
    )
    return (
        f"must have its members at one end, to meet those outside it, but {before} is in the way "
        f"on one side and {after} on the other"
    )


def _names_in_state(children: Sequence[Child], state: str) -> str:
    names = [child.name for child in children if child.state == state]
    return join_names(names, len(names))
