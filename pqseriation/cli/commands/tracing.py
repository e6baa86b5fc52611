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
from pqseriation.cli.answers import next_step
from pqseriation.cli.inputs import Input
from pqseriation.cli.output import Status, report, tell
from pqseriation.draw.style import printable
from pqseriation.errors import InputError
from pqseriation.tree.reduction.trace import Reductions, Trace

MOST_DRAWN, MOST_ON_PAGE = 30, 500  # sets


def trace(args: Namespace) -> Status:
    """Print the steps up to the first that fails, or draw them."""
    path = None if args.output == STANDARD_OUTPUT else args.output
    suffix = os.path.splitext(path or "")[1].lower()
    given = Input(args)
    if args.circular:
        raise InputError("trace follows sets along a line, so it does not take --circular")
    args.json |= suffix == ".json"
    is_picture = suffix not in ("", ".txt", ".json")
    figures.check_sizes(args, is_picture=is_picture and suffix != ".html")
    if args.slides and not is_picture:
        raise InputError(f"--slides {figures.NEEDS_FILE}")
    succeeds = (_trace_method if args.method else _trace_sets)(given, path, is_picture)
    if not succeeds:
        tell(next_step(given))
    return Status.YES if succeeds else Status.NO


def _trace_method(given: Input, path: str | None, is_picture: bool) -> bool:
    args, proximity = given.args, given.proximity
    if args.set is not None:
        raise InputError("--set is for a file of sets, so it does not go with --method")
    if args.method not in get_args(TracedMethod):
        raise InputError(f"trace follows the methods {', '.join(get_args(TracedMethod))} only")
    with given.located():
        found = pq.robinson.trace(proximity, method=args.method, rng=args.seed)
    if is_picture:
        _write(found, args)
        report(args, "", {"robinsonian": bool(found), "output": path})
    else:
        report(args, str(found), found.to_dict() if args.json else {}, path)
    return bool(found)


def _trace_sets(given: Input, path: str | None, is_picture: bool) -> bool:
    args, sets = given.args, _sets_in(given)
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
        _draw(traces, len(numbers), args)
        report(args, "", {"consecutive_ones": not has_failed, "output": path})
    elif args.json:
        reductions = [_facts(*named) for named in traces]
        report(args, "", {"consecutive_ones": not has_failed, "reductions": reductions}, path)
    else:
        lines = (f"{printable(name)}: {steps}\n" for name, steps in traces)
        emit(("\n" * (i > 0) + text for i, text in enumerate(lines)), path)
    return not has_failed


def _sets_in(given: Input) -> SetTraces:
    if given.c1p is None:
        raise given.source.error(
            "trace needs a file of sets, a 0/1 table with --c1p, or a matrix with --method ball "
            "or --method irri"
        )
    by_rows = given.c1p == "rows"
    table = given.table(transposed=by_rows)
    with given.located(transposed=by_rows):
        return SetTraces(table)


def _draw(traces: Iterator[tuple[str, Trace]], count: int, args: Namespace) -> None:
    most = MOST_ON_PAGE if args.output.lower().endswith(".html") else MOST_DRAWN
    if count > most:
        raise InputError(
            f"one picture shows at most {most} sets, not {count:,}"
            + Remedy("; choose one with {}", Option("set", "N"))
        )
    _write(Reductions(traces), args)


def _write(steps: Any, args: Namespace) -> None:
    with figures.notes_told():
        steps.render(args.output, width=args.width, dpi=args.dpi, slides=args.slides)
    if args.slides:
        stem, ending = os.path.splitext(args.output)
        tell(f"Wrote a slide for each step, starting with {stem}-1{ending}.")


def _facts(name: str, steps: Trace) -> dict[str, Any]:
    return {
        "name": name,
        "members": steps.members,
        "steps": [
            {"template": s.template, "leaves": s.node and s.node.leaves, "sentence": s.sentence}
            for s in steps.steps
        ],
        "tree": steps.tree and str(steps.tree),
    }
