"""Find the rows and the columns of a table that are unlike the rest, and so may be no data.

An age, a depth or a coordinate that is counted as a type takes the order over. This is the one
place that judges a table by its values, be it a file, a frame or an array. It drops nothing.
"""

import re
from collections.abc import Hashable, Iterator, Sequence
from copy import deepcopy
from functools import partial
from typing import TypeAlias

import numpy as np

from pqseriation._runtime.advice import DropSuggestion
from pqseriation._runtime.messages import Message, Option, Remedy, Sided, Text, abridged
from pqseriation._types import Array
from pqseriation.diagnostics import signs
from pqseriation.diagnostics.profiles import Profile
from pqseriation.diagnostics.signs import Sign
from pqseriation.matrix import Matrix
from pqseriation.measures.cells import name
from pqseriation.measures.table import Entry

Found: TypeAlias = list[tuple[list[int], str]]  # positions, and what is odd about them

FEWEST_ACROSS = 4  # cells in a row or a column that is judged
MOST_JUDGED = 100_000  # rows, or columns; more would take seconds

_SIDES = ("row", "column")
_NO_TYPE = re.compile(
    r"(?i)(?:(?:cal(?:ibrated)?|mean|median|mid(?:point)?|top|bottom|sample|water|utm|approx\w*?|"
    r"est(?:imated)?|av(?:g|erage)|min|max|upper|lower|corrected|composite)[\W_]*)*"
    r"(?:ages?|years?|date|depth|elev(?:ation)?|alt(?:itude)?|lat(?:itude)?|lon|longitude|"
    r"easting|northing|id|phase|period|alter|jahr|tiefe|âge|année|profondeur|edad|profundidad)"
    r"(?:[\W_].*)?"
)
_OF_SAMPLES = re.compile(r"(?i)(?:thickness|volume)(?:[\W_].*)?|(?:sample|analysis).*name")
_MEASUREMENTS = (
    "These values look like measurements, not counts of finds. If they are, do not trust this "
    "order, even where it is called exact, since it compares shares of sums that mean nothing"
    + Remedy("; use {}", Option("measure", "euclidean"))
    + Remedy(" {}", Option("scale", "z", python='with scale="z"'))
    + "."
)


def oddities(table: Matrix, measure: Entry | None, *, is_scaled: bool) -> Iterator[Text]:
    """Yield a note on each. A table of finds has no measure."""
    n, m = table.values.shape
    if min(n, m) < 2 or m > MOST_JUDGED:
        return
    columns, rows = Profile(table.values), Profile(table.values.T) if n <= MOST_JUDGED else None
    if any(signs.are_shares(side.totals) for side in (columns, rows) if side):
        return
    if measure is not None and measure.reads == "numbers":
        yield from _of_measurements(table, columns, is_scaled or measure.is_unit_free)
        return
    found = _shown(columns, signs.OF_ANY_TABLE)
    is_measured = n >= FEWEST_ACROSS and signs.are_measurements(columns)
    if not is_measured and not signs.are_shares(columns.totals):
        found += _shown(columns, signs.OF_FINDS)
    of_rows = [signs.SHARES] if is_measured else signs.OF_ROWS
    if found := found + _shown(columns, [_by_name(table.columns)]):
        yield _unlike(table.columns, 1, found + _like_them(table.columns, found))
    elif rows and (found := _shown(rows, [*of_rows, _by_name(table.labels)])):
        yield _unlike(table.labels, 0, found + _like_them(table.labels, found))
    if is_measured:
        yield _MEASUREMENTS


def _of_measurements(table: Matrix, columns: Profile, is_scaled: bool) -> Iterator[Text]:
    """Measurements may be of any size and in any unit, so few signs tell against one."""
    widest = [] if is_scaled else _shown(deepcopy(columns), [signs.OUTWEIGHING])
    if found := _shown(columns, [signs.SHARES, signs.SCALE, _by_name(table.columns)]):
        yield _unlike(table.columns, 1, found)
    named = {k for positions, _ in found for k in positions}
    if widest and not named.issuperset(widest[0][0]):
        scale = Remedy("To give each the same weight, use {}. ", Option("scale", "z"))
        yield _unlike(table.columns, 1, widest, scale)


def _shown(profile: Profile, tests: Sequence[Sign]) -> Found:
    """Try each sign on what the earlier ones have left."""
    found = []
    for test in tests if profile.height >= FEWEST_ACROSS else ():
        if len(profile.common) and len(places := test.find(profile)):
            found.append((profile.remove(places), test.words))
    return found


def _by_name(labels: Sequence[Hashable] | None) -> Sign:
    """A name is only a hint: the column must also have a value, often its own, in most rows."""

    def find(profile: Profile) -> Array:
        names = [str(labels[k]) if labels else "" for k in profile.common.tolist()]
        is_called = np.array([_NO_TYPE.fullmatch(own) is not None for own in names])
        places = np.flatnonzero(is_called & signs.is_full(profile))
        return places[[len(np.unique(profile.cells[:, j])) > 2 for j in places]]

    return Sign(find, "the name is not that of a type")


def _like_them(labels: Sequence[Hashable] | None, found: Found) -> Found:
    """Where some are no data, a name is enough to doubt others, which may be empty or constant."""
    named = {k for positions, _ in found for k in positions}
    more = [k for k, own in enumerate(labels or ()) if _OF_SAMPLES.fullmatch(str(own))]
    more = [k for k in more if k not in named]
    return [(more, "the name is that of a fact about the samples")] if more else []


def _unlike(
    labels: Sequence[Hashable] | None, axis: int, found: Found, advice: Text = ""
) -> Message:
    positions = sorted(k for some, _ in found for k in some)
    these, distort = ("they are", "they distort") if positions[1:] else ("it is", "it distorts")

    def spelt(side: str, across: str) -> str:
        reasons = "; ".join(
            f"{'in' if labels else 'at position'} {abridged(some, 8, partial(name, labels))} "
            + words.format(side=side, across=across)
            for some, words in found
        )
        count = f"{len(positions)} {side}s are" if len(positions) > 1 else f"One {side} is"
        return f"{count} unlike the others: {reasons}. "

    sides = _SIDES[axis], _SIDES[1 - axis]
    return (
        Sided(spelt(*sides), spelt(*sides[::-1]))
        + advice
        + f"If {these} no data, {distort} the order"
        + DropSuggestion("; use {}", labels, axis, positions)
        + "."
    )
