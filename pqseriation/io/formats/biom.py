"""Read a BIOM 1.0 table, which is JSON."""

import re
from typing import Any

import numpy as np

from pqseriation._runtime.forks import loading
from pqseriation.io.limits import check_memory
from pqseriation.io.source import Reading, Source
from pqseriation.io.tabular import read_labelled_table
from pqseriation.io.text.containers import parser_errors_reported
from pqseriation.io.text.rows import NUL_SEPARATOR, make_row
from pqseriation.matrix import Matrix

MAX_DENSE_CELLS = 250_000  # cells; a larger sparse table stays sparse
_SIGNATURE = r'"matrix_type"\s*:|"format"\s*:\s*"Biological Observation'


def looks_like_biom(text: str) -> bool:
    """Return whether the text is a JSON object with one of the format's own fields."""
    return bool(re.match(r'\s*\{\s*"', text) and re.search(_SIGNATURE, text))


def read_biom(source: Source, text: str) -> Reading:
    """Return the table of the observations by the samples."""
    import json

    with parser_errors_reported(source, "a BIOM table"):
        table = json.loads(text)
        if absent := [key for key in ("rows", "columns", "data") if key not in table]:
            raise source.error(f"this is a BIOM table, but it has no field {absent[0]!r}")
        labels, names = ([str(own["id"]) for own in table[side]] for side in ("rows", "columns"))
        n, m = len(labels), len(names)
        cells: list[list[Any]] = table["data"]
        if table.get("matrix_type") != "dense":
            sparse, options = _sparse_table(source, cells, n, m), source.options
            picks = options.use or options.drop or options.drop_rows or options.repeats
            if n * m > MAX_DENSE_CELLS and not picks and (len({*labels}), len({*names})) == (n, m):
                return Reading(Matrix(sparse, labels, columns=names), "table")
            check_memory(source, 16 * n * m, f"a table of {n:,} by {m:,}")
            cells = sparse.toarray().tolist()
        if len(cells) != n or any(len(row) != m for row in cells):
            raise source.error(f"the data do not have the {n:,} by {m:,} cells that are named")
        lines = [["", *names], *([a, *map(str, row)] for a, row in zip(labels, cells, strict=True))]
    rows = [make_row(k, NUL_SEPARATOR.join(line), NUL_SEPARATOR) for k, line in enumerate(lines, 1)]
    return read_labelled_table(source, rows)


def _sparse_table(source: Source, entries: list[list[Any]], n: int, m: int) -> Any:
    with loading:
        from scipy.sparse import csr_array

    for i, j, _ in entries:
        if not (0 <= i < n and 0 <= j < m):
            raise source.error(f"the entry [{i}, {j}] is outside the {n:,} by {m:,} table")
    rows, columns, values = np.array(entries, float).reshape(-1, 3).T
    return csr_array((values, (rows.astype(int), columns.astype(int))), shape=(n, m))
