"""Read MEGA's distances: #mega, statements that start with !, a #name for each taxon, a triangle.

The format is that of "Distance Data Formats" and "Common Features" in MEGA's own help.
"""

import re
from itertools import islice

from pqseriation._runtime.messages import counted
from pqseriation.io.formats.taxa import StoredPart, distance_row, read_distances, without_comments
from pqseriation.io.grid.row_shapes import LOWER, UPPER
from pqseriation.io.source import Reading, Source, quoted
from pqseriation.io.text.cells import as_label, is_number

_STATEMENT = re.compile(r"^[ \t]*![^;]*;", re.MULTILINE)
_TRIANGLES = {"lowerleft": LOWER, "upperright": UPPER}


def read_mega(source: Source, text: str) -> Reading:
    """Return the distance matrix. Standard errors are in brackets, and are skipped as comments."""
    numbered = re.findall(r"^[ \t]*\[ *(\d+)\][ \t]*\d", text, re.MULTILINE)
    if len(set(numbered)) < len(numbered):
        raise source.error("the triangle is cut into sections; export it with whole rows")
    text = re.sub(r"(?i)#mega\b", "", without_comments(source, text, has_quotes=False), count=1)
    stated = re.search(r"!format\b([^;]*)", text, re.IGNORECASE)
    settings = dict(re.findall(r"(\w+)\s*=\s*(\S+)", stated[1].lower() if stated else ""))
    names, lines = _names_and_numbers(_STATEMENT.sub(lambda s: "\n" * s[0].count("\n"), text))
    n = len(names)
    has_numbers = n == 1 or any(is_number(cell) for _, cells in lines for cell in cells)
    if not settings.get("datatype", "distance").startswith("dist") or not has_numbers:
        raise source.error("of a MEGA file only distances are read, and this one holds none")
    if not n or settings.get("ntaxa", str(n)) != str(n):
        wanted = settings.get("ntaxa", "one for each taxon")
        raise source.error(f"there are {counted(n, '#name')}, not {wanted}")
    found, needed = sum(len(cells) for _, cells in lines), n * (n - 1) // 2
    if found != needed:
        cause = f"{n:,} taxa have {counted(needed, 'distance')}, but the file holds {found:,}"
        raise source.error(cause, lines[-1][0] if lines else None)
    shape = StoredPart(
        _stored_triangle(source, settings, [len(cells) for _, cells in lines], n), False
    )
    missing_marks = (settings.get("missing", "?"), "n/c")
    words = ((line, cell) for line, cells in lines for cell in cells)
    rows = []
    for i, (line, _) in enumerate(names):
        taken = list(islice(words, shape.length(i, n)))
        cells = ["NA" if cell.lower() in missing_marks else cell for _, cell in taken]
        rows.append(distance_row(taken[0][0] if taken else line, cells))
    return read_distances(source, [name for _, name in names], rows, shape, "mega")


def _names_and_numbers(text: str) -> tuple[list[tuple[int, str]], list[tuple[int, list[str]]]]:
    """Return the taxa and the lines of numbers, with line numbers. Skip any title above them."""
    names, lines = [], []
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line.startswith("#"):
            for name in re.split(r"\s+#", line[1:]):
                names.append((number, as_label(re.sub(r"_?\{.*\}$", "", name).strip())))  # {group}
        elif line and names:
            lines.append((number, line.split()))
    return names, lines


def _stored_triangle(source: Source, settings: dict[str, str], lengths: list[int], n: int) -> int:
    """Return which triangle is stored, from DataFormat or from the lengths of the lines."""
    shown = {LOWER: list(range(1, n)), UPPER: list(range(n - 1, 0, -1))}
    fitting = [half for half, expected in shown.items() if lengths == expected]
    stated = settings.get("dataformat")
    if stated is None and fitting:
        return fitting[0]
    half = _TRIANGLES.get(re.sub(r"[-_]", "", stated or ""))
    if half is None:
        raise source.error("!Format must say DataFormat=LowerLeft or DataFormat=UpperRight")
    if fitting and half not in fitting:
        raise source.error(
            f"DataFormat is {quoted(stated or '')}, but the lines show the other half"
        )
    return half
