"""Put a tree, its matrix and the page's own files together as one HTML document."""

import re
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from pqseriation._runtime.forks import loading
from pqseriation._runtime.messages import Option
from pqseriation._types import Percent, Scale
from pqseriation.draw.style import printable
from pqseriation.draw.trees.outline import checked_places
from pqseriation.errors import InputError
from pqseriation.tree import PCTree, PQTree, caption_of, frontier_spans, short_number, whole_number
from pqseriation.tree.leaves import as_list
from pqseriation.tree.positional import opened
from pqseriation.views import Result, View, describe_left_out, tree_and_view

# Each script may use those before it.
SCRIPTS = ("orders.js", "tree_view.js", "heat_map.js", "picture.js", "controls.js")
MOST_TESTED = 1000  # rows of a page that tests whether an order fits, at 8 bytes a cell
RING = 2  # in place of is_q: the node that holds a circle's first leaf, and then the others
FRAME_HEIGHT = 640  # in a notebook, in pixels


class Page(str):
    """An HTML document. A notebook shows it in a frame, apart from the notebook's own page."""

    def _repr_html_(self) -> str:
        with loading:
            from html import escape

        return (
            f'<iframe srcdoc="{escape(self)}" title="The orders of a PQ-tree" '
            'sandbox="allow-scripts allow-downloads" allow="clipboard-write" '
            f'style="width: 100%; height: {FRAME_HEIGHT}px; border: 1px solid #ccc"></iframe>'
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
    """Return a page on which the tree's orders can be explored. Notebooks show it.

    The page is one document that needs no network and no server. Its orders are numbered as by
    `PQTree.rank`. The ring of a `PCTree` can be turned to start at any leaf.

    Parameters
    ----------
    tree
        A tree, or a result that has one. The page of a result of `stability` or `near_orders`
        opens in the result's order, says what its tree means, and gives each row's places. That of
        `near_orders` also says whether the order that is shown fits.
    matrix
        A matrix between the leaves, or a table with a row or else a column for each leaf. Its
        heat map follows the order.
    order
        The order of the tree, as leaves, in which the page opens. By default, the frontier.
    first
        A leaf in the early half. Every order is turned to suit, and its reverse is not counted.
        On a ring, the leaf at which the page starts.
    percent
        Take `matrix` as a table, and show each cell as a percentage of its leaf's total.
        "auto" does so if it holds counts.
    scale
        "z" shows the cells of a table as z-scores within their columns.
    highlight
        Leaves to colour. The page opens with the way to them unfolded.
    fold
        A tree of more leaves than this opens folded to about this many rows. None opens it whole.
    level
        That of the tree of a result of `stability`. By default 0.95.

    Returns
    -------
    str
        The HTML document.

    Raises
    ------
    InputError
        If an option has a bad value, or the matrix does not fit the leaves or is too large.

    Examples
    --------
    >>> to_html(PQTree("abc")).startswith("<!doctype html>")
    True
    """
    from pqseriation.draw.page.cells import heat_map

    left_out = printable(describe_left_out(tree))
    tree, view = tree_and_view(tree, level)
    marked = checked_places(tree, highlight, fold)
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
        "spans": _spans(tree),
        "opening": "0" if order is None else whole_number(_rank(tree, as_list(order, "order"))),
        "first": None if first is None else _place(tree, first),
        "count": short_number(tree.count(up_to_reversal=is_halved)),
        "caption": caption_of(tree),
        "leftOut": left_out,
        "highlight": marked,
        "fold": fold and int(fold),
        "heat": None,
        **_of_result(tree, view),
    }
    if matrix is not None:
        dropped = view.dropped_labels
        data["heat"] = heat_map(matrix, tree, percent=percent, scale=scale, dropped=dropped)
    return filled("page.html", ["page.css"], SCRIPTS, data)


def _of_result(tree: PQTree | PCTree, view: View) -> dict[str, Any]:
    """Return what a result adds to its tree's page. Rows go by their places in the frontier."""
    from pqseriation.draw.page.cells import packed

    if view.labels is None:
        return {}
    place = {label: i for i, label in enumerate(view.labels)}
    rows = [place[leaf] for leaf in tree.frontier()]
    about = view.explain() if view.explain else []
    facts: dict[str, Any] = {"about": about}
    if view.places is not None:
        facts["places"] = (view.places[rows] + 1).tolist()
    if view.fit_test and len(rows) > MOST_TESTED:
        about.append(f"With over {MOST_TESTED:,} rows, the page does not test whether orders fit.")
    elif view.fit_test:
        rank, limit, slack = view.fit_test()
        cells = np.stack([rank, limit])[:, rows][:, :, rows]
        facts["fit"] = {"slack": slack, "cells": packed([cells.astype("<u4")])}
        facts["fit"]["order"] = whole_number(_rank(tree, list(view.labels)))  # one that fits
    return facts


def filled(html: str, styles: Iterable[str], scripts: Iterable[str], data: dict[str, Any]) -> Page:
    """Return one of this folder's documents, with these of its files and the data put in."""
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


def _spans(tree: PQTree | PCTree) -> list[int]:
    is_ring = isinstance(tree, PCTree) and len(tree.leaves) > 1
    spans = frontier_spans(opened(tree)[1] if isinstance(tree, PCTree) else tree)
    if is_ring:
        spans = np.vstack([[0, len(tree.leaves), RING], spans + np.array([1, 1, 0])])
    flat: list[int] = spans.ravel().tolist()
    return flat


def _rank(tree: PQTree | PCTree, order: list[Hashable]) -> int:
    if order not in tree:
        raise InputError("the page cannot open in this order, which is not one of the tree's")
    if isinstance(tree, PQTree):
        return tree.rank(order)
    head, rest = opened(tree)
    cut = order.index(head[0]) if head else 0
    return rest.rank(order[cut + 1 :] + order[:cut])


def _place(tree: PQTree | PCTree, first: Hashable) -> int:
    if not isinstance(first, Hashable) or first not in tree.leaves:
        raise InputError(Option("first") + f" names {first!r:.60}, which is not a leaf of the tree")
    return tree.frontier().index(first)
