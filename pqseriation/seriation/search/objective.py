"""The interface of an objective: a `Search`, and a state for local search."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import ClassVar, NamedTuple

import numpy as np

from pqseriation._types import Array
from pqseriation.matrix import Proximity
from pqseriation.seriation.search.limits import MoveLimits
from pqseriation.tree.shape import Shape


class SearchSettings(NamedTuple):
    """The settings of one search.

    `advance` is called with the share of the whole work that was just done. `is_resample` says that
    this is one of hundreds of searches, for which one quick descent is enough.
    """

    rng: np.random.Generator
    effort: float
    advance: Callable[[float], None]
    is_resample: bool = False

    def part(self, share: float) -> "SearchSettings":
        """Return the settings for a stage that takes this share of the progress bar."""
        left = 1.0

        def advance(amount: float) -> None:
            nonlocal left
            amount = min(amount, left)
            left -= amount
            self.advance(amount * share)

        return self._replace(advance=advance)


class LocalSearchState(ABC):
    """An order under local search, with the data that evaluate its moves incrementally.

    `cost` is how much its score has risen since the start, in any unit. `steps` counts the work
    done so far; a step takes about as long as reading a row of the matrix.
    """

    MOST_DESCENT: ClassVar[float] = np.inf  # steps, where the last small gains come too slowly
    cost: float = 0
    steps: float = 0

    @property
    @abstractmethod
    def order(self) -> Array:
        """A copy of the present order."""

    @abstractmethod
    def set_order(self, order: Array) -> None:
        """Change to another order, in time that grows with the difference between the two."""

    @abstractmethod
    def improve_points(self, points: Array, limits: MoveLimits) -> None:
        """Make the best allowed move of each of these points in turn, if it lowers the cost."""

    def descend(self, points: Array, limits: MoveLimits) -> None:
        """Repeat `improve_points` until these points have no improving move: a local optimum."""
        before, goal = np.inf, self.steps + self.MOST_DESCENT
        while self.cost < before and self.steps < goal:
            before = self.cost
            self.improve_points(points, limits)


class Search(ABC):
    """One objective on one matrix. Every objective scores an order and its reverse alike."""

    MOST_EXACT: ClassVar[int] = 16  # points

    def __init__(self, proximity: Proximity) -> None:
        self.proximity = proximity
        self.n = proximity.n

    @staticmethod
    def seconds(n: int, effort: float) -> float:
        """Estimate the seconds that a search among n points takes on two cores.

        An objective whose searches never take minutes may return 0.
        """
        return 0

    @abstractmethod
    def cost(self, order: Array) -> float:
        """Return a number that rises with an order's score."""

    @abstractmethod
    def exact(self, barred: Array) -> Array:
        """Return a proved optimum, by exhaustive search.

        `barred[point, subset]` is true if the point may not come right after that subset of points.
        """

    @abstractmethod
    def search(self, run: SearchSettings) -> Array:
        """Return a good order, found by a heuristic that ignores all constraints."""

    @abstractmethod
    def local_search_state(self, order: Array, effort: float) -> LocalSearchState:
        """Start a local search from this order. `effort` tells how long it will be."""

    def best_within(self, shape: Shape, run: SearchSettings) -> Array | None:
        """Return the optimal order of a PQ-tree, or None if there is no exact method for it."""
        return None

    def polished(self, shape: Shape, order: Array, run: SearchSettings) -> Array:
        """Return an order of the tree that scores no worse than the given order of it."""
        return order
