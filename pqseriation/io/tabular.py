"""Read delimited rows of cells. This is the default when no other format is recognized."""

from typing import Any

from pqseriation.io.columns import apply_drop_rows, select_columns, without_repeated_headers
from pqseriation.io.detection import detect_rows_format, with_commented_header
from pqseriation.io.formats import orders
from pqseriation.io.formats.cover import convert_cover_codes
from pqseriation.io.formats.edges import read_edges, without_attributes
from pqseriation.io.formats.excel import refuse_unsaved_formulas
from pqseriation.io.formats.genomic_pairs import as_plain_pairs
from pqseriation.io.formats.qtl import genotype_rows, marker_dissimilarities
from pqseriation.io.formats.sets import read_sets
from pqseriation.io.grid.reader import read_grid
from pqseriation.io.source import Reading, Source
from pqseriation.io.text.rows import Row, check_lengths, split_rows
from pqseriation.io.text.words import without_percent_signs


def read_delimited_text(source: Source, text: str) -> Any:
    """Split a text into rows of cells, and read those."""
    rows, delimiter = split_rows(source, without_attributes(text))
    options = source.options
    is_undecided = not (options.format or options.labels or source.has_suffix(".sets"))
    if is_undecided and source.accepts_tree and orders.are_orders(source, rows):
        source.note("every line holds the same items, so the lines are taken as orders")
        return orders.read_orders(source, text)
    return read_rows(source, with_commented_header(source, text, rows, delimiter), delimiter)


def read_labelled_table(source: Source, rows: list[Row]) -> Reading:
    """Read rows as a table with a header and row labels, for formats such as BIOM and Cornell."""
    source.options = source.options._replace(format="table", labels="both", decimal=".")
    return read_rows(source, rows, "\t")


def read_rows(source: Source, rows: list[Row], delimiter: str) -> Reading:
    """Return the matrix, the table, the edges or the sets that some rows hold."""
    check_lengths(source, rows)
    if not rows:
        raise source.error("there is nothing in it but comments and empty cells")
    rows = as_plain_pairs(source, without_repeated_headers(source, rows))
    genotypes = genotype_rows(source, rows)
    whole = apply_drop_rows(source, genotypes or rows)
    typed = select_columns(source, whole)
    if not typed:
        raise source.error("there is nothing in the columns that are left")
    refuse_unsaved_formulas(source, typed)
    if genotypes:
        return marker_dissimilarities(source, read_grid(source, typed, "\t", as_table=True))
    rows = convert_cover_codes(source, without_percent_signs(typed))
    found = source.options.format
    if found in (None, "xlsx"):
        found = "table" if source.options.repeats else detect_rows_format(source, rows, whole)
    if found == "edges":
        return read_edges(source, rows, delimiter)
    if found == "long":
        from pqseriation.io.formats.long import read_long

        return read_long(source, rows, delimiter)
    if found == "sets":
        return read_sets(source, typed)
    is_table = found == "table" or bool(source.options.cover or source.options.repeats)
    return read_grid(source, rows, delimiter, as_table=is_table or source.needs_table)
