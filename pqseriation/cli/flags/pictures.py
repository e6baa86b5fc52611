"""The flags of `tree`, `draw`, `trace` and `untangle`."""

from argparse import ArgumentParser
from typing import get_args

from pqseriation._types import TreeLayout
from pqseriation.cli.flags.common import (
    Command,
    add_output,
    add_plot_flags,
    add_seed,
    add_size,
    non_negative_int,
)


def _parse_fold(text: str) -> int | str:
    return text if text == "never" else non_negative_int(text)


def _add_node_flags(parser: ArgumentParser) -> None:
    """Add the flags that `tree` and `draw` share."""
    add = parser.add_argument
    add("--counts", action="store_true", help="show each node's number of orders")
    add("--highlight", action="append", metavar="LABELS", help="mark these leaves, such as a,b")
    add(
        "--fold",
        type=_parse_fold,
        metavar="N",
        help="fold a larger tree to about N leaves; 'never' shows every leaf",
    )


def _add_tree_flags(parser: ArgumentParser) -> None:
    parser.add_argument("--indent", action="store_true", help="show one node a line, indented")
    _add_node_flags(parser)
    add_output(parser, "the tree, as text, .json or .nwk,")


def _add_draw_flags(parser: ArgumentParser) -> None:
    from pqseriation.draw import DIRECTIONS

    add_output(parser, "a picture (.svg, .png, .pdf, .eps, .tif, .tex, .dot) or an .html page,")
    parser.add_argument(
        "--direction", choices=DIRECTIONS, help="where the leaves lie, seen from the root"
    )
    parser.add_argument(
        "--layout", choices=get_args(TreeLayout), help="radial fits hundreds of leaves on a page"
    )
    parser.add_argument("--order", metavar="LABELS", help="draw this order of the tree, as c,a,b")
    _add_node_flags(parser)
    parser.add_argument(
        "--first", metavar="LABEL", help="for a page: a row in the early half, or a ring's start"
    )
    add = parser.add_mutually_exclusive_group().add_argument
    add(
        "--matrix",
        action="store_true",
        help="draw the matrix before and after ordering, or the proof that no order fits",
    )
    add("--table", action="store_true", help="with --measure or --c1p, draw the reordered table")
    add_plot_flags(parser)


def _add_trace_flags(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--set", type=non_negative_int, metavar="N", help="show only the Nth set, from 1"
    )
    add_seed(parser, 0, "with --method irri, chooses the order of the pivot pairs (default: 0)")
    add_output(
        parser,
        ".txt or .json, a picture (.svg, .png, .pdf, .eps, .tif, .tex), or an .html page,",
    )
    parser.add_argument(
        "--slides", action="store_true", help="write a numbered file for each step, all of one size"
    )
    add_size(parser)


def _add_untangle_flags(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s A B [options]"
    parser.add_argument("file", metavar="A", help="a saved tree, Newick, or a file of orders")
    parser.add_argument("other", metavar="B", help="the other tree, in any of these forms")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    add_output(parser, "the picture (.svg, .png, .pdf, .eps, .tif)")
    add_size(parser)


COMMANDS = {
    "tree": Command(
        "pictures",
        "print the PQ-tree of all the orders",
        "prea_fortin_19 --indent",
        _add_tree_flags,
    ),
    "draw": Command(
        "pictures", "draw the PQ-tree, or the matrix", "prea_fortin_19 -o tree.svg", _add_draw_flags
    ),
    "trace": Command(
        "tracing",
        "show step by step how sets, or --method ball or irri, reduce the PQ-tree",
        "bertin_townships --c1p rows --set 5",
        _add_trace_flags,
        takes_gaps=False,
    ),
    "untangle": Command(
        "untangling",
        "order two trees so that the lines between equal leaves cross least",
        "hosts.nwk parasites.nwk -o both.pdf",
        _add_untangle_flags,
        reads_data=False,
    ),
}
