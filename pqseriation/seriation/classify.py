"""The first step: decide whether the data are a table or a matrix, and validate them."""

from typing import Any, NamedTuple

from pqseriation._runtime.messages import Option, Remedy, Text
from pqseriation._types import Form
from pqseriation.diagnostics.oddities import oddities
from pqseriation.errors import InputError, KindError, message_of
from pqseriation.finds.table import Finds
from pqseriation.matrix import Matrix, Proximity, unpack, unpack_table, validate
from pqseriation.matrix.forms import evident_form, is_clearly_a_table
from pqseriation.measures.comparing import from_table
from pqseriation.measures.table import measure_info
from pqseriation.seriation.options import Options

_MATRIX_ONLY_OPTIONS = ("within", "kind", "objective", "tol")
_TABLE_REMEDY = Remedy(
    "; if it is a table of items by types, use {}",
    Option("format", "table", python="pq.seriate_table"),
)


class Classified(NamedTuple):
    """The validated data that a method orders: a table's `Finds`, or a matrix.

    `table` is the original table, also where a measure has made a matrix of it. `notes` say what
    was assumed, and what is odd about the table.
    """

    data: Finds | Proximity
    table: Matrix | None
    notes: list[Text]


def classify(data: Any, options: Options, *, in_doubt: Form = "matrix") -> Classified:
    """Decide whether the data are a table or a matrix, and return them validated.

    A square array that is neither a symmetric matrix nor clearly a table is taken to have the form
    `in_doubt`. If that is "matrix", it then fails validation.
    """
    measure, scale = options.measure, options.scale
    if measure is not None:
        options.refuse(["kind"], " does not go with " + Option("measure") + ", which has one")
        table = as_table(data, options.labels)
        compared = from_table(table, measure, scale=scale, missing=bool(options.missing))
        matrix = validate(compared, tol=options.tol, missing=True)
        odd = oddities(table, measure_info(measure), is_scaled=scale is not None)
        return Classified(matrix, table, list(odd))
    notes: list[Text] = []
    if (found := _as_matrix(data, options, in_doubt, notes)) is not None:
        return Classified(found, None, notes)
    options.refuse(
        [*_MATRIX_ONLY_OPTIONS, "missing"],
        " is for a matrix, and this is a table; " + Option("measure") + " makes a matrix of it",
    )
    table = as_table(data, options.labels)
    return Classified(Finds(table), table, [*notes, *oddities(table, None, is_scaled=False)])


def as_table(data: Any, labels: Any = None) -> Matrix:
    """Return the data as a `Matrix` that is stated to be a table, even if it is symmetric."""
    source = unpack_table(data)
    table = Matrix(source, labels, columns=source.columns)
    table.stated_form = "table"
    return table


def _as_matrix(data: Any, options: Options, in_doubt: Form, notes: list[Text]) -> Proximity | None:
    """Return the validated matrix, or None for a table."""
    if isinstance(data, Proximity):
        return data
    source = unpack(data)
    if (form := evident_form(source)) == "table":
        return None
    try:
        return validate(
            source, kind=options.kind, labels=options.labels, tol=options.tol, missing=True
        )
    except InputError as error:
        # A `Matrix` with labels and no columns has those labels on both sides.
        rows = source.labels
        columns = rows if source.columns is None and isinstance(data, Matrix) else source.columns
        names, others = set(map(str, rows or ())), set(map(str, columns or ()))
        is_meant = (
            form == "matrix"
            or options.stated(*_MATRIX_ONLY_OPTIONS)
            or isinstance(error, KindError)
        )
        if is_meant or (rows is not None and names == others):
            raise
        if is_clearly_a_table(source, len(names & others)):
            if not (rows and columns):
                notes.append("This square is far from symmetric, so it is taken as a table.")
        elif in_doubt == "table":
            notes.append("This square is no symmetric matrix, so it is taken as a table of finds.")
        else:
            raise type(error)(message_of(error) + _TABLE_REMEDY, cell=error.cell) from None
        return None
