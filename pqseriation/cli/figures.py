"""The plots that the command draws of a matrix or a table."""

import warnings
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from types import SimpleNamespace
from typing import Any

import pqseriation as pq
from pqseriation.cli.answers import Answer
from pqseriation.cli.inputs import Input
from pqseriation.cli.output import show_warning, tell
from pqseriation.errors import InputError
from pqseriation.matrix import Matrix, Proximity
from pqseriation.measures.table import MEASURES

PLOT_FLAGS = ("plot", "values", "annotate", "cmap", "all_labels")  # the flags that only a plot has
TABLE_FLAGS = PLOT_FLAGS[:3]
SIZE_FLAGS = ("width", "dpi")
NEEDS_FILE = "needs -o and the name of an .svg, .png, .pdf, .eps or .tif file"


def given_flags(args: Namespace, names: tuple[str, ...]) -> list[str]:
    """Return those of these flags that the user gave, as they are typed."""
    values = {name: getattr(args, name, None) for name in names}
    given = (name for name, value in values.items() if value is not None and value is not False)
    return ["--" + name.replace("_", "-") for name in given]


def check_size_flags(args: Namespace, *, is_picture: bool) -> None:
    """Refuse a --width or a --dpi that is invalid, or given with no picture to apply it to."""
    from pqseriation.draw import printing

    if not is_picture and (flags := given_flags(args, SIZE_FLAGS)):
        raise InputError(f"{flags[0]} {NEEDS_FILE}")
    printing.choose_dpi(args.dpi, printing.width_in_points(args.width))


def wants_plot(args: Namespace, *, has_page: bool = False) -> bool:
    """Return whether -o names a plot. It checks the plot's flags, so call it before the work."""
    if not args.output and not given_flags(args, PLOT_FLAGS + SIZE_FLAGS):
        return False
    from pqseriation.draw.plots.figures import PLOT_FORMATS, require_matplotlib

    name = (args.output or "").lower()
    is_plot = name.endswith(tuple(f".{format}" for format in PLOT_FORMATS))
    check_size_flags(args, is_picture=is_plot)
    if is_plot:
        require_matplotlib()
        return True
    flags = given_flags(args, PLOT_FLAGS)
    if has_page and name.endswith(".html"):
        flags = [flag for flag in flags if flag != "--values"]
    if flags:
        raise InputError(f"{flags[0]} {NEEDS_FILE}")
    return False


@contextmanager
def warnings_as_notes() -> Iterator[None]:
    """Catch the warnings of a picture, and print them as notes that name flags, not keywords."""
    with warnings.catch_warnings(record=True) as caught:
        yield
    for warning in caught:
        show_warning(warning.message)


def _save_figure(args: Namespace, data: Any, order: Any, **options: Any) -> None:
    from pqseriation.draw import save_figure

    keywords = {name: getattr(args, name) for name in ("cmap", "all_labels", *SIZE_FLAGS)}
    with warnings_as_notes():
        save_figure(data, args.output, order, **keywords, **options)


def _value_options(args: Namespace) -> dict[str, Any]:
    """Return the keywords `percent` and `scale`: by default, the values that the measure used."""
    if args.values is not None:
        return {"percent": args.values == "percent"}
    is_measured = args.measure and MEASURES[args.measure].reads == "numbers"
    scale = None if args.plot == "ford" else args.scale
    return {"percent": False if is_measured else "auto", "scale": scale}


def _strips_option(args: Namespace) -> Any:
    """Return the keyword `strips` for --annotate: True by default, False, or the columns' names."""
    if args.annotate is None:
        return True
    return False if args.annotate == "none" else args.annotate.split(",")


def save_table(args: Namespace, table: Matrix, order: Any, **options: Any) -> None:
    """Draw a table, with strips for the columns that were left out."""
    style = args.plot or ("heat" if args.command == "draw" else "auto")
    keywords = _value_options(args) | {"style": style, "strips": _strips_option(args)}
    _save_figure(args, table, order, table=True, **keywords, **options)


def page_heat_map_options(
    args: Namespace, data: Matrix | Proximity, *, shares: bool = False
) -> dict[str, Any]:
    """Return the keywords for a page's heat map. With `shares`, counts are shown as percentages."""
    from pqseriation.draw.page.cells import MAX_CELLS

    n, m = data.values.shape if isinstance(data, Matrix) else (data.n, data.n)
    if n * m > MAX_CELLS:
        tell(f"the page has no heat map, since that would have over {MAX_CELLS:,} cells", "note")
        return {}
    if not isinstance(data, Matrix):
        return {"matrix": data}
    keywords = _value_options(args)
    return {"matrix": data} | (keywords if shares else keywords | {"percent": False})


def check_table_flags(given: Input) -> None:
    """Refuse, before the work, the flags of a table's picture that do not suit FILE."""
    if not given.holds_table and (flags := given_flags(given.args, ("table", *TABLE_FLAGS))):
        raise given.source.error(f"this is a matrix, but {flags[0]} is for tables")
    if given.args.annotate is not None:
        from pqseriation.draw.plots.strips import read_strips

        read_strips(given.table(transposed=given.args.transpose), _strips_option(given.args))


def save_ordered(given: Input, result: Any, **options: Any) -> None:
    """Draw FILE in the order of a result: the table, or else the matrix."""
    args = given.args
    has_intervals = args.command == "stability" or args.dates
    as_table = has_intervals or not args.measure or given_flags(args, ("table", *TABLE_FLAGS))
    if given.holds_table and as_table:
        save_table(args, given.table(transposed=args.transpose), result, **options)
    else:
        _save_figure(args, given.proximity, result, **options)


def save_answer(answer: Answer) -> bool:
    """Draw the matrix or the table of `draw`, and return whether there was anything to draw."""
    given, args, result = answer.input, answer.input.args, answer.result
    if given.saved_tree is not None:
        raise given.source.error("this is a saved tree, so there is no matrix or table to draw")
    order = result.order if answer.tree is None else answer.tree
    if answer.near or args.most:
        order = result
    if answer.head and answer.exists:  # circular orders: `answer.tree` lacks the first leaf
        order = result.pc_tree if given.c1p else SimpleNamespace(order=result.order, circular=True)
    if given.c1p is not None:
        if answer.exists:
            save_table(args, given.table(transposed=given.c1p == "columns"), order)
        return answer.exists
    if not args.table:
        has_proof = not answer.exists and (args.slack or not answer.has_gaps)
        proof = result.certificate if has_proof else None
        _save_figure(args, given.proximity, order, certificate=proof)
        return True
    if not args.measure:
        raise InputError("--table needs --measure or --c1p")
    if not answer.exists:
        order = pq.seriate(given.proximity).order
        tell("The table is drawn in the best order that was found.")
    save_table(args, given.table(transposed=args.transpose), order)
    return True
