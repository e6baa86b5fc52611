"""Choose the colour scale that suits the values."""

from difflib import get_close_matches
from typing import Any

import numpy as np
from matplotlib import colormaps, rcParams
from matplotlib.colors import Colormap, LinearSegmentedColormap, Normalize, PowerNorm, to_rgba

from pqseriation._runtime.messages import Option
from pqseriation._types import Array
from pqseriation.draw.style import INK
from pqseriation.errors import InputError

DARK_BLUE, LIGHT_BLUE, RED = "#0d3263", "#7aaed6", "#b2182b"
GUIDE_GREY = "#dcdcdc"  # of grid lines
MISSING_GREY = "#b5b5b5"  # of missing cells
ZERO_CUTOFF = 2.0**-10  # a scale starts at this fraction of the least count, so 0 is below it
MAX_LIGHTNESS = 0.87  # the greatest lightness that can be told from white paper

_DEFAULT_CMAP = LinearSegmentedColormap.from_list(
    "shades", ["#f3f7fb", "#c9dcee", LIGHT_BLUE, "#3272ad", DARK_BLUE]
)


def checked_colour_map(cmap: Any) -> Colormap | None:
    """Return the colour map that the argument `cmap` names, or None if it is None."""
    if cmap is None or isinstance(cmap, Colormap):
        return cmap
    if isinstance(cmap, str) and cmap in colormaps:
        return colormaps[cmap]
    like = get_close_matches(str(cmap), list(colormaps)) or ["viridis", "Greys", "RdBu"]
    raise InputError(
        Option("cmap")
        + f" must name one of Matplotlib's colour maps, such as {', '.join(map(repr, like))}, "
        f"not {cmap!r:.60}"
    )


def lightness(colours: Array) -> Array:
    """Return how light each colour looks, from 0 to 1."""
    return np.asarray(colours[..., :3] @ [0.3, 0.59, 0.11])


def has_dark_background() -> bool:
    """Return whether Matplotlib's current style gives figures a dark background."""
    background = np.array(to_rgba(rcParams["figure.facecolor"]))
    return bool(background[3] > 0.5 and lightness(background) < 0.5)


def foreground() -> str:
    """Return the colour for text and lines that stand on the figure's background."""
    return "#eeeeee" if has_dark_background() else INK


def linear_scale(
    cells: Array, cmap: Any, *, high_is_dark: bool = True
) -> tuple[Colormap, Normalize]:
    """Return a colour map and a linear norm. Values of both signs get a diverging map around 0."""
    finite = cells[np.isfinite(cells)]
    low, high = (finite.min(), finite.max()) if finite.size else (0.0, 0.0)
    default: Colormap = _DEFAULT_CMAP
    if low < 0 < high:
        default, high = colormaps["RdBu"], max(high, -low)
        low = -high
    if np.isinf(cells).any():  # infinity gets a shade of its own
        step = (high - low) / 4 or 1.0
        below, above = np.isneginf(cells).any(), np.isposinf(cells).any()
        is_diverging = low < 0 < high  # then it must stay centred
        if below or is_diverging:
            low -= step
        if above or is_diverging:
            high += step
    if low == high:
        low, high = min(low, 0.0), max(high, 0.0) if high else 1.0
    chosen = checked_colour_map(cmap) or (default if high_is_dark else default.reversed())
    return chosen.with_extremes(bad=MISSING_GREY), Normalize(low, high)


def square_root_scale(cells: Array, cmap: Any) -> tuple[Colormap, Normalize]:
    """Return a colour map and a square-root norm for counts. Only a count of 0 is white."""
    chosen = checked_colour_map(cmap) or _DEFAULT_CMAP
    colours = chosen(np.linspace(0, 1, 256))
    start = min(128, int(np.argmax(lightness(colours) <= MAX_LIGHTNESS)))
    tinted = LinearSegmentedColormap.from_list(chosen.name, colours[start:])
    amounts = cells[cells > 0]
    low, high = (amounts.min() * ZERO_CUTOFF, amounts.max()) if amounts.size else (ZERO_CUTOFF, 1)
    return tinted.with_extremes(under="white", bad=MISSING_GREY), PowerNorm(0.5, low, high)
