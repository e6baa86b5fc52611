"""Make ties of values that lie within `tol` of each other.

One sort finds the *runs* of such values. Every entry must then be looked up among the runs, and a
binary search for each would take many times as long as the sort. So the range of the values is cut
into as many equal buckets as there are runs, and a table says which runs end in each bucket.
"""

from typing import Any

import numpy as np

from pqseriation._runtime.jit import choose, kernel, prefetch
from pqseriation._runtime.memory import require
from pqseriation._runtime.messages import Option, Remedy
from pqseriation._runtime.threads import SLICE_ENTRIES, all_slices, interruptible
from pqseriation._types import Array
from pqseriation.errors import InputError
from pqseriation.matrix.checks.rounding import within
from pqseriation.matrix.storage import can_compile, squared

PREFETCH_DISTANCE = 12
NEAR_ORDERS = Option("slack", "least", python="pq.near_orders")

# The least value, the number of buckets per unit of value, and the first run of each bucket.
_Buckets = tuple[float, float, Array]


def condensed(values: Array) -> Array:
    """Return a copy of a vector, or of a symmetric square as a condensed vector."""
    rows = (
        [values] if values.ndim == 1 else [row[i + 1 :] for i, row in enumerate(np.asarray(values))]
    )
    return np.concatenate([np.zeros(0, values.dtype), *rows])


def distinct_values(values: Array) -> Array:
    """Return the sorted distinct values, without NaN or a square's diagonal."""
    pairs = values.size // values.ndim
    require((2 * values.itemsize + 5) * pairs, f"sorting {pairs:,} entries")
    return interruptible(pairs, _sorted_distinct, values, blas=False)


def _sorted_distinct(values: Array) -> Array:
    values = condensed(values)
    if values.dtype == object:
        values = values[values == values]
    values.sort()
    if values.dtype.kind == "f":
        values = values[: values.searchsorted(values.dtype.type(np.nan))]
    is_new = np.ones(len(values), bool)
    np.not_equal(values[1:], values[:-1], out=is_new[1:])
    return values if is_new.all() else np.compress(is_new, values)


def merge_ties(values: Array, distinct: Array, tol: float) -> Array:
    """Return `values` with each run of `distinct` values within `tol` replaced by its least.

    Raises
    ------
    InputError
        If a run spans more than `tol`: "within tol" is then not an equivalence.
    """
    require(
        3 * values.nbytes // 2 + 2 * distinct.nbytes, f"finding ties among {values.size:,} entries"
    )
    joined = np.zeros(len(distinct) + 1, bool)  # to the value before
    joined[1:-1] = within(distinct[:-1], distinct[1:], tol)
    if not joined.any():
        return values
    starts = np.flatnonzero(~joined[:-1] & joined[1:])
    stops = np.flatnonzero(joined[:-1] & ~joined[1:]) + 1
    least, greatest = distinct[starts], distinct[stops - 1]
    if (is_too_wide := ~within(least, greatest, tol)).any():
        k = is_too_wide.argmax()
        run = distinct[starts[k] : stops[k]]
        last = int(np.argmin(within(run[:1], run, tol)))
        middle = run[last - 1]
        raise InputError(
            Option("tol", tol)
            + f" would tie {run[0]} with {middle}, and {middle} with {run[last]}, but "
            f"{run[0]} and {run[last]} are further apart than that; "
            + Remedy("use {} in its place, for the orders that nearly fit, or ", NEAR_ORDERS)
            + "use a smaller "
            + Option("tol")
            + ", or round the values first"
        )
    entries, tie = condensed(values), _snap_to_runs
    if can_compile(entries):
        tie = choose(_snap_to_runs, entries.size * len(least).bit_length() / 60, entries.dtype)
    buckets = (0.0, 0.0, least) if tie is _snap_to_runs else _bucket_table(greatest)

    def job(start: int, stop: int) -> bool:
        tie(entries[start:stop], least, greatest, buckets)
        return True

    all_slices(job, len(entries), SLICE_ENTRIES // 8)
    if values.ndim == 1:
        return entries
    merged = squared(entries, len(values))
    np.fill_diagonal(merged, np.diagonal(values))
    return merged


@kernel(allocates=False, inline=True)
def _bucket(value: Any, low: float, scale: float, count: int) -> Any:
    """Return a value's bucket. The map is monotone, however the arithmetic rounds."""
    return np.fmin(np.fmax((value - low) * scale, 0.0), count - 1.0)


def _bucket_table(greatest: Array) -> _Buckets:
    """Return the `_Buckets` index for the runs whose largest values are `greatest`."""
    count, ends = len(greatest), greatest.astype(np.float64)
    low, high = (float(x) for x in ends[[count // 1000, -1 - count // 1000]].clip(-1e300, 1e300))
    scale = min(count / (high - low), 1e300) if high > low else 1.0
    with np.errstate(over="ignore"):
        own = _bucket(ends, low, scale, count).astype(np.intp)
    return low, scale, np.bincount(own + 1, minlength=count + 1).cumsum()


def _snap_to_runs_numpy(entries: Array, least: Array, greatest: Array, buckets: _Buckets) -> None:
    known = np.flatnonzero(entries == entries)
    runs = np.searchsorted(least, entries[known], side="right") - 1
    is_tied = (runs >= 0) & (entries[known] <= greatest[runs])
    entries[known[is_tied]] = least[runs[is_tied]]


@kernel(allocates=False, interpreted=_snap_to_runs_numpy)
def _snap_to_runs(entries: Array, least: Array, greatest: Array, buckets: _Buckets) -> None:
    """Replace each entry that lies in a run by the run's least value."""
    low, scale, firsts = buckets
    count = len(least)
    for k in range(len(entries)):
        if k + 2 * PREFETCH_DISTANCE < len(
            entries
        ):  # ask early for a later entry's bucket, and then its run
            prefetch(
                firsts,
                0,
                int(_bucket(np.float64(entries[k + 2 * PREFETCH_DISTANCE]), low, scale, count)),
            )
            soon = firsts[
                int(_bucket(np.float64(entries[k + PREFETCH_DISTANCE]), low, scale, count))
            ]
            prefetch(greatest, 0, soon)
            prefetch(least, 0, soon)
        value = entries[k]
        bucket = int(_bucket(np.float64(value), low, scale, count))
        run, stop = firsts[bucket], firsts[bucket + 1]
        while run < stop:  # to the first run that does not end below the value
            middle = (run + stop) >> 1
            is_below = greatest[middle] < value
            run, stop = (middle + 1, stop) if is_below else (run, middle)
        if run < count and least[run] <= value:
            entries[k] = least[run]
