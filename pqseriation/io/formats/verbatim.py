"""CSV whose labels are taken exactly as they stand, which `write` uses where it has to.

The ordinary reader strips labels, leaves out totals and refuses empty or repeated labels. A corner
cell such as "verbatim table" or "verbatim similarity: site" turns that off. To other programs it
is only the name of the column of labels.
"""

import csv
import re
from collections.abc import Hashable, Sequence
from io import StringIO
from typing import Any

from pqseriation.io.source import Reading, Source
from pqseriation.io.tabular import read_delimited_text
from pqseriation.io.text.cells import KIND_NAMES, as_label, escape_formula, unescape_formula
from pqseriation.io.text.numbers import parse_numbers
from pqseriation.io.text.rows import NUL_SEPARATOR, make_row, row_length_error
from pqseriation.io.text.words import is_total_heading
from pqseriation.matrix import Matrix

_VERBATIM_MARK = r"verbatim (table|matrix|similarity|dissimilarity)"


def is_needed(labels: Sequence[Hashable]) -> bool:
    """Return whether these labels need verbatim CSV, as the usual reader would not restore them."""
    texts = list(map(str, labels))
    return len(set(texts)) < len(texts) or any(
        not text or text != as_label(escape_formula(text)).strip() or is_total_heading(text)
        for text in texts
    )


def is_verbatim(text: str) -> bool:
    """Return whether the corner cell starts with the verbatim mark."""
    return bool(re.match(rf'"?{_VERBATIM_MARK}[:,\t]', text))


def read_verbatim(source: Source, text: str) -> Any:
    """Return the matrix or the table, with its labels exactly as they were written.

    With an option such as `use`, `drop` or `labels`, the usual reader is called instead.
    """
    options = source.options
    if options.use or options.drop or options.drop_rows or options.repeats or options.labels:
        return read_delimited_text(source, text)
    delimiter = "\t" if re.match(r'(?:"(?:[^"]|"")*+"|[^,\t]*)\t', text) else ","
    (_, (corner, *names)), *lines = _records(source, text, delimiter)
    rows = [
        make_row(line, NUL_SEPARATOR.join(["_", *cells[1:]]), NUL_SEPARATOR)
        for line, cells in lines
    ]
    if not rows or not names:
        raise source.error("there are labels, but no numbers")
    for row in rows:
        if row.span != len(names) + 1:
            raise row_length_error(source, row, len(names) + 1)
    values = parse_numbers(source, rows, range(1, len(names) + 1), delimiter)
    form, _, corner = corner.removeprefix("verbatim ").partition(": ")
    labels, columns = (
        [unescape_formula(cells[0]) for _, cells in lines],
        list(map(unescape_formula, names)),
    )
    is_table = form == "table" or source.needs_table
    own = columns if is_table or columns != labels else None
    matrix = Matrix(values, labels, options.kind or KIND_NAMES.get(form), columns=own)
    format = "table" if is_table else "matrix"
    return Reading(matrix, format, lambda i, j: (rows[i].line, j + 2), corner)


def _records(source: Source, text: str, delimiter: str) -> list[tuple[int, list[str]]]:
    """Return each record's line and cells, without the empty rows and columns of a spreadsheet.

    `write` puts an empty label in quotes, so an unquoted empty cell is no label.
    """
    raw, reader = text.split("\n"), csv.reader(StringIO(text, newline=""), delimiter=delimiter)
    try:
        records = [
            (reader.line_num, own) for own in reader if raw[reader.line_num - 1].strip(" ,\t")
        ]
    except csv.Error as error:
        raise source.error(str(error), reader.line_num) from None
    line, header = records[0]
    width = len(header) - (len(raw[line - 1]) - len(raw[line - 1].rstrip(delimiter)))
    return [(line, own if any(own[width:]) else own[:width]) for line, own in records]
