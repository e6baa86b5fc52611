"""`Ordering`: the base class of every result that holds an order."""

from __future__ import annotations

from collections.abc import Iterable
from math import isfinite
from typing import Any

from pqseriation._runtime.forks import library
from pqseriation._runtime.messages import Note, Option, Text
from pqseriation._types import Array
from pqseriation.errors import InputError, check_level
from pqseriation.views import COVERAGE, Dates, View, Viewable

ARBITRARY = "The direction is arbitrary: " + Option("first", python="first=") + " or "
ARBITRARY += Option("before", python="before=") + " fixes it."
ROUND = "The last row is next to the first, and the direction is arbitrary."


class Ordering(Viewable):
    """The base class of the results that hold an order, such as `Seriation` and `NearOrders`.

    Attributes
    ----------
    order : ndarray of int, shape (n,)
        The positions of the rows, first to last.
    ordered_labels : list
        The labels in that order, or the positions where there are none.
    """

    order: Array
    ordered_labels: list[Any]
    _dating: Any = None

    def _remarks(self) -> Iterable[Text]:
        """Return the notes, with their options not yet spelt for Python or the command."""
        return ()

    def _view(self, plain: View, level: float | None) -> View:
        """Return the `View` for a picture: `plain`, with any estimated dates added."""
        if (dating := self._dating) is None:
            return plain
        columns = (dating.dates, dating.intervals(COVERAGE), dating.given)
        estimates, intervals, given = (column[self.order] for column in columns)
        return plain._replace(dates=Dates(estimates, intervals, given, dating.era))

    def _facts(self) -> dict[str, Any]:
        """Return the entries of `to_dict` other than the order."""
        return {}

    def _columns(self) -> dict[str, list[Any]]:
        """Return the columns of `to_frame`, which `write` needs without pandas."""
        labels = self.ordered_labels or []
        columns = {"place": list(range(1, len(labels) + 1)), "label": labels}
        if self.dates is not None:
            low, high = self.date_intervals()[self.order].T.tolist()
            columns |= {"date": self.dates[self.order].tolist(), "date_low": low, "date_high": high}
        return columns

    @property
    def dates(self) -> Array | None:
        """Each row's estimated date, indexed like the input's rows; None without `dates=`."""
        return None if self._dating is None else self._dating.dates.copy()

    def date_intervals(self, level: float = 0.9) -> Array:
        """Return a credible interval for each row's date.

        Parameters
        ----------
        level : float, default 0.9
            The probability, under the model, that an interval holds the true date.

        Returns
        -------
        ndarray, shape (n, 2)
            The least and the greatest date, indexed like the input's rows.

        Raises
        ------
        InputError
            If no `dates=` were given, or unless 0 < level <= 1.

        Examples
        --------
        >>> import pqseriation as pq
        >>> result = pq.seriate([[9, 1], [5, 5], [1, 9]], dates={0: 1200, 2: 1400})
        >>> low, high = result.date_intervals()[1]
        >>> bool(low < result.dates[1] < high)
        True
        """
        check_level(level)
        if self._dating is None:
            raise InputError("there are no dates; give those of some rows with " + Option("dates"))
        intervals: Array = self._dating.intervals(level)
        return intervals

    @property
    def notes(self) -> list[str]:
        """Sentences on how well the order fits, and on what the data do not settle."""
        return [Note(remark) for remark in self._remarks()]

    def apply(self, data: Any) -> Any:
        """Return a copy of the data in this order.

        Parameters
        ----------
        data : array_like, sparse array, DataFrame or Matrix
            A matrix, whose rows and columns are both reordered, or a table with a row for each
            point, whose rows alone are.

        Returns
        -------
        array_like
            The reordered data with their labels, of the type that they were given in.

        Raises
        ------
        InputError
            If there is no order, or the shape does not suit it.
        """
        from pqseriation.matrix.foreign.reorder import apply_to_matrix

        return apply_to_matrix(data, self.order, self.ordered_labels)

    def to_frame(self) -> Any:
        """Return the order as a pandas frame.

        Returns
        -------
        pandas.DataFrame
            One line for each row, in order, with its `place` (from 1) and `label`. With `dates=`,
            there are also `date`, and `date_low` and `date_high` for the 90% interval.
        """
        return library("pandas").DataFrame(self._columns())

    def to_dict(self) -> dict[str, Any]:
        """Return the result as the command prints it with `--json`.

        Returns
        -------
        dict
            The labels in order, under "order", and the result's other facts, in JSON's types.
        """
        facts = {"order": self.ordered_labels} | self._facts()
        if self.dates is not None:
            facts["dates"] = self.dates[self.order].tolist()
            facts["date_intervals"] = self.date_intervals()[self.order].tolist()
        return dict(for_json(facts))


def for_json(value: Any) -> Any:
    """Convert a value to JSON's types. One that JSON lacks, such as infinity, becomes text."""
    if isinstance(value, dict):
        return {key: for_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [for_json(item) for item in value]
    value = value.item() if type(value).__module__ == "numpy" else value
    is_plain = isinstance(value, int | None) or (isinstance(value, float) and isfinite(value))
    return value if is_plain else str(value)
