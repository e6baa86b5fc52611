"""Read a family of sets or a 0/1 matrix, and never take one for the other."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, MappingView, Sequence, Set
from contextlib import suppress
from itertools import chain
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from pqseriation._runtime.messages import AxisWording, Option, Remedy
from pqseriation.c1p.family import Family
from pqseriation.errors import InputError, message_of
from pqseriation.matrix import Matrix, unpack
from pqseriation.matrix.foreign.frames import as_frame
from pqseriation.matrix.foreign.sources import Labels, as_labels, cell_name, is_sparse
from pqseriation.matrix.sparse import row_numbers, tidy_csr

Leaves: TypeAlias = Sequence[Hashable]
Row: TypeAlias = list[Any] | Set[Any]

BITS = frozenset([0, 1, "0", "1"])  # as text too, so that an unconverted file is refused


class LabelledFamily(NamedTuple):
    """A family with the names of its rows, if it has any, and of its columns."""

    family: Family
    names: Labels
    leaves: Leaves


def read_leaves(leaves: int | Iterable[Hashable] | None) -> Leaves | None:
    """Return the argument `leaves` as a sequence of distinct labels."""
    if leaves is None or isinstance(leaves, range):
        return leaves
    if isinstance(leaves, int | np.integer) and not isinstance(leaves, bool) and leaves >= 0:
        return range(leaves)
    if not isinstance(leaves, Iterable):
        raise InputError(f"leaves must be a number of leaves or their labels, not {leaves!r}")
    labels = as_labels(leaves)
    try:
        repeats = len(set(labels)) < len(labels)
    except TypeError as error:
        raise InputError(f"the leaves must be hashable: {error}") from None
    if repeats:
        raise InputError(f"duplicate leaf {Counter(labels).most_common(1)[0][0]!r}")
    return labels


def read_family(data: Any, leaves: Leaves | None) -> LabelledFamily:
    """Return the sets that `data` holds, by the rules that `consecutive_ones` states."""
    if isinstance(data, str | bytes) or hasattr(data, "__fspath__"):
        raise InputError(f"expected sets or a matrix, not {data!r:.60}; open a file with pq.read")
    if isinstance(data, Matrix) or getattr(data, "ndim", 1) > 1 or as_frame(data) is not None:
        matrix = unpack(data)
        columns = matrix.columns
        if columns is None and matrix is data and len(set(matrix.values.shape)) == 1:
            columns = matrix.labels
        return _from_matrix(matrix.values, matrix.labels, read_leaves(columns), leaves)
    if not np.iterable(data) or hasattr(data, "is_directed"):  # a graph iterates over vertices
        raise InputError(f"expected sets or a 0/1 matrix, not {data!r:.60}")
    names = None
    if hasattr(data, "items") and not isinstance(data, Set):  # a mapping or a pandas series
        names = as_labels(name for name, _ in data.items())
        data = [row for _, row in data.items()]
    is_known = isinstance(data, Sequence | Set | Iterator | MappingView)
    is_vector = len(getattr(data, "shape", ())) == 1
    type_name, data = type(data).__name__, list(data)
    if not (is_known or is_vector or all(isinstance(row, Set) for row in data)):
        raise InputError(
            f"a {type_name} may yield rows, columns or sets; "
            "pass a list of sets, an array or a frame"
        )
    return _from_integer_arrays(data, names, leaves) or _from_rows(data, names, leaves)


def _from_integer_arrays(
    rows: list[Any], names: Labels, leaves: Leaves | None
) -> LabelledFamily | None:
    """Read a list of integer arrays as sets, by a fast path. Return None if it does not apply."""
    if not rows or not all(type(row) is np.ndarray and row.ndim == 1 for row in rows):
        return None
    if any(dtype.kind != "i" for dtype in {row.dtype for row in rows}):
        return None
    values = np.concatenate(rows)
    if values.min(initial=0) < 0 or values.max(initial=0) > 8 * len(values):
        return None
    counts = np.bincount(values)
    labels = tuple(np.flatnonzero(counts).tolist())
    leaves = labels if leaves is None else leaves
    place = {leaf: i for i, leaf in enumerate(leaves)}
    if BITS.issuperset(labels) or not all(label in place for label in labels):
        return None
    column = np.zeros(len(counts), dtype=np.int32)
    column[counts > 0] = [place[label] for label in labels]
    members = column[values]
    family = Family.from_sizes(list(map(len, rows)), members, len(leaves))
    cells = np.sort(family.entry_rows().astype(np.int64) * family.width + members)
    return LabelledFamily(family, names, leaves) if np.diff(cells).all() else None


def _from_rows(data: list[Any], names: Labels, leaves: Leaves | None) -> LabelledFamily:
    rows = [_read_row(row, i) for i, row in enumerate(data)]
    try:
        distinct = [set(row) if isinstance(row, list) else row for row in rows]
    except TypeError as error:
        raise InputError(f"the members of a set must be hashable: {error}") from None
    if not _is_matrix(rows, distinct, leaves):
        return _from_sets(distinct, names, leaves)
    try:
        return _from_matrix(unpack(rows).values, names, None, leaves)
    except InputError as error:
        raise InputError(
            message_of(error)
            + ". These lists were read as a matrix, since they repeat an entry or hold only "
            "0 and 1; if they are sets, pass [set(row) for row in data]"
        ) from None


def _read_row(row: Any, i: int) -> Row:
    if isinstance(row, set | frozenset):
        return row
    if isinstance(row, str) and (not row.isalnum() or len(set(row)) < len(row)):
        raise InputError(f"row {i} is the text {row!r:.60}; split it into its members or entries")
    if isinstance(row, Mapping | bytes) or not np.iterable(row):
        raise InputError(f"row {i} is {row!r:.60}, which is neither a set nor a row of a matrix")
    if isinstance(row, Set | range | str):
        return set(row)
    return list(row.tolist() if hasattr(row, "tolist") else row)


def _is_matrix(rows: list[Row], distinct: list[Set[Any]], leaves: Leaves | None) -> bool:
    """Return whether the rows are meant as a matrix, perhaps a faulty one."""
    if not any(rows) or not all(isinstance(row, list) for row in rows):
        return False
    lengths = set(map(len, rows))
    only_bits = all(members <= BITS for members in distinct)
    if sum(map(len, distinct)) < sum(map(len, rows)):
        return only_bits or len(lengths) == 1
    if not only_bits or len(lengths) > 1:
        return False
    # What is left is as narrow as [[0, 1], [1, 0]] or [[0], [1]].
    width = len(rows[0])
    if all(isinstance(entry, bool | np.bool_) for row in rows for entry in row):
        return True
    if leaves is not None:
        return len(leaves) == width and not all(members <= set(leaves) for members in distinct)
    if width == 1 and set().union(*distinct) != {0}:
        raise InputError(
            "lists that each hold one 0 or 1 can be sets or the rows of a matrix; "
            "pass [set(row) for row in data] or np.array(data)"
        )
    return False  # both readings have the same leaves and the same orders


def _from_sets(sets: list[Set[Any]], names: Labels, leaves: Leaves | None) -> LabelledFamily:
    if leaves is None:
        leaves = as_labels(dict.fromkeys(chain.from_iterable(sets)))
        with suppress(TypeError):
            leaves = tuple(sorted(leaves))  # type: ignore[type-var]
    place = {leaf: i for i, leaf in enumerate(leaves)}
    sizes = list(map(len, sets))
    try:
        members = np.fromiter(map(place.__getitem__, chain.from_iterable(sets)), np.int32)
    except KeyError as error:
        (unknown,) = error.args
        i = next(i for i, members in enumerate(sets) if unknown in members)
        name = names[i] if names else i
        raise InputError(f"set {name!r} holds {unknown!r}, which is not a leaf") from None
    return LabelledFamily(Family.from_sizes(sizes, members, len(leaves)), names, leaves)


def _from_matrix(
    values: Any, names: Labels, own: Leaves | None, given: Leaves | None
) -> LabelledFamily:
    if values.ndim != 2:
        raise InputError(f"a 0/1 matrix has rows and columns, not the shape {values.shape}")
    height, width = values.shape
    leaves = next(labels for labels in (given, own, range(width)) if labels is not None)
    if len(leaves) != width:
        raise InputError(f"there are {len(leaves)} leaves for a matrix of {width} columns")
    if names is not None and len(names) != height:
        raise InputError(f"there are {len(names)} labels for a matrix of {height} rows")
    if own and given and tuple(own) != tuple(given) and set(own) == set(given):
        raise InputError("leaves would rename the columns, but it is their labels in another order")
    rows, columns, entries = nonzero_entries(values)
    if (entries != 1).any():
        k = np.argmax(entries != 1)
        i, j, others = rows[k], columns[k], tuple(leaves)
        cell = AxisWording(
            cell_name(i, j, names, others), cell_name(j, i, others, names or tuple(range(height)))
        )
        raise InputError(
            "entry " + cell + f" is {entries[k]}, not 0 "
            "or 1"
            + Remedy("; for a table of counts use {}", Option("presence", python="table > 0")),
            cell=(i, j),
        )
    return LabelledFamily(
        Family.from_sizes(np.bincount(rows, minlength=height), columns, width), names, leaves
    )


def nonzero_entries(values: Any) -> tuple[Any, Any, Any]:
    """Return the rows, columns and values of a dense or sparse matrix's entries, row by row."""
    if not is_sparse(values):
        rows, columns = np.nonzero(values)
        return rows, columns, np.asarray(values)[rows, columns]
    matrix = tidy_csr(values)
    return row_numbers(matrix.indptr), matrix.indices, matrix.data
