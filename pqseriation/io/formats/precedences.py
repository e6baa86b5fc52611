"""Read which rows come before which, from a list of stratigraphic relations.

A line names two contexts (excavated units) or more, the earliest first, unless the header or a word
such as "cuts" says otherwise. A context with no finds is not a row of the table, but what lies
under it is still earlier than what lies over it.
"""

import re
from collections import Counter
from collections.abc import Collection
from itertools import pairwise

from pqseriation.io.source import Options, Source, join_names, quoted
from pqseriation.io.text.cells import as_label
from pqseriation.io.text.containers import read_bytes
from pqseriation.io.text.decoding import decode
from pqseriation.io.text.rows import split_rows
from pqseriation.io.text.words import is_remark_heading

EARLIER, SAME, LATER = -1, 0, 1  # the relation that a heading or a verb states
_LATER_VERBS = r"cuts|fills|fill of|seals|covers|abuts|overlies"
_RELATION_WORDS = {
    EARLIER: r"earl(y|ier|iest)|before|below|under(lies)?|beneath|lower|older|"
    r"(cut|filled|sealed|covered|abutted|overlain) by",
    LATER: rf"late(r|st)?|after|above|over|upper|younger|{_LATER_VERBS}",
    SAME: r"same|equals?|=|contemporary",
}
_CONTEXT_HEADING = r"(?i)context|unit|layer|locus|(su|us)\b"
_SECOND_IS_EARLIER = (
    rf"(?i){_LATER_VERBS}|(later|younger).than|earlier|older|lower"  # after "context"
)


def read_precedences(path: str, labels: Collection[str]) -> tuple[list[tuple[str, str]], Source]:
    """Return the pairs (earlier, later) among these labels, and the source with its notes."""
    source = Source(path, Options())
    with open(path, "rb") as stream:
        rows, _ = split_rows(source, decode(source, read_bytes(source, stream)))
    lines = [[as_label(cell) for cell in row.cells()] for row in rows]
    uses = Counter(
        cell for cells in lines for cell in set(cells) if cell and _relation(cell) is None
    )
    header: list[str] = []
    while len(lines) > 1 and all(cell not in labels and uses[cell] < 2 for cell in lines[0]):
        header = lines.pop(0)
        source.note(f"left out as a header: {quoted(' '.join(header))}", rows.pop(0).line)
    columns, is_stated = _context_columns(source, header, lines, labels)
    later: dict[str, list[str]] = {}
    for row, cells in zip(rows, lines, strict=True):
        chain, time = _contexts_on_line(cells, columns, labels)
        if len(chain) < 2 and not is_stated:
            raise source.error("a line names two rows or more, the earliest first", row.line)
        if time is not None and not is_stated:
            chain = [] if time == SAME else sorted(chain, key=cells.index, reverse=time == LATER)
        for a, b in pairwise(chain):
            later.setdefault(a, []).append(b)
            later.setdefault(b, [])
    if others := [name for name in later if name not in labels]:
        alike = {_normalize_name(label): label for label in labels}
        if name := next((name for name in others if _normalize_name(name) in alike), None):
            raise source.error(
                f"{quoted(name)} is no row, but {quoted(alike[_normalize_name(name)])} is"
            )
        source.note(f"not among the rows, so taken as contexts with no finds: {join_names(others)}")
    pairs = [(a, b) for a in later if a in labels for b in _successor_rows(a, later, labels)]
    if not pairs:
        cause = f"; {quoted(others[0])} is not one of them" if others else ""
        raise source.error(f"there are no precedences between the rows that are ordered{cause}")
    return pairs, source


def _relation(cell: str) -> int | None:
    """Return EARLIER, SAME or LATER if the cell is a word for such a relation, and else None."""
    words = re.sub(r"[\s_.-]+", " ", cell.lower())
    fitting = (
        t for t, it in _RELATION_WORDS.items() if re.fullmatch(rf"(is )?({it})( [a-z]+)?", words)
    )
    return next(fitting, None)


def _normalize_name(name: str) -> str:
    """Return a key under which likely misspellings match, such as g1 and G1, or 7 and 007."""
    return name.casefold().replace(" ", "").strip("()[]").lstrip("0").removesuffix(".0")


def _context_columns(
    source: Source, header: list[str], lines: list[list[str]], labels: Collection[str]
) -> tuple[list[int], bool]:
    """Return the columns of contexts, the earliest first, and whether the header fixes that order.

    It does so if it has headings for both an earlier and a later context. The other columns are
    taken as remarks, either for their heading or because their cells are neither labels nor found
    in another column.
    """
    width = max([len(header), *map(len, lines)])
    names = [*header, *[""] * (width - len(header))]
    cells = [{line[k] for line in lines if k < len(line)} - {""} for k in range(width)]
    uses = Counter(cell for column in cells for cell in column)
    linked = [k for k in range(width) if any(c in labels or uses[c] > 1 for c in cells[k])]
    timed = {k: time for k, name in enumerate(names) if (time := _relation(name))}
    if is_stated := len(set(timed.values())) > 1:
        if any(k < min(timed) and re.match(_CONTEXT_HEADING, names[k]) for k in linked):
            raise source.error(
                f"{quoted(names[min(timed)])} may be said of the context that starts a line, or of "
                "the one in its column; list the pairs under the headings earlier and later"
            )
        kept = sorted({*timed, *(k for k in linked if min(timed) < k < max(timed) or not names[k])})
        kept = [k for k in kept if k >= min(timed)]
    else:
        kept = [k for k in range(width) if k < 2 or k <= max(linked, default=0)]
        kept = [k for k in kept if not is_remark_heading(names[k])]
    if remarks := [names[k] or f"column {k + 1}" for k in range(width) if k not in kept]:
        source.note(f"left out as remarks: {join_names(remarks)}")
    first, second = (*(names[k] for k in kept), "", "")[:2]
    if _relation(first) == LATER or (
        not _relation(first) and re.fullmatch(_SECOND_IS_EARLIER, second)
    ):
        kept.reverse()
    if first:
        source.note(f"the earlier row is the one under {quoted(names[kept[0]] or first)}")
    return kept, is_stated


def _contexts_on_line(
    cells: list[str], columns: list[int], labels: Collection[str]
) -> tuple[list[str], int | None]:
    """Return a line's contexts in the order of `columns`, and the relation that the line states.

    The relation is EARLIER, SAME or LATER if a cell holds a word such as "cuts", and otherwise
    None.
    """
    said = {k: _relation(cell) for k, cell in enumerate(cells) if cell not in labels}
    places = [k for k in columns if k < len(cells) and cells[k] and said.get(k) is None]
    return [cells[k] for k in places], next((t for t in said.values() if t is not None), None)


def _successor_rows(start: str, later: dict[str, list[str]], labels: Collection[str]) -> list[str]:
    """Return the rows that follow `start`, directly or through contexts that are not rows."""
    waiting, seen = [start], dict[str, None]()
    while waiting:
        fresh = dict.fromkeys(name for name in later[waiting.pop()] if name not in seen)
        seen |= fresh
        waiting += (name for name in fresh if name not in labels)
    return [name for name in seen if name in labels]
