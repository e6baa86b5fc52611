"""What all readers share: the user's options, the result, and the errors and notes of a file."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from numbers import Integral, Real
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

from pqseriation._runtime.messages import Message, Option, Remedy, Text, abridged
from pqseriation._types import Kind
from pqseriation.errors import InputError, check_choice
from pqseriation.matrix import Matrix
from pqseriation.matrix.checks.kinds import KINDS

if TYPE_CHECKING:
    from pqseriation.io.text.rows import Row

TREE_FORMATS = ("tree", "newick", "orders")
GRAPH_FORMATS = ("dimacs", "graph6", "graphml", "gexf", "gml", "pajek", "adjlist", "node-link")
FORMATS = (
    *("csv", "tsv", "matrix", "table", "long", "edges", "sets", "phylip", "nexus", "mega", "mtx"),
    *("npy", "npz", "xlsx", *TREE_FORMATS, "preflib", "pabulib", "gmt", *GRAPH_FORMATS),
)
SYMMETRIZE = ("mean", "min", "max")
COVERS = ("braun-blanquet",)
REPEATS = ("sum", "number")
LABELS = ("both", "rows", "columns", "none")
DECIMALS = (".", ",")
DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " "}

Place: TypeAlias = tuple[int | None, int | None]  # a line and a column, counted from 1
Columns: TypeAlias = str | int | Sequence[str | int] | None
# What the caller can use: a "table" only, a table or "sets", or "any" of those and a matrix.
# With None, a file is a matrix if it can be one.
Wanted: TypeAlias = Literal["table", "sets", "any", None]


class Options(NamedTuple):
    """The keyword options of `read`, which documents them."""

    format: str | None = None
    kind: Kind | None = None
    labels: str | None = None
    diagonal: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    empty: float | None = None
    encoding: str | None = None
    sheet: str | None = None
    use: Columns = None
    drop: Columns = None
    fill: float | None = None
    symmetrize: str | None = None
    drop_rows: Columns = None
    cover: str | None = None
    repeats: str | None = None

    @property
    def has_header(self) -> bool:
        """Return whether the user says that there is a header."""
        return self.labels in ("both", "columns")

    @property
    def is_matrix(self) -> bool:
        """Return whether the user says that the rows and the columns are the same things."""
        return self.format == "matrix" or self.symmetrize is not None


def wanted_for(expect: str | None, options: Options) -> Wanted:
    """Return the forms of data that the caller accepts, given the argument `expect` of `read`.

    With "any", the options `kind` and `symmetrize` imply a matrix.
    """
    if expect == "any":
        return None if options.kind or options.is_matrix else "any"
    return "table" if expect == "table" else None


class Reading(NamedTuple):
    """A file's matrix, the format that it was read as, and where each entry stands in the file."""

    matrix: Matrix
    format: str
    locate: Callable[[int, int], Place] = lambda row, column: (None, None)
    corner: str = ""  # the header's cell above the rows' labels
    lines: Iterable[tuple[int | None, str]] = ()  # a table's lines, with the label of each
    voters: int | None = None  # if the sets come from ballots

    @property
    def is_table(self) -> bool:
        """Return whether the rows and the columns are different things."""
        return self.format in ("table", "sets", "long") or len(set(self.matrix.values.shape)) > 1


class Source:
    """A file that is being read: its name, the user's options, and a log of what was done.

    Attributes
    ----------
    notes
        The assumptions that were made, as messages for the user.
    used, left_out
        The names of the columns that a list was read from, and of all that was skipped.
    skipped_columns
        For each step that dropped columns, their names by position and the rows that held them.
    column_in_file
        Maps a column's number in the current rows to its number in the file.
    """

    def __init__(self, name: str, options: Options, wanted: Wanted = None) -> None:
        for option, choices in (
            ("format", FORMATS),
            ("kind", KINDS),
            ("labels", LABELS),
            ("decimal", DECIMALS),
            ("symmetrize", SYMMETRIZE),
            ("cover", COVERS),
            ("repeats", REPEATS),
        ):
            if getattr(options, option) is not None:
                check_choice(option, getattr(options, option), choices)
        if options.diagonal not in (None, True, False):
            raise InputError(f"diagonal must be True, False or None, not {options.diagonal!r}")
        for option in ("empty", "fill"):
            if not isinstance(number := getattr(options, option), Real | None):
                raise InputError(f"{option} must be a number, not {number!r}")
        self.name = name
        self.wanted = wanted
        self.options = options._replace(
            delimiter=_parse_delimiter(options),
            use=_as_column_list("use", options.use),
            drop=_as_column_list("drop", options.drop),
            drop_rows=_as_column_list("drop_rows", options.drop_rows),
        )
        self.is_format_stated = options.format is not None
        self.accepts_tree = not self.needs_table  # whether rows may be guessed to be orders
        self.size = 0
        self.notes: list[Message] = []
        self.used: list[str] = []
        self.left_out: list[str] = []
        self.skipped_columns: list[tuple[dict[int, str], Sequence[Row]]] = []
        self.column_in_file: Callable[[int], int] = int

    def with_options(self, options: Options) -> "Source":
        """Return a fresh source for reading the same file again with other options."""
        other = Source(self.name, options, self.wanted)
        other.is_format_stated, other.accepts_tree = self.is_format_stated, self.accepts_tree
        return other

    def listing(self, option: str) -> list[str | int]:
        """Return the names and numbers that were given for `use`, `drop` or `drop_rows`."""
        return getattr(self.options, option) or []

    def names_of(self, header: "Row | None", columns: Iterable[int]) -> dict[int, str]:
        """Return each column's heading by position, or "column k" if it has none."""
        cells = dict(enumerate(header.cells() if header else ()))
        return {k: cells.get(k) or f"column {self.column_in_file(k + 1)}" for k in columns}

    def leave_out(self, header: "Row | None", rows: "Sequence[Row]", columns: set[int]) -> None:
        """Record that these columns of the rows are not read."""
        self.left_out += (names := self.names_of(header, sorted(columns))).values()
        if names:
            self.skipped_columns.append((names, rows))

    def move_columns(self, kept: Sequence[int]) -> None:
        """Record that the rows now hold only the columns `kept`, in that order.

        Messages can then still give a column's number in the original file.
        """
        before, last = self.column_in_file, max(kept) + 1
        self.column_in_file = lambda k: before(
            kept[k - 1] + 1 if k <= len(kept) else last + k - len(kept)
        )

    @property
    def needs_table(self) -> bool:
        """Return whether the caller has no use for a matrix of similarities or distances."""
        return self.wanted in ("table", "sets")

    def holds_table(self, reading: Reading) -> bool:
        """Return whether what was read holds items by types, or sets, and not a matrix."""
        return self.needs_table or reading.is_table

    def has_suffix(self, *suffixes: str) -> bool:
        """Return whether the file's name ends with one of these, ignoring case and a final .gz."""
        return self.name.lower().removesuffix(".gz").endswith(suffixes)

    def where(self, line: int | None = None, column: int | None = None) -> str:
        """Return the file's name, line and column for a message. Columns count cells."""
        column = column and self.column_in_file(column)
        places = [f"{word} {k}" for word, k in (("line", line), ("column", column)) if k]
        return ", ".join([self.name, *places])

    def _located_message(self, text: Text, line: int | None, column: int | None) -> Message:
        """Return `text` prefixed with its place, without suggesting options already given."""
        given = self.options._asdict()
        message = Message(f"{self.where(line, column)}: ", text)
        return message.without(lambda option: option.is_in(given))

    def error(self, cause: Text, line: int | None = None, column: int | None = None) -> InputError:
        """Return an `InputError` whose message starts with the file's name, line and column."""
        return InputError(self._located_message(cause, line, column))

    def note(self, remark: Text, line: int | None = None, column: int | None = None) -> None:
        """Add a message for the user to `notes`, with the file's name, line and column."""
        self.notes.append(self._located_message(remark, line, column))

    def assume_kind(self, kind: Kind, what: str) -> Kind:
        """Return the kind that the user stated. If there is none, return `kind` and add a note."""
        if self.options.kind is None and not self.needs_table:
            other: Kind = "similarity" if kind == "dissimilarity" else "dissimilarity"
            self.note(
                f"{what} is taken to hold {plural(kind)}"
                + Remedy(f"; if it holds {plural(other)}, say {{}}", Option("kind", other))
            )
        return self.options.kind or kind


def _as_column_list(option: str, given: object) -> list[str | int] | None:
    """Return the value of `use`, `drop` or `drop_rows` as a list, or None if it is empty."""
    if given is None:
        return None
    items = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    columns = [x if isinstance(x, str) else int(x) for x in items if isinstance(x, str | Integral)]
    if len(columns) < len(items):
        side = "rows" if option == "drop_rows" else "columns"
        raise InputError(f"{option} must list {side} by name or by number, not {given!r}")
    return columns or None


def _parse_delimiter(options: Options) -> str | None:
    if options.delimiter is None:
        return "\t" if options.format == "tsv" else None
    delimiter = DELIMITER_NAMES.get(options.delimiter, options.delimiter)
    if not isinstance(delimiter, str) or len(delimiter) != 1 or delimiter in '\r\n"0123456789.':
        raise InputError(
            f"the delimiter must be one character, 'tab' or 'space', not {options.delimiter!r}"
        )
    return delimiter


def quoted(text: str) -> str:
    """Quote a cell for a message, and cut a long one short."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def join_names(names: Sequence[Hashable], most: int = 12) -> str:
    """Join names with commas. Of a long list, both ends are shown."""
    return abridged(names, most, lambda name: _quote_if_needed(str(name)))


def _quote_if_needed(text: str) -> str:
    return text if text.isprintable() and 0 < len(text) <= 40 and "," not in text else quoted(text)


def plural(kind: Kind) -> str:
    """Return "similarities" or "dissimilarities"."""
    return kind.removesuffix("y") + "ies"
