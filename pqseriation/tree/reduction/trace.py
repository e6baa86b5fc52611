"""A reduction told step by step, for `PQTree.trace`."""

import os
from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

import numpy as np

from pqseriation._runtime.forks import cached_property
from pqseriation._types import Array
from pqseriation.errors import InputError
from pqseriation.tree.forms.text import label_text
from pqseriation.tree.leaves import Leaves
from pqseriation.tree.orders.counting import short_number
from pqseriation.tree.pqtree import MOST_LEAVES_IN_REPR, PQTree
from pqseriation.tree.reduction.replay import Match, Replay
from pqseriation.tree.reduction.sentences import MOST_NAMED, Child, deed, listed, obstacle
from pqseriation.tree.views import Node


class Drawn:
    """What a trace and a step share: each prints as text, and has a picture."""

    def __repr__(self) -> str:
        return str(self)

    def render(
        self,
        path: str | os.PathLike[str],
        *,
        format: str | None = None,
        width: str | None = None,
        dpi: int | None = None,
        slides: bool = False,
    ) -> None:
        """Write the picture to a file, whole or not at all.

        Parameters
        ----------
        path
            The file to write.
        format, width, dpi
            As for `draw.render`. The format "html" writes a page that steps through a trace.
        slides
            Write a file for each step of a trace, such as steps-1.pdf, steps-2.pdf and so on for
            steps.pdf. All have one size, and leaves keep their places where they can.

        Raises
        ------
        InputError
            If the format is unknown, or one step is to be written as a page or as slides.
        """
        from pqseriation.draw.trees.writing import write_trace

        write_trace(self, path, format, width, dpi, slides=slides)

    def _page(self) -> str:
        raise InputError("a page is made of a whole trace, not of one step")

    def _slides(self) -> list[Any]:
        raise InputError("slides are made of a whole trace, not of one step")

    def _repr_mimebundle_(self, *_: Any, **__: Any) -> Any:
        return self._picture()._repr_mimebundle_()

    def _picture(self: Any) -> Any:
        from pqseriation.draw.trees.traces import picture_of

        return picture_of(self)


class Reductions(Drawn):
    """Several traces, one after another, with the names of their sets."""

    def __init__(self, traces: Iterable[tuple[str, "Trace"]]) -> None:
        self._traces = list(traces)

    def __str__(self) -> str:
        return "\n\n".join(f"{name}: {trace}" for name, trace in self._traces)

    def _picture(self) -> Any:
        from pqseriation.draw.trees.traces import picture_of

        return picture_of(self._traces)

    def _page(self) -> str:
        from pqseriation.draw.page.stepper import page_of_traces

        return page_of_traces(self._traces)

    def _slides(self) -> list[Any]:
        from pqseriation.draw.trees.slides import slides_of_traces

        return slides_of_traces(self._traces)


class Trace(Drawn):
    """The steps of one reduction. It is true if the reduction succeeds.

    Attributes
    ----------
    members
        The set, in the order of the tree's frontier.
    steps
        Each `Step`, from the leaves up. After a failure, the last is the one that failed.
    tree
        The reduced tree, or None after a failure.

    Examples
    --------
    >>> trace = PQTree.parse("((a b c) d e)").trace("cd")
    >>> [step.template for step in trace.steps], str(trace.tree)
    (['L1', 'P3', 'P4'], '([(a b) c d] e)')
    """

    def __init__(self, tree: PQTree, members: Iterable[Hashable]) -> None:
        self._leaves, self._shape = leaves, shape = tree._store.snapshot(canonical=True)
        places = np.unique(shape.place_of[leaves.positions(members)])
        self._positions = shape.frontier[places]
        self._members_before = places.searchsorted(np.arange(shape.n + 1))
        self.members = leaves.at(self._positions)
        replay = Replay(shape, self._positions)
        matches = [None, *replay.matches] if len(places) else []
        self.steps = tuple(Step(self, *numbered) for numbered in enumerate(matches))
        has_failed = any(step.template is None for step in self.steps)
        self.tree = None if has_failed else tree._of(leaves, replay.shape())

    def __bool__(self) -> bool:
        return self.tree is not None

    def __str__(self) -> str:
        start = brief(PQTree._of(self._leaves, self._shape))
        lines = [f"{self._headline()} in {start}:", *(f"  {step}" for step in self.steps)]
        if self.tree is None:
            return "\n".join([*lines, self._verdict()])
        return "\n".join([*lines, f"The result is {brief(self.tree)}."])

    def _page(self) -> str:
        return Reductions([("", self)])._page()

    def _slides(self) -> list[Any]:
        return Reductions([("", self)])._slides()

    def _verdict(self) -> str:
        if self.tree is None:
            return "No order of the tree keeps this set together."
        count = self.tree.count()
        return f"The set is together, which leaves {short_number(count)} order{'s' * (count > 1)}."

    def _headline(self) -> str:
        return f"Keep {{{self._named(self._positions, ', ')}}} together"

    def _named(self, positions: Array, last_joint: str = " and ") -> str:
        names = map(label_text, self._leaves.at(positions[:MOST_NAMED]))
        return listed(names, len(positions), last_joint)

    def _child(self, start: int, size: int) -> Child:
        inside = self._members_before[start + size] - self._members_before[start]
        name = self._named(self._shape.frontier[start : start + size], ", ")
        state = "full" if inside == size else "partial" if inside else "empty"
        return Child(name if size == 1 else f"{{{name}}}", state)


class Step(Drawn):
    """One template, applied to one node.

    Attributes
    ----------
    template
        Its name in Booth and Lueker's paper, such as "P3"; None if no template matches.
    node
        The node, as it was before the reduction. The first step, L1, is about all the members at
        once, and has None.
    sentence
        What happened, or why nothing could.
    """

    def __init__(self, trace: Trace, number: int, match: Match | None) -> None:
        self._trace, self._number, self._match = trace, number, match
        self.template = "L1" if match is None else match.template
        self._name = self.template or "No template"
        shape = trace._shape
        self.node = match and Node(shape, trace._leaves, match.node, int(shape.start[match.node]))

    @cached_property
    def sentence(self) -> str:
        trace, shape, match = self._trace, self._trace._shape, self._match
        if match is None:
            return f"Each member of the set is a full leaf: {trace._named(trace._positions)}."
        own = shape.edges_of(match.node)
        children = list(map(trace._child, shape.edges.start[own], shape.edges.size[own]))
        kind = "Q" if shape.is_q[match.node] else "P"
        below = trace._named(shape.frontier[shape.start[match.node] : shape.stop[match.node]])
        if match.template is None:
            return f"The {kind}-node over {below} {obstacle(kind, children, match.is_root)}."
        return f"The {kind}-node over {below} {deed(match.template, children, match.is_root)}."

    def __str__(self) -> str:
        return f"{self._name}: {self.sentence}"

    def _title(self, name: str) -> str:
        """Return the heading of a slide, in the reduction by the set of this name."""
        return f"{name}{': ' * bool(name)}{self._trace._headline()}. {self._name}"

    def _story(self) -> list[str]:
        """Return the sentence, and after the last step the verdict."""
        is_last = self is self._trace.steps[-1]
        return [self.sentence, self._trace._verdict()] if is_last else [self.sentence]

    def _span(self) -> tuple[int, int]:
        """Return the places of the node's leaves, which no step up to this one moves apart."""
        start = 0 if self.node is None else self.node._start
        return start, start + (0 if self.node is None else self.node.size)

    def _stage(self, *, after: bool, whole_up_to: int) -> "Stage":
        """Return the tree before or after this step. Of a large tree, return only the node."""
        trace, (start, stop) = self._trace, self._span()
        shape = trace._shape
        low, high = (start, stop) if self.node and shape.n > whole_up_to else (0, shape.n)
        done = trace.steps[1 : self._number + (after and self.template is not None)]
        matched = np.zeros(shape.n, dtype=np.int64)
        for a, b in (step._span() for step in reversed(done)):
            if not matched[a]:
                matched[a:b] = b - a
        shown = shape.frontier[low:high]
        leaves = Leaves(trace._leaves.at(shown))
        leaves.ranks = np.arange(leaves.n)  # so that nothing moves unless a template moves it
        now = Replay(shape, trace._positions, len(done)).shape().restricted(shown)
        tree = PQTree._of(leaves, now)
        is_member = np.diff(trace._members_before)[low:high] > 0
        return Stage(
            tree,
            leaves.at(np.flatnonzero(is_member)),
            is_member[tree._store.canonical().frontier],
            matched[low:high],
            (start - low, stop - low),
            is_final=bool(trace) and len(done) == len(trace.steps) - 1,
        )


class Stage(NamedTuple):
    """A tree between two templates. Arrays and spans are by place in its frontier."""

    tree: PQTree
    members: tuple[Any, ...]
    is_member: Array
    matched: Array  # the size of the largest node above each place that has met its template
    focus: tuple[int, int]  # the span of the step's node
    is_final: bool

    def state(self, start: int, stop: int, kind: str) -> str:
        """Return "empty", "partial" or "full"; or "open" for a node that is none of these yet."""
        inside = self.is_member[start:stop]
        if not inside.any():
            return "empty"
        if kind in ("P", "Q") and stop - start > self.matched[start]:
            return "open"
        if inside.all():
            return "full"
        return "open" if kind == "summary" or (kind == "P" and self.is_final) else "partial"


def trace_reduction(tree: PQTree, members: Iterable[Hashable]) -> Trace:
    """Return what `tree.reduce(members)` would do."""
    return Trace(tree, members)


def brief(tree: PQTree) -> str:
    n = tree._leaves.n
    return str(tree) if n <= MOST_LEAVES_IN_REPR else f"a tree of {n:,} leaves"
