"""Read a PHYLIP distance matrix: the number of taxa, then each one's name and distances."""

import re
from collections.abc import Callable
from itertools import product
from typing import TypeAlias

from pqseriation._runtime.messages import Option, Remedy, counted
from pqseriation.io.formats.taxa import StoredPart, distance_row, read_distances
from pqseriation.io.grid.row_shapes import LOWER, RECTANGLE, UPPER
from pqseriation.io.source import Reading, Source, quoted
from pqseriation.io.text.cells import as_label, is_missing, is_number, is_word
from pqseriation.io.text.rows import Row

STRICT_NAME_WIDTH = 10  # characters

_Line: TypeAlias = tuple[int, str]
_NameSplitter: TypeAlias = Callable[[str, int], tuple[str, list[str]]]

_SHAPES = [  # the usual ones first, since the first that fits is taken
    StoredPart(RECTANGLE, True),
    StoredPart(LOWER, False),
    StoredPart(UPPER, False),
    StoredPart(LOWER, True),
    StoredPart(UPPER, True),
]


class _WrongLayout(Exception):
    """The file does not fit the matrix shape and the style of names that were tried.

    Its `args` are the line number and the cause.
    """


def _split_one_word_name(line: str, needed: int) -> tuple[str, list[str]]:
    name, *cells = line.split()
    return name, cells


def _split_fixed_width_name(line: str, needed: int) -> tuple[str, list[str]]:
    return line[:STRICT_NAME_WIDTH].strip(), line[STRICT_NAME_WIDTH:].split()


def _split_multiword_name(line: str, needed: int) -> tuple[str, list[str]]:
    """Split a line into a name, which may hold spaces, and up to `needed` distances after it.

    The remaining distances may follow on the next line.
    """
    words = line.split()
    start = len(words)
    while start > max(1, len(words) - needed) and not is_word(words[start - 1]):
        start -= 1
    return " ".join(words[:start]), words[start:]


def _nonblank_lines(text: str) -> list[_Line]:
    numbered = enumerate(text.split("\n"), 1)
    return [(k, line) for k, line in numbered if line.strip() and not line.startswith("# ")]


def looks_like_phylip(source: Source, text: str) -> bool:
    """Return whether the text starts like a PHYLIP matrix, with a count alone on its first line.

    An unlabelled lower triangle also starts with a single number, so the next lines are checked
    too.
    """
    lines = [line for _, line in _nonblank_lines(text[:100_000])[:4]]
    if source.needs_table or len(lines) < 2 or not re.fullmatch(r"\s*[1-9]\d*\s*", lines[0]):
        return False
    words = [line.split() for line in lines]
    if all(len(row) == k and all(map(is_number, row)) for k, row in enumerate(words, 1)):
        return all(_is_zero(row[-1]) for row in words[1:])  # numbered taxa, with their diagonal
    is_spaced = len(last := words[-1]) > 2 and all(map(is_number, last[-2:]))  # commas are in names
    has_cells = any(re.search(r"[,;](?!\d+(\s|$))", line) for line in lines)
    return (is_spaced or not has_cells) and any(len(row) > 1 for row in words)


def read_phylip(source: Source, text: str) -> Reading:
    """Return the square matrix. Its kind is dissimilarity if its diagonal is 0 or absent."""
    (line, count), *lines = _nonblank_lines(text) or [(1, "")]
    if not re.fullmatch(r"\d{1,18}", count.strip()) or not int(count):
        raise source.error(f"expected the number of taxa, not {quoted(count.strip())}", line)
    n = int(count)
    if n > len(lines) or n * (n - 1) > len(text):
        raise source.error(f"the header claims {n:,} taxa, more than the file holds", line)
    misfits = []
    cuts = _split_one_word_name, _split_fixed_width_name, _split_multiword_name
    for is_strict, cut, shape in product((True, False), cuts, _SHAPES):
        try:
            names, rows = _parse_layout(lines, n, cut, shape, is_strict)
        except _WrongLayout as misfit:
            misfits.append(misfit.args)
        else:
            return read_distances(source, names, rows, shape, "phylip")
    line, cause = max(misfits, key=lambda misfit: misfit[0])
    raise source.error(
        cause + Remedy("; if this is no PHYLIP file, say {}", Option("format", "matrix")), line
    )


def _parse_layout(
    lines: list[_Line], n: int, cut: _NameSplitter, shape: StoredPart, is_strict: bool
) -> tuple[list[str], list[Row]]:
    """Return the names and the rows of distances, or raise `_WrongLayout` if they do not fit.

    `cut` splits a line into its name and its distances. Unless `is_strict`, a constant diagonal or
    wide spacing is accepted as evidence that an integer at the end of a name is part of that name.
    """
    names, rows = [], []
    diagonal = set()
    k = 0
    for i in range(n):
        if k == len(lines):
            raise _WrongLayout(lines[-1][0] + 1, f"the file ends after {i:,} of {n:,} taxa")
        needed = shape.length(i, n)
        number, line = lines[k]
        name, cells = cut(line, needed)
        k += 1
        while len(cells) < needed and k < len(lines) and not is_word(lines[k][1].split(None, 1)[0]):
            cells += lines[k][1].split()
            k += 1
        if len(cells) != needed:
            found = counted(len(cells), "distance")
            raise _WrongLayout(number, f"{quoted(name)} has {found}, not {needed:,}")
        if shape.diagonal:
            own = cells[0 if shape.half == UPPER else i]
            diagonal.add("0" if _is_zero(own) or is_missing(own) else own)
        has_constant_diagonal = len(diagonal) == 1
        if shape.diagonal and shape.half != RECTANGLE and not has_constant_diagonal:
            raise _WrongLayout(0, "")
        is_clear = not is_strict and (
            has_constant_diagonal if shape.diagonal else _has_wide_gap_after(name, line)
        )
        if _name_includes_distance(name, cells, is_clear):
            raise _WrongLayout(0, "")
        if cells and is_word(cells[0]) and cut is not _split_multiword_name and i == 0:
            raise _WrongLayout(number, f"{quoted(cells[0])} is not a number")
        names.append(as_label(name))
        rows.append(distance_row(number, cells))
    if k < len(lines):
        raise _WrongLayout(
            lines[k][0], f"there is more after the {n:,} taxa that the header claims"
        )
    return names, rows


def _is_zero(cell: str) -> bool:
    return not cell.strip("0.,")


def _name_includes_distance(name: str, cells: list[str], is_clear: bool) -> bool:
    """Return whether a number at the end of a name, as in "Taxon 3", is more likely a distance."""
    numbers = [word for word in name.split()[1:] if is_number(word)]
    if not numbers or not all(map(str.isdecimal, numbers)):
        return bool(numbers)
    return not is_clear and (len(numbers) > 1 or any(map(str.isdecimal, cells)))


def _has_wide_gap_after(name: str, line: str) -> bool:
    """Return whether single spaces stand within a name, and a tab or several spaces after it."""
    return re.split(r"\t|  ", line.strip(), maxsplit=1)[0].rstrip() == name
