"""Read one set a line, as a sparse 0/1 table whose rows are the sets."""

import re
from collections import Counter

import numpy as np

from pqseriation._runtime.messages import Option, Remedy
from pqseriation.io.grid.sparse_entries import Entries, as_sparse
from pqseriation.io.source import Reading, Source, quoted
from pqseriation.io.text.cells import as_label, is_fraction
from pqseriation.io.text.rows import SAMPLE_SIZE, Row
from pqseriation.matrix import Matrix

_HEADING = r"\[[A-Za-z][\w ]+\]|[A-Za-z][\w ]+:|[*@][A-Za-z]{3,}|[-=]{3,}.*"
_TREE = r"[(\[][^, ]*+ [^,]*[)\]]"
_PLAIN_FORMS = {"sets": "the members of one set", "edges": "the two ends of one edge"}


def is_braced(row: Row) -> bool:
    """Return whether a row is written as {a, b}."""
    return row.first.startswith("{") and row.cell(row.width - 1).endswith("}")


def members(row: Row) -> list[str]:
    """Return a row's cells, without the braces that may stand round them."""
    cells = row.cells()
    if is_braced(row):
        cells[0] = cells[0][1:].lstrip()
        cells[-1] = cells[-1][:-1].rstrip()
    return [as_label(cell) for cell in cells if cell]


def refuse_markup(source: Source, format: str, rows: list[Row]) -> None:
    """Refuse to guess "sets" or "edges" for a file whose brackets or headings would become names.

    Almost any text can be cut into sets or edges. A format that the user states is not checked.
    """
    if source.is_format_stated or source.has_suffix(f".{format}"):
        return
    cause, line = _sign_of_other_data(rows) if format == "sets" else "", None
    if any(re.search(r'":\s*[\[{"\d]', row.text) for row in rows[:SAMPLE_SIZE]):
        cause = "it holds JSON, with other text round it"
    marked = [row for row in rows[:SAMPLE_SIZE] if any(map(_has_markup, members(row)))]
    if 2 * len(marked) > len(rows[:SAMPLE_SIZE]):
        cause = cause or "its brackets would become parts of names"
    # A word in capitals is a heading where it stands alone among names in lower case.
    lone = [row for row in rows if row.width == 1]
    has_capitals = lone and any(c.isupper() for row in rows if row.width > 1 for c in row.cells())
    heading = _HEADING if has_capitals else _HEADING + "|[A-Z_]{3,}"
    for row in lone:
        if not cause and re.fullmatch(heading, row.first):
            cause, line = f"{quoted(row.first)} is a heading", row.line
    if cause:
        way_on = f"keep only {_PLAIN_FORMS[format]} on each line"
        raise source.error(f"this is not read as {format}, since {cause}; {way_on}", line)


def _has_markup(name: str) -> bool:
    """Return whether a name has an unmatched bracket, or is a whole tree in brackets."""
    is_unmatched = any(name.count(a) != name.count(b) for a, b in ("()", "[]", "{}"))
    return is_unmatched or bool(re.fullmatch(_TREE, name))


def _sign_of_other_data(rows: list[Row]) -> str:
    """Return why the rows are unlikely to be sets, or "" if they may be."""
    lines = [members(row) for row in rows[:SAMPLE_SIZE]]
    words = [word for line in lines for word in line]
    if len(words) > len(lines) + 2 and {*words[2:]} <= {"0", "1"}:
        return "its lines hold only 0 and 1"
    if any(map(is_braced, rows[:SAMPLE_SIZE])):
        return ""
    if all(row.width == 1 for row in rows):
        return "no line has more than one word"
    if any(map(is_fraction, words)) or 2 * sum(len({*s}) < len(s) for s in lines) > len(lines):
        return "its lines hold fractions or repeat their words"
    return ""


def _note_doubtful_members(source: Source, rows: list[Row], sets: list[list[str]]) -> None:
    """Add notes on members that may really be counts, names of sets, or end-of-line marks."""
    uses = Counter(member for own in sets for member in own)
    if len(sets) < 3 or not all(sets):
        return
    if len(sets[0]) <= 2 and all(map(str.isdecimal, uses)) and str(len(sets) - 1) in sets[0]:
        advice = Remedy("; if it only counts the sets, say {}", Option("labels", "columns"))
        source.note("this line is read as a set" + advice, rows[0].line)
    if all(len(own) > 2 and uses[own[0]] == uses[own[1]] == 1 for own in sets):
        advice = Remedy("; if they are a name and a description, say {}", Option("format", "gmt"))
        source.note("the first two words of each line are read as members" + advice)
    if {own[-1] for own in sets} in ({"-1"}, {"0"}):
        source.note(f"the {sets[0][-1]} that ends every line is read as a member")


def _starts_with_name(row: Row) -> bool:
    """Return whether a row starts with a set's name and a colon, as in "a: b c"."""
    return row.width > 1 and row.first.endswith(":") and row.text.count(":") == 1


def read_sets(source: Source, rows: list[Row]) -> Reading:
    """Return the table. Its columns are the members, in order of appearance."""
    if source.options.has_header:
        rows = rows[1:]
    is_named = source.options.labels in ("both", "rows")
    labels = [as_label(row.first) if is_named else f"line {row.line}" for row in rows]
    if not source.options.labels and all(map(_starts_with_name, rows)):
        source.note("the word before each colon is read as the name of the set")
        is_named, labels = True, [as_label(row.first[:-1]) for row in rows]
    sets = [list(dict.fromkeys(members(row)[1:] if is_named else members(row))) for row in rows]
    position: dict[str, int] = {}
    columns = [position.setdefault(member, len(position)) for found in sets for member in found]
    refuse_markup(source, "sets", rows)
    if not is_named and not source.is_format_stated:
        _note_doubtful_members(source, rows, sets)
    numbers = np.repeat(np.arange(len(sets)), [len(found) for found in sets])
    lines = np.array([row.line for row in rows], dtype=np.int64)[numbers]
    entries = Entries(numbers, np.array(columns, np.int64), np.ones(len(columns), np.uint8), lines)
    values = as_sparse(source, entries, (len(sets), len(position)))
    return Reading(Matrix(values, labels, columns=position), "sets", entries.locate)
