"""Colour strips beside a table's rows, which show variables that took no part in the order."""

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
from pqseriation.draw.plots.fonts import literal_text_properties
from pqseriation.draw.plots.heat import MAX_CELLS_PER_SIDE, block_bounds
from pqseriation.draw.plots.labels import shorten_to_fit
from pqseriation.draw.plots.legends import LegendSpec
from pqseriation.draw.plots.sizes import Sizes, add_side_panel, style_axes
from pqseriation.draw.style import INK, printable
from pqseriation.errors import InputError
from pqseriation.matrix import Matrix

# Okabe and Ito's colours, which colour-blind readers tell apart, and then Paul Tol's muted ones.
CATEGORY_COLOURS = (
    "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442", "#0072b2", "#000000",
    "#882255", "#999933", "#332288", "#44aa99", "#ddcc77", "#117733", "#aa4499", "#999999",
)  # fmt: skip
NUMBER_CMAPS = ("Purples", "Greens", "Oranges", "Greys")
MAX_AUTOMATIC_STRIPS = 4  # strips that `True` draws
MAX_SWATCHES = 5  # in the legend of a strip of numbers
_MISSING_MARKS = {"", "na", "n/a", "nan", "-", "?"}  # among numbers; among words NA may be a region


class Strip(NamedTuple):
    """One variable. `values` holds numbers, or positions in `categories`, and NaN where missing."""

    name: str
    values: Array
    categories: list[str] | None


def read_strips(table: Matrix, strips: Any) -> list[Strip]:
    """Check the argument `strips` of `plot_table`, and return the strips that it asks for."""
    if strips is None or strips is False:
        return []
    left_out = table.left_out
    if strips is True:
        found = (
            _parse_strip(name, _values_as_text(table, name, own)) for name, own in left_out.items()
        )
        return list(islice(filter(_is_informative, found), MAX_AUTOMATIC_STRIPS))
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
    chosen = [_parse_strip(name, _values_as_text(table, name, own)) for name, own in strips.items()]
    for strip in chosen:
        if len(strip.categories or ()) > len(CATEGORY_COLOURS):
            raise InputError(
                f"the strip {strip.name!r} has {len(strip.categories or ()):,} different words, "
                f"but only {len(CATEGORY_COLOURS)} colours can be told apart"
            )
    return chosen


def _values_as_text(table: Matrix, name: Hashable, values: Any) -> list[str]:
    """Return each row's value as text. Mappings are matched by label, sequences by position."""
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


def _parse_strip(name: Hashable, texts: list[str]) -> Strip:
    """Return a strip of numbers if all the texts are numbers, and else one of categories."""
    comma = "." if any(re.search(r",(?!\d{3}\b)", text) for text in texts) else ""
    try:
        numbers = [
            np.nan if t.lower() in _MISSING_MARKS else float(t.replace(",", comma)) for t in texts
        ]
    except ValueError:
        words = sorted(set(texts) - {""})
        codes = {word: k for k, word in enumerate(words)}
        return Strip(printable(name), np.array([codes.get(t, np.nan) for t in texts], float), words)
    return Strip(printable(name), np.where(np.isfinite(numbers), numbers, np.nan), None)


def _is_informative(strip: Strip) -> bool:
    """Return whether a strip's values vary. Categories must also be few, and some must repeat."""
    known = strip.values[~np.isnan(strip.values)]
    kinds = len(np.unique(known))
    return kinds > 1 and (
        strip.categories is None or kinds <= min(len(CATEGORY_COLOURS), len(known) - 1)
    )


def add_strips(ax: Axes, strips: Sequence[Strip], rows: Array, sizes: Sizes) -> list[LegendSpec]:
    """Draw the strips right of the cells, and return their legends. A missing value is white."""
    if not strips:
        return []
    colours, ramps = cycle(CATEGORY_COLOURS), cycle(NUMBER_CMAPS)
    painted = [
        _colour_numbers(strip, next(ramps))
        if strip.categories is None
        else _colour_categories(strip, list(islice(colours, len(strip.categories))))
        for strip in strips
    ]
    side = add_side_panel(ax, "strips", 1.2 * sizes.font_size * len(strips), 3)
    cells = np.stack(
        [own[rows[block_bounds(len(rows), MAX_CELLS_PER_SIDE)[:-1]]] for own, _ in painted], axis=1
    )
    extent = (-0.5, len(strips) - 0.5, *ax.get_ylim())
    side.imshow(cells, extent=extent, origin="upper", aspect="auto", interpolation="none")
    side.vlines(np.arange(1, len(strips)) - 0.5, *ax.get_ylim(), color="white", linewidth=1)
    style_axes(side)
    side.xaxis.set_ticks_position("top" if ax.xaxis.get_ticks_position() == "top" else "bottom")
    names = shorten_to_fit(
        [strip.name for strip in strips], sizes.label_length, sizes.font_size - 1
    )
    side.set_xticks(
        range(len(strips)),
        names,
        size=sizes.font_size - 1,
        rotation=90,
        **literal_text_properties(names),
    )
    return [legend for _, legend in painted if legend.texts]


def _strip_legend(strip: Strip, colours: Any, texts: list[str]) -> LegendSpec:
    handles = [Patch(facecolor=colour, edgecolor=INK, linewidth=0.3) for colour in colours]
    return LegendSpec(handles, texts, min(len(texts), 8), strip.name)


def _colour_categories(strip: Strip, colours: list[str]) -> tuple[Array, LegendSpec]:
    """Return each row's colour and the legend, for a strip of categories."""
    codes = np.nan_to_num(strip.values, nan=len(colours)).astype(int)
    words = list(map(printable, strip.categories or ()))
    return to_rgba_array([*colours, "white"])[codes], _strip_legend(strip, colours, words)


def _colour_numbers(strip: Strip, ramp: str) -> tuple[Array, LegendSpec]:
    """Return each row's colour and the legend, for a strip of numbers."""
    shown = np.unique(strip.values[~np.isnan(strip.values)])
    low, high = shown[[0, -1]] if len(shown) else (0, 0)
    if len(shown) > MAX_SWATCHES:
        shown = np.array([low, low / 2 + high / 2, high])

    def paint(values: Array) -> Array:
        shares = 0.15 + 0.85 * (values - low) / (high - low or 1)  # the least is not white
        return np.asarray(colormaps[ramp].with_extremes(bad="white")(shares))

    return paint(strip.values), _strip_legend(strip, paint(shown), [f"{x:.6g}" for x in shown])
