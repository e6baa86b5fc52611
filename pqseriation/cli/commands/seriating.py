"""`seriate`: the best order of a table or of a matrix."""

from argparse import Namespace

import pqseriation as pq
from pqseriation._runtime.messages import abridged
from pqseriation._runtime.streams import STANDARD_OUTPUT
from pqseriation.cli import figures
from pqseriation.cli.commands.noisy import check_output, print_result, save_reordered
from pqseriation.cli.inputs import Input
from pqseriation.cli.ordering import call_with_flags
from pqseriation.cli.output import Status, csv_line, tell
from pqseriation.errors import InputError


def seriate(args: Namespace) -> Status:
    """Print the best order found, and write or draw the data in that order if asked."""
    if not (is_figure := figures.wants_plot(args)):
        check_output(args)
    given = Input(args)
    if is_figure:
        figures.check_table_flags(given)
    if args.objective == "blocks":
        return _fewest_blocks(given, is_figure=is_figure)
    found = call_with_flags(pq.seriate, given)
    if is_figure:
        figures.save_ordered(given, found)
    elif args.dates and args.output and not args.table:
        pq.write(found, args.output)
    elif given.holds_table and (args.table or not args.measure):
        save_reordered(args, found, lambda: given.table(transposed=args.transpose))
    else:
        save_reordered(args, found, lambda: given.matrix)
    if args.dates and not args.json and args.output != STANDARD_OUTPUT:
        pq.write(found, STANDARD_OUTPUT)
    else:
        print_result(args, csv_line(found.ordered_labels), found.to_dict())
    if isinstance(found, pq.TableSeriation):
        sides = "rows" if args.transpose else "columns"
        tell(f"The {sides}, running the same way: {abridged(found.ordered_columns, 60)}.")
    given.tell_notes(found.notes)
    return Status.YES


def _fewest_blocks(given: Input, *, is_figure: bool) -> Status:
    """Order the rows so that the presences in the columns fall into the fewest blocks."""
    args = given.args
    inapplicable = (
        "measure",
        "kind",
        "tol",
        "missing",
        "circular",
        "before",
        "dates",
        "first",
        "within",
    )
    flags = [f"--{name}" for name in inapplicable if getattr(args, name)]
    flags += ["--method"] if args.table_method else []
    flags += ["--effort"] if args.effort != 1 else []
    if flags:
        raise InputError(f"{flags[0]} does not go with --objective blocks")
    sets = given.table(transposed=not args.transpose).presences()
    weights = given.weights(sets.labels, sets.values.shape[0])
    with given.locating_errors(transposed=not args.transpose):
        found = pq.fewest_blocks(sets, weights=weights)
    if is_figure:
        args.plot = args.plot or "linear"
        figures.save_table(args, given.table(transposed=not args.transpose), found)
    else:
        save_reordered(args, found, lambda: given.table(transposed=args.transpose))
    print_result(args, csv_line(found.ordered_labels), found.to_dict())
    given.tell_notes(found.notes)
    return Status.YES
