"""Read the condensed Cornell format of DECORANA, TWINSPAN and Canoco.

After a title and a Fortran format, each line has a site's number and pairs of a species' number
and its abundance. Site 0 or a negative one ends them. The species' names follow, and then the
sites', ten a line.
"""

import re

from pqseriation.io.limits import check_memory
from pqseriation.io.source import Reading, Source, quoted
from pqseriation.io.tabular import read_labelled_table
from pqseriation.io.text.cells import is_number
from pqseriation.io.text.rows import NUL_SEPARATOR, make_row

NAME_WIDTH, NAMES_PER_LINE = 8, 10

_SIGNATURE = r"(?i)[^\n]*\n(?: *\d+ *\n)? *(?:\( *(?:\d+X *, *)?I\d+ *,[\dIFX,./() ]*\)|FREE\b)"
_CONDENSED_FORMAT = (
    r"\((?:(\d{1,2})X,)?I(\d{1,2}),(?:(\d{1,2})X,)?(\d{1,3})"
    r"\((?:(\d{1,2})X,)?I(\d{1,2}),(?:(\d{1,2})X,)?F(\d{1,2})\.(\d)\)\)"
)


def looks_like_cornell(text: str) -> bool:
    """Return whether a Fortran format follows the title."""
    found = re.match(_SIGNATURE, text[:1000])
    return bool(
        found and ("(" in found[0][-80:].rpartition("\n")[2] or _has_size(text, found.end()))
    )


def _has_size(text: str, start: int) -> bool:
    """Return whether the next line holds the numbers of species and of sites."""
    return re.match(r" *\n *\d+ +\d+ *\n", text[start : start + 200]) is not None


def read_cornell(source: Source, text: str) -> Reading:
    """Return the table of the sites by the species."""
    lines = text.split("\n")
    at = 2 if lines[1].strip().isdecimal() else 1
    found = re.match(_CONDENSED_FORMAT, lines[at].upper().replace(" ", ""))
    if found is None:
        raise source.error(
            "this is a Cornell (Canoco) file, of which only the condensed form is read; open it "
            "with readCEP of R's cepreader, and save it with write.csv",
            at + 1,
        )
    lead, site_width, gap, count, before, number, between, size, decimals = (
        int(width or 0) for width in found.groups()
    )
    # The number of pairs a line has a line of its own, unless it stands beside the format.
    start = 3 if at == 2 or len("".join(lines[2:3]).split()) == 1 else 2
    step = before + number + between + size
    sites: dict[int, tuple[int, dict[int, str]]] = {}
    for k, line in enumerate(lines[start:], start + 1):
        field = line[lead : lead + site_width]
        if re.fullmatch(r" *-\d+ *", field) or not (site := _parse_integer(source, field, k)):
            break
        cells = sites.setdefault(site, (k, {}))[1]
        for left in range(
            lead + site_width + gap + before, lead + site_width + gap + count * step, step
        ):
            value = line[left + number + between :][:size].strip() or "0"
            if species := _parse_integer(source, line[left : left + number], k):
                if not is_number(value) or species in cells:
                    raise source.error(f"{quoted(value)} is not species {species}'s one number", k)
                cells[species] = value if "." in value else f"{value}e-{decimals}"
    else:
        raise source.error("this Cornell file lacks the site 0 that ends its data", len(lines))
    m = max((species for _, cells in sites.values() for species in cells), default=0)
    check_memory(source, 16 * (len(sites) + 1) * m, f"a table of {len(sites):,} by {m:,}")
    names = _fixed_width_names(lines[k:])
    rows = [(at + 1, ["", *(names.get(j) or str(j + 1) for j in range(m))])]
    first = _first_site_position(names, m, max(sites, default=0))
    for site, (number, cells) in sites.items():
        label = names.get(first + site - 1) or str(site)
        rows.append((number, [label, *(cells.get(j + 1, "0") for j in range(m))]))
    made = [make_row(line, NUL_SEPARATOR.join(cells), NUL_SEPARATOR) for line, cells in rows]
    return read_labelled_table(source, made)


def _parse_integer(source: Source, field: str, line: int) -> int:
    if not (field.strip() or "0").isdecimal():
        raise source.error(
            f"{quoted(field)} is not the whole number that the format calls for", line
        )
    return int(field.strip() or 0)


def _fixed_width_names(lines: list[str]) -> dict[int, str]:
    """Return the nonblank names in lines of ten fixed-width fields, keyed by field number."""
    fields = (
        line[NAME_WIDTH * j :][:NAME_WIDTH].strip() for line in lines for j in range(NAMES_PER_LINE)
    )
    return {place: name for place, name in enumerate(fields) if name}


def _first_site_position(names: dict[int, str], species: int, sites: int) -> int:
    """Return the number of the field that holds the first site's name.

    The sites' names start on a new line after the species' names. Species that never occur may be
    named too, so the position is counted back from the last name where possible.
    """
    earliest = -(-species // NAMES_PER_LINE) * NAMES_PER_LINE
    from_end = max(names, default=0) + 1 - sites
    return from_end if from_end > earliest and from_end % NAMES_PER_LINE == 0 else earliest
