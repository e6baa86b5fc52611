"""The formats that each subcommand writes. Any other ending is refused before the work starts."""

from argparse import Namespace

from pqseriation.errors import InputError
from pqseriation.io.writing import promised_format

_DATA_FORMATS = ("csv", "tsv", "json")
_FIGURE_FORMATS = ("svg", "png", "pdf", "tif", "eps")
_OUTPUT_FORMATS = {
    **dict.fromkeys(("orders", "sample", "embed", "fit"), _DATA_FORMATS),
    "seriate": (*_DATA_FORMATS, *_FIGURE_FORMATS),
    "stability": (*_DATA_FORMATS, *_FIGURE_FORMATS, "tex", "dot", "html", "nwk", "newick"),
    "draw": (*_FIGURE_FORMATS, "tex", "dot", "gv", "html"),
    "trace": ("json", *_FIGURE_FORMATS, "tex", "dot", "gv", "html"),
    "tree": ("json", "nwk", "newick"),
    "untangle": _FIGURE_FORMATS,
}
_PRINTS_TO_FILE = ("orders", "sample", "embed", "tree")  # -o takes what these would print


def follow_ending(args: Namespace) -> None:
    """Set `args.json` and `args.separator` from the extension of the output file.

    Raise an `InputError` if the extension names a format that this subcommand does not write, or
    one that conflicts with --json.
    """
    try:
        promised = promised_format(args.output or "", _OUTPUT_FORMATS.get(args.command, ()))
    except InputError as error:
        hint = "; for a picture use `draw`" if args.command == "tree" else ""
        raise InputError(f"{error}{hint}") from None
    args.separator = "\t" if promised == "tsv" else ","
    args.promised = promised
    if promised and args.command in _PRINTS_TO_FILE:
        if args.json and promised != "json":
            raise InputError(f"{args.output}: --json does not write .{promised}")
        args.json = promised == "json"
