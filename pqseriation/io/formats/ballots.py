"""Read ballots as sets of candidates: the files of PrefLib, and Pabulib's approval ballots.

A ranking becomes nested sets: the voter's best candidate, the best two, and so on. Tied candidates
enter those sets together, and unranked ones count as last. The orders in which all the sets are
consecutive are the single-peaked axes. An approval ballot is one set.
"""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from io import StringIO
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from pqseriation.io.grid.sparse_entries import Entries, as_sparse
from pqseriation.io.limits import check_memory
from pqseriation.io.source import Reading, Source, quoted
from pqseriation.io.text.cells import as_label
from pqseriation.io.text.rows import HEAD_LENGTH
from pqseriation.matrix import Matrix

PREFLIB_TYPES = ("soc", "soi", "toc", "toi", "cat")
_TIED_CLASS = r"\s*(?:\d{1,9}|\{\s*(?:\d{1,9}\s*(?:,\s*\d{1,9}\s*)*+)?\})\s*"
_BALLOT_LINE = re.compile(rf"\s*(\d{{1,15}})\s*:((?:{_TIED_CLASS}(?:,{_TIED_CLASS})*+)?)\s*")


class Ballot(NamedTuple):
    """One distinct ballot: its line, its number of voters, and its tied `classes`, best first."""

    line: int
    voters: int
    classes: list[list[int]]


def _as_sets(source: Source, names: Sequence[str], ballots: list[Ballot]) -> Reading:
    """Return a 0/1 table with a row for each ballot's best candidate, best two, and so on.

    The table's `left_out` records each row's ballot and its number of voters.
    """
    if not ballots:
        raise source.error("there are no ballots in it")
    ones = sum(sum(accumulate(map(len, ballot.classes))) for ballot in ballots)
    check_memory(source, 60 * ones, f"the sets of {len(ballots):,} ballots")
    labels, sets, owners = [], [], []
    for ballot in ballots:
        # An empty ballot still gets one set, so that its voters are counted.
        for best in accumulate([own for own in ballot.classes if own] or [[]]):
            labels.append(f"line {ballot.line}, best {len(best)}")
            sets.append(best)
            owners.append(ballot)
    rows = np.repeat(np.arange(len(sets)), list(map(len, sets)))
    columns = np.array([member for own in sets for member in own], np.int64)
    lines = np.array([ballot.line for ballot in owners], np.int64)[rows]
    entries = Entries(rows, columns, np.ones(len(rows), np.uint8), lines)
    table = Matrix(as_sparse(source, entries, (len(sets), len(names))), labels, columns=names)
    table.left_out = {
        "ballot": {label: f"line {own.line}" for label, own in zip(labels, owners, strict=True)},
        "voters": {label: str(own.voters) for label, own in zip(labels, owners, strict=True)},
    }
    return Reading(table, "sets", entries.locate, voters=sum(own.voters for own in ballots))


def is_preflib(text: str) -> bool:
    """Return whether the text has the header of PrefLib's current layout or of its old one."""
    is_current = re.search(
        r"(?m)^# (?:ALTERNATIVE NAME \d+|NUMBER ALTERNATIVES):", text[:HEAD_LENGTH]
    )
    return bool(is_current or _old_header_length(text))


def _old_header_length(text: str) -> int:
    """Return the number of lines above the ballots in the old layout, or 0 for any other text.

    That layout has a count, a line "k,name" for each candidate, and a line of three totals.
    """
    found = re.match(r"(\d{1,6}) *\n((?:\d+, *[^\d\s].*\n)++)\d+, *\d+, *\d+ *\n", text)
    return int(found[1]) + 2 if found and found[2].count("\n") == int(found[1]) else 0


def _in_current_layout(text: str) -> list[str]:
    """Return the lines of a PrefLib file, converted from the old layout if it has that.

    Line numbers do not change.
    """
    lines = text.split("\n")
    if not (start := _old_header_length(text)):
        return lines
    names = ["# ALTERNATIVE NAME " + line.replace(",", ":", 1) for line in lines[1 : start - 1]]
    voters = "# NUMBER VOTERS: " + lines[start - 1].partition(",")[0]
    return ["", *names, voters, *(line.replace(",", ":", 1) for line in lines[start:])]


def read_preflib(source: Source, text: str) -> Reading:
    """Read rankings or categorical preferences, in PrefLib's current layout or its old one."""
    lines = list(enumerate(_in_current_layout(text), 1))
    pairs = (line[1:].partition(":") for _, line in lines if line.startswith("#"))
    header = {" ".join(key.upper().split()): as_label(value.strip()) for key, _, value in pairs}
    kind = header.get("DATA TYPE", "toi").lower()
    if kind not in PREFLIB_TYPES:
        raise source.error(f"this PrefLib file holds the type {quoted(kind)}, which is no ballots")
    found = (
        (re.fullmatch(r"ALTERNATIVE NAME (\d{1,9})", key), name) for key, name in header.items()
    )
    named = {int(key[1]): name for key, name in found if key}
    if not named:
        raise source.error(
            "there are no lines such as '# ALTERNATIVE NAME 1: name', which PrefLib has"
        )
    position = {number: k for k, number in enumerate(named)}
    uses = Counter(named.values())
    names = [
        name if name and uses[name] == 1 else f"{name} ({k})".strip() for k, name in named.items()
    ]
    ballots = []
    for number, line in lines:
        if line.strip() and not line.startswith("#"):
            ballots.append(_preflib_ballot(source, number, line, position, kind))
    for key, count in ("ALTERNATIVES", len(names)), ("VOTERS", sum(own.voters for own in ballots)):
        if (stated := header.get(f"NUMBER {key}", str(count))) != str(count):
            source.note(f"the header has {quoted(stated)} {key.lower()}, but there are {count:,}")
    return _as_sets(source, names, [ballot for ballot in ballots if ballot.voters])


def _preflib_ballot(
    source: Source, number: int, line: str, position: dict[int, int], kind: str
) -> Ballot:
    """Parse a line such as "3: 1,{2,4},3", which gives a number of voters and their ranking."""
    if (found := _BALLOT_LINE.fullmatch(line)) is None:
        raise source.error(f"{quoted(line)} is no ballot, such as '3: 1,{{2,4}},3'", number)
    classes = [
        list(map(int, re.findall(r"\d+", own))) for own in re.findall(r"\{.*?\}|\d+", found[2])
    ]
    uses = Counter(member for own in classes for member in own)
    for member, count in uses.items():
        if member not in position or count > 1:
            fault = "comes twice" if count > 1 else "has no name in the header"
            raise source.error(f"the alternative {member} {fault}", number)
    if kind in ("soc", "toc") and len(uses) < len(position):
        raise source.error(f"a ballot of the type {kind} must rank every alternative", number)
    return Ballot(number, int(found[1]), [[position[member] for member in own] for own in classes])


def _pabulib_sections(source: Source, text: str) -> dict[str, list[tuple[int, dict[str, str]]]]:
    """Return the records of each section of a Pabulib file, with their lines."""
    sections: dict[str, list[tuple[int, dict[str, str]]]] = {}
    reader, header, records = csv.reader(StringIO(text), delimiter=";"), list[str](), None
    try:
        for cells in ([cell.strip() for cell in row] for row in reader):
            if not any(cells):
                continue
            if cells[0].upper() in ("META", "PROJECTS", "VOTES") and not any(cells[1:]):
                header, records = [], sections.setdefault(cells[0].upper(), [])
            elif records is None:
                raise source.error("a Pabulib file begins with META", reader.line_num)
            elif not header:
                header = cells
            else:
                records.append((reader.line_num, dict(zip(header, cells, strict=False))))
    except csv.Error as error:
        raise source.error(str(error), reader.line_num) from None
    return sections


def read_pabulib(source: Source, text: str) -> Reading:
    """Read the approval ballots of a participatory budget. Equal ballots are counted together."""
    sections = _pabulib_sections(source, text)
    meta = {own.get("key"): own.get("value", "") for _, own in sections.get("META", [])}
    if (kind := meta.get("vote_type", "approval")) not in ("approval", "choose-1"):
        raise source.error(f"the vote_type is {quoted(kind)}, and only approval ballots are read")
    position: dict[str, int] = {}
    for line, project in sections.get("PROJECTS", []):
        if not (name := project.get("project_id")) or name in position:
            raise source.error("each project needs a project_id of its own", line)
        position[name] = len(position)
    ballots: dict[frozenset[int], Ballot] = {}
    for line, vote in sections.get("VOTES", []):
        if "vote" not in vote:
            raise source.error("this line has no vote", line)
        approved = [name for name in map(str.strip, vote["vote"].split(",")) if name]
        if strangers := [name for name in approved if name not in position]:
            raise source.error(f"{quoted(strangers[0])} is not one of the projects", line)
        members = frozenset(position[name] for name in approved)
        ballot = ballots.get(members, Ballot(line, 0, [sorted(members)]))
        ballots[members] = ballot._replace(voters=ballot.voters + 1)
    return _as_sets(source, list(position), list(ballots.values()))
