"""Turn --first and --before into the library's arguments."""

from argparse import Namespace
from collections.abc import Hashable, Sequence
from typing import Any

from pqseriation.cli.output import tell
from pqseriation.io.text.cells import as_label


def precedence_keywords(args: Namespace, leaves: Sequence[Hashable]) -> dict[str, Any]:
    """Return the keywords `first` and `before`, with rows named as the command prints them."""
    named = {str(leaf): leaf for leaf in leaves}
    first = None if args.first is None else named.get(as_label(args.first), args.first)
    if args.before is None:
        return {"first": first}
    from pqseriation.io.formats.precedences import read_precedences

    pairs, source = read_precedences(args.before, named)
    for note in source.notes:
        tell(note.without(lambda option: True), "note")  # the reading flags are for FILE alone
    return {"first": first, "before": [(named[a], named[b]) for a, b in pairs]}
