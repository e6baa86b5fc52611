"""`stability`: the best order, and how well the data determine it."""

from argparse import Namespace
from typing import Any

import pqseriation as pq
from pqseriation._runtime.streams import STANDARD_OUTPUT
from pqseriation.cli import figures
from pqseriation.cli.commands.noisy import print_result
from pqseriation.cli.inputs import Input
from pqseriation.cli.ordering import call_with_flags
from pqseriation.cli.output import Status, csv_line, tell
from pqseriation.errors import InputError, check_level
from pqseriation.io.text.cells import as_label


def stability(args: Namespace) -> Status:
    """Print the order with each row's interval, the tree, its count and the p-value."""
    check_level(args.level)
    is_figure = figures.wants_plot(args, has_page=True)
    if args.json and args.output == STANDARD_OUTPUT:
        raise InputError("--json and the tree cannot both go to standard output")
    given = Input(args)
    figures.check_table_flags(given)
    found = call_with_flags(pq.stability, given, resamples=args.resamples)
    if is_figure:
        figures.save_ordered(given, found, level=args.level)
    elif args.output:
        _save(given, found, args.output, args.level)
    facts = found.to_dict(args.level)
    rows = enumerate(zip(facts["places"], found.ordered_labels, strict=True), 1)
    lines = [
        "place  earliest  latest  label",
        *(f"{k:5}  {low:8}  {high:6}  {csv_line([label])}" for k, ((low, high), label) in rows),
        *(["", *_date_table(facts), ""] if args.dates else []),
        f"tree: {facts['tree_in_order']}",
        f"orders: {facts['count']}",
        f"p-value: {found.p_value:.3g}",
    ]
    print_result(args, "\n".join(lines), facts)
    tell(
        f"Each range of places is a 90% bootstrap interval, from {found.resamples:,} resamples of "
        "the data. In the tree, the parts inside ( ) may come in any order. Where the tree puts "
        "one row between two others, the resamples agree with it in at least "
        f"{100 * args.level:g}% of such cases. The p-value tests the hypothesis that the rows "
        "have no order at all."
    )
    given.tell_notes(found.notes)
    return Status.YES


def _date_table(facts: dict[str, Any]) -> list[str]:
    rows = zip(facts["dates"], facts["date_intervals"], facts["order"], strict=True)
    lines = [
        f"{date:10.6g}  {low:10.6g}  {high:10.6g}  {csv_line([label])}"
        for date, (low, high), label in rows
    ]
    return [f"{'date':>10}  {'low':>10}  {'high':>10}  label", *lines]


def _direction_anchor(args: Namespace, found: pq.Stability) -> Any:
    """Return a row of the first half, which fixes the direction on an HTML page, or None."""
    if found.circular or not found.directed or not found.ordered_labels:
        return None
    named = {str(label): label for label in found.ordered_labels}
    earliest = found.ordered_labels[0]
    return earliest if args.first is None else named.get(as_label(args.first), earliest)


def _save(given: Input, found: pq.Stability, path: str, level: float) -> None:
    """Write the page, the tree or the intervals, as the suffix of the path asks."""
    suffix = path.lower().rpartition(".")[2]
    if suffix == "html":
        cells = figures.page_heat_map_options(given.args, given.data_to_order(), shares=True)
        pq.draw.render(
            found, path, level=level, first=_direction_anchor(given.args, found), **cells
        )
    elif suffix in ("dot", "tex"):
        found.tree(level).render(path)
    elif suffix in ("csv", "tsv", "tab"):
        pq.write(found, path, level=level)
    else:
        pq.write(found.tree(level), path)
