"""Find a minimal submatrix without consecutive ones, in a fixed number of passes.

Tucker (1972) listed the minimal submatrices. Two sets *overlap* when they meet and neither holds
the other, and in each of his matrices of five rows or more the overlaps form one cycle through
all the rows. The search for the rows follows Lindzey and McConnell (arXiv:1401.0224): either
at most four rows fail together, or five can be found that every obstruction needs, and one of those
five closes a shortest path of overlaps among the others.
"""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from pqseriation._runtime.jit import choose, kernel
from pqseriation._types import Array
from pqseriation.c1p.circular import cut_open, has_circular_ones
from pqseriation.c1p.family import Family
from pqseriation.tree import frontier_positions

MIN_CYCLE_ROWS = 5  # from this many rows on, an obstruction is a cycle of overlaps
UNSEEN = -1


def minimal_submatrix(family: Family) -> tuple[list[int], list[int]]:
    """Return the rows and columns of a Tucker submatrix of a matrix without consecutive ones."""
    rows = minimal_rows(family)
    if len(rows) >= MIN_CYCLE_ROWS:
        return rows.tolist(), _columns_of_cycle(family.rows(rows))
    rows.sort()
    return rows.tolist(), _columns_of_small_obstruction(family.rows(rows))


def minimal_circular_submatrix(family: Family) -> tuple[list[int], list[int]]:
    """Return the rows and columns of a minimal submatrix without circular ones."""
    opened, cut = cut_open(family)
    rows, columns = minimal_submatrix(opened)
    needs_cut = has_circular_ones(family.rows(rows).columns(columns))
    return rows, [*columns, cut] if needs_cut else columns


def _up_to_failure(family: Family, rows: Array) -> Array:
    """Return the shortest prefix of these rows that lacks consecutive ones."""
    failure = family.rows(rows).first_failure()
    assert failure is not None
    return rows[: failure + 1]


def minimal_rows(family: Family) -> Array:
    """Return a minimal set of rows without consecutive ones; five or more in cycle order."""
    sizes = family.row_sums()
    rows = np.flatnonzero((sizes > 1) & (sizes < family.width))
    for needed in range(1, MIN_CYCLE_ROWS + 1):
        # The rows before the first failure pass, so the failing row is needed: it moves to the
        # front, where the needed rows gather.
        rows = np.roll(_up_to_failure(family, rows), 1)
        if len(rows) <= min(needed, MIN_CYCLE_ROWS - 1):
            return rows
    for i, closing in enumerate(rows[:MIN_CYCLE_ROWS]):
        others = np.delete(rows, i)
        path = _separating_overlap_path(family.rows(others), family.rows([closing]).indices)
        if path is not None:
            cycle = _up_to_failure(family, np.append(closing, others[path]))
            return _up_to_failure(family, np.append(closing, cycle[:0:-1]))
    raise AssertionError("one of five rows of a Tucker matrix has a path against it")


def _separating_overlap_path(family: Family, members: Array) -> list[int] | None:
    """Return a chordless path in the overlap graph that keeps `members` from being consecutive.

    The family has consecutive ones, so its rows are intervals, and along a path of overlaps they
    have one order up to reversal. Both ends of the path meet `members`, and a column outside
    `members` lies between. None is returned if there is no such path.
    """
    tree = family.tree()
    assert tree is not None
    place = np.argsort(frontier_positions(tree))
    left = np.minimum.reduceat(place[family.indices], family.indptr[:-1])
    right = left + family.row_sums() - 1
    is_member = np.zeros(family.width, dtype=bool)
    is_member[place[members]] = True
    outsiders_before = np.append(0, np.cumsum(~is_member))
    meeting = np.flatnonzero(outsiders_before[right + 1] - outsiders_before[left] <= right - left)
    # Each component is searched from the first of its rows to end, among those that meet.
    sources = meeting[np.argsort(right[meeting], kind="stable")]
    parent, source = _overlap_forest(left, right, sources, family.width)
    torn = outsiders_before[left[meeting]] > outsiders_before[right[source[meeting]] + 1]
    if not torn.any():
        return None
    ends = meeting[torn]
    path = [int(ends[np.argmin(left[ends])])]
    while path[-1] != source[path[-1]]:
        path.append(int(parent[path[-1]]))
    return path


def _overlap_forest(left: Array, right: Array, sources: Array, width: int) -> tuple[Array, Array]:
    """Search the overlap graph breadth first, and return each interval's parent and root."""
    # Rightward and then mirrored: the intervals by where they begin, the longest first.
    begins = np.stack([left, width - 1 - right]).astype(np.int64)
    ends = np.stack([right, width - 1 - left]).astype(np.int64)
    waiting = np.stack([np.lexsort((left - right, begin)) for begin in begins]).astype(np.int64)
    heads = np.stack([np.searchsorted(np.sort(begin), np.arange(width)) for begin in begins])
    found = np.full((3, len(left)), UNSEEN, dtype=np.int64)
    search = choose(_search_overlaps, work=2 * int((right - left + 1).sum()))
    search((begins, ends, waiting, heads.astype(np.int64)), sources.astype(np.int64), found)
    return found[0], found[1]


@kernel(allocates=False)
def _search_overlaps(
    intervals: tuple[Array, Array, Array, Array], sources: Array, found: Array
) -> None:
    """Run the breadth-first search of `_overlap_forest`, in linear time.

    For each place, `heads` points into `waiting` at the unvisited intervals that begin there, the
    longest first. Scanning an interval removes those that begin inside it and end beyond it.
    """
    begins, ends, waiting, heads = intervals
    parent, source, queue = found[0], found[1], found[2]
    done = count = 0
    for first in sources:
        if source[first] == UNSEEN:
            source[first] = queue[count] = first
            count += 1
        while done < count:
            row = queue[done]
            done += 1
            for way in range(2):
                for place in range(begins[way, row] + 1, ends[way, row] + 1):
                    while heads[way, place] < len(queue):
                        other = waiting[way, heads[way, place]]
                        if begins[way, other] != place or ends[way, other] <= ends[way, row]:
                            break
                        heads[way, place] += 1
                        if source[other] == UNSEEN:
                            parent[other], source[other], queue[count] = row, first, other
                            count += 1


def _columns_of_small_obstruction(family: Family) -> list[int]:
    """Return a minimal set of columns on which up to four rows lack consecutive ones.

    Four rows have at most 16 distinct columns, so deleting each in turn is quick.
    """
    kinds = np.bincount(family.indices, weights=2.0 ** family.entry_rows())
    columns = np.sort(np.unique(kinds, return_index=True)[1])
    family = family.columns(columns)
    kept = list(range(len(columns)))
    for column in reversed(range(len(columns))):
        rest = [other for other in kept if other != column]
        if family.columns(rest).first_failure() is not None:
            kept = rest
    return [int(columns[column]) for column in kept]


def _columns_of_cycle(family: Family) -> list[int]:
    """Return the columns of a Tucker matrix of all the rows, which come in their cycle's order.

    The long Tucker matrices are one pattern: a column for each two neighbouring rows and an
    empty one, with no row, one row or two neighbouring rows complemented.
    """
    k = family.height
    sums = family.column_sums()
    light = np.flatnonzero((sums > 0) & (sums <= 4))
    patterns = map(frozenset, family.columns(light).transposed().lists())
    column_of = dict(zip(patterns, light.tolist(), strict=True))
    for large in _complemented_row_choices(family):
        columns = []
        for pair in chain(({(i - 1) % k, i} for i in range(k)), [set()]):
            if pattern := large ^ pair:
                if pattern not in column_of:
                    break
                columns.append(column_of[pattern])
        else:
            return columns
    raise AssertionError("rows that fail only all together hold a Tucker matrix")


def _complemented_row_choices(family: Family) -> Iterator[frozenset[int]]:
    """Yield the sets of rows that may be complemented in the pattern of `_columns_of_cycle`.

    The first is empty. Then each of the k rows that has k - 1 ones or more is yielded alone, and
    together with the next row of the cycle.
    """
    k = family.height
    yield frozenset()
    for i in np.flatnonzero(family.row_sums() >= k - 1).tolist():
        yield frozenset([i])
        yield frozenset([i, (i + 1) % k])
