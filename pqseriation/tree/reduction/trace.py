"""A reduction told step by step, for `PQTree.trace`."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

import numpy as np

from pqseriation._runtime.forks import cached_property
from pqseriation._types import Array
from pqseriation.errors import InputError
from pqseriation.tree.forms.text import label_text
from pqseriation.tree.leaves import Leaves
from pqseriation.tree.orders.counting import orders_text
from pqseriation.tree.pqtree import MOST_LEAVES_IN_REPR, PQTree
from pqseriation.tree.reduction.replay import Match, Replay
from pqseriation.tree.reduction.sentences import (
    MOST_NAMED,
    Child,
    describe_failure,
    describe_template,
    join_names,
)
from pqseriation.tree.views import Node


class DrawableTrace:
    """The base of traces and their steps, which print as text and can be drawn."""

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
        path : str or path-like
            The file to write.
        format : str, optional
            The format, as for `pqseriation.draw.render`. By default the suffix of `path` names it.
            The format "html" writes a page that steps through a trace.
        width : str, optional
            The width of the picture with its unit, such as "120mm".
        dpi : int, optional
            The resolution of a bitmap, in dots per inch.
        slides : bool, default False
            Whether to write a file for each step, such as steps-1.pdf, steps-2.pdf and so on for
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
        from pqseriation.draw.trees.traces import picture_of_traces

        return picture_of_traces(self)


class Reductions(DrawableTrace):
    """Several traces, one after another, with the names of their sets."""

    def __init__(self, traces: Iterable[tuple[str, Trace]]) -> None:
        self._traces = list(traces)

    def __str__(self) -> str:
        return "\n\n".join(f"{name}: {trace}" for name, trace in self._traces)

    def _picture(self) -> Any:
        from pqseriation.draw.trees.traces import picture_of_traces

        return picture_of_traces(self._traces)

    def _page(self) -> str:
        from pqseriation.draw.page.stepper import page_of_traces

        return page_of_traces(self._traces)

    def _slides(self) -> list[Any]:
        from pqseriation.draw.trees.slides import slides_of_traces

        return slides_of_traces(self._traces)


class Trace(DrawableTrace):
    """The steps of one reduction, from `PQTree.trace`. It is true if the reduction succeeds.

    Attributes
    ----------
    members : tuple
        The set, in the order of the tree's frontier.
    steps : tuple of Step
        The steps, from the leaves up. After a failure, the last is the one that failed.
    tree : PQTree or None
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
        start = tree_text_or_size(PQTree._of(self._leaves, self._shape))
        lines = [f"{self._headline()} in {start}:", *(f"  {step}" for step in self.steps)]
        if self.tree is None:
            return "\n".join([*lines, self._verdict()])
        return "\n".join([*lines, f"The result is {tree_text_or_size(self.tree)}."])

    def _page(self) -> str:
        return Reductions([("", self)])._page()

    def _slides(self) -> list[Any]:
        return Reductions([("", self)])._slides()

    def _verdict(self) -> str:
        if self.tree is None:
            return "No order of the tree keeps this set together."
        return f"The set is together, which leaves {orders_text(self.tree.count())}."

    def _headline(self) -> str:
        return f"Keep {{{self._join_labels(self._positions, ', ')}}} together"

    def _join_labels(self, positions: Array, last_separator: str = " and ") -> str:
        names = map(label_text, self._leaves.at(positions[:MOST_NAMED]))
        return join_names(names, len(positions), last_separator)

    def _describe_child(self, start: int, size: int) -> Child:
        inside = self._members_before[start + size] - self._members_before[start]
        name = self._join_labels(self._shape.frontier[start : start + size], ", ")
        state = "full" if inside == size else "partial" if inside else "empty"
        return Child(name if size == 1 else f"{{{name}}}", state)


class Step(DrawableTrace):
    """One step of a reduction: a template applied to a node.

    Attributes
    ----------
    template : str or None
        Its name in Booth and Lueker's paper, such as "P3", or None if no template matches.
    node : Node or None
        The node as it was before the reduction. It is None for the first step, L1, which is about
        all the members at once.
    sentence : str
        What the template did, or why none matches.
    """

    def __init__(self, trace: Trace, number: int, match: Match | None) -> None:
        self._trace, self._number, self._match = trace, number, match
        self.template = "L1" if match is None else match.template
        self._name = self.template or "No template"
        shape = trace._shape
        self.node: Node | None = None
        if match is not None:
            self.node = Node(shape, trace._leaves, match.node, int(shape.start[match.node]))

    @cached_property
    def sentence(self) -> str:
        """What the template did, or why none matches."""
        trace, shape, match = self._trace, self._trace._shape, self._match
        if match is None:
            return f"Each member of the set is a full leaf: {trace._join_labels(trace._positions)}."
        own = shape.edges_of(match.node)
        children = list(map(trace._describe_child, shape.edges.start[own], shape.edges.size[own]))
        kind = "Q" if shape.is_q[match.node] else "P"
        below = trace._join_labels(shape.frontier[shape.start[match.node] : shape.stop[match.node]])
        if match.template is None:
            predicate = describe_failure(kind, children, match.is_root)
        else:
            predicate = describe_template(match.template, children, match.is_root)
        return f"The {kind}-node over {below} {predicate}."

    def __str__(self) -> str:
        return f"{self._name}: {self.sentence}"

    def _title(self, name: str) -> str:
        """Return the heading of a slide, in the reduction by the set of this name."""
        prefix = f"{name}: " if name else ""
        return f"{prefix}{self._trace._headline()}. {self._name}"

    def _caption_sentences(self) -> list[str]:
        """Return the sentence, and after the last step the verdict."""
        is_last = self is self._trace.steps[-1]
        return [self.sentence, self._trace._verdict()] if is_last else [self.sentence]

    def _span(self) -> tuple[int, int]:
        """Return the places of the node's leaves, which no step up to this one moves apart."""
        start = 0 if self.node is None else self.node._start
        return start, start + (0 if self.node is None else self.node.size)

    def _stage(self, *, after: bool, whole_up_to: int) -> Stage:
        """Return the tree before or after this step. Of a large tree, return only the node."""
        trace, (start, stop) = self._trace, self._span()
        shape = trace._shape
        low, high = (start, stop) if self.node and shape.n > whole_up_to else (0, shape.n)
        is_applied = after and self.template is not None
        done = trace.steps[1 : self._number + 1 if is_applied else self._number]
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


def tree_text_or_size(tree: PQTree) -> str:
    """Return a small tree's text, or else just its number of leaves in words."""
    n = tree._leaves.n
    return str(tree) if n <= MOST_LEAVES_IN_REPR else f"a tree of {n:,} leaves"
