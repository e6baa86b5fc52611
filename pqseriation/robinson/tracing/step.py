"""One step of a method, in the user's labels and in words."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from pqseriation._runtime.forks import cached_property
from pqseriation._runtime.messages import abridged
from pqseriation._types import Array
from pqseriation.draw.trees.frames import Frame, picture_of_frames
from pqseriation.matrix import Proximity
from pqseriation.robinson.methods.irri.pivots import classes_by_name
from pqseriation.robinson.tracing.recorder import Record
from pqseriation.tree import all_digits
from pqseriation.tree.forms.text import label_text
from pqseriation.tree.orders.counting import orders_text
from pqseriation.tree.reduction.sentences import join_names
from pqseriation.tree.reduction.trace import DrawableTrace, tree_text_or_size

MOST_NAMED = 12  # members of a set, and sets of a step

# What the page says of IRRI's classes. `pivot_partition` has them as a table.
CLASS_GLOSSARY = {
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


class MethodStep(DrawableTrace):
    """A ball or a pivot pair that changed the tree, or failed. It prints, and has a picture.

    IRRI's last step can have neither: it builds the exact tree from one order that fits.

    Attributes
    ----------
    number : int
        Which ball or pair it is, from 1, counting those that changed nothing too.
    centre : hashable or None
        The centre of a ball.
    radius : float or None
        The radius of a ball, which is an entry of the matrix.
    pivots : tuple or None
        The two pivots.
    classes : dict or None
        The members of the pivots' classes, as in `pivot_partition`.
    sets : list of tuple
        The sets that every compatible order keeps together. Two pivots can also rule every order
        out by themselves, and then these are a few balls that show it.
    tree : PQTree or None
        The tree after these sets, or None if they fail.
    failed_set : tuple or None
        The set that cannot be kept together.
    """

    def __init__(self, proximity: Proximity, record: Record) -> None:
        self._leaves, self._record = proximity.leaves, record
        self.number = record.number
        self.tree = record.tree if record.failed is None else None
        self.failed_set = (
            None if record.failed is None else self._labels_at(record.sets[record.failed])
        )
        points = self._labels_at(np.array(record.points, int))
        self.pivots = points if len(points) == 2 else None
        self.centre: Hashable = points[0] if len(points) == 1 else None
        self.radius: Any = None
        names = " and ".join(map(label_text, points))
        self._title = f"Pair {self.number:,}: the pivots {names}"
        if len(points) == 1:
            self.radius = _ball_radius(proximity, record.points[0], record.sets[0])
            reach = "at least {!s} similar to" if proximity.similarity else "within {!s} of"
            self._title = f"Ball {self.number:,}: the points {reach.format(self.radius)} {names}"
        elif not points:
            self._title = f"After pair {self.number:,}: one order fits, and gives all the others"

    def _labels_at(self, positions: Array) -> Points:
        return tuple(self._leaves[i] for i in positions.tolist())

    @cached_property
    def sets(self) -> list[Points]:
        return list(map(self._labels_at, self._record.sets))

    @cached_property
    def classes(self) -> dict[str, Points] | None:
        if self._record.classes is None:
            return None
        return {name: self._labels_at(own) for name, own in classes_by_name(self._record.classes)}

    def count(self) -> int:
        """Return the number of orders that are left after this step.

        Returns
        -------
        int
            The exact number, which is 0 if the step failed.
        """
        return 0 if self.tree is None else self.tree.count()

    def _lines(self) -> list[str]:
        """Return sentences on the step's classes, its sets and its result."""
        lines = []
        if self.classes is not None:
            parts = (f"{name} {_set_text(own)}" for name, own in self.classes.items() if own)
            lines.append(f"Classes: {', '.join(parts)}.")
        if self._record.is_contradictory:
            lines.append("No order has room for these classes, as a few balls show.")
        lines.append(f"Keep together: {abridged(self.sets, MOST_NAMED, _set_text)}.")
        if self.failed_set is None:
            return [*lines, f"The step leaves {orders_text(self.count())}."]
        return [*lines, f"No order that is left keeps {_set_text(self.failed_set)} together."]

    def __str__(self) -> str:
        return "\n  ".join([self._title, *self._lines(), tree_text_or_size(self._record.tree)])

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
            "count": all_digits(self.count()),
        }

    def _frame(self) -> Frame:
        own = self._record
        *causes, outcome = self._lines()  # the outcome goes first, where it is never out of sight
        return Frame(self._title, [outcome, *causes], own.tree, own.points, own.sets, own.failed)

    def _picture(self) -> Any:
        return picture_of_frames([self._frame()])


def _set_text(points: Points) -> str:
    is_whole = len(points) <= MOST_NAMED
    names = map(label_text, points)
    return f"{{{', '.join(names) if is_whole else join_names(names, len(points))}}}"


def _ball_radius(proximity: Proximity, centre: int, ball: Array) -> Any:
    """Return the entry between the centre and the farthest member of its ball."""
    others = ball[ball != centre]
    values = proximity.row(centre)[others]
    radius = proximity.entry(
        centre, others[values.argmin() if proximity.similarity else values.argmax()]
    )
    return radius.item() if isinstance(radius, np.generic) else radius
