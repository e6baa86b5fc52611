"""The advice to leave some of a table's rows or columns out, as Python and the command spell it."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Self

from pqseriation._runtime.messages import Option, Remedy

DROP = ("drop_rows", "drop")  # the option for each axis


class LabelListOption(Option):
    """An option that lists rows or columns. Its flag can be pasted into a shell.

    >>> LabelListOption("drop", ["depth (cm)", 3]).for_command()
    "--drop 'depth (cm),3'"
    >>> str(LabelListOption("drop", ["age"]))
    "drop=['age']"
    """

    def __init__(self, name: str, items: Sequence[Hashable], python: str | None = None) -> None:
        from shlex import quote

        super().__init__(name, list(items), python=python)
        texts = list(map(str, items))
        values = texts if any("," in text for text in texts) else [",".join(texts)]
        self.command = " ".join(
            self.flag + ("=" if value.startswith("-") else " ") + quote(value) for value in values
        )

    def is_in(self, given: Mapping[str, object]) -> bool:
        """Return whether the user has given this option already, so that it is not suggested.

        `drop` and `drop_rows` never count as given, since more can always be left out. `use` does
        count, since a second `use` would add to the first.
        """
        return self.name not in DROP and given.get(self.name) is not None


class DropSuggestion(Remedy):
    """A clause that offers to leave out the rows (axis 0) or the columns at some positions."""

    def __init__(
        self, clause: str, labels: Sequence[Hashable] | None, axis: int, positions: Sequence[int]
    ) -> None:
        self.labels, self.axis, self.positions = labels, axis, list(positions)
        if labels is None:
            items: list[Hashable] = [k + 1 for k in positions]
            python = f"np.delete(table, {self.positions}, axis={axis})"
        else:
            items = [labels[k] for k in positions]
            side = ("index", "columns")[axis]
            python = f"table.drop({side}={items}) for a frame, or {DROP[axis]}= in pq.read"
        super().__init__(clause, LabelListOption(DROP[axis], items, python))

    def transposed(self) -> Self:
        return type(self)(self.clause, self.labels, 1 - self.axis, self.positions)
