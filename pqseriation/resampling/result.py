"""`Stability`: the best order, and the intervals, phases and tree from its resamples."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from pqseriation._runtime.forks import cached_property, library
from pqseriation._runtime.messages import Text, abridged
from pqseriation._types import Array
from pqseriation.errors import check_level
from pqseriation.ordering import ARBITRARY, ROUND, Ordering, for_json
from pqseriation.precedence import RowFinder, runs_against
from pqseriation.resampling import rings
from pqseriation.resampling.phases import Phases
from pqseriation.resampling.remarks import PHASE_LEVELS, Findings
from pqseriation.tree import PQTree, all_digits, circular_from_spans, from_spans, short_number
from pqseriation.tree.forms import text
from pqseriation.tree.leaves import Leaves
from pqseriation.tree.shape import Shape
from pqseriation.views import DEFAULT_LEVEL, View, with_resamples

REPORTED_LEVEL = 0.9  # the level of the intervals that are printed and written


class Stability(Ordering):
    """The result of `stability`: the best order of some data, and how far it can be trusted.

    Attributes
    ----------
    order : ndarray of int, shape (n,)
        The positions of the rows in the best order, first to last.
    ordered_labels : list
        The labels in that order, or the positions where there are none.
    column_order : ndarray of int or None
        The positions of a table's columns in their order. None after a measure or a matrix.
    p_value : float
        From a permutation test: the chance that data with no order at all would show as strong a
        gradient as these.
    resamples : int
        The number of bootstrap resamples.
    circular : bool
        Whether the rows lie on a ring.
    directed : bool
        Whether `first`, `before` or `dates` was given. If not, the reverse is just as good.
    """

    def __init__(
        self,
        best: Any,
        leaves: Sequence[Hashable],
        places: Array,
        p_value: float,
        seed: int,
        findings: Findings | None = None,
    ) -> None:
        self._best, self._leaves, self._places, self._seed = best, leaves, places, seed
        self.order: Array = best.order
        self.ordered_labels: list[Any] = best.ordered_labels
        self.column_order: Array | None = getattr(best, "column_order", None)
        self.directed: bool = best.directed
        self.p_value = p_value
        self._dating = best._dating
        self.circular: bool = getattr(best, "circular", False)
        # The tree is built in one fixed direction, so that reversing the order does not change it.
        # A ring is cut open where the fewest rows cross in the resamples.
        self._is_mirrored = not self.circular and self.order[:1].sum() > self.order[-1:].sum()
        self._start = rings.least_crossed_cut(places[:, self.order]) if self.circular else 0
        self._frontier = np.roll(self.order, -self._start)
        self._findings = findings
        self.resamples = len(places)

    def apply(self, data: Any) -> Any:
        """Return a copy of the data in the best order.

        Parameters
        ----------
        data : array_like, sparse array, DataFrame or Matrix
            The table or matrix that was resampled, or another of the same shape.

        Returns
        -------
        array_like
            The reordered data with their labels, of the type that they were given in.

        Raises
        ------
        InputError
            If the shape does not suit the order.
        """
        return self._best.apply(data)

    def places(self, level: float = 0.9) -> Array:
        """Return a bootstrap percentile interval for each row's place in the order.

        Parameters
        ----------
        level : float, default 0.9
            The share of the resamples in which a row's place must lie inside its interval.

        Returns
        -------
        ndarray of int, shape (n, 2)
            The least and the greatest place, from 0, indexed like the input's rows. An interval
            always holds the row's place in `order`. On a ring, one whose first number is the
            greater wraps round from the last place to 0.

        Raises
        ------
        InputError
            Unless 0 < level <= 1.
        """
        check_level(level)
        left_out = min(int(self.resamples * (1 - level) / 2 + 1e-9), (self.resamples - 1) // 2)
        best, n = np.argsort(self.order), max(len(self.order), 1)
        moves = rings.circular_offsets(self._places, best) if self.circular else self._places - best
        low, high = np.sort(moves, axis=0)[[left_out, -1 - left_out]]
        return np.column_stack([(best + np.minimum(low, 0)) % n, (best + np.maximum(high, 0)) % n])

    @cached_property
    def _find(self) -> RowFinder:
        return RowFinder(self._leaves)

    def before(self, a: Hashable, b: Hashable) -> float:
        """Return the share of the resamples in which row `a` precedes row `b`.

        The resamples run the same way as `order`, unless precedences reverse some of them.

        Parameters
        ----------
        a, b : hashable
            The label or the position of a row.

        Returns
        -------
        float
            A share from 0 to 1.

        Raises
        ------
        InputError
            If either names no row.
        """
        i, j = self._find(a, "before"), self._find(b, "before")
        return float((self._places[:, i] < self._places[:, j]).mean())

    @cached_property
    def _phases(self) -> Phases:
        n, order = max(len(self.order), 1), self._frontier
        places = (
            n - 1 - self._places[:, order[::-1]] if self._is_mirrored else self._places[:, order]
        )
        return Phases(
            (places - self._start) % n, np.random.default_rng(self._seed), is_ring=self.circular
        )

    def _spans(self, level: float) -> Array:
        """Return the tree's nodes as rows (start, stop, is_q) over `_frontier`."""
        check_level(level)
        spans = self._phases.spans(level)
        if self._is_mirrored:
            spans[:, :2] = len(self.order) - spans[:, 1::-1]
        return spans

    def phases(self, level: float = 0.95) -> Array:
        """Return each row's phase: a group of neighbouring rows whose sequence is left open.

        The phases are the children of the outermost Q-nodes of `tree`. Each run of rows that lie
        under no Q-node is one phase.

        Parameters
        ----------
        level : float, default 0.95
            The level of the tree.

        Returns
        -------
        ndarray of int, shape (n,)
            The phases, numbered from 0 along `order`, and indexed like the input's rows.

        Raises
        ------
        InputError
            Unless 0 < level <= 1.
        """
        shape = Shape.from_spans(self._frontier, self._spans(level))
        starts, reach = np.zeros(len(self.order) + 1, dtype=np.intp), 0
        for node in np.flatnonzero(shape.is_q):  # parents come first
            if shape.start[node] >= reach:
                reach = shape.stop[node]
                starts[shape.edges.start[shape.edges_of(node)]] = starts[reach] = 1
        numbers = (starts.cumsum() - starts[0])[np.argsort(self._frontier)]
        return np.asarray((numbers - numbers[self.order[:1]]) % (numbers.max(initial=0) + 1))

    def tree(self, level: float = 0.95) -> PQTree | Any:
        """Return a tree that holds `order` and the orders that the data cannot tell from it.

        The tree *settles* three rows if all its orders put the same one in the middle. On a ring,
        it settles the way round that three rows go.

        Parameters
        ----------
        level : float, default 0.95
            The least share of the settled triples that a resample confirms, on average. It is not
            the chance that the true order is in the tree. A higher level never settles more.

        Returns
        -------
        PQTree or PCTree
            A `PCTree` if the rows lie on a ring.

        Raises
        ------
        InputError
            Unless 0 < level <= 1.

        See Also
        --------
        before : How sure the sequence of two given rows is.
        """
        build = circular_from_spans if self.circular else from_spans
        return build(self._leaves, self._frontier, self._spans(level))

    def _view(self, plain: View, level: float | None) -> View:
        view = with_resamples(super()._view(plain, level), self, level)
        return view._replace(
            explain=partial(self._explanation, DEFAULT_LEVEL if level is None else level)
        )

    def _explanation(self, level: float) -> list[str]:
        """Return paragraphs that explain the tree, the intervals and the p-value, and the notes."""
        statement = (
            "which way round three rows go"
            if self.circular
            else "which of three rows lies between the other two"
        )
        return [
            f"This tree, at level {level:g}, holds the best order and the orders that the data "
            f"cannot tell from it. Where all its orders agree on {statement}, "
            f"{100 * level:g}% of those statements hold in the {self.resamples:,} bootstrap "
            "resamples.",
            f"Beside each row is its {100 * REPORTED_LEVEL:g}% interval: the places that it takes "
            f"in {100 * REPORTED_LEVEL:g}% of the resamples, counted from 1 along the best order.",
            f"The p-value is {self.p_value:.3g}. It is the chance that data with no order at all "
            "would show as strong a gradient as these.",
            *self.notes,
        ]

    def _settles_anything(self, level: float) -> bool:
        """Return whether the tree at this level has a Q-node, and so constrains the sequence.

        With fewer than three rows there is nothing to constrain, and the answer is True.
        """
        return len(self.order) < 3 or bool(self._spans(level)[:, 2].any())

    def _remarks(self) -> Iterator[Text]:
        if self._findings is not None:
            against = [runs_against(self.order, places) for places in self._places]
            levels = filter(self._settles_anything, PHASE_LEVELS)
            forwards = 1 - float(np.mean(against)) if self._findings.may_turn else 1
            yield from self._findings.remarks(self.p_value, forwards, next(levels, None))
        if not self.directed:
            yield ROUND if self.circular else ARBITRARY

    def _columns(self, level: float = 0.95) -> dict[str, list[Any]]:
        earliest, latest = (self.places(REPORTED_LEVEL)[self.order] + 1).T.tolist()
        return super()._columns() | {
            "earliest": earliest,
            "latest": latest,
            "phase": (self.phases(level)[self.order] + 1).tolist(),
        }

    def to_frame(self, level: float = 0.95) -> Any:
        """Return the order, the 90% intervals and the phases as a pandas frame.

        Parameters
        ----------
        level : float, default 0.95
            The level of the phases.

        Returns
        -------
        pandas.DataFrame
            One line for each row, in order, with `place`, `label`, `earliest`, `latest` and
            `phase`, all counted from 1. With `dates=`, it also has the dates and their intervals.

        Raises
        ------
        InputError
            Unless 0 < level <= 1.
        """
        return library("pandas").DataFrame(self._columns(level))

    def to_dict(self, level: float = 0.95) -> dict[str, Any]:
        """Return the result as the command prints it with `--json`.

        Parameters
        ----------
        level : float, default 0.95
            The level of the tree and the phases.

        Returns
        -------
        dict
            The order, the 90% intervals and the phases (from 1), the tree as text, the number of
            its orders and the p-value, in JSON's types.

        Raises
        ------
        InputError
            Unless 0 < level <= 1.
        """
        tree = self.tree(level)
        shape = Shape.from_spans(self._frontier, self._spans(level))
        facts = {
            "places": (self.places(REPORTED_LEVEL)[self.order] + 1).tolist(),
            "phases": (self.phases(level)[self.order] + 1).tolist(),
            "tree": str(tree),
            "tree_in_order": str(tree)
            if self.circular
            else text.write(shape, Leaves(self._leaves)),
            "level": level,
            "count": all_digits(tree.count()),
        }
        return (
            super().to_dict()
            | dict(for_json(facts))
            | {"p_value": self.p_value, "directed": self.directed, "circular": self.circular}
        )

    def __repr__(self) -> str:
        widths = np.diff(self.places()) % max(len(self.order), 1) + 1
        lines = [
            f"order: {abridged(self.ordered_labels, 60)}",
            f"p-value against no order at all: {self.p_value:.3g}",
            f"At level 0.9, a row's interval holds {widths.sum() / max(len(widths), 1):.1f} of the "
            f"{len(widths):,} places on average.",
            f"At level 0.95, the tree leaves {short_number(self.tree().count())} orders.",
            *self.notes,
        ]
        return "\n".join(lines)
