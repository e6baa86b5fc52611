"""`untangle`: order two trees so that the lines between their equal leaves cross least."""

from argparse import Namespace

import pqseriation as pq
from pqseriation._runtime.messages import counted
from pqseriation._runtime.streams import STANDARD_OUTPUT
from pqseriation.cli import figures
from pqseriation.cli.inputs import read_tree
from pqseriation.cli.output import Status, csv_line, report, tell
from pqseriation.errors import InputError


def untangle(args: Namespace) -> Status:
    """Print an order of each tree, and draw them if asked."""
    is_figure = figures.wants_plot(args)
    if not is_figure and args.output not in (None, STANDARD_OUTPUT):
        raise InputError(f"a tanglegram {figures.NEEDS_FILE}")
    trees = read_tree(args.file), read_tree(args.other)
    found = pq.untangle(*trees)
    if is_figure:
        from pqseriation.draw import save_tanglegram

        with figures.warnings_as_notes():
            save_tanglegram(*trees, args.output, found[:2], width=args.width, dpi=args.dpi)
    report(
        args,
        f"{csv_line(found.left)}\n{csv_line(found.right)}",
        dict(zip(("left", "right", "crossings", "optimal"), found, strict=True)),
    )
    common = len(set(found.left) & set(found.right))
    if not common:
        tell("the trees have no leaf in common, so there are no lines to untangle", "note")
        return Status.YES
    crossings = counted(found.crossings, "crossing")
    proof = "possible" if found.optimal else "found"
    tell(f"The lines between the {common:,} common leaves have {crossings}, the fewest {proof}.")
    return Status.YES
