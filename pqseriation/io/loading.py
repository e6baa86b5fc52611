"""Open a file, find its format, and hand it to that format's reader."""

import os
import re
import sys
from io import BytesIO
from typing import IO, TYPE_CHECKING, TypeAlias

import numpy as np

from pqseriation._runtime.messages import Option
from pqseriation.diagnostics.weights import graph_weights_warning
from pqseriation.errors import InputError, check_choice
from pqseriation.io.advice import with_tried_advice
from pqseriation.io.formats.arrays import read_npy, read_npz
from pqseriation.io.formats.excel import sheet_rows
from pqseriation.io.formats.genomic_pairs import with_plink_labels
from pqseriation.io.grid.as_matrix import is_table_of_counts
from pqseriation.io.mending import left_out_cells, symmetrize_and_fill
from pqseriation.io.points import with_points_dropped
from pqseriation.io.registry import find_format
from pqseriation.io.source import GRAPH_FORMATS, Options, Reading, Source, Wanted
from pqseriation.io.tabular import read_delimited_text, read_rows
from pqseriation.io.text import containers
from pqseriation.io.text.decoding import decode

if TYPE_CHECKING:
    from pqseriation.tree import PCTree, PQTree

Loaded: TypeAlias = "Reading | PQTree | PCTree"

STANDARD_INPUT = "-"
EXAMPLE = "example:"

_ROW_FORMATS = ("matrix", "table", "long", "edges", "sets")
_FORMATS_FOR_OPTION = {
    **dict.fromkeys(("use", "drop"), _ROW_FORMATS),
    "drop_rows": ("matrix", "table", "long"),
    "cover": ("table", "long"),
    "repeats": ("table",),
}
_PAIRWISE_FORMATS = ("edges", "phylip", "nexus", "mega", *GRAPH_FORMATS)
_BINARY_FORMATS = {  # each binary format, and the other values of `format` that it accepts
    "npy": ("matrix", "table"),
    "npz": ("matrix", "table"),
    "xlsx": _ROW_FORMATS,
}


def source_for(path: str, options: Options, wanted: Wanted = None) -> Source:
    """Return a new `Source` for `path`, to be passed to `load`."""
    return Source("standard input" if path == STANDARD_INPUT else path, options, wanted)


def load(path: str, source: Source) -> Loaded:
    """Return what the file holds, with the user's options applied."""
    if path == STANDARD_INPUT:
        data = containers.read_bytes(source, _standard_input())
    else:
        with open(path := _resolve_example(path), "rb") as stream:
            if os.path.isfile(path) and stream.peek(len(containers.NPY)).startswith(containers.NPY):
                _check_stated_format(source, "npy")
                mapped = read_npy(source, stream, path)
                return with_points_dropped(source, lambda own: _postprocess(own, mapped))
            data = containers.read_bytes(source, stream)

    def read(own: Source) -> Loaded:
        return _postprocess(own, with_plink_labels(own, _read_bytes(own, data), path))

    return with_tried_advice(source, lambda own: with_points_dropped(own, read))


def _postprocess(source: Source, loaded: Loaded) -> Loaded:
    """Refuse options that do not apply, apply the others, and record whether this is a table."""
    found = loaded.format if isinstance(loaded, Reading) else "tree"
    inapplicable = [
        option for option, formats in _FORMATS_FOR_OPTION.items() if found not in formats
    ]
    if not isinstance(loaded, Reading):
        inapplicable += ["fill", "symmetrize"]
    elif loaded.voters is not None:
        inapplicable += ["use", "drop"]
    for option in inapplicable:
        if getattr(source.options, option) is not None:
            raise source.error(Option(option) + f" does not apply to the format {found}")
    if not isinstance(loaded, Reading):
        return loaded
    if _array_is_table(source, loaded):
        loaded = loaded._replace(format="table")
    reading = symmetrize_and_fill(source, loaded)
    matrix = reading.matrix
    matrix.corner = reading.corner
    matrix.left_out = matrix.left_out | left_out_cells(source, reading)
    if not source.holds_table(reading) and (note := graph_weights_warning(matrix)):
        source.note(note)
    if source.wanted is not None:  # the reader has decided, and `seriate` need not
        matrix.stated_form = "table" if source.holds_table(reading) else "matrix"
        if (
            matrix.stated_form == "table"
            and matrix.columns is None
            and reading.format in _PAIRWISE_FORMATS
        ):
            matrix.columns = matrix.labels
    return reading


def _array_is_table(source: Source, reading: Reading) -> bool:
    """Return whether a stored array, whose format does not say what it is, is a table."""
    values = reading.matrix.values
    if reading.format not in ("npy", "npz", "mtx") or values.ndim != 2 or reading.is_table:
        return False
    if source.options.format == "table" or source.wanted != "any":
        return source.options.format == "table"
    rows, columns = reading.matrix.labels, reading.matrix.columns
    if rows and columns:
        return set(rows).isdisjoint(columns)
    return isinstance(values, np.ndarray) and is_table_of_counts(source, values)


def _resolve_example(path: str) -> str:
    """Return the path of the shipped data set for "example:NAME", and any other path as it is."""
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


def _check_stated_format(source: Source, found: str) -> None:
    """Refuse a stated `format` or `sheet` that the file's first bytes contradict."""
    stated = source.options.format
    fits = (
        stated in (None, found, *_BINARY_FORMATS[found])
        if found in _BINARY_FORMATS
        else stated not in _BINARY_FORMATS
    )
    if not fits:
        raise source.error(f"this is {found}, so " + Option("format", stated) + " does not fit")
    if source.options.sheet is not None and found not in ("xlsx", "npz", "nexus"):
        raise source.error(f"this is {found}, which has no sheet to pick")


def _read_bytes(source: Source, data: bytes) -> Loaded:
    """Read a file's contents as .npy, .npz, .xlsx or text, according to its first bytes."""
    source.size = len(data)
    if data.startswith(containers.NPY):
        _check_stated_format(source, "npy")
        return read_npy(source, BytesIO(data))
    if not data.startswith(containers.ZIP):
        return read_text(source, decode(source, data))
    archive = containers.open_zip(source, data)
    source.size = 2 * sum(member.file_size for member in archive.infolist())  # XML is slow
    is_workbook = "xl/workbook.xml" in archive.namelist()
    _check_stated_format(source, "xlsx" if is_workbook else "npz")
    if not is_workbook:
        return read_npz(source, archive)
    source.options = source.options._replace(decimal=source.options.decimal or ".")
    return read_rows(source, sheet_rows(source, data, archive), "\t")


def read_text(source: Source, text: str) -> Loaded:
    """Find the format of a text, and read it."""
    if text.startswith("```"):  # a Markdown code fence
        text = re.sub(r"(?m)^```.*", "", text)
    is_blank = not text or text.isspace()
    found = None if is_blank else find_format(source, text)
    _check_stated_format(source, "nexus" if found and found.name == "nexus" else "text")
    if is_blank:
        raise source.error("the file is empty")
    loaded: Loaded = (found.reader if found and found.reader else read_delimited_text)(source, text)
    return loaded
