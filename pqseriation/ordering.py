"""`Ordering`: what every result that holds an order can do."""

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
    """The base of the results that hold an order, such as `Seriation` and `NearOrders`.

    Attributes
    ----------
    order
        The positions of the rows, first to last.
    ordered_labels
        The labels in that order, or the positions where there are none.
    """

    order: Array
    ordered_labels: list[Any]
    _dating: Any = None

    def _remarks(self) -> Iterable[Text]:
        return ()

    def _view(self, plain: View, level: float | None) -> View:
        if (dating := self._dating) is None:
            return plain
        own = (dating.dates, dating.intervals(COVERAGE), dating.given)
        estimates, intervals, given = (column[self.order] for column in own)
        return plain._replace(dates=Dates(estimates, intervals, given, dating.era))

    def _facts(self) -> dict[str, Any]:
        """Return what `to_dict` holds beside the order."""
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
        """Each row's date, for the rows as they were given; None without `dates=`."""
        return None if self._dating is None else self._dating.dates.copy()

    def date_intervals(self, level: float = 0.9) -> Array:
        """Return each row's least and greatest date at this level, for the rows as given.

        Raises
        ------
        InputError
            If no `dates=` were given, or unless 0 < level <= 1.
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
        """Return the data in this order, as the type that they are given in, with their labels.

        A matrix has both sides moved, and a table with a row for each point only its rows.

        Raises
        ------
        InputError
            If there is no order, or the shape does not suit it.
        """
        from pqseriation.matrix.foreign.reorder import apply_to_matrix

        return apply_to_matrix(data, self.order, self.ordered_labels)

    def to_frame(self) -> Any:
        """Return a pandas frame with a line for each row, in order. Places count from 1."""
        return library("pandas").DataFrame(self._columns())

    def to_dict(self) -> dict[str, Any]:
        """Return what the command prints with `--json`, in types that JSON can hold."""
        facts = {"order": self.ordered_labels} | self._facts()
        if self.dates is not None:
            facts["dates"] = self.dates[self.order].tolist()
            facts["date_intervals"] = self.date_intervals()[self.order].tolist()
        return dict(for_json(facts))


def for_json(value: Any) -> Any:
    """Return the value in JSON's types. What has none, such as a date or infinity, is text."""
    if isinstance(value, dict):
        return {key: for_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [for_json(item) for item in value]
    value = value.item() if type(value).__module__ == "numpy" else value
    is_plain = isinstance(value, int | None) or (isinstance(value, float) and isfinite(value))
    return value if is_plain else str(value)
