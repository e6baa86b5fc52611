"""Classify a column by its cells or by its heading."""

import re
from collections import Counter
from collections.abc import Sequence

from pqseriation._types import Kind
from pqseriation.io.text.cells import is_label_heading, is_number, is_word, normalize_label
from pqseriation.io.text.rows import SAMPLE_SIZE, Row

TICK_MARKS = dict.fromkeys("x×+✓✔●•", "1")  # beside these, an absence is an empty cell
_YES_NO_PAIRS = [
    dict(zip(pair.split(), "10", strict=True))
    for pair in ("yes no", "y n", "true false", "present absent", "ja nein", "oui non")
]

COVER_CODE = re.compile(r"(?i)\(?(r|\+|2[mab]?|[1345])(?:\.[1-5])?\)?")  # 3.2 has sociability 2
_NON_NUMERIC_CHARACTER = re.compile(r"[^\d\s.,;eE\0-]")  # a character that plain numbers lack
_PERCENT = re.compile(r"(.*\d)\s?[%\uff05]")
_INDEX_HEADINGS = ("", "x", "unnamed0", "index", "rownames", "rowid")  # as R and pandas head them
_TOTAL_HEADINGS = r"(grand|sub|row|col|column)?(totals?|totale|sum|summe|somme|suma|gesamt)"
_COUNT_HEADINGS = r"n|counts?|freq|frequency|qty|quantity|abundance|amount|nisp|anzahl"
_SITE_HEADINGS = r"pit|phase|trench|tomb|burial|locus|quadrat|station"
_TYPE_HEADINGS = r"type|typ|species|taxon|taxa|genus|ware|category|class|variable"
_KIND_HEADINGS: dict[Kind, str] = {
    "dissimilarity": r"\w*dist(s|ances?|anz|anza|ancia|ância)?|dissim\w*|divergence|entfernung|"
    r"abstand|afstand|km|kilomet(re|er)s|met(re|er)s|miles|rmsd|euclidean|hamming",
    "similarity": r"sim|similarit\w+|p?ident|identity|ani|corr?|correlation|affinity|agreement|"
    r"kinship|hat",  # PLINK calls the share of common descent PI_HAT
}


def presence_marks(cells: Sequence[str]) -> dict[str, str]:
    """Return a dict from each mark to "1" or "0", if the cells are marks such as x or yes and no.

    Otherwise the dict is empty. A column of ticks with one stray word still counts as marks, so
    that the word is reported.
    """
    words = {cell: k for cell, k in Counter(map(str.lower, cells)).items() if is_word(cell)}
    if 2 * sum(words.get(tick, 0) for tick in TICK_MARKS) > sum(words.values()):
        return TICK_MARKS
    return next((marks for marks in _YES_NO_PAIRS if words and words.keys() <= marks.keys()), {})


def holds_text(cells: Sequence[str]) -> bool:
    """Return whether a column has more words than numbers, and the words are not marks."""
    counts = Counter(cells).items()
    words = sum(k for cell, k in counts if any(map(str.isalpha, cell)) and is_word(cell))
    return words > sum(k for cell, k in counts if is_number(cell)) and not presence_marks(cells)


def holds_names(name: str, cells: Sequence[str]) -> bool:
    """Return whether a column holds identifiers: text, or numbers under a heading such as grave."""
    is_type_too = normalize_label(name) in ("point", "points")
    is_headed = (is_label_heading(name) and not is_type_too) or re.fullmatch(
        _SITE_HEADINGS, normalize_label(name)
    )
    return holds_text(cells) or (bool(is_headed) and all(cell.isalnum() for cell in cells if cell))


def holds_row_numbers(name: str, cells: Sequence[str]) -> bool:
    """Return whether a column is the row index that R and pandas write by default."""
    is_unnamed = normalize_label(name) in _INDEX_HEADINGS or name == "...1"
    return is_unnamed and all(map(str.isdecimal, cells)) and are_distinct(cells)


def are_distinct(cells: Sequence[str]) -> bool:
    """Return whether no cell is empty, and none comes twice."""
    return len(set(cells)) == len(cells) and all(cells)


def last_rows(rows: Sequence[Row]) -> list[Row]:
    """Return a sample of rows from the end of the file, where there are no titles or headers."""
    alike = [row for row in rows[-2 * SAMPLE_SIZE :] if row.span == rows[-1].span]
    return alike[len(alike) // 2 :]


def columns_with_words(rows: Sequence[Row], start: int) -> dict[int, list[str]]:
    """Return the cells of each column, from `start` on, that has a word in it."""
    found = set()
    for row in rows:
        k = position = 0
        while odd := _NON_NUMERIC_CHARACTER.search(row.text, position):
            k += row.text.count(row.separator, position, odd.end())
            left = row.text.rfind(row.separator, 0, odd.end()) + 1
            right = row.text.find(row.separator, odd.end())
            position = len(row.text) if right < 0 else right
            if k >= start and k not in found and is_word(row.text[left:position].strip()):
                found.add(k)
    cut = [row.cells(max(found) + 1) for row in rows] if found else []
    return {k: [cells[k] if k < len(cells) else "" for cells in cut] for k in sorted(found)}


def without_percent_signs(rows: list[Row]) -> list[Row]:
    """Return the rows with 5% changed to 5, unless only labels and headings have the sign."""

    def bare(cell: str) -> str:
        found = _PERCENT.fullmatch(cell.strip())
        return found[1] if found and is_number(found[1]) else cell

    signed = [k for k, row in enumerate(rows) if "%" in row.text or "\uff05" in row.text]
    below = (cell for k in signed if 2 * k >= len(rows) - 1 for cell in rows[k].cells()[1:])
    if all(bare(cell) == cell for cell in below):
        return rows
    rows = rows.copy()
    for k in signed:
        rows[k] = rows[k].with_cells([bare(cell) for cell in rows[k].text.split(rows[k].separator)])
    return rows


def _has_word(name: str, pattern: str) -> bool:
    """Return whether some word of a heading matches `pattern`. CamelCase is split into words."""
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())
    return any(re.fullmatch(pattern, word) for word in words)


def is_total_heading(name: str) -> bool:
    """Return whether a row or a column is called a total."""
    return normalize_label(name) == "all" or name == "Σ" or _has_word(name, _TOTAL_HEADINGS)


def is_count_heading(name: str) -> bool:
    """Return whether a column is called a count."""
    return normalize_label(name) == "number" or _has_word(name, _COUNT_HEADINGS)


def is_remark_heading(name: str) -> bool:
    """Return whether a heading means remarks, which are not labels even if they are distinct."""
    return _has_word(name, "notes?|remarks?|comments?|description")


def is_type_heading(name: str) -> bool:
    """Return whether a heading means the thing that is counted, such as type or species."""
    return _has_word(name, _TYPE_HEADINGS)


def kind_from_heading(name: str) -> Kind | None:
    """Return the kind that a column's name states.

    >>> tuple(map(kind_from_heading, ["Distance_km", "pctIdentity", "district"]))
    ('dissimilarity', 'similarity', None)
    """
    kinds = [kind for kind, pattern in _KIND_HEADINGS.items() if _has_word(name, pattern)]
    is_inverted = _has_word(name, "inv|inverse|neg|minus") or re.match(r"1\s*[-/]", name)
    return kinds[0] if len(kinds) == 1 and not is_inverted else None
