"""`trace`: show the templates at work on each set in turn, or a method at work on a matrix."""

import os
from argparse import Namespace
from collections.abc import Iterator
from typing import Any, get_args

import pqseriation as pq
from pqseriation._runtime.messages import Option, Remedy, counted
from pqseriation._runtime.streams import STANDARD_OUTPUT, emit
from pqseriation._types import TracedMethod
from pqseriation.c1p.tracing import SetTraces
from pqseriation.cli import figures
from pqseriation.cli.answers import no_order_advice
from pqseriation.cli.inputs import Input
from pqseriation.cli.output import Status, report, tell
from pqseriation.draw.style import printable
from pqseriation.errors import InputError
from pqseriation.tree.reduction.trace import Reductions, Trace

MAX_SETS_IN_PICTURE, MAX_SETS_ON_PAGE = 30, 500


def trace(args: Namespace) -> Status:
    """Print the steps up to the first that fails, or draw them."""
    path = None if args.output == STANDARD_OUTPUT else args.output
    suffix = os.path.splitext(path or "")[1].lower()
    given = Input(args)
    if args.circular:
        raise InputError("trace follows sets along a line, so it does not take --circular")
    args.json |= suffix == ".json"
    is_picture = suffix not in ("", ".txt", ".json")
    figures.check_size_flags(args, is_picture=is_picture and suffix != ".html")
    if args.slides and not is_picture:
        raise InputError(f"--slides {figures.NEEDS_FILE}")
    show_steps = _trace_method if args.method else _trace_sets
    succeeds = show_steps(given, path, is_picture)
    if not succeeds:
        tell(no_order_advice(given))
    return Status.YES if succeeds else Status.NO


def _trace_method(given: Input, path: str | None, is_picture: bool) -> bool:
    """Show the steps of --method on a matrix, and return whether the matrix is Robinsonian."""
    args, proximity = given.args, given.proximity
    if args.set is not None:
        raise InputError("--set is for a file of sets, so it does not go with --method")
    if args.method not in get_args(TracedMethod):
        raise InputError(f"trace follows the methods {', '.join(get_args(TracedMethod))} only")
    with given.locating_errors():
        found = pq.robinson.trace(proximity, method=args.method, rng=args.seed)
    if is_picture:
        _write_picture(found, args)
        report(args, "", {"robinsonian": bool(found), "output": path})
    else:
        report(args, str(found), found.to_dict() if args.json else {}, path)
    return bool(found)


def _trace_sets(given: Input, path: str | None, is_picture: bool) -> bool:
    """Show the reduction by each set, or by that of --set, and return whether none failed."""
    args, sets = given.args, _read_sets(given)
    count, failure = sets.count, sets.failure
    if args.set is not None and not 1 <= args.set <= count:
        raise given.source.error(f"--set counts from 1, and there are {counted(count, 'set')}")
    stop = args.set or count
    has_failed = failure is not None and failure < stop
    if failure is not None and has_failed:
        if args.set and failure + 1 < stop:
            tell(f"set {failure + 1} fails before set {stop} is reached, so it is shown", "note")
        stop = failure + 1
    numbers = range(stop - 1 if args.set else 0, stop)
    traces = sets.of(numbers)
    if is_picture:
        _draw_reductions(traces, len(numbers), args)
        report(args, "", {"consecutive_ones": not has_failed, "output": path})
    elif args.json:
        reductions = [_trace_as_json(*named) for named in traces]
        report(args, "", {"consecutive_ones": not has_failed, "reductions": reductions}, path)
    else:
        lines = (f"{printable(name)}: {steps}\n" for name, steps in traces)
        emit((f"\n{text}" if i > 0 else text for i, text in enumerate(lines)), path)
    return not has_failed


def _read_sets(given: Input) -> SetTraces:
    if given.c1p is None:
        raise given.source.error(
            "trace needs a file of sets, a 0/1 table with --c1p, or a matrix with --method ball "
            "or --method irri"
        )
    by_rows = given.c1p == "rows"
    table = given.table(transposed=by_rows)
    with given.locating_errors(transposed=by_rows):
        return SetTraces(table)


def _draw_reductions(traces: Iterator[tuple[str, Trace]], count: int, args: Namespace) -> None:
    most = MAX_SETS_ON_PAGE if args.output.lower().endswith(".html") else MAX_SETS_IN_PICTURE
    if count > most:
        raise InputError(
            f"one picture shows at most {most} sets, not {count:,}"
            + Remedy("; choose one with {}", Option("set", "N"))
        )
    _write_picture(Reductions(traces), args)


def _write_picture(steps: Any, args: Namespace) -> None:
    with figures.warnings_as_notes():
        steps.render(args.output, width=args.width, dpi=args.dpi, slides=args.slides)
    if args.slides:
        stem, ending = os.path.splitext(args.output)
        tell(f"Wrote a slide for each step, starting with {stem}-1{ending}.")


def _trace_as_json(name: str, steps: Trace) -> dict[str, Any]:
    return {
        "name": name,
        "members": steps.members,
        "steps": [
            {"template": s.template, "leaves": s.node and s.node.leaves, "sentence": s.sentence}
            for s in steps.steps
        ],
        "tree": steps.tree and str(steps.tree),
    }
