"""Read the DISTANCES block of a NEXUS file.

The format is that of Maddison, Swofford and Maddison (1997), as the documentation of commonnexus
quotes it, with the spellings that SplitsTree writes: `labels=left`, `labels=no`, `no diagonal`.
"""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from pqseriation._runtime.messages import counted
from pqseriation.io.formats.taxa import StoredPart, distance_row, read_distances, without_comments
from pqseriation.io.grid.row_shapes import LOWER, RECTANGLE, UPPER
from pqseriation.io.source import Reading, Source, join_names, quoted
from pqseriation.io.text.cells import as_label
from pqseriation.io.text.containers import choose_sheet

_WORD = re.compile(r"'(?:[^']|'')*+'|[;=]|[^\s;=]+")
_TRIANGLES = {"lower": LOWER, "upper": UPPER, "both": RECTANGLE}


class _Command(NamedTuple):
    """A NEXUS command: its first line number, and the words after its name, grouped by line."""

    line: int
    lines: list[tuple[int, list[str]]]

    def words(self) -> list[str]:
        return [word for _, words in self.lines for word in words]


class _TaxonRow(NamedTuple):
    name: str
    line: int
    cells: list[str]


_EMPTY_COMMAND = _Command(0, [])


def read_nexus(source: Source, text: str) -> Reading:
    """Return the distances. Every other block but TAXA is passed over."""
    block = _distances_block(source, _blocks(source, text))
    if "matrix" not in block:
        raise source.error("the DISTANCES block has no MATRIX", block["begin"].line)
    matrix, settings = block["matrix"], _settings(block)
    half = _TRIANGLES.get(settings.get("triangle", "lower"))
    if half is None:
        cause = f"TRIANGLE must be LOWER, UPPER or BOTH, not {quoted(settings['triangle'])}"
        raise source.error(cause, block["format"].line)
    shape = StoredPart(half, settings.get("diagonal") != "no")
    taxa = [_unquoted(word) for word in block.get("taxlabels", _EMPTY_COMMAND).words()]
    stated = settings.get("ntax", str(len(taxa)))
    if not re.fullmatch(r"0*[1-9]\d{0,17}", stated):
        raise source.error("neither NTAX nor TAXLABELS gives the number of taxa", matrix.line)
    n = int(stated)
    if n * (n - 1) > len(text):
        raise source.error(f"NTAX claims {n:,} taxa, more than the file holds", matrix.line)
    names = None
    if settings.get("labels") == "no":
        if len(taxa) != n:
            raise source.error(f"a MATRIX with no labels needs {n:,} TAXLABELS", matrix.line)
        names = taxa
    read = _interleaved_rows if settings.get("interleave", "no") != "no" else _sequential_rows
    records = list(read(source, matrix, names, [shape.length(i, n) for i in range(n)]))
    if len(records) != n:
        raise source.error(f"the MATRIX has {len(records):,} taxa, not {n:,}", matrix.line)
    rows, gap = [], settings.get("missing", "?")
    for i, (name, line, cells) in enumerate(records):
        if len(cells) != shape.length(i, n):
            found = counted(len(cells), "distance")
            raise source.error(f"{quoted(name)} has {found}, not {shape.length(i, n):,}", line)
        rows.append(distance_row(line, ["NA" if cell.lower() == gap else cell for cell in cells]))
    labels = _declared_names([record.name for record in records], taxa)
    return read_distances(source, labels, rows, shape, "nexus")


def _commands(source: Source, text: str) -> Iterator[tuple[str, _Command]]:
    """Yield the lower-case name and the contents of each command, skipping comments."""
    text = re.sub(r"(?i)#nexus", "", without_comments(source, text, has_quotes=True), count=1)
    name, command = "", _EMPTY_COMMAND
    for number, line in enumerate(text.split("\n"), 1):
        words = _WORD.findall(line)
        while words:
            end = words.index(";") if ";" in words else len(words)
            if end and not name:
                name, command = words[0].lower(), _Command(number, [(number, words[1:end])])
            elif end:
                command.lines.append((number, words[:end]))
            if name and end < len(words):
                yield name, command
                name = ""
            words = words[end + 1 :]
    if name and not name.startswith("end"):
        raise source.error(f"the command {quoted(name)} has no ; at its end", command.line)


def _blocks(source: Source, text: str) -> list[tuple[str, dict[str, _Command]]]:
    """Return the upper-case name of each block, with its commands keyed by name."""
    blocks: list[tuple[str, dict[str, _Command]]] = []
    for name, command in _commands(source, text):
        if name == "begin":
            blocks.append((" ".join(command.words()).upper(), {}))
        if blocks:
            blocks[-1][1][name] = command
    return blocks


def _distances_block(
    source: Source, blocks: list[tuple[str, dict[str, _Command]]]
) -> dict[str, _Command]:
    """Return the commands of the DISTANCES block, with those of its TAXA block as defaults."""
    found: dict[str, dict[str, _Command]] = {}
    taxa: dict[str | None, dict[str, _Command]] = {None: {}}
    for name, block in blocks:
        title = " ".join(map(_unquoted, block.get("title", _EMPTY_COMMAND).words()))
        if name == "TAXA":
            own = {key: it for key, it in block.items() if key in ("dimensions", "taxlabels")}
            taxa[None] = taxa[_normalize_name(title)] = own
        elif name == "DISTANCES":
            words = [
                _normalize_name(_unquoted(word))
                for word in block.get("link", _EMPTY_COMMAND).words()
            ]
            link = next((b for a, b in zip(words, words[2:], strict=False) if a == "taxa"), None)
            if link not in taxa and len(taxa) > 2:
                raise source.error(f"no TAXA block is called {link!r}", block["link"].line)
            key = title if title and title not in found else str(len(found) + 1)
            found[key] = taxa.get(link, taxa[None]) | block
    if not found:
        others = join_names([name for name, _ in blocks]) or "no block"
        way_on = "save the tree as Newick" if "TREES" in others else "compute the distances first"
        raise source.error(
            f"of a NEXUS file only a DISTANCES block is read, and this has {others}; {way_on}"
        )
    return found[choose_sheet(source, list(found), "DISTANCES block")]


def _settings(block: dict[str, _Command]) -> dict[str, str]:
    """Return the subcommands of DIMENSIONS and FORMAT. NODIAGONAL becomes diagonal=no."""
    words = [
        word for key in ("dimensions", "format") for word in block.get(key, _EMPTY_COMMAND).words()
    ]
    found = re.findall(r"(no ?)?(\w+)(?: = (\S+))?", " ".join(words).lower())
    return {
        key: "no" if no or value == "false" else _unquoted(value) or "yes"
        for no, key, value in found
    }


def _sequential_rows(
    source: Source, matrix: _Command, names: list[str] | None, lengths: list[int]
) -> Iterator[_TaxonRow]:
    """Yield the rows of a matrix that is not interleaved. Line breaks are ignored."""
    words = ((line, word) for line, some in matrix.lines for word in some)
    for i, length in enumerate(lengths):
        taken = list(islice(words, length + (names is None)))
        if names is None and not taken:
            return
        line, cells = taken[0][0] if taken else matrix.line, [word for _, word in taken]
        yield _TaxonRow(_unquoted(cells.pop(0)) if names is None else names[i], line, cells)
    if extra := next(words, None):
        line, word = extra
        raise source.error(
            f"{quoted(word)} comes after the last distance that NTAX and FORMAT call for", line
        )


def _interleaved_rows(
    source: Source, matrix: _Command, names: list[str] | None, lengths: list[int]
) -> Iterator[_TaxonRow]:
    """Return the rows of an interleaved matrix, in which each line continues one taxon's row."""
    if names is not None:
        raise source.error("an interleaved MATRIX is read only with its labels", matrix.line)
    records: dict[str, _TaxonRow] = {}
    for line, words in matrix.lines:
        if words:
            name = _unquoted(words[0])
            records.setdefault(_normalize_name(name), _TaxonRow(name, line, [])).cells.extend(
                words[1:]
            )
    return iter(records.values())


def _unquoted(word: str) -> str:
    is_quoted = len(word) > 1 and word[0] == word[-1] == "'"
    return as_label(word[1:-1].replace("''", "'") if is_quoted else word)


def _normalize_name(name: str) -> str:
    """Return a name as NEXUS compares it: in lower case, and with spaces for underscores."""
    return name.replace("_", " ").lower()


def _declared_names(names: list[str], taxa: list[str]) -> list[str]:
    """Return the names as TAXLABELS spells them. A row may give its taxon by number."""
    declared = {str(k): taxon for k, taxon in enumerate(taxa, 1)} | {
        _normalize_name(t): t for t in taxa
    }
    exact = set(taxa)
    return [name if name in exact else declared.get(_normalize_name(name), name) for name in names]
