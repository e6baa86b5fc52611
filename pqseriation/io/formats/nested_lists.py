"""Read a list of lists, as JSON and Python write it, or one bracketed list a line."""

import re
from typing import Any

from pqseriation._runtime.messages import Option, Remedy
from pqseriation.io.source import Reading, Source
from pqseriation.io.tabular import read_rows
from pqseriation.io.text.containers import parser_errors_reported
from pqseriation.io.text.rows import HEAD_LENGTH, NUL_SEPARATOR, make_row

_VALUE = r"""(?:"[^"]*"|'[^']*'|[-+.\w]+)"""
_NESTED = rf"\s*\[\s*[\[(]\s*{_VALUE}\s*(?:,|\]\s*,)"
_LIST_A_LINE = rf"\s*(?:[\[(]{_VALUE}(?:, *{_VALUE})++[\])],? *(?:\n|\Z)){{2}}"


def are_nested_lists(text: str) -> bool:
    """Return whether the text starts as a list of lists, or with two lines that are lists."""
    return bool(re.match(_NESTED, text[:HEAD_LENGTH]) or re.match(_LIST_A_LINE, text))


def _parse(text: str) -> Any:
    import ast
    import json

    if not re.match(_NESTED, text[:HEAD_LENGTH]):
        text = "[" + ",".join(filter(None, (line.strip(" ,") for line in text.split("\n")))) + "]"
    try:
        return json.loads(text)
    except ValueError as error:
        try:
            return ast.literal_eval(text.strip())
        except (ValueError, SyntaxError):
            raise error from None


def read_nested_lists(source: Source, text: str) -> Reading:
    """Read each inner list as a row of cells, or as a set if the lists differ in length."""
    with parser_errors_reported(source, "a list of lists"):
        lists = _parse(text)
        for row in lists:
            if isinstance(row, str) or any(isinstance(cell, list | tuple | dict) for cell in row):
                raise ValueError("each inner list must hold only numbers or names")
    cells = (["" if cell is None else str(cell) for cell in row] for row in lists)
    rows = [make_row(k, NUL_SEPARATOR.join(row), NUL_SEPARATOR) for k, row in enumerate(cells, 1)]
    options, lengths = source.options._replace(decimal="."), set(map(len, lists))
    if not any(isinstance(cell, str) for row in lists for cell in row):
        options = options._replace(labels=options.labels or "none")
        if options.format is None and lengths == {2} and len(lists) > 2:
            advice = Remedy("; if they are edges, say {}", Option("format", "edges"))
            source.note("the pairs are read as rows" + advice)
    is_triangle = [len(row) for row in lists] in (sorted(lengths), sorted(lengths, reverse=True))
    if options.format is None and len(lengths) > 1 and not is_triangle:
        source.note("the lists differ in length, so each is read as a set")
        options = options._replace(format="sets")
    source.options = options
    return read_rows(source, [row for row in rows if row.width], "\t")
