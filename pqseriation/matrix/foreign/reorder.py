"""Give a user's matrix or table back in a new order, as the type that it came in."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from pqseriation._types import Array
from pqseriation.errors import InputError
from pqseriation.matrix.checks.validation import validate
from pqseriation.matrix.foreign.frames import as_frame, is_instance
from pqseriation.matrix.foreign.sources import Labels, as_labels, frame_labels, is_sparse
from pqseriation.matrix.labelled import Matrix
from pqseriation.matrix.storage import entries


def apply_to_table(
    data: Any, rows: Array, labels: Sequence[Hashable], columns: Array, names: Sequence[Hashable]
) -> Any:
    """Return a table with its rows and its columns reordered.

    `rows` and `columns` are the new orders as positions. `labels` and `names` are the labels of the
    rows and of the columns in those orders.
    """
    shape, own_rows, own_columns = _shape_and_labels(data)
    if shape != (len(rows), len(columns)):
        raise InputError(
            f"the order is of a table of the shape {(len(rows), len(columns))}, not {shape}"
        )
    return _take(
        data,
        positions_by_label(own_rows, labels, rows),
        positions_by_label(own_columns, names, columns),
    )


def apply_to_items(data: Any, order: Array, labels: Sequence[Hashable]) -> Any:
    """Reorder a table's columns, unless its shape or its labels show that the rows are meant."""
    shape, own_rows, own_columns = _shape_and_labels(data)
    if len(shape) != 2 or len(order) not in shape:
        raise InputError(f"the order has {len(order):,} items, but the data have the shape {shape}")
    are_rows = set(own_rows or ()) == set(labels) != set(own_columns or ())
    if are_rows or shape[1] != len(order):
        return _take(data, positions_by_label(own_rows, labels, order), np.arange(shape[1]))
    return _take(data, np.arange(shape[0]), positions_by_label(own_columns, labels, order))


def apply_to_matrix(
    data: Any, order: Array, labels: Sequence[Hashable], is_of_table: bool = False
) -> Any:
    """Return a square matrix with both axes reordered, or a table with its rows reordered.

    `is_of_table` says that the order was computed from a table. Square data then count as a matrix
    only if they are symmetric.
    """
    n = len(order)
    shape, own_rows, own_columns = _shape_and_labels(data)
    if own_rows is None and shape == (n, n):
        own_rows = own_columns
    rows = positions_by_label(own_rows, labels, order)
    if shape == (n * (n - 1) // 2,) and not is_instance(data, "pandas", "Series"):
        return _take_condensed(data, rows)
    if not shape or shape[0] != n:
        raise InputError(f"the order is of {n:,} points, which does not suit the shape {shape}")
    if shape != (n, n) or (is_of_table and not _is_symmetric(data)):
        return _take(data, rows, None)
    if own_columns is None or own_rows is None or own_columns == own_rows:
        return _take(data, rows, positions_by_label(own_columns, labels, rows))
    place = {str(label): j for j, label in enumerate(own_columns)}
    columns = [place.get(str(own_rows[i]), -1) for i in rows]
    return _take(data, rows, None if -1 in columns else np.array(columns))


def _is_symmetric(data: Any) -> bool:
    try:
        validate(data, kind="similarity", missing=True)
    except InputError:
        return False
    return True


def _shape_and_labels(data: Any) -> tuple[tuple[int, ...], Labels, Labels]:
    """Return the shape and the labels. The cells may hold anything, since they are only moved."""
    if isinstance(data, Matrix):
        return data.values.shape, data.labels, data.columns
    if (frame := as_frame(data)) is not None:
        return frame.shape, *frame_labels(frame)
    if is_instance(data, "pandas", "Series"):
        return data.shape, as_labels(data.index), None
    if is_instance(data, "networkx", "Graph"):
        return (len(data), len(data)), as_labels(data), None
    if isinstance(data, list | tuple):
        return np.array(data, dtype=object).shape, None, None
    if isinstance(data, np.ndarray) or is_sparse(data):
        return data.shape, None, None
    raise InputError(f"an order is applied to a matrix or a table, not to {type(data).__name__}")


def positions_by_label(own: Labels, labels: Sequence[Hashable], order: Array) -> Array:
    """Return the positions of `labels`, the labels of an order, among the data's labels `own`.

    Return `order` unchanged if the two sets of labels differ, or if `labels` are just the
    positions.
    """
    place = {label: i for i, label in enumerate(own or ())}
    if len(place) != len(order) or list(labels) == order.tolist() or place.keys() != set(labels):
        return order
    return np.array([place[label] for label in labels], dtype=np.intp)


def _take_labels(labels: Labels, order: Array | None) -> Labels:
    return labels if labels is None or order is None else tuple(labels[i] for i in order)


def _take(data: Any, rows: Array, columns: Array | None) -> Any:
    """Return a copy of `data`, of the same type, with these rows and columns (None for all)."""
    if isinstance(data, Matrix):
        moved = Matrix(data, _take_labels(data.labels, rows))
        moved.values = _take(data.values, rows, columns)
        moved.columns = _take_labels(data.columns, columns)
        return moved
    if (frame := as_frame(data)) is not None:
        return frame.take(rows, columns)
    if is_instance(data, "networkx", "Graph"):
        nodes, graph = list(data.nodes(data=True)), data.__class__()
        graph.graph.update(data.graph)
        graph.add_nodes_from(nodes[i] for i in rows)
        graph.add_edges_from(
            data.edges(data=True, **{"keys": True} if data.is_multigraph() else {})
        )
        return graph
    if hasattr(data, "iloc"):
        return data.iloc[rows].copy()
    if isinstance(data, list | tuple):
        taken = [data[i] if columns is None else _take(data[i], columns, None) for i in rows]
        return taken if isinstance(data, list) else tuple(taken)
    if is_sparse(data):
        by_rows = data.tocsr()[rows]
        return (by_rows if columns is None else by_rows[:, columns]).asformat(data.format)
    return data[rows] if columns is None else data[np.ix_(rows, columns)]


def _take_condensed(data: Any, order: Array) -> Any:
    """Return a condensed vector with its points reordered, in the type that it came in."""
    if isinstance(data, Matrix):
        values = _take_condensed(data.values, order)
        return Matrix(values, _take_labels(data.labels, order), data.stated_kind)
    values, n = np.asarray(data), len(order)
    parts = [entries(values, n, order[i], order[i + 1 :]) for i in range(n - 1)]
    taken = np.concatenate([values[:0], *parts])
    return taken if isinstance(data, np.ndarray) else type(data)(taken.tolist())
