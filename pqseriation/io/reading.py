"""`read`, the public function that reads every file format."""

from __future__ import annotations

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


FileName: TypeAlias = str | os.PathLike[str]
Expected: TypeAlias = Literal["table", "matrix", "any"]


class ReadWarning(UserWarning):
    """A warning that something was assumed or left out while a file was read."""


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
) -> PQTree | PCTree: ...
@overload
def read(
    path: str | os.PathLike[str], *, format: str | None = None, **options: Unpack[_Keywords]
) -> Matrix: ...
def read(
    path: FileName,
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
) -> Matrix | PQTree | PCTree:
    """Read a matrix, a table, a graph, a list of sets or a tree from a file.

    Every option is detected if it is left out. Whatever was assumed or skipped is reported as a
    `pqseriation.io.ReadWarning`.

    Parameters
    ----------
    path : str or path-like
        A file, which may be packed with gzip; "-" for standard input; or "example:NAME" for one
        of `pqseriation.datasets.NAMES`.
    expect : {"table", "matrix", "any"}, optional
        What to read the file as. "any" takes whichever it looks like, as the command `seriate`
        does. By default a file is a matrix if it can be one.
    format : str, optional
        For rows of cells: "matrix" (a square or a triangle), "table", "csv" or "tsv" (either of
        those), "long" (a line for each item and type), "edges" or "sets". For other data:
        "phylip", "nexus", "mega", "mtx", "npy", "npz", "xlsx", "gmt", "preflib" or "pabulib".
        For a graph: "dimacs", "graph6", "graphml", "gexf", "gml", "pajek", "adjlist" or
        "node-link". A tree is returned only with "tree", "newick" or "orders".
    kind : {"dissimilarity", "similarity"}, optional
        Whether large values mean far apart or alike.
    labels : {"both", "rows", "columns", "none"}, optional
        Where the labels are: "rows" means in the first column, and "columns" in a header.
    diagonal : bool, optional
        Whether a triangle includes its diagonal.
    delimiter : str, optional
        One character, "tab", or "space" for any run of spaces and tabs.
    decimal : {".", ","}, optional
        The decimal mark.
    empty : float, optional
        The number that an empty cell stands for, instead of NaN.
    encoding : str, optional
        The name of a text encoding, such as "cp1252".
    sheet : str, optional
        The name of a workbook's sheet, of an array in an .npz file, or of a NEXUS block.
    use, drop : str, int or list of those, optional
        The columns to read, in this order, and those to leave out. Give names, numbers counted
        from 1, or ranges, in a list or as text such as "pit,3-7" or "bowl-pin". The text "2"
        means a column called 2 if there is one; the integer 2 is always the second column.
        For an edge list, `use` names the two ends and the weight; for a long table, the items,
        the types and the counts. A table keeps its labels even if `use` does not list them; list
        them first if they are not in the first column. In a symmetric matrix, `drop` removes
        points, each with its row and its column.
    fill : float, optional
        The number that every missing value stands for, except on the diagonal of a matrix. It
        also fills the pairs that an edge list or a sparse matrix leaves out.
    symmetrize : {"mean", "min", "max"}, optional
        What to take where the two halves of a matrix differ. A value that only one half has is
        kept, before `fill` applies. A warning gives the largest difference.
    drop_rows : str, int or list of those, optional
        The rows to leave out, given as for `drop`. A number is a line of the file, unless the
        labels are numbers. A word that is not a label drops every line that contains it, such
        as a region, or a type in a long table.
    cover : {"braun-blanquet"}, optional
        Read the cells as cover codes, and convert them to percentages.
    repeats : {"sum", "number"}, optional
        For a table's rows with the same label: add them up, or keep them as "a (1)" and "a (2)".

    Returns
    -------
    Matrix, PQTree or PCTree
        Labels are always text, and a missing value is NaN. A table has `columns`. Sets are a
        sparse 0/1 table with a row for each set. For ballots, ``left_out["ballot"]`` gives each
        set's ballot, as `most_consecutive` takes it in `groups`, and ``left_out["voters"]`` the
        number of voters who cast it.

    Raises
    ------
    InputError
        If the file is malformed, is too large or can be read in two ways. The message names the
        line and the column, and the option that decides.
    OSError
        If the file cannot be opened.

    See Also
    --------
    write : Write data, a result or a tree.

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
