"""Each row's interval of places or of dates, in a panel left of the rows and their labels."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from pqseriation._types import Array
from pqseriation.draw.plots.arrangement import Side
from pqseriation.draw.plots.colours import DARK, LIGHT, RULE, foreground
from pqseriation.draw.plots.keys import Key
from pqseriation.draw.plots.sizes import Sizes, beside, cell_size, frame, sides
from pqseriation.draw.printing import SMALLEST_FONT
from pqseriation.draw.style import ACCENT, text_size
from pqseriation.views import COVERAGE, Dates

ROOMY_ROW = 3.0  # points; the bars of lower rows touch


def add_intervals(ax: Axes, rows: Side, sizes: Sizes) -> list[Key]:
    """Draw the panels that the rows have, and return their key. A set width has room for one."""
    if not len(rows.positions):
        return []
    keys = [] if rows.view.dates is None else [_add_dates(ax, rows.view.dates, sizes)]
    if rows.view.places is not None and not (keys and sizes.width):
        _add_places(ax, rows.view.places, rows.view.coverage, sizes)
    return keys


def _add_places(ax: Axes, places: Array, coverage: float | None, sizes: Sizes) -> None:
    """Places count from 1. An interval that runs round a ring has a piece at either edge."""
    n, (low, high) = len(places), places.T
    rows, wraps = np.arange(n), low > high
    title = "possible places" if coverage is None else f"place, {coverage:.0%} interval"
    side = _panel(ax, "intervals", title, sizes.panel, sizes)
    side.set_xlim(0.5, n + 0.5)
    starts, stops = (
        np.append(low, 0 * low[wraps]),
        np.append(np.where(wraps, n - 1, high), high[wraps]),
    )
    _bars(side, np.append(rows, rows[wraps]), starts + 0.5, stops + 1.5)
    side.scatter(rows + 1, rows, _dot(side) ** 2, DARK, linewidths=0, zorder=3)
    ticks = _ticks(0, n, sizes.panel, sizes, whole=True)
    if ticks[:2].tolist() == [0, 2]:  # a tick at 1 would crowd that at 2
        ticks = ticks[1:]
    side.set_xticks(np.unique(ticks.clip(1)))


def _add_dates(ax: Axes, dates: Dates, sizes: Sizes) -> Key:
    """Time runs to the right. A given date is a diamond, and a given range a line through it."""
    rows, width = np.arange(len(dates.estimates)), 1.4 * sizes.panel
    side = _panel(ax, "dates", f"{dates.unit or 'estimate'}, {COVERAGE:.0%} interval", width, sizes)
    known = np.append(dates.estimates, dates.given)
    least, most = known[np.isfinite(known)].min(), known[np.isfinite(known)].max()
    # So few dates can leave intervals so long that they would squeeze all the rest.
    ends = dates.intervals.clip(2 * least - most, 2 * most - least)
    low, high = min(ends.min(), least), max(ends.max(), most)
    margin = 0.04 * (high - low)
    side.set_xlim(*[low - margin, high + margin][:: -1 if dates.is_age else 1])
    _bars(side, rows, *dates.intervals.clip(low - margin, high + margin).T)
    told = ~np.isnan(dates.given[:, 0])
    dot, mark = _dot(side), max(1.15 * _dot(side), 2.0)
    side.scatter(dates.estimates[~told], rows[~told], dot**2, DARK, linewidths=0, zorder=3)
    look: dict[str, Any] = {"color": ACCENT, "zorder": 4}
    given = dates.given[told]
    shown = given.clip(low - margin, high + margin).T  # an open end runs to the edge
    side.hlines(rows[told], *shown, linewidth=mark / 3, gid="ranges", **look)
    middles = np.where(np.isfinite(given), given, given[:, ::-1]).mean(axis=1)
    side.scatter(middles, rows[told], mark**2, marker="D", linewidths=0, gid="given", **look)
    ticks = _ticks(low - margin, high + margin, width, sizes)
    side.set_xticks(ticks, _spelt(ticks))
    handles = [
        Line2D([], [], color=ACCENT, ls="", marker="D", ms=4, mew=0),
        Line2D([], [], color=LIGHT, lw=4, solid_capstyle="butt", marker="o", ms=3, mfc=DARK, mew=0),
    ]
    return Key(handles, ["given", "estimated"], 2)


def _panel(ax: Axes, name: str, title: str, width: float, sizes: Sizes) -> Axes:
    side = beside(ax, name, width, (1.6 if sides(ax, "dates") else 0.6) * sizes.font, left=True)
    frame(side)
    side.set_axisbelow(True)
    side.grid(axis="x", color=RULE, linewidth=0.5)
    side.tick_params(
        labelsize=max(sizes.font - 2, SMALLEST_FONT), length=2, width=0.6, colors=foreground()
    )
    if text_size(title, sizes.font - 1)[0] > width:
        title = title.replace(", ", ",\n")
    side.set_xlabel(title, fontsize=sizes.font - 1, color=foreground(), labelpad=2)
    return side


def _pen(side: Axes) -> float:
    pitch = cell_size(side)[1]
    return min(5.0, 0.6 * pitch) if pitch >= ROOMY_ROW else max(pitch, 0.3)


def _dot(side: Axes) -> float:
    return max(0.7 * _pen(side), 0.8)


def _bars(side: Axes, rows: Array, starts: Array, stops: Array) -> None:
    if cell_size(side)[1] >= ROOMY_ROW:
        side.hlines(np.unique(rows), *side.get_xlim(), color=RULE, linewidth=0.3, zorder=0.5)
    look: dict[str, Any] = {"color": LIGHT, "linewidth": _pen(side), "capstyle": "butt"}
    side.hlines(rows, starts, stops, gid="intervals", snap=False, **look)


def _spelt(ticks: Array) -> list[str]:
    ticks = np.where(abs(ticks) < 1e-12 * abs(ticks).max(initial=0), 0, ticks)  # rounding's doing
    return [f"{tick:.14g}".replace("-", "−") for tick in ticks]


def _ticks(low: float, high: float, width: float, sizes: Sizes, *, whole: bool = False) -> Array:
    """Return as many round numbers in this range as can be written along this width."""
    for most in (5, 4, 3, 2, 1):
        locator = MaxNLocator(most, steps=[1, 2, 5, 10], integer=whole)
        ticks = np.asarray(locator.tick_values(low, high))
        ticks = ticks[(low <= ticks) & (ticks <= high)]
        needed = max(text_size(text, sizes.font - 1)[0] for text in _spelt(ticks)) + 3
        if np.diff(ticks).min(initial=high - low) / (high - low) * width >= needed:
            break
    return ticks
