"""`fit` and `embed`, and the writing of matrices, which `seriate` shares."""

from argparse import Namespace
from collections.abc import Callable
from typing import Any

import numpy as np

import pqseriation as pq
from pqseriation._runtime.streams import STANDARD_OUTPUT
from pqseriation.cli.inputs import Input
from pqseriation.cli.output import Status, csv_line, report, tell
from pqseriation.errors import InputError
from pqseriation.io.writing import csv_cell, number_text


def fit(args: Namespace) -> Status:
    """Print how far the nearest Robinson matrix is, and write it if asked."""
    check_output(args)
    given = Input(args)
    proximity = given.proximity
    found = pq.fit(proximity, np.arange(proximity.n) if args.keep_order else None, rng=args.seed)
    save_reordered(args, found, lambda: pq.Matrix(found.matrix, proximity.labels, found.kind))
    facts = found.to_dict()
    lines = [
        f"kind: {found.kind} ({given.kind_origin})",
        f"error: {float(found.error):.12g}",
        f"orders: {facts['count']}",
        f"order: {csv_line(found.ordered_labels)}",
        f"tree: {facts['tree']}",
    ]
    print_result(args, "\n".join(lines), facts)
    for note in found.notes:
        tell(note)
    return Status.YES


def embed(args: Namespace) -> Status:
    """Print each point's coordinate, from left to right."""
    proximity = Input(args).proximity
    budget = {} if args.max_orders is None else {"max_orders": args.max_orders}
    coordinates = pq.embed_line(proximity, max_states=args.max_states, **budget)
    if coordinates is None:
        report(args, "", {"kind": proximity.kind, "order": None, "coordinates": None})
        tell(
            "No line drawing fits these values. `pqseriation check` says whether an order does, "
            "and `pqseriation seriate` finds the best order."
        )
        return Status.NO
    order = np.argsort(coordinates, kind="stable")
    labels, places = proximity.labelled(order.tolist()), coordinates[order].tolist()
    cells = zip(map(csv_cell, labels), map(number_text, places), strict=True)
    rows = map(args.separator.join, [("label", "coordinate"), *cells])
    facts = {"kind": proximity.kind, "order": labels, "coordinates": places}
    report(args, "\n".join(rows), facts, args.output)
    return Status.YES


def check_output(args: Namespace) -> None:
    """Refuse, before the long work, to send both JSON and a matrix to standard output."""
    if args.json and args.output == STANDARD_OUTPUT:
        raise InputError("--json and the matrix cannot both go to standard output")


def print_result(args: Namespace, text: str, facts: dict[str, Any]) -> None:
    """Print the result, unless `-o -` has sent the output file to standard output."""
    if args.output != STANDARD_OUTPUT:
        report(args, text, facts)


def save_reordered(args: Namespace, found: pq.Ordering, data: Callable[[], pq.Matrix]) -> None:
    """Write the file of -o: the result if it is .json, and otherwise the reordered data."""
    if args.output and args.output.lower().endswith(".json"):
        pq.write(found, args.output)
    elif args.output:
        numbered = data()
        n, m = numbered.values.shape
        numbered.labels = numbered.labels or tuple(range(n))
        if numbered.stated_kind is None:  # a table
            numbered.columns = numbered.columns or tuple(range(m))
        pq.write(found.apply(numbered), args.output)
