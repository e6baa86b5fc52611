"""Colour strips beside a table's rows, for what is known of them but took no part in the order."""

import re
from collections.abc import Hashable, Sequence
from itertools import cycle, islice
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from matplotlib.patches import Patch

from pqseriation._runtime.messages import Option, abridged
from pqseriation._types import Array
from pqseriation.draw.plots.heat import MOST_CELLS, cuts
from pqseriation.draw.plots.keys import Key
from pqseriation.draw.plots.labels import fitted
from pqseriation.draw.plots.lettering import as_typed
from pqseriation.draw.plots.sizes import Sizes, beside, frame
from pqseriation.draw.style import INK, printable
from pqseriation.errors import InputError
from pqseriation.matrix import Matrix

# Okabe and Ito's colours, which colour-blind readers tell apart, and then Paul Tol's muted ones.
COLOURS = (
    "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442", "#0072b2", "#000000",
    "#882255", "#999933", "#332288", "#44aa99", "#ddcc77", "#117733", "#aa4499", "#999999",
)  # fmt: skip
RAMPS = ("Purples", "Greens", "Oranges", "Greys")
MOST_UNASKED = 4  # strips that `True` draws
MOST_SWATCHES = 5  # in the key of numbers
_GAPS = {"", "na", "n/a", "nan", "-", "?"}  # among numbers; among words NA may be a region


class Strip(NamedTuple):
    """Each row's number, or the position of its word in `words`; NaN where it has none."""

    name: str
    values: Array
    words: list[str] | None


def read_strips(table: Matrix, strips: Any) -> list[Strip]:
    """Check the keyword `strips`."""
    if strips is None or strips is False:
        return []
    left_out = table.left_out
    if strips is True:
        found = (_strip(name, _texts(table, name, own)) for name, own in left_out.items())
        return list(islice(filter(_is_telling, found), MOST_UNASKED))
    if not hasattr(strips, "items"):
        names = strips if isinstance(strips, list | tuple) else [strips]
        for name in names:
            if not isinstance(name, str) or name not in left_out:
                others = (
                    f"those are {abridged(list(left_out), 9)}" if left_out else "there are none"
                )
                raise InputError(
                    Option("annotate", python="strips")
                    + f" names {name!r:.60}, which is not a column that was left "
                    f"out of the table's file: {others}"
                )
        strips = {name: left_out[name] for name in names}
    chosen = [_strip(name, _texts(table, name, own)) for name, own in strips.items()]
    for strip in chosen:
        if len(strip.words or ()) > len(COLOURS):
            raise InputError(
                f"the strip {strip.name!r} has {len(strip.words or ()):,} different words, but "
                f"only {len(COLOURS)} colours can be told apart"
            )
    return chosen


def _texts(table: Matrix, name: Hashable, values: Any) -> list[str]:
    """Return each row's value as text: by the rows' labels from a mapping, or else in turn."""
    n = table.values.shape[0]
    if hasattr(values, "items"):
        known = {str(label): value for label, value in values.items()}
        labels = list(map(str, table.labels or range(n)))
        if n and known and known.keys().isdisjoint(labels):
            raise InputError(f"the strip {name!r} has none of the labels of the table's rows")
        values = [known.get(label) for label in labels]
    if isinstance(values, str) or not hasattr(values, "__len__") or len(values) != n:
        raise InputError(
            f"the strip {name!r} needs a value for each of the {n:,} rows, or a mapping from their "
            f"labels, not {values!r:.60}"
        )
    gaps = ("None", "nan", "<NA>", "NaT")
    return ["" if not isinstance(x, str) and str(x) in gaps else str(x).strip() for x in values]


def _strip(name: Hashable, texts: list[str]) -> Strip:
    comma = "." if any(re.search(r",(?!\d{3}\b)", text) for text in texts) else ""
    try:
        numbers = [np.nan if t.lower() in _GAPS else float(t.replace(",", comma)) for t in texts]
    except ValueError:
        words = sorted(set(texts) - {""})
        codes = {word: k for k, word in enumerate(words)}
        return Strip(printable(name), np.array([codes.get(t, np.nan) for t in texts], float), words)
    return Strip(printable(name), np.where(np.isfinite(numbers), numbers, np.nan), None)


def _is_telling(strip: Strip) -> bool:
    """Numbers must vary. Words must also repeat, and be few: names and remarks tell nothing."""
    known = strip.values[~np.isnan(strip.values)]
    kinds = len(np.unique(known))
    return kinds > 1 and (strip.words is None or kinds <= min(len(COLOURS), len(known) - 1))


def add_strips(ax: Axes, strips: Sequence[Strip], rows: Array, sizes: Sizes) -> list[Key]:
    """Draw the strips right of the cells, and return their keys. A gap is white."""
    if not strips:
        return []
    colours, ramps = cycle(COLOURS), cycle(RAMPS)
    painted = [
        _by_number(strip, next(ramps))
        if strip.words is None
        else _by_word(strip, list(islice(colours, len(strip.words))))
        for strip in strips
    ]
    side = beside(ax, "strips", 1.2 * sizes.font * len(strips), 3)
    cells = np.stack([own[rows[cuts(len(rows), MOST_CELLS)[:-1]]] for own, _ in painted], axis=1)
    extent = (-0.5, len(strips) - 0.5, *ax.get_ylim())
    side.imshow(cells, extent=extent, origin="upper", aspect="auto", interpolation="none")
    side.vlines(np.arange(1, len(strips)) - 0.5, *ax.get_ylim(), color="white", linewidth=1)
    frame(side)
    side.xaxis.set_ticks_position("top" if ax.xaxis.get_ticks_position() == "top" else "bottom")
    names = fitted([strip.name for strip in strips], sizes.label, sizes.font - 1)
    side.set_xticks(range(len(strips)), names, size=sizes.font - 1, rotation=90, **as_typed(names))
    return [key for _, key in painted if key.texts]


def _key(strip: Strip, colours: Any, texts: list[str]) -> Key:
    handles = [Patch(facecolor=colour, edgecolor=INK, linewidth=0.3) for colour in colours]
    return Key(handles, texts, min(len(texts), 8), strip.name)


def _by_word(strip: Strip, colours: list[str]) -> tuple[Array, Key]:
    codes = np.nan_to_num(strip.values, nan=len(colours)).astype(int)
    words = list(map(printable, strip.words or ()))
    return to_rgba_array([*colours, "white"])[codes], _key(strip, colours, words)


def _by_number(strip: Strip, ramp: str) -> tuple[Array, Key]:
    shown = np.unique(strip.values[~np.isnan(strip.values)])
    low, high = shown[[0, -1]] if len(shown) else (0, 0)
    if len(shown) > MOST_SWATCHES:
        shown = np.array([low, low / 2 + high / 2, high])

    def paint(values: Array) -> Array:
        shares = 0.15 + 0.85 * (values - low) / (high - low or 1)  # the least is not white
        return np.asarray(colormaps[ramp].with_extremes(bad="white")(shares))

    return paint(strip.values), _key(strip, paint(shown), [f"{x:.6g}" for x in shown])
