"""Read NumPy's .npy and .npz, and SciPy's sparse .npz. Nothing is ever unpickled."""

import os
from io import BytesIO
from math import prod
from typing import IO, TYPE_CHECKING, Any

import numpy as np

from pqseriation._runtime.forks import loading
from pqseriation._types import Array
from pqseriation.io.limits import BYTES_PER_POINT, check_memory
from pqseriation.io.source import Reading, Source
from pqseriation.io.text.containers import choose_sheet, parser_errors_reported
from pqseriation.matrix import Matrix
from pqseriation.matrix.foreign.sources import is_sparse

if TYPE_CHECKING:
    from zipfile import ZipFile

_LABEL_ARRAYS = ("labels", "columns")


def read_npy(source: Source, stream: IO[bytes], path: str | None = None) -> Reading:
    """Return the array, memory-mapped if the stream is the file at `path`."""
    return _as_reading(source, _check_real_array(source, _load_array(source, stream, path)), "npy")


def read_npz(source: Source, archive: "ZipFile") -> Reading:
    """Return the one array, or the sparse matrix, with the arrays `labels` and `columns` if any."""
    names = [name.removesuffix(".npy") for name in archive.namelist() if name.endswith(".npy")]
    if not names:
        raise source.error("this zip archive is neither .npz nor .xlsx; unpack it, or use gzip")

    def member(name: str) -> Array:
        with parser_errors_reported(source, ".npz"):
            return _load_array(source, BytesIO(archive.read(f"{name}.npy")))

    if {"format", "shape", "data"} <= set(names):
        values = _load_sparse(source, {name: member(name) for name in names})
    else:
        name = choose_sheet(source, [name for name in names if name not in _LABEL_ARRAYS], "array")
        values = _check_real_array(source, member(name))
    labels = []
    for axis, name in enumerate(_LABEL_ARRAYS):
        found = member(name) if name in names else None
        if found is not None and values.ndim == 2 and found.shape != (values.shape[axis],):
            raise source.error(f"{name!r} has the shape {found.shape}, the values {values.shape}")
        labels.append(None if found is None else _as_strings(source, found))
    return _as_reading(source, values, "npz", *labels)


def _as_reading(
    source: Source,
    values: Any,
    format: str,
    labels: list[str] | None = None,
    columns: list[str] | None = None,
) -> Reading:
    """Wrap an array in a `Reading`. A weighted sparse square is assumed to hold similarities."""
    reading = Reading(Matrix(values, labels, source.options.kind, columns=columns), format)
    if is_sparse(values) and not reading.is_table and (values.data != 1).any():
        source.assume_kind("similarity", "a sparse matrix")
    return reading


def _load_array(source: Source, stream: IO[bytes], path: str | None = None) -> Array:
    """Return the array in an .npy stream, memory-mapped if `path` is given.

    The size that the header claims is checked against the file before any memory is taken.
    """
    npy = np.lib.format
    with parser_errors_reported(source, ".npy"):
        is_first_version = npy.read_magic(stream) == (1, 0)
        read_header = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
        shape, _, dtype = read_header(stream)
        if dtype.hasobject:
            raise source.error("it holds pickled Python objects, which are never loaded")
        start, claimed = stream.tell(), prod(shape) * max(1, dtype.itemsize)
        held = stream.seek(0, os.SEEK_END) - start
        if claimed > held:
            raise source.error(
                f"the header claims {claimed:,} bytes, shape {shape}, but the file holds {held:,}"
            )
        stream.seek(0)
        is_mapped = path is not None and claimed > 0
        values: Array = np.load(
            path if path and is_mapped else stream,
            mmap_mode="r" if is_mapped else None,
            allow_pickle=False,
        )
        return values


def _check_real_array(source: Source, values: Array) -> Array:
    if values.dtype.kind not in "biuf":
        raise source.error(f"the entries must be real numbers, not {values.dtype}")
    if values.ndim not in (1, 2):
        raise source.error(f"expected a matrix or a condensed vector, not the shape {values.shape}")
    return values


def _as_strings(source: Source, labels: Array) -> list[str]:
    with parser_errors_reported(source, "labels"):
        return [x.decode() if isinstance(x, bytes) else str(x) for x in labels.ravel().tolist()]


def _load_sparse(source: Source, parts: dict[str, Array]) -> Any:
    """Return a CSR array from the `parts` that `scipy.sparse.save_npz` wrote.

    Unlike SciPy's `load_npz`, this checks every index.
    """
    with loading:
        from scipy import sparse

    with parser_errors_reported(source, "a sparse matrix"):
        storage, data = _as_strings(source, parts["format"])[0], parts["data"]
        height, width = shape = tuple(parts["shape"].tolist())
        what = f"a matrix of {height:,} by {width:,}"
        check_memory(source, BYTES_PER_POINT * max(shape), what)
        _check_real_array(source, data.ravel())
        if storage == "coo":
            coordinates = parts["coords"] if "coords" in parts else (parts["row"], parts["col"])
            return sparse.coo_array((data, tuple(coordinates)), shape=shape).tocsr()
        if storage == "dia":
            return sparse.dia_array((data, parts["offsets"]), shape=shape).tocsr()
        build = {"csr": sparse.csr_array, "csc": sparse.csc_array, "bsr": sparse.bsr_array}[storage]
        values = build((data, parts["indices"], parts["indptr"]), shape=shape)
        values.check_format(full_check=True)
        return values.tocsr()
