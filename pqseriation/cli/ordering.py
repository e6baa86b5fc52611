"""Turn the flags of `seriate` and `stability` into the library's keywords."""

from collections.abc import Callable
from typing import Any, TypeVar

from pqseriation.cli.inputs import Input, read_tree
from pqseriation.cli.output import tell
from pqseriation.cli.precedences import precedence_keywords

T = TypeVar("T")


def call_with_flags(function: Callable[..., T], given: Input, **more: Any) -> T:
    """Call `pq.seriate` or `pq.stability` on FILE, with the flags as keyword arguments."""
    args, data = given.args, given.data_to_order()
    leaves = data.labels or range(data.values.shape[0] if given.holds_table else given.proximity.n)
    flags = {
        "method": args.table_method,
        "objective": args.objective,
        "measure": args.measure,
        "scale": args.scale,
        "missing": args.missing,
        "kind": args.kind,
        "circular": args.circular,
    }
    keywords = {name: value for name, value in flags.items() if value} | precedence_keywords(
        args, leaves
    )
    if args.within is not None:
        keywords["within"] = read_tree(args.within, leaves)
    if args.dates is not None:
        from pqseriation.io.formats.dates import read_dates

        named = {str(leaf): leaf for leaf in leaves}
        dates, summary, source = read_dates(args.dates, named, args.date_columns)
        tell(summary)
        for note in source.notes:  # the other reading flags are for FILE alone
            tell(note.without(lambda option: option.name != "date_columns"), "note")
        keywords["dates"] = {named.get(label, label): date for label, date in dates.items()}
    with given.locating_errors(transposed=args.transpose):
        return function(data, tol=args.tol, rng=args.seed, effort=args.effort, **keywords, **more)
