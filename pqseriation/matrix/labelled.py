"""`Matrix`: values with their labels, as read or computed, before any validation."""

from math import prod
from typing import Any

import numpy as np

from pqseriation._runtime.forks import cached_property, library
from pqseriation._runtime.memory import require
from pqseriation._runtime.messages import abridged
from pqseriation._types import Array, Kind
from pqseriation.errors import InputError
from pqseriation.matrix.checks.validation import validate
from pqseriation.matrix.foreign.sources import Labelled


class Matrix(Labelled):
    """A matrix or a table with its labels. Every function that takes a matrix takes this too.

    Attributes
    ----------
    values
        A NumPy array or a SciPy sparse array.
    labels
        The rows' labels, or None.
    columns
        The columns' labels where they are other things than the rows, else None.
    stated_kind
        The `kind` that was given, or None.
    stated_form
        "table" or "matrix", if a file was read as one of those. Otherwise None.
    corner
        A file's cell above the rows' labels.
    left_out
        For each of a file's columns that was not read, its cells as text, by the rows' labels.

    Examples
    --------
    >>> m = Matrix([[9, 2], [2, 9]], labels=["a", "b"])
    >>> m.labels, m.kind
    (('a', 'b'), 'similarity')
    """

    @cached_property
    def kind(self) -> Kind | None:
        """The stated kind, else the one that the values show, else None."""
        if self.stated_kind is not None:
            return self.stated_kind
        try:
            return validate(self, missing=True).kind
        except InputError:
            return None

    @property
    def T(self) -> "Matrix":
        """The transpose, with the labels of the rows and of the columns exchanged."""
        turned = Matrix(self)
        if self.values.ndim == 2:
            turned.values, turned.corner, turned.left_out = self.values.T, "", {}
            is_table = self.stated_form == "table"
            if is_table or self.columns is not None or len(set(self.values.shape)) > 1:
                turned.labels, turned.columns = self.columns, self.labels
        return turned

    def presences(self) -> "Matrix":
        """Return a copy with 1 for each positive count. Gaps and negative counts stay."""
        present = Matrix(self)
        present.values = self.values.astype(float)
        cells = present.values if isinstance(self.values, np.ndarray) else present.values.data
        cells[cells > 0] = 1
        return present

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Pickles from before release 1.3 have three attributes under other names."""
        state = dict(state)
        if (is_table := state.pop("_is_table", None)) is not None:
            state["stated_form"] = "table" if is_table else "matrix"
        renamed = {"_corner": "corner", "_left_out": "left_out"}
        vars(self).update({renamed.get(name, name): value for name, value in state.items()})

    def to_frame(self) -> Any:
        """Return a copy as a pandas frame. A condensed vector becomes its square."""
        pandas = library("pandas")
        values = np.array(self) if self.values.ndim != 1 else validate(self, missing=True).numbers()
        is_square = values.shape[0] == values.shape[1]
        columns = self.labels if self.columns is None and is_square else self.columns
        index, names = (None if own is None else list(own) for own in (self.labels, columns))
        return pandas.DataFrame(values, index=index, columns=names, copy=True)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        dense = self.values
        if not isinstance(dense, np.ndarray):
            require(prod(dense.shape) * dense.dtype.itemsize, "making this matrix dense")
            dense = dense.toarray()
        return np.array(dense, dtype) if copy else np.asarray(dense, dtype)

    def __repr__(self) -> str:
        words = [" x ".join(map(str, self.values.shape)), self.stated_kind or "values"]
        if self.labels:
            words.append(f"labelled {abridged(self.labels, 4, repr)}")
        return f"<Matrix: {' '.join(words)}>"


def unpack(data: Any) -> Matrix:
    """Return any accepted matrix or table as a `Matrix`, with no check of its shape."""
    return data if isinstance(data, Matrix) else Matrix(data)


def unpack_table(table: Any) -> Matrix:
    """Return any accepted table as a `Matrix` that has rows and columns."""
    source = unpack(table)
    if source.values.ndim != 2:
        raise InputError(f"a table has rows and columns, not the shape {source.values.shape}")
    return source
