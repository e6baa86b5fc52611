"""Draw a table in one of its styles, with its labels, its legends and its side panels."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Colormap

from pqseriation._runtime.messages import Option, Remedy
from pqseriation._types import Array, Percent
from pqseriation.draw.plots import aligned, bands, colours, heat, intervals, legends, marks, symbols
from pqseriation.draw.plots.arrangement import (
    AxisOrder,
    Order,
    orders_columns,
    resolve_table_orders,
    view_or_order,
)
from pqseriation.draw.plots.labels import set_tick_labels
from pqseriation.draw.plots.sizes import Sizes, style_axes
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
MAX_SHAPE_BY_STYLE = {
    "heat": (heat.MAX_CELLS_PER_SIDE, heat.MAX_CELLS_PER_SIDE),
    "ford": (500, 120),
    "bertin": (500, 120),
    "spots": (125, 120),
    "linear": (5000, 5000),
}
COLOUR_BAR_TITLES = {"": "value", "%": "% of the row", "z": "z-score"}  # of the colour bar, by unit
MAX_FORD_COLUMNS = 30
MAX_Z_SCORE = 3.0  # an outlier beyond this would make all other cells pale


class TablePlan(NamedTuple):
    """Everything that is to be drawn, checked before any figure is made."""

    table: Matrix
    values: Any
    rows: AxisOrder
    columns: AxisOrder
    style: str
    unit: str  # "%", "z" or ""
    cmap: Colormap | None
    are_amounts: bool  # whether the values are amounts, such as counts, and not measurements
    strips: list[Strip]
    rows_are_sets: bool  # then the lines of a linear diagram run along them


def plan_table(
    table: Any,
    order: Order,
    style: str,
    percent: Percent,
    cmap: Any,
    level: float | None,
    scale: str | None,
    strips: Any,
) -> TablePlan:
    """Check the arguments of `plot_table`."""
    check_choice("style", style, [*MAX_SHAPE_BY_STYLE, "auto"])
    viewed = view_or_order(order, level)
    if holds_sets(table):
        table = incidence_table(table, viewed.items if isinstance(viewed, View) else None)
    source = unpack_table(table)
    if percent == "auto":
        percent = style != "linear" and scale is None and are_counts(source)
    if style == "auto":
        is_narrow = source.values.shape[-1] <= MAX_FORD_COLUMNS
        style = "ford" if percent and is_narrow and cmap is None else "heat"
    values = tidy_csr(source.values) if is_sparse(source.values) else source.values
    if percent or style != "heat" or scale is not None:
        values = values.astype(np.float64)
        _refuse_cells(
            source, abs(values) == np.inf, "infinite, which only a plain heat map can show"
        )
    if scale is not None:
        check_choice("scale", scale, ("z",))
        if percent or style == "ford":
            what = "percentages" if percent else "a Ford diagram"
            raise InputError(Option("scale") + f" makes negative cells, which rule out {what}")
        values = z_scores(values)
    elif percent:
        _refuse_cells(source, values < 0, "negative, so its row has no percentages")
        values = percentages(values)
    elif style == "ford":
        advice = Remedy("; use {}", Option("plot", "bertin", python='style="bertin"'))
        _refuse_cells(source, values < 0, "negative, which a Ford diagram cannot show" + advice)
    entries = values.data if is_sparse(values) else values
    has_zero = entries.size < np.prod(values.shape) or (entries == 0).any()
    are_amounts = not (scale or (entries < 0).any()) and (percent or style != "heat" or has_zero)
    rows, columns = resolve_table_orders(source, values, viewed, are_amounts=are_amounts)
    return TablePlan(
        source,
        values,
        rows,
        columns,
        style,
        unit="%" if percent else scale or "",
        cmap=colours.checked_colour_map(cmap),
        are_amounts=are_amounts,
        strips=read_strips(source, strips),
        rows_are_sets=order is None or orders_columns(source, viewed),
    )


def draw(plan: TablePlan, axes: Sequence[Axes], sizes: Sizes) -> None:
    """Draw the planned table on one set of axes, with its side panels and legends."""
    (ax,), rows, columns, style = axes, plan.rows, plan.columns, plan.style
    most = MAX_SHAPE_BY_STYLE["heat" if sizes.all_labels else style]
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
    entries += bands.add_wraparound_arrow(ax, sizes) if rows.view.is_ring else []
    if style == "heat" and (plan.unit == "z" or not heat.is_binary(cells)):
        written = cells if plan.unit == "z" else np.where(cells == 0, np.nan, cells)
        heat.write_values(ax, written, sizes, plan.unit)
        legends.add_colour_bar(ax, COLOUR_BAR_TITLES[plan.unit], sizes)
    entries += [rows.view.caption] if rows.view.caption else []
    legends.add_legends(ax, entries, sizes)


def _draw_cells(
    ax: Axes, plan: TablePlan, cells: Array, sizes: Sizes
) -> list[legends.LegendSpec | str]:
    """Draw the cells with their labels, and return the legends and sentences that explain them."""
    (n, m), style, columns = plan.values.shape, plan.style, plan.columns
    style_axes(ax)
    ax.xaxis.set_ticks_position(
        "top" if style != "heat" and columns.view.tree is None else "bottom"
    )
    grid = symbols.Grid(cells, (n, m), "%" if plan.unit == "%" else "", plan.cmap, sizes)
    ax.set(xlim=(-0.5, m - 0.5), ylim=(n - 0.5, -0.5), aspect="auto")
    set_tick_labels(ax.yaxis, plan.table.labels or range(n), plan.rows.positions, sizes)
    xs = (
        symbols.draw_ford(ax, grid, even=columns.view.tree is not None) if style == "ford" else None
    )
    set_tick_labels(ax.xaxis, plan.table.columns or range(m), columns.positions, sizes, xs)
    entries: list[legends.LegendSpec | str] = [*marks.mark_left_out(ax, plan.rows, columns, xs)]
    if style == "heat":
        span = cells.clip(-MAX_Z_SCORE, MAX_Z_SCORE) if plan.unit == "z" else cells
        uses_square_root = plan.are_amounts and not np.isinf(cells).any()
        scale = (colours.square_root_scale if uses_square_root else colours.linear_scale)(
            span, plan.cmap
        )
        heat.shade_cells(ax, cells, (n, m), *scale, square=False)
        return entries
    if plan.unit == "z":
        entries.append("The values are z-scores.")
    if style == "linear":
        symbols.draw_linear(ax, grid, along_rows=plan.rows_are_sets)
    elif style == "bertin":
        entries += symbols.draw_bertin(ax, grid)
    elif style == "spots":
        entries += symbols.draw_spots(ax, grid)
    if cells.shape != (n, m):
        blocks = f"{cells.shape[0]:,} by {cells.shape[1]:,} blocks"
        ax.set_ylabel(f"{n:,} by {m:,} cells, averaged in {blocks}", size=sizes.font_size - 1)
    return entries


def _refuse_cells(table: Matrix, bad: Any, problem: Any) -> None:
    """Raise an `InputError` that names the first cell where `bad` is true, if there is one."""
    rows, columns = bad.nonzero()
    if len(rows):
        i, k = rows[0], columns[0]
        name = cell_name(i, k, table.labels if table.columns else None, table.columns)
        raise InputError(f"cell {name} is " + problem, cell=(i, k))
