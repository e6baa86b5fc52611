"""Handle rows with the same label: add them up, number them, or refuse them."""

from collections import Counter

import numpy as np

from pqseriation._runtime.messages import Option, Remedy, Text
from pqseriation.io.columns import column_option
from pqseriation.io.formats.lists import note_similar_labels
from pqseriation.io.grid.as_matrix import ADVICE_FOR_RECORDS
from pqseriation.io.grid.headers import Layout
from pqseriation.io.grid.labelled_numbers import Axis, Grid, check_row_labels
from pqseriation.io.mending import sum_into_table
from pqseriation.io.source import Source
from pqseriation.io.text.words import are_distinct

ADVICE_FOR_REPEATS = Remedy(
    "; for a table whose row names repeat, say {}",
    Option("repeats", "number", note=" to keep each row"),
    Option("repeats", "sum", note=" to add them up"),
)


def without_repeated_labels(
    source: Source, block: Grid, layout: Layout
) -> tuple[Grid, list[str] | None]:
    """Return a grid with distinct row labels, and the new label of each original row."""
    (labels, lines), how = block.rows, source.options.repeats
    if labels is None and how:
        advice = Remedy("; say {}", Option("labels", "both" if layout.header else "rows"))
        raise source.error(Option("repeats") + " needs the rows to have labels" + advice)
    if labels and how == "sum":
        note_similar_labels(source, labels, "rows")
    if labels is None or are_distinct(labels):
        return block, labels
    if how == "number":
        totals, seen = Counter(labels), Counter[str]()
        for k, label in enumerate(labels := labels.copy()):
            seen[label] += 1
            labels[k] = f"{label} ({seen[label]})" if label and totals[label] > 1 else label
        block = block._replace(rows=Axis(labels, lines))
    elif how == "sum":
        place = {label: i for i, label in enumerate(dict.fromkeys(labels))}
        rows = np.array([place[label] for label in labels])
        sums = sum_into_table(source, block.values, rows, (len(place), block.values.shape[1]))
        block = Grid(
            sums, block.rows.take(np.unique(rows, return_index=True)[1].tolist()), block.columns
        )
    check_row_labels(
        source, block.rows, "" if how else _advice_on_repeated_labels(source, block, layout)
    )
    return block, labels


def _advice_on_repeated_labels(source: Source, block: Grid, layout: Layout) -> Text:
    """Return the advice for repeated labels. A later column may hold the real labels."""
    for k in range(1, min(layout.shape[1], (block.columns.places[0] or 0) - 1)):
        if are_distinct([row.cell(k) for row in layout.body]):
            is_constant = (block.values == block.values[0]).all(axis=0) & (block.values[0] > 1)
            constant = [(block.columns.places[j] or 1) - 1 for j in np.flatnonzero(is_constant)]
            drop = column_option(source, "drop", layout.header, [*range(k), *constant])
            return (
                Remedy("; if the labels stand in a later column, say {}", drop) + ADVICE_FOR_REPEATS
            )
    return ADVICE_FOR_REPEATS + ADVICE_FOR_RECORDS
