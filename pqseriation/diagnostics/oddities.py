"""Find the rows and the columns of a table that are unlike the rest, and so may be metadata.

An age, a depth or a coordinate that is counted as a type dominates the order. Such a row or column
is called a *suspect*. This is the one place that judges a table by its values, be it a file, a
frame or an array. It drops nothing.
"""

import re
from collections.abc import Hashable, Iterator, Sequence
from copy import deepcopy
from functools import partial
from typing import TypeAlias

import numpy as np

from pqseriation._runtime.advice import DropSuggestion
from pqseriation._runtime.messages import AxisWording, Message, Option, Remedy, Text, abridged
from pqseriation._types import Array
from pqseriation.diagnostics import signs
from pqseriation.diagnostics.profiles import ColumnSummary
from pqseriation.diagnostics.signs import ColumnTest
from pqseriation.matrix import Matrix
from pqseriation.measures.cells import label_text
from pqseriation.measures.table import MeasureInfo

Suspects: TypeAlias = list[tuple[list[int], str]]  # positions, and what is odd about them

MIN_CELLS = 4  # cells in a row or a column that is judged
MAX_JUDGED = 100_000  # rows, or columns; more would take seconds

_SIDES = ("row", "column")
_METADATA_NAME = re.compile(
    r"(?i)(?:(?:cal(?:ibrated)?|mean|median|mid(?:point)?|top|bottom|sample|water|utm|approx\w*?|"
    r"est(?:imated)?|av(?:g|erage)|min|max|upper|lower|corrected|composite)[\W_]*)*"
    r"(?:ages?|years?|date|depth|elev(?:ation)?|alt(?:itude)?|lat(?:itude)?|lon|longitude|"
    r"easting|northing|id|phase|period|alter|jahr|tiefe|âge|année|profondeur|edad|profundidad)"
    r"(?:[\W_].*)?"
)
_SAMPLE_PROPERTY_NAME = re.compile(
    r"(?i)(?:thickness|volume)(?:[\W_].*)?|(?:sample|analysis).*name"
)
_MEASUREMENTS_NOTE = (
    "These values look like measurements, not counts of finds. If they are, do not trust this "
    "order, even where it is called exact, since it compares shares of sums that mean nothing"
    + Remedy("; use {}", Option("measure", "euclidean"))
    + Remedy(" {}", Option("scale", "z", python='with scale="z"'))
    + "."
)


def oddities(table: Matrix, measure: MeasureInfo | None, *, is_scaled: bool) -> Iterator[Text]:
    """Yield notes on suspect rows and columns. `measure` is None for a table of finds."""
    n, m = table.values.shape
    if min(n, m) < 2 or m > MAX_JUDGED:
        return
    columns, rows = (
        ColumnSummary(table.values),
        ColumnSummary(table.values.T) if n <= MAX_JUDGED else None,
    )
    if any(signs.are_percentage_totals(side.totals) for side in (columns, rows) if side):
        return
    if measure is not None and measure.reads == "numbers":
        yield from _notes_on_measurements(table, columns, is_scaled or measure.is_unit_free)
        return
    found = _run_tests(columns, signs.FOR_ANY_TABLE)
    is_measured = n >= MIN_CELLS and signs.look_like_measurements(columns)
    if not is_measured and not signs.are_percentage_totals(columns.totals):
        found += _run_tests(columns, signs.FOR_FINDS)
    of_rows = [signs.OUTSIDE_PERCENTAGES] if is_measured else signs.FOR_ROWS
    if found := found + _run_tests(columns, [_name_test(table.columns)]):
        yield _describe_suspects(
            table.columns, 1, found + _more_suspects_by_name(table.columns, found)
        )
    elif rows and (found := _run_tests(rows, [*of_rows, _name_test(table.labels)])):
        yield _describe_suspects(
            table.labels, 0, found + _more_suspects_by_name(table.labels, found)
        )
    if is_measured:
        yield _MEASUREMENTS_NOTE


def _notes_on_measurements(
    table: Matrix, columns: ColumnSummary, is_scaled: bool
) -> Iterator[Text]:
    """Yield notes on the suspect columns of a table of measurements.

    Measurements may have any unit, so fewer tests apply than to counts.
    """
    widest = [] if is_scaled else _run_tests(deepcopy(columns), [signs.DOMINATING_DISTANCES])
    if found := _run_tests(
        columns, [signs.OUTSIDE_PERCENTAGES, signs.MONOTONIC, _name_test(table.columns)]
    ):
        yield _describe_suspects(table.columns, 1, found)
    named = {k for positions, _ in found for k in positions}
    if widest and not named.issuperset(widest[0][0]):
        scale = Remedy("To give each the same weight, use {}. ", Option("scale", "z"))
        yield _describe_suspects(table.columns, 1, widest, scale)


def _run_tests(summary: ColumnSummary, tests: Sequence[ColumnTest]) -> Suspects:
    """Run the tests in turn, and return the columns that each one flags, with its reason.

    Flagged columns are removed from `summary`, so that later tests do not see them.
    """
    found: Suspects = []
    if summary.height < MIN_CELLS:
        return found
    for test in tests:
        if len(summary.common) and len(places := test.find(summary)):
            found.append((summary.remove(places), test.reason))
    return found


def _name_test(labels: Sequence[Hashable] | None) -> ColumnTest:
    """Return a test that flags columns with names such as "depth" or "age".

    It flags only columns that are nonzero in nearly all rows and have three distinct values or
    more.
    """

    def find(summary: ColumnSummary) -> Array:
        names = [str(labels[k]) if labels else "" for k in summary.common.tolist()]
        is_called = np.array([_METADATA_NAME.fullmatch(own) is not None for own in names])
        places = np.flatnonzero(is_called & signs.is_nearly_full(summary))
        return places[[len(np.unique(summary.cells[:, j])) > 2 for j in places]]

    return ColumnTest(find, "the name is not that of a type")


def _more_suspects_by_name(labels: Sequence[Hashable] | None, found: Suspects) -> Suspects:
    """Return the columns with names such as "volume" that are not yet in `found`.

    Their values are not examined, so this is called only once there are other suspects.
    """
    named = {k for positions, _ in found for k in positions}
    more = [k for k, own in enumerate(labels or ()) if _SAMPLE_PROPERTY_NAME.fullmatch(str(own))]
    more = [k for k in more if k not in named]
    return [(more, "the name is that of a fact about the samples")] if more else []


def _describe_suspects(
    labels: Sequence[Hashable] | None, axis: int, found: Suspects, advice: Text = ""
) -> Message:
    """Return the note that names the suspects, gives the reasons, and says how to drop them."""
    positions = sorted(k for some, _ in found for k in some)
    these, distort = ("they are", "they distort") if positions[1:] else ("it is", "it distorts")

    def sentence(side: str, across: str) -> str:
        reasons = "; ".join(
            f"{'in' if labels else 'at position'} {abridged(some, 8, partial(label_text, labels))} "
            + reason.format(side=side, across=across)
            for some, reason in found
        )
        count = f"{len(positions)} {side}s are" if len(positions) > 1 else f"One {side} is"
        return f"{count} unlike the others: {reasons}. "

    sides = _SIDES[axis], _SIDES[1 - axis]
    return (
        AxisWording(sentence(*sides), sentence(*sides[::-1]))
        + advice
        + f"If {these} no data, {distort} the order"
        + DropSuggestion("; use {}", labels, axis, positions)
        + "."
    )
