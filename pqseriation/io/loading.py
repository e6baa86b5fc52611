"""Open a file, find its format, and hand it to that format's reader."""

import os
import re
import sys
from io import BytesIO
from typing import IO, TYPE_CHECKING, TypeAlias

import numpy as np

from pqseriation._runtime.messages import Option
from pqseriation.errors import InputError, check_choice
from pqseriation.io.advice import with_tried_advice
from pqseriation.io.columns import chosen_columns, chosen_rows, without_second_headers
from pqseriation.io.detection import rows_format, with_commented_header
from pqseriation.io.formats import ballots, trees
from pqseriation.io.formats.arrays import read_npy, read_npz
from pqseriation.io.formats.biom import biom_rows, looks_like_biom
from pqseriation.io.formats.cornell import cornell_rows, looks_like_cornell
from pqseriation.io.formats.cover import with_cover
from pqseriation.io.formats.edges import read_edges, without_attributes
from pqseriation.io.formats.excel import refuse_unsaved, sheet_rows
from pqseriation.io.formats.foreign import refuse_foreign
from pqseriation.io.formats.genomic_pairs import as_plain_pairs
from pqseriation.io.formats.market import looks_like_market, read_market
from pqseriation.io.formats.phylip import looks_like_phylip, read_phylip
from pqseriation.io.formats.qtl import between_markers, genotype_rows
from pqseriation.io.formats.sets import read_sets
from pqseriation.io.grid.as_matrix import is_table_of_counts
from pqseriation.io.grid.reader import read_grid
from pqseriation.io.mending import left_out_cells, mended
from pqseriation.io.points import with_points_dropped
from pqseriation.io.source import Options, Reading, Source, Wanted
from pqseriation.io.text import containers
from pqseriation.io.text.decoding import decode
from pqseriation.io.text.rows import Row, check_lengths, split_rows
from pqseriation.io.text.words import without_percent_signs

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
_OF_PAIRS = ("edges", "phylip", "nexus", "mega")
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
        return _finished(own, _from_bytes(own, data))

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
        return _from_text(source, decode(source, data))
    archive = containers.open_zip(source, data)
    source.size = 2 * sum(member.file_size for member in archive.infolist())  # and slow to read
    is_workbook = "xl/workbook.xml" in archive.namelist()
    _check_stated(source, "xlsx" if is_workbook else "npz")
    if not is_workbook:
        return read_npz(source, archive)
    source.options = source.options._replace(decimal=source.options.decimal or ".")
    return _from_rows(source, sheet_rows(source, data, archive), "\t")


def _from_text(source: Source, text: str) -> Loaded:
    stated = source.options.format
    is_nexus = stated == "nexus" or (stated is None and re.match(r"(?i)\s*#nexus\b", text))
    _check_stated(source, "nexus" if is_nexus else "text")
    if not text or text.isspace():
        raise source.error("the file is empty")
    if is_nexus:
        from pqseriation.io.formats.nexus import read_nexus

        return read_nexus(source, text)
    if stated == "mega" or (stated is None and re.match(r"(?i)\s*#mega\s*[\n!]", text)):
        from pqseriation.io.formats.mega import read_mega

        return read_mega(source, text)
    if stated in (None, "table") and (looks_like_biom(text) or looks_like_cornell(text)):
        rows = (biom_rows if looks_like_biom(text) else cornell_rows)(source, text)
        source.options = source.options._replace(format="table", labels="both", decimal=".")
        return _from_rows(source, rows, "\t")
    is_newick = source.has_suffix(".nwk", ".newick", ".nhx") or trees.looks_like_newick(text)
    if stated == "newick" or (stated in (None, "tree") and is_newick):
        return trees.read_newick(source, text)
    if stated == "orders" or (stated in (None, "tree") and trees.looks_like_grimm(text)):
        return trees.read_orders(source, text)
    has_header = re.search(r"(?m)^# (?:DATA TYPE|NUMBER ALTERNATIVES):", text[:5000])
    is_preflib = has_header or source.has_suffix(".soc", ".soi", ".toc", ".toi", ".cat")
    if stated == "preflib" or (stated is None and is_preflib):
        return ballots.read_preflib(source, text)
    if stated == "pabulib" or (stated is None and re.match(r"\s*META;*\s+key;value", text)):
        return ballots.read_pabulib(source, text)
    if stated is None:
        refuse_foreign(source, text)
    if stated == "mtx" or (stated in (None, "table") and looks_like_market(text)):
        return read_market(source, text)
    if stated == "phylip" or (
        stated is None and not source.needs_table and looks_like_phylip(text)
    ):
        return read_phylip(source, text)
    if stated == "tree" or (stated is None and trees.looks_like_saved_tree(text)):
        return trees.read_tree(source, text)
    rows, delimiter = split_rows(source, without_attributes(text))
    may_be_orders = stated is None and not (source.needs_table or source.has_suffix(".sets"))
    if may_be_orders and rows and trees.are_orders(rows):
        source.note("every line holds the same items, so the lines are taken as orders")
        return trees.read_orders(source, text)
    return _from_rows(source, with_commented_header(source, text, rows, delimiter), delimiter)


def _from_rows(source: Source, rows: list[Row], delimiter: str) -> Reading:
    check_lengths(source, rows)
    if not rows:
        raise source.error("there is nothing in it but comments and empty cells")
    rows = as_plain_pairs(source, without_second_headers(source, rows))
    genotypes = genotype_rows(source, rows)
    typed = chosen_columns(source, chosen_rows(source, genotypes or rows))
    if not typed:
        raise source.error("there is nothing in the columns that are left")
    refuse_unsaved(source, typed)
    if genotypes:
        return between_markers(source, read_grid(source, typed, "\t", as_table=True))
    rows = with_cover(source, without_percent_signs(typed))
    found = source.options.format
    if found in (None, "xlsx"):
        found = "table" if source.options.repeats else rows_format(source, rows)
    if found == "edges":
        return read_edges(source, rows, delimiter)
    if found == "long":
        from pqseriation.io.formats.long import read_long

        return read_long(source, rows, delimiter)
    if found == "sets":
        return read_sets(source, typed)
    is_table = found == "table" or bool(source.options.cover or source.options.repeats)
    return read_grid(source, rows, delimiter, as_table=is_table or source.needs_table)
