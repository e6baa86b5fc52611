"""The second step: `Problem` joins the checked data with what the user knows of their order."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pqseriation._runtime.forks import cached_property, loading
from pqseriation._runtime.messages import AxisWording, Option, Remedy, Text, abridged
from pqseriation._types import Array, Measure, Scale
from pqseriation.errors import InputError
from pqseriation.finds.table import Finds
from pqseriation.matrix import Matrix, Proximity, validate
from pqseriation.measures.comparing import from_table, prepare_cells
from pqseriation.precedence import Precedences
from pqseriation.seriation.classify import Classified
from pqseriation.seriation.criteria import usual_name
from pqseriation.seriation.dating.given import GivenDates, given_dates
from pqseriation.seriation.methods import METHODS, OBJECTIVES, Method, Objective
from pqseriation.seriation.options import Options
from pqseriation.seriation.search.rules import OrderConstraints
from pqseriation.tree import PQTree, frontier_spans
from pqseriation.tree.orders.nearest import nearest_order
from pqseriation.tree.shape import Shape

if TYPE_CHECKING:
    from pqseriation.seriation.dating.estimates import Dating

_NOT_ON_A_RING = " is for a line, so it does not go with " + Option("circular", True)


@dataclass(frozen=True)
class Problem:
    """The fields of `Classified`, and the options in the form that the methods take them."""

    data: Finds | Proximity
    known: Precedences
    method: str = "auto"
    objective: str = "ar_events"
    within: PQTree | None = None
    table: Matrix | None = None
    measure: Measure | None = None
    scale: Scale | None = None
    effort: float = 1.0
    progress: bool | None = None
    notes: tuple[Text, ...] = ()
    dates: GivenDates | None = None
    circular: bool = False
    is_resample: bool = False
    empty_rows: tuple[int, ...] = ()  # of a table on a ring, which the method does not get

    @property
    def leaves(self) -> Sequence[Hashable]:
        """The rows' labels, or else their positions."""
        return self.data.leaves

    @property
    def method_record(self) -> Method:
        """The method's entry in the registry."""
        return METHODS[self.method]

    @property
    def objective_record(self) -> Objective:
        """The objective's entry in the registry."""
        return OBJECTIVES[self.objective]

    @property
    def follows_neighbours(self) -> bool:
        """Whether the method orders a matrix by each point's near neighbours alone."""
        return self.circular or self.method_record.follows_neighbours

    @property
    def prefers_robinson_order(self) -> bool:
        """Whether the method itself returns a random Robinson order if the matrix has one."""
        return self.method_record.uses_objective and self.objective_record.robinson_is_optimal

    @property
    def first_only_mirrors(self) -> bool:
        """Whether `first` can be left until the order is found, since it only picks a direction."""
        has_groups = isinstance(self.data, Finds) and len(self.data.groups) != 1
        return not (has_groups or len(self.known.pairs))

    @property
    def cells(self) -> Array | None:
        """The table as a dense array, scaled for the measure, or None if there is no measure."""
        if self.table is None or self.measure is None:
            return None
        table = _with_dummy_column(self.empty_rows, self.table)
        return np.asarray(prepare_cells(table, self.measure, self.scale, missing=True))

    @cached_property
    def rules(self) -> OrderConstraints:
        """The constraints on the order: the precedences, and the tree of `within`."""
        if self.within is None or not isinstance(self.data, Proximity):
            return OrderConstraints(self.leaves, self.known, None)
        return OrderConstraints(
            self.leaves, self.known, _tree_over_positions(self.within, self.data)
        )

    def as_searched(self) -> "Problem":
        """Return the problem without `first`, if that only chooses the direction afterwards."""
        if self.known.first is not None and self.first_only_mirrors:
            return replace(self, known=self.known.without_first())
        return self

    def allowed(self, order: Array) -> Array:
        """Return this order if it obeys the constraints, and else a nearby one that does."""
        shape = self.rules.shape
        return self.rules.repair(order if shape is None else nearest_order(shape, order))


class Candidate(NamedTuple):
    """An order that a method has found, which the later steps turn into the result.

    `is_proved` says that the order is optimal or, if it is circular, that it fits exactly. For a
    table, `scores` holds the number by which each row was sorted within its group.
    """

    order: Array
    is_proved: bool = False
    scores: Array | None = None
    is_robinson: bool = False
    dating: "Dating | None" = None


def make_problem(classified: Classified, options: Options) -> Problem:
    """Combine the data and the options into a `Problem`, and refuse options that conflict."""
    (data, table, notes), measure = classified, options.measure
    empty: tuple[int, ...] = ()
    if options.circular:
        options.refuse(["within", "objective", "dates"], _NOT_ON_A_RING)
        if METHODS[options.method].for_ring is None:
            raise InputError(Option("method", options.method) + _NOT_ON_A_RING)
        if isinstance(data, Finds):
            measure = "hellinger"
            empty = tuple(int(group.rows[0]) for group in data.groups if not len(group.columns))
            if empty:
                names = abridged([data.leaves[k] for k in empty], 8)
                notes = [
                    *notes,
                    "The data do not settle the place of an empty "
                    + AxisWording("row", "column")
                    + f", so it closes the ring: {names}.",
                ]
            data = validate(from_table(_with_dummy_column(empty, table), measure))
    _check_method(options, is_finds=isinstance(data, Finds))
    known = Precedences(data.leaves, options.first, options.before)
    if options.circular and len(known.pairs):
        raise InputError(Option("before") + _NOT_ON_A_RING)
    dates = None
    if options.dates is not None:
        from pqseriation.seriation.dating.estimates import require_room

        why = " does not go with " + Option("dates") + ", which decide the order"
        options.refuse(["first", "within"], why)
        dates = given_dates(options.dates, data.leaves)
        require_room(data, dates)  # before the search, and not after it
    return Problem(
        data, known, options.method, str(usual_name(options.objective)), options.within, table,
        measure, options.scale, float(options.effort), options.progress, tuple(notes), dates,
        bool(options.circular), empty_rows=empty,
    )  # fmt: skip


def _with_dummy_column(empty: Sequence[int], table: Any) -> Any:
    """Add a column that only the empty rows have, so that their row profiles are defined."""
    if not empty:
        return table
    with loading:
        from scipy.sparse import csr_array, hstack

    own = np.isin(np.arange(table.values.shape[0]), empty)[:, None]
    return Matrix(hstack([csr_array(table.values, dtype=float), csr_array(own)]), table.labels)


def _tree_over_positions(tree: Any, proximity: Proximity) -> Shape:
    """Return a user's tree over the positions of the matrix."""
    if not isinstance(tree, PQTree):
        raise InputError(
            f"within must be a PQTree, not {type(tree).__name__}; PQTree.from_linkage makes one "
            "from a linkage matrix"
        )
    try:
        frontier = proximity.positions(tree.frontier())
    except InputError as error:
        reason = str(error).replace("the order", "the tree", 1)
        raise InputError(f"within needs a leaf for each point, but {reason}") from None
    return Shape.from_spans(frontier, frontier_spans(tree))


def _check_method(options: Options, *, is_finds: bool) -> None:
    method, option = METHODS[options.method], Option("method", options.method)
    if is_finds and method.for_table is None:
        advice = Remedy(
            "; compare its rows by a measure, such as {}", Option("measure", "hellinger")
        )
        raise InputError(option + " is for a matrix, and this is a table" + advice)
    if not is_finds and method.for_matrix is None:
        raise InputError(
            option + " is for a table that is ordered as it is, not for a matrix or a measure"
        )
    if not method.uses_objective:
        options.refuse(["within", "objective"], " does not go with " + option)
