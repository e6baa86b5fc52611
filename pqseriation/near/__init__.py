"""The orders that fit a matrix within a slack, or that fit its known entries.

An order *fits within the slack s* if, for x, z, y in that order, neither d(x, z) nor d(z, y)
exceeds d(x, y) by more than s. An unknown entry is compared with nothing. Deciding whether an order
fits is NP-complete, but on real data the following steps leave little to search.

1. The *excess* of z between x and y is the least slack that lets z stand there (excess.py). Where
   it is more than s, x and y must lie on the same side of z. One maximum spanning tree for each z
   records this for every s, in O(n²) memory (spanning.py).
2. A *statement* says "x is before z". Step 1 joins the statements into *implication classes* that
   are true or false together, as in Gallai's transitive orientation. A class that holds a statement
   and its opposite proves that no order fits (classes.py, certificate.py).
3. Taking the largest class as true keeps one of each order and its reverse; these are the
   *directed* orders. The transitive closure then settles most pairs (constraints.py).
4. A backtracking search decides the remaining classes (solver.py). It finds an order, the least
   slack (least.py), and each point's places and the enclosing PQ-tree (extremes.py).
5. Counting and sampling use dynamic programming over subsets of the points (states.py), which can
   take exponential memory. Listing is a depth-first search and needs no count (listing.py).
"""

from typing import TYPE_CHECKING

from pqseriation._runtime.lazy import lazy_names

if TYPE_CHECKING:
    from pqseriation.near.entry import near_orders as near_orders
    from pqseriation.near.incomplete import IncompleteRecognition as IncompleteRecognition
    from pqseriation.near.incomplete import recognize_incomplete as recognize_incomplete
    from pqseriation.near.result import NearOrders as NearOrders
else:
    _HOMES = {
        "entry": "near_orders",
        "incomplete": "IncompleteRecognition recognize_incomplete",
        "result": "NearOrders",
    }
    __getattr__ = lazy_names(__name__, _HOMES)
