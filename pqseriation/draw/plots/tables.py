"""Draw a table in one of its styles, with its labels, its scale and what stands beside it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Colormap

from pqseriation._runtime.messages import Option, Remedy
from pqseriation._types import Array, Percent
from pqseriation.draw.plots import aligned, bands, colours, heat, intervals, keys, marks, symbols
from pqseriation.draw.plots.arrangement import (
    Order,
    Side,
    arrange_table,
    is_of_columns,
    view_or_order,
)
from pqseriation.draw.plots.labels import name_ticks
from pqseriation.draw.plots.sizes import Sizes, frame
from pqseriation.draw.plots.strips import Strip, add_strips, read_strips
from pqseriation.draw.plots.values import (
    are_counts,
    holds_sets,
    incidence_table,
    percentages,
    z_scores,
)
from pqseriation.errors import InputError, check_choice
from pqseriation.matrix import Matrix, unpack_table
from pqseriation.matrix.foreign.sources import cell_name, is_sparse
from pqseriation.matrix.sparse import tidy_csr
from pqseriation.views import View

# The most rows and columns that each style draws. More are averaged in blocks.
STYLES = {
    "heat": (heat.MOST_CELLS, heat.MOST_CELLS),
    "ford": (500, 120),
    "bertin": (500, 120),
    "spots": (125, 120),
    "linear": (5000, 5000),
}
TITLES = {"": "value", "%": "% of the row", "z": "z-score"}  # of the colour bar, by unit
MOST_FORD_COLUMNS = 30
FARTHEST_Z = 3.0  # an outlier beyond this would make all other cells pale


class Plan(NamedTuple):
    """Everything that is to be drawn, checked before any figure is made."""

    table: Matrix
    values: Any
    rows: Side
    columns: Side
    style: str
    unit: str
    cmap: Colormap | None
    are_amounts: bool  # as counts are, and not measurements
    strips: list[Strip]
    rows_are_sets: bool  # then the lines of a linear diagram run along them


def plan(
    table: Any,
    order: Order,
    style: str,
    percent: Percent,
    cmap: Any,
    level: float | None,
    scale: str | None,
    strips: Any,
) -> Plan:
    """Check the arguments of `plot_table`."""
    check_choice("style", style, [*STYLES, "auto"])
    viewed = view_or_order(order, level)
    if holds_sets(table):
        table = incidence_table(table, viewed.items if isinstance(viewed, View) else None)
    source = unpack_table(table)
    if percent == "auto":
        percent = style != "linear" and scale is None and are_counts(source)
    if style == "auto":
        is_narrow = source.values.shape[-1] <= MOST_FORD_COLUMNS
        style = "ford" if percent and is_narrow and cmap is None else "heat"
    values = tidy_csr(source.values) if is_sparse(source.values) else source.values
    if percent or style != "heat" or scale is not None:
        values = values.astype(np.float64)
        _refuse(source, abs(values) == np.inf, "infinite, which only a plain heat map can show")
    if scale is not None:
        check_choice("scale", scale, ("z",))
        if percent or style == "ford":
            what = "percentages" if percent else "a Ford diagram"
            raise InputError(Option("scale") + f" makes negative cells, which rule out {what}")
        values = z_scores(values)
    elif percent:
        _refuse(source, values < 0, "negative, so its row has no percentages")
        values = percentages(values)
    elif style == "ford":
        advice = Remedy("; use {}", Option("plot", "bertin", python='style="bertin"'))
        _refuse(source, values < 0, "negative, which a Ford diagram cannot show" + advice)
    entries = values.data if is_sparse(values) else values
    has_zero = entries.size < np.prod(values.shape) or (entries == 0).any()
    are_amounts = not (scale or (entries < 0).any()) and (percent or style != "heat" or has_zero)
    rows, columns = arrange_table(source, values, viewed, are_amounts=are_amounts)
    looks = (style, scale or "%" * percent, colours.colour_map(cmap))
    more = are_amounts, read_strips(source, strips), order is None or is_of_columns(source, viewed)
    return Plan(source, values, rows, columns, *looks, *more)


def draw(plan: Plan, axes: Sequence[Axes], sizes: Sizes) -> None:
    """Fill the axes."""
    (ax,), rows, columns, style = axes, plan.rows, plan.columns, plan.style
    most = STYLES["heat" if sizes.all_labels else style]
    cells = heat.block_means(plan.values, rows.positions, columns.positions, most)
    if not cells.size:
        ax.set(xticks=[], yticks=[])
        return
    entries = _draw_cells(ax, plan, cells, sizes)
    entries += intervals.add_intervals(ax, rows, sizes)
    entries += add_strips(ax, plan.strips, rows.positions, sizes)
    entries += bands.add_phases(ax, rows.view.phases, sizes)
    aligned.add_tree(ax, columns, sizes, beside_rows=False)
    aligned.add_tree(ax, rows, sizes, beside_rows=True)
    entries += bands.add_ring(ax, sizes) if rows.view.is_ring else []
    if style == "heat" and (plan.unit == "z" or not heat.is_presence(cells)):
        written = cells if plan.unit == "z" else np.where(cells == 0, np.nan, cells)
        heat.write_values(ax, written, sizes, plan.unit)
        keys.add_scale(ax, TITLES[plan.unit], sizes)
    entries += [rows.view.caption] if rows.view.caption else []
    keys.add_keys(ax, entries, sizes)


def _draw_cells(ax: Axes, plan: Plan, cells: Array, sizes: Sizes) -> list[keys.Key | str]:
    """Draw the cells with their labels, and return what explains them."""
    (n, m), style, columns = plan.values.shape, plan.style, plan.columns
    frame(ax)
    ax.xaxis.set_ticks_position(
        "top" if style != "heat" and columns.view.tree is None else "bottom"
    )
    grid = symbols.Grid(cells, (n, m), "%" * (plan.unit == "%"), plan.cmap, sizes)
    ax.set(xlim=(-0.5, m - 0.5), ylim=(n - 0.5, -0.5), aspect="auto")
    name_ticks(ax.yaxis, plan.table.labels or range(n), plan.rows.positions, sizes)
    xs = symbols.ford(ax, grid, even=columns.view.tree is not None) if style == "ford" else None
    name_ticks(ax.xaxis, plan.table.columns or range(m), columns.positions, sizes, xs)
    entries: list[keys.Key | str] = [*marks.mark_left_out(ax, plan.rows, columns, xs)]
    if style == "heat":
        span = cells.clip(-FARTHEST_Z, FARTHEST_Z) if plan.unit == "z" else cells
        is_rooted = plan.are_amounts and not np.isinf(cells).any()
        scale = (colours.amount_scale if is_rooted else colours.even_scale)(span, plan.cmap)
        heat.shade(ax, cells, (n, m), *scale, square=False)
        return entries
    entries += ["The values are z-scores."] * (plan.unit == "z")
    if style == "linear":
        symbols.linear(ax, grid, along_rows=plan.rows_are_sets)
    elif style != "ford":
        entries += (symbols.bertin if style == "bertin" else symbols.spots)(ax, grid)
    if cells.shape != (n, m):
        blocks = f"{cells.shape[0]:,} by {cells.shape[1]:,} blocks"
        ax.set_ylabel(f"{n:,} by {m:,} cells, averaged in {blocks}", size=sizes.font - 1)
    return entries


def _refuse(table: Matrix, bad: Any, problem: Any) -> None:
    for i, k in zip(*bad.nonzero(), strict=True):
        name = cell_name(i, k, table.labels if table.columns else None, table.columns)
        raise InputError(f"cell {name} is " + problem, cell=(i, k))
