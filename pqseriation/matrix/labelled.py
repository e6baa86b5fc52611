"""`Matrix`: values with their labels, as read or computed, before any validation."""

from __future__ import annotations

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
    """A matrix or a table with its labels.

    Every function that takes a matrix or a table takes this too. The shape and the symmetry are
    checked only when it is used.

    Parameters
    ----------
    values : array_like, sparse array, DataFrame, networkx.Graph or Matrix
        The entries. A frame or a graph brings its own labels.
    labels : iterable of hashable, optional
        The labels of the rows.
    kind : {"dissimilarity", "similarity"}, optional
        Whether large values mean far apart or alike. By default the diagonal decides.
    columns : iterable of hashable, optional
        The labels of the columns, if they are other things than the rows.

    Attributes
    ----------
    values : ndarray or sparse array
        The entries.
    labels : tuple or None
        The rows' labels, or None.
    columns : tuple or None
        The columns' labels where they are other things than the rows, else None.
    stated_kind : str or None
        The `kind` that was given, or None.
    stated_form : str or None
        "table" or "matrix", if a file was read as one of those. Otherwise None.
    corner : str
        A file's cell above the rows' labels.
    left_out : dict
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
    def T(self) -> Matrix:
        """The transpose, with the labels of the rows and of the columns exchanged."""
        transposed = Matrix(self)
        if self.values.ndim == 2:
            transposed.values, transposed.corner, transposed.left_out = self.values.T, "", {}
            is_table = self.stated_form == "table"
            if is_table or self.columns is not None or len(set(self.values.shape)) > 1:
                transposed.labels, transposed.columns = self.columns, self.labels
        return transposed

    def presences(self) -> Matrix:
        """Convert counts to presence and absence.

        Returns
        -------
        Matrix
            A copy with 1 for each positive entry. Zeros, NaN and negative entries are kept.

        Examples
        --------
        >>> Matrix([[5, 0], [2, 1]]).presences().values.tolist()
        [[1.0, 0.0], [1.0, 1.0]]
        """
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
        """Convert to a pandas frame.

        Returns
        -------
        pandas.DataFrame
            A dense copy with the labels. A condensed vector becomes a square matrix.
        """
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
