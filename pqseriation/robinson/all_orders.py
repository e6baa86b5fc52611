"""All compatible orders from one of them, in O(n) time.

An interval of a compatible order can be reversed when it is a *module*: when every point outside
is equally far from all its points. That is so when the reach of each gap inside it (see check.py)
stays inside it. The tree's nodes are the *strong* modules, which overlap no other. A node that can
be cut into two modules is a P-node, and any other is a Q-node.
"""

import numpy as np

from pqseriation._runtime.jit import choose, kernel
from pqseriation._types import Array

# The columns of the stack `starts`, which `_scan_modules` describes.
START, HIGHEST, P_NODE, LAST_CHILD, IS_ONE_NODE = range(5)
NONE = -1


@kernel(allocates=False)
def _scan_modules(reach: Array, starts: Array, spans: Array) -> int:
    """Write the strong modules to `spans` as rows (start, stop, is_q), and return the row count.

    The places are scanned from left to right, and each module is written when its last place is
    reached. A P-node that gains another child is written again, and its earlier row gets the stop
    `NONE`.

    `starts` is a stack of the places at which a module may still start. A finished node begins at
    each of them, in the column `START`. `HIGHEST` is the greatest place in the reaches of the gaps
    up to the next start. If the node is a P-node, `P_NODE` is its row in `spans` and `LAST_CHILD`
    is the start of its last child. `IS_ONE_NODE` says whether the node alone covers all the places
    up to the next start.
    """
    height = count = 0
    for place in range(len(reach) + 1):
        if place:
            lowest, highest = reach[place - 1, 0], reach[place - 1, 1]
            while starts[height - 1, START] > lowest:
                height -= 1
                highest = max(highest, starts[height, HIGHEST])
                starts[height - 1, IS_ONE_NODE] = False
            starts[height - 1, HIGHEST] = max(starts[height - 1, HIGHEST], highest)
        start, p_node, last_child = place, NONE, NONE
        while height and starts[height - 1, HIGHEST] <= place:
            height -= 1
            is_pair, p_node = starts[height, IS_ONE_NODE], starts[height, P_NODE]
            if is_pair and p_node != NONE and reach[start - 1, 0] >= starts[height, LAST_CHILD]:
                spans[p_node, 1] = NONE  # it takes one more child, and is written anew
            last_child, start = start, starts[height, START]
            spans[count, 0], spans[count, 1], spans[count, 2] = start, place + 1, not is_pair
            p_node = count if is_pair else NONE
            count += 1
        starts[height, START], starts[height, HIGHEST] = start, place
        starts[height, P_NODE], starts[height, LAST_CHILD] = p_node, last_child
        starts[height, IS_ONE_NODE] = True
        height += 1
    return count


def strong_intervals(reach: Array) -> Array:
    """Return the inner nodes as rows (start, stop, is_q), children before their parents."""
    n = len(reach) + 1
    spans = np.empty((n, 3), np.int32)
    count = choose(_scan_modules, 5 * n)(reach, np.empty((n, 5), np.int32), spans)
    spans = spans[:count]
    return np.ascontiguousarray(spans[spans[:, 1] != NONE])
