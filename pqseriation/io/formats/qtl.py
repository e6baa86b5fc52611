"""Read the genotypes in R/qtl's CSV form.

Under the header, a line gives each marker's chromosome, and perhaps another its position. Both are
empty for the phenotypes, which come first. Then each individual has a line.
"""

import re

import numpy as np

from pqseriation.io.limits import check_memory
from pqseriation.io.source import Reading, Source, join_names
from pqseriation.io.text.cells import is_missing, is_word
from pqseriation.io.text.rows import SAMPLE_SIZE, Row, row_length_error
from pqseriation.matrix import Matrix

_GENOTYPE = r"(not )?[A-Z][A-Z\d]?"
_CHROMOSOME = r"(?i:chr|lg)?[\W_]?(\d[\d.]*[A-Za-z]{0,2}|[IV][IVX]*|X[IVX]+)"
_ALLELE_DOSAGES = {
    "A": "0",
    "H": "1",
    "B": "2",
    "C": "NA",
    "D": "NA",
}  # C is "not A", and D "not B"


def genotype_rows(source: Source, rows: list[Row]) -> list[Row] | None:
    """Convert an R/qtl file to rows of allele dosages, or return None for any other file.

    The dosage (0, 1 or 2) is an individual's number of copies of the second allele at a marker.
    """
    if (
        source.options.format not in (None, "table", "csv", "xlsx")
        or len(rows) < 4
        or rows[1].first
    ):
        return None
    header, chromosomes = rows[0].cells(), rows[1].cells()
    start = next(k for k, cell in enumerate(chromosomes) if cell)
    body = rows[2 if any(rows[2].cells(start)) else 3 :]
    sample = [
        cell for row in body[:SAMPLE_SIZE] for cell in row.cells()[start:] if not is_missing(cell)
    ]
    is_mapped = len(header) == len(chromosomes) > start + 1 and all(chromosomes[start:])
    genotypes = sum(bool(re.fullmatch(_GENOTYPE, cell)) for cell in sample)
    if not is_mapped or 4 * genotypes <= 3 * len(sample):  # a few wrong codes are named below
        return None
    if not any(re.fullmatch(_CHROMOSOME, own) for own in chromosomes) or {*sample} <= {*"XYN"}:
        return None
    for row in body:
        if not row.width <= len(header) <= row.span:
            raise row_length_error(source, row, len(header))
    calls = [row.cells()[start:] + [""] * (len(header) - max(start, row.width)) for row in body]
    doses = _allele_dosages(
        source, {cell for cells in calls for cell in cells if not is_missing(cell)}
    )
    source.left_out += header[:start]
    source.move_columns([0, *range(start, len(header))])
    source.options = source.options._replace(labels="both")
    lines = ([str(k), *(doses.get(c, "NA") for c in cells)] for k, cells in enumerate(calls, 1))
    top = rows[0].with_cells(["", *header[start:]])
    return [top, *(row.with_cells(cells) for row, cells in zip(body, lines, strict=True))]


def _allele_dosages(source: Source, codes: set[str]) -> dict[str, str]:
    """Return a dict from each genotype code to its number of copies of the second allele."""
    codes = {code for code in codes if not code.startswith("not ")}  # their doses are unknown
    alleles = sorted({*"".join(codes)})
    if codes <= _ALLELE_DOSAGES.keys():
        return _ALLELE_DOSAGES
    if len(alleles) == 2 and all(is_word(code) and len(code) == 2 for code in codes):
        return {code: str(code.count(alleles[1])) for code in codes}
    raise source.error(
        f"this is an R/qtl file, but its genotypes ({join_names(sorted(codes))}) are neither A, "
        "H and B nor pairs of two letters; write them so, or save R/qtl's pull.rf as CSV"
    )


def marker_dissimilarities(source: Source, table: Reading) -> Reading:
    """Return the dissimilarities between markers, or `table` itself if the caller needs a table.

    A dissimilarity is the mean absolute difference of two markers' dosages, over the individuals
    typed at both, divided by the range of the dosages.
    """
    if source.needs_table or source.options.format == "table":
        source.note("read as R/qtl's genotypes: how often each individual has the second allele")
        return table
    doses, m = table.matrix.values, table.matrix.values.shape[1]
    check_memory(source, 24 * m * m, f"the whole square of {m:,} markers")
    known = (doses == doses).astype(float)
    differences = np.zeros((m, m))
    for least in (1, 2):  # |a - b| is the number of thresholds that part a from b
        above = (doses >= least).astype(float)
        differences += above.T @ (known - above)
    spread = max(1, np.ptp(np.nan_to_num(doses[known > 0])) if known.any() else 1)
    with np.errstate(invalid="ignore"):
        shares = (differences + differences.T) / (spread * known.T @ known)
    np.fill_diagonal(shares, 0)
    source.note("read as R/qtl's genotypes: two markers are as far apart as their alleles differ")
    return Reading(Matrix(shares, table.matrix.columns, "dissimilarity"), "matrix")
