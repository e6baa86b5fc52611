"""PQ-trees: sets of orders, held without listing them.

Start with five leaves in any order, and ask that a, b and c stay together. They go under a
P-node, whose children can stand in any order:

>>> tree = PQTree("abcde")
>>> tree.reduce("abc"), str(tree), tree.count()
(True, '((a b c) d e)', 36)

If c must also be next to d, then c has to end its group, on the side of d. That makes a Q-node,
whose children can only be reversed:

>>> tree.reduce("cd"), str(tree), tree.count()
(True, '([(a b) c d] e)', 8)

Now c has no side left for e. The tree says so, and stays as it was:

>>> tree.reduce("ce"), str(tree)
(False, '([(a b) c d] e)')

Reductions work on linked nodes (reduction/). Counting, listing and questions (orders/) and the
stored forms (forms/) work on a flat snapshot (shape.py). A `PCTree` of circular orders is a
PQ-tree of all the leaves but one (rings.py).
"""

from pqseriation.tree.captioned import caption_of as caption_of
from pqseriation.tree.orders.counting import all_digits as all_digits
from pqseriation.tree.orders.counting import short_number as short_number
from pqseriation.tree.pctree import PCTree
from pqseriation.tree.positional import circular_from_spans as circular_from_spans
from pqseriation.tree.positional import from_spans as from_spans
from pqseriation.tree.positional import frontier_positions as frontier_positions
from pqseriation.tree.positional import frontier_shape as frontier_shape
from pqseriation.tree.positional import frontier_spans as frontier_spans
from pqseriation.tree.positional import reduce_packed as reduce_packed
from pqseriation.tree.positional import relabelled as relabelled
from pqseriation.tree.positional import with_frontier_order as with_frontier_order
from pqseriation.tree.pqtree import PQTree
from pqseriation.tree.saved import read_saved as read_saved
from pqseriation.tree.views import Node as Node

__all__ = ["PCTree", "PQTree"]
