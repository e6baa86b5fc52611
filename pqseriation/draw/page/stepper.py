"""The HTML page that steps through some reductions, or through a method's run on a matrix."""

from collections.abc import Hashable, Mapping, Sequence
from sys import maxsize
from typing import Any

import numpy as np

from pqseriation._types import Array
from pqseriation.draw.page.cells import heat_map_data
from pqseriation.draw.page.document import Page, fill_template
from pqseriation.draw.style import printable
from pqseriation.draw.trees.frames import Frame
from pqseriation.errors import InputError
from pqseriation.matrix import Proximity
from pqseriation.tree import PQTree, frontier_positions, frontier_spans, short_number
from pqseriation.tree.reduction.trace import Step, Trace

SCRIPTS = ("orders.js", "tree_view.js", "heat_map.js", "stepper.js")
MAX_STEPS = 500
METHOD_LEGEND = (
    "Outlined leaves and dashed rows are the centre or the pivots. "
    "Shaded leaves and framed squares are the sets; one that fails is red."
)
REDUCTION_LEGEND = (
    "Shaded leaves are the set's members, and are red if it fails. A shaded node is full: it has "
    "only members below it. A half-shaded node is partial: only some of the leaves below it are "
    "members."
)


def page_of_frames(
    frames: Sequence[Frame],
    matrix: Proximity | None,
    notes: Sequence[str],
    glossary: Mapping[str, str],
) -> Page:
    """Return the page of these frames. Leaves are numbered by their places in the first frame."""
    start = frames[0].tree
    numbers = {leaf: number for number, leaf in enumerate(start.frontier())}
    data = {
        "labels": list(map(printable, start.frontier())),
        "heat": None if matrix is None else heat_map_data(matrix, start),
        "note": " ".join([*notes, REDUCTION_LEGEND if matrix is None else METHOD_LEGEND]),
        "glossary": list(glossary.items()),
        "frames": [_encode_frame(frame, numbers) for frame in frames],
    }
    return fill_template("stepper.html", ["page.css", "stepper.css"], SCRIPTS, data)


def page_of_traces(traces: Sequence[tuple[str, Trace]]) -> Page:
    """Return the page of some named reductions. Of many steps, the middle ones are left out."""
    steps = [(name, step) for name, trace in traces for step in trace.steps]
    if not steps:
        raise InputError("this trace has no steps, so there is no page")
    notes, half = [], MAX_STEPS // 2
    if len(steps) > MAX_STEPS:
        notes.append(f"Of {len(steps):,} steps, the first {half} and the last {half} are shown.")
        steps = steps[:half] + steps[-half:]
    first = steps[0][1]
    tree = first._stage(after=False, whole_up_to=maxsize).tree
    start = Frame("The start", [f"The tree allows {_count_text(tree)}."], tree, (), [], None)
    *frames, last = [start, *(_step_frame(name, step) for name, step in steps)]
    final = traces[-1][1].tree
    verdict = "Verdict: no order keeps all the sets together."
    if final is not None:
        verdict = f"Verdict: the sets so far stay together in {_count_text(final)}."
    if len(traces) > 1:
        last = last._replace(lines=[verdict, *last.lines])
    return page_of_frames([*frames, last], None, notes, {})


def _count_text(tree: PQTree) -> str:
    count = tree.count()
    return "1 order" if count == 1 else f"{short_number(count)} orders"


def _step_frame(name: str, step: Step) -> Frame:
    """Return the frame of the tree after one step of a named reduction."""
    stage = step._stage(after=True, whole_up_to=maxsize)
    members = frontier_positions(stage.tree)[stage.is_member]
    spans = frontier_spans(stage.tree).tolist()
    states = [stage.state(start, stop, "PQ"[is_q]) for start, stop, is_q in spans]
    failed = None if step.template else 0
    return Frame(
        step._title(name), step._caption_sentences(), stage.tree, (), [members], failed, states
    )


def _encode_frame(frame: Frame, numbers: Mapping[Hashable, int]) -> dict[str, Any]:
    """Return a frame as JSON data, with its pivots and sets as places in its frontier."""
    place = np.argsort(frontier_positions(frame.tree))
    shown = frame.sets if frame.failed is None else frame.sets[: frame.failed + 1]
    return {
        "title": frame.title,
        "lines": frame.lines,
        "numbers": [numbers[leaf] for leaf in frame.tree.frontier()],
        "spans": frontier_spans(frame.tree).ravel().tolist(),
        "states": frame.states,
        "pivots": place[list(frame.pivots)].tolist(),
        "sets": [_consecutive_runs(np.sort(place[members])) for members in shown],
        "failed": frame.failed,
    }


def _consecutive_runs(places: Array) -> list[list[int]]:
    """Return the start and the stop of each run of consecutive numbers in a sorted array."""
    runs = np.split(places, np.flatnonzero(np.diff(places) > 1) + 1)
    return [[int(run[0]), int(run[-1]) + 1] for run in runs]
