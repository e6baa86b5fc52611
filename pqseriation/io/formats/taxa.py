"""What PHYLIP, NEXUS and MEGA share: a row of distances for each taxon, in one of a few shapes."""

import re
from typing import NamedTuple

import numpy as np

from pqseriation.io.grid.labelled_numbers import Axis, check_row_labels, nan_mask
from pqseriation.io.grid.row_shapes import LOWER, RECTANGLE, UPPER
from pqseriation.io.grid.triangles import mirror_triangle
from pqseriation.io.limits import check_cell
from pqseriation.io.source import Place, Reading, Source
from pqseriation.io.text.numbers import parse_numbers
from pqseriation.io.text.rows import SPACE, Row, make_row
from pqseriation.matrix import Matrix


class StoredPart(NamedTuple):
    """The part of the square that a file holds."""

    half: int  # LOWER, UPPER, or RECTANGLE for both
    diagonal: bool

    def length(self, i: int, n: int) -> int:
        """Return the number of values in row `i` of `n`."""
        return {LOWER: i, UPPER: n - 1 - i, RECTANGLE: n - 1}[self.half] + self.diagonal


def distance_row(line: int, cells: list[str]) -> Row:
    """Return a row of a dummy name and these distances, so that column numbers stay right."""
    return make_row(line, SPACE.join(["name", *cells]), SPACE)


def read_distances(
    source: Source, names: list[str], rows: list[Row], shape: StoredPart, format: str
) -> Reading:
    """Return the square matrix for rows of distances that hold the part `shape` of it.

    Unless the user states the kind, it is dissimilarity if the diagonal is 0 or absent.
    """
    n = len(rows)
    for name, row in zip(names, rows, strict=True):
        check_cell(source, name, row.line, 1)
    check_row_labels(source, Axis(names, [row.line for row in rows]))
    values = parse_numbers(source, rows, range(1, n + 1), SPACE)
    for i, numbers in enumerate(values):
        if shape.half == UPPER:
            numbers[i:] = numbers[: n - i].copy()
        if not shape.diagonal:
            numbers[i:] = [np.nan, *numbers[i:-1]]
    if shape.half != RECTANGLE:
        mirror_triangle(values, shape.half)
    diagonal = np.diagonal(values)
    kind = source.options.kind
    if (
        format == "phylip" and n > 1 and nan_mask(diagonal).all()
    ):  # some programs write sequence identities, which are similarities, in this form too
        source.assume_kind("dissimilarity", "a PHYLIP matrix with no diagonal")
    if (nan_mask(diagonal) | (diagonal == 0)).all():
        kind = kind or "dissimilarity"
        np.fill_diagonal(values, 0)

    def locate(i: int, j: int) -> Place:
        return rows[{LOWER: max(i, j), UPPER: min(i, j), RECTANGLE: i}[shape.half]].line, None

    return Reading(Matrix(values, names, kind), format, locate)


def without_comments(source: Source, text: str, *, has_quotes: bool) -> str:
    """Return the text without comments in square brackets, which may nest. Line numbers are kept.

    If `has_quotes`, a bracket within single quotes does not start a comment.
    """
    quotation = r"|(?<![^\s=;\]])'(?:[^']|'')*+'" if has_quotes else ""
    outside, inside = re.compile(r"\[" + quotation), re.compile(r"[\[\]]")
    pieces, kept_from, position, depth = [], 0, 0, 0
    while found := (inside if depth else outside).search(text, position):
        position = found.end()
        if found[0] == "[" and not depth:
            pieces.append(text[kept_from : found.start()])
            kept_from = found.start()
        depth += {"[": 1, "]": -1}.get(found[0], 0)
        if found[0] == "]" and not depth:
            pieces.append("\n" * text.count("\n", kept_from, position) or " ")
            kept_from = position
    if depth:
        raise source.error("this comment's [ is never closed", text.count("\n", 0, kept_from) + 1)
    return "".join([*pieces, text[kept_from:]])
