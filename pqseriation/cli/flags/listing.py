"""The flags of `check`, `count`, `orders` and `sample`."""

from argparse import ArgumentParser

from pqseriation.cli.flags.common import Command, add_output, add_seed, non_negative_int


def _add_up_to_reversal(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--up-to-reversal", action="store_true", help="take an order and its reverse as one"
    )


def _add_first(parser: ArgumentParser) -> None:
    text = "a row in the early half, which fixes the direction; on a circle, the row to start from"
    parser.add_argument("--first", metavar="LABEL", help=text)


def _add_orders_flags(parser: ArgumentParser) -> None:
    add = parser.add_mutually_exclusive_group().add_argument
    add("--limit", type=non_negative_int, metavar="N", help="list at most N orders")
    add("--all", action="store_true", help="list them even if there are over a million")
    parser.add_argument(
        "--start", type=non_negative_int, default=0, metavar="K", help="skip K orders"
    )
    _add_up_to_reversal(parser)
    _add_first(parser)
    add_output(parser, "the orders")


def _add_sample_flags(parser: ArgumentParser) -> None:
    parser.add_argument(
        "-n",
        "--number",
        type=non_negative_int,
        default=1,
        metavar="N",
        help="how many (default: 1)",
    )
    add_seed(parser, None, "makes the draws repeatable")
    _add_first(parser)
    add_output(parser, "the orders")


COMMANDS = {
    "check": Command(
        "verdict",
        "say whether an order fits exactly, and give one or prove that none does",
        "prea_fortin_19",
    ),
    "count": Command(
        "listing", "print the number of orders", "bertin_townships --c1p rows", _add_up_to_reversal
    ),
    "orders": Command(
        "listing",
        "list the orders, one per line, as CSV",
        "prea_fortin_19 --limit 5",
        _add_orders_flags,
    ),
    "sample": Command(
        "listing",
        "draw orders uniformly at random",
        "prea_fortin_19 -n 3 --seed 1",
        _add_sample_flags,
    ),
}
