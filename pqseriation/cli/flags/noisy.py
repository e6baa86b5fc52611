"""The flags of the subcommands for data that no order fits."""

from argparse import ArgumentParser

from pqseriation.cli.flags.common import (
    Command,
    add_output,
    add_plot_flags,
    add_seed,
    add_weights,
    non_negative_int,
)
from pqseriation.seriation.methods import METHODS, OBJECTIVES


def _add_search_flags(parser: ArgumentParser, *, with_blocks: bool = False) -> None:
    add = parser.add_argument_group("how to search").add_argument
    add(
        "--objective",
        choices=[*OBJECTIVES, "blocks"] if with_blocks else OBJECTIVES,
        help="for a matrix, what to minimize, by default ar_events: "
        + "; ".join(f"{name}, {own.summary}" for name, own in OBJECTIVES.items())
        + ("; for sets or presences, the number of unbroken runs (blocks)" if with_blocks else ""),
    )
    add(
        "--method",
        dest="table_method",
        choices=METHODS,
        help="by default auto; the others are: "
        + "; ".join(f"{name}, {own.summary}" for name, own in METHODS.items() if name != "auto"),
    )
    add("--circular", action="store_true", help="order the rows round a ring; --first starts it")
    add("--effort", type=float, default=1, metavar="X", help="search X times as long (default: 1)")
    add = parser.add_argument_group("what you know of the order").add_argument
    add("--first", metavar="LABEL", help="a row in the early half, which fixes the direction")
    add("--before", metavar="PAIRS", help="a file with lines such as a,b: a comes before b")
    add("--within", metavar="TREE", help="for a matrix, allow only the orders of this tree")
    add(
        "--dates",
        metavar="DATES",
        help="a file with lines such as a,1250 or b,300-250 BC: date the other rows by these",
    )
    add(
        "--date-columns",
        metavar="COLUMNS",
        help="the columns of DATES, by name or number: as date, from,to or age+-error",
    )


def _add_seriate_flags(parser: ArgumentParser) -> None:
    add_output(
        parser,
        "the reordered data (.csv, .tsv), their picture (.png, .svg, .pdf, .eps, .tif) "
        "or the result (.json)",
    )
    add = parser.add_argument
    add("--table", action="store_true", help="with --measure, -o takes the table, not the matrix")
    add_seed(parser, 0, "seeds the search (default: 0)")
    add_weights(parser, "with --objective blocks, the cost of a block of each set")
    _add_search_flags(parser, with_blocks=True)
    add_plot_flags(parser)


def _add_stability_flags(parser: ArgumentParser) -> None:
    add_output(
        parser,
        "the tree (.txt, .json), the intervals (.csv), a picture (.png, .svg, .pdf, .eps, .tif) "
        "or a page (.html)",
    )
    add = parser.add_argument
    add(
        "--level",
        type=float,
        default=0.95,
        metavar="X",
        help="where the tree puts one row between two others, the share of cases in which the "
        "resamples must agree (default: 0.95)",
    )
    add(
        "--resamples",
        type=non_negative_int,
        default=200,
        metavar="N",
        help="how many bootstrap resamples of the data to order (default: 200)",
    )
    add_seed(parser, 0, "seeds the resamples (default: 0)")
    _add_search_flags(parser)
    add_plot_flags(parser)


def _add_fit_flags(parser: ArgumentParser) -> None:
    add_output(parser, "the fitted matrix, in order, as .csv or .tsv, or the result as .json,")
    parser.add_argument("--keep-order", action="store_true", help="fit for the order of FILE")
    add_seed(parser, 0, "seeds the search for an order (default: 0)")


def _add_embed_flags(parser: ArgumentParser) -> None:
    add_output(parser, "the coordinates")
    parser.add_argument(
        "--max-orders",
        type=non_negative_int,
        metavar="N",
        help="with --missing, the most orders to try",
    )


COMMANDS = {
    "seriate": Command(
        "seriating",
        "find the best order of a table or a matrix, even where none fits exactly",
        "robinson_1951_percentages -o ordered.csv",
        _add_seriate_flags,
        is_exact=False,
    ),
    "stability": Command(
        "resampling",
        "tell which parts of the best order are certain, and which are not",
        "robinson_1951_percentages --level 0.9",
        _add_stability_flags,
        takes_gaps=False,
        is_exact=False,
    ),
    "fit": Command(
        "noisy",
        "change a matrix as little as possible, so that an order fits it exactly",
        "robinson_1951_agreement -o fitted.csv",
        _add_fit_flags,
        takes_gaps=False,
        is_exact=False,
    ),
    "embed": Command(
        "noisy",
        "place the points on a line, so that more similar points are nearer",
        "laurent_seminaroti_7",
        _add_embed_flags,
        is_exact=False,
    ),
}
