"""`ca`: the first axis of correspondence analysis."""

from pqseriation._runtime.memory import require
from pqseriation._types import Array
from pqseriation.finds.groups import Group
from pqseriation.finds.table import Finds
from pqseriation.measures.correspondence import first_axis, first_axis_bytes
from pqseriation.precedence import Precedences
from pqseriation.seriation.search.objective import SearchSettings


def row_scores(finds: Finds, group: Group, known: Precedences, run: SearchSettings) -> Array:
    """Return the coordinates of a group's rows on the first axis."""
    n, m = len(group.rows), len(group.columns)
    indptr = finds.cells.indptr
    filled = int((indptr[group.rows + 1] - indptr[group.rows]).sum())
    require(first_axis_bytes(n, m, filled), f"correspondence analysis of {n:,} rows by {m:,} types")
    return first_axis(finds.part(group))
