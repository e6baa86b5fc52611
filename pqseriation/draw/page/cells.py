"""A matrix or a table in the form that the page's heat map reads.

Each cell becomes an index into a sorted list of values, and the indices are compressed. The rows
follow the tree's frontier, as a matrix's columns do.
"""

import base64
import zlib
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from pqseriation._types import Array, Percent, Scale
from pqseriation.draw.plots.values import are_counts, z_scores
from pqseriation.draw.style import printable
from pqseriation.errors import InputError, KindError, check_choice
from pqseriation.matrix import Matrix, Proximity, unpack, unpack_table, validate
from pqseriation.tree import PCTree, PQTree, frontier_positions

MAX_CELLS = 36_000_000  # a browser holds them all, at a byte or two each
MAX_DISTINCT_VALUES = 2**16  # more distinct values than this are rounded to `QUANTIZATION_LEVELS`
QUANTIZATION_LEVELS = 253  # with a gap and both infinities, their indices fit in a byte
CELLS_PER_CHUNK = 1 << 20  # cells converted at once


def heat_map_data(
    data: Any,
    tree: PQTree | PCTree,
    *,
    percent: Percent = False,
    scale: Scale | None = None,
    dropped: Sequence[Hashable] = (),
) -> dict[str, Any] | None:
    """Return the JSON data of a page's heat map, or None if the matrix or table has no cells.

    The data may have rows for the `dropped` labels too, which are not shown.
    """
    if scale is not None:
        check_choice("scale", scale, ("z",))
        if percent is True or isinstance(data, Proximity):
            raise InputError("scale is for a table that is not shown as percentages")
        table = unpack_table(data)
        data, percent = Matrix(z_scores(table.values), table.labels, columns=table.columns), False
    if percent == "auto":
        percent = not isinstance(data, Proximity) and are_counts(unpack_table(data))
    if percent and isinstance(data, Proximity):
        raise InputError("percent is for a table, not for a matrix between the leaves")
    proximity, kind = (None, "percent") if percent else _as_proximity(data)
    names = None
    if proximity is not None:
        _check_size(proximity.n, proximity.n)
        rows = columns = _rows_of_leaves(tree, proximity.n, proximity.labels, dropped)
        values = proximity.source if proximity.is_sparse else proximity.numbers()
    else:
        table = unpack_table(data)
        _check_size(*table.values.shape)
        try:
            rows = _rows_of_leaves(tree, table.values.shape[0], table.labels, dropped)
        except InputError as error:
            table = table.T
            try:
                rows = _rows_of_leaves(tree, table.values.shape[0], table.labels, dropped)
            except InputError:
                raise error from None
        values, columns = table.values, np.arange(table.values.shape[1])
        names = [printable(name) for name in table.columns or columns]
    if not len(rows) or not len(columns):
        return None
    values = values if isinstance(values, np.ndarray) else values.tocsr()
    return {"kind": kind, "columns": names, **_encode_cells(values, rows, columns, percent)}


def _as_proximity(data: Any) -> tuple[Proximity | None, str]:
    """Return the data as a symmetric matrix, or None for a table, and a name for the values."""
    source = data if isinstance(data, Proximity) else unpack(data)
    with suppress(InputError):
        try:
            proximity = validate(source, missing=True)
        except KindError:
            return validate(source, kind="similarity", missing=True), "value"
        return proximity, proximity.kind
    return None, "value"


def _check_size(height: int, width: int) -> None:
    if height * width > MAX_CELLS:
        raise InputError(
            f"a page holds a heat map of at most {MAX_CELLS:,} cells, not {height:,} by {width:,}"
        )


def _rows_of_leaves(
    tree: PQTree | PCTree,
    height: int,
    labels: Sequence[Hashable] | None,
    dropped: Sequence[Hashable],
) -> Array:
    """Return the row of each leaf of the frontier, matched by label or else by position."""
    n = len(tree.leaves)
    if height not in (n, n + len(dropped)):
        raise InputError(f"the matrix has {height:,} rows, for {n:,} leaves")
    wanted = [*tree.frontier(), *dropped][:height]
    own = None if labels is None else tuple(labels)
    try:
        return Proximity(height, None, None, "similarity", own).positions(wanted)[:n]
    except InputError as error:
        if labels is None and height == n:
            return frontier_positions(tree)
        raise InputError(f"the matrix does not fit the tree's leaves: {error}") from None


def _percentages(band: Array) -> Array:
    """Return each cell as a percentage of its row's total. Missing cells and rows of zeros stay."""
    if (band < 0).any() or np.isinf(band).any():
        raise InputError("percent needs amounts, but the table has a negative or an infinite value")
    totals = np.nansum(band, axis=1, keepdims=True)
    shares: Array = band / np.where(totals > 0, totals, 1) * 100
    return shares


def _encode_cells(values: Any, rows: Array, columns: Array, percent: bool) -> dict[str, Any]:
    """Return the sorted distinct values, and each cell's index among them, compressed.

    If there are too many distinct values, they are rounded to evenly spaced levels.
    """

    def bands() -> Iterator[Array]:
        step = max(1, CELLS_PER_CHUNK // len(columns))
        for start in range(0, len(rows), step):
            band = values[rows[start : start + step]]
            dense = band if isinstance(band, np.ndarray) else band.toarray()
            cells = dense[:, columns].astype(np.float64)
            yield _percentages(cells) if percent else cells

    levels, is_rounded = np.empty(0), False
    for band in bands():
        levels = np.union1d(levels, band)
        if is_rounded := is_rounded or len(levels) > MAX_DISTINCT_VALUES:
            finite = np.isfinite(levels)
            low, high = levels[finite][[0, -1]]
            shares = np.linspace(0, 1, QUANTIZATION_LEVELS)
            levels = np.union1d(low * (1 - shares) + high * shares, levels[~finite])
    # A cell takes the first level whose upper bound it does not pass. NaN sorts last.
    bounds = levels.copy()
    if is_rounded:
        inner = np.flatnonzero(np.isfinite(levels))[:-1]
        bounds[inner] = levels[inner] / 2 + levels[inner + 1] / 2
    index_type = "<u1" if len(levels) <= 256 else "<u2"
    return {
        "values": [repr(level).replace("inf", "Infinity") for level in levels.tolist()],
        "isRounded": is_rounded,
        "cells": compress_to_base64(
            bounds.searchsorted(band).astype(index_type) for band in bands()
        ),
    }


def compress_to_base64(arrays: Iterable[Array]) -> str:
    """Return the bytes of some arrays, compressed, as the text that the page's `inflate` reads."""
    packer = zlib.compressobj(3)
    pieces = [packer.compress(array.tobytes()) for array in arrays]
    return base64.b64encode(b"".join([*pieces, packer.flush()])).decode()
