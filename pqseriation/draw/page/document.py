"""Put a tree, its matrix and the page's own files together as one HTML document."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from pqseriation._runtime.forks import loading
from pqseriation._runtime.messages import Option
from pqseriation._types import Percent, Scale
from pqseriation.draw.style import printable
from pqseriation.draw.trees.outline import highlighted_places
from pqseriation.errors import InputError
from pqseriation.tree import PCTree, PQTree, all_digits, caption_of, frontier_spans, short_number
from pqseriation.tree.leaves import as_list
from pqseriation.tree.positional import cut_at_least_leaf
from pqseriation.views import Result, View, describe_left_out, tree_and_view

# Each script may use those before it.
SCRIPTS = ("orders.js", "tree_view.js", "heat_map.js", "picture.js", "controls.js")
MAX_ROWS_FOR_FIT_TEST = 1000  # rows of a page that tests whether an order fits, at 8 bytes a cell
RING_KIND = 2  # in place of is_q: the node that holds a circle's first leaf, and then the others
IFRAME_HEIGHT = 640  # in a notebook, in pixels


class Page(str):
    """An HTML document. A notebook shows it in a frame, apart from the notebook's own page."""

    def _repr_html_(self) -> str:
        with loading:
            from html import escape

        return (
            f'<iframe srcdoc="{escape(self)}" title="The orders of a PQ-tree" '
            'sandbox="allow-scripts allow-downloads" allow="clipboard-write" '
            f'style="width: 100%; height: {IFRAME_HEIGHT}px; border: 1px solid #ccc"></iframe>'
        )

    def __repr__(self) -> str:
        return "<HTML page of a PQ-tree>"


def to_html(
    tree: PQTree | PCTree | Result,
    *,
    matrix: Any = None,
    order: Iterable[Hashable] | None = None,
    first: Hashable | None = None,
    percent: Percent = False,
    scale: Scale | None = None,
    highlight: Iterable[Hashable] = (),
    fold: int | None = 150,
    level: float | None = None,
) -> str:
    """Return an HTML page on which a tree's orders can be explored, which a notebook shows.

    The page is one document that needs no network and no server. Its orders are numbered as by
    `PQTree.rank`. The circle of a `PCTree` can be rotated to start at any leaf.

    Parameters
    ----------
    tree : PQTree, PCTree or result
        A tree, or a result that has one. The page opens in a result's order, and names whatever was
        left out. For `stability` and `near_orders` it says what the tree means, and gives each
        row's places. For `near_orders` of up to 1,000 points it says whether the order shown fits.
    matrix : array_like, sparse array, DataFrame or Matrix, optional
        A matrix between the leaves, or a table with a row or else a column for each leaf, matched
        by label or else by position. Its heat map follows the order. It may have 36 million cells.
        Of more than 1,000 rows or columns, 1,000 evenly spaced ones are drawn, and more than 65,536
        distinct values are rounded to 253 levels.
    order : iterable of leaves, optional
        The order in which the page opens, which must be one of the tree's. By default, the
        tree's frontier.
    first : leaf, optional
        A leaf to keep in the first half. An order is reversed where that is needed, and an order
        and its reverse count as one. For a `PCTree`, the leaf at which the circle starts.
    percent : bool or "auto", optional
        Take `matrix` as a table, and show each cell as a percentage of its leaf's total. "auto"
        does so if it holds counts.
    scale : {"z"}, optional
        "z" shows the cells of a table as z-scores within their columns.
    highlight : iterable of leaves, optional
        Leaves to colour. The page opens with the paths to them unfolded.
    fold : int or None, optional
        A tree of more leaves than this opens folded to about this many rows. The default is 150,
        and None opens it whole.
    level : float, optional
        For a result of `stability`, the level of its tree. The default is 0.95.

    Returns
    -------
    str
        The HTML document.

    Raises
    ------
    InputError
        If an option has a bad value, or the matrix does not fit the leaves or is too large.

    See Also
    --------
    render : Write the page to a file whose name ends in .html.

    Examples
    --------
    >>> to_html(PQTree("abc")).startswith("<!doctype html>")
    True
    """
    from pqseriation.draw.page.cells import heat_map_data

    left_out = printable(describe_left_out(tree))
    tree, view = tree_and_view(tree, level)
    marked = highlighted_places(tree, highlight, fold)
    order = view.labels if order is None else order
    if first is None and view.is_ring and view.labels:
        first = view.labels[0]
    is_halved = first is not None and isinstance(tree, PQTree)
    if (percent or scale) and matrix is None:
        raise InputError(f"{'percent' if percent else 'scale'} needs a table, as matrix")
    labels = [str(leaf) for leaf in tree.frontier()]
    data: dict[str, Any] = {
        "labels": labels,
        "shown": {i: text for i, label in enumerate(labels) if (text := printable(label)) != label},
        "spans": _node_spans(tree),
        "opening": "0" if order is None else all_digits(_order_rank(tree, as_list(order, "order"))),
        "first": None if first is None else _frontier_place(tree, first),
        "count": short_number(tree.count(up_to_reversal=is_halved)),
        "caption": caption_of(tree),
        "leftOut": left_out,
        "highlight": marked,
        "fold": fold and int(fold),
        "heat": None,
        **_result_data(tree, view),
    }
    if matrix is not None:
        dropped = view.dropped_labels
        data["heat"] = heat_map_data(matrix, tree, percent=percent, scale=scale, dropped=dropped)
    return fill_template("page.html", ["page.css"], SCRIPTS, data)


def _result_data(tree: PQTree | PCTree, view: View) -> dict[str, Any]:
    """Return the JSON data that a result adds to its tree's page, with rows in frontier order."""
    from pqseriation.draw.page.cells import compress_to_base64

    if view.labels is None:
        return {}
    place = {label: i for i, label in enumerate(view.labels)}
    rows = [place[leaf] for leaf in tree.frontier()]
    about = view.explain() if view.explain else []
    facts: dict[str, Any] = {"about": about}
    if view.places is not None:
        facts["places"] = (view.places[rows] + 1).tolist()
    if view.fit_test and len(rows) > MAX_ROWS_FOR_FIT_TEST:
        about.append(
            f"With over {MAX_ROWS_FOR_FIT_TEST:,} rows, the page does not test whether orders fit."
        )
    elif view.fit_test:
        rank, limit, slack = view.fit_test()
        cells = np.stack([rank, limit])[:, rows][:, :, rows]
        facts["fit"] = {"slack": slack, "cells": compress_to_base64([cells.astype("<u4")])}
        facts["fit"]["order"] = all_digits(_order_rank(tree, list(view.labels)))  # one that fits
    return facts


def fill_template(
    html: str, styles: Iterable[str], scripts: Iterable[str], data: dict[str, Any]
) -> Page:
    """Return one of this folder's HTML templates, with its styles, scripts and data inserted."""
    import json

    with loading:
        from importlib.resources import files

    def read(name: str) -> str:
        return files(__package__).joinpath(name).read_text(encoding="utf-8")

    pieces = {
        "style": "\n".join(map(read, styles)),
        "script": "\n".join(map(read, scripts)),
        # With no "<" left in the data, no label can end its element or open a comment.
        "data": json.dumps(data, separators=(",", ":")).replace("<", r"\u003c"),
    }
    return Page(re.sub(r"/\*(\w+)\*/", lambda slot: pieces[slot[1]], read(html)))


def _node_spans(tree: PQTree | PCTree) -> list[int]:
    """Return the start, the stop and the kind of each inner node, in preorder, as one flat list."""
    is_ring = isinstance(tree, PCTree) and len(tree.leaves) > 1
    spans = frontier_spans(cut_at_least_leaf(tree)[1] if isinstance(tree, PCTree) else tree)
    if is_ring:
        spans = np.vstack([[0, len(tree.leaves), RING_KIND], spans + np.array([1, 1, 0])])
    flat: list[int] = spans.ravel().tolist()
    return flat


def _order_rank(tree: PQTree | PCTree, order: list[Hashable]) -> int:
    """Return an order's rank among the tree's orders.

    A circular order is first rotated to start at the leaf where `cut_at_least_leaf` cuts the tree.
    """
    if order not in tree:
        raise InputError("the page cannot open in this order, which is not one of the tree's")
    if isinstance(tree, PQTree):
        return tree.rank(order)
    head, rest = cut_at_least_leaf(tree)
    cut = order.index(head[0]) if head else 0
    return rest.rank(order[cut + 1 :] + order[:cut])


def _frontier_place(tree: PQTree | PCTree, first: Hashable) -> int:
    """Return the place in the frontier of the leaf that `first` names."""
    if not isinstance(first, Hashable) or first not in tree.leaves:
        raise InputError(Option("first") + f" names {first!r:.60}, which is not a leaf of the tree")
    return tree.frontier().index(first)
