"""A grid of numbers with its labels, and the place of each row and column in the file."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from pqseriation._runtime.messages import Text
from pqseriation._types import Array
from pqseriation.io.source import Source, quoted


class Axis(NamedTuple):
    """The labels of the rows or of the columns, and their lines or columns in the file."""

    labels: list[str] | None
    places: list[int | None]

    def take(self, kept: Sequence[int]) -> Self:
        """Return these rows or columns."""
        labels = None if self.labels is None else [self.labels[k] for k in kept]
        return self._replace(labels=labels, places=[self.places[k] for k in kept])

    def insert(self, k: int, label: str) -> Self:
        """Return the axis with one more row or column, which has no place in the file."""
        labels = None if self.labels is None else [*self.labels[:k], label, *self.labels[k:]]
        return self._replace(labels=labels, places=[*self.places[:k], None, *self.places[k:]])


class Grid(NamedTuple):
    """A grid of values, with NaN for each missing one, and its two axes."""

    values: Array
    rows: Axis
    columns: Axis

    def take_rows(self, kept: Sequence[int]) -> Self:
        """Return these rows."""
        return self._replace(values=self.values[list(kept)], rows=self.rows.take(kept))

    def take_columns(self, kept: Sequence[int]) -> Self:
        """Return these columns."""
        values = self.values.take(kept, axis=1)
        return self._replace(values=values, columns=self.columns.take(kept))

    def insert_row(self, k: int, label: str = "") -> Self:
        """Return the block with an empty row before row `k`."""
        values = np.insert(self.values, k, np.nan, axis=0)
        return self._replace(values=values, rows=self.rows.insert(k, label))

    def insert_column(self, k: int, label: str = "") -> Self:
        """Return the block with an empty column before column `k`."""
        values = np.insert(self.values, k, np.nan, axis=1)
        return self._replace(values=values, columns=self.columns.insert(k, label))


def nan_mask(values: Array) -> Array:
    """Return where the values are NaN. Unlike `np.isnan`, this takes Python numbers too."""
    return np.asarray(values != values)


def check_row_labels(source: Source, rows: Axis, advice: Text = "") -> None:
    """Refuse a label that is empty or that comes twice."""
    lines: dict[str, int | None] = {}
    for label, line in zip(rows.labels or (), rows.places, strict=False):
        if not label:
            raise source.error("this row has no label", line, 1)
        if label in lines:
            raise source.error(
                f"duplicate label {quoted(label)}, first on line {lines[label]}; each row needs "
                "its own" + advice,
                line,
                1,
            )
        lines[label] = line
