"""Adapters that read and reorder the labelled tables of other libraries.

None of these libraries is imported here. Frames other than pandas' go through narwhals.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Protocol

import numpy as np

from pqseriation._runtime.forks import loading
from pqseriation._types import Array, Kind
from pqseriation.errors import InputError


class Frame(Protocol):
    """The common interface to another library's table.

    `rows` and `columns` hold the labels, or None for an axis that has none.
    """

    shape: tuple[int, ...]
    rows: Any
    columns: Any
    kind: Kind | None = None

    def cells(self) -> Array:
        """Return the cells without the labels, with no number rounded."""

    def take(self, rows: Array, columns: Array | None) -> Any:
        """Return a copy, of the type that was given, with these rows and these or all columns."""


def is_instance(data: object, module: str, name: str) -> bool:
    """Return whether `data` is an instance of the class `module.name`, without importing `module`.

    A class has no instances while its module is unimported, or half imported by another thread.
    """
    found = getattr(sys.modules.get(module), "__dict__", {}).get(name, ())
    return isinstance(data, found)


@contextmanager
def as_input_errors(data: object) -> Iterator[None]:
    """Turn whatever another library raises about its own object into an `InputError`."""
    try:
        yield
    except (InputError, MemoryError, ImportError, Warning):
        raise
    except Exception as error:
        raise InputError(f"this {type(data).__name__} cannot be read: {error}") from error


def as_frame(data: Any) -> Frame | None:
    """Return the view of a labelled table, or None for anything that does not look like one.

    Raises
    ------
    InputError
        If it looks like a table, but is of an unknown sort or cannot be read.
    """
    with as_input_errors(data):
        return _choose_adapter(data)


def _choose_adapter(data: Any) -> Frame | None:
    if is_instance(data, "pandas", "DataFrame"):
        return _PandasFrame(data)
    if is_instance(data, "xarray", "DataArray"):
        return _XarrayFrame(data) if data.ndim == 2 else None
    if is_instance(data, "xarray", "Dataset"):
        raise InputError("an xarray Dataset holds several arrays; pass one, as dataset[name]")
    if hasattr(type(data), "redundant_form"):
        return _ScikitBioFrame(data)
    if any(hasattr(type(data), name) for name in ("columns", "schema", "__dataframe__")):
        return _NarwhalsFrame(data)
    return None


def _is_text(column: Any) -> bool:
    return len(column) > 0 and all(isinstance(cell, str) for cell in column)


class _PandasFrame(Frame):
    def __init__(self, data: Any) -> None:
        self._data = self._body = data
        self.rows, self.columns = self._labels(data.index), self._labels(data.columns)
        # Slicing, filtering and sorting leave an index of row numbers, which has no name.
        are_places = self.rows is None or (
            data.index.name is None and data.index.dtype.kind in "iu"
        )
        if are_places and data.shape[1] > 1 and _is_text(data.iloc[:, 0]):
            self._body = data.iloc[:, 1:]
            self.rows, self.columns = data.iloc[:, 0], self.columns and self.columns[1:]
        elif (self.rows is None) != (self.columns is None) and (
            len(data) == data.shape[1] and set(data.index) == set(data.columns)
        ):
            self.rows, self.columns = data.index, data.columns  # one was rearranged
        self.shape = self._body.shape

    @staticmethod
    def _labels(axis: Any) -> list[Any] | None:
        """Return an index as a list, or None if it is the default index 0, 1, 2 and so on."""
        is_range = is_instance(axis, "pandas", "RangeIndex")
        return None if is_range and (axis.start, axis.step) == (0, 1) else list(axis)

    def cells(self) -> Array:
        is_uniform = len(set(self._body.dtypes)) == 1
        return np.asarray((self._body if is_uniform else self._body.astype(object)).to_numpy())

    def take(self, rows: Array, columns: Array | None) -> Any:
        if columns is None:
            columns = np.arange(self.shape[1])
        if self._body is self._data:
            return self._data.iloc[rows, columns].copy()
        return self._data.iloc[rows, np.append(0, columns + 1)].reset_index(drop=True)


class _NarwhalsFrame(Frame):
    """A frame with no index, such as polars' and pyarrow's."""

    def __init__(self, data: Any) -> None:
        with loading:
            import narwhals.stable.v1 as narwhals

        self._is_batch = is_instance(data, "pyarrow", "RecordBatch")
        native = sys.modules["pyarrow"].table(data) if self._is_batch else data
        self._frame: Any = narwhals.from_native(native, eager_only=True, pass_through=True)
        if not isinstance(self._frame, narwhals.DataFrame):
            advice = "call its .collect() first" if hasattr(data, "collect") else "convert it"
            raise InputError(
                f"a {type(data).__name__} is not a table that can be read; {advice}, to give a "
                "pandas, polars or pyarrow frame or an array"
            )
        self._names = list(self._frame.columns)
        self._label = self._label_column(native)
        self.rows = None if self._label is None else self._frame[self._label].to_list()
        self.columns = [name for name in self._names if name != self._label]
        self.shape = len(self._frame), len(self.columns)

    def _label_column(self, native: Any) -> str | None:
        """Return the name of the column of row labels, or None if there is none.

        That is the column that was a pandas index, or else a first column of text.
        """
        has_labels = len(self._names) > 1 and _is_text(self._frame[self._names[0]].to_list())
        if is_instance(native, "pyarrow", "Table"):
            index = (native.schema.pandas_metadata or {}).get("index_columns", ())
            if len(index) == 1 and index[0] in self._names:
                is_unnamed = index[0].startswith("__index_level")
                if not (has_labels and is_unnamed and self._frame[index[0]].dtype.is_integer()):
                    return str(index[0])
                self._names.remove(index[0])  # row numbers, left by a filter
        return self._names[0] if has_labels else None

    def cells(self) -> Array:
        columns = [self._column(self._frame[name]) for name in self.columns]
        dtypes = {column.dtype for column in columns}
        cells = np.empty(self.shape[::-1], dtypes.pop() if len(dtypes) == 1 else object)
        for j, column in enumerate(columns):
            cells[j] = column
        return cells.T

    @staticmethod
    def _column(series: Any) -> Array:
        """Return a column as a NumPy array, of Python objects unless a numeric type is exact."""
        is_whole = series.dtype.is_integer() and not series.null_count()
        if is_whole or series.dtype.is_float():
            return np.asarray(series.to_numpy())
        return np.fromiter(series.to_list(), object)

    def take(self, rows: Array, columns: Array | None) -> Any:
        moved = iter(self.columns if columns is None else [self.columns[j] for j in columns])
        names = [name if name == self._label else next(moved) for name in self._names]
        taken = self._frame[rows.tolist(), names].to_native()
        return taken.combine_chunks().to_batches()[0] if self._is_batch else taken


class _XarrayFrame(Frame):
    def __init__(self, data: Any) -> None:
        self._data, self.shape = data, data.shape
        self.rows, self.columns = (data.indexes.get(side) for side in data.dims)

    def cells(self) -> Array:
        return np.asarray(self._data)

    def take(self, rows: Array, columns: Array | None) -> Any:
        return self._data[rows] if columns is None else self._data[rows, columns]


class _ScikitBioFrame(Frame):
    def __init__(self, data: Any) -> None:
        self._data, self.shape = data, (len(data.ids),) * 2
        self.rows = self.columns = data.ids
        if is_instance(data, "skbio.stats.distance", "DistanceMatrix"):
            self.kind = "dissimilarity"

    def cells(self) -> Array:
        return np.asarray(self._data.redundant_form())

    def take(self, rows: Array, columns: Array | None) -> Any:
        return self._data.filter([self.rows[i] for i in rows])
