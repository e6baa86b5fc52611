"""`trace` and its result."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any

import pqseriation.draw  # noqa: F401  (before its modules, or two threads could deadlock)
from pqseriation._runtime.messages import counted
from pqseriation._runtime.random import as_generator
from pqseriation._types import Kind, Seed, TracedMethod
from pqseriation.draw.page.stepper import page_of_frames
from pqseriation.draw.trees.frames import Frame, picture_of_frames, slides_of_frames
from pqseriation.errors import check_choice
from pqseriation.matrix import Proximity, validate
from pqseriation.ordering import for_json
from pqseriation.robinson.methods import ball
from pqseriation.robinson.methods.irri import solver as irri
from pqseriation.robinson.tracing.recorder import Recorder
from pqseriation.robinson.tracing.step import CLASS_GLOSSARY, MethodStep
from pqseriation.tree import PQTree, all_digits
from pqseriation.tree.orders.counting import orders_text
from pqseriation.tree.reduction.trace import DrawableTrace

_SOLVERS = {"ball": ball.solve, "irri": irri.solve, "irri-exhaustive": irri.solve_exhaustive}

# The most steps that each view shows. Those in the middle are left out.
MOST_IN_PICTURE, MOST_IN_TEXT, MOST_IN_HTML = 12, 100, 500


class MethodTrace(DrawableTrace):
    """The steps by which a method narrowed its tree. It is true if the matrix is Robinsonian.

    Its text and JSON show up to 100 steps, its picture 12, and its HTML page 500. Of a longer
    trace, each shows the first and the last steps, and says so.

    Attributes
    ----------
    tree : PQTree or None
        The tree of all compatible orders.
    steps : tuple of MethodStep
        Every step that changed the tree. After a failure, the last is the one that failed.
    unchanged : int
        How many balls or pivot pairs changed nothing.
    method : str
        The method that ran.
    """

    def __init__(
        self, proximity: Proximity, method: str, tree: PQTree | None, recorder: Recorder
    ) -> None:
        self._proximity, self._seen = proximity, recorder.seen
        self.method, self.tree = method, tree
        self.steps = tuple(MethodStep(proximity, record) for record in recorder.records)
        self.unchanged = self._seen - sum(bool(record.points) for record in recorder.records)

    def __bool__(self) -> bool:
        return self.tree is not None

    def _shown_steps(self, most: int) -> tuple[tuple[MethodStep, ...], list[str]]:
        """Return the steps to show, and some sentences that sum up the run.

        If there are more than `most` steps, only the first and the last `most // 2` are returned.
        """
        steps, n, half = self.steps, self._proximity.n, most // 2
        seen = counted(self._seen, "ball" if self.method == "ball" else "pivot pair")
        verdict = "none fits" if self.tree is None else f"leaves {orders_text(self.tree.count())}"
        lines = [
            f"The method {self.method} starts with {orders_text(PQTree(n).count())} of "
            f"{counted(n, 'point')}, and {verdict}.",
            f"It looks at {seen}, of which {self.unchanged:,} changed nothing.",
        ]
        if len(steps) > most:
            lines.append(
                f"Of {len(steps):,} steps, the first {half} and the last {half} are shown."
            )
            steps = steps[:half] + steps[-half:]
        return steps, lines

    def __str__(self) -> str:
        steps, lines = self._shown_steps(MOST_IN_TEXT)
        return "\n".join([*lines, *map(str, steps)])

    def to_dict(self) -> dict[str, Any]:
        """Return the trace as plain data, as the command prints it with `--json`.

        Returns
        -------
        dict
            The verdict, the tree, its count, and up to 100 steps.
        """
        steps, _ = self._shown_steps(MOST_IN_TEXT)
        facts = {
            "robinsonian": bool(self),
            "method": self.method,
            "tree": None if self.tree is None else str(self.tree),
            "count": all_digits(0 if self.tree is None else self.tree.count()),
            "unchanged": self.unchanged,
            "steps_left_out": len(self.steps) - len(steps),
            "steps": [step._facts() for step in steps],
        }
        return dict(for_json(facts))

    def to_html(self) -> str:
        """Return an HTML page that steps back and forth, with the matrix beside the tree.

        Returns
        -------
        str
            The page. It needs no network, and notebooks show it.

        Raises
        ------
        InputError
            If the matrix is too large for a page.
        """
        steps, lines = self._shown_steps(MOST_IN_HTML)
        glossary = {} if self.method == "ball" else CLASS_GLOSSARY
        return page_of_frames(self._frames(steps, lines), self._proximity, lines[2:], glossary)

    def _frames(self, steps: Iterable[MethodStep], lines: list[str]) -> list[Frame]:
        """Return frames for the initial tree and for each step. The last states the verdict."""
        start = Frame("The start: any order", lines, PQTree(self._proximity.leaves), (), [], None)
        *frames, last = [start, *(step._frame() for step in steps)]
        verdict = "Verdict: no order fits, so the matrix is not Robinsonian."
        if self.tree is not None:
            verdict = f"Verdict: the matrix is Robinsonian, with {orders_text(self.tree.count())}."
        return [*frames, last._replace(lines=[verdict, *last.lines])]

    def _page(self) -> str:
        return self.to_html()

    def _slides(self) -> list[Any]:
        steps, lines = self._shown_steps(MOST_IN_TEXT)
        return slides_of_frames(self._frames(steps, lines))

    def _picture(self) -> Any:
        steps, lines = self._shown_steps(MOST_IN_PICTURE)
        return picture_of_frames([step._frame() for step in steps], lines)


def trace(
    matrix: Any,
    *,
    method: TracedMethod = "ball",
    kind: Kind | None = None,
    labels: Iterable[Hashable] | None = None,
    tol: float = 0,
    rng: Seed = 0,
) -> MethodTrace:
    """Run a method as `recognize` does, and record the steps that change its tree.

    Parameters
    ----------
    matrix : array_like, sparse matrix, graph or Matrix
        A symmetric matrix, in any form that `recognize` takes.
    method : {"ball", "irri", "irri-exhaustive"}, default "ball"
        The method to run.
    kind : {"dissimilarity", "similarity"}, optional
        Whether a large value means far apart or alike. By default it is inferred.
    labels : iterable of hashable, optional
        A distinct label for each row, in place of the matrix's own.
    tol : float, default 0
        Values within `tol` of each other count as ties.
    rng : int or numpy.random.Generator, default 0
        A seed or a generator, for the order in which "irri" takes its pairs of pivots.

    Returns
    -------
    MethodTrace
        True if an order fits. It has the final `tree`, and the `steps` that changed the tree. A
        step has a `centre` and a `radius`, or `pivots` and their `classes`, and then the `sets`
        that it forces and the `tree` after them. After a failure that tree is None, and
        `failed_set` is the set at fault. The trace prints as text and shows in a notebook, and
        `render` writes it to a picture or a page.

    Raises
    ------
    InputError
        If `recognize` would refuse the matrix, or the method is not one of these.

    Examples
    --------
    >>> print(trace([[0, 3, 1], [3, 0, 2], [1, 2, 0]], labels="abc"))
    The method ball starts with 6 orders of 3 points, and leaves 2 orders.
    It looks at 3 balls, of which 1 changed nothing.
    Ball 1: the points within 1 of a
      Keep together: {a, c}.
      The step leaves 4 orders.
      ((a c) b)
    Ball 2: the points within 2 of b
      Keep together: {b, c}.
      The step leaves 2 orders.
      [a c b]
    """
    check_choice("method", method, _SOLVERS)
    proximity, generator = validate(matrix, kind=kind, labels=labels, tol=tol), as_generator(rng)
    recorder = Recorder(proximity.leaves)
    if proximity.n <= 2:
        return MethodTrace(proximity, method, recorder.tree, recorder)
    outcome = _SOLVERS[method](proximity, generator, recorder)
    if outcome.tree is not None:
        recorder.record_final_tree(outcome.tree)
    elif not recorder.records or recorder.records[-1].failed is None:
        recorder.record_contradiction(outcome.pivot_pairs or 0, proximity.ranks())
    return MethodTrace(proximity, method, outcome.tree, recorder)
