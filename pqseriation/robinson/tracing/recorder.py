"""A subclass of `Constraints` that records each step of a method that changes the tree.

The method runs as it does for `recognize`, and hands over its sets in batches. A step changes the
tree exactly when one of its sets is not yet consecutive in every order. So a batch is imposed in
parts, each of which ends with such a step, and the tree is copied after each part.
"""

from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

import numpy as np

from pqseriation._types import Array
from pqseriation.robinson.methods.ball import balls_around
from pqseriation.robinson.methods.constraints import Constraints
from pqseriation.robinson.methods.irri import pivots
from pqseriation.tree import PQTree, frontier_positions, frontier_shape, reduce_packed
from pqseriation.tree.orders.queries import defining_spans
from pqseriation.tree.positional import common_intervals


class Record(NamedTuple):
    """One recorded step of a method, with the points given as positions and not as labels."""

    number: int  # from 1, counting the steps that change nothing too
    points: tuple[int, ...]  # a centre, two pivots, or none for IRRI's last step
    classes: Array | None  # of each point, for two pivots
    sets: list[Array]
    tree: PQTree  # after the sets, or after those before the one that failed
    failed: int | None = None  # which set
    is_contradictory: bool = False  # the pivots allow no order; `sets` are balls that prove it


def are_forced(tree: PQTree, members: Array) -> Array:
    """Return whether each row of a Boolean table is consecutive in every order of the tree."""
    place, least, most = common_intervals(tree)
    lined_up = members[:, np.argsort(place)]
    low, high = lined_up.argmax(axis=1), len(place) - 1 - lined_up[:, ::-1].argmax(axis=1)
    is_interval = high - low + 1 == members.sum(axis=1)
    forced: Array = is_interval & (least[high] <= low) & (high <= most[low])
    return forced


def _first_failure(tree: PQTree, sets: list[Array]) -> int:
    """Reduce the tree by all the sets, and return -1 on success.

    Otherwise leave the tree unchanged, and return the index of the first set that fails.
    """
    bounds = np.cumsum([0, *map(len, sets)])
    return reduce_packed(tree, bounds, np.concatenate([np.zeros(0, int), *sets]))


class Recorder(Constraints):
    """`records` holds the steps that changed the tree or failed, and `seen` counts all steps."""

    def __init__(self, leaves: Iterable[Hashable]) -> None:
        super().__init__(leaves)
        self.records: list[Record] = []
        self.seen = self._steps_before_batch = 0

    def announce(
        self, *points: Any, source: Array | None = None, classes: Array | None = None
    ) -> None:
        self._points, self._source, self._classes = points, source, classes

    def impose(self, members: Array) -> int | None:
        source = np.arange(len(members)) if self._source is None else self._source
        self._steps_before_batch = self.seen
        self.seen += len(members if self._classes is None else self._classes)
        done = 0
        while not (forced := are_forced(self.tree, members[done:])).all():
            step = int(source[done + forced.argmin()])
            start, stop = source.searchsorted([step, step + 1]).tolist()
            failed = super().impose(members[done:stop])
            rows = [row for row in range(start, stop) if members[row].sum() > 1]
            sets = [np.flatnonzero(members[row]).astype(np.int32) for row in rows]
            self._record_step(step, sets, None if failed is None else rows.index(done + failed))
            if failed is not None:
                return done + failed
            done = stop
        return super().impose(members[done:])

    def _record_step(self, step: int, sets: list[Array], failed: int | None, **more: bool) -> None:
        tree, number = self.tree.copy(), self._steps_before_batch + step + 1
        if failed is not None:
            self.seen = number
            _first_failure(tree, sets[:failed])
        classes = None if self._classes is None else self._classes[step].copy()
        points = tuple(int(own if classes is None else own[step]) for own in self._points)
        self.records.append(Record(number, points, classes, sets, tree, failed, **more))

    def record_contradiction(self, number: int, ranks: Array) -> None:
        """Record a pivot pair that rules every order out by itself, with a few balls that show it.

        The classes were read from the rows of the pivots and of the outermost point on each side,
        so the balls around those four cannot all be consecutive.
        """
        step = number - 1 - self._steps_before_batch
        assert self._classes is not None
        (x, y), classes = (own[step] for own in self._points), self._classes[step]
        sides = ((y, pivots.L_LEFT), (x, pivots.R_RIGHT))
        centres = [x, y, *((ranks[far] * (classes == side)).argmax() for far, side in sides)]
        sets = [np.flatnonzero(ball) for centre in centres for ball in balls_around(ranks[centre])]
        needed = 0
        while needed < len(sets):  # the set that fails is needed, and moves to the front
            failed = _first_failure(self.tree.copy(), sets)
            assert failed >= 0
            sets, needed = [sets[failed], *sets[:failed]], needed + 1
        self._record_step(step, sets, len(sets) - 1, is_contradictory=True)

    def record_final_tree(self, tree: PQTree) -> None:
        """Record IRRI's last step, which builds the exact tree from a compatible frontier."""
        frontier = frontier_positions(tree)
        spans = defining_spans(frontier_shape(tree))
        place = np.argsort(frontier)
        members = (spans[:, :1] <= place) & (place < spans[:, 1:])
        new = members[~are_forced(self.tree, members)]
        if len(new):
            sets = list(map(np.flatnonzero, new))
            self.records.append(Record(self.seen, (), None, sets, tree.copy()))
