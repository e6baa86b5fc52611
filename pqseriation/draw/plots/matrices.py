"""Draw a matrix: alone, before and after ordering, or with a close-up of a certificate."""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Colormap

from pqseriation._types import Kind
from pqseriation.draw.plots import aligned, bands, canvas, colours, heat, intervals, keys, marks
from pqseriation.draw.plots.arrangement import Order, Side, arrange, view_or_order
from pqseriation.draw.plots.sizes import Sizes
from pqseriation.errors import InputError, KindError
from pqseriation.matrix import Proximity, validate
from pqseriation.views import View

CLOSE_UP_FROM = 16  # points; in a larger matrix a certificate's cells get a panel of their own


class Plan(NamedTuple):
    """Everything that is to be drawn, checked before any figure is made."""

    proximity: Proximity
    points: Side
    proof: marks.Proof | marks.Balls | None
    cmap: Colormap | None
    refuting: Any = ()  # the events, as places, that rule out every order within a slack


def plan(
    matrix: Any,
    order: Order,
    kind: Kind | None,
    cmap: Any,
    proof: marks.Proof | marks.Chain | marks.Balls | None = None,
    level: float | None = None,
    *,
    takes_no: bool = True,
) -> Plan:
    """Check the arguments. A "no" that has a certificate is drawn as given, with that."""
    cmap, viewed = colours.colour_map(cmap), view_or_order(order, level)
    view = viewed if isinstance(viewed, View) else View(None)
    proximity = _validated(matrix, kind, view.kind)
    if takes_no and isinstance(view.certificate, marks.Proof | marks.Chain | marks.Balls):
        viewed, proof = None, proof or view.certificate
    points = arrange(proximity.n, proximity.labels, viewed)
    if not isinstance(proof, marks.Chain):
        return Plan(proximity, points, proof, cmap)
    if not proof.verify(proximity):
        raise InputError("the certificate does not hold for this matrix")
    caption = f"The framed cells rule out every order within the slack {proof.slack}."
    points = points._replace(view=points.view._replace(caption=caption))
    return Plan(proximity, points, None, cmap, np.argsort(points.positions)[np.array(proof.events)])


def _validated(matrix: Any, kind: Kind | None, known: Kind | None) -> Proximity:
    """A result knows the kind, where the matrix alone does not show it."""
    try:
        return validate(matrix, kind=kind, missing=True)
    except KindError:
        return validate(matrix, kind=known, missing=True)


def alone(plan: Plan) -> canvas.Drawing:
    return _drawing(_draw_alone, plan, 1)


def before_after(plan: Plan) -> canvas.Drawing:
    points = plan.points._replace(view=plan.points.view._replace(places=None, dates=None))
    return _drawing(_draw_before_after, plan._replace(points=points), 2)


def most_telling(plan: Plan, *, is_ordered: bool) -> canvas.Drawing:
    """Return the drawing that `save_figure` makes."""
    if plan.proof is not None:
        is_large = plan.proximity.n >= max(CLOSE_UP_FROM, 2 * len(_points_of(plan.proof)))
        return _drawing(_draw_with_close_up, plan, 2) if is_large else alone(plan)
    has_intervals = plan.points.view.places is not None or plan.points.view.dates is not None
    if is_ordered and not has_intervals and not len(plan.refuting):
        return before_after(plan)
    return alone(plan)


def _drawing(draw: Any, plan: Plan, panels: int) -> canvas.Drawing:
    n = plan.proximity.n
    return canvas.Drawing(partial(draw, plan), canvas.matrix_size(n), (n, n), panels, True)


def _draw_alone(plan: Plan, axes: Sequence[Axes], sizes: Sizes) -> None:
    (ax,), (proximity, points, proof, cmap, refuting) = axes, plan
    heat.heat_map(ax, proximity, points.positions, sizes, cmap)
    entries: list[keys.Key | str] = []
    if proof is not None:
        entries += _mark_proof(ax, proximity, proof, points.positions)
    for events, how in (points.view.tight, "by the whole"), (refuting, "by more than the"):
        if len(events):
            n, similarity = proximity.n, proximity.similarity
            entries.append(marks.mark_events(ax, events, n, f"{how} slack", similarity=similarity))
    entries += marks.mark_left_out(ax, points, points)
    entries += [points.view.caption] if points.view.caption else []
    aligned.add_tree(ax, points, sizes, beside_rows=False)
    entries += intervals.add_intervals(ax, points, sizes)
    entries += bands.add_phases(ax, points.view.phases, sizes)
    entries += bands.add_ring(ax, sizes) if points.view.is_ring else []
    keys.add_scale(ax, heat.scale_title(proximity), sizes)
    keys.add_keys(ax, entries, sizes)


def _draw_before_after(plan: Plan, axes: Sequence[Axes], sizes: Sizes) -> None:
    before, after = axes
    _draw_alone(plan, [after], sizes)
    heat.heat_map(before, plan.proximity, np.arange(plan.proximity.n), sizes, like=after)
    keys.add_titles(axes, ["as given", "reordered"], sizes)


def _mark_proof(
    ax: Axes, proximity: Proximity, proof: marks.Proof | marks.Balls, order: Any
) -> list[keys.Key | str]:
    """Frame a certificate's cells, and return what explains the frames."""
    if isinstance(proof, marks.Balls):
        marks.mark_balls(ax, proximity, proof, order)
        return marks.ball_keys(proof)
    marks.mark_cells(ax, proximity, proof, order)
    return [marks.key(proximity, proof)]


def _points_of(proof: marks.Proof | marks.Balls) -> list[int]:
    if isinstance(proof, marks.Balls):
        return list({*proof.points, *(centre for centre, _ in proof.balls)})
    return list({point for path in proof.paths for point in path})


def _draw_with_close_up(plan: Any, axes: Sequence[Axes], sizes: Sizes) -> None:
    (whole, close), (proximity, points, proof, cmap, _) = axes, plan
    involved = points.positions[np.isin(points.positions, _points_of(proof))]
    for ax, shown in ((whole, points.positions), (close, involved)):
        heat.heat_map(ax, proximity, shown, sizes, cmap, like=whole)
        entries = _mark_proof(ax, proximity, proof, shown)
    keys.add_scale(close, heat.scale_title(proximity), sizes)
    keys.add_keys(close if sizes.is_narrow else whole, entries, sizes)
    keys.add_titles(axes, ["the matrix", f"the certificate's {len(involved):,} points"], sizes)
