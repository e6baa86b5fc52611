"""What each subcommand can write, so that a name that promises anything else is refused at once."""

from argparse import Namespace

from pqseriation.errors import InputError
from pqseriation.io.writing import promised_format

_DATA = ("csv", "tsv", "json")
_FIGURES = ("svg", "png", "pdf", "tif", "eps")
_WRITES = {
    **dict.fromkeys(("orders", "sample", "embed", "fit"), _DATA),
    "seriate": (*_DATA, *_FIGURES),
    "stability": (*_DATA, *_FIGURES, "tex", "dot", "html", "nwk", "newick"),
    "draw": (*_FIGURES, "tex", "dot", "gv", "html"),
    "trace": ("json", *_FIGURES, "tex", "dot", "gv", "html"),
    "tree": ("json", "nwk", "newick"),
    "untangle": _FIGURES,
}
_PRINTS_TO_FILE = ("orders", "sample", "embed", "tree")  # what --json changes is then in the file


def follow_ending(args: Namespace) -> None:
    """Set `json` and `separator` as the name of the output asks, or refuse that name."""
    try:
        promised = promised_format(args.output or "", _WRITES.get(args.command, ()))
    except InputError as error:
        hint = "; for a picture use `draw`" * (args.command == "tree")
        raise InputError(f"{error}{hint}") from None
    args.separator = "\t" if promised == "tsv" else ","
    args.promised = promised
    if promised and args.command in _PRINTS_TO_FILE:
        if args.json and promised != "json":
            raise InputError(f"{args.output}: --json does not write .{promised}")
        args.json = promised == "json"
