"""Open a file, find its format, and hand it to that format's reader."""

import os
import sys
from io import BytesIO
from typing import IO, TYPE_CHECKING, TypeAlias

import numpy as np

from pqseriation._runtime.messages import Option
from pqseriation.diagnostics.weights import on_graph_weights
from pqseriation.errors import InputError, check_choice
from pqseriation.io.advice import with_tried_advice
from pqseriation.io.formats.arrays import read_npy, read_npz
from pqseriation.io.formats.excel import sheet_rows
from pqseriation.io.formats.genomic_pairs import with_plink_names
from pqseriation.io.grid.as_matrix import is_table_of_counts
from pqseriation.io.mending import left_out_cells, mended
from pqseriation.io.points import with_points_dropped
from pqseriation.io.registry import find_format
from pqseriation.io.source import GRAPH_FORMATS, Options, Reading, Source, Wanted
from pqseriation.io.tabular import read_cells, read_rows
from pqseriation.io.text import containers
from pqseriation.io.text.decoding import decode

if TYPE_CHECKING:
    from pqseriation.tree import PCTree, PQTree

Loaded: TypeAlias = "Reading | PQTree | PCTree"

STANDARD_INPUT = "-"
EXAMPLE = "example:"

_OF_ROWS = ("matrix", "table", "long", "edges", "sets")
_APPLIES_TO = {
    **dict.fromkeys(("use", "drop"), _OF_ROWS),
    "drop_rows": ("matrix", "table", "long"),
    "cover": ("table", "long"),
    "repeats": ("table",),
}
_OF_PAIRS = ("edges", "phylip", "nexus", "mega", *GRAPH_FORMATS)
_BINARY = {  # and what else each may be said to be
    "npy": ("matrix", "table"),
    "npz": ("matrix", "table"),
    "xlsx": _OF_ROWS,
}


def source_for(path: str, options: Options, wanted: Wanted = None) -> Source:
    """Return the source that `load` reads `path` into."""
    return Source("standard input" if path == STANDARD_INPUT else path, options, wanted)


def load(path: str, source: Source) -> Loaded:
    """Return what the file holds, mended as the options ask."""
    if path == STANDARD_INPUT:
        data = containers.read_bytes(source, _standard_input())
    else:
        with open(path := _file_named(path), "rb") as stream:
            if os.path.isfile(path) and stream.peek(len(containers.NPY)).startswith(containers.NPY):
                _check_stated(source, "npy")
                mapped = read_npy(source, stream, path)
                return with_points_dropped(source, lambda own: _finished(own, mapped))
            data = containers.read_bytes(source, stream)

    def read(own: Source) -> Loaded:
        return _finished(own, with_plink_names(own, _from_bytes(own, data), path))

    return with_tried_advice(source, lambda own: with_points_dropped(own, read))


def _finished(source: Source, loaded: Loaded) -> Loaded:
    found = loaded.format if isinstance(loaded, Reading) else "tree"
    idle = [option for option, formats in _APPLIES_TO.items() if found not in formats]
    idle += ["fill", "symmetrize"] * (found == "tree")
    idle += ["use", "drop"] if isinstance(loaded, Reading) and loaded.voters is not None else []
    for option in idle:
        if getattr(source.options, option) is not None:
            raise source.error(Option(option) + f" does not apply to the format {found}")
    if not isinstance(loaded, Reading):
        return loaded
    reading = mended(
        source, loaded._replace(format="table") if _is_table(source, loaded) else loaded
    )
    matrix = reading.matrix
    matrix.corner, matrix.left_out = (
        reading.corner,
        matrix.left_out | left_out_cells(source, reading),
    )
    if not source.holds_table(reading) and (note := on_graph_weights(matrix)):
        source.note(note)
    if source.wanted is not None:  # the reader has decided, and `seriate` need not
        matrix.stated_form = "table" if source.holds_table(reading) else "matrix"
        if matrix.stated_form == "table" and matrix.columns is None and reading.format in _OF_PAIRS:
            matrix.columns = matrix.labels
    return reading


def _is_table(source: Source, reading: Reading) -> bool:
    """Whether a stored array, whose format does not say what it is, is a table."""
    values = reading.matrix.values
    if reading.format not in ("npy", "npz", "mtx") or values.ndim != 2 or reading.is_table:
        return False
    if source.options.format == "table" or source.wanted != "any":
        return source.options.format == "table"
    rows, columns = reading.matrix.labels, reading.matrix.columns
    if rows and columns:
        return set(rows).isdisjoint(columns)
    return isinstance(values, np.ndarray) and is_table_of_counts(source, values)


def _file_named(path: str) -> str:
    if path.startswith(EXAMPLE) and not os.path.exists(path):
        from pqseriation import datasets

        name = path.removeprefix(EXAMPLE)
        check_choice("the example", name, datasets.NAMES)
        path = os.fspath(datasets.path(name))
    return path


def _standard_input() -> IO[bytes]:
    if sys.stdin is None:
        raise InputError("there is no standard input to read")
    return getattr(sys.stdin, "buffer", None) or BytesIO(sys.stdin.read().encode())


def _check_stated(source: Source, found: str) -> None:
    """Refuse an option that the file's first bytes contradict."""
    stated = source.options.format
    fits = stated in (None, found, *_BINARY[found]) if found in _BINARY else stated not in _BINARY
    if not fits:
        raise source.error(f"this is {found}, so " + Option("format", stated) + " does not fit")
    if source.options.sheet is not None and found not in ("xlsx", "npz", "nexus"):
        raise source.error(f"this is {found}, which has no sheet to pick")


def _from_bytes(source: Source, data: bytes) -> Loaded:
    source.size = len(data)
    if data.startswith(containers.NPY):
        _check_stated(source, "npy")
        return read_npy(source, BytesIO(data))
    if not data.startswith(containers.ZIP):
        return read_text(source, decode(source, data))
    archive = containers.open_zip(source, data)
    source.size = 2 * sum(member.file_size for member in archive.infolist())  # and slow to read
    is_workbook = "xl/workbook.xml" in archive.namelist()
    _check_stated(source, "xlsx" if is_workbook else "npz")
    if not is_workbook:
        return read_npz(source, archive)
    source.options = source.options._replace(decimal=source.options.decimal or ".")
    return read_rows(source, sheet_rows(source, data, archive), "\t")


def read_text(source: Source, text: str) -> Loaded:
    """Find the format of a text, and read it."""
    is_blank = not text or text.isspace()
    found = None if is_blank else find_format(source, text)
    _check_stated(source, "nexus" if found and found.name == "nexus" else "text")
    if is_blank:
        raise source.error("the file is empty")
    loaded: Loaded = (found.reader if found and found.reader else read_cells)(source, text)
    return loaded
