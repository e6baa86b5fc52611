"""`write`: CSV that reads back unchanged, and is safe from formula injection."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Hashable, Iterable, Iterator
from typing import Any

import numpy as np

from pqseriation._runtime.progress import progress_bar
from pqseriation._runtime.streams import emit, to_json
from pqseriation.errors import InputError
from pqseriation.io.formats import verbatim
from pqseriation.io.source import Options, Reading, Source
from pqseriation.io.text.cells import KIND_NAMES, escape_formula, is_word
from pqseriation.matrix import Matrix, unpack, validate
from pqseriation.ordering import Ordering
from pqseriation.tree import PCTree, PQTree

MAX_CELLS_READ_BACK = 10_000  # small data are the likeliest to be misread, so they are checked

_ENDING_ALIASES = {"tab": "tsv", "tiff": "tif"}
_KNOWN_ENDINGS = frozenset(
    """csv tsv json xlsx xlsm xlsb xls ods numbers doc docx odt rtf pptx tex md html htm xml yaml
    yml toml jsonl npy npz mtx mat parquet feather arrow h5 hdf5 nc pkl pickle rds rda rdata sav dta
    sqlite db biom cep nex nexus phy phylip meg nwk newick graphml gml gexf dot gv svg png pdf tif
    eps ps jpg jpeg gif bmp webp emf gz bz2 xz zst zip tar 7z""".split()  # noqa: SIM905
)


def promised_format(path: str | os.PathLike[str], written: Collection[str]) -> str | None:
    """Return the format that a file's ending promises, if any. Refuse one that is not `written`.

    >>> promised_format("a.TAB", ["tsv"]), promised_format("a.txt", ["tsv"])
    ('tsv', None)
    """
    ending = os.path.splitext(path)[1][1:].lower()
    if (promised := _ENDING_ALIASES.get(ending, ending)) not in _KNOWN_ENDINGS:
        return None
    if promised not in written:
        endings = " or ".join(", ".join(f".{own}" for own in written).rsplit(", ", 1))
        raise InputError(f"{os.fsdecode(path)}: this is written as {endings}, not as .{ending}")
    return promised


def csv_cell(label: Hashable, *, always_quote: bool = False) -> str:
    """Return a label as a cell of CSV or TSV."""
    text = escape_formula(str(label))
    if always_quote or not text or re.search(r'[,;"\t\r\n]|^[ #%`]| $', text):
        return '"' + text.replace('"', '""') + '"'
    return text


def write(data: Any, path: str | os.PathLike[str], *, level: float | None = None) -> None:
    """Write data, a result or a tree to a file.

    An existing file is replaced only once the new one is complete.

    Parameters
    ----------
    data : array_like, DataFrame, Matrix, Ordering, PQTree or PCTree
        A matrix or a table is written as CSV, from which `read` gives back the same labels and
        values. An `Ordering` is written as the CSV of its `to_frame` or the JSON of its
        `to_dict`. A tree is written as text, JSON or Newick.
    path : str or path-like
        The ending chooses the format: .tsv gives tabs, .json JSON, and .nwk Newick. "-" is
        standard output.
    level : float, optional
        For a result of `stability`, the level of the tree that is written with it.

    Raises
    ------
    InputError
        If the ending names a format that these data are not written in.
    OSError
        If the file cannot be written.

    See Also
    --------
    read : Read such a file.

    Examples
    --------
    >>> write(Matrix([[0, 1], [1, 0]], labels=["a", "b"]), "-")
    ,a,b
    a,0,1
    b,1,0
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the name of a file, not {type(path).__name__}")
    if level is not None and not hasattr(data, "places"):
        raise InputError("level is for a result of stability")
    name, levels = os.fsdecode(path), () if level is None else (level,)
    if isinstance(data, PQTree | PCTree):
        written = ["nwk", "newick", "json"] if isinstance(data, PQTree) else ["json"]
    else:
        written = ["csv", "tsv", "json"] if isinstance(data, Ordering) else ["csv", "tsv"]
    promised = promised_format(name, written)
    delimiter, is_json = "\t" if promised == "tsv" else ",", promised == "json"
    lines: Iterable[str]
    if isinstance(data, PQTree) and promised in ("nwk", "newick"):
        lines = [data.to_newick(), "\n"]
    elif isinstance(data, PQTree | PCTree):
        lines = [data.to_json() if is_json else str(data), "\n"]
    elif isinstance(data, Ordering) and is_json:
        lines = [to_json(data.to_dict(*levels)), "\n"]
    elif isinstance(data, Ordering):
        columns = data._columns(*levels)
        cells = (map(csv_cell if key == "label" else number_text, columns[key]) for key in columns)
        lines = (delimiter.join(row) + "\n" for row in [columns, *zip(*cells, strict=True)])
    else:
        lines = _matrix_lines(unpack(data), delimiter)
    emit(lines, name)


def _matrix_lines(matrix: Matrix, delimiter: str) -> Iterator[str]:
    """Yield the lines of CSV or TSV for a matrix or a table, starting with the header.

    If the kind cannot be inferred from the diagonal, it is written in the top left cell.
    """
    values, kind, corner = matrix.values, matrix.stated_kind, matrix.corner
    if values.ndim != 2:
        values, kind = validate(matrix, missing=True).numbers(), matrix.kind
    values = values if (is_dense := isinstance(values, np.ndarray)) else values.tocsr()
    if kind and not (is_dense and kind == Matrix(values).kind):
        corner = kind
    elif corner.lower() in KIND_NAMES and KIND_NAMES[corner.lower()] != kind:
        corner = ""
    n, m = values.shape
    labels = matrix.labels or range(n)
    names = matrix.columns or (labels if n == m and matrix.stated_form != "table" else range(m))
    if (len(labels), len(names)) != (n, m):
        raise InputError(f"the labels do not suit the shape {values.shape}")

    def lines(corner: str) -> Iterator[str]:
        yield delimiter.join([corner and _label_cell(corner), *map(_label_cell, names)]) + "\n"
        for i, label in enumerate(labels):
            row: Any = values[[i]]
            numbers = (row if is_dense else row.toarray())[0].tolist()
            yield delimiter.join([_label_cell(label), *map(number_text, numbers)]) + "\n"

    is_matrix = n == m and set(labels) == set(names)
    if n * m <= MAX_CELLS_READ_BACK and (matrix.labels or matrix.columns):
        is_misread = not _reads_back("".join(lines(corner)), labels, names)
    else:  # a table that shares labels between its sides would pass for a faulty matrix
        is_misread = not is_matrix and not {*(matrix.labels or ())}.isdisjoint(matrix.columns or ())
    if is_misread or verbatim.is_needed(labels) or verbatim.is_needed(names):
        form = kind or ("matrix" if is_matrix and matrix.stated_form != "table" else "table")
        corner = f"verbatim {form}: {matrix.corner}" if matrix.corner else f"verbatim {form}"
    with progress_bar("writing", n + 1, unit="row") as advance:
        for line in lines(corner):
            yield line
            advance(1)


def _reads_back(text: str, rows: Iterable[Hashable], columns: Iterable[Hashable]) -> bool:
    """Return whether the ordinary reader finds these labels in the text."""
    from pqseriation.io.loading import read_text

    try:
        found = read_text(Source("", Options()), text)
    except InputError:
        return False
    if not isinstance(found, Reading) or found.matrix.labels != tuple(map(str, rows)):
        return False
    if found.matrix.columns is None:  # a matrix, whose columns were put in the order of its rows
        return set(map(str, columns)) == set(map(str, rows))
    return found.matrix.columns == tuple(map(str, columns))


def _label_cell(label: Hashable) -> str:
    """Return a label's cell, in quotes if it could be taken for a number or a missing value."""
    return csv_cell(label, always_quote=not is_word(str(label)))


def number_text(number: Any) -> str:
    """Return the shortest text that reads back as this number, and nothing for NaN."""
    if getattr(number, "denominator", None) in (1, 2):  # a fit of huge integers holds halves
        whole, half = divmod(abs(number.numerator), number.denominator)
        return f"{'-' if number < 0 else ''}{whole}{'.5' if half else ''}"
    return "" if number != number else repr(float(number)).removesuffix(".0")
