"""Read a weight for each set or item: lines of a name and a number, or numbers alone."""

from collections.abc import Sequence
from decimal import Decimal, InvalidOperation

from pqseriation.io.source import Options, Source, join_names, quoted
from pqseriation.io.text.cells import as_label
from pqseriation.io.text.containers import read_bytes
from pqseriation.io.text.decoding import decode
from pqseriation.io.text.rows import split_rows


def _parse_decimal(cell: str) -> Decimal | None:
    try:
        return Decimal(cell)
    except InvalidOperation:
        return None


def read_weights(path: str, names: Sequence[str]) -> tuple[list[Decimal], Source]:
    """Return the weight of each of `names`, in that order, and the source with its notes."""
    source = Source(path, Options())
    with open(path, "rb") as stream:
        rows = split_rows(source, decode(source, read_bytes(source, stream)))[0]
    if (
        rows
        and _parse_decimal(rows[0].cells()[-1]) is None
        and as_label(rows[0].first) not in names
    ):
        header = rows.pop(0)
        source.note(f"left out as a header: {quoted(' '.join(header.cells()))}", header.line)
    width = min(rows[0].width, 2) if rows else 1
    weights: dict[str | int, Decimal] = {}
    for row in rows:
        if row.width != width:
            raise source.error(
                "every line must hold a name and a weight, or only a weight", row.line
            )
        cell, name = row.cells()[-1], as_label(row.first) if width == 2 else len(weights)
        weight = _parse_decimal(cell)
        if weight is None or not weight.is_finite() or weight < 0 or abs(weight.adjusted()) > 300:
            cause = "is not a weight, which is a number, 0 or more, with a decimal point"
            raise source.error(f"{quoted(cell)} {cause}", row.line, width)
        if name in weights:
            raise source.error(f"{quoted(str(name))} has a weight already", row.line)
        weights[name] = weight
    if width == 1:
        if len(weights) != len(names):
            raise source.error(f"there are {len(weights):,} weights, but {len(names):,} are needed")
        return list(weights.values()), source
    if lacking := [name for name in names if name not in weights]:
        raise source.error(f"there is no weight for {join_names(lacking)}")
    if idle := sorted(map(str, weights.keys() - set(names))):
        source.note(f"these are not in the data, so their weights are not used: {join_names(idle)}")
    return [weights[name] for name in names], source
