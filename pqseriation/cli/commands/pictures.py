"""`tree` and `draw`."""

import csv
from argparse import Namespace
from collections.abc import Hashable
from typing import Any

import numpy as np

import pqseriation as pq
from pqseriation._runtime.streams import STANDARD_OUTPUT, emit
from pqseriation.cli import figures
from pqseriation.cli.answers import Answer
from pqseriation.cli.output import Status, report, tell
from pqseriation.errors import InputError
from pqseriation.io.text.cells import as_label
from pqseriation.matrix import Matrix
from pqseriation.tree import PCTree, PQTree, all_digits, caption_of

_TREE_FLAGS = ("counts", "highlight", "fold", "direction", "layout", "order")


def tree(args: Namespace) -> Status:
    """Print the tree in a form that can be read back, or indented for people to read."""
    indent = args.indent or bool(_given_tree_flags(args))
    if indent and (args.json or args.promised):
        what = "--json" if args.json else "Newick"
        raise InputError(f"{what} does not go with the indented view")
    answer = Answer(args)
    found = _tree_to_print(answer)
    if found is None:
        report(args, "", {"count": "0", "tree": None})
    elif indent:
        from pqseriation.draw import to_text

        emit([to_text(found, **_tree_options(args, found)), "\n"], args.output)
    else:
        if args.promised in ("nwk", "newick"):
            pq.write(found, args.output)
        else:
            emit([found.to_json() if args.json else str(found), "\n"], args.output)
        if caption := caption_of(found):  # beside the stored form, which has no place for it
            tell(caption)
    return answer.finish()


def draw(args: Namespace) -> Status:
    """Write the picture, or print the tree's DOT if no file is named."""
    from pqseriation import draw as pictures

    path = None if args.output == STANDARD_OUTPUT else args.output
    is_page = (path or "").lower().endswith(".html")
    _check_figure_flags(args, path, is_page=is_page)
    args.table = bool(args.table or figures.given_flags(args, figures.TABLE_FLAGS))
    is_figure = (args.matrix or args.table) and not is_page
    answer = Answer(args)
    dot = ""
    if is_figure:
        is_drawn = figures.save_answer(answer)
    elif (found := _tree_to_draw(answer)) is None:
        is_drawn = False
    elif path is not None:
        is_drawn = True
        options = _tree_options(args, found) | (_cells_for_page(answer) if is_page else {})
        options |= {"first": answer.first(), "width": args.width, "dpi": args.dpi}
        with figures.warnings_as_notes():
            pictures.render(_result_or_tree(answer, found), args.output, **options)
    else:
        is_drawn = False
        graph = pictures.to_graphviz(_result_or_tree(answer, found), **_tree_options(args, found))
        dot = graph.source.rstrip()
    if answer.near is not None:
        count = answer.count_within_budget()
    else:
        count = None if answer.has_gaps else answer.count()
    facts = {"count": None if count is None else all_digits(count)}
    report(args, dot, facts | {"output": path if is_drawn else None, "dot": dot or None})
    if not answer.exists and not is_drawn:
        hint = ""
        if not answer.input.c1p:
            hint = "; --matrix draws the cells that rule every order out"
            if is_page:
                hint += ", in an .svg, .png, .pdf, .eps or .tif file"
        tell(f"There is no tree to draw{hint}.")
    return answer.finish()


def _check_figure_flags(args: Namespace, path: str | None, *, is_page: bool) -> None:
    """Refuse flags that do not suit the picture, the figure or the page that is asked for."""
    plot_flags = figures.given_flags(args, figures.PLOT_FLAGS)
    figure = figures.given_flags(args, ("matrix", "table", *figures.TABLE_FLAGS))
    figures.check_size_flags(args, is_picture=path is not None and not is_page)
    if args.first is not None and not is_page:
        raise InputError("--first is for an .html page")
    if is_page and plot_flags:
        raise InputError(f"{plot_flags[0]} is for a figure, such as a .png, not for a page")
    if args.matrix and len(figure) > 1:
        raise InputError(f"{figure[1]} draws a table, so it does not go with --matrix")
    if plot_flags and not figure:
        raise InputError(f"{plot_flags[0]} needs --matrix or --table")
    if figure and path is None:
        raise InputError(f"{figure[0]} {figures.NEEDS_FILE}")
    if figure and not is_page and (tree_flags := _given_tree_flags(args)):
        raise InputError(f"--{tree_flags[0]} is for the picture of the tree, not for {figure[0]}")


def _cells_for_page(answer: Answer) -> dict[str, Any]:
    """Return the matrix or the table that a page shows beside the tree, if there is one."""
    given, args = answer.input, answer.input.args
    if given.saved_tree is not None:
        if args.matrix or args.table:
            raise given.source.error("this is a saved tree, so there is no matrix or table to draw")
        return {}
    if given.c1p or (args.table and args.measure):
        table = given.table(transposed=given.c1p == "columns" or args.transpose)
        width = table.values.shape[1]
        values = table.values if isinstance(table.values, np.ndarray) else table.values.tocsr()
        leaves = answer.result.leaves if given.c1p else given.proximity.leaves
        cells = Matrix(values, leaves, columns=table.columns or range(width))
        return figures.page_heat_map_options(args, cells)
    if args.table:
        raise InputError("--table needs --measure or --c1p")
    return figures.page_heat_map_options(args, given.proximity)


def _result_or_tree(answer: Answer, tree: PQTree | PCTree) -> Any:
    """Return the result if it adds an order or dropped items to its tree, and else the tree."""
    is_circle_of_sets = answer.input.c1p and answer.head
    if answer.input.args.most or answer.near or is_circle_of_sets:
        return answer.result
    return tree


def _tree_to_draw(answer: Answer) -> PQTree | PCTree | None:
    """Return the tree to draw, or None. For circular sets it is the PC-tree of all the members."""
    if answer.input.c1p and answer.head:
        ring: PCTree | None = answer.result.pc_tree
        return ring
    return _tree_to_print(answer)


def _tree_to_print(answer: Answer) -> PQTree | PCTree | None:
    """Return the tree to print, or None. For circular sets it lacks the first member."""
    answer.require_tree()
    if answer.near is not None:
        return answer.near.tree
    if answer.ring is not None:
        return answer.ring
    if answer.exists and answer.head:
        tell(f"each circle starts at {answer.head[0]!r}, and the tree holds the others", "note")
    return answer.tree


def _given_tree_flags(args: Namespace) -> list[str]:
    """Return the names of the flags for a tree's picture that the user gave."""
    values = {name: getattr(args, name, None) for name in _TREE_FLAGS}
    return [name for name, value in values.items() if value is not None and value is not False]


def _tree_options(args: Namespace, found: PQTree | PCTree) -> dict[str, Any]:
    """Return the keywords for a tree's picture."""
    options = {name: getattr(args, name) for name in _given_tree_flags(args)}
    if options.get("fold") == "never":
        options["fold"] = None
    if "highlight" in options:
        options["highlight"] = _parse_leaves(args.highlight, found)
    if "order" in options:
        cells = next(csv.reader([args.order], skipinitialspace=True))
        options["order"] = _parse_leaves(cells, found)
    return options


def _parse_leaves(texts: list[str], found: PQTree | PCTree) -> list[Hashable]:
    """Return the leaves that these texts name. Each is one label, or a comma-separated list."""
    leaves = {str(leaf): leaf for leaf in found.leaves}
    names = [
        as_label(name.strip())
        for text in texts
        for name in ([text] if text in leaves else text.split(","))
    ]
    return [leaves.get(name, name) for name in names]
