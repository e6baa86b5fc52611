"""The record of a subcommand, and the flags that several subcommands share."""

from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable
from typing import Any, NamedTuple


class Command(NamedTuple):
    """A subcommand. The function of its name, in `module`, runs it."""

    module: str
    summary: str
    example: str
    add_options: Callable[[ArgumentParser], None] = lambda parser: None
    takes_gaps: bool = True
    is_exact: bool = True  # it asks for the orders that fit exactly
    reads_data: bool = True  # and so has the flags on how FILE is read and what it means


def non_negative_int(text: str) -> int:
    """Parse a whole number, 0 or more, of any length."""
    if not text.isdecimal():
        raise ArgumentTypeError(f"expected a whole number, 0 or more, not {text!r}")
    from decimal import Decimal

    return int(Decimal(text))  # `int` refuses over 4,300 digits, and a count can have more


def add_output(parser: ArgumentParser, what: str) -> None:
    parser.add_argument("-o", "--output", metavar="OUT", help=f"write {what} to this file")


def add_seed(parser: ArgumentParser, default: int | None, text: str) -> None:
    parser.add_argument("--seed", type=non_negative_int, default=default, metavar="N", help=text)


def add_weights(parser: ArgumentParser | Any, text: str) -> None:
    parser.add_argument(
        "--weights", metavar="WEIGHTS", help=f"a file with lines such as a,3: {text}"
    )


def add_plot_flags(parser: ArgumentParser) -> None:
    """Add the flags for the appearance of a plot."""
    add = parser.add_argument_group("how a plot looks").add_argument
    styles = ("heat", "ford", "bertin", "spots", "linear")
    add("--plot", choices=styles, metavar="STYLE", help=f"draw the table as {', '.join(styles)}")
    add(
        "--values", choices=("raw", "percent"), help="draw the table's values, or each row's shares"
    )
    add("--cmap", metavar="NAME", help="Matplotlib's colour map for the matrix or the table")
    add(
        "--annotate",
        metavar="COLUMNS",
        help="the left-out columns to show as colour strips beside the table, or none",
    )
    add(
        "--all-labels",
        action="store_true",
        help="label every row and column, even if the labels are crowded",
    )
    add_size(parser)


def add_size(parser: ArgumentParser) -> None:
    """Add the flags for the printed size of a picture."""
    add = parser.add_argument_group(
        "a picture for print, which may also be .eps or .tif"
    ).add_argument
    add("--width", metavar="LENGTH", help="its exact width, such as 90mm, 9cm or 3.5in")
    add(
        "--dpi",
        type=non_negative_int,
        metavar="N",
        help="the dots per inch of a .png or .tif (default: 200, or 300 with --width)",
    )
