"""`ca`: the first axis of correspondence analysis."""

from pqseriation._types import Array
from pqseriation.finds.groups import Group
from pqseriation.finds.table import Finds
from pqseriation.measures.correspondence import first_axis
from pqseriation.precedence import Precedences
from pqseriation.seriation.search.objective import Run


def row_scores(finds: Finds, group: Group, known: Precedences, run: Run) -> Array:
    """Return the group's first axis."""
    return first_axis(finds.part(group))
