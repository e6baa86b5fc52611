"""Read gene sets in the GMT format: a name, a description and the members, between tabs."""

import re

from pqseriation.io.formats.sets import read_sets
from pqseriation.io.source import Reading, Source
from pqseriation.io.text.rows import HEAD_LENGTH, SAMPLE_SIZE, content_lines, make_row


def looks_like_gmt(source: Source, text: str) -> bool:
    """Return whether each line has a name, then a link, "na" or nothing, and then members."""
    lines = [line for _, line in content_lines(text[: 5 * HEAD_LENGTH])[:SAMPLE_SIZE]]
    lines = lines[:-1] if len(text) > 5 * HEAD_LENGTH else lines
    start = r"[^\t]+\t(?:https?://[^\t]+\t\S|(?:na|NA|)\t[A-Za-z]\w)"
    is_ragged = len({line.count("\t") for line in lines}) > 1
    if source.options.labels or not is_ragged or not all(re.match(start, own) for own in lines):
        return False
    cells = [line.split("\t")[2:] for line in lines]
    return all(len({*own}) == len(own) and all(own) for own in cells)


def read_gmt(source: Source, text: str) -> Reading:
    """Return the sets as a sparse 0/1 table, labelled by their names."""
    lines = enumerate(text.split("\n"), 1)
    rows = [make_row(k, line, "\t") for k, line in lines if line.strip() and line[0] != "#"]
    for row in rows:
        if row.span < 2:
            raise source.error("a set needs a name and a description, with tabs between", row.line)
    sets = [row.cells()[2:] for row in rows]
    if all(re.fullmatch(r".+,[-\d.]+|", cell) for cells in sets for cell in cells):
        source.note("the weight after each member's comma is ignored")
        sets = [[cell.rpartition(",")[0] for cell in cells] for cells in sets]
    source.options, source.is_format_stated = source.options._replace(labels="rows"), True
    named = [row.with_cells([row.first, *cells]) for row, cells in zip(rows, sets, strict=True)]
    return read_sets(source, named)
