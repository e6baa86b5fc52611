"""`read`: the public way in to every file format."""

import os
import warnings
from typing import TYPE_CHECKING, Literal, TypeAlias, TypedDict, Unpack, get_args, overload

from pqseriation._runtime.messages import Option, Remedy
from pqseriation._types import Kind
from pqseriation.errors import InputError, check_choice
from pqseriation.io.loading import load, source_for
from pqseriation.io.source import TREE_FORMATS, Columns, Options, Reading, wanted_for
from pqseriation.matrix import Matrix

if TYPE_CHECKING:
    from pqseriation.tree import PCTree, PQTree


Expected: TypeAlias = Literal["table", "matrix", "any"]


class ReadWarning(UserWarning):
    """Something was assumed or left out in reading a file. The message says what, and where."""


class _Keywords(TypedDict, total=False):
    expect: Expected | None
    kind: Kind | None
    labels: str | None
    diagonal: bool | None
    delimiter: str | None
    decimal: str | None
    empty: float | None
    encoding: str | None
    sheet: str | None
    use: Columns
    drop: Columns
    fill: float | None
    symmetrize: str | None
    drop_rows: Columns
    cover: str | None
    repeats: str | None


@overload
def read(  # type: ignore[overload-overlap]
    path: str | os.PathLike[str],
    *,
    format: Literal["tree", "newick", "orders"],
    **options: Unpack[_Keywords],
) -> "PQTree | PCTree": ...
@overload
def read(
    path: str | os.PathLike[str], *, format: str | None = None, **options: Unpack[_Keywords]
) -> Matrix: ...
def read(
    path: str | os.PathLike[str],
    *,
    expect: Expected | None = None,
    format: str | None = None,
    kind: Kind | None = None,
    labels: str | None = None,
    diagonal: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    empty: float | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    use: Columns = None,
    drop: Columns = None,
    fill: float | None = None,
    symmetrize: str | None = None,
    drop_rows: Columns = (),
    cover: str | None = None,
    repeats: str | None = None,
) -> "Matrix | PQTree | PCTree":
    """Read a matrix, a table, an edge list or a list of sets. Every option is detected if left out.

    Labels are always text, and a gap is NaN. A table has `.columns`; so has a list of sets, as
    a sparse 0/1 table with a row for each set. What was assumed or left out is reported as a
    `pqseriation.io.ReadWarning`.

    Parameters
    ----------
    path
        A file, perhaps packed with gzip; "-" for standard input; or "example:NAME" for one of
        `pqseriation.datasets.NAMES`.
    expect
        "table" or "matrix" reads the file as that, and "any" as whichever it looks like, as the
        command `seriate` does. By default a file is a matrix if it can be one.
    format
        "matrix" (square or a triangle), "table", "csv" or "tsv" (either of those), "long" (a line
        for each item and type), "edges", "sets", "phylip", "nexus", "mega", "mtx", "npy", "npz",
        "xlsx", "gmt", "preflib" or "pabulib"; or for a graph "dimacs", "graph6", "graphml", "gexf",
        "gml", "pajek", "adjlist" or "node-link". With "tree", "newick" or "orders", a tree is
        returned.
    kind
        "dissimilarity" or "similarity".
    labels
        Which have labels: "both", "rows" (the first column), "columns" (a header) or "none".
    diagonal
        Whether a triangle includes its diagonal.
    delimiter
        One character, "tab", or "space" for any run of spaces and tabs.
    decimal
        "." or ",".
    empty
        The number that an empty cell stands for, instead of NaN.
    encoding
        The name of a text encoding, such as "cp1252".
    sheet
        The name of a workbook's sheet, of an array in an .npz file, or of a NEXUS block.
    use, drop
        The columns to read, in this order, and those to leave out: names, or numbers counted
        from 1, in a list or as text such as "pit,3-7" or "bowl-pin". A list of pairs uses its two
        ends and its value, and a long table its items, its types and its counts.
    drop_rows
        The rows to leave out, likewise. A number is a line, unless the labels are numbers.
    cover
        "braun-blanquet": the cells are cover codes, which are read as percentages.
    repeats
        "sum" adds up a table's rows of one name, and "number" tells them apart.
    fill
        The number that every gap stands for, however it is written, except on a matrix's diagonal.
    symmetrize
        "mean", "min" or "max": what to take where the two halves of a matrix differ. A warning
        gives the largest difference.

    Returns
    -------
    Matrix
        Or a `PQTree` or a `PCTree`, with the format "tree", "newick" or "orders".

    Raises
    ------
    InputError
        If the file is malformed, is too large or can be read in two ways. The message names the
        line and the column, and the option that decides.
    OSError
        If the file cannot be opened.

    Examples
    --------
    >>> m = read("example:laurent_seminaroti_7")
    >>> m.labels[:3], m.kind, m.values.shape
    (('a', 'b', 'c'), 'similarity', (7, 7))
    >>> read("example:bertin_townships").columns[:2]
    ('High school', 'Agricultural coop')
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the name of a file, not {type(path).__name__}")
    name = os.fsdecode(path)
    options = Options(
        *(format, kind, labels, diagonal, delimiter, decimal, empty, encoding, sheet),
        *(use, drop, fill, symmetrize, drop_rows, cover, repeats),
    )
    if expect is not None:
        check_choice("expect", expect, get_args(Expected))
    source = source_for(name, options, wanted_for(expect, options))
    source.accepts_tree = False
    loaded = load(name, source)
    for note in source.notes:
        warnings.warn(str(note), ReadWarning, stacklevel=2)
    if isinstance(loaded, Reading):
        if expect == "matrix" and loaded.is_table:
            raise source.error("this is a table, not a symmetric square matrix")
        return loaded.matrix
    if format not in TREE_FORMATS:
        raise source.error(
            "this is a saved tree, not a matrix"
            + Remedy("; {} returns the tree", Option("format", "tree"))
        )
    return loaded
