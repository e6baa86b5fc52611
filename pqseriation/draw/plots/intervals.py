"""Each row's interval of places or of dates, in a panel left of the rows and their labels."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from pqseriation._types import Array
from pqseriation.draw.plots.arrangement import AxisOrder
from pqseriation.draw.plots.colours import DARK_BLUE, GUIDE_GREY, LIGHT_BLUE, foreground
from pqseriation.draw.plots.legends import LegendSpec
from pqseriation.draw.plots.sizes import Sizes, add_side_panel, cell_size, side_panels, style_axes
from pqseriation.draw.printing import MIN_FONT_SIZE
from pqseriation.draw.style import ACCENT, text_size
from pqseriation.views import COVERAGE, Dates

MIN_SPACED_ROW = 3.0  # points; the bars of lower rows touch


def add_intervals(ax: Axes, rows: AxisOrder, sizes: Sizes) -> list[LegendSpec]:
    """Draw the rows' intervals of dates and of places, and return any legend.

    A figure with a set width has room for one panel only, and prefers the dates.
    """
    if not len(rows.positions):
        return []
    legends = [] if rows.view.dates is None else [_add_dates(ax, rows.view.dates, sizes)]
    if rows.view.places is not None and not (legends and sizes.width):
        _add_places(ax, rows.view.places, rows.view.coverage, sizes)
    return legends


def _add_places(ax: Axes, places: Array, coverage: float | None, sizes: Sizes) -> None:
    """Draw the intervals of places, from 1. One that wraps round a circle has two pieces."""
    n, (low, high) = len(places), places.T
    rows, wraps = np.arange(n), low > high
    title = "possible places" if coverage is None else f"place, {coverage:.0%} interval"
    side = _add_panel(ax, "intervals", title, sizes.panel_width, sizes)
    side.set_xlim(0.5, n + 0.5)
    starts, stops = (
        np.append(low, np.zeros_like(low[wraps])),
        np.append(np.where(wraps, n - 1, high), high[wraps]),
    )
    _draw_bars(side, np.append(rows, rows[wraps]), starts + 0.5, stops + 1.5)
    side.scatter(rows + 1, rows, _dot_diameter(side) ** 2, DARK_BLUE, linewidths=0, zorder=3)
    ticks = _tick_values(0, n, sizes.panel_width, sizes, whole=True)
    if ticks[:2].tolist() == [0, 2]:  # a tick at 1 would crowd that at 2
        ticks = ticks[1:]
    side.set_xticks(np.unique(ticks.clip(1)))


def _add_dates(ax: Axes, dates: Dates, sizes: Sizes) -> LegendSpec:
    """Draw the intervals of dates, with time running to the right, and return their legend.

    A given date is a diamond, and a given range is a line through the diamond.
    """
    rows, width = np.arange(len(dates.estimates)), 1.4 * sizes.panel_width
    side = _add_panel(
        ax, "dates", f"{dates.unit or 'estimate'}, {COVERAGE:.0%} interval", width, sizes
    )
    known = np.append(dates.estimates, dates.given)
    least, most = known[np.isfinite(known)].min(), known[np.isfinite(known)].max()
    # With very few dates, some intervals are long enough to squeeze the rest, so they are clipped.
    ends = dates.intervals.clip(2 * least - most, 2 * most - least)
    low, high = min(ends.min(), least), max(ends.max(), most)
    margin = 0.04 * (high - low)
    side.set_xlim(low - margin, high + margin)
    if dates.is_age:
        side.invert_xaxis()
    _draw_bars(side, rows, *dates.intervals.clip(low - margin, high + margin).T)
    is_given = ~np.isnan(dates.given[:, 0])
    dot, mark = _dot_diameter(side), max(1.15 * _dot_diameter(side), 2.0)
    side.scatter(
        dates.estimates[~is_given], rows[~is_given], dot**2, DARK_BLUE, linewidths=0, zorder=3
    )
    properties: dict[str, Any] = {"color": ACCENT, "zorder": 4}
    given = dates.given[is_given]
    shown = given.clip(low - margin, high + margin).T  # an open end runs to the edge
    side.hlines(rows[is_given], *shown, linewidth=mark / 3, gid="ranges", **properties)
    middles = np.where(np.isfinite(given), given, given[:, ::-1]).mean(axis=1)
    side.scatter(
        middles, rows[is_given], mark**2, marker="D", linewidths=0, gid="given", **properties
    )
    ticks = _tick_values(low - margin, high + margin, width, sizes)
    side.set_xticks(ticks, _tick_labels(ticks))
    handles = [
        Line2D([], [], color=ACCENT, ls="", marker="D", ms=4, mew=0),
        Line2D(
            [],
            [],
            color=LIGHT_BLUE,
            lw=4,
            solid_capstyle="butt",
            marker="o",
            ms=3,
            mfc=DARK_BLUE,
            mew=0,
        ),
    ]
    return LegendSpec(handles, ["given", "estimated"], 2)


def _add_panel(ax: Axes, name: str, title: str, width: float, sizes: Sizes) -> Axes:
    """Add empty axes for intervals to the left of the rows' labels, and return them."""
    side = add_side_panel(
        ax, name, width, (1.6 if side_panels(ax, "dates") else 0.6) * sizes.font_size, left=True
    )
    style_axes(side)
    side.set_axisbelow(True)
    side.grid(axis="x", color=GUIDE_GREY, linewidth=0.5)
    side.tick_params(
        labelsize=max(sizes.font_size - 2, MIN_FONT_SIZE), length=2, width=0.6, colors=foreground()
    )
    if text_size(title, sizes.font_size - 1)[0] > width:
        title = title.replace(", ", ",\n")
    side.set_xlabel(title, fontsize=sizes.font_size - 1, color=foreground(), labelpad=2)
    return side


def _bar_thickness(side: Axes) -> float:
    """Return the thickness of an interval's bar, in points."""
    pitch = cell_size(side)[1]
    return min(5.0, 0.6 * pitch) if pitch >= MIN_SPACED_ROW else max(pitch, 0.3)


def _dot_diameter(side: Axes) -> float:
    """Return the diameter of an estimate's dot, in points."""
    return max(0.7 * _bar_thickness(side), 0.8)


def _draw_bars(side: Axes, rows: Array, starts: Array, stops: Array) -> None:
    """Draw a horizontal bar in each of these rows."""
    if cell_size(side)[1] >= MIN_SPACED_ROW:
        side.hlines(np.unique(rows), *side.get_xlim(), color=GUIDE_GREY, linewidth=0.3, zorder=0.5)
    properties: dict[str, Any] = {
        "color": LIGHT_BLUE,
        "linewidth": _bar_thickness(side),
        "capstyle": "butt",
    }
    side.hlines(rows, starts, stops, gid="intervals", snap=False, **properties)


def _tick_labels(ticks: Array) -> list[str]:
    """Format tick values, with a proper minus sign."""
    ticks = np.where(abs(ticks) < 1e-12 * abs(ticks).max(initial=0), 0, ticks)  # a rounding error
    return [f"{tick:.14g}".replace("-", "−") for tick in ticks]


def _tick_values(
    low: float, high: float, width: float, sizes: Sizes, *, whole: bool = False
) -> Array:
    """Return as many round numbers in this range as can be written along this width."""
    for most in (5, 4, 3, 2, 1):
        locator = MaxNLocator(most, steps=[1, 2, 5, 10], integer=whole)
        ticks = np.asarray(locator.tick_values(low, high))
        ticks = ticks[(low <= ticks) & (ticks <= high)]
        needed = max(text_size(text, sizes.font_size - 1)[0] for text in _tick_labels(ticks)) + 3
        if np.diff(ticks).min(initial=high - low) / (high - low) * width >= needed:
            break
    return ticks
