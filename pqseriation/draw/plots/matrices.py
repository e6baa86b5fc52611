"""Draw a matrix: alone, before and after ordering, or with a close-up of a certificate."""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Colormap

from pqseriation._types import Kind
from pqseriation.draw.plots import aligned, bands, canvas, colours, heat, intervals, legends, marks
from pqseriation.draw.plots.arrangement import AxisOrder, Order, resolve_order, view_or_order
from pqseriation.draw.plots.sizes import Sizes
from pqseriation.errors import InputError, KindError
from pqseriation.matrix import Proximity, validate
from pqseriation.views import View

MIN_POINTS_FOR_CLOSE_UP = 16  # from this size on, a certificate gets a panel of its own


class MatrixPlan(NamedTuple):
    """Everything that is to be drawn, checked before any figure is made."""

    proximity: Proximity
    points: AxisOrder
    proof: marks.PathCertificate | marks.BallCertificate | None
    cmap: Colormap | None
    refuting_events: Any = ()  # the events, as places, that rule out every order within a slack


def plan_matrix(
    matrix: Any,
    order: Order,
    kind: Kind | None,
    cmap: Any,
    proof: marks.PathCertificate | marks.SlackCertificate | marks.BallCertificate | None = None,
    level: float | None = None,
    *,
    accepts_no_order: bool = True,
) -> MatrixPlan:
    """Check the arguments of a matrix's plot.

    If `order` is a result that found no order, the matrix is drawn as given, with the result's
    certificate. Without `accepts_no_order` such a result is an error.
    """
    cmap, viewed = colours.checked_colour_map(cmap), view_or_order(order, level)
    view = viewed if isinstance(viewed, View) else View(None)
    proximity = _validated(matrix, kind, view.kind)
    if accepts_no_order and isinstance(
        view.certificate, marks.PathCertificate | marks.SlackCertificate | marks.BallCertificate
    ):
        viewed, proof = None, proof or view.certificate
    points = resolve_order(proximity.n, proximity.labels, viewed)
    if not isinstance(proof, marks.SlackCertificate):
        return MatrixPlan(proximity, points, proof, cmap)
    if not proof.verify(proximity):
        raise InputError("the certificate does not hold for this matrix")
    caption = f"The framed cells rule out every order within the slack {proof.slack}."
    points = points._replace(view=points.view._replace(caption=caption))
    return MatrixPlan(
        proximity, points, None, cmap, np.argsort(points.positions)[np.array(proof.events)]
    )


def _validated(matrix: Any, kind: Kind | None, known: Kind | None) -> Proximity:
    """Validate the matrix. If its kind is neither given nor evident, take the result's kind."""
    try:
        return validate(matrix, kind=kind, missing=True)
    except KindError:
        return validate(matrix, kind=known, missing=True)


def single_panel(plan: MatrixPlan) -> canvas.Drawing:
    """Return the drawing of the ordered matrix alone."""
    return _make_drawing(_draw_single_panel, plan, 1)


def before_after_panels(plan: MatrixPlan) -> canvas.Drawing:
    """Return the drawing of the matrix as given, beside the ordered matrix."""
    points = plan.points._replace(view=plan.points.view._replace(places=None, dates=None))
    return _make_drawing(_draw_before_after, plan._replace(points=points), 2)


def default_drawing(plan: MatrixPlan, *, is_ordered: bool) -> canvas.Drawing:
    """Choose what `save_figure` draws: one panel, before and after, or a certificate's close-up."""
    if plan.proof is not None:
        is_large = plan.proximity.n >= max(
            MIN_POINTS_FOR_CLOSE_UP, 2 * len(_certificate_points(plan.proof))
        )
        return _make_drawing(_draw_with_close_up, plan, 2) if is_large else single_panel(plan)
    has_intervals = plan.points.view.places is not None or plan.points.view.dates is not None
    if is_ordered and not has_intervals and not len(plan.refuting_events):
        return before_after_panels(plan)
    return single_panel(plan)


def _make_drawing(draw: Any, plan: MatrixPlan, panels: int) -> canvas.Drawing:
    n = plan.proximity.n
    return canvas.Drawing(partial(draw, plan), canvas.matrix_size(n), (n, n), panels, True)


def _draw_single_panel(plan: MatrixPlan, axes: Sequence[Axes], sizes: Sizes) -> None:
    (ax,), (proximity, points, proof, cmap, refuting_events) = axes, plan
    heat.draw_heat_map(ax, proximity, points.positions, sizes, cmap)
    entries: list[legends.LegendSpec | str] = []
    if proof is not None:
        entries += _mark_certificate(ax, proximity, proof, points.positions)
    for events, how in (points.view.tight, "by the whole"), (refuting_events, "by more than the"):
        if len(events):
            n, similarity = proximity.n, proximity.similarity
            entries.append(marks.mark_events(ax, events, n, f"{how} slack", similarity=similarity))
    entries += marks.mark_left_out(ax, points, points)
    entries += [points.view.caption] if points.view.caption else []
    aligned.add_tree(ax, points, sizes, beside_rows=False)
    entries += intervals.add_intervals(ax, points, sizes)
    entries += bands.add_phases(ax, points.view.phases, sizes)
    entries += bands.add_wraparound_arrow(ax, sizes) if points.view.is_ring else []
    legends.add_colour_bar(ax, heat.colour_bar_title(proximity), sizes)
    legends.add_legends(ax, entries, sizes)


def _draw_before_after(plan: MatrixPlan, axes: Sequence[Axes], sizes: Sizes) -> None:
    before, after = axes
    _draw_single_panel(plan, [after], sizes)
    heat.draw_heat_map(before, plan.proximity, np.arange(plan.proximity.n), sizes, like=after)
    legends.add_titles(axes, ["as given", "reordered"], sizes)


def _mark_certificate(
    ax: Axes, proximity: Proximity, proof: marks.PathCertificate | marks.BallCertificate, order: Any
) -> list[legends.LegendSpec | str]:
    """Frame a certificate's cells, and return the legends and sentences that explain them."""
    if isinstance(proof, marks.BallCertificate):
        marks.mark_balls(ax, proximity, proof, order)
        return marks.ball_legend(proof)
    marks.mark_paths(ax, proximity, proof, order)
    return [marks.path_legend(proximity, proof)]


def _certificate_points(proof: marks.PathCertificate | marks.BallCertificate) -> list[int]:
    """Return the points that a certificate involves."""
    if isinstance(proof, marks.BallCertificate):
        return list({*proof.points, *(centre for centre, _ in proof.balls)})
    return list({point for path in proof.paths for point in path})


def _draw_with_close_up(plan: Any, axes: Sequence[Axes], sizes: Sizes) -> None:
    """Draw the marked matrix, and beside it the submatrix of the certificate's points."""
    (whole, close), (proximity, points, proof, cmap, _) = axes, plan
    involved = points.positions[np.isin(points.positions, _certificate_points(proof))]
    for ax, shown in ((whole, points.positions), (close, involved)):
        heat.draw_heat_map(ax, proximity, shown, sizes, cmap, like=whole)
        entries = _mark_certificate(ax, proximity, proof, shown)
    legends.add_colour_bar(close, heat.colour_bar_title(proximity), sizes)
    legends.add_legends(close if sizes.is_narrow else whole, entries, sizes)
    legends.add_titles(axes, ["the matrix", f"the certificate's {len(involved):,} points"], sizes)
