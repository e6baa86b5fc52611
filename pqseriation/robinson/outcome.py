"""What a method hands back to `recognize`."""

from typing import NamedTuple

from pqseriation._types import Array
from pqseriation.tree import PQTree


class Outcome(NamedTuple):
    """The tree of all compatible orders, or None, with what the method reports of its run."""

    tree: PQTree | None
    pivot_pairs: int | None = None
    sweeps: int | None = None
    confirmed_by: str | None = None
    obstruction: Array | None = None  # if there is no tree: points that have no order by themselves
