"""Turn FILE and its flags into what the library takes, with errors that point into the file."""

from argparse import Namespace
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

import pqseriation as pq
from pqseriation._runtime.forks import cached_property
from pqseriation._runtime.messages import Message, Note, Option, Remedy, Text, counted
from pqseriation.cli.output import tell
from pqseriation.cli.remedies import in_file_terms
from pqseriation.cli.summary import summary
from pqseriation.errors import InputError, message_of
from pqseriation.io.loading import load, source_for
from pqseriation.io.source import Options, Reading, Wanted, wanted_for
from pqseriation.matrix import Matrix, Proximity, validate
from pqseriation.measures.table import MEASURES
from pqseriation.tree import PCTree, PQTree, relabelled

_QUIET_COMMANDS = ("count", "orders", "sample", "tree")  # these print their result and no more


class Input:
    """The file that the arguments name. It holds either a `saved_tree` or a `reading`."""

    def __init__(self, args: Namespace) -> None:
        self.args = args
        options = Options(*(getattr(args, name) for name in Options._fields))
        self.source = source_for(args.file, options, _wanted_form(args, options))
        try:
            self._loaded = load(args.file, self.source)
        finally:
            for note in self.source.notes:
                tell(note, "note")
        self.saved_tree = self._loaded if isinstance(self._loaded, PQTree | PCTree) else None
        holds_sets = self.saved_tree is None and self.reading.format == "sets"
        self.c1p: str | None = args.c1p or ("columns" if holds_sets and not args.measure else None)
        self._check_flags()
        if self.has_ballots and args.command in ("seriate", "stability"):
            args.transpose = True  # the candidates are the columns
        if self.saved_tree is None and args.command not in _QUIET_COMMANDS and not args.json:
            tell(summary(self.source, self.reading))
        if args.c1p and self.reading.format in ("table", "long"):
            self._warn_of_odd_data("jaccard", transposed=args.c1p == "columns")

    def _check_flags(self) -> None:
        """Refuse the flags that do not apply to what FILE turned out to hold."""
        if self.saved_tree is not None:
            inapplicable = [
                "measure",
                "c1p",
                "circular",
                "presence",
                "kind",
                "tol",
                "method",
                "missing",
            ]
            inapplicable += ["most", "slack"]
            why = "does not apply to a saved tree"
        elif self.c1p is not None:
            inapplicable, why = (
                ["kind", "tol", "method", "missing", "slack"],
                "does not apply to sets",
            )
        else:
            inapplicable, why = ["presence"], "needs --c1p"
            inapplicable += [] if self.args.objective == "blocks" else ["weights"]
        for flag in inapplicable:
            if getattr(self.args, flag):
                raise self.source.error(f"--{flag} {why}")
        suited = ("sets", "items") if self.c1p else ("points", "entries")
        what = "sets" if self.c1p else "a matrix"
        if self.has_ballots:
            suited, what = ("voters", "items"), "ballots"
        if self.args.without not in (None, *suited):
            raise self.source.error(f"for {what}, --without takes {' or '.join(suited)}")

    @property
    def has_ballots(self) -> bool:
        """Whether FILE holds ballots, and their candidates are ordered."""
        return self.c1p == "columns" and self.reading.voters is not None

    def weights(self, names: Sequence[Hashable] | None, count: int) -> list[Any] | None:
        """Read --weights, and return one weight for each of `count` sets or items, or None."""
        if self.args.weights is None:
            return None
        from pqseriation.io.formats.weights import read_weights

        weights, source = read_weights(self.args.weights, list(map(str, names or range(count))))
        for note in source.notes:
            tell(note.without(lambda option: True), "note")  # the reading flags are for FILE alone
        return weights

    @property
    def reading(self) -> Reading:
        """The matrix or the table."""
        if not isinstance(self._loaded, Reading):
            raise self.source.error(
                f"this is a saved tree or a list of orders, but {self.args.command} needs a matrix"
            )
        return self._loaded

    @property
    def holds_table(self) -> bool:
        """Whether FILE holds items by types, or sets, and not similarities or distances."""
        return self.saved_tree is None and self.source.holds_table(self.reading)

    def data_to_order(self) -> "Matrix | Proximity":
        """Return FILE as the table or matrix that `seriate` and `stability` take."""
        args = self.args
        if self.holds_table:
            return self.table(transposed=args.transpose)
        if args.table or args.transpose:
            flag = "table" if args.table else "transpose"
            raise self.source.error(f"this is a matrix, but --{flag} is for a table")
        return self.proximity

    def tell_notes(self, notes: Iterable[str]) -> None:
        """Print a result's notes, with rows and columns as the file has them, and with flags."""
        for note in notes:
            text = note.message if isinstance(note, Note) else note
            tell(self._in_file_terms(text, self.args.transpose))

    def _warn_of_odd_data(self, measure: str, *, transposed: bool) -> None:
        """Print a note on each row or column of the table that does not look like data."""
        from pqseriation.diagnostics.oddities import oddities

        table = self.reading.matrix.T if transposed else self.reading.matrix
        clashing = ("measure", "scale") if self.args.c1p else ()
        for note in oddities(table, MEASURES[measure], is_scaled=bool(self.args.scale)):
            message = self._in_file_terms(note, transposed)
            tell(message.without(lambda option: option.name in clashing), "note")

    def _in_file_terms(self, text: Text, transposed: bool) -> Message:
        return Message(in_file_terms(text, self.source, self.reading, transposed=transposed))

    def reading_flags(self) -> list[str]:
        """Return FILE and the flags that make another run read it in the same way."""
        args = self.args
        flags = [args.file]
        for name in Options._fields:
            given = getattr(args, name)
            if given is not None and name not in ("diagonal", "kind"):
                for value in given if isinstance(given, list) else [given]:
                    flag, is_dashed = Option(name).flag, str(value).startswith("-")
                    flags += [f"{flag}={value}"] if is_dashed else [flag, str(value)]
        found = self.reading.format  # what `seriate` might detect otherwise
        is_long_too = any(o.value == "long" for note in self.source.notes for o in note.remedies())
        found = "ballots" if self.reading.voters is not None else found
        if not args.format and (found in ("sets", "long") or (found == "edges" and is_long_too)):
            flags += ["--format", found]
        flags += {True: ["--diagonal"], False: ["--no-diagonal"], None: []}[args.diagonal]
        flags += ["--kind", args.kind] if args.kind else []
        return flags

    @contextmanager
    def locating_errors(self, *, transposed: bool = False) -> Iterator[None]:
        """Within the block, add the file's name and the faulty cell's place to any `InputError`."""
        try:
            yield
        except InputError as error:
            cell = error.cell and error.cell[:: -1 if transposed else 1]
            place = self.reading.locate(*cell) if cell else (None, None)
            message = self._in_file_terms(message_of(error), transposed)
            raise self.source.error(self._with_file_remedies(message, cell), *place) from None

    def _with_file_remedies(self, message: Message, cell: tuple[int, ...] | None) -> Message:
        """Add to an error the reading flags that may cure it, such as --fill or --format."""
        offered = {option.name for option in message.remedies()}
        values = self.reading.matrix.values
        if "symmetrize" in offered and self.source.wanted == "any":
            return message + Remedy(
                "; if it is a table of items by types, say {}", Option("format", "table")
            )
        if (
            cell
            and self.reading.format == "edges"
            and not isinstance(values, np.ndarray)
            and values[cell] < 0
        ):
            least = Option("fill", int(np.floor(values.min())))
            return message + Remedy(", or put every absent pair at the low end with {}", least)
        if (
            cell
            and self.holds_table
            and not offered & {"fill", "missing"}
            and values[cell] != values[cell]
        ):
            fill = Remedy("; if every gap is an absence, say {}", Option("fill", 0))
            return message.without(lambda option: option.name == "presence") + fill
        return message

    def table(self, *, transposed: bool) -> Matrix:
        """Return the file as a table, perhaps with its rows and columns exchanged."""
        table = Matrix(self.reading.matrix)
        table.stated_kind = None
        if self.args.presence:
            table = table.presences()
        return table.T if transposed else table

    @cached_property
    def proximity(self) -> Proximity:
        """The validated matrix: the file's own, or the one that --measure makes of its table."""
        args, matrix = self.args, self.reading.matrix
        if args.measure:
            table = self.table(transposed=args.transpose)
            with self.locating_errors(transposed=args.transpose):
                matrix = pq.from_table(table, args.measure, scale=args.scale, missing=args.missing)
            if args.command not in ("seriate", "stability"):  # whose results hold these notes
                self._warn_of_odd_data(args.measure, transposed=args.transpose)
        elif self.reading.is_table:
            raise self._not_a_matrix(matrix)
        with self.locating_errors():
            return validate(matrix, tol=args.tol, missing=args.missing)

    @property
    def matrix(self) -> Matrix:
        """The validated matrix as a `Matrix` with its original values, ready to be written."""
        proximity = self.proximity
        values = proximity.source if proximity.is_sparse else proximity.numbers()
        return Matrix(values, proximity.labels, proximity.kind)

    def _not_a_matrix(self, table: Matrix) -> InputError:
        """Return the error for a table that is given where a matrix is needed, with advice."""
        rows, columns = table.values.shape[0], table.values.shape[-1]
        advice = "compare its rows with a measure, such as --measure jaccard or --measure robinson"
        if self.args.command not in ("seriate", "stability", "fit", "embed"):
            advice += ", or keep its ones consecutive with --c1p rows|columns"
        if self.args.command != "seriate":
            advice += "; `seriate` orders a table as it is"
        if rows == columns:
            advice += "; if it is meant as a matrix, say --format matrix"
        elif columns <= 3 and table.labels is None:
            advice += "; if it is an edge list, say --format edges"
        return self.source.error(
            f"this is a table of {counted(rows, 'row')} by {counted(columns, 'column')}, not a "
            f"symmetric square matrix: {advice}"
        )

    @property
    def kind_origin(self) -> str:
        """A phrase that says how the matrix was found to be a similarity or a dissimilarity."""
        if self.args.measure:
            return f"the {self.args.measure} measure"
        if self.args.kind:
            return "as given"
        values = self.reading.matrix.values
        if self.reading.matrix.stated_kind or not isinstance(values, np.ndarray) or values.ndim < 2:
            return "assumed from the file's form; --kind overrides"
        return "assumed from the diagonal; --kind overrides"


def _wanted_form(args: Namespace, options: Options) -> Wanted:
    """Return what the flags need FILE to hold, so that the reader can choose its format."""
    if args.c1p and not (args.measure or args.presence):
        return "sets"
    if args.objective == "blocks":
        return "table"
    if args.measure or args.presence:
        return wanted_for("table", options)
    takes_either = args.command in ("seriate", "stability") and not args.missing
    return wanted_for("any" if takes_either else None, options)


def read_tree(path: str, labels: Sequence[Hashable] = ()) -> PQTree:
    """Read a PQ-tree from a file. A leaf becomes the label with the same text, or else text."""
    source = source_for(path, Options())
    found = load(path, source)
    for note in source.notes:
        tell(note.without(lambda option: True), "note")  # the reading flags are for FILE alone
    if not isinstance(found, PQTree):
        raise source.error("this is no PQ-tree: give a saved tree, Newick, or a file of orders")
    named = {str(label): label for label in labels}
    return relabelled(found, [named.get(str(leaf), str(leaf)) for leaf in found.leaves])
