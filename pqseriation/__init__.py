"""Every order that fits a matrix or a family of sets, held in a PQ-tree.

>>> import pqseriation as pq
>>> result = pq.recognize([[0, 3, 1], [3, 0, 2], [1, 2, 0]], labels="abc")
>>> list(result.orders())
[('a', 'c', 'b'), ('b', 'c', 'a')]
"""

from typing import TYPE_CHECKING

from pqseriation._runtime.lazy import lazy_names

__version__ = "1.3.0"

_SUBPACKAGES = ("datasets", "draw", "graphs", "io", "robinson")
_HOMES = {
    "c1p": "ConsecutiveOnes MostConsecutive consecutive_ones most_consecutive",
    "embedding": "embed_line",
    "errors": "BudgetError InputError",
    "io": "read write",
    "matrix": "Matrix",
    "measures.comparing": "from_table",
    "most.blocks": "FewestBlocks fewest_blocks",
    "most.robinson": "MostRobinson most_robinson",
    "near": "IncompleteRecognition NearOrders near_orders recognize_incomplete",
    "ordering": "Ordering",
    "resampling.result": "Stability",
    "resampling.stability": "stability",
    "robinson": "Recognition is_robinson recognize",
    "seriation.criteria": "criterion",
    "seriation.entry": "seriate seriate_table",
    "seriation.fitting": "Fit fit",
    "seriation.leaf_ordering": "optimal_leaf_ordering reorder_linkage",
    "seriation.result": "Seriation",
    "seriation.tables.result": "TableSeriation",
    "tree": "PCTree PQTree",
    "untangling": "untangle",
}

if TYPE_CHECKING:
    from pqseriation import datasets as datasets
    from pqseriation import draw as draw
    from pqseriation import graphs as graphs
    from pqseriation import io as io
    from pqseriation import robinson as robinson
    from pqseriation.c1p import ConsecutiveOnes as ConsecutiveOnes
    from pqseriation.c1p import MostConsecutive as MostConsecutive
    from pqseriation.c1p import consecutive_ones as consecutive_ones
    from pqseriation.c1p import most_consecutive as most_consecutive
    from pqseriation.embedding import embed_line as embed_line
    from pqseriation.errors import BudgetError as BudgetError
    from pqseriation.errors import InputError as InputError
    from pqseriation.io import read as read
    from pqseriation.io import write as write
    from pqseriation.matrix import Matrix as Matrix
    from pqseriation.measures.comparing import from_table as from_table
    from pqseriation.most.blocks import FewestBlocks as FewestBlocks
    from pqseriation.most.blocks import fewest_blocks as fewest_blocks
    from pqseriation.most.robinson import MostRobinson as MostRobinson
    from pqseriation.most.robinson import most_robinson as most_robinson
    from pqseriation.near import IncompleteRecognition as IncompleteRecognition
    from pqseriation.near import NearOrders as NearOrders
    from pqseriation.near import near_orders as near_orders
    from pqseriation.near import recognize_incomplete as recognize_incomplete
    from pqseriation.ordering import Ordering as Ordering
    from pqseriation.resampling.result import Stability as Stability
    from pqseriation.resampling.stability import stability as stability
    from pqseriation.robinson import Recognition as Recognition
    from pqseriation.robinson import is_robinson as is_robinson
    from pqseriation.robinson import recognize as recognize
    from pqseriation.seriation.criteria import criterion as criterion
    from pqseriation.seriation.entry import seriate as seriate
    from pqseriation.seriation.entry import seriate_table as seriate_table
    from pqseriation.seriation.fitting import Fit as Fit
    from pqseriation.seriation.fitting import fit as fit
    from pqseriation.seriation.leaf_ordering import optimal_leaf_ordering as optimal_leaf_ordering
    from pqseriation.seriation.leaf_ordering import reorder_linkage as reorder_linkage
    from pqseriation.seriation.result import Seriation as Seriation
    from pqseriation.seriation.tables.result import TableSeriation as TableSeriation
    from pqseriation.tree import PCTree as PCTree
    from pqseriation.tree import PQTree as PQTree
    from pqseriation.untangling import untangle as untangle
else:  # type checkers should still report a misspelt name
    __all__ = sorted(" ".join(_HOMES.values()).split())
    __getattr__ = lazy_names(
        __name__, _HOMES | {own: f"{own} {_HOMES.get(own, '')}" for own in _SUBPACKAGES}
    )


def __dir__() -> list[str]:
    return sorted([*" ".join(_HOMES.values()).split(), *_SUBPACKAGES, "__version__"])
