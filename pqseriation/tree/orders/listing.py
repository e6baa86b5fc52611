"""Write blocks of orders out as tuples or as arrays, with no Python step for each order."""

import math
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain, islice, permutations, repeat
from operator import add
from typing import Any

import numpy as np

from pqseriation._types import Array
from pqseriation.tree.leaves import Leaves
from pqseriation.tree.orders.counting import count_up_to
from pqseriation.tree.orders.lookup_blocks import Blocks, SiblingGroup, compose
from pqseriation.tree.orders.ranking import Numbering
from pqseriation.tree.shape import Shape

BLOCK_ENTRIES = 1 << 19  # orders times leaves, in one block of lookup_blocks.py
TUPLE_ENTRIES = 1 << 14  # entries that are turned into Python objects at once
MIN_ITERTOOLS_LEAVES, MAX_ITERTOOLS_LEAVES = 6, 8  # leaves that `itertools` permutes in one block
MAX_LEAVES_LISTED_IN_FULL = 20  # nobody lists all the permutations of more leaves than this
MAX_LEAVES_FOR_COLUMN_CACHE = 64
COLUMN_ROWS = 1 << 11  # the length of the longest cached column
COLUMN_ENTRIES = 1 << 21  # the entries of all cached columns together
GATHER_CACHE_SIZE = 8
RUN_LENGTH = 4  # NumPy copies four int32 in one step as fast as one
MIN_BLOCKS_FOR_RUNS = 16

_OrderChunks = Iterator[Iterable[tuple[Any, ...]]]


class _Gather:
    """Compute `values[index]` in parts, for one fixed `index` and many arrays of `values`.

    The index is cut into *runs* of four entries. An index that lists orders has few distinct runs.
    So if it `is_reused`, the values of each distinct run are looked up once, and then copied four
    at a time.
    """

    def __init__(self, index: Array, is_reused: bool) -> None:
        self._runs, self._index = None, index
        reach = int(index.max()) + 1
        if is_reused and reach**RUN_LENGTH < 2**63:
            runs = np.pad(index, (0, -len(index) % RUN_LENGTH)).reshape(-1, RUN_LENGTH)
            keys = runs @ reach ** np.arange(RUN_LENGTH)
            _, first, self._index = np.unique(keys, return_index=True, return_inverse=True)
            self._runs = runs[first]

    def source(self, values: Array) -> Array:
        """Return the array from which `write` copies: the values of each distinct run."""
        return values[:, None] if self._runs is None else values.take(self._runs)

    def write(self, source: Array, entries: range, out: Array, at: int) -> None:
        """Write the range `entries` of `values[index]` to `out[at:]`, given `source(values)`.

        Whole runs are copied, so up to three cells on either side of the target are overwritten
        too.
        """
        width = source.shape[1]
        runs = self._index[entries.start // width : -(-entries.stop // width)]
        target = out[at - entries.start % width :][: len(runs) * width]
        source.take(runs, axis=0, out=target.reshape(-1, width), mode="wrap")  # wrap: no buffer


def batches(shape: Shape, ranks: range, up_to_reversal: bool, size: int) -> Iterator[Array]:
    """Yield the orders with these ranks as arrays of positions, `size` rows at a time."""
    n = shape.n
    if not ranks:
        return
    if n < 2:
        yield shape.frontier[None].copy()
        return
    most_rows = min(BLOCK_ENTRIES // n, ranks.stop - ranks.start)
    blocks = Blocks(Numbering(shape, up_to_reversal), most_rows)
    cells = np.arange(blocks.table.size).reshape(-1, n)
    is_long = ranks.stop - ranks.start >= MIN_BLOCKS_FOR_RUNS * blocks.rows

    @lru_cache(GATHER_CACHE_SIZE)
    def lookup(siblings: SiblingGroup) -> _Gather:
        # Sorting out the runs would not pay if each block had a pattern of its own.
        is_reused = is_long and lookup.cache_info().currsize < GATHER_CACHE_SIZE
        return _Gather(compose(cells, siblings.permutations(n)).ravel(), is_reused)

    left, filled = (ranks.stop - ranks.start) * n, 0  # in entries
    for base, siblings, rows in blocks.covering(ranks):
        pattern = lookup(siblings)
        source = pattern.source(blocks.table.take(base, axis=1).ravel())
        entries = range(rows.start * n, rows.stop * n)
        while entries:
            if not filled:  # only a batch's first part can start in the middle of a run
                length = min(size * n, left)
                padded = np.empty(RUN_LENGTH + length + RUN_LENGTH, dtype=np.int32)
            part, entries = entries[: length - filled], entries[length - filled :]
            pattern.write(source, part, padded, RUN_LENGTH + filled)
            filled += len(part)
            if filled == length:
                yield padded[RUN_LENGTH:-RUN_LENGTH].reshape(-1, n)
                left, filled = left - length, 0


def ranks_between(shape: Shape, start: int, stop: int | None, up_to_reversal: bool) -> range:
    """Return the ranks from `start` up to `stop` that the tree has.

    Without `stop`, the range ends after 2**128 ranks at most, which spares computing a huge count.
    """
    if stop is None:
        stop = start + 2**128
    if up_to_reversal:
        return range(start, (count_up_to(shape.degree, shape.is_q, 2 * stop) + 1) // 2)
    return range(start, count_up_to(shape.degree, shape.is_q, stop))


def _tuples_from_batches(
    shape: Shape, leaves: Leaves, ranks: range, up_to_reversal: bool
) -> _OrderChunks:
    """Convert the arrays of `batches` to tuples of labels. This works for any tree."""
    for batch in batches(shape, ranks, up_to_reversal, TUPLE_ENTRIES // shape.n + 1):
        if len(batch) > shape.n:
            yield zip(*leaves.lists_at(batch.T), strict=True)
        else:
            yield map(tuple, leaves.lists_at(batch))


def _tuples_from_cached_columns(
    shape: Shape, leaves: Leaves, ranks: range, up_to_reversal: bool
) -> _OrderChunks:
    """Yield the orders in chunks of label tuples, by a fast path for many orders of few leaves.

    With the orders of a block as rows, the same columns recur in block after block. Making a list
    of labels costs more than reading it, so each column's list is made once and cached.
    """
    rows = Blocks(Numbering(shape, up_to_reversal), COLUMN_ROWS).rows
    aligned = min(ranks.start + -ranks.start % rows, ranks.stop)
    yield from _tuples_from_batches(shape, leaves, range(ranks.start, aligned), up_to_reversal)

    @lru_cache(COLUMN_ENTRIES // rows)
    def labels(column: bytes) -> Any:
        return leaves.lists_at(np.frombuffer(column, np.uint8))

    size = rows * (BLOCK_ENTRIES // (rows * shape.n) + 1)
    for batch in batches(shape, range(aligned, ranks.stop), up_to_reversal, size):
        columns = batch.astype(np.uint8).T.copy()
        for start in range(0, len(batch), rows):
            yield zip(*map(labels, map(bytes, columns[:, start : start + rows])))  # noqa: B905


def _tuples_from_itertools(
    shape: Shape, leaves: Leaves, ranks: range, up_to_reversal: bool
) -> _OrderChunks:
    """List the orders of a tree whose last node is a wide P-node, by permuting its leaves."""
    most_rows = math.factorial(min(shape.degree[-1], MAX_ITERTOOLS_LEAVES))
    blocks = Blocks(Numbering(shape, up_to_reversal), most_rows)
    for base, (start, sizes, _), rows in blocks.covering(ranks):
        order, stop = leaves.at(shape.frontier[base]), start + len(sizes)
        run: Iterable[tuple[Any, ...]] = permutations(order[start:stop])
        if rows.stop - rows.start < blocks.rows:
            run = islice(run, rows.start, rows.stop)
        if stop < shape.n:
            run = map(add, run, repeat(order[stop:]))
        yield map(add, repeat(order[:start]), run)


def orders(
    shape: Shape, leaves: Leaves, ranks: range, up_to_reversal: bool
) -> Iterator[tuple[Any, ...]]:
    """Return an iterator over the orders with these ranks, as tuples of labels."""
    if not ranks:
        return iter(())
    is_free = len(shape.start) <= 1 and not shape.is_q.any()
    if is_free and shape.n <= MAX_LEAVES_LISTED_IN_FULL and ranks == range(math.factorial(shape.n)):
        return permutations(leaves.at(shape.frontier))
    ends_in_wide_p_node = not shape.is_q[-1] and shape.degree[-1] >= MIN_ITERTOOLS_LEAVES
    runs = _tuples_from_itertools if ends_in_wide_p_node else _tuples_from_batches
    if (
        not ends_in_wide_p_node
        and shape.n <= MAX_LEAVES_FOR_COLUMN_CACHE
        and ranks.stop - ranks.start > COLUMN_ENTRIES // shape.n
    ):
        runs = _tuples_from_cached_columns
    return chain.from_iterable(runs(shape, leaves, ranks, up_to_reversal))
