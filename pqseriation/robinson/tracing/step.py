"""One step of a method, in the user's labels and in words."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from pqseriation._runtime.forks import cached_property
from pqseriation._runtime.messages import abridged
from pqseriation._types import Array
from pqseriation.draw.trees.frames import Frame, picture_of
from pqseriation.matrix import Proximity
from pqseriation.robinson.methods.irri.pivots import classes_by_name
from pqseriation.robinson.tracing.recorder import Record
from pqseriation.tree import short_number, whole_number
from pqseriation.tree.forms.text import label_text
from pqseriation.tree.reduction.sentences import listed
from pqseriation.tree.reduction.trace import Drawn, brief

MOST_NAMED = 12  # members of a set, and sets of a step

# What the page says of IRRI's classes. `pivot_partition` has them as a table.
CLASSES = {
    "The classes": "IRRI takes two points x and y as pivots, and sorts every point by whether it "
    "is nearer to each pivot than the pivots are to each other, just as far, or farther. "
    "With x on the left, the L classes lie to the left of x and the R classes to the right of y.",
    "M": "nearer to both pivots, and so between them",
    "X": "nearer to x, and just as far from y; it holds x",
    "Y": "nearer to y, and just as far from x; it holds y",
    "A_equal": "just as far from both",
    "L_right": "nearer to x, and farther from y",
    "L_middle": "just as far from x, and farther from y",
    "L_left": "farther from both, but less far from x",
    "R_left": "nearer to y, and farther from x",
    "R_middle": "just as far from y, and farther from x",
    "R_right": "farther from both, but less far from y",
    "A_left, A_right": "equally farther from both, and bound to lie among L_left or among R_right",
    "A_outside": "equally farther from both, and on either side",
}

Points = tuple[Hashable, ...]


def orders_text(count: int) -> str:
    return f"{short_number(count)} order{'s' * (count != 1)}"


class MethodStep(Drawn):
    """A ball or a pivot pair that changed the tree, or failed. It prints, and has a picture.

    IRRI can end with a step that has neither: an order of its tree fits, and gives all the others.

    Attributes
    ----------
    number
        Which ball or pair it is, from 1, counting those that changed nothing too.
    centre, radius
        Those of a ball, or None. The radius is an entry of the matrix.
    pivots, classes
        The two pivots, and the members of their classes as in `pivot_partition`; or None.
    sets
        The sets that every compatible order keeps together. Two pivots can also rule every order
        out by themselves, and then these are a few balls that show it.
    tree
        The `PQTree` after these sets, or None if they fail.
    failed_set
        The set that cannot be kept together, or None.
    """

    def __init__(self, proximity: Proximity, record: Record) -> None:
        self._leaves, self._record = proximity.leaves, record
        self.number = record.number
        self.tree = record.tree if record.failed is None else None
        self.failed_set = None if record.failed is None else self._named(record.sets[record.failed])
        points = self._named(np.array(record.points, int))
        self.pivots = points if len(points) == 2 else None
        self.centre: Hashable = points[0] if len(points) == 1 else None
        self.radius: Any = None
        names = " and ".join(map(label_text, points))
        self._title = f"Pair {self.number:,}: the pivots {names}"
        if len(points) == 1:
            self.radius = _radius(proximity, record.points[0], record.sets[0])
            reach = "at least {!s} similar to" if proximity.similarity else "within {!s} of"
            self._title = f"Ball {self.number:,}: the points {reach.format(self.radius)} {names}"
        elif not points:
            self._title = f"After pair {self.number:,}: one order fits, and gives all the others"

    def _named(self, positions: Array) -> Points:
        return tuple(self._leaves[i] for i in positions.tolist())

    @cached_property
    def sets(self) -> list[Points]:
        return list(map(self._named, self._record.sets))

    @cached_property
    def classes(self) -> dict[str, Points] | None:
        if self._record.classes is None:
            return None
        return {name: self._named(own) for name, own in classes_by_name(self._record.classes)}

    def count(self) -> int:
        """Return the number of orders that are left after this step."""
        return 0 if self.tree is None else self.tree.count()

    def _lines(self) -> list[str]:
        """Say what the step saw, what that forces, and what comes of it."""
        lines = []
        if self.classes is not None:
            parts = (f"{name} {_braced(own)}" for name, own in self.classes.items() if own)
            lines.append(f"Classes: {', '.join(parts)}.")
        if self._record.is_contradictory:
            lines.append("No order has room for these classes, as a few balls show.")
        lines.append(f"Keep together: {abridged(self.sets, MOST_NAMED, _braced)}.")
        if self.failed_set is None:
            return [*lines, f"The step leaves {orders_text(self.count())}."]
        return [*lines, f"No order that is left keeps {_braced(self.failed_set)} together."]

    def __str__(self) -> str:
        return "\n  ".join([self._title, *self._lines(), brief(self._record.tree)])

    def _facts(self) -> dict[str, Any]:
        seen: dict[str, Any]
        if self.classes is not None:
            seen = {"pivots": self.pivots, "classes": {k: v for k, v in self.classes.items() if v}}
        else:
            seen = {} if self.radius is None else {"centre": self.centre, "radius": self.radius}
        return {
            "number": self.number,
            **seen,
            "sets": self.sets,
            "failed_set": self.failed_set,
            "tree": None if self.tree is None else str(self.tree),
            "count": whole_number(self.count()),
        }

    def _frame(self) -> Frame:
        own = self._record
        *causes, outcome = self._lines()  # the outcome goes first, where it is never out of sight
        return Frame(self._title, [outcome, *causes], own.tree, own.points, own.sets, own.failed)

    def _picture(self) -> Any:
        return picture_of([self._frame()])


def _braced(points: Points) -> str:
    is_whole = len(points) <= MOST_NAMED
    names = map(label_text, points)
    return f"{{{', '.join(names) if is_whole else listed(names, len(points))}}}"


def _radius(proximity: Proximity, centre: int, ball: Array) -> Any:
    others = ball[ball != centre]
    values = proximity.row(centre)[others]
    radius = proximity.entry(
        centre, others[values.argmin() if proximity.similarity else values.argmax()]
    )
    return radius.item() if isinstance(radius, np.generic) else radius
