"""Read the Matrix Market exchange format. A coordinate file stays sparse."""

import re

import numpy as np

from pqseriation._types import Array
from pqseriation.io.grid.labelled_numbers import nan_mask
from pqseriation.io.grid.row_shapes import UPPER
from pqseriation.io.grid.sparse_entries import Entries, as_sparse, without_duplicate_entries
from pqseriation.io.grid.triangles import mirror_triangle
from pqseriation.io.limits import BYTES_PER_POINT, check_memory
from pqseriation.io.source import Reading, Source, quoted
from pqseriation.io.text.numbers import parse_numbers
from pqseriation.io.text.rows import SPACE, Row, row_length_error, spaced_row
from pqseriation.matrix import Matrix

_BANNER = re.compile(
    r"%%?matrixmarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|unsigned-integer|pattern)"
    r"\s+(general|symmetric)\s*",
    re.IGNORECASE,
)


def looks_like_market(text: str) -> bool:
    """Return whether the text starts with the format's banner."""
    return re.match(r"\s*%%?matrixmarket", text, re.IGNORECASE) is not None


def read_market(source: Source, text: str) -> Reading:
    """Return the matrix, which has no labels."""
    first = text.lstrip()[:200].partition("\n")[0]
    banner = _BANNER.fullmatch(first)
    if banner is None:
        raise source.error(
            "expected '%%MatrixMarket matrix', then coordinate or array, then real, integer or "
            f"pattern, then general or symmetric; not {first!r}",
            1,
        )
    storage, field, symmetry = map(str.lower, banner.groups())
    numbered = enumerate(text.split("\n"), 1)
    rows = [spaced_row(k, line) for k, line in numbered if line.lstrip()[:1] not in "%"]
    if not rows:
        raise source.error("the line with the matrix's size is missing", text.count("\n") + 1)
    size, body = rows[0], rows[1:]
    is_sparse, symmetric = storage == "coordinate", symmetry == "symmetric"
    if not re.fullmatch(r"\d{1,18}( \d{1,18})" + ("{2}" if is_sparse else ""), size.text):
        wanted = "rows, columns and entries" if is_sparse else "rows and columns"
        raise source.error(f"expected the numbers of {wanted}, not {quoted(size.text)}", size.line)
    height, width, *stated = map(int, size.cells())
    if symmetric and height != width:
        raise source.error(f"a symmetric matrix cannot be {height:,} by {width:,}", size.line)
    count = stated[0] if is_sparse else height * (height + 1) // 2 if symmetric else height * width
    if count != len(body):
        cause = f"the header claims {count:,} entries, but the file holds {len(body):,}"
        raise source.error(cause, size.line)
    what = f"a matrix of {height:,} by {width:,}"
    check_memory(source, BYTES_PER_POINT * max(height, width), what, size.line)
    numbers = _parse_entries(source, body, (2 if field == "pattern" else 3) if is_sparse else 1)
    kind = source.options.kind
    if not is_sparse:
        return Reading(
            Matrix(_from_column_major(numbers[:, 0], height, width, symmetric), None, kind), "mtx"
        )
    entries = _coordinate_entries(source, body, numbers, (height, width))
    entries = entries.to_lower_triangle() if symmetric else entries
    # SciPy adds up an entry that comes twice, and other programs take it once.
    entries = without_duplicate_entries(
        source, entries, allow_equal=symmetric or field == "pattern"
    )
    entries = entries.with_mirror_images() if symmetric else entries
    values = as_sparse(source, entries, (height, width))
    if height == width and field != "pattern":
        source.assume_kind("similarity", "a sparse matrix")
    return Reading(Matrix(values, None, kind), "mtx", entries.locate)


def _parse_entries(source: Source, body: list[Row], width: int) -> Array:
    for row in body:
        if row.width != width:
            raise row_length_error(source, row, width)
    return parse_numbers(source, body, range(width), SPACE)


def _from_column_major(numbers: Array, height: int, width: int, symmetric: bool) -> Array:
    """Return the matrix whose entries, or those of its lower triangle, are listed by columns."""
    if not symmetric:
        return np.ascontiguousarray(numbers.reshape(width, height).T)
    square = np.empty((height, width), numbers.dtype)
    square[~np.tri(height, k=-1, dtype=bool)] = numbers
    mirror_triangle(square, UPPER)
    return square


def _coordinate_entries(
    source: Source, body: list[Row], numbers: Array, shape: tuple[int, int]
) -> Entries:
    """Return the `Entries` of a coordinate file, with the indices checked and counted from 0."""
    indices = numbers[:, :2]
    with np.errstate(invalid="ignore"):
        bad = nan_mask(indices) | (indices < 1) | (indices > shape) | (indices % 1 != 0)
    if bad.any():
        k, axis = np.argwhere(bad)[0].tolist()
        cause = f"{quoted(body[k].cell(axis))} is not an index from 1 to {shape[axis]:,}"
        raise source.error(cause, body[k].line, axis + 1)
    rows, columns = indices.astype(np.int64).T - 1
    values = numbers[:, 2] if numbers.shape[1] > 2 else np.ones(len(body))
    return Entries(rows, columns, values, np.array([row.line for row in body], dtype=np.int64))
