"""Mark cells of a heat map: those of a certificate, of anti-Robinson events, or left out.

The certificates are defined in packages that import this one, so they are known here by protocols.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, Protocol, TypeAlias, runtime_checkable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch, Rectangle
from matplotlib.patheffects import withStroke

from pqseriation._types import Array
from pqseriation.draw.plots.arrangement import AxisOrder
from pqseriation.draw.plots.legends import LegendSpec
from pqseriation.draw.plots.sizes import size_in_points
from pqseriation.draw.style import FAINT, printable
from pqseriation.errors import InputError
from pqseriation.matrix import Proximity

FRAME_COLOURS = ("#d55e00", "#00875f", "#b5179e")  # one for each path
_SQUARE = np.array([(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)])

# For each row and column, its frames: the number of the colour, and the style of the line.
CellFrames: TypeAlias = dict[tuple[int, int], dict[tuple[int, str], None]]


@runtime_checkable
class SlackCertificate(Protocol):
    """A proof that no order fits within a slack: every order has one of these events."""

    slack: Any
    events: Sequence[Sequence[int]]

    def verify(self, matrix: Proximity, /) -> bool: ...


@runtime_checkable
class PathCertificate(Protocol):
    """A proof that no order fits: a weighted asteroidal triple, with its three paths."""

    @property
    def triple(self) -> Sequence[int]: ...
    @property
    def paths(self) -> Sequence[Sequence[int]]: ...
    def steps(self) -> Iterable[tuple[int, int, int]]: ...
    def verify(self, matrix: Proximity, /) -> bool: ...


@runtime_checkable
class BallCertificate(Protocol):
    """A proof that no circular order fits: balls, as (centre, rim), that cannot all be arcs."""

    balls: Sequence[tuple[int, int]]
    points: Sequence[int]

    def verify(self, matrix: Proximity, /) -> bool: ...
    def _ball_members(self, proximity: Proximity, centre: int, rim: int) -> list[int]: ...


def mark_balls(ax: Axes, proximity: Proximity, proof: BallCertificate, order: Array) -> None:
    """Frame the cells that show which of the certificate's points lie in each of its balls.

    The cells are in the row of the ball's centre. A frame is solid if the column's point is inside
    the ball, and dashed if it is outside.
    """
    if not proof.verify(proximity):
        raise InputError("the certificate does not hold for this matrix")
    place = {point: i for i, point in enumerate(order.tolist())}
    frames: CellFrames = {}
    seen: Counter[int] = Counter()
    for centre, rim in proof.balls:
        members = proof._ball_members(proximity, centre, rim)
        colour = seen[centre] % len(FRAME_COLOURS)  # balls with one centre share a row
        seen[centre] += 1
        for point in proof.points:
            line = "solid" if point in members else "dashed"
            frames.setdefault((place[centre], place[point]), {})[colour, line] = None
    _add_frames(ax, frames, len(order))


def ball_legend(proof: BallCertificate) -> list[LegendSpec | str]:
    """Return the legend and the sentences that explain the frames of `mark_balls`."""
    handles = [
        Patch(fill=False, edgecolor=FRAME_COLOURS[0], ls=line) for line in ("solid", "dashed")
    ]
    entries: list[LegendSpec | str] = [
        LegendSpec(handles, ["in the ball round the row's point", "farther, so outside it"], 2),
        f"No circular order of these {len(proof.points):,} points makes each of the "
        f"{len(proof.balls):,} balls an arc.",
    ]
    if len({centre for centre, _ in proof.balls}) < len(proof.balls):
        entries.append("Balls round the same point have different colours.")
    return entries


def mark_paths(ax: Axes, proximity: Proximity, proof: PathCertificate, order: Array) -> None:
    """Frame the cell of each step of the paths, and with dashes the cell it is compared with."""
    if not proof.verify(proximity):
        raise InputError("the certificate does not hold for this matrix")
    place = {point: i for i, point in enumerate(order.tolist())}
    frames: CellFrames = {}
    for x, y, z in proof.steps():
        path = list(proof.triple).index(z)
        x_is_higher = proximity.entry(x, z) > proximity.entry(y, z)
        other = x if x_is_higher != proximity.similarity else y
        # Steps go above the diagonal and farther cells below it, so that they never share a cell.
        row, column = sorted((place[x], place[y]))
        frames.setdefault((row, column), {})[path, "solid"] = None
        column, row = sorted((place[other], place[z]))
        frames.setdefault((row, column), {})[path, "dashed"] = None
    _add_frames(ax, frames, len(order))


def mark_events(
    ax: Axes, events: Iterable[Any], n: int, how_much: str, *, similarity: bool
) -> LegendSpec:
    """Frame the two cells of each anti-Robinson event, and return their legend.

    An event (x, z, y) holds three places, and says that z is farther from x than y is.
    """
    frames: CellFrames = {}
    for x, z, y in events:
        frames.setdefault((x, z), {})[0, "solid"] = None
        frames.setdefault((x, y), {})[0, "dashed"] = None
    _add_frames(ax, frames, n)
    handles = [
        Patch(fill=False, edgecolor=FRAME_COLOURS[0], ls=line) for line in ("solid", "dashed")
    ]
    farther = "less similar" if similarity else "farther"
    texts = [f"{farther} than a dashed cell of its row, {how_much}", "the cell it is compared with"]
    return LegendSpec(handles, texts, 1)


def mark_left_out(
    ax: Axes, rows: AxisOrder, columns: AxisOrder, xs: Array | None = None
) -> list[LegendSpec]:
    """Hatch the dropped rows, columns and entries, and return their legend, if there are any.

    `xs` gives the coordinates of columns that are not evenly spaced.
    """
    n, m = len(rows.positions), len(columns.positions)
    boxes: list[tuple[float, ...]] = []
    if rows.view.left_out:
        boxes.append((-0.5, n - rows.view.left_out - 0.5, m, rows.view.left_out))
    if columns.view.left_out:
        middles = np.concatenate([[-1], np.arange(m) if xs is None else xs])
        left = middles[m - columns.view.left_out :][:2].mean()
        boxes.append((left, -0.5, m - 0.5 - left, n - rows.view.left_out))
    if rows is columns:
        side = max(1, 7 * n / min(size_in_points(ax)))  # so that a small cell is still seen
        for a, b in np.reshape(rows.view.dropped_entries, (-1, 2)) - side / 2:
            boxes += [(a, b, side, side), (b, a, side, side)]
    properties: dict[str, Any] = {
        "fill": False,
        "edgecolor": FRAME_COLOURS[2],
        "hatch": "///",
        "lw": 1.2,
    }
    for x, y, width, height in boxes:
        ax.add_artist(Rectangle((x, y), width, height, gid="left-out", zorder=2.5, **properties))
    return [LegendSpec([Patch(**properties)], ["left out"], 1)] if boxes else []


def _add_frames(ax: Axes, frames: CellFrames, n: int) -> None:
    """Draw the frames on a heat map of n by n cells."""
    cell = min(size_in_points(ax)) / n
    line_width = min(2.0, max(1.0, cell / 12))
    squares: dict[tuple[int, str], list[Array]] = {}
    for (row, column), marks in frames.items():
        for k, mark in enumerate(marks):  # the frames of one cell are nested
            side = (max(cell, 8 * line_width) - (1.2 + 2.6 * k) * line_width) / cell
            squares.setdefault(mark, []).append(side * _SQUARE + (column, row))
    for (path, line), corners in squares.items():
        group = PolyCollection(
            corners, facecolors="none", edgecolors=FRAME_COLOURS[path], linewidths=line_width
        )
        group.set_linestyle((0, (2, 1.2)) if line == "dashed" else "solid")
        if cell >= 8 * line_width or len(corners) <= 10:  # crowded halos would wipe out the frames
            group.set_path_effects([withStroke(linewidth=line_width + 1.2, foreground="white")])
        group.set(gid=f"{line}-{path}", zorder=2.5, clip_on=False)
        ax.add_collection(group, autolim=False)


def path_legend(proximity: Proximity, proof: PathCertificate) -> LegendSpec:
    """Return the legend that explains the frames of `mark_paths`."""
    texts = []
    for avoided, path in zip(proof.triple, proof.paths, strict=True):
        names = [printable(proximity.name(point)) for point in path]
        names = names if len(names) <= 6 else [*names[:2], "…", *names[-2:]]
        texts.append(f"{' – '.join(names)} avoids {printable(proximity.name(avoided))}")
    texts += ["a step of the path", "a farther pair"]
    handles = [Patch(fill=False, edgecolor=colour, linewidth=1.6) for colour in FRAME_COLOURS]
    handles += [Patch(fill=False, edgecolor=FAINT, linestyle=line) for line in ("solid", "dashed")]
    return LegendSpec(handles, texts, 2)
