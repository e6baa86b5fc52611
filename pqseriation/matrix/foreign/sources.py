"""Take real values and labels out of lists, arrays, frames, sparse matrices and graphs."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from numbers import Real
from typing import Any, TypeAlias

import numpy as np

from pqseriation._runtime.forks import loading
from pqseriation._types import Array, Form, Kind
from pqseriation.errors import InputError
from pqseriation.matrix.foreign.frames import Frame, as_frame, as_input_errors, is_instance

Labels: TypeAlias = tuple[Hashable, ...] | None

FLOAT_EXACT = 2**53  # float64 holds every integer up to here


class Labelled:
    """The base class of `Matrix`, with the values and the labels that validation needs."""

    _is_graph = False  # an absent entry is then a missing edge, which is no distance of 0
    stated_form: Form | None = None
    corner = ""
    left_out: dict[str, dict[str, str]] = {}  # noqa: RUF012

    def __init__(
        self,
        values: Any,
        labels: Iterable[Hashable] | None = None,
        kind: Kind | None = None,
        *,
        columns: Iterable[Hashable] | None = None,
    ) -> None:
        self.values: Any
        if isinstance(values, Labelled):
            self.values, own_labels, own_columns = values.values, values.labels, values.columns
            kind, self._is_graph = kind or values.stated_kind, values._is_graph
            self.stated_form, self.corner = values.stated_form, values.corner
            self.left_out = values.left_out
        elif is_instance(values, "networkx", "Graph"):
            self.values, own_labels, own_columns = _graph_values(values), as_labels(values), None
            self._is_graph = True
        elif (frame := as_frame(values)) is not None:
            own_labels, own_columns = frame_labels(frame)
            with as_input_errors(values):
                self.values = _real_array(frame.cells(), own_labels, own_columns)
            kind = kind or frame.kind
        else:
            with as_input_errors(values):
                self.values, own_labels, own_columns = _unlabelled_values(values), None, None
        self.labels: Labels = own_labels if labels is None else as_labels(labels)
        relabelled_square = labels is not None and own_columns == own_labels
        if columns is not None:
            own_columns = as_labels(columns)
        elif relabelled_square:
            own_columns = None
        self.columns: Labels = own_columns
        self.stated_kind: Kind | None = kind


def is_sparse(data: object) -> bool:
    """Return whether this is a SciPy sparse matrix or array."""
    return any(is_instance(data, "scipy.sparse", name) for name in ("sparray", "spmatrix"))


def as_labels(labels: Iterable[Hashable]) -> tuple[Hashable, ...]:
    """Return the labels as a tuple, with NumPy's numbers and strings as Python's own."""
    if not isinstance(labels, Iterable):
        raise InputError(f"labels must be a sequence with one label a row, not {labels!r}")
    return tuple(x.item() if isinstance(x, np.number | np.str_) else x for x in labels)


def cell_name(i: int, j: int, labels: Labels, columns: Labels = None) -> str:
    """Name a cell for a message, by its labels where it has any."""
    columns = columns or labels
    if labels and columns and i < len(labels) and j < len(columns):
        return f"[{i}, {j}] (row {labels[i]!r}, column {columns[j]!r})"
    return f"[{i}, {j}]"


def frame_labels(frame: Frame) -> tuple[Labels, Labels]:
    """Return the labels of the rows and of the columns."""
    rows, columns = (None if own is None else as_labels(own) for own in (frame.rows, frame.columns))
    try:
        hash((rows, columns))
    except TypeError as error:
        raise InputError(f"a frame's labels must be hashable: {error}") from None
    return rows, columns


def _unlabelled_values(data: Any) -> Any:
    """Return the values of a matrix that has no labels. No value is rounded."""
    if is_sparse(data):
        if data.dtype.kind not in "biuf":
            raise InputError(f"the entries must be real numbers, not {data.dtype}")
        return data
    if isinstance(data, str | bytes) or hasattr(data, "__fspath__"):
        raise InputError(f"expected a matrix, not the name {data!r}; open a file with pq.read")
    is_array = hasattr(data, "__array__") or hasattr(data, "__array_interface__")
    if not (is_array or isinstance(data, Sequence)):
        raise InputError(f"expected a matrix, not {type(data).__name__} {data!r:.60}")
    return _real_array(data, None, None)


def _graph_values(graph: Any) -> Any:
    """Return a NetworkX graph's adjacency matrix, as a CSR array.

    An edge with no weight counts 1, and parallel edges add up.
    """
    with loading:
        from scipy.sparse import coo_array

    position = {vertex: i for i, vertex in enumerate(graph)}
    edges = list(graph.edges(data="weight", default=1))
    if not graph.is_directed():
        edges += [(v, u, weight) for u, v, weight in edges if u != v]
    for u, v, weight in edges:
        if type(weight) not in (int, float) and not _is_real(weight):
            raise InputError(f"the edge ({u!r}, {v!r}) has the weight {weight!r}, not a number")
    weights = _real_array([edge[2] for edge in edges], None, None).ravel()
    if weights.dtype == object:
        raise InputError("the edges' weights must all be exact as 64-bit integers or as floats")
    ends = [np.array([position[edge[k]] for edge in edges], dtype=np.int64) for k in (0, 1)]
    return coo_array((weights, tuple(ends)), shape=(len(position),) * 2).tocsr()


def _is_real(value: object) -> bool:
    return isinstance(value, Real | np.bool_) or is_instance(value, "decimal", "Decimal")


def _real_array(data: Any, rows: Labels, columns: Labels) -> Array:
    """Return array-like data as an array of real numbers, with no value rounded.

    Masked entries become NaN. The labels `rows` and `columns` are used only in error messages.
    """
    if is_instance(data, "numpy.ma", "MaskedArray") and data.mask.any():
        data = np.where(data.mask, None, data.data.astype(object))
    if isinstance(data, list | tuple):
        if not data:
            return np.zeros((0, 0))
        _check_row_lengths(data)
    try:
        values = data if isinstance(data, np.memmap) else np.asarray(data)
    except ValueError:
        values = np.array(data, dtype=object)
    if values.ndim == 0:
        raise InputError(f"expected a matrix, not {type(data).__name__} {data!r:.60}")
    kind = values.dtype.kind
    may_be_rounded = (
        values.dtype == np.float64
        and isinstance(data, list | tuple)
        and ((np.abs(values) >= FLOAT_EXACT) & np.isfinite(values)).any()
    )
    if kind in "biuf" and not may_be_rounded:
        return values
    if kind not in "fOUST":
        raise InputError(f"the entries must be real numbers, not {values.dtype}")
    return _from_objects(np.array(data, dtype=object), rows, columns)


def _check_row_lengths(rows: Any) -> None:
    if not isinstance(rows[0], list | tuple | np.ndarray) or not np.iterable(rows[0]):
        return
    for i, row in enumerate(rows):
        length = len(row) if hasattr(row, "__len__") else 1
        if length != len(rows[0]):
            raise InputError(f"row {i} has {length} entries, but row 0 has {len(rows[0])}")


def _from_objects(cells: Array, rows: Labels, columns: Labels) -> Array:
    """Convert an array of objects to int64 or float64 if that is exact, else to Python numbers."""
    numbers = cells.ravel().tolist()
    for k, value in enumerate(numbers):
        if type(value) in (int, float):
            continue
        if value is None or type(value).__name__ == "NAType":
            numbers[k] = np.nan
        elif not _is_real(value):
            index = [int(i) for i in np.unravel_index(k, cells.shape)]
            where = cell_name(index[0], index[1], rows, columns) if cells.ndim == 2 else index
            raise InputError(f"entry {where} is {value!r:.60}, not a real number")
        elif isinstance(value, np.generic):
            numbers[k] = value.item()
    whole = all(isinstance(x, int) for x in numbers)
    try:
        plain = np.array(numbers, dtype=np.int64 if whole else np.float64)
        if all(x == y or y != y for x, y in zip(numbers, plain.tolist(), strict=True)):
            return plain.reshape(cells.shape)
    except OverflowError:
        pass
    return np.array(numbers, dtype=object).reshape(cells.shape)
