"""Put the subcommands' flags together, parse them, and refuse those that clash."""

import os
from argparse import (
    ArgumentParser,
    ArgumentTypeError,
    Namespace,
    RawDescriptionHelpFormatter,
)
from contextlib import suppress
from itertools import zip_longest
from typing import Any

from pqseriation import __version__
from pqseriation._runtime.messages import Message
from pqseriation.cli.flags import listing, noisy, pictures
from pqseriation.cli.flags.common import Command, add_weights, non_negative_int
from pqseriation.cli.flags.reading import add_file_options
from pqseriation.matrix.checks.kinds import KINDS
from pqseriation.measures.table import MEASURES
from pqseriation.robinson import METHODS

DROPPED = ("points", "entries", "sets", "items", "voters")

_DESCRIPTION = """\
Put the rows of a table or a matrix in order, so that rows that are alike stand together.

For real data, start with seriate and stability. The commands from check to trace ask
for the orders that fit exactly, and hold them in a PQ-tree: a tree of nested groups
that may be rearranged ( ) or only reversed [ ]. Real data seldom fit exactly: with
--slack least, those commands take the orders that nearly fit.
"""
_EPILOG = """\
examples:
  pqseriation seriate example:robinson_1951_percentages
  pqseriation check example:prea_fortin_19
  pqseriation count example:bertin_townships --measure jaccard
  pqseriation count example:robinson_1951_agreement --slack least

`pqseriation COMMAND --help` lists a command's options.
The exit status is 0 for yes, 1 for no and 2 for bad input.
"""


def _parse_slack(text: str) -> str:
    """Check that --slack is "least" or a number from 0, and return it as text.

    It is not converted here, since a whole number may have more digits than a float can hold.
    """
    with suppress(ValueError):
        if text == "least" or float(text) >= 0:
            return text
    raise ArgumentTypeError(f"expected a number, 0 or more, or `least`, not {text!r}")


def _add_interpretation_options(parser: ArgumentParser, command: Command) -> None:
    group = parser.add_argument_group("what FILE means")
    add = group.add_argument
    add(
        "--kind",
        choices=KINDS,
        help="whether a large value means far apart or alike; by default the diagonal shows it",
    )
    add(
        "--tol",
        type=float,
        default=0,
        metavar="T",
        help="take values within T of each other as equal",
    )
    if command.is_exact and command.module != "tracing":
        add(
            "--slack",
            type=_parse_slack,
            metavar="NUMBER|least",
            help="take the orders in which no comparison fails by more than NUMBER, or than the "
            "least number that leaves an order",
        )
    measures = f"FILE is a table: compare its rows by one of {', '.join(MEASURES)}"
    add("--measure", choices=MEASURES, metavar="NAME", help=measures)
    add(
        "--scale",
        choices=("z",),
        help="with --measure, first give each column the mean 0 and the standard deviation 1",
    )
    add("--transpose", action="store_true", help="order a table's columns, not its rows")
    gaps = "take gaps as unknown values; --measure then compares rows on the columns that both have"
    if command.module != "tracing":
        add("--missing", action="store_true", help=gaps)
    if command.takes_gaps:
        add(
            "--max-states",
            type=non_negative_int,
            metavar="N",
            help="with --missing or --slack, give up after N partial orders",
        )
    if command.is_exact:
        add(
            "--c1p",
            choices=("rows", "columns"),
            help="FILE is a table of 0 and 1: order its rows so that each column's ones stand "
            "together, "
            "or the other way round",
        )
        add("--circular", action="store_true", help="order the rows round a circle")
        add("--presence", action="store_true", help="with --c1p, take any positive count as 1")
        if command.module != "tracing":
            add(
                "--most",
                action="store_true",
                help="drop as few points of a matrix, or with --c1p sets, as leave an order",
            )
            add("--without", choices=DROPPED, help="as --most, and says what to drop")
            add_weights(group, "with --most, what it costs to drop each set or item")
        add(
            "--method",
            choices=METHODS,
            metavar="NAME",
            help=f"the algorithm; all give the same answer: {', '.join(METHODS)}",
        )


def _compile_options(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s [--json]"
    parser.add_argument("--json", action="store_true", help="print the folder's name as JSON")


COMMANDS = listing.COMMANDS | pictures.COMMANDS | noisy.COMMANDS
COMMANDS["compile"] = Command(
    "compiling",
    "compile the loops ahead of time, so that no later job waits for that",
    "",
    _compile_options,
    reads_data=False,
)

# The values of the flags that a subcommand does not offer.
_DEFAULTS_OF_ABSENT_FLAGS = dict.fromkeys(
    [
        "c1p",
        "method",
        "max_states",
        "output",
        "objective",
        "table_method",
        "slack",
        "without",
        "weights",
        "measure",
        "scale",
        "kind",
    ]
) | dict.fromkeys(["circular", "presence", "missing", "table", "most", "transpose", "tol"], False)


# Scripts may abbreviate a flag, and a newer flag with the same prefix must not make that ambiguous.
# These are the flags that came with release 1.1, followed by those that came later.
_NEWER_FLAGS = (
    "--before --cmap --drop --fill --first --most --objective --plot --symmetrize --use --values",
    "--all-labels --annotate --cover --dates --dpi --drop-rows --repeats --scale --width",
    "--date-columns --layout --order --slack --slides --weights --within --without",
)
_NEWER_FLAGS_BY_COMMAND = {
    "seriate": ("--method", "--circular"),
    "stability": ("", "--circular --effort --method --missing --objective"),
    "fit": ("", "--missing"),
    "trace": ("", "--seed"),
    **dict.fromkeys(("orders", "sample", "draw"), ("", "--first")),
}


class _Parser(ArgumentParser):
    """A parser that resolves an ambiguous abbreviation in favour of the oldest flags.

    So a flag from a later release does not break a script that abbreviates an earlier one.
    """

    def _get_option_tuples(self, option_string: str) -> list[Any]:
        own = _NEWER_FLAGS_BY_COMMAND.get(self.prog.rpartition(" ")[2], ())
        releases = [f"{a} {b}".split() for a, b in zip_longest(_NEWER_FLAGS, own, fillvalue="")]
        ages = {flag: age for age, flags in enumerate(releases, 1) for flag in flags}
        matches = super()._get_option_tuples(option_string)
        oldest = min((ages.get(match[1], 0) for match in matches), default=0)
        return [match for match in matches if ages.get(match[1], 0) == oldest]


def parse(argv: list[str]) -> Namespace:
    """Return the arguments. Only the subcommand that is asked for gets its options built."""
    parser = _Parser(
        prog="pqseriation",
        description=_DESCRIPTION,
        epilog=_EPILOG,
        formatter_class=RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"pqseriation {__version__}")
    subparsers = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    chosen = parser
    for name, command in COMMANDS.items():
        example = f"example:{command.example}" if command.reads_data else command.example
        subparser = subparsers.add_parser(
            name,
            help=command.summary,
            usage="%(prog)s FILE [options]",
            description=command.summary[0].upper() + command.summary[1:] + ".",
            epilog=f"example:\n  pqseriation {name} {example}".rstrip(),
            formatter_class=RawDescriptionHelpFormatter,
        )
        if name in argv[:1]:
            chosen = subparser
            chosen.set_defaults(**_DEFAULTS_OF_ABSENT_FLAGS)
            if command.reads_data:
                add_file_options(chosen)
            command.add_options(chosen)
            if command.reads_data:
                _add_interpretation_options(chosen, command)
    if not argv:
        parser.exit(2, parser.format_help())
    args = parser.parse_args(argv)
    args.most |= args.without is not None
    if clash := _conflict_message(args):
        chosen.error(clash)
    args.offered = set(chosen._option_string_actions)
    if not (args.measure or COMMANDS[args.command].takes_gaps):
        args.offered.discard("--missing")
    return args


def fitted_to(args: Namespace | None, message: Message) -> Message:
    """Return the message without suggestions of flags that are given already or not available.

    A flag is not available if the subcommand in `args` does not offer it.
    """
    if args is None:
        return message
    given = vars(args)
    return message.without(lambda option: option.is_in(given) or option.flag not in args.offered)


def _conflict_message(args: Namespace) -> str | None:
    """Name options that cannot go together, since ignoring one would mislead."""
    for option, others in (
        ("measure", ("c1p", "kind")),
        ("c1p", ("kind", "tol", "method", "missing")),
        ("slack", ("c1p", "circular", "tol", "method")),
        ("most", ("circular", "method", "max_states")),
    ):
        for other in others:
            if getattr(args, option) and getattr(args, other):
                return f"--{other.replace('_', '-')} does not go with --{option}"
    if args.most and args.slack == "least":
        return "--most needs a number for --slack: at the least slack, nothing has to be dropped"
    if args.weights and not (args.most or args.objective == "blocks"):
        return "--weights needs " + (
            "--objective blocks" if args.command == "seriate" else "--most"
        )
    if args.transpose and not args.measure and args.command not in ("seriate", "stability"):
        return "--transpose needs --measure"
    if getattr(args, "date_columns", None) and not args.dates:
        return "--date-columns needs --dates"
    if args.scale and not args.measure:
        return "--scale needs --measure"
    if args.missing and not (args.measure or COMMANDS[args.command].takes_gaps):
        return f"{args.command} takes --missing only with --measure"
    if args.max_states is not None and not (args.missing or args.slack):
        return "--max-states needs --missing" + ("" if args.command == "embed" else " or --slack")
    if args.command == "seriate" and args.table and not args.output:
        return "--table needs -o"
    if args.output and not os.path.isdir(os.path.dirname(args.output) or "."):
        return f"{args.output} cannot be written, since there is no such folder"
    inputs = {"FILE": "file", "the precedences": "before", "the dates": "dates"}
    inputs |= {"the weights": "weights", "a tree": "within", "the second tree": "other"}
    for name, flag in inputs.items():
        paths = [getattr(args, flag, None) or "", args.output or ""]
        if all(map(os.path.isfile, paths)) and os.path.samefile(*paths):
            return f"the output would replace {name}; give it another name"
    return None
