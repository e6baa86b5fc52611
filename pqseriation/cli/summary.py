"""Say in one line what was taken from a file, so that a wrong column is seen at once."""

from collections.abc import Hashable, Sequence

from pqseriation._runtime.messages import counted
from pqseriation.io.source import Reading, Source, join_names, plural

MAX_ROW_LABELS = 5
MAX_COLUMN_LABELS = 15  # more than for rows, since a column is more often used by mistake

_FORMS = {"edges": "a list of pairs", "long": "a long table"}


def summary(source: Source, reading: Reading) -> str:
    """Return the size, the labels, and the columns that were used and left out."""
    matrix = reading.matrix
    shape = matrix.values.shape
    if len(shape) == 1:
        what = f"a condensed vector of {counted(shape[0], 'value')}"
        what += f", as {plural(matrix.stated_kind or 'dissimilarity')}"
    elif reading.voters is not None:
        candidates = _count_with_labels(shape[1], "candidate", matrix.columns, MAX_COLUMN_LABELS)
        what = f"the ballots of {counted(reading.voters, 'voter')} on {candidates}"
    elif reading.format == "sets":
        members = _count_with_labels(shape[1], "member", matrix.columns, MAX_COLUMN_LABELS)
        what = f"{counted(shape[0], 'set')} of {members}"
    elif reading.is_table or source.needs_table:
        rows = _count_with_labels(shape[0], "row", matrix.labels, MAX_ROW_LABELS)
        columns = _count_with_labels(shape[1], "column", matrix.columns, MAX_COLUMN_LABELS)
        what = f"{_FORMS.get(reading.format, 'a table')} of {rows} by {columns}"
    else:
        points = _count_with_labels(shape[0], "point", matrix.labels, MAX_ROW_LABELS)
        what = f"{_FORMS.get(reading.format, 'a matrix')} of {points}"
        what += f", as {plural(matrix.stated_kind)}" if matrix.stated_kind else ""
    lists = {"used": source.used, "left out": source.left_out}
    told = [
        f"{word}: {join_names(names, MAX_COLUMN_LABELS)}" for word, names in lists.items() if names
    ]
    return "; ".join([f"Read {source.name}: {what}", *told]) + "."


def _count_with_labels(number: int, noun: str, labels: Sequence[Hashable] | None, most: int) -> str:
    return f"{counted(number, noun)} ({join_names(labels, most) if labels else 'no labels'})"
